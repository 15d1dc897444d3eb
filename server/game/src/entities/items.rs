//! Dropped items: throwing, merging, picking up and despawning.

use std::collections::HashMap;

use bevy_ecs::prelude::*;
use rand::Rng;
use skyholm_data::nbt::{self, compound};
use skyholm_data::protocol::packets::play::ItemPickupAnimationS2c;
use skyholm_data::{
    BlockPos, Compound, CompoundExt, DVec3, ItemKind, ItemStack, ItemStackExt, List, Uuid, item,
};
use skyholm_host::clock::Clock;
use skyholm_host::dimension::DimensionId;
use skyholm_host::entity::{Location, Tracked, send_to_viewers};
use skyholm_host::guard::{ActionKind, Cause, ask_guards_about};
use skyholm_host::player::{Leaving, Players, Stance};
use skyholm_host::profile::charge_entity;
use skyholm_world::Area;

use super::physics::Velocity;
use super::{appearance, can_hold_entities, entities_near, has_room_for_entity_nbt, remove, summon};
use crate::Inventory;
use crate::containers::room_for;
use crate::places::{chance, chunks};
use crate::plugin_items::traits_of;
use crate::vitals::{Dead, has_body};

pub const LIFETIME_TICKS: i16 = 6000;
const HEALTH: i16 = 5;
const MERGE_PERIOD: u64 = 10;
const MERGE_REACH: DVec3 = DVec3::new(0.75, 0.25, 0.75);

/// A stack on the ground.
#[derive(Component)]
pub struct DroppedItem {
    /// The stack.
    pub stack: ItemStack,
    /// As in vanilla, the lowest value never grows and the highest delay never ends.
    age: i16,
    pickup_delay: i16,
    /// Who dropped it. They may pick it up wherever it lies.
    thrower: Option<Uuid>,
}

impl DroppedItem {
    pub(super) fn read(nbt: &Compound) -> Option<Self> {
        let short = |key| nbt.int(key).unwrap_or(0) as i16;
        Some(Self {
            stack: item::from_nbt(nbt.child("Item")?)?,
            age: short("Age"),
            pickup_delay: short("PickupDelay"),
            thrower: nbt::uuid(nbt.get("Thrower")),
        })
    }

    /// Who dropped it, if a player did.
    pub fn thrower(&self) -> Option<Uuid> {
        self.thrower
    }

    pub(super) fn record(&self, nbt: &mut Compound) {
        nbt.extend(compound! { "Item" => item::to_nbt(&self.stack), "Age" => self.age, "PickupDelay" => self.pickup_delay });
        nbt.extend(self.thrower.map(|uuid| ("Thrower".to_owned(), nbt::uuid_value(uuid))));
    }
}

/// Pops a stack out at a point, which must be in a chunk that can be changed.
pub fn drop_at(world: &mut World, dimension: DimensionId, point: DVec3, stack: &ItemStack) -> Option<Entity> {
    let velocity = DVec3::new(chance(world).gen_range(-0.1..0.1), 0.2, chance(world).gen_range(-0.1..0.1));
    toss(world, dimension, point - DVec3::Y * 0.125, velocity, stack)
}

/// The same, with a given speed.
pub fn toss(
    world: &mut World,
    dimension: DimensionId,
    point: DVec3,
    velocity: DVec3,
    stack: &ItemStack,
) -> Option<Entity> {
    spawn(
        world,
        dimension,
        point,
        velocity,
        DroppedItem { stack: stack.clone(), age: 0, pickup_delay: 10, thrower: None },
    )
}

/// As in vanilla, a hard enough blast destroys any item but a nether star, and a shulker box spills.
pub(super) fn blast(world: &mut World, entity: Entity, damage: f32) -> Option<()> {
    let (stack, at) = (world.get::<DroppedItem>(entity)?.stack.clone(), *world.get::<Location>(entity)?);
    (damage >= HEALTH.into()
        && stack.item != ItemKind::NetherStar
        && !traits_of(world, &stack).is_lasting
        && can_hold_entities(world, at.dimension, at.position))
    .then_some(())?;
    remove(world, entity);
    let held = stack
        .nbt
        .as_ref()
        .filter(|_| stack.item.to_str().ends_with("shulker_box"))?
        .child("BlockEntityTag")?
        .children("Items");
    held.iter()
        .filter_map(item::from_nbt)
        .for_each(|stack| _ = drop_at(world, at.dimension, at.position, &stack));
    Some(())
}

/// Throws a stack the way that a player looks.
pub fn throw_from(world: &mut World, player: Entity, stack: ItemStack) {
    crate::statistics::count_drop(world, player, &stack);
    let ahead = world.get::<Location>(player).map_or(DVec3::ZERO, Location::direction);
    let_go(world, player, stack, ahead * 0.3 + DVec3::Y * 0.1);
}

/// Throws a stack any way, as at a death.
pub fn scatter_from(world: &mut World, player: Entity, stack: ItemStack) {
    let (speed, angle) =
        (chance(world).gen_range(0.0..0.5), chance(world).gen_range(0.0..std::f64::consts::TAU));
    let_go(world, player, stack, DVec3::new(angle.sin() * speed, 0.2, angle.cos() * speed));
}

/// Where no item could be saved, the player keeps it.
pub fn let_go(world: &mut World, player: Entity, stack: ItemStack, velocity: DVec3) -> Option<Entity> {
    let at = *world.get::<Location>(player)?;
    let hand = world.get::<Stance>(player)?.eyes(at.position) - DVec3::Y * 0.3;
    let item = DroppedItem {
        stack: stack.clone(),
        age: 0,
        pickup_delay: 40,
        thrower: world.get(player).map(Tracked::uuid),
    };
    let has_room = has_room_for_entity_nbt(world, at, stack.nbt_size());
    has_room.then(|| spawn(world, at.dimension, hand, velocity, item)).flatten().or_else(|| {
        world.get_mut::<Inventory>(player).expect("who drops an item has an inventory").overflow.push(stack);
        None
    })
}

/// Hands a dropped item to whoever dropped it, if they are alive and online.
pub fn return_to_thrower(world: &mut World, entity: Entity) -> Option<()> {
    let item = world.get::<DroppedItem>(entity)?;
    let player = world.resource::<Players>().find(item.thrower?)?;
    let (mut rest, is_gone) = (Some(item.stack.clone()), world.get::<Dead>(player).is_some());
    let mut inventory = world.get_mut::<Inventory>(player).filter(|_| !is_gone)?;
    inventory.add(&mut rest);
    inventory.overflow.extend(rest);
    remove(world, entity);
    Some(())
}

/// What fire, a cactus or the void does. A lasting item waits at the foot of the world until it can be returned.
pub(super) fn perish(world: &mut World, entity: Entity) -> Option<()> {
    if !world.get::<DroppedItem>(entity).is_some_and(|item| traits_of(world, &item.stack).is_lasting) {
        remove(world, entity);
    } else if return_to_thrower(world, entity).is_none() {
        let at = *world.get::<Location>(entity)?;
        let position = at.position.max(DVec3::new(
            f64::MIN,
            chunks(world, at.dimension).kind().min_y().into(),
            f64::MIN,
        ));
        world.entity_mut(entity).insert((Location { position, ..at }, Velocity(DVec3::ZERO)));
    }
    Some(())
}

fn spawn(
    world: &mut World,
    dimension: DimensionId,
    point: DVec3,
    velocity: DVec3,
    item: DroppedItem,
) -> Option<Entity> {
    let mut nbt = compound! { "id" => "minecraft:item", "Health" => HEALTH, "Motion" => List::Double(velocity.to_array().into()) };
    item.record(&mut nbt);
    summon(world, dimension, point, nbt)
}

pub(super) fn tick_items(world: &mut World, items: &mut QueryState<(Entity, &mut DroppedItem, &Location)>) {
    let mut all = Vec::new();
    for (entity, mut item, location) in items.iter_mut(world) {
        item.age = item.age.saturating_add(i16::from(item.age != i16::MIN));
        item.pickup_delay -= i16::from((1..i16::MAX).contains(&item.pickup_delay));
        all.push((entity, *location, item.age >= LIFETIME_TICKS));
    }
    if all.is_empty() {
        return;
    }
    for (entity, ..) in all.extract_if(.., |(.., is_expired)| *is_expired) {
        match world.get::<DroppedItem>(entity).is_some_and(|item| traits_of(world, &item.stack).is_lasting) {
            true => world.get_mut::<DroppedItem>(entity).expect("it is an item").age = i16::MIN,
            false => remove(world, entity),
        }
    }
    if world.resource::<Clock>().tick.is_multiple_of(MERGE_PERIOD) {
        merge(world, all.into_iter().map(|(entity, location, _)| (entity, location)));
    }
    for player in world.resource::<Players>().all().to_vec() {
        let _charge = charge_entity(world, player);
        for entity in touched_by(world, player) {
            pick_up(world, player, entity);
        }
    }
}

/// The entities close enough for a player to collect.
pub(super) fn touched_by(world: &World, player: Entity) -> Vec<Entity> {
    let entity = world.entity(player);
    let can_collect = has_body(world, player) && !entity.contains::<Leaving>();
    let at = entity.get::<Location>().filter(|_| can_collect);
    at.map_or(Vec::new(), |at| entities_near(world, at.dimension, at.position + DVec3::Y * 0.8, 1.45))
}

pub fn show_collection(world: &mut World, player: Entity, entity: Entity, count: u8) -> Option<()> {
    let (collected_entity_id, collector_entity_id) =
        (world.get::<Tracked>(entity)?.id().into(), world.get::<Tracked>(player)?.id().into());
    send_to_viewers(
        world,
        entity,
        &ItemPickupAnimationS2c {
            collected_entity_id,
            collector_entity_id,
            pickup_item_count: i32::from(count).into(),
        },
    );
    Some(())
}

fn pick_up(world: &mut World, player: Entity, entity: Entity) -> Option<()> {
    let item = world.get::<DroppedItem>(entity).filter(|item| item.pickup_delay <= 0)?;
    if item.thrower != world.get(player).map(Tracked::uuid) {
        ask_guards_about(world, Cause::Player(player), ActionKind::Take, entity).ok()?;
    }
    let stack = item.stack.clone();
    let (item, count, mut rest) = (stack.item, stack.count(), Some(stack));
    let mut inventory = world.get_mut::<Inventory>(player)?;
    inventory.bypass_change_detection().add(&mut rest);
    let taken = Some(count - rest.as_ref().map_or(0, ItemStack::count)).filter(|&taken| taken > 0)?;
    inventory.set_changed();
    crate::advancements::note_pickup(world, player, entity);
    crate::statistics::count_item(world, player, "picked_up", item, taken.into());
    show_collection(world, player, entity, taken);
    set_stack(world, entity, rest);
    Some(())
}

/// Only one stack of a kind in each block waits for others, so a heap costs no more than its size.
fn merge(world: &mut World, items: impl Iterator<Item = (Entity, Location)>) {
    let mut waiting = HashMap::new();
    for (entity, at) in items {
        let Some(kind) = world
            .get::<DroppedItem>(entity)
            .filter(|item| item.pickup_delay != i16::MAX)
            .map(|item| (item.stack.item, item.thrower))
        else {
            continue;
        };
        let cells = Area::between(
            BlockPos::from_pos(at.position - MERGE_REACH),
            BlockPos::from_pos(at.position + MERGE_REACH),
        );
        let mut others =
            cells.positions().filter_map(|cell| waiting.get(&(at.dimension, cell, kind)).copied());
        if !others.any(|other| absorb(world, other, entity).is_some()) {
            waiting.insert((at.dimension, BlockPos::from_pos(at.position), kind), entity);
        }
    }
}

fn absorb(world: &mut World, into: Entity, from: Entity) -> Option<()> {
    let gap = (world.get::<Location>(into)?.position - world.get::<Location>(from)?.position).abs();
    let (kept, gone) = (world.get::<DroppedItem>(into)?, world.get::<DroppedItem>(from)?);
    // Or a visitor could take a stack by throwing its like at it.
    (gap.cmple(MERGE_REACH).all()
        && kept.thrower == gone.thrower
        && room_for(&Some(kept.stack.clone()), &gone.stack, u8::MAX) >= gone.stack.count())
    .then_some(())?;
    let merged = DroppedItem {
        stack: kept.stack.clone().with_count(kept.stack.count() + gone.stack.count()),
        age: kept.age.min(gone.age),
        pickup_delay: kept.pickup_delay.max(gone.pickup_delay),
        thrower: kept.thrower,
    };
    world.entity_mut(into).insert(merged);
    appearance::show(world, into);
    remove(world, from);
    Some(())
}

/// With nothing left, the entity ends.
pub fn set_stack(world: &mut World, entity: Entity, stack: Option<ItemStack>) {
    let Some(stack) = stack else { return remove(world, entity) };
    world.get_mut::<DroppedItem>(entity).expect("it is an item").stack = stack;
    appearance::show(world, entity);
}
