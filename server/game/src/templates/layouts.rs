//! Jigsaw layouts, as pieces to paste.

use std::sync::Arc;

use skyholm_formats::template::Template;
use skyholm_host::{generation, run_job};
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
    let land = generation::land(world, dimension);
    let mut random = JavaRandom::new(chance(world).r#gen());
    let work = move || {
        let placed = assemble(&pools, &start, &mut random, &land)?;
        Ok(placed.iter().flat_map(pieces_of).collect())
    };
    run_job(world, work, then);
}

fn pieces_of(placed: &Placed) -> impl Iterator<Item = Piece> {
    let templates = placed.element.parts.iter().map(|part| Piece {
        turn: placed.turn,
        keeps_water: true,
        processors: part.processors.clone(),
        ..Piece::new(part.template.clone(), placed.origin)
    });
    let features = placed.element.features.iter().filter_map(|id| {
        let nothing = Template::of_blocks([1; 3], []).ok()?;
        Some(Piece { feature: Some(id.clone()), ..Piece::new(nothing.into(), placed.origin) })
    });
    templates.chain(features)
}
