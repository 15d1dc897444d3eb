//! Rooms cut from a ball of nether bricks.

use super::rooms::Room;
use super::{Draw, drawn};
use crate::model::{chest, spawner};
use crate::prelude::*;
use crate::shape::cuboid;

const BRICKS: BlockState = BlockState::NETHER_BRICKS;
const ROOMS: [fn(&mut Room); 7] = [
    |room| altar(room, spawner("minecraft:blaze")),
    |room| altar(room, spawner("minecraft:wither_skeleton")),
    |room| altar(room, chest("minecraft:chests/nether_bridge")),
    garden,
    |room| room.flood(BRICKS),
    |_| {},
    |room| room.fill([-4, 0, -4], [4, 1, 4], BlockState::LAVA),
];

pub fn read(fields: Fields) -> Option<Draw> {
    let sizes = fields.sizes("shell_size")?;
    drawn(move |model| {
        let (body, bricks) = (model.radius - sizes.whole(&mut model.random) as f32, model.ink(BRICKS));
        model.fill(body, bricks);
        Room::each(model, 10, body, |room| {
            room.flood(BlockState::CAVE_AIR);
            room.model.any(&ROOMS)(room);
        });
    })
}

fn altar(room: &mut Room, block: Block) {
    room.fill([-1, 0, -1], [1, 0, 1], BlockState::RED_NETHER_BRICKS);
    room.fill_fourfold([3, 0, 3], [3, 8, 3], BlockState::NETHER_BRICK_FENCE);
    room.set([0, 1, 0], block);
}

fn garden(room: &mut Room) {
    // A bed that is cut short would leave its wart on bricks.
    for at in cuboid([-3, 0, -3], [3, 0, 3]).filter(|at| at.x != 0) {
        if room.has([at.x, -1, at.z]) {
            let age = room.model.between(0, 3);
            room.set(at.down().into(), BlockState::SOUL_SAND);
            room.set(at.into(), BlockState::NETHER_WART.with_number(PropName::Age, age));
        }
    }
}
