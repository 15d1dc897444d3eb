//! Each player's file: kept whole in memory while they play, and after they leave until it is on disk.

use std::io;
use std::sync::Arc;

use bevy_ecs::prelude::*;
use rustc_hash::FxHashMap;
use skyholm_data::{Compound, Uuid};
use skyholm_formats::player::{self, SavedPlace};
use skyholm_formats::state::{STATES_KEY, SavedState, SavedStates, StateError, put_states, take_states};
use skyholm_world::storage::Key;

use super::Player;
use crate::dimension::Dimensions;
use crate::entity::Location;
use crate::plugin::{CoreSetup, Setup};
use crate::saving::Saver;
use crate::workers::{self, Lane};

/// A player's file as it was loaded, with each part rewritten by the system that knows it.
#[derive(Component)]
pub struct PlayerFile(pub(super) Arc<Compound>);

impl PlayerFile {
    /// The file's root.
    pub fn root(&self) -> &Compound {
        &self.0
    }

    /// The same, for changing.
    pub fn root_mut(&mut self) -> &mut Compound {
        Arc::make_mut(&mut self.0)
    }
}

/// What plugins keep on a player.
#[derive(Component)]
pub struct PlayerStates(SavedStates);

impl PlayerStates {
    pub(super) fn of(file: &Compound) -> Self {
        Self(take_states(
            &mut file
                .get_key_value(STATES_KEY)
                .map(|(key, states)| (key.clone(), states.clone()))
                .into_iter()
                .collect(),
        ))
    }

    /// Reads one state, if it was ever set.
    pub fn get<S: SavedState>(&self) -> Result<Option<S>, StateError> {
        self.0.get()
    }

    /// Replaces one state.
    pub fn set<S: SavedState>(&mut self, state: &S) -> Result<(), StateError> {
        self.0.set(state)
    }

    /// Changes one state, which starts as its default. `None` if it cannot be read or written.
    #[doc(hidden)]
    pub fn update<S: SavedState + Default, T>(&mut self, change: impl FnOnce(&mut S) -> T) -> Option<T> {
        let mut state = self.get().ok()?.unwrap_or_default();
        let result = change(&mut state);
        self.set(&state).ok().map(|()| result)
    }
}

/// The files of players who have left, each with the checkpoint that will hold it.
#[derive(Default, Resource)]
struct Departed(FxHashMap<Uuid, (Arc<Compound>, u64)>);

pub fn build(setup: &mut Setup) {
    setup.world().init_resource::<Departed>();
    setup.record_players(record_places).record_players(record_states);
    setup.before_checkpoint(snapshot_files);
}

/// Hands `then` a player's newest file, or `None` if they have never joined.
pub fn load(
    world: &mut World,
    uuid: Uuid,
    then: impl FnOnce(&mut World, io::Result<Option<Arc<Compound>>>) + Send + 'static,
) {
    if let Some((file, _)) = world.resource::<Departed>().0.get(&uuid).cloned() {
        return then(world, Ok(Some(file)));
    }
    let storage = world.resource::<Saver>().storage.clone();
    let read = move || {
        storage.read(&Key::player(uuid))?.map(|root| player::check(&root).map(|()| root.into())).transpose()
    };
    workers::spawn(world, Lane::Pool, read, then);
}

/// Keeps a leaving player's file until a checkpoint has made it durable.
pub fn put_away(world: &mut World, uuid: Uuid, file: PlayerFile) {
    world.resource_mut::<Saver>().count_departure();
    let checkpoint = world.resource::<Saver>().next_checkpoint();
    world.resource_mut::<Departed>().0.insert(uuid, (file.0, checkpoint));
}

fn record_places(
    dimensions: Res<Dimensions>,
    mut players: Query<(&Location, &mut PlayerFile), Changed<Location>>,
) {
    for (location, mut file) in &mut players {
        let dimension = dimensions[location.dimension].name().to_owned();
        player::set_place(
            file.root_mut(),
            SavedPlace { dimension, position: location.position, look: [location.yaw, location.pitch] },
        );
    }
}

fn record_states(mut players: Query<(&PlayerStates, &mut PlayerFile), Changed<PlayerStates>>) {
    players.for_each_mut(|(states, mut file)| put_states(file.root_mut(), &states.0));
}

fn snapshot_files(
    mut saver: ResMut<Saver>,
    mut departed: ResMut<Departed>,
    online: Query<(&Player, &PlayerFile), Changed<PlayerFile>>,
) {
    departed.0.retain(|_, (_, checkpoint)| *checkpoint > saver.committed);
    // A player who has come back is in both lists, and the later entry stands.
    let departed = departed.0.iter().map(|(&uuid, (file, _))| (uuid, file));
    for (uuid, file) in departed.chain(online.iter().map(|(player, file)| (player.uuid(), &file.0))) {
        saver.add_file(Key::player(uuid), file.clone());
    }
}
