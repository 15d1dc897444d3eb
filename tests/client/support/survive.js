import { once } from 'node:events'
import { Vec3 } from 'vec3'
import { sees } from './bot.js'
import { until } from './wait.js'

export const UP = new Vec3(0, 1, 0)

export const idOf = (bot, name) => bot.registry.itemsByName[name].id
export const countOf = (bot, name) => bot.inventory.count(idOf(bot, name))

/** Walks to the nearest drop, time after time, until the bot carries these counts. Drops fly any way. */
export async function gather(bot, counts) {
  const names = Object.keys(counts)
  await until(`all of ${names}`, async () => {
    const lying = bot.nearestEntity((entity) => names.includes(entity.getDroppedItem()?.name))?.position
    if (lying) await bot.lookAt(lying, true)
    bot.setControlState('forward', lying?.xzDistanceTo(bot.entity.position) > 0.7)
    return names.every((name) => countOf(bot, name) === counts[name])
  }).catch((error) => {
    const lying = Object.values(bot.entities).map((entity) => `${entity.name} at ${entity.position}`)
    throw new Error(`${error.message}, with ${names.map((name) => countOf(bot, name))}, among ${lying}`)
  })
  bot.clearControlStates()
}

export async function craft(bot, name, times, table) {
  const before = countOf(bot, name)
  const [recipe] = bot.recipesFor(idOf(bot, name), null, 1, table)
  await bot.craft(recipe, times, table)
  await until(`${name} to be made`, () => countOf(bot, name) === before + times * recipe.result.count)
}

export async function place(bot, name, position) {
  await bot.equip(idOf(bot, name), 'hand')
  await bot.placeBlock(bot.blockAt(position.minus(UP)), UP)
  await sees(bot, position, name)
  return bot.blockAt(position)
}

/** The library does not wait for an answer to its clicks, and what comes next must not overtake them. */
export async function closeWindow(bot, window) {
  const closed = once(bot._client, 'window_items')
  window.close()
  await closed
}
