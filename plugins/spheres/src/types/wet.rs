//! Spheres that hold water or lava.

use super::hollow::{Shell, Treasure};
use super::solid::lay;
use super::{Draw, drawn};
use crate::prelude::*;
use crate::shape::{ball, on_axis};

const FLUIDS: [(&str, BlockState); 4] = [
    ("water", BlockState::WATER),
    ("lava", BlockState::LAVA),
    ("flowing_water", BlockState::WATER),
    ("flowing_lava", BlockState::LAVA),
];
const CORAL_CHANCE: f32 = 2.0 / 7.0;
const CORAL_BLOCKS: [BlockState; 5] = [
    BlockState::BRAIN_CORAL_BLOCK,
    BlockState::BUBBLE_CORAL_BLOCK,
    BlockState::FIRE_CORAL_BLOCK,
    BlockState::HORN_CORAL_BLOCK,
    BlockState::TUBE_CORAL_BLOCK,
];
const GROWTHS: [BlockState; 11] = [
    BlockState::BRAIN_CORAL,
    BlockState::BUBBLE_CORAL,
    BlockState::FIRE_CORAL,
    BlockState::HORN_CORAL,
    BlockState::TUBE_CORAL,
    BlockState::BRAIN_CORAL_FAN,
    BlockState::BUBBLE_CORAL_FAN,
    BlockState::FIRE_CORAL_FAN,
    BlockState::HORN_CORAL_FAN,
    BlockState::TUBE_CORAL_FAN,
    BlockState::SEA_PICKLE,
];

struct Tank {
    shell: Shell,
    fluid: BlockState,
    fill: Span<f32>,
    hole_chance: f32,
}

impl Tank {
    fn read(fields: Fields) -> Option<Self> {
        let named = fields.require("fluid");
        let id = named.text()?;
        let fluid = FLUIDS.iter().find(|own| own.0 == short_id(id)).map(|own| own.1);
        Some(Self {
            fluid: fluid.or_else(|| named.foreign("fluid", id, FLUIDS.map(|own| own.0)))?,
            shell: Shell::read(fields)?,
            fill: fields.pair("fill_amount", |own| own.float(0.0..=1.0))?,
            hole_chance: fields.chance("hole_in_bottom_chance")?,
        })
    }

    /// Gives the radius of its inside.
    fn draw(&self, model: &mut Model) -> f32 {
        let inner = self.shell.draw(model, BlockState::CAVE_AIR);
        let level = (2.0 * self.fill.draw(&mut model.random) - 1.0) * inner;
        let (fluid, air) = (model.ink(self.fluid), model.ink(BlockState::CAVE_AIR));
        model.fill_by_height(inner, |y| if y as f32 <= level { fluid } else { air });
        pierce(model, self.hole_chance, inner, self.fluid);
        inner
    }
}

pub fn fluid(fields: Fields) -> Option<Draw> {
    let tank = Tank::read(fields)?;
    drawn(move |model| _ = tank.draw(model))
}

pub fn fluid_core(fields: Fields) -> Option<Draw> {
    let (tank, (core, sizes)) =
        (Tank::read(fields)?, fields.block("core_block").zip(fields.sizes("core_size"))?);
    drawn(move |model| {
        let (inner, size) = (tank.draw(model), sizes.whole(&mut model.random) as f32);
        lay(model, if size >= inner - 1.0 { inner - 2.0 } else { size }, &core);
    })
}

pub fn corals(fields: Fields) -> Option<Draw> {
    let (shell, treasure) = Shell::read(fields).zip(Treasure::read(fields))?;
    let hole_chance = fields.optional("hole_in_bottom_chance", Fields::chance)?.unwrap_or(0.0);
    drawn(move |model| {
        let inner = shell.draw(model, BlockState::WATER);
        for at in ball(inner - 1.0) {
            if !model.chance(CORAL_CHANCE) {
                continue;
            }
            let coral = model.any(&CORAL_BLOCKS);
            if model.chance(0.5) && model.block(at.down()) == BlockState::WATER {
                let growth = model.any(&GROWTHS);
                model.set(at.down(), coral);
                model.set(at, growth.with_flag(PropName::Waterlogged, true));
            } else {
                model.set(at, coral);
            }
        }
        pierce(model, hole_chance, inner, BlockState::WATER);
        treasure.draw(model, inner);
    })
}

/// By a chance, lets the fluid out through the bottom.
fn pierce(model: &mut Model, chance: f32, inner: f32, fluid: BlockState) {
    if model.chance(chance) {
        let bottom = -model.size();
        (bottom..=(1.0 - inner).floor().min(0.0) as i32).for_each(|y| model.set(on_axis(y), fluid));
        model.let_flow(on_axis(bottom));
    }
}
