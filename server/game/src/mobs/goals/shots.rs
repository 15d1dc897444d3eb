//! Attacks from afar.

use skyholm_data::protocol::VarInt;
use skyholm_data::{Difficulty, enchantment, full_id};
use skyholm_host::entity::{FieldType, Tracked};

use super::attacks::{afflict, chase, wound};
use crate::commands::show_cloud;
use crate::entities::{Shooter, body_of, eyes_of};
use crate::mobs::MobTurn;
use crate::prelude::*;
use crate::projectiles::{self, arrows::PUNCH_KEY};
use crate::vitals::{Attributes, Vitals, effect_level};

const BOW_RANGE: f64 = 15.0;
const SPELL_RANGE: f64 = 12.0;
const SPELL_TICKS: [u32; 2] = [30, 60];
const BEAM_STATUS: u8 = 21;
/// The field that says that a hand's item is in use.
const USING_FIELD: u8 = 8;

/// With the bow, crossbow or trident that it holds, if it holds one.
pub fn bow(turn: &mut MobTurn) -> Option<()> {
    let weapon = acts_as(turn.mob().facts.gear[0].as_ref());
    matches!(weapon, ItemKind::Bow | ItemKind::Crossbow | ItemKind::Trident).then_some(())?;
    let rest = if rules::difficulty(turn.land.world) == Difficulty::Hard { 20 } else { 40 };
    let quickness = enchantment::level(turn.mob().facts.gear[0].as_ref(), "quick_charge").clamp(0, 5) as u32;
    let step = wind_up(turn, BOW_RANGE, [20 - 3 * quickness, rest], |turn, is_on| {
        show_as(turn, "pillager", 17, FieldType::Bool, is_on);
        turn.show(USING_FIELD, FieldType::Byte, u8::from(is_on))
    })?;
    let Some(target) = step else { return Some(()) };
    let held = turn.mob().facts.gear[0].clone();
    let level = |name| enchantment::level(held.as_ref(), name);
    let power = if level("power") > 0 { 0.5 + 0.5 * f64::from(level("power")) } else { 0.0 };
    let nbt = compound! { "damage" => 2.0 + power, PUNCH_KEY => level("punch"), "Fire" => 100 * level("flame").min(1) as i16 };
    let stack = match (weapon, turn.mob().breed.lasting_id) {
        (ItemKind::Trident, _) => ItemStack::new(weapon, 1, None),
        (_, "stray") => ItemStack::new(
            ItemKind::TippedArrow,
            1,
            Some(compound! { "Potion" => "minecraft:long_slowness" }),
        ),
        _ => ItemStack::new(ItemKind::Arrow, 1, None),
    };
    for _ in 0..if level("multishot") > 0 { 3 } else { 1 } {
        lob(turn, target, &stack, 1.6, nbt.clone());
    }
    Some(())
}

/// With what its value names: `arrow`, `snowball`, `small_fireball` or `potion`.
pub fn ranged(turn: &mut MobTurn) -> Option<()> {
    let is_potion = turn.has_value("potion");
    let Some(target) = wind_up(turn, if is_potion { 8.0 } else { BOW_RANGE }, [10, 40], |_, _| {})? else {
        return Some(());
    };
    let damage = turn.land.world.get::<Attributes>(turn.entity)?.get("attack_damage");
    turn.land.world.get_mut::<Tracked>(turn.entity)?.swing(Hand::Main);
    match turn.values.first().map(String::as_str) {
        Some("potion") => {
            let potion = compound! { "Potion" => full_id(potion_for(turn, target)) };
            lob(turn, target, &ItemStack::new(ItemKind::SplashPotion, 1, Some(potion)), 0.75, Compound::new())
        }
        Some("small_fireball") => hurl(turn, target, "small_fireball", compound! { "damage" => damage }),
        Some("snowball") => {
            lob(turn, target, &ItemStack::new(ItemKind::Snowball, 1, None), 1.6, Compound::new())
        }
        // An arrow's damage is multiplied by its speed.
        _ => lob(
            turn,
            target,
            &ItemStack::new(ItemKind::Arrow, 1, None),
            1.6,
            compound! { "damage" => damage / 1.6 },
        ),
    };
    Some(())
}

/// A spell that cannot miss one who stays in sight. With `far` it is kept for those out of reach.
/// Other values are an effect and its ticks.
pub fn cast(turn: &mut MobTurn) -> Option<()> {
    let is_spared = |turn: &MobTurn| {
        turn.mob().cooldown > 0 || turn.target().is_none_or(|target| turn.distance_to(target) < 4.0)
    };
    if turn.has_value("far") && turn.mob().charge == 0 && is_spared(turn) {
        return None;
    }
    let show = |turn: &mut MobTurn, is_on| {
        if matches!(turn.mob().breed.look.name, "evoker" | "illusioner") {
            turn.show(17, FieldType::Byte, if is_on { 2u8 } else { 0 });
        }
    };
    if let Some(target) = wind_up(turn, SPELL_RANGE, SPELL_TICKS, show)? {
        let there = turn.place_of(target)? + DVec3::Y;
        show_cloud(turn.land.world, turn.at.dimension, "witch", there);
        wound(turn, target, "indirect_magic", 0.0).and_then(|()| afflict(turn, target));
    }
    Some(())
}

/// A blaze flares up for three seconds, and then looses three fire charges. Close by, it fights hand to hand.
pub fn volley(turn: &mut MobTurn) -> Option<()> {
    let is_close = turn.target().is_some_and(|target| turn.distance_to(target) < 2.0);
    (!is_close).then_some(())?;
    let (range, charge) = (turn.mob().facts.follow_range.min(24.0), turn.mob().charge);
    let show = |turn: &mut MobTurn, is_on| show_as(turn, "blaze", 16, FieldType::Byte, u8::from(is_on));
    let last = wind_up(turn, range, [72, 100], show)?;
    if let Some(target) = last.or(turn.target().filter(|_| matches!(charge, 59 | 65))) {
        hurl(turn, target, "small_fireball", Compound::new());
    }
    Some(())
}

/// A ghast's, which explodes.
pub fn fireball(turn: &mut MobTurn) -> Option<()> {
    let show = |turn: &mut MobTurn, is_on| show_as(turn, "ghast", 16, FieldType::Bool, is_on);
    if let Some(target) = wind_up(turn, turn.mob().facts.follow_range, [20, 40], show)? {
        let power = turn.nbt().int("ExplosionPower").unwrap_or(1) as i8;
        hurl(turn, target, "fireball", compound! { "ExplosionPower" => power });
    }
    Some(())
}

/// A guardian's, which hurts once it has been held on its target for four seconds, or an elder's for three.
pub fn beam(turn: &mut MobTurn) -> Option<()> {
    let ticks = if turn.mob().breed.look.name == "elder_guardian" { 60 } else { 80 };
    let show = |turn: &mut MobTurn, is_on: bool| {
        let target =
            turn.target().filter(|_| is_on).and_then(|target| turn.land.world.get::<Tracked>(target));
        if turn.mob().breed.look.name.ends_with("guardian") {
            turn.show(17, FieldType::Int, VarInt(target.map_or(0, Tracked::id)));
            is_on.then(|| turn.show_status(BEAM_STATUS));
        }
    };
    if let Some(target) = wind_up(turn, BOW_RANGE, [ticks, 20], show)? {
        wound(turn, target, "mob_attack", 1.0);
    }
    Some(())
}

/// Closes in until its target is in range and in sight, and then stands and takes aim. `ticks` are how long that
/// takes, and how long it rests afterwards. It gives the target in the tick of the shot, and `None` if there is none.
fn wind_up(
    turn: &mut MobTurn,
    range: f64,
    ticks: [u32; 2],
    show: impl Fn(&mut MobTurn, bool),
) -> Option<Option<Entity>> {
    let (target, mob) = (turn.target(), turn.mob());
    let aimed_at = target.filter(|&target| mob.unseen_ticks == 0 && turn.distance_to(target) <= range);
    let (old, is_ready) = (mob.charge, mob.cooldown == 0);
    let shoots = aimed_at.is_some() && old + 1 >= ticks[0];
    let new = if aimed_at.is_some() && is_ready && !shoots { old + 1 } else { 0 };
    turn.mob_mut().charge = new;
    if (old == 0) != (new == 0) {
        show(turn, new > 0);
    }
    let Some(target) = aimed_at else { return chase(turn).map(|()| None) };
    turn.stop();
    turn.face(target);
    if shoots {
        turn.mob_mut().cooldown = ticks[1];
    }
    Some(shoots.then_some(target))
}

fn show_as(
    turn: &mut MobTurn,
    look: &str,
    field: u8,
    kind: FieldType,
    value: impl skyholm_data::protocol::Encode,
) {
    if turn.mob().breed.look.name == look {
        turn.show(field, kind, value);
    }
}

fn potion_for(turn: &mut MobTurn, target: Entity) -> &'static str {
    let (distance, is_lucky) = (turn.distance_to(target), turn.land.one_in(4));
    let lacks = |name| effect_level(turn.land.world, target, name) == 0;
    match turn.land.world.get::<Vitals>(target).map_or(0.0, |vitals| vitals.health) {
        _ if distance >= 7.5 && lacks("slowness") => "slowness",
        8.0.. if lacks("poison") => "poison",
        _ if distance <= 3.0 && lacks("weakness") && is_lucky => "weakness",
        _ => "harming",
    }
}

/// From its eyes, and the line from there to the middle of its target.
fn line_to(turn: &MobTurn, target: Entity) -> Option<(DVec3, DVec3)> {
    let (eyes, body) = (eyes_of(turn.land.world, turn.entity)?, body_of(turn.land.world, target)?);
    Some((eyes, (body.min() + body.max()) / 2.0 - eyes))
}

/// Something that falls, aimed high enough to make up for that.
pub fn lob(turn: &mut MobTurn, target: Entity, stack: &ItemStack, speed: f64, nbt: Compound) -> Option<()> {
    let (eyes, line) = line_to(turn, target)?;
    let ticks = line.length() / speed;
    let inaccuracy = f64::from(14 - 4 * rules::difficulty(turn.land.world) as i32) / 2.0;
    let velocity =
        projectiles::scattered(&mut turn.land, line + DVec3::Y * 0.026 * ticks * ticks, inaccuracy) * speed;
    let cause = Cause::Force(Force::Mob, Some(turn.cell()));
    let shot = projectiles::shoot(&mut turn.land, cause, stack, eyes, velocity, nbt)?;
    claim(turn, shot)
}

/// Something that flies straight.
fn hurl(turn: &mut MobTurn, target: Entity, kind: &str, nbt: Compound) -> Option<()> {
    hurl_with(turn, target, kind, [1.0, if kind == "fireball" { 0.0 } else { 4.0 }], nbt)
}

pub fn hurl_with(
    turn: &mut MobTurn,
    target: Entity,
    kind: &str,
    [speed, inaccuracy]: [f64; 2],
    nbt: Compound,
) -> Option<()> {
    let ((eyes, line), cause) = (line_to(turn, target)?, Cause::Force(Force::Mob, Some(turn.cell())));
    let velocity = projectiles::scattered(&mut turn.land, line, inaccuracy) * speed;
    let shot = turn.land.launch(kind, cause, eyes, velocity, nbt)?;
    claim(turn, shot)
}

fn claim(turn: &mut MobTurn, shot: Entity) -> Option<()> {
    turn.land.world.entity_mut(shot).insert(Shooter(turn.entity));
    crate::mobs::harm::say(turn.land.world, turn.entity, "shoot")
}
