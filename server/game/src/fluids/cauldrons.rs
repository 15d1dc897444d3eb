//! Cauldrons: filling and emptying them, and washing in them.

use skyholm_data::{List, Value, gear};
use skyholm_net::intent::BlockClick;

use crate::potions;
use crate::prelude::*;

const FULL: i32 = 3;
/// Each full bucket with the cauldron that it makes.
const BUCKETS: [(ItemKind, BlockKind); 3] = [
    (ItemKind::WaterBucket, BlockKind::WaterCauldron),
    (ItemKind::LavaBucket, BlockKind::LavaCauldron),
    (ItemKind::PowderSnowBucket, BlockKind::PowderSnowCauldron),
];

/// From 0 to 3.
pub fn level_of(state: BlockState) -> i32 {
    if state.is(BlockKind::LavaCauldron) { FULL } else { state.number(PropName::Level) }
}

pub fn use_cauldron(actor: &mut Actor, click: &BlockClick, state: BlockState) -> Option<Outcome> {
    let held = actor.held(click.hand)?.clone();
    let (plain, has_water) = (|item| ItemStack::new(item, 1, None), state.is(BlockKind::WaterCauldron));
    let (new, returned, sound) = match acts_as(&held) {
        item if let Some((_, kind)) = BUCKETS.into_iter().find(|own| own.0 == item) => (
            kind.to_state().with_number(PropName::Level, FULL),
            plain(ItemKind::Bucket),
            Sound::ItemBucketEmpty,
        ),
        ItemKind::Bucket if level_of(state) == FULL => (
            BlockState::CAULDRON,
            plain(BUCKETS.into_iter().find(|own| state.is(own.1))?.0),
            Sound::ItemBucketFill,
        ),
        ItemKind::GlassBottle if has_water => {
            (lowered(state), potions::water_bottle(), Sound::ItemBottleFill)
        }
        ItemKind::Potion if potions::is_water(&held) => {
            (raised(state, BlockKind::WaterCauldron)?, plain(ItemKind::GlassBottle), Sound::ItemBottleEmpty)
        }
        _ if has_water => (lowered(state), washed(&held)?, Sound::EntityGenericSplash),
        _ => return None,
    };
    Some(actor.check_allowed(ActionKind::Place, click.position).map(|()| {
        actor.exchange(click.hand, returned);
        actor.set_blocks([(click.position, new)]);
        actor.on_land(|land| land.sound(click.position, sound));
    }))
}

/// With one more level of water or of snow, if it takes that.
pub fn raised(state: BlockState, filling: BlockKind) -> Option<BlockState> {
    let takes_it = state.is(BlockKind::Cauldron) || (state.is(filling) && level_of(state) < FULL);
    takes_it.then(|| filling.to_state().with_number(PropName::Level, level_of(state) + 1))
}

fn lowered(state: BlockState) -> BlockState {
    if level_of(state) == 1 {
        BlockState::CAULDRON
    } else {
        state.with_number(PropName::Level, level_of(state) - 1)
    }
}

/// Leather or a shulker box without its dye, or a banner without its last pattern.
fn washed(held: &ItemStack) -> Option<ItemStack> {
    let (mut clean, name) = (held.clone().with_count(1), acts_as(held).to_str());
    if name.ends_with("_shulker_box") {
        clean.item = ItemKind::ShulkerBox;
    } else if name.ends_with("_banner") {
        let Value::List(List::Compound(patterns)) =
            clean.tag_mut().child_mut("BlockEntityTag").get_mut("Patterns")?
        else {
            return None;
        };
        patterns.pop()?;
    } else {
        (gear::parts(acts_as(held)).0 == "leather" || name == "leather_horse_armor").then_some(())?;
        clean.tag_mut().child_mut("display").remove("color")?;
    }
    Some(clean)
}
