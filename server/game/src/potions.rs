//! What a potion does when it is drunk, splashed, left as a cloud, or carried on an arrow.

use skyholm_data::nbt::list_of;
use skyholm_data::potion::{Dose, doses};
use skyholm_data::protocol::VarInt;
use skyholm_data::short_id;
use skyholm_host::entity::FieldType;

use crate::entities::Body;
use crate::fire;
use crate::prelude::*;
use crate::vitals::{self, EFFECT_NAMES};

const WATER_COLOUR: i32 = 0x385dc6;
const SPLASH_REACH: DVec3 = DVec3::new(4.0, 2.0, 4.0);
const CLOUD_WAIT_TICKS: i32 = 10;
const CLOUD_PERIOD: i32 = 20;
const MIN_CLOUD_PERIOD: i32 = 5;
const MAX_CLOUD_RADIUS: f32 = 32.0;

pub fn water_bottle() -> ItemStack {
    ItemStack::new(ItemKind::Potion, 1, Some(compound! { "Potion" => "minecraft:water" }))
}

/// The id of the potion in a bottle, without `minecraft:`.
pub fn id_of(stack: &ItemStack) -> Option<&str> {
    stack.nbt.as_ref()?.string("Potion").map(short_id)
}

pub fn is_water(stack: &ItemStack) -> bool {
    id_of(stack) == Some("water")
}

/// The colour of what an item's tag, an arrow or a cloud holds, if it holds any effect.
pub fn colour_of(nbt: &Compound) -> Option<i32> {
    let mixed = vitals::mixed_colour(
        doses_of(nbt).into_iter().map(|(name, amplifier, _)| (name, i32::from(amplifier) + 1)),
    );
    nbt.int("CustomPotionColor").or(nbt.int("Color")).or(mixed)
}

/// Gives a player or mob the effects in some NBT. `scales` weaken the instant ones, and shorten the others.
pub fn apply(world: &mut World, player: Entity, nbt: &Compound, cause: Cause, scales: [f64; 2]) {
    for (name, amplifier, ticks) in doses_of(nbt) {
        let strength = (f64::from(1u32 << amplifier.min(24)) * scales[0]) as f32;
        match name {
            "instant_health" | "instant_damage" => vitals::act_at_once(world, player, name, strength, cause),
            _ => {
                _ = vitals::add_effect(
                    world,
                    player,
                    name,
                    amplifier,
                    if ticks < 0 { ticks } else { ((f64::from(ticks) * scales[1]) as i32).max(1) },
                    shows_particles(nbt, name),
                )
            }
        }
    }
}

/// Breaks a thrown potion. Whoever it hit directly gets all of it.
pub fn burst(land: &mut Land, cause: Cause, stack: &ItemStack, point: DVec3, target: Option<Entity>) {
    let (mut tag, cell) = (stack.nbt.clone().unwrap_or_default(), BlockPos::from_pos(point));
    land.effect(cell, Effect::Splash, colour_of(&tag).unwrap_or(WATER_COLOUR));
    if is_water(stack) {
        cell.around().into_iter().chain([cell]).for_each(|position| fire::douse(land, cause, position));
    } else if stack.item == ItemKind::LingeringPotion {
        tag.retain(|key, _| key.contains("Potion"));
        tag.rename("CustomPotionEffects", "Effects");
        tag.extend(compound! { "Radius" => 3f32, "RadiusOnUse" => -0.5f32, "RadiusPerTick" => -0.005f32, "Duration" => 600 });
        tag.extend(compound! { "WaitTime" => CLOUD_WAIT_TICKS, "ReapplicationDelay" => CLOUD_PERIOD });
        land.launch("area_effect_cloud", cause, point, DVec3::ZERO, tag);
        return;
    }
    for player in land.living_in(Aabb::new(point - SPLASH_REACH, point + SPLASH_REACH)) {
        let distance = land
            .world
            .get::<Location>(player)
            .filter(|_| target != Some(player))
            .map_or(0.0, |at| at.position.distance(point));
        if distance < SPLASH_REACH.x && may_dose(land, cause, player) {
            apply(land.world, player, &tag, cause, [1.0 - distance / SPLASH_REACH.x; 2]);
            land.world
                .get_mut::<vitals::Vitals>(player)
                .filter(|_| is_water(stack))
                .iter_mut()
                .for_each(|vitals| vitals.fire = 0);
        }
    }
}

pub fn tick_cloud(land: &mut Land, body: &mut Body) -> Option<()> {
    let (age, nbt) = (land.add_to(body.entity, "Age", 1), land.saved(body.entity));
    let [wait, mut duration, delay, duration_on_use] =
        ["WaitTime", "Duration", "ReapplicationDelay", "DurationOnUse"].map(|key| nbt.int(key).unwrap_or(0));
    let [radius, per_tick, on_use] =
        ["Radius", "RadiusPerTick", "RadiusOnUse"].map(|key| nbt.float(key).unwrap_or(0.0));
    // Packs make a cloud last for ever by having this sum overflow, as it does in Java.
    (age < wait.wrapping_add(duration)).then_some(())?;
    let mut new_radius = (radius + if age >= wait { per_tick } else { 0.0 }).clamp(0.0, MAX_CLOUD_RADIUS);
    let is_due = age >= wait && age.abs_diff(wait).is_multiple_of(delay.max(MIN_CLOUD_PERIOD).unsigned_abs());
    if is_due && !doses_of(nbt).is_empty() {
        let (mut potion, cause, width) =
            (nbt.clone(), land.cause_of(body.entity, Force::Projectile), 2.0 * f64::from(new_radius));
        // Only a potion's own effects are cut short.
        let custom = compound! { "Effects" => list_of(potion.take_children("Effects")) };
        for player in land.living_in(Aabb::from_bottom_size(body.position, DVec3::new(width, 0.5, width))) {
            if may_dose(land, cause, player) {
                apply(land.world, player, &potion, cause, [0.5, 0.25]);
                apply(land.world, player, &custom, cause, [0.5, 1.0]);
                (new_radius, duration) = (new_radius + on_use, duration.saturating_add(duration_on_use));
                land.save(body.entity, "Duration", duration);
            }
        }
    }
    (new_radius >= 0.5 || new_radius == radius).then_some(())?;
    land.save(body.entity, "Radius", new_radius);
    body.show(land, 8, FieldType::Float, new_radius);
    body.show(land, 9, FieldType::Int, VarInt(colour_of(land.saved(body.entity)).unwrap_or(WATER_COLOUR)));
    Some(())
}

/// One's own potion always works.
fn may_dose(land: &Land, cause: Cause, player: Entity) -> bool {
    cause == Cause::Player(player) || land.may_hurt(cause, player)
}

fn shows_particles(nbt: &Compound, effect: &str) -> bool {
    let mut custom = nbt.children("CustomPotionEffects").iter().chain(nbt.children("Effects"));
    let id = vitals::effect_id(effect).map(i32::from);
    !custom.any(|entry| entry.int("Id") == id && entry.int("ShowParticles") == Some(0))
}

fn doses_of(nbt: &Compound) -> Vec<Dose> {
    let custom =
        nbt.children("CustomPotionEffects").iter().chain(nbt.children("Effects")).filter_map(|entry| {
            let name = *EFFECT_NAMES.get(usize::try_from(entry.int("Id")?).ok()?.checked_sub(1)?)?;
            Some((
                name,
                entry.int("Amplifier").unwrap_or(0) as u8,
                entry.int("Duration").unwrap_or(1).max(-1),
            ))
        });
    doses(nbt.string("Potion").unwrap_or("")).into_iter().chain(custom).take(2 * EFFECT_NAMES.len()).collect()
}
