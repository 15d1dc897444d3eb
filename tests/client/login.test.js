import assert from 'node:assert/strict'
import { once } from 'node:events'
import fs from 'node:fs'
import http from 'node:http'
import path from 'node:path'
import { json } from 'node:stream/consumers'
import test from 'node:test'
import protocol from 'minecraft-protocol'
import { VERSION, connect, join, kickReason } from './support/bot.js'
import { makeFolder, start } from './support/server.js'
import { until } from './support/wait.js'

const SKIN = { name: 'textures', value: Buffer.from('{"textures":{}}').toString('base64'), signature: 'c2lnbmVk' }
const ACCOUNT = { id: '0123456789ab4def8123456789abcdef', name: 'Ada', properties: [SKIN] }
const UUID = '01234567-89ab-4def-8123-456789abcdef'

/** Both account services. A login is confirmed only with the hash that the client itself announced. */
async function mockServices(t) {
  const mock = { announced: new Set(), queries: [], isBroken: false }
  mock.server = http.createServer(async (request, response) => {
    const { pathname, searchParams } = new URL(request.url, 'http://127.0.0.1')
    const answer = (found, no) => (found ? response.end(JSON.stringify(ACCOUNT)) : response.writeHead(no).end())
    if (pathname === '/session/minecraft/join') {
      mock.announced.add((await json(request)).serverId)
      response.writeHead(204).end()
    } else if (pathname === '/session/minecraft/hasJoined') {
      mock.queries.push(Object.fromEntries(searchParams))
      answer(!mock.isBroken && mock.announced.has(searchParams.get('serverId')), mock.isBroken ? 503 : 204)
    } else {
      answer(pathname === '/users/profiles/minecraft/ada', 404)
    }
  })
  await once(mock.server.listen(0, '127.0.0.1'), 'listening')
  mock.url = `http://127.0.0.1:${mock.server.address().port}`
  mock.close = () => mock.server.close().closeAllConnections()
  t.after(mock.close)
  return mock
}

function signedIn(mock) {
  const auth = (client, options) => {
    client.username = options.username
    client.session = { selectedProfile: ACCOUNT }
    Object.assign(options, { accessToken: 'token', haveCredentials: true })
    options.connect(client)
  }
  return { auth, sessionServer: mock.url }
}

function ping(server, version = VERSION) {
  return protocol.ping({ host: '127.0.0.1', port: server.port, version, closeTimeout: 5000 })
}

function pngHeader(size) {
  return Buffer.from(`89504e470d0a1a0a0000000d49484452${size.toString(16).padStart(8, '0').repeat(2)}`, 'hex')
}

test('online login goes by the session service, and never falls back', async (t) => {
  const mock = await mockServices(t)
  const folder = makeFolder(t, { 'config/skyholm.toml': `[network]\nsession-service = "${mock.url}"\nprofile-service = "${mock.url}"` })
  const server = await start(folder, ['online-mode=true', 'white-list=true', 'prevent-proxy-connections=true'])

  // This refusal comes after encryption has begun.
  assert.equal((await kickReason(connect(t, server, 'aDA', signedIn(mock)))).translate, 'multiplayer.disconnect.not_whitelisted')
  await server.run('whitelist add nobody', /No player has that name/)
  await server.run('whitelist add ada', /Added Ada to the whitelist/)
  const ada = await join(t, server, 'aDA', signedIn(mock))
  const [listed] = ada.packets.find(({ name }) => name === 'player_info').data.data
  assert.deepEqual([listed.uuid, listed.player.name, Object.values(listed.player.properties[0])], [UUID, 'Ada', Object.values(SKIN)])
  assert.equal(mock.queries.at(-1).ip, '127.0.0.1')
  ada.chat('hello, encrypted')
  await server.logged(/<Ada> hello, encrypted/)

  const refusal = async (name) => (await kickReason(connect(t, server, name))).translate
  assert.equal(await refusal('Ada&serverId=#'), 'multiplayer.disconnect.unverified_username')
  assert.equal(mock.queries.at(-1).username, 'Ada&serverId=#')
  mock.isBroken = true
  assert.equal(await refusal('Ada'), 'multiplayer.disconnect.authservers_down')
  mock.close()
  assert.equal(await refusal('Ada'), 'multiplayer.disconnect.authservers_down')
  assert.equal(ada.kickReason, undefined)
  assert.equal(await server.stop(), 0)
  assert.deepEqual(fs.readdirSync(path.join(folder.world, 'playerdata')), [`${UUID}.dat`])
})

test('offline login gives the UUID that vanilla would, once at a time, with or without compression', async (t) => {
  for (const threshold of [-1, 0]) {
    const server = await start(makeFolder(t), [`network-compression-threshold=${threshold}`])
    const first = await join(t, server, 'Notch')
    assert.equal(first.player.uuid, 'b50ad385-829d-3141-a216-7e7d7539ba7f')
    assert.equal(first.packets.some(({ name }) => name === 'compress'), threshold >= 0)
    await join(t, server, 'Notch')
    assert.equal((await kickReason(first)).translate, 'multiplayer.disconnect.duplicate_login')
    assert.match((await kickReason(connect(t, server, 'two words'))).text, /printable ASCII/)
  }
})

test('another version is told ours', async (t) => {
  const server = await start(makeFolder(t))
  for (const [version, key] of [['1.21.4', 'incompatible'], ['1.19.4', 'incompatible'], ['1.12.2', 'outdated_client']]) {
    const client = protocol.createClient({ host: '127.0.0.1', port: server.port, username: 'Ada', version })
    const { reason } = await new Promise((resolve) => client.on('error', () => {}).on('disconnect', resolve))
    assert.deepEqual(JSON.parse(reason), { translate: `multiplayer.disconnect.${key}`, with: ['1.20.1'] })
    assert.deepEqual((await ping(server, version)).version, { name: '1.20.1', protocol: 763 })
  }
})

test('the status has the text, the icon and the players', async (t) => {
  const folder = makeFolder(t, { 'server-icon.png': pngHeader(64), 'server.properties': 'motd=\\u00A76Sky\\n"holm"\nmax-players=7' })
  const server = await start(folder)
  const ada = await join(t, server, 'Ada')
  const status = await ping(server)
  assert.equal(status.description.text, '§6Sky\n"holm"')
  assert.equal(status.favicon, `data:image/png;base64,${pngHeader(64).toString('base64')}`)
  assert.deepEqual(status.players, { max: 7, online: 1, sample: [{ id: ada.player.uuid, name: 'Ada' }] })
  ada.quit()
  await until('nobody online', async () => (await ping(server)).players.online === 0)
})

test('the status can hide names or be off, and a wrong icon is skipped', async (t) => {
  const server = await start(makeFolder(t, { 'server-icon.png': pngHeader(128) }), ['hide-online-players=true', 'log-ips=false'])
  await join(t, server, 'Ada')
  const status = await ping(server)
  assert.deepEqual([status.favicon, status.players.sample], [undefined, []])
  await server.logged(/server-icon.png is not used: it is 128 by 128[^]*Ada\[IP hidden\] logged in/)
  await assert.rejects(ping(await start(makeFolder(t), ['enable-status=false'])))
})
