//! What fills a chunk that was never stored.

use std::io;
use std::sync::{Arc, OnceLock};

use serde::Deserialize;
use skyholm_data::nbt::{compound, list_of};
use skyholm_data::registry::{self, DimensionKind};
use skyholm_data::{BlockPos, BlockState, Compound, CompoundExt, List, block, short_id};
use skyholm_formats::file::invalid;
use skyholm_formats::state::{self, STATES_KEY};
use skyholm_formats::text_file::parse_json;

use crate::chunk::Heightmap;
use crate::generation::{Recipe, Selection};
use crate::{Area, Chunk};

/// A dimension's generator.
// Plugins are offered this type, and its hidden methods are the server's own.
#[derive(Clone, Debug)]
pub struct Generator {
    /// Blocks from the bottom up, each with its thickness. `None` is terrain that we cannot generate.
    layers: Option<Vec<(BlockState, u32)>>,
    biome: u16,
    /// What makes its chunks, if they are not all alike.
    recipe: Option<Arc<Recipe>>,
    /// The one chunk that stands for all of them.
    chunk: OnceLock<Arc<Chunk>>,
}

impl Generator {
    /// Nothing but air, in a vanilla biome. Any other biome gives plains.
    pub fn void(biome: &str) -> Self {
        Self::new(Some(vec![(BlockState::AIR, 1)]), biome)
    }

    /// Blocks from the bottom up, each with its thickness, in a vanilla biome. What the world has no room for is cut.
    pub fn layered(layers: Vec<(BlockState, u32)>, biome: &str) -> Self {
        let mut room = DimensionKind::Overworld.height() as u32;
        let cut = layers.into_iter().map(|(state, height)| {
            let height = height.min(room);
            room -= height;
            (state, height)
        });
        let layers: Vec<_> = cut.filter(|layer| layer.1 > 0).collect();
        if layers.is_empty() { Self::void(biome) } else { Self::new(Some(layers), biome) }
    }

    /// The same, where plugins' decorators, and the structures and features of its biome, are at work.
    pub fn decorated(self) -> Self {
        let Some(mut recipe) = self.recipe() else { return self };
        (recipe.features, recipe.structures) = (Selection::ALL, Selection::ALL);
        Self::from_recipe(recipe)
    }

    /// What a recipe makes.
    #[doc(hidden)]
    pub fn from_recipe(recipe: Recipe) -> Self {
        let plain = Self::layered(recipe.layers(), recipe.biome.as_deref().unwrap_or("plains"));
        Self { recipe: (!recipe.is_uniform()).then(|| Arc::new(recipe)), ..plain }
    }

    /// Its recipe, unless it stands for terrain that we cannot generate.
    #[doc(hidden)]
    pub fn recipe(&self) -> Option<Recipe> {
        self.recipe.as_deref().cloned().or_else(|| Some(Recipe::flat(self.layers.as_ref()?, self.biome())))
    }

    /// Whether its chunks differ from place to place, so that it takes a [`Realm`](crate::generation::Realm) to make them.
    #[doc(hidden)]
    pub fn varies(&self) -> bool {
        self.recipe.is_some()
    }

    /// Whether clients should draw the horizon low, as they do in a flat world. A plugin's terrain counts as void.
    #[doc(hidden)]
    pub fn is_flat(&self) -> bool {
        self.can_generate()
            && self
                .recipe
                .as_ref()
                .is_none_or(|recipe| recipe.terrain == Recipe::LAYERS || recipe.terrain.contains(':'))
    }

    /// Reads the JSON of `generator-settings`. What it leaves out is as in vanilla's classic flat world.
    #[doc(hidden)]
    pub fn flat(settings: &str) -> io::Result<Self> {
        #[derive(Default, Deserialize)]
        struct Settings {
            layers: Option<Vec<FlatLayer>>,
            biome: Option<String>,
        }
        #[derive(Deserialize)]
        struct FlatLayer {
            block: String,
            height: u32,
        }

        let settings: Settings =
            if settings.is_empty() { Settings::default() } else { parse_json(settings)? };
        let layers = match settings.layers {
            None => vec![(BlockState::BEDROCK, 1), (BlockState::DIRT, 2), (BlockState::GRASS_BLOCK, 1)],
            Some(layers) => {
                let known = layers
                    .iter()
                    .map(|layer| Ok((block::by_name(&layer.block).map_err(invalid)?, layer.height)));
                known.collect::<io::Result<_>>()?
            }
        };
        let height: u64 = layers.iter().map(|layer| u64::from(layer.1)).sum();
        let limit = DimensionKind::Overworld.height();
        if height > limit as u64 {
            return Err(invalid(format!("the layers are {height} blocks high, and the limit is {limit}")));
        }
        let biome = settings.biome.as_deref().unwrap_or("plains");
        registry::biome_id(biome).ok_or_else(|| invalid(format!("there is no biome named `{biome}`")))?;
        Ok(Self::new(Some(layers), biome))
    }

    /// Reads a `generator` of `level.dat`. Whatever is not our recipe, or flat layers of vanilla blocks, is
    /// someone else's terrain.
    #[doc(hidden)]
    pub fn from_nbt(generator: &Compound) -> Self {
        match generator.child(STATES_KEY).map(state::decode) {
            Some(Ok(recipe)) => return Self::from_recipe(recipe),
            Some(Err(error)) => {
                tracing::warn!("A dimension gets no new chunks, because of its {error}");
                return Self::new(None, "plains");
            }
            None => {}
        }
        let is_flat = generator.string("type").map(short_id) == Some("flat");
        let settings = generator.child("settings").filter(|_| is_flat);
        let layers = settings.and_then(|settings| {
            let layers = settings.children("layers").iter().map(|layer| {
                Some((
                    block::by_name(layer.string("block").unwrap_or("air")).ok()?,
                    layer.int("height")?.try_into().ok()?,
                ))
            });
            layers.collect()
        });
        Self::new(layers, settings.and_then(|settings| settings.string("biome")).unwrap_or("plains"))
    }

    /// Writes a `generator` with which vanilla makes the same chunks, or for a recipe its own most like them.
    ///
    /// Vanilla drops the recipe when it saves, so a world that it has extended is no longer taken for ours.
    #[doc(hidden)]
    pub fn to_nbt(&self) -> Compound {
        let mut generator = self.to_vanilla_nbt();
        if let Some(recipe) = self.recipe.as_deref() {
            // One that NBT cannot hold is left unreadable, and not out: the land must not be taken for flat.
            generator.insert(STATES_KEY, state::encode(recipe).unwrap_or_default());
        }
        generator
    }

    fn to_vanilla_nbt(&self) -> Compound {
        let Some(layers) = self.layers.as_ref().filter(|_| self.is_flat()) else {
            let noise = |id: &str| compound! { "type" => "minecraft:multi_noise", "preset" => id };
            let (settings, biomes) = match self.recipe.as_ref().map(|recipe| recipe.terrain.as_str()) {
                Some(Recipe::NETHER) => ("minecraft:nether", noise("minecraft:nether")),
                Some(Recipe::END | Recipe::END_ISLAND) => {
                    ("minecraft:end", compound! { "type" => "minecraft:the_end" })
                }
                _ => ("minecraft:overworld", noise("minecraft:overworld")),
            };
            return compound! { "type" => "minecraft:noise", "settings" => settings, "biome_source" => biomes };
        };
        let layers = layers.iter().map(|(state, height)| {
            compound! { "block" => format!("minecraft:{}", state.to_kind().to_str()), "height" => *height as i32 }
        });
        let settings = compound! {
            "layers" => list_of(layers.collect()),
            "biome" => self.biome(),
            "features" => false,
            "lakes" => false,
            // Left out, this would mean every structure.
            "structure_overrides" => List::End,
        };
        compound! { "type" => "minecraft:flat", "settings" => settings }
    }

    /// The first free y over its ground, if it makes any.
    #[doc(hidden)]
    pub fn surface(&self, kind: DimensionKind) -> Option<i32> {
        Some(self.chunk(kind).height(Heightmap::WorldSurface, 0, 0)).filter(|&height| height > kind.min_y())
    }

    /// The name of its biome.
    #[doc(hidden)]
    pub fn biome(&self) -> &'static str {
        &registry::biomes()[usize::from(self.biome)]
    }

    /// Whether its chunks are the real thing, and not empty stand-ins for terrain.
    #[doc(hidden)]
    pub fn can_generate(&self) -> bool {
        self.layers.is_some()
    }

    /// The lit chunk that it makes everywhere, unless it [varies](Self::varies). `kind` must be the same on every call.
    #[doc(hidden)]
    pub fn chunk(&self, kind: DimensionKind) -> Arc<Chunk> {
        let build = || {
            let mut chunk = Chunk::empty(kind, self.biome);
            let column =
                self.layers.iter().flatten().flat_map(|&(state, height)| (0..height).map(move |_| state));
            for (state, y) in
                column.zip(kind.min_y()..kind.min_y() + kind.height()).filter(|(state, _)| !state.is_air())
            {
                let layer = Area::between(BlockPos::new(0, y, 0), BlockPos::new(15, y, 15));
                layer.positions().for_each(|position| chunk.set_block(position, state));
            }
            chunk.into_lit()
        };
        self.chunk.get_or_init(build).clone()
    }

    /// An empty chunk, shown in place of one that cannot be read.
    #[doc(hidden)]
    pub fn placeholder(&self, kind: DimensionKind) -> Arc<Chunk> {
        Chunk::empty(kind, self.biome).into_lit()
    }

    fn new(layers: Option<Vec<(BlockState, u32)>>, biome: &str) -> Self {
        Self {
            layers,
            biome: registry::biome_id(biome).unwrap_or_else(registry::plains),
            recipe: None,
            chunk: OnceLock::new(),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn layers_stack_from_the_bottom_and_survive_level_dat() {
        let json = r#"{"layers":[{"block":"minecraft:stone","height":20},{"block":"sand","height":1}],"biome":"desert"}"#;
        let chunk =
            Generator::from_nbt(&Generator::flat(json).unwrap().to_nbt()).chunk(DimensionKind::Overworld);
        let column = [-64, -45, -44, -43].map(|y| chunk.block(BlockPos::new(3, y, 9)));
        assert_eq!(column, [BlockState::STONE, BlockState::STONE, BlockState::SAND, BlockState::AIR]);
        assert_eq!(chunk.height(Heightmap::MotionBlocking, 3, 9), -43);
    }

    #[test]
    fn settings_may_be_a_string_and_then_mean_terrain() {
        for kind in ["minecraft:noise", "minecraft:flat"] {
            assert!(
                !Generator::from_nbt(&compound! { "type" => kind, "settings" => "minecraft:overworld" })
                    .can_generate()
            );
        }
    }

    #[test]
    fn bad_settings_are_named() {
        let error = |json| Generator::flat(json).unwrap_err().to_string();
        assert!(error("{layers:[{block:'stnoe',height:1}]}").contains("`stnoe`"));
        assert!(error("{layers:[{block:'stone',height:4000000000}]}").contains("limit is 384"));
        assert!(error("{biome:'moon'}").contains("`moon`"));
    }
}
