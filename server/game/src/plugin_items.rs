//! A vanilla item with a plugin's tag. It never acts as the item that it looks like.

use std::collections::HashMap;

use serde_json::json;
use skyholm_data::{List, item};
use skyholm_formats::upgrade::ORIGINAL_KEY;
use skyholm_host::clock::Clock;
use skyholm_net::Intent;
use skyholm_net::intent::PlayerAction;

use crate::Inventory;
use crate::prelude::*;

/// The key is outside `display`, so no anvil can write it.
const ID_KEY: &str = "skyholm:item";
/// In a block entity, the tag of the plugin's item that it was placed from.
pub const PLACED_FROM_KEY: &str = "skyholm:placed_from";
const SWING_GAP_TICKS: u64 = 2;

/// A player has right-clicked with a plugin's item.
#[derive(Event)]
#[non_exhaustive]
pub struct PluginItemUsedEvent {
    /// The player.
    pub player: Entity,
    /// The id that the item was made with.
    pub id: String,
    /// The block that was clicked, if any. A client follows a click on a block with one on nothing.
    pub block: Option<BlockPos>,
    /// The hand that holds it.
    pub hand: Hand,
}

/// A player has left-clicked with an item that [takes swings](ItemTraits::takes_swings).
#[derive(Event)]
pub struct PluginItemSwungEvent(pub Entity);

/// A dispenser has picked an item that [stays in it](ItemTraits::stays_in_dispenser).
#[derive(Event)]
pub struct PluginItemDispensedEvent {
    /// The dispenser's dimension.
    pub dimension: DimensionId,
    /// The dispenser.
    pub position: BlockPos,
    /// The item's slot.
    pub slot: usize,
}

/// How the game treats the plugin items of one id.
#[derive(Clone, Copy, Default)]
pub struct ItemTraits {
    /// On the ground nothing destroys it, and from fire or the void it returns to whoever dropped it.
    pub is_lasting: bool,
    /// A left click with it is an event, and digs nothing.
    pub takes_swings: bool,
    /// A dispenser sends an event in place of throwing it out.
    pub stays_in_dispenser: bool,
    /// It is placed as the block that it looks like, which then drops it again.
    pub is_block: bool,
    /// It is placed as a portal, which stands in for the mod's block of the same id.
    pub is_portal: bool,
    /// Makes it from the tag of a mod's item of the same id.
    pub from_mod: Option<fn(Compound) -> ItemStack>,
}

#[derive(Default, Resource)]
struct Declared(HashMap<&'static str, ItemTraits>);

/// The last tick in which a player's arm had reason to swing.
#[derive(Component)]
struct SwungAt(u64);

pub fn build(setup: &mut Setup) {
    setup.world().init_resource::<Declared>();
    setup.event::<PluginItemUsedEvent>().event::<PluginItemSwungEvent>().event::<PluginItemDispensedEvent>();
    setup.on_intent(notice_swing).system(Phase::Simulate, convert_carried);
}

/// Gives the plugin items of an id their traits.
pub fn declare_item(setup: &mut Setup, id: &'static str, traits: ItemTraits) {
    setup.world().resource_mut::<Declared>().0.insert(id, traits);
}

pub fn traits_of<'a>(world: &World, stack: impl Into<Option<&'a ItemStack>>) -> ItemTraits {
    let declared =
        stack.into().and_then(plugin_item_id).and_then(|id| world.resource::<Declared>().0.get(id));
    declared.copied().unwrap_or_default()
}

/// The id of the mod's item that a stack stands in for.
pub fn mod_id(stack: &ItemStack) -> Option<&str> {
    stack.nbt.as_ref()?.string(ORIGINAL_KEY).or_else(|| item::foreign_id(stack))
}

/// The plugin's item for a stand-in, if a plugin has taken over that mod's id.
pub fn converted(world: &World, stack: &ItemStack) -> Option<ItemStack> {
    world.resource::<Declared>().convert(stack)
}

impl Declared {
    fn convert(&self, stack: &ItemStack) -> Option<ItemStack> {
        let make = self.0.get(mod_id(stack)?)?.from_mod?;
        let mut tag = item::to_nbt(stack).take_child("tag").unwrap_or_default();
        tag.remove(ORIGINAL_KEY);
        Some(make(tag).with_count(stack.count()))
    }
}

fn convert_carried(declared: Res<Declared>, mut inventories: Query<&mut Inventory, Changed<Inventory>>) {
    for mut inventory in &mut inventories {
        for slot in inventory.bypass_change_detection().slots_mut() {
            *slot = slot.take().map(|stack| declared.convert(&stack).unwrap_or(stack));
        }
    }
}

/// A client also swings after a use or a drop, and in every tick while the button is held on a block.
fn notice_swing(world: &mut World, player: Entity, intent: &Intent) {
    use PlayerAction::{DropAllItems, DropItem};
    let is_swing = match intent {
        Intent::Swing(Hand::Main) => true,
        Intent::UseBlock(_) | Intent::UseItem { .. } | Intent::UseEntity { .. } => false,
        Intent::Act { action: DropItem | DropAllItems, .. } => false,
        _ => return,
    };
    let now = world.resource::<Clock>().tick;
    let is_new = world.get::<SwungAt>(player).is_none_or(|last| now > last.0 + SWING_GAP_TICKS);
    world.entity_mut(player).insert(SwungAt(now));
    let held = world.get::<Inventory>(player).and_then(|inventory| inventory.held(Hand::Main));
    if is_swing && is_new && traits_of(world, held).takes_swings {
        world.send_event(PluginItemSwungEvent(player));
    }
}

/// Makes a plugin's item. Start `id` with the plugin's name.
pub fn plugin_item(id: &str, look: ItemKind, name: &str) -> ItemStack {
    let mut stack = icon(look, name, "");
    stack.tag_mut().insert(ID_KEY, id);
    stack
}

/// An item with a name and a line under it, for a menu. Both are literal text.
pub fn icon(look: ItemKind, name: &str, note: &str) -> ItemStack {
    let mut display = compound! { "Name" => json!({ "text": name, "italic": false }).to_string() };
    if !note.is_empty() {
        display.insert(
            "Lore",
            List::String(vec![json!({ "text": note, "italic": false, "color": "gray" }).to_string()]),
        );
    }
    // The flags hide a tool's attack figures.
    ItemStack::new(look, 1, Some(compound! { "display" => display, "HideFlags" => 2 }))
}

/// The id of a plugin's item.
pub fn plugin_item_id(stack: &ItemStack) -> Option<&str> {
    stack.nbt.as_ref()?.string(ID_KEY)
}

/// The vanilla item that a stack acts as. For nothing, and for a plugin's item, that is air.
pub fn acts_as<'a>(stack: impl Into<Option<&'a ItemStack>>) -> ItemKind {
    stack.into().filter(|stack| plugin_item_id(stack).is_none()).map_or(ItemKind::Air, |stack| stack.item)
}
