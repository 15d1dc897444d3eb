//! What packs take for granted, since the mod or the game has it. A data pack's file of the same id comes first.

use skyholm_formats::pack::{Node, Pack};
use skyholm_formats::template::{EXTENSIONS, Template};
use skyholm_host::packs::Loaded;

use crate::prelude::*;

pub const LOBBY: &str = "ftbteambases:lobby";
pub const SHARED_DIMENSION: &str = "ftbteambases:bases";
pub const DEFAULT_TYPE: &str = "ftbteambases:default";

/// Our own buildings. The house has the id that the mod's manual uses in its example.
const TEMPLATES: [(&str, &str); 2] = [
    (LOBBY, include_str!("../../templates/lobby.snbt")),
    ("minecraft:village/plains/houses/plains_medium_house_1", include_str!("../../templates/house.snbt")),
];

/// The template that a value names. One that is missing is an error.
pub fn template(pack: &Pack, node: Node, id: &str) -> Option<Arc<Template>> {
    if let Some(file) = pack.data.template(id) {
        return pack.data_template(file);
    }
    match TEMPLATES.iter().find(|own| own.0 == id) {
        Some((_, text)) => {
            Some(Template::read(text.as_bytes(), &pack.stand_ins).expect("it is tested").into())
        }
        None => node.unknown("template", id, pack.data.all("structures", &EXTENSIONS).keys()),
    }
}

/// Whether a value names a dimension that the world will have. Otherwise that is an error.
pub fn require_dimension(loaded: &mut Loaded, node: Node, id: &str) -> bool {
    let defined = &mut loaded.dimensions.dimensions;
    if let Some(biome) = [(LOBBY, "plains"), (SHARED_DIMENSION, "the_void")].iter().find(|own| own.0 == id) {
        defined.entry(id.into()).or_insert((DimensionKind::Overworld.into(), Generator::void(biome.1)));
    }
    DimensionKind::from_id(id).id() == id
        || defined.contains_key(id)
        || node.unknown::<()>("dimension", id, defined.keys()).is_some()
}

pub fn add_type(pack: &Pack, loaded: &mut Loaded) {
    loaded.dimensions.types.entry(DEFAULT_TYPE.into()).or_insert(DimensionKind::Overworld.into());
    let lament = format!("the dimension type `{DEFAULT_TYPE}`");
    pack.withdraw(|problem| problem.message.contains(&lament));
}
