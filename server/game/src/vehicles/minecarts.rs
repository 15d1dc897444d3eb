//! Minecarts: rolling on rails, and what each kind carries.

use skyholm_data::Value;
use skyholm_host::entity::{FieldType, riders_of};
use skyholm_net::intent::BlockClick;

use super::upkeep;
use crate::containers::Store;
use crate::entities::{self, Body};
use crate::explosions::{self, FUSE_TICKS, TNT_POWER};
use crate::places::show_status;
use crate::prelude::*;
use crate::redstone::{hoppers, rails, signal};
use crate::simulation::stir;

pub const RAIL_HEIGHT: f64 = 0.0625;
/// In blocks a tick, on each axis.
const MAX_SPEED: f64 = 0.4;
/// It remembers more speed than it can show.
const MAX_MOMENTUM: f64 = 2.0;
const SLOPE_PULL: f64 = 0.0078125;
const BOOST: f64 = 0.06;
const TICKS_PER_COAL: i32 = 3600;
const MAX_FUEL_TICKS: i32 = 32_000;
const FUSE_STATUS: u8 = 10;
const FUEL_FIELD: u8 = 14;
const LEVEL: DVec3 = DVec3::new(1.0, 0.0, 1.0);

pub fn place(actor: &mut Actor, click: &BlockClick) -> Option<Outcome> {
    let stack = actor.held(click.hand).filter(|&held| acts_as(held).to_str().ends_with("minecart"))?.clone();
    let cause = Cause::Player(actor.player);
    Some(actor.check_allowed(ActionKind::Place, click.position).and_then(|()| {
        actor
            .on_land(|land| super::dispense(land, cause, &stack, click.position, Direction::South))
            .ok_or(Refusal::Silent)?;
        actor.pay(click.hand, None);
        Ok(())
    }))
}

pub fn tick(land: &mut Land, body: &mut Body) -> Option<()> {
    upkeep(land, body)?;
    let cell = BlockPos::from_pos(body.position);
    let rail = [cell.down(), cell].into_iter().find(|&at| land.block(at).is_in(BlockTag::Rails));
    if body.kind == "furnace_minecart" {
        drive(land, body);
    }
    match rail {
        Some(rail) => _ = roll(land, body, rail),
        None => {
            body.velocity =
                body.velocity.clamp(DVec3::new(-MAX_SPEED, -4.0, -MAX_SPEED), DVec3::splat(MAX_SPEED));
            let grip = if body.fall(land, 0.04) { 0.5 } else { 0.97 };
            body.velocity *= grip;
        }
    }
    let activator = rail
        .map(|rail| land.block(rail))
        .filter(|rail| rail.is(BlockKind::ActivatorRail))
        .map(|rail| rail.flag(PropName::Powered));
    match (body.kind, activator) {
        ("minecart", Some(true)) => riders_of(land.world, body.entity)
            .into_iter()
            .for_each(|rider| _ = super::get_off(land.world, rider)),
        ("hopper_minecart", Some(is_powered)) => land.save(body.entity, "Enabled", !is_powered),
        ("tnt_minecart", Some(true)) => light_fuse(land, body.entity, FUSE_TICKS),
        _ => {}
    }
    if crate::menus::kind_of_vehicle(land.world, body.entity).is_some() {
        cell.around().into_iter().for_each(|other| stir(land, other));
    }
    match body.kind {
        "hopper_minecart" if land.saved(body.entity).int("Enabled") != Some(0) => _ = gather(land, body),
        "tnt_minecart"
            if land.saved(body.entity).int("TNTFuse") >= Some(0)
                && land.add_to(body.entity, "TNTFuse", -1) < 0 =>
        {
            let power = TNT_POWER + land.rng().r#gen::<f64>() * 1.5 * body.velocity.length().min(5.0);
            explosions::detonate(land, body, power);
            return None;
        }
        _ => {}
    }
    Some(())
}

/// A rider can get a standing cart going.
pub(super) fn lean(world: &mut World, rider: Entity, cart: Entity, ahead: f32) {
    let aim =
        world.get::<Location>(rider).map_or(DVec3::ZERO, |at| Location { pitch: 0.0, ..*at }.direction());
    if ahead > 0.0 && entities::speed_of(world, cart) < 0.1 {
        entities::push(world, cart, aim * 0.01);
    }
}

/// Sends a furnace away from the player, with any coal that they hold.
pub(super) fn stoke(actor: &mut Actor, cart: Entity, hand: Hand) -> Option<()> {
    let away = actor.world.get::<Location>(cart)?.position - actor.location.position;
    let fuel = entities::saved(actor.world, cart).int("Fuel").unwrap_or(0).clamp(0, MAX_FUEL_TICKS);
    let is_fed = matches!(acts_as(actor.held(hand)), ItemKind::Coal | ItemKind::Charcoal)
        && fuel + TICKS_PER_COAL <= MAX_FUEL_TICKS;
    is_fed.then(|| actor.pay(hand, None));
    actor.on_land(|land| {
        land.save(cart, "Fuel", (fuel + TICKS_PER_COAL * i32::from(is_fed)) as i16);
        set_push(land, cart, away);
    });
    Some(())
}

pub(super) fn light_fuse(land: &mut Land, cart: Entity, ticks: i32) {
    if land.saved(cart).int("TNTFuse") < Some(0) {
        land.save(cart, "TNTFuse", ticks);
        show_status(land.world, cart, FUSE_STATUS);
    }
}

fn set_push(land: &mut Land, cart: Entity, push: DVec3) {
    land.save(cart, "PushX", Value::Double(push.x));
    land.save(cart, "PushZ", Value::Double(push.z));
}

/// Once it rolls, a furnace pushes the way that it is going, and so follows the curves.
fn drive(land: &mut Land, body: &mut Body) {
    let fuel = land.saved(body.entity).int("Fuel").unwrap_or(0).clamp(0, MAX_FUEL_TICKS);
    body.show(land, FUEL_FIELD, FieldType::Bool, fuel > 0);
    if fuel > 0 {
        let [x, z] =
            ["PushX", "PushZ"].map(|key| f64::from(land.saved(body.entity).float(key).unwrap_or(0.0)));
        let (push, rolling) = (DVec3::new(x, 0.0, z), body.velocity * LEVEL);
        let push = if rolling.dot(push) > 0.0 { rolling } else { push }.normalize_or_zero();
        body.velocity = (body.velocity * 0.8 + push * 0.05).clamp_length_max(MAX_SPEED / 2.0);
        land.save(body.entity, "Fuel", (fuel - 1) as i16);
        set_push(land, body.entity, push);
    }
}

fn gather(land: &mut Land, body: &Body) -> Option<bool> {
    let (cause, mut own) =
        (land.cause_of(body.entity, Force::Machine), Store::of_vehicle(land.world, body.entity)?);
    let mouth = Aabb::from_bottom_size(body.position, DVec3::new(1.48, 2.0, 1.48));
    Some(hoppers::draw(land, cause, &mut own, BlockPos::from_pos(body.position + DVec3::Y * 1.5), mouth))
}

fn roll(land: &mut Land, body: &mut Body, rail: BlockPos) -> Option<()> {
    let state = land.block(rail);
    let ([first, second], is_slope) = rails::ends_of(state)?;
    let (line, is_ridden) =
        ((first.vector() - second.vector()).normalize(), !riders_of(land.world, body.entity).is_empty());
    // Toward the first end.
    let mut speed = (body.velocity * LEVEL).length().min(MAX_MOMENTUM).copysign(body.velocity.dot(line));
    speed -= if is_slope { SLOPE_PULL } else { 0.0 };
    let power = state.is(BlockKind::PoweredRail).then(|| state.flag(PropName::Powered));
    if power == Some(false) {
        speed *= if speed.abs() < 0.03 { 0.0 } else { 0.5 };
    }
    let end = middle_of(rail) + first.vector() * 0.5;
    let on_line = end + line * (body.position - end).dot(line);
    let step = (line * speed * if is_ridden { 0.75 } else { 1.0 })
        .clamp(DVec3::splat(-MAX_SPEED), DVec3::splat(MAX_SPEED));
    let reached = on_rails(land, DVec3 { y: body.position.y, ..on_line + step }, rail.y);
    let nose = reached + step.normalize_or_zero() * 0.49 + DVec3::Y * 0.65;
    if collision::is_clear(land.chunks(), Aabb::new(nose - 0.01, nose + 0.01)) {
        // Height is traded for speed, on top of the slope's pull.
        speed += (body.position.y - reached.y) * 0.05 * speed.signum();
        body.position = reached;
    } else {
        speed = 0.0;
    }
    speed *= if is_ridden { 0.997 } else { 0.96 };
    let is_walled = |side: Direction| signal::conducts(land.block(rail.step(side)));
    speed += match power {
        Some(true) if speed.abs() > 0.01 => BOOST.copysign(speed),
        Some(true) if !is_slope => {
            0.02 * (f64::from(u8::from(is_walled(second))) - f64::from(u8::from(is_walled(first))))
        }
        _ => 0.0,
    };
    body.velocity = if speed.abs() < 1e-4 { DVec3::ZERO } else { line * speed };
    body.yaw = (line.z.atan2(line.x).to_degrees() as f32).rem_euclid(180.0);
    Some(())
}

/// A point, raised or lowered onto the rail in its column if there is one.
fn on_rails(land: &Land, point: DVec3, rail_y: i32) -> DVec3 {
    let height =
        rails::rail_near(land, BlockPos { y: rail_y, ..BlockPos::from_pos(point) }).and_then(|rail| {
            let ([first, _], is_slope) = rails::ends_of(land.block(rail))?;
            let rise = if is_slope { (point - middle_of(rail)).dot(first.vector()) + 0.5 } else { 0.0 };
            Some(f64::from(rail.y) + RAIL_HEIGHT + rise)
        });
    DVec3 { y: height.unwrap_or(point.y), ..point }
}
