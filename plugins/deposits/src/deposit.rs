//! One deposit's file, and where in a chunk the deposit is tried.

use std::ops::RangeInclusive;

use skyholm_world::generation::Recipe;
use skyholm_world::generation::providers::{Anchor, HeightProvider, Spread, between};

use crate::geology::Geology;
use crate::mix::{Mix, Reader};
use crate::prelude::*;
use crate::range::Range;
use crate::shapes::{Kind, Shape};
use crate::strata::rock_of;

pub const MAX_CHANCE: i32 = 100;
/// Beyond the first the mod refuses a height. Up to the second it still shapes the spread.
const USUAL_HEIGHTS: RangeInclusive<i32> = -64..=320;
const MAX_HEIGHTS: RangeInclusive<i32> = -2048..=2048;

pub struct Deposit {
    /// With its namespace. Two deposits may have the same.
    pub id: String,
    pub range: Range,
    /// The rocks that it replaces.
    pub hosts: Vec<BlockKind>,
    pub shape: Shape,
    pub chance: i32,
    is_common: bool,
    pub heights: RangeInclusive<i32>,
    spread: Spread,
    pub samples: Option<Mix>,
}

/// One try at a deposit.
#[derive(Clone, Copy)]
pub struct Attempt {
    pub origin: BlockPos,
    pub seed: i64,
}

impl Deposit {
    pub fn read(root: Node, geology: &Geology, terrains: &[&str]) -> Option<Self> {
        let kind = Kind::read(root.lenient().require("type"))?;
        let (id, range, config) =
            (read_id(root.require("registryName")), Range::read(root, terrains), root.require("config"));
        config.json()?;
        let hosts = read_hosts(config, geology, kind);
        let reader = Reader { geology, hosts: Some(&hosts) };
        let (shape, loose) = (Shape::read(kind, config, reader), config.lenient());
        let chance = loose.get("chance").clamped(0..=MAX_CHANCE).unwrap_or(0);
        if chance == 0 {
            config.warn("with no `chance` from 1 to 100, the deposit never generates");
        }
        let spread = loose
            .get("placement")
            .choice(&[("uniform", Spread::Uniform), ("triangle", Spread::Trapezoid(0))]);
        let rarity = loose.get("rarity").choice(&[("common", true), ("rare", false)]);
        Some(Self {
            hosts: hosts.iter().filter_map(|own| own.rock).collect(),
            chance,
            is_common: rarity.unwrap_or(kind == Kind::Vanilla),
            heights: read_heights(loose),
            spread: spread.filter(|_| kind != Kind::Dense).unwrap_or(Spread::Uniform),
            samples: (kind != Kind::Vanilla).then(|| read_samples(config, geology)).flatten(),
            id: id?,
            range: range?,
            shape: shape?,
        })
    }

    /// Whether there is any hope of its placing a block in a land.
    pub fn can_generate_in(&self, land: &Land) -> bool {
        let (bottom, girth) = (land.kind.min_y(), self.shape.reach());
        let is_in_world = self.heights.end() + girth >= bottom
            && self.heights.start() - girth < bottom + land.kind.height();
        is_in_world && self.chance > 0 && self.shape.has_blocks() && self.finds_rock_in(&land.recipe)
    }

    /// Only of plain layers is it known what rocks they have.
    pub fn finds_rock_in(&self, recipe: &Recipe) -> bool {
        let layers = recipe.layers();
        let is_void = layers.iter().all(|layer| layer.0.is_air());
        if recipe.terrain != Recipe::LAYERS || (recipe.features.allows_any() && !is_void) {
            return !self.hosts.is_empty();
        }
        self.hosts.contains(&BlockKind::Air)
            || layers.iter().any(|layer| self.hosts.contains(&rock_of(layer.0)))
    }

    /// Its tries in a chunk, whatever the biome. They depend on nothing that is there.
    pub fn attempts(
        &self,
        dice: Dice,
        chunk: ChunkPos,
        kind: DimensionKind,
    ) -> impl Iterator<Item = Attempt> {
        let mut random = JavaRandom::new(dice.with(chunk.x).with(chunk.z).seed());
        let count = match self.is_common {
            true => self.chance,
            false => i32::from(between(&mut random, self.chance, MAX_CHANCE) == MAX_CHANCE),
        };
        let top = self.heights.end() - i32::from(matches!(self.shape, Shape::Dense(..)));
        let heights = HeightProvider::Between(
            Anchor::Absolute(*self.heights.start()),
            Anchor::Absolute(top),
            self.spread,
        );
        (0..count).map(move |_| {
            let [x, z] = [chunk.x, chunk.z].map(|own| own * 16 + between(&mut random, 0, 15));
            Attempt { origin: BlockPos::new(x, heights.draw(&mut random, kind), z), seed: random.long() }
        })
    }
}

/// The id for a name, with or without the mod's namespace.
pub fn id_of(name: &str) -> String {
    let name = name.trim().to_lowercase().replace(char::is_whitespace, "_");
    format!("{NAMESPACE}{}", name.strip_prefix(NAMESPACE).unwrap_or(&name))
}

fn read_id(node: Node) -> Option<String> {
    let id = id_of(node.text()?);
    if id == NAMESPACE {
        node.error("this must not be empty");
    }
    (id != NAMESPACE).then_some(id)
}

/// The listed strata whose rocks 1.20.1 has.
fn read_hosts<'a>(config: Node, geology: &'a Geology, kind: Kind) -> Vec<&'a Stratum> {
    let (list, mut hosts) = (config.get("fillerTypes"), Vec::<&Stratum>::new());
    if list.one_or_many().next().is_none() {
        list.or(config).error("`fillerTypes` must name a stratum");
    }
    for stratum in list.one_or_many().filter_map(|own| geology.stratum(own)) {
        if stratum.rock.is_some() && hosts.iter().all(|own| own.rock != stratum.rock) {
            // The mod finds the ore by the rock, so of two strata with one rock the later decides.
            let last = geology.strata.iter().rfind(|own| kind != Kind::Vanilla && own.rock == stratum.rock);
            hosts.push(last.unwrap_or(stratum));
        }
    }
    hosts
}

fn read_heights(config: Node) -> RangeInclusive<i32> {
    let [least, most] = ["minYLevel", "maxYLevel"].map(|key| {
        let y = config.get(key).clamped(MAX_HEIGHTS).unwrap_or(0);
        if !USUAL_HEIGHTS.contains(&y) {
            config.get(key).warn("this is outside the world, and what would lie there is left out");
        }
        y
    });
    if least > most {
        config.get("minYLevel").or(config).warn("`minYLevel` is above `maxYLevel`, so the two are swapped");
    }
    least.min(most)..=least.max(most)
}

/// A list is enough to ask for samples, unless they are switched off.
fn read_samples(config: Node, geology: &Geology) -> Option<Mix> {
    let (switch, has_list) =
        (config.lenient().get("generateSamples"), config.get("sampleBlocks").one_or_many().next().is_some());
    if switch.flag(false) && !has_list {
        switch.warn("there are no `sampleBlocks`, so there are no samples");
    }
    (has_list && switch.flag(true))
        .then(|| Mix::read(config, "sampleBlocks", Reader { geology, hosts: None }))?
}
