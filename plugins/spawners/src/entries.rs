//! The mobs that a spawner picks from, and what keeps one out of the pool.

use skyholm_formats::pack::did_you_mean;
use skyholm_game::wild::{self, Dress};
use skyholm_game::{KnownMobs, is_vanilla_mob};

use crate::creatures::{Creature, Creatures, read_drops};
use crate::names::plain_id;
use crate::prelude::*;

pub const DEFAULT_WEIGHT: i32 = 8;
pub const MAX_WEIGHT: i32 = 1_000_000;
pub const DEFAULT_AREA_LIMIT: usize = 5;
const MAX_LEVEL: i32 = 10_000;

#[derive(Clone)]
pub struct Entry {
    pub kind: MobKind,
    pub creature: Option<Arc<Creature>>,
    pub weight: i32,
    pub chance: f64,
    /// The least number of positions that must have been found.
    pub block_cost: usize,
    /// Whether to test the biome, if that is not left to the creature.
    pub checks_biome: Option<bool>,
    pub ignores: Ignores,
    pub level: i32,
    pub fixates: bool,
    pub dress: Dress,
}

/// The checks that a spawner or an entry lifts.
#[derive(Clone, Copy, Default)]
pub struct Ignores {
    pub dimension: bool,
    pub biome: bool,
    pub collision: bool,
    pub light: bool,
    pub group_limit: bool,
    /// The light, the limits, a boss nearby, and a vanilla mob's own test.
    pub habitat: bool,
    pub other_plugins: bool,
}

impl Ignores {
    /// These, and those that an object adds.
    pub fn with(self, node: Node) -> Self {
        let is_set = |key| node.get(key).flag(false);
        Self {
            dimension: self.dimension || is_set("ignoreDimensions") || is_set("ignoreDimension"),
            biome: self.biome || is_set("ignoreBiomes"),
            collision: self.collision || is_set("ignoreCollision"),
            light: self.light || is_set("ignoreLightLevel"),
            group_limit: self.group_limit || is_set("ignoreGroupLimit"),
            habitat: self.habitat || is_set("ignoreMobInstanceConditions"),
            other_plugins: self.other_plugins || is_set("ignoreForgeCanSpawnEvent"),
        }
    }
}

impl Entry {
    pub fn of_creature(creature: &Arc<Creature>, ignores: Ignores) -> Self {
        Self::plain(creature.kind.clone(), Some(creature.clone()), ignores)
    }

    pub fn read(node: Node, known: &KnownMobs, creatures: &Creatures, ignores: Ignores) -> Option<Self> {
        let kind = find_mob(node.get("mobId"), &plain_id(node.require("mobId").text()?), known)?;
        let creature = creatures.get(&kind.id);
        let plain =
            creature.map_or_else(|| Self::plain(kind, None, ignores), |own| Self::of_creature(own, ignores));
        let number = |key| node.get(key).number().filter(|&own| own >= 0.0);
        let despawns = Some(node.get("naturalDespawn")).filter(|own| {
            own.json()
                .is_some_and(|json| !json.as_str().is_some_and(|text| text.eq_ignore_ascii_case("default")))
        });
        let checks = [
            ("default", None),
            ("ignore", Some(false)),
            ("ignored", Some(false)),
            ("check", Some(true)),
            ("checked", Some(true)),
        ];
        Some(Self {
            weight: node
                .get("weight")
                .clamped(-1..=MAX_WEIGHT)
                .filter(|&own| own >= 0)
                .unwrap_or(plain.weight),
            chance: number("chance").unwrap_or(1.0),
            block_cost: number("blockCost").unwrap_or(0.0) as usize,
            checks_biome: node.get("biomeCheck").choice(&checks).flatten(),
            ignores: ignores.with(node),
            level: node.get("mobLevel").clamped(-1..=MAX_LEVEL).unwrap_or(0).max(0),
            fixates: node.get("fixate").flag(false),
            dress: Dress {
                name: node
                    .get("mobNameTag")
                    .text()
                    .filter(|name| !name.is_empty())
                    .map(|name| name.chars().take(256).collect()),
                lifetime: number("temporary").map(|ticks| ticks as i64),
                despawns: despawns.map(|own| own.flag(true)).or(plain.dress.despawns),
                home_radius: number("home").map(|radius| radius as i32),
                is_boss: node.get("spawnAsBoss").flag(false),
                drops: read_drops(node.get("mobDrops")),
                ..Dress::default()
            },
            ..plain
        })
    }

    pub fn is_vanilla(&self) -> bool {
        is_vanilla_mob(&self.kind.id)
    }

    /// What keeps it out of the pool in a whole dimension.
    pub fn check(&self, config: &Config, spot: Spot) -> Result<(), &'static str> {
        let unless = |is_fine: bool, reason| is_fine.then_some(()).ok_or(reason);
        unless(config.dimensions.allows(spot.dimension_name()), "the master list bars this dimension")?;
        wild::ban_on(spot.world, self.kind.category).map_or(Ok(()), Err)?;
        unless(self.weight > 0, "its weight is 0")?;
        let Some(creature) = &self.creature else { return Ok(()) };
        unless(creature.is_enabled, "its creature file switches it off")?;
        unless(spot.day() as f64 >= creature.first_day, "its first day has not come")?;
        unless(
            self.ignores.dimension || creature.dimensions.allows(spot.dimension_name()),
            "not in this dimension",
        )
    }

    pub fn suits_biome(&self, biome: &str) -> bool {
        self.creature.as_ref().is_none_or(|own| {
            self.ignores.biome || !self.checks_biome.unwrap_or(!own.ignores_biome) || own.biomes.allows(biome)
        })
    }

    fn plain(kind: MobKind, creature: Option<Arc<Creature>>, ignores: Ignores) -> Self {
        Self {
            kind,
            weight: creature.as_ref().map_or(DEFAULT_WEIGHT, |own| own.weight),
            dress: Dress { despawns: creature.as_ref().map(|own| own.despawns), ..Dress::default() },
            creature,
            chance: 1.0,
            block_cost: 0,
            checks_biome: None,
            ignores,
            level: 0,
            fixates: false,
        }
    }
}

/// An id that nothing has is reported where it first appears.
pub fn find_mob(node: Node, id: &str, known: &KnownMobs) -> Option<MobKind> {
    let found = known.find(id);
    if found.is_none() && node.pack().is_first_mention(&format!("mob {id}")) {
        match did_you_mean(id, known.ids().filter(|own| is_vanilla_mob(own))) {
            Some(_) => _ = node.unknown::<()>("mob", id, known.ids()),
            None => node.warn(format!(
                "nothing stands in for `{id}`, so it is passed over: list it in config/mob-aliases.tsv"
            )),
        }
    }
    found
}
