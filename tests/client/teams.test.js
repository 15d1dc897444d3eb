import assert from 'node:assert/strict'
import fs from 'node:fs'
import path from 'node:path'
import test from 'node:test'
import { Vec3 } from 'vec3'
import { hears, join, say, sees, standsAt } from './support/bot.js'
import { launch, makeFolder, start } from './support/server.js'
import { until } from './support/wait.js'

const SPAWN = new Vec3(7.5, 68, 7.5)
const HOME = new Vec3(8197.5, 69, 6.5)
const CHEST = new Vec3(8197, 69, 3)
const GROUND = new Vec3(8196, 68, 6)

async function run(folder, ...args) {
  const task = launch(folder, args)
  return { status: await task.exited, out: task.log, errors: task.errors }
}

test('create, invite, accept, visit, a refused theft, leave, and a restart', async (t) => {
  const folder = makeFolder(t)
  let server = await start(folder)
  const [ada, bo, cy] = [await join(t, server, 'Ada'), await join(t, server, 'Bo'), await join(t, server, 'Cy')]

  ada.chat('/is')
  await until('the templates', () => ada.currentWindow?.slots[1]?.customName?.includes('Oasis'))
  await ada.clickWindow(1, 0, 0)
  await standsAt(ada, HOME)
  await say(ada, '/skyblock team rename "Sky High"', 'now named')
  await say(ada, '/skyblock invite Bo', 'has invited Bo')
  await hears(bo, 'Ada invites you')
  bo.chat('/skyblock accept "Sky High"')
  await standsAt(bo, HOME)
  await until('the tab list', () => cy.players.Bo.displayName.toString() === '[Sky High] Bo')
  await sees(bo, CHEST, 'chest')
  const chest = await bo.openContainer(bo.blockAt(CHEST))
  await chest.withdraw(bo.registry.itemsByName.bread.id, null, 3)
  chest.close()

  await say(cy, '/skyblock visit "Sky High"', 'does not allow visits')
  await say(ada, '/skyblock team allowVisit true', 'now allowed')
  cy.chat('/skyblock visit "Sky High"')
  await standsAt(cy, HOME)
  await sees(cy, CHEST, 'chest')
  await cy.activateBlock(cy.blockAt(CHEST))
  await hears(cy, 'does not let visitors open containers')
  await cy.dig(cy.blockAt(GROUND))
  await hears(cy, 'does not let visitors break blocks')
  await sees(cy, GROUND, 'sand')

  bo.chat('/skyblock leave')
  await standsAt(bo, SPAWN)
  await until('his bread to stay behind', () => bo.inventory.items().length === 0)
  const starter = 'leather_horse_armor'
  assert.deepEqual([cy.currentWindow, cy.inventory.items().map((item) => item.name)], [null, [starter]])
  assert.equal(await server.stop(), 0)
  assert.doesNotMatch(server.log, /moved|ERROR/)

  server = await start(folder)
  const [guest, former] = [await join(t, server, 'Cy'), await join(t, server, 'Bo')]
  await say(former, '/skyblock list "Sky High"', 'Sky High: Ada (owner)')
  await say(former, '/skyblock home', 'You have no island')
  await sees(guest, CHEST, 'chest')
  await guest.activateBlock(guest.blockAt(CHEST))
  await hears(guest, 'does not let visitors open containers')
  await server.run('reload', /Reloaded/)
  await say(guest, '/skyblock top', '1. Sky High is at level')
})

test('check and inspect describe a set-up, and write nothing', async (t) => {
  const folder = makeFolder(t)
  await run(folder, 'init')
  const clean = await run(folder, 'check', '--json')
  assert.deepEqual([clean.status, JSON.parse(clean.out).loaded.skyblock, JSON.parse(clean.out).problems], [0, { templates: 3 }, []])

  fs.writeFileSync(path.join(folder.dir, 'config/skyblockbuilder/spawn.json5'), '{\n  Height: {spawnType: "sett"},\n}')
  const broken = await run(folder, 'check')
  assert.equal(broken.status, 1)
  assert.match(broken.out, /^error: .*\n *--> config\/skyblockbuilder\/spawn.json5:2[^]*Height: \{spawnType: "sett"\}[^]*help: did you mean `set`\?/)
  assert.deepEqual(fs.readdirSync(folder.dir), ['config', 'server.properties'])

  fs.writeFileSync(path.join(folder.dir, 'a.snbt'), '{size:[2,1,1],DataVersion:3700,data:[{pos:[0,0,0],state:"short_grass"},{pos:[1,0,0],state:"air"}]}')
  assert.deepEqual(JSON.parse((await run(folder, 'inspect', 'a.snbt', '--json')).out), {
    format: 'structure-snbt',
    data_version: 3700,
    size: [2, 1, 1],
    non_air: 1,
    blocks: { 'minecraft:grass': 1 },
    block_entities: 0,
    entities: 0,
  })
  assert.equal((await run(folder, 'inspect', 'server.properties')).status, 1)
})

test('nothing of ours is written into a pack', async (t) => {
  const folder = makeFolder(t, { 'config/skyblockbuilder/world.json5': '{}' })
  await (await start(folder)).stop()
  await run(folder, 'init')
  assert.deepEqual(fs.readdirSync(path.join(folder.dir, 'config/skyblockbuilder')), ['world.json5'])
})
