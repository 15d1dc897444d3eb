import assert from 'node:assert/strict'
import { once } from 'node:events'
import fs from 'node:fs'
import net from 'node:net'
import test from 'node:test'
import { join } from './support/bot.js'
import { makeFolder, start } from './support/server.js'
import { until } from './support/wait.js'

const ON_LINUX = { skip: process.platform !== 'linux' }
const PENDING_LIMIT = 2048

function peakMebibytes(server) {
  return Number(fs.readFileSync(`/proc/${server.child.pid}/status`, 'utf8').match(/VmHWM:\s*(\d+)/)[1]) / 1024
}

async function chats(bot, text) {
  bot.chat(text)
  await until(`${bot.username} to be heard`, () => bot.heard.some((line) => line.includes(text)))
}

test('thousands of sockets that send a byte a second keep nobody out', ON_LINUX, async (t) => {
  const server = await start(makeFolder(t))
  const ada = await join(t, server, 'Ada')
  const [before, sockets] = [peakMebibytes(server), []]
  const trickle = setInterval(() => sockets.forEach((socket) => socket.writable && socket.write('a')), 1000)
  t.after(() => clearInterval(trickle) ?? sockets.forEach((socket) => socket.destroy()))
  while (sockets.length < 3000) {
    const batch = Array.from({ length: 100 }, () => net.connect(server.port, '127.0.0.1').on('error', () => {}).resume())
    sockets.push(...batch)
    await Promise.all(batch.map((socket) => once(socket, 'connect')))
  }
  await until('the oldest to be closed', () => sockets.filter((socket) => !socket.closed).length <= PENDING_LIMIT)
  await chats(await join(t, server, 'Bo'), 'I got in')
  await chats(ada, 'I never left')
  assert.ok(peakMebibytes(server) - before < 32, `it grew from ${before} to ${peakMebibytes(server)} MiB`)
})

test('a client that never reads is dropped, and the others are served meanwhile', ON_LINUX, async (t) => {
  const server = await start(makeFolder(t), ['network-compression-threshold=-1'])
  const [ada, deaf] = [await join(t, server, 'Ada'), await join(t, server, 'Deaf')]
  const before = peakMebibytes(server)
  deaf._client.socket.unpipe().pause()
  // 120 MB in all, of which it may hold 16 MiB.
  for (let batch = 0; batch < 8; batch++) {
    await server.run(`tellraw Deaf "${'a'.repeat(30_000)}"\n`.repeat(500) + `say batch ${batch}`, new RegExp(`batch ${batch}`))
    await chats(ada, `still here ${batch}`)
  }
  await server.logged(/Deaf lost connection: Fell too far behind/)
  assert.ok(peakMebibytes(server) - before < 80, `it grew from ${before} to ${peakMebibytes(server)} MiB`)
})
