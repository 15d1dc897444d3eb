//! Linking the overworld and the Nether, or the ends of a gate: to the nearest portal, or else to a new one.

use skyholm_host::arrival::with_footing;
use skyholm_host::player::{Player, tell};
use skyholm_host::plugin::Owner;
use skyholm_host::{Settings, when_loaded};
use skyholm_world::chunk::Heightmap;

use super::frames::{direction_of, mark, portal_along};
use super::links::frame_of;
use super::routes::{Route, route_of};
use super::{Gate, PortalLinks, construct, deliver, dimension_of, exists, is_stand_in, scale_of};
use crate::border;
use crate::places::chunks;
use crate::prelude::*;
use crate::templates::{Paste, paste};

/// In blocks of the overworld.
const SEARCH_REACH: f64 = 128.0;
const SITE_REACH: i32 = 16;
/// Where no ground is found, a portal is made at least this high.
const LOWEST_IN_THE_AIR: i32 = 70;
/// The Nether's roof.
const NETHER_TOP: i32 = 128;

/// A portal that is about to be made in the Nether.
#[derive(Clone, Copy)]
pub struct NewPortal {
    /// Who is on their way.
    pub player: Entity,
    /// Where its lowest portal block belongs.
    pub position: BlockPos,
    /// Whether it should be wide along z, and not along x.
    pub is_along_z: bool,
}

#[derive(Clone, Resource)]
struct Planner(Owner, fn(&mut World, NewPortal) -> Option<Paste>);

#[derive(Clone, Copy)]
struct Journey {
    entity: Entity,
    from: Location,
    along: Direction,
    gate: Option<Gate>,
    dimension: DimensionId,
    target: BlockPos,
    reach: i32,
    /// The lowest y of a portal that is made in the air.
    lowest: i32,
}

/// Lets a plugin say what is built in place of each plain portal that the Nether would get.
pub fn plan_portals(setup: &mut Setup, planner: fn(&mut World, NewPortal) -> Option<Paste>) {
    let owner = Owner::current(setup.world());
    setup.world().insert_resource(Planner(owner, planner));
}

pub(super) fn travel(world: &mut World, entity: Entity, from: Location, cell: BlockPos) -> Option<()> {
    let land = Land { world, dimension: from.dimension };
    let (here, along, gate) = (land.chunks().kind(), direction_of(land.block(cell)), Gate::at(&land, cell));
    let linked = gate
        .map(|own| own.far_end(from.dimension))
        .or_else(|| PortalLinks::of(world).nether.get(&from.dimension).copied());
    let usual = || match dimension_of(world, DimensionKind::Nether) {
        nether if nether == Some(from.dimension) => Some(DimensionId::OVERWORLD),
        nether => nether,
    };
    let dimension = linked.unwrap_or_else(usual).filter(|&id| exists(world, id))?;
    let there = chunks(world, dimension).kind();
    (there != DimensionKind::Nether || world.resource::<Settings>().properties.allow_nether).then_some(())?;
    let scale = scale_of(here) / scale_of(there);
    let (wanted, lowest) = match linked.is_none().then(|| route_of(world, entity, from)).flatten() {
        None => (from.position * DVec3::new(scale, 1.0, scale), LOWEST_IN_THE_AIR),
        Some(Route::NetherAt(position)) => (middle_of(position), there.min_y() + 1),
        Some(Route::To(place)) => {
            place.is_valid(world.resource()).then_some(())?;
            with_footing(world, place, move |world, found| _ = deliver(world, entity, from.dimension, found));
            return Some(());
        }
    };
    let target = BlockPos::from_pos(border::clamp(world, there, wanted, 2.0));
    let reach = (SEARCH_REACH / scale_of(there)) as i32;
    let journey = Journey { entity, from, along, gate, dimension, target, reach, lowest };
    // A site at the edge, and the light around it, need some more.
    when_loaded(world, dimension, Area::around(target, reach.max(SITE_REACH + 20)), None, move |world| {
        if journey.arrive(world).is_none() && world.get::<Player>(entity).is_some() {
            journey.make_portal(world);
        }
    });
    Some(())
}

impl Journey {
    /// `None` if there is no portal that the traveller may use.
    fn arrive(self, world: &mut World) -> Option<()> {
        let land = Land { world, dimension: self.dimension };
        let (reach, cause) =
            (BlockPos::new(self.reach, 512, self.reach), land.cause_of(self.entity, Force::Machine));
        let is_portal = |state: BlockState| state.is(BlockKind::NetherPortal);
        let all = land.chunks().find(Area::between(self.target - reach, self.target + reach), is_portal);
        let sills = all.filter(|&at| {
            !is_portal(land.block(at.down()))
                && self
                    .gate
                    .map_or_else(|| !is_stand_in(land.chunks(), at), |_| Gate::at(&land, at).is_some())
                && (!land.is_player(self.entity) || land.allows(cause, ActionKind::Step, at))
        });
        let sill = sills.min_by_key(|&at| middle_of(at).distance_squared(middle_of(self.target)) as i64)?;
        let turn = if direction_of(land.block(sill)) == self.along { 0.0 } else { 90.0 };
        deliver(
            world,
            self.entity,
            self.from.dimension,
            Location {
                pitch: self.from.pitch,
                ..Location::at_block(self.dimension, sill, self.from.yaw + turn)
            },
        );
        Some(())
    }

    fn make_portal(self, world: &mut World) {
        let cause = Cause::Player(self.entity);
        let conclude = move |world: &mut World| {
            if self.arrive(world).is_none() {
                tell(
                    world,
                    self.entity,
                    "No portal can be made on the other side: that place is protected, or cannot be changed",
                );
            }
        };
        if let Some(planned) = self.ask_planner(world) {
            let areas: Vec<_> = planned.pieces.iter().map(crate::templates::Piece::area).collect();
            let land = Land { world, dimension: self.dimension };
            if areas.into_iter().all(|area| land.guards_allow_all(cause, area)) {
                return paste(world, self.dimension, planned, move |world, _| {
                    when_loaded(world, self.dimension, Area::around(self.target, self.reach), None, conclude);
                });
            }
        }
        Land::run(world, self.dimension, |land| {
            let grounded =
                find_site(land, self.target, self.along).and_then(|sill| self.build(land, sill, false));
            let y = self.target.y.clamp(self.lowest, top_of(land.chunks().kind()) - 10);
            grounded.or_else(|| self.build(land, BlockPos { y, ..self.target }, true))
        });
        conclude(world);
    }

    fn build(self, land: &mut Land, sill: BlockPos, has_ledges: bool) -> Option<()> {
        let blocks = frame(sill, self.along, frame_of(self.gate).to_state(), has_ledges);
        construct(land, Cause::Player(self.entity), &blocks)?;
        mark(land, Area::between(sill, sill.step(self.along).along(Direction::Up, 2)), self.gate);
        Some(())
    }

    fn ask_planner(self, world: &mut World) -> Option<Paste> {
        let Planner(owner, planner) = world
            .get_resource::<Planner>()
            .filter(|_| dimension_of(world, DimensionKind::Nether) == Some(self.dimension))?
            .clone();
        let portal = NewPortal {
            player: self.entity,
            position: self.target,
            is_along_z: self.along == Direction::South,
        };
        owner.run(world, |world| planner(world, portal))?
    }
}

fn top_of(kind: DimensionKind) -> i32 {
    if kind == DimensionKind::Nether { NETHER_TOP } else { kind.min_y() + kind.height() }
}

/// The nearest plain ground with room for a frame, and to step out of it.
fn find_site(land: &Land, target: BlockPos, along: Direction) -> Option<BlockPos> {
    let (chunks, across) = (land.chunks(), along.clockwise());
    let fits = |at: BlockPos, floor_y: i32| match chunks.block(at) {
        ground if at.y == floor_y => {
            ground.physics().is_sturdy(Direction::Up)
                && ground.hardness() >= 0.0
                && ground.block_entity_kind().is_none()
        }
        room => room.is_replaceable() && !room.has_fluid(),
    };
    let has_room = |&sill: &BlockPos| {
        let room = Area::between(
            sill.down().along(along, -1).step(across),
            sill.along(along, 2).along(across, -1).along(Direction::Up, 3),
        );
        fits(sill.down(), sill.y - 1)
            && fits(sill, sill.y - 1)
            && room.positions().all(|at| fits(at, sill.y - 1))
    };
    let reach = BlockPos::new(SITE_REACH, 0, SITE_REACH);
    let sills = Area::between(target - reach, target + reach).positions().flat_map(|column| {
        let height = chunks
            .chunk(column.to_chunk_pos())
            .map_or(0, |chunk| chunk.height(Heightmap::MotionBlocking, column.x, column.z));
        (chunks.kind().min_y() + 1..=height.min(top_of(chunks.kind()) - 5))
            .map(move |y| BlockPos { y, ..column })
    });
    sills.filter(has_room).min_by_key(|&sill| middle_of(sill).distance_squared(middle_of(target)) as i64)
}

/// A portal of two by three. In the air it gets a ledge on each side.
fn frame(
    sill: BlockPos,
    along: Direction,
    material: BlockState,
    has_ledges: bool,
) -> Vec<(BlockPos, BlockState)> {
    let cells = Area::between([-1, -1, -1].into(), [2, 3, 1].into()).positions().filter_map(
        |BlockPos { x, y, z }| {
            let (is_within_width, is_within_height) = ((0..2).contains(&x), (0..3).contains(&y));
            let state = match z {
                0 if is_within_width && is_within_height => portal_along(along),
                0 => material,
                _ if !has_ledges || !is_within_width || y == 3 => return None,
                _ if y < 0 => material,
                _ => BlockState::AIR,
            };
            Some((sill.along(along, x).along(Direction::Up, y).along(along.clockwise(), z), state))
        },
    );
    cells.collect()
}
