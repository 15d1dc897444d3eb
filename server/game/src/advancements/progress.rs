//! What one player has met, and its place in their file.

use std::collections::BTreeMap;
use std::sync::Arc;
use std::time::{SystemTime, UNIX_EPOCH};

use skyholm_data::nbt::whole_number;
use skyholm_host::player::{PlayerFile, Players};

use super::catalogue::{Advancements, Catalogue};
use super::definition::Definition;
use super::import;
use super::screen::Screen;
use super::watching::Watch;
use crate::prelude::*;

/// In a player's NBT: by advancement and criterion, when it was met.
const KEY: &str = "skyholm:advancements_v1";

/// By advancement and criterion, the milliseconds since 1970 at which it was met.
pub type Met = BTreeMap<String, BTreeMap<String, i64>>;

#[derive(Component)]
pub struct Progress {
    /// Those of advancements that have gone are kept.
    met: Met,
    is_saved: bool,
    /// What the places below refer to.
    pub catalogue: Arc<Catalogue>,
    /// For each advancement.
    pub is_done: Vec<bool>,
    /// For each criterion: whether it is unmet, in an unfinished advancement.
    pub is_open: Vec<bool>,
    /// The advancements that have changed since the client was last told.
    pub changed: Vec<usize>,
    /// While a vanilla world's file is being read, what is had already is not known.
    pub is_importing: bool,
}

pub fn build(setup: &mut Setup) {
    // A new player is spawned in `Receive` or `Edit`.
    setup.system(Phase::Receive, load_progress).system(Phase::Edit, load_progress);
    setup.record_players(record_progress);
}

impl Progress {
    /// A player's, for the advancements that are in force.
    pub fn of(world: &mut World, player: Entity) -> Option<&mut Self> {
        if world.get::<Self>(player).is_none() {
            start(world, player)?;
        }
        let catalogue = Catalogue::of(world).clone();
        let own = world.get_mut::<Self>(player)?.into_inner();
        if !Arc::ptr_eq(&own.catalogue, &catalogue) {
            own.adopt(catalogue);
        }
        Some(own)
    }

    pub fn met_at(&self, id: &str, criterion: &str) -> Option<i64> {
        self.met.get(id)?.get(criterion).copied()
    }

    pub fn completes(&self, advancement: &Definition) -> bool {
        self.met.get(&advancement.id).is_some_and(|met| {
            advancement.requirements.iter().all(|group| group.iter().any(|name| met.contains_key(name)))
        })
    }

    /// Marks a criterion as met or not. Says whether that is a change.
    pub fn set(&mut self, place: usize, criterion: usize, is_met: bool) -> bool {
        let advancement = &self.catalogue.all[place];
        let (id, name) = (&advancement.id, &advancement.criteria[criterion].name);
        if self.met_at(id, name).is_some() == is_met {
            return false;
        }
        let met = self.met.entry(id.clone()).or_default();
        if is_met {
            // Only clients and files see this time. The game never goes by it.
            let now = SystemTime::now().duration_since(UNIX_EPOCH).unwrap_or_default();
            met.insert(name.clone(), now.as_millis() as i64);
        } else if met.remove(name).is_some() && met.is_empty() {
            self.met.remove(id);
        }
        self.is_saved = false;
        self.refresh(place);
        if !self.changed.contains(&place) {
            self.changed.push(place);
        }
        true
    }

    /// Adds what was met elsewhere, with nothing following from it.
    pub fn merge(&mut self, met: Met) {
        met.into_iter().for_each(|(id, criteria)| self.met.entry(id).or_default().extend(criteria));
        self.is_saved &= self.met.is_empty();
        self.adopt(self.catalogue.clone());
    }

    fn adopt(&mut self, catalogue: Arc<Catalogue>) {
        self.is_done = vec![false; catalogue.all.len()];
        self.is_open = vec![true; catalogue.criterion_count];
        self.changed.clear();
        let begun: Vec<_> = self.met.keys().filter_map(|id| catalogue.find(id)).collect();
        self.catalogue = catalogue;
        begun.into_iter().for_each(|place| self.refresh(place));
    }

    fn refresh(&mut self, place: usize) {
        let advancement = &self.catalogue.all[place];
        self.is_done[place] = self.completes(advancement);
        for (index, criterion) in advancement.criteria.iter().enumerate() {
            self.is_open[advancement.first_criterion + index] =
                !self.is_done[place] && self.met_at(&advancement.id, &criterion.name).is_none();
        }
    }
}

fn load_progress(
    world: &mut World,
    newcomers: &mut QueryState<Entity, (With<PlayerFile>, Without<Progress>)>,
) {
    let due = match world.is_resource_changed::<Advancements>() {
        true => world.resource::<Players>().all().to_vec(),
        false => newcomers.iter(world).collect(),
    };
    due.into_iter().for_each(|player| _ = Progress::of(world, player));
}

fn start(world: &mut World, player: Entity) -> Option<()> {
    let (saved, at) = (world.get::<PlayerFile>(player)?.root().child(KEY), *world.get::<Location>(player)?);
    let (is_new, saved) =
        (saved.is_none(), saved.into_iter().flat_map(|all| all.keys().map(move |id| (id, all.child(id)))));
    let met = saved.filter_map(|(id, criteria)| {
        let times = criteria?.iter().filter_map(|(name, time)| Some((name.clone(), whole_number(time)?)));
        Some((id.clone(), times.collect()))
    });
    let (catalogue, is_done, is_open, changed) = Default::default();
    let progress = Progress {
        met: met.collect(),
        is_saved: true,
        catalogue,
        is_done,
        is_open,
        changed,
        is_importing: false,
    };
    world.entity_mut(player).insert((progress, Screen::default(), Watch::new(at)));
    is_new.then(|| import::start(world, player));
    Some(())
}

fn record_progress(mut players: Query<(&mut Progress, &mut PlayerFile)>) {
    for (mut progress, mut file) in players.iter_mut().filter(|own| !own.0.is_saved && !own.0.is_importing) {
        let times = |met: &BTreeMap<String, i64>| {
            Compound::from_iter(met.iter().map(|own| (own.0.clone(), (*own.1).into())))
        };
        let all = Compound::from_iter(progress.met.iter().map(|(id, met)| (id.clone(), times(met).into())));
        file.root_mut().insert(KEY, all);
        progress.is_saved = true;
    }
}
