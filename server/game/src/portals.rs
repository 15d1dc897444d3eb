//! Portals: standing in one, and being taken through.

mod end;
mod frames;
mod links;
mod nether;
mod routes;

use skyholm_host::dimension::Dimensions;
use skyholm_host::entity::{Riding, riders_of};
use skyholm_host::player::{Player, teleport};
use skyholm_world::originals::Originals;

pub use self::end::{insert_eye, pass_gateway};
pub use self::frames::{check_frame, light, portal_along};
pub use self::links::{Gate, PortalLinks};
pub use self::nether::{NewPortal, plan_portals};
pub use self::routes::{PortalRouter, Route, route_portals};
use crate::entities;
use crate::places::chunks;
use crate::prelude::*;

const WAIT_TICKS: u32 = 80;

/// On a body, until it steps out of a portal.
#[derive(Clone, Copy, Component)]
pub struct InPortal {
    ticks: u32,
    /// Whether it has set out, or has just arrived. It must step out before it can go again.
    is_spent: bool,
}

pub fn build(setup: &mut Setup) {
    setup.world().init_resource::<PortalLinks>();
    setup.system(Phase::Simulate, wait_in_portals);
}

/// How many blocks of the overworld one block stands for.
pub fn scale_of(kind: DimensionKind) -> f64 {
    if kind == DimensionKind::Nether { 8.0 } else { 1.0 }
}

pub fn enter(land: &mut Land, position: BlockPos, entity: Entity) {
    let is_seated = land.world.get::<Riding>(entity).is_some() || !riders_of(land.world, entity).is_empty();
    let can_move = land.is_player(entity) || entities::speed_of(land.world, entity) > 0.0;
    if can_move
        && !is_seated
        && land.world.get::<InPortal>(entity).is_none()
        && land.allows(land.cause_of(entity, Force::Machine), ActionKind::Step, position)
    {
        let state = land.block(position);
        crate::advancements::note_entering(land.world, entity, state);
        let is_spent = is_stand_in(land.chunks(), position) && Gate::at(land, position).is_none();
        land.world.entity_mut(entity).insert(InPortal { ticks: 0, is_spent });
    }
}

/// A mod's portal only looks like the Nether's. It needs no frame, and leads nowhere unless a plugin sees to it.
fn is_stand_in(chunks: &ChunkMap, position: BlockPos) -> bool {
    chunks.block(position).is(BlockKind::NetherPortal) && Originals::id_at(chunks, position).is_some()
}

fn wait_in_portals(world: &mut World, waiting: &mut QueryState<(Entity, &InPortal, &Location)>) {
    for (entity, mut own, at) in
        waiting.iter(world).map(|(entity, &own, &at)| (entity, own, at)).collect::<Vec<_>>()
    {
        let Some((cell, portal)) = touched_portal(world, entity, at) else {
            // Where it has arrived may not have loaded yet.
            if chunks(world, at.dimension).chunk(at.chunk()).is_some() {
                world.entity_mut(entity).remove::<InPortal>();
            }
            continue;
        };
        let is_slow = portal.is(BlockKind::NetherPortal)
            && matches!(world.get(entity), Some(GameMode::Survival | GameMode::Adventure));
        own.ticks = own.ticks.saturating_add(1);
        let sets_out = !own.is_spent && (!is_slow || own.ticks >= WAIT_TICKS);
        world.entity_mut(entity).insert(InPortal { is_spent: own.is_spent || sets_out, ..own });
        match portal.to_kind() {
            _ if !sets_out => None,
            BlockKind::NetherPortal => nether::travel(world, entity, at, cell),
            BlockKind::EndGateway => pass_gateway(world, entity, at.dimension, cell),
            _ => end::travel(world, entity, at),
        };
    }
}

fn touched_portal(world: &World, entity: Entity, at: Location) -> Option<(BlockPos, BlockState)> {
    let body = entities::body_of(world, entity)?;
    let cells = Area::between(BlockPos::from_pos(body.min() + 1e-4), BlockPos::from_pos(body.max() - 1e-4))
        .positions();
    cells.map(|cell| (cell, chunks(world, at.dimension).block(cell))).find(|own| {
        matches!(own.1.to_kind(), BlockKind::NetherPortal | BlockKind::EndPortal | BlockKind::EndGateway)
    })
}

fn dimension_of(world: &World, kind: DimensionKind) -> Option<DimensionId> {
    world.resource::<Dimensions>().find(kind.id())
}

/// A plugin may have dropped one that is linked to.
fn exists(world: &World, dimension: DimensionId) -> bool {
    world.resource::<Dimensions>().get(dimension).is_some()
}

/// Moves a traveller, unless it has died or left that dimension while its way was loading.
fn deliver(world: &mut World, entity: Entity, from: DimensionId, to: Location) -> Option<()> {
    world.get::<Location>(entity).filter(|at| at.dimension == from).and(entities::body_of(world, entity))?;
    world.entity_mut(entity).insert(InPortal { ticks: 0, is_spent: true });
    if world.get::<Player>(entity).is_some() {
        return teleport(world, entity, to).then(|| crate::land::send_effect(world, entity, Effect::Travel));
    }
    let mut land = Land { world, dimension: to.dimension };
    (land.world.get::<entities::DroppedItem>(entity).is_some()
        || land.allows(
            Cause::Force(Force::Machine, None),
            ActionKind::Place,
            BlockPos::from_pos(to.position),
        ))
    .then_some(())?;
    entities::relocate(land.world, entity, to).map(|()| land.disown(entity))
}

/// Sets all of these blocks, or none if one is refused or cannot be broken. What was there drops.
fn construct(land: &mut Land, cause: Cause, blocks: &[(BlockPos, BlockState)]) -> Option<()> {
    let changes: Vec<_> = blocks.iter().filter(|&&(at, state)| land.block(at) != state).collect();
    let can_change = |at| {
        land.block(at).hardness() >= 0.0
            && !crate::breaking::is_of_a_mod(land.chunks(), at)
            && land.allows(cause, ActionKind::Place, at)
    };
    changes.iter().all(|change| can_change(change.0)).then_some(())?;
    for &(at, state) in changes {
        land.destroy(at);
        land.set(at, state);
    }
    Some(())
}
