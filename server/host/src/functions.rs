//! The data packs' functions: each is parsed once, and run by commands, timers, plugins and the tick.

mod files;
mod running;
pub(crate) mod schedule;

use std::collections::BTreeMap;
use std::sync::Arc;

use bevy_ecs::prelude::*;
use rustc_hash::FxHashSet;
use skyholm_data::full_id;

pub(crate) use self::files::{ids, load};
pub(crate) use self::name::FunctionName;
pub use self::running::last_line_count;
pub(crate) use self::running::{Flow, nested, run};
use crate::command::{CommandResult, Script, Selector, Source};
use crate::plugin::{Phase, Setup};

/// The permission level that functions run at, at the least.
pub(crate) const LEVEL: u8 = 2;

pub(crate) struct Function {
    id: Arc<str>,
    lines: Vec<Script>,
}

/// The functions that are in force.
#[derive(Default, Resource)]
pub(crate) struct Functions {
    /// Each function under its id, and each tag's functions under `#` and its id.
    by_name: BTreeMap<String, Vec<Arc<Function>>>,
    has_run_load_tag: bool,
    /// What the log has said was stopped at a limit.
    reported: FxHashSet<Arc<str>>,
}

impl Functions {
    /// A name has its namespace.
    pub fn named(&self, name: &str) -> Option<&[Arc<Function>]> {
        self.by_name.get(name).map(Vec::as_slice)
    }

    pub fn names(&self) -> impl Iterator<Item = &String> {
        self.by_name.keys()
    }
}

mod name {
    use crate::command::{Id, name_argument};

    name_argument!(
        FunctionName,
        |reader| Ok(format!("{}{}", if reader.eat('#') { "#" } else { "" }, Id::parse(reader)?.0)),
        |world| world.resource::<super::Functions>().names().cloned().collect()
    );
}

/// Runs a function, or with `#` those of a tag, and gives the result. `None` if there is none of that name.
pub fn run_function(world: &mut World, source: &Source, id: &str) -> Option<i32> {
    let functions = world.resource::<Functions>().named(&full_name(id))?.to_vec();
    Some(functions.into_iter().fold(0, |sum, own| run(world, own, source).result().wrapping_add(sum)))
}

/// Refuses to let someone schedule what they could not run, since a timer's function runs as the server.
pub(crate) fn check_schedulable(world: &World, source: &Source, name: &str) -> CommandResult {
    if source.grants.is_none() {
        return Ok(());
    }
    Selector::check_allowed(source)?;
    let (mut seen, mut waiting) = (FxHashSet::default(), vec![name.to_owned()]);
    while let Some(name) = waiting.pop() {
        let functions = world.resource::<Functions>().named(&name).unwrap_or_default();
        for line in functions.iter().filter(|own| seen.insert(own.id.clone())).flat_map(|own| &own.lines) {
            line.check_grants(world, source)?;
            waiting.extend(line.functions());
        }
    }
    Ok(())
}

/// An id or a `#tag`, with its namespace.
pub(crate) fn full_name(id: &str) -> String {
    id.strip_prefix('#').map_or_else(|| full_id(id), |tag| format!("#{}", full_id(tag)))
}

pub(crate) fn build(setup: &mut Setup) {
    setup.world().init_resource::<running::Running>();
    setup.system(Phase::Simulate, run_tags);
    schedule::build(setup);
}

fn run_tags(world: &mut World) {
    // A plugin's panic may have cut a run short.
    *world.resource_mut::<running::Running>() = running::Running::default();
    if !std::mem::replace(&mut world.resource_mut::<Functions>().has_run_load_tag, true) {
        run_as_server(world, "#minecraft:load");
    }
    run_as_server(world, "#minecraft:tick");
}

fn run_as_server(world: &mut World, name: &str) {
    if world.resource::<Functions>().named(name).is_some() {
        let mut source = Source::console(world);
        source.level = LEVEL;
        run_function(world, &source, name);
    }
}
