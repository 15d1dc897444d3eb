//! The dimension that the courses are in: a shallow pool, lit from below, where nothing can be harmed.

use std::sync::Arc;

use skyholm::plugin::generation::{Canvas, Decorations, Decorator, Land, Step};
use skyholm::plugin::*;

const NAME: &str = "parkour:pool";
const FLOOR: BlockState = BlockState::DARK_PRISMARINE;

/// An id lasts only until the server stops, so it is looked up by name at each start.
#[derive(Resource)]
pub struct Pool(pub DimensionId);

pub fn build(setup: &mut Setup) -> anyhow::Result<()> {
    setup.decorate(Lanterns);
    let world = setup.world();
    let pool = match world.resource::<Dimensions>().find(NAME) {
        Some(pool) => pool,
        None => {
            let layers = vec![(FLOOR, 1), (BlockState::WATER, 2)];
            let generator = Generator::layered(layers, "the_void").decorated();
            create_dimension(world, NAME, DimensionKind::Overworld, generator)?
        }
    };
    world.insert_resource(Pool(pool));
    setup.guard(protect);
    Ok(())
}

fn protect(world: &World, action: &Action) -> Verdict {
    let may_build = |player| has_permission(world, player, "parkour.build", 2);
    if action.dimension != world.resource::<Pool>().0 || action.cause.player().is_some_and(may_build) {
        Ok(())
    } else {
        Err("The courses are protected".into())
    }
}

struct Lanterns;

impl Decorations for Lanterns {
    fn for_land(&self, _: &Arc<Land>) -> Option<Box<dyn Decorator>> {
        Some(Box::new(Lanterns))
    }
}

impl Decorator for Lanterns {
    fn build(&self, step: Step, canvas: &mut Canvas) {
        let chunk = canvas.centre();
        let middle = BlockPos::new(chunk.x * 16 + 8, canvas.land().kind.min_y(), chunk.z * 16 + 8);
        // Every decorated dimension comes by here. Ours is known by its floor.
        if step == Step::SurfaceStructures && canvas.block(middle) == FLOOR {
            canvas.set(middle, BlockState::SEA_LANTERN);
        }
    }
}
