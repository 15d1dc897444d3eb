//! The commands in a power.

use skyholm_host::command::Script;
use skyholm_host::guard::ask_guards;

use super::{BlockSide, does, may};
use crate::prelude::*;

/// Their permission level.
pub(super) const LEVEL: u8 = 2;

/// A command, parsed once. As in the mod, one that is wrong fails alone, and the rest of its power works.
pub(crate) struct PowerCommand(Option<Script>);

impl PowerCommand {
    /// Reads this value, and reports what it lacks.
    pub fn read(field: Fields) -> Option<Self> {
        let (text, loaded) = (field.text()?.trim(), field.loaded());
        let parsed = loaded.grammar.parse(text, LEVEL);
        match &parsed {
            Ok(script) => {
                script.uses("scale").then(|| field.gap(Gap::Scale));
                let missing = script.functions().into_iter().filter(|id| !loaded.has_function(id));
                missing.for_each(|id| field.gap(Gap::MissingFunction(id)));
            }
            Err(error) if error.is_unknown_command() => {
                field.gap(Gap::Partly(format!("a command that Skyholm lacks ({error})")));
            }
            Err(error) => {
                field.error(format!("this command cannot be read, so it is left out: {error}"));
                field.gap(Gap::WrongCommand);
            }
        }
        Some(Self(parsed.ok()))
    }

    /// Runs it silently, and gives its result.
    pub fn run(&self, world: &mut World, entity: Option<Entity>, at: Location) -> i32 {
        let script = self.0.as_ref().filter(|_| at.is_valid(world.resource()));
        script.map_or(0, |script| script.run(world, &Source::silent(world, entity, at, LEVEL)))
    }
}

pub(super) fn register(types: &mut Types) {
    types.action::<Entity>("execute_command", |fields| {
        let command = PowerCommand::read(fields.required("command")?)?;
        does(move |world, &entity| {
            let at = *world.get::<Location>(entity).filter(|_| may(world, ActionKind::Hurt, entity))?;
            Some(command.run(world, Some(entity), at))
        })
    });
    types.action("execute_command", |fields| {
        let command = PowerCommand::read(fields.required("command")?)?;
        does(move |world, side: &BlockSide| {
            let verdict =
                ask_guards(world, cause(world), ActionKind::Place, side.at.dimension, side.at.position);
            verdict.map(|()| command.run(world, None, side.middle()))
        })
    });
}
