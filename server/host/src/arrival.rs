//! Safe arrival: load the place, find footing, and only then teleport.

use bevy_ecs::prelude::*;
use skyholm_data::{Aabb, BlockKind, BlockPos, DVec3};
use skyholm_world::chunk::Heightmap;
use skyholm_world::{Area, ChunkMap, collision};

use crate::dimension::{DimensionId, Dimensions};
use crate::entity::Location;
use crate::level::Level;
use crate::loading::when_loaded;
use crate::player::{Stance, teleport};

/// How far from the wanted place footing is looked for.
const SEARCH_RADIUS: i32 = 16;

/// Where a player is on their way to. A later arrival or teleport takes its place.
#[derive(Component, PartialEq)]
pub(crate) struct Arriving(Location);

/// The world spawn, as a place to arrive at.
pub fn spawn_location(world: &World) -> Location {
    let (position, yaw) = world.resource::<Level>().spawn();
    Location::at_block(DimensionId::OVERWORLD, position, yaw)
}

/// Teleports a player to a place once it has loaded: to the nearest footing, or if there is none to the place itself.
pub fn arrive(world: &mut World, player: Entity, wanted: Location) {
    let is_possible = wanted.is_valid(world.resource());
    let Some(mut entity) = world.get_entity_mut(player).filter(|_| is_possible) else { return };
    entity.insert(Arriving(wanted));
    with_footing(world, wanted, move |world, found| {
        if world.get(player) == Some(&Arriving(wanted)) {
            world.entity_mut(player).remove::<Arriving>();
            teleport(world, player, found);
        }
    });
}

/// Loads a place and hands `then` the nearest footing, or the place itself.
pub fn with_footing(
    world: &mut World,
    wanted: Location,
    then: impl FnOnce(&mut World, Location) + Send + Sync + 'static,
) {
    let block = BlockPos::from_pos(wanted.position);
    when_loaded(world, wanted.dimension, Area::around(block, SEARCH_RADIUS), None, move |world| {
        let chunks = &world.resource::<Dimensions>()[wanted.dimension].chunks;
        let position = match find_footing(chunks, block, SEARCH_RADIUS) {
            Some(feet)
                if BlockPos::from_pos(feet) == block
                    && feet.y <= wanted.position.y
                    && fits(chunks, wanted.position) =>
            {
                wanted.position
            }
            found => found.unwrap_or(wanted.position),
        };
        then(world, Location { position, ..wanted });
    });
}

/// Where feet can stand: at `centre`, in ever larger cubes around it, or failing that on top of its column.
pub(crate) fn find_footing(chunks: &ChunkMap, centre: BlockPos, radius: i32) -> Option<DVec3> {
    let in_shell = |reach| {
        let shell = Area::around(centre, reach).surface().filter_map(|feet| footing_at(chunks, feet));
        let middle =
            DVec3::new(centre.x.into(), centre.y.into(), centre.z.into()) + DVec3::new(0.5, 0.0, 0.5);
        shell.min_by(|a, b| a.distance_squared(middle).total_cmp(&b.distance_squared(middle)))
    };
    (0..=radius).find_map(in_shell).or_else(|| {
        let top = chunks.chunk(centre.to_chunk_pos())?.height(Heightmap::MotionBlocking, centre.x, centre.z);
        footing_at(chunks, BlockPos { y: top, ..centre })
    })
}

/// The point on top of the block under `feet`, if a player can stand there unharmed.
pub fn footing_at(chunks: &ChunkMap, feet: BlockPos) -> Option<DVec3> {
    use BlockKind::{Cactus, Campfire, Fire, Lava, MagmaBlock, SoulCampfire, SoulFire};
    let under = feet - BlockPos::new(0, 1, 0);
    let ground = Some(chunks.block(under)).filter(|ground| !ground.is_air())?;
    let middle = DVec3::new(f64::from(feet.x) + 0.5, under.y.into(), f64::from(feet.z) + 0.5);
    let support = Aabb::from_bottom_size(middle, DVec3::new(Stance::WIDTH, 2.0, Stance::WIDTH));
    let tops = collision::boxes_of(ground, under).filter(|&shape| collision::overlaps(shape, support));
    let stand = DVec3 { y: tops.map(|shape| shape.max().y).reduce(f64::max)?, ..middle };
    let hurts = |height| {
        let kind = chunks.block(under + BlockPos::new(0, height, 0)).to_kind();
        matches!(kind, Cactus | Campfire | Fire | Lava | MagmaBlock | SoulCampfire | SoulFire)
    };
    (fits(chunks, stand) && !(0..3).any(hurts)).then_some(stand)
}

fn fits(chunks: &ChunkMap, feet: DVec3) -> bool {
    collision::is_clear(chunks, Stance::default().body(feet))
}
