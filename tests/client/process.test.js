import assert from 'node:assert/strict'
import fs from 'node:fs'
import path from 'node:path'
import test from 'node:test'
import { storedBlock } from './support/anvil.js'
import { join } from './support/bot.js'
import { launch, makeFolder, runArguments, start } from './support/server.js'

async function assertFails(server, cause) {
  assert.equal(await server.exited, 1)
  assert.match(server.errors, /^error: [^\n]*\n$/)
  assert.match(server.errors, cause)
}

test('init writes a set-up and overwrites nothing', async (t) => {
  const folder = makeFolder(t, { 'new/server.properties': 'motd=mine' })
  const shipped = fs.readdirSync(new URL('../../config', import.meta.url), { recursive: true })
  assert.equal(await launch(folder, ['init', '--dir', 'new', '--preset', 'skyblock']).exited, 0)
  assert.deepEqual(fs.readdirSync(path.join(folder.dir, 'new'), { recursive: true }).sort(), ['config', ...shipped.map((name) => `config/${name}`), 'server.properties'].sort())
  assert.equal(fs.readFileSync(path.join(folder.dir, 'new/server.properties'), 'utf8'), 'motd=mine')
})

test('with no command it serves, and --set does not reach the file', async (t) => {
  const folder = makeFolder(t)
  const server = launch(folder, [...runArguments(), '--nogui'])
  server.child.stdin.end('setblock 0 0 0 stone\r\n\n/stop\nsetblock 1 0 0 stone')
  assert.equal(await server.exited, 0)
  for (const line of server.log.trimEnd().split('\n')) assert.match(line, /^\[\d\d:\d\d:\d\d\] \[Server thread\/(INFO|WARN)\]: /)
  assert.match(fs.readFileSync(path.join(folder.dir, 'server.properties'), 'utf8'), /^online-mode=true$/m)
  const blocks = await Promise.all([0, 1].map((x) => storedBlock(folder.world, { x, y: 0, z: 0 })))
  assert.deepEqual(blocks.map((block) => block.name), ['stone', 'air'])
})

test('SIGTERM and SIGINT save, and the end of input stops nothing', async (t) => {
  for (const signal of ['SIGTERM', 'SIGINT']) {
    const folder = makeFolder(t)
    const server = await start(folder)
    await server.run('setblock 0 0 0 gold_block', /Changed/)
    server.child.stdin.end()
    await join(t, server, 'Ada')
    assert.equal(await server.signal(signal), 0)
    assert.equal((await storedBlock(folder.world, { x: 0, y: 0, z: 0 })).name, 'gold_block')
    assert.equal(fs.readdirSync(path.join(folder.world, 'playerdata')).length, 1)
  }
})

test('a busy port, a locked world, an unwritable folder and a bad config are one-line errors', async (t) => {
  const folder = makeFolder(t, { 'file': '', 'bad/config/skyholm.toml': '[plugins]\nskyblock = maybe', 'open/server.properties': 'white-list=ture' })
  const server = await start(folder)
  await assertFails(launch(makeFolder(t), runArguments([`server-port=${server.port}`])), /FAILED TO BIND TO PORT! 127.0.0.1:\d+: /)
  await assertFails(launch(folder, runArguments()), /in use by another server/)
  await assertFails(launch(folder, ['--dir', 'file/inside', ...runArguments()]), /cannot write file\/inside\/server.properties/)
  await assertFails(launch(folder, ['--dir', 'bad', ...runArguments()]), /config\/skyholm.toml line 2/)
  await assertFails(launch(folder, ['--dir', 'open', ...runArguments()]), /server.properties line 1: `white-list=ture`/)
  await server.run('save-all flush', /Saved the game/)
})

test('wrong usage exits with 2', async (t) => {
  const folder = makeFolder(t)
  for (const args of [['frobnicate'], ['init', '--preset', 'none'], runArguments(['max-players']), runArguments(['max-players=many'])]) {
    assert.equal(await launch(folder, args).exited, 2, args.join(' '))
  }
  assert.deepEqual(fs.readdirSync(folder.dir), [])
})

test('bad and unused keys are named, in a file saved as UTF-16', async (t) => {
  const text = '\ufeffmax-players=3\r\ngamemode=crative\r\nenable-jmx-monitoring=false\r\n'
  const server = await start(makeFolder(t, { 'server.properties': Buffer.from(text, 'utf16le') }))
  assert.match(server.log, /WARN\]: server.properties line 2: `gamemode=crative` is not valid: expected survival or/)
  assert.match(server.log, /no effect in Skyholm: enable-jmx-monitoring\n/)
  await server.run('list', /There are 0 of a max of 3 players online:/)
})
