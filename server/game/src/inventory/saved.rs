//! The inventory in a player's file.

use bevy_ecs::prelude::*;
use skyholm_data::nbt::{compound, list_of};
use skyholm_data::{Compound, CompoundExt, item};
use skyholm_host::player::PlayerFile;

use super::{ARMOUR, BACKPACK, HOTBAR, Inventory, OFF_HAND};
use crate::containers::{read_slots, with_slot, write_slots};

/// What was on the cursor or in a grid. Vanilla has no such key, and loses those items in a crash.
const LOOSE_KEY: &str = "skyholm:loose_items_v1";

const POUCHES_KEY: &str = "skyholm:pouches_v1";
const MAX_POUCH_SLOTS: usize = 54;

/// Each saved `Slot` with its slot in the window, in the order in which vanilla writes them.
pub fn saved_slots() -> impl Iterator<Item = (i32, usize)> {
    (0..).zip(HOTBAR.chain(BACKPACK)).chain((100..).zip(ARMOUR.rev())).chain([(-106, OFF_HAND)])
}

pub fn load_inventories(mut commands: Commands, players: Query<(Entity, &PlayerFile), Without<Inventory>>) {
    for (player, file) in &players {
        commands.entity(player).insert((load(file.root()), crate::menus::Menu::default()));
    }
}

pub fn record_inventories(mut players: Query<(&Inventory, &mut PlayerFile), Changed<Inventory>>) {
    players.for_each_mut(|(inventory, mut file)| inventory.record(file.root_mut()));
}

impl Inventory {
    pub(crate) fn record(&self, root: &mut Compound) {
        let stacks = saved_slots()
            .filter_map(|(saved, slot)| Some(with_slot(self.slots[slot].as_ref()?, saved as i8)));
        root.extend(compound! {
            "Inventory" => list_of(stacks.chain(self.strays.iter().cloned()).collect()),
            "SelectedItemSlot" => self.selected as i32,
        });
        write_slots(root, "EnderItems", &self.ender);
        let mut pouches = Compound::new();
        for (id, slots) in self.pouches.iter().filter(|own| own.1.iter().any(Option::is_some)) {
            write_slots(&mut pouches, id, slots);
        }
        if pouches.is_empty() {
            root.remove(POUCHES_KEY);
        } else {
            root.insert(POUCHES_KEY, pouches);
        }
        let loose: Vec<_> = self
            .work
            .iter()
            .chain([&self.cursor])
            .flatten()
            .chain(&self.overflow)
            .map(item::to_nbt)
            .collect();
        if loose.is_empty() {
            root.remove(LOOSE_KEY);
        } else {
            root.insert(LOOSE_KEY, list_of(loose));
        }
    }
}

fn load(file: &Compound) -> Inventory {
    let pouches = file.child(POUCHES_KEY).into_iter();
    let pouches =
        pouches.flat_map(|all| all.keys().map(move |id| (id.clone(), read_slots(all, id, MAX_POUCH_SLOTS))));
    let mut inventory = Inventory {
        slots: std::array::from_fn(|_| None),
        selected: file.int("SelectedItemSlot").filter(|slot| (0..9).contains(slot)).unwrap_or(0) as usize,
        cursor: None,
        work: Default::default(),
        ender: read_slots(file, "EnderItems", 27),
        overflow: file.children(LOOSE_KEY).iter().filter_map(item::from_nbt).collect(),
        pouches: pouches.collect(),
        strays: Vec::new(),
    };
    for entry in file.children("Inventory") {
        let slot = saved_slots().find(|&(saved, _)| entry.int("Slot") == Some(saved)).map(|(_, slot)| slot);
        match (slot, item::from_nbt(entry)) {
            (Some(slot), stack @ Some(_)) if inventory.slots[slot].is_none() => inventory.slots[slot] = stack,
            _ => inventory.strays.push(entry.clone()),
        }
    }
    inventory
}
