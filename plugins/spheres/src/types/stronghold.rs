//! Halls of stone brick around a portal to the End.

use super::rooms::{GRID, Room};
use super::{Draw, drawn};
use crate::model::{chest, spawner};
use crate::prelude::*;
use crate::shape::ball;

const BRICKS: BlockState = BlockState::STONE_BRICKS;
/// Of every ten bricks, one is mossy and one infested.
const MIXED_IN: [BlockState; 2] = [BlockState::MOSSY_STONE_BRICKS, BlockState::INFESTED_STONE_BRICKS];
const ROOMS: [fn(&mut Room); 5] = [library, corridor, crossing, prison, infested_cube];

pub fn read(fields: Fields) -> Option<Draw> {
    let sizes = fields.sizes("shell_size")?;
    drawn(move |model| {
        let inner = model.radius - sizes.whole(&mut model.random) as f32;
        let (bricks, mixed_in) = (model.ink(BRICKS), MIXED_IN.map(|state| model.ink(state)));
        let air = model.ink(BlockState::CAVE_AIR);
        model.fill(model.radius, bricks);
        model.fill(inner, air);
        for at in ball(model.radius) {
            let is_wall = [at.x + GRID / 2, at.y + 1, at.z + GRID / 2].iter().any(|part| part % GRID == 0);
            if is_wall || !model.is_air(at) {
                let ink = mixed_in.get(model.random.below(10)).copied();
                model.put(at, ink.unwrap_or(bricks));
            }
        }
        Room::each(model, 9, model.radius, |room| {
            room.flood(BlockState::CAVE_AIR);
            if room.is_central() { portal_room(room) } else { room.model.any(&ROOMS)(room) }
        });
    })
}

fn portal_room(room: &mut Room) {
    room.fill([-2, 0, -2], [2, 0, 2], BRICKS);
    room.fill([-1, 0, -1], [1, 0, 1], BlockState::LAVA);
    let mut eye_count = 0;
    for (side, along) in
        Direction::HORIZONTAL.into_iter().flat_map(|side| [-1, 0, 1].map(|along| (side, along)))
    {
        let (at, has_eye) = (BlockPos::new(0, 1, 0).along(side, 2), room.model.chance(0.5));
        let frame =
            BlockState::END_PORTAL_FRAME.with_facing(side.opposite()).with_flag(PropName::Eye, has_eye);
        room.set(at.along(side.clockwise(), along).into(), frame);
        eye_count += i32::from(has_eye);
    }
    // No eye would be left to open it with.
    if eye_count == 12 {
        room.fill([-1, 1, -1], [1, 1, 1], BlockState::END_PORTAL);
    }
    [-3, 3].into_iter().for_each(|z| room.set([0, 0, z], spawner("minecraft:silverfish")));
    room.fill_fourfold([4, 0, 4], [4, 2, 4], BlockState::CHISELED_STONE_BRICKS);
    room.fill_fourfold([4, 3, 4], [4, 3, 4], BlockState::LANTERN);
}

fn library(room: &mut Room) {
    room.fill([-4, -1, -4], [4, -1, 4], BlockState::OAK_PLANKS);
    room.fill_fourfold([2, 0, 4], [4, 5, 4], BlockState::BOOKSHELF);
    room.fill_fourfold([2, 0, 1], [4, 3, 1], BlockState::BOOKSHELF);
    room.fill_fourfold([4, 6, 4], [4, 6, 4], BlockState::COBWEB);
    room.set([0, 0, 0], chest("minecraft:chests/stronghold_library"));
}

fn corridor(room: &mut Room) {
    room.fill_fourfold([2, 0, 0], [4, 8, 4], BRICKS);
    room.fill([-1, 4, -4], [1, 8, 4], BRICKS);
    room.fill_fourfold([0, 0, 5], [0, 1, 5], BlockState::CAVE_AIR);
    room.set(
        [2, 1, 0],
        Block {
            state: BlockState::CHEST.with_facing(Direction::West),
            ..chest("minecraft:chests/stronghold_corridor")
        },
    );
    room.set([2, 2, 0], BlockState::CAVE_AIR);
}

fn crossing(room: &mut Room) {
    room.fill_fourfold([0, 0, 5], [1, 2, 5], BlockState::CAVE_AIR);
    room.fill_fourfold([5, 0, 0], [5, 2, 1], BlockState::CAVE_AIR);
    room.fill_fourfold([3, 0, 3], [3, 8, 3], BlockState::COBBLESTONE);
    room.fill([-1, 0, -1], [1, 0, 1], BlockState::SMOOTH_STONE_SLAB);
    room.set([0, 0, 0], BlockState::SMOOTH_STONE);
    room.set([0, 1, 0], chest("minecraft:chests/stronghold_crossing"));
}

fn prison(room: &mut Room) {
    let bars = BlockState::IRON_BARS.with_flag(PropName::North, true).with_flag(PropName::South, true);
    room.fill_fourfold([2, 0, 1], [2, 3, 4], bars);
    room.fill_fourfold([2, 0, 0], [4, 3, 0], BRICKS);
    room.fill_fourfold([2, 4, 0], [4, 4, 4], BRICKS);
    room.fill_fourfold([4, 3, 4], [4, 3, 4], BlockState::COBWEB);
}

fn infested_cube(room: &mut Room) {
    room.fill([-2, 0, -2], [2, 4, 2], BlockState::INFESTED_STONE_BRICKS);
}
