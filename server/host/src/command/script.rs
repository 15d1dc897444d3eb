//! A line that has been parsed, and running it.

use std::sync::{Arc, OnceLock};

use bevy_ecs::prelude::*;

use super::forks::Branch;
use super::parse::{self, Step};
use super::{Call, CommandError, ScriptError, Source};
use crate::functions::{self, Flow, FunctionName};
use crate::permissions::Rights;

/// How many times one line may run its parts, however `execute` multiplies them.
pub(super) const MAX_RUNS: usize = 65_536;

/// A line that has been parsed. It is cheap to clone.
#[derive(Clone)]
pub struct Script(Arc<Parsed>);

struct Parsed {
    line: Box<str>,
    level: u8,
    steps: Vec<Step>,
    /// Files are first read before the plugins are built. So a line with a plugin's command is parsed once more, when
    /// it first runs, to find the handler that is in force.
    bound_steps: OnceLock<Result<Vec<Step>, ScriptError>>,
}

/// What came of a line.
#[derive(Default)]
pub struct Outcome {
    pub success_count: usize,
    result: i32,
    has_forked: bool,
}

impl Script {
    /// Runs it, and gives its result, which is 0 if it failed. As in vanilla, a line in which `execute` picks or tests
    /// something before another part gives the number of times that it succeeded.
    pub fn run(&self, world: &mut World, source: &Source) -> i32 {
        let outcome = self.run_alone(world, source);
        if outcome.has_forked { outcome.success_count as i32 } else { outcome.result }
    }

    /// The ids of the functions that it runs or schedules, with `#` before those of tags.
    pub fn functions(&self) -> Vec<String> {
        let values = self.0.steps.iter().flat_map(|step| &step.values).filter(|value| value.0 == "function");
        values.filter_map(|value| value.1.downcast_ref::<FunctionName>()).map(|name| name.0.clone()).collect()
    }

    /// Whether it, or what follows a `run`, is the command with this name. An alias does not count.
    pub fn uses(&self, name: &str) -> bool {
        self.0.steps.iter().any(|step| step.command == name)
    }

    /// With no steps, it is a line that only a plugin which has yet to be built might understand.
    pub(crate) fn new(line: &str, level: u8, steps: Vec<Step>) -> Self {
        Self(Arc::new(Parsed { line: line.into(), level, steps, bound_steps: OnceLock::new() }))
    }

    pub(crate) fn unparsed(line: &str, level: u8) -> Self {
        Self::new(line.strip_prefix('/').unwrap_or(line), level, Vec::new())
    }

    /// Runs it as something other than a line of a function.
    pub(super) fn run_alone(&self, world: &mut World, source: &Source) -> Outcome {
        functions::nested(world, &self.0.line, |world| self.run_within(world, source, None))
            .unwrap_or_default()
    }

    /// As in vanilla, each part is run for every branch before the next part is run for any.
    pub(crate) fn run_within(
        &self,
        world: &mut World,
        source: &Source,
        mut flow: Option<&mut Flow>,
    ) -> Outcome {
        let mut outcome = Outcome::default();
        let steps = match self.steps(world) {
            Ok(steps) => steps,
            Err(error) => {
                source.fail(world, error.to_string());
                return outcome;
            }
        };
        // A function's lines were parsed for nobody in particular.
        if let Err(refusal) = self.check_grants(world, source) {
            source.fail(world, refusal);
            return outcome;
        }
        let (mut branches, mut run_count) = (vec![Branch::new(source.clone())], 1);
        for step in steps {
            let mut onward = Vec::new();
            for branch in &branches {
                run_step(world, step, branch, &mut onward, flow.as_deref_mut(), &mut outcome);
                if run_count + onward.len() > MAX_RUNS {
                    source.fail(world, format!("That command was stopped at the limit of {MAX_RUNS} runs"));
                    return outcome;
                }
            }
            (run_count, branches) = (run_count + onward.len(), onward);
        }
        outcome
    }

    /// Refuses it as a line of a function, if the groups of whoever set that going do not allow it.
    pub(crate) fn check_grants(&self, world: &World, source: &Source) -> Result<(), String> {
        let Some(grants) = &source.grants else { return Ok(()) };
        let mut steps = self.steps(world).unwrap_or_default().iter();
        steps
            .find(|step| !grants.allows_in_function(&step.need))
            .map_or(Ok(()), |step| Err(step.need.refusal()))
    }

    fn steps(&self, world: &World) -> Result<&[Step], &ScriptError> {
        let Parsed { line, level, steps, bound_steps } = &*self.0;
        if !steps.is_empty() && !steps.iter().any(|step| step.is_declaration) {
            return Ok(steps);
        }
        bound_steps.get_or_init(|| parse::parse(world.resource(), Rights::of_level(*level), line)).as_deref()
    }
}

fn run_step(
    world: &mut World,
    step: &Step,
    branch: &Branch,
    onward: &mut Vec<Branch>,
    flow: Option<&mut Flow>,
    outcome: &mut Outcome,
) {
    let source = &branch.source;
    let handled = step.owner.run(world, |world| {
        let mut call = Call { world, source, step, branch, onward, flow, result: 1, has_forked: false };
        (step.handler)(&mut call).map(|()| (call.result, call.has_forked))
    });
    let failed = || Err("The plugin behind that command has failed, and is switched off".into());
    match handled.unwrap_or_else(failed) {
        Ok((result, _)) if step.is_last => {
            outcome.success_count += 1;
            outcome.result = outcome.result.wrapping_add(result);
            branch.store(world, Some(result));
        }
        Ok((_, has_forked)) => outcome.has_forked |= has_forked,
        Err(CommandError(message)) => {
            source.fail(world, message);
            branch.store(world, None);
        }
    }
}
