//! What fills a chunk that was never stored.

use std::io;
use std::sync::{Arc, OnceLock};

use serde::Deserialize;
use skyholm_data::nbt::{compound, list_of};
use skyholm_data::registry::{self, DimensionKind};
use skyholm_data::{BlockPos, BlockState, Compound, CompoundExt, List, block, short_id};
use skyholm_formats::file::invalid;
use skyholm_formats::text_file::parse_json;

use crate::chunk::Heightmap;
use crate::{Area, Chunk};

/// A dimension's generator.
// Plugins are offered this type, and its hidden methods are the server's own.
#[derive(Clone, Debug)]
pub struct Generator {
    /// Blocks from the bottom up, each with its thickness. `None` is terrain that we cannot generate.
    layers: Option<Vec<(BlockState, u32)>>,
    biome: u16,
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

    /// Reads the JSON of `generator-settings`. What it leaves out is as in vanilla's classic flat world.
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

    /// Reads a `generator` of `level.dat`. Whatever is not flat layers of vanilla blocks is terrain.
    #[doc(hidden)]
    pub fn from_nbt(generator: &Compound) -> Self {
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

    /// Writes a `generator` with which vanilla makes the same chunks.
    #[doc(hidden)]
    pub fn to_nbt(&self) -> Compound {
        let Some(layers) = &self.layers else {
            let biomes = compound! { "type" => "minecraft:multi_noise", "preset" => "minecraft:overworld" };
            return compound! { "type" => "minecraft:noise", "settings" => "minecraft:overworld", "biome_source" => biomes };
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

    /// The same layers in another biome.
    #[doc(hidden)]
    pub fn in_biome(&self, biome: &str) -> Self {
        Self::new(self.layers.clone(), biome)
    }

    /// Whether its chunks are the real thing, and not empty stand-ins for terrain.
    #[doc(hidden)]
    pub fn can_generate(&self) -> bool {
        self.layers.is_some()
    }

    /// The lit chunk that it makes everywhere. `kind` must be the same on every call.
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
