//! Plants that ripen by age: crops, stems and their fruit, nether wart, cocoa and berries.

use BlockKind::*;
use skyholm_net::intent::BlockClick;

use super::{GROWING_LIGHT, plant};
use crate::prelude::*;

/// Each stem, as it is with its fruit, and the fruit.
const STEMS: [(BlockKind, BlockKind, BlockState); 2] = [
    (MelonStem, AttachedMelonStem, BlockState::MELON),
    (PumpkinStem, AttachedPumpkinStem, BlockState::PUMPKIN),
];

pub fn is_unripe(state: BlockState) -> bool {
    ripe_age(state).is_some_and(|ripe| state.number(PropName::Age) < ripe)
}

pub fn grow(land: &mut Land, position: BlockPos, state: BlockState) {
    let odds = match state.to_kind() {
        NetherWart => 10,
        Cocoa => 5,
        MangrovePropagule => 1,
        SweetBerryBush if land.brightness(position.up()) >= GROWING_LIGHT => 5,
        SweetBerryBush => return,
        _ if land.brightness(position) < GROWING_LIGHT => return,
        Beetroots | TorchflowerCrop if land.one_in(3) => return,
        _ => (25.0 / fertility(land, position, state)) as i32 + 1,
    };
    if land.one_in(odds) && !age(land, plant(position), position, state, 1) {
        bear_fruit(land, position, state);
    }
}

/// Makes a plant older, up to ripe, and says whether it did.
pub fn age(land: &mut Land, cause: Cause, position: BlockPos, state: BlockState, steps: i32) -> bool {
    let age = (state.number(PropName::Age) + steps).min(ripe_age(state).unwrap_or(0));
    let older = if state.is(TorchflowerCrop) && age == 2 {
        BlockState::TORCHFLOWER
    } else {
        state.with_number(PropName::Age, age)
    };
    if state.is(PitcherCrop) && age >= 3 {
        let has_room = land.block(position.up()).is_air() || land.block(position.up()).is(PitcherCrop);
        if !has_room || !land.set_as(cause, position.up(), older.set(PropName::Half, PropValue::Upper)) {
            return false;
        }
    }
    land.set_as(cause, position, older)
}

pub fn poke_stem(land: &mut Land, position: BlockPos, state: BlockState) {
    if let Some(((stem, _, fruit), side)) = STEMS.into_iter().find(|own| state.is(own.1)).zip(state.facing())
        && land.block(position.step(side)) != fruit
    {
        land.set(position, stem.to_state().with_number(PropName::Age, 7));
    }
}

/// `None` if there are none to pick.
pub fn pick_berries(actor: &mut Actor, click: &BlockClick, state: BlockState) -> Option<Outcome> {
    let (position, age) = (click.position, state.number(PropName::Age));
    let (picked, berry, counts) = match state.to_kind() {
        SweetBerryBush if age == 3 || (age == 2 && acts_as(actor.held(click.hand)) != ItemKind::BoneMeal) => {
            (state.with_number(PropName::Age, 1), ItemKind::SweetBerries, age as u8 - 1..=age as u8)
        }
        _ if state.flag(PropName::Berries) => {
            (state.with_flag(PropName::Berries, false), ItemKind::GlowBerries, 1..=1)
        }
        _ => return None,
    };
    Some(actor.check_allowed(ActionKind::Take, position).map(|()| {
        actor.on_land(|land| {
            let count = land.rng().gen_range(counts);
            land.set(position, picked);
            land.pop(position, berry, count);
            land.sound(position, Sound::BlockSweetBerryBushPickBerries);
        })
    }))
}

fn ripe_age(state: BlockState) -> Option<i32> {
    Some(match state.to_kind() {
        Carrots | MelonStem | Potatoes | PumpkinStem | Wheat => 7,
        PitcherCrop if state.get(PropName::Half) == Some(PropValue::Lower) => 4,
        MangrovePropagule if state.flag(PropName::Hanging) => 4,
        Beetroots | NetherWart | SweetBerryBush => 3,
        Cocoa | TorchflowerCrop => 2,
        _ => return None,
    })
}

/// Wet farmland around a crop speeds it, and its own kind halves that unless they stand in a row.
fn fertility(land: &Land, position: BlockPos, state: BlockState) -> f32 {
    let at = |x, y, z| land.block(position + BlockPos::new(x, y, z));
    let soil = (0..9).map(|cell| {
        let ground = at(cell % 3 - 1, -1, cell / 3 - 1);
        let worth = f32::from(ground.is(Farmland)) + 2.0 * f32::from(ground.number(PropName::Moisture) > 0);
        if cell == 4 { worth } else { worth / 4.0 }
    });
    let has_kin = |offsets: &[[i32; 2]]| offsets.iter().any(|&[x, z]| at(x, 0, z).is(state.to_kind()));
    let is_crowded = (has_kin(&[[-1, 0], [1, 0]]) && has_kin(&[[0, -1], [0, 1]]))
        || has_kin(&[[-1, -1], [-1, 1], [1, -1], [1, 1]]);
    (1.0 + soil.sum::<f32>()) / if is_crowded { 2.0 } else { 1.0 }
}

fn bear_fruit(land: &mut Land, position: BlockPos, state: BlockState) -> Option<()> {
    let ((_, attached, fruit), side) =
        (STEMS.into_iter().find(|own| state.is(own.0) && !is_unripe(state))?, land.any_side());
    let (place, ground) = (position.step(side), land.block(position.step(side).down()));
    (land.block(place).is_air()
        && (ground.is(Farmland) || ground.is_in(BlockTag::Dirt))
        && land.set_as(plant(position), place, fruit))
    .then(|| _ = land.set(position, attached.to_state().with_facing(side)))
}
