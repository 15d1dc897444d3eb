//! Biome tags: vanilla's, Forge's, Fabric's, and the data packs'. They go by name, so they can hold a mod's biomes too.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use skyholm_data::registry::{biome_id, biomes};
use skyholm_data::{short_id, tags};

use super::tags::{Taggable, resolve};
use super::{Node, Pack, matches_wildcard};

/// Each of Forge's tags, with patterns of biomes' names, and earlier tags after `#`.
const FORGE_TAGS: [(&str, &str); 22] = [
    ("plains", "*plains meadow"),
    ("swamp", "*swamp"),
    ("mushroom", "mushroom_fields"),
    ("sandy", "desert beach badlands wooded_badlands"),
    ("desert", "desert"),
    ("spooky", "dark_forest deep_dark"),
    ("wasteland", "snowy_plains"),
    ("peak", "*_peaks"),
    ("underground", "*_caves deep_dark"),
    ("lush", "lush_caves"),
    ("snowy", "snowy_* frozen_* jagged_peaks grove ice_spikes"),
    ("cold", "#forge:is_snowy taiga old_growth_pine_taiga *cold_ocean deep_frozen_ocean #is_end"),
    ("hot", "desert *jungle *savanna* eroded_badlands stony_peaks warm_ocean mangrove_swamp #is_nether"),
    ("dry", "desert *badlands windswept_savanna #is_nether #is_end"),
    ("wet", "*swamp *jungle beach lush_caves"),
    (
        "sparse",
        "*savanna* windswept_forest windswept_gravelly_hills *_badlands snowy_slopes jagged_peaks frozen_peaks \
         dripstone_caves",
    ),
    ("coniferous", "taiga snowy_taiga old_growth_pine_taiga grove"),
    ("dense", "jungle dark_forest old_growth_birch_forest old_growth_spruce_taiga"),
    ("water", "#is_ocean #is_river"),
    ("void", "the_void"),
    ("dead", ""),
    ("magical", ""),
];

/// The same for the conventional tags, which are `c:name` up to 1.20.4 and `c:is_name` since.
const CONVENTIONAL_TAGS: [(&str, &str); 47] = [
    ("overworld", "#is_overworld"),
    ("nether", "#is_nether"),
    ("end", "#is_end"),
    ("in_overworld", "#is_overworld"),
    ("in_nether", "#is_nether"),
    ("in_the_end", "#is_end"),
    ("taiga", "#is_taiga"),
    ("jungle", "#is_jungle"),
    ("savanna", "#is_savanna"),
    ("forest", "#is_forest"),
    ("badlands", "#is_badlands"),
    ("mesa", "#is_badlands"),
    ("river", "#is_river"),
    ("ocean", "#is_ocean"),
    ("deep_ocean", "#is_deep_ocean"),
    ("shallow_ocean", "ocean cold_ocean frozen_ocean lukewarm_ocean warm_ocean"),
    ("aquatic", "#is_ocean #is_river"),
    ("aquatic_icy", "frozen_river *frozen_ocean"),
    ("beach", "#is_beach"),
    ("stony_shores", "stony_shore"),
    ("mountain", "#is_mountain"),
    ("mountain_peak", "*_peaks"),
    ("mountain_slope", "snowy_slopes"),
    ("hill", "#is_hill"),
    ("extreme_hills", "windswept_*hills"),
    ("windswept", "windswept_*"),
    ("plains", "plains sunflower_plains"),
    ("snowy_plains", "snowy_plains"),
    ("swamp", "*swamp"),
    ("desert", "desert"),
    ("mushroom", "mushroom_fields"),
    ("birch_forest", "*birch_forest"),
    ("flower_forests", "flower_forest"),
    ("floral", "flower_forest sunflower_plains meadow cherry_grove"),
    ("snowy", "snowy_* grove ice_spikes jagged_peaks frozen_peaks"),
    ("icy", "ice_spikes frozen_peaks"),
    ("caves", "#forge:is_underground"),
    ("underground", "#forge:is_underground"),
    ("nether_forests", "crimson_forest warped_forest"),
    ("end_islands", "end_* small_end_islands"),
    ("void", "the_void"),
    ("climate_hot", "#forge:is_hot"),
    ("climate_cold", "#forge:is_cold"),
    ("climate_wet", "#forge:is_wet"),
    ("climate_dry", "#forge:is_dry"),
    ("tree_coniferous", "#is_taiga grove"),
    ("tree_deciduous", "forest *birch_forest dark_forest flower_forest windswept_forest"),
];

/// The biomes that 1.18 renamed.
const RENAMED: [(&str, &str); 11] = [
    ("stone_shore", "stony_shore"),
    ("snowy_tundra", "snowy_plains"),
    ("mountains", "windswept_hills"),
    ("gravelly_mountains", "windswept_gravelly_hills"),
    ("wooded_mountains", "windswept_forest"),
    ("shattered_savanna", "windswept_savanna"),
    ("jungle_edge", "sparse_jungle"),
    ("tall_birch_forest", "old_growth_birch_forest"),
    ("giant_tree_taiga", "old_growth_pine_taiga"),
    ("giant_spruce_taiga", "old_growth_spruce_taiga"),
    ("wooded_badlands_plateau", "wooded_badlands"),
];

/// Biomes' names by tag. Neither has `minecraft:`.
pub struct BiomeTags(BTreeMap<String, Arc<BTreeSet<String>>>);

impl BiomeTags {
    pub(super) fn read(pack: &Pack) -> Self {
        let mut all = Self::without_packs();
        let changed = resolve(pack, "tags/worldgen/biome", &all);
        all.0.extend(changed.into_iter().map(|(id, members)| (short_id(&id).to_owned(), members.into())));
        all
    }

    /// The biomes of a tag.
    pub fn get(&self, id: &str) -> Option<&Arc<BTreeSet<String>>> {
        self.0.get(short_id(id))
    }

    /// The biomes of a type as mods named them before 1.19, such as `FOREST` or `mesa`.
    pub fn of_type(&self, name: &str) -> Option<&Arc<BTreeSet<String>>> {
        let name = name.to_lowercase();
        let name = match name.as_str() {
            "mesa" => "badlands",
            "hills" | "extreme_hills" => "hill",
            "the_end" => "end",
            "icy" => "snowy",
            name => name,
        };
        self.get(&format!("is_{name}")).or_else(|| self.get(&format!("forge:is_{name}")))
    }

    /// Every tag's id.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.0.keys().map(String::as_str)
    }

    /// Every name that [`Self::of_type`] takes, but for old spellings.
    pub fn type_names(&self) -> impl Iterator<Item = &str> {
        self.names().filter_map(|id| id.strip_prefix("forge:").unwrap_or(id).strip_prefix("is_"))
    }

    fn without_packs() -> Self {
        let name_of = |id: u16| short_id(&biomes()[usize::from(id)]).to_owned();
        let vanilla = tags::all().filter(|tag| tag.registry == "worldgen/biome");
        let mut all = Self(
            vanilla.map(|tag| (tag.name.to_owned(), Arc::new(tag.ids().map(name_of).collect()))).collect(),
        );
        let forge = FORGE_TAGS.map(|(name, patterns)| (vec![format!("forge:is_{name}")], patterns));
        let conventional = CONVENTIONAL_TAGS.map(|(name, patterns)| {
            (vec![format!("c:{name}"), format!("c:is_{}", name.trim_start_matches("climate_"))], patterns)
        });
        for (ids, patterns) in forge.into_iter().chain(conventional) {
            let is_member = |biome: &&str| {
                patterns.split_whitespace().any(|pattern| match pattern.strip_prefix('#') {
                    Some(tag) => all.0[tag].contains(*biome),
                    None => matches_wildcard(pattern, biome),
                })
            };
            let members = biomes().iter().map(|id| short_id(id)).filter(is_member).map(String::from);
            let members = Arc::new(members.collect::<BTreeSet<_>>());
            all.0.extend(ids.into_iter().map(|id| (id, members.clone())));
        }
        all
    }
}

impl Taggable for BiomeTags {
    type Member = String;

    fn built_in(&self, id: &str) -> Option<Vec<String>> {
        self.get(id).map(|members| members.iter().cloned().collect())
    }

    fn built_in_names(&self) -> Vec<String> {
        self.names().map(String::from).collect()
    }

    fn member(&self, node: Node, id: &str, is_required: bool) -> Option<String> {
        if is_required { node.biome_named(id) } else { Some(short_id(id).to_owned()) }
    }
}

impl Node<'_> {
    /// The names of the biomes in a set of ids and `#tags`.
    pub fn biomes(self) -> BTreeSet<String> {
        let mut all = BTreeSet::new();
        for (own, text) in self.one_or_many().filter_map(|own| Some((own, own.text()?))) {
            match text.strip_prefix('#').map(|tag| own.pack().biome_tags().get(tag)) {
                Some(Some(members)) => all.extend(members.iter().cloned()),
                Some(None) if own.pack().is_first_mention(text) => {
                    own.warn(format!("no data pack has the biome tag `{text}`, so it holds nothing"));
                }
                Some(None) => {}
                None => all.extend(own.biome_named(text)),
            }
        }
        all
    }

    /// The name of the biome that some text of this value means. One of a mod is taken as it is.
    pub fn biome_named(self, id: &str) -> Option<String> {
        let name = short_id(id.trim()).to_lowercase();
        let name = RENAMED.iter().find(|own| own.0 == name).map_or(name, |own| own.1.to_owned());
        if name.contains(':') || biome_id(&name).is_some() {
            return Some(name);
        }
        self.foreign("biome", id, biomes().iter().map(|id| short_id(id)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn forges_tags_hold_the_biomes_that_forge_gives_them() {
        let all = BiomeTags::without_packs();
        let members = |name| all.of_type(name).unwrap().iter().cloned().collect::<Vec<_>>().join(" ");
        assert_eq!(members("PLAINS"), "meadow plains snowy_plains sunflower_plains");
        assert_eq!(members("mesa"), "badlands eroded_badlands wooded_badlands");
        assert_eq!(
            members("wet"),
            "bamboo_jungle beach jungle lush_caves mangrove_swamp sparse_jungle swamp"
        );
        let count = |name| all.of_type(name).unwrap().len();
        assert_eq!(["snowy", "cold", "hot", "dry", "sparse", "water"].map(count), [10, 20, 16, 15, 11, 11]);
    }
}
