//! Spheres that go through a list of blocks.

use super::{Draw, drawn};
use crate::prelude::*;
use crate::shape::{ball, lines};

pub fn stacked(fields: Fields) -> Option<Draw> {
    let blocks = fields.blocks("blocks")?;
    drawn(move |model| {
        let (inks, half) = (inks_of(model, &blocks), (model.radius.ceil() as i32).max(1));
        model.fill_by_height(model.radius, |y| {
            inks[(((half - y) * inks.len() as i32 - 1) / (2 * half)).max(0) as usize]
        });
    })
}

pub fn rainbow(fields: Fields) -> Option<Draw> {
    let blocks = fields.blocks("blocks")?;
    drawn(move |model| stripe(model, &blocks, ball(model.radius)))
}

pub fn modular_rainbow(fields: Fields) -> Option<Draw> {
    let [top, bottom] = ["top_blocks", "bottom_blocks"].map(|key| fields.optional(key, Fields::blocks));
    let (blocks, caps) = (fields.blocks("blocks")?, [(top?, 1), (bottom?, -1)]);
    drawn(move |model| {
        stripe(model, &blocks, ball(model.radius));
        for (blocks, sign) in caps.iter().filter_map(|own| Some((own.0.as_ref()?, own.1))) {
            stripe(model, blocks, lines(model.radius).map(|(x, z, y)| BlockPos::new(x, sign * y, z)));
        }
    })
}

/// The stripes are diagonal, and belong to the world rather than to the sphere.
fn stripe(model: &mut Model, blocks: &[Choice], cells: impl Iterator<Item = BlockPos>) {
    let inks = inks_of(model, blocks);
    for at in cells {
        let BlockPos { x, y, z } = model.centre + at;
        model.put(at, inks[(x.abs() + y.abs() + z.abs()) as usize % inks.len()]);
    }
}

fn inks_of(model: &mut Model, blocks: &[Choice]) -> Vec<Ink> {
    blocks.iter().map(|own| model.pick(own)).collect()
}
