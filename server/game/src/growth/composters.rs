//! Composters, filled and emptied by hand or by hopper.

use skyholm_data::tags;
use skyholm_net::intent::BlockClick;

use crate::prelude::*;

const FULL: i32 = 7;
const READY: i32 = 8;
const RIPENING_TICKS: u32 = 20;

pub fn use_composter(actor: &mut Actor, click: &BlockClick, state: BlockState) -> Option<Outcome> {
    let (position, item) = (click.position, acts_as(actor.held(click.hand)));
    (is_ready(state) || odds(item) > 0.0).then_some(())?;
    Some(actor.check_allowed(ActionKind::Open, position).map(|()| {
        if is_ready(state) {
            actor.on_land(|land| {
                empty(land, position);
                land.pop(position.up(), ItemKind::BoneMeal, 1);
            });
        } else if actor.on_land(|land| fill(land, position, item)) {
            actor.pay(click.hand, None);
        }
    }))
}

/// Says whether it took the item.
pub fn fill(land: &mut Land, position: BlockPos, item: ItemKind) -> bool {
    let level = land.block(position).number(PropName::Level);
    if level >= FULL || odds(item) == 0.0 {
        return false;
    }
    let has_risen = level == 0 || land.rng().gen_bool(odds(item));
    land.set(position, BlockState::COMPOSTER.with_number(PropName::Level, level + i32::from(has_risen)));
    land.effect(position, Effect::Compost, has_risen.into());
    if has_risen && level + 1 == FULL {
        land.schedule(position, RIPENING_TICKS);
    }
    true
}

pub fn is_ready(state: BlockState) -> bool {
    state.is(BlockKind::Composter) && state.number(PropName::Level) == READY
}

pub fn empty(land: &mut Land, position: BlockPos) {
    land.set(position, BlockState::COMPOSTER);
    land.sound(position, Sound::BlockComposterEmpty);
}

pub fn ripen(land: &mut Land, position: BlockPos, state: BlockState) {
    if state.number(PropName::Level) == FULL {
        land.set(position, state.with_number(PropName::Level, READY));
        land.sound(position, Sound::BlockComposterReady);
    }
}

/// The chance that an item adds a layer.
fn odds(item: ItemKind) -> f64 {
    use ItemKind::*;
    match item {
        Cake | PumpkinPie => 1.0,
        BakedPotato | Bread | BrownMushroomBlock | Cookie | FloweringAzalea | HayBlock | NetherWartBlock
        | PitcherPlant | RedMushroomBlock | Torchflower | WarpedWartBlock => 0.85,
        Apple | Azalea | Beetroot | BigDripleaf | BrownMushroom | Carrot | CarvedPumpkin | CocoaBeans
        | CrimsonFungus | CrimsonRoots | Fern | LargeFern | LilyPad | Melon | MossBlock | MushroomStem
        | NetherWart | Potato | Pumpkin | RedMushroom | SeaPickle | Shroomlight | SporeBlossom
        | WarpedFungus | WarpedRoots | Wheat => 0.65,
        Cactus
        | DriedKelpBlock
        | FloweringAzaleaLeaves
        | GlowLichen
        | MelonSlice
        | NetherSprouts
        | SugarCane
        | TallGrass
        | TwistingVines
        | Vine
        | WeepingVines => 0.5,
        DriedKelp | GlowBerries | Grass | HangingRoots | Kelp | MangroveRoots | MossCarpet | PinkPetals
        | PitcherPod | Seagrass | SmallDripleaf | SweetBerries => 0.3,
        _ if item.to_str().ends_with("_seeds")
            || tags::has_item("leaves", item)
            || tags::has_item("saplings", item) =>
        {
            0.3
        }
        _ if tags::has_item("flowers", item) => 0.65,
        _ => 0.0,
    }
}
