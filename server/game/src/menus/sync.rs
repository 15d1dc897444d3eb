//! Keeping a client's picture of its menu true.

use std::borrow::Cow;

use bevy_ecs::prelude::*;
use skyholm_data::protocol::packets::play::open_screen_s2c::WindowType;
use skyholm_data::protocol::packets::play::{
    InventoryS2c, ScreenHandlerPropertyUpdateS2c, ScreenHandlerSlotUpdateS2c, UpdateSelectedSlotS2c,
};
use skyholm_data::protocol::{Encode, Packet, VarInt, packet_id};
use skyholm_data::{ItemStack, ItemStackExt};
use skyholm_host::player::{Client, ClientResetEvent};
use skyholm_net::intent::{self, Click};

use super::sheet::Sheet;
use super::{Menu, MenuKind, disguises, enchanting_table, put_away};
use crate::containers::Slot;
use crate::hooks::OwnRecipes;
use crate::places::{chunks, send};
use crate::{Inventory, brewing, cooking};

/// The largest tag that a client may make, or is sent. A double chest and an inventory of them fit the backlog.
pub const MAX_ITEM_NBT_BYTES: usize = 128 << 10;
/// The largest tag that travels in the same packet as the rest of the menu.
const MAX_SHARED_NBT_BYTES: usize = 16 << 10;

/// What the client shows.
#[derive(Default)]
pub struct Shown {
    /// Goes up with each change that the client did not cause, so that a click made before it can be told apart.
    pub state: i32,
    /// Empty until the whole menu has been sent.
    slots: Vec<Slot>,
    cursor: Slot,
    properties: Vec<i16>,
    /// Slots that are to be sent even if they seem right.
    doubtful: Vec<usize>,
}

/// valence's version cannot carry a stored name as it is.
#[derive(Debug, Encode, Packet)]
#[packet(id = packet_id::OPEN_SCREEN_S2C)]
struct OpenScreenS2c<'a>(VarInt, WindowType, &'a str);

impl Shown {
    /// With the whole menu to be sent again.
    pub fn forgotten(self) -> Self {
        Self { state: self.state, ..Self::default() }
    }

    /// Takes in what a client says that it shows after its click. Where that is right, it needs no correction.
    pub fn note_prediction(&mut self, click: &Click, truth: &Sheet) {
        let believed = |claim: intent::Shown, truth: &Slot| match claim {
            Some(claim) if truth.as_ref().map(|stack| (stack.item, stack.count())) == Some(claim) => {
                truth.clone()
            }
            claim => claim.map(|(item, count)| ItemStack::new(item, count, None)),
        };
        for &(slot, claim) in &click.shown {
            if let Some(shown) = self.slots.get_mut(slot as usize) {
                *shown = believed(claim, &truth.slots[slot as usize]);
            }
        }
        self.cursor = believed(click.shown_cursor, &truth.cursor);
    }

    pub fn doubt(&mut self, slot: usize) {
        self.doubtful.push(slot);
    }
}

/// Has a slot of the player's own inventory sent again, since the client may have predicted that it changed.
pub fn resend_slot(world: &mut World, player: Entity, slot: usize) {
    world
        .get_mut::<Menu>(player)
        .filter(|menu| menu.window == 0)
        .iter_mut()
        .for_each(|menu| menu.shown.doubt(slot));
}

pub(super) fn send_opening(world: &mut World, player: Entity, window: u8, kind: MenuKind, title: &str) {
    send(world, player, &OpenScreenS2c(VarInt(window.into()), kind.window_type(), title));
}

pub(super) fn send_menus(
    mut commands: Commands,
    mut resets: EventReader<ClientResetEvent>,
    mut players: Query<(Entity, Ref<Menu>, Ref<Inventory>, &mut Client)>,
    with_new_recipes: Query<(), Changed<OwnRecipes>>,
) {
    for &ClientResetEvent(player) in &mut resets {
        if let Ok((_, _, inventory, mut client)) = players.get_mut(player) {
            client.send(&UpdateSelectedSlotS2c { slot: inventory.selected as u8 });
            commands.add(move |world: &mut World| {
                _ = put_away(world, player).and_then(|()| send_changes(world, player, false))
            });
        }
    }
    for (player, ..) in players.iter().filter(|(player, menu, inventory, _)| {
        menu.window != 0 || menu.is_changed() || inventory.is_changed() || with_new_recipes.contains(*player)
    }) {
        commands.add(move |world: &mut World| _ = send_changes(world, player, true));
    }
}

/// Sends whatever differs from what the client shows. `is_news` is false for the outcome of its own click.
pub(super) fn send_changes(world: &mut World, player: Entity, is_news: bool) -> Option<()> {
    let mut sheet = Sheet::load(world, player)?;
    let properties = properties(world, player, &sheet);
    disguises::put_on(world, player, &mut sheet);
    let slots = &sheet.slots[..sheet.kind.shown_count()];
    let mut menu = world.get_mut::<Menu>(player)?;
    let (window, old) = (menu.window, std::mem::take(&mut menu.bypass_change_detection().shown));
    let differs = |slot: &usize| old.slots.get(*slot).is_some_and(|shown| *shown != slots[*slot]);
    let state = (old.state + i32::from(is_news && (0..slots.len()).any(|slot| differs(&slot)))) & 0x7fff;
    let shown = Shown {
        state,
        slots: slots.to_vec(),
        cursor: sheet.cursor.clone(),
        properties: properties.clone(),
        doubtful: Vec::new(),
    };
    menu.bypass_change_detection().shown = shown;

    let (mut client, state_id) = (world.get_mut::<Client>(player)?, VarInt(state));
    let is_large =
        |slot: &usize| slots[*slot].as_ref().is_some_and(|stack| stack.nbt_size() > MAX_SHARED_NBT_BYTES);
    let singly: Vec<_> = if old.slots.is_empty() {
        let small = (0..slots.len()).map(|slot| slots[slot].clone().filter(|_| !is_large(&slot))).collect();
        client.send(&InventoryS2c {
            window_id: window,
            state_id,
            slots: small,
            carried_item: sendable(&sheet.cursor),
        });
        (0..slots.len()).filter(is_large).collect()
    } else {
        if old.cursor != sheet.cursor {
            client.send(&ScreenHandlerSlotUpdateS2c {
                window_id: -1,
                state_id,
                slot_idx: -1,
                slot_data: sendable(&sheet.cursor),
            });
        }
        (0..slots.len()).filter(|slot| differs(slot) || old.doubtful.contains(slot)).collect()
    };
    for slot in singly {
        client.send(&ScreenHandlerSlotUpdateS2c {
            window_id: window as i8,
            state_id,
            slot_idx: slot as i16,
            slot_data: sendable(&slots[slot]),
        });
    }
    for (index, &value) in
        properties.iter().enumerate().filter(|&(index, value)| old.properties.get(index) != Some(value))
    {
        client.send(&ScreenHandlerPropertyUpdateS2c { window_id: window, property: index as i16, value });
    }
    Some(())
}

/// An item too large to send, such as a box of books, is shown without its tag. The server keeps it whole.
fn sendable(slot: &Slot) -> Cow<'_, Slot> {
    match slot {
        Some(stack) if stack.nbt_size() > MAX_ITEM_NBT_BYTES => {
            Cow::Owned(Some(ItemStack::new(stack.item, stack.count(), None)))
        }
        _ => Cow::Borrowed(slot),
    }
}

fn properties(world: &World, player: Entity, sheet: &Sheet) -> Vec<i16> {
    match sheet.kind {
        MenuKind::Furnace(_) | MenuKind::Brewing => {
            let anchor = world.get::<Menu>(player).and_then(|menu| menu.anchor);
            anchor.and_then(|(dimension, at)| chunks(world, dimension).block_entity(at)).map_or(
                Vec::new(),
                if sheet.kind == MenuKind::Brewing { brewing::progress } else { cooking::progress },
            )
        }
        MenuKind::Anvil => {
            vec![sheet.offer.as_ref().map_or(0, |offer| offer.level_cost.min(i16::MAX.into()) as i16)]
        }
        MenuKind::Stonecutter => vec![sheet.choice.map_or(-1, |choice| choice as i16)],
        MenuKind::Enchanting => enchanting_table::properties(world, player, sheet),
        _ => Vec::new(),
    }
}
