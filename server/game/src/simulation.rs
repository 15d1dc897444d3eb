//! The order of the living world's tick. Only chunks that are near a player, and have something to do, are visited.

mod budget;
mod plots;
mod scheduled;
mod updates;

use skyholm_data::ChunkPos;
use skyholm_host::Settings;
use skyholm_host::dimension::{ChunkAccess, Dimensions};
use skyholm_host::player::players_nearby;

pub use self::budget::{Work, spend, within_budget};
use self::plots::Plots;
pub use self::plots::{has_ticked, rest, stir};
pub use self::scheduled::{Subject, is_scheduled, schedule, unschedule};
pub use self::updates::{Update, queue, with_updates_held};
use crate::places::{chunks, own_chance};
use crate::prelude::*;
use crate::{behaviour, weather};

const MAX_RANDOM_TICKS: i32 = 4096;
/// A chunk gets the weather on one of its columns once in this many ticks.
const WEATHER_ODDS: u32 = 16;

pub fn build(setup: &mut Setup) {
    setup.world().init_resource::<Plots>();
    setup.world().init_resource::<budget::Budgets>();
    setup.world().init_resource::<updates::Updates>();
    setup.system(Phase::Simulate, budget::renew).system(Phase::Simulate, updates::finish);
    setup.system(Phase::Simulate, plots::survey_watched).system(Phase::Simulate, scheduled::run_due);
    setup.system(Phase::Simulate, tick_at_random);
    setup.system(Phase::Simulate, plots::take_in_changes).system(Phase::Simulate, tick_machines);
    setup.system(Phase::Edit, updates::finish).system(Phase::Edit, plots::close_idle);
    setup.before_checkpoint(updates::finish).before_checkpoint(plots::record_all);
}

/// Whether a chunk is within the simulation distance of a player who has it, and can be changed.
pub fn is_simulated(world: &World, dimension: DimensionId, chunk: ChunkPos) -> bool {
    let (properties, own) =
        (&world.resource::<Settings>().properties, world.resource::<Dimensions>().get(dimension));
    let is_near = |player| {
        let from = world.get::<Location>(player).map(Location::chunk);
        from.is_some_and(|from| {
            from.x.abs_diff(chunk.x).max(from.z.abs_diff(chunk.z)) <= properties.simulation_distance.into()
        })
    };
    own.is_some_and(|own| own.is_watched(chunk) && own.chunks().check_chunk(chunk).is_ok())
        && (properties.simulation_distance >= properties.view_distance
            || players_nearby(world, dimension, corner_of(chunk)).any(is_near))
}

fn corner_of(chunk: ChunkPos) -> BlockPos {
    BlockPos::new(chunk.x * 16, 0, chunk.z * 16)
}

fn tick_at_random(world: &mut World) {
    let plots = world
        .resource::<Plots>()
        .0
        .iter()
        .filter(|&(&(dimension, chunk), _)| is_simulated(world, dimension, chunk));
    let plots: Vec<_> = plots.map(|(&key, plot)| (key, plot.growing_sections)).collect();
    if plots.is_empty() {
        return;
    }
    let (speed, mut rng) = (rules::number(world, "randomTickSpeed").min(MAX_RANDOM_TICKS), own_chance(world));
    let mut picked = Vec::new();
    for ((dimension, at), mask) in plots {
        let (corner, chunks) = (corner_of(at), chunks(world, dimension));
        let Some(chunk) = chunks.chunk(at) else { continue };
        for section in (0..32).filter(|section| mask >> section & 1 == 1) {
            let cells = (0..speed).map(|_| rng.r#gen::<i32>());
            let floor = chunks.kind().min_y() + section * 16;
            let positions =
                cells.map(|cell| corner + BlockPos::new(cell & 15, floor + (cell >> 8 & 15), cell >> 4 & 15));
            picked.extend(positions.filter(|&position| behaviour::ticks_at_random(chunk.block(position))));
        }
        for position in picked.drain(..) {
            within_budget(world, dimension, position, Work::Growth, |land| {
                behaviour::tick_at_random(land, position)
            });
        }
        if rng.gen_ratio(1, WEATHER_ODDS) {
            let column = corner + BlockPos::new(rng.gen_range(0..16), 0, rng.gen_range(0..16));
            within_budget(world, dimension, column, Work::Growth, |land| {
                weather::fall_on(land, column, WEATHER_ODDS)
            });
        }
    }
}

/// Those that have waited longest go first, so a budget slows all of an area's machines alike.
fn tick_machines(world: &mut World) {
    let plots = world.resource::<Plots>().0.iter().filter(|&(&(dimension, chunk), plot)| {
        !plot.machines.is_empty() && is_simulated(world, dimension, chunk)
    });
    let machines =
        plots.flat_map(|(key, plot)| plot.machines.iter().map(|(&position, &last)| (last, key.0, position)));
    let mut machines: Vec<_> = machines.collect();
    machines.sort_by_key(|machine| machine.0);
    for (_, dimension, position) in machines {
        within_budget(world, dimension, position, Work::Machines, |land| {
            if !has_ticked(land, position) {
                rest(land, position);
                if !behaviour::tick_machine(land, position) {
                    plots::put_to_sleep(land, position);
                }
            }
        });
    }
}
