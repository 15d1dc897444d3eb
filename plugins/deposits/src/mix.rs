//! A weighted list of blocks, tags and materials, from which each block of a deposit is drawn.

use std::ops::RangeInclusive;

use skyholm_world::generation::providers::Weighted;

use crate::geology::{Geology, ore};
use crate::materials::Material;
use crate::prelude::*;
use crate::stand_ins::VanillaOre;

const USUAL_WEIGHT: i32 = 100;
const MAX_WEIGHT: i32 = 1_000_000;
const USUAL_HEIGHTS: [(&str, i32); 2] = [("min", -500), ("max", 500)];

pub struct Mix(Weighted<Entry>);

/// What entries are read with.
#[derive(Clone, Copy)]
pub struct Reader<'a> {
    pub geology: &'a Geology,
    /// The strata that the deposit replaces. A sample replaces anything, and has `None`.
    pub hosts: Option<&'a [&'a Stratum]>,
}

struct Entry {
    filling: Filling,
    /// Only a dike heeds them.
    heights: RangeInclusive<i32>,
}

enum Filling {
    /// Where there is none, the rock stays.
    AnyOf(Vec<Upgraded>),
    /// One for each of the deposit's rocks.
    ByHost(Vec<Upgraded>),
}

impl Mix {
    /// The list under a key, which must have an entry.
    pub fn read(config: Node, key: &str, reader: Reader) -> Option<Self> {
        let list = config.require(key);
        let entries = list.one_or_many().map(|own| {
            let weight = own.lenient().get("weight").clamped(0..=MAX_WEIGHT).unwrap_or(USUAL_WEIGHT);
            (Entry::read(own, reader), weight as usize)
        });
        let all = Weighted::new(entries);
        if all.is_none() && list.exists() {
            list.error("this needs an entry with a weight above 0");
        }
        all.map(Self)
    }

    /// The one block or material that an object names.
    pub fn of_one(node: Node, reader: Reader) -> Option<Self> {
        Weighted::new([(Entry::read(node, reader), 1)]).map(Self)
    }

    /// Whether it can place anything.
    pub fn has_blocks(&self) -> bool {
        self.0
            .iter()
            .any(|own| matches!(&own.filling, Filling::AnyOf(all) | Filling::ByHost(all) if !all.is_empty()))
    }

    /// The block for one cell, by the number of its rock, and its height if that counts. There is no second draw.
    #[inline]
    pub fn draw(&self, random: &mut JavaRandom, host: usize, y: Option<i32>) -> Option<&Upgraded> {
        let entry = Some(self.0.pick(random)).filter(|own| y.is_none_or(|y| own.heights.contains(&y)))?;
        match &entry.filling {
            Filling::AnyOf(all) => any_of(all, random),
            Filling::ByHost(all) => all.get(host),
        }
    }
}

pub fn any_of<'a>(all: &'a [Upgraded], random: &mut JavaRandom) -> Option<&'a Upgraded> {
    all.get(random.below(all.len().max(1)))
}

impl Entry {
    fn read(node: Node, reader: Reader) -> Self {
        let is_given = |own: &Node| own.json().is_some_and(|value| value != "");
        let [block, tag, material] =
            ["block", "tag", "material"].map(|key| Some(node.get(key)).filter(is_given));
        let filling = match (block, tag, material) {
            (Some(block), ..) => Some(Filling::AnyOf(reader.geology.block(block).into_iter().collect())),
            (_, Some(tag), _) => reader.tagged(node, tag),
            (.., Some(material)) => reader.geology.ore_material(material).map(|own| reader.ores(node, own)),
            _ => {
                node.error("this needs a `block`, a `tag` or a `material`");
                None
            }
        };
        let [least, most] =
            USUAL_HEIGHTS.map(|(key, y)| node.lenient().get(key).number().map_or(y, |y| y as i32));
        if least > most {
            node.warn("`min` is above `max`, so the two are swapped");
        }
        Self {
            filling: filling.unwrap_or(Filling::AnyOf(Vec::new())),
            heights: least.min(most)..=least.max(most),
        }
    }
}

impl Reader<'_> {
    fn ores(self, entry: Node, material: &Material) -> Filling {
        match self.hosts {
            Some(hosts) => {
                Filling::ByHost(hosts.iter().map(|&own| ore(entry, material, Some(own), false)).collect())
            }
            None => {
                Filling::AnyOf(vec![ore(entry, material, self.geology.stratum(entry.get("strata")), true)])
            }
        }
    }

    fn tagged(self, entry: Node, tag: Node) -> Option<Filling> {
        let id = tag.text()?.trim().trim_start_matches('#').to_lowercase();
        let members: Vec<_> = tag.pack().tags.blocks(&id).map(|kind| kind.to_state().into()).collect();
        let of_packs = Some(members).filter(|all| !all.is_empty()).map(Filling::AnyOf);
        let filling = self.forge_tag(entry, &id).or(of_packs);
        if filling.is_none() {
            tag.warn(format!("the tag `{id}` holds no block of 1.20.1, so the rock stays"));
        }
        filling
    }

    /// The tags in which the mod puts a material's blocks, and Forge vanilla's.
    fn forge_tag(self, entry: Node, id: &str) -> Option<Filling> {
        let only = |block| Filling::AnyOf(vec![block]);
        if let Some(name) = id.strip_prefix("forge:storage_blocks/").map(|name| format!("{name}_block")) {
            return self
                .geology
                .own_block(entry, &name)
                .or_else(|| Some(block::by_name(&name).ok()?.into()))
                .map(only);
        }
        let name = id.strip_prefix("forge:ores/")?;
        if let Some(material) = self.geology.material(name).filter(|own| own.has_form("ore")) {
            return Some(self.ores(entry, material));
        }
        let ore = VanillaOre::named(name)?;
        Some(match self.hosts {
            Some(hosts) => Filling::ByHost(hosts.iter().map(|own| ore.ore_in(own.rock).into()).collect()),
            None => only(ore.ore_in(None).into()),
        })
    }
}
