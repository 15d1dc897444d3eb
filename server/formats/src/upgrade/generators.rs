//! What `level.dat` says of each dimension's terrain.

use skyholm_data::nbt::{compound, list_of};
use skyholm_data::registry::{self, DimensionKind};
use skyholm_data::{BlockState, Compound, CompoundExt, List, full_id, short_id};

use super::{FLATTENED_VERSION, Upgrade, Upgraded, numbered_biome};
use crate::level::OLDEST_DATA_VERSION;

/// The layers of a flat world that names none, as 1.12 spells them.
const CLASSIC_FLAT: &str = "3;7,2*3,2;1";

impl Upgrade<'_> {
    /// Leaves `WorldGenSettings` with all of vanilla's three dimensions.
    pub(super) fn upgrade_generators(&mut self, data: &mut Compound) {
        let mut settings = data.take_child("WorldGenSettings").unwrap_or_else(|| self.oldest_settings(data));
        let dimensions = settings.child_mut("dimensions");
        for kind in [DimensionKind::Overworld, DimensionKind::Nether, DimensionKind::End] {
            dimensions.child_mut(kind.id());
        }
        for name in dimensions.keys().cloned().collect::<Vec<_>>() {
            let definition = dimensions.child_mut(&name);
            let effects = definition.child("type").and_then(|inline| inline.string("effects"));
            let kind = DimensionKind::from_id(definition.string("type").or(effects).unwrap_or(&name));
            // A type that is spelt out in place lacks what later games require of one.
            if definition.string("type").is_none() {
                definition.insert("type", kind.id());
            }
            let generator = definition.child_mut("generator");
            if generator.string("type").map(short_id) == Some("flat") {
                self.upgrade_flat(generator.child_mut("settings"), kind);
            } else if self.version < OLDEST_DATA_VERSION || generator.is_empty() {
                *generator = noise_generator(kind, generator.string("settings"));
            }
        }
        data.insert("WorldGenSettings", settings);
    }

    /// Before 1.16 there were only a seed, and the name and options of the overworld's generator.
    fn oldest_settings(&mut self, data: &Compound) -> Compound {
        let generator = match data.string("generatorName").unwrap_or_default().to_lowercase().as_str() {
            "flat" => {
                let listed = data.child("generatorOptions").filter(|own| own.contains_key("layers")).cloned();
                let text = data.string("generatorOptions").filter(|text| text.contains(';'));
                let settings = listed.unwrap_or_else(|| self.flat_of_text(text.unwrap_or(CLASSIC_FLAT)));
                compound! { "type" => "minecraft:flat", "settings" => settings }
            }
            "amplified" => compound! { "settings" => "minecraft:amplified" },
            "largebiomes" => compound! { "settings" => "minecraft:large_biomes" },
            _ => Compound::new(),
        };
        compound! {
            "seed" => data.long("RandomSeed").unwrap_or(0),
            "generate_features" => data.is_set("MapFeatures"),
            "bonus_chest" => false,
            "dimensions" => compound! { "minecraft:overworld" => compound! { "generator" => generator } },
        }
    }

    /// Reads `version;layers;biome`, where a layer is `height*block:data`.
    fn flat_of_text(&mut self, text: &str) -> Compound {
        let mut parts = text.split(';').skip(1);
        let layers = parts.next().unwrap_or_default().split(',').map(|layer| {
            let counted =
                layer.split_once(['*', 'x']).and_then(|(count, id)| Some((count.parse().ok()?, id)));
            let (height, id): (i32, &str) = counted.unwrap_or((1, layer));
            let with_data = id.rsplit_once(':').and_then(|(id, data)| Some((id, data.parse().ok()?)));
            let (id, data): (&str, i32) = with_data.unwrap_or((id, 0));
            let number = id.parse::<i32>().ok();
            let block = self.numbered_block(number.unwrap_or(0), data, number.is_none().then_some(id));
            compound! { "block" => name_of(&block), "height" => height }
        });
        let layers = list_of(layers.collect());
        let biome = numbered_biome(parts.next().and_then(|number| number.parse().ok()).unwrap_or(1));
        compound! { "layers" => layers, "biome" => full_id(biome) }
    }

    fn upgrade_flat(&mut self, settings: &mut Compound, kind: DimensionKind) {
        let mut layers = settings.take_children("layers");
        let mut has_ground = false;
        for layer in &mut layers {
            let name = layer.string("block").unwrap_or("air").to_owned();
            has_ground |= short_id(&name) != "air";
            layer.insert("height", layer.int("height").unwrap_or(1));
            // The oldest were named as they were read. A mod's layer stays, so that no stand-in is generated.
            if self.version >= FLATTENED_VERSION && !short_id(&name).contains(':') {
                layer.insert("block", name_of(&self.block(&name)));
            }
        }
        if self.version < OLDEST_DATA_VERSION {
            // Layers stack from the bottom of the world, which has sunk. New ground must be level with the old.
            if has_ground && kind.min_y() < 0 {
                let air = name_of(&BlockState::AIR.into());
                layers.insert(0, compound! { "block" => air, "height" => -kind.min_y() });
            }
            settings.remove("structures");
            settings.insert("structure_overrides", List::End);
        }
        if let Some(biome) = settings.string("biome").filter(|own| !short_id(own).contains(':'))
            && registry::biome_id(biome).is_none()
        {
            self.substitutions.add("biome", biome, "plains", 1);
            settings.insert("biome", "minecraft:plains");
        }
        settings.insert("layers", list_of(layers));
    }
}

/// Vanilla's own generator for a kind of dimension, with other noise settings if any are named.
fn noise_generator(kind: DimensionKind, settings: Option<&str>) -> Compound {
    let preset = |id: &'static str| (id, compound! { "type" => "minecraft:multi_noise", "preset" => id });
    let (usual, biomes) = match kind {
        DimensionKind::Overworld => preset("minecraft:overworld"),
        DimensionKind::Nether => preset("minecraft:nether"),
        DimensionKind::End => ("minecraft:end", compound! { "type" => "minecraft:the_end" }),
    };
    compound! { "type" => "minecraft:noise", "settings" => settings.unwrap_or(usual), "biome_source" => biomes }
}

fn name_of(block: &Upgraded) -> String {
    full_id(block.state.to_kind().to_str())
}
