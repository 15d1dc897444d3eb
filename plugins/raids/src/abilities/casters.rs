//! The spells of the mod's ordinary raiders.

use skyholm_game::{Curse, own_chance, put_on};

use super::{Mage, RANGE, on_ring};
use crate::gear;
use crate::prelude::*;

/// How long sparks show where a strong bolt will strike.
pub const MARK_TICKS: u64 = 40;
const MAX_GUARDS: usize = 6;
/// In the order in which the tiers gain them.
const RISEN: [&str; 6] = ["zombie", "skeleton", "drowned", "husk", "stray", "zombie_villager"];
const DEBUFFS: [&str; 4] = ["slowness", "mining_fatigue", "poison", "weakness"];

/// It steps behind a target that is far off, and fades from sight.
pub fn assassin(mage: &mut Mage) -> Option<()> {
    let ((_, there), here) = (mage.caster.foe(32.0)?, mage.caster.here());
    if here.distance(there) > 5.0
        && mage.caster.cast("step", mage.get("assassin_teleportCooldown"), Sound::EntityEndermanTeleport)
    {
        mage.caster.show("smoke", here);
        mage.caster.blink_to(there)?;
    } else if mage.caster.cast(
        "fade",
        mage.get("assassin_invisibilityCooldown"),
        Sound::EntityIllusionerMirrorMove,
    ) {
        mage.caster.afflict(mage.entity, "invisibility", 0.0, 200.0);
    }
    Some(())
}

/// A ring of lightning when it is pressed, bolts around its target, and now and then one that is announced and strong.
pub fn conductor(mage: &mut Mage) -> Option<()> {
    strike_where_marked(mage, "conductor_concentratedBoltDamage", 1.0);
    let ((_, there), here, sound) =
        (mage.caster.foe(RANGE)?, mage.caster.here(), Sound::EntityEvokerCastSpell);
    if here.distance(there) < 5.0 && mage.caster.cast("ring", 160.0, sound) {
        for radius in [3.0, 6.0].into_iter().take(1 + mage.get("conductor_ringExtraBolts").min(1.0) as usize)
        {
            (0..8).for_each(|step| {
                mage.caster.bolt(
                    on_ring(here, radius, f64::from(step) / 8.0),
                    mage.get("conductor_ringLightningDamage"),
                    true,
                )
            });
        }
    } else if mage.caster.cast("bolts", 140.0, sound) {
        for _ in 0..mage.get("conductor_genericLightningStrikeCount") as usize {
            let point = mage.scatter(there, 3.0);
            mage.caster.bolt(point, mage.get("conductor_genericLightningDamage"), true);
        }
    } else if mage.caster.cast("mark", 500.0, sound) {
        mage.caster.sustain("mark", MARK_TICKS as f64 + 1.0, there);
    }
    Some(())
}

pub fn strike_where_marked(mage: &mut Mage, damage_key: &str, count: f64) {
    for (ticks, point) in mage.caster.ongoing("mark", |point| point) {
        match ticks {
            MARK_TICKS => {
                (0..count as usize).for_each(|_| mage.caster.bolt(point, mage.get(damage_key), true))
            }
            _ if ticks.is_multiple_of(5) => mage.caster.show("electric_spark", point),
            _ => {}
        }
    }
}

/// A few guards in armour, and a horde that soon crumbles.
pub fn necromancer(mage: &mut Mage) -> Option<()> {
    mage.caster.foe(RANGE).filter(|_| mage.every(10))?;
    let minions = mage.caster.minions();
    let horde_count = minions.iter().filter(|&&own| wild::is_temporary(mage.world(), own)).count();
    let (room, sound) =
        (MAX_GUARDS.saturating_sub(minions.len() - horde_count), Sound::EntityEvokerPrepareSummon);
    if room > 0 && mage.caster.cast("guards", 300.0, sound) {
        mage.summon(mage.get("necromancer_minionChargeSummonCount").min(room as f64), |mage| {
            let mut rng = own_chance(mage.world());
            let id = RISEN[rng.gen_range(0..[2, 2, 4, 5, 6][mage.tier.0])];
            (
                id,
                Dress {
                    nbt: gear::of_minion("necromancer", mage.tier, mage.tuning(), &mut rng),
                    ..Dress::default()
                },
            )
        });
    } else if horde_count == 0
        && mage.caster.cast("horde", mage.get("necromancer_hordeLifetime") + 600.0, sound)
    {
        // Unarmed, and capped against the sun.
        let mut nbt = Compound::new();
        put_on(&mut nbt, 0, None);
        put_on(&mut nbt, 5, Some(&ItemStack::new(ItemKind::LeatherHelmet, 1, None)));
        let dress =
            Dress { lifetime: Some(mage.get("necromancer_hordeLifetime") as i64), nbt, ..Dress::default() };
        mage.summon(mage.get("necromancer_hordeSize"), |_| ("skeleton", dress.clone()));
    }
    Some(())
}

/// It slows those near it, freezes its target, and throws snow: a long barrage, or one hard blast.
pub fn frostmage(mage: &mut Mage) -> Option<()> {
    let (snowball, here) = (ItemStack::new(ItemKind::Snowball, 1, None), mage.caster.here());
    if mage.every(20) {
        mage.caster
            .foes_near(here, mage.get("frostmage_slownessAuraRadius"))
            .into_iter()
            .for_each(|foe| mage.caster.afflict(foe, "slowness", 0.0, 40.0));
    }
    let ((target, there), sound) = (mage.caster.foe(RANGE)?, Sound::EntityIllusionerCastSpell);
    if !mage.caster.ongoing("barrage", |point| point).is_empty() {
        let nbt = Curse::default().with_damage(mage.get("frostmage_barrageSnowballDamage"));
        mage.every(4).then(|| mage.caster.lob(target, &snowball, 1.6, nbt));
    } else if mage.caster.cast("barrage", 300.0, sound) {
        mage.caster.sustain("barrage", mage.get("frostmage_barrageDuration"), there);
    } else if mage.caster.cast("freeze", 400.0, Sound::BlockGlassBreak) {
        mage.caster.show("snowflake", there);
        mage.caster.afflict(target, "slowness", 6.0, mage.get("frostmage_freezeDuration"));
    } else if mage.caster.cast("blast", 80.0, sound) {
        mage.caster.lob(
            target,
            &snowball,
            2.0,
            Curse::default().with_damage(mage.get("frostmage_snowballBlastDamage")),
        );
    }
    Some(())
}

/// Wither skeletons, a whirl of ash, and skulls: one, a fan, or a long stream.
pub fn ashenmancer(mage: &mut Mage) -> Option<()> {
    let here = mage.caster.here();
    if mage.caster.ongoing("ashenado", |point| point).iter().any(|own| own.0.is_multiple_of(10)) {
        (0..4).for_each(|step| mage.caster.show("large_smoke", on_ring(here, 2.5, f64::from(step) / 4.0)));
        for foe in mage.caster.foes_near(here, 4.0) {
            mage.caster.smite(foe, "wither", mage.get("ashenmancer_witherSkullWitherTickDamage"));
        }
    }
    let ((target, there), sound) = (mage.caster.foe(RANGE)?, Sound::EntityWitherShoot);
    let (interval, room) = (
        mage.get("ashenmancer_turretInterval").max(1.0),
        mage.get("ashenmancer_maxMinionCount") - mage.caster.minions().len() as f64,
    );
    if let Some((ticks, _)) = mage.caster.ongoing("turret", |point| point).pop() {
        ticks.is_multiple_of(interval as u64).then(|| hurl_skull(mage, target, 2.0));
    } else if here.distance(there) < 4.0 && mage.caster.cast("ashenado", 900.0, Sound::EntityWitherAmbient) {
        mage.caster.sustain("ashenado", mage.get("ashenmancer_ashenadoDuration"), here);
    } else if room >= 1.0 && mage.caster.cast("minions", 600.0, Sound::EntityEvokerPrepareSummon) {
        mage.summon(room, |mage| {
            let mut rng = own_chance(mage.world());
            (
                "wither_skeleton",
                Dress {
                    nbt: gear::of_minion("ashenmancer", mage.tier, mage.tuning(), &mut rng),
                    ..Dress::default()
                },
            )
        });
    } else if mage.caster.cast("fan", 240.0, sound) {
        (0..mage.get("ashenmancer_multishotSkullCount") as usize)
            .for_each(|_| hurl_skull(mage, target, 14.0));
    } else if mage.caster.cast("turret", 1500.0, sound) {
        mage.caster.sustain("turret", interval * mage.get("ashenmancer_turretSkullCount") + 1.0, here);
    } else if mage.caster.cast("skull", 50.0, sound) {
        hurl_skull(mage, target, 1.0);
    }
    Some(())
}

/// Of one of five sorts. A level of Wither hurts twice as often as the one below.
fn hurl_skull(mage: &mut Mage, target: Entity, inaccuracy: f64) {
    let amplifier = mage.get("ashenmancer_witherSkullWitherTickDamage").max(1.0).log2().round();
    let (mut curse, mut speed) =
        (Curse { effect: Some(("wither", amplifier, 60.0)), ..Curse::default() }, 0.9);
    match chance(mage.world()).gen_range(0..5) {
        0 => curse.effect = Some(("darkness", 0.0, mage.get("ashenmancer_blinderSkullBlindnessDuration"))),
        1 => curse.fire_ticks = mage.get("ashenmancer_flamerSkullFireDuration"),
        2 => curse.push = mage.get("ashenmancer_pusherSkullForce") * 0.4,
        3 => speed *= mage.get("ashenmancer_speederSkullSpeed"),
        _ => {}
    }
    let mut nbt = curse.with_damage(6.0);
    nbt.insert("ExplosionPower", mage.get("ashenmancer_allowMobGriefing") > 0.0);
    mage.caster.hurl(target, "wither_skull", [speed, inaccuracy], nbt);
}

/// It hides when it is struck, strengthens its allies, and curses its target.
pub fn shaman(mage: &mut Mage) -> Option<()> {
    if mage.caster.is_struck() {
        mage.caster.afflict(mage.entity, "invisibility", 0.0, mage.get("shaman_invisibilityDuration"));
    }
    let ((target, there), sound) = (mage.caster.foe(RANGE)?, Sound::EntityWitchCelebrate);
    if mage.caster.cast("bless", 400.0, sound) {
        for ally in mage.caster.allies_near(mage.get("shaman_allyBuffRadius")) {
            mage.caster.afflict(
                ally,
                "resistance",
                mage.get("shaman_allyResistanceAmplifier"),
                mage.get("shaman_allyResistanceDuration"),
            );
            mage.caster.afflict(
                ally,
                "strength",
                mage.get("shaman_allyStrengthAmplifier"),
                mage.get("shaman_allyStrengthDuration"),
            );
        }
        mage.caster.show("happy_villager", mage.caster.here());
    } else if mage.caster.cast("curse", 160.0, sound) {
        let (mut rng, odds) = (own_chance(mage.world()), mage.get("shaman_additionalDebuffChance"));
        let count = (0..mage.get("shaman_debuffCount") as usize)
            .take_while(|&index| index == 0 || rng.gen_bool(odds))
            .count();
        for effect in DEBUFFS.choose_multiple(&mut rng, count) {
            mage.caster.afflict(
                target,
                effect,
                mage.get("shaman_debuffAmplifier"),
                mage.get("shaman_debuffDuration"),
            );
        }
        mage.caster.show("witch", there);
    }
    Some(())
}
