//! What is hidden at the centre of a sphere.

use super::Decorator;
use crate::prelude::*;
use crate::shape::{cuboid, on_axis};
use crate::types::hollow::set_chest;

/// A chest, and on one side or two a cross that gives it away.
pub fn x_spot(fields: Fields) -> Option<Decorator> {
    let (table, marking) = fields.loot_table("loot_table").zip(fields.block("marking_block"))?;
    Decorator::new(move |model| {
        let (ink, side_count) = (model.pick(&marking), model.between(1, 2) as usize);
        for side in model.random.shuffled(Direction::ALL).into_iter().take(side_count) {
            for (a, b) in (-2..=2).flat_map(|a| [(a, a), (a, -a)]) {
                let mut start = [a, b, 0];
                start.swap(side.axis(), 2);
                let mut line = (0..=model.size()).map(|step| BlockPos::from(start).along(side, step));
                let outermost = line.rfind(|&at| model.is_inside(at) && model.block(at).physics().solid);
                outermost.into_iter().for_each(|at| model.put(at, ink));
            }
        }
        set_chest(model, on_axis(0), &table);
    })
}

/// A small hollow, with two pods on each of its walls.
pub fn cocoa(_: Fields) -> Option<Decorator> {
    Decorator::new(|model| {
        for at in cuboid([-2; 3], [2; 3]) {
            model.set(at, if model.is_inside(at) { BlockState::CAVE_AIR } else { model.block(at) });
        }
        for (side, along) in Direction::HORIZONTAL.into_iter().flat_map(|side| [(side, -1), (side, 1)]) {
            let pod = BlockState::COCOA.with_facing(side).with_number(PropName::Age, 2);
            model.set(on_axis(0).along(side, 2).along(side.clockwise(), along), pod);
        }
    })
}
