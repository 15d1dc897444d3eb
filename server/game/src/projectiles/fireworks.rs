//! Firework rockets: from the ground, from a crossbow, and behind an elytra.

use skyholm_data::protocol::VarInt;
use skyholm_host::entity::{FieldType, Tracked};
use skyholm_net::intent::BlockClick;

use super::{fly, is_target, shoot, stack_of};
use crate::entities::Body;
use crate::gliding;
use crate::places::show_status;
use crate::prelude::*;

const BURST_STATUS: u8 = 17;
const BURST_REACH: f64 = 5.0;
/// A client pushes the player whose id, plus one, is in this field.
const CARRIER_FIELD: u8 = 9;

#[derive(Clone, Copy, Component)]
struct CarriedBy(Entity);

pub fn place(actor: &mut Actor, click: &BlockClick) -> Outcome {
    actor.check_allowed(ActionKind::Use, click.position)?;
    let point = middle_of(click.position) - 0.5 + click.cursor.as_dvec3() + click.face.vector() * 0.15;
    light(actor, click.hand, point).map(drop).ok_or(Refusal::Silent)
}

pub fn boost(actor: &mut Actor, hand: Hand) -> Option<()> {
    let rocket = actor.stance.is_gliding.then(|| light(actor, hand, actor.location.position))??;
    actor.world.entity_mut(rocket).insert(CarriedBy(actor.player));
    Some(())
}

pub fn tick(land: &mut Land, body: &mut Body) -> Option<()> {
    let design =
        stack_of(land, body).and_then(|stack| stack.nbt?.take_child("Fireworks")).unwrap_or_default();
    if !land.saved(body.entity).contains_key("LifeTime") {
        let lifetime = 10 * (1 + design.int("Flight").unwrap_or(0).clamp(-1, 127))
            + land.rng().gen_range(0..6)
            + land.rng().gen_range(0..7);
        land.save(body.entity, "LifeTime", lifetime);
        land.sound(BlockPos::from_pos(body.position), Sound::EntityFireworkRocketLaunch);
    }
    let carrier = land.world.get::<CarriedBy>(body.entity).map(|carried| carried.0);
    let has_hit = if let Some(carrier) = carrier {
        let at = land.world.get::<Location>(carrier).filter(|at| at.dimension == land.dimension)?;
        (body.position, body.velocity) = (at.position, DVec3::ZERO);
        body.show(
            land,
            CARRIER_FIELD,
            FieldType::OptionalInt,
            VarInt(land.world.get::<Tracked>(carrier)?.id().wrapping_add(1)),
        );
        gliding::boost(land.world, carrier);
        false
    } else {
        let lift = if land.saved(body.entity).is_set("ShotAtAngle") { 0.0 } else { 0.04 };
        fly(land, body, -lift, 0.99, is_target).is_some()
    };
    if !has_hit && Some(land.add_to(body.entity, "Life", 1)) <= land.saved(body.entity).int("LifeTime") {
        return Some(());
    }
    burst(land, body, design.children("Explosions").len());
    None
}

fn light(actor: &mut Actor, hand: Hand, point: DVec3) -> Option<Entity> {
    let (stack, cause) = (actor.held(hand)?.clone(), Cause::Player(actor.player));
    actor
        .on_land(|land| shoot(land, cause, &stack, point, DVec3::Y * 0.05, Compound::new()))
        .inspect(|_| actor.pay(hand, None))
}

fn burst(land: &mut Land, body: &Body, star_count: usize) {
    show_status(land.world, body.entity, BURST_STATUS);
    let (cause, centre) = (
        land.cause_of(body.entity, Force::Projectile),
        body.position - body.velocity.normalize_or_zero() * 0.1,
    );
    for player in land
        .living_in(Aabb::new(centre - BURST_REACH, centre + BURST_REACH))
        .into_iter()
        .filter(|_| star_count > 0)
    {
        let line = land
            .world
            .get::<Location>(player)
            .map_or(DVec3::ZERO, |at| at.position + DVec3::Y * 0.5 - centre);
        if collision::cast(land.chunks(), centre, line, |_| false).is_none() {
            let damage =
                (5.0 + 2.0 * star_count as f64) * (1.0 - line.length() / BURST_REACH).max(0.0).sqrt();
            land.strike(cause, player, "fireworks", damage as f32, Some(centre));
        }
    }
}
