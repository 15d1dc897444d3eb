//! A boss's arena, built a little in each tick. It leaves protected places, containers and the altar as they are.

use skyholm_data::protocol::Sound;
use skyholm_game::wild::{self, Dress};
use skyholm_game::{chance_at, play_to, show_cloud};
use skyholm_host::dimension::ChunkAccess;
use skyholm_host::guard::ask_guards;
use skyholm_host::player::players_nearby;
use skyholm_spawners::{RunningEvent, level_boosts};
use skyholm_world::Area;

use crate::altars::REACH;
use crate::prelude::*;

const FLOOR_TICK: i32 = 60;
const OBSTACLE_TICK: i32 = 100;
const EXPLOSION_TICKS: std::ops::Range<i32> = 200..400;
const BOSS_TICK: i32 = 400;
/// How much is cleared above the floor.
const HEIGHT: i32 = 14;
/// In a tick. A block that is looked at counts 1, and one that is changed [`COST_OF_A_CHANGE`].
const BUDGET: i32 = 12_000;
const COST_OF_A_CHANGE: i32 = 24;
/// Each square of this side has a pillar, but for those in the middle.
const PILLAR_SPACING: i32 = 14;

pub struct Boss {
    /// Its structure builder's.
    pub name: &'static str,
    pub altar: &'static str,
    pub id: &'static str,
    pub core: BlockKind,
    radius: i32,
    floor: BlockState,
    pillar: BlockState,
}

pub static BOSSES: [Boss; 3] = [
    Boss {
        name: "rahovart",
        altar: "RahovartAltar",
        id: "lycanitesmobs:rahovart",
        core: BlockKind::MagmaBlock,
        radius: 60,
        floor: BlockState::NETHER_BRICKS,
        pillar: BlockState::RED_NETHER_BRICKS,
    },
    Boss {
        name: "asmodeus",
        altar: "AsmodeusAltar",
        id: "lycanitesmobs:asmodeus",
        core: BlockKind::SculkCatalyst,
        radius: 80,
        floor: BlockState::END_STONE_BRICKS,
        pillar: BlockState::PURPUR_BLOCK,
    },
    Boss {
        name: "amalgalich",
        altar: "AmalgalichAltar",
        id: "lycanitesmobs:amalgalich",
        core: BlockKind::BoneBlock,
        radius: 60,
        floor: BlockState::POLISHED_BLACKSTONE_BRICKS,
        pillar: BlockState::CHISELED_POLISHED_BLACKSTONE,
    },
];

/// Does some of this tick of the timeline, and says whether that is done.
pub fn build(
    world: &mut World,
    boss: &Boss,
    event: &RunningEvent,
    run: &mut Run,
    occasion: Occasion,
) -> bool {
    let Occasion { dimension, position: Some(origin), .. } = occasion else { return true };
    match run.ticks {
        FLOOR_TICK => {
            return lay(world, boss, run, dimension, origin, |_, _| {
                (0..=HEIGHT).map(|y| if y == 0 { boss.floor } else { BlockState::AIR }).collect()
            });
        }
        OBSTACLE_TICK => {
            return lay(world, boss, run, dimension, origin, |world, at| {
                pillar_at(world, boss, dimension, origin, at)
            });
        }
        tick if EXPLOSION_TICKS.contains(&tick) && tick % 10 == 0 => rumble(world, dimension, origin),
        BOSS_TICK => bring_boss(world, boss, event, run, dimension, origin),
        _ => {}
    }
    true
}

/// Goes on through the columns, each of which `plan` gives the blocks of from the floor up.
fn lay(
    world: &mut World,
    boss: &Boss,
    run: &mut Run,
    dimension: DimensionId,
    origin: BlockPos,
    plan: impl Fn(&World, BlockPos) -> Vec<BlockState>,
) -> bool {
    let (side, altar, mut spent) =
        (2 * boss.radius + 1, run.altar.map(|core| Area::around(core.into(), REACH)), 0);
    while (0..side * side).contains(&run.built_count) {
        if spent >= BUDGET {
            return false;
        }
        let [x, z] = [run.built_count % side, run.built_count / side].map(|place| place - boss.radius);
        let column = origin + BlockPos::new(x, 0, z);
        let states =
            if x * x + z * z <= boss.radius * boss.radius { plan(world, column) } else { Vec::new() };
        (run.built_count, spent) = (run.built_count + 1, spent + 1 + states.len() as i32);
        for (at, state) in (column.y..).map(|y| BlockPos { y, ..column }).zip(states) {
            if chunks(world, dimension).block(at) != state && !altar.is_some_and(|own| own.contains(at)) {
                spent += COST_OF_A_CHANGE;
                replace(world, dimension, at, state);
            }
        }
    }
    run.built_count = 0;
    true
}

fn replace(world: &mut World, dimension: DimensionId, at: BlockPos, state: BlockState) {
    let (loaded, cause) = (chunks(world, dimension), Cause::Force(Force::Mob, None));
    let holds_data = |at| loaded.block_entity(at).is_some() || loaded.block(at).block_entity_kind().is_some();
    // What stands under a block with data stays too, since a sign or a banner would fall without it.
    let is_spared =
        holds_data(at) || (state.is_air() && holds_data(at.up())) || loaded.block(at).hardness() < 0.0;
    if !is_spared
        && [ActionKind::Break, ActionKind::Place]
            .into_iter()
            .all(|kind| ask_guards(world, cause, kind, dimension, at).is_ok())
    {
        world.resource_mut::<Dimensions>()[dimension].chunks_mut().set_block(at, state).ok();
    }
}

fn pillar_at(
    world: &World,
    boss: &Boss,
    dimension: DimensionId,
    origin: BlockPos,
    column: BlockPos,
) -> Vec<BlockState> {
    let gaps = [column.x - origin.x, column.z - origin.z];
    if gaps.iter().any(|gap| gap.rem_euclid(PILLAR_SPACING) > 1) || gaps.iter().all(|gap| gap.abs() <= 1) {
        return Vec::new();
    }
    let is_in_the_way = |player| {
        world.get::<Location>(player).is_some_and(|at| at.position.distance(middle_of(column)) < 10.0)
    };
    if players_nearby(world, dimension, column).any(is_in_the_way) {
        return Vec::new();
    }
    let [x, z] = gaps.map(|gap| gap.div_euclid(PILLAR_SPACING));
    vec![boss.pillar; chance_at(world, [x, origin.y, z], 0).gen_range(3..9)]
}

/// These harm nothing.
fn rumble(world: &mut World, dimension: DimensionId, origin: BlockPos) {
    let point = middle_of(origin)
        + DVec3::from_array([-8.0..8.0, 1.0..8.0, -8.0..8.0].map(|range| chance(world).gen_range(range)));
    show_cloud(world, dimension, "explosion", point);
    for player in players_nearby(world, dimension, origin).collect::<Vec<_>>() {
        play_to(world, player, point, Sound::EntityGenericExplode, 4.0);
    }
}

/// In a protected place there may be no floor, and then it stands at the altar's foot.
fn bring_boss(
    world: &mut World,
    boss: &Boss,
    event: &RunningEvent,
    run: &Run,
    dimension: DimensionId,
    origin: BlockPos,
) {
    let has_floor = chunks(world, dimension).block(origin).physics().solid;
    let at_altar =
        run.altar.filter(|_| !has_floor).map(|core| BlockPos::from(core) + BlockPos::new(1, -REACH, 0));
    let mut dress =
        Dress { is_boss: true, despawns: Some(false), home_radius: Some(boss.radius), ..Dress::default() };
    dress.boosts = level_boosts(1 + event.adopt(world, &mut dress));
    let at = Location::at_block(dimension, at_altar.unwrap_or(origin.up()), 0.0);
    if let Err(error) = wild::release(world, crate::NAME, boss.id, at, dress, SpawnReason::Plugin) {
        tracing::warn!("The boss of the event {} could not appear: {error}", event.name);
    }
}
