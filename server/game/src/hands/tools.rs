//! What a right click with a hoe, axe or shovel does to a block, and one with armour to its wearer.

use skyholm_data::protocol::Sound;
use skyholm_data::{
    BlockKind, BlockState, BlockStateExt, BlockTag, Direction, Hand, ItemKind, ItemStack, PropName, block,
    enchantment, gear,
};
use skyholm_host::guard::ActionKind;
use skyholm_net::intent::BlockClick;

use super::{Actor, Outcome};
use crate::entities::drop_at;
use crate::inventory::{FEET, may_wear};
use crate::places::middle_of;
use crate::plugin_items::acts_as;

/// `None` if the held item does nothing to that block.
pub fn use_tool(actor: &mut Actor, click: &BlockClick) -> Option<Outcome> {
    use BlockKind::{CoarseDirt, Dirt, DirtPath, GrassBlock, Mycelium, Podzol, RootedDirt};
    let (position, old) = (click.position, actor.chunks().block(click.position));
    let is_open = click.face != Direction::Down
        && actor.chunks().block(position.get_in_direction(Direction::Up)).is_air();
    let (new, sound) = match (gear::parts(acts_as(actor.held(click.hand))).1, old.to_kind()) {
        ("hoe", GrassBlock | Dirt | DirtPath) if is_open => (BlockState::FARMLAND, Sound::ItemHoeTill),
        ("hoe", CoarseDirt) if is_open => (BlockState::DIRT, Sound::ItemHoeTill),
        ("hoe", RootedDirt) => (BlockState::DIRT, Sound::ItemHoeTill),
        ("shovel", GrassBlock | Dirt | Podzol | CoarseDirt | Mycelium | RootedDirt) if is_open => {
            (BlockState::DIRT_PATH, Sound::ItemShovelFlatten)
        }
        ("shovel", _) if old.is_in(BlockTag::Campfires) && old.flag(PropName::Lit) => {
            (old.with_flag(PropName::Lit, false), Sound::BlockFireExtinguish)
        }
        ("axe", _) => (scraped(old)?, Sound::ItemAxeStrip),
        _ => return None,
    };
    Some(actor.check_allowed(ActionKind::Place, position).map(|()| {
        actor.set_blocks([(position, new)]);
        actor.play_to_others(position, sound);
        if old.to_kind() == RootedDirt && new == BlockState::DIRT {
            drop_at(
                actor.world,
                actor.location.dimension,
                middle_of(position),
                &ItemStack::new(ItemKind::HangingRoots, 1, None),
            );
        }
        actor.wear(click.hand, 1);
    }))
}

/// Swaps the armour that a hand holds for what is worn in its place.
pub fn put_on(actor: &mut Actor, hand: Hand) -> Option<()> {
    let item = acts_as(actor.held(hand));
    let slot = FEET - gear::worn_place(item).filter(|_| item.max_durability() > 0)?;
    let stack = actor.held(hand)?.clone();
    // The client has put it on already.
    crate::menus::resend_slot(actor.world, actor.player, slot);
    may_wear(actor.world, actor.player, slot, &stack).then_some(())?;
    let inventory = actor.inventory().into_inner();
    let held = inventory.slot_of(hand);
    (enchantment::level(inventory.slots[slot].as_ref(), "binding_curse") == 0)
        .then(|| inventory.slots.swap(slot, held))
}

/// A log without its bark, or copper without its wax or with one stage less of age.
fn scraped(old: BlockState) -> Option<BlockState> {
    let name = old.to_kind().to_str();
    let steps = [("waxed_", ""), ("oxidized_", "weathered_"), ("weathered_", "exposed_"), ("exposed_", "")];
    let new_name = steps
        .iter()
        .find_map(|(from, to)| Some(format!("{to}{}", name.strip_prefix(from)?)))
        .unwrap_or_else(|| format!("stripped_{name}"));
    let new = block::by_name(if new_name == "copper" { "copper_block" } else { &new_name }).ok()?;
    Some(old.turned_into(new.to_kind()))
}
