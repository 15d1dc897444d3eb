//! Hunger, and the healing and starving that follow from it.

use bevy_ecs::prelude::*;
use skyholm_data::{Difficulty, GameMode};
use skyholm_host::clock::Clock;

use super::damage::heal;
use super::{Attributes, MAX_FOOD, Vitals, hurt};
use crate::hooks::{Measure, has_quirk, measure};
use crate::rules;

const EXHAUSTION_PER_POINT: f32 = 4.0;
/// What healing half a heart costs.
const HEALING_EXHAUSTION: f32 = 6.0;

/// Tires a player. Each 4 cost a point of saturation or food.
pub fn exhaust(world: &mut World, player: Entity, amount: f32) {
    if amount == 0.0 {
        return;
    }
    let amount = measure(world, player, Measure::Exhaustion, amount.into()) as f32;
    let tires = matches!(world.get(player), Some(GameMode::Survival | GameMode::Adventure));
    world
        .get_mut::<Vitals>(player)
        .filter(|_| tires)
        .iter_mut()
        .for_each(|vitals| vitals.exhaustion = (vitals.exhaustion + amount).min(40.0));
}

pub fn feed(vitals: &mut Vitals, points: i32, quality: f32) {
    vitals.food = vitals.food.saturating_add(points).clamp(0, MAX_FOOD);
    vitals.saturation = (vitals.saturation + 2.0 * points as f32 * quality).max(0.0).min(vitals.food as f32);
}

pub(super) fn tick(world: &mut World, player: Entity) -> Option<()> {
    let (difficulty, tick, most) = (
        rules::difficulty(world),
        world.resource::<Clock>().tick,
        world.get::<Attributes>(player)?.get("max_health"),
    );
    let (regenerates, is_peaceful) =
        (rules::is_on(world, "naturalRegeneration"), difficulty == Difficulty::Peaceful);
    if is_peaceful && regenerates && tick.is_multiple_of(20) {
        heal(world, player, 1.0);
        feed(&mut *world.get_mut::<Vitals>(player)?, 2, 0.0);
    }
    let regenerates = regenerates && !has_quirk(world, player, |quirks| quirks.cannot_regenerate);
    let mut vitals = world.get_mut::<Vitals>(player)?;
    if vitals.exhaustion > EXHAUSTION_PER_POINT {
        vitals.exhaustion -= EXHAUSTION_PER_POINT;
        vitals.food = (vitals.food - i32::from(vitals.saturation <= 0.0 && !is_peaceful)).max(0);
        vitals.saturation = (vitals.saturation - 1.0).max(0.0);
    }

    let can_heal = regenerates && vitals.health < most as f32;
    let (period, spent) = match vitals.food {
        MAX_FOOD if can_heal && vitals.saturation > 0.0 => (10, vitals.saturation.min(HEALING_EXHAUSTION)),
        18.. if can_heal => (80, HEALING_EXHAUSTION),
        0 => (80, 0.0),
        _ => (0, 0.0),
    };
    vitals.food_timer = if vitals.food_timer + 1 < period { vitals.food_timer + 1 } else { 0 };
    (period > 0 && vitals.food_timer == 0).then_some(())?;
    // Hunger takes a player down to five hearts on easy, half of one on normal, and none on hard.
    if vitals.food == 0 && vitals.health > [10.0, 10.0, 1.0, 0.0][difficulty as usize] {
        return hurt(world, player, "starve", 1.0, None);
    }
    heal(world, player, spent / HEALING_EXHAUSTION);
    exhaust(world, player, spent);
    Some(())
}
