//! How each block state is drawn in one picture.

use std::sync::OnceLock;

use rustc_hash::FxHashMap;
use skyholm_data::{BlockKind, BlockState, BlockStateExt, PropName, PropValue, registry};

use crate::Plan;
use crate::colours::{self, Rgb, Tint};
use crate::plan::Camera;
use crate::shapes::{self, CUBE, POOL, Part};
use crate::sprite::Sprite;

/// A place in the list of shapes.
pub type Shape = u16;
pub const CUBE_SHAPE: Shape = 0;
pub const POOL_SHAPE: Shape = 1;

/// One state.
#[derive(Clone, Copy)]
pub struct Look {
    pub kind: BlockKind,
    /// Air has none, and nor has water, which is drawn wherever `is_wet` is set.
    pub shape: Option<Shape>,
    pub colours: [Rgb; 2],
    /// The faces of this axis have the second colour, as the ends of a log do.
    pub end_axis: Option<usize>,
    pub opacity: u8,
    pub tint: Option<Tint>,
    /// Whether it fills its cell and hides what is behind.
    pub is_wall: bool,
    /// Whether it counts for the relief, which plants and torches do not.
    pub is_ground: bool,
    pub is_wet: bool,
    pub glows: bool,
    is_shown: bool,
}

/// All of them, by state.
pub struct Looks {
    looks: Vec<Look>,
    /// Each with its sprites, at a whole pixel and half a pixel lower.
    shapes: Vec<(Vec<Part>, [OnceLock<Sprite>; 2])>,
    biomes: Vec<[Rgb; 2]>,
    plains: [Rgb; 2],
    camera: Camera,
}

impl Looks {
    pub fn new(plan: &Plan) -> Self {
        let rows = BlockKind::ALL.map(|kind| colours::of_block(kind.to_str()));
        let mut shapes = FxHashMap::from_iter([(vec![CUBE], CUBE_SHAPE), (vec![POOL], POOL_SHAPE)]);
        let shows_water = plan.choice.as_ref().is_none_or(|choice| choice.has(BlockState::WATER));
        let look_of = |state: BlockState| {
            let (kind, state) = (state.to_kind(), plan.turn.state(state));
            let row = rows[usize::from(kind.to_raw())];
            let (parts, next) = (shapes::parts(state, row.shape), shapes.len() as Shape);
            let is_water = matches!(kind, BlockKind::Water | BlockKind::BubbleColumn);
            let is_full = parts == [CUBE] || row.shape == Some("turf");
            let axes = [PropValue::X, PropValue::Y, PropValue::Z];
            let is_seen =
                plan.choice.as_ref().map_or(row.shape != Some("hidden"), |choice| choice.has(state));
            Look {
                kind,
                shape: (!state.is_air() && !is_water).then(|| *shapes.entry(parts).or_insert(next)),
                colours: row.colours,
                end_axis: axes.into_iter().position(|axis| state.get(PropName::Axis) == Some(axis)),
                opacity: row.opacity,
                tint: row.tint,
                is_wall: is_full && row.opacity == u8::MAX && !state.is_air(),
                is_ground: state.physics().solid || state.is_liquid(),
                is_wet: is_water || shows_water && state.has_water_source(),
                glows: state.luminance() >= 10,
                is_shown: is_seen && !state.is_air(),
            }
        };
        let looks = (0..).map_while(BlockState::from_raw).map(look_of).collect();
        let mut shapes: Vec<_> = shapes.into_iter().collect();
        shapes.sort_by_key(|own| own.1);
        let shapes = shapes.into_iter().map(|(parts, _)| (parts, Default::default())).collect();
        let biomes = colours::of_biomes();
        Self { looks, shapes, plains: biomes[usize::from(registry::plains())], biomes, camera: plan.camera }
    }

    /// The look of a state, by its number.
    #[inline]
    pub fn of(&self, state: u16) -> &Look {
        &self.looks[usize::from(state)]
    }

    #[inline]
    pub fn shows(&self, state: BlockState) -> bool {
        self.of(state.to_raw()).is_shown
    }

    pub fn sprite(&self, shape: Shape, is_lowered: bool) -> &Sprite {
        let (parts, sprites) = &self.shapes[usize::from(shape)];
        sprites[usize::from(is_lowered)].get_or_init(|| Sprite::new(parts, self.camera, is_lowered))
    }

    /// A colour of the plains, as it is amid some biomes.
    pub fn tinted(&self, colour: Rgb, tint: Tint, biomes: &[u16]) -> Rgb {
        let of_biome = |id: u16| self.biomes[usize::from(id).min(self.biomes.len() - 1)][tint as usize];
        std::array::from_fn(|channel| {
            let sum: u32 = biomes.iter().map(|&id| u32::from(of_biome(id)[channel])).sum();
            let usual = u32::from(self.plains[tint as usize][channel]) * biomes.len() as u32;
            (u32::from(colour[channel]) * sum / usual).min(255) as u8
        })
    }
}
