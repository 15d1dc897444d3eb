import assert from 'node:assert/strict'
import fs from 'node:fs'
import path from 'node:path'
import test from 'node:test'
import loadData from 'minecraft-data'
import nbt from 'prismarine-nbt'
import { Vec3 } from 'vec3'
import { storedChunk, storedVanillaChunk } from './support/anvil.js'
import { VERSION, join, sees, standsAt, takeFromCreative } from './support/bot.js'
import { light } from './support/light.js'
import { corpus, makeFolder, start } from './support/server.js'
import { until } from './support/wait.js'

const FLAT = ['level-type=flat', 'gamemode=creative']
const data = loadData(VERSION)

function packet(bot, wanted) {
  return bot.packets.findLast(({ name }) => name === wanted).data
}

test('registries, tags, heightmaps and light are what a vanilla client needs', async (t) => {
  const ada = await join(t, await start(makeFolder(t), FLAT), 'Ada')
  const codec = nbt.simplify(packet(ada, 'login').dimensionCodec)
  const element = (registry, name) => codec[`minecraft:${registry}`].value.find((entry) => entry.name === `minecraft:${name}`).element
  assert.equal(element('dimension_type', 'overworld').ambient_light, 0)
  assert.equal(element('worldgen/biome', 'swamp').effects.foliage_color, 0x6a7039)
  assert.equal(codec['minecraft:damage_type'].value.length, 44)
  const blockTags = packet(ada, 'tags').tags.find(({ tagType }) => tagType === 'minecraft:block').tags
  assert.ok(blockTags.find(({ tagName }) => tagName === 'minecraft:climbable').entries.includes(data.blocksByName.ladder.id))

  const chunk = packet(ada, 'map_chunk')
  const heights = nbt.simplify(chunk.heightmaps).MOTION_BLOCKING
  assert.deepEqual([heights.length, heights[0][1] & 511], [37, 4])
  const covered = (full, empty) => full[0][1] | empty[0][1]
  assert.equal(covered(chunk.skyLightMask, chunk.emptySkyLightMask), 2 ** 26 - 1)
  assert.equal(covered(chunk.blockLightMask, chunk.emptyBlockLightMask), 2 ** 26 - 1)
  assert.equal(data.biomes[ada.world.getBiome(ada.entity.position)].name, 'plains')
})

test('an operator gets a tree that needs no signing, and completions', async (t) => {
  const server = await start(makeFolder(t), FLAT)
  const ada = await join(t, server, 'Ada')
  await server.run('op Ada', /Made Ada a server operator/)
  const matches = await ada.tabComplete('/gamemode s', true, false)
  assert.deepEqual(matches.map(({ match }) => match), ['spectator', 'survival'])
  const { nodes, rootIndex } = packet(ada, 'declare_commands')
  const follow = (...names) => names.reduce((node, name) => node.children.map((index) => nodes[index]).find((child) => child.extraNodeData.name === name), nodes[rootIndex])
  assert.equal(follow('say', 'message').extraNodeData.properties, 'GREEDY_PHRASE')
  assert.equal(follow('setblock', 'position', 'block').extraNodeData.parser, 'minecraft:block_state')
  assert.equal(follow('execute', 'run').redirectNode, rootIndex)
  assert.equal(nodes[follow('execute', 'as', 'targets').redirectNode], follow('execute'))
})

test('a section of more than 256 states arrives right, as changes and as a chunk', async (t) => {
  const server = await start(makeFolder(t), FLAT)
  const ada = await join(t, server, 'Ada')
  const changesByItself = /sand$|gravel|concrete_powder|dragon_egg|^ice$/
  const isStill = (block) => block.states.length === 0 && block.boundingBox === 'block' && !changesByItself.test(block.name)
  const plain = data.blocksArray.filter(isStill).slice(0, 300)
  assert.ok(plain.length > 256)
  const placed = plain.map(({ name }, index) => [new Vec3(-1 - (index & 15), 16 + (index >> 8), -1 - ((index >> 4) & 15)), name])
  const commands = placed.map(([{ x, y, z }, name]) => `setblock ${x} ${y} ${z} ${name}`)
  await server.run(`${commands.join('\n')}\nfill 0 -10 0 15 -5 15 glass`, /filled 1536/)
  for (const bot of [ada, await join(t, server, 'Bo')]) {
    for (const [position, name] of [...placed, [new Vec3(15, -5, 15), 'glass']]) await sees(bot, position, name)
  }
})

test('signs, swings and a change of dimension reach the other client', async (t) => {
  const server = await start(makeFolder(t), FLAT)
  const [ada, bo] = [await join(t, server, 'Ada'), await join(t, server, 'Bo')]
  const sign = new Vec3(0, -60, 2)
  await takeFromCreative(ada, 'oak_sign')
  await sees(ada, sign.offset(0, -1, 0), 'grass_block')
  await ada.placeBlock(ada.blockAt(sign.offset(0, -1, 0)), new Vec3(0, 1, 0))
  ada._client.write('update_sign', { location: sign, isFrontText: true, text1: 'Hello', text2: 'é "x"', text3: '', text4: '' })
  for (const bot of [bo, await join(t, server, 'Cy')]) {
    await until('the text', () => bot.blockAt(sign)?.getSignText?.()[0].trim() === 'Hello\né "x"')
  }
  assert.deepEqual(packet(bo, 'animation'), { entityId: ada.entity.id, animation: 0 })

  await server.run('execute in the_nether run setblock 0 69 0 glowstone', /Changed/)
  await server.run('execute in the_nether run tp Ada 0 70 0', /Teleported/)
  await sees(ada, new Vec3(0, 69, 0), 'glowstone')
  await standsAt(ada, new Vec3(0.5, 70, 0.5))
  assert.deepEqual([ada.game.dimension, light(ada, new Vec3(0, 70, 0))[1]], ['the_nether', 14])
  await until('Ada to go', () => !bo.entities[ada.entity.id])
})

test('sprinting and jumping over slabs, stairs and into a wall is never set back', async (t) => {
  const server = await start(makeFolder(t), ['level-type=flat'])
  const course = ['3 -60 stone_slab', '4 -60 stone', '5 -59 oak_stairs[facing=east]', '6 -59 stone', '12 -60 white_carpet', '14 -60 soul_sand']
  for (const [x, y, block] of course.map((row) => row.split(' '))) await server.run(`fill ${x} ${y} -9 ${x} ${y} 9 ${block}`, /filled/)
  await server.run('fill 20 -60 -30 20 -55 30 oak_fence', /filled/)
  for (const jumps of [false, true]) {
    const bot = await join(t, server, `Runner_${jumps}`)
    await bot.look(-Math.PI / 2 + 0.2, 0, true)
    for (const control of ['forward', 'sprint']) bot.setControlState(control, true)
    bot.setControlState('jump', jumps)
    await until('the wall', () => bot.entity.position.x > 20)
    await bot.waitForTicks(20)
    assert.equal(bot.packets.filter(({ name }) => name === 'position').length, 1, server.log)
    bot.quit()
  }
})

test('a vanilla world reaches a client as prismarine reads it, before and after an edit', async (t) => {
  const source = corpus('worlds/survival-1.20.1')
  if (!source) return t.skip('there is no corpus')
  const folder = makeFolder(t, Object.fromEntries(['level.dat', 'region/r.2.-1.mca'].map((name) => [`worlds/world/${name}`, fs.readFileSync(path.join(source, name))])))
  const cells = (chunk) => Array.from({ length: 384 * 256 }, (_, index) => chunk.getBlockStateId(new Vec3(index & 15, (index >> 8) - 64, (index >> 4) & 15)))
  const original = cells(await storedVanillaChunk(folder.world, 65, -12))

  const server = await start(folder, ['gamemode=spectator'])
  const ada = await join(t, server, 'Ada')
  await server.run('tp Ada 1049 70 -187', /Teleported/)
  assert.deepEqual(cells(await until('the chunk', () => ada.world.getColumn(65, -12))), original)
  await server.run('setblock 1040 -64 -192 gold_block', /Changed/)
  assert.equal(await server.stop(), 0)
  assert.deepEqual(cells(await storedChunk(folder.world, 65, -12)), original.with(0, data.blocksByName.gold_block.defaultState))
})

test('every translation key that is sent exists in the client, with as many arguments', () => {
  const rows = fs.readFileSync('../../server/data/tables/console.txt', 'utf8').trim().split('\n').filter((row) => !row.startsWith('#'))
  const keys = rows.map((row) => row.split(' ')[0])
  for (const [index, key] of keys.entries()) {
    assert.equal(data.language[key]?.split(/%(?:\d\$)?s/).length, rows[index].split('{}').length, key)
  }
  const sources = fs.readdirSync('../../server', { recursive: true }).filter((name) => name.endsWith('.rs'))
  const literals = sources.flatMap((name) => fs.readFileSync(path.join('../../server', name), 'utf8').match(/(?<=")[a-z]\w+(\.\w+)+(?=")/g) ?? [])
  const sent = literals.filter((literal) => /^(argument|build|chat|commands|disconnect|gameMode|multiplayer|permissions)\./.test(literal))
  assert.deepEqual(sent.filter((key) => !keys.includes(key)), [])
})
