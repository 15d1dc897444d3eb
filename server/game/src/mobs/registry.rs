//! Finding a kind by its id: a plugin's, vanilla's, or a stand-in.

use std::collections::{BTreeSet, HashMap};
use std::ops::Deref;
use std::sync::{Arc, Mutex, PoisonError};

use skyholm_data::short_id;
use skyholm_host::plugin::Owner;

use super::stand_ins::{self, StandIns};
use super::{ExtraDrop, MobCategory, MobKind, MobTurn, Trait, goals, kind};
use crate::prelude::*;

/// Where a mob keeps its kind, if that is not the vanilla mob that it is saved as.
pub const KIND_KEY: &str = "skyholm:kind";

/// What plugins have added.
#[derive(Default, Resource)]
pub struct Added {
    kinds: Vec<MobKind>,
    goals: HashMap<&'static str, Pursuit>,
}

/// What a pack's own files say of modded mobs, by id. It outranks the table of stand-ins.
#[derive(Default, Resource)]
pub struct Restated(pub HashMap<String, Figures>);

/// The fields of a [`MobKind`] that a pack can change.
#[derive(Clone, Default)]
#[expect(missing_docs, reason = "they are those of a kind")]
pub struct Figures {
    pub health: Option<f64>,
    pub damage: Option<f64>,
    pub speed: Option<f64>,
    pub armour: Option<f64>,
    pub follow_range: Option<f64>,
    pub knockback_resistance: Option<f64>,
    pub experience: Option<i32>,
    /// A peaceful one attacks nobody first, and is no monster.
    pub is_peaceful: Option<bool>,
    pub drops: Vec<ExtraDrop>,
}

/// The groups that enchantments tell apart.
#[derive(Clone, Copy, PartialEq)]
#[expect(missing_docs, reason = "the names are the game's")]
pub enum Family {
    Undead,
    Arthropod,
    Illager,
    Water,
    Undefined,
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

impl Figures {
    /// Changes a kind.
    pub fn apply(&self, kind: &mut MobKind) {
        let pairs = [
            (self.health, &mut kind.health),
            (self.damage, &mut kind.damage),
            (self.speed, &mut kind.speed),
            (self.armour, &mut kind.armour),
            (self.follow_range, &mut kind.follow_range),
            (self.knockback_resistance, &mut kind.nature.knockback_resistance),
        ];
        pairs.into_iter().for_each(|(given, own)| *own = given.unwrap_or(*own));
        kind.nature.experience = self.experience.or(kind.nature.experience);
        kind.nature.drops = self.drops.clone();
        match self.is_peaceful {
            Some(true) => {
                kind.category = MobCategory::Creature;
                kind.goals.retain(|goal| goal != "hunt");
            }
            Some(false) => kind.category = MobCategory::Monster,
            None => {}
        }
    }
}

/// The family of a kind. A stand-in has that of the mob which it looks like.
pub fn family_of(world: &World, id: &str) -> Family {
    let Some(kind) = exactly(world, id).and_then(|breed| kind::find(breed.look.name)) else {
        return Family::Undefined;
    };
    match kind.id.as_str() {
        "evoker" | "illusioner" | "pillager" | "vindicator" => Family::Illager,
        _ if kind.has(Trait::Undead) => Family::Undead,
        _ if kind.has(Trait::Arthropod) => Family::Arthropod,
        _ if kind.has(Trait::Aquatic) => Family::Water,
        _ => Family::Undefined,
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
    exactly(world, id).or_else(|| exactly(world, &stand_ins::as_creature(id)))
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
        let mut kind = known.cloned().or_else(|| stand_ins::find(world.resource::<StandIns>(), id))?;
        if let Some(figures) = world.get_resource::<Restated>().and_then(|all| all.0.get(&kind.id)) {
            figures.apply(&mut kind);
        }
        // Any mob can be given a home.
        let home = kind.goals.iter().all(|goal| goal != "home").then_some("home");
        let goals = kind.goals.iter().map(String::as_str).chain(home);
        let steps = goals.filter_map(|goal| step_of(world, goal)).collect();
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
