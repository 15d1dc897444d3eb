//! The triggers that answer something which has happened.

use serde::{Deserialize, Serialize};
use skyholm_data::{Direction, enchantment};
use skyholm_game::wild::{Neighbour, Wild};
use skyholm_game::{Attempt, Deed, DeedEvent, SeaLevel, intercept};
use skyholm_host::dimension::ChunkAccess;
use skyholm_host::player::ChunkWatchedEvent;

use crate::blocks::{is_gem, is_plant};
use crate::firing::{self, Firing};
use crate::prelude::*;
use crate::timers::is_in_play;
use crate::triggers::{BlockTrigger, Kind, Target};

/// How far up a trunk its leaves are sought.
const TALLEST_TREE: i32 = 32;

/// Marks a chunk that has had its mobs. Without that it would be new each time that it is generated again.
#[derive(Serialize, Deserialize)]
struct Populated {}

impl SavedState for Populated {
    const KEY: &'static str = "spawners_populated";
    const VERSION: i32 = 1;
}

pub fn build(setup: &mut Setup) {
    intercept(setup, disturb_sleep);
    setup
        .system(Phase::Simulate, answer::<DeedEvent>(|world, deed| on_deed(world, deed, false)))
        .system(Phase::Simulate, answer::<DiedEvent>(on_death))
        .system(Phase::Simulate, answer::<MobSpawnedEvent>(on_spawn))
        .system(Phase::Simulate, notice_new_chunks);
}

pub fn on_deed(world: &mut World, event: &DeedEvent, is_chained: bool) {
    let DeedEvent { ref deed, dimension, position, player } = *event;
    if player.is_some_and(|player| !is_in_play(world, player, false)) {
        return;
    }
    let position = if matches!(deed, Deed::Mixed) { position.up() } else { position };
    let occasion = Occasion { dimension, position: Some(position), player };
    pull_each(world, occasion, is_chained, |world, kind| match (kind, deed) {
        (Kind::Block(trigger), Deed::Broke { state, tool, is_harvested }) => {
            let rolls = [trigger.on_break && player.is_some(), trigger.on_harvest && *is_harvested];
            let roll_count = rolls.into_iter().filter(|&own| own).count();
            if roll_count > 0 && suits(trigger, occasion, world, *state, tool.as_ref()) {
                roll_count
            } else {
                0
            }
        }
        (Kind::Block(trigger), Deed::Placed(state)) => {
            (trigger.on_place && suits(trigger, occasion, world, *state, None)).into()
        }
        (Kind::Explosion { sources, strength, needs_player }, Deed::Exploded(power, source)) => (power
            >= strength
            && (player.is_some() || !needs_player)
            && sources.allows(world, source.unwrap_or("")))
        .into(),
        (Kind::Mix, Deed::Mixed) | (Kind::Fishing, Deed::Fished) => 1,
        _ => 0,
    });
}

/// A system that hands each event to a function, unless no trigger could want it.
fn answer<E: Event + Clone>(handle: fn(&mut World, &E)) -> impl Fn(EventReader<E>, Commands) {
    move |mut events, mut commands| {
        if events.is_empty() {
            return;
        }
        let events: Vec<_> = events.iter().cloned().collect();
        commands.add(move |world: &mut World| {
            if !Config::of(world).reactions.is_empty() {
                events.iter().for_each(|event| handle(world, event));
            }
        });
    }
}

/// Pulls each trigger as many times as `roll_count` says.
fn pull_each(
    world: &mut World,
    occasion: Occasion,
    is_chained: bool,
    roll_count: impl Fn(&World, &Kind) -> usize,
) {
    if world.resource::<Dimensions>().get(occasion.dimension).is_none() {
        return;
    }
    for (spawner, index) in &Config::of(world).reactions {
        for _ in 0..roll_count(world, &spawner.triggers[*index].kind) {
            firing::pull(world, Firing { is_chained, ..Firing::new(spawner, occasion) }, *index);
        }
    }
}

fn suits(
    trigger: &BlockTrigger,
    occasion: Occasion,
    world: &World,
    state: BlockState,
    tool: Option<&ItemStack>,
) -> bool {
    let is_wanted = match &trigger.target {
        Target::Listed(lists) => lists.is_empty() || lists.iter().any(|list| list.allows(state)),
        Target::Ore { ores, gems } => is_gem(state).is_some_and(|is_gem| if is_gem { *gems } else { *ores }),
        Target::Tree => is_of_a_tree(occasion.spot(world), state),
        Target::Crop => is_plant(state),
    };
    is_wanted
        && (occasion.player.is_some() || !trigger.needs_player)
        && trigger.silk_touch.is_none_or(|wanted| wanted == (enchantment::level(tool, "silk_touch") > 0))
        && trigger.fortune.contains(&enchantment::level(tool, "fortune"))
}

/// A log with leaves beside it or over its trunk, or leaves with a log beside or under them.
fn is_of_a_tree(spot: Spot, state: BlockState) -> bool {
    let (own, other, direction) = match state {
        _ if state.is_in(BlockTag::Logs) => (BlockTag::Logs, BlockTag::Leaves, Direction::Up),
        _ if state.is_in(BlockTag::Leaves) => (BlockTag::Leaves, BlockTag::Logs, Direction::Down),
        _ => return false,
    };
    let mut cell = spot.cell;
    for _ in 0..TALLEST_TREE {
        let next = cell.get_in_direction(direction);
        if cell.beside().into_iter().chain([next]).any(|at| spot.chunks().block(at).is_in(other)) {
            return true;
        }
        if !spot.chunks().block(next).is_in(own) {
            break;
        }
        cell = next;
    }
    false
}

fn on_death(world: &mut World, death: &DiedEvent) {
    let player =
        death.killer.filter(|&killer| world.get::<Player>(killer).is_some() && death.kind != "player");
    let position = Some(BlockPos::from_pos(death.location.position));
    if player.is_some() {
        pull_each(
            world,
            Occasion { dimension: death.location.dimension, position, player },
            false,
            |world, kind| matches!(kind, Kind::Kill(mobs) if mobs.allows(world, death.kind)).into(),
        );
    }
}

/// A spawner's own mobs set off none, or two spawners could feed each other for ever.
fn on_spawn(world: &mut World, &MobSpawnedEvent { entity, .. }: &MobSpawnedEvent) {
    let is_ours = world.get::<Wild>(entity).is_some_and(|wild| wild.0 == crate::NAME);
    if let Some((mob, occasion)) =
        Neighbour::of(world, entity).zip(Occasion::of(world, entity)).filter(|_| !is_ours)
    {
        pull_each(world, Occasion { player: None, ..occasion }, false, |world, kind| {
            matches!(kind, Kind::Spawned(mobs) if mobs.allows(world, mob.id)).into()
        });
    }
}

fn disturb_sleep(world: &mut World, player: Entity, attempt: Attempt) -> bool {
    let (Attempt::Sleep(bed), Some(occasion)) = (attempt, Occasion::of(world, player)) else { return false };
    let mut mob_count = 0;
    for (spawner, index) in
        Config::of(world).reactions.iter().filter(|own| matches!(own.0.triggers[own.1].kind, Kind::Sleep))
    {
        let firing = Firing::new(spawner, Occasion { position: Some(bed.up()), ..occasion });
        let is_drawn = chance(world).r#gen::<f64>() < spawner.triggers[*index].chance;
        if is_in_play(world, player, false) && is_drawn && firing::is_ready(world, &firing, *index) {
            mob_count += firing::run_at_once(world, firing);
        }
    }
    mob_count > 0
}

fn notice_new_chunks(mut watched: EventReader<ChunkWatchedEvent>, mut commands: Commands) {
    let seen: Vec<_> = watched.iter().map(|own| (own.0, own.1)).collect();
    if !seen.is_empty() {
        commands.add(move |world: &mut World| {
            let mut triggers = Config::of(world).reactions.clone();
            triggers.retain(|own| matches!(own.0.triggers[own.1].kind, Kind::Chunk));
            for (dimension, chunk) in seen.into_iter().filter(|_| !triggers.is_empty()) {
                populate(world, &triggers, dimension, chunk);
            }
        });
    }
}

/// A chunk's luck goes by the seed, so only those that have some need to be marked and saved.
fn populate(
    world: &mut World,
    triggers: &[(Arc<Spawner>, usize)],
    dimension: DimensionId,
    at: ChunkPos,
) -> Option<()> {
    let own = world.resource::<Dimensions>().get(dimension)?;
    let chunk = own.chunks().chunk(at).filter(|chunk| !chunk.is_empty())?;
    // Terrain is saved as soon as it is made, which may be long before anyone comes.
    let is_new_terrain = own.generator().varies() && matches!(chunk.states.get::<Populated>(), Ok(None));
    (is_new_terrain || own.chunks().is_untouched(at)).then_some(())?;
    let mut rng = skyholm_game::chance_at(world, [at.x, 0, at.z], 0);
    let position = Some(BlockPos::new(at.x * 16 + 8, world.resource::<SeaLevel>().0, at.z * 16 + 8));
    for (spawner, index) in triggers.iter().filter(|own| rng.r#gen::<f64>() < own.0.triggers[own.1].chance) {
        let firing = Firing {
            only_chunk: Some(at),
            ..Firing::new(spawner, Occasion { dimension, position, player: None })
        };
        if firing::is_ready(world, &firing, *index) {
            world.resource_mut::<Dimensions>()[dimension]
                .chunk_states_mut(at)
                .ok()?
                .set(&Populated {})
                .ok()?;
            firing::enqueue(world, firing);
        }
    }
    Some(())
}
