//! A container as a machine sees it. An item is written into its new place before it leaves the old, in one call.

use std::ops::Range;

use skyholm_host::guard::ask_guards_about;

use super::{Slot, items_of, pour, read_slots, store_items, take_from, unpack_loot};
use crate::entities;
use crate::menus::{self, MenuKind};
use crate::prelude::*;
use crate::recipes::Recipes;

pub struct Store {
    place: Place,
    kind: MenuKind,
    pub slots: Vec<Slot>,
}

#[derive(PartialEq)]
enum Place {
    Blocks(Vec<BlockPos>),
    Vehicle(Entity),
}

impl Store {
    /// The container in a block, or else a vehicle there that carries one.
    pub fn at(land: &mut Land, position: BlockPos) -> Option<Self> {
        let Some((kind, blocks)) = menus::container_at(land.chunks(), position) else {
            let vehicles = land.bodies_in(Aabb::new(middle_of(position) - 0.5, middle_of(position) + 0.5));
            return vehicles.into_iter().find_map(|entity| Self::of_vehicle(land.world, entity));
        };
        let (count, mut slots) = (kind.own_count() / blocks.len(), Vec::new());
        land.spend(2 + kind.own_count() as u32 / 4);
        for &block in &blocks {
            land.chunks().check_changeable(block).ok()?;
            unpack_loot(land.world, land.dimension, block, count, 0.0);
            slots.extend(items_of(land.world, land.dimension, block, count));
        }
        Some(Self { place: Place::Blocks(blocks), kind, slots })
    }

    pub fn of_vehicle(world: &mut World, vehicle: Entity) -> Option<Self> {
        let kind = menus::kind_of_vehicle(world, vehicle)?;
        entities::unpack_cargo(world, vehicle, kind.own_count());
        Some(Self {
            place: Place::Vehicle(vehicle),
            kind,
            slots: read_slots(entities::saved(world, vehicle), "Items", kind.own_count()),
        })
    }

    pub fn is_open_to(&self, land: &Land, cause: Cause) -> bool {
        match &self.place {
            Place::Blocks(blocks) => blocks.iter().all(|&block| land.allows(cause, ActionKind::Open, block)),
            &Place::Vehicle(vehicle) => {
                ask_guards_about(land.world, cause, ActionKind::Open, vehicle).is_ok()
            }
        }
    }

    /// What a comparator reads: 0 if it is empty, and else from 1 to 15.
    pub fn fullness(&self) -> i32 {
        let filled: f32 = self
            .slots
            .iter()
            .flatten()
            .map(|stack| f32::from(stack.count()) / f32::from(stack.item.max_stack()))
            .sum();
        ((filled / self.slots.len() as f32 * 14.0) as i32 + i32::from(filled > 0.0)).min(15)
    }

    /// The slots that a hopper below takes from.
    pub fn outlets(&self) -> Range<usize> {
        let holds = |slot: usize, kinds: &[ItemKind]| kinds.contains(&acts_as(self.slots[slot].as_ref()));
        match self.kind {
            MenuKind::Furnace(_) => 2 - usize::from(holds(1, &[ItemKind::Bucket, ItemKind::WaterBucket]))..3,
            MenuKind::Brewing => 0..3 + usize::from(holds(3, &[ItemKind::GlassBottle])),
            _ => 0..self.slots.len(),
        }
    }

    /// Moves in as much of a stack as fits through one face, and says whether any did.
    pub fn add(&mut self, land: &mut Land, stack: &mut Slot, face: Direction) -> bool {
        let Some(whole) = stack.clone() else { return false };
        let is_inlet = |slot: &usize| match self.kind {
            MenuKind::Furnace(_) => *slot == usize::from(face != Direction::Up),
            MenuKind::Brewing => (*slot == 3) == (face == Direction::Up),
            _ => true,
        };
        let (recipes, mut filled) = (land.world.resource::<Recipes>(), Vec::new());
        for slot in (0..self.slots.len()).filter(is_inlet) {
            let limit = stack.as_ref().map_or(0, |rest| {
                super::room_for(&self.slots[slot], rest, self.kind.limit(recipes, slot, rest))
            });
            if limit > 0 {
                filled.push((slot, self.slots[slot].clone()));
                pour(stack, &mut self.slots[slot], limit, u8::MAX);
            }
        }
        let has_moved = !filled.is_empty() && self.save(land);
        if !has_moved {
            filled.into_iter().for_each(|(slot, old)| self.slots[slot] = old);
            *stack = Some(whole);
        }
        has_moved
    }

    /// Moves one item, from the first of these slots whose item the other container takes.
    pub fn move_one(
        &mut self,
        land: &mut Land,
        mut slots: Range<usize>,
        into: &mut Self,
        face: Direction,
    ) -> bool {
        let taken = (self.place != into.place).then(|| {
            slots.find(|&slot| {
                into.add(land, &mut self.slots[slot].as_ref().and_then(|stack| stack.counted(1)), face)
            })
        });
        taken.flatten().is_some_and(|slot| self.remove_one(land, slot))
    }

    /// This cannot be refused, since the container could be changed when it was opened, and only shrinks.
    pub fn remove_one(&mut self, land: &mut Land, slot: usize) -> bool {
        take_from(&mut self.slots[slot], 1).is_some() && self.save(land)
    }

    fn save(&self, land: &mut Land) -> bool {
        land.spend(4);
        match &self.place {
            Place::Blocks(blocks) => store_items(land.world, land.dimension, blocks, &self.slots).is_ok(),
            &Place::Vehicle(vehicle) => entities::store_cargo(land.world, vehicle, &self.slots).is_some(),
        }
    }
}

/// Lets `change` rewrite what a loaded block holds, if the guards let a cause open it. If `change` gives `None`, or
/// its slots cannot be stored, nothing changes.
pub fn change_container<R>(
    world: &mut World,
    dimension: DimensionId,
    position: BlockPos,
    cause: Cause,
    change: impl FnOnce(&mut World, &mut [Slot]) -> Option<R>,
) -> Option<R> {
    Land::run(world, dimension, |land| {
        let mut store = Store::at(land, position).filter(|store| store.is_open_to(land, cause))?;
        let before = store.slots.clone();
        change(land.world, &mut store.slots).filter(|_| store.slots == before || store.save(land))
    })
}
