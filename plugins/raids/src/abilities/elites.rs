//! The spells of the four elites.

use skyholm_game::{Curse, heal};

use super::casters::{MARK_TICKS, strike_where_marked};
use super::{Mage, RANGE};
use crate::prelude::*;

/// In Nuaos' NBT: the damage that he has stored.
pub const CHARGE_KEY: &str = "skyholm:charge";
const SHOCKWAVE_DAMAGE: f64 = 14.0;
const VORTEX_RADIUS: f64 = 10.0;
/// Within each of these, the vortex does the damage of the same place in its list. The last is for all beyond.
const VORTEX_DISTANCES: [f64; 3] = [1.0, 2.0, 5.0];
/// It bounds how many stand at once.
const LONGEST_COLUMN_TICKS: f64 = 1600.0;
const HOMING_SPEED: f64 = 0.18;

/// He strengthens those around him, and stores the damage that he takes until it bursts out.
pub fn nuaos(mage: &mut Mage) -> Option<()> {
    let (here, charge) = (mage.caster.here(), mage.caster.number(CHARGE_KEY).unwrap_or(0.0));
    if charge >= mage.get("nuaos_maxChargeDamage").max(1.0) {
        mage.caster.set_number(CHARGE_KEY, 0.0);
        mage.caster.play(Sound::EntityGenericExplode);
        mage.caster.show("explosion", here);
        for foe in mage.caster.foes_near(here, mage.get("nuaos_shockwaveRadius")) {
            let away = (mage.caster.place_of(foe)? - here).normalize_or_zero();
            mage.caster.smite(foe, "explosion", SHOCKWAVE_DAMAGE);
            mage.caster.fling(foe, away + DVec3::Y * 0.5);
        }
    } else if mage.every(20) && charge > 0.0 && mage.get("nuaos_chargeDecay") > 0.0 {
        mage.caster.set_number(CHARGE_KEY, (charge - 1.0).max(0.0));
    }
    let level =
        Some(mage.get("nuaos_buffAuraStrengthLevel")).filter(|&level| level >= 1.0 && mage.every(40))?;
    mage.caster
        .allies_near(mage.get("nuaos_buffAuraRadius"))
        .into_iter()
        .for_each(|ally| mage.caster.afflict(ally, "strength", level - 1.0, 60.0));
    Some(())
}

/// Volleys of cursed arrows, columns of wind that lift, and a vortex that draws in.
pub fn xydrax(mage: &mut Mage) -> Option<()> {
    for (_, column) in
        mage.caster.ongoing("column", |point| point).into_iter().filter(|own| own.0.is_multiple_of(10))
    {
        mage.caster.show("cloud", column);
        mage.caster.foes_near(column, 1.5).into_iter().for_each(|foe| mage.caster.fling(foe, DVec3::Y * 1.1));
    }
    mage.caster
        .ongoing("vortex", |point| point)
        .into_iter()
        .for_each(|(ticks, eye)| _ = whirl(mage, ticks, eye));
    let ((target, there), sound) = (mage.caster.foe(RANGE)?, Sound::EntityEnderDragonFlap);
    if mage.caster.cast("barrage", 80.0, Sound::EntityArrowShoot) {
        let effect = Some((
            "weakness",
            mage.get("xydrax_barrageCurseAmplifier"),
            mage.get("xydrax_barrageCurseDuration"),
        ));
        let (nbt, arrow) =
            (Curse { effect, ..Curse::default() }.with_damage(3.0), ItemStack::new(ItemKind::Arrow, 1, None));
        (0..5).for_each(|_| mage.caster.lob(target, &arrow, 1.8, nbt.clone()));
    } else if mage.caster.cast("columns", 400.0, sound) {
        let [least, most] =
            ["xydrax_windColumnLifetime.0", "xydrax_windColumnLifetime.1"].map(|key| mage.get(key));
        for radius in [1.0, 6.0, 6.0, 6.0] {
            let (point, ticks) =
                (mage.scatter(there, radius), chance(mage.world()).gen_range(least..=most.max(least)));
            mage.caster.sustain("column", ticks.min(LONGEST_COLUMN_TICKS), point);
        }
    } else if mage.caster.cast("vortex", mage.get("xydrax_vortexLifetime") + 600.0, sound) {
        mage.caster.sustain("vortex", mage.get("xydrax_vortexLifetime"), mage.caster.here());
    }
    Some(())
}

fn whirl(mage: &mut Mage, ticks: u64, eye: DVec3) -> Option<()> {
    let [pulls, hurts] = ["xydrax_vortexPullInterval", "xydrax_vortexDamageInterval"]
        .map(|key| ticks.is_multiple_of(mage.get(key).max(1.0) as u64));
    (pulls || hurts).then(|| mage.caster.show("sweep_attack", eye))?;
    for foe in mage.caster.foes_near(eye, VORTEX_RADIUS) {
        let line = eye - mage.caster.place_of(foe)?;
        let place = VORTEX_DISTANCES.iter().filter(|&&distance| line.length() >= distance).count();
        let damage = mage.get(&format!("xydrax_vortexDamageThresholds.{place}"))
            * mage.get("xydrax_vortexDamageMultiplier");
        hurts.then(|| mage.caster.smite(foe, "indirect_magic", damage));
        pulls.then(|| {
            mage.caster
                .fling(foe, line.normalize_or_zero() * 0.2 * mage.get("xydrax_vortexForce") + DVec3::Y * 0.2)
        });
    }
    Some(())
}

/// Lightning of five kinds: a zap close by, a storm, a bolt that hunts, one that is announced, and a plain one.
pub fn modur(mage: &mut Mage) -> Option<()> {
    strike_where_marked(mage, "modur_chargedBoltDamage", mage.get("modur_chargedBoltCount"));
    for (ticks, eye) in mage.caster.ongoing("storm", |point| point) {
        for index in 0..mage.get("modur_stormStrikesPerTick") as usize {
            // A bolt in every tick would deafen, so the others are sparks.
            let (point, is_shown) =
                (mage.scatter(eye, mage.get("modur_stormRadius")), index == 0 && ticks.is_multiple_of(5));
            mage.caster.bolt(point, mage.get("modur_stormStrikeDamage"), is_shown);
            mage.caster.show("electric_spark", point);
        }
    }
    let ((_, there), here, sound) =
        (mage.caster.foe(RANGE)?, mage.caster.here(), Sound::EntityEvokerCastSpell);
    let hunting =
        mage.caster.ongoing("homing", |point| point + (there - point).clamp_length_max(HOMING_SPEED));
    for (_, point) in hunting.into_iter().filter(|own| own.0.is_multiple_of(15)) {
        mage.caster.bolt(point, mage.get("modur_homingBoltDamage"), true);
    }
    if here.distance(there) < 3.0 && mage.caster.cast("zap", 100.0, sound) {
        mage.caster.bolt(there, mage.get("modur_zapDamage"), true);
    } else if mage.caster.cast("strike", 100.0, sound) {
        mage.caster.bolt(there, mage.get("modur_basicLightningStrikeDamage"), true);
    } else if mage.caster.cast("storm", mage.get("modur_stormDuration") + 600.0, sound) {
        mage.caster.sustain("storm", mage.get("modur_stormDuration"), here);
    } else if mage.caster.cast("homing", mage.get("modur_homingBoltTime") + 400.0, sound) {
        mage.caster.sustain("homing", mage.get("modur_homingBoltTime"), here);
    } else if mage.caster.cast("mark", 700.0, sound) {
        mage.caster.sustain("mark", MARK_TICKS as f64 + 1.0, there);
    }
    Some(())
}

/// Familiars, of whom he sacrifices one when he is badly hurt, and fireballs.
pub fn voldon(mage: &mut Mage) -> Option<()> {
    let (target, _) = mage.caster.foe(RANGE).filter(|_| mage.every(5))?;
    let (familiars, rest) = (mage.caster.minions(), mage.get("voldon_familiarSummonCooldown"));
    // Their rest begins when the last has died.
    (!familiars.is_empty()).then(|| mage.caster.rest("familiars", rest));
    if mage.caster.cast("familiars", rest.max(20.0), Sound::EntityEvokerPrepareSummon) {
        let [health, damage] = ["voldon_familiarHealthMultiplier", "voldon_familiarAttackDamageMultiplier"]
            .map(|key| mage.get(key) - 1.0);
        let dress = Dress { boosts: [health, damage, 0.0], ..Dress::default() };
        mage.summon(mage.get("voldon_familiarSummonCount") - familiars.len() as f64, |_| {
            ("difficultraids:voldon_familiar", dress.clone())
        });
    } else if !familiars.is_empty()
        && mage.health_part() < 0.5
        && mage.caster.cast("sacrifice", 400.0, Sound::EntityBlazeDeath)
    {
        let (entity, ticks) = (mage.entity, mage.get("voldon_sacrificeBuffDuration"));
        mage.caster.show("flame", mage.caster.place_of(familiars[0])?);
        wild::dismiss(mage.world(), familiars[0]);
        heal(mage.world(), entity, 10.0);
        ["resistance", "regeneration"]
            .into_iter()
            .for_each(|effect| mage.caster.afflict(entity, effect, 0.0, ticks));
    } else if mage.caster.cast("fireballs", 100.0, Sound::EntityBlazeShoot) {
        (0..mage.get("voldon_fireballCount") as usize)
            .for_each(|_| mage.caster.hurl(target, "small_fireball", [1.0, 6.0], Compound::new()));
    }
    Some(())
}
