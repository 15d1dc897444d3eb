import assert from 'node:assert/strict'
import { execFile } from 'node:child_process'
import dgram from 'node:dgram'
import { once } from 'node:events'
import fs from 'node:fs'
import path from 'node:path'
import test from 'node:test'
import { promisify } from 'node:util'
import zlib from 'node:zlib'
import { Rcon } from 'rcon-client'
import { hears, join, say } from './support/bot.js'
import { launch, makeFolder, runArguments, start } from './support/server.js'
import { bytes, exchange, open, statusPing } from './support/sockets.js'
import { until } from './support/wait.js'

const PASSWORD = 'pässword-91c2'
const FLAT = ['level-type=flat', 'view-distance=2']
const RCON = [...FLAT, 'enable-rcon=true', 'rcon.port=0', `rcon.password=${PASSWORD}`]

async function portOf(server, service) {
  return Number((await server.logged(new RegExp(`${service} running on 127\\.0\\.0\\.1:(\\d+)`)))[1])
}

async function rconClient(t, server, password = PASSWORD) {
  const client = new Rcon({ host: '127.0.0.1', port: await portOf(server, 'RCON'), password, timeout: 30_000 })
  t.after(() => client.socket?.destroy())
  client.on('error', () => {})
  return client.connect()
}

function rconFrame(id, type, body) {
  const frame = bytes(Buffer.alloc(12), body, [0, 0])
  ;[frame.length - 4, id, type].forEach((value, index) => frame.writeInt32LE(value, 4 * index))
  return frame
}

/** Each whole frame, as its id, type and body. */
function rconReplies(buffer) {
  const end = buffer.length >= 4 ? 4 + buffer.readInt32LE(0) : Infinity
  if (buffer.length < end) return []
  return [[buffer.readInt32LE(4), buffer.readInt32LE(8), buffer.toString('utf8', 12, end - 2)], ...rconReplies(buffer.subarray(end))]
}

test('rcon-client runs the backup routine and stops the server', async (t) => {
  const folder = makeFolder(t)
  const server = await start(folder, RCON)
  const ada = await join(t, server, 'Ada')
  await assert.rejects(rconClient(t, server, PASSWORD.slice(0, -1)), /Authentication failed/)
  const rcon = await rconClient(t, server)
  for (const [command, reply] of [
    ['list', /^There are 1 of a max of 20 players online: Ada$/],
    ['op Ada', /^Made Ada a server operator$/],
    ['/setblock 500 0 500 stone', /^Changed the block at 500, 0, 500$/],
    ['save-off', /^Automatic saving is now disabled$/],
    ['save-all flush', /^Saving the game.*\nSaved the game$/],
    ['save-on', /^Automatic saving is now enabled$/],
    ['execute as Ada run seed', /^Seed: /],
    ['frobnicate', /frobnicate/],
    ['', /^$/],
  ]) {
    assert.match(await rcon.send(command), reply)
  }
  await hears(ada, '[Rcon: Saved the game]')
  assert.match(await rcon.send('stop'), /^Stopping the server$/)
  assert.equal(await server.exited, 0)
  assert.match(server.log, /\[Rcon: Saved the game\]/)
  assert.ok(!server.log.includes(PASSWORD.slice(0, -1)))
})

test('RCON answers a stream in order, and runs nothing without the password', async (t) => {
  const server = await start(makeFolder(t), [...RCON, 'broadcast-rcon-to-ops=false'])
  const [port, ada] = [await portOf(server, 'RCON'), await join(t, server, 'Ada')]
  await server.run('op Ada', /Made Ada/)
  const long = '😀'.repeat(5000)
  const requests = [[1, 2, 'stop'], [2, 3, PASSWORD], [3, 2, 'save-all flush'], [4, 2, `data modify storage a:b c set value "${long}"`], [5, 2, 'data get storage a:b c'], [6, 200, ''], [7, 3, ''], [8, 2, 'stop']]
  const [socket, stream] = [open(t, port), bytes(...requests.map((request) => rconFrame(...request)))]
  socket.write(stream.subarray(0, 20))
  await until('the first reply', () => socket.received.length)
  socket.write(stream.subarray(20))
  const replies = await until('three refusals', () => rconReplies(socket.received).filter(([id]) => id === -1).length === 3 && rconReplies(socket.received))
  assert.deepEqual(replies.slice(0, 2), [[-1, 2, ''], [2, 2, '']])
  assert.match(replies[2].join(), /^3,0,Saving[^]*Saved the game$/)
  assert.deepEqual(replies.slice(-3), [[6, 0, 'Unknown request c8'], [-1, 2, ''], [-1, 2, '']])
  const lengths = replies.filter(([id]) => id === 5).map(([, , body]) => [...body].length)
  assert.ok(lengths.length > 1 && lengths.slice(0, -1).every((length) => length === 4096), lengths.join())
  assert.ok(replies.map(([, , body]) => body).join('').includes(long))
  await say(ada, '/list', 'players online')
  assert.ok(!JSON.stringify(ada.packets.filter(({ name }) => name === 'system_chat')).includes('Rcon'))

  for (const length of ['09000000', 'ffffffff', '01000100']) assert.equal((await exchange(t, port, Buffer.from(length, 'hex'))).length, 0)
  const oldest = open(t, port)
  await once(oldest, 'connect')
  for (let count = 0; count < 70; count++) open(t, port)
  await until('the oldest idle socket to be closed', () => oldest.closed)
  assert.match(await (await rconClient(t, server)).send('list'), /There are 1/)
})

test('mcstatus reads the status, the legacy ping and Query', async (t) => {
  const folder = makeFolder(t, { 'server.properties': 'motd=\\u00A76Café\nmax-players=7' })
  const server = await start(folder, [...FLAT, 'enable-query=true', 'query.port=0', 'enable-rcon=true', 'rcon.port=0'])
  assert.match(server.log, /No rcon password set in server.properties, rcon disabled!/)
  assert.doesNotMatch(server.log, /RCON running/)
  await join(t, server, 'Ada')
  const port = await portOf(server, 'Query')
  const { stdout } = await promisify(execFile)(process.env.MCSTATUS_PYTHON, [path.join(import.meta.dirname, 'support/ask_mcstatus.py'), server.port, port])
  assert.deepEqual(JSON.parse(stdout), {
    status: ['1.20.1', 763, 'Café', 1, 7],
    legacy: ['1.20.1', 127, 'Café', 1, 7],
    query: { hostname: '§6Café', gametype: 'SMP', game_id: 'MINECRAFT', version: '1.20.1', plugins: '', map: 'world', numplayers: '1', maxplayers: '7', hostport: `${server.port}`, hostip: '127.0.0.1' },
    names: ['Ada'],
  })

  const versioned = ['§1', 127, '1.20.1', '§6Café', 1, 7].join('\0')
  for (const [request, text] of [[[0xfe], 'Café§1§7'], [[0xfe, 1], versioned], [[0xfe, 1, 0xfa, 0, 11], versioned]]) {
    assert.deepEqual(await exchange(t, server.port, bytes(request)), bytes([0xff, 0, text.length], Buffer.from(text, 'utf16le').swap16()))
  }
  const lookalike = statusPing('a'.repeat(246))
  assert.equal(lookalike.toString('hex', 0, 3), 'fe0100')
  assert.match((await exchange(t, server.port, lookalike)).toString(), /"protocol":763/)

  const udp = dgram.createSocket('udp4')
  t.after(() => udp.close())
  await once(udp.bind(0, '127.0.0.1'), 'listening')
  const ask = async (...requests) => {
    for (const request of requests) udp.send(bytes([0xfe, 0xfd], request), port, '127.0.0.1')
    return (await once(udp, 'message'))[0]
  }
  const [challenge, gamePort] = [Buffer.alloc(4), Buffer.alloc(2)]
  challenge.writeInt32BE(parseInt((await ask('\x09good')).toString('latin1', 5)))
  gamePort.writeUInt16LE(server.port)
  // Only the last of these is answered.
  const basic = await ask('', bytes('\0evil', challenge.map((byte) => ~byte)), bytes('\0evil', challenge, [0]), bytes('\0good', challenge))
  assert.deepEqual(basic, bytes(Buffer.from('\0good§6Café\0SMP\0world\x001\x007\0', 'latin1'), gamePort, '127.0.0.1\0'))
})

test('logs/latest.log has what panels read, and rolls at each start', async (t) => {
  const folder = makeFolder(t, { 'logs/latest.log': 'old\n', 'logs/2020-02-03-1.log.gz': 'taken', 'blocked/logs': '' })
  const inLogs = (name) => path.join(folder.dir, 'logs', name)
  fs.utimesSync(inLogs('latest.log'), new Date(), new Date(2020, 1, 3, 12))
  const server = await start(folder, FLAT)
  const ada = await join(t, server, 'Ada')
  await say(ada, 'hello', '<Ada> hello')
  await server.run('kick Ada §cenough', /Ada left the game/)
  assert.equal(await launch(folder, runArguments()).exited, 1)
  assert.equal(await server.stop(), 0)

  const kept = fs.readFileSync(inLogs('latest.log'), 'utf8')
  assert.equal(kept, server.log.replaceAll('§c', ''))
  const lines = ['Starting minecraft server version 1.20.1', 'Starting Minecraft server on ', 'Preparing level "world"', 'Done \\(', 'UUID of player Ada is ', 'Ada\\[/127.0.0.1:\\d+\\] logged in with entity id \\d+ at \\(', 'Ada joined the game', '<Ada> hello', 'Ada lost connection: enough', 'Ada left the game', 'Stopping server']
  assert.match(kept, new RegExp(lines.map((line) => `^\\[\\d\\d:\\d\\d:\\d\\d\\] \\[Server thread/INFO\\]: ${line}`).join('[^]*'), 'm'))
  assert.deepEqual(fs.readdirSync(inLogs('')).sort(), ['2020-02-03-1.log.gz', '2020-02-03-2.log.gz', 'latest.log'])
  assert.equal(zlib.gunzipSync(fs.readFileSync(inLogs('2020-02-03-2.log.gz'))).toString(), 'old\n')

  const blocked = launch(folder, ['--dir', 'blocked', ...runArguments(FLAT)])
  await blocked.logged(/WARN\]: logs\/latest.log is not kept[^]*Done/)
})
