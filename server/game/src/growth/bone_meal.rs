//! What bone meal does to each plant, and to the ground.

use BlockKind::*;
use rand::seq::SliceRandom;

use super::{crops, saplings, stalks};
use crate::blocks::other_half;
use crate::blocks::support::has_ground;
use crate::prelude::*;

const MEADOW: [(BlockState, u32); 3] =
    [(BlockState::GRASS, 14), (BlockState::DANDELION, 1), (BlockState::POPPY, 1)];
const MOSSY: [(BlockState, u32); 4] = [
    (BlockState::GRASS, 60),
    (BlockState::MOSS_CARPET, 25),
    (BlockState::AZALEA, 7),
    (BlockState::FLOWERING_AZALEA, 4),
];
const CRIMSON: [(BlockState, u32); 3] =
    [(BlockState::CRIMSON_ROOTS, 87), (BlockState::CRIMSON_FUNGUS, 11), (BlockState::WARPED_FUNGUS, 1)];
const WARPED: [(BlockState, u32); 5] = [
    (BlockState::WARPED_ROOTS, 50),
    (BlockState::NETHER_SPROUTS, 35),
    (BlockState::WARPED_FUNGUS, 13),
    (BlockState::CRIMSON_FUNGUS, 1),
    (BlockState::TWISTING_VINES, 1),
];

/// Says whether the bone meal is used up. The guards have been asked about this block.
pub fn fertilise(land: &mut Land, cause: Cause, position: BlockPos) -> bool {
    let is_used = fertilise_unseen(land, cause, position);
    if is_used {
        land.effect(position, Effect::BoneMeal, 0);
    }
    is_used
}

/// The same with no sparkle.
pub fn fertilise_unseen(land: &mut Land, cause: Cause, position: BlockPos) -> bool {
    let (state, above, under) =
        (land.block(position), land.block(position.up()), land.block(position.down()));
    let try_tree = |land: &mut Land, odds| {
        land.rng().gen_bool(odds).then(|| saplings::advance(land, cause, position, state));
        true
    };
    match state.to_kind() {
        NetherWart => false,
        Carrots | MelonStem | Potatoes | PumpkinStem | Wheat => {
            let steps = land.rng().gen_range(2..=5);
            crops::age(land, cause, position, state, steps)
        }
        Beetroots if crops::is_unripe(state) && land.one_in(4) => true,
        _ if crops::is_unripe(state) => crops::age(land, cause, position, state, 1),
        _ if state.is_in(BlockTag::Saplings) && !state.flag(PropName::Hanging) => try_tree(land, 0.45),
        BrownMushroom | RedMushroom => try_tree(land, 0.4),
        CrimsonFungus if under.is(CrimsonNylium) => try_tree(land, 0.4),
        WarpedFungus if under.is(WarpedNylium) => try_tree(land, 0.4),
        Bamboo | BambooSapling => {
            (0..land.rng().gen_range(1..=2)).filter(|_| stalks::raise_bamboo(land, cause, position)).count()
                > 0
        }
        CaveVines | CaveVinesPlant => land.set_as(cause, position, state.with_flag(PropName::Berries, true)),
        _ if stalks::is_stalk(state) => stalks::lengthen(land, cause, position),
        Grass | Fern if above.is_air() => {
            double(land, cause, position, if state.is(Fern) { LargeFern } else { TallGrass })
        }
        Seagrass if above == BlockState::WATER => double(land, cause, position, TallSeagrass),
        PinkPetals if state.number(PropName::FlowerAmount) < 4 => land.set_as(
            cause,
            position,
            state.with_number(PropName::FlowerAmount, state.number(PropName::FlowerAmount) + 1),
        ),
        Lilac | Peony | PinkPetals | RoseBush | Sunflower => {
            land.pop(position, state.to_kind().to_item_kind(), 1);
            true
        }
        RootedDirt if under.is_air() => land.set_as(cause, position.down(), BlockState::HANGING_ROOTS),
        MangroveLeaves if under.is_air() => land.set_as(
            cause,
            position.down(),
            BlockState::MANGROVE_PROPAGULE.with_flag(PropName::Hanging, true),
        ),
        Netherrack if above.is_air() => {
            let nylium = Area::around(position, 1)
                .positions()
                .map(|other| land.block(other))
                .find(|other| other.is_in(BlockTag::Nylium));
            nylium.is_some_and(|nylium| land.set_as(cause, position, nylium))
        }
        GrassBlock if above.is_air() => sow(land, cause, position, &MEADOW),
        CrimsonNylium if above.is_air() => sow(land, cause, position, &CRIMSON),
        WarpedNylium if above.is_air() => sow(land, cause, position, &WARPED),
        MossBlock if above.is_air() => spread_moss(land, cause, position),
        _ if above == BlockState::WATER && state.physics().is_sturdy(Direction::Up) => {
            sow(land, cause, position, &[(BlockState::SEAGRASS, 1)])
        }
        _ => false,
    }
}

fn double(land: &mut Land, cause: Cause, position: BlockPos, tall: BlockKind) -> bool {
    debug_assert!(other_half(tall.to_state()).is_some());
    land.set_as(cause, position.up(), tall.to_state().set(PropName::Half, PropValue::Upper))
        && land.set(position, tall.to_state())
}

/// Scatters plants over ground of the same kind, most thickly in the middle.
fn sow(land: &mut Land, cause: Cause, centre: BlockPos, plants: &[(BlockState, u32)]) -> bool {
    let (ground, room) = (land.block(centre), land.block(centre.up()));
    for attempt in 0..48 {
        let position = land.near(centre, [attempt / 12, attempt / 40, attempt / 12]).up();
        let Ok(&(plant, _)) = plants.choose_weighted(land.rng(), |own| own.1) else { continue };
        if land.block(position) == room
            && land.block(position.down()) == ground
            && has_ground(land.chunks(), position, plant)
        {
            land.set_as(cause, position, plant);
        }
    }
    true
}

fn spread_moss(land: &mut Land, cause: Cause, centre: BlockPos) -> bool {
    let reach = land.rng().gen_range(2..=3);
    for position in Area::around(centre, reach).positions() {
        let edge_count = [position.x - centre.x, position.z - centre.z]
            .iter()
            .filter(|offset| offset.abs() == reach)
            .count();
        let is_bare =
            land.block(position).is_in(BlockTag::MossReplaceable) && land.block(position.up()).is_air();
        if is_bare && land.rng().gen_bool([1.0, 0.75, 0.0][edge_count]) {
            land.set_as(cause, position, BlockState::MOSS_BLOCK);
        }
    }
    sow(land, cause, centre, &MOSSY)
}
