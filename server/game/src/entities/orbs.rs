//! Experience orbs.

use bevy_ecs::prelude::*;
use rand::Rng;
use rand::seq::IteratorRandom;
use skyholm_data::nbt::compound;
use skyholm_data::{Compound, CompoundExt, DVec3, Hand, ItemStackExt, List, enchantment};
use skyholm_host::clock::Clock;
use skyholm_host::dimension::DimensionId;
use skyholm_host::entity::Location;
use skyholm_host::guard::{ActionKind, Cause, ask_guards_about};
use skyholm_host::player::Players;

use super::items::{LIFETIME_TICKS, show_collection, touched_by};
use super::physics::Velocity;
use super::{entities_near, remove, summon};
use crate::inventory::{ARMOUR, OFF_HAND};
use crate::places::{chance, own_chance};
use crate::vitals::has_body;
use crate::{Experience, Inventory};

const SIZES: [i16; 11] = [2477, 1237, 617, 307, 149, 73, 37, 17, 7, 3, 1];
const PULL_RANGE: f64 = 8.0;
/// A player takes one orb this often.
const PICKUP_PERIOD: u64 = 2;

#[derive(Component)]
pub struct Orb {
    pub value: i16,
    /// How many orbs of that value it stands for.
    count: i32,
    age: i16,
}

impl Orb {
    pub(super) fn read(nbt: &Compound) -> Self {
        let number = |key| nbt.int(key).unwrap_or(0);
        Self {
            value: (number("Value") as i16).max(0),
            count: number("Count").max(1),
            age: number("Age") as i16,
        }
    }

    pub(super) fn record(&self, nbt: &mut Compound) {
        nbt.extend(compound! { "Value" => self.value, "Count" => self.count, "Age" => self.age });
    }
}

/// Drops points as orbs of vanilla's sizes. Those of one size in one place are one entity.
pub fn drop_experience(world: &mut World, dimension: DimensionId, point: DVec3, mut points: i32) {
    for value in SIZES {
        let count = points / i32::from(value);
        points %= i32::from(value);
        if count <= 0 {
            continue;
        }
        let twin = entities_near(world, dimension, point, 0.5)
            .into_iter()
            .find(|&other| world.get::<Orb>(other).is_some_and(|orb| orb.value == value));
        if let Some(mut orb) = twin.and_then(|twin| world.get_mut::<Orb>(twin)) {
            (orb.count, orb.age) = (orb.count.saturating_add(count), 0);
            continue;
        }
        let motion = [-0.2..0.2, 0.0..0.4, -0.2..0.2].map(|range| chance(world).gen_range(range));
        let mut nbt = compound! { "id" => "minecraft:experience_orb", "Health" => 5i16, "Motion" => List::Double(motion.into()) };
        Orb { value, count, age: 0 }.record(&mut nbt);
        summon(world, dimension, point, nbt);
    }
}

pub(super) fn tick_orbs(world: &mut World, orbs: &mut QueryState<(Entity, &mut Orb)>) {
    let aged = orbs.iter_mut(world).map(|(entity, mut orb)| {
        orb.age = orb.age.saturating_add(1);
        (entity, orb.age >= LIFETIME_TICKS)
    });
    let aged: Vec<_> = aged.collect();
    if aged.is_empty() {
        return;
    }
    aged.into_iter().filter(|&(_, is_expired)| is_expired).for_each(|(entity, _)| remove(world, entity));
    for player in world.resource::<Players>().all().to_vec() {
        pull_toward(world, player);
        if world.resource::<Clock>().tick.is_multiple_of(PICKUP_PERIOD) {
            touched_by(world, player).into_iter().find_map(|entity| collect(world, player, entity));
        }
    }
}

fn pull_toward(world: &mut World, player: Entity) -> Option<()> {
    let at = *world.get::<Location>(player).filter(|_| has_body(world, player))?;
    for entity in entities_near(world, at.dimension, at.position, PULL_RANGE) {
        if world.get::<Orb>(entity).is_some() {
            let line = at.position + DVec3::Y * 0.8 - world.get::<Location>(entity)?.position;
            let closeness = (1.0 - line.length() / PULL_RANGE).max(0.0);
            world.get_mut::<Velocity>(entity)?.0 += line.normalize_or_zero() * closeness * closeness * 0.1;
        }
    }
    Some(())
}

fn collect(world: &mut World, player: Entity, entity: Entity) -> Option<()> {
    world
        .get::<Orb>(entity)
        .and_then(|_| ask_guards_about(world, Cause::Player(player), ActionKind::Take, entity).ok())?;
    let mut orb = world.get_mut::<Orb>(entity)?;
    orb.count -= 1;
    let (value, is_spent) = (orb.value.into(), orb.count == 0);
    show_collection(world, player, entity, 1);
    if is_spent {
        remove(world, entity);
    }
    let value = crate::hooks::measure(world, player, crate::hooks::Measure::Experience, value) as i32;
    let left = mend(world, player, value)?;
    world.get_mut::<Experience>(player)?.add_points(left);
    Some(())
}

/// Each point mends two of wear on something held or worn that has Mending. Gives the points that are left.
fn mend(world: &mut World, player: Entity, mut points: i32) -> Option<i32> {
    let mut rng = own_chance(world);
    let mut inventory = world.get_mut::<Inventory>(player)?;
    while points > 0 {
        let needs_mending = |slot: &usize| {
            inventory.slots[*slot]
                .as_ref()
                .is_some_and(|stack| stack.damage() > 0 && enchantment::level(Some(stack), "mending") > 0)
        };
        let Some(slot) =
            ARMOUR.chain([inventory.slot_of(Hand::Main), OFF_HAND]).filter(needs_mending).choose(&mut rng)
        else {
            break;
        };
        let stack = inventory.slots[slot].as_mut()?;
        let (damage, mended) = (stack.damage(), stack.damage().min(points * 2));
        stack.tag_mut().insert("Damage", damage - mended);
        points -= mended / 2;
    }
    Some(points)
}
