//! Powers over jumping, falling, climbing, swimming and digging. A client works those out for itself, so the
//! nearest status effect stands in for each.

use skyholm_data::{Aabb, Hand, gear};
use skyholm_game::hooks::{Act, add_hook, dug_block};
use skyholm_game::senses::depth_in;
use skyholm_game::{Inventory, acts_as, chunks};
use skyholm_host::player::Stance;
use skyholm_world::collision;

use super::status::{EFFECT_TICKS, Kept, stand_in};
use crate::prelude::*;

const JUMP_SPEED: f64 = 0.42;
const JUMP_PER_LEVEL: f64 = 0.1;
/// Gravity nearer to Slow Falling's 0.01 than to the usual 0.08.
const SLOW_GRAVITY: f64 = 0.045;
/// About a ladder's pace.
const RISING: Kept = ("levitation", 2);
/// A client takes the amplifier as -1, and so stays level.
const HOVERING: Kept = ("levitation", 255);
const SLOW_FALLING: Kept = ("slow_falling", 0);
/// A climber who looks further down than this, in degrees, does not rise.
const STEEPEST_GLANCE: f32 = 30.0;
/// What each level of Mining Fatigue multiplies the speed by.
const FATIGUES: [f64; 5] = [1.0, 0.3, 0.09, 0.0027, 0.00081];
const HASTE_PER_LEVEL: f64 = 0.2;

/// On a holder who can climb while it is active.
pub(crate) struct Climbing;

struct Jump(Vec<Modifier>, Action<Entity>);

struct BreakSpeed(Vec<Modifier>, Condition<BlockAt>);

pub fn register(types: &mut Types) {
    types.power("modify_jump", |fields, power| {
        power.add(Jump(fields.modifiers("modifier")?, fields.action("entity_action")));
        stand_in(power, Some("origins:jump"), 1, |world, holder, _| [jump_boost(world, holder)]);
        Some(())
    });
    types.power("modify_falling", |fields, power| {
        let (is_slow, hurts) =
            (fields.require("velocity").number()? <= SLOW_GRAVITY, fields.get("take_fall_damage").flag(true));
        stand_in(power, None, 1, move |world, holder, power| {
            let is_on = is_active(world, holder, &power.id);
            (is_on && !hurts).then(|| forget_fall(world, holder));
            [(is_on && is_slow).then_some(SLOW_FALLING)]
        });
        Some(())
    });
    types.power("climbing", climbing);
    types.power("modify_swim_speed", |fields, power| {
        let modifiers = fields.modifiers("modifier")?;
        swims_faster(power, move |world, holder| modify(world, holder, 1.0, &modifiers) > 1.0);
        Some(())
    });
    types.power("modify_break_speed", |fields, power| {
        power.add(BreakSpeed(fields.modifiers("modifier")?, fields.condition("block_condition")));
        stand_in(power, Some("origins:digging"), 1, |world, holder, _| {
            dig_effects(world, holder).unwrap_or_default()
        });
        Some(())
    });
}

pub fn build(setup: &mut Setup) {
    add_hook(setup, |world, player, act: &mut Act| {
        if matches!(act, Act::Jumped) {
            active_owned::<Jump>(world, player).iter().for_each(|(_, jump)| jump.1.run_on(world, player));
        }
    });
}

pub fn swims_faster(power: &mut Power, is_faster: impl Fn(&World, Entity) -> bool + Send + Sync + 'static) {
    stand_in(power, None, 2 * EFFECT_TICKS, move |world, holder, power| {
        let is_on =
            depth_in(world, holder, |fluid| !fluid.is_lava) > 0.0 && is_active(world, holder, &power.id);
        [(is_on && is_faster(world, holder)).then_some(("dolphins_grace", 0))]
    });
}

fn jump_boost(world: &World, holder: Entity) -> Option<Kept> {
    let speed = modify(world, holder, JUMP_SPEED, active::<Jump>(world, holder).flat_map(|own| &own.1.0));
    let level = ((speed.max(0.0) - JUMP_SPEED) / JUMP_PER_LEVEL).round().min(100.0) as i8;
    // Only a client reads the amplifier as a signed byte, which makes a jump lower.
    (level > 0 || (level < 0 && world.get::<Player>(holder).is_some()))
        .then_some(("jump_boost", (level - 1) as u8))
}

/// Its value is whether the holder has climbed by it since they last stood on the ground.
fn climbing(fields: Fields, power: &mut Power) -> Option<()> {
    let (may_hold, hold) =
        (fields.get("allow_holding").flag(true), fields.condition::<Entity>("hold_condition"));
    stand_in(power.add(Climbing), None, 1, move |world, holder, power| {
        let (Some(&stance), Some(&at)) = (world.get::<Stance>(holder), world.get::<Location>(holder)) else {
            return [None];
        };
        let (body, land) = (stance.body(at.position), chunks(world, at.dimension));
        let margin = DVec3::new(0.1, 0.0, 0.1);
        let (sin, cos) = f64::from(at.yaw).to_radians().sin_cos();
        let faces_wall = || !collision::is_clear(land, body + DVec3::new(-sin, 0.0, cos) * margin);
        let is_at_wall = || !collision::is_clear(land, Aabb::new(body.min() - margin, body.max() + margin));
        let is_on = is_active(world, holder, &power.id);
        let has_climbed =
            is_on || (!stance.on_ground && state(world, holder, &power.id).is_some_and(|own| own.value != 0));
        let effect = match stance {
            Stance { is_sneaking: false, .. } if is_on && at.pitch < STEEPEST_GLANCE && faces_wall() => {
                Some(RISING)
            }
            Stance { on_ground: true, .. } => None,
            Stance { is_sneaking: true, .. }
                if may_hold && has_climbed && is_at_wall() && (is_on || hold.holds(world, &holder)) =>
            {
                Some(HOVERING)
            }
            _ => is_on.then_some(SLOW_FALLING),
        };
        swap_value(world, holder, &power.id, has_climbed.into());
        effect.inspect(|_| forget_fall(world, holder));
        [effect]
    });
    Some(())
}

fn forget_fall(world: &mut World, holder: Entity) {
    if let Some(mut vitals) = world.get_mut::<Vitals>(holder).filter(|own| own.fall_distance > 0.0) {
        vitals.fall_distance = 0.0;
    }
}

/// Fatigue takes the speed below the wanted one, and Haste brings it up to it. They are on only while a block
/// is being dug, since they change the speed of blows too.
fn dig_effects(world: &World, player: Entity) -> Option<[Option<Kept>; 2]> {
    let (position, at) = (dug_block(world, player)?, world.get::<Location>(player)?);
    let (block, state) =
        (BlockAt { dimension: at.dimension, position }, chunks(world, at.dimension).block(position));
    let tool = acts_as(world.get::<Inventory>(player)?.held(Hand::Main));
    // The mod changes the part of the block that goes in one tick.
    let usual = f64::from(gear::dig_speed(tool, state) / state.hardness())
        / if gear::can_harvest(tool, state) { 30.0 } else { 100.0 };
    let parts = active::<BreakSpeed>(world, player).filter(|own| own.1.1.holds(world, &block));
    let factor = Some(modify(world, player, usual, parts.flat_map(|own| &own.1.0)) / usual)
        .filter(|own| own.is_finite())?;
    let fatigue = FATIGUES.iter().position(|&own| own <= factor + 0.05 * own).unwrap_or(FATIGUES.len() - 1);
    let haste = ((factor / FATIGUES[fatigue] - 1.0) / HASTE_PER_LEVEL).round().clamp(0.0, 127.0) as u8;
    let effect = |name, level: u8| Some((name, level.checked_sub(1)?));
    Some([effect("mining_fatigue", fatigue as u8), effect("haste", haste)])
}
