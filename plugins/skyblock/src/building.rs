//! Putting islands in the world.

use std::collections::HashSet;

use skyholm_plugin::*;

use crate::islands::{Island, Islands};

/// The step of the grid, and the height of a template's lowest corner: Skyblock Builder's defaults.
const ISLAND_DISTANCE: i32 = 8192;
const ISLAND_Y: i32 = 64;

/// Where feet arrive in each template.
const SPAWN_POINT: BlockPos = BlockPos::new(7, 4, 7);
const HOME_POINT: BlockPos = BlockPos::new(6, 3, 5);

#[derive(Resource)]
struct Builder {
    template: Template,
    /// Owners whose island is waiting for its chunks.
    under_way: HashSet<Uuid>,
}

/// Reads the templates, and builds the spawn island if this is the world's first start.
pub fn prepare(world: &mut World) -> anyhow::Result<()> {
    let template = Template::from_snbt(include_str!("../templates/island.snbt"))?;
    world.insert_resource(Builder { template, under_way: HashSet::new() });
    if world.resource::<Islands>().has_spawn_island {
        return Ok(());
    }
    let origin = origin_of([0, 0]);
    let blocks = Template::from_snbt(include_str!("../templates/spawn.snbt"))?.blocks_at(origin);
    place_blocks(world, DimensionId::OVERWORLD, blocks, move |world, placed| match placed {
        Ok(_) => {
            world.resource_mut::<Islands>().has_spawn_island = true;
            world.resource_mut::<Level>().set_spawn(origin + SPAWN_POINT, 0.0);
        }
        Err(error) => tracing::error!("The spawn island could not be built: {error}"),
    });
    Ok(())
}

pub fn is_under_way(world: &World, owner: Uuid) -> bool {
    world.resource::<Builder>().under_way.contains(&owner)
}

/// Builds an island in the next cell. It is the owner's from the tick in which its blocks appear.
pub fn build_island(
    world: &mut World,
    owner: Uuid,
    done: impl FnOnce(&mut World, Result<Island, EditError>) + Send + Sync + 'static,
) {
    let origin = origin_of(world.resource_mut::<Islands>().spiral.next_cell());
    let mut builder = world.resource_mut::<Builder>();
    builder.under_way.insert(owner);
    let blocks = builder.template.blocks_at(origin);
    place_blocks(world, DimensionId::OVERWORLD, blocks, move |world, placed| {
        world.resource_mut::<Builder>().under_way.remove(&owner);
        let island = placed.map(|_| Island { origin: origin.into(), home: (origin + HOME_POINT).into() });
        if let Ok(island) = island {
            world.resource_mut::<Islands>().grant(owner, island);
        }
        done(world, island);
    });
}

fn origin_of([i, j]: [i32; 2]) -> BlockPos {
    BlockPos::new(i * ISLAND_DISTANCE, ISLAND_Y, j * ISLAND_DISTANCE)
}
