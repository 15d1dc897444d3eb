//! What the commands that edit the lists share: finding a player who may be away, and changing a list.

use bevy_ecs::prelude::*;
use skyholm_data::text::translated;
use skyholm_data::{Text, Uuid};
use skyholm_formats::access::{Entry, Listed};
use skyholm_net::{Profile, find_account, is_valid_name};

use crate::Settings;
use crate::access::{self, AccessList, recall_name};
use crate::command::{Argument, Call, CommandResult, Reader, Selector, Source, Syntax};
use crate::player::Player;
use crate::workers::{self, Lane};

/// A name, of someone online or not, or a selector.
pub struct Accounts(Selector);

impl Argument for Accounts {
    const SYNTAX: Syntax = Syntax::Token;

    fn parse(reader: &mut Reader) -> Result<Self, String> {
        Selector::parse(reader).map(Self)
    }

    fn suggest(world: &World) -> Vec<String> {
        Selector::suggest(world)
    }
}

/// Calls `each` for everyone that the `players` argument names, now or when the profile service answers.
/// `listed` finds a name in the list that is being edited, which is the surest place to look.
pub fn for_each_account(
    call: &mut Call,
    listed: impl FnOnce(&World, &str) -> Option<Listed>,
    each: impl Fn(&mut World, &Source, Listed) + Send + 'static,
) -> CommandResult {
    let Accounts(selector) = call.arg("players");
    let online = |world: &World, player| {
        world.get::<Player>(player).map(|player| Listed::new(player.uuid(), player.name()))
    };
    let Some(name) = selector.name() else {
        for player in selector.select_some(call.world, call.source)? {
            online(call.world, player).into_iter().for_each(|account| each(call.world, call.source, account));
        }
        return Ok(());
    };

    let present =
        selector.select(call.world, call.source)?.first().and_then(|&player| online(call.world, player));
    let settings = call.world.resource::<Settings>();
    let proxy = &settings.config.proxy;
    let has_accounts =
        if proxy.is_forwarding() { proxy.online_mode } else { settings.properties.online_mode };
    let offline = || (!has_accounts && is_valid_name(name)).then(|| account_of(Profile::offline(name)));
    // The cache may be from a time when the mode was the other one, and then its UUIDs are of no use.
    let cached =
        || recall_name(call.world, name).filter(|cached| is_offline_uuid(cached.uuid) != has_accounts);
    if let Some(account) = listed(call.world, name).or(present).or_else(cached).or_else(offline) {
        each(call.world, call.source, account);
    } else if has_accounts {
        let (service, name, source) =
            (settings.config.network.profile_service.clone(), name.to_owned(), call.source.clone());
        workers::spawn(
            call.world,
            Lane::Accounts,
            move || find_account(&service, &name),
            move |world, found| match found {
                Ok(Some(profile)) => each(world, &source, account_of(profile)),
                Ok(None) => source.fail(world, translated("argument.player.unknown", &[])),
                Err(error) => source.fail(world, format!("The profile service did not answer ({error})")),
            },
        );
    } else {
        return Err(translated("argument.player.unknown", &[]).into());
    }
    Ok(())
}

/// For a command that adds to a list, where an old entry's name is no guide to who has that name now.
pub fn not_listed(_: &World, _: &str) -> Option<Listed> {
    None
}

/// The player of the entry with this name, in any case.
pub fn listed_in<E: Entry>(player_of: fn(&E) -> &Listed) -> impl Fn(&World, &str) -> Option<Listed> {
    move |world, name| {
        let players = world.resource::<AccessList<E>>().entries.iter().map(player_of);
        players
            .filter(|player| player.name.eq_ignore_ascii_case(name))
            .min_by_key(|player| player.name != name)
            .cloned()
    }
}

/// Puts `entry` in a list under `key`, or with `None` takes that key out. If the list is like that already
/// the source is told `unchanged`; otherwise `success`, once the file is written. Says whether it changed.
pub fn set_entry<E: Entry>(
    world: &mut World,
    source: &Source,
    key: E::Key,
    entry: Option<E>,
    success: Text,
    unchanged: &'static str,
) -> bool {
    let list = world.resource::<AccessList<E>>();
    let refusal = match list.check_writable() {
        Err(fault) => Some(fault.into()),
        Ok(()) => (list.get(&key).is_some() == entry.is_some()).then(|| translated(unchanged, &[])),
    };
    if let Some(refusal) = refusal {
        source.fail(world, refusal);
        return false;
    }
    let (source, edit) = (source.clone(), |entries: &mut Vec<E>| {
        entries.retain(|old| old.key() != key);
        entries.extend(entry);
    });
    access::change(world, edit, move |world, written| match written {
        Ok(()) => source.announce(world, success),
        Err(error) => source.fail(world, error),
    });
    true
}

fn account_of(profile: Profile) -> Listed {
    Listed::new(profile.uuid, &profile.name)
}

fn is_offline_uuid(uuid: Uuid) -> bool {
    uuid.get_version_num() == 3
}
