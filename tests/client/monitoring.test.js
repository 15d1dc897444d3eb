import assert from 'node:assert/strict'
import { once } from 'node:events'
import net from 'node:net'
import test from 'node:test'
import parsePrometheus from 'parse-prometheus-text-format'
import { launch, makeFolder, runArguments, start } from './support/server.js'
import { until } from './support/wait.js'

/** Sends bytes to a loopback port, and gives all that comes back. */
async function exchange(port, request) {
  const socket = net.connect(port, '127.0.0.1').setEncoding('utf8')
  let answer = ''
  socket.on('data', (text) => (answer += text)).write(request)
  await once(socket, 'end')
  socket.destroy()
  return answer
}

test('an independent parser reads the metrics, and bad requests get an answer', async (t) => {
  const server = await start(makeFolder(t, { 'config/skyholm.toml': '[metrics]\naddress = "127.0.0.1:0"' }), ['level-type=flat'])
  const port = Number((await server.logged(/Serving \/metrics and \/health on 127\.0\.0\.1:(\d+)/))[1])
  const get = (path, options) => fetch(`http://127.0.0.1:${port}${path}`, options)
  const families = await until('a checkpoint', async () => {
    const response = await get('/metrics')
    assert.match(response.headers.get('content-type'), /^text\/plain; version=0\.0\.4/)
    const all = Object.fromEntries(parsePrometheus(await response.text()).map((family) => [family.name, family]))
    return Number(all.skyholm_checkpoints_total.metrics[0].value) > 1 && all
  })

  const ticks = families.skyholm_tick_seconds
  assert.equal(ticks.type, 'HISTOGRAM')
  const { buckets, count, sum } = ticks.metrics[0]
  assert.equal(buckets['+Inf'], count)
  assert.ok(Number(count) > 0 && Number(sum) > 0 && Number(buckets['0.001']) <= Number(buckets['0.05']))
  const by = (name, label) => Object.fromEntries(families[name].metrics.map((own) => [own.labels[label], Number(own.value)]))
  assert.equal(families.skyholm_tick_phase_seconds_total.type, 'COUNTER')
  assert.ok(by('skyholm_tick_phase_seconds_total', 'phase').simulate > 0)
  assert.ok(by('skyholm_tick_plugin_seconds_total', 'plugin').capsule > 0)
  assert.deepEqual(Object.keys(by('skyholm_queue_length', 'queue')), ['jobs', 'edits', 'generation'])
  assert.equal(families.skyholm_players.metrics[0].value, '0')

  assert.equal(await (await get('/health?full')).text(), 'ok\n')
  assert.equal((await get('/')).status, 404)
  assert.equal((await get('/health', { method: 'POST' })).status, 405)
  assert.match(await exchange(port, 'HEAD /metrics HTTP/1.0\n\n'), /^HTTP\/1\.1 200 .*\r\n\r\n$/s)
  assert.match(await exchange(port, `GET /${'a'.repeat(9000)}`), /^HTTP\/1\.1 400 .*limit of 8192 bytes/s)

  const second = launch(makeFolder(t, { 'config/skyholm.toml': `[metrics]\naddress = "127.0.0.1:${port}"` }), runArguments())
  assert.equal(await second.exited, 1)
  assert.match(second.errors, /cannot serve metrics on/)
  assert.equal(await server.stop(), 0)
})

test('the watchdog ends a tick that hangs, and leaves the last checkpoint', async (t) => {
  const folder = makeFolder(t, {
    'config/skyholm.toml': '',
    'datapacks/t/data/t/functions/hang.mcfunction': 'time set 9000\nfunction t:hang',
  })
  const server = await start(folder, ['level-type=flat', 'max-tick-time=3000'])
  assert.doesNotMatch(server.log, /Serving \/metrics/)
  await server.run('gamerule maxCommandChainLength 2000000000', /maxCommandChainLength/)
  await server.run('save-all', /Saved the game/)
  await server.run('function t:hang', /ERROR\]: A single server tick has taken more than max-tick-time.*running \/function for Server/)
  assert.equal(await server.exited, 1)

  const again = await start(folder, ['max-tick-time=-1'])
  await again.run('gamerule maxCommandChainLength', /2000000000/)
  assert.ok(Number((await again.run('time query daytime', /The time is (\d+)/))[1]) < 9000)
})
