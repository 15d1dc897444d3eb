//! Arrows and thrown tridents: their hits, sticking in blocks, and being picked up.

use skyholm_data::enchantment;
use skyholm_host::entity::FieldType;
use skyholm_host::guard::ask_guards_about;
use skyholm_world::collision::Hit;

use super::{Impact, fly, hit_block, is_target, owner_of, stack_of, strike};
use crate::entities::{Body, Litter, show_collection};
use crate::prelude::*;
use crate::redstone::switches;
use crate::{Inventory, fluids, potions, vitals, weather};

pub const PUNCH_KEY: &str = "skyholm:punch";
const GRAVITY: f64 = 0.05;
const LIFETIME_TICKS: i32 = 1200;
const TRIDENT_DAMAGE: f32 = 8.0;
const NO_GRAVITY_FIELD: u8 = 5;
/// Of its flags, the one that lets a trident pass through blocks.
const RETURNING_FLAG: u8 = 2;

/// Those whom it has gone through.
#[derive(Clone, Default, Component)]
struct Pierced(Vec<Entity>);

pub fn tick(land: &mut Land, body: &mut Body) -> Option<()> {
    if land.world.get::<Litter>(body.entity).is_some() {
        return lie(land, body);
    }
    let (is_trident, is_stuck) = (body.kind == "trident", land.saved(body.entity).is_set("inGround"));
    let is_spent = land.saved(body.entity).is_set("DealtDamage");
    if is_trident
        && (is_spent || is_stuck || body.position.y < land.chunks().kind().min_y().into())
        && come_back(land, body).is_some()
    {
        return stays_unless_collected(land, body);
    }
    if is_stuck {
        return lie(land, body);
    }
    match land.block(BlockPos::from_pos(body.position)) {
        there if fluids::is_water(there) => land.save(body.entity, "Fire", 0i16),
        there if there.is(BlockKind::Lava) || there.is_in(BlockTag::Fire) => {
            land.save(body.entity, "Fire", 160i16)
        }
        _ => {}
    }
    let passed = land.world.get::<Pierced>(body.entity).cloned().unwrap_or_default();
    let can_hit = |land: &Land, other| !is_spent && is_target(land, other) && !passed.0.contains(&other);
    match fly(land, body, GRAVITY, if is_trident { 0.99 } else { 0.6 }, can_hit) {
        Some(Impact::Block(hit)) => stick(land, body, hit),
        Some(Impact::Body(target)) => return hit_body(land, body, target, passed),
        None => {}
    }
    Some(())
}

fn stick(land: &mut Land, body: &mut Body, hit: Hit) {
    (body.position, body.velocity) = (body.position - body.velocity.normalize_or_zero() * 0.05, DVec3::ZERO);
    land.save(body.entity, "inGround", true);
    land.save(body.entity, "inBlockState", skyholm_data::block::to_nbt(land.block(hit.position)));
    land.save(body.entity, "crit", false);
    body.show(land, 8, FieldType::Byte, 0u8);
    land.sound(hit.position, Sound::EntityArrowHit);
    hit_block(land, body, hit, 20);
    let (cell, cause) = (BlockPos::from_pos(body.position), land.cause_of(body.entity, Force::Projectile));
    if switches::is_wooden(land.block(cell)) && land.allows(cause, ActionKind::Use, cell) {
        switches::press(land, cell, land.block(cell));
    }
    if land.block(hit.position).is(BlockKind::LightningRod) {
        channel(land, body, hit.position.up());
    }
}

fn lie(land: &mut Land, body: &mut Body) -> Option<()> {
    let was_litter = land.world.get::<Litter>(body.entity).is_some();
    let ticks = if was_litter { Litter::PERIOD } else { 1 };
    let is_loose = (was_litter || body.age.is_multiple_of(4))
        && collision::is_clear(land.chunks(), Aabb::new(body.position - 0.06, body.position + 0.06));
    if is_loose {
        land.save(body.entity, "inGround", false);
    }
    let (is_trident, pickup) = (body.kind == "trident", land.saved(body.entity).int("pickup"));
    let is_litter = !is_loose && !is_trident && !matches!(pickup, Some(1 | 2));
    if is_litter && !was_litter {
        land.world.entity_mut(body.entity).insert(Litter);
    } else if was_litter && !is_litter {
        land.world.entity_mut(body.entity).remove::<Litter>();
    }
    // A trident that someone can pick up waits for them.
    let lasts = is_trident && pickup == Some(1);
    (lasts || land.add_to(body.entity, "life", ticks as i32) < LIFETIME_TICKS).then_some(())?;
    if is_litter { Some(()) } else { stays_unless_collected(land, body) }
}

fn stays_unless_collected(land: &mut Land, body: &Body) -> Option<()> {
    let (reach, owner) = (DVec3::new(1.25, 0.75, 1.25), owner_of(land, body));
    let players = land.players_in(Aabb::new(body.position - reach, body.position + reach));
    let is_collected = players.into_iter().any(|player| collect(land, body, player, owner).is_some());
    (!is_collected).then_some(())
}

/// `pickup` is 1 for what anyone gets back, and 2 for what only creative mode can clear away.
fn collect(land: &mut Land, body: &Body, player: Entity, owner: Option<Entity>) -> Option<()> {
    let is_anothers = || body.kind == "trident" && land.saved(body.entity).contains_key("Owner");
    (owner == Some(player)
        || (!is_anothers()
            && ask_guards_about(land.world, Cause::Player(player), ActionKind::Take, body.entity).is_ok()))
    .then_some(())?;
    match land.saved(body.entity).int("pickup")? {
        1 => {
            let mut stack = stack_of(land, body)
                .or_else(|| Some(ItemStack::new(ItemKind::from_str(body.kind)?, 1, None)))?
                .counted(1);
            land.world.get_mut::<Inventory>(player)?.add(&mut stack);
            stack.is_none().then_some(())?;
        }
        2 if land.world.get(player) == Some(&GameMode::Creative) => {}
        _ => return None,
    }
    show_collection(land.world, player, body.entity, 1);
    Some(())
}

/// Flies a loyal trident toward its owner, if they are here.
fn come_back(land: &mut Land, body: &mut Body) -> Option<()> {
    let loyalty =
        Some(enchantment::level(stack_of(land, body).as_ref(), "loyalty")).filter(|&level| level > 0)?;
    let owner = owner_of(land, body).filter(|&owner| vitals::has_body(land.world, owner))?;
    let line = land.world.get::<Location>(owner).filter(|at| at.dimension == land.dimension)?.position
        + DVec3::Y * 1.5
        - body.position;
    land.save(body.entity, "DealtDamage", true);
    land.save(body.entity, "inGround", false);
    body.show(land, 8, FieldType::Byte, RETURNING_FLAG);
    body.show(land, NO_GRAVITY_FIELD, FieldType::Bool, true);
    let speed =
        body.velocity.dot(line.normalize_or_zero()).max(0.0) * 0.95 + 0.05 * f64::from(loyalty.min(10));
    body.velocity = line.clamp_length_max(speed);
    body.position += body.velocity;
    Some(())
}

fn hit_body(land: &mut Land, body: &mut Body, target: Entity, mut passed: Pierced) -> Option<()> {
    let (nbt, cause) = (land.saved(body.entity).clone(), land.cause_of(body.entity, Force::Projectile));
    let is_trident = body.kind == "trident";
    let plain =
        (body.velocity.length() as f32 * nbt.float("damage").unwrap_or(2.0)).clamp(0.0, 1e6).ceil() as i32;
    let damage = plain + if nbt.is_set("crit") { land.rng().gen_range(0..plain / 2 + 2) } else { 0 };
    let thrust =
        || TRIDENT_DAMAGE + crate::mobs::extra_damage(land.world, stack_of(land, body).as_ref(), target);
    let (kind, damage) = if is_trident { ("trident", thrust()) } else { ("arrow", damage as f32) };
    let has_hurt = strike(land, body, target, kind, damage).is_some();
    if has_hurt && is_trident {
        channel(land, body, BlockPos::from_pos(body.position));
    }
    if !has_hurt || is_trident {
        land.save(body.entity, "DealtDamage", true);
        body.velocity *= -0.1;
        return Some(());
    }
    if let Some(level @ 1..) = nbt.int(PUNCH_KEY) {
        vitals::knock_back(land.world, target, body.velocity * DVec3::new(1.0, 0.0, 1.0), level);
    }
    vitals::set_on_fire(land.world, target, if nbt.int("Fire") > Some(0) { 100 } else { 0 });
    potions::apply(land.world, target, &nbt, cause, [1.0, 0.125]);
    if body.kind == "spectral_arrow" {
        vitals::add_effect(land.world, target, "glowing", 0, 200, true);
    }
    passed.0.push(target);
    (passed.0.len() as i32 <= nbt.int("PierceLevel")?)
        .then(|| _ = land.world.entity_mut(body.entity).insert(passed))
}

/// In a storm, a trident with Channeling calls lightning down on what it hits under the sky.
fn channel(land: &mut Land, body: &Body, position: BlockPos) {
    let is_channeling = enchantment::level(stack_of(land, body).as_ref(), "channeling") > 0;
    if is_channeling && weather::is_thundering(land.world) && land.light(Layer::Sky, position) == 15 {
        weather::strike(land, land.cause_of(body.entity, Force::Fire), position);
    }
}
