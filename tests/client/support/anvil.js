import path from 'node:path'
import provider from 'prismarine-provider-anvil'
import { Vec3 } from 'vec3'
import { VERSION } from './bot.js'

async function withAnvil(world, read) {
  const anvil = new (provider.Anvil(VERSION))(path.join(world, 'region'))
  try {
    return await read(anvil)
  } finally {
    await anvil.close()
  }
}

/** A chunk of a stopped world's overworld, as prismarine's Anvil reader finds it. */
export function storedChunk(world, x, z) {
  return withAnvil(world, (anvil) => anvil.load(x, z))
}

/** The same for a chunk that vanilla wrote. The reader fails on its sections that hold only light. */
export async function storedVanillaChunk(world, x, z) {
  const root = await withAnvil(world, (anvil) => anvil.loadRaw(x, z))
  const sections = root.value.sections.value
  sections.value = sections.value.filter((section) => section.block_states)
  return provider.chunk(VERSION).nbtChunkToPrismarineChunk(root)
}

export async function storedBlock(world, { x, y, z }) {
  return (await storedChunk(world, x >> 4, z >> 4)).getBlock(new Vec3(x & 15, y, z & 15))
}
