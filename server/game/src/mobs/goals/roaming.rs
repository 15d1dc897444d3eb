//! Going somewhere: about, away, after someone, and home.

use skyholm_data::nbt;
use skyholm_host::guard::ask_guards_about;
use skyholm_host::player::Players;
use skyholm_world::chunk::Heightmap;

use super::monsters::{is_in_sun, teleport};
use crate::mobs::husbandry::is_among;
use crate::mobs::state::keys;
use crate::mobs::{Gait, MobTurn, Trait};
use crate::prelude::*;
use crate::vitals::{gear_of, has_body};

const HOME_RADIUS: i32 = 16;
const PANIC_TICKS: u64 = 60;
const FLEEING_PACE: f64 = 1.4;
const FEAR_RANGE: f64 = 7.0;
const TEMPT_RANGE: f64 = 10.0;
/// A pet sets out after its owner at the first, stops at the second, and is brought to them at the third.
const OWNER_DISTANCES: [f64; 3] = [8.0, 2.5, 12.0];

pub fn wander(turn: &mut MobTurn) -> Option<()> {
    (turn.every(20) && turn.mob().route.goal().is_none()).then_some(())?;
    let odds = if turn.mob().breed.gait == Gait::Walk { 5 } else { 2 };
    turn.land.one_in(odds).then(|| stroll(turn, DVec3::ZERO, 0.9))?
}

pub fn look(turn: &mut MobTurn) -> Option<()> {
    (turn.every(10) && turn.mob().route.goal().is_none()).then_some(())?;
    // It watches for two seconds in every six.
    if let Some(player) = (turn.beat % 120 < 40).then(|| turn.nearest_player(8.0, |_, _| true)).flatten() {
        turn.face(player);
    } else if turn.land.one_in(10) {
        let aside = DVec3::new(
            turn.land.rng().gen_range(-8.0..8.0),
            turn.mob().facts.size[1] * 0.85,
            turn.land.rng().gen_range(-8.0..8.0),
        );
        turn.look_at(turn.at.position + aside);
    }
    None
}

/// It runs about after it has been hurt by someone, and while it burns.
pub fn panic(turn: &mut MobTurn) -> Option<()> {
    let attacker = turn.vitals().quarrels.attacker.filter(|own| turn.land.now() - own.1 < PANIC_TICKS);
    (attacker.is_some() || turn.vitals().fire > 0).then_some(())?;
    if turn.mob().route.goal().is_none() || turn.mob().route.pace < FLEEING_PACE {
        let away = attacker
            .and_then(|own| turn.place_of(own.0))
            .map_or(DVec3::ZERO, |there| turn.at.position - there);
        stroll(turn, away, FLEEING_PACE);
    }
    Some(())
}

/// From the listed kinds. `stranger` is any player, while it is wild.
pub fn flee(turn: &mut MobTurn) -> Option<()> {
    let is_running = turn.mob().route.goal().is_some() && turn.mob().route.pace == FLEEING_PACE;
    if !turn.every(20) {
        return is_running.then_some(());
    }
    let fears_players =
        turn.has_value("player") || (turn.has_value("stranger") && turn.mob().facts.owner.is_none());
    let player = turn.nearest_player(FEAR_RANGE, |turn, player| {
        (fears_players || turn.is_scared_of(player))
            && turn.land.world.get(player) != Some(&GameMode::Creative)
    });
    let fears_mobs = turn.values.iter().any(|value| !matches!(value.as_str(), "player" | "stranger"));
    let feared = player.or_else(|| {
        fears_mobs.then(|| {
            turn.nearest_mob(FEAR_RANGE, |turn, _, mob| {
                turn.has_value(&mob.breed.id) || (mob.breed.has(Trait::Raider) && turn.has_value("raider"))
            })
        })?
    })?;
    stroll(turn, turn.at.position - turn.place_of(feared)?, FLEEING_PACE)
}

/// After a player who holds its food, if the guards would let them take it.
pub fn tempt(turn: &mut MobTurn) -> Option<()> {
    let is_tempted = turn.mob().is_tempted;
    (turn.every(10) || is_tempted).then_some(())?;
    let found = turn.nearest_player(TEMPT_RANGE, |turn, player| {
        let (world, food) = (&*turn.land.world, &turn.mob().breed.nature.food);
        gear_of(world, player)[..2].iter().any(|&held| is_among(food, acts_as(held)))
            && ask_guards_about(world, Cause::Player(player), ActionKind::Take, turn.entity).is_ok()
    });
    turn.mob_mut().is_tempted = found.is_some();
    if is_tempted && found.is_none() {
        turn.stop();
    }
    approach(turn, found?, 2.5, 1.15)
}

pub fn follow_parent(turn: &mut MobTurn) -> Option<()> {
    (turn.every(40) && turn.mob().facts.is_baby).then_some(())?;
    let parent =
        turn.nearest_mob(8.0, |turn, _, mob| mob.breed.id == turn.mob().breed.id && !mob.facts.is_baby)?;
    approach(turn, parent, 3.0, 1.1)
}

pub fn follow_owner(turn: &mut MobTurn) -> Option<()> {
    let owner = turn.land.world.resource::<Players>().find(turn.mob().facts.owner?)?;
    let (there, distance) =
        (turn.place_of(owner).filter(|_| has_body(turn.land.world, owner))?, turn.distance_to(owner));
    let is_following = turn.mob().route.goal().is_some() && turn.mob().route.pace > 1.0;
    (distance > OWNER_DISTANCES[0] || is_following).then_some(())?;
    if distance > OWNER_DISTANCES[2] && turn.every(10) && !turn.mob().facts.is_leashed {
        teleport(turn.land.world, turn.entity, Some((there, 2)));
    }
    approach(turn, owner, OWNER_DISTANCES[1], 1.1)
}

/// After the one of its kind nearby that came first.
pub fn school(turn: &mut MobTurn) -> Option<()> {
    turn.every(40).then_some(())?;
    let leader =
        turn.nearest_mob(8.0, |turn, other, mob| mob.breed.id == turn.mob().breed.id && other < turn.entity)?;
    approach(turn, leader, 1.5, 1.0)
}

/// Back to the block that its NBT names, once it has strayed too far.
pub fn home(turn: &mut MobTurn) -> Option<()> {
    turn.every(20).then_some(())?;
    let home = middle_of(nbt::ints(turn.nbt().get(keys::HOME))?.into()) - DVec3::Y * 0.5;
    let radius = turn.nbt().int(keys::HOME_RADIUS).unwrap_or(HOME_RADIUS);
    (home.distance(turn.at.position) > radius.into()).then(|| turn.go_to(home, 1.0))
}

/// Into the shade, if it burns in the sun and has nobody to fight.
pub fn shun_sun(turn: &mut MobTurn) -> Option<()> {
    (turn.every(20)
        && turn.target().is_none()
        && turn.vitals().fire > 0
        && is_in_sun(&turn.land, turn.cell()))
    .then_some(())?;
    let (here, walker) = (turn.cell(), turn.mob().walker());
    let shade = (0..16).find_map(|_| {
        let cell = turn.land.near(here, [10, 1, 10]);
        (!is_in_sun(&turn.land, cell) && walker.floor_at(turn.land.chunks(), cell).is_some()).then_some(cell)
    })?;
    turn.go_to(middle_of(shade) - DVec3::Y * 0.5, 1.0);
    Some(())
}

/// To within some blocks of another, where it stands and looks at them.
pub fn approach(turn: &mut MobTurn, other: Entity, distance: f64, pace: f64) -> Option<()> {
    if turn.distance_to(other) > distance {
        turn.go_to(turn.place_of(other)?, pace);
    } else {
        turn.stop();
        turn.face(other);
    }
    Some(())
}

/// In a straight line, to a point at random that lies more or less one way.
pub fn stroll(turn: &mut MobTurn, way: DVec3, pace: f64) -> Option<()> {
    let (mob, here) = (turn.mob(), turn.at.position);
    let (gait, level, is_monster) = (mob.breed.gait, mob.level, mob.is_monster());
    let keeps_to_water = mob.breed.has(Trait::Flops);
    let spread = DVec3::from_array([7.0, 2.0, 7.0].map(|reach| turn.land.rng().gen_range(-reach..reach)));
    let mut point = here + spread + DVec3 { y: 0.0, ..way }.normalize_or_zero() * 8.0;
    let (cell, chunks) = (BlockPos::from_pos(point), turn.land.chunks());
    let top = || Some(chunks.chunk(cell.to_chunk_pos())?.height(Heightmap::MotionBlocking, cell.x, cell.z));
    match gait {
        Gait::Fly if is_monster => point.y = level + 2.0 + spread.y,
        // An animal does not fly off over the void.
        Gait::Fly => {
            let top = top().filter(|&top| top > chunks.kind().min_y())?;
            point.y = point.y.min(f64::from(top) + 4.0);
        }
        Gait::Swim if keeps_to_water && !crate::fluids::is_water(chunks.block(cell)) => {
            point = here + (point - here) * 0.25
        }
        _ => {}
    }
    turn.mob_mut().route.aim(point, pace, false);
    Some(())
}
