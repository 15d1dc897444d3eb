//! Putting a base's blocks in its regions, whole or not at all.

use skyholm_data::BlockPosExt;
use skyholm_formats::region::SIDE;
use skyholm_formats::template::Template;
use skyholm_game::templates::{Paste, Piece, lay_out, paste};
use skyholm_host::generation;
use skyholm_host::regions::{Progress, import};
use skyholm_world::jigsaw::processors::Processor;
use skyholm_world::jigsaw::{Start, surface_of};

use crate::config::construction::{Construction, spawn_marker};
use crate::config::definition::{Definition, Home};
use crate::prelude::*;
use crate::travel::VOID_GROUND_Y;

/// At y 0.
pub fn centre_of(regions: Regions) -> BlockPos {
    let [x, z] = [0, 1].map(|axis| SIDE * regions.min[axis] + SIDE / 2 * regions.size()[axis] - 1);
    BlockPos::new(x, 0, z)
}

/// `done` runs in the tick in which the blocks appear, and gets the spawn if a marker gives it.
pub fn construct(
    world: &mut World,
    dimension: DimensionId,
    regions: Regions,
    definition: &Definition,
    done: impl FnOnce(&mut World, Result<Option<BlockPos>, String>) + Send + Sync + 'static,
) -> Progress {
    let is_private = matches!(definition.home, Home::Private(_));
    let ground = surface_of(&generation::land(world, dimension), centre_of(regions)).unwrap_or(VOID_GROUND_Y);
    let centre_at = |y: Option<i32>| BlockPos { y: y.unwrap_or(ground), ..centre_of(regions) };
    let cleared = |template: &Arc<Template>, origin, has_entities| Piece {
        has_entities,
        processors: Processor::clearing_markers(),
        ..Piece::new(template.clone(), origin)
    };
    let half_of = |template: &Template| BlockPos::new(template.size()[0] / 2, 0, template.size()[2] / 2);
    match &definition.construction {
        Construction::Pregen(set) => {
            let shift = [0, 1].map(|axis| regions.min[axis] - set.bounds.min[axis]);
            return import(world, dimension, set.clone(), shift, |world, imported| {
                done(world, imported.map(|()| None))
            });
        }
        Construction::Single { template, y, has_entities } => {
            place(
                world,
                dimension,
                vec![cleared(template, centre_at(*y) - half_of(template), *has_entities)],
                None,
                done,
            );
        }
        Construction::Prebuilt { template, height } => {
            let anchor = if is_private { BlockPos::new(0, *height, 0) } else { centre_at(Some(*height)) };
            let on_top = half_of(template) + BlockPos::new(0, template.size()[1], 0);
            let origin = anchor - spawn_marker(template).unwrap_or(on_top);
            let piece = cleared(template, origin, Config::of(world).terrain.has_entities);
            place(world, dimension, vec![piece], Some(anchor), done);
        }
        Construction::Jigsaw { pools, start, y, final_state } => {
            let block = centre_at(*y) + start.position;
            let left = final_state
                .clone()
                .and_then(|entry| Template::of_blocks([1; 3], [(BlockPos::default(), entry, None)]).ok());
            let start = Start {
                position: start.socket.map_or(block, |socket| block.step(socket.front)),
                ..start.clone()
            };
            lay_out(world, dimension, pools.clone(), start, move |world, laid_out| {
                let is_inside =
                    |piece: &Piece| is_private || piece.area().chunks().all(|chunk| regions.contains(chunk));
                match laid_out {
                    Ok(pieces) if pieces.iter().all(is_inside) => {
                        let left = left.map(|own| Piece::new(own.into(), block));
                        place(world, dimension, left.into_iter().chain(pieces).collect(), None, done);
                    }
                    Ok(_) => done(world, Err("it reaches beyond its `extents`".into())),
                    Err(error) => done(world, Err(error.to_string())),
                }
            });
        }
    }
    Progress::default()
}

fn place(
    world: &mut World,
    dimension: DimensionId,
    pieces: Vec<Piece>,
    spawn: Option<BlockPos>,
    done: impl FnOnce(&mut World, Result<Option<BlockPos>, String>) + Send + Sync + 'static,
) {
    paste(world, dimension, Paste { pieces, ..Paste::default() }, move |world, placed| {
        done(world, placed.map(|()| spawn).map_err(|error| error.to_string()));
    });
}
