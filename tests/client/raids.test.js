import assert from 'node:assert/strict'
import test from 'node:test'
import { Vec3 } from 'vec3'
import { hears, join, standsAt } from './support/bot.js'
import { makeFolder, start } from './support/server.js'
import { closeWindow, countOf, idOf } from './support/survive.js'
import { until } from './support/wait.js'

const FLAT = ['level-type=flat', 'spawn-protection=0', 'difficulty=normal']
const OFFERS = 'Offers:{Recipes:[{buy:{id:"wheat",Count:20b},sell:{id:"emerald",Count:1b},maxUses:4}]}'
const ROOTED = 'Attributes:[{Name:"generic.movement_speed",Base:0d}]'

const seen = (bot, name) => Object.values(bot.entities).filter((entity) => entity.name === name)
const barOf = (bot) => bot.bossBars.find((bar) => bar.title.toString().includes('Hero Raid'))
const hasEffect = (bot, id) => bot.packets.some(({ name, data }) => name === 'entity_effect' && data.entityId === bot.entity.id && data.effectId === id)
const HERO_OF_THE_VILLAGE = 32

test('a villager trades, and a raid comes, outlasts a restart and is won', async (t) => {
  const folder = makeFolder(t, { 'config/difficultraids/general.toml': '["Wave Amounts"]\nwaveCountNormal = 1\n' })
  let server = await start(folder, FLAT)
  let ada = await join(t, server, 'Ada')
  await server.run('tp Ada 0 -60 0', /Teleported/)
  await standsAt(ada, new Vec3(0.5, -60, 0.5))
  await server.run('setblock 3 -60 3 red_bed[facing=north,part=foot]', /Changed/)
  await server.run('setblock 3 -60 2 red_bed[facing=north,part=head]', /Changed/)
  await server.run(`summon villager 2 -60 0 {Invulnerable:1b,VillagerData:{profession:"farmer",level:2},${OFFERS},${ROOTED}}`, /Summoned/)
  await server.run('give Ada wheat 45', /Gave/)
  await until('the wheat', () => countOf(ada, 'wheat') === 45)
  const window = await ada.openVillager(await until('the villager', () => seen(ada, 'villager')[0]))
  assert.deepEqual(window.trades.map((own) => [own.inputItem1.name, own.realPrice, own.outputItem.name]), [['wheat', 20, 'emerald']])
  ada._client.write('select_trade', { slot: 0 })
  await until('the offer', () => window.slots[2]?.name === 'emerald' && !window.slots[30])
  const { stateId } = ada.packets.findLast(({ name }) => ['set_slot', 'window_items'].includes(name)).data
  // The library's own click expects to have moved the goods itself, where a real client lets the server do so.
  const click = { windowId: window.id, stateId, slot: 2, mouseButton: 0, mode: 0, changedSlots: [], cursorItem: { present: false } }
  ada._client.write('window_click', click)
  await until('the payment', () => window.slots[0]?.count === 25)
  await closeWindow(ada, window)
  await until('the trade', () => countOf(ada, 'emerald') === 1 && countOf(ada, 'wheat') === 25)

  await server.run('effect give Ada resistance infinite 4', /Gave/)
  await server.run('effect give Ada bad_omen 600 1', /Gave/)
  await until('the bar to fill', () => barOf(ada)?.health > 0.5)
  await until('the raiders', () => seen(ada, 'pillager').length > 0)
  await until('an attack', () => ada.packets.some(({ name, data }) => name === 'damage_event' && data.entityId === ada.entity.id))

  assert.equal(await server.stop(), 0)
  server = await start(folder, FLAT)
  ada = await join(t, server, 'Ada')
  await until('the raid to go on', () => barOf(ada)?.title.toString().includes('Wave 1 of 1') && seen(ada, 'vindicator').length > 0)
  await server.run('give Ada netherite_sword{Enchantments:[{id:"sharpness",lvl:200s}]}', /Gave/)
  await until('the sword', () => countOf(ada, 'netherite_sword') === 1)
  await ada.equip(idOf(ada, 'netherite_sword'), 'hand')
  await server.run('execute as Ada at @s run difficultraids freezeraiders', /Froze/)
  await server.run('execute at Ada run tp @e[type=pillager] ~1 ~ ~', /Teleported/)
  const victim = await until('a pillager in reach', () => seen(ada, 'pillager').find((own) => own.position.distanceTo(ada.entity.position) < 3))
  await until('it to die', async () => {
    ada.attack(victim)
    await ada.waitForTicks(13)
    return victim.metadata[9] === 0 || !victim.isValid
  })
  await server.run('execute as Ada at @s run difficultraids_nextwave', /Killed/)
  await until('the bonus wave', async () => (await server.run('execute as Ada at @s run difficultraids raiddifficulty get', /at wave (\d)/))[1] === '2')
  await server.run('execute as Ada at @s run difficultraids nextwave', /Killed/)
  await until('the victory', () => hasEffect(ada, HERO_OF_THE_VILLAGE))
  // The chests come half a minute later.
  await ada.waitForTicks(300)
  await hears(ada, "The raid's valuables")
  await until('the chests', () => ada.findBlocks({ matching: ada.registry.blocksByName.chest.id, maxDistance: 32, count: 9 }).length === 2)
  assert.doesNotMatch(server.log, /ERROR/)
})
