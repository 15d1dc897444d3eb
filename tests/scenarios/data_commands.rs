//! The commands that change NBT, items, blocks and bodies.
