import assert from 'node:assert/strict'
import test from 'node:test'
import { Vec3 } from 'vec3'
import { join, sees, standsAt } from './support/bot.js'
import { makeFolder, start } from './support/server.js'
import { closeWindow, countOf, craft, gather, idOf, place } from './support/survive.js'
import { until } from './support/wait.js'

/** A cell of the first team's island, from the corner of its template. */
const cell = (x, y, z) => new Vec3(8192 + x, 64 + y, z)
const HOME = cell(6.5, 3, 5.5)
const TRUNK = [3, 4, 5, 6].map((y) => cell(9, y, 3))
const [SPRING, DRAIN, STONE, LAVA] = [4, 5, 6, 7].map((z) => cell(8, 2, z))
const [SOIL, SAPLING] = [cell(5, 2, 4), cell(2, 3, 5)]

async function goHome(server, bot) {
  await server.run('tp Ada 8198 67 5', /Teleported Ada/)
  await standsAt(bot, HOME)
}

async function useOn(bot, name, position) {
  await bot.equip(idOf(bot, name), 'hand')
  await bot.activateBlock(bot.blockAt(position))
}

async function feedUntil(bot, position, isGrown) {
  await until(`what is at ${position} to grow`, async () => {
    if (isGrown(bot.blockAt(position))) return true
    if (countOf(bot, 'bone_meal') > 0) await useOn(bot, 'bone_meal', position)
    await bot.waitForTicks(4)
  })
}

test('with what the default island holds, a bot makes cobblestone, a tree and wheat', async (t) => {
  const server = await start(makeFolder(t))
  const ada = await join(t, server, 'Ada')
  ada.chat('/skyblock create')
  await standsAt(ada, HOME)
  await sees(ada, cell(6, 3, 2), 'chest')
  const chest = await ada.openContainer(ada.blockAt(cell(6, 3, 2)))
  const supplies = { ice: 1, lava_bucket: 1, bone_meal: 8, wheat_seeds: 1, oak_sapling: 1 }
  for (const [name, count] of Object.entries(supplies)) await chest.withdraw(idOf(ada, name), null, count)
  await closeWindow(ada, chest)

  for (const log of TRUNK) await ada.dig(ada.blockAt(log))
  await server.run('tp @e[type=item] Ada', /Teleported/)
  await gather(ada, { oak_log: TRUNK.length })
  await goHome(server, ada)
  await craft(ada, 'oak_planks', 4)
  await craft(ada, 'stick', 1)
  await craft(ada, 'crafting_table', 1)
  const table = await place(ada, 'crafting_table', cell(4, 3, 5))
  await craft(ada, 'wooden_pickaxe', 1, table)
  await craft(ada, 'wooden_hoe', 1, table)

  // The water must fall into the drain, or it would run on and turn the lava to obsidian.
  for (const hole of [SPRING, DRAIN, DRAIN.offset(0, -1, 0), STONE, LAVA]) await ada.dig(ada.blockAt(hole))
  await ada.dig(await place(ada, 'ice', SPRING))
  await sees(ada, DRAIN.offset(0, -1, 0), 'water')
  await server.run('tp Ada 8199 67 7', /Teleported Ada/)
  await standsAt(ada, cell(7.5, 3, 7.5))
  await ada.equip(idOf(ada, 'lava_bucket'), 'hand')
  await ada.lookAt(LAVA.offset(0.8, 0, 0.5), true)
  await ada.waitForTicks(2)
  ada.activateItem()
  await sees(ada, LAVA, 'lava')
  await ada.dig(ada.blockAt(STONE.offset(-1, 0, 0)))
  await server.run('tp Ada 8199.7 66 6.5', /Teleported Ada/)
  await standsAt(ada, cell(7.7, 2, 6.5))
  await ada.equip(idOf(ada, 'wooden_pickaxe'), 'hand')
  // Some of it falls into the lava.
  for (let round = 0; countOf(ada, 'cobblestone') < 2; round++) {
    assert.ok(round < 20, 'none of the cobblestone can be picked up')
    await sees(ada, STONE, 'cobblestone')
    await ada.dig(ada.blockAt(STONE))
  }
  assert.equal(countOf(ada, 'bucket'), 1)

  await goHome(server, ada)
  await useOn(ada, 'wooden_hoe', SOIL)
  await sees(ada, SOIL, 'farmland')
  await useOn(ada, 'wheat_seeds', SOIL)
  const crop = SOIL.offset(0, 1, 0)
  await sees(ada, crop, 'wheat')
  await feedUntil(ada, crop, (block) => block.getProperties().age === '7')
  await ada.dig(ada.blockAt(crop))
  await gather(ada, { wheat: 1 })

  await goHome(server, ada)
  await place(ada, 'oak_sapling', SAPLING)
  // Bone meal works only half of the time, so the sapling may need time as well.
  await server.run('gamerule randomTickSpeed 1000', /1000/)
  await feedUntil(ada, SAPLING, (block) => block.name === 'oak_log')
  assert.equal(ada.blockAt(SAPLING.offset(0, 3, 0)).name, 'oak_log')
  assert.doesNotMatch(server.log, /WARN.*moved|ERROR/)
})

test('what blasts, weather, the border, vehicles and projectiles send decodes', async (t) => {
  const server = await start(makeFolder(t, { 'server.properties': 'level-type=flat\ngamemode=creative\n' }))
  const ada = await join(t, server, 'Ada')
  const sent = (name) => ada.packets.filter((packet) => packet.name === name).map((packet) => packet.data)
  const kinds = ['boat', 'chest_boat', 'minecart', 'chest_minecart', 'hopper_minecart', 'furnace_minecart', 'tnt_minecart']
  kinds.push('arrow', 'spectral_arrow', 'trident', 'snowball', 'egg', 'ender_pearl', 'experience_bottle', 'potion')
  kinds.push('firework_rocket', 'small_fireball', 'area_effect_cloud', 'falling_block', 'lightning_bolt')
  // As in vanilla, a cloud with no NBT is gone at once.
  const nbtOf = (kind) => (kind === 'area_effect_cloud' ? ' {Duration:200,Radius:2f}' : '')
  for (const [index, kind] of kinds.entries()) await server.run(`summon ${kind} ${2 + 3 * index} -58 0${nbtOf(kind)}`, /Summoned/)
  const seen = () => new Set(sent('spawn_entity').map(({ type }) => ada.registry.entities[type].name))
  await until('every kind', () => kinds.every((kind) => seen().has(kind))).catch(() => {})
  assert.deepEqual(kinds.filter((kind) => !seen().has(kind)), [])

  const boat = ada.nearestEntity((entity) => entity.name === 'boat')
  ada.mount(boat)
  await until('a seat', () => ada.vehicle === boat)

  await server.run('summon tnt -12 -60 0 {Fuse:5s}', /Summoned/)
  await until('the blast', () => sent('explosion').length > 0)
  assert.equal(sent('explosion')[0].radius, 4)
  await sees(ada, new Vec3(-12, -61, 0), 'air')

  await server.run('setblock 0 -60 6 piston[facing=east]', /Changed/)
  await server.run('setblock 1 -60 6 stone', /Changed/)
  await server.run('setblock 0 -60 7 redstone_block', /Changed/)
  await sees(ada, new Vec3(2, -60, 6), 'stone')

  await server.run('weather thunder', /thunder/)
  await until('rain', () => ada.isRaining)
  await server.run('worldborder set 200 10', /border/)
  const border = () => [...sent('initialize_world_border'), ...sent('world_border_lerp_size')]
  await until('the border to move', () => border().some(({ newDiameter }) => newDiameter === 200))
})
