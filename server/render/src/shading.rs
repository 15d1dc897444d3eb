//! Which faces of a tile can be seen, and how much light each gets.

use skyholm_data::BlockState;

use crate::View;
use crate::colours::{Rgb, Tint};
use crate::looks::{CUBE_SHAPE, Look, POOL_SHAPE, Shape};
use crate::sprite::Dot;
use crate::tile::Surroundings;

/// The light of the faces that look east, up and south.
const FACE_LIGHT: [f32; 3] = [0.62, 1.0, 0.8];
/// What is left of it in a shadow, at a block's edge, at the rim of a drop, and what each block around a corner takes.
const SHADOW: f32 = 0.8;
const EDGE: f32 = 0.94;
const RIM: f32 = 0.84;
const CORNER_LOSS: f32 = 0.1;
/// The sun is in the west, a block across for each two up. Nothing higher than this casts a shadow.
const SHADOW_HEIGHT: i32 = 30;
/// Light comes in this many steps, which makes for a much smaller file.
const LIGHT_STEPS: f32 = 50.0;
/// What a slope toward the north-west gains from above, for each block of rise up to a limit.
const RELIEF: f32 = 0.06;
const MAX_RISE: i32 = 3;
/// Water grows more opaque down to this depth.
const MAX_DEPTH: i32 = 16;
/// Where a column's biome is sampled, so that colours fade across a border.
const BLEND: [i32; 3] = [-3, 0, 3];

type Place = [i32; 3];

/// A block to paint.
pub struct Mark {
    /// From the tile's lowest corner.
    pub place: Place,
    pub shape: Shape,
    colours: [Rgb; 2],
    end_axis: Option<usize>,
    opacity: u8,
    /// By axis: whether the next block hides the face that touches it.
    is_hidden: [bool; 3],
    /// Whether the ground drops to its north, and to its west. The eye cannot see those faces.
    drops: [bool; 2],
    is_fluid: bool,
    /// By axis, at each corner of the face.
    light: [[f32; 4]; 3],
}

/// The marks of the middle tile, from back to front.
pub fn marks(around: &Surroundings, view: View) -> Vec<Mark> {
    let mut marks = Vec::new();
    for (x, z) in (0..16).flat_map(|x| (0..16).map(move |z| (x, z))) {
        let height = around.height(x, z);
        if height == 0 {
            break;
        }
        let biomes = BLEND.map(|dx| BLEND.map(|dz| around.biome(x + dx, z + dz)));
        let column = Column { around, view, biomes: biomes.as_flattened() };
        let floor = || (0..height).rfind(|&y| around.look([x, y, z]).is_wall);
        for y in (view == View::Top).then(floor).flatten().unwrap_or(0)..height {
            let look = around.look([x, y, z]);
            if let Some(shape) = look.shape {
                marks.extend(column.block([x, y, z], look, shape));
            }
            if look.is_wet {
                marks.extend(column.water([x, y, z]));
            }
        }
    }
    marks
}

impl Mark {
    /// The colour and opacity of one pixel of its sprite, unless that is hidden.
    #[inline]
    pub fn colour_of(&self, dot: &Dot) -> Option<[u8; 4]> {
        if dot.is_outer && self.is_hidden[dot.axis] {
            return None;
        }
        let ([a, b, c, d], [u, v]) = (self.light[dot.axis], dot.across);
        let (near, far) = (a + (b - a) * u, c + (d - c) * u);
        let line = match dot.is_edge && !self.is_fluid {
            _ if dot.rims[0] && self.drops[0] || dot.rims[1] && self.drops[1] => RIM,
            true => EDGE,
            false => 1.0,
        };
        let light = (near + (far - near) * v) * line;
        let steps = (light * LIGHT_STEPS + 0.5) as u32;
        let colour = self.colours[usize::from(dot.has_second_colour || self.end_axis == Some(dot.axis))];
        let [red, green, blue] =
            colour.map(|own| (u32::from(own) * steps / LIGHT_STEPS as u32).min(255) as u8);
        Some([red, green, blue, self.opacity])
    }
}

struct Column<'a> {
    around: &'a Surroundings<'a>,
    view: View,
    biomes: &'a [u16],
}

impl Column<'_> {
    fn block(&self, place: Place, look: &Look, shape: Shape) -> Option<Mark> {
        let is_fluid = shape == POOL_SHAPE;
        let merges = is_fluid || look.opacity < u8::MAX && shape == CUBE_SHAPE;
        let is_hidden = self.hidden_faces(place, |next| next.is_wall || merges && next.kind == look.kind)?;
        let shape = if is_fluid && is_hidden[1] { CUBE_SHAPE } else { shape };
        let light = std::array::from_fn(|axis| match is_hidden[axis] && look.is_wall {
            true => [0.0; 4],
            false if look.glows => [(FACE_LIGHT[axis] + 1.0) / 2.0; 4],
            false => self.light(place, look, axis),
        });
        let is_step = look.is_wall && self.view == View::Isometric;
        let drops = [2, 0].map(|axis| is_step && !self.around.look(step(place, axis, -1)).is_wall);
        Some(Mark { is_hidden, light, drops, is_fluid, ..self.mark(place, look, shape) })
    }

    fn water(&self, place: Place) -> Option<Mark> {
        let is_hidden = self.hidden_faces(place, |next| next.is_wall || next.is_wet)?;
        let look = self.around.looks.of(BlockState::WATER.to_raw());
        let depth = (1..MAX_DEPTH).take_while(|&down| self.around.look(step(place, 1, -down)).is_wet).count();
        let clear = f32::from(u8::MAX - look.opacity) * 0.88f32.powi(depth as i32);
        let deep = if self.view == View::Top { 1.0 - 0.012 * depth as f32 } else { 1.0 };
        let mut light = FACE_LIGHT.map(|own| [own; 4]);
        light[1] = [deep * if self.is_in_shadow(step(place, 1, 1)) { 0.9 } else { 1.0 }; 4];
        let shape = if is_hidden[1] { CUBE_SHAPE } else { POOL_SHAPE };
        Some(Mark { is_hidden, light, opacity: u8::MAX - clear as u8, ..self.mark(place, look, shape) })
    }

    fn mark(&self, place: Place, look: &Look, shape: Shape) -> Mark {
        let Look { mut colours, end_axis, opacity, tint, .. } = *look;
        let tinted = |tint: Tint| self.around.looks.tinted(colours[0], tint, self.biomes);
        colours[0] = tint.map_or(colours[0], tinted);
        let (is_hidden, drops, light) = Default::default();
        Mark { place, shape, colours, end_axis, opacity, is_hidden, drops, is_fluid: true, light }
    }

    /// Which faces toward the eye are hidden, unless all are.
    #[inline]
    fn hidden_faces(&self, place: Place, hides: impl Fn(&Look) -> bool) -> Option<[bool; 3]> {
        let is_hidden =
            |axis| axis != 1 && self.view == View::Top || hides(self.around.look(step(place, axis, 1)));
        Some([0, 1, 2].map(is_hidden)).filter(|all| all.contains(&false))
    }

    fn light(&self, place: Place, look: &Look, axis: usize) -> [f32; 4] {
        let before = step(place, axis, 1);
        if self.view == View::Top && axis != 1 {
            return [0.0; 4];
        }
        // The east never sees the sun.
        let light = FACE_LIGHT[axis] * if axis != 0 && self.is_in_shadow(before) { SHADOW } else { 1.0 };
        if self.view == View::Top {
            return [light * if look.is_ground { self.relief(place) } else { 1.0 }; 4];
        }
        if !look.is_wall {
            return [light; 4];
        }
        [(-1, -1), (1, -1), (-1, 1), (1, 1)].map(|(du, dv)| {
            let is_wall =
                |du, dv| self.around.look(step(step(before, (axis + 1) % 3, du), (axis + 2) % 3, dv)).is_wall;
            let (one, other) = (is_wall(du, 0), is_wall(0, dv));
            let count = u8::from(one) + u8::from(other) + u8::from(one && other || is_wall(du, dv));
            light * (1.0 - CORNER_LOSS * f32::from(count))
        })
    }

    fn is_in_shadow(&self, [x, y, z]: Place) -> bool {
        (1..=SHADOW_HEIGHT).any(|up| self.around.look([x - (up + 1) / 2, y + up, z]).is_wall)
    }

    /// More light for ground that is higher than that to its north and west, and less for lower.
    fn relief(&self, [x, y, z]: Place) -> f32 {
        let is_ground =
            |x, y, z| Some(self.around.look([x, y, z])).is_some_and(|own| own.is_ground && !own.is_wet);
        let rise_from =
            |x, z| (y - MAX_RISE..=y + MAX_RISE).rfind(|&y| is_ground(x, y, z)).map_or(0, |top| y - top);
        1.0 + RELIEF * (rise_from(x - 1, z) + rise_from(x, z - 1)).clamp(-MAX_RISE, MAX_RISE) as f32
    }
}

#[inline]
fn step(mut place: Place, axis: usize, length: i32) -> Place {
    place[axis] += length;
    place
}
