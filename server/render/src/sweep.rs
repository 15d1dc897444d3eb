//! The order of the work.
//!
//! A block can only hide those that are no further east, south or up. So the area is swept in bands from north to
//! south, and each band from west to east, painting over what came before.

use std::ops::RangeInclusive;

use rayon::prelude::*;
use skyholm_data::{BlockPos, ChunkPos};

use crate::looks::Looks;
use crate::tile::{Surroundings, Tile};
use crate::{Picture, Plan, Source, View, shading};

/// A band's width in tiles. A realm remembers enough for one sweep across it to find what the last one left.
const BAND_WIDTH: usize = 32;
/// How many rows across the band are worked on at once.
const STEP: usize = 4;
/// The empty pixels around an isometric picture.
const MARGIN: usize = 8;

impl Plan {
    /// Draws it on every core, and tells `advance` of each few tiles. If it would be empty there is no picture.
    pub fn draw(&self, source: &dyn Source, advance: impl Fn(u64)) -> Option<Picture> {
        let (looks, mut picture) = (Looks::new(self), Picture::new(self.extent()));
        let [first, last] = self.corner_tiles();
        for band in pieces(first.z..=last.z, BAND_WIDTH) {
            let read_rows = |xs: RangeInclusive<i32>| -> Vec<Vec<Tile>> {
                let read = |x, z| Tile::read(self, &looks, ChunkPos { x, z }, |filler| source.fill(filler));
                let zs = band.start() - 1..band.end() + 2;
                xs.into_par_iter().map(|x| zs.clone().into_par_iter().map(|z| read(x, z)).collect()).collect()
            };
            // Shading looks at a tile's neighbours, so there is one more row at each end, and one more tile.
            let mut rows = read_rows(first.x - 1..=first.x);
            for xs in pieces(first.x..=last.x, STEP) {
                rows.extend(read_rows(xs.start() + 1..=xs.end() + 1));
                let places: Vec<_> = (0..rows.len() - 2)
                    .flat_map(|row| (0..rows[row].len() - 2).map(move |place| (row, place)))
                    .collect();
                let shade = |&(row, place): &(usize, usize)| {
                    let tiles = [0, 1, 2].map(|dx| [0, 1, 2].map(|dz| &rows[row + dx][place + dz]));
                    let (x, z) = (xs.start() + row as i32, band.start() + place as i32);
                    let marks = shading::marks(&Surroundings { tiles, looks: &looks }, self.camera.view);
                    (BlockPos::new(x * 16, self.frame.min.y, z * 16), marks)
                };
                // A few at a time, since a tile full of caves has many marks.
                for some in places.chunks(2 * rayon::current_num_threads()) {
                    for (corner, marks) in some.par_iter().map(shade).collect::<Vec<_>>() {
                        for mark in marks {
                            let (pixel, is_lowered) = self.pixel_of(corner + BlockPos::from(mark.place));
                            picture.paint(pixel, looks.sprite(mark.shape, is_lowered), &mark);
                        }
                    }
                }
                advance(places.len() as u64);
                rows.drain(..rows.len() - 2);
            }
        }
        picture.finished((self.camera.view == View::Isometric).then_some(MARGIN))
    }
}

fn pieces(range: RangeInclusive<i32>, length: usize) -> impl Iterator<Item = RangeInclusive<i32>> {
    let end = *range.end();
    range.step_by(length).map(move |start| start..=end.min(start + length as i32 - 1))
}
