//! What the holder of a capsule sees before using it: the cube's edges, the turned shape, and what is in the way.

use std::sync::Arc;

use skyholm_game::{show_dust, show_ghosts, show_particle};
use skyholm_host::clock::Clock;
use skyholm_host::guard::ask_guards;
use skyholm_host::player::players_nearby;

use crate::cube::Anchor;
use crate::deploy::{self, Fit};
use crate::item::{LINK_KEY, Link};
use crate::prelude::*;
use crate::{base, content, hands, records};

const PERIOD_TICKS: u64 = 5;
/// Of a larger building, an even sample is shown, and another is tested.
const MAX_GHOSTS: usize = 256;
const MAX_TESTED_CELLS: usize = 2048;
const MAX_MARKS: usize = 48;
const MAX_SPECKS_PER_EDGE: i32 = 8;
const SIGHT: f64 = 96.0;
const WHITE: [f32; 3] = [1.0; 3];
const RED: [f32; 3] = [1.0, 0.0, 0.0];
const BLUE: [f32; 3] = [0.2, 0.4, 1.0];

/// The content that a player is about to deploy. Its shape is `None` until it has been read.
#[derive(Component)]
struct Preview(Link, Option<Arc<Shape>>);

struct Shape {
    outer: Vec<(BlockPos, BlockState)>,
    tested: Vec<(BlockPos, BlockState)>,
}

pub fn build(setup: &mut Setup) {
    setup.system(Phase::Simulate, show_all);
}

/// Marks a capture or a deploy, for everyone near.
pub fn puff(world: &mut World, cube: Cube) {
    for player in players_nearby(world, cube.dimension, cube.corner).collect::<Vec<_>>() {
        edge_points(cube, 2).for_each(|point| show_particle(world, player, "cloud", point));
    }
}

fn show_all(
    clock: Res<Clock>,
    players: Query<(Entity, &Inventory, Option<&Preview>)>,
    mut commands: Commands,
) {
    let due =
        players.iter().filter(|own| (clock.tick + u64::from(own.0.index())).is_multiple_of(PERIOD_TICKS));
    for (player, inventory, preview) in due {
        let capsule = Capsule::of(inventory.held(Hand::Main));
        if capsule.is_some() || preview.is_some() {
            commands.add(move |world: &mut World| {
                let ghosts = capsule.and_then(|capsule| show(world, player, &capsule));
                if ghosts.is_none() {
                    world.entity_mut(player).remove::<Preview>();
                }
                show_ghosts(world, player, ghosts.unwrap_or_default());
            });
        }
    }
}

/// Gives the ghosts, if a deploy is being aimed.
fn show(world: &mut World, player: Entity, capsule: &Capsule) -> Option<Vec<(BlockPos, BlockState)>> {
    let (dimension, size) = (world.get::<Location>(player)?.dimension, capsule.size());
    let record = capsule.link(LINK_KEY).and_then(|link| records::get(world, link));
    let site = record.and_then(|record| record.site.clone()).filter(|_| !capsule.is_one_use());
    for (place, size) in [(site, size), (capsule.place("sourceInventory"), 1)] {
        if let Some((dimension, corner)) = place.and_then(|place| place.find(world)) {
            outline(world, player, Cube { dimension, corner, size }, BLUE);
        }
    }
    (capsule.is_activated() || capsule.is_blueprint() || size == 1).then_some(())?;
    match capsule.state() {
        State::Full => Some(show_deploy(world, player, dimension, capsule).unwrap_or_default()),
        State::Empty if capsule.is_standard() => {
            let aimed = hands::aim(world, player, capsule)?.position;
            let anchor =
                if size == 1 { Anchor::Floor(aimed) } else { base::near(world, dimension, aimed, size)? };
            outline(world, player, Cube::new(dimension, anchor, size), WHITE);
            None
        }
        _ => None,
    }
}

fn show_deploy(
    world: &mut World,
    player: Entity,
    dimension: DimensionId,
    capsule: &Capsule,
) -> Option<Vec<(BlockPos, BlockState)>> {
    let shape = capsule.link(LINK_KEY).and_then(|link| shape_of(world, player, link));
    let cube = Cube::new(dimension, Anchor::Floor(hands::target(world, player, capsule)?), capsule.size());
    let config = Config::of(world);
    let (turn, bodies) = (config.turn_of(capsule), deploy::bodies_in(world, cube));
    let placed = |&(offset, state): &(BlockPos, BlockState)| {
        (cube.origin(turn) + turn.block(offset), turn.state(state))
    };
    let is_refused = |&(cell, state): &(BlockPos, BlockState)| match deploy::fit(
        &config,
        chunks(world, dimension),
        cell,
        state,
    ) {
        Fit::Placed => {
            (bodies.contains_key(&cell) && !config.is_overridable(state))
                || ask_guards(world, Cause::Player(player), ActionKind::Place, dimension, cell).is_err()
        }
        Fit::Displaced => false,
        Fit::Blocked | Fit::OutsideWorld => true,
    };
    let tested = shape.iter().flat_map(|shape| &shape.tested).map(placed);
    let refused: Vec<_> = tested.filter(is_refused).take(MAX_MARKS).collect();
    outline(world, player, cube, if refused.is_empty() { WHITE } else { RED });
    for (cell, _) in refused {
        // Inside the block that is in the way, it could not be seen.
        show_dust(world, player, RED, middle_of(cell) + DVec3::Y * 0.6);
    }
    Some(shape?.outer.iter().map(placed).collect())
}

fn shape_of(world: &mut World, player: Entity, link: Link) -> Option<Arc<Shape>> {
    if let Some(preview) = world.get::<Preview>(player).filter(|own| own.0 == link) {
        return preview.1.clone();
    }
    records::get(world, link).filter(|record| !record.awaits_copy())?;
    world.entity_mut(player).insert(Preview(link, None));
    let read = content::reader(world, link);
    run_job(
        world,
        || Some(Shape::of(&read().ok()?.building?)),
        move |world, shape| {
            if let Some(mut preview) = world.get_mut::<Preview>(player).filter(|own| own.0 == link) {
                preview.1 = shape.map(Arc::new);
            }
        },
    );
    None
}

impl Shape {
    fn of(building: &Template) -> Self {
        let solid = || {
            building
                .blocks()
                .filter_map(|(at, ..)| Some((at, building.state_at(at).filter(|own| !own.is_air())?)))
        };
        let is_open = |cell| building.state_at(cell).is_none_or(BlockState::is_air);
        let outer = || solid().filter(|own| own.0.around().into_iter().any(is_open));
        Self {
            outer: outer().step_by(outer().count().div_ceil(MAX_GHOSTS).max(1)).collect(),
            tested: solid().step_by(solid().count().div_ceil(MAX_TESTED_CELLS).max(1)).collect(),
        }
    }
}

fn outline(world: &mut World, player: Entity, cube: Cube, colour: [f32; 3]) {
    let is_in_sight = |at: &Location| {
        at.dimension == cube.dimension
            && at.position.distance(cube.low()) < SIGHT + 2.0 * f64::from(cube.size)
    };
    if world.get(player).is_some_and(is_in_sight) {
        let points = edge_points(cube, (2 * cube.size).min(MAX_SPECKS_PER_EDGE));
        points.for_each(|point| show_dust(world, player, colour, point));
    }
}

/// The corners of a cube, and the points that cut each edge into this many parts.
fn edge_points(cube: Cube, part_count: i32) -> impl Iterator<Item = DVec3> {
    let grid = Area::between(BlockPos::default(), [part_count; 3].into()).surface().map(<[i32; 3]>::from);
    grid.filter(move |steps| steps.iter().filter(|&step| step % part_count == 0).count() >= 2).map(
        move |steps| {
            cube.low()
                + DVec3::from_array(steps.map(|step| f64::from(step * cube.size) / f64::from(part_count)))
        },
    )
}
