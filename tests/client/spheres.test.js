import assert from 'node:assert/strict'
import test from 'node:test'
import { Vec3 } from 'vec3'
import { join, say, sees } from './support/bot.js'
import { launch, makeFolder, start } from './support/server.js'
import { until } from './support/wait.js'

test('a bot spawns on a sphere, asks for the nearest of a kind, and finds it there', async (t) => {
  const folder = makeFolder(t)
  assert.equal(await launch(folder, ['init', '--preset', 'spheres']).exited, 0)
  const server = await start(folder, ['level-seed=1'])
  assert.match(server.log, /spheres: 70.*0 error\(s\), 0 warning\(s\)/)
  const ada = await join(t, server, 'Ada')
  await until('the ground', () => ada.entity.onGround)
  assert.equal(ada.blockAt(ada.entity.position.offset(0, -0.5, 0)).name, 'grass_block')
  await say(ada, '/starryskies_sphere', 'starry_skies:spawn/overworld at [16, 70, 16]')

  await say(ada, '/starry_skies_sphere skyholm:overworld/cherry', 'blocks away')
  const [x, y, z, radius] = ada.heard.join().match(/\[(-?\d+), (\d+), (-?\d+)\].*Radius: (\d+)/).slice(1).map(Number)
  await server.run(`tp Ada ${x} ${y + radius + 1} ${z}`, /Teleported/)
  await sees(ada, new Vec3(x, y, z), 'cherry_log')
  await sees(ada, new Vec3(x, y + radius - 1, z), 'cherry_leaves')
})
