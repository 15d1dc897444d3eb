//! Rooms cut from a ball of purpur.

use skyholm_data::List;

use super::rooms::Room;
use super::{Draw, drawn};
use crate::model::{chest, spawner};
use crate::prelude::*;

const PURPUR: BlockState = BlockState::PURPUR_BLOCK;
const ROOMS: [fn(&mut Room); 8] = [
    shulkers,
    shulkers,
    |room| room.flood(PURPUR),
    |_| {},
    |room| display(room, holding(BlockState::CHEST, [(13, "minecraft:elytra", None)])),
    treasury,
    brewery,
    |room| display(room, BlockState::DRAGON_HEAD.into()),
];

pub fn read(fields: Fields) -> Option<Draw> {
    let sizes = fields.sizes("shell_size")?;
    drawn(move |model| {
        let (inner, middle) = (model.radius - sizes.whole(&mut model.random) as f32, model.centre.y);
        let (purpur, bricks) = (model.ink(PURPUR), model.ink(BlockState::END_STONE_BRICKS));
        model.fill_by_height(model.radius, |y| if (middle + y) % 2 == 0 { bricks } else { purpur });
        model.fill(inner, purpur);
        Room::each(model, 9, model.radius, |room| {
            room.flood(BlockState::CAVE_AIR);
            room.model.any(&ROOMS)(room);
        });
    })
}

fn shulkers(room: &mut Room) {
    room.fill_fourfold([3, 0, 3], [3, 8, 3], BlockState::PURPUR_PILLAR);
    room.set([0, 0, 0], spawner("minecraft:shulker"));
}

fn treasury(room: &mut Room) {
    display(room, chest("minecraft:chests/end_city_treasure"));
    room.set([0, 0, 3], BlockState::ENDER_CHEST);
}

fn brewery(room: &mut Room) {
    let stand =
        BlockState::BREWING_STAND.with_flag(PropName::HasBottle0, true).with_flag(PropName::HasBottle2, true);
    display(
        room,
        holding(stand, [0, 2].map(|slot| (slot, "minecraft:potion", Some("minecraft:strong_healing")))),
    );
}

/// Puts a block on a plinth between four lamps.
fn display(room: &mut Room, block: Block) {
    room.fill_fourfold([2, 0, 2], [2, 0, 2], BlockState::END_ROD);
    room.set([0, 0, 0], BlockState::PURPUR_PILLAR);
    room.set([0, 1, 0], block);
}

/// A container with some items, each given by its slot, its id and perhaps its potion.
fn holding<const N: usize>(state: BlockState, items: [(i8, &str, Option<&str>); N]) -> Block {
    let items = items.map(|(slot, id, potion)| {
        let mut item = compound! { "Slot" => slot, "id" => id, "Count" => 1i8 };
        item.extend(potion.map(|own| ("tag".to_owned(), compound! { "Potion" => own }.into())));
        item
    });
    Block { state, nbt: Some(compound! { "Items" => List::Compound(items.into()) }) }
}
