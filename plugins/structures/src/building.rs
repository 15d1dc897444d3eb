//! Putting a chunk's part of some structures on a canvas.

use rand::SeedableRng;
use rand::rngs::StdRng;
use skyholm_world::jigsaw::{Placed, Stamp, is_roofed};

use crate::markers::Markers;
use crate::prelude::*;
use crate::start::{floor_of, touches};

/// Places their templates and entities, and does what their data markers say.
pub fn build<'a>(
    canvas: &mut Canvas,
    chunk: ChunkPos,
    starts: impl Iterator<Item = &'a Start>,
    markers: &Markers,
) {
    let in_chunk = |own: &&Placed| touches(own.area(), chunk, 0);
    let pieces = starts.flat_map(|start| start.pieces.iter().filter(in_chunk).map(move |own| (start, own)));
    let (pieces, floor) = (Vec::from_iter(pieces), floor_of(chunk));
    // It is measured first, so that no street climbs over a house.
    let ground = pieces.iter().any(|own| !own.1.element.is_rigid).then(|| survey(canvas, floor));
    let surface = ground.as_ref().map(|ground| {
        |map, at: BlockPos| {
            ground[((at.z & 15) << 4 | at.x & 15) as usize][usize::from(map == Heightmap::OceanFloor)]
        }
    });
    for (start, piece) in pieces {
        if piece.element.is_rigid && !piece.element.parts.is_empty() {
            canvas.claim(start.structure.step, piece.area());
        }
        let first = start.pieces[0].area();
        for part in &piece.element.parts {
            let stamp = Stamp {
                turn: piece.turn,
                processors: &part.processors,
                keeps_water: start.structure.keeps_water,
                pivot: BlockPos { y: first.min.y, ..start.pieces[0].middle() },
                within: Some(floor),
                surface: surface.as_ref().filter(|_| !piece.element.is_rigid).map(|own| own as _),
                ..Stamp::new(&part.template, piece.origin)
            };
            stamp.put(canvas);
            markers.run(canvas, &stamp);
        }
    }
}

/// Places the features whose origins are in a chunk. Says which of them no plugin has.
pub fn grow_features(canvas: &mut Canvas, chunk: ChunkPos, start: &Start) -> Vec<String> {
    let mut faults = Vec::new();
    for piece in start.pieces.iter().filter(|own| own.origin.to_chunk_pos() == chunk) {
        for id in &piece.element.features {
            let mut rng =
                StdRng::seed_from_u64(JavaRandom::at_in(canvas.land().seed, piece.origin).long() as u64);
            if canvas.place_feature(id, piece.origin, &mut rng).is_none() {
                faults.push(format!("There is no placed feature `{id}`, so that piece is left out"));
            }
        }
    }
    faults
}

/// For each column, the first free y over its water and over its floor. Under a roof there is neither.
fn survey(canvas: &Canvas, floor: Area) -> Vec<[i32; 2]> {
    let land = canvas.land();
    let maps = [Heightmap::MotionBlockingNoLeaves, Heightmap::OceanFloor];
    let heights = |at: BlockPos| {
        maps.map(|map| if is_roofed(land) { land.kind.min_y() } else { canvas.height(map, at.x, at.z) })
    };
    floor.positions().map(heights).collect()
}
