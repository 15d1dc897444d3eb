//! Which part of a block's shape each pixel sees. It is the same for every block of that shape.

use crate::View;
use crate::plan::Camera;
use crate::shapes::Part;

/// From this scale up, a block has a darker edge, so that those of one colour can be counted.
const EDGE_SCALE: u32 = 6;

/// From this scale up, a block's top has a darker rim where the ground drops behind it.
const RIM_SCALE: u32 = 3;
/// Of a pixel. It keeps rays off the seams between boxes, where they would hit neither.
const NUDGE: f32 = 0.001;

/// The pixels that a shape covers.
pub struct Sprite {
    pub dots: Vec<Dot>,
}

/// One pixel.
pub struct Dot {
    /// From the sprite's top left.
    pub x: u8,
    pub y: u8,
    /// The axis that its face looks along: 0 east, 1 up, 2 south.
    pub axis: usize,
    /// Where it is on that face, from 0 to 1, along the next axis and the one after.
    pub across: [f32; 2],
    /// Whether the face touches the next block, which may hide it.
    pub is_outer: bool,
    pub is_edge: bool,
    /// Whether it is on the northern rim of a top, and on the western.
    pub rims: [bool; 2],
    pub has_second_colour: bool,
}

impl Sprite {
    /// Casts a ray through the middle of each pixel. A lowered block starts half a pixel down.
    pub fn new(parts: &[Part], camera: Camera, is_lowered: bool) -> Self {
        let [width, height] = camera.extent([1, 1, 1]).map(|length| length as u8);
        let (scale, rise) = (camera.scale as f32, camera.rise() as f32);
        let dot = |x: u8, y: u8| {
            let (right, down) = (f32::from(x) + 0.5, f32::from(y) + if is_lowered { 0.0 } else { 0.5 });
            let (right, down) = (right + NUDGE, down + 3.0 * NUDGE);
            // Where the ray crosses the top of the block, and the way to the eye.
            let (start, way) = match camera.view {
                View::Top => ([right / scale, 1.0, down / scale], [0.0, 1.0, 0.0]),
                View::Isometric => {
                    let (sum, difference) = (2.0 * down / scale, right / scale - 1.0);
                    ([(sum + difference) / 2.0, 1.0, (sum - difference) / 2.0], [1.0, scale / rise, 1.0])
                }
            };
            let hits = parts.iter().filter_map(|part| Some((hit(part, start, way)?, part)));
            let ((distance, axis), part) = hits.max_by(|a, b| a.0.0.total_cmp(&b.0.0))?;
            let across =
                [1, 2].map(|step| (axis + step) % 3).map(|other| start[other] + distance * way[other]);
            let is_near = across.map(|own| own < 1.0 / scale && camera.scale >= RIM_SCALE);
            let is_edge = camera.scale >= EDGE_SCALE && is_near.contains(&true);
            let rims = is_near.map(|own| own && axis == 1);
            let is_outer = part.max[axis] == 16;
            Some(Dot {
                x,
                y,
                axis,
                across,
                is_outer,
                is_edge,
                rims,
                has_second_colour: part.has_second_colour,
            })
        };
        Self { dots: (0..height).flat_map(|y| (0..width).filter_map(move |x| dot(x, y))).collect() }
    }
}

/// How far along a ray it leaves a box toward the eye, and through the face of which axis.
fn hit(part: &Part, start: [f32; 3], way: [f32; 3]) -> Option<(f32, usize)> {
    // An axis along which the ray does not move gives infinities, of one sign if it misses.
    let distance = |side: [u8; 3], axis: usize| (f32::from(side[axis]) / 16.0 - start[axis]) / way[axis];
    let entry = (0..3).map(|axis| distance(part.min, axis)).fold(f32::MIN, f32::max);
    let exits = (0..3).map(|axis| (distance(part.max, axis), axis)).filter(|exit| !exit.0.is_nan());
    exits.min_by(|a, b| a.0.total_cmp(&b.0)).filter(|exit| exit.0 > entry)
}
