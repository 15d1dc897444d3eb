import assert from 'node:assert/strict'
import fs from 'node:fs'
import path from 'node:path'
import test from 'node:test'
import { setTimeout as sleep } from 'node:timers/promises'
import nbt from 'prismarine-nbt'
import provider from 'prismarine-provider-anvil'
import { Vec3 } from 'vec3'
import { storedVanillaChunk } from './support/anvil.js'
import { hears, join, say, sees, standsAt, VERSION } from './support/bot.js'
import { corpus, launch, makeFolder, start } from './support/server.js'
import { until } from './support/wait.js'

const LOBBY = new Vec3(0.5, 65, -1.5)
const HOME = new Vec3(256.5, 67, 256.5)
const SURVIVAL = corpus('worlds/survival-1.20.1')
const NEEDS_CORPUS = { skip: !SURVIVAL && 'there is no corpus' }
const DEFINITION = JSON.stringify({ id: 'a:land', description: 'Land', construction: { pregen_template: 'land' }, dimension: { private: false } })

async function lobbyFolder(t, files) {
  const folder = makeFolder(t, files)
  assert.equal(await launch(folder, ['init', '--preset', 'lobby']).exited, 0)
  return folder
}

/** The one region of the corpus world, 2, -1, as the pregen `land`. */
async function withLand(t) {
  const folder = await lobbyFolder(t, { 'datapacks/a/data/a/ftb_base_definitions/land.json': DEFINITION })
  fs.cpSync(SURVIVAL, path.join(folder.dir, 'ftbteambases/pregen/land'), { recursive: true })
  // The reader opens files for writing, and the corpus may not allow that.
  for (const name of ['region', 'entities', 'poi']) fs.chmodSync(path.join(folder.dir, `ftbteambases/pregen/land/${name}/r.2.-1.mca`), 0o644)
  return { ...folder, source: path.join(folder.dir, 'ftbteambases/pregen/land') }
}

/** Every entry of one region, by its slot, as plain values. */
async function entriesOf(folder, [regionX, regionZ]) {
  const anvil = new (provider.Anvil(VERSION))(folder)
  const entries = new Map()
  for (let slot = 0; slot < 1024; slot++) {
    const root = await anvil.loadRaw(regionX * 32 + (slot & 31), regionZ * 32 + (slot >> 5))
    if (root) entries.set(slot, nbt.simplify(root))
  }
  await anvil.close()
  return entries
}

test('portal, menu, base, invite, restart, home, disband, restore', async (t) => {
  const folder = await lobbyFolder(t)
  const checked = launch(folder, ['check', '--json'])
  assert.deepEqual([await checked.exited, JSON.parse(checked.log).loaded['team-bases'], JSON.parse(checked.log).problems], [0, { definitions: 4 }, []])
  let server = await start(folder)
  let [ada, bo] = [await join(t, server, 'Ada'), await join(t, server, 'Bo')]
  await standsAt(ada, LOBBY)
  await until('adventure mode', () => ada.game.gameMode === 'adventure')
  await sees(ada, new Vec3(0, 65, 5), 'nether_portal')
  await ada.lookAt(new Vec3(0.5, 66.6, 5.5), true)
  ada.setControlState('forward', true)
  await until('the menu', () => ada.currentWindow?.slots[3]?.customName?.includes('dimension of its own'))
  ada.clearControlStates()
  await ada.clickWindow(0, 0, 0)
  await standsAt(ada, HOME)
  await until('survival mode', () => ada.game.gameMode === 'survival')

  ada.chat('/ftbteams party invite Bo')
  await hears(bo, 'Ada invites you to Ada_s_Party#00000000')
  bo.chat('/ftbteams party join Ada_s_Party#00000000')
  await standsAt(bo, HOME)
  const flower = new Vec3(257, 67, 257)
  await sees(bo, flower, 'cornflower')
  await bo.dig(bo.blockAt(flower))
  await sees(ada, flower, 'air')
  ada.chat('/ftbteambases lobby')
  await standsAt(ada, LOBBY)
  assert.equal(await server.stop(), 0)
  assert.doesNotMatch(server.log, /moved|ERROR/)

  server = await start(folder)
  ;[ada, bo] = [await join(t, server, 'Ada'), await join(t, server, 'Bo')]
  await standsAt(ada, LOBBY)
  ada.chat('/ftbteambases home')
  await standsAt(ada, HOME)
  await server.run('ftbteams force-disband Ada_s_Party#00000000', /archived as Ada-0/)
  await Promise.all([ada, bo].map((bot) => standsAt(bot, LOBBY)))
  await say(ada, '/ftbteambases home', 'You have no party')
  await server.run('ftbteambases archive restore Ada-0', /Restored/)
  await standsAt(ada, HOME)
  await sees(ada, flower.offset(0, -1, 0), 'grass_block')
  await sees(ada, flower, 'air')

  bo.chat('/ftbteambases choose skyholm:retreat')
  await standsAt(bo, new Vec3(255.5, 66, 255.5))
  assert.match(bo.packets.findLast(({ name }) => name === 'respawn').data.worldName, /^ftbteambases:private_for_bo_\d{8}_\d{6}$/)
})

test('a relocated region has all that it held, at the shifted place', NEEDS_CORPUS, async (t) => {
  const folder = await withLand(t)
  const server = await start(folder)
  await server.run('ftbteambases relocate land -7 4', /Relocated to the regions -5, 3 to -5, 3/)
  assert.equal(await server.stop(), 0)

  const [east, south] = [-7 * 512, 4 * 512]
  const read = (name) => Promise.all([entriesOf(path.join(folder.source, name), [2, -1]), entriesOf(path.join(folder.world, name), [-5, 3])])
  const counts = { chunks: 0, block_entities: 0, block_ticks: 0, fluid_ticks: 0, entities: 0 }
  const [before, after] = await read('region')
  for (const [slot, old] of before) {
    if (old.Status !== 'minecraft:full') continue
    const moved = after.get(slot)
    assert.deepEqual([moved.xPos, moved.zPos], [old.xPos + east / 16, old.zPos + south / 16])
    for (const key of ['block_entities', 'block_ticks', 'fluid_ticks']) {
      assert.deepEqual(
        moved[key],
        old[key].map((own) => ({ ...own, x: own.x + east, z: own.z + south })),
      )
      counts[key] += old[key].length
    }
    const [a, b] = [await storedVanillaChunk(folder.source, old.xPos, old.zPos), await storedVanillaChunk(folder.world, moved.xPos, moved.zPos)]
    for (let cell = 0; cell < 256 * 384; cell++) {
      const at = { x: cell & 15, z: (cell >> 4) & 15, y: (cell >> 8) - 64 }
      if (a.getBlockStateId(at) !== b.getBlockStateId(at)) assert.fail(`chunk ${slot} differs at ${JSON.stringify(at)}`)
    }
    counts.chunks++
  }
  const [oldEntities, newEntities] = await read('entities')
  for (const [slot, { Entities }] of oldEntities) {
    for (const [index, { Pos, UUID, ...rest }] of Entities.entries()) {
      const moved = newEntities.get(slot).Entities[index]
      assert.deepEqual([moved.id, moved.Health, moved.Items, moved.Pos], [rest.id, rest.Health, rest.Items, [Pos[0] + east, Pos[1], Pos[2] + south]])
      assert.notDeepEqual(moved.UUID, UUID)
      counts.entities++
    }
  }
  const expected = JSON.parse(fs.readFileSync(path.join(SURVIVAL, 'expected.json')))
  const entityCount = Object.values(expected.top_level_entities).reduce((sum, count) => sum + count)
  assert.deepEqual([after.size, counts.chunks, counts.block_entities, counts.entities], [100, 100, expected.block_entities_in_full_chunks, entityCount])
  assert.ok(counts.block_ticks > 0 && counts.fluid_ticks > 0)
})

test('kill -9 during a relocation leaves a whole base or none', NEEDS_CORPUS, async (t) => {
  const exists = (folder, name) => fs.existsSync(path.join(folder.world, name))
  const moments = {
    'the first file': (folder) => until('the first file', () => exists(folder, 'skyholm-imports') || exists(folder, 'dimensions/ftbteambases/bases/region')),
    'the end of the copy': (_, server) => server.logged(/has founded/),
    'the checkpoint': (folder, server) => server.logged(/has founded/).then(() => until('a checkpoint', () => !exists(folder, 'skyholm-imports'))),
    'the start': () => sleep(150),
  }
  for (const [moment, reach] of Object.entries(moments)) {
    const folder = await withLand(t)
    let server = await start(folder)
    ;(await join(t, server, 'Ada')).chat('/ftbteambases choose a:land')
    await reach(folder, server)
    await server.signal('SIGKILL')

    server = await start(folder)
    const baseCount = Number((await server.run('ftbteambases list', /Live bases: (\d)/))[1])
    assert.equal(await server.stop(), 0)
    const regions = path.join(folder.world, 'dimensions/ftbteambases/bases/region')
    const chunkCount = fs.existsSync(regions) ? (await entriesOf(regions, [0, 0])).size : 0
    assert.ok(baseCount ? chunkCount >= 100 : chunkCount === 0, `${chunkCount} chunks after a kill at ${moment}`)
    assert.ok(!exists(folder, 'skyholm-imports') && (moment !== 'the checkpoint' || baseCount === 1))
  }
})
