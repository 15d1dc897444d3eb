//! `/origin`, `/power` and `/resource`.

mod origin;
mod power;
mod resource;

use skyholm_host::command::{Argument, Reader, Syntax, unknown};

use crate::catalog::Catalog;
use crate::layer::Layer;
use crate::prelude::*;

const OPERATOR: u8 = 2;

pub(crate) fn all() -> Vec<Command> {
    vec![origin::command(), power::command(), resource::command()]
}

/// Declares an argument that is an id, with what completes it.
macro_rules! id_argument {
    ($name:ident, $all:expr) => {
        struct $name(String);

        impl Argument for $name {
            const SYNTAX: Syntax = Syntax::Token;

            fn parse(reader: &mut Reader) -> Result<Self, String> {
                Ok(Self(full_id(&reader.token().to_lowercase())))
            }

            fn suggest(world: &World) -> Vec<String> {
                let all: fn(&Catalog) -> Vec<String> = $all;
                all(Catalog::of(world))
            }
        }
    };
}

id_argument!(LayerId, |catalog| catalog.layers.iter().map(|layer| layer.id.clone()).collect());
id_argument!(OriginId, |catalog| catalog
    .origins
    .keys()
    .cloned()
    .chain([crate::origin::EMPTY.into()])
    .collect());
id_argument!(PowerName, |catalog| catalog.powers.keys().map(ToString::to_string).collect());
id_argument!(SourceId, |_| vec![crate::grants::COMMAND_SOURCE.into()]);

fn layer_in(call: &Call) -> Result<Arc<Layer>, CommandError> {
    let (LayerId(id), catalog) = (call.arg("layer"), Catalog::of(call.world));
    if catalog.disabled_layers.contains(id) {
        return Err(format!("The layer {id} is not enabled").into());
    }
    catalog.layer(id).cloned().ok_or_else(|| unknown("layer", id, LayerId::suggest(call.world)))
}

fn power_in(call: &Call) -> Result<Arc<Power>, CommandError> {
    let (PowerName(id), catalog) = (call.arg("power"), Catalog::of(call.world));
    catalog.powers.get(&**id).cloned().ok_or_else(|| unknown("power", id, catalog.powers.keys()))
}

/// Ends a command whose result is how many it applied to. None is a failure.
fn counted(call: &mut Call, count: usize, success: String, failure: &'static str) -> CommandResult {
    call.set_result(count as i32);
    if count == 0 { Err(failure.into()) } else { call.announce(success) }
}

/// The same for a question.
fn answered(call: &mut Call, count: usize) -> CommandResult {
    call.set_result(count as i32);
    if count == 0 { Err("Test failed".into()) } else { call.reply(format!("Test passed, count: {count}")) }
}
