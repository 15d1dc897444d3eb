//! Meeting and losing criteria, and what follows from finishing an advancement.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use skyholm_host::command::Source;
use skyholm_host::functions::run_function;

use super::catalogue::{Advancement, Catalogue};
use super::progress::Progress;
use super::screen;
use crate::loot::{self, LootContext};
use crate::places::own_chance;
use crate::prelude::*;
use crate::{Experience, give};

/// How often rewards may make one player finish one advancement again, before the tick goes on without them.
const MAX_REPEATS: usize = 16;
const FUNCTION_LEVEL: u8 = 2;

/// A player has finished an advancement, by playing or by a command.
#[derive(Clone, Debug, Event)]
#[non_exhaustive]
pub struct AdvancementEarnedEvent {
    /// Who.
    pub player: Entity,
    /// With its namespace.
    pub id: String,
}

/// The advancements that have been finished and not yet rewarded.
#[derive(Default, Resource)]
struct Finished {
    waiting: Vec<(Entity, Arc<Catalogue>, usize)>,
    is_being_rewarded: bool,
}

pub fn build(setup: &mut Setup) {
    setup.event::<AdvancementEarnedEvent>().world().init_resource::<Finished>();
    // The last is for plugins' triggers, so that no checkpoint holds an advancement without its reward.
    for phase in [Phase::Simulate, Phase::Edit, Phase::Save] {
        setup.system(phase, |world: &mut World| {
            // A plugin's panic may have cut the last rewards short.
            world.resource_mut::<Finished>().is_being_rewarded = false;
            reward_finished(world);
        });
    }
}

/// Meets all that a player lacks of an advancement, and gives its rewards. Says whether anything changed.
pub fn grant(world: &mut World, player: Entity, id: &str) -> bool {
    !super::has_advancement(world, player, id) && change(world, player, id, None, true)
}

/// Takes back every criterion of an advancement. Says whether anything changed.
pub fn revoke(world: &mut World, player: Entity, id: &str) -> bool {
    change(world, player, id, None, false)
}

/// Meets one criterion, and gives the rewards if that finishes its advancement. Says whether anything changed.
pub fn grant_criterion(world: &mut World, player: Entity, id: &str, criterion: &str) -> bool {
    change(world, player, id, Some(criterion), true)
}

/// Takes back one criterion. Says whether anything changed.
pub fn revoke_criterion(world: &mut World, player: Entity, id: &str, criterion: &str) -> bool {
    change(world, player, id, Some(criterion), false)
}

/// Sets a criterion, by its place in the catalogue that is in force. Any rewards wait.
pub fn set(world: &mut World, player: Entity, (place, criterion): (usize, usize), is_met: bool) -> bool {
    let Some(progress) = Progress::of(world, player) else { return false };
    let was_done = progress.is_done[place];
    let has_changed = progress.set(place, criterion, is_met);
    if progress.is_done[place] && !was_done {
        let finished = (player, progress.catalogue.clone(), place);
        world.resource_mut::<Finished>().waiting.push(finished);
    }
    has_changed
}

fn change(world: &mut World, player: Entity, id: &str, only: Option<&str>, is_met: bool) -> bool {
    let catalogue = Catalogue::of(world).clone();
    let Some(place) = catalogue.find(id) else { return false };
    let mut has_changed = false;
    for (index, criterion) in catalogue.all[place].criteria.iter().enumerate() {
        has_changed |=
            only.is_none_or(|name| name == criterion.name) && set(world, player, (place, index), is_met);
    }
    if is_met {
        reward_finished(world);
    }
    has_changed
}

/// What a reward finishes in its turn is rewarded after it, so that nothing recurses.
fn reward_finished(world: &mut World) {
    let mut finished = world.resource_mut::<Finished>();
    if finished.waiting.is_empty() || std::mem::replace(&mut finished.is_being_rewarded, true) {
        return;
    }
    let mut counts = FxHashMap::<_, usize>::default();
    while !world.resource::<Finished>().waiting.is_empty() {
        for (player, catalogue, place) in std::mem::take(&mut world.resource_mut::<Finished>().waiting) {
            let (advancement, count) = (&catalogue.all[place], counts.entry((player, place)).or_default());
            *count += 1;
            if *count <= MAX_REPEATS {
                reward(world, player, advancement);
            } else if *count == MAX_REPEATS + 1 {
                let id = &advancement.id;
                tracing::warn!(
                    "The advancement {id} keeps granting itself, and was stopped at the limit of {MAX_REPEATS} times"
                );
            }
        }
    }
    world.resource_mut::<Finished>().is_being_rewarded = false;
}

fn reward(world: &mut World, player: Entity, advancement: &Advancement) -> Option<()> {
    let (at, rewards) = (*world.get::<Location>(player)?, &advancement.rewards);
    world.send_event(AdvancementEarnedEvent { player, id: advancement.id.clone() });
    (!screen::is_muted(world, advancement)).then_some(())?;
    screen::announce(world, player, advancement);
    if rewards.experience != 0 {
        world.get_mut::<Experience>(player).iter_mut().for_each(|own| own.add_points(rewards.experience));
    }
    for table in &rewards.loot_tables {
        let (context, mut rng) =
            (LootContext { entity: Some(player), origin: Some(at), ..Default::default() }, own_chance(world));
        for stack in loot::roll(world, table, &context, &mut rng).unwrap_or_default() {
            give(world, player, stack);
        }
    }
    let (function, source) =
        (rewards.function.as_ref()?, Source::silent(world, Some(player), at, FUNCTION_LEVEL));
    run_function(world, &source, function).map(drop)
}
