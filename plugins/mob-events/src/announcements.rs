//! What players see and hear of an event: a line, a title, a sound, and a bar with the time left.

use skyholm_data::GameMode;
use skyholm_data::protocol::Sound;
use skyholm_game::{play_to, show_title};
use skyholm_host::boss_bar::{BAR_PERIOD, Bar, BarColour, show_bar};
use skyholm_host::clock::Clock;

use crate::prelude::*;
use crate::running;

/// Fading in, staying and fading out.
const TITLE_TICKS: [i32; 3] = [40, 120, 80];
/// The upper half of each bar's id. The lower is the event's place among those of its dimension.
const BAR_KIND: u64 = u64::from_be_bytes(*b"mobevent");
const MAX_BARS: usize = 4;

/// Whether creative players are shown world events.
#[derive(Default, Resource)]
pub struct IncludesCreative(pub bool);

#[derive(Clone, Copy)]
pub enum Moment {
    Start,
    Extension,
    End,
}

pub fn build(setup: &mut Setup) {
    setup.world().init_resource::<IncludesCreative>();
    setup.system(Phase::Simulate, show_time_left);
}

pub fn announce(world: &mut World, dimension: DimensionId, event: &MobEvent, run: &Run, moment: Moment) {
    let line = format!("{} {}", event.title, ["has begun!", "goes on!", "is over."][moment as usize]);
    tracing::info!("In {}: {line}", world.resource::<Dimensions>()[dimension].name());
    for (player, at) in players_in(world, dimension) {
        tell(world, player, line.clone().color(Color::GOLD));
        if matches!(moment, Moment::Start) && is_shown(world, player, run) {
            show_title(world, player, &event.title, TITLE_TICKS);
            play_to(
                world,
                player,
                at,
                if run.is_of_world { Sound::EntityEvokerPrepareSummon } else { Sound::EntityWitherSpawn },
                1.0,
            );
        }
    }
}

fn players_in(world: &World, dimension: DimensionId) -> Vec<(Entity, DVec3)> {
    let all =
        world.resource::<Players>().all().iter().filter_map(|&own| Some((own, world.get::<Location>(own)?)));
    all.filter(|own| own.1.dimension == dimension).map(|own| (own.0, own.1.position)).collect()
}

fn is_shown(world: &World, player: Entity, run: &Run) -> bool {
    !run.is_of_world
        || world.get(player) != Some(&GameMode::Creative)
        || world.resource::<IncludesCreative>().0
}

fn show_time_left(world: &mut World) {
    if !world.resource::<Clock>().tick.is_multiple_of(BAR_PERIOD) {
        return;
    }
    let (config, all) = (Config::of(world), running::all(world));
    for ((dimension, run), place) in
        all.chunk_by(|a, b| a.0 == b.0).flat_map(|runs| runs.iter().take(MAX_BARS).zip(0..))
    {
        let Some(event) = config.event(&run.name) else { continue };
        let left = (event.duration - run.ticks).max(0) as u32;
        let bar = Bar {
            title: format!("{} {}:{:02}", event.title, left.div_ceil(20) / 60, left.div_ceil(20) % 60).into(),
            fraction: left as f32 / event.duration as f32,
            colour: BarColour::Yellow,
            has_notches: false,
        };
        for (player, _) in players_in(world, *dimension) {
            if is_shown(world, player, run) {
                show_bar(world, player, Uuid::from_u64_pair(BAR_KIND, place), bar.clone());
            }
        }
    }
}
