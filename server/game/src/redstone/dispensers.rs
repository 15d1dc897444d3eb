//! Dispensers and droppers.

use rand::seq::IteratorRandom;
use skyholm_data::gear;

use super::{hoppers, signal};
use crate::containers::{Store, has_room_for_nbt};
use crate::fluids::{self, buckets};
use crate::growth::bone_meal;
use crate::inventory::FEET;
use crate::mobs;
use crate::plugin_items::{PluginItemDispensedEvent, traits_of};
use crate::prelude::*;
use crate::{Inventory, entities, explosions, fire, potions, projectiles, vehicles};

const DELAY: u32 = 4;

/// What became of the item.
enum Use {
    Spent,
    /// It was spent, and this is left of it.
    Left(ItemStack),
    Worn,
    Failed,
}

/// As in vanilla, what would power the block above it counts too.
pub fn poke(land: &mut Land, position: BlockPos, state: BlockState) {
    let is_powered = signal::received(land, position) > 0 || signal::received(land, position.up()) > 0;
    if land.set(position, state.with_flag(PropName::Triggered, is_powered)) && is_powered {
        land.schedule(position, DELAY);
    }
}

pub fn tick(land: &mut Land, position: BlockPos, state: BlockState) -> Option<()> {
    let (facing, cause, mut own) =
        (state.facing()?, Cause::Force(Force::Machine, Some(position)), Store::at(land, position)?);
    let Some(slot) = (0..own.slots.len()).filter(|&slot| own.slots[slot].is_some()).choose(land.rng()) else {
        land.effect(position, Effect::DispenseFail, 0);
        return None;
    };
    let (is_dropper, front, stack) =
        (state.is(BlockKind::Dropper), position.step(facing), own.slots[slot].clone()?.with_count(1));
    if is_dropper && hoppers::feed(land, cause, &mut own, slot..slot + 1, front, facing).is_some() {
        return Some(());
    }
    if !is_dropper && traits_of(land.world, &stack).stays_in_dispenser {
        land.world.send_event(PluginItemDispensedEvent { dimension: land.dimension, position, slot });
        return Some(());
    }
    let is_allowed = land.allows(cause, ActionKind::Place, front);
    let special = (is_allowed && !is_dropper).then(|| dispense(land, position, facing, &stack)).flatten();
    let used = special.unwrap_or_else(|| spent_if(is_allowed && eject(land, position, facing, &stack)));
    land.effect(
        position,
        if matches!(used, Use::Failed) { Effect::DispenseFail } else { Effect::Dispense },
        0,
    );
    land.effect(position, Effect::Smoke, facing as i32);
    let left = match used {
        Use::Failed => return None,
        Use::Spent => None,
        Use::Left(left) => Some(left),
        Use::Worn => worn(stack),
    };
    own.remove_one(land, slot);
    let mut left = Some(left?);
    own.add(land, &mut left, Direction::Up);
    entities::drop_at(land.world, land.dimension, middle_of(position), &left?).map(drop)
}

fn spent_if(has_worked: bool) -> Use {
    if has_worked { Use::Spent } else { Use::Failed }
}

fn worn(mut tool: ItemStack) -> Option<ItemStack> {
    let Some(limit) = tool.durability() else { return Some(tool) };
    let damage = tool.damage().saturating_add(1);
    tool.tag_mut().insert("Damage", damage);
    (damage < limit).then_some(tool)
}

/// `None` for an item that is simply thrown out.
fn dispense(land: &mut Land, position: BlockPos, facing: Direction, stack: &ItemStack) -> Option<Use> {
    let (item, front, cause) =
        (acts_as(stack), position.step(facing), Cause::Force(Force::Machine, Some(position)));
    let (there, left) = (land.block(front), |item| Use::Left(ItemStack::new(item, 1, None)));
    Some(match item {
        _ if projectiles::kind_of(item).is_some()
            && item != ItemKind::EnderPearl
            && item != ItemKind::Trident =>
        {
            land.effect(position, Effect::Launch, 0);
            let (mouth, aim) =
                (middle_of(position) + facing.vector() * 0.7, facing.vector() + DVec3::Y * 0.1);
            let velocity = projectiles::scattered(land, aim, 6.0)
                * if item == ItemKind::FireworkRocket { 0.5 } else { 1.1 };
            spent_if(
                projectiles::shoot(
                    land,
                    cause,
                    stack,
                    mouth,
                    velocity,
                    compound! { "pickup" => 1i8, "ShotAtAngle" => true },
                )
                .is_some(),
            )
        }
        ItemKind::Tnt => spent_if(explosions::launch_tnt(land, cause, front, explosions::FUSE_TICKS)),
        ItemKind::BoneMeal => spent_if(
            land.allows(cause, ActionKind::Fertilise, front) && bone_meal::fertilise(land, cause, front),
        ),
        ItemKind::FlintAndSteel if fire::ignite(land, cause, front, front) => Use::Worn,
        ItemKind::FlintAndSteel => Use::Failed,
        ItemKind::Shears => mobs::shear_within(land, front).map_or(Use::Failed, |()| Use::Worn),
        _ if let Some(has_hatched) = mobs::dispense_egg(land, stack, front) => spent_if(has_hatched),
        _ if buckets::contents(item) == Some(BlockState::WATER) && land.is_nether() => Use::Failed,
        _ if let Some(fluid) = buckets::contents(item) => {
            let filled = buckets::filled(there, fluid)?;
            mobs::release(land, stack, front).ok()?;
            buckets::pour(land, front, filled);
            left(ItemKind::Bucket)
        }
        ItemKind::PowderSnowBucket => {
            (there.is_air() && land.set(front, BlockState::POWDER_SNOW)).then(|| left(ItemKind::Bucket))?
        }
        ItemKind::Bucket => {
            buckets::scooped(there).filter(|own| land.set(front, own.0)).map(|own| left(own.1))?
        }
        ItemKind::GlassBottle => fluids::is_water(there).then(|| Use::Left(potions::water_bottle()))?,
        _ if item.to_str().ends_with("shulker_box") => {
            let (state, nbt) = (
                BlockKind::from_item_kind(item)?.to_state().with_facing(facing),
                crate::hands::block_entity_of(stack),
            );
            spent_if(
                there.is_replaceable()
                    && has_room_for_nbt(land.world, land.dimension, front, stack.nbt_size())
                    && land.set(front, Block { state, nbt }),
            )
        }
        _ if vehicles::is_vehicle(item) => [front, front.down()]
            .into_iter()
            .find_map(|at| vehicles::dispense(land, cause, stack, at, facing))
            .map(|_| Use::Spent)?,
        _ => dress(land, front, stack).map(|()| Use::Spent)?,
    })
}

/// Puts armour on a player who stands there and wears none in its place.
fn dress(land: &mut Land, front: BlockPos, stack: &ItemStack) -> Option<()> {
    let slot = FEET - gear::worn_place(acts_as(stack))?;
    let players = land.players_in(Aabb::new(middle_of(front) - 0.5, middle_of(front) + 0.5));
    let bare = players
        .into_iter()
        .find(|&player| land.world.get::<Inventory>(player).is_some_and(|own| own.slots[slot].is_none()))?;
    crate::inventory::may_wear(land.world, bare, slot, stack).then_some(())?;
    land.world.get_mut::<Inventory>(bare)?.slots[slot] = Some(stack.clone());
    Some(())
}

fn eject(land: &mut Land, position: BlockPos, facing: Direction, stack: &ItemStack) -> bool {
    let (mouth, speed) =
        (middle_of(position) + facing.vector() * 0.7 - DVec3::Y * 0.14, land.rng().gen_range(0.2..0.3));
    let spread = DVec3::from_array([(); 3].map(|()| land.rng().gen_range(-0.05..0.05)));
    let velocity = DVec3 { y: 0.2, ..facing.vector() * speed } + spread;
    entities::toss(land.world, land.dimension, mouth, velocity, stack).is_some()
}
