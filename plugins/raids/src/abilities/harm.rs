//! What differs when a raider is hurt, hurts, or dies.

use skyholm_data::registry::DamageType;
use skyholm_game::{add_damage_scale, add_effect, heal, hurt, is_raider, minions_of};
use skyholm_host::entity::EntityKind;

use super::elites::CHARGE_KEY;
use super::tier_of;
use crate::prelude::*;

const WEAKNESS_TICKS: i32 = 100;

pub fn build(setup: &mut Setup) {
    add_damage_scale(setup, scale);
    setup.system(Phase::Simulate, answer_blows).system(Phase::Simulate, answer_deaths);
}

/// The part of an id that a setting begins with, for one of the mod's own.
fn name_of(kind: &str) -> Option<&str> {
    kind.strip_prefix("difficultraids:")?.rsplit_once('_').map(|parts| parts.0)
}

fn scale(world: &World, victim: Entity, damage: &DamageType, attacker: Entity) -> f32 {
    let [is_on_raider, is_by_raider] = [victim, attacker].map(|own| is_raider(world, own));
    if !is_on_raider && !is_by_raider {
        return 1.0;
    }
    let (config, kind_of) = (Config::of(world), |mob| world.get::<EntityKind>(mob).map_or("", |kind| kind.0));
    let setting = |mob, key: &str| {
        config.tunings[tier_of(world, mob).0].find(&format!("{}_{key}", name_of(kind_of(mob))?))
    };
    let factor = match kind_of(attacker) {
        _ if is_on_raider && is_by_raider => {
            Some((config.has_friendly_fire && damage.name == "arrow").into())
        }
        "iron_golem" => setting(victim, "friendlyDamageReduction"),
        _ if is_on_raider && damage.is("is_projectile") => setting(victim, "projectileDamageReduction"),
        _ => setting(attacker, "maxChargeDamage").and_then(|most| {
            let charge = f64::from(wild::nbt_of(world, attacker).float(CHARGE_KEY).unwrap_or(0.0));
            setting(
                attacker,
                &format!("chargedDamageBoost.{}", ((4.0 * charge / most.max(1.0)) as usize).min(3)),
            )
        }),
    };
    factor.unwrap_or(1.0) as f32
}

/// Nuaos stores a blow, and a necromancer now and then passes some of it on to a minion.
fn answer_blows(mut blows: EventReader<DamagedEvent>, kinds: Query<&EntityKind>, mut commands: Commands) {
    for &DamagedEvent { entity, amount, .. } in &mut blows {
        match kinds.get(entity).ok().and_then(|kind| name_of(kind.0)) {
            Some("nuaos") => commands.add(move |world: &mut World| {
                wild::change(world, entity, |nbt| {
                    _ = nbt.insert(CHARGE_KEY, nbt.float(CHARGE_KEY).unwrap_or(0.0) + amount)
                });
            }),
            Some("necromancer") => commands.add(move |world: &mut World| {
                let share = amount
                    * Config::of(world).tunings[tier_of(world, entity).0]
                        .get("necromancer_reflectedDamagePercentage")
                        .min(1.0) as f32;
                if let Some(&minion) =
                    minions_of(world, entity).first().filter(|_| chance(world).gen_ratio(1, 2))
                {
                    heal(world, entity, share);
                    hurt(world, minion, "magic", share, None);
                }
            }),
            _ => {}
        }
    }
}

fn answer_deaths(mut deaths: EventReader<DiedEvent>, mut commands: Commands) {
    for &DiedEvent { entity, killer, .. } in
        deaths.iter().filter(|death| death.kind == "difficultraids:voldon_familiar")
    {
        commands.add(move |world: &mut World| {
            let weakens = Config::of(world).tunings[tier_of(world, entity).0]
                .get("voldon_familiarWeaknessOnDeath")
                > 0.0;
            killer
                .filter(|_| weakens)
                .and_then(|killer| add_effect(world, killer, "weakness", 0, WEAKNESS_TICKS, true));
        });
    }
}
