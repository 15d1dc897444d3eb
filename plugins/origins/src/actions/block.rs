//! Actions on a block.

use skyholm_data::{Direction, PropName, PropValue};
use skyholm_game::{middle_of, senses};

use super::meta::Target;
use super::{does, needed};
use crate::conditions::{Shape, block_of, choice_or, look, looking, read_offset, spot};
use crate::prelude::*;

/// The mod's own block. Here it is a cobweb that drops nothing and goes by itself.
pub(crate) const TEMPORARY_COBWEB: &str = "origins:temporary_cobweb";
const COBWEB_TICKS: u32 = 60;
const MAX_RADIUS: i32 = 32;

/// A block, with the side from which it is acted on.
#[derive(Clone, Copy)]
pub struct BlockSide {
    /// The block.
    pub at: BlockAt,
    /// The side. It is the top where there is no other.
    pub face: Direction,
}

impl Subject for BlockSide {
    const NAME: &'static str = "block";
}

impl Target for BlockSide {
    type Asked = BlockAt;

    fn asked(&self, _: &World) -> BlockAt {
        self.at
    }
}

impl BlockSide {
    pub(super) fn middle(self) -> Location {
        Location { dimension: self.at.dimension, position: middle_of(self.at.position), yaw: 0.0, pitch: 0.0 }
    }

    fn moved_to(self, position: BlockPos) -> Self {
        Self { at: BlockAt { position, ..self.at }, ..self }
    }
}

pub(super) fn register(types: &mut Types) {
    types.action::<Entity>("block_action_at", |fields| {
        let action = needed(fields, "block_action")?;
        does(move |world, &entity| {
            block_of(world, entity).map(|at| action.run(world, &BlockSide { at, face: Direction::Up }))
        })
    });
    types.action("offset", |fields| {
        let (action, offset) = (needed(fields, "action")?, read_offset(fields));
        does(move |world, side: &BlockSide| action.run(world, &side.moved_to(side.at.position + offset)))
    });
    types.action("set_block", |fields| read_placing(fields, |side| side.at.position));
    types.action("add_block", |fields| read_placing(fields, |side| side.at.position.step(side.face)));
    types.action("modify_block_state", read_change);
    types.action("bonemeal", |fields| {
        let is_shown = fields.get("effects").flag(true);
        does(move |world, &BlockSide { at, .. }| {
            senses::fertilise(world, cause(world), at.dimension, at.position, is_shown)
        })
    });
    types.action("area_of_effect", |fields| {
        let (action, condition) = (needed(fields, "block_action")?, fields.condition("block_condition"));
        let (radius, shape) =
            (fields.get("radius").clamped(0..=MAX_RADIUS).unwrap_or(16), Shape::read(fields)?);
        does(move |world, side: &BlockSide| {
            looking(|| {
                for own in shape
                    .cells(side.at.position, radius)
                    .take_while(|_| look(1))
                    .map(|cell| side.moved_to(cell))
                {
                    if condition.holds(world, &own.at) {
                        action.run(world, &own);
                    }
                }
            });
        })
    });
}

fn read_placing(fields: Fields, place: fn(&BlockSide) -> BlockPos) -> Option<Action<BlockSide>> {
    let field = fields.required("block")?;
    if field.text()?.trim() == TEMPORARY_COBWEB {
        return does(move |world, side: &BlockSide| {
            senses::spin_web(world, cause(world), side.at.dimension, place(side), COBWEB_TICKS);
        });
    }
    let state = field.block_named(field.text()?)?;
    does(move |world, side: &BlockSide| {
        senses::set_block(world, cause(world), side.at.dimension, place(side), state)
    })
}

fn read_change(fields: Fields) -> Option<Action<BlockSide>> {
    let name = PropName::from_str(fields.require("property").text()?);
    let is_cycled = fields.get("cycle").flag(false);
    let word = fields.get("enum").text().and_then(|own| PropValue::from_str(&own.to_lowercase()));
    let flag = fields.get("value").exists().then(|| PropValue::from_bool(fields.get("value").flag(false)));
    let change = fields.get("change").number().map(|own| own as i32);
    let is_added = choice_or(fields, "operation", &[("add", true), ("set", false)], true)?;
    does(move |world, &BlockSide { at, .. }| {
        let (state, name) = (spot(world, &at)?.block(), name?);
        let old = state.get(name)?;
        let new = match (old.to_bool(), old.to_u16()) {
            _ if is_cycled => cycled(state, name),
            (Some(_), _) => state.set(name, flag?),
            (_, Some(own)) => {
                let number = change?.saturating_add(if is_added { own.into() } else { 0 });
                state.set(name, PropValue::from_u16(number.try_into().ok()?)?)
            }
            _ => state.set(name, word?),
        };
        Some(senses::set_block(world, cause(world), at.dimension, at.position, new))
    })
}

/// A block's states are numbered in the order of their properties' values, so the next value has the next number.
fn cycled(state: BlockState, name: PropName) -> BlockState {
    let all = PropValue::ALL.into_iter().map(|value| state.set(name, value));
    all.min_by_key(|own| (own.to_raw() <= state.to_raw(), own.to_raw())).unwrap_or(state)
}
