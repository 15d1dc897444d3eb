//! The boss altars: a key, used on the core of a figure of obsidian and diamond.

use skyholm_data::{Direction, DirectionExt, Hand};
use skyholm_game::{Attempt, Inventory, acts_as, intercept, mod_id, use_up, wild};
use skyholm_host::guard::ask_guards;
use skyholm_spawners::allows_dimension;

use crate::arena::BOSSES;
use crate::event::Trigger;
use crate::prelude::*;
use crate::{running, starts};

/// How far the figure reaches from its core.
pub const REACH: i32 = 2;
/// From the core to the middle of the arena's floor.
const AHEAD: i32 = 10;
const BELOW: i32 = 3;

pub fn build(setup: &mut Setup) {
    intercept(setup, |world, player, attempt| {
        let Attempt::Click(core, hand) = attempt else { return false };
        let outcome = use_key(world, player, core, hand);
        outcome
            .map(|outcome| outcome.map_err(|reason| tell(world, player, reason.color(Color::RED))))
            .is_some()
    });
}

/// `None` unless it is the key on the core of an altar that some event has.
fn use_key(world: &mut World, player: Entity, core: BlockPos, hand: Hand) -> Option<Result<(), Text>> {
    let (config, at, held) =
        (Config::of(world), *world.get::<Location>(player)?, world.get::<Inventory>(player)?.held(hand)?);
    let is_key =
        acts_as(held) == config.key || mod_id(held).is_some_and(|id| id.starts_with("lycanitesmobs:soulkey"));
    let clicked = chunks(world, at.dimension).block(core).to_kind();
    let (boss, _) =
        BOSSES.iter().zip(config.cores).find(|own| is_key && config.has_altars && own.1 == clicked)?;
    let triggers =
        config.events.values().flat_map(|event| event.triggers.iter().map(move |own| (event, own)));
    let (event, (_, conditions)) = triggers
        .filter(|own| matches!(own.1.0, Trigger::Altar(wanted) if wanted.altar == boss.altar))
        .max_by_key(|own| own.0.is_enabled)?;

    let occasion = Occasion { dimension: at.dimension, position: Some(core), player: Some(player) };
    let start = || {
        check_figure(world, at.dimension, core)?;
        ask_guards(world, Cause::Player(player), ActionKind::Use, at.dimension, core)?;
        let refusal = |reason: String| format!("The altar does not answer: {reason}");
        starts::check(world, event, occasion).map_err(refusal)?;
        conditions
            .hold(world, occasion)
            .then_some(())
            .ok_or_else(|| refusal(starts::failures(world, conditions, occasion)))?;
        if Ledger::page(world, at.dimension)
            .is_some_and(|page| page.runs.iter().any(|run| run.name == event.name))
        {
            return Err(refusal(format!("{} is running", event.name)).into());
        }
        if config.altars_check_dimension && !allows_dimension(Spot::at(world, at), boss.id) {
            return Err(refusal("its boss does not come to this dimension".into()).into());
        }
        let (id, above) =
            (event.arena().map_or("wither", |own| own.id), Location::at_block(at.dimension, core, 0.0));
        wild::check(world, id, above, SpawnReason::Forced).map_err(|error| refusal(error.to_string()))?;

        let ahead = Direction::from_yaw(at.yaw).offset().map(|step| step * AHEAD);
        let origin =
            if event.arena().is_some() { core + ahead.into() - BlockPos::new(0, BELOW, 0) } else { core };
        let run = Run {
            altar: Some(core.into()),
            ..Run::at(world, event, Occasion { position: Some(origin), ..occasion })
        };
        use_up(world, player, hand, None);
        running::start(world, at.dimension, event, run);
        Ok(())
    };
    Some({ start }())
}

/// Names the first block that is missing.
fn check_figure(world: &World, dimension: DimensionId, core: BlockPos) -> Result<(), String> {
    let stem = [-2, -1, 1, 2].map(|y| ([0, y, 0], BlockKind::Obsidian));
    let pillars = [[1, 1], [1, -1], [-1, 1], [-1, -1]].into_iter().flat_map(|[x, z]| {
        (-2..=1).map(move |y| {
            ([x * REACH, y, z * REACH], if y == 1 { BlockKind::DiamondBlock } else { BlockKind::Obsidian })
        })
    });
    let mut all = stem.into_iter().chain(pillars).map(|(offset, kind)| (core + offset.into(), kind));
    let missing = all.find(|&(at, kind)| !chunks(world, dimension).block(at).is(kind));
    missing.map_or(Ok(()), |(BlockPos { x, y, z }, kind)| {
        Err(format!("An altar needs {} at {x} {y} {z}", kind.to_str()))
    })
}
