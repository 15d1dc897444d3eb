//! Where a base's spawn is, and the way there.

use skyholm_host::arrival::top_of_column;
use skyholm_host::edit::edit_area;
use skyholm_world::chunk::Heightmap;

use crate::prelude::*;

/// Where a base, or a block to stand on, goes if nothing gives it a height.
pub const VOID_GROUND_Y: i32 = 64;
const SEARCH_RADIUS: i32 = 16;
/// From the spawn's column to the middle of the search for another.
const SEARCH_OFFSET: BlockPos = BlockPos::new(-8, 0, -8);

/// A base's spawn, if it has been worked out and its dimension is there.
pub fn arrival_of(world: &World, team: TeamId) -> Option<Arrival> {
    let base = base(world, team)?;
    let dimension = world.resource::<Dimensions>().find(&base.dimension)?;
    Some(Arrival::from(Location::at_block(dimension, base.spawn?.into(), 0.0)).never_in_void())
}

/// Sends a player to a base, or tells them why not.
pub fn go_to_base(world: &mut World, player: Entity, team: TeamId) {
    with_spawn(world, team, move |world, found| match found {
        Ok(arrival) => arrive(world, player, arrival),
        Err(error) => tell(world, player, error.color(Color::RED)),
    });
}

/// Hands `then` a base's spawn, which is first worked out if it never was.
pub fn with_spawn(
    world: &mut World,
    team: TeamId,
    then: impl FnOnce(&mut World, Result<Arrival, String>) + Send + Sync + 'static,
) {
    let Some(own) = base(world, team) else { return then(world, Err("That party has no base".into())) };
    let missing = format!("The dimension {} of that base is missing. Please tell an operator", own.dimension);
    let (dimension, column) =
        (world.resource::<Dimensions>().find(&own.dimension), BlockPos::from(own.column));
    let Some(dimension) = dimension.filter(|_| own.spawn.is_none()) else {
        return then(world, arrival_of(world, team).ok_or(missing));
    };
    let stone = BlockPos { y: VOID_GROUND_Y, ..column };
    let middle = stone + SEARCH_OFFSET;
    let reach = BlockPos::new(SEARCH_RADIUS, 0, SEARCH_RADIUS);
    let searched = Area::between(middle - reach, middle + reach);
    // Says whether there is anything to stand on.
    let settle = move |world: &mut World| {
        let top_of = |at: BlockPos| {
            Some(
                top_of_column(chunks(world, dimension), Heightmap::WorldSurface, at)?
                    + BlockPos::new(0, column.y, 0),
            )
        };
        let rings = (0..=SEARCH_RADIUS)
            .flat_map(|radius| Area::around(middle, radius).surface().filter(|at| at.y == middle.y));
        let found = [column].into_iter().chain(rings).find_map(top_of);
        let spawn = found.unwrap_or(stone + BlockPos::new(0, 1, 0));
        base_mut(world, team).into_iter().for_each(|base| _ = base.spawn.get_or_insert(spawn.into()));
        found.is_some()
    };
    let plan = move |world: &mut World| {
        if settle(world) { Vec::new() } else { vec![(stone, BlockState::STONE.into())] }
    };
    edit_area(world, dimension, searched, plan, move |world, edited| match edited {
        Err(EditError::Busy) => then(world, Err("The server is busy. Try again in a moment".into())),
        _ => {
            // A chunk nearby that cannot be changed only means that no stone is placed.
            edited.err().into_iter().for_each(|_| _ = settle(world));
            then(world, arrival_of(world, team).ok_or(missing));
        }
    });
}
