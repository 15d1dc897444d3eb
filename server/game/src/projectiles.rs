//! What is shot or thrown: setting it off, and its flight to the first thing in its way.

pub mod arrows;
pub mod bows;
mod curses;
pub mod fangs;
pub mod fireworks;
pub mod fishing;
pub mod thrown;

use skyholm_data::nbt::uuid;
use skyholm_data::{List, item};
use skyholm_host::entity::{Riding, Tracked};
use skyholm_world::collision::Hit;

pub use self::curses::Curse;
use crate::entities::{Body, Litter, Shooter, body_of};
use crate::prelude::*;
use crate::redstone::sensors;
use crate::{fire, fluids, hooks, vitals};

/// For this long it passes through whoever set it off.
const LEAVING_TICKS: u32 = 5;
/// How far from a body it still counts as a hit.
const MARGIN: f64 = 0.3;
const PEARL_COOLDOWN_TICKS: u64 = 20;

pub enum Impact {
    Block(Hit),
    Body(Entity),
}

/// The entity that an item flies as.
pub fn kind_of(item: ItemKind) -> Option<&'static str> {
    use ItemKind::*;
    Some(match item {
        Arrow | TippedArrow => "arrow",
        SplashPotion | LingeringPotion => "potion",
        FireCharge => "small_fireball",
        Egg | EnderPearl | ExperienceBottle | FireworkRocket | Snowball | SpectralArrow | Trident => {
            item.to_str()
        }
        _ => return None,
    })
}

/// Where a kind keeps its item. Vanilla keeps none for an arrow, and ignores ours.
pub fn item_key(kind: &str) -> &'static str {
    match kind {
        "trident" => "Trident",
        "firework_rocket" => "FireworksItem",
        _ => "Item",
    }
}

/// The item that is flying.
pub fn stack_of(land: &Land, body: &Body) -> Option<ItemStack> {
    land.saved(body.entity).child(item_key(body.kind)).and_then(item::from_nbt)
}

/// Sets one of a stack flying.
pub fn shoot(
    land: &mut Land,
    cause: Cause,
    stack: &ItemStack,
    point: DVec3,
    velocity: DVec3,
    mut nbt: Compound,
) -> Option<Entity> {
    let kind = kind_of(stack.item)?;
    nbt.insert(item_key(kind), item::to_nbt(&stack.clone().with_count(1)));
    nbt.insert("Rotation", List::Float(heading(velocity).into()));
    let doses = stack
        .nbt
        .iter()
        .flatten()
        .filter(|(key, _)| stack.item == ItemKind::TippedArrow && key.contains("Potion"));
    nbt.extend(doses.map(|(key, value)| (key.clone(), value.clone())));
    land.launch(kind, cause, point, velocity, nbt)
}

/// The same, from a player's eyes. `turn` is added to their yaw and pitch.
pub fn shoot_from(
    actor: &mut Actor,
    stack: &ItemStack,
    speed: f64,
    turn: [f32; 2],
    nbt: Compound,
) -> Option<Entity> {
    let aim = Location {
        yaw: actor.location.yaw + turn[0],
        pitch: actor.location.pitch + turn[1],
        ..actor.location
    }
    .direction();
    let (point, cause) = (actor.eyes() - DVec3::Y * 0.1, Cause::Player(actor.player));
    actor.on_land(|land| {
        let velocity = scattered(land, aim, 1.0) * speed;
        shoot(land, cause, stack, point, velocity, nbt)
    })
}

/// A unit vector, a little off its aim.
pub fn scattered(land: &mut Land, aim: DVec3, inaccuracy: f64) -> DVec3 {
    let error = [(); 3].map(|()| land.rng().r#gen::<f64>() - land.rng().r#gen::<f64>());
    aim.normalize_or_zero() + DVec3::from_array(error) * 0.0172 * inaccuracy
}

/// A right click with what is thrown, cast or fired at once. `None` for any other item.
pub fn use_item(actor: &mut Actor, hand: Hand) -> Option<()> {
    let stack = actor.held(hand)?.clone();
    let (speed, lift) = match acts_as(&stack) {
        ItemKind::FishingRod => return fishing::use_rod(actor, hand),
        ItemKind::Crossbow => return bows::fire_crossbow(actor, hand),
        ItemKind::FireworkRocket => return fireworks::boost(actor, hand),
        ItemKind::EnderPearl if vitals::is_cooling(actor.world, actor.player, stack.item) => return None,
        ItemKind::Egg | ItemKind::EnderPearl | ItemKind::Snowball => (1.5, 0.0),
        ItemKind::ExperienceBottle => (0.7, -20.0),
        ItemKind::LingeringPotion | ItemKind::SplashPotion => (0.5, -20.0),
        _ => return None,
    };
    shoot_from(actor, &stack, speed, [0.0, lift], Compound::new())?;
    if stack.item == ItemKind::EnderPearl {
        vitals::cool_down(actor.world, actor.player, stack.item, PEARL_COOLDOWN_TICKS);
    }
    actor.pay(hand, None);
    actor.play_to_all(Sound::EntitySnowballThrow);
    Some(())
}

/// The online player who set it off.
fn owner_of(land: &Land, body: &Body) -> Option<Entity> {
    land.cause_of(body.entity, Force::Projectile).player()
}

/// The yaw and pitch of what points along a velocity. The game turns projectiles the other way from players.
fn heading(velocity: DVec3) -> [f32; 2] {
    [velocity.x.atan2(velocity.z), velocity.y.atan2(velocity.x.hypot(velocity.z))]
        .map(|angle| angle.to_degrees() as f32)
}

/// One tick of flight. It stops at what it hits, with its speed as it was. `can_hit` picks among bodies.
fn fly(
    land: &mut Land,
    body: &mut Body,
    gravity: f64,
    drag_in_water: f64,
    can_hit: impl Fn(&Land, Entity) -> bool,
) -> Option<Impact> {
    let block = collision::cast(land.chunks(), body.position, body.velocity, |_| false);
    let (from, line) = (body.position, block.map_or(body.velocity, |hit| hit.point - body.position));
    let owner = uuid(land.saved(body.entity).get("Owner")).filter(|_| body.age <= LEAVING_TICKS);
    let shooter = land.world.get::<Shooter>(body.entity).map(|own| own.0);
    let mount = shooter.and_then(|shooter| land.world.get::<Riding>(shooter)).map(|seat| seat.0);
    let swept = Aabb::new(from.min(from + line) - MARGIN, from.max(from + line) + MARGIN);
    let nearby = land.bodies_where(swept, |other| !other.contains::<Litter>());
    let targets = nearby.into_iter().filter(|&other| {
        ![shooter, mount].contains(&Some(other))
            && can_hit(land, other)
            && land.world.get(other).map(Tracked::uuid) != owner
    });
    let met = targets.filter_map(|other| {
        let space = body_of(land.world, other)?;
        Some((Aabb::new(space.min() - MARGIN, space.max() + MARGIN).ray_intersection(from, line)?[0], other))
    });
    if let Some((part, other)) = met.filter(|own| own.0 <= 1.0).min_by(|a, b| a.0.total_cmp(&b.0)) {
        body.position += line * part;
        return Some(Impact::Body(other));
    }
    body.position += line;
    if body.velocity != DVec3::ZERO {
        [body.yaw, body.pitch] = heading(body.velocity);
    }
    if block.is_none() {
        body.velocity *= if fluids::is_water(land.block(BlockPos::from_pos(body.position))) {
            drag_in_water
        } else {
            0.99
        };
        body.pull(land, gravity);
    }
    block.map(Impact::Block)
}

/// What stops a projectile. Items and other projectiles do not.
fn is_target(land: &Land, entity: Entity) -> bool {
    land.world.get::<EntityKind>(entity).is_some_and(|&EntityKind(kind)| {
        land.world.get::<vitals::Vitals>(entity).is_some()
            || matches!(kind, "armor_stand" | "painting")
            || ["item_frame", "boat", "minecart"].iter().any(|end| kind.ends_with(end))
    })
}

/// Deals damage as whoever set it off. `None` if that did not get through.
fn strike(land: &mut Land, body: &Body, target: Entity, kind: &str, amount: f32) -> Option<()> {
    let (cause, attacker) = (land.cause_of(body.entity, Force::Projectile), land.shooter_of(body.entity));
    let from = Some(body.position - body.velocity);
    let dealt = if land.world.get::<vitals::Vitals>(target).is_some() {
        let kind = hooks::find_damage_type(land.world, kind).filter(|_| land.may_hurt(cause, target))?;
        let hit = hooks::Hit { kind, amount, attacker, direct: Some(body.entity) };
        vitals::deal_with(land.world, target, hit, cause, from)
    } else {
        land.deal(target, vitals::Blow { kind, amount, cause, attacker, from })
    };
    dealt.inspect(|()| _ = curses::lay(land, body, target))
}

/// What a block makes of being hit.
fn hit_block(land: &mut Land, body: &Body, hit: Hit, pulse_ticks: u32) {
    let cause = land.cause_of(body.entity, Force::Projectile);
    if land.block(hit.position).is(BlockKind::Target) && land.allows(cause, ActionKind::Use, hit.position) {
        sensors::hit_target(land, hit, pulse_ticks);
    } else if body.kind == "small_fireball" || land.saved(body.entity).int("Fire") > Some(0) {
        fire::light_block(land, cause, hit.position);
    }
}
