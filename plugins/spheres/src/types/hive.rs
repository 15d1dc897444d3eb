//! A ball of honeycomb in a flat ring of flowers.

use skyholm_data::List;

use super::{Draw, drawn};
use crate::decorators::plant;
use crate::prelude::*;
use crate::shape::{distance, layer, lines, on_axis};

const HONEY_CHANCE: f32 = 0.1;
const NEST_CHANCE: f32 = 0.1;

pub fn read(fields: Fields) -> Option<Draw> {
    let [shell, ring, spacing] =
        ["shell_size", "flower_ring_size", "flower_ring_spacing"].map(|name| fields.sizes(name));
    let sizes = [shell?, ring?, spacing?];
    let flowers = ["starry_skies:flowers", "starry_skies:tall_flowers"]
        .map(|id| Choice::of_group(fields.node, &fields.groups.weighted, id));
    drawn(move |model| {
        let [shell, ring, spacing] = sizes.map(|own| own.whole(&mut model.random) as f32);
        let (bare, hive) = (model.radius - ring, model.radius - ring - spacing);
        let (comb, honey) = (model.ink(BlockState::HONEYCOMB_BLOCK), model.ink(BlockState::HONEY_BLOCK));
        model.fill(hive, comb);
        model.speckle(layer(hive - shell, hive), HONEY_CHANCE, honey);
        model.fill(hive - shell, Ink::AIR);
        model.speckle(layer(hive - shell - 1.0, hive - shell), 0.5, honey);
        for at in lines(model.radius).map(|(x, z, _)| BlockPos::new(x, 0, z)) {
            if distance(at) as f32 > bare {
                model.set(at, BlockState::GRASS_BLOCK);
                let flower = flowers.get(model.random.below(4)).map(|own| own.pick(&mut model.random));
                flower.into_iter().for_each(|own| plant(model, at.up(), own));
            } else if distance(at) == hive as i32 && model.chance(NEST_CHANCE) {
                let bee_count = model.between(2, 3);
                model.set(at, nest(outward(at), bee_count));
            }
        }
        model.set(on_axis(0), nest(Direction::North, 1));
    })
}

fn outward(at: BlockPos) -> Direction {
    match (at.x.abs() > at.z.abs(), at.x > 0, at.z > 0) {
        (true, true, _) => Direction::East,
        (true, false, _) => Direction::West,
        (false, _, true) => Direction::South,
        (false, _, false) => Direction::North,
    }
}

fn nest(facing: Direction, bee_count: i32) -> Block {
    let bee = compound! { "id" => "minecraft:bee" };
    let lodger = compound! { "EntityData" => bee, "TicksInHive" => 0, "MinOccupationTicks" => 600 };
    let nbt = compound! { "Bees" => List::Compound(vec![lodger; bee_count as usize]) };
    Block { state: BlockState::BEE_NEST.with_facing(facing), nbt: Some(nbt) }
}
