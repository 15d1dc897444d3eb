//! A run, from the first stone to the gold one.

use skyholm::plugin::*;

use super::course::{Course, STONE_Y};
use super::mascot;
use super::pool::Pool;
use super::records::{Record, Records, seconds};

/// On a player who is running. Like any component, it is not saved.
#[derive(Component)]
pub struct Run {
    course: Course,
    started_at: i64,
}

pub fn build(setup: &mut Setup) {
    setup.system(Phase::Simulate, watch_runners).system(Phase::Simulate, send_back_returners);
}

/// Lays the stones, which mends any that are missing, and then puts the player on the first.
pub fn start(world: &mut World, player: Entity, course: Course) {
    let pool = world.resource::<Pool>().0;
    place_blocks(world, pool, course.blocks(), move |world, result| {
        if let Err(error) = result {
            return tell(world, player, format!("The course cannot be built. {error}"));
        }
        mascot::spawn_once(world, course.start(pool));
        let started_at = world.resource::<Level>().age();
        // They may have left while the chunks were loading.
        if let Some(mut runner) = world.get_entity_mut(player) {
            runner.insert(Run { course, started_at });
            arrive(world, player, course.start(pool));
        }
    });
}

pub fn leave(world: &mut World, player: Entity) {
    if let Some(mut runner) = world.get_entity_mut(player) {
        runner.remove::<Run>();
        arrive(world, player, spawn_arrival(world));
    }
}

fn watch_runners(
    mut runners: Query<(Entity, &Player, &Location, &mut Run)>,
    (pool, level): (Res<Pool>, Res<Level>),
    mut commands: Commands,
) {
    for (entity, player, at, mut run) in &mut runners {
        let (course, under_foot) = (run.course, BlockPos::from_pos(at.position - DVec3::Y * 0.5));
        if at.dimension != pool.0 {
            continue;
        }
        if under_foot == course.goal() {
            let attempt = Record { holder: player.name().to_owned(), ticks: level.age() - run.started_at };
            commands.add(move |world: &mut World| finish(world, entity, course, attempt));
        } else if under_foot.y < STONE_Y {
            run.started_at = level.age();
            let start = course.start(pool.0);
            commands.add(move |world: &mut World| arrive(world, entity, start));
        }
    }
}

fn finish(world: &mut World, player: Entity, course: Course, attempt: Record) {
    tell(world, player, format!("You finished in {}", seconds(attempt.ticks)));
    if world.resource::<Records>().best.get(course.name).is_none_or(|best| attempt.ticks < best.ticks) {
        world.resource_mut::<Records>().best.insert(course.name.to_owned(), attempt);
        tell(world, player, "That is a record!".color(Color::GOLD));
        run_command(world, player, "playsound entity.player.levelup master @s");
    }
    leave(world, player);
}

/// A player who quit in the middle of a run comes back to the pool without one.
fn send_back_returners(
    mut joins: EventReader<PlayerJoinedEvent>,
    locations: Query<&Location>,
    pool: Res<Pool>,
    mut commands: Commands,
) {
    for &PlayerJoinedEvent { player, .. } in &mut joins {
        if locations.get(player).is_ok_and(|at| at.dimension == pool.0) {
            commands.add(move |world: &mut World| leave(world, player));
        }
    }
}
