// `node serve.js PORT VIEW_DISTANCE flat|solid`. Its console knows `tp NAME X Y Z` and `tps`.
import fs from 'node:fs'
import { createRequire } from 'node:module'
import readline from 'node:readline'

const require = createRequire(import.meta.url)
const squid = require('flying-squid')
const { Vec3 } = require('vec3')

const [port, viewDistance] = process.argv.slice(2, 4).map(Number)
const isSolid = process.argv[4] === 'solid'
const layers = isSolid ? Array.from({ length: 128 }, (_, y) => (y % 16 === 15 ? 'dirt' : 'stone')) : ['bedrock', 'dirt', 'dirt', 'grass_block']

// It sleeps 5 ms after each chunk, and has no setting for that. A file named `unpaced` takes the sleep out.
if (fs.existsSync('unpaced')) {
  const { setTimeout } = globalThis
  globalThis.setTimeout = (work, delay, ...rest) => (delay === 5 ? setImmediate(work) : setTimeout(work, delay, ...rest))
}

// Its own flat generator sets every cell of every chunk, which would be most of what is measured.
squid.generations.benchmark = ({ registry }) => {
  const Chunk = require('prismarine-chunk')(registry)
  const model = new Chunk()
  layers.forEach((name, y) => {
    for (let cell = 0; cell < 256; cell++) {
      model.setBlockStateId(new Vec3(cell & 15, y, cell >> 4), registry.blocksByName[name].defaultState)
    }
  })
  const bytes = model.dump()
  return () => {
    const chunk = new Chunk()
    chunk.load(bytes)
    return chunk
  }
}

// It adds two listeners for each player.
process.setMaxListeners(0)

const server = squid.createMCServer({
  ...require('flying-squid/config/default-settings.json'),
  host: '127.0.0.1',
  port,
  version: '1.20.1',
  'online-mode': false,
  'max-players': 4096,
  'view-distance': viewDistance,
  logging: false,
  worldFolder: undefined,
  kickTimeout: 60_000,
  generation: { name: 'benchmark', options: {} },
})
await server.waitForReady(30_000)
// Its own console reads the same lines, and would refuse them.
server.handleCommand = async () => {}
server.on('newPlayer', (player) => (player.view = viewDistance))
server.getSpawnPoint = async () => new Vec3(0.5, layers.length, 0.5)

const tickTimes = []
server.on('tick', () => tickTimes.push(performance.now()) > 100 && tickTimes.shift())
console.log('Done')

for await (const line of readline.createInterface({ input: process.stdin })) {
  const [command, name, ...position] = line.split(' ')
  if (command === 'tp') server.getPlayer(name).teleport(new Vec3(...position.map(Number)))
  else console.log(`TPS over the last 5 seconds: ${tickTimes.filter((time) => time > performance.now() - 5000).length / 5}`)
}
