//! Conditions on scores and commands. A command may change the world and a condition may not, so a `command`
//! condition answers with the last result and has the command run again.

use std::sync::{Mutex, MutexGuard, PoisonError};

use rustc_hash::FxHashMap;
use skyholm_host::clock::Clock;
use skyholm_host::command::Script;
use skyholm_host::scoreboard::{holder_of, score};

use super::measures;
use crate::prelude::*;

/// The permission level of the commands in a power.
const LEVEL: u8 = 2;
/// A result that nobody has asked for in this many ticks is forgotten.
const MEMORY_TICKS: u64 = 1200;
/// How many commands one question may lead to, each by the result of the last.
const MAX_ROUNDS: usize = 16;

#[derive(Default, Resource)]
struct Results(Mutex<Ledger>);

#[derive(Default)]
struct Ledger {
    /// By the entity and the address of the script.
    known: FxHashMap<(Entity, usize), Known>,
    wanted: Vec<(Entity, Arc<Script>)>,
}

struct Known {
    /// Held so that no other script gets its address.
    _script: Arc<Script>,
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
        let script = Arc::new(read_script(fields.required("command")?)?);
        measures(fields, move |world, &entity| Some(last_result(world, entity, &script)))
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

/// This value as a command. What it lacks is reported.
pub(crate) fn read_script(field: Fields) -> Option<Script> {
    let (text, loaded) = (field.text()?.trim(), field.loaded());
    let script = loaded.grammar.parse(text, LEVEL).map_err(|error| match error.is_unknown_command() {
        true => field
            .gap(Gap::AddOn(format!("/{}", text.trim_start_matches('/').split(' ').next().unwrap_or(text)))),
        false => field.error(format!("this command cannot be read: {error}")),
    });
    let script = script.ok()?;
    if script.uses("scale") {
        field.gap(Gap::Scale);
    }
    for id in script.functions().into_iter().filter(|id| !loaded.has_function(id)) {
        field.gap(Gap::MissingFunction(id));
    }
    Some(script)
}

/// How a power's commands run as an entity, where it is.
pub(crate) fn source_of(world: &World, entity: Option<Entity>, at: Location) -> Source {
    Source::silent(world, entity, at, LEVEL)
}

fn ledger(world: &World) -> MutexGuard<'_, Ledger> {
    world.resource::<Results>().0.lock().unwrap_or_else(PoisonError::into_inner)
}

fn key_of(entity: Entity, script: &Arc<Script>) -> (Entity, usize) {
    (entity, Arc::as_ptr(script).addr())
}

fn last_result(world: &World, entity: Entity, script: &Arc<Script>) -> i32 {
    let mut ledger = ledger(world);
    let Ledger { known, wanted } = &mut *ledger;
    let first = || Known { _script: script.clone(), value: 0, tick: None, is_wanted: false };
    let own = known.entry(key_of(entity, script)).or_insert_with(first);
    if own.tick != Some(world.resource::<Clock>().tick) && !std::mem::replace(&mut own.is_wanted, true) {
        wanted.push((entity, script.clone()));
    }
    own.value
}

/// Says whether there were any.
fn run_wanted(world: &mut World) -> bool {
    let wanted = std::mem::take(&mut ledger(world).wanted);
    for (entity, script) in &wanted {
        let source = world.get(*entity).map(|&at| source_of(world, Some(*entity), at));
        let (value, tick) = (source.map_or(0, |own| script.run(world, &own)), world.resource::<Clock>().tick);
        let known = Known { _script: script.clone(), value, tick: Some(tick), is_wanted: false };
        ledger(world).known.insert(key_of(*entity, script), known);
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
