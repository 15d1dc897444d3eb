//! The ways of measuring distance, and the conditions on distance from a point.

use skyholm_game::chunks;
use skyholm_world::Area;

use super::{choice_or, measures, read_vector};
use crate::prelude::*;

const NETHER_SCALE: f64 = 8.0;

/// What the blocks within a radius form.
#[derive(Clone, Copy)]
pub enum Shape {
    Cube,
    Star,
    Sphere,
}

impl Shape {
    /// Reads the field `shape`.
    pub fn read(fields: Fields) -> Option<Self> {
        let names = [
            ("cube", Self::Cube),
            ("chebyshev", Self::Cube),
            ("star", Self::Star),
            ("manhattan", Self::Star),
            ("sphere", Self::Sphere),
            ("euclidean", Self::Sphere),
        ];
        choice_or(fields, "shape", &names, Self::Cube)
    }

    pub fn cells(self, centre: BlockPos, radius: i32) -> impl Iterator<Item = BlockPos> {
        Area::around(centre, radius).positions().filter(move |&cell| self.contains(centre, radius, cell))
    }

    pub fn contains(self, centre: BlockPos, radius: i32, cell: BlockPos) -> bool {
        self.length(corner_of(cell) - corner_of(centre)) <= radius.into()
    }

    fn length(self, line: DVec3) -> f64 {
        match self {
            Self::Cube => line.abs().max_element(),
            Self::Star => line.abs().dot(DVec3::ONE),
            Self::Sphere => line.length(),
        }
    }
}

pub(super) fn register(types: &mut Types) {
    fn of_entity(world: &World, &entity: &Entity) -> Option<(DimensionId, DVec3)> {
        world.get::<Location>(entity).map(|at| (at.dimension, at.position))
    }
    fn of_block(world: &World, at: &BlockAt) -> Option<(DimensionId, DVec3)> {
        super::block::spot(world, at).map(|_| (at.dimension, corner_of(at.position)))
    }
    types.condition("distance_from_spawn", |fields| distance_from(fields, true, of_entity));
    types.condition("distance_from_spawn", |fields| distance_from(fields, true, of_block));
    types.condition("distance_from_coordinates", |fields| distance_from(fields, false, of_entity));
    types.condition("distance_from_coordinates", |fields| distance_from(fields, false, of_block));
}

fn distance_from<S: Subject>(
    fields: Fields,
    is_from_spawn: bool,
    place_of: fn(&World, &S) -> Option<(DimensionId, DVec3)>,
) -> Option<Condition<S>> {
    // As in the mod, a player's own spawn is taken to be the world's.
    let references = [
        ("world_origin", false),
        ("world_spawn", true),
        ("player_spawn", true),
        ("player_natural_spawn", true),
    ];
    let is_from_spawn = choice_or(fields, "reference", &references, is_from_spawn)?;
    let offset: DVec3 =
        ["offset", "coordinates"].map(|key| read_vector(fields.field(key), DVec3::ZERO)).iter().sum();
    let axes = ["ignore_x", "ignore_y", "ignore_z"].map(|key| f64::from(!fields.get(key).flag(false)));
    let scales_point = fields.get("scale_reference_to_dimension").flag(true);
    let scales_distance = fields.get("scale_distance_to_dimension").flag(false);
    let unit = fields.get("round_to_digit").clamped(-9..=9).map(|digits| 10f64.powi(digits));
    let shape = Shape::read(fields)?;
    let plain = measures(fields, move |world, subject: &S| {
        let (dimension, point) = place_of(world, subject)?;
        let is_nether = chunks(world, dimension).kind() == DimensionKind::Nether;
        let scale =
            |is_on| if is_on && is_nether { DVec3::new(NETHER_SCALE, 1.0, NETHER_SCALE) } else { DVec3::ONE };
        let base = if is_from_spawn { corner_of(world.resource::<Level>().spawn().0) } else { DVec3::ZERO };
        let line = (point - (base + offset) / scale(scales_point)) * scale(scales_distance);
        let distance = shape.length(line * DVec3::from_array(axes));
        Some(unit.map_or(distance, |unit| (distance * unit).round() / unit))
    })?;
    let elsewhere = Some(fields.get("result_on_wrong_dimension")).filter(|own| own.exists() && is_from_spawn);
    let Some(elsewhere) = elsewhere.map(|own| own.flag(false)) else { return Some(plain) };
    Some(Condition::new(move |world, subject| match place_of(world, subject) {
        Some((DimensionId::OVERWORLD, _)) => plain.holds(world, subject),
        _ => elsewhere,
    }))
}

fn corner_of(cell: BlockPos) -> DVec3 {
    skyholm_game::middle_of(cell) - 0.5
}
