//! Conditions on scores and commands. A command may change the world and a condition may not, so a `command`
//! condition answers with the last result and has the command run again.

use std::sync::{Mutex, MutexGuard, PoisonError};

use rustc_hash::FxHashMap;
use skyholm_host::clock::Clock;
use skyholm_host::scoreboard::{holder_of, score};

use super::measures;
use crate::actions::PowerCommand;
use crate::prelude::*;

/// A result that nobody has asked for in this many ticks is forgotten.
const MEMORY_TICKS: u64 = 1200;
/// How many commands one question may lead to, each by the result of the last.
const MAX_ROUNDS: usize = 16;

#[derive(Default, Resource)]
struct Results(Mutex<Ledger>);

#[derive(Default)]
struct Ledger {
    /// By the entity and the address of the command.
    known: FxHashMap<(Entity, usize), Known>,
    wanted: Vec<(Entity, Arc<PowerCommand>)>,
}

struct Known {
    /// Held so that no other command gets its address.
    _command: Arc<PowerCommand>,
    value: i32,
    tick: Option<u64>,
    is_wanted: bool,
}

pub(crate) fn build(setup: &mut Setup) {
    setup.system(Phase::Simulate, refresh).world().init_resource::<Results>();
}

pub(super) fn register(types: &mut Types) {
    types.condition::<Entity>("scoreboard", |fields| {
        let objective = fields.require("objective").text()?.to_owned();
        let name = fields.get("name").text().map(String::from);
        measures(fields, move |world, &entity| {
            match name.as_deref().or(world.get(entity).map(Player::name)) {
                Some(name) => score(world, name, &objective),
                None => score(world, &holder_of(world, entity), &objective),
            }
        })
    });
    types.condition::<Entity>("command", |fields| {
        let command = Arc::new(PowerCommand::read(fields.required("command")?)?);
        measures(fields, move |world, &entity| Some(last_result(world, entity, &command)))
    });
}

/// Asks a condition, with the results that its commands have in this tick.
pub fn holds_now<S>(world: &mut World, condition: &Condition<S>, subject: &S) -> bool {
    for _ in 0..MAX_ROUNDS {
        let answer = condition.holds(world, subject);
        if !run_wanted(world) {
            return answer;
        }
    }
    condition.holds(world, subject)
}

fn ledger(world: &World) -> MutexGuard<'_, Ledger> {
    world.resource::<Results>().0.lock().unwrap_or_else(PoisonError::into_inner)
}

fn key_of(entity: Entity, command: &Arc<PowerCommand>) -> (Entity, usize) {
    (entity, Arc::as_ptr(command).addr())
}

fn last_result(world: &World, entity: Entity, command: &Arc<PowerCommand>) -> i32 {
    let mut ledger = ledger(world);
    let Ledger { known, wanted } = &mut *ledger;
    let first = || Known { _command: command.clone(), value: 0, tick: None, is_wanted: false };
    let own = known.entry(key_of(entity, command)).or_insert_with(first);
    if own.tick != Some(world.resource::<Clock>().tick) && !std::mem::replace(&mut own.is_wanted, true) {
        wanted.push((entity, command.clone()));
    }
    own.value
}

/// Says whether there were any.
fn run_wanted(world: &mut World) -> bool {
    let wanted = std::mem::take(&mut ledger(world).wanted);
    for (entity, command) in &wanted {
        let value = world.get(*entity).copied().map_or(0, |at| command.run(world, Some(*entity), at));
        let tick = world.resource::<Clock>().tick;
        let known = Known { _command: command.clone(), value, tick: Some(tick), is_wanted: false };
        ledger(world).known.insert(key_of(*entity, command), known);
    }
    !wanted.is_empty()
}

fn refresh(world: &mut World) {
    run_wanted(world);
    let now = world.resource::<Clock>().tick;
    if now.is_multiple_of(MEMORY_TICKS) {
        ledger(world).known.retain(|_, own| own.tick.is_none_or(|tick| tick + MEMORY_TICKS > now));
    }
}
