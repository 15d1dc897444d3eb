// `node generate.js SIDE`. Prints how many chunks a second the default generator makes of a square of that side.
import { createRequire } from 'node:module'

const require = createRequire(import.meta.url)
const { generations } = require('flying-squid')
const { name, options } = require('flying-squid/config/default-settings.json').generation
const registry = require('prismarine-registry')('1.20.1')

const side = Number(process.argv[2])
const generate = generations[name]({ ...options, registry, version: '1.20.1', seed: 1 })
// So that its code has been compiled.
for (let x = 0; x < 64; x++) generate(x, -1000)

const started = performance.now()
for (let index = 0; index < side * side; index++) generate(index % side, Math.floor(index / side))
console.log((side * side * 1000) / (performance.now() - started))
