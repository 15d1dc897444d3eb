//! Brewing stands. Their slots are three bottles, the ingredient, and the blaze powder.

use skyholm_data::{full_id, potion};

use crate::containers::{Slot, items_of, store_items, take_from};
use crate::potions;
use crate::prelude::*;

const BREW_TICKS: i32 = 400;
const BREWS_PER_POWDER: i32 = 20;
const INGREDIENT: usize = 3;
const FUEL: usize = 4;
/// What is being brewed. Vanilla forgets this when the chunk unloads.
const BREWING_KEY: &str = "skyholm:brewing";

/// The two numbers behind the menu's arrow and its bar of fuel.
pub fn progress(nbt: &Compound) -> Vec<i16> {
    ["BrewTime", "Fuel"].map(|key| nbt.int(key).unwrap_or(0) as i16).into()
}

/// `None` once there is nothing to do.
pub fn tick(land: &mut Land, position: BlockPos, state: BlockState) -> Option<()> {
    let before = items_of(land.world, land.dimension, position, 5);
    let (mut slots, mut fuel, left) = (
        before.clone(),
        land.number(position, "Fuel").max(0),
        land.number(position, "BrewTime").clamp(0, BREW_TICKS),
    );
    let shown = [PropName::HasBottle0, PropName::HasBottle1, PropName::HasBottle2].into_iter().zip(&slots);
    land.set(position, shown.fold(state, |state, (name, bottle)| state.with_flag(name, bottle.is_some())));
    if fuel == 0 && acts_as(slots[FUEL].as_ref()) == ItemKind::BlazePowder {
        take_from(&mut slots[FUEL], 1);
        fuel = BREWS_PER_POWDER;
    }
    let ingredient = acts_as(slots[INGREDIENT].as_ref());
    let made: Vec<_> =
        slots[..INGREDIENT].iter().map(|bottle| brewed(bottle.as_ref()?, ingredient)).collect();
    let is_same = land
        .nbt(position)
        .and_then(|nbt| nbt.string(BREWING_KEY))
        .is_none_or(|name| name == ingredient.to_str());
    let now_left = match left {
        _ if made.iter().all(Option::is_none) => 0,
        0 if fuel > 0 => BREW_TICKS,
        _ if is_same => (left - 1).max(0),
        _ => 0,
    };
    if left == 1 && is_same && made.iter().any(Option::is_some) {
        slots.iter_mut().zip(made).for_each(|(bottle, made)| *bottle = made.or(bottle.take()));
        take_from(&mut slots[INGREDIENT], 1);
    }
    (left > 0 || now_left > 0 || slots != before).then_some(())?;
    if slots != before {
        store_items(land.world, land.dimension, &[position], &slots).ok()?;
    }
    if slots[INGREDIENT] != before[INGREDIENT] {
        land.effect(position, Effect::Brew, 0);
        (ingredient == ItemKind::DragonBreath).then(|| land.pop(position.up(), ItemKind::GlassBottle, 1));
    }
    let fuel = fuel - i32::from(now_left == BREW_TICKS);
    land.nbt_mut(position)?.extend(
        compound! { "BrewTime" => now_left as i16, "Fuel" => fuel as i8, BREWING_KEY => ingredient.to_str() },
    );
    Some(())
}

fn brewed(bottle: &ItemStack, ingredient: ItemKind) -> Slot {
    let (item, id) = (acts_as(bottle), potions::id_of(bottle)?);
    let (item, id) = match potion::rebottled(item, ingredient) {
        Some(other) => (other, id.to_owned()),
        None => (item, potion::brewed(id, ingredient).filter(|_| item.to_str().ends_with("potion"))?),
    };
    Some(ItemStack::new(item, bottle.count(), Some(compound! { "Potion" => full_id(&id) })))
}
