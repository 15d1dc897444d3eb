//! The powers that a player or a mob holds, and which of them are active.

use std::any::{Any, TypeId};
use std::cell::Cell;

use rustc_hash::FxHashMap;

use crate::power::Meter;
use crate::prelude::*;

/// How many powers one question about a power may lead to, since their conditions can name each other.
const MAX_QUESTIONS: u32 = 256;
/// How deep those questions may nest.
const MAX_QUESTION_DEPTH: u32 = 16;

/// On an entity that holds a power, or has held one.
#[derive(Default, Component)]
pub struct Holder {
    /// In the order in which they were granted.
    pub(crate) held: Vec<Held>,
    /// What is saved of powers or origins that no pack has now.
    pub(crate) dormant: Vec<Dormant>,
    places: FxHashMap<PowerId, usize>,
    parts: FxHashMap<TypeId, Vec<(usize, usize)>>,
    /// Shared, so that a tick can go over it while powers come and go.
    pub(crate) ticking: Arc<[Arc<Power>]>,
    pub(crate) has_keys: bool,
}

pub(crate) struct Held {
    pub power: Arc<Power>,
    pub sources: Vec<String>,
    pub state: State,
}

pub(crate) struct Dormant {
    pub id: PowerId,
    pub sources: Vec<String>,
    pub state: State,
}

/// What a holder has of one power. It is saved with them, and outlasts death.
#[derive(Clone, Default, PartialEq)]
pub struct State {
    /// A resource's value, a cooldown's last use or a toggle's position. Other types use it as they like.
    pub value: i64,
    /// Whatever else the type keeps.
    pub data: Compound,
}

impl Holder {
    /// Every power, sub-powers and inactive ones too.
    pub fn powers(&self) -> impl Iterator<Item = &Arc<Power>> {
        self.held.iter().map(|held| &held.power)
    }

    pub(crate) fn find(&self, id: &str) -> Option<&Held> {
        self.held.get(*self.places.get(id)?)
    }

    pub(crate) fn find_mut(&mut self, id: &str) -> Option<&mut Held> {
        self.held.get_mut(*self.places.get(id)?)
    }

    /// To be called after each change to the list.
    pub(crate) fn reindex(&mut self) {
        self.places = self.powers().map(|power| power.id.clone()).zip(0..).collect();
        self.ticking = self.powers().filter(|power| !power.ticking.is_empty()).cloned().collect();
        self.has_keys = self.held.iter().any(|held| !held.power.keys.is_empty());
        self.parts.clear();
        for (place, held) in self.held.iter().enumerate() {
            for (index, part) in held.power.parts.iter().enumerate() {
                self.parts.entry(Any::type_id(&**part)).or_default().push((place, index));
            }
        }
    }

    fn parts_of<T: Any>(&self) -> impl Iterator<Item = (&Arc<Power>, &Arc<dyn Any + Send + Sync>)> {
        self.parts.get(&TypeId::of::<T>()).into_iter().flatten().map(|&(place, index)| {
            let power = &self.held[place].power;
            (power, &power.parts[index])
        })
    }
}

/// The power with this id, if an entity holds it.
pub fn held_power<'a>(world: &'a World, entity: Entity, id: &str) -> Option<&'a Arc<Power>> {
    Some(&world.get::<Holder>(entity)?.find(id)?.power)
}

/// Whether an entity holds a power, whose condition holds, and which is switched on if it is a toggle.
pub fn is_active(world: &World, entity: Entity, id: &str) -> bool {
    world.get::<Holder>(entity).and_then(|holder| holder.find(id)).is_some_and(|held| {
        let is_off = matches!(held.power.meter, Meter::Toggle { .. }) && held.state.value == 0;
        !is_off && meets_condition(world, entity, &held.power)
    })
}

/// The parts of one type that an entity's powers have, whatever their conditions say.
pub fn held<T: Any>(world: &World, entity: Entity) -> impl Iterator<Item = (&Arc<Power>, &T)> {
    let parts = world.get::<Holder>(entity).into_iter().flat_map(Holder::parts_of::<T>);
    parts.filter_map(|(power, part)| Some((power, part.downcast_ref()?)))
}

/// Those of them whose power is active.
pub fn active<T: Any>(world: &World, entity: Entity) -> impl Iterator<Item = (&Arc<Power>, &T)> {
    held(world, entity).filter(move |(power, _)| is_active(world, entity, &power.id))
}

/// The same, for when the world is to be changed.
pub fn active_owned<T: Any + Send + Sync>(world: &World, entity: Entity) -> Vec<(Arc<Power>, Arc<T>)> {
    let parts = world.get::<Holder>(entity).into_iter().flat_map(Holder::parts_of::<T>);
    parts
        .filter(|(power, _)| is_active(world, entity, &power.id))
        .filter_map(|(power, part)| Some((power.clone(), part.clone().downcast().ok()?)))
        .collect()
}

/// What an entity has of a power.
pub fn state<'a>(world: &'a World, entity: Entity, id: &str) -> Option<&'a State> {
    Some(&world.get::<Holder>(entity)?.find(id)?.state)
}

/// The same, for changing. It is saved again, so do not ask in every tick.
pub fn state_mut<'a>(world: &'a mut World, entity: Entity, id: &str) -> Option<&'a mut State> {
    Some(&mut world.get_mut::<Holder>(entity)?.into_inner().find_mut(id)?.state)
}

/// Changes [`State::value`], and gives what it was.
pub fn swap_value(world: &mut World, entity: Entity, id: &str, value: i64) -> Option<i64> {
    let old = state(world, entity, id)?.value;
    if old != value {
        state_mut(world, entity, id)?.value = value;
    }
    Some(old)
}

/// Conditions that lead back to their own power do not hold.
pub(crate) fn meets_condition(world: &World, entity: Entity, power: &Power) -> bool {
    thread_local! {
        static ASKED: Cell<(u32, u32)> = const { Cell::new((0, 0)) };
    }
    struct Leave(u32);

    impl Drop for Leave {
        fn drop(&mut self) {
            ASKED.set((self.0, if self.0 == 0 { 0 } else { ASKED.get().1 }));
        }
    }

    if !power.condition.is_given() {
        return true;
    }
    let (depth, count) = ASKED.get();
    if depth == MAX_QUESTION_DEPTH || count == MAX_QUESTIONS {
        return false;
    }
    let _leave = Leave(depth);
    ASKED.set((depth + 1, count + 1));
    power.condition.holds(world, &entity)
}
