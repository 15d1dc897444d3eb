//! Finding a kind by its id: a plugin's, vanilla's, or a stand-in.

use std::collections::{BTreeSet, HashMap};
use std::ops::Deref;
use std::sync::{Arc, Mutex, PoisonError};

use skyholm_data::short_id;
use skyholm_host::plugin::Owner;

use super::stand_ins::{self, StandIns};
use super::{MobKind, MobTurn, goals, kind};
use crate::prelude::*;

/// Where a mob keeps its kind, if that is not the vanilla mob that it is saved as.
pub const KIND_KEY: &str = "skyholm:kind";

/// What plugins have added.
#[derive(Default, Resource)]
pub struct Added {
    kinds: Vec<MobKind>,
    goals: HashMap<&'static str, Pursuit>,
}

/// The kinds that have been asked for, by id. A reload empties it.
#[derive(Default, Resource)]
pub struct Breeds(Mutex<HashMap<String, Arc<Breed>>>);

/// A kind whose goals have been looked up.
pub struct Breed {
    kind: MobKind,
    pub lasting_id: &'static str,
    pub steps: Vec<(Pursuit, Vec<String>)>,
}

#[derive(Clone)]
pub enum Pursuit {
    Own(goals::Goal),
    Plugin(Owner, fn(&mut MobTurn) -> bool),
}

impl Deref for Breed {
    type Target = MobKind;

    fn deref(&self) -> &MobKind {
        &self.kind
    }
}

/// Adds a goal that kinds can list by name. It runs in each tick of such a mob, unless a goal before it has
/// taken that tick, and says whether it takes the tick itself.
pub fn add_goal(setup: &mut Setup, name: &'static str, goal: fn(&mut MobTurn) -> bool) {
    let owner = Owner::current(setup.world());
    setup.world().resource_mut::<Added>().goals.insert(name, Pursuit::Plugin(owner, goal));
    setup.world().insert_resource(Breeds::default());
}

/// Adds a kind, or replaces the one with its id. It fails if a goal is unknown, or a figure is negative or no number.
pub fn add_mob_kind(setup: &mut Setup, mut kind: MobKind) -> anyhow::Result<()> {
    let figures = [kind.health, kind.damage, kind.speed, kind.armour, kind.follow_range];
    let are_sound = figures.iter().all(|figure| (0.0..f64::INFINITY).contains(figure));
    anyhow::ensure!(are_sound, "a figure of the mob `{}` is negative or no number", kind.id);
    if let Some(goal) = kind.goals.iter().find(|goal| step_of(setup.world(), goal).is_none()) {
        anyhow::bail!("the mob `{}` has the goal `{goal}`, which nothing has added", kind.id);
    }
    kind.id = short_id(&kind.id).to_owned();
    setup.world().resource_mut::<Added>().kinds.push(kind);
    setup.world().insert_resource(Breeds::default());
    Ok(())
}

/// The kind that an id means, as `/summon` takes it.
pub fn mob_kind(world: &World, id: &str) -> Option<MobKind> {
    named(world, id).map(|breed| breed.kind.clone())
}

/// The same. As packs do, it takes a Lycanites creature by the last part of its id.
pub fn named(world: &World, id: &str) -> Option<Arc<Breed>> {
    exactly(world, id).or_else(|| exactly(world, &format!("lycanitesmobs:{}", id.rsplit(':').next()?)))
}

/// The kind of a saved mob.
pub fn breed_of(world: &World, nbt: &Compound) -> Option<Arc<Breed>> {
    exactly(world, nbt.string(KIND_KEY).or(nbt.string("id"))?)
}

/// The ids that are worth suggesting.
pub fn names(world: &World) -> impl Iterator<Item = String> {
    kind::vanilla().iter().chain(&world.resource::<Added>().kinds).map(|kind| kind.id.clone())
}

fn exactly(world: &World, id: &str) -> Option<Arc<Breed>> {
    let id = short_id(id);
    let mut breeds = world.resource::<Breeds>().0.lock().unwrap_or_else(PoisonError::into_inner);
    if !breeds.contains_key(id) {
        let known =
            world.resource::<Added>().kinds.iter().rfind(|kind| kind.id == id).or_else(|| kind::find(id));
        let kind = known.cloned().or_else(|| stand_ins::find(world.resource::<StandIns>(), id))?;
        let steps = kind.goals.iter().filter_map(|goal| step_of(world, goal)).collect();
        breeds.insert(id.to_owned(), Arc::new(Breed { lasting_id: lasting(&kind.id), steps, kind }));
    }
    breeds.get(id).cloned()
}

fn step_of(world: &World, goal: &str) -> Option<(Pursuit, Vec<String>)> {
    let (name, values) = goal.split_once(':').unwrap_or((goal, ""));
    let added = world.resource::<Added>().goals.get(name).cloned();
    let values = values.split_terminator(',').map(|value| short_id(value).to_owned()).collect();
    Some((added.or_else(|| goals::named(name).map(Pursuit::Own))?, values))
}

/// Each id is kept once, for as long as the process lives, since entities share their kind's name.
fn lasting(id: &str) -> &'static str {
    static KEPT: Mutex<BTreeSet<&'static str>> = Mutex::new(BTreeSet::new());
    let mut kept = KEPT.lock().unwrap_or_else(PoisonError::into_inner);
    let id = kept.get(id).copied().unwrap_or_else(|| id.to_owned().leak());
    kept.insert(id);
    id
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_goal_and_sound_of_the_79_vanilla_mobs_exists() {
        assert_eq!(kind::vanilla().len(), 79);
        for kind in kind::vanilla() {
            for goal in &kind.goals {
                assert!(goals::named(goal.split(':').next().unwrap()).is_some(), "{goal}");
            }
            assert!(kind.look.sound("hurt").and(kind.look.sound("death")).is_some(), "{}", kind.id);
        }
    }
}
