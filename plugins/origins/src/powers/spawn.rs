//! `modify_player_spawn`: another place in the stead of the world spawn. A bed or a set spawn point comes first.

use skyholm_game::chunks;
use skyholm_host::arrival::{footing_at, top_of_column, with_footing};
use skyholm_host::generation::search::{Locator, is_in_world};
use skyholm_host::{generation, run_job, when_loaded};
use skyholm_world::Area;
use skyholm_world::chunk::Heightmap;

use crate::prelude::*;

/// With the radius, this keeps a search under the Nether's roof.
const START_Y: i32 = 64;
const SEARCH_RADIUS: i32 = 48;

#[derive(Clone, PartialEq)]
struct Home {
    dimension: String,
    /// What the world spawn's x and z are multiplied by.
    scale: f64,
    /// `biome` or `structure`, with its id.
    sought: Vec<(&'static str, String)>,
}

/// Where each home is, once it has been looked for.
#[derive(Default, Resource)]
struct Found(Vec<(Home, Option<Location>)>);

pub fn register(types: &mut Types) {
    types.power("modify_player_spawn", |fields, power| {
        let is_central =
            fields.get("spawn_strategy").choice(&[("default", false), ("center", true)]) == Some(true);
        let scale = Some(fields.number_or("dimension_distance_multiplier", 0.0)).filter(|&own| own != 0.0);
        let sought =
            ["biome", "structure"].into_iter().filter_map(|kind| Some((kind, fields.field(kind).id()?)));
        power.add(Home {
            dimension: fields.required("dimension")?.id()?,
            scale: if is_central { 0.0 } else { scale.unwrap_or(1.0) },
            sought: sought.collect(),
        });
        power.on(Moment::Added, |world, _, power| {
            if world.resource::<Found>().0.iter().all(|own| Some(&own.0) != power.part()) {
                look_for(world, power.clone(), None);
            }
        });
        // Only a first choice moves anyone.
        power.on(Moment::Chosen { is_change: false }, |world, player, power| {
            _ = look_for(world, power.clone(), Some(player))
        });
        Some(())
    });
}

pub fn build(setup: &mut Setup) {
    setup.system(Phase::Simulate, redirect).world().init_resource::<Found>();
}

fn redirect(world: &mut World, players: &mut QueryState<Entity, (With<Respawning>, With<Holder>)>) {
    for player in players.iter(world).collect::<Vec<_>>() {
        let found = &world.resource::<Found>().0;
        let place =
            active::<Home>(world, player).find_map(|(_, home)| found.iter().find(|own| own.0 == *home)?.1);
        if let Some((place, mut respawning)) = place.zip(world.get_mut::<Respawning>(player)) {
            respawning.fallback = Arrival::from(place).never_in_void();
        }
    }
}

/// Finds the place off the tick. Where there is no footing, as in a void, the power leads nowhere.
fn look_for(world: &mut World, power: Arc<Power>, traveller: Option<Entity>) -> Option<()> {
    let home = power.part::<Home>()?.clone();
    remember(world, &power, None);
    let dimension = world.resource::<Dimensions>().find(&home.dimension)?;
    let start = spawn_location(world).position * home.scale;
    let start =
        Some(BlockPos::new(start.x as i32, START_Y, start.z as i32)).filter(|&start| is_in_world(start))?;
    let means = generation::realm(world, dimension).zip(world.get_resource::<Locator>().copied());
    let search = move || {
        home.sought.iter().fold(start, |from, (kind, id)| {
            let found = means.as_ref().and_then(|(realm, locator)| locator.0(realm, kind, id, from));
            BlockPos { y: START_Y, ..found.unwrap_or(from) }
        })
    };
    run_job(world, search, move |world, column| {
        if world.resource::<Dimensions>().get(dimension).is_some() {
            when_loaded(world, dimension, Area::around(column, 0), None, move |world| {
                settle(world, Location::at_block(dimension, column, 0.0), power, traveller);
            });
        }
    });
    Some(())
}

fn remember(world: &mut World, power: &Power, place: Option<Location>) -> Option<()> {
    let (home, found) = (power.part::<Home>()?, &mut world.resource_mut::<Found>().into_inner().0);
    match found.iter_mut().find(|own| own.0 == *home) {
        Some(known) => known.1 = place.or(known.1),
        None => found.push((home.clone(), place)),
    }
    Some(())
}

fn settle(world: &mut World, column: Location, power: Arc<Power>, traveller: Option<Entity>) {
    let (land, block) = (chunks(world, column.dimension), BlockPos::from_pos(column.position));
    let top = top_of_column(land, Heightmap::MotionBlocking, block)
        .filter(|_| land.kind() != DimensionKind::Nether);
    let wanted = Location::at_block(column.dimension, top.unwrap_or(block), 0.0);
    with_footing(world, Arrival::from(wanted).searching(SEARCH_RADIUS), move |world, place| {
        let feet = BlockPos::from_pos(place.position + DVec3::Y * 0.9);
        let place = footing_at(chunks(world, place.dimension), feet).map(|_| place);
        remember(world, &power, place);
        if let Some((place, player)) = place.zip(traveller).filter(|own| is_active(world, own.1, &power.id)) {
            arrive(world, player, place);
        }
    });
}
