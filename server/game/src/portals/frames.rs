//! Lighting a frame, and what happens when it is broken.

use skyholm_world::originals::Originals;

use super::links::frame_of;
use super::{Gate, PortalLinks, is_stand_in, routes};
use crate::places::chunks_mut;
use crate::prelude::*;

const MAX_SIDE: i32 = 21;

/// Fills the frame that a fire has been lit in, and says whether there was one.
pub fn light(land: &mut Land, fire: BlockPos) -> bool {
    let gate = PortalLinks::of(land.world).gate.filter(|own| own.ends.contains(&land.dimension));
    (gate.is_some() && light_as(land, fire, gate)) || light_as(land, fire, None)
}

fn light_as(land: &mut Land, fire: BlockPos, gate: Option<Gate>) -> bool {
    let found = [Direction::East, Direction::South]
        .into_iter()
        .find_map(|along| Some((along, opening(land, fire, along, frame_of(gate))?)));
    let is_allowed = |area: Area| {
        area.positions().all(|at| land.allows(Cause::Force(Force::Fire, Some(fire)), ActionKind::Place, at))
    };
    let is_possible = || gate.is_some() || has_nether_portals(land);
    let Some((along, area)) = found.filter(|own| is_possible() && is_allowed(own.1)) else { return false };
    mark(land, area, gate);
    area.positions().for_each(|at| _ = land.set(at, portal_along(along)));
    true
}

fn has_nether_portals(land: &Land) -> bool {
    land.chunks().kind() != DimensionKind::End
        && PortalLinks::of(land.world).nether.get(&land.dimension) != Some(&None)
        && routes::may_light(land.world, land.dimension)
}

/// Records whose portal an area holds. The Nether's needs it too, since a mod's may have stood there once.
pub(super) fn mark(land: &mut Land, area: Area, gate: Option<Gate>) {
    let chunks = chunks_mut(land.world, land.dimension);
    Originals::fill(chunks, area, BlockState::NETHER_PORTAL, gate.map(|own| own.id));
}

/// A portal goes, block by block, from wherever it is no longer held by its frame or by more of itself.
pub fn check_frame(land: &mut Land, position: BlockPos, state: BlockState, changed_side: Direction) {
    let neighbour = land.block(position.step(changed_side));
    let is_in_plane = !changed_side.is_horizontal() || changed_side.axis() == direction_of(state).axis();
    if !is_in_plane || neighbour.is(BlockKind::NetherPortal) {
        return;
    }
    let gate = Gate::at(land, position);
    if !neighbour.is(frame_of(gate)) && (gate.is_some() || !is_stand_in(land.chunks(), position)) {
        land.set(position, BlockState::AIR);
    }
}

/// The block of a portal that is wide in this direction.
pub fn portal_along(direction: Direction) -> BlockState {
    BlockState::NETHER_PORTAL
        .set(PropName::Axis, if direction.axis() == 0 { PropValue::X } else { PropValue::Z })
}

/// The way in which a portal is wide.
pub fn direction_of(portal: BlockState) -> Direction {
    if portal.get(PropName::Axis) == Some(PropValue::Z) { Direction::South } else { Direction::East }
}

/// The inside of a whole frame, at least two wide and three high. It needs no corners.
fn opening(land: &Land, inside: BlockPos, along: Direction, frame: BlockKind) -> Option<Area> {
    let is_open = |at| land.block(at).is_air() || land.block(at).is_in(BlockTag::Fire);
    let edge = |from: BlockPos, direction| {
        (1..=MAX_SIDE)
            .find(|&steps| !is_open(from.along(direction, steps)))
            .map(|steps| from.along(direction, steps - 1))
    };
    let corner = edge(edge(inside, Direction::Down)?, along.opposite())?;
    let area = Area::between(edge(corner, along)?, edge(corner, Direction::Up)?);
    let is_held = |at: BlockPos| {
        let mut neighbours =
            [along, along.opposite(), Direction::Up, Direction::Down].into_iter().map(|side| at.step(side));
        is_open(at) && neighbours.all(|other| area.contains(other) || land.block(other).is(frame))
    };
    let span = area.max - area.min;
    (span.x + span.z >= 1 && span.y >= 2 && area.contains(inside) && area.positions().all(is_held))
        .then_some(area)
}
