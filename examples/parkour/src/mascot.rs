//! An allay that flies along with whoever is running.

use skyholm::plugin::anyhow::Context;
use skyholm::plugin::*;

use super::records::Records;
use super::running::Run;

const ID: &str = "parkour:mascot";

pub fn build(setup: &mut Setup) -> anyhow::Result<()> {
    add_goal(setup, "parkour_cheer", cheer);
    let mut mascot = MobKind::new(ID, "allay").context("there is no such look")?;
    mascot.name = Some("Pip".into());
    mascot.goals = vec!["parkour_cheer".into(), "look".into()];
    add_mob_kind(setup, mascot)
}

/// The mob is saved with its chunk, in the same checkpoint as the note that it exists.
pub fn spawn_once(world: &mut World, at: Location) {
    if !world.resource::<Records>().has_mascot {
        let spawned = spawn_mob(world, ID, at, Compound::new(), SpawnReason::Plugin);
        world.resource_mut::<Records>().has_mascot = spawned.is_ok();
    }
}

/// Says whether it has used the mob's tick. If not, the next goal is asked.
fn cheer(turn: &mut MobTurn) -> bool {
    let (here, world) = (turn.location().dimension, &*turn.world());
    let mut runners =
        world.resource::<Players>().all().iter().filter(|&&own| world.get::<Run>(own).is_some());
    let runner = runners.find_map(|&own| world.get::<Location>(own).filter(|at| at.dimension == here));
    let Some(&Location { position, .. }) = runner else { return false };
    if turn.every(10) {
        turn.go_to(position + DVec3::new(0.0, 2.0, 2.0), 1.5);
    }
    true
}
