//! The places in which any entity holds an item, under the names that `/item` gives them.

use skyholm_data::{gear, item};
use skyholm_host::entity::Equipment;

use super::{decor, has_room_for_entity_nbt, rooms, saved, stand_items, store_cargo, unpack_cargo};
use crate::Inventory;
use crate::containers::{CHUNK_IS_FULL, Slot, read_slots};
use crate::inventory::{BACKPACK, FEET, HOTBAR, OFF_HAND};
use crate::menus::{MAX_ITEM_NBT_BYTES, kind_of_vehicle};
use crate::mobs::{self, Mob};
use crate::prelude::*;

/// Each name that takes a number, with its first slot and how many it has.
const GROUPS: [(&str, i32, i32); 6] = [
    ("container", 0, 54),
    ("hotbar", 0, 9),
    ("inventory", 9, 27),
    ("enderchest", ENDER_CHEST, 27),
    ("villager", 300, 8),
    ("horse", 500, 15),
];
const SINGLES: [(&str, SlotId); 10] = [
    ("weapon", SlotId::MAIN_HAND),
    ("weapon.mainhand", SlotId::MAIN_HAND),
    ("weapon.offhand", SlotId::OFF_HAND),
    ("armor.feet", SlotId::FEET),
    ("armor.legs", SlotId::LEGS),
    ("armor.chest", SlotId::CHEST),
    ("armor.head", SlotId::HEAD),
    ("horse.saddle", SADDLE),
    ("horse.armor", BARDING),
    ("horse.chest", SlotId(499)),
];
const ENDER_CHEST: i32 = 200;
const SADDLE: SlotId = SlotId(400);
const BARDING: SlotId = SlotId(401);

/// A slot, by vanilla's number for it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct SlotId(pub i32);

/// Where an entity keeps what is in a slot.
enum Place {
    /// A slot of a player's window.
    Carried(usize),
    Ender(usize),
    /// In the order of [`Equipment`].
    Gear(usize),
    /// A key of its NBT.
    Key(&'static str),
    /// One of a vehicle's slots, and how many it has.
    Cargo(usize, usize),
}

#[expect(missing_docs, reason = "the names are the game's")]
impl SlotId {
    pub const MAIN_HAND: Self = Self(98);
    pub const OFF_HAND: Self = Self(99);
    pub const FEET: Self = Self(100);
    pub const LEGS: Self = Self(101);
    pub const CHEST: Self = Self(102);
    pub const HEAD: Self = Self(103);

    /// By a name such as `hotbar.3` or `armor.head`.
    pub fn named(name: &str) -> Option<Self> {
        SINGLES.iter().find(|own| own.0 == name).map(|own| own.1).or_else(|| {
            let (group, number) = name.split_once('.')?;
            let (&(_, first, count), number) =
                (GROUPS.iter().find(|own| own.0 == group)?, number.parse().ok()?);
            (0..count).contains(&number).then(|| Self(first + number))
        })
    }

    /// Every name.
    pub fn names() -> impl Iterator<Item = String> {
        let numbered = GROUPS
            .into_iter()
            .flat_map(|(name, _, count)| (0..count).map(move |own| format!("{name}.{own}")));
        numbered.chain(SINGLES.map(|own| own.0.to_owned()))
    }

    /// A container's slot. A player's hotbar is the first nine of theirs.
    pub const fn container(index: usize) -> Self {
        Self(index as i32)
    }

    /// A slot of a player's ender chest.
    pub const fn ender_chest(index: usize) -> Self {
        Self(ENDER_CHEST + index as i32)
    }
}

/// What an entity has in a slot. `None` if it has no such slot.
pub fn item_in(world: &World, entity: Entity, slot: SlotId) -> Option<Option<ItemStack>> {
    let nbt = saved(world, entity);
    Some(match place_of(world, entity, slot)? {
        Place::Carried(index) => world.get::<Inventory>(entity)?.slots[index].clone(),
        Place::Ender(index) => world.get::<Inventory>(entity)?.ender.get(index)?.clone(),
        Place::Gear(place) => stand_items(nbt)[place].take(),
        Place::Key(key) => nbt.child(key).and_then(item::from_nbt),
        Place::Cargo(index, count) => read_slots(nbt, "Items", count).swap_remove(index),
    })
}

/// Replaces what an entity has in a slot, or says why it cannot. Only what is worn there goes below the head.
pub fn set_item_in(
    world: &mut World,
    entity: Entity,
    slot: SlotId,
    stack: Option<ItemStack>,
) -> Result<(), String> {
    let place = place_of(world, entity, slot).ok_or("It has no such slot")?;
    if let Some(stack) = &stack {
        check_fit(slot, stack)?;
    }
    let growth = stack.as_ref().map_or(0, ItemStack::nbt_size);
    let mut nbt = saved(world, entity).clone();
    match place {
        Place::Carried(index) | Place::Ender(index) => {
            let inventory = world.get_mut::<Inventory>(entity).ok_or("That player has left")?.into_inner();
            let slots = if matches!(place, Place::Ender(_)) {
                &mut inventory.ender[..]
            } else {
                &mut inventory.slots
            };
            slots[index] = stack;
            return Ok(());
        }
        Place::Cargo(index, count) => {
            unpack_cargo(world, entity, count);
            let mut slots: Vec<Slot> = read_slots(saved(world, entity), "Items", count);
            slots[index] = stack;
            return Ok(store_cargo(world, entity, &slots).ok_or(CHUNK_IS_FULL)?);
        }
        Place::Gear(place) => mobs::put_on(&mut nbt, place, stack.as_ref()),
        Place::Key(key) => {
            nbt.remove(key);
            nbt.extend(stack.map(|stack| (key.to_owned(), item::to_nbt(&stack).into())));
        }
    }
    if world.get::<Location>(entity).is_none_or(|&at| !has_room_for_entity_nbt(world, at, growth)) {
        return Err(CHUNK_IS_FULL.into());
    }
    if world.get::<Mob>(entity).is_some() {
        mobs::change(world, entity, |own| *own = nbt);
        rooms::recount(world, entity);
    } else {
        decor::store(world, entity, nbt);
    }
    Ok(())
}

/// The slots that an entity has, each place once. A player's ender chest is not among them.
pub fn slots_of(world: &World, entity: Entity) -> Vec<SlotId> {
    // A player's main hand is a slot of their hotbar.
    let first_gear = SlotId::MAIN_HAND.0 + i32::from(world.get::<Inventory>(entity).is_some());
    let all = (0..GROUPS[0].2).chain(first_gear..=SlotId::HEAD.0).map(SlotId).chain([SADDLE]);
    all.filter(|&slot| place_of(world, entity, slot).is_some()).collect()
}

fn check_fit(slot: SlotId, stack: &ItemStack) -> Result<(), String> {
    let fits = match slot {
        SlotId::FEET | SlotId::LEGS | SlotId::CHEST => {
            gear::worn_place(acts_as(stack)) == Some((slot.0 - SlotId::FEET.0) as usize)
        }
        SADDLE => stack.item == ItemKind::Saddle,
        BARDING => ["_horse_armor", "_carpet"].iter().any(|end| stack.item.to_str().ends_with(end)),
        _ => true,
    };
    if stack.nbt_size() > MAX_ITEM_NBT_BYTES {
        return Err(format!("An item's NBT is at most {MAX_ITEM_NBT_BYTES} bytes"));
    }
    fits.then_some(()).ok_or_else(|| format!("That slot does not take {}", stack.item.to_str()))
}

fn place_of(world: &World, entity: Entity, slot: SlotId) -> Option<Place> {
    let (index, EntityKind(kind)) = (usize::try_from(slot.0).ok()?, *world.get(entity)?);
    let gear =
        index.checked_sub(SlotId::MAIN_HAND.0 as usize).filter(|&own| own < Equipment::default().0.len());
    if let Some(inventory) = world.get::<Inventory>(entity) {
        return Some(match (gear, index.checked_sub(ENDER_CHEST as usize)) {
            (Some(0), _) => Place::Carried(inventory.slot_of(Hand::Main)),
            (Some(1), _) => Place::Carried(OFF_HAND),
            (Some(place), _) => Place::Carried(FEET + 2 - place),
            (_, Some(index)) if index < inventory.ender.len() => Place::Ender(index),
            _ => Place::Carried(HOTBAR.chain(BACKPACK).nth(index)?),
        });
    }
    match (kind, slot) {
        ("item_frame" | "glow_item_frame", SlotId(0)) => Some(Place::Key("Item")),
        ("item_display", SlotId(0)) => Some(Place::Key("item")),
        ("camel" | "donkey" | "horse" | "mule" | "skeleton_horse" | "zombie_horse", SADDLE) => {
            Some(Place::Key("SaddleItem"))
        }
        ("llama" | "trader_llama", BARDING) => Some(Place::Key("DecorItem")),
        // A client shows a horse's armour from its chest slot.
        ("horse", BARDING) => Some(Place::Gear(Equipment::CHEST)),
        _ if kind == "armor_stand" || world.get::<Mob>(entity).is_some() => gear.map(Place::Gear),
        _ => {
            let count = kind_of_vehicle(world, entity)?.own_count();
            (index < count).then_some(Place::Cargo(index, count))
        }
    }
}
