//! The trigger by which packs give an advancement for reaching a sphere.

use skyholm_game::advancements::{Fact, is_awaited, trigger};
use skyholm_host::clock::Clock;
use skyholm_host::generation;
use skyholm_host::generation::search::distance;
use skyholm_plugin::*;

use crate::sky::Sky;

/// Its name for 1.20.1, and the one that it has had since.
pub const TRIGGERS: [&str; 2] = ["starry_skies:spheroid_discovered", "starry_skies:sphere_discovered"];
const PERIOD: usize = 100;
/// How far from its surface a sphere counts as reached.
const MARGIN: i32 = 2;

pub fn build(setup: &mut Setup) {
    setup.system(Phase::Simulate, find_visitors);
}

/// Each player is looked at every five seconds, and not all in one tick.
fn find_visitors(world: &mut World) {
    let first = (world.resource::<Clock>().tick % PERIOD as u64) as usize;
    let due = world.resource::<Players>().all().iter().copied().skip(first).step_by(PERIOD);
    for player in due.filter(|&own| TRIGGERS.iter().any(|id| is_awaited(world, own, id))).collect::<Vec<_>>()
    {
        discover(world, player);
    }
}

fn discover(world: &mut World, player: Entity) -> Option<()> {
    let at = *world.get::<Location>(player)?;
    let (sky, cell) = (Sky::of(&generation::land(world, at.dimension))?, BlockPos::from_pos(at.position));
    let system = sky.system(sky.system_index(at.chunk()));
    for sphere in system
        .near(cell, MARGIN)
        .filter(|own| distance(own.centre, cell) < f64::from(own.radius) + f64::from(MARGIN))
    {
        TRIGGERS
            .into_iter()
            .for_each(|id| trigger(world, player, id, &[("ids", Fact::Id(&sphere.template.id))]));
    }
    Some(())
}
