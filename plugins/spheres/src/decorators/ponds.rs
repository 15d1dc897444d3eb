//! Water and lava on top of a sphere.

use super::spots::{can_hold, firm_top, in_chunks, is_basin};
use super::{Decorator, Room};
use crate::prelude::*;
use crate::shape::{half_width, lines, on_axis};
use crate::types::hollow::set_chest;

/// A smaller sphere has no pond at its pole.
const MIN_RADIUS: f32 = 10.0;
const CANE_TRY_COUNT: i32 = 3;
const MAX_CANE_HEIGHT: i32 = 4;

pub fn at_pole(fields: Fields) -> Option<Decorator> {
    let (beach, fluid) = fields.block("beach_block").zip(fields.block("fluid_block"))?;
    let (table, chance) = fields.loot_table("loot_table").zip(fields.chance("loot_table_chance"))?;
    Decorator::new(move |model| {
        if model.radius.round() < MIN_RADIUS {
            return;
        }
        let (size, pole) = ((model.radius.round() / 2.5).floor(), model.size());
        let (pond, shore) = (1.1 * size, 1.7 * size);
        // As high as the rim is, a block beyond the pond.
        let level = half_width(model.radius, pond as i32 + 1, 0).unwrap_or(0);
        let (beach, fluid) = (model.pick(&beach), model.pick(&fluid));
        let from_pole = |at: BlockPos| ((at.x.pow(2) + (at.y - pole).pow(2) + at.z.pow(2)) as f32).sqrt();
        for (x, z, surface) in lines(model.radius).filter(|&(x, z, y)| from_pole([x, y, z].into()) <= shore) {
            let line = level.min(surface);
            (line + 1..=model.heights()[1]).for_each(|y| model.put([x, y, z].into(), Ink::AIR));
            for at in (0..=line).map(|y| BlockPos::new(x, y, z)).filter(|&at| from_pole(at) <= shore) {
                let is_held = at.beside().into_iter().all(|other| model.is_inside(other));
                model.put(at, if from_pole(at) <= pond && is_held { fluid } else { beach });
            }
        }
        if model.chance(chance) {
            set_chest(model, on_axis(pole - pond as i32), &table);
        }
    })
}

/// Puddles of one block, with sugar cane around them.
pub fn with_canes(_: Fields) -> Option<Decorator> {
    Decorator::needing(Room::Above(MAX_CANE_HEIGHT), |model| {
        in_chunks(model, CANE_TRY_COUNT, firm_top, |model, puddle| {
            if !is_basin(model, puddle) {
                return;
            }
            model.set(puddle, BlockState::WATER);
            for bank in puddle.beside() {
                if model.chance(0.5) && can_hold(model, bank.up(), BlockState::SUGAR_CANE) {
                    let cells =
                        (1..=model.between(2, MAX_CANE_HEIGHT)).map(|rise| bank.along(Direction::Up, rise));
                    let free: Vec<_> = cells.take_while(|&at| model.is_air(at)).collect();
                    free.into_iter().for_each(|at| model.set(at, BlockState::SUGAR_CANE));
                }
            }
        });
    })
}
