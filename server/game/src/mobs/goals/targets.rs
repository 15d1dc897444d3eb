//! Choosing whom to fight. None of these takes the tick.

use skyholm_data::nbt::{self, uuid_value};
use skyholm_data::{gear, short_id};
use skyholm_host::player::{Player, Players, Stance};

use crate::entities::eyes_of;
use crate::mobs::{Mob, MobTurn, Trait, state};
use crate::prelude::*;
use crate::vitals::{Dead, Vitals, effect_level, gear_of};

const HUNT_PERIOD: u64 = 10;
const PREY_PERIOD: u64 = 60;
const SENSE_RANGE: f64 = 16.0;
const RALLY_RANGE: f64 = 20.0;
const GRUDGE_PERIOD: u64 = 20;
/// At this light, a spider leaves players alone.
const SPIDER_LIGHT: u8 = 12;

/// Whoever has hurt it since its last tick, or a little before.
pub fn fresh_attacker(turn: &MobTurn) -> Option<Entity> {
    let (attacker, tick) = turn.vitals().quarrels.attacker?;
    (turn.land.now() - tick <= 1).then_some(attacker)
}

pub fn retaliate(turn: &mut MobTurn) -> Option<()> {
    let attacker =
        fresh_attacker(turn).filter(|&attacker| turn.may_fight(attacker) && !is_ally(turn, attacker))?;
    turn.set_target(Some(attacker));
    None
}

/// Others of its kind nearby turn on its attacker too.
pub fn rally(turn: &mut MobTurn) -> Option<()> {
    let target = turn.target().filter(|&target| fresh_attacker(turn) == Some(target))?;
    let (id, owner) = (turn.mob().breed.lasting_id, turn.mob().facts.owner);
    for other in turn.mobs_near(RALLY_RANGE) {
        let mut mob = turn.land.world.get_mut::<Mob>(other)?;
        if other != target && mob.breed.lasting_id == id && mob.facts.owner == owner && mob.target.is_none() {
            mob.target = Some(target);
        }
    }
    None
}

/// It stays angry at a player for 20 to 39 seconds after it last fought them, across a restart too.
pub fn grudge(turn: &mut MobTurn) -> Option<()> {
    let enemy = turn.target().and_then(|target| turn.land.world.get::<Player>(target)).map(Player::uuid);
    (turn.every(GRUDGE_PERIOD) || (enemy.is_some() && fresh_attacker(turn).is_some())).then_some(())?;
    if let Some(enemy) = enemy {
        let ticks = turn.land.rng().gen_range(400..780);
        state::change(turn.land.world, turn.entity, |nbt| {
            nbt.extend(compound! { "AngryAt" => uuid_value(enemy), "AngerTime" => ticks })
        });
        return None;
    }
    let ticks = turn.nbt().int("AngerTime").filter(|&ticks| ticks > 0)?;
    let world = &*turn.land.world;
    let enemy = nbt::uuid(turn.nbt().get("AngryAt")).and_then(|uuid| world.resource::<Players>().find(uuid));
    let is_forgiven = enemy.is_some_and(|enemy| world.get::<Dead>(enemy).is_some())
        && rules::is_on(world, "forgiveDeadPlayers");
    let is_universal = rules::is_on(world, "universalAnger");
    turn.set("AngerTime", if is_forgiven { 0 } else { (ticks - GRUDGE_PERIOD as i32).max(0) });
    let found = turn.nearest_player(turn.mob().facts.follow_range, |turn, player| {
        !is_forgiven && (is_universal || Some(player) == enemy) && turn.may_fight(player) && turn.sees(player)
    });
    turn.set_target(Some(found?));
    None
}

/// The nearest player that it can see. With `dark` only where it is dark, and with `goldless` none who wears gold.
pub fn hunt(turn: &mut MobTurn) -> Option<()> {
    turn.every(HUNT_PERIOD).then_some(())?;
    if turn.has_value("dark") && turn.land.brightness_now(turn.cell()) >= SPIDER_LIGHT {
        return turn.land.one_in(10).then(|| turn.set_target(None)).and(None);
    }
    turn.target().is_none().then_some(())?;
    let found = turn.nearest_player(turn.mob().facts.follow_range, |turn, player| {
        let (world, distance) = (&*turn.land.world, turn.distance_to(player));
        let worn = gear_of(world, player).into_iter().skip(2).flatten().map(|piece| piece.item);
        let has_gold = worn.clone().any(|item| gear::parts(item).0 == "golden");
        let mut range = turn.mob().facts.follow_range;
        range *= if world.get::<Stance>(player).is_some_and(|own| own.is_sneaking) { 0.8 } else { 1.0 };
        if effect_level(world, player, "invisibility") > 0 {
            range *= 0.7 * (worn.count() as f64 / 4.0).max(0.1);
        }
        let is_sensed = turn.mob().breed.has(Trait::Senses) && distance <= SENSE_RANGE;
        distance <= range.max(2.0)
            && !(has_gold && turn.has_value("goldless"))
            && !turn.is_scared_of(player)
            && turn.may_fight(player)
            && (is_sensed || turn.sees(player))
    });
    turn.set_target(Some(found?));
    None
}

/// The nearest mob of the listed kinds, or with `monster` any monster but a creeper. A pet hunts nothing.
pub fn prey(turn: &mut MobTurn) -> Option<()> {
    (turn.every(PREY_PERIOD) && turn.target().is_none() && turn.mob().facts.owner.is_none()).then_some(())?;
    let found = turn.nearest_mob(turn.mob().facts.follow_range.min(SENSE_RANGE), |turn, other, mob| {
        let is_foe = turn.has_value("monster") && mob.is_monster() && mob.breed.id != "creeper";
        (is_foe || turn.has_value(short_id(&mob.breed.id)))
            && mob.facts.has_ai
            && turn.may_fight(other)
            && turn.sees(other)
    });
    turn.set_target(Some(found?));
    None
}

/// A player who looks it in the eyes, with no pumpkin on.
pub fn stare(turn: &mut MobTurn) -> Option<()> {
    (turn.every(5) && turn.target().is_none()).then_some(())?;
    let own_eyes = eyes_of(turn.land.world, turn.entity)?;
    let found = turn.nearest_player(turn.mob().facts.follow_range, |turn, player| {
        let world = &*turn.land.world;
        let Some((eyes, at)) = eyes_of(world, player).zip(world.get::<Location>(player)) else {
            return false;
        };
        let line = own_eyes - eyes;
        at.direction().dot(line.normalize_or_zero()) > 1.0 - 0.025 / line.length()
            && acts_as(gear_of(world, player)[5]) != ItemKind::CarvedPumpkin
            && turn.may_fight(player)
            && turn.sees(player)
    });
    turn.set_target(Some(found?));
    turn.say("stare");
    None
}

/// Whoever has just hurt its owner, or been hurt by them.
pub fn guard_owner(turn: &mut MobTurn) -> Option<()> {
    turn.every(5).then_some(())?;
    let owner = turn.land.world.resource::<Players>().find(turn.mob().facts.owner?)?;
    let quarrels = turn.land.world.get::<Vitals>(owner)?.quarrels;
    let is_foe = |&(other, tick): &(Entity, u64)| {
        let is_shunned = matches!(turn.land.world.get(other), Some(EntityKind("creeper" | "ghast")));
        turn.land.now() - tick <= 5 && !is_shunned && turn.may_fight(other) && !is_ally(turn, other)
    };
    let (foe, _) = [quarrels.attacker, quarrels.victim].into_iter().flatten().find(is_foe)?;
    turn.set_target(Some(foe));
    None
}

fn is_ally(turn: &MobTurn, other: Entity) -> bool {
    let owner = turn.mob().facts.owner;
    let is_its_maker = turn.land.is_player(other) && turn.nbt().is_set("PlayerCreated");
    (owner.is_some() && turn.land.world.get::<Mob>(other).is_some_and(|mob| mob.facts.owner == owner))
        || [turn.entity, other].into_iter().all(|own| crate::mobs::is_raider(turn.land.world, own))
        || is_its_maker
}
