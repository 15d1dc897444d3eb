import assert from 'node:assert/strict'
import test from 'node:test'
import { Vec3 } from 'vec3'
import { join, sees, standsAt } from './support/bot.js'
import { makeFolder, start } from './support/server.js'
import { closeWindow, countOf, craft, gather, idOf, place } from './support/survive.js'
import { until } from './support/wait.js'

const CAMP = new Vec3(0.5, -60, 0.5)
const TABLE = new Vec3(-2, -60, 0)
const FURNACE = new Vec3(-2, -60, 1)
const CHEST = new Vec3(-2, -60, -1)
const TRUNK = [0, 1, 2, 3, 4, 5].map((up) => new Vec3(0, up - 60, 2))
const ROCKS = [-4, -3, -2, -1, 0, 1, 2, 3].map((x) => new Vec3(x, -60, -3))

async function harvest(server, bot, cells, drop) {
  for (const cell of cells) await bot.dig(bot.blockAt(cell))
  await gather(bot, { [drop]: cells.length })
  await server.run('tp Ada 0 -60 0', /Teleported Ada/)
  await standsAt(bot, CAMP)
}

test('a tree becomes charcoal in a chest, which outlasts a death, a restart and a kill', async (t) => {
  const folder = makeFolder(t, { 'server.properties': 'level-type=flat\n' })
  let server = await start(folder)
  let ada = await join(t, server, 'Ada')
  await server.run('fill -1 -56 1 1 -54 3 oak_leaves[persistent=true]', /filled/)
  await server.run('fill 0 -60 2 0 -55 2 oak_log', /filled/)
  await server.run('fill -4 -60 -3 3 -60 -3 stone', /filled/)
  await sees(ada, new Vec3(0, -60, -3), 'stone')

  await harvest(server, ada, TRUNK, 'oak_log')
  await craft(ada, 'oak_planks', 5)
  await craft(ada, 'stick', 1)
  await craft(ada, 'crafting_table', 1)
  const table = await place(ada, 'crafting_table', TABLE)
  await craft(ada, 'wooden_pickaxe', 1, table)
  await ada.equip(idOf(ada, 'wooden_pickaxe'), 'hand')
  await harvest(server, ada, ROCKS, 'cobblestone')
  await until('the wear to show', () => ada.heldItem.durabilityUsed === 8)
  await craft(ada, 'furnace', 1, table)
  await craft(ada, 'chest', 1, table)

  const furnace = await ada.openFurnace(await place(ada, 'furnace', FURNACE))
  await furnace.putFuel(idOf(ada, 'oak_planks'), null, 1)
  await furnace.putInput(idOf(ada, 'oak_log'), null, 1)
  await ada.waitForTicks(150)
  await until('charcoal', () => furnace.outputItem())
  await furnace.takeOutput()
  furnace.close()

  let chest = await ada.openContainer(await place(ada, 'chest', CHEST))
  await chest.deposit(idOf(ada, 'charcoal'), null, 1)
  await closeWindow(ada, chest)
  await server.run('tp Ada 12 -60 12', /Teleported Ada/)
  await server.run('kill Ada', /Killed Ada/)
  await until('her pickaxe to drop', () => ada.nearestEntity((entity) => entity.getDroppedItem()?.name === 'wooden_pickaxe'))
  await standsAt(ada, CAMP)
  assert.equal(await server.stop(), 0)
  assert.doesNotMatch(server.log, /moved|ERROR/)

  server = await start(folder)
  ada = await join(t, server, 'Ada')
  assert.deepEqual(ada.inventory.items(), [])
  await sees(ada, CHEST, 'chest')
  chest = await ada.openContainer(ada.blockAt(CHEST))
  assert.deepEqual(chest.containerItems().map(({ name, count }) => [name, count]), [['charcoal', 1]])
  chest.close()
  await server.run('tp Ada 12 -60 12', /Teleported Ada/)
  await standsAt(ada, new Vec3(12.5, -60, 12.5))
  const belongings = { wooden_pickaxe: 1, stick: 2, oak_planks: 2 }
  await gather(ada, belongings)

  // A checkpoint is at most five seconds old.
  await ada.waitForTicks(140)
  await server.signal('SIGKILL')
  server = await start(folder)
  ada = await join(t, server, 'Ada')
  await ada.waitForTicks(20)
  for (const [name, count] of Object.entries(belongings)) assert.equal(countOf(ada, name), count)
  assert.equal(ada.nearestEntity((entity) => entity.getDroppedItem()?.name in belongings), null)
})

test('what the display and summon commands send decodes, and says what was asked', async (t) => {
  const server = await start(makeFolder(t, { 'server.properties': 'level-type=flat\n' }))
  const ada = await join(t, server, 'Ada')
  const sent = (name) => ada.packets.filter((packet) => packet.name === name).map((packet) => packet.data)
  const particles = ['flame', 'falling_dust sand', 'dust 1 0 0 2', 'dust_color_transition 1 0 0 2 0 0 1', 'shriek 5', 'item apple']
  particles.push('vibration 1 -59 1 20')
  for (const particle of particles) await server.run(`particle ${particle} 0 -59 0`, /Showed/)
  const kinds = ['armor_stand', 'item_frame', 'painting', 'item_display', 'block_display', 'text_display']
  for (const kind of kinds) await server.run(`summon ${kind} 3 -60 3`, /Summoned/)
  await server.run('title Ada title "Hi"', /(?:)/)
  await server.run('playsound entity.cat.ambient master Ada 0 -60 0', /Played/)
  await until('the sound', () => sent('sound_effect').length > 0)

  const names = sent('world_particles').map(({ particleId }) => ada.registry.particles[particleId].name)
  assert.deepEqual(names, particles.map((particle) => particle.split(' ')[0]))
  assert.deepEqual(sent('spawn_entity').map(({ type }) => ada.registry.entities[type].name), kinds)
  assert.deepEqual(sent('set_title_text'), [{ text: '"Hi"' }])
})
