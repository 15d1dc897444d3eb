//! Damage and explosions.

use skyholm_data::registry::{DamageType, damage_type};
use skyholm_game::hooks::{find_damage_type, made_up_damage_type};
use skyholm_game::senses::{self, Explosion, Wreckage};

use super::{BlockSide, does, limited, number};
use crate::conditions::{choice_or, look, looking};
use crate::prelude::*;

/// TNT has 4.
const MAX_POWER: f64 = 16.0;
/// What a blast costs of a search's looks, for each unit of its power.
const LOOKS_PER_POWER: f64 = 2048.0;
/// The switches of the mod's old `source`, each with a tag that it stands for.
const SWITCHES: [(&str, &str); 8] = [
    ("bypasses_armor", "bypasses_armor"),
    ("fire", "is_fire"),
    ("unblockable", "bypasses_shield"),
    ("magic", "witch_resistant_to"),
    ("magic", "avoids_guardian_thorns"),
    ("out_of_world", "bypasses_invulnerability"),
    ("projectile", "is_projectile"),
    ("explosive", "is_explosion"),
];

/// A way of being hurt, as a power names it.
#[derive(Clone)]
pub struct Harm(Kind);

#[derive(Clone)]
enum Kind {
    Named(String),
    MadeUp(&'static DamageType),
}

impl Harm {
    /// By the id of a damage type. One that no pack has acts as `generic`.
    pub fn named(id: &str) -> Self {
        Self(Kind::Named(id.to_owned()))
    }

    /// Deals it for the holder of the running action. `None` if it did not get through.
    pub fn deal(
        &self,
        world: &mut World,
        victim: Entity,
        amount: f32,
        attacker: Option<Entity>,
    ) -> Option<()> {
        let kind = match self.0 {
            Kind::Named(ref id) => {
                find_damage_type(world, id).or_else(|| find_damage_type(world, "generic"))?
            }
            Kind::MadeUp(kind) => kind,
        };
        let cause =
            if acting().is_some_and(|holder| holder != victim) { cause(world) } else { Cause::Surroundings };
        senses::strike(world, cause, victim, kind, amount, attacker)
    }
}

/// The field `damage_type`, or else the mod's old description under a key. `None` if it has neither.
pub fn read_damage_type(fields: Fields, source_key: &str) -> Option<Harm> {
    let field = fields.field("damage_type");
    if let Some(id) = field.id() {
        let is_of_a_pack = || field.pack().data.all_with_built_in("damage_type", &["json"]).contains_key(&id);
        if damage_type(short_id(&id)).is_none() && !is_of_a_pack() {
            field.warn(format!("no data pack has the damage type `{id}`, so `generic` is used"));
        }
        return Some(Harm::named(&id));
    }
    let source = Some(fields.field(source_key)).filter(|own| own.exists())?;
    let tags: Vec<_> = SWITCHES.iter().filter(|own| source.get(own.0).flag(false)).map(|own| own.1).collect();
    Some(Harm(Kind::MadeUp(made_up_damage_type(source.require("name").text()?, &tags))))
}

pub(super) fn register(types: &mut Types) {
    types.action::<Entity>("damage", |fields| {
        let (harm, amount) = read_damage(fields)?;
        does(move |world, &entity| harm.deal(world, entity, amount, None))
    });
    types.action("damage", |fields| {
        let (harm, amount) = read_damage(fields)?;
        does(move |world, pair: &Pair| harm.deal(world, pair.target, amount, Some(pair.actor)))
    });
    types.action::<Entity>("explode", |fields| {
        let (blast, hurts_self) = (Blast::read(fields)?, fields.get("damage_self").flag(true));
        does(move |world, &entity| blast.set_off(world, *world.get(entity)?, (!hurts_self).then_some(entity)))
    });
    types.action("explode", |fields| {
        let blast = Blast::read(fields)?;
        does(move |world, side: &BlockSide| blast.set_off(world, side.middle(), None))
    });
}

fn read_damage(fields: Fields) -> Option<(Harm, f32)> {
    if !fields.get("source").exists() {
        fields.required("damage_type")?;
    }
    Some((read_damage_type(fields, "source")?, number(fields, "amount")? as f32))
}

struct Blast {
    power: f64,
    wreckage: Wreckage,
    starts_fires: bool,
    indestructible: Condition<BlockAt>,
    destructible: Condition<BlockAt>,
}

impl Blast {
    fn read(fields: Fields) -> Option<Self> {
        let kinds = [
            ("none", Wreckage::None),
            ("keep", Wreckage::None),
            ("break", Wreckage::Dropped),
            ("destroy", Wreckage::Decayed),
            ("destroy_with_decay", Wreckage::Decayed),
        ];
        Some(Self {
            power: limited(*fields.required("power")?, 0.0, MAX_POWER),
            wreckage: choice_or(fields, "destruction_type", &kinds, Wreckage::Dropped)?,
            starts_fires: fields.get("create_fire").flag(false),
            indestructible: fields.condition("indestructible"),
            destructible: fields.condition("destructible"),
        })
    }

    fn set_off(&self, world: &mut World, at: Location, spared: Option<Entity>) -> Option<()> {
        let &Self { power, wreckage, starts_fires, .. } = self;
        let is_proof = &|world: &World, position| {
            let block = BlockAt { dimension: at.dimension, position };
            (self.indestructible.is_given() && self.indestructible.holds(world, &block))
                || !self.destructible.holds(world, &block)
        };
        let explosion =
            Explosion { cause: cause(world), at, power, starts_fires, wreckage, spared, is_proof };
        looking(|| {
            (power > 0.0 && look((power * LOOKS_PER_POWER) as u32))
                .then(|| senses::explode(world, &explosion))
        })
    }
}
