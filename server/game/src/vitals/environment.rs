//! What a player's or mob's surroundings do to them: falls, the void, fire, water and walls.

use bevy_ecs::prelude::*;
use rand::Rng;
use skyholm_data::{
    Aabb, BlockKind, BlockPos, BlockState, BlockStateExt, BlockTag, DVec3, GameMode, ItemKind, PropName,
    enchantment,
};
use skyholm_host::entity::{Location, Metadata};
use skyholm_host::guard::{ActionKind, Cause, ask_guards};
use skyholm_host::player::{Abilities, LastMove, Stance, TeleportedEvent, passage_of, teleport};
use skyholm_net::Intent;
use skyholm_world::{Area, collision};

use super::{Effects, MAX_AIR, Vitals, effect_level, exhaust, gear_of, hurt, set_on_fire};
use crate::entities::{eyes_of, space_of};
use crate::fluids::{ice, is_water};
use crate::hooks::{Act, Quirks, announce};
use crate::land::Land;
use crate::mobs::{Mob, Trait, has_trait};
use crate::places::{chance, chunks};
use crate::plugin_items::acts_as;
use crate::weather;

/// This far below the world, the void hurts.
pub const VOID_DEPTH: i32 = 64;
const SAFE_FALL: f32 = 3.0;
/// A move that leaves the ground at least this fast is a jump.
const MIN_JUMP: f64 = 0.2;

/// Marks a player whose next teleport does not break their fall.
#[derive(Component)]
pub struct KeepsFall;

/// Whether a player stands on something. The client's own word is not taken, or it would never land.
pub fn is_grounded(world: &World, player: Entity) -> bool {
    if let Some(mob) = world.get::<Mob>(player) {
        return mob.is_grounded;
    }
    world.get::<Location>(player).is_some_and(|&at| has_footing(world, at))
}

fn has_footing(world: &World, at: Location) -> bool {
    let soles = Aabb::from_bottom_size(
        at.position - DVec3::Y * 0.002,
        DVec3::new(Stance::WIDTH, 0.002, Stance::WIDTH),
    );
    !collision::is_clear(chunks(world, at.dimension), soles)
}

/// Whether a body's head is under water.
pub fn has_eyes_in_water(world: &World, player: Entity) -> bool {
    block_at_eyes(world, player).is_some_and(is_water)
}

pub(super) fn follow_move(world: &mut World, player: Entity, intent: &Intent) {
    if let Intent::Move { .. } = intent {
        fall_and_tire(world, player);
    }
}

pub(super) fn forget_falls(
    mut teleports: EventReader<TeleportedEvent>,
    mut players: Query<(&mut Vitals, Option<&KeepsFall>)>,
    mut commands: Commands,
) {
    for &TeleportedEvent(player) in &mut teleports {
        match players.get_mut(player) {
            Ok((mut vitals, None)) => vitals.fall_distance = 0.0,
            Ok(_) => _ = commands.entity(player).remove::<KeepsFall>(),
            Err(_) => {}
        }
    }
}

pub(super) fn tick(world: &mut World, player: Entity) -> Option<()> {
    let (at, stance) =
        (*world.get::<Location>(player)?, world.get::<Stance>(player).copied().unwrap_or_default());
    let is_dry = has_trait(world, player, Trait::Dry);
    let chunks = chunks(world, at.dimension);
    let is_in_void = at.position.y < f64::from(chunks.kind().min_y() - VOID_DEPTH);
    let (touched, ground) =
        (touched_blocks(world, player)?, chunks.block(BlockPos::from_pos(at.position - DVec3::Y * 0.2)));
    let touches = |test: fn(BlockState) -> bool| touched.iter().copied().any(test);
    let has_frost_boots = enchantment::level(gear_of(world, player)[2], "frost_walker") > 0;
    let is_in_lava = touches(|state| matches!(state.to_kind(), BlockKind::Lava | BlockKind::LavaCauldron));
    let is_wet = touches(|state| {
        is_water(state) || matches!(state.to_kind(), BlockKind::WaterCauldron | BlockKind::PowderSnow)
    }) || ((world.get::<Vitals>(player)?.fire > 0 || is_dry)
        && weather::rains_at(world, chunks, BlockPos::from_pos(at.position)));
    let is_in_thorns =
        touches(|state| state.is(BlockKind::SweetBerryBush) && state.number(PropName::Age) > 0)
            && world.get_entity(player)?.get_ref::<Location>()?.is_changed();
    let harms = [
        ("out_of_world", 4.0, is_in_void),
        ("lava", 4.0, is_in_lava),
        ("drown", 1.0, is_dry && is_wet),
        ("in_fire", 2.0, touches(|state| state.to_kind() == BlockKind::SoulFire)),
        ("in_fire", 1.0, touches(|state| state.is_in(BlockTag::Fire))),
        (
            "in_fire",
            1.0,
            touches(|state| state.is_in(BlockTag::Campfires) && state.flag(PropName::Lit))
                && !has_frost_boots,
        ),
        ("sweet_berry_bush", 1.0, is_in_thorns),
        ("cactus", 1.0, touches(|state| state.to_kind() == BlockKind::Cactus)),
        (
            "hot_floor",
            1.0,
            ground.to_kind() == BlockKind::MagmaBlock && !stance.is_sneaking && !has_frost_boots,
        ),
        (
            "in_wall",
            1.0,
            block_at_eyes(world, player)?.physics().opacity == 15
                && !passage_of(world, player).contains(&BlockPos::from_pos(eyes_of(world, player)?)),
        ),
    ];
    for (kind, amount, _) in harms.into_iter().filter(|harm| harm.2) {
        hurt(world, player, kind, amount, None);
    }

    if is_in_lava || touches(|state| state.is_in(BlockTag::Fire)) {
        set_on_fire(world, player, if is_in_lava { 300 } else { 160 });
    }
    let is_spared = matches!(world.get(player), Some(GameMode::Creative | GameMode::Spectator));
    let is_fireproof = has_trait(world, player, Trait::Fireproof);
    let mut vitals = world.get_mut::<Vitals>(player)?;
    let fire = if is_spared || is_wet || is_fireproof { 0 } else { vitals.fire };
    vitals.fire = (fire - 1).max(0);
    if fire > 0 && fire % 20 == 0 && !is_in_lava {
        hurt(world, player, "on_fire", 1.0, None);
    }
    breathe(world, player, is_spared)
}

fn breathe(world: &mut World, player: Entity, is_spared: bool) -> Option<()> {
    let (helmet, has_gills) = (gear_of(world, player)[5], has_trait(world, player, Trait::Gills));
    let (respiration, is_turtle) =
        (enchantment::level(helmet, "respiration"), acts_as(helmet) == ItemKind::TurtleHelmet);
    if let Some(kind) = world.get::<Quirks>(player).and_then(|quirks| quirks.gills) {
        return breathe_water(world, player, is_spared, respiration, &kind.name);
    }
    let is_under = if has_gills {
        touched_blocks(world, player)?.into_iter().any(is_water)
    } else {
        has_eyes_in_water(world, player)
    };
    if is_under == has_gills {
        let mut vitals = world.get_mut::<Vitals>(player)?;
        vitals.air = (vitals.air + 4).min(MAX_AIR);
        return (is_turtle && effect_level(world, player, "water_breathing") == 0)
            .then(|| _ = super::add_effect(world, player, "water_breathing", 0, 200, false));
    }
    let can_breathe = is_spared
        || [Trait::Amphibious, Trait::Undead].into_iter().any(|own| has_trait(world, player, own))
        || block_at_eyes(world, player)?.is(BlockKind::BubbleColumn)
        || ["water_breathing", "conduit_power"].into_iter().any(|name| effect_level(world, player, name) > 0);
    (!can_breathe).then(|| choke(world, player, respiration, "drown"))?
}

/// Rain neither gives such a body breath nor lets it lose any.
fn breathe_water(
    world: &mut World,
    player: Entity,
    is_spared: bool,
    respiration: i32,
    kind: &str,
) -> Option<()> {
    let (at, effects) = (*world.get::<Location>(player)?, world.get::<Effects>(player)?);
    let is_dosed =
        ["water_breathing", "conduit_power"].into_iter().any(|name| effects.potion(name).is_some());
    if is_spared || is_dosed || has_eyes_in_water(world, player) {
        return world.get_mut::<Vitals>(player).map(|mut vitals| vitals.air = (vitals.air + 4).min(MAX_AIR));
    }
    if weather::rains_at(world, chunks(world, at.dimension), BlockPos::from_pos(at.position)) {
        // A client fills its own air up on land.
        return world.get_mut::<Metadata>(player).map(|mut metadata| metadata.repeat(super::AIR_FIELD));
    }
    choke(world, player, respiration, kind)
}

fn choke(world: &mut World, player: Entity, respiration: i32, kind: &str) -> Option<()> {
    (chance(world).gen_range(0..=respiration) == 0).then_some(())?;
    let mut vitals = world.get_mut::<Vitals>(player)?;
    vitals.air -= 1;
    (vitals.air <= -20).then(|| vitals.air = 0)?;
    hurt(world, player, kind, 2.0, None)
}

fn fall_and_tire(world: &mut World, player: Entity) -> Option<()> {
    let (moved, at, stance) = (
        Some(world.get::<LastMove>(player)?.0).filter(|&moved| moved != DVec3::ZERO)?,
        *world.get::<Location>(player)?,
        *world.get::<Stance>(player)?,
    );
    let (touched, has_landed) = (touched_blocks(world, player)?, is_grounded(world, player));
    let is_swimming = touched.iter().copied().any(is_water);
    let is_held_up = is_swimming
        || stance.is_gliding
        || world.get::<Abilities>(player)?.is_flying
        || touched.iter().any(|state| {
            state.is_in(BlockTag::Climbable)
                || matches!(state.to_kind(), BlockKind::Cobweb | BlockKind::PowderSnow)
        })
        || ["slow_falling", "levitation"].into_iter().any(|name| effect_level(world, player, name) > 0);

    // Only a jump rises this fast.
    let jump_cost = if (0.41..0.43).contains(&moved.y) && !has_landed {
        [0.05, 0.2][usize::from(stance.is_sprinting)]
    } else {
        0.0
    };
    if moved.y > MIN_JUMP
        && !has_landed
        && has_footing(world, Location { position: at.position - moved, ..at })
    {
        announce(world, player, Act::Jumped);
    }
    let rate = if is_swimming { 0.01 } else { 0.1 * f32::from(stance.is_sprinting && has_landed) };
    exhaust(world, player, jump_cost + rate * moved.x.hypot(moved.z) as f32);

    let mut vitals = world.get_mut::<Vitals>(player)?;
    // As in vanilla, the move that lands is not counted.
    let fallen = if is_held_up { 0.0 } else { vitals.fall_distance };
    vitals.fall_distance = if has_landed || is_held_up { 0.0 } else { fallen - moved.y.min(0.0) as f32 };
    has_landed.then_some(())?;
    ice::walk_on_water(world, player);
    trample(world, player, at, fallen);
    land(world, player, fallen, stance.is_sneaking)
}

/// Hurts one who has fallen this many blocks, as far as the ground does not soften it.
pub fn land(world: &mut World, player: Entity, fallen: f32, is_sneaking: bool) -> Option<()> {
    if fallen > 0.0 {
        announce(world, player, Act::Landed { fallen });
    }
    // As in vanilla, whoever may fly is not hurt by a fall.
    world.get::<Abilities>(player).is_none_or(|abilities| !abilities.has_leave).then_some(())?;
    let at = *world.get::<Location>(player)?;
    let (fallen, softness) = match chunks(world, at.dimension)
        .block(BlockPos::from_pos(at.position - DVec3::Y * 0.2))
    {
        ground if ground.is_in(BlockTag::Beds) => (fallen / 2.0, 1.0),
        BlockState::SLIME_BLOCK if !is_sneaking => (0.0, 0.0),
        ground if matches!(ground.to_kind(), BlockKind::HayBlock | BlockKind::HoneyBlock) => (fallen, 0.2),
        _ => (fallen, 1.0),
    };
    // A boost that a plugin keeps only stands in for another height of jump.
    let boost =
        world.get::<super::Effects>(player)?.potion("jump_boost").map_or(0.0, |own| f32::from(own.0) + 1.0);
    hurt(world, player, "fall", ((fallen - SAFE_FALL - boost) * softness).ceil(), None)
}

fn trample(world: &mut World, player: Entity, at: Location, fallen: f32) -> Option<()> {
    let ground = BlockPos::from_pos(at.position - DVec3::Y * 0.2);
    let is_farmland = chunks(world, at.dimension).block(ground).to_kind() == BlockKind::Farmland;
    (is_farmland && fallen > 0.5 && chance(world).r#gen::<f32>() < fallen - 0.5).then_some(())?;
    ask_guards(world, Cause::Player(player), ActionKind::Trample, at.dimension, ground).ok()?;
    Land::run(world, at.dimension, |land| land.set(ground, BlockState::DIRT)).then_some(())?;
    // Dirt is a sixteenth higher.
    teleport(world, player, Location { position: DVec3 { y: f64::from(ground.y + 1), ..at.position }, ..at })
        .then_some(())
}

fn touched_blocks(world: &World, player: Entity) -> Option<Vec<BlockState>> {
    let at = world.get::<Location>(player)?;
    let (body, chunks) = (space_of(world, player)?, chunks(world, at.dimension));
    let cells = Area::between(BlockPos::from_pos(body.min() + 1e-4), BlockPos::from_pos(body.max() - 1e-4));
    Some(cells.positions().map(|cell| chunks.block(cell)).filter(|state| !state.is_air()).collect())
}

fn block_at_eyes(world: &World, player: Entity) -> Option<BlockState> {
    let at = world.get::<Location>(player)?;
    Some(chunks(world, at.dimension).block(BlockPos::from_pos(eyes_of(world, player)?)))
}
