import assert from 'node:assert/strict'
import fs from 'node:fs'
import path from 'node:path'
import test from 'node:test'
import { setTimeout as sleep } from 'node:timers/promises'
import nbt from 'prismarine-nbt'
import { Vec3 } from 'vec3'
import { storedBlock } from './support/anvil.js'
import { join, standsAt } from './support/bot.js'
import { launch, makeFolder, start } from './support/server.js'
import { until } from './support/wait.js'

const SETTINGS = ['level-type=flat', 'spawn-protection=0']
const STOCK = 64
// Each stands in a region of its own, so a copy must catch the blocks and the inventories in different files at one tick.
const BUILDERS = { Ada: new Vec3(8, -60, 8), Bo: new Vec3(-8, -60, -8) }
const ROUND = [-2, -1, 0, 1, 2].flatMap((x) => [-2, -1, 0, 1, 2].map((z) => [x, z])).filter(([x, z]) => x || z)

/** Where a builder's blocks go, from the lowest. */
function cellsAround(stand) {
  return [0, 1, 2].flatMap((y) => ROUND.map(([x, z]) => stand.offset(x, y, z))).slice(0, STOCK)
}

async function build(bot, site) {
  for (const [index, cell] of cellsAround(BUILDERS[bot.username]).entries()) {
    await until('leave to go on', () => index < site.allowance || !site.isOpen)
    if (!site.isOpen) return
    const click = { hand: 0, direction: 1, cursorX: 0.5, cursorY: 1, cursorZ: 0.5, insideBlock: false, sequence: 0 }
    bot._client.write('block_place', { ...click, location: cell.offset(0, -1, 0) })
    await sleep(100)
  }
}

function carried(bot) {
  return bot.inventory.count(bot.registry.itemsByName.bricks.id)
}

/** Waits until each has placed another block. The stock is rationed, so that it lasts on a slow machine too. */
function progress(bots, site) {
  site.allowance += 15
  const before = bots.map(carried)
  return until('more blocks', () => bots.every((bot, index) => carried(bot) < before[index]))
}

/** Counts with prismarine's readers, and then has the server open the same world. Gives how many blocks are placed. */
async function audit(t, folder, bots) {
  assert.ok(!fs.existsSync(path.join(folder.world, 'skyholm-journal.redb')), 'it is plain Anvil')
  const placed = {}
  for (const { username, player } of bots) {
    const blocks = []
    for (const cell of cellsAround(BUILDERS[username])) blocks.push(await storedBlock(folder.world, cell))
    placed[username] = blocks.filter((block) => block.name === 'bricks').length
    const file = await nbt.parse(fs.readFileSync(path.join(folder.world, `playerdata/${player.uuid}.dat`)))
    const stacks = nbt.simplify(file.parsed).Inventory.filter((item) => item.id === 'minecraft:bricks')
    const kept = stacks.reduce((sum, item) => sum + item.Count, 0)
    assert.ok(placed[username] > 0 && kept > 0, `${username} was in the middle of building`)
    assert.equal(placed[username] + kept, STOCK)
  }
  const server = await start(folder, SETTINGS)
  const ada = await join(t, server, 'Ada')
  const standing = () => cellsAround(BUILDERS.Ada).filter((cell) => ada.blockAt(cell)?.name === 'bricks').length
  await until('the same count', () => standing() === placed.Ada && carried(ada) === STOCK - placed.Ada)
  assert.equal(await server.stop(), 0)
  assert.doesNotMatch(server.log, /ERROR/)
  return placed.Ada
}

test('a copy under save-off and our own backup each open whole, while bots keep building', async (t) => {
  const [folder, copy, site] = [makeFolder(t), makeFolder(t), { isOpen: true, allowance: 0 }]
  const server = await start(folder, SETTINGS)
  const bots = await Promise.all(Object.keys(BUILDERS).map((name) => join(t, server, name)))
  for (const bot of bots) {
    const { x, y, z } = BUILDERS[bot.username]
    await server.run(`tp ${bot.username} ${x} ${y} ${z}`, /Teleported/)
    await server.run(`give ${bot.username} bricks ${STOCK}`, /Gave/)
    await standsAt(bot, new Vec3(x + 0.5, y, z + 0.5))
    await until('the bricks', () => carried(bot) === STOCK)
  }
  const building = bots.map((bot) => build(bot, site))

  await progress(bots, site)
  await server.run('save-off', /disabled/)
  await server.run('save-all flush', /Saved the game/)
  await progress(bots, site)
  await fs.promises.cp(folder.world, copy.world, { recursive: true })
  await server.run('save-on', /enabled/)
  await progress(bots, site)
  const [, name] = await server.run('skyholm backup', /Backed up the world to backups\/(\S+)/)
  await progress(bots, site)
  site.isOpen = false
  await Promise.all(building)

  const refused = launch(folder, ['restore', name])
  assert.equal(await refused.exited, 1)
  assert.match(refused.errors, /in use by another server/)
  assert.deepEqual(fs.readdirSync(path.join(folder.dir, 'backups')), [name])
  const identities = bots.map(({ username, player }) => ({ username, player }))
  assert.equal(await server.stop(), 0)

  const restored = launch(copy, ['restore', path.join(folder.dir, 'backups', name), '--dir', folder.dir])
  assert.equal(await restored.exited, 0, restored.errors)
  assert.ok(fs.existsSync(restored.log.match(/replaced is in (\S+\.zip)/)[1]))
  const [copied, backedUp] = await Promise.all([copy, folder].map((own) => audit(t, own, identities)))
  assert.ok(copied < backedUp, 'the backup is from a later tick')
})
