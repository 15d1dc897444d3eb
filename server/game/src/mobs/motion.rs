//! How a mob moves in a tick, with vanilla's figures: walking, hopping, swimming and flying.

use skyholm_data::ChunkPos;
use skyholm_host::entity::{FieldType, Tracked};

use super::{Gait, MobTurn, Trait, routes};
use crate::entities::{MAX_SPEED, Velocity};
use crate::fluids::{self, Fluid};
use crate::prelude::*;
use crate::vitals::{self, Effects, Vitals};

const GRAVITY: f64 = 0.08;
const JUMP_SPEED: f64 = 0.42;
const STEP_HEIGHT: f64 = 0.6;
const AIR_DRAG: f64 = 0.91;
/// A mob at rest checks its footing this seldom.
const RESTING_PERIOD: u64 = 4;
const HOP_PERIOD: u64 = 10;
const LEVEL: DVec3 = DVec3::new(1.0, 0.0, 1.0);

/// What holds it up.
#[derive(Clone, Copy, PartialEq)]
enum Medium {
    Ground,
    /// It flies, or swims by nature.
    Free,
    /// It wades or floats, this deep.
    Fluid(f64),
}

pub fn advance(turn: &mut MobTurn) -> Option<()> {
    let (aim, entity) = (routes::next_point(turn), turn.entity);
    // A goal may have moved it.
    let at = *turn.land.world.get::<Location>(entity).filter(|at| at.dimension == turn.at.dimension)?;
    let (mob, mut velocity) = (turn.mob(), turn.land.world.get::<Velocity>(entity)?.0);
    if aim.is_none() && velocity == DVec3::ZERO && mob.is_grounded && !turn.every(RESTING_PERIOD) {
        return None;
    }
    let (chunks, here, [width, height]) = (turn.land.chunks(), at.position, mob.facts.size);
    let (body, inside) = (
        Aabb::from_bottom_size(here, DVec3::new(width, height, width)),
        chunks.block(BlockPos::from_pos(here)),
    );
    let fluid = Fluid::of(inside);
    let surface = |cell| fluids::surface(chunks, cell);
    let cell = BlockPos::from_pos(here);
    let depth = fluid.and_then(|_| surface(cell.up()).or(surface(cell))).map_or(0.0, |top| top - here.y);
    let is_in_water = depth > 0.0 && fluid.is_some_and(|fluid| !fluid.is_lava);
    let medium = match mob.breed.gait {
        Gait::Fly => Medium::Free,
        Gait::Swim if is_in_water => Medium::Free,
        _ if depth > 0.0 => Medium::Fluid(depth),
        _ => Medium::Ground,
    };
    let speed = mob.facts.speed * mob.breed.nature.pace * mob.route.pace;
    let is_helpless = mob.breed.has(Trait::Flops) && !is_in_water;
    let line = aim.filter(|_| speed > 0.0 && !is_helpless).map(|aim| aim - here);
    let heading = line.map_or(DVec3::ZERO, |line| (line * LEVEL).normalize_or_zero());
    let grip =
        if mob.is_grounded { grip_of(chunks.block(BlockPos::from_pos(here - DVec3::Y * 0.5))) } else { 1.0 };

    velocity += match medium {
        Medium::Free => {
            let cruise = mob.facts.speed.min(0.3) * mob.breed.nature.pace * mob.route.pace * 0.06;
            let lift = if mob.is_blocked && line.is_some() { 0.04 } else { 0.0 };
            line.map_or(DVec3::ZERO, |line| line.normalize_or_zero() * cruise) + DVec3::Y * lift
        }
        Medium::Fluid(_) => heading * speed.min(0.5) * 0.04,
        Medium::Ground if mob.breed.gait == Gait::Hop => hop(turn, velocity, heading * speed.min(0.6) * 0.6),
        Medium::Ground if mob.is_grounded => heading * speed * speed.min(1.0) * 0.216 / grip.powi(3),
        Medium::Ground => heading * speed * 0.04,
    };
    if depth > 0.0 && medium != Medium::Free {
        velocity += fluids::current(chunks, here);
    }
    let is_held_back = holds_back(turn, here, velocity, medium, line.is_some());
    if is_held_back {
        velocity *= if medium == Medium::Free { DVec3::ZERO } else { DVec3::Y };
    }
    if inside.is(BlockKind::Cobweb) && !mob.breed.has(Trait::Climbs) {
        velocity *= DVec3::new(0.25, 0.05, 0.25);
    }

    let wanted = velocity.clamp_length_max(MAX_SPEED);
    // Even a body with no speed is let down a little, to learn whether it still stands.
    let probe = if wanted.y == 0.0 && mob.is_grounded && mob.facts.has_gravity { -0.01 } else { 0.0 };
    let mut moved = slide(chunks, body, wanted + DVec3::Y * probe, mob.is_grounded);
    if chunks.check_chunk(ChunkPos::from_pos(here + moved)).is_err() {
        moved *= DVec3::Y;
    }
    let is_grounded = moved.y > wanted.y + probe && wanted.y <= 0.0;
    let has_met_wall = moved.x != wanted.x || moved.z != wanted.z;
    let progress = moved.dot(heading);
    velocity = DVec3::select(moved.cmpeq(wanted), wanted, DVec3::ZERO);
    let is_stopped = line.is_some() && has_met_wall && progress < 0.5 * wanted.dot(heading);
    let is_climbing = is_stopped && mob.breed.has(Trait::Climbs);
    let clears = |rise: f64| collision::is_clear(chunks, body + moved + DVec3::Y * rise + heading * 0.3);
    let jumps = is_stopped
        && (is_grounded || depth > 0.0)
        && medium != Medium::Free
        && (clears(1.01) || clears(1.24));

    let effects = turn.land.world.get::<Effects>(entity)?;
    velocity = match medium {
        Medium::Free => velocity * AIR_DRAG,
        Medium::Fluid(depth) => {
            let floats = depth > 0.4f64.min(height / 2.0)
                && !mob.breed.has(Trait::Sinks)
                && !mob.breed.has(Trait::Undead);
            velocity * if is_in_water { 0.8 } else { 0.5 } + DVec3::Y * if floats { 0.035 } else { -0.01 }
        }
        Medium::Ground => {
            let falling = fall(velocity.y, effects, mob.facts.has_gravity, mob.breed.has(Trait::Glides));
            (velocity * LEVEL * grip * AIR_DRAG)
                + DVec3::Y * if is_grounded { falling.max(0.0) } else { falling }
        }
    };
    if jumps || is_climbing {
        velocity.y =
            if is_climbing { 0.2 } else { JUMP_SPEED + 0.1 * f64::from(effects.level("jump_boost")) };
    }
    if velocity.length_squared() < 1e-5 {
        velocity = DVec3::ZERO;
    }
    let is_held_up =
        medium != Medium::Ground || is_climbing || (-0.08..0.0).contains(&moved.y) && velocity.y >= -0.08;
    let (climbs, is_flier) = (mob.breed.look.name.ends_with("spider"), mob.breed.gait == Gait::Fly);
    let flops = is_helpless && is_grounded && turn.every(HOP_PERIOD * 2);
    if flops {
        velocity =
            DVec3::new(turn.land.rng().gen_range(-0.05..0.05), 0.4, turn.land.rng().gen_range(-0.05..0.05));
    }

    let (position, mob) = (here + moved, turn.mob_mut());
    let was_blocked = std::mem::replace(&mut mob.is_blocked, is_held_back || (is_stopped && !jumps));
    (mob.is_grounded, mob.is_in_water) = (is_grounded, is_in_water);
    mob.is_thrown &= !(is_grounded || medium != Medium::Ground) || velocity.length() > 0.1;
    if (is_grounded || depth > 0.0) && !is_flier {
        mob.level = position.y;
    }
    if climbs && was_blocked != mob.is_blocked {
        turn.show(16, FieldType::Byte, u8::from(is_climbing));
    }
    let mut own = turn.land.world.entity_mut(entity);
    own.get_mut::<Velocity>()?.0 = velocity;
    own.get_mut::<Tracked>()?.set_grounded(is_grounded);
    let (yaw, pitch) = match heading {
        DVec3::ZERO => (at.yaw, at.pitch),
        _ => ((-heading.x).atan2(heading.z).to_degrees() as f32, 0.0),
    };
    own.get_mut::<Location>()?.set_if_neq(Location { position, yaw, pitch, ..at });
    let mut body = own.get_mut::<Vitals>()?;
    let fallen = if is_held_up { 0.0 } else { body.fall_distance - moved.y.min(0.0) as f32 };
    body.fall_distance = if is_grounded { 0.0 } else { fallen };
    (is_grounded && fallen > 0.0).then(|| vitals::land(turn.land.world, entity, fallen, false))?
}

fn grip_of(ground: BlockState) -> f64 {
    match ground.to_kind() {
        BlockKind::Ice | BlockKind::PackedIce | BlockKind::FrostedIce | BlockKind::BlueIce => 0.98,
        BlockKind::SlimeBlock => 0.8,
        _ => 0.6,
    }
}

/// The next upward speed of a body in the air.
fn fall(speed: f64, effects: &Effects, has_gravity: bool, glides: bool) -> f64 {
    let levitation = f64::from(effects.level("levitation"));
    let next = match () {
        () if levitation > 0.0 => speed + (0.05 * levitation - speed) * 0.2,
        () if !has_gravity => speed,
        () if speed <= 0.0 && effects.level("slow_falling") > 0 => (speed - 0.01).max(-0.07),
        () => speed - GRAVITY,
    } * 0.98;
    if glides && next < 0.0 { next * 0.6 } else { next }
}

/// The change of speed of one who only gets on in the air.
fn hop(turn: &MobTurn, velocity: DVec3, stride: DVec3) -> DVec3 {
    let mob = turn.mob();
    match mob.is_grounded {
        _ if mob.is_thrown => DVec3::ZERO,
        true if stride != DVec3::ZERO && turn.every(HOP_PERIOD) => stride + DVec3::Y * JUMP_SPEED - velocity,
        true => DVec3::ZERO,
        false => stride - velocity * LEVEL,
    }
}

/// Whether it stops short of what lies ahead. Only what throws it, or carries it, takes it over an edge.
fn holds_back(turn: &MobTurn, here: DVec3, velocity: DVec3, medium: Medium, is_driving: bool) -> bool {
    let (mob, chunks) = (turn.mob(), turn.land.chunks());
    if medium == Medium::Free {
        let next = chunks.block(BlockPos::from_pos(here + velocity + DVec3::Y * velocity.y.signum() * 0.2));
        return mob.breed.has(Trait::Flops) && !mob.is_thrown && next.is_air();
    }
    let Some(direction) = (velocity * LEVEL).try_normalize().filter(|_| !mob.is_thrown) else { return false };
    let (walker, ahead) = (mob.walker(), here + velocity + direction * 0.3);
    // In a jump it goes by the height that it set out from.
    let heights = [here.y.min(mob.level + 1.0), here.y.min(mob.level)];
    let is_safe = |point: DVec3| heights.into_iter().any(|y| walker.is_safe(chunks, DVec3 { y, ..point }));
    match medium {
        Medium::Fluid(_) if !is_driving || fluids::current(chunks, here) != DVec3::ZERO => false,
        _ if is_safe(ahead) => false,
        _ if is_safe(here) => true,
        // One that is already in harm's way, or on the very brink, must be able to leave.
        _ => !walker.is_in_harm(chunks, here) && !is_safe(here + direction * (0.5 + walker.width / 2.0)),
    }
}

/// As far as blocks let it go, stepping up on what is low.
fn slide(chunks: &ChunkMap, body: Aabb, wanted: DVec3, is_grounded: bool) -> DVec3 {
    let plain = collision::slide(chunks, body, wanted);
    if !is_grounded || plain * LEVEL == wanted * LEVEL {
        return plain;
    }
    let over = collision::slide(chunks, body, DVec3 { y: STEP_HEIGHT, ..wanted });
    let stepped = over + collision::slide(chunks, body + over, DVec3::Y * (wanted.y.min(0.0) - over.y));
    if (stepped * LEVEL).length_squared() > (plain * LEVEL).length_squared() + 1e-9 { stepped } else { plain }
}
