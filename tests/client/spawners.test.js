import assert from 'node:assert/strict'
import test from 'node:test'
import { Vec3 } from 'vec3'
import { hears, join, say, sees, standsAt } from './support/bot.js'
import { makeFolder, start } from './support/server.js'
import { until } from './support/wait.js'

// Nothing of vanilla's spawns on this ground.
const GROUND = JSON.stringify({ biome: 'mushroom_fields', layers: [{ block: 'stone', height: 4 }] })
const WILD = ['level-type=flat', `generator-settings=${GROUND}`, 'spawn-protection=0', 'spawn-monsters=true', 'spawn-animals=true']
const RULES = 'datapacks/routes/data/routes/database'

const seen = (bot, name) => Object.values(bot.entities).filter((entity) => entity.name === name)
const spawner = (name, mobId, rest) => JSON.stringify({ type: 'spawner', name, mobSpawns: [{ mobId }], ignoreMobInstanceConditions: true, ...rest })

async function moveTo(server, bot, x, z) {
  await server.run(`tp Ada ${x} -60 ${z}`, /Teleported/)
  await standsAt(bot, new Vec3(x + 0.5, -60, z + 0.5))
}

test('an ore brings a mob, an event outlasts a restart, and a painted subbiome changes what spawns', async (t) => {
  const folder = makeFolder(t, {
    'config/lycanitesmobs/spawners/ore.json': spawner('ore', 'rabbit', { triggers: [{ type: 'ore', onHarvest: false }] }),
    'config/lycanitesmobs/mobevents/herd.json': JSON.stringify({ type: 'event', name: 'great_herd', duration: 240 }),
    'config/lycanitesmobs/mobevents/cows.json': spawner('cows', 'cow', { eventName: 'great_herd', triggers: [{ type: 'player', tickRate: 30 }] }),
    [`${RULES}/spawn_rule_presets/a.json`]: JSON.stringify({ rules: [{ preset: 'route', matchers: { biome: { sub_biomes: 'route_1' } } }] }),
    [`${RULES}/pokemobs/spawns/a.json`]: JSON.stringify({ rules: [{ and_preset: 'route', entries: [{ key: 'tauros', rate: 1, level: 7 }] }] }),
    'config/pokecube/pokecube-common.toml': '[spawning]\napplySpawnRateMask = false\n',
  })
  let server = await start(folder, WILD)
  let ada = await join(t, server, 'Ada')
  await moveTo(server, ada, 0, 0)
  await server.run('give Ada iron_pickaxe', /Gave/)
  await server.run('setblock 2 -60 0 iron_ore', /Changed/)
  await sees(ada, new Vec3(2, -60, 0), 'iron_ore')
  await until('the pickaxe', () => ada.heldItem && ada.entity.onGround)
  await ada.dig(ada.blockAt(new Vec3(2, -60, 0)))
  await until('the rabbit', () => seen(ada, 'rabbit').length === 1)

  await server.run('lm mobevent start great_herd', /Started/)
  await hears(ada, 'Great Herd has begun!')
  await until('a cow', () => seen(ada, 'cow').length > 0)
  assert.ok(ada.packets.some(({ name, data }) => name === 'set_title_text' && data.text.includes('Great Herd')))
  assert.equal(await server.stop(), 0)
  server = await start(folder, WILD)
  ada = await join(t, server, 'Ada')
  await until('the bar', () => ada.bossBars.some((bar) => bar.title.toString().startsWith('Great Herd 0:')))
  await hears(ada, 'Great Herd is over.')
  await until('the bar to go', () => ada.bossBars.length === 0)

  const tauros = () => seen(ada, 'cow').filter((cow) => cow.metadata[2]?.includes('Tauros Lv. 7'))
  assert.equal(tauros().length, 0)
  await server.run('op Ada', /operator/)
  await server.run('clear Ada', /Removed/)
  await server.run(`give Ada stick{display:{Name:'"subbiome->route_1"'}}`, /Gave/)
  await until('the setter', () => ada.heldItem?.name === 'stick')
  for (const [corner, answer] of [[-30, 'first corner'], [30, 'now route_1']]) {
    await moveTo(server, ada, corner, corner)
    await sees(ada, new Vec3(corner, -61, corner), 'stone')
    ada.setControlState('sneak', true)
    await ada.activateBlock(ada.blockAt(new Vec3(corner, -61, corner)))
    await hears(ada, answer)
    ada.setControlState('sneak', false)
  }
  await moveTo(server, ada, 0, 0)
  await until('a Tauros', () => tauros().length > 0)
  await say(ada, '/pokecube here', 'subbiome route_1')
  assert.doesNotMatch(server.log, /ERROR|WARN.*(config|datapacks)\//)
})
