import assert from 'node:assert/strict'
import mineflayer from 'mineflayer'
import loadItem from 'prismarine-item'
import { until } from './wait.js'

export const VERSION = '1.20.1'

/** Starts a login. Any packet that does not decode to its last byte fails the test. */
export function connect(t, server, username, options = {}) {
  const bot = mineflayer.createBot({
    host: '127.0.0.1',
    port: server.port,
    username,
    version: VERSION,
    auth: 'offline',
    logErrors: false,
    ...options,
  })
  const faults = []
  Object.assign(bot, { heard: [], packets: [] })
  bot._client.on('state', () => watchDecoder(bot._client.deserializer, faults))
  bot._client.on('packet', (data, { name }) => bot.packets.push({ name, data }))
  bot.on('messagestr', (text) => bot.heard.push(text))
  bot.on('kicked', (reason) => (bot.kickReason = JSON.parse(reason)))
  bot.on('spawn', () => (bot.hasSpawned = true))
  // A server that is killed resets the socket.
  bot.on('error', (error) => ['ECONNRESET', 'EPIPE'].includes(error.code) || faults.push(error.stack))
  t.after(() => {
    bot._client.socket?.destroy()
    assert.deepEqual(faults, [])
  })
  return bot
}

export async function join(t, server, username, options) {
  const bot = connect(t, server, username, options)
  await until(`${username} to spawn`, () => bot.hasSpawned && bot.blockAt(bot.entity.position))
  return bot
}

export function kickReason(bot) {
  return until('a kick', () => bot.kickReason)
}

/** Waits until a bot has landed within a block of a point. */
export function standsAt(bot, point) {
  return until(`${bot.username} to stand at ${point}`, () => bot.entity.onGround && bot.entity.position.distanceTo(point) < 1)
}

export function sees(bot, position, name) {
  return until(`${bot.username} to see ${name} at ${position}`, () => bot.blockAt(position)?.name === name)
}

export function hears(bot, text) {
  return until(`${bot.username} to hear ${text}`, () => bot.heard.some((line) => line.includes(text)))
}

/** Types a line, and waits for its answer. */
export function say(bot, line, answer) {
  bot.heard.length = 0
  bot.chat(line)
  return hears(bot, answer)
}

export function takeFromCreative(bot, name) {
  const Item = loadItem(bot.registry)
  return bot.creative.setInventorySlot(36 + bot.quickBarSlot, new Item(bot.registry.itemsByName[name].id, 1))
}

// The library passes over trailing bytes and short packets, and a vanilla client disconnects on both.
function watchDecoder(decoder, faults) {
  const parse = decoder.parsePacketBuffer.bind(decoder)
  decoder.parsePacketBuffer = (buffer) => {
    try {
      const packet = parse(buffer)
      assert.equal(packet.metadata.size, buffer.length, `${packet.data.name} has bytes left over`)
      return packet
    } catch (error) {
      faults.push(`packet ${buffer[0]}: ${error.message}`)
      throw error
    }
  }
}
