//! Attacks at close quarters.

use skyholm_data::protocol::VarInt;
use skyholm_data::{Difficulty, enchantment};
use skyholm_host::entity::{FieldType, Tracked};

use crate::entities::{self, Velocity, body_of};
use crate::explosions::{self, Blast};
use crate::mobs::{Gait, MobTurn, death};
use crate::prelude::*;
use crate::vitals::{self, Attributes, Blow, Dead};

const MELEE_TICKS: u32 = 20;
const MELEE_REACH: DVec3 = DVec3::new(0.8, 0.1, 0.8);
const ATTACK_STATUS: u8 = 4;
const FUSE_TICKS: i32 = 30;
/// Its fuse starts within the first, and goes out beyond the second.
const FUSE_DISTANCES: [f64; 2] = [3.0, 7.0];
const MAX_BLAST_POWER: i32 = 16;
const CIRCLING_TICKS: u32 = 160;

/// After its target.
pub fn chase(turn: &mut MobTurn) -> Option<()> {
    let lift = if turn.mob().breed.gait == Gait::Fly { 0.8 } else { 0.0 };
    turn.go_to(turn.place_of(turn.target()?)? + DVec3::Y * lift, 1.0);
    Some(())
}

/// After its target, which it hits once a second. Its values are an effect and its ticks, for each hit.
pub fn melee(turn: &mut MobTurn) -> Option<()> {
    let target = turn.target()?;
    if !is_within_reach(turn, target) {
        return chase(turn);
    }
    turn.stop();
    turn.face(target);
    if turn.mob().cooldown == 0 && turn.sees(target) {
        hit(turn, target);
    }
    Some(())
}

/// At its target, from a few blocks away.
pub fn leap(turn: &mut MobTurn) -> Option<()> {
    let target = turn.target().filter(|_| turn.mob().is_grounded && turn.every(5))?;
    ((2.0..4.0).contains(&turn.distance_to(target)) && turn.mob().facts.speed > 0.0 && turn.land.one_in(2))
        .then_some(())?;
    let way = DVec3 { y: 0.0, ..turn.place_of(target)? - turn.at.position }.normalize_or_zero();
    turn.land.world.get_mut::<Velocity>(turn.entity)?.0 = way * 0.4 + DVec3::Y * 0.4;
    None
}

/// It circles high over its target, and now and then dives at them.
pub fn swoop(turn: &mut MobTurn) -> Option<()> {
    let target = turn.target()?;
    let (there, is_hurt) = (turn.place_of(target)?, super::targets::fresh_attacker(turn).is_some());
    let mob = turn.mob_mut();
    mob.charge = if is_hurt || mob.charge > 2 * CIRCLING_TICKS { 0 } else { mob.charge + 1 };
    if mob.charge < CIRCLING_TICKS {
        let (sine, cosine) = (turn.beat as f64 / 25.0).sin_cos();
        turn.go_to(there + DVec3::new(8.0 * sine, 12.0, 8.0 * cosine), 1.5);
    } else if is_within_reach(turn, target) {
        turn.mob_mut().charge = 0;
        hit(turn, target);
    } else {
        turn.go_to(there + DVec3::Y, 2.5);
    }
    Some(())
}

/// Beside its target, or once it is lit, it swells and blows up.
pub fn explode(turn: &mut MobTurn) -> Option<()> {
    let (charge, target) = (turn.mob().charge, turn.target());
    let reach = FUSE_DISTANCES[usize::from(charge > 0)];
    let is_lit = target.is_some_and(|target| {
        turn.distance_to(target) < reach && turn.mob().unseen_ticks == 0 && turn.sees(target)
    }) || turn.nbt().is_set("ignited");
    (is_lit || charge > 0).then_some(())?;
    turn.mob_mut().charge = if is_lit { charge + 1 } else { charge - 1 };
    if turn.mob().breed.look.name == "creeper" {
        turn.show(16, FieldType::Int, VarInt(if is_lit { 1 } else { -1 }));
    }
    is_lit.then(|| turn.stop())?;
    if charge == 0 {
        turn.say("primed");
    }
    if (charge as i32) < turn.nbt().int("Fuse").unwrap_or(FUSE_TICKS) {
        return Some(());
    }
    let radius = turn
        .nbt()
        .int("ExplosionRadius")
        .unwrap_or(3)
        .saturating_mul(1 + i32::from(turn.nbt().is_set("powered")));
    let blast = Blast {
        cause: Cause::Force(Force::Mob, Some(turn.cell())),
        attacker: Some(turn.entity),
        centre: turn.at.position + DVec3::Y * 0.06,
        power: radius.clamp(0, MAX_BLAST_POWER).into(),
        starts_fires: false,
        decay_rule: "mobExplosionDropDecay",
    };
    turn.land.world.entity_mut(turn.entity).insert(Dead);
    explosions::explode(&mut turn.land, &blast);
    death::drop_belongings(turn.land.world, turn.entity);
    entities::remove(turn.land.world, turn.entity);
    Some(())
}

/// Gives the effect that a goal's values name. As in vanilla, nothing is poisoned by a bite on Easy.
pub fn afflict(turn: &mut MobTurn, target: Entity) -> Option<()> {
    let [name, ticks] = turn.values else { return None };
    (name != "poison" || rules::difficulty(turn.land.world) != Difficulty::Easy).then_some(())?;
    vitals::add_effect(turn.land.world, target, name, 0, ticks.parse().ok()?, true)
}

/// Its attack damage, by a vanilla damage type. `None` if that did not get through.
pub fn wound(turn: &mut MobTurn, target: Entity, kind: &str, extra: f32) -> Option<()> {
    let amount = turn.land.world.get::<Attributes>(turn.entity)?.get("attack_damage") as f32 + extra;
    let blow =
        Blow { kind, amount, cause: turn.cause(), attacker: Some(turn.entity), from: Some(turn.at.position) };
    turn.land.deal(target, blow)
}

fn is_within_reach(turn: &MobTurn, target: Entity) -> bool {
    let bodies = body_of(turn.land.world, turn.entity).zip(body_of(turn.land.world, target));
    bodies.is_some_and(|(own, other)| {
        collision::overlaps(Aabb::new(own.min() - MELEE_REACH, own.max() + MELEE_REACH), other)
    })
}

fn hit(turn: &mut MobTurn, target: Entity) -> Option<()> {
    turn.mob_mut().cooldown = MELEE_TICKS;
    turn.land.world.get_mut::<Tracked>(turn.entity)?.swing(Hand::Main);
    if matches!(turn.mob().breed.look.name, "hoglin" | "iron_golem" | "ravager" | "warden" | "zoglin") {
        turn.show_status(ATTACK_STATUS);
    }
    let weapon = turn.mob().facts.gear[0].clone();
    let (level, extra) = (
        |name| enchantment::level(weapon.as_ref(), name),
        crate::mobs::extra_damage(turn.land.world, weapon.as_ref(), target),
    );
    wound(turn, target, "mob_attack", extra)?;
    afflict(turn, target);
    let spreads_fire = turn.land.world.get::<vitals::Vitals>(turn.entity)?.fire > 0 && turn.land.one_in(3);
    vitals::set_on_fire(
        turn.land.world,
        target,
        (80 * level("fire_aspect")).max(if spreads_fire { 60 } else { 0 }),
    );
    if level("knockback") > 0 {
        let away = DVec3 { y: 0.0, ..turn.place_of(target)? - turn.at.position };
        vitals::knock_back(turn.land.world, target, away, level("knockback"));
    }
    vitals::prick(turn.land.world, target, turn.entity)
}
