//! Tags of entity types: vanilla's, with the data packs' changes.

use std::collections::BTreeMap;

use skyholm_data::{full_id, short_id, tags};
use skyholm_formats::pack::{IdTags, Pack};

use crate::prelude::*;
use crate::{entities, mobs};

/// The types in each tag. No id has `minecraft:`.
#[derive(Resource)]
pub struct KindTags(BTreeMap<String, Vec<String>>);

impl KindTags {
    /// Reads those of the packs.
    pub fn read(pack: &Pack) -> Self {
        let vanilla = tags::all().filter(|tag| tag.registry == "entity_type").map(|tag| {
            (full_id(tag.name), tag.ids().filter_map(|id| kind_numbered(id.into())).map(full_id).collect())
        });
        let all = IdTags::read_over(pack, "entity_types", vanilla.collect());
        let short = |id: &String| short_id(id).to_owned();
        Self(all.iter().map(|(tag, kinds)| (short(tag), kinds.iter().map(short).collect())).collect())
    }

    /// Whether a tag, named without its `#`, holds a type.
    pub fn contains(&self, tag: &str, kind: &str) -> bool {
        self.0.get(short_id(tag)).is_some_and(|kinds| kinds.iter().any(|own| own == short_id(kind)))
    }

    /// Whether there is such a tag.
    pub fn exists(&self, tag: &str) -> bool {
        self.0.contains_key(short_id(tag))
    }
}

/// Whether a tag that is in force, named without its `#`, holds a type.
pub fn has_kind(world: &World, tag: &str, kind: &str) -> bool {
    world.resource::<KindTags>().contains(tag, kind)
}

fn kind_numbered(protocol_id: i32) -> Option<&'static str> {
    let mob = mobs::vanilla_kinds().iter().find(|kind| kind.look.protocol_id == protocol_id);
    mob.map(|kind| kind.look.name).or_else(|| entities::kind_numbered(protocol_id))
}
