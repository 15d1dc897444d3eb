import assert from 'node:assert/strict'
import fs from 'node:fs'
import path from 'node:path'
import test from 'node:test'
import { connect, join, kickReason, say } from './support/bot.js'
import { balancer, bungeecord, mockProxy, proxyV2, velocity } from './support/proxy.js'
import { launch, makeFolder, runArguments, start } from './support/server.js'
import { bytes, exchange, statusPing } from './support/sockets.js'
import { until } from './support/wait.js'

const SECRET = 'sesame-7f3a'
// As long as a real one, which is far more than vanilla allows in a handshake.
const SKIN = { name: 'textures', value: 'dGV4'.repeat(150), signature: 'c2ln'.repeat(171) }
const ADA = { secret: SECRET, address: '192.0.2.7', uuid: '01234567-89ab-4def-8123-456789abcdef', name: 'Ada', properties: [SKIN] }
const BO = { ...ADA, uuid: '76543210-89ab-4def-8123-456789abcdef', name: 'Bo' }
const CONNECT = bytes([0, 7], 'Connect', [0, 6], 'arcade')

function startBehind(t, proxy, secret = '') {
  const config = `[network]\nconnections-per-address = 1\nexempt-loopback = ${!proxy.includes('mode')}\n[proxy]\n${proxy}`
  return start(makeFolder(t, { 'config/skyholm.toml': config, 'forwarding.secret': secret }), ['level-type=flat', 'view-distance=2'])
}

async function refusal(t, target, name = 'Eve') {
  const reason = await kickReason(connect(t, target, name))
  return reason.translate ?? reason.text
}

function assertIsAda(bot) {
  const [listed] = bot.packets.find(({ name }) => name === 'player_info').data.data
  assert.deepEqual([listed.uuid, listed.player.name, listed.player.properties.map(Object.values)], [ADA.uuid, 'Ada', [Object.values(SKIN)]])
}

function assertOnlyJoined(server, names) {
  assert.deepEqual([...server.log.matchAll(/(\w+) joined the game/g)].map((match) => match[1]), names)
  assert.ok(!server.log.includes(SECRET))
}

test('Velocity: a bot plays as whom the proxy names, and nothing forged gets in', async (t) => {
  const server = await startBehind(t, 'mode = "velocity"', `\ufeff${SECRET}\r\n`)
  const through = (player) => mockProxy(t, server, velocity(player))
  const ada = await join(t, await through(ADA), 'Claimed')
  assertIsAda(ada)
  await server.logged(/Ada\[\/192\.0\.2\.7:\d+\] logged in/)
  await say(ada, '/server arcade', 'Connecting to arcade')
  assert.deepEqual(ada.packets.findLast(({ name }) => name === 'custom_payload').data, { channel: 'bungeecord:main', data: CONNECT })

  await server.run('ban-ip 198.51.100.1', /Banned IP/)
  const elsewhere = { ...BO, address: '2001:db8:0:0:0:0:0:1%2' }
  for (const [player, cause] of [
    [{ ...elsewhere, secret: 'guess' }, /secret is wrong/],
    [{ ...elsewhere, tamper: (data) => bytes(data, [0]) }, /secret is wrong/],
    [{ ...elsewhere, idOffset: 1 }, /not to the question/],
    [{ ...elsewhere, version: 5 }, /version 5/],
    [{ ...elsewhere, name: 'two words' }, /name is not valid/],
    [{ ...BO, address: 'example' }, /address is not valid/],
    [{ ...BO, address: '198.51.100.1' }, /banned_ip/],
    [BO, /too many connections/],
  ]) {
    assert.match(await refusal(t, await through(player)), cause)
  }
  assert.match(await refusal(t, server), /connect with Velocity/)
  await join(t, await through({ ...elsewhere, version: 1 }), 'Bo')
  assert.match((await exchange(t, server.port, statusPing())).toString(), /"online":2/)
  await server.logged(/Bo joined/)
  assertOnlyJoined(server, ['Ada', 'Bo'])
})

test('BungeeCord: any listed token lets a bot in, and no client sees it', async (t) => {
  const server = await startBehind(t, 'mode = "bungeecord"', `other-proxy\n\n${SECRET}\n`)
  const token = (value) => ({ name: 'bungeeguard-token', value, signature: '' })
  const through = (player, properties) => mockProxy(t, server, bungeecord({ ...player, properties }))
  const ada = await join(t, await through(ADA, [SKIN, token(SECRET)]), 'Ada')
  assertIsAda(ada)
  await server.logged(/Ada\[\/192\.0\.2\.7:\d+\] logged in/)

  const elsewhere = { ...BO, address: '192.0.2.8' }
  for (const [player, properties, cause] of [
    [elsewhere, undefined, /one BungeeGuard token/],
    [elsewhere, [SKIN], /one BungeeGuard token/],
    [elsewhere, [token('guess'), token(SECRET)], /one BungeeGuard token/],
    [elsewhere, [token('')], /token is wrong/],
    [elsewhere, [token(`${SECRET}x`)], /token is wrong/],
    [elsewhere, [SECRET], /cannot be read$/],
    [{ ...elsewhere, uuid: 'f00' }, [token(SECRET)], /UUID is not valid/],
    [BO, [token(SECRET)], /too many connections/],
  ]) {
    assert.match(await refusal(t, await through(player, properties)), cause)
  }
  assert.match(await refusal(t, server), /connect with BungeeCord/)
  const bo = await join(t, await through(elsewhere, [token('other-proxy')]), 'Bo')
  await until('Ada to see Bo', () => ada.players.Bo)
  const profiles = [ada, bo].flatMap((bot) => bot.packets.filter(({ name }) => ['success', 'player_info'].includes(name)))
  assert.doesNotMatch(JSON.stringify(profiles), /bungeeguard|sesame|other-proxy/)
  await server.logged(/Bo joined/)
  assertOnlyJoined(server, ['Ada', 'Bo'])
})

test('the PROXY protocol gives the address, and is required', async (t) => {
  const server = await startBehind(t, 'proxy-protocol-from = ["192.0.2.1", "127.0.0.0/8"]')
  const v1 = (address) => `PROXY TCP4 ${address} 192.0.2.1 4321 25565\r\n`
  for (const [name, header, shown] of [
    ['Ada', v1('192.0.2.7'), '192.0.2.7:4321'],
    ['Bo', proxyV2(0x21, 0x11, 'c0000208 c0000201 10e1 63dd 04 0002 0000'), '192.0.2.8:4321'],
    ['Cy', proxyV2(0x21, 0x21, `20010db8${'0'.repeat(23)}1 ${'0'.repeat(32)} 10e1 63dd`), '[2001:db8::1]:4321'],
  ]) {
    await join(t, await mockProxy(t, server, balancer(header)), name)
    assert.equal((await server.logged(new RegExp(`${name}\\[/(.*)\\] logged in`)))[1], shown)
  }
  await server.run('ban-ip 198.51.100.1', /Banned IP/)
  assert.match(await refusal(t, await mockProxy(t, server, balancer(v1('198.51.100.1')))), /banned_ip/)

  const ping = async (header, request = statusPing()) => (await exchange(t, server.port, bytes(header, request))).length > 0
  for (const header of ['PROXY UNKNOWN\r\n', 'PROXY TCP6 2001:db8:1::1 ::1 1 2\r\n', proxyV2(0x20, 0, '')]) assert.ok(await ping(header))
  assert.ok(await ping(v1('192.0.2.9'), [0xfe, 0x01, 0xfa]))
  const overItsCap = v1('192.0.2.7')
  for (const header of ['', overItsCap, v1('::1'), v1('192.0.2.256'), `PROXY ${'x'.repeat(200)}`, proxyV2(0x21, 0x11, 'c0000209'), proxyV2(0x22, 0x11, '00'.repeat(12))]) {
    assert.ok(!(await ping(header)), header.toString())
  }
  await server.logged(/closed: it does not start with a PROXY protocol header/)

  const guarded = await startBehind(t, 'proxy-protocol-from = ["192.0.2.0/24", "::/0"]')
  assert.equal((await exchange(t, guarded.port, bytes(v1('192.0.2.7'), statusPing()))).length, 0)
  await guarded.logged(/not in `proxy-protocol-from`/)
})

test('with no proxy, forwarding data and the BungeeCord channel count for nothing', async (t) => {
  const server = await startBehind(t, '')
  const notch = await join(t, await mockProxy(t, server, bungeecord({ ...ADA, properties: [] })), 'Notch')
  assert.equal(notch.player.uuid, 'b50ad385-829d-3141-a216-7e7d7539ba7f')
  notch._client.write('custom_payload', { channel: 'bungeecord:main', data: bytes([0, 10], 'KickPlayer', [0, 5], 'Notch', [0, 0]) })
  await say(notch, '/server arcade', 'not behind a proxy')
  assert.equal(notch.kickReason, undefined)
  assert.match(server.log, /Notch\[\/127\.0\.0\.1:/)
  assert.equal((await exchange(t, server.port, bytes(proxyV2(0x20, 0, ''), statusPing()))).length, 0)
})

test('a missing, empty or misplaced secret stops the start', async (t) => {
  for (const [proxy, files, cause] of [
    ['mode = "velocity"', {}, /forwarding.secret: it is missing/],
    ['mode = "bungeecord"', { 'forwarding.secret': ' \r\n\n' }, /forwarding.secret: it is empty/],
    [`secret = "${SECRET}"`, {}, /line 2: .* belongs in forwarding.secret/],
    ['proxy-protocol-from = ["10.0.0.0/33"]', {}, /line 2: `10.0.0.0\/33` is not an IP address/],
  ]) {
    const folder = makeFolder(t, { 'config/skyholm.toml': `[proxy]\n${proxy}`, ...files })
    const [server, check] = [launch(folder, runArguments()), launch(folder, ['check'])]
    assert.deepEqual([await server.exited, await check.exited], [1, 1])
    const kept = fs.readFileSync(path.join(folder.dir, 'logs/latest.log'), 'utf8')
    for (const text of [server.errors, kept]) assert.match(text, cause)
    assert.ok(![server.log, server.errors, check.log, kept].join().includes(SECRET))
  }
})
