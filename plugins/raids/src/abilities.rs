//! The mod's raiders as kinds of mob. Each has a goal that casts its spells, and then goals that move it.

mod casters;
mod elites;
mod harm;

use skyholm_game::{Caster, make_raider};

use crate::gear::TIER_KEY;
use crate::prelude::*;
use crate::tuning::Tuning;

/// How far off a target may be for any spell.
const RANGE: f64 = 20.0;

/// A raider in its turn, with its tier's settings.
struct Mage<'a, 'b> {
    caster: Caster<'a, 'b>,
    entity: Entity,
    tier: Tier,
    config: Arc<Config>,
}

/// A goal that never takes the tick.
macro_rules! spells {
    ($ability:path) => {
        |turn: &mut MobTurn| {
            $ability(&mut Mage::of(turn));
            false
        }
    };
}

pub fn build(setup: &mut Setup) -> anyhow::Result<()> {
    let none: fn(&mut MobTurn) -> bool = |_| false;
    let kinds = [
        ("warrior_illager", none, "melee"),
        ("tank_illager", none, "melee"),
        ("dart_illager", none, "melee"),
        ("voldon_familiar", none, "melee"),
        ("assassin_illager", spells!(casters::assassin), "melee"),
        ("electro_illager", spells!(casters::conductor), "keep:10"),
        ("necromancer_illager", spells!(casters::necromancer), "keep:12"),
        ("frost_illager", spells!(casters::frostmage), "keep:8"),
        ("ashenmancer_illager", spells!(casters::ashenmancer), "keep:10"),
        ("shaman_illager", spells!(casters::shaman), "keep:10"),
        ("nuaos_elite", spells!(elites::nuaos), "melee"),
        ("xydrax_elite", spells!(elites::xydrax), "keep:12"),
        ("modur_elite", spells!(elites::modur), "keep:12"),
        ("voldon_elite", spells!(elites::voldon), "keep:12"),
    ];
    for (name, ability, fighting) in kinds {
        let id = format!("difficultraids:{name}");
        let mut kind =
            mob_kind(setup.world(), &id).ok_or_else(|| anyhow::anyhow!("nothing stands in for {id}"))?;
        add_goal(setup, name, ability);
        kind.goals =
            ["retaliate", "hunt", "prey:villager,iron_golem", name, fighting, "home", "wander", "look"]
                .map(String::from)
                .into();
        kind.follow_range = kind.follow_range.max(32.0);
        make_raider(&mut kind);
        add_mob_kind(setup, kind)?;
    }
    harm::build(setup);
    Ok(())
}

/// One that was summoned outside a raid is of the default tier.
fn tier_of(world: &World, mob: Entity) -> Tier {
    Tier::of_omen(wild::nbt_of(world, mob).int(TIER_KEY).unwrap_or(0).saturating_add(1))
}

impl<'a, 'b> Mage<'a, 'b> {
    fn of(turn: &'a mut MobTurn<'b>) -> Self {
        let entity = turn.entity();
        Self {
            entity,
            tier: tier_of(turn.world(), entity),
            config: Config::of(turn.world()),
            caster: Caster(turn),
        }
    }

    fn tuning(&self) -> &Tuning {
        &self.config.tunings[self.tier.0]
    }

    fn get(&self, key: &str) -> f64 {
        self.tuning().get(key)
    }

    fn world(&mut self) -> &mut World {
        self.caster.0.world()
    }

    fn every(&self, ticks: u64) -> bool {
        self.caster.0.every(ticks)
    }

    /// A point at random on the level, within a radius of another.
    fn scatter(&mut self, point: DVec3, radius: f64) -> DVec3 {
        let [angle, part] = [(); 2].map(|()| chance(self.world()).r#gen::<f64>());
        on_ring(point, radius * part.sqrt(), angle)
    }

    /// Calls up some of a kind, in its own tier.
    fn summon(&mut self, count: f64, mut describe: impl FnMut(&mut Self) -> (&'static str, Dress)) {
        for _ in 0..count as usize {
            let (id, mut dress) = describe(self);
            dress.nbt.insert(TIER_KEY, self.tier.0 as i32);
            let minion = self.caster.summon(id, dress).and_then(|minion| self.caster.place_of(minion));
            minion.into_iter().for_each(|there| self.caster.show("soul", there));
        }
    }

    fn health_part(&mut self) -> f64 {
        let (entity, world) = (self.entity, &*self.world());
        let figures =
            world.get::<skyholm_game::Vitals>(entity).zip(world.get::<skyholm_game::Attributes>(entity));
        figures.map_or(1.0, |(vitals, own)| f64::from(vitals.health) / own.get("max_health"))
    }
}

/// `turn` is a part of the whole way round.
fn on_ring(centre: DVec3, radius: f64, turn: f64) -> DVec3 {
    let (sine, cosine) = (turn * std::f64::consts::TAU).sin_cos();
    centre + DVec3::new(cosine, 0.0, sine) * radius
}
