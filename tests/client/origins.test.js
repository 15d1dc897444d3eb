import assert from 'node:assert/strict'
import test from 'node:test'
import { join, say } from './support/bot.js'
import { makeFolder, start } from './support/server.js'
import { until } from './support/wait.js'

const FILES = { 'config/skyholm.toml': '', 'datapacks/kinds/data/origins/origin_layers/origin.json': '{"origins": []}' }
const SWAP_HANDS = { status: 6, location: { x: 0, y: 0, z: 0 }, face: 0, sequence: 0 }

async function clickOn(bot, name) {
  const icon = await until(name, () => bot.currentWindow?.slots.find((item) => item?.customName?.includes(`"${name}"`)))
  bot.clickWindow(icon.slot, 0, 0).catch(() => {})
  return icon
}

/** Throws an Enderian's pearl with the key, and waits to be where it lands. */
async function blink(bot) {
  await until('the ground', () => bot.entity.onGround)
  const from = bot.entity.position.clone()
  bot._client.write('block_dig', SWAP_HANDS)
  await until('the pearl to land', () => bot.entity.position.xzDistanceTo(from) > 5)
  assert.ok(bot.packets.some(({ name, data }) => name === 'boss_bar' && data.title?.includes('Blink')))
  assert.equal(bot.health, 20)
}

test('a bot chooses an origin in the menu, uses its power, and has it after a restart and a kill', async (t) => {
  const folder = makeFolder(t, FILES)
  let server = await start(folder, ['level-type=flat'])
  let ada = await join(t, server, 'Ada')
  const icon = await clickOn(ada, 'Enderian')
  assert.equal(icon.name, 'ender_pearl')
  assert.match(icon.customLore.join(), /Medium.*Blink.*Long Arms \(inactive\)/)
  await clickOn(ada, 'Choose Enderian')
  await until('the menu to close', () => !ada.currentWindow)
  await blink(ada)

  for (const end of [() => server.stop(), () => server.signal('SIGKILL')]) {
    await end()
    server = await start(folder, ['level-type=flat'])
    ada = await join(t, server, 'Ada')
    assert.equal(ada.currentWindow, null)
    await server.run('resource set Ada origins:throw_ender_pearl 30', /has 0/)
    await blink(ada)
  }
  await say(ada, '/power use secondary', 'no power on the key')
  assert.equal(await server.stop(), 0)
})
