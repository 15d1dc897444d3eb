import assert from 'node:assert/strict'
import test from 'node:test'
import { hears, join } from './support/bot.js'
import { makeFolder, start } from './support/server.js'
import { until } from './support/wait.js'

const DATA = 'datapacks/lobby/data'
const FILES = {
  'config/skyholm.toml': '',
  [`${DATA}/minecraft/tags/functions/load.json`]: '{"values": ["lobby:load"]}',
  [`${DATA}/minecraft/tags/functions/tick.json`]: '{"values": ["lobby:tick"]}',
  [`${DATA}/lobby/functions/load.mcfunction`]: `
    scoreboard objectives add wish trigger
    scoreboard objectives add gifts dummy "Gifts"
    scoreboard objectives setdisplay sidebar gifts
    team add red
    team modify red color red
    team modify red prefix "R "
    bossbar add lobby:gifts "Given"
    bossbar set lobby:gifts max 4`,
  [`${DATA}/lobby/functions/tick.mcfunction`]: `
    scoreboard players enable @a wish
    execute as @a[scores={wish=1..}] run function lobby:gift`,
  [`${DATA}/lobby/functions/gift.mcfunction`]: `
    scoreboard players reset @s wish
    team join red @s
    bossbar set lobby:gifts players @s
    execute store result bossbar lobby:gifts value run scoreboard players add @s gifts 1
    tellraw @s ["Gift number ", {"score": {"name": "@s", "objective": "gifts"}}]
    give @s diamond`,
}

test("a bot sets off a pack's functions, and reads its sidebar, team, bar and advancement", async (t) => {
  const server = await start(makeFolder(t, FILES), ['level-type=flat'])
  const ada = await join(t, server, 'Ada')
  const sent = (name) => ada.packets.filter((packet) => packet.name === name).map((packet) => packet.data)
  ada.chat('/trigger wish')
  await hears(ada, 'Gift number 1')
  await hears(ada, 'Ada has made the advancement [Diamonds!]')
  await until('the score', () => ada.scoreboard.sidebar?.itemsMap.Ada?.value === 1)
  await until('the bar', () => ada.bossBars[0]?.health === 0.25)
  assert.deepEqual([ada.teamMap.Ada.color, ada.teamMap.Ada.prefix.toString()], ['red', 'R '])
  await until('the screen', () => sent('advancements').some((own) => own.advancementMapping.some(({ key }) => key === 'minecraft:story/mine_diamond')))
  assert.doesNotMatch(server.log, /ERROR|WARN.*lobby/)
})
