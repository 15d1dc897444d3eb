//! Jigsaw layouts, as pieces to paste.

use std::sync::Arc;

use skyholm_host::dimension::Dimensions;
use skyholm_host::run_job;
use skyholm_world::java_random::JavaRandom;
use skyholm_world::jigsaw::{JigsawError, Placed, Pools, Start, assemble};

use super::Piece;
use crate::places::chance;
use crate::prelude::*;

/// Assembles a structure off the tick, for the ground that a dimension's generator makes.
pub fn lay_out(
    world: &mut World,
    dimension: DimensionId,
    pools: Arc<Pools>,
    start: Start,
    then: impl FnOnce(&mut World, Result<Vec<Piece>, JigsawError>) + Send + 'static,
) {
    let surface = world.resource::<Dimensions>().get(dimension).and_then(|own| own.surface());
    let mut random = JavaRandom::new(chance(world).r#gen());
    let work =
        move || Ok(assemble(&pools, &start, &mut random, &|_| surface)?.iter().flat_map(pieces_of).collect());
    run_job(world, work, then);
}

fn pieces_of(placed: &Placed) -> impl Iterator<Item = Piece> {
    placed.element.parts.iter().map(|part| Piece {
        turn: placed.turn,
        keeps_water: true,
        processors: part.processors.clone(),
        ..Piece::new(part.template.clone(), placed.origin)
    })
}
