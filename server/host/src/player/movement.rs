//! Checking each move that a client claims, by vanilla's limits.

use bevy_ecs::prelude::*;
use skyholm_data::protocol::packets::play::PlayerPositionLookS2c;
use skyholm_data::protocol::packets::play::player_position_look_s2c::PlayerPositionLookFlags;
use skyholm_data::text::translated;
use skyholm_data::{Aabb, BlockPos, DVec3, GameMode};
use skyholm_net::Intent;
use skyholm_world::{Area, ChunkMap, collision};

use super::{Abilities, Client, Players, Stance, kick, name_of, passage_of, teleport};
use crate::Settings;
use crate::clock::Clock;
use crate::dimension::Dimensions;
use crate::entity::{Location, Riding, clamp_to_world};
use crate::level::Level;
use crate::plugin::{CoreSetup, Phase, Setup};

/// The squared distance that one move packet may add in a tick, on foot and gliding.
const MAX_SQUARED_SPEED: [f64; 2] = [100.0, 300.0];
/// With the elytra's check off, this still bounds the blocks that one move looks at.
const MAX_SQUARED_UNCHECKED_SPEED: f64 = 1600.0;
/// More move packets than this in a tick earn no more than one does.
const MAX_MOVES_PER_TICK: u32 = 5;
/// How far, squared, a claim may be from our own replay of the move.
const MAX_SQUARED_GAP: f64 = 0.0625;
const STEP_HEIGHT: f64 = 0.6;
/// A player who sinks slower than this, in blocks a move, is not falling.
const MIN_FALL: f64 = 0.03125;
const MAX_FLOATING_TICKS: u64 = 80;
/// An unconfirmed teleport is sent again after this long.
const TELEPORT_RETRY_TICKS: u64 = 20;

/// How far a player's last move took them. It is zero for one that was ignored or refused.
#[derive(Default, Component)]
pub struct LastMove(pub DVec3);

/// Marks a player whom the game lets hang in the air.
#[derive(Component)]
pub struct MayHover;

#[derive(Clone, Copy, Default, Component)]
pub struct Movement {
    last_teleport_id: i32,
    /// When the last teleport was sent, until it is confirmed. Moves before that are from the old place.
    teleported_at: Option<u64>,
    /// The tick of the last move, where the player began it, and how many moves it has had.
    tick: u64,
    start: DVec3,
    move_count: u32,
    floating_since: Option<u64>,
    /// A client that is set back again and again is logged once a second at most.
    log_after: u64,
}

pub fn build(setup: &mut Setup) {
    setup.on_intent(handle_movement).system(Phase::Act, stop_floaters);
}

/// Tells a client where it is, and ignores its moves until it agrees.
pub fn send_position(world: &mut World, player: Entity) {
    let tick = world.resource::<Clock>().tick;
    let mut entity = world.entity_mut(player);
    let (Some(at), Some(mut movement)) = (entity.get::<Location>().copied(), entity.get_mut::<Movement>())
    else {
        return;
    };
    let id = movement.last_teleport_id % i32::MAX + 1;
    *movement = Movement {
        last_teleport_id: id,
        teleported_at: Some(tick),
        log_after: movement.log_after,
        ..Default::default()
    };
    let flags = PlayerPositionLookFlags::new();
    let packet = PlayerPositionLookS2c {
        position: at.position,
        yaw: at.yaw,
        pitch: at.pitch,
        flags,
        teleport_id: id.into(),
    };
    entity.get_mut::<Client>().iter_mut().for_each(|client| client.send(&packet));
}

/// Takes in that the server has thrown a player, so that their time in the air counts from now.
pub fn forgive_floating(world: &mut World, player: Entity) {
    world.get_mut::<Movement>(player).iter_mut().for_each(|movement| movement.floating_since = None);
}

fn handle_movement(world: &mut World, player: Entity, intent: &Intent) {
    match *intent {
        Intent::ConfirmTeleport(id) => {
            if let Some(mut movement) =
                world.get_mut::<Movement>(player).filter(|movement| movement.last_teleport_id == id)
            {
                movement.teleported_at = None;
            }
        }
        Intent::Move { position, look, on_ground } => {
            try_move(world, player, position, look, on_ground);
        }
        Intent::Spectate(uuid) if world.get(player) == Some(&GameMode::Spectator) => {
            if let Some(&to) = world.resource::<Players>().find(uuid).and_then(|target| world.get(target)) {
                teleport(world, player, to);
            }
        }
        _ => {}
    }
}

fn try_move(
    world: &mut World,
    player: Entity,
    position: Option<DVec3>,
    look: Option<[f32; 2]>,
    on_ground: bool,
) -> Option<()> {
    world.get_mut::<LastMove>(player)?.0 = DVec3::ZERO;
    let (entity, tick) = (world.entity(player), world.resource::<Clock>().tick);
    let (from, mode) = (*entity.get::<Location>()?, *entity.get::<GameMode>()?);
    let (mut movement, old_stance) = (*entity.get::<Movement>()?, *entity.get::<Stance>()?);
    if let Some(sent_at) = movement.teleported_at {
        return (tick > sent_at + TELEPORT_RETRY_TICKS).then(|| send_position(world, player));
    }
    if movement.tick != tick {
        (movement.tick, movement.start, movement.move_count) = (tick, from.position, 0);
    }
    movement.move_count += 1;

    let [yaw, pitch] = look.unwrap_or([from.yaw, from.pitch]);
    let position = position.filter(|_| !entity.contains::<Riding>());
    let to =
        Location { position: position.map_or(from.position, clamp_to_world), ..from }.with_look(yaw, pitch);
    let chunks = &world.resource::<Dimensions>()[from.dimension].chunks;
    let is_loaded = chunks.chunk(to.chunk()).is_some();
    let open = passage_of(world, player);
    let stance = old_stance.fitted(chunks, from.position, open);
    let earned = if movement.move_count > MAX_MOVES_PER_TICK { 1 } else { movement.move_count };
    let is_unchecked = stance.is_gliding
        && world.resource::<Level>().game_rule("disableElytraMovementCheck") == Some("true");
    let limit = if is_unchecked {
        MAX_SQUARED_UNCHECKED_SPEED
    } else {
        MAX_SQUARED_SPEED[usize::from(stance.is_gliding)]
    };
    let fault = if to.position.distance_squared(movement.start) > limit * f64::from(earned) {
        Some("moved too quickly!")
    } else if to.position != from.position
        && !is_possible(chunks, open, stance, mode, [from.position, to.position])
    {
        Some("moved wrongly!")
    } else {
        None
    };

    let may_hover = entity.get::<Abilities>()?.may_fly(mode)
        || entity.contains::<MayHover>()
        || entity.contains::<Riding>()
        || stance.is_gliding
        || world.resource::<Settings>().properties.allow_flight;
    let is_floating = !may_hover
        && is_loaded
        && to.position.y - from.position.y >= -MIN_FALL
        && is_in_open_air(chunks, stance.body(to.position));
    // Falling is what a client does while it waits for its chunks, but it may not walk into unloaded ones.
    let is_refused = fault.is_some() || (!is_loaded && to.chunk() != from.chunk());
    let stance = Stance {
        on_ground,
        is_gliding: stance.is_gliding && !on_ground,
        ..stance.fitted(chunks, to.position, open)
    };
    movement.floating_since = movement.floating_since.or(Some(tick)).filter(|_| is_floating);
    if let Some(fault) = fault.filter(|_| tick >= movement.log_after) {
        movement.log_after = tick + 20;
        tracing::warn!("{} {fault}", name_of(world, player));
    }

    let mut entity = world.entity_mut(player);
    *entity.get_mut::<Movement>()? = movement;
    entity.get_mut::<Location>()?.set_if_neq(if is_refused {
        Location { position: from.position, ..to }
    } else {
        to
    });
    if is_refused {
        send_position(world, player);
    } else {
        entity.get_mut::<Stance>()?.set_if_neq(stance);
        entity.get_mut::<LastMove>()?.0 = to.position - from.position;
    }
    Some(())
}

fn is_possible(
    chunks: &ChunkMap,
    open: &[BlockPos],
    stance: Stance,
    mode: GameMode,
    [from, to]: [DVec3; 2],
) -> bool {
    let (body, wanted) = (stance.body(from), to - from);
    if mode == GameMode::Spectator {
        return true;
    }
    // Someone with a block put inside them may leave it, but enter no other.
    if collision::obstacles_but(chunks, body + wanted, open)
        .any(|obstacle| !collision::overlaps(obstacle, body))
    {
        return false;
    }
    let slide = |body, wanted| collision::slide_through(chunks, body, wanted, open);
    let is_near = |reached: DVec3| (reached - wanted).length_squared() <= MAX_SQUARED_GAP;
    let stepped = || {
        let up = slide(body, DVec3::Y * wanted.y.max(STEP_HEIGHT));
        let across = up + slide(body + up, DVec3 { y: 0.0, ..wanted });
        across + slide(body + across, DVec3::Y * (wanted.y - up.y))
    };
    mode == GameMode::Creative
        || is_near(slide(body, wanted))
        || is_near(stepped())
        || collision::obstacles_but(chunks, body, open).next().is_some()
}

/// Any block close by counts as support, since it may be a ladder, water or a cobweb.
fn is_in_open_air(chunks: &ChunkMap, body: Aabb) -> bool {
    let (low, high) = (body.min() - DVec3::new(0.0625, 0.6125, 0.0625), body.max() + 0.0625);
    Area::between(BlockPos::from_pos(low), BlockPos::from_pos(high))
        .positions()
        .all(|position| chunks.block(position).is_air())
}

fn stop_floaters(
    mut commands: Commands,
    clock: Res<Clock>,
    players: Query<(Entity, &Movement), Changed<Movement>>,
) {
    // Measured to the last move, so that a client whose network has stalled mid-jump is not a floater.
    for (player, movement) in players.iter().filter(|(_, movement)| movement.tick == clock.tick) {
        if movement.floating_since.is_some_and(|since| movement.tick > since + MAX_FLOATING_TICKS) {
            commands.add(move |world: &mut World| {
                kick(world, player, translated("multiplayer.disconnect.flying", &[]))
            });
        }
    }
}
