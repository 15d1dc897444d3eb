//! What a generated dimension is made of, as `level.dat` records it.

use serde::{Deserialize, Serialize};
use skyholm_data::registry::DimensionKind;
use skyholm_data::{BlockState, block, full_id};
use skyholm_formats::pack::matches_wildcard;
use skyholm_formats::state::SavedState;
use skyholm_formats::template::structure::state_text;

/// A dimension keeps the recipe that it was made with.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Recipe {
    /// The shape of the land: one of the constants here, or a name that a plugin has added.
    pub terrain: String,
    layers: Vec<Layer>,
    /// Whose pattern of biomes it has: [`Self::OVERWORLD`], [`Self::NETHER`] or [`Self::END`].
    pub biome_source: String,
    /// The biomes of that pattern which it may have.
    pub biomes: Selection,
    /// The one biome that it has in place of a pattern.
    pub biome: Option<String>,
    /// Whether caves are cut into it.
    pub has_caves: bool,
    /// The features that its biomes may place, by the id of the placed feature or of its configured one.
    pub features: Selection,
    /// The structures that it may have.
    pub structures: Selection,
    /// The structure sets that it may have.
    pub structure_sets: Selection,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
struct Layer {
    block: String,
    height: u32,
}

/// Some ids. A pattern may hold `*`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Selection {
    is_allow_list: bool,
    patterns: Vec<String>,
}

impl SavedState for Recipe {
    const KEY: &'static str = "recipe";
    const VERSION: i32 = 1;
}

impl Recipe {
    /// Continents and oceans.
    pub const OVERWORLD: &str = "overworld";
    /// Caverns over a sea of lava.
    pub const NETHER: &str = "nether";
    /// The main island, and the outer ones.
    pub const END: &str = "end";
    /// The End's main island alone.
    pub const END_ISLAND: &str = "end_island";
    /// Flat layers, or with none the void.
    pub const LAYERS: &str = "layers";

    /// The usual terrain of a type of dimension, with everything in it.
    pub fn natural(kind: DimensionKind) -> Self {
        let name = match kind {
            DimensionKind::Overworld => Self::OVERWORLD,
            DimensionKind::Nether => Self::NETHER,
            DimensionKind::End => Self::END,
        };
        Self {
            terrain: name.into(),
            layers: Vec::new(),
            biome_source: name.into(),
            biomes: Selection::ALL,
            biome: None,
            has_caves: true,
            features: Selection::ALL,
            structures: Selection::ALL,
            structure_sets: Selection::ALL,
        }
    }

    /// Blocks from the bottom up, each with its thickness, in one biome and with nothing on them.
    pub fn flat(layers: &[(BlockState, u32)], biome: &str) -> Self {
        let layer = |&(state, height): &(BlockState, u32)| Layer {
            block: state_text(&block::to_nbt(state).into()),
            height,
        };
        Self {
            terrain: Self::LAYERS.into(),
            layers: layers.iter().map(layer).collect(),
            biome: Some(full_id(biome)),
            has_caves: false,
            features: Selection::NONE,
            structures: Selection::NONE,
            ..Self::natural(DimensionKind::Overworld)
        }
    }

    /// What [`Self::flat`] was given.
    pub fn layers(&self) -> Vec<(BlockState, u32)> {
        self.layers
            .iter()
            .map(|own| (block::parse_state(&own.block).unwrap_or_default(), own.height))
            .collect()
    }

    /// Whether it makes the same chunk everywhere.
    pub fn is_uniform(&self) -> bool {
        let has_structures = self.structures.allows_any() && self.structure_sets.allows_any();
        self.terrain == Self::LAYERS
            && self.biome.is_some()
            && !(self.has_caves || self.features.allows_any() || has_structures)
    }
}

impl Selection {
    /// Every id.
    pub const ALL: Self = Self { is_allow_list: false, patterns: Vec::new() };
    /// No id.
    pub const NONE: Self = Self { is_allow_list: true, patterns: Vec::new() };

    /// The ids that match one of some patterns, or if this is no allow list, those that match none.
    pub fn new<'a>(is_allow_list: bool, patterns: impl IntoIterator<Item = &'a str>) -> Self {
        let full = |id: &str| if id.starts_with('*') { id.into() } else { full_id(id) };
        Self { is_allow_list, patterns: patterns.into_iter().map(full).collect() }
    }

    /// Whether it holds an id.
    pub fn allows(&self, id: &str) -> bool {
        self.allows_named([id])
    }

    /// Whether it holds a thing that goes by several ids. A pattern need only match one of them.
    pub fn allows_named<'a>(&self, ids: impl IntoIterator<Item = &'a str>) -> bool {
        ids.into_iter().any(|id| self.mentions(id)) == self.is_allow_list
    }

    /// Whether one of its patterns matches an id, be that to hold it or to leave it out.
    pub fn mentions(&self, id: &str) -> bool {
        let id = full_id(id);
        self.patterns.iter().any(|pattern| matches_wildcard(pattern, &id))
    }

    /// Whether it may hold any id.
    pub fn allows_any(&self) -> bool {
        !self.is_allow_list || !self.patterns.is_empty()
    }
}
