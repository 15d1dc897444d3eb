//! The conditions on a block that depend on its place.

use skyholm_data::{Direction, DirectionExt, nbt};
use skyholm_game::{Spot, sees_sky};
use skyholm_world::Layer;

use super::{Comparison, asks, choice_or, look, looking, measures, needed};
use crate::prelude::*;

/// How far an `offset` may reach, in blocks.
const MAX_OFFSET: i32 = 4096;

pub(super) fn register(types: &mut Types) {
    types.condition::<BlockAt>("offset", |fields| {
        let (condition, offset) = (needed(fields, "condition")?, read_offset(fields));
        asks(move |world, at: &BlockAt| {
            condition.holds(world, &BlockAt { position: at.position + offset, ..*at })
        })
    });
    types.condition("height", |fields| measures(fields, |_, at: &BlockAt| Some(at.position.y)));
    types.condition::<BlockAt>("adjacent", |fields| {
        let (condition, comparison) = (needed(fields, "adjacent_condition")?, Comparison::read(fields)?);
        asks(move |world, at: &BlockAt| {
            count(world, at.dimension, at.position.around(), &condition, comparison)
        })
    });
    types.condition("attachable", |_| {
        is(|spot| {
            let holds = |side: Direction| {
                spot.chunks().block(spot.cell.step(side)).physics().is_sturdy(side.opposite())
            };
            Direction::ALL.into_iter().any(holds)
        })
    });
    types.condition("exposed_to_sky", |_| {
        is(|spot| spot.chunks().kind().has_sky_light() && sees_sky(spot.chunks(), spot.cell))
    });
    types.condition::<BlockAt>("light_level", |fields| {
        let layer = choice_or(
            fields,
            "light_type",
            &[("sky", Some(Layer::Sky)), ("block", Some(Layer::Block))],
            None,
        )?;
        measures(fields, move |world, at| {
            let spot = spot(world, at)?;
            let of_layer = |layer| {
                spot.chunks().chunk(spot.cell.to_chunk_pos()).map_or(0, |own| own.light(layer, spot.cell))
            };
            Some(layer.map_or_else(|| spot.light(), of_layer))
        })
    });
    types.condition::<BlockAt>("nbt", |fields| {
        let mut pattern = fields.required("nbt")?.nbt()?;
        // A block entity is kept without its position.
        let place = ["x", "y", "z"].map(|key| pattern.remove(key).and_then(|own| nbt::whole_number(&own)));
        asks(move |world, at: &BlockAt| {
            let here = [at.position.x, at.position.y, at.position.z].map(i64::from);
            match spot(world, at).and_then(|spot| spot.chunks().block_entity(spot.cell)) {
                Some(own) => {
                    nbt::matches(&pattern, own)
                        && (0..3).all(|axis| place[axis].is_none_or(|own| own == here[axis]))
                }
                None => pattern.is_empty() && place == [None; 3],
            }
        })
    });
}

/// The fields `x`, `y` and `z`.
pub(crate) fn read_offset(fields: Fields) -> BlockPos {
    ["x", "y", "z"].map(|key| fields.get(key).clamped(-MAX_OFFSET..=MAX_OFFSET).unwrap_or(0)).into()
}

/// `None` if its dimension has gone.
pub(crate) fn spot<'a>(world: &'a World, at: &BlockAt) -> Option<Spot<'a>> {
    world.resource::<Dimensions>().get(at.dimension).map(|_| Spot {
        world,
        dimension: at.dimension,
        cell: at.position,
    })
}

/// Whether as many of some blocks pass a condition as a comparison wants.
pub(super) fn count(
    world: &World,
    dimension: DimensionId,
    cells: impl IntoIterator<Item = BlockPos>,
    condition: &Condition<BlockAt>,
    comparison: Comparison,
) -> bool {
    let cells = cells.into_iter().take_while(|_| look(1));
    looking(|| {
        comparison.counts(cells.filter(|&position| condition.holds(world, &BlockAt { dimension, position })))
    })
}

fn is(test: fn(Spot) -> bool) -> Option<Condition<BlockAt>> {
    asks(move |world, at| spot(world, at).is_some_and(test))
}
