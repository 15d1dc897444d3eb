//! The registries that a client is sent on joining: biomes, dimension types, chat and damage types.

use std::sync::{LazyLock, Mutex, PoisonError};

use valence_registry::RegistryCodec;

use crate::nbt::compound;
use crate::{Compound, CompoundExt, List, short_id, tags};

/// A vanilla dimension type. Clients are never sent any other.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DimensionKind {
    /// From y -64 to 319, under a sky.
    Overworld,
    /// From y 0 to 255, with no sky light.
    Nether,
    /// From y 0 to 255, with no sky light.
    End,
}

impl DimensionKind {
    /// The type with this id. A data pack's own type is shown as the overworld, which is the tallest.
    #[doc(hidden)]
    pub fn from_id(id: &str) -> Self {
        match short_id(id) {
            "the_nether" => Self::Nether,
            "the_end" => Self::End,
            _ => Self::Overworld,
        }
    }

    /// Its id, which is also the name of vanilla's dimension of this type.
    pub fn id(self) -> &'static str {
        match self {
            Self::Overworld => "minecraft:overworld",
            Self::Nether => "minecraft:the_nether",
            Self::End => "minecraft:the_end",
        }
    }

    /// The y of the lowest block.
    pub fn min_y(self) -> i32 {
        if self == Self::Overworld { -64 } else { 0 }
    }

    /// The number of blocks from bottom to top.
    pub fn height(self) -> i32 {
        if self == Self::Overworld { 384 } else { 256 }
    }

    /// Whether light falls from above.
    pub fn has_sky_light(self) -> bool {
        self == Self::Overworld
    }
}

/// The names of the vanilla biomes, in the order of their ids.
pub fn biomes() -> &'static [String] {
    &REGISTRIES.biomes
}

/// The id of a vanilla biome.
pub fn biome_id(name: &str) -> Option<u16> {
    biomes().iter().position(|biome| short_id(biome) == short_id(name)).map(|id| id as u16)
}

/// The id of the biome that clients see in place of one that they do not know.
pub fn plains() -> u16 {
    biome_id("plains").expect("plains is a vanilla biome")
}

/// A vanilla biome's weather.
#[derive(Clone, Copy)]
pub struct Climate {
    /// At sea level. Below 0.15 it snows.
    pub temperature: f32,
    /// Whether anything falls from its sky.
    pub has_precipitation: bool,
    /// How humid it is, from 0 to 1.
    pub downfall: f32,
}

/// The climate of the biome with this id. One that is not vanilla's has that of the plains.
pub fn climate(biome: u16) -> Climate {
    let plains = Climate { temperature: 0.8, has_precipitation: true, downfall: 0.4 };
    REGISTRIES.climates.get(usize::from(biome)).copied().unwrap_or(plains)
}

/// A way of being hurt.
#[derive(Clone, Debug, PartialEq)]
pub struct DamageType {
    /// Its number in the registry, or that of the vanilla type which clients are sent for it.
    pub id: u16,
    /// Its name, without the `minecraft:` prefix.
    pub name: String,
    /// The end of its death message's key.
    pub message_id: String,
    /// The hunger that it costs.
    pub exhaustion: f32,
    /// When the difficulty changes what it does to a player.
    pub scaling: Scaling,
    /// Its tags, without `minecraft:`.
    pub tags: Vec<String>,
}

/// When damage follows the difficulty.
#[derive(Clone, Copy, Debug, PartialEq)]
#[expect(missing_docs, reason = "the names say when")]
pub enum Scaling {
    Never,
    ByMobs,
    Always,
}

impl DamageType {
    /// Whether it is in a tag, such as `is_fire`.
    pub fn is(&self, tag: &str) -> bool {
        self.tags.iter().any(|own| own == tag)
    }

    /// Whether clients know its death message.
    pub fn has_vanilla_message(&self) -> bool {
        REGISTRIES.damage_types.iter().any(|kind| kind.message_id == self.message_id)
    }

    /// Keeps it for as long as the program runs. Equal ones are kept once, so a reload adds only what it changed.
    pub fn kept(self) -> &'static Self {
        static KEPT: Mutex<Vec<&'static DamageType>> = Mutex::new(Vec::new());
        let mut kept = KEPT.lock().unwrap_or_else(PoisonError::into_inner);
        let index = kept.iter().position(|own| **own == self).unwrap_or(kept.len());
        if index == kept.len() {
            kept.push(Box::leak(Box::new(self)));
        }
        kept[index]
    }
}

/// The vanilla damage type with this name.
pub fn damage_type(name: &str) -> Option<&'static DamageType> {
    REGISTRIES.damage_types.iter().find(|kind| kind.name == name)
}

/// The registries as the join packet carries them.
pub fn encoded_codec() -> &'static [u8] {
    &REGISTRIES.encoded
}

struct Registries {
    biomes: Vec<String>,
    climates: Vec<Climate>,
    damage_types: Vec<DamageType>,
    encoded: Vec<u8>,
}

// The default codec is vanilla's own. valence's plugins would drop foliage colours, renumber the
// biomes and turn ambient light up, so none of them runs.
static REGISTRIES: LazyLock<Registries> = LazyLock::new(|| {
    let (mut biomes, mut climates, mut damage_types) = (Vec::new(), Vec::new(), Vec::new());
    let mut codec = Compound::new();
    for (registry, values) in RegistryCodec::default().registries {
        if registry.path() == "worldgen/biome" {
            biomes = values.iter().map(|value| value.name.to_string()).collect();
            climates.extend(values.iter().map(|value| Climate {
                temperature: value.element.float("temperature").unwrap_or(0.8),
                has_precipitation: value.element.is_set("has_precipitation"),
                downfall: value.element.float("downfall").unwrap_or(0.4),
            }));
        }
        if registry.path() == "damage_type" {
            let tags: Vec<_> = tags::all().filter(|tag| tag.registry == "damage_type").collect();
            damage_types.extend(values.iter().zip(0..).map(|(value, id)| {
                DamageType {
                    id,
                    name: value.name.path().to_owned(),
                    message_id: value.element.string("message_id").unwrap_or("generic").to_owned(),
                    exhaustion: value.element.float("exhaustion").unwrap_or(0.0),
                    scaling: Scaling::ByMobs,
                    tags: tags
                        .iter()
                        .filter(|tag| tag.ids().any(|member| member == id))
                        .map(|tag| tag.name.to_owned())
                        .collect(),
                }
            }));
        }
        let entries = values.into_iter().zip(0i32..).map(
            |(value, id)| compound! { "name" => value.name.as_str(), "id" => id, "element" => value.element },
        );
        let body = compound! { "type" => registry.as_str(), "value" => List::Compound(entries.collect()) };
        codec.insert(registry.as_str(), body);
    }
    let mut encoded = Vec::new();
    codec.to_binary(&mut encoded, "").expect("what was read can be written");
    Registries { biomes, climates, damage_types, encoded }
});
