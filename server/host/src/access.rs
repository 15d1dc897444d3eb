//! Who may join and what they may do: operators, the whitelist and bans.

use std::sync::Arc;

use bevy_ecs::prelude::*;
use chrono::{DateTime, FixedOffset, Local, Months};
use skyholm_data::text::{IntoText, translated};
use skyholm_data::{Text, Uuid};
use skyholm_formats::access::{
    self, Address, Ban, CachedName, Entry, FOREVER, Listed, Operator, format_time, has_passed,
};
use skyholm_net::{Login, Profile};

use crate::Settings;
pub use crate::permissions::{NOBODY, bypass, has_permission};
use crate::player::Player;
use crate::plugin::Setup;
use crate::workers::{self, Lane};

const MAX_CACHED_NAMES: usize = 1000;

/// One of the JSON lists beside `server.properties`.
#[derive(Resource)]
pub(crate) struct AccessList<E: Entry> {
    pub entries: Arc<Vec<E>>,
    /// Why the file could not be read. Such a file is never overwritten.
    fault: Option<String>,
}

impl<E: Entry> AccessList<E> {
    pub fn from_read(read: std::io::Result<Vec<E>>) -> Self {
        let fault = read.as_ref().err().map(|error| format!("{} cannot be read: {error}", E::FILE));
        Self { entries: Arc::new(read.unwrap_or_default()), fault }
    }

    pub fn get(&self, key: &E::Key) -> Option<&E> {
        self.entries.iter().find(|entry| entry.key() == *key)
    }

    pub fn check_writable(&self) -> Result<(), String> {
        self.fault.as_ref().map_or(Ok(()), |fault| Err(format!("{fault}. Mend it, then restart")))
    }
}

#[derive(Resource)]
struct UnwrittenNames;

pub(crate) fn build(setup: &mut Setup) {
    fn load<E: Entry>(world: &mut World) {
        let list = AccessList::<E>::from_read(access::read(&world.resource::<Settings>().folder));
        list.fault
            .iter()
            .for_each(|fault| tracing::error!("{fault}. It counts as empty, and is kept as it is"));
        world.insert_resource(list);
    }
    for load in
        [load::<Operator>, load::<Listed>, load::<Ban<Listed>>, load::<Ban<Address>>, load::<CachedName>]
    {
        load(setup.world());
    }
}

/// A player's permission level: 0, or 1 to 4 for an operator.
pub fn permission_level(world: &World, player: Entity) -> u8 {
    let operator = world
        .get::<Player>(player)
        .and_then(|player| world.resource::<AccessList<Operator>>().get(&player.uuid()));
    operator.map_or(0, |operator| operator.level.min(4))
}

/// Whether anyone is an operator.
pub fn has_operators(world: &World) -> bool {
    !world.resource::<AccessList<Operator>>().entries.is_empty()
}

/// Refuses a login in vanilla's order. `other_count` is how many others have a place.
pub(crate) fn check_login(world: &World, login: &Login, other_count: usize) -> Result<(), Text> {
    let uuid = login.profile.uuid;
    check_ban::<Listed>(
        world,
        &uuid,
        ["multiplayer.disconnect.banned.reason", "multiplayer.disconnect.banned.expiration"],
    )?;
    if !passes_whitelist(world, uuid) {
        return Err(translated("multiplayer.disconnect.not_whitelisted", &[]));
    }
    let ip_keys = ["multiplayer.disconnect.banned_ip.reason", "multiplayer.disconnect.banned_ip.expiration"];
    check_ban::<Address>(world, &login.address.ip(), ip_keys)?;
    let bypasses =
        world.resource::<AccessList<Operator>>().get(&uuid).is_some_and(|op| op.bypasses_player_limit);
    if other_count >= world.resource::<Settings>().properties.max_players as usize && !bypasses {
        return Err(translated("multiplayer.disconnect.server_full", &[]));
    }
    Ok(())
}

pub(crate) fn passes_whitelist(world: &World, uuid: Uuid) -> bool {
    !world.resource::<Settings>().properties.white_list
        || world.resource::<AccessList<Listed>>().get(&uuid).is_some()
        || world.resource::<AccessList<Operator>>().get(&uuid).is_some()
}

fn check_ban<T>(
    world: &World,
    key: &<Ban<T> as Entry>::Key,
    [reason, expiry]: [&'static str; 2],
) -> Result<(), Text>
where
    Ban<T>: Entry,
{
    match world.resource::<AccessList<Ban<T>>>().get(key).filter(|ban| !has_passed(&ban.expires, now())) {
        Some(ban) if ban.expires == FOREVER => Err(translated(reason, &[&ban.reason])),
        Some(ban) => Err(translated(reason, &[&ban.reason]).add_child(translated(expiry, &[&ban.expires]))),
        None => Ok(()),
    }
}

/// Changes a list at once, and its file as soon as can be. `done` learns whether the file was written.
pub(crate) fn change<E: Entry>(
    world: &mut World,
    change: impl FnOnce(&mut Vec<E>),
    done: impl FnOnce(&mut World, Result<(), String>) + Send + 'static,
) {
    let mut list = world.resource_mut::<AccessList<E>>();
    if let Err(fault) = list.check_writable() {
        return done(world, Err(fault));
    }
    change(Arc::make_mut(&mut list.entries));
    let (entries, folder) = (list.entries.clone(), world.resource::<Settings>().folder.clone());
    // Someone may have broken the file since it was read, and it is still theirs to mend.
    let write = move || access::check::<E>(&folder).and_then(|()| access::write(&folder, &entries));
    workers::spawn(world, Lane::Lists, write, |world, written| {
        done(
            world,
            written.map_err(|error| {
                format!("The change lasts only until a restart, as {} was not written: {error}", E::FILE)
            }),
        );
    });
}

/// Notes a name, so that commands can find its owner while they are away.
pub(crate) fn remember_name(world: &mut World, profile: &Profile) {
    let mut list = world.resource_mut::<AccessList<CachedName>>();
    let names = Arc::make_mut(&mut list.entries);
    names.retain(|cached| cached.player.uuid != profile.uuid && cached.player.name != profile.name);
    let expires_on = format_time(now() + Months::new(1));
    names.insert(0, CachedName { player: Listed::new(profile.uuid, &profile.name), expires_on });
    names.truncate(MAX_CACHED_NAMES);
    if list.check_writable().is_ok() {
        world.insert_resource(UnwrittenNames);
    }
}

/// Writes the name cache if it has changed. Doing that on each join would make a crowd's cost quadratic.
pub(crate) fn write_names(world: &mut World) {
    if world.remove_resource::<UnwrittenNames>().is_some() {
        change::<CachedName>(
            world,
            |_| {},
            |_, written| written.unwrap_or_else(|error| tracing::warn!("{error}")),
        );
    }
}

/// The player who last had this name, in any case, if that was within a month.
pub(crate) fn recall_name(world: &World, name: &str) -> Option<Listed> {
    let names = world.resource::<AccessList<CachedName>>().entries.iter();
    let matching = names.filter(|cached| {
        cached.player.name.eq_ignore_ascii_case(name) && !has_passed(&cached.expires_on, now())
    });
    let cached = matching.min_by_key(|cached| cached.player.name != name)?;
    Some(Listed::new(cached.player.uuid, &cached.player.name))
}

pub(crate) fn now() -> DateTime<FixedOffset> {
    Local::now().fixed_offset()
}
