//! A ruined nether portal, and the End's fountain and gateways.

use super::spots::firm_top;
use super::{Decorator, Room};
use crate::model::chest;
use crate::prelude::*;
use crate::shape::{cuboid, lines, on_axis};

/// From the fountain's portal to the top of its pillar.
pub const FOUNTAIN_HEIGHT: i32 = 3;
/// The y of the fountain at the End's origin.
const FOUNTAIN_Y: i32 = 64;
/// Where gateways lead.
const GATEWAY_EXIT: [i32; 3] = [10, 64, 0];
const FRAME_HEIGHT: i32 = 6;
const INTACT_CHANCE: f32 = 0.9;

pub fn ruin(fields: Fields) -> Option<Decorator> {
    let table = fields.loot_table("loot_table")?;
    Decorator::needing(Room::Above(FRAME_HEIGHT), move |model| {
        let base = model.size();
        for (x, z, _) in lines(model.radius * 0.6) {
            if let Some(at) = firm_top(model, BlockPos::new(x, 0, z)) {
                let scar = [BlockState::MAGMA_BLOCK, BlockState::LAVA].get(model.random.below(6)).copied();
                model.set(at, scar.unwrap_or(BlockState::NETHERRACK));
            }
        }
        for at in cuboid([-2, 0, 0], [2, FRAME_HEIGHT - 1, 0]) {
            let is_frame = at.x.abs() == 2 || [0, FRAME_HEIGHT - 1].contains(&at.y);
            if is_frame && model.chance(INTACT_CHANCE) {
                model.set(on_axis(base) + at, BlockState::OBSIDIAN);
            } else if at.y > 0 {
                model.put(on_axis(base) + at, Ink::AIR);
            }
        }
        let stand = BlockPos::new(1, base, -1);
        model.set(stand, BlockState::NETHERRACK);
        model.set(stand.up(), chest(&table));
        model.put(stand.up().up(), Ink::AIR);
    })
}

/// The height of the fountain's portal over a sphere's centre. It is never buried.
pub fn fountain_level(centre: BlockPos, size: i32) -> i32 {
    if (centre.x, centre.z) == (0, 0) { size.max(FOUNTAIN_Y - centre.y) } else { size }
}

/// The way out of the End, which is open from the start.
pub fn fountain(_: Fields) -> Option<Decorator> {
    Decorator::needing(Room::Fountain, |model| {
        let middle = on_axis(fountain_level(model.centre, model.size()));
        for at in cuboid([-3, -1, -3], [3, FOUNTAIN_HEIGHT, 3]) {
            let state = match (at.y, at.x * at.x + at.z * at.z) {
                (_, 0) | (-1, ..=6) | (0, 7..=12) => BlockState::BEDROCK,
                (0, ..=6) => BlockState::END_PORTAL,
                (1.., ..=12) => BlockState::AIR,
                _ => continue,
            };
            model.set(middle + at, state);
        }
        for side in Direction::HORIZONTAL {
            model.set(middle.along(Direction::Up, 2).step(side), BlockState::WALL_TORCH.with_facing(side));
        }
    })
}

pub fn gateway(_: Fields) -> Option<Decorator> {
    Decorator::new(|model| {
        for at in cuboid([-1, -2, -1], [1, 2, 1]) {
            let is_cap = at.y != 0 && <[i32; 3]>::from(at).map(i32::abs).iter().sum::<i32>() <= 2;
            model.set(at, if is_cap { BlockState::BEDROCK } else { BlockState::AIR });
        }
        let [x, y, z] = GATEWAY_EXIT;
        let exit = compound! { "X" => x, "Y" => y, "Z" => z };
        let nbt = Some(compound! { "ExitPortal" => exit, "ExactTeleport" => false });
        model.set(on_axis(0), Block { state: BlockState::END_GATEWAY, nbt });
    })
}
