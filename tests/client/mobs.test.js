import assert from 'node:assert/strict'
import test from 'node:test'
import { Vec3 } from 'vec3'
import { join, standsAt } from './support/bot.js'
import { makeFolder, start } from './support/server.js'
import { countOf, idOf } from './support/survive.js'
import { until } from './support/wait.js'

const FLAT = ['level-type=flat', 'spawn-protection=0']
const MOB_TYPES = ['mob', 'animal', 'ambient', 'hostile', 'water_creature', 'passive']

const seen = (bot, name) => Object.values(bot.entities).filter((entity) => entity.name === name)

async function summon(server, bot, name, rest) {
  const known = new Set(seen(bot, name).map((entity) => entity.id))
  await server.run(`summon ${name} ${rest}`, /Summoned/)
  return until(`a ${name}`, () => seen(bot, name).find((entity) => !known.has(entity.id)))
}

async function moveTo(server, bot, { x, y, z }) {
  await server.run(`tp Ada ${x.toFixed(2)} ${y.toFixed(2)} ${z.toFixed(2)}`, /Teleported/)
  await standsAt(bot, new Vec3(x, y, z))
}

test('a zombie comes round a wall and is killed, two cows have a calf, and all outlast a restart', async (t) => {
  const folder = makeFolder(t)
  let server = await start(folder, FLAT)
  let ada = await join(t, server, 'Ada')
  await server.run('time set midnight', /time/)
  await moveTo(server, ada, new Vec3(0.5, -60, 0.5))
  await server.run('fill 3 -60 -4 3 -58 4 stone', /filled/)
  await server.run('give Ada diamond_sword', /Gave/)
  await server.run('give Ada wheat 2', /Gave/)
  const sure = '{HandItems:[{id:"diamond",Count:1b},{}],HandDropChances:[2f,0f]}'
  const zombie = await summon(server, ada, 'zombie', `6 -60 0 ${sure}`)
  await until('the zombie to hurt Ada', () => ada.health < 20)
  assert.ok(zombie.position.x < 3)

  await server.run('effect give Ada resistance 60 4', /Gave/)
  await ada.equip(idOf(ada, 'diamond_sword'), 'hand')
  const diamond = () => seen(ada, 'item').find((item) => item.getDroppedItem()?.name === 'diamond')
  await until('the zombie to die', async () => {
    if (diamond() || countOf(ada, 'diamond') > 0) return true
    ada.attack(zombie)
    await ada.waitForTicks(13)
  })
  await until('the drop', async () => {
    const drop = diamond()
    if (drop) await server.run(`tp Ada ${drop.position.x.toFixed(2)} -60 ${drop.position.z.toFixed(2)}`, /Teleported/)
    await ada.waitForTicks(5)
    return countOf(ada, 'diamond') === 1
  })

  await server.run('fill -22 -60 -2 -18 -58 2 glass', /filled/)
  await server.run('fill -21 -60 -1 -19 -58 1 air', /filled/)
  await moveTo(server, ada, new Vec3(-19.5, -60, 0.5))
  await ada.equip(idOf(ada, 'wheat'), 'hand')
  for (const x of [-21, -19]) await ada.activateEntity(await summon(server, ada, 'cow', `${x} -60 0`))
  const calves = (bot) => seen(bot, 'cow').filter((cow) => cow.metadata[16] === true)
  await until('a calf', () => calves(ada).length === 1)
  await summon(server, ada, 'zombie', '-10 -60 0 {PersistenceRequired:1b}')

  assert.equal(await server.stop(), 0)
  server = await start(folder, FLAT)
  ada = await join(t, server, 'Ada')
  await until('the mobs', () => seen(ada, 'cow').length === 3 && calves(ada).length === 1 && seen(ada, 'zombie').length === 1)
  await until('the diamond', () => countOf(ada, 'diamond') === 1)
})

test('every mob is shown as itself, with only fields that it has, and lives and dies', async (t) => {
  const server = await start(makeFolder(t), [...FLAT, 'gamemode=creative'])
  const ada = await join(t, server, 'Ada')
  await server.run('time set midnight', /time/)
  const kinds = ada.registry.entitiesArray.filter((kind) => MOB_TYPES.includes(kind.type))
  assert.equal(kinds.length, 79)
  const dressed = `{CustomName:'"Bob"',Age:-999,IsBaby:1b,Owner:[I;1,2,3,4],ArmorItems:[{},{},{},{id:"iron_helmet",Count:1b}]}`
  const names = new Map()
  for (const [index, { name }] of kinds.entries()) {
    const place = `${(index % 9) * 6 - 24} -60 ${Math.floor(index / 9) * 6 - 24}`
    for (const nbt of [dressed, '{}']) names.set((await summon(server, ada, name, `${place} ${nbt}`)).id, name)
  }
  await server.run('summon lycanitesmobs:afrit 0 -55 0', /Summoned/)
  await until('the stand-in', () => seen(ada, 'blaze').some((blaze) => blaze.metadata[2]?.includes('Afrit')))

  await server.run('effect give Ada resistance infinite 4', /Gave/)
  await server.run('gamemode survival Ada', /mode/)
  await ada.waitForTicks(100)
  await server.run('gamemode creative Ada', /mode/)
  await server.run('kill @e[type=!player]', /Killed/)
  await until('the last corpse to go', () => [...names.keys()].every((id) => !ada.entities[id]))

  // The protocol's types of fields, for the names that minecraft-data gives them.
  const types = { baby: 'boolean', health: 'float', mob_flags: 'byte', owneruuid: 'optional_uuid', villager_data: 'villager_data' }
  const updates = ada.packets.filter(({ name, data }) => name === 'entity_metadata' && names.has(data.entityId))
  for (const { data } of updates) {
    const name = names.get(data.entityId)
    for (const { key, type } of data.metadata) {
      const field = ada.registry.entitiesByName[name].metadataKeys[key]
      assert.ok(field, `${name} has no field ${key}`)
      assert.equal(type, types[field] ?? type, `${name}'s ${field}`)
    }
  }
  assert.doesNotMatch(server.log, /ERROR/)
})
