//! Single blocks, columns of blocks, and bamboo.

use super::{built, square};
use crate::prelude::*;

const MAX_LAYER_HEIGHT: i32 = 512;

pub fn simple(config: Node, _: &mut Reader) -> Option<Build> {
    let states = config.states("to_place")?;
    built(move |site, origin| {
        let entry = states.pick(site, origin);
        site.plant(origin, entry)
    })
}

pub fn column(config: Node, reader: &mut Reader) -> Option<Build> {
    let read = |own: Node| Some((own.ints_in("height", 0..=MAX_LAYER_HEIGHT)?, own.states("provider")?));
    let layers = config.require("layers").items().map(read).collect::<Option<Vec<_>>>()?;
    let (side, keeps_tip) = (config.direction("direction")?, config.require("prioritize_tip").flag(false));
    let allowed = Predicate::read(config.require("allowed_placement"))?;
    if side.is_horizontal() {
        reader.reach += layers.iter().fold(0, |sum, layer| (sum + layer.0.bounds()[1]).min(MAX_LAYER_HEIGHT));
    }
    built(move |site, origin| {
        let mut heights: Vec<_> = layers.iter().map(|layer| site.draw(&layer.0)).collect();
        let total: i32 = heights.iter().sum();
        // As in the game, each block needs the one after it to be allowed.
        let is_blocked = |&step: &i32| !(site.spend(1) && allowed.holds(site, origin.along(side, step + 1)));
        let mut excess = total - (0..total).find(is_blocked).unwrap_or(total);
        for index in 0..heights.len() {
            let index = if keeps_tip { index } else { heights.len() - 1 - index };
            let cut = excess.min(heights[index]);
            (heights[index], excess) = (heights[index] - cut, excess - cut);
        }
        site.spend(layers.len() as i32);
        let cells = layers.iter().zip(heights).flat_map(|(layer, height)| (0..height).map(|_| &layer.1));
        cells
            .zip(0..)
            .fold(false, |is_built, (states, step)| site.fill(origin.along(side, step), states) | is_built)
    })
}

pub fn bamboo(config: Node, reader: &mut Reader) -> Option<Build> {
    let podzol_chance = config.chance("probability")?;
    reader.reach += 4;
    built(move |site, origin| {
        if !site.is_air(origin) || !site.can_hold(origin, BlockState::BAMBOO) {
            return false;
        }
        if site.chance(podzol_chance) {
            let radius = site.between(1, 4);
            for (x, z) in square(radius).filter(|(x, z)| x * x + z * z <= radius * radius) {
                let ground = site.top(Heightmap::WorldSurface, origin + BlockPos::new(x, 0, z)).down();
                if site.block(ground).is_in(BlockTag::Dirt) {
                    site.set(ground, BlockState::PODZOL);
                }
            }
        }
        let wanted = site.between(6, 17);
        let height = site
            .seek(origin, Direction::Up, wanted, |state| !state.is_air())
            .map_or(wanted, |at| at.y - origin.y);
        for y in 0..height {
            let leaves = match height - y {
                _ if height < 4 => PropValue::None,
                1 | 2 => PropValue::Large,
                3 => PropValue::Small,
                _ => PropValue::None,
            };
            let stalk = BlockState::BAMBOO.with_number(PropName::Age, 1).set(PropName::Leaves, leaves);
            site.set(
                origin.along(Direction::Up, y),
                stalk.with_number(PropName::Stage, (y == height - 1).into()),
            );
        }
        true
    })
}
