//! From a proved identity to a player in the world: the lists, the older session, the file, the place.

use std::sync::mpsc::{Receiver, Sender, channel};
use std::sync::{Arc, Mutex, PoisonError};

use bevy_ecs::prelude::*;
use rustc_hash::FxHashSet;
use skyholm_data::text::translated;
use skyholm_data::{Compound, Text, Uuid};
use skyholm_formats::player;
use skyholm_net::{Login, OnlinePlayers};

use super::{Players, file, join, kick};
use crate::access::check_login;
use crate::arrival::{spawn_arrival, with_footing};
use crate::dimension::Dimensions;
use crate::entity::Location;
use crate::plugin::{Phase, Setup};

#[derive(Resource)]
struct Admission {
    sender: Sender<Login>,
    receiver: Mutex<Receiver<Login>>,
    /// Logins whose older session has yet to be put away.
    waiting: Vec<Login>,
    /// Those whose file or place is loading. They count toward the player limit.
    joining: FxHashSet<Uuid>,
    is_closed: bool,
}

pub fn build(setup: &mut Setup) {
    let (sender, receiver) = channel();
    let (waiting, joining, is_closed) = Default::default();
    setup.world().insert_resource(Admission {
        sender,
        receiver: Mutex::new(receiver),
        waiting,
        joining,
        is_closed,
    });
    setup.system(Phase::Receive, admit_logins);
}

pub fn network_ends(world: &World) -> (Sender<Login>, OnlinePlayers) {
    (world.resource::<Admission>().sender.clone(), world.resource::<Players>().for_status.clone())
}

/// Kicks everyone, and refuses every login from now on.
pub fn close_doors(world: &mut World) {
    world.resource_mut::<Admission>().is_closed = true;
    admit_logins(world);
    for player in world.resource::<Players>().all().to_vec() {
        kick(world, player, translated("multiplayer.disconnect.server_shutdown", &[]));
    }
}

fn admit_logins(world: &mut World) {
    let mut admission = world.resource_mut::<Admission>();
    let mut logins = std::mem::take(&mut admission.waiting);
    logins.extend(admission.receiver.get_mut().unwrap_or_else(PoisonError::into_inner).try_iter());
    for login in logins {
        let uuid = login.profile.uuid;
        if let Err(reason) = check(world, &login) {
            login.connection.close(reason);
        } else if let Some(older) = world.resource::<Players>().find(uuid) {
            kick(world, older, translated("multiplayer.disconnect.duplicate_login", &[]));
            world.resource_mut::<Admission>().waiting.push(login);
        } else if world.resource_mut::<Admission>().joining.insert(uuid) {
            file::load(world, uuid, move |world, file| find_place(world, login, file));
        } else {
            world.resource_mut::<Admission>().waiting.push(login);
        }
    }
}

fn check(world: &World, login: &Login) -> Result<(), Text> {
    let (admission, players, uuid) =
        (world.resource::<Admission>(), world.resource::<Players>(), login.profile.uuid);
    if admission.is_closed {
        return Err(translated("multiplayer.disconnect.server_shutdown", &[]));
    }
    login.connection.close_reason().map_or(Ok(()), Err)?;
    let has_place = admission.joining.contains(&uuid) || players.find(uuid).is_some();
    check_login(world, login, players.all().len() + admission.joining.len() - usize::from(has_place))
}

fn find_place(world: &mut World, login: Login, file: std::io::Result<Option<Arc<Compound>>>) {
    let uuid = login.profile.uuid;
    let (is_first_join, file) = match file {
        Ok(file) => (file.is_none(), file.unwrap_or_else(|| player::new(uuid).into())),
        Err(error) => {
            tracing::error!(
                "Cannot read playerdata/{uuid}.dat of {}: {error}. It is kept as it is",
                login.profile.name
            );
            world.resource_mut::<Admission>().joining.remove(&uuid);
            return login
                .connection
                .close("Your player file cannot be read. It has been kept: please tell an operator".into());
        }
    };
    let dimensions = world.resource::<Dimensions>();
    let saved = player::place(&file).and_then(|place| {
        let (dimension, [yaw, pitch]) = (dimensions.find(&place.dimension)?, place.look);
        Some(Location { dimension, position: place.position, yaw, pitch })
            .filter(|location| location.is_valid(dimensions))
    });
    let enter = move |world: &mut World, location| {
        // A ban, or the order to stop, may have come while the file was loading.
        let verdict = check(world, &login);
        world.resource_mut::<Admission>().joining.remove(&uuid);
        match verdict {
            Ok(()) => join::spawn_player(world, login, file, location, is_first_join),
            Err(reason) => login.connection.close(reason),
        }
    };
    match saved {
        Some(location) => enter(world, location),
        None => with_footing(world, spawn_arrival(world), enter),
    }
}
