//! Conditions on a biome.

use std::collections::BTreeSet;

use skyholm_data::registry::{Climate, climate};
use skyholm_game::is_freezing;

use super::block::spot;
use super::{asks, measures};
use crate::prelude::*;

/// The categories that biomes had up to 1.18, each with the tags and names that make it up.
const CATEGORIES: [(&str, &str); 19] = [
    ("beach", "#is_beach"),
    ("desert", "desert"),
    ("extreme_hills", "#is_hill"),
    ("forest", "#is_forest"),
    ("icy", "ice_spikes snowy_plains"),
    ("jungle", "#is_jungle"),
    ("mesa", "#is_badlands"),
    ("mountain", "#is_mountain"),
    ("mushroom", "mushroom_fields"),
    ("nether", "#is_nether"),
    ("none", "the_void"),
    ("ocean", "#is_ocean"),
    ("plains", "plains sunflower_plains"),
    ("river", "#is_river"),
    ("savanna", "#is_savanna"),
    ("swamp", "swamp"),
    ("taiga", "#is_taiga"),
    ("the_end", "#is_end"),
    ("underground", "dripstone_caves lush_caves"),
];
const HUMID_ABOVE: f32 = 0.85;
/// The height at which a biome's kind of precipitation is judged.
const SEA_LEVEL: i32 = 64;

/// The biome of a block.
pub struct BiomeAt(BlockAt);

impl Subject for BiomeAt {
    const NAME: &'static str = "biome";
}

pub(super) fn register(types: &mut Types) {
    types.condition::<Entity>("biome", |fields| {
        let is_named = fields.all("biome").next().is_some();
        let names = fields.all("biome").filter_map(|own| own.biome_named(own.text()?));
        let named = if is_named { is_among(names.collect())? } else { Condition::default() };
        let condition = fields.condition::<BiomeAt>("condition");
        asks(move |world, &entity| {
            let at = super::place::block_of(world, entity).map(BiomeAt);
            at.is_some_and(|at| named.holds(world, &at) && condition.holds(world, &at))
        })
    });
    types.condition::<BiomeAt>("high_humidity", |_| {
        asks(|world, at| climate_of(world, at).is_some_and(|own| own.downfall > HUMID_ABOVE))
    });
    types.condition::<BiomeAt>("temperature", |fields| {
        measures(fields, |world, at| Some(climate_of(world, at)?.temperature))
    });
    types.condition::<BiomeAt>("precipitation", |fields| {
        let kinds = [("none", None), ("rain", Some(false)), ("snow", Some(true))];
        let wanted = fields.require("precipitation").choice(&kinds)?;
        asks(move |world, at| {
            climate_of(world, at)
                .is_some_and(|own| own.has_precipitation.then(|| is_freezing(own, SEA_LEVEL)) == wanted)
        })
    });
    types.condition("in_tag", |fields| {
        let (field, tags) = (fields.required("tag")?, fields.pack().biome_tags());
        let id = field.id()?;
        let members = tags.get(&id).or_else(|| field.lenient().foreign("biome tag", &id, tags.names()));
        is_among(members.map_or(BTreeSet::new(), |members| (**members).clone()))
    });
    types.condition("category", |fields| {
        let (field, tags) = (fields.required("category")?, fields.pack().biome_tags());
        let tagged = |id: &str| tags.get(id).into_iter().flat_map(|members| members.iter().cloned());
        let mut members: BTreeSet<_> = tagged(&format!("apoli:category/{}", field.text()?)).collect();
        let words = if members.is_empty() { field.choice(&CATEGORIES)? } else { "" };
        for word in words.split_whitespace() {
            match word.strip_prefix('#') {
                Some(tag) => members.extend(tagged(tag)),
                None => _ = members.insert(word.to_owned()),
            }
        }
        is_among(members)
    });
}

fn is_among(names: BTreeSet<String>) -> Option<Condition<BiomeAt>> {
    asks(move |world, at: &BiomeAt| spot(world, &at.0).is_some_and(|spot| names.contains(spot.biome())))
}

fn climate_of(world: &World, BiomeAt(at): &BiomeAt) -> Option<Climate> {
    Some(climate(spot(world, at)?.chunks().chunk(at.position.to_chunk_pos())?.biome(at.position)))
}
