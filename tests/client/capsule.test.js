import assert from 'node:assert/strict'
import test from 'node:test'
import { Vec3 } from 'vec3'
import { join, sees, standsAt } from './support/bot.js'
import { makeFolder, start } from './support/server.js'
import { closeWindow, gather, idOf } from './support/survive.js'
import { until } from './support/wait.js'

const CAMP = new Vec3(0.5, -60, 0.5)
const BASE = new Vec3(4, -61, 0)
const CAPSULE = 'leather_horse_armor'
const WARES = Array.from({ length: 27 }, (_, slot) => ['diamond', 64 - slot])

const stateOf = (bot) => bot.heldItem?.nbt?.value.state?.value
const frameOf = (bot) => bot.nearestEntity((entity) => entity.name === 'item_frame')

async function craftByHand(bot, table, names) {
  const window = await bot.openBlock(bot.blockAt(table))
  for (const [cell, name] of names.entries()) {
    if (!name) continue
    const { slot } = window.findInventoryItem(idOf(bot, name))
    await bot.clickWindow(slot, 0, 0)
    await bot.clickWindow(cell + 1, 1, 0)
    if (window.selectedItem) await bot.clickWindow(slot, 0, 0)
  }
  await until('the result', () => window.slots[0])
  await bot.clickWindow(0, 0, 0)
  await bot.clickWindow(window.firstEmptyInventorySlot(), 0, 0)
  await closeWindow(bot, window)
}

/** Throws the capsule at the top of a block, and fetches it once its work is done. */
async function throwAt(server, bot, ground, isDone) {
  await bot.equip(idOf(bot, CAPSULE), 'hand')
  await bot.lookAt(ground.offset(0.5, 1, 0.5), true)
  await bot.waitForTicks(3)
  bot.activateItem()
  await until('the activation', () => [1, 4].includes(stateOf(bot)))
  await bot.waitForTicks(15)
  bot.activateItem()
  await until('its work', isDone)
  await server.run('tp @e[type=item] Ada', /(?:)/)
  await gather(bot, { [CAPSULE]: 1 })
  await server.run('tp Ada 0 -60 0', /Teleported Ada/)
  await standsAt(bot, CAMP)
  await bot.equip(idOf(bot, CAPSULE), 'hand')
}

/** The hut has been turned a quarter clockwise, and its middle is on this block. */
async function checkHut(server, bot, ground) {
  const at = (x, y, z) => ground.offset(x, y + 1, z)
  await sees(bot, at(1, 0, 1), 'chest')
  assert.equal(bot.blockAt(at(1, 0, 1)).getProperties().facing, 'north')
  const names = [at(-1, 0, 1), at(0, 1, 1), at(-1, 2, -1), at(0, 0, 0)].map((cell) => bot.blockAt(cell).name)
  assert.deepEqual(names, ['bricks', 'bricks', 'oak_planks', 'air'])
  await until('the sign', () => bot.blockAt(at(-1, 1, 0)).getSignText?.()[0]?.trim() === 'Home')
  await until('the frame', () => frameOf(bot)?.position.floored().equals(at(0, 1, 0)))
  await until('what it holds', () => frameOf(bot).metadata[8]?.itemId === idOf(bot, 'clock'))
  await server.run(`tp Ada ${at(0, 0, -2).toArray().join(' ')}`, /Teleported Ada/)
  await standsAt(bot, at(0.5, 0, -1.5))
  const chest = await bot.openContainer(bot.blockAt(at(1, 0, 1)))
  assert.deepEqual(chest.containerItems().map(({ name, count }) => [name, count]), WARES)
  await closeWindow(bot, chest)
}

test('a hut is captured, deployed turned, and undeployed after a restart', async (t) => {
  const folder = makeFolder(t, { 'server.properties': 'level-type=flat\n' })
  let server = await start(folder)
  let ada = await join(t, server, 'Ada')
  const items = WARES.map(([id, count], slot) => `{Slot:${slot}b,id:"${id}",Count:${count}b}`)
  await server.run('clear Ada', /Removed/)
  for (const gift of ['stone_button', 'iron_ingot 3', 'ender_pearl', 'capsule:capsulemarker']) await server.run(`give Ada ${gift}`, /Gave/)
  await server.run('setblock 0 -60 -2 crafting_table', /Changed/)
  await server.run('setblock 4 -61 0 air', /Changed/)
  await sees(ada, BASE, 'air')
  await craftByHand(ada, new Vec3(0, -60, -2), [null, 'stone_button', null, 'iron_ingot', 'ender_pearl', 'iron_ingot', null, 'iron_ingot'])

  // Placed from above, it faces up.
  await server.run('tp Ada 3.9 -60 0.5', /Teleported Ada/)
  await standsAt(ada, new Vec3(3.9, -60, 0.5))
  await ada.equip(idOf(ada, 'dispenser'), 'hand')
  await ada.placeBlock(ada.blockAt(BASE.offset(0, -1, 0)), new Vec3(0, 1, 0))
  await server.run('tp Ada 0 -60 0', /Teleported Ada/)
  await standsAt(ada, CAMP)
  await server.run('fill 5 -60 -1 5 -59 1 bricks', /filled/)
  await server.run('fill 3 -58 -1 5 -58 1 oak_planks', /filled/)
  await server.run('setblock 5 -59 -1 air', /Changed/)
  await server.run(`setblock 5 -60 -1 chest[facing=west]{Items:[${items}]}`, /Changed/)
  await server.run(`setblock 4 -59 1 oak_wall_sign[facing=west]{front_text:{messages:['"Home"','""','""','""']}}`, /Changed/)
  await server.run('summon item_frame 4 -59 0 {Facing:4b,Item:{id:"clock",Count:1b}}', /Summoned/)
  await until('the frame', () => frameOf(ada))

  await throwAt(server, ada, BASE, () => ada.blockAt(new Vec3(5, -60, -1)).name === 'air' && !frameOf(ada))
  assert.equal(stateOf(ada), 2)
  ada.swingArm()
  await until('the turn', () => ada.heldItem.nbt.value.rotation?.value === 'CLOCKWISE_90')
  const [first, second] = [new Vec3(0, -61, 9), new Vec3(-8, -61, 6)]
  await throwAt(server, ada, first, () => frameOf(ada))
  assert.ok(ada.packets.some(({ name, data }) => name === 'spawn_entity' && ada.registry.entities[data.type].name === 'block_display'))
  await checkHut(server, ada, first)
  assert.equal(await server.stop(), 0)

  server = await start(folder)
  ada = await join(t, server, 'Ada')
  await until('the capsule', () => stateOf(ada) === 3)
  ada.activateItem()
  await until('the undeploy', () => stateOf(ada) === 2)
  await sees(ada, first.offset(1, 1, 1), 'air')
  await server.run('tp Ada -8 -60 0', /Teleported Ada/)
  await standsAt(ada, new Vec3(-7.5, -60, 0.5))
  await throwAt(server, ada, second, () => frameOf(ada))
  await checkHut(server, ada, second)
  assert.doesNotMatch(server.log, /ERROR/)
})
