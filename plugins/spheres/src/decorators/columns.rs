//! Decorators that put a block of the pack's choice on top of a sphere, or under it.

use super::spots::{Finder, can_hold, firm_top, in_columns, underside};
use super::{Decorator, Room};
use crate::prelude::*;

/// The tallest plant.
const MAX_HEIGHT: i32 = 128;

/// A decorator that does something with its `block` at each place that its `chance` gives.
pub(super) fn with_block(
    fields: Fields,
    room: Room,
    find: Finder,
    work: impl Fn(&mut Model, BlockPos, Ink) + Send + Sync + 'static,
) -> Option<Decorator> {
    let (block, chance) = fields.block("block").zip(fields.chance("chance"))?;
    Decorator::needing(room, move |model| {
        let ink = model.pick(&block);
        in_columns(model, chance, find, |model, found| work(model, found, ink));
    })
}

pub fn single(fields: Fields) -> Option<Decorator> {
    with_block(fields, Room::Above(1), firm_top, |model, ground, ink| model.put(ground.up(), ink))
}

pub fn double(fields: Fields) -> Option<Decorator> {
    with_block(fields, Room::Above(2), firm_top, |model, ground, ink| {
        let (state, upper) = (model.state_of(ink), ground.up().up());
        if model.has_cell(upper) {
            model.set(ground.up(), state.set(PropName::Half, PropValue::Lower));
            model.set(upper, state.set(PropName::Half, PropValue::Upper));
        }
    })
}

pub fn ground(fields: Fields) -> Option<Decorator> {
    with_block(fields, Room::Above(0), firm_top, Model::put)
}

pub fn hanging(fields: Fields) -> Option<Decorator> {
    with_block(fields, Room::Below(1), underside, |model, roof, ink| model.put(roof.down(), ink))
}

pub fn stacked(fields: Fields) -> Option<Decorator> {
    let heights = fields.span("height", MAX_HEIGHT)?;
    with_block(fields, Room::Above(heights.most), firm_top, move |model, ground, ink| {
        let state = model.state_of(ink);
        for at in (1..=heights.whole(&mut model.random)).map(|rise| ground.along(Direction::Up, rise)) {
            if !can_hold(model, at, state) {
                break;
            }
            model.put(at, ink);
        }
    })
}

/// A plant that grows up from the top, or down from the underside.
pub fn huge(fields: Fields, way: Direction) -> Option<Decorator> {
    let [first, last] = ["first_block", "last_block"].map(|key| fields.optional(key, Fields::block));
    let (ends, heights) = ([first?, last?], fields.span("height", MAX_HEIGHT)?);
    let (block, chance) = fields.block("block").zip(fields.chance("chance"))?;
    let (room, find): (_, Finder) = match way {
        Direction::Up => (Room::Above(heights.most), firm_top),
        _ => (Room::Below(heights.most), underside),
    };
    Decorator::needing(room, move |model| {
        let stem = model.pick(&block);
        let [first, last] = ends.each_ref().map(|end| end.as_ref().map(|own| model.pick(own)));
        in_columns(model, chance, find, |model, root| {
            let wanted = 1..=heights.whole(&mut model.random);
            let length = wanted.take_while(|&step| model.has_cell(root.along(way, step))).count() as i32;
            for step in 1..=length {
                let end = last.filter(|_| step == length).or(first.filter(|_| step == 1));
                model.put(root.along(way, step), end.unwrap_or(stem));
            }
        });
    })
}
