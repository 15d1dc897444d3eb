//! What a mob with magic can do in its turn. Vanilla's casters and the plugins' are made of these.

use skyholm_host::entity::{FieldType, Tracked};

use super::goals::monsters::teleport;
use super::goals::shots;
use super::wild::Dress;
use super::{Mob, MobKind, MobTurn, Trait, minions};
use crate::entities::{self, saved_mut};
use crate::places::play_sound;
use crate::prelude::*;
use crate::vitals::{self, Blow};
use crate::weather::HARMLESS_KEY;

/// No mob begins one spell sooner than this after another.
const TICKS_BETWEEN_SPELLS: u64 = 30;
const BOLT_REACH: f64 = 2.0;
/// The field of an evoker or illusioner that raises its arms.
const SPELL_FIELD: u8 = 17;

/// A mob's spells, which are not saved: after a restart each is ready.
#[derive(Default, Component)]
struct Book {
    last_cast: Option<u64>,
    ready_at: Vec<(&'static str, u64)>,
    lasting: Vec<(&'static str, std::ops::Range<u64>, DVec3)>,
}

/// A mob in its turn.
pub struct Caster<'a, 'b>(pub &'a mut MobTurn<'b>);

/// Makes a kind one of those that raid: it opens doors, villagers flee it, and the others take its side.
pub fn make_raider(kind: &mut MobKind) {
    [Trait::Raider, Trait::Opens].into_iter().for_each(|own| kind.give(own));
    kind.take(Trait::Lasts);
}

/// Whether an entity is a raider, or was called up by one.
pub fn is_raider(world: &World, entity: Entity) -> bool {
    world.get::<Mob>(entity).is_some_and(|mob| mob.breed.has(Trait::Raider) || mob.facts.master.is_some())
}

impl Caster<'_, '_> {
    /// Where its feet are.
    pub fn here(&self) -> DVec3 {
        self.0.at.position
    }

    /// Where another's are.
    pub fn place_of(&self, other: Entity) -> Option<DVec3> {
        self.0.place_of(other)
    }

    /// Its target and where that is, if that is in sight and within a range.
    pub fn foe(&self, range: f64) -> Option<(Entity, DVec3)> {
        let target = self
            .0
            .target()
            .filter(|&own| self.0.mob().unseen_ticks == 0 && self.0.distance_to(own) <= range)?;
        Some((target, self.0.place_of(target)?))
    }

    /// Whether it has been hurt by someone in this tick or the last.
    pub fn is_struck(&self) -> bool {
        super::goals::targets::fresh_attacker(self.0).is_some()
    }

    /// Begins a spell, unless that is resting or it has just begun another. Says whether it did.
    pub fn cast(&mut self, name: &'static str, rest_ticks: f64, sound: Sound) -> bool {
        let (now, book) = (self.0.land.now(), self.book());
        book.ready_at.retain(|own| own.1 > now);
        if book.last_cast.is_some_and(|last| now < last + TICKS_BETWEEN_SPELLS)
            || book.ready_at.iter().any(|own| own.0 == name)
        {
            return false;
        }
        book.last_cast = Some(now);
        self.rest(name, rest_ticks);
        self.0.land.world.get_mut::<Tracked>(self.0.entity).iter_mut().for_each(|own| own.swing(Hand::Main));
        self.show_arms(true);
        self.play(sound);
        true
    }

    /// Keeps a spell from being cast for some ticks from now.
    pub fn rest(&mut self, name: &'static str, ticks: f64) {
        let (now, book) = (self.0.land.now(), self.book());
        book.ready_at.retain(|own| own.0 != name);
        book.ready_at.push((name, now + ticks.min(1e9) as u64));
    }

    /// Has a spell go on at a point for some ticks.
    pub fn sustain(&mut self, name: &'static str, ticks: f64, point: DVec3) {
        let now = self.0.land.now();
        self.book().lasting.push((name, now..now + ticks.min(1e9) as u64, point));
    }

    /// Each spell of a name that is going on: for how many ticks it has, and its point, which `drift` may move.
    pub fn ongoing(&mut self, name: &str, drift: impl Fn(DVec3) -> DVec3) -> Vec<(u64, DVec3)> {
        let (now, book) = (self.0.land.now(), self.book());
        book.lasting.retain(|own| own.1.contains(&now));
        let named = book.lasting.iter_mut().filter(|own| own.0 == name);
        let moved = named.map(|(_, ticks, point)| {
            *point = drift(*point);
            (now - ticks.start, *point)
        });
        moved.collect()
    }

    /// The players, villagers, golems and its own target within a range of a point, whom it may fight.
    pub fn foes_near(&mut self, point: DVec3, range: f64) -> Vec<Entity> {
        let mut near = self.0.land.living_in(Aabb::new(point - range, point + range));
        self.0.land.spend(2);
        near.retain(|&other| {
            let kind = self.0.land.world.get::<EntityKind>(other).map_or("", |kind| kind.0);
            (matches!(kind, "player" | "villager" | "iron_golem") || Some(other) == self.0.target())
                && self.0.place_of(other).is_some_and(|there| there.distance(point) <= range)
                && self.0.may_fight(other)
        });
        near
    }

    /// The other raiders within a range.
    pub fn allies_near(&mut self, range: f64) -> Vec<Entity> {
        let mut near = self.0.mobs_near(range);
        near.retain(|&other| is_raider(self.0.land.world, other) && self.0.distance_to(other) <= range);
        near
    }

    /// Hurts someone by a vanilla damage type.
    pub fn smite(&mut self, target: Entity, kind: &str, amount: f64) -> Option<()> {
        let blow = Blow {
            kind,
            amount: amount as f32,
            cause: self.0.cause(),
            attacker: Some(self.0.entity),
            from: None,
        };
        self.0.land.deal(target, blow)
    }

    /// Gives anyone an effect.
    pub fn afflict(&mut self, target: Entity, effect: &str, amplifier: f64, ticks: f64) {
        vitals::add_effect(self.0.land.world, target, effect, amplifier as u8, ticks as i32, true);
    }

    /// Throws someone, at a speed in blocks a tick.
    pub fn fling(&mut self, target: Entity, velocity: DVec3) {
        fling(self.0.land.world, target, velocity);
    }

    /// Lightning that hurts its foes and nothing else: it lights no fire, and makes no witch.
    pub fn bolt(&mut self, point: DVec3, damage: f64, is_shown: bool) {
        let cause = self.0.cause();
        is_shown.then(|| {
            self.0.land.launch(
                "lightning_bolt",
                cause,
                point,
                DVec3::ZERO,
                compound! { HARMLESS_KEY => true },
            )
        });
        self.foes_near(point, BOLT_REACH)
            .into_iter()
            .for_each(|foe| _ = self.smite(foe, "lightning_bolt", damage));
    }

    /// Sends a kind of entity straight at someone, at a speed and with some inaccuracy.
    pub fn hurl(&mut self, target: Entity, kind: &str, flight: [f64; 2], nbt: Compound) {
        shots::hurl_with(self.0, target, kind, flight, nbt);
    }

    /// The same for an item that falls as it flies.
    pub fn lob(&mut self, target: Entity, stack: &ItemStack, speed: f64, nbt: Compound) {
        shots::lob(self.0, target, stack, speed, nbt);
    }

    /// To the ground within two blocks of a point.
    pub fn blink_to(&mut self, point: DVec3) -> Option<()> {
        teleport(self.0.land.world, self.0.entity, Some((point, 2)))
    }

    /// Calls up a mob beside it, unless it has as many as any may.
    pub fn summon(&mut self, id: &str, dress: Dress) -> Option<Entity> {
        minions::summon(self.0, id, dress)
    }

    /// Those that it has called up.
    pub fn minions(&self) -> Vec<Entity> {
        minions::minions_of(self.0.land.world, self.0.entity)
    }

    /// A small cloud of a particle.
    pub fn show(&mut self, particle: &str, point: DVec3) {
        crate::show_cloud(self.0.land.world, self.0.at.dimension, particle, point + DVec3::Y);
    }

    /// A sound from where it stands.
    pub fn play(&mut self, sound: Sound) {
        play_sound(self.0.land.world, self.0.at.dimension, self.0.at.position, sound, None);
    }

    /// A number in its NBT.
    pub fn number(&self, key: &str) -> Option<f64> {
        self.0.nbt().float(key).map(f64::from)
    }

    /// Sets one that nothing of the game's depends on.
    pub fn set_number(&mut self, key: &str, value: f64) {
        saved_mut(self.0.land.world, self.0.entity).map(|nbt| nbt.insert(key, value as f32));
    }

    /// Lowers its arms a second after its last spell.
    pub(super) fn relax(&mut self) {
        let last_cast = self.0.land.world.get::<Book>(self.0.entity).and_then(|book| book.last_cast);
        if last_cast.is_some_and(|last| self.0.land.now() >= last + 20) {
            self.show_arms(false);
        }
    }

    fn show_arms(&mut self, are_raised: bool) {
        if matches!(self.0.mob().breed.look.name, "evoker" | "illusioner") {
            self.0.show(SPELL_FIELD, FieldType::Byte, 2 * u8::from(are_raised));
        }
    }

    fn book(&mut self) -> &mut Book {
        if self.0.land.world.get::<Book>(self.0.entity).is_none() {
            self.0.land.world.entity_mut(self.0.entity).insert(Book::default());
        }
        self.0.land.world.get_mut::<Book>(self.0.entity).expect("it has just been given one").into_inner()
    }
}

/// Throws a player or a mob.
pub fn fling(world: &mut World, target: Entity, velocity: DVec3) {
    let velocity = velocity.clamp_length_max(3.0);
    entities::push(world, target, velocity);
    vitals::throw(world, target, velocity);
}
