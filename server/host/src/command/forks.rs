//! What the parts of `execute` are made of: going on as other sources, conditions, and storing the result.

use std::rc::Rc;
use std::sync::Arc;

use bevy_ecs::prelude::*;

use super::script::MAX_RUNS;
use super::{Call, Command, CommandError, CommandResult, Form, Source};

/// What `execute store` gives a number to, once the command at the end of the line has run.
pub type Sink = Box<dyn Fn(&mut World, i32)>;

/// One of the sources that a part of a line runs for.
pub(super) struct Branch {
    pub source: Source,
    /// Each with whether it wants the result, or only the success.
    sinks: Vec<(Rc<Sink>, bool)>,
}

impl Branch {
    pub fn new(source: Source) -> Self {
        Self { source, sinks: Vec::new() }
    }

    /// The result is `None` if the command failed.
    pub fn store(&self, world: &mut World, result: Option<i32>) {
        for (sink, wants_result) in &self.sinks {
            sink(world, result.map_or(0, |result| if *wants_result { result } else { 1 }));
        }
    }
}

impl Call<'_> {
    /// Has the rest of the line run as a source, once this part has run for all. It may be called many times.
    #[doc(hidden)]
    pub fn run_rest(&mut self, source: &Source) {
        self.has_forked = true;
        self.go_on(source.clone());
    }

    /// The same for a part that always goes on exactly once, so that the line keeps its result.
    #[doc(hidden)]
    pub fn go_on(&mut self, source: Source) {
        if self.onward.len() <= MAX_RUNS {
            self.onward.push(Branch { source, sinks: self.branch.sinks.clone() });
        }
    }

    /// Whether something may look at what it has done as soon as it returns, so that it cannot leave that for later.
    #[doc(hidden)]
    pub fn is_awaited(&self) -> bool {
        self.is_stored() || !self.source.is_typed()
    }

    /// Whether `execute store` waits for the result.
    pub(crate) fn is_stored(&self) -> bool {
        !self.branch.sinks.is_empty()
    }

    fn follow_test(&mut self, count: i32, is_wanted: bool) -> CommandResult {
        let passes = (count != 0) == is_wanted;
        let counted = if count > 1 { format!(", count: {count}") } else { String::new() };
        match (self.step.is_last, passes) {
            (false, true) => self.run_rest(self.source),
            (false, false) => {}
            (true, true) => return self.answer(count.max(1), |_| format!("Test passed{counted}")),
            (true, false) => return Err(format!("Test failed{counted}").into()),
        }
        Ok(())
    }
}

impl Command {
    /// Adds `if` and `unless` before a form. Either may end the line. The test gives a count, and 0 is false.
    #[doc(hidden)]
    pub fn condition(
        self,
        form: Form,
        test: impl Fn(&mut Call) -> Result<i32, CommandError> + Send + Sync + 'static,
    ) -> Self {
        let test = Arc::new(test);
        [("if", true), ("unless", false)].into_iter().fold(self, |command, (word, is_wanted)| {
            let test = test.clone();
            command.on(form.after(word).maybe_again(), move |call| {
                let count = test(call)?;
                call.follow_test(count, is_wanted)
            })
        })
    }

    /// Adds `store result` and `store success` before a form. `open` finds where the number will go.
    #[doc(hidden)]
    pub fn store(
        self,
        form: Form,
        open: impl Fn(&mut Call) -> Result<Sink, CommandError> + Send + Sync + 'static,
    ) -> Self {
        let open = Arc::new(open);
        [("store result", true), ("store success", false)].into_iter().fold(
            self,
            |command, (words, wants_result)| {
                let open = open.clone();
                command.on(form.after(words).then_again(), move |call| {
                    let sink = (Rc::new(open(call)?), wants_result);
                    let sinks = call.branch.sinks.iter().cloned().chain([sink]).collect();
                    call.onward.push(Branch { source: call.source.clone(), sinks });
                    Ok(())
                })
            },
        )
    }
}
