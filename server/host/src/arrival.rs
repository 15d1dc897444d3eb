//! Safe arrival: load the place, find footing, and only then teleport.

mod footing;

use bevy_ecs::prelude::*;
use rand::Rng;
use rand::seq::SliceRandom;
use skyholm_data::{BlockKind, BlockPos, BlockState, DVec3};
use skyholm_world::{Area, ChunkMap};

pub(crate) use self::footing::find_footing;
use self::footing::{fits, footing_on_top};
pub use self::footing::{footing_at, top_of_column};
use crate::clock::Chance;
use crate::dimension::{DimensionId, Dimensions};
use crate::entity::Location;
use crate::level::Level;
use crate::loading::{when_chunks_loaded, when_loaded};
use crate::player::teleport;

/// How far from the wanted place footing is looked for, before any more chunks are loaded.
pub(crate) const SEARCH_RADIUS: i32 = 16;
/// The furthest that it is ever looked for.
pub const MAX_SEARCH_RADIUS: i32 = 128;
/// How many of an arrival's points, or of the columns around it, are tried.
const MAX_TRIES: usize = 16;

/// Where a player should appear. A [`Location`] converts into one that takes the nearest footing within 16 blocks.
#[derive(Clone, Debug, PartialEq)]
pub struct Arrival {
    /// In one dimension. There is at least one.
    points: Vec<Location>,
    radius: i32,
    scatter: i32,
    other_ground: Vec<BlockKind>,
    makes_floor: bool,
}

/// Where a player is on their way to. A later arrival or teleport takes its place.
#[derive(Component, PartialEq)]
pub(crate) struct Arriving(Arrival);

/// What a plugin has put in place of the world spawn, for as long as that stays at this block.
#[derive(Resource)]
struct SpawnOverride(BlockPos, Arrival);

impl From<Location> for Arrival {
    fn from(point: Location) -> Self {
        Self {
            points: vec![point],
            radius: SEARCH_RADIUS,
            scatter: 0,
            other_ground: Vec::new(),
            makes_floor: false,
        }
    }
}

impl Arrival {
    /// Adds points of the same dimension. One of those that have footing is picked at random.
    pub fn or_at(mut self, others: impl IntoIterator<Item = Location>) -> Self {
        let dimension = self.points[0].dimension;
        self.points.extend(others.into_iter().filter(|other| other.dimension == dimension));
        self
    }

    /// Sets how far footing is looked for if no point has any, up to 128 blocks.
    pub fn searching(self, radius: i32) -> Self {
        Self { radius: radius.clamp(0, MAX_SEARCH_RADIUS), ..self }
    }

    /// Prefers the top of a random column within this many blocks, up to 16, as vanilla's world spawn does.
    pub fn scattered(self, radius: i32) -> Self {
        Self { scatter: radius.clamp(0, SEARCH_RADIUS), ..self }
    }

    /// Lets these blocks count as footing under its points, even if they are not solid.
    #[doc(hidden)]
    pub fn also_on(self, other_ground: Vec<BlockKind>) -> Self {
        Self { other_ground, ..self }
    }

    /// Its dimension.
    pub fn dimension(&self) -> DimensionId {
        self.points[0].dimension
    }

    /// Puts glass, which drops nothing, under a player who would otherwise arrive in the void.
    #[doc(hidden)]
    pub fn never_in_void(self) -> Self {
        Self { makes_floor: true, ..self }
    }

    /// Whether its dimension exists, and its points are within the world's limits.
    #[doc(hidden)]
    pub fn is_valid(&self, dimensions: &Dimensions) -> bool {
        self.points.iter().all(|point| point.is_valid(dimensions))
    }

    fn is_footing(&self, chunks: &ChunkMap, point: DVec3) -> bool {
        let feet = BlockPos::from_pos(point);
        let under = chunks.block(feet - BlockPos::new(0, 1, 0)).to_kind();
        (footing_at(chunks, feet).is_some_and(|stand| stand.y <= point.y)
            || self.other_ground.contains(&under))
            && fits(chunks, point)
    }
}

/// The world spawn's block, as a place.
pub fn spawn_location(world: &World) -> Location {
    let (position, yaw) = world.resource::<Level>().spawn();
    Location::at_block(DimensionId::OVERWORLD, position, yaw)
}

/// Where new players, and those with no bed, arrive.
pub fn spawn_arrival(world: &World) -> Arrival {
    let chosen = world.get_resource::<SpawnOverride>().filter(|SpawnOverride(block, arrival)| {
        *block == world.resource::<Level>().spawn().0 && arrival.is_valid(world.resource())
    });
    chosen.map_or_else(|| spawn_location(world).into(), |chosen| chosen.1.clone())
}

/// Changes [`spawn_arrival`] until the next start, unless an operator moves the world spawn off `anchor`.
pub fn override_spawn(world: &mut World, anchor: BlockPos, arrival: Arrival) {
    world.insert_resource(SpawnOverride(anchor, arrival));
}

/// Teleports a player to a place once it has loaded: to the nearest footing, or if there is none to the place itself.
pub fn arrive(world: &mut World, player: Entity, wanted: impl Into<Arrival>) {
    let wanted = wanted.into();
    let is_possible = wanted.is_valid(world.resource());
    let Some(mut entity) = world.get_entity_mut(player).filter(|_| is_possible) else { return };
    entity.insert(Arriving(wanted.clone()));
    with_footing(world, wanted.clone(), move |world, found| {
        if world.get(player) == Some(&Arriving(wanted)) {
            teleport(world, player, found);
        }
    });
}

/// Loads a valid place and hands `then` the nearest footing, or the place itself.
pub fn with_footing(
    world: &mut World,
    wanted: impl Into<Arrival>,
    then: impl FnOnce(&mut World, Location) + Send + Sync + 'static,
) {
    let mut wanted = wanted.into();
    let chance = &mut world.resource_mut::<Chance>().into_inner().0;
    wanted.points.shuffle(chance);
    wanted.points.truncate(MAX_TRIES);
    let (first, centre) = (wanted.points[0], BlockPos::from_pos(wanted.points[0].position));
    let mut stray = || chance.gen_range(-wanted.scatter..=wanted.scatter);
    let columns: Vec<_> = (0..MAX_TRIES)
        .filter(|_| wanted.scatter > 0)
        .map(|_| centre + BlockPos::new(stray(), 0, stray()))
        .collect();
    let around = wanted
        .points
        .iter()
        .flat_map(|point| Area::around(BlockPos::from_pos(point.position), SEARCH_RADIUS).chunks());

    when_chunks_loaded(world, first.dimension, around.collect(), None, move |world| {
        let chunks = &world.resource::<Dimensions>()[first.dimension].chunks;
        let at = |position| Location { position, ..first };
        let found = columns
            .into_iter()
            .find_map(|column| footing_on_top(chunks, column).map(at))
            .or_else(|| wanted.points.iter().copied().find(|point| wanted.is_footing(chunks, point.position)))
            .or_else(|| find_footing(chunks, centre, wanted.radius.min(SEARCH_RADIUS)).map(at));
        match found {
            Some(found) => then(world, found),
            None if wanted.radius <= SEARCH_RADIUS => give_up(world, &wanted, then),
            None => {
                when_loaded(world, first.dimension, Area::around(centre, wanted.radius), None, move |world| {
                    match find_footing(
                        &world.resource::<Dimensions>()[first.dimension].chunks,
                        centre,
                        wanted.radius,
                    ) {
                        Some(position) => then(world, Location { position, ..first }),
                        None => give_up(world, &wanted, then),
                    }
                })
            }
        }
    });
}

fn give_up(world: &mut World, wanted: &Arrival, then: impl FnOnce(&mut World, Location)) {
    let mut point = wanted.points[0];
    if wanted.makes_floor {
        let chunks = &mut world.resource_mut::<Dimensions>().into_inner()[point.dimension].chunks;
        let (bottom, height) = (chunks.kind().min_y(), chunks.kind().height());
        point.position.y = point.position.y.clamp((bottom + 1).into(), (bottom + height).into());
        let under = BlockPos::from_pos(point.position) - BlockPos::new(0, 1, 0);
        if chunks.block(under).is_air() {
            // A chunk that cannot be changed gets no floor, and there is nothing else to try.
            chunks.set_block(under, BlockState::GLASS).ok();
        }
    }
    then(world, point);
}
