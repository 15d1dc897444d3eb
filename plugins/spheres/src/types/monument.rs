//! Flooded cells with guardians, around a core of sponge.

use super::rooms::GRID;
use super::{Draw, drawn};
use crate::prelude::*;
use crate::shape::layer;

const LANTERN_CHANCE: f32 = 0.04;
const ELDER_CHANCE: f32 = 0.08;

pub fn read(fields: Fields) -> Option<Draw> {
    let (shell_sizes, core_sizes) = fields.sizes("shell_size").zip(fields.sizes("core_size"))?;
    drawn(move |model| {
        let inner = model.radius - shell_sizes.whole(&mut model.random) as f32;
        let (core, centre) = (core_sizes.whole(&mut model.random) as f32, model.centre);
        let [plain, bricks, dark, lantern, water, sponge] = [
            BlockState::PRISMARINE,
            BlockState::PRISMARINE_BRICKS,
            BlockState::DARK_PRISMARINE,
            BlockState::SEA_LANTERN,
            BlockState::WATER,
            BlockState::WET_SPONGE,
        ]
        .map(|state| model.ink(state));
        model.fill_by_height(model.radius, |y| if (centre.y + y) % 2 == 0 { plain } else { bricks });
        model.fill(inner, water);
        for at in layer(core + 3.0, inner) {
            // A floor modulus, so that the cells are the same on the negative side of the world.
            let within = <[i32; 3]>::from(centre + at).map(|part| part.rem_euclid(GRID));
            if within.contains(&0) {
                let ink = if model.chance(LANTERN_CHANCE) { lantern } else { bricks };
                model.put(at, ink);
            } else if within == [GRID / 2; 3] {
                let is_elder = model.chance(ELDER_CHANCE);
                model.add_mob(at, if is_elder { "minecraft:elder_guardian" } else { "minecraft:guardian" });
            }
        }
        let cage = layer(core + 2.0, (core + 3.0).min(inner)).filter(|at| at.x.abs().min(at.z.abs()) > 1);
        cage.for_each(|at| model.put(at, dark));
        model.fill(core.min(inner), sponge);
    })
}
