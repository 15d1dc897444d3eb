//! Decorators for the inside of a hollow sphere.

use super::columns::with_block;
use super::spots::{can_hold, cave_floor, in_chunks, in_columns, is_basin, plant};
use super::{Decorator, Room};
use crate::prelude::*;
use crate::shape::half_width;

const MAX_TRY_COUNT: i32 = 256;
const MAX_KELP_HEIGHT: i32 = 7;

pub fn bottom_block(fields: Fields) -> Option<Decorator> {
    with_block(fields, Room::Above(0), cave_floor, |model, floor, ink| {
        let (state, old) = (model.state_of(ink), model.block(floor.up()));
        let wet = state.with_flag(PropName::Waterlogged, true);
        if !can_hold(model, floor.up(), state) {
            return;
        }
        if old.is_air() {
            model.put(floor.up(), ink);
        } else if old == BlockState::WATER && wet.has_water_source() {
            model.set(floor.up(), wet);
        }
    })
}

pub fn sea_greens(_: Fields) -> Option<Decorator> {
    Decorator::new(|model| {
        in_columns(model, 1.0, cave_floor, |model, floor| {
            let cell = |rise| floor.along(Direction::Up, rise);
            let is_wet = |&rise: &i32| model.block(cell(rise)) == BlockState::WATER;
            let depth = (1..=MAX_KELP_HEIGHT).take_while(is_wet).count() as i32;
            match model.random.below(4) {
                0 => {
                    let height = model.between(0, MAX_KELP_HEIGHT).min(depth);
                    for rise in 1..=height {
                        model.set(
                            cell(rise),
                            if rise == height { BlockState::KELP } else { BlockState::KELP_PLANT },
                        );
                    }
                }
                1 if depth >= 1 => model.set(cell(1), BlockState::SEAGRASS),
                2 if depth >= 2 => plant(model, cell(1), BlockState::TALL_SEAGRASS.into()),
                _ => {}
            }
        });
    })
}

pub fn dripleaf(fields: Fields) -> Option<Decorator> {
    let try_count = fields.require("tries").int(0..=MAX_TRY_COUNT)?;
    Decorator::new(move |model| {
        in_chunks(model, try_count, cave_floor, |model, floor| {
            let (cell, facing) = (|rise| floor.along(Direction::Up, rise), model.any(&Direction::HORIZONTAL));
            let height =
                (1..=model.between(1, 3)).take_while(|&rise| model.is_air(cell(rise))).count() as i32;
            if height == 0 {
                return;
            }
            model.set(floor, BlockState::CLAY);
            for rise in 1..=height {
                let part =
                    if rise == height { BlockState::BIG_DRIPLEAF } else { BlockState::BIG_DRIPLEAF_STEM };
                model.set(cell(rise), part.with_facing(facing));
            }
            for beside in floor.beside() {
                if model.is_air(beside.up()) && is_basin(model, beside) {
                    model.set(beside, BlockState::WATER);
                }
            }
        });
    })
}

/// In each column that it picks, it covers one cell of the cave, on every side that has a block for it.
pub fn multiface(fields: Fields) -> Option<Decorator> {
    let listed = fields.require("placeable_on_blocks");
    let hosts =
        listed.one_or_many().map(|own| Some(Choice::read(own, fields.groups)?.kinds().collect::<Vec<_>>()));
    let hosts = hosts.collect::<Option<Vec<_>>>().filter(|_| listed.exists())?.concat();
    with_block(
        fields,
        Room::Above(0),
        |_, column| Some(column),
        move |model, column, ink| {
            let is_host = |at: BlockPos| hosts.contains(&model.block(at).to_kind());
            let reach = half_width(model.radius, column.x, column.z).unwrap_or(0);
            let cells = (-reach..=reach).map(|y| BlockPos { y, ..column });
            let spots = cells.filter(|&at| model.is_air(at) && at.around().into_iter().any(is_host));
            let cover = |at: BlockPos| {
                let face = |state: BlockState, side: Direction| {
                    state.with_flag(side.prop_name(), is_host(at.step(side)))
                };
                (at, Direction::ALL.into_iter().fold(model.state_of(ink), face))
            };
            let growths: Vec<_> = spots.map(cover).collect();
            if !growths.is_empty() {
                let (at, state) = model.any(&growths);
                model.set(at, state);
            }
        },
    )
}
