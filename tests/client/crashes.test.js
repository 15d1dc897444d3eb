import assert from 'node:assert/strict'
import fs from 'node:fs'
import path from 'node:path'
import test from 'node:test'
import { setTimeout as sleep } from 'node:timers/promises'
import nbt from 'prismarine-nbt'
import provider from 'prismarine-provider-anvil'
import { Vec3 } from 'vec3'
import { join, sees, VERSION } from './support/bot.js'
import { makeFolder, start } from './support/server.js'

const KILL_COUNT = Number(process.env.SKYHOLM_KILLS ?? 6)
const NAMES = ['Ada', 'Bo']
const GOODS = ['diamond', 'emerald', 'ender_pearl']
const TOTALS = { diamond: 256, emerald: 256, ender_pearl: 64 }
// The pen lies across the corner of four regions, so its chests and its floor are in different files.
const CHESTS = [new Vec3(-2, 201, -1), new Vec3(1, 201, 0)]
const SLOT_COUNT = 63

/** Park and Miller's generator, so that a seed gives the same clicks and the same times. */
function dice(seed) {
  return (sides) => (seed = (seed * 48271) % 0x7fffffff) % sides
}

async function buildPen(t, folder) {
  const server = await start(folder)
  await server.run('fill -2 200 -2 1 204 1 stone hollow', /filled/)
  for (const { x, y, z } of CHESTS) await server.run(`fill ${x} ${y} ${z} ${x} ${y + 1} ${z} glass`, /filled/)
  for (const { x, y, z } of CHESTS) await server.run(`setblock ${x} ${y} ${z} chest`, /Changed/)
  for (const name of NAMES) {
    await join(t, server, name)
    await server.run(`op ${name}`, /operator/)
    await server.run(`tp ${name} 0.0 201 0.0`, /Teleported/)
    for (const item of GOODS) await server.run(`give ${name} ${item} ${TOTALS[item] / 2}`, /Gave/)
  }
  assert.equal(await server.stop(), 0)
}

/** Picks up, shift-clicks, swaps and throws at random, in one chest and then the other. */
async function shuffle(bot, roll, round) {
  let [windowId, stateId] = [0, 0]
  bot._client.on('open_window', (packet) => ({ windowId } = packet))
  for (const name of ['window_items', 'set_slot']) bot._client.on(name, (packet) => ({ stateId } = packet))
  for (let step = 0; round.isOn; step++) {
    if (step % 10 === 0) {
      bot._client.write('close_window', { windowId })
      const click = { hand: 0, direction: 1, cursorX: 0.5, cursorY: 1, cursorZ: 0.5, insideBlock: false, sequence: step }
      bot._client.write('block_place', { ...click, location: CHESTS[roll(2)] })
    } else {
      const filled = bot.currentWindow?.slots.flatMap((item, slot) => (item ? [slot] : [])) ?? []
      const slot = filled.length > 0 && roll(3) > 0 ? filled[roll(filled.length)] : roll(SLOT_COUNT)
      const click = { mode: [0, 0, 1, 1, 2, 4][roll(6)], mouseButton: roll(2), changedSlots: [], cursorItem: { present: false } }
      bot._client.write('window_click', { ...click, windowId, stateId, slot })
    }
    await sleep(60)
  }
}

function count(value, totals = Object.fromEntries(GOODS.map((item) => [item, 0]))) {
  const item = value?.id?.replace?.('minecraft:', '')
  if (GOODS.includes(item)) totals[item] += value.Count
  else if (value && typeof value === 'object') Object.values(value).forEach((child) => count(child, totals))
  return totals
}

async function readChunks(folder, positions) {
  const [anvil, roots] = [new (provider.Anvil(VERSION))(folder), []]
  for (const [x, z] of positions) roots.push(await anvil.loadRaw(x, z))
  await anvil.close()
  return roots.map((root) => root && nbt.simplify(root))
}

async function readFiles(folder) {
  const names = fs.existsSync(folder) ? fs.readdirSync(folder).filter((name) => name.endsWith('.dat')) : []
  return Promise.all(names.map(async (name) => nbt.simplify((await nbt.parse(fs.readFileSync(path.join(folder, name)))).parsed)))
}

/** Recovers a copy, so that the world itself goes into the next round with its journal, and reads that as Anvil. */
async function audit(t, folder) {
  const copy = makeFolder(t)
  fs.cpSync(folder.dir, copy.dir, { recursive: true })
  assert.equal(await (await start(copy)).stop(), 0)
  const pen = [[-1, -1], [-1, 0], [0, -1], [0, 0]]
  const within = (name) => path.join(copy.world, name)
  fs.mkdirSync(within('entities'), { recursive: true })
  const places = {
    chests: await readChunks(within('region'), pen),
    ground: await readChunks(within('entities'), pen),
    players: await readFiles(within('playerdata')),
  }
  const table = async (name) => (await readFiles(within(`data/skyholm/${name}`))).flatMap((file) => file.records)
  const [teams, islands] = [await table('teams'), await table('skyblock_islands')]
  const grounds = await readChunks(within('region'), islands.map(({ data }) => data.site.spawns[0].position).map(([x, , z]) => [x >> 4, z >> 4]))
  fs.rmSync(copy.world, { recursive: true })
  assert.deepEqual(islands.map(({ id }) => id), teams.map(({ id }) => id), 'each team has its island')
  assert.ok(grounds.every((chunk) => chunk?.sections.some((section) => section.block_states?.palette.length > 1)), 'each island has its blocks')
  return { places, teams: teams.map(({ data }) => data.name) }
}

test(`items and islands outlast ${KILL_COUNT} kills at random times`, async (t) => {
  const [folder, roll] = [makeFolder(t), dice(Number(process.env.SKYHOLM_SEED ?? 1))]
  const [promised, arrangements, usedPlaces] = [new Set(), new Set(), new Set()]
  await buildPen(t, folder)
  for (let kill = 0; kill < KILL_COUNT; kill++) {
    // Each round lets go of its bots, or hundreds of them would fill the heap.
    const endings = []
    const [server, round] = [await start(folder), { isOn: true, after: (ending) => endings.push(ending) }]
    const bots = await Promise.all(NAMES.map((name) => join(round, server, name)))
    await Promise.all(bots.flatMap((bot) => CHESTS.map((chest) => sees(bot, chest, 'chest'))))
    const shuffling = bots.map((bot) => shuffle(bot, dice(1 + roll(1e9)), round))
    await server.run(`skyblock manage teams create team${kill}`, /is ready/)
    await sleep(500 + roll(1500))
    // A third of the kills come after a whole save, a third in or near one, and a third around a plain checkpoint.
    if (kill % 3 === 0) {
      await server.run('save-all', /Saved the game/)
      promised.add(`team${kill}`)
    }
    if (kill % 3 === 1) server.child.stdin.write('save-all\n')
    await sleep(roll(kill % 3 === 1 ? 100 : 2000))
    round.isOn = false
    await server.signal('SIGKILL')
    await Promise.all(shuffling)
    endings.forEach((ending) => ending())
    folder.processes.length = 0
    assert.doesNotMatch(server.log, /ERROR/)

    const { places, teams } = await audit(t, folder)
    assert.deepEqual(count(places), TOTALS, `after kill ${kill}`)
    assert.deepEqual([...promised].filter((name) => !teams.includes(name)), [], `teams lost in kill ${kill}`)
    teams.forEach((name) => promised.add(name))
    arrangements.add(JSON.stringify(Object.values(places).map((place) => count(place))))
    Object.keys(places).filter((name) => Object.values(count(places[name])).some(Boolean)).forEach((name) => usedPlaces.add(name))
  }
  t.diagnostic(`${arrangements.size} arrangements of the items, in ${[...usedPlaces]}; ${promised.size} teams`)
  assert.ok(arrangements.size > 1 && usedPlaces.has('chests'), 'the bots moved items')
})

test('stop exits with 1 when the world cannot be saved', async (t) => {
  const folder = makeFolder(t)
  const server = await start(folder)
  await server.run('save-off', /disabled/)
  fs.mkdirSync(path.join(folder.world, 'skyholm-journal.redb/obstacle'), { recursive: true })
  assert.equal(await server.stop(), 1)
  assert.match(server.errors, /could not be saved/)
  assert.doesNotMatch(server.log, /The world is saved/)
})
