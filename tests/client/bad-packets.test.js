import assert from 'node:assert/strict'
import test from 'node:test'
import zlib from 'node:zlib'
import { join, kickReason } from './support/bot.js'
import { makeFolder, start } from './support/server.js'
import { frame, open, varInt } from './support/sockets.js'
import { until } from './support/wait.js'

const NAN = Buffer.from('7ff8000000000000', 'hex')
const CREATIVE_STONE = [0x2b, 0, 36, 1, 1, 1]
const ENDLESS_LISTS = Buffer.concat([Buffer.from([10, 0, 0, 9, 0, 0]), Buffer.alloc(5 * 2000, Buffer.from([9, 0x7f, 0xff, 0xff, 0xff]))])

// Each has a 0 after its length, which means that it is not compressed.
const BAD_IN_PLAY = [
  [/no such packet/, frame([0, 0x7f])],
  [/left over/, frame([0, 0x2f, 0, 0])],
  [/in packet 0x15/, frame([0, 0x15, 1, 2, 3])],
  [/finite/, frame([0, 0x14], NAN, NAN, NAN, [1])],
  [/limit of 256/, frame([0, 0x05, ...varInt(300)], 'a'.repeat(300), Buffer.alloc(21))],
  [/limit of 131072/, frame([0, 0x05, ...varInt(1e6)], 'a'.repeat(1e6))],
  [/deeper than the limit/, frame([0, ...CREATIVE_STONE], ENDLESS_LISTS)],
  [/over the limit of 2097151/, Buffer.from([0xff, 0xff, 0xff, 0xff, 0x07])],
  [/256 to 8388608/, frame(varInt(1e9), zlib.deflateSync(Buffer.alloc(1000)))],
  [/size that it declares/, frame(varInt(1000), zlib.deflateSync(Buffer.alloc(5e7)))],
  [/does not decompress/, frame(varInt(1000), 'not zlib')],
]

test('a bad packet ends its own connection, with the cause, and no other', async (t) => {
  const server = await start(makeFolder(t), ['level-type=flat', 'gamemode=creative', 'view-distance=2'])
  const bystander = await join(t, server, 'Bystander')
  for (const [cause, bytes] of BAD_IN_PLAY) {
    const bot = await join(t, server, 'Broken', { physicsEnabled: false })
    bot._client.socket.write(bytes)
    assert.match((await kickReason(bot)).text, cause)
  }
  const handshake = (host, state) => frame([0, ...varInt(763), ...varInt(host.length)], host, [0, 0, state])
  for (const bytes of [Buffer.alloc(64, 0xff), Buffer.from(varInt(2e6)), frame([]), handshake('a'.repeat(256), 2), handshake('a', 9), Buffer.concat([handshake('a', 1), frame([0]), frame([0])])]) {
    const socket = open(t, server.port)
    socket.write(bytes)
    await until(`the close after ${bytes.toString('hex', 0, 8)}`, () => socket.closed)
  }
  bystander.chat('still here')
  await server.logged(/<Bystander> still here/)
  assert.doesNotMatch(server.log, /ERROR/)
})

test('the caps for an address hold once loopback is not exempt', async (t) => {
  const config = '[network]\nexempt-loopback = false\nconnections-per-address = 2\npackets-per-address = 100'
  const server = await start(makeFolder(t, { 'config/skyholm.toml': config }))
  const [ada, bo] = [await join(t, server, 'Ada'), await join(t, server, 'Bo')]
  const third = open(t, server.port)
  await until('the third connection to be closed', () => third.closed)
  bo.quit()
  ada._client.socket.write(Buffer.alloc(4 * 1000, frame([0, 0x2f, 0])))
  assert.equal((await kickReason(ada)).translate, 'disconnect.exceeded_packet_rate')
})

test('rate-limit holds for each connection, on loopback too', async (t) => {
  const ada = await join(t, await start(makeFolder(t), ['rate-limit=50']), 'Ada')
  ada._client.socket.write(Buffer.alloc(4 * 1000, frame([0, 0x2f, 0])))
  assert.equal((await kickReason(ada)).translate, 'disconnect.exceeded_packet_rate')
})
