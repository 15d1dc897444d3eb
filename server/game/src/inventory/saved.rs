//! The inventory in a player's file.

use bevy_ecs::prelude::*;
use skyholm_data::nbt::{compound, list_of};
use skyholm_data::{Compound, CompoundExt, item};
use skyholm_host::player::PlayerFile;

use super::{BACKPACK, FEET, HEAD, HOTBAR, Inventory, OFF_HAND};

/// Each saved `Slot` with its slot in the window, in the order in which vanilla writes them.
pub fn saved_slots() -> impl Iterator<Item = (i32, usize)> {
    (0..).zip(HOTBAR.chain(BACKPACK)).chain((100..).zip((HEAD..=FEET).rev())).chain([(-106, OFF_HAND)])
}

pub fn load_inventories(mut commands: Commands, players: Query<(Entity, &PlayerFile), Without<Inventory>>) {
    for (player, file) in &players {
        commands.entity(player).insert(load(file.root()));
    }
}

pub fn record_inventories(mut players: Query<(&mut Inventory, &mut PlayerFile), Changed<Inventory>>) {
    for (mut inventory, mut file) in players.iter_mut().filter(|(inventory, _)| inventory.is_unsaved) {
        inventory.bypass_change_detection().is_unsaved = false;
        let stacks = saved_slots().filter_map(|(saved_slot, slot)| {
            let mut entry = item::to_nbt(inventory.slots[slot].as_ref()?);
            entry.insert("Slot", saved_slot as i8);
            Some(entry)
        });
        file.root_mut().extend(compound! {
            "Inventory" => list_of(stacks.chain(inventory.strays.iter().cloned()).collect()),
            "SelectedItemSlot" => inventory.selected as i32,
        });
    }
}

fn load(file: &Compound) -> Inventory {
    let selected = file.int("SelectedItemSlot").filter(|slot| (0..9).contains(slot)).unwrap_or(0) as usize;
    let mut inventory = Inventory {
        slots: std::array::from_fn(|_| None),
        selected,
        strays: Vec::new(),
        unsent: 0,
        is_unsaved: false,
    };
    for entry in file.children("Inventory") {
        let slot = saved_slots()
            .find(|&(saved_slot, _)| entry.int("Slot") == Some(saved_slot))
            .map(|(_, slot)| slot);
        match (slot, item::from_nbt(entry)) {
            (Some(slot), stack @ Some(_)) if inventory.slots[slot].is_none() => inventory.slots[slot] = stack,
            _ => inventory.strays.push(entry.clone()),
        }
    }
    inventory
}
