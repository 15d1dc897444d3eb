//! Running functions within limits. One that a function calls waits on a stack of our own, as in vanilla, so a loop
//! that is written as recursion may be as long as `maxCommandChainLength`.

use std::sync::Arc;
use std::time::{Duration, Instant};

use bevy_ecs::prelude::*;

use super::{Function, Functions, LEVEL};
use crate::command::Source;
use crate::level::Level;

const DEFAULT_CHAIN_LENGTH: usize = 65_536;
/// How deep commands may run inside one another: for a result that is stored, or by way of a plugin.
const MAX_DEPTH: usize = 48;
const MAX_WAITING_CALLS: usize = 1 << 18;
/// The last resort, for lines that are few enough but each very slow.
const MAX_DURATION: Duration = Duration::from_secs(10);

/// What is shared by all that one command, tag or timer sets going.
#[derive(Default, Resource)]
pub struct Running {
    depth: usize,
    line_count: usize,
    /// The limit of lines and the deadline, from when the first line runs.
    limits: Option<(usize, Instant)>,
    is_stopped: bool,
    /// That of the line that is running.
    lineage: Option<Lineage>,
    /// The function that was last seen to call itself.
    culprit: Option<Arc<str>>,
}

/// Enough of a call's callers to tell that it is among them, by Brent's way of finding a cycle.
#[derive(Clone)]
struct Lineage {
    length: usize,
    /// The caller that was current when the length was last a power of two.
    mark: Arc<str>,
}

/// What a line asks of the function that it is in.
#[derive(Default)]
pub struct Flow {
    /// To be run after the line, in order.
    pub calls: Vec<(Arc<Function>, Source)>,
    pub returned: Option<i32>,
}

/// What came of a function.
#[derive(Default)]
pub struct Ending {
    /// With the lines of those that it called.
    pub line_count: usize,
    pub returned: Option<i32>,
}

struct Frame {
    function: Arc<Function>,
    next_line: usize,
    source: Source,
    lineage: Lineage,
    is_root: bool,
}

impl Ending {
    pub fn result(&self) -> i32 {
        self.returned.unwrap_or(self.line_count as i32)
    }
}

impl Flow {
    pub fn call(&mut self, function: Arc<Function>, source: &Source) {
        if self.calls.len() <= MAX_WAITING_CALLS {
            self.calls.push((function, source.clone()));
        }
    }
}

/// How many lines of functions the last command has run.
pub fn last_line_count(world: &World) -> usize {
    world.resource::<Running>().line_count
}

/// Runs a command or a function one level deeper. `None` if a limit has been reached.
pub fn nested<T>(world: &mut World, name: &str, run: impl FnOnce(&mut World) -> T) -> Option<T> {
    let running = world.resource_mut::<Running>().into_inner();
    let depth = running.depth;
    if depth == 0 {
        *running = Running::default();
    }
    if running.is_stopped || depth >= MAX_DEPTH {
        stop(world, name, &format!("{MAX_DEPTH} commands inside one another"));
        return None;
    }
    running.depth = depth + 1;
    let outcome = run(world);
    world.resource_mut::<Running>().depth = depth;
    Some(outcome)
}

/// Runs a function to its end, with all that it calls.
pub fn run(world: &mut World, function: Arc<Function>, source: &Source) -> Ending {
    let id = function.id.clone();
    let ending = nested(world, &id, |world| {
        let running = world.resource_mut::<Running>().into_inner();
        let (caller, lines_before) = (running.lineage.clone(), running.line_count);
        let root = Frame { is_root: true, ..running.enter(function, source, caller.as_ref()) };
        let returned = run_frames(world, vec![root]);
        let running = world.resource_mut::<Running>().into_inner();
        running.lineage = caller;
        Ending { line_count: running.line_count - lines_before, returned }
    });
    ending.unwrap_or_default()
}

/// Gives what the first frame returned.
fn run_frames(world: &mut World, mut stack: Vec<Frame>) -> Option<i32> {
    let mut returned = None;
    while let Some(mut frame) = stack.pop() {
        let Some(line) = frame.function.lines.get(frame.next_line) else { continue };
        if let Err(limit) = begin_line(world, &frame, stack.len()) {
            stop(world, &frame.function.id, &limit);
            break;
        }
        let mut flow = Flow::default();
        line.run_within(world, &frame.source, Some(&mut flow));
        frame.next_line += 1;
        if frame.is_root {
            returned = flow.returned;
        }
        let (running, lineage) = (world.resource_mut::<Running>().into_inner(), frame.lineage.clone());
        if flow.returned.is_none() && frame.next_line < frame.function.lines.len() {
            stack.push(frame);
        }
        stack.extend(
            flow.calls.into_iter().rev().map(|(own, source)| running.enter(own, &source, Some(&lineage))),
        );
    }
    returned
}

/// The error names the limit that has been reached.
fn begin_line(world: &mut World, frame: &Frame, waiting_count: usize) -> Result<(), String> {
    let (most, deadline) = world.resource::<Running>().limits.unwrap_or_else(|| {
        let rule = world.resource::<Level>().game_rule("maxCommandChainLength");
        let most = rule.map_or(DEFAULT_CHAIN_LENGTH, |own| own.parse().unwrap_or(0));
        (most, Instant::now() + MAX_DURATION)
    });
    let running = world.resource_mut::<Running>().into_inner();
    if running.is_stopped || running.line_count >= most {
        return Err(format!("{most} commands (maxCommandChainLength)"));
    }
    if waiting_count >= MAX_WAITING_CALLS {
        return Err(format!("{MAX_WAITING_CALLS} waiting calls"));
    }
    if Instant::now() > deadline {
        return Err(format!("{} seconds", MAX_DURATION.as_secs()));
    }
    running.line_count += 1;
    (running.limits, running.lineage) = (Some((most, deadline)), Some(frame.lineage.clone()));
    Ok(())
}

/// Ends all that is running. The log names each culprit once, until the next reload.
fn stop(world: &mut World, name: &str, limit: &str) {
    /// A line that is no function's may be of any length, and they may be any number.
    const MAX_SHOWN_CHARACTERS: usize = 300;
    const MAX_REPORTED: usize = 1024;
    let running = world.resource_mut::<Running>().into_inner();
    if std::mem::replace(&mut running.is_stopped, true) {
        return;
    }
    let cut = || name.chars().take(MAX_SHOWN_CHARACTERS).collect::<String>().into();
    let culprit: Arc<str> = running.culprit.clone().unwrap_or_else(cut);
    let reported = &mut world.resource_mut::<Functions>().into_inner().reported;
    if reported.len() < MAX_REPORTED && reported.insert(culprit.clone()) {
        tracing::warn!("`{culprit}` was stopped at the limit of {limit}. It may call itself without end");
    }
}

impl Running {
    fn enter(&mut self, function: Arc<Function>, source: &Source, caller: Option<&Lineage>) -> Frame {
        let length = caller.map_or(1, |own| own.length + 1);
        if caller.is_some_and(|own| own.mark == function.id) {
            self.culprit = Some(function.id.clone());
        }
        let mark = caller.filter(|_| !length.is_power_of_two()).map_or(&function.id, |own| &own.mark).clone();
        let mut source = source.silenced();
        source.level = source.level.max(LEVEL);
        Frame { function, next_line: 0, source, lineage: Lineage { length, mark }, is_root: false }
    }
}
