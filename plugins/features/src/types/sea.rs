//! What grows and lies on the sea floor.

use super::{built, square};
use crate::prelude::*;

/// Each coral's block, plant and fan.
const CORALS: [[BlockState; 3]; 5] = [
    [BlockState::TUBE_CORAL_BLOCK, BlockState::TUBE_CORAL, BlockState::TUBE_CORAL_FAN],
    [BlockState::BRAIN_CORAL_BLOCK, BlockState::BRAIN_CORAL, BlockState::BRAIN_CORAL_FAN],
    [BlockState::BUBBLE_CORAL_BLOCK, BlockState::BUBBLE_CORAL, BlockState::BUBBLE_CORAL_FAN],
    [BlockState::FIRE_CORAL_BLOCK, BlockState::FIRE_CORAL, BlockState::FIRE_CORAL_FAN],
    [BlockState::HORN_CORAL_BLOCK, BlockState::HORN_CORAL, BlockState::HORN_CORAL_FAN],
];
const SPREAD: i32 = 7;

pub fn kelp(_: Node, _: &mut Reader) -> Option<Build> {
    built(|site, origin| {
        let Some(foot) = bed(site, origin, 0) else { return false };
        // Its tip stays under the surface.
        let height = (1..=site.between(2, 11))
            .take_while(|&y| site.is_water(foot.along(Direction::Up, y)))
            .count() as i32;
        let tip = BlockState::KELP.with_number(PropName::Age, site.between(20, 23));
        let part = |y| if y == height - 1 { tip } else { BlockState::KELP_PLANT };
        height > 0 && (0..height).all(|y| site.set(foot.along(Direction::Up, y), part(y)))
    })
}

pub fn seagrass(config: Node, reader: &mut Reader) -> Option<Build> {
    let tall_chance = config.chance("probability")?;
    reader.reach += SPREAD;
    built(move |site, origin| {
        let Some(foot) = bed(site, origin, SPREAD) else { return false };
        if !site.chance(tall_chance) {
            return site.set(foot, BlockState::SEAGRASS);
        }
        site.is_water(foot.up())
            && site.set(foot, BlockState::TALL_SEAGRASS)
            && site.set(foot.up(), BlockState::TALL_SEAGRASS.set(PropName::Half, PropValue::Upper))
    })
}

pub fn pickles(config: Node, reader: &mut Reader) -> Option<Build> {
    let counts = config.ints_in("count", 0..=256)?;
    reader.reach += SPREAD;
    built(move |site, origin| {
        let count = site.draw(&counts);
        site.repeat(count, |site| {
            let pickle = BlockState::SEA_PICKLE.with_number(PropName::Pickles, site.between(1, 4));
            bed(site, origin, SPREAD).is_some_and(|foot| site.set(foot, pickle))
        })
    })
}

/// Magma in the floor of the water that its origin is in, with no side open to water or air.
pub fn magma(config: Node, reader: &mut Reader) -> Option<Build> {
    let range = config.require("floor_search_range").int(0..=512)?;
    let radius = config.require("placement_radius_around_floor").int(0..=64)?;
    let chance = config.chance("placement_probability_per_valid_position")?;
    reader.reach += radius;
    built(move |site, origin| {
        let floor = site.seek(origin, Direction::Down, range, |state| !state.is(BlockKind::Water));
        let Some(floor) = floor.filter(|&floor| floor != origin) else { return false };
        let (area, mut is_built) = (Area::around(floor, radius), false);
        for at in area.positions() {
            if !site.spend(1) {
                break;
            }
            is_built |= site.chance(chance)
                && !at.beside().into_iter().chain([at, at.down()]).any(|own| site.is_open(own))
                && site.set(at, BlockState::MAGMA_BLOCK);
        }
        is_built
    })
}

pub fn coral_tree(_: Node, reader: &mut Reader) -> Option<Build> {
    coral(reader, |site| {
        let height = site.between(1, 3);
        let stem = (0..height).map(|y| BlockPos::new(0, y, 0));
        stem.chain(arms(site, BlockPos::new(0, height - 1, 0), 4)).collect()
    })
}

pub fn coral_claw(_: Node, reader: &mut Reader) -> Option<Build> {
    coral(reader, |site| {
        [BlockPos::default()].into_iter().chain(arms(site, BlockPos::default(), 2)).collect()
    })
}

pub fn coral_mushroom(_: Node, reader: &mut Reader) -> Option<Build> {
    coral(reader, |site| {
        let (radius, height) = (site.between(1, 2), site.between(2, 3));
        let cells = (0..=height).flat_map(|y| square(radius).map(move |(x, z)| BlockPos::new(x, y, z)));
        // A hollow box without its edges.
        let side_count = |at: &BlockPos| {
            [at.x.abs() == radius, at.y % height == 0, at.z.abs() == radius]
                .map(i32::from)
                .iter()
                .sum::<i32>()
        };
        cells.filter(|at| side_count(at) == 1 && !site.one_in(10)).collect()
    })
}

/// Some arms that each go outward by turns and upward by turns.
fn arms(site: &mut Site, fork: BlockPos, steepness: i32) -> Vec<BlockPos> {
    let (count, mut cells) = (site.between(2, 4) as usize, Vec::new());
    for side in site.random.shuffled(Direction::HORIZONTAL).into_iter().take(count) {
        let mut at = fork;
        for step in 0..site.between(3, 6) {
            at = at.step(if step == 0 || site.one_in(steepness) { side } else { Direction::Up });
            cells.push(at);
        }
    }
    cells
}

/// A shape in one coral, with plants and pickles on its blocks.
fn coral(reader: &mut Reader, shape: fn(&mut Site) -> Vec<BlockPos>) -> Option<Build> {
    reader.reach += SPREAD;
    built(move |site, origin| {
        let ([block, ..], mut cells) = (CORALS[site.random.below(CORALS.len())], shape(site));
        cells.retain(|&offset| {
            site.is_water(origin + offset)
                && site.is_water((origin + offset).up())
                && site.set(origin + offset, block)
        });
        for top in cells.iter().map(|&offset| (origin + offset).up()) {
            let plant = CORALS[site.random.below(CORALS.len())][site.between(1, 2) as usize];
            let plant = if site.one_in(6) { BlockState::SEA_PICKLE } else { plant };
            _ = site.one_in(3) && site.is_water(top) && site.set(top, plant);
        }
        !cells.is_empty()
    })
}

/// The water just above a floor that plants can hold, in a column near a block.
fn bed(site: &mut Site, origin: BlockPos, spread: i32) -> Option<BlockPos> {
    let column = site.near(origin, spread, 0);
    Some(site.top(Heightmap::OceanFloor, column))
        .filter(|&foot| site.is_water(foot) && site.can_hold(foot, BlockState::KELP))
}
