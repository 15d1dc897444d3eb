//! `execute`: running a command as someone else, somewhere else, or only if something holds. Scores and boss bars add
//! their own forms, and so does the game.

use bevy_ecs::prelude::*;
use skyholm_data::DVec3;
use skyholm_data::registry::DimensionKind;

use crate::command::{
    Anchor, Call, Command, CommandError, CommandResult, Coordinates, DimensionName, Rotation, Selector,
    Source, form, name_argument,
};
use crate::dimension::{ChunkAccess, DimensionId, Dimensions};
use crate::entity::Location;

name_argument!(
    Axes,
    |reader| {
        let axes = reader.token();
        let is_valid = "xyz".chars().filter(|&axis| axes.contains(axis)).count() == axes.len();
        is_valid.then(|| axes.to_owned()).ok_or_else(|| format!("`{axes}` is not some of x, y and z"))
    },
    |_| vec!["xyz".into(), "xz".into()]
);

/// The command, with no forms.
pub fn execute() -> Command {
    Command::new("execute", 2, "Runs a command as someone else, somewhere else, or if something holds.")
}

pub fn commands() -> Vec<Command> {
    let targets = |words| form(words).arg::<Selector>("targets");
    let execute = execute()
        .on(form("run").then_any_command(), |call| go_to(call, call.source.location))
        .on(targets("as").then_again(), |call| {
            fork(call, |call, target| Some(call.source.as_entity(call.world, target)))
        })
        .on(targets("at").then_again(), |call| fork_place(call, |_, theirs| theirs))
        .on(targets("positioned as").then_again(), |call| {
            fork_place(call, |own, theirs| Location { position: theirs.position, ..own })
        })
        .on(targets("rotated as").then_again(), |call| {
            fork_place(call, |own, theirs| Location { yaw: theirs.yaw, pitch: theirs.pitch, ..own })
        })
        .on(targets("facing entity").arg::<Anchor>("anchor").then_again(), |call| fork(call, face_entity))
        .on(form("in").arg::<DimensionName>("dimension").then_again(), run_in)
        .on(form("positioned").arg::<Coordinates>("position").then_again(), |call| {
            let at = Location { position: call.point("position"), ..call.source.location };
            call.go_on(placed(call.source, at).with_anchor(call.world, Anchor::default()));
            Ok(())
        })
        .on(form("rotated").arg::<Rotation>("rotation").then_again(), |call| {
            let [yaw, pitch] = call.arg::<Rotation>("rotation").resolve(&call.source.location);
            go_to(call, Location { yaw, pitch, ..call.source.location })
        })
        .on(form("facing").arg::<Coordinates>("position").then_again(), |call| {
            go_to(call, facing(call.source, call.point("position")))
        })
        .on(form("align").arg::<Axes>("axes").then_again(), align)
        .on(form("anchored").arg::<Anchor>("anchor").then_again(), |call| {
            call.go_on(call.source.clone().with_anchor(call.world, *call.arg("anchor")));
            Ok(())
        })
        .condition(targets("entity"), |call| {
            Ok(call.arg::<Selector>("targets").select(call.world, call.source)?.len() as i32)
        })
        .condition(form("dimension").arg::<DimensionName>("dimension"), |call| {
            Ok((dimension(call)? == call.source.location.dimension).into())
        });
    vec![execute]
}

fn placed(source: &Source, at: Location) -> Source {
    let mut source = source.clone();
    source.location = at;
    source
}

fn go_to(call: &mut Call, at: Location) -> CommandResult {
    call.go_on(placed(call.source, at));
    Ok(())
}

fn fork(call: &mut Call, adapt: impl Fn(&Call, Entity) -> Option<Source>) -> CommandResult {
    // A selector that picks nobody is how `execute` filters, but a name that does is a slip.
    let selector: &Selector = call.arg("targets");
    let targets = if selector.name().is_some() {
        call.entities("targets")?
    } else {
        selector.select(call.world, call.source)?
    };
    for target in targets {
        if let Some(source) = adapt(call, target) {
            call.run_rest(&source);
        }
    }
    Ok(())
}

/// `mix` is given the source's place, and a target's.
fn fork_place(call: &mut Call, mix: fn(Location, Location) -> Location) -> CommandResult {
    fork(call, |call, target| Some(placed(call.source, mix(call.source.location, *call.world.get(target)?))))
}

fn face_entity(call: &Call, target: Entity) -> Option<Source> {
    let height = call.arg::<Anchor>("anchor").height_on(call.world, target);
    let point = call.world.get::<Location>(target)?.position + DVec3::Y * height;
    Some(placed(call.source, facing(call.source, point)))
}

fn facing(source: &Source, point: DVec3) -> Location {
    Location { position: source.location.position, ..source.anchored().facing(point) }
}

fn align(call: &mut Call) -> CommandResult {
    let (Axes(axes), mut at) = (call.arg("axes"), call.source.location);
    for axis in axes.bytes().map(|axis| usize::from(axis - b'x')) {
        at.position[axis] = at.position[axis].floor();
    }
    go_to(call, at)
}

fn dimension(call: &Call) -> Result<DimensionId, CommandError> {
    let DimensionName(name) = call.arg("dimension");
    let found = call.world.resource::<Dimensions>().find(name);
    found.ok_or_else(|| format!("There is no dimension named `{name}`").into())
}

fn run_in(call: &mut Call) -> CommandResult {
    let (dimension, dimensions) = (dimension(call)?, call.world.resource::<Dimensions>());
    let scale = |id| {
        if dimensions.get(id).is_some_and(|own| own.chunks().kind() == DimensionKind::Nether) {
            8.0
        } else {
            1.0
        }
    };
    let (from, ratio) = (call.source.location, scale(call.source.location.dimension) / scale(dimension));
    go_to(call, Location { dimension, position: from.position * DVec3::new(ratio, 1.0, ratio), ..from })
}
