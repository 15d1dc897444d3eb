//! A chest of icons that each run a command, so that the same checks apply as when it is typed.

use skyholm_host::command::{self, Source};

use super::{close_menu, open_buttons};
use crate::icon;
use crate::prelude::*;

/// One less than a menu holds, to leave room for the way to the next page.
const PAGE_SIZE: usize = 53;

/// Shows any number of icons, each with its command.
pub fn open_commands(world: &mut World, player: Entity, title: String, entries: Vec<(ItemStack, String)>) {
    let more = (entries.len() > PAGE_SIZE).then(|| icon(ItemKind::Arrow, "Next page", ""));
    let icons = entries.iter().take(PAGE_SIZE).map(|entry| entry.0.clone()).chain(more).map(Some).collect();
    open_buttons(world, player, title.clone(), icons, move |world, player, slot| {
        if slot == PAGE_SIZE {
            return open_commands(world, player, title.clone(), entries[PAGE_SIZE..].to_vec());
        }
        close_menu(world, player);
        if let Some(source) = Source::player(world, player) {
            command::run(world, source, &entries[slot].1);
        }
    });
}
