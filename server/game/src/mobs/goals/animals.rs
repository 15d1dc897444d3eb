//! What marks particular animals out.

use skyholm_data::{BlockKind::*, Value};
use skyholm_host::guard::ask_guards;

use super::roaming::approach;
use super::targets::fresh_attacker;
use crate::commands::show_cloud;
use crate::entities::{body_of, drop_at, drop_experience};
use crate::mobs::eggs::BABY_AGE;
use crate::mobs::husbandry::HEARTS_STATUS;
use crate::mobs::{Mob, MobTurn, SpawnReason, spawn_mob};
use crate::prelude::*;
use crate::vitals::{self, Blow};

const COURTSHIP_TICKS: u32 = 60;
/// How long a parent waits before it can breed again.
const PARENT_AGE: i32 = 6000;
const INHERITED_KEYS: [&str; 7] =
    ["Color", "CollarColor", "Owner", "RabbitType", "Type", "Variant", "variant"];
/// The two colours of fleece that make a third, as their dyes do.
const MIXES: [[i32; 3]; 9] = [
    [14, 4, 1],
    [14, 0, 6],
    [11, 0, 3],
    [13, 0, 5],
    [15, 0, 7],
    [7, 0, 8],
    [11, 13, 9],
    [11, 14, 10],
    [10, 6, 2],
];
const GRAZING_TICKS: u32 = 40;
const GRAZING_STATUS: u8 = 10;

pub fn sit(turn: &mut MobTurn) -> Option<()> {
    turn.mob().facts.is_sitting.then(|| turn.stop())?;
    super::roaming::look(turn);
    Some(())
}

/// Two in love stay together for three seconds, and then have a baby.
pub fn breed(turn: &mut MobTurn) -> Option<()> {
    (turn.mob().love > 0).then_some(())?;
    if !turn.every(5) {
        return (turn.mob().courtship > 0).then_some(());
    }
    let is_willing = |turn: &MobTurn, _, mob: &Mob| {
        mob.love > 0 && mob.breed.id == turn.mob().breed.id && !mob.facts.is_sitting
    };
    let mate = turn.nearest_mob(8.0, is_willing);
    turn.mob_mut().courtship = if mate.is_some() { turn.mob().courtship + 5 } else { 0 };
    let mate = mate?;
    approach(turn, mate, turn.mob().facts.size[0] + 0.5, 1.0);
    if turn.mob().courtship < COURTSHIP_TICKS || turn.distance_to(mate) > 3.0 {
        return Some(());
    }
    let parent = if turn.land.one_in(2) { mate } else { turn.entity };
    let mut nbt = turn.land.saved(parent).with_keys_renamed(&INHERITED_KEYS.map(|key| (key, key)));
    let colours = [mate, turn.entity].map(|own| turn.land.saved(own).int("Color"));
    let mixed =
        MIXES.into_iter().find(|mix| colours.contains(&Some(mix[0])) && colours.contains(&Some(mix[1])));
    nbt.extend(mixed.map(|mix| ("Color".to_owned(), Value::Byte(mix[2] as i8))));
    nbt.insert("Age", BABY_AGE);
    let id = turn.mob().breed.lasting_id;
    let child = spawn_mob(turn.land.world, id, turn.at, nbt, SpawnReason::Breeding).ok();
    let is_born = child.is_some();
    child.and_then(|child| crate::advancements::note_breeding(turn.land.world, [turn.entity, mate], child));
    for parent in [mate, turn.entity] {
        let mut mob = turn.land.world.get_mut::<Mob>(parent)?;
        (mob.love, mob.courtship, mob.age) = (0, 0, if is_born { PARENT_AGE } else { 0 });
    }
    if is_born && rules::is_on(turn.land.world, "doMobLoot") {
        let points = turn.land.rng().gen_range(1..=7);
        drop_experience(turn.land.world, turn.at.dimension, turn.at.position, points);
    }
    is_born.then(|| turn.show_status(HEARTS_STATUS)).or(Some(()))
}

/// A sheep eats the grass at its feet, which grows its wool again.
pub fn graze(turn: &mut MobTurn) -> Option<()> {
    let (charge, feet) = (turn.mob().charge, turn.cell());
    let odds = if turn.mob().facts.is_baby { 3 } else { 50 };
    (charge > 0 || (turn.every(20) && turn.land.one_in(odds))).then_some(())?;
    let meals = [(feet, Grass, BlockState::AIR), (feet.down(), GrassBlock, BlockState::DIRT)];
    let meal = meals.into_iter().find(|meal| turn.land.block(meal.0).is(meal.1));
    turn.mob_mut().charge = if meal.is_some() { (charge + 1) % GRAZING_TICKS } else { 0 };
    let (cell, _, left) = meal?;
    turn.stop();
    if charge == 0 {
        turn.show_status(GRAZING_STATUS);
    } else if turn.mob().charge == 0 {
        // This is no griefing: a team's own sheep may eat its grass.
        let cause = Cause::Force(Force::Mob, Some(feet));
        if rules::is_on(turn.land.world, "mobGriefing")
            && ask_guards(turn.land.world, cause, ActionKind::Break, turn.at.dimension, cell).is_ok()
        {
            turn.land.set(cell, left);
        }
        turn.set("Sheared", false);
    }
    Some(())
}

/// A grown chicken lays an egg every five to ten minutes.
pub fn lay(turn: &mut MobTurn) -> Option<()> {
    (turn.every(20) && !turn.mob().facts.is_baby && !turn.nbt().is_set("IsChickenJockey")).then_some(())?;
    let left = turn.nbt().int("EggLayTime").map(|ticks| ticks.saturating_sub(20));
    if left.is_some_and(|left| left <= 0) {
        drop_at(
            turn.land.world,
            turn.at.dimension,
            turn.at.position + DVec3::Y * 0.25,
            &ItemStack::new(ItemKind::Egg, 1, None),
        );
        turn.say("egg");
    }
    let left = left.filter(|&left| left > 0).unwrap_or_else(|| turn.land.rng().gen_range(6000..12_000));
    turn.land.save(turn.entity, "EggLayTime", left);
    None
}

/// A rabbit goes to a ripe carrot, and sets it back.
pub fn nibble(turn: &mut MobTurn) -> Option<()> {
    (turn.every(40) && turn.mob().cooldown == 0).then_some(())?;
    let is_ripe = |state: BlockState| state.is(Carrots) && state.number(PropName::Age) == 7;
    let (here, reach) = (turn.cell(), BlockPos::new(8, 1, 8));
    let crop = turn.land.chunks().find(Area::between(here - reach, here + reach), is_ripe).next();
    let crop = crop.filter(|&crop| turn.land.allows_grief(ActionKind::Break, crop))?;
    let point = middle_of(crop) - DVec3::Y * 0.5;
    if point.distance(turn.at.position) > 1.5 {
        turn.go_to(point, 0.8);
    } else {
        turn.land.set(crop, turn.land.block(crop).with_number(PropName::Age, 6));
        turn.mob_mut().cooldown = 400;
    }
    Some(())
}

/// A squid that is hurt leaves a cloud of the particle that its value names.
pub fn ink(turn: &mut MobTurn) -> Option<()> {
    fresh_attacker(turn).filter(|_| turn.mob().cooldown == 0)?;
    turn.mob_mut().cooldown = 10;
    turn.say("squirt");
    show_cloud(turn.land.world, turn.at.dimension, turn.values.first()?, turn.at.position);
    None
}

/// A pufferfish swells when a player is near, and poisons one who touches it then.
pub fn puff(turn: &mut MobTurn) -> Option<()> {
    turn.every(10).then_some(())?;
    let (threat, old) = (
        turn.nearest_player(2.5, |turn, player| turn.may_fight(player)),
        turn.nbt().int("PuffState").unwrap_or(0).clamp(0, 2),
    );
    let new = if threat.is_some() { (old + 1).min(2) } else { (old - i32::from(turn.every(60))).max(0) };
    if new != old {
        turn.set("PuffState", new);
    }
    let (own, player) = (body_of(turn.land.world, turn.entity)?, threat.filter(|_| old > 0)?);
    collision::overlaps(Aabb::new(own.min() - 0.3, own.max() + 0.3), body_of(turn.land.world, player)?)
        .then_some(())?;
    let blow = Blow {
        kind: "mob_attack",
        amount: 1.0 + old as f32,
        cause: turn.cause(),
        attacker: Some(turn.entity),
        from: None,
    };
    turn.land.deal(player, blow)?;
    vitals::add_effect(turn.land.world, player, "poison", 0, 60 * old, true).and(None)
}
