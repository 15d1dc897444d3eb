//! `execute`: running a command as someone else, or somewhere else.

use bevy_ecs::prelude::*;
use skyholm_data::registry::DimensionKind;

use crate::command::{Argument, Call, Command, CommandResult, Reader, Selector, Source, Syntax, form};
use crate::dimension::{ChunkAccess, Dimensions};
use crate::entity::Location;
use crate::player::name_of;

struct DimensionName(String);

impl Argument for DimensionName {
    const SYNTAX: Syntax = Syntax::Token;

    fn parse(reader: &mut Reader) -> Result<Self, String> {
        Ok(Self(reader.token().to_owned()))
    }

    fn suggest(world: &World) -> Vec<String> {
        world.resource::<Dimensions>().names().map(String::from).collect()
    }
}

pub fn commands() -> Vec<Command> {
    let execute = Command::new("execute", 2, "Runs a command as someone else, or somewhere else.")
        .on(form("as").arg::<Selector>("targets").then_again(), |call| fork(call, run_as))
        .on(form("at").arg::<Selector>("targets").then_again(), |call| fork(call, run_at))
        .on(form("in").arg::<DimensionName>("dimension").then_again(), run_in)
        .on(form("run").then_any_command(), |call| {
            call.run_rest(call.source);
            Ok(())
        });
    vec![execute]
}

fn fork(call: &mut Call, adapt: fn(&World, Entity, &mut Source)) -> CommandResult {
    // A selector that picks nobody is how `execute` filters, but a name that does is a slip.
    let selector: &Selector = call.arg("targets");
    let targets = if selector.name().is_some() {
        call.players("targets")?
    } else {
        selector.select(call.world, call.source)?
    };
    for target in targets {
        let mut source = call.source.clone();
        adapt(call.world, target, &mut source);
        call.run_rest(&source);
    }
    Ok(())
}

fn run_as(world: &World, target: Entity, source: &mut Source) {
    (source.player, source.name) = (Some(target), name_of(world, target));
}

fn run_at(world: &World, target: Entity, source: &mut Source) {
    source.location = *world.get::<Location>(target).unwrap_or(&source.location);
}

fn run_in(call: &mut Call) -> CommandResult {
    let (DimensionName(name), dimensions) = (call.arg("dimension"), call.world.resource::<Dimensions>());
    let dimension = dimensions.find(name).ok_or_else(|| format!("There is no dimension named `{name}`"))?;
    let scale = |id| {
        if dimensions.get(id).is_some_and(|own| own.chunks().kind() == DimensionKind::Nether) {
            8.0
        } else {
            1.0
        }
    };
    let (mut source, ratio) = (call.source.clone(), scale(call.source.location.dimension) / scale(dimension));
    source.location.dimension = dimension;
    source.location.position.x *= ratio;
    source.location.position.z *= ratio;
    call.run_rest(&source);
    Ok(())
}
