//! `/locate` and `/place structure`.

mod locate;
mod place;

use std::collections::BTreeSet;

use skyholm_data::registry::biomes;
use skyholm_host::command::{Argument, Reader, Syntax, unknown_message};
use skyholm_host::generation::search::Locator;

use crate::catalog::Latest;
use crate::prelude::*;
use crate::structure;

/// An id or a `#tag`, with its namespace.
struct StructureName(String);

/// The same for biomes.
struct BiomeName(String);

pub fn build(setup: &mut Setup) {
    setup.commands(all()).world().insert_resource(Locator(locate::nearest));
}

pub fn all() -> Vec<Command> {
    let locate = Command::new("locate", 2, "Finds the nearest structure, biome or the like.")
        .on(form("structure").arg::<StructureName>("structure"), locate::structure)
        .on(form("biome").arg::<BiomeName>("biome"), locate::biome);
    let parts = form("structure").arg::<StructureName>("structure").optional::<BlockCoordinates>("position");
    vec![locate, Command::new("place", 2, "Places a structure.").on(parts, place::structure)]
}

impl Argument for StructureName {
    const SYNTAX: Syntax = Syntax::Token;

    fn parse(reader: &mut Reader) -> Result<Self, String> {
        Ok(Self(name_in(reader)))
    }

    fn suggest(world: &World) -> Vec<String> {
        let ids =
            |folder: &str| world.resource::<Latest>().0.data.all_with_built_in(folder, &["json"]).into_keys();
        let tags = ids(&format!("tags/{}", structure::FOLDER)).map(|id| format!("#{id}"));
        ids(structure::FOLDER).chain(tags).collect()
    }
}

impl Argument for BiomeName {
    const SYNTAX: Syntax = Syntax::Token;

    fn parse(reader: &mut Reader) -> Result<Self, String> {
        Ok(Self(name_in(reader)))
    }

    fn suggest(_: &World) -> Vec<String> {
        biomes().to_vec()
    }
}

fn name_in(reader: &mut Reader) -> String {
    let text = reader.token().to_lowercase();
    text.strip_prefix('#').map_or_else(|| full_id(&text), |tag| format!("#{}", full_id(tag)))
}

/// What to say of a name that means no structure.
fn unknown_structure<'a>(name: &str, all: impl Iterator<Item = &'a Arc<Structure>>) -> String {
    let names = all.flat_map(|own| own.tags.iter().map(|tag| format!("#{tag}")).chain([own.id.clone()]));
    unknown_message("structure", name, names.collect::<BTreeSet<_>>())
}
