import assert from 'node:assert/strict'
import fs from 'node:fs'
import path from 'node:path'
import test from 'node:test'
import { Vec3 } from 'vec3'
import { storedChunk } from './support/anvil.js'
import { readPng } from './support/png.js'
import { corpus, launch, makeFolder, start } from './support/server.js'

// From colours.txt.
const GOLD = [0xf7, 0xcf, 0x3a]
const LAPIS = [0x24, 0x50, 0xc4]
const STONE = [0x7e, 0x7e, 0x7e]
const GLASS = [0xcf, 0xe8, 0xee]
const GRASS = [0x74, 0xad, 0x48]
const NOTHING = [0, 0, 0, 0]

const lit = (colour, percent = 100) => [...colour.map((own) => Math.floor((own * percent) / 100)), 255]

/** A text template of blocks, each `[x, y, z, state]`. */
function template(size, blocks) {
  const data = blocks.map(([x, y, z, state]) => `{pos: [${x}, ${y}, ${z}], state: "${state}"}`)
  return `{DataVersion: 3465, size: [${size}], data: [${data}], palette: [${[...new Set(blocks.map((block) => `"${block[3]}"`))]}], entities: []}`
}

async function render(folder, args, warning = /^$/) {
  const run = launch(folder, ['render', ...args.split(' ').filter(Boolean), '--out', 'out.png'])
  assert.equal(await run.exited, 0, run.errors)
  assert.match(run.errors, warning)
  const picture = readPng(path.join(folder.dir, 'out.png'))
  assert.equal(run.log, `Wrote out.png, ${picture.size.join(' by ')} pixels\n`)
  fs.rmSync(path.join(folder.dir, 'out.png'))
  return picture
}

function contents(dir) {
  const stamp = (name) => [name, fs.statSync(path.join(dir, name)).isFile() && fs.readFileSync(path.join(dir, name), 'base64')]
  return fs.readdirSync(dir, { recursive: true }).sort().map(stamp)
}

test('a cube is a hexagon with three shades, and a slab is half as tall', async (t) => {
  const folder = makeFolder(t, { 'cube.snbt': template([1, 1, 1], [[0, 0, 0, 'gold_block']]), 'slab.snbt': template([1, 1, 1], [[0, 0, 0, 'stone_slab']]) })
  // The top is a rhombus 32 by 16, each side is 16 by 20, and the margin is 8.
  const cube = await render(folder, 'cube.snbt --scale 16')
  assert.deepEqual(cube.size, [48, 52])
  assert.equal(cube.painted().length, (32 * 16) / 2 + 2 * 16 * 20)
  assert.deepEqual([cube.at(24, 16), cube.at(16, 30), cube.at(32, 30), cube.at(9, 9)], [lit(GOLD), lit(GOLD, 80), lit(GOLD, 62), NOTHING])
  assert.equal((await render(folder, 'slab.snbt --scale 16')).painted().length, (32 * 16) / 2 + 2 * 16 * 10)
})

test('near blocks hide far ones with no gaps, across chunks and bands, at odd scales too', async (t) => {
  const beam = Array.from({ length: 530 * 2 }, (_, index) => [index % 2, 0, index >> 1, index % 2 ? 'lapis_block' : 'gold_block'])
  const folder = makeFolder(t, { 'beam.snbt': template([2, 1, 530], beam) })
  for (const turn of [0, 90, 180, 270]) {
    const picture = await render(folder, `beam.snbt --scale 1 --turn ${turn}`)
    const colours = picture.painted().map(([x, y]) => picture.at(x, y))
    // At this scale each face is one pixel. Of the far row's sides, only its end shows.
    const far = turn < 180 ? GOLD : LAPIS
    const count = (percent) => colours.filter((own) => `${own}` === `${lit(far, percent)}`).length
    assert.deepEqual([colours.length, count(100), count(80) + count(62)], [2 * 530 + 530 + 2, 530, 1], `turned ${turn}`)
  }
})

test('from above north is up, glass lets the floor through, and a tower shades its east', async (t) => {
  const floor = Array.from({ length: 8 * 5 }, (_, index) => [index % 8, 0, Math.floor(index / 8), 'stone'])
  const folder = makeFolder(t, { 'yard.snbt': template([9, 8, 5], [...floor, [1, 7, 1, 'gold_block'], [6, 7, 3, 'glass'], [3, 7, 3, 'barrier']]) })
  const picture = await render(folder, 'yard.snbt --view top --scale 1')
  assert.deepEqual(picture.size, [9, 5])
  // The sun is a block to the west for each two up.
  assert.deepEqual([1, 2, 3, 4, 5, 8].map((x) => picture.at(x, 1)), [lit(GOLD), lit(STONE), lit(STONE), lit(STONE, 80), lit(STONE), NOTHING])
  GLASS.forEach((own, channel) => assert.ok(Math.abs(picture.at(6, 3)[channel] - (0.3 * own + 0.7 * STONE[channel])) < 1.5))
  assert.deepEqual(picture.at(3, 3), lit(STONE))

  assert.deepEqual((await render(folder, 'yard.snbt --view top --scale 1 --only barrier')).painted(), [[3, 3]])
  assert.deepEqual((await render(folder, 'yard.snbt --view top --scale 1 --min-y 1 --turn 90')).painted(), [[3, 1], [1, 6]])
  assert.deepEqual((await render(folder, 'yard.snbt --view top --scale 1 --max-y 6')).at(1, 1), lit(STONE))
})

test('--only takes ids, patterns, the tags of packs, and modded ids apart from their stand-ins', async (t) => {
  const row = ['stone', 'coal_ore', 'deepslate_coal_ore', 'gold_ore', 'metals:tin_ore', 'metals:lead_ore', 'oak_log']
  const folder = makeFolder(t, {
    'row.snbt': template([7, 1, 1], row.map((state, x) => [x, 0, 0, state])),
    'datapacks/own/data/own/tags/blocks/fuel.json': '{"values": ["coal_ore", "#minecraft:logs"]}',
    'config/stand-ins.json5': '{blocks: {"metals:*": "lapis_block"}}',
  })
  const cases = { 'minecraft:stone,OAK_LOG': [0, 6], '#coal_ores': [1, 2], '#own:fuel': [1, 6], '*_ore': [1, 2, 3], 'metals:tin_ore': [4], '*:*_ore': [1, 2, 3, 4, 5], 'lapis_block': [4, 5] }
  await Promise.all(Object.entries(cases).map(async ([only, columns]) => {
    const picture = await render(makeFolder(t), `${folder.dir}/row.snbt --dir ${folder.dir} --view top --scale 1 --only ${only}`)
    assert.deepEqual(picture.painted().map(([x]) => x), columns, only)
    if (columns.includes(4)) assert.deepEqual(picture.at(4, 0), lit(LAPIS))
  }))
})

test('a saved world is read beside its server and left as it was, and damage costs one chunk', async (t) => {
  const folder = makeFolder(t, { 'datapacks/own/data/own/structures/tin.snbt': template([1, 1, 1], [[0, 0, 0, 'metals:tin_ore']]) })
  const server = await start(folder, ['level-type=minecraft:flat'])
  await server.run('setblock -3 -61 5 gold_block', /Changed/)
  await server.run('execute in the_nether run setblock 100 70 -200 lapis_block', /Changed/)
  await server.run('place template own:tin 2 -61 2', /tin/)
  await server.run('save-all flush', /Saved the game/)
  await server.run('save-off', /disabled/)
  const before = contents(folder.dir)
  const map = await render(folder, '--radius 32 --scale 1')
  assert.deepEqual([map.size, map.at(32 - 3, 32 + 5), map.at(0, 0), map.at(63, 63)], [[64, 64], lit(GOLD), lit(GRASS), lit(GRASS)])
  assert.deepEqual((await render(folder, '--radius 32 --scale 1 --only metals:tin_ore')).painted(), [[34, 34]])
  assert.deepEqual((await render(folder, 'worlds/world --dimension the_nether --at 99,-198 --radius 4 --scale 1')).painted(), [[5, 2]])
  assert.deepEqual(contents(folder.dir), before)
  assert.equal(await server.stop(), 0)

  fs.truncateSync(path.join(folder.world, 'region/r.-1.0.mca'), 8192)
  const damaged = await render(folder, '--radius 32 --scale 1', /^warning: .* 1 in all. Chunk -1, 0: [^\n]*\n$/)
  assert.deepEqual([damaged.at(29, 37), damaged.painted().length], [NOTHING, 64 * 64 - 16 * 16])
})

test('a seed shows the ores that the server then makes, and nothing is saved', async (t) => {
  const folder = makeFolder(t, { 'server.properties': 'level-type=minecraft:normal\nlevel-seed=other', 'config/skyholm.toml': '' })
  const before = contents(folder.dir)
  const picture = await render(folder, '--seed -7 --at 1000,-1000 --radius 8 --scale 1 --only #iron_ores')
  const nether = await render(folder, '--seed -7 --dimension the_nether --radius 8 --scale 1 --min-y 10 --only bedrock,netherrack,lava')
  assert.notDeepEqual(nether.at(8, 8).slice(0, 2), [0x4b, 0x4b], 'the roof')
  assert.deepEqual((await render(folder, '--seed -7 --dimension the_nether --radius 8 --scale 1 --max-y 127')).at(8, 8), lit([0x4b, 0x4b, 0x4d]))
  assert.deepEqual(contents(folder.dir), before)

  const server = await start(folder, ['level-seed=-7'])
  await server.run('setblock 1000 319 -1000 glass', /Changed/)
  assert.equal(await server.stop(), 0)
  const chunk = await storedChunk(folder.world, 62, -63)
  const columns = Array.from({ length: 256 }, (_, index) => [index % 16, index >> 4])
  const heights = Array.from({ length: 384 }, (_, index) => index - 64)
  const ores = ['iron_ore', 'deepslate_iron_ore'].map((name) => chunk.registry.blocksByName[name].defaultState)
  const expected = columns.filter(([x, z]) => heights.some((y) => ores.includes(chunk.getBlockStateId(new Vec3(x, y, z)))))
  assert.ok(expected.length > 10)
  assert.deepEqual(picture.painted(), expected)
})

test('bad input is named, with the right status, and nothing is written', async (t) => {
  const cube = template([1, 1, 1], [[0, 0, 0, 'stone']])
  const folder = makeFolder(t, {
    'cube.snbt': cube, 'cube.png': cube, 'broken.nbt': 'no template', 'tall.snbt': template([1, 5000, 1], [[0, 0, 0, 'stone']]),
    'old/region/notes.txt': '', 'bad/level.dat': 'no level', 'folder.png/file': '', 'server.properties': 'level-type=skyholm:void',
  })
  const before = contents(folder.dir)
  const cases = [
    [2, 'cube.snbt --out cube.snbt', /must end in .png/],
    [2, '--radius 4097', /1..=4096/],
    [2, '--scale 0', /1..=64/],
    [2, '--at 1,2,3', /two whole numbers/],
    [2, '--min-y 5 --max-y -5', /--min-y is above --max-y/],
    [2, 'cube.snbt --seed 1', /cannot be used with/],
    [2, 'cube.snbt --dimension the_end', /a template has none/],
    [1, 'cube.png --out old/../cube.png', /would overwrite the input/],
    [1, 'cube.snbt --out folder.png', /it is a folder/],
    [1, 'cube.snbt --out missing/out.png', /cannot write missing\/out.png/],
    [1, 'missing.nbt', /cannot read missing.nbt/],
    [1, 'broken.nbt', /cannot read broken.nbt/],
    [1, 'tall.snbt', /limit is 8192 by 4096 by 8192/],
    [1, 'cube.snbt --min-y 1', /outside/],
    [1, 'cube.snbt --only stoen', /names no block: did you mean `stone`/],
    [1, 'cube.snbt --only #coal_ore', /names no block tag: did you mean `coal_ores`/],
    [1, 'cube.snbt --only metals:tin_ore', /none of those blocks/],
    [1, '--dir missing', /cannot read the folder missing/],
    [1, '--view top', /no world in .* give --seed/],
    [1, 'folder.png', /neither a level.dat/],
    [1, 'bad', /level.dat: /],
    [1, 'old --dimension own:moon', /no dimension `own:moon`/],
    [1, 'old --dimension ../up', /not a dimension's id/],
    [1, 'old --radius 4096 --scale 2', /16384 by 16384 pixels, and the limit is 67108864/],
    [1, '--seed 1 --dimension moon', /It has: minecraft:overworld/],
    [1, '--seed 1', /level-type=skyholm:void.* has no blocks/],
  ]
  for (const [status, args, cause] of cases) {
    const run = launch(folder, ['render', ...args.split(' '), ...(args.includes('--out') ? [] : ['--out', 'out.png'])])
    assert.equal(await run.exited, status, args)
    assert.match(run.errors, status === 1 ? /^error: [^\n]*\n$/ : /^error: /, args)
    assert.match(run.errors, cause)
  }
  assert.deepEqual(contents(folder.dir), before)
})

test('real files of every format, and worlds of other versions, are drawn', { skip: !corpus('worlds') && 'there is no corpus' }, async (t) => {
  const folder = makeFolder(t)
  for (const format of ['legacy', 'snbt', 'structure', 'v2', 'v3']) {
    const files = fs.readdirSync(corpus(`schematics/${format}`)).map((name) => corpus(`schematics/${format}/${name}`))
    const file = files.sort((a, b) => fs.statSync(a).size - fs.statSync(b).size)[files.length >> 1]
    assert.ok((await render(folder, `${file} --scale 2`)).painted().length > 0, file)
  }
  for (const world of ['chunks-1.12.2', 'chunks-1.16.5', 'paper-lobby-1.20.1', 'void-map-26.2']) {
    assert.ok((await render(folder, `${corpus(`worlds/${world}`)} --radius 32 --scale 1`)).painted().length > 0, world)
  }
})
