//! A vanilla item with a plugin's tag. It never acts as the item that it looks like.

use bevy_ecs::prelude::*;
use serde_json::json;
use skyholm_data::nbt::compound;
use skyholm_data::{BlockPos, CompoundExt, ItemKind, ItemStack, ItemStackExt, List};
use skyholm_host::plugin::Setup;

/// The key is outside `display`, so no anvil can write it.
const ID_KEY: &str = "skyholm:item";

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
}

pub fn build(setup: &mut Setup) {
    setup.event::<PluginItemUsedEvent>();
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
