//! A mob's tick: its body, then its goals, then its move.

use skyholm_data::protocol::Encode;
use skyholm_data::{Difficulty, Value};
use skyholm_host::entity::{FieldType, Metadata, Riding, Tracked};
use skyholm_host::player::{Player, Players, players_nearby};

use super::goals::raiders;
use super::registry::Pursuit;
use super::{Caster, Gait, Mob, Trait, appearance, leads, minions, motion, state};
use crate::entities::{self, entities_near, eyes_of};
use crate::places::show_status;
use crate::prelude::*;
use crate::simulation::{Work, is_simulated, within_budget};
use crate::vitals::{self, Effects, Vitals};

const SIGHT_PERIOD: u64 = 5;
/// It gives up a target that it has not seen for this long.
const MEMORY_TICKS: u32 = 300;
const AMBIENT_PERIOD: u64 = 80;

/// One mob, while one of its goals runs.
pub struct MobTurn<'a> {
    pub(crate) land: Land<'a>,
    pub(crate) entity: Entity,
    pub(crate) at: Location,
    pub(crate) beat: u64,
    pub(crate) values: &'a [String],
}

impl MobTurn<'_> {
    /// The ECS world.
    pub fn world(&mut self) -> &mut World {
        self.land.world
    }

    /// The mob.
    pub fn entity(&self) -> Entity {
        self.entity
    }

    /// Where it was when this tick began.
    pub fn location(&self) -> Location {
        self.at
    }

    /// What follows the goal's name in the kind's list.
    pub fn values(&self) -> &[String] {
        self.values
    }

    /// True once in this many ticks, and not in the same tick for all mobs.
    pub fn every(&self, ticks: u64) -> bool {
        self.beat.is_multiple_of(ticks)
    }

    /// Whom it is fighting.
    pub fn target(&self) -> Option<Entity> {
        self.land.world.get::<Mob>(self.entity)?.target
    }

    /// Has it fight someone, or nobody.
    pub fn set_target(&mut self, target: Option<Entity>) {
        if let Some(mut mob) = self.land.world.get_mut::<Mob>(self.entity).filter(|mob| mob.target != target)
        {
            (mob.target, mob.unseen_ticks) = (target, 0);
            mob.route.clear();
        }
    }

    /// Has it find its way to a point, at this many times its usual speed. It gives up after ten seconds.
    pub fn go_to(&mut self, point: DVec3, pace: f64) {
        if let Some(mut mob) = self.land.world.get_mut::<Mob>(self.entity) {
            mob.route.aim(point, pace, true);
        }
    }

    /// Has it stand still.
    pub fn stop(&mut self) {
        self.land.world.get_mut::<Mob>(self.entity).iter_mut().for_each(|mob| mob.route.clear());
    }

    /// Turns it toward a point.
    pub fn look_at(&mut self, point: DVec3) {
        let line = point - eyes_of(self.land.world, self.entity).unwrap_or(self.at.position);
        let [yaw, pitch] = [(-line.x).atan2(line.z), (-line.y).atan2(line.x.hypot(line.z))];
        if let Some(mut at) = self.land.world.get_mut::<Location>(self.entity).filter(|_| line.is_finite()) {
            at.set_if_neq(Location { yaw: yaw.to_degrees() as f32, pitch: pitch.to_degrees() as f32, ..*at });
        }
    }

    pub(crate) fn mob(&self) -> &Mob {
        self.land.world.get(self.entity).expect("a goal that ends its mob returns at once")
    }

    pub(crate) fn mob_mut(&mut self) -> &mut Mob {
        self.land
            .world
            .get_mut::<Mob>(self.entity)
            .expect("a goal that ends its mob returns at once")
            .into_inner()
    }

    pub(crate) fn vitals(&self) -> &Vitals {
        self.land.world.get(self.entity).expect("a mob has vitals")
    }

    pub(crate) fn nbt(&self) -> &Compound {
        self.land.saved(self.entity)
    }

    /// Sets a key of its NBT that its look or its figures depend on.
    pub(crate) fn set(&mut self, key: &str, value: impl Into<Value>) {
        state::change(self.land.world, self.entity, |nbt| _ = nbt.insert(key, value));
    }

    pub(crate) fn show(&mut self, index: u8, kind: FieldType, value: impl Encode) {
        if let Some(mut metadata) = self.land.world.get_mut::<Metadata>(self.entity) {
            metadata.set(index, kind, value);
        }
    }

    pub(crate) fn show_status(&mut self, status: u8) {
        show_status(self.land.world, self.entity, status);
    }

    pub(crate) fn say(&mut self, occasion: &str) {
        super::harm::say(self.land.world, self.entity, occasion);
    }

    pub(crate) fn cell(&self) -> BlockPos {
        BlockPos::from_pos(self.at.position)
    }

    pub(crate) fn has_value(&self, value: &str) -> bool {
        self.values.iter().any(|own| own == value)
    }

    /// Where another entity's feet are, if it is in this dimension.
    pub(crate) fn place_of(&self, other: Entity) -> Option<DVec3> {
        self.land
            .world
            .get::<Location>(other)
            .filter(|at| at.dimension == self.at.dimension)
            .map(|at| at.position)
    }

    pub(crate) fn distance_to(&self, other: Entity) -> f64 {
        self.place_of(other).map_or(f64::INFINITY, |there| there.distance(self.at.position))
    }

    pub(crate) fn face(&mut self, other: Entity) {
        eyes_of(self.land.world, other).into_iter().for_each(|eyes| self.look_at(eyes));
    }

    pub(crate) fn sees(&self, other: Entity) -> bool {
        let eyes = eyes_of(self.land.world, self.entity).zip(eyes_of(self.land.world, other));
        eyes.is_some_and(|(from, to)| {
            collision::cast(self.land.chunks(), from, to - from, |_| false).is_none()
        })
    }

    /// A pet's owner answers for what it does to others.
    pub(crate) fn cause(&self) -> Cause {
        self.land.cause_of(self.entity, Force::Mob)
    }

    /// Whether someone is there to be fought, by their own state and the guards' word.
    pub(crate) fn may_fight(&self, other: Entity) -> bool {
        let world = &*self.land.world;
        let is_spared = world.get::<Player>(other).is_some_and(|player| {
            rules::difficulty(world) == Difficulty::Peaceful
                || world.get(other) == Some(&GameMode::Creative)
                || self.mob().facts.owner == Some(player.uuid())
        });
        other != self.entity
            && !is_spared
            && !skyholm_host::scoreboard::are_allies(world, self.entity, other)
            && world.get::<Vitals>(other).is_some()
            && vitals::has_body(world, other)
            && self.distance_to(other) <= self.mob().facts.follow_range * 1.5
            && self.land.may_hurt(self.cause(), other)
    }

    pub(crate) fn is_scared_of(&self, player: Entity) -> bool {
        crate::hooks::has_quirk(self.land.world, player, |own| own.scares == Some(self.mob().breed.look.name))
    }

    pub(crate) fn nearest_player(&self, reach: f64, test: impl Fn(&Self, Entity) -> bool) -> Option<Entity> {
        let players = players_nearby(self.land.world, self.at.dimension, self.cell());
        self.nearest(players.filter(|&player| vitals::has_body(self.land.world, player)), reach, test)
    }

    pub(crate) fn nearest_mob(
        &mut self,
        reach: f64,
        test: impl Fn(&Self, Entity, &Mob) -> bool,
    ) -> Option<Entity> {
        let mobs = self.mobs_near(reach).into_iter();
        self.nearest(mobs, reach, |turn, other| {
            turn.land.world.get(other).is_some_and(|mob| test(turn, other, mob))
        })
    }

    /// The other living mobs within this far on each axis.
    pub(crate) fn mobs_near(&mut self, reach: f64) -> Vec<Entity> {
        let mut found = entities_near(self.land.world, self.at.dimension, self.at.position, reach);
        self.land.spend(found.len() as u32 / 16);
        let world = &*self.land.world;
        found.retain(|&other| {
            other != self.entity && world.get::<Mob>(other).is_some() && vitals::has_body(world, other)
        });
        found
    }

    fn nearest(
        &self,
        all: impl Iterator<Item = Entity>,
        reach: f64,
        test: impl Fn(&Self, Entity) -> bool,
    ) -> Option<Entity> {
        let mut near: Vec<_> =
            all.map(|other| (self.distance_to(other), other)).filter(|own| own.0 <= reach).collect();
        near.sort_by(|a, b| a.0.total_cmp(&b.0));
        near.into_iter().map(|own| own.1).find(|&other| test(self, other))
    }
}

/// Those that have waited longest go first, so a budget slows all of an area's alike.
pub fn tick_mobs(world: &mut World, all: &mut QueryState<(Entity, &Mob, &Location, &Tracked)>) {
    let live = all.iter(world).filter(|(_, _, at, _)| is_simulated(world, at.dimension, at.chunk()));
    let mut live: Vec<_> =
        live.map(|(entity, mob, &at, tracked)| ((mob.last_tick, tracked.id()), entity, at)).collect();
    live.sort_unstable_by_key(|own| own.0);
    for (_, entity, at) in live {
        within_budget(world, at.dimension, BlockPos::from_pos(at.position), Work::Mobs, |land| {
            _ = tick(land, entity)
        });
    }
}

fn tick(land: &mut Land, entity: Entity) -> Option<()> {
    let (at, now) =
        (*land.world.get::<Location>(entity).filter(|at| at.dimension == land.dimension)?, land.now());
    let mob = land.world.get_mut::<Mob>(entity)?.into_inner();
    (mob.last_tick, mob.beat, mob.cooldown) = (now, mob.beat + 1, mob.cooldown.saturating_sub(1));
    let (breed, beat) = (mob.breed.clone(), mob.beat);
    let mut turn =
        MobTurn { land: Land { world: land.world, dimension: at.dimension }, entity, at, beat, values: &[] };
    live(&mut turn)?;
    if turn.mob().facts.has_ai {
        watch_target(&mut turn);
        fixate(&mut turn);
        minions::serve(&mut turn)?;
        breed.has(Trait::Opens).then(|| raiders::use_doors(&mut turn));
        (breed.has(Trait::Raider) && turn.every(10)).then(|| Caster(&mut turn).relax());
        let is_pulled = turn.mob().facts.is_leashed && leads::follow(&mut turn).is_some();
        for (pursuit, values) in breed.steps.iter().filter(|_| !is_pulled) {
            turn.values = values;
            let has_taken = match pursuit {
                Pursuit::Own(goal) => goal(&mut turn).is_some(),
                Pursuit::Plugin(owner, goal) => {
                    let run = |world: &mut World| {
                        goal(&mut MobTurn {
                            land: Land { world, dimension: at.dimension },
                            entity,
                            at,
                            beat,
                            values,
                        })
                    };
                    owner.run(turn.land.world, run) == Some(true) || !is_alive(&turn)
                }
            };
            if has_taken {
                break;
            }
        }
        is_alive(&turn).then_some(())?;
        match turn.land.world.get::<Riding>(entity) {
            Some(&Riding(mount)) => steer(&mut turn, mount),
            None => motion::advance(&mut turn),
        };
    }
    appearance::show_condition(entity, turn.land.world)
}

fn is_alive(turn: &MobTurn) -> bool {
    turn.land.world.get::<Vitals>(turn.entity).is_some_and(|vitals| vitals.health > 0.0)
}

/// What happens to its body, whatever it does. `None` if it is dead.
fn live(turn: &mut MobTurn) -> Option<()> {
    is_alive(turn).then_some(())?;
    let (entity, mob) = (turn.entity, turn.mob_mut());
    let is_growing_up = mob.age == -1;
    (mob.age, mob.love) =
        (mob.age - mob.age.signum() * i32::from(mob.breed.look.baby_field.is_some()), mob.love.max(1) - 1);
    let known_effects = mob.facts.effects;
    let is_due = turn.every(4);
    vitals::tick_mob(turn.land.world, entity, is_due);
    is_alive(turn).then_some(())?;
    if is_growing_up || turn.land.world.get::<Effects>(entity)?.signature() != known_effects {
        state::refresh(turn.land.world, entity);
    }
    if turn.every(AMBIENT_PERIOD) && turn.land.one_in(3) {
        turn.say("ambient");
    }
    Some(())
}

fn watch_target(turn: &mut MobTurn) -> Option<()> {
    let target = turn.target()?;
    if turn.every(SIGHT_PERIOD) {
        turn.land.spend(1);
        let is_fair = turn.may_fight(target);
        let unseen_ticks =
            if is_fair && turn.sees(target) { 0 } else { turn.mob().unseen_ticks + SIGHT_PERIOD as u32 };
        turn.mob_mut().unseen_ticks = unseen_ticks;
        (is_fair && unseen_ticks <= MEMORY_TICKS).then_some(()).or_else(|| {
            turn.set_target(None);
            None
        })?;
    }
    (entities::body_of(turn.land.world, target).is_none() || turn.place_of(target).is_none())
        .then(|| turn.set_target(None))
}

fn fixate(turn: &mut MobTurn) -> Option<()> {
    let player = turn.land.world.resource::<Players>().find(turn.mob().facts.fixation?)?;
    turn.may_fight(player).then(|| turn.set_target(Some(player)))
}

/// A rider who is after someone takes a mob that it sits on there.
fn steer(turn: &mut MobTurn, mount: Entity) -> Option<()> {
    let goal = turn.target().and(turn.mob().route.goal())?;
    let mut mount = turn.land.world.get_mut::<Mob>(mount).filter(|mount| mount.target.is_none())?;
    let pace = if mount.breed.gait == Gait::Fly { 1.0 } else { 1.2 };
    mount.route.aim(goal, pace, true);
    Some(())
}
