//! What a new world would be like, with no world made.

use std::collections::BTreeMap;

use anyhow::Context;
use skyholm_data::registry::DimensionKind;
use skyholm_data::{BlockPos, CompoundExt, full_id};
use skyholm_world::Generator;
use skyholm_world::generation::Realm;

use crate::Settings;
use crate::opening::new_level;
use crate::packs::Loaded;
use crate::plugin::Plugin;

/// What would make the chunks of a dimension, and its middle: the world spawn, or outside the overworld the origin.
pub fn realm(
    settings: &Settings,
    plugins: &[Box<dyn Plugin>],
    loaded: Loaded,
    dimension: &str,
) -> anyhow::Result<(Realm, BlockPos)> {
    let (level, id) = (new_level(settings, plugins, &loaded)?.0, full_id(dimension));
    let listed = level.dimensions().filter_map(|(name, own)| {
        Some((
            name,
            (DimensionKind::from_id(own.string("type")?), Generator::from_nbt(own.child("generator")?)),
        ))
    });
    let of_packs =
        loaded.dimensions.dimensions.iter().map(|(name, own)| (&**name, (own.0.kind, own.1.clone())));
    let all: BTreeMap<_, _> = of_packs.chain(listed).collect();
    let (kind, generator) = all.get(&*id).with_context(|| {
        format!(
            "a new world has no dimension `{id}`. It has: {}",
            Vec::from_iter(all.keys().copied()).join(", ")
        )
    })?;
    let land = generator.recipe().and_then(|recipe| loaded.worldgen.land(&recipe, *kind, level.seed()));
    let land = land.with_context(|| format!("no plugin that is on makes the terrain of `{id}`"))?;
    let middle = if id == DimensionKind::Overworld.id() { level.spawn().0 } else { BlockPos::new(0, 0, 0) };
    Ok((Realm::new(loaded.worldgen.into(), land), middle))
}
