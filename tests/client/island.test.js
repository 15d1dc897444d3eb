import assert from 'node:assert/strict'
import fs from 'node:fs'
import test from 'node:test'
import { setTimeout as sleep } from 'node:timers/promises'
import { Vec3 } from 'vec3'
import { storedBlock } from './support/anvil.js'
import { join, kickReason, sees, standsAt, takeFromCreative } from './support/bot.js'
import { light } from './support/light.js'
import { makeFolder, start } from './support/server.js'
import { until } from './support/wait.js'

const UP = new Vec3(0, 1, 0)
const HOME = new Vec3(8198.5, 67, 5.5)
const DUG = new Vec3(8198, 66, 7)
const MOVED = new Vec3(8196, 67, 5)
const TORCH = new Vec3(8194, 67, 5)
const LATE = new Vec3(8200, 67, 6)
/** The longest that a crash may set the world back. */
const PROMISE_MS = 5000

function placeAt(bot, position) {
  return bot.placeBlock(bot.blockAt(position.minus(UP)), UP)
}

async function checkLight(bot) {
  // A torch gives 14, less one for each step, and the fourth step west is in the next chunk.
  await until('torchlight', () => bot.blockAt(TORCH.offset(-14, 0, 0)) && light(bot, TORCH.offset(-4, 0, 0))[1] === 10)
  const steps = [0, 1, 3, 13, 14].map((step) => light(bot, TORCH.offset(-step, 0, 0)))
  assert.deepEqual(steps, [[15, 14], [15, 13], [15, 11], [15, 1], [15, 0]])
  // Under the island's middle the open sky is five steps away, all the way down, and one less from the next cell.
  const column = [67, 66, 40, -60].map((y) => light(bot, new Vec3(8198, y, 6))[0])
  assert.deepEqual(column, [15, 0, 11, 11])
  assert.equal(light(bot, new Vec3(8198, 40, 5))[0], 10)
  assert.equal(light(bot, DUG)[0], 15)
}

test('two bots build on an island, which is there after stop and after kill -9', async (t) => {
  const folder = makeFolder(t)
  let server = await start(folder)
  let [ada, bo] = [await join(t, server, 'Ada'), await join(t, server, 'Bo')]
  await until('the offer', () => ada.heard.some((line) => line.includes('/skyblock create')))
  await until('Ada to hear of Bo', () => ada.players.Bo)
  assert.deepEqual(Object.keys(ada.players), ['Ada', 'Bo'])

  ada.chat('/skyblock create')
  await standsAt(ada, HOME)
  await server.run('tp Bo 8199 67 4', /Teleported Bo/)
  await sees(bo, DUG, 'grass_block')
  await until('Bo to see Ada', () => bo.players.Ada.entity?.position.distanceTo(HOME) < 0.01)

  await ada.dig(ada.blockAt(DUG))
  await sees(bo, DUG, 'air')
  await until('Bo to see the drop', () => bo.nearestEntity((entity) => entity.getDroppedItem()?.name === 'dirt'))
  await server.run('tp Ada 8198 66 7', /Teleported Ada/)
  await until('Ada to hold what she dug', () => ada.heldItem && bo.players.Ada.entity.heldItem?.name === 'dirt')
  ada.chat('/skyblock home')
  await standsAt(ada, HOME)
  await placeAt(ada, MOVED)
  await sees(bo, MOVED, 'dirt')

  await server.run('gamemode creative Ada', /Creative Mode/)
  await takeFromCreative(ada, 'torch')
  await placeAt(ada, TORCH)
  await checkLight(bo)

  await bo.look(Math.PI / 2, 0, true)
  bo.setControlState('sneak', true)
  bo.setControlState('forward', true)
  await until('Bo to walk', () => bo.entity.position.x < 8198.6)
  bo.setControlState('forward', false)
  await until('Ada to see him stop', () => bo.entity.velocity.x === 0 && ada.players.Bo.entity.position.distanceTo(bo.entity.position) < 0.001)
  assert.equal(ada.players.Bo.entity.metadata[0], 0x02)
  const stopped = bo.entity.position.clone()

  assert.equal(await server.stop(), 0)
  assert.equal((await kickReason(bo)).translate, 'multiplayer.disconnect.server_shutdown')
  assert.doesNotMatch(server.log, /moved|ERROR/)
  assert.ok(!fs.readdirSync(folder.world).some((name) => name.includes('journal')))
  const stored = await Promise.all([DUG, MOVED, TORCH, new Vec3(8198, 64, 5)].map((at) => storedBlock(folder.world, at)))
  assert.deepEqual(stored.map((block) => block.name), ['air', 'dirt', 'torch', 'bedrock'])
  assert.deepEqual([stored[2].skyLight, stored[2].light], [15, 14])

  server = await start(folder)
  ;[ada, bo] = [await join(t, server, 'Ada'), await join(t, server, 'Bo')]
  assert.ok(bo.entity.position.distanceTo(stopped) < 0.01)
  await sees(bo, MOVED, 'dirt')
  await checkLight(bo)

  await takeFromCreative(ada, 'gold_block')
  await placeAt(ada, LATE)
  bo.chat('/skyblock create')
  const secondHome = HOME.offset(0, 0, 8192)
  await standsAt(bo, secondHome)
  await sleep(PROMISE_MS)
  await server.signal('SIGKILL')

  server = await start(folder)
  ;[ada, bo] = [await join(t, server, 'Ada'), await join(t, server, 'Bo')]
  await Promise.all([standsAt(ada, HOME), standsAt(bo, secondHome), sees(ada, LATE, 'gold_block'), sees(ada, TORCH, 'torch')])
  assert.equal(ada.heldItem.name, 'gold_block')
  bo.chat('/skyblock spawn')
  await standsAt(bo, new Vec3(7.5, 68, 7.5))
  bo.chat('/skyblock home')
  await standsAt(bo, secondHome)

  bo.setControlState('forward', true)
  await until('Bo to fall off', () => bo.entity.position.y < 50)
  bo.setControlState('forward', false)
  await until('Bo to die', () => ada.heard.some((line) => line.startsWith('Bo fell')))
  await standsAt(bo, secondHome)
  assert.doesNotMatch(server.log, /moved|ERROR/)
})
