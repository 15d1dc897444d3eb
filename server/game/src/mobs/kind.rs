//! What a kind of mob is, and vanilla's, which `kinds.txt` lists.

use std::collections::HashMap;
use std::sync::LazyLock;

use skyholm_data::protocol::{Ident, Sound};
use skyholm_data::{ItemKind, full_id, short_id};

/// A kind of mob.
#[derive(Clone, Debug)]
pub struct MobKind {
    /// What commands call it, without any `minecraft:`.
    pub id: String,
    /// Shown over it, if it does not go by the name of the mob that it looks like.
    pub name: Option<String>,
    /// In half hearts.
    pub health: f64,
    /// What its blow or shot does on Normal, in half hearts.
    pub damage: f64,
    /// As vanilla's attribute, in which a zombie has 0.23.
    pub speed: f64,
    /// In points, 0 to 30.
    pub armour: f64,
    /// How many blocks away it notices a target.
    pub follow_range: f64,
    /// Which cap it counts toward, and whether it despawns.
    pub category: MobCategory,
    /// How it gets about.
    pub gait: Gait,
    /// The most urgent first. Each is a name, and perhaps values after a colon, as in `flee:cat,ocelot`.
    pub goals: Vec<String>,
    /// The id of the loot table that it drops from.
    pub loot_table: String,
    pub(crate) look: Look,
    pub(crate) nature: Nature,
}

/// The groups that mobs are counted in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum MobCategory {
    /// It despawns, and does not exist on Peaceful.
    Monster,
    /// An animal of the land, which stays.
    Creature,
    /// A bat.
    Ambient,
    /// A squid or a dolphin.
    WaterCreature,
    /// A fish.
    WaterAmbient,
    /// It stays, and is not counted.
    Other,
}

/// The ways in which mobs get about.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Gait {
    /// On the ground, finding its way.
    Walk,
    /// The same, in jumps.
    Hop,
    /// Through the air.
    Fly,
    /// Through water, and else on the ground.
    Swim,
}

/// The vanilla mob that a client is shown.
#[derive(Clone, Copy, Debug)]
pub struct Look {
    pub name: &'static str,
    pub protocol_id: i32,
    pub size: [f64; 2],
    /// The field that makes it a baby, if it can be one.
    pub baby_field: Option<u8>,
    sounds: &'static str,
}

/// What a kind's traits say.
#[derive(Clone, Debug)]
pub struct Nature {
    traits: u32,
    /// The part of its speed that it goes at.
    pub pace: f64,
    pub knockback_resistance: f64,
    pub experience: Option<i32>,
    /// Each of these lists has names, and tags that begin with `#`.
    pub food: Vec<&'static str>,
    pub tamed_by: Vec<&'static str>,
    pub spawns_on: Vec<&'static str>,
    /// In the order of [`skyholm_host::entity::Equipment`].
    pub equipment: [ItemKind; 6],
    pub drops: Vec<super::ExtraDrop>,
}

macro_rules! traits {
    ($($(#[$doc:meta])* $variant:ident $word:literal,)*) => {
        #[derive(Clone, Copy)]
        pub enum Trait {
            $($(#[$doc])* $variant),*
        }
        const TRAIT_WORDS: &[&str] = &[$($word),*];
    };
}

traits! {
    /// It is born small, and grows up.
    Ages "ages",
    /// It cannot drown.
    Amphibious "amphibious",
    /// It spawns however light it is.
    AnyLight "any_light",
    Aquatic "aquatic",
    /// It may spawn in armour.
    Armed "armed",
    Arthropod "arthropod",
    Climbs "climbs",
    /// No projectile hits it.
    Dodges "dodges",
    /// Water hurts it.
    Dry "dry",
    Fireproof "fireproof",
    /// It keeps to the water, and is helpless out of it.
    Flops "flops",
    /// It chokes in the air.
    Gills "gills",
    /// It falls slowly.
    Glides "glides",
    /// It never despawns.
    Lasts "lasts",
    Leashable "leashable",
    /// No fall hurts it.
    Nimble "nimble",
    /// It opens doors.
    Opens "opens",
    Raider "raider",
    /// It notices players nearby through walls.
    Senses "senses",
    Sinks "sinks",
    /// Its `Size` gives its figures, and it splits when it dies.
    Sized "sized",
    /// Whoever hits it is hurt.
    Spiked "spiked",
    /// It always looks like a baby.
    Stunted "stunted",
    Undead "undead",
    /// It spawns only in the open.
    UnderSky "under_sky",
}

impl MobKind {
    /// A kind with the look, sounds and figures of a vanilla mob, but none of its ways. `None` if that is no mob.
    pub fn new(id: &str, looks_like: &str) -> Option<Self> {
        let (model, full) = (find(looks_like)?, full_id(id));
        let (namespace, path) = full.split_once(':')?;
        Some(Self {
            id: short_id(id).to_owned(),
            goals: Vec::new(),
            loot_table: format!("{namespace}:entities/{path}"),
            nature: Nature { pace: model.nature.pace, ..Nature::default() },
            ..model.clone()
        })
    }

    pub(crate) fn has(&self, own: Trait) -> bool {
        self.nature.traits >> own as u32 & 1 == 1
    }

    pub(crate) fn give(&mut self, own: Trait) {
        self.nature.traits |= 1 << own as u32;
    }

    pub(crate) fn take(&mut self, own: Trait) {
        self.nature.traits &= !(1 << own as u32);
    }

    fn apply(&mut self, word: &'static str) -> Option<()> {
        let Some(own) = word.strip_prefix('+') else {
            self.goals.push(word.to_owned());
            return Some(());
        };
        let (key, value) = own.split_once(':').unwrap_or((own, ""));
        let (nature, list) = (&mut self.nature, value.split(',').collect());
        match key {
            "armour" => self.armour = value.parse().ok()?,
            "food" => nature.food = list,
            "holds" => nature.equipment[0] = ItemKind::from_str(value)?,
            "on" => nature.spawns_on = list,
            "pace" => nature.pace = value.parse().ok()?,
            "range" => self.follow_range = value.parse().ok()?,
            "sounds" => self.look.sounds = value,
            "steady" => nature.knockback_resistance = value.parse().ok()?,
            "tamed_by" => nature.tamed_by = list,
            "xp" => nature.experience = Some(value.parse().ok()?),
            "young" => self.look.baby_field = Some(value.parse().ok()?),
            _ => nature.traits |= 1 << TRAIT_WORDS.iter().position(|&known| known == key)?,
        }
        if key == "ages" {
            self.look.baby_field = Some(16);
        }
        Some(())
    }
}

impl Default for Nature {
    fn default() -> Self {
        let (traits, knockback_resistance, experience, food, tamed_by, spawns_on, drops) = Default::default();
        let equipment = [ItemKind::Air; 6];
        Self {
            traits,
            pace: 1.0,
            knockback_resistance,
            experience,
            food,
            tamed_by,
            spawns_on,
            equipment,
            drops,
        }
    }
}

impl Look {
    /// Its sound for something such as `hurt`, if it has one.
    pub fn sound(&self, occasion: &str) -> Option<Sound> {
        let id = format!("minecraft:entity.{}.{occasion}", self.sounds);
        Sound::from_ident(Ident::new(id).ok()?.as_str_ident())
    }
}

/// Whether 1.20.1 has a mob with this id.
pub fn is_vanilla_mob(id: &str) -> bool {
    find(id).is_some()
}

pub fn find(id: &str) -> Option<&'static MobKind> {
    vanilla().binary_search_by(|kind| kind.id.as_str().cmp(short_id(id))).ok().map(|index| &vanilla()[index])
}

/// In the order of their names.
pub fn vanilla() -> &'static [MobKind] {
    static ALL: LazyLock<Vec<MobKind>> = LazyLock::new(|| {
        let (mut named, mut all) = (HashMap::<_, Vec<_>>::new(), Vec::new());
        for line in
            include_str!("kinds.txt").lines().filter(|line| !line.is_empty() && !line.starts_with('#'))
        {
            let spelt_out = |word| named.get(word).cloned().unwrap_or_else(|| vec![word]);
            let words: Vec<_> = line.split(' ').flat_map(spelt_out).collect();
            if line.starts_with('@') {
                named.insert(words[0], words[1..].to_vec());
            } else {
                all.push(parse(&words).unwrap_or_else(|| panic!("kinds.txt cannot be read at `{line}`")));
            }
        }
        all.sort_by(|a, b| a.id.cmp(&b.id));
        all
    });
    &ALL
}

fn parse(words: &[&'static str]) -> Option<MobKind> {
    use MobCategory::*;
    let (&[name, protocol_id, width, height, health, speed, damage, category, gait], rest) =
        words.split_first_chunk()?;
    let categories = ["monster", "creature", "ambient", "water_creature", "water_ambient", "other"];
    let category = categories.into_iter().position(|own| own == category)?;
    let gait = ["walk", "hop", "fly", "swim"].into_iter().position(|own| own == gait)?;
    let size = [width.parse().ok()?, height.parse().ok()?];
    let mut kind = MobKind {
        id: name.to_owned(),
        name: None,
        health: health.parse().ok()?,
        damage: damage.parse().ok()?,
        speed: speed.parse().ok()?,
        armour: 0.0,
        follow_range: 16.0,
        category: [Monster, Creature, Ambient, WaterCreature, WaterAmbient, Other][category],
        gait: [Gait::Walk, Gait::Hop, Gait::Fly, Gait::Swim][gait],
        goals: Vec::new(),
        loot_table: format!("minecraft:entities/{name}"),
        look: Look { name, protocol_id: protocol_id.parse().ok()?, size, baby_field: None, sounds: name },
        nature: Nature::default(),
    };
    rest.iter().try_for_each(|word| kind.apply(word)).map(|()| kind)
}
