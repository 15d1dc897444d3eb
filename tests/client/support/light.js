/**
 * The sky and block light that a bot was last sent for a cell, read from the packets' own arrays.
 * mineflayer cannot be asked: it reads those bytes as big-endian longs, which mirrors each row.
 */
export function light(bot, { x, y, z }) {
  const bit = 1 << (((y - bot.game.minY) >> 4) + 1)
  const cell = ((y & 15) << 8) | ((z & 15) << 4) | (x & 15)
  const low = (mask) => mask[0]?.[1] ?? 0
  const inChunk = ({ name, data }) =>
    ['map_chunk', 'update_light'].includes(name) && (data.x ?? data.chunkX) === x >> 4 && (data.z ?? data.chunkZ) === z >> 4

  return ['Sky', 'Block'].map((layer) => {
    const [arrays, full, empty] = [`${layer.toLowerCase()}Light`, `${layer.toLowerCase()}LightMask`, `empty${layer}LightMask`]
    const data = bot.packets.filter(inChunk).findLast(({ data }) => (low(data[full]) | low(data[empty])) & bit)?.data
    if (!data) return undefined
    if (low(data[empty]) & bit) return 0
    const earlierCount = (low(data[full]) & (bit - 1)).toString(2).replaceAll('0', '').length
    return (data[arrays][earlierCount][cell >> 1] >> ((cell & 1) * 4)) & 15
  })
}
