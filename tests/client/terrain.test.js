import assert from 'node:assert/strict'
import test from 'node:test'
import { Vec3 } from 'vec3'
import { storedBlock } from './support/anvil.js'
import { join, say } from './support/bot.js'
import { launch, makeFolder, start } from './support/server.js'
import { until } from './support/wait.js'

const SETTINGS = ['level-seed=2', 'difficulty=peaceful']

const chunksSentTo = (bot) => new Set(bot.packets.filter(({ name }) => name === 'map_chunk').map(({ data }) => `${data.x} ${data.z}`))
const nearest = (bot, name) => bot.findBlock({ matching: bot.registry.blocksByName[name].id, maxDistance: 64 })

/** Runs and jumps, and turns whenever something is in the way. */
async function walkAway(bot, distance) {
  const from = bot.entity.position.clone()
  // The library has no allowance for rounding, and at its usual width it slips into walls at some coordinates.
  bot.physics.playerHalfWidth = 0.3001
  for (const control of ['forward', 'jump']) bot.setControlState(control, true)
  await until('the walk', async () => {
    const before = bot.entity.position.clone()
    await bot.waitForTicks(10)
    if (bot.entity.position.xzDistanceTo(before) < 0.5) await bot.look(bot.entity.yaw + 1, 0, true)
    return bot.entity.position.xzDistanceTo(from) > distance
  })
  bot.clearControlStates()
}

test('a bot starts on dry land, walks into new chunks, and finds the village that it is told of', async (t) => {
  const folder = makeFolder(t)
  assert.equal(await launch(folder, ['init', '--preset', 'survival']).exited, 0)
  const server = await start(folder, SETTINGS)
  const ada = await join(t, server, 'Ada')
  await server.run('origin set Ada origins:origin origins:human', /Set the/)
  await until('the whole view', () => chunksSentTo(ada).size === 49 && ada.entity.onGround)
  const ground = ada.blockAt(ada.entity.position.offset(0, -0.5, 0))
  assert.ok(ground.boundingBox === 'block' && ground.position.y >= 62 && !ada.entity.isInWater, ground.name)
  assert.equal(ada.blockAt(new Vec3(ground.position.x, -64, ground.position.z)).name, 'bedrock')
  assert.ok(nearest(ada, 'coal_ore'))

  const setBackCount = () => ada.packets.filter(({ name }) => name === 'position').length
  const before = setBackCount()
  await walkAway(ada, 24)
  await until('new chunks', () => chunksSentTo(ada).size >= 56)
  assert.equal(setBackCount(), before)

  await server.run('op Ada', /operator/)
  await server.run('gamemode spectator Ada', /game mode/)
  await say(ada, '/locate structure #minecraft:village', 'blocks away')
  const [, x, z] = ada.heard.join().match(/\[(-?\d+), ~, (-?\d+)\]/)
  ada.physicsEnabled = false
  await server.run(`tp Ada ${x} 90 ${z}`, /Teleported/)
  const bell = await until('the bell', () => nearest(ada, 'bell'))
  await until('the villagers', () => Object.values(ada.entities).filter((entity) => entity.name === 'villager').length >= 2)
  assert.equal(nearest(ada, 'jigsaw'), null)

  assert.equal(await server.stop(), 0)
  assert.equal((await storedBlock(folder.world, bell.position)).name, 'bell')
})
