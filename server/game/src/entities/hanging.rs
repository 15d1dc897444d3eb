//! Frames and paintings: which block they are in, and whether a wall holds them.

use bevy_ecs::prelude::*;
use skyholm_data::nbt::compound;
use skyholm_data::{
    BlockPos, BlockStateExt, Compound, CompoundExt, DVec3, Direction, DirectionExt, short_id,
};
use skyholm_host::clock::Clock;
use skyholm_host::entity::Location;
use skyholm_world::ChunkMap;

use super::decor::{Decor, break_decor};
use super::{Saved, can_hold_entities};
use crate::places::{chunks, middle_of};

const CHECK_PERIOD: u64 = 100;

/// Each painting with its width and height, in the order of their ids. The elements cannot be placed by hand.
pub const PAINTINGS: [(&str, i32, i32); 30] = [
    ("kebab", 1, 1),
    ("aztec", 1, 1),
    ("alban", 1, 1),
    ("aztec2", 1, 1),
    ("bomb", 1, 1),
    ("plant", 1, 1),
    ("wasteland", 1, 1),
    ("pool", 2, 1),
    ("courbet", 2, 1),
    ("sea", 2, 1),
    ("sunset", 2, 1),
    ("creebet", 2, 1),
    ("wanderer", 1, 2),
    ("graham", 1, 2),
    ("match", 2, 2),
    ("bust", 2, 2),
    ("stage", 2, 2),
    ("void", 2, 2),
    ("skull_and_roses", 2, 2),
    ("wither", 2, 2),
    ("fighters", 4, 2),
    ("pointer", 4, 4),
    ("pigscene", 4, 4),
    ("burning_skull", 4, 4),
    ("skeleton", 4, 3),
    ("earth", 2, 2),
    ("wind", 2, 2),
    ("water", 2, 2),
    ("fire", 2, 2),
    ("donkey_kong", 4, 3),
];

pub fn is_hanging(nbt: &Compound) -> bool {
    matches!(nbt.string("id").map(short_id), Some("item_frame" | "glow_item_frame" | "painting"))
}

pub fn tile_of(nbt: &Compound) -> Option<BlockPos> {
    is_hanging(nbt).then_some(BlockPos::new(nbt.int("TileX")?, nbt.int("TileY")?, nbt.int("TileZ")?))
}

/// Puts a frame or painting in the block of a point. Other entities are left alone.
pub fn anchor(nbt: &mut Compound, point: DVec3) {
    if is_hanging(nbt) {
        let tile = BlockPos::from_pos(point);
        nbt.extend(compound! { "TileX" => tile.x, "TileY" => tile.y, "TileZ" => tile.z });
    }
}

/// The way that it faces. A painting counts only the four sides, and spelt the key otherwise before 1.19.
pub fn facing_of(nbt: &Compound) -> Option<Direction> {
    let index = nbt.int("facing").or(nbt.int("Facing")).unwrap_or(0).unsigned_abs() as usize;
    let is_painting = nbt.string("id").map(short_id) == Some("painting");
    is_hanging(nbt)
        .then(|| if is_painting { Direction::HORIZONTAL[index % 4] } else { Direction::ALL[index % 6] })
}

pub fn painting_id(nbt: &Compound) -> usize {
    let name = nbt.string("variant").or(nbt.string("Motive")).map(short_id);
    PAINTINGS.iter().position(|painting| Some(painting.0) == name).unwrap_or(0)
}

/// The blocks that it covers.
pub fn cells(nbt: &Compound) -> Vec<BlockPos> {
    let (Some(tile), Some(facing)) = (tile_of(nbt), facing_of(nbt)) else { return Vec::new() };
    let ((_, width, height), [x, _, z]) = (PAINTINGS[painting_id(nbt)], facing.counter_clockwise().offset());
    let span = |length: i32| -(length - 1) / 2..=length / 2;
    span(width)
        .flat_map(|along| span(height).map(move |up| tile + BlockPos::new(x * along, up, z * along)))
        .collect()
}

/// The middle of the blocks that a frame or painting covers.
pub fn middle(nbt: &Compound) -> Option<DVec3> {
    let cells = cells(nbt);
    Some((middle_of(*cells.first()?) + middle_of(*cells.last()?)) / 2.0)
}

pub fn is_held(chunks: &ChunkMap, nbt: &Compound) -> bool {
    let wall = |cell: BlockPos| cell.get_in_direction(facing_of(nbt).unwrap_or(Direction::Up).opposite());
    let is_unknown = |cell: BlockPos| chunks.check_chunk(cell.to_chunk_pos()).is_err();
    cells(nbt).into_iter().all(|cell| {
        is_unknown(wall(cell))
            || (chunks.block(wall(cell)).physics().solid && chunks.block(cell).physics().opacity < 15)
    })
}

pub(super) fn drop_unsupported(
    world: &mut World,
    all: &mut QueryState<(Entity, &Saved, &Location), With<Decor>>,
) {
    if world.resource::<Clock>().tick.is_multiple_of(CHECK_PERIOD) {
        let loose = all.iter(world).filter(|(_, Saved(nbt), at)| {
            !nbt.is_set("Fixed")
                && can_hold_entities(world, at.dimension, at.position)
                && !is_held(chunks(world, at.dimension), nbt)
        });
        for entity in loose.map(|(entity, ..)| entity).collect::<Vec<_>>() {
            break_decor(world, entity, true);
        }
    }
}
