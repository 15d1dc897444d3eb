//! Menus. A click is worked out on a copy of all that the menu shows, which is then written back whole.
//! What the client believes only decides what it has to be told.

mod anvil;
mod blocks;
mod book;
mod clicks;
mod crafting;
mod disguises;
mod enchanting_table;
mod fireworks;
mod intents;
mod kind;
mod merchant;
mod pages;
mod pouches;
mod sheet;
mod special;
mod stations;
mod sync;
mod triggers;
mod vehicles;

use std::sync::Arc;

use bevy_ecs::prelude::*;
use skyholm_data::protocol::packets::play::CloseScreenS2c;
use skyholm_data::{BlockPos, ItemStack, Text};
use skyholm_host::dimension::DimensionId;
use skyholm_host::player::Leaving;
use skyholm_host::plugin::{CoreSetup, Owner, Phase, Setup};

pub use self::blocks::{container_at, has_menu, open_block, slot_count_of, viewer_count};
pub use self::crafting::{Crafted, add_crafting, add_recipe};
pub use self::kind::MenuKind;
pub use self::merchant::{customer_of, open_trades};
pub use self::pages::open_commands;
pub use self::pouches::{empty_pouch, open_pouch};
pub use self::special::dye as mix_dyes;
pub use self::sync::{MAX_ITEM_NBT_BYTES, resend_slot};
pub use self::vehicles::{kind_of_vehicle, open_vehicle};
use crate::Inventory;
use crate::containers::Slot;
use crate::inventory::give;
use crate::places::send;

/// What a player has open. With nothing else, that is their own inventory, as window 0.
#[derive(Default, Component)]
pub struct Menu {
    window: u8,
    last_window: u8,
    kind: MenuKind,
    backing: Backing,
    /// The block that it was opened at. The menu closes when that is gone or out of reach.
    anchor: Option<(DimensionId, BlockPos)>,
    drag: Option<clicks::Drag>,
    /// The stonecutter's recipe or the villager's trade, and the anvil's new name.
    choice: Option<usize>,
    name: Option<String>,
    shown: sync::Shown,
}

/// Where the menu's own slots are kept.
#[derive(Clone, Default)]
enum Backing {
    /// In the player's work area.
    #[default]
    Work,
    Ender,
    /// In the player's pouch with this id.
    Pouch(Arc<str>),
    /// In the NBT of one block, or of the two halves of a chest.
    Blocks(Vec<BlockPos>),
    /// In the NBT of a boat or minecart.
    Vehicle(Entity),
    /// In the work area, with this villager's trades.
    Merchant(Entity),
    /// Nowhere: they are a plugin's buttons.
    Buttons(Arc<Buttons>),
}

struct Buttons {
    icons: Vec<Slot>,
    owner: Owner,
    on_press: Box<dyn Fn(&mut World, Entity, usize) + Send + Sync>,
}

pub fn build(setup: &mut Setup) {
    setup.world().init_resource::<crafting::ComputedRecipes>();
    setup.on_intent(intents::handle_menus).system(Phase::Simulate, blocks::close_invalid);
    setup.system(Phase::Send, disguises::follow_quirks);
    setup.system(Phase::Send, book::send_book).system(Phase::Send, sync::send_menus);
}

/// Shows a chest of up to 54 icons that cannot be taken. `on_press` gets the player and the icon's index.
pub fn open_buttons(
    world: &mut World,
    player: Entity,
    title: impl Into<Text>,
    mut icons: Vec<Option<ItemStack>>,
    on_press: impl Fn(&mut World, Entity, usize) + Send + Sync + 'static,
) {
    let rows = icons.len().div_ceil(9).clamp(1, 6);
    icons.resize(rows * 9, None);
    let buttons = Buttons { icons, owner: Owner::current(world), on_press: Box::new(on_press) };
    open(
        world,
        player,
        MenuKind::Chest(rows),
        Backing::Buttons(buttons.into()),
        None,
        &serde_json::json!(title.into()).to_string(),
    );
}

/// Opens a crafting table's menu, with no table.
pub fn open_workbench(world: &mut World, player: Entity) {
    open(world, player, MenuKind::Crafting, Backing::Work, None, r#"{"translate":"container.crafting"}"#);
}

/// Opens a player's ender chest, with no chest.
pub fn open_ender_chest(world: &mut World, player: Entity) {
    open(world, player, MenuKind::Chest(3), Backing::Ender, None, r#"{"translate":"container.enderchest"}"#);
}

/// Closes whatever menu a player has open, and gives back what was on the cursor or in its grid.
pub fn close_menu(world: &mut World, player: Entity) {
    if let Some(window_id @ 1..) = world.get::<Menu>(player).map(|menu| menu.window) {
        send(world, player, &CloseScreenS2c { window_id });
    }
    put_away(world, player);
}

pub fn close_for_leavers(mut commands: Commands, leavers: Query<Entity, With<Leaving>>) {
    leavers.for_each(|player| commands.add(move |world: &mut World| _ = put_away(world, player)));
}

fn open(
    world: &mut World,
    player: Entity,
    kind: MenuKind,
    backing: Backing,
    anchor: Option<(DimensionId, BlockPos)>,
    title: &str,
) -> Option<()> {
    put_away(world, player)?;
    let mut menu = world.get_mut::<Menu>(player)?;
    let window = menu.last_window % 100 + 1;
    (menu.window, menu.last_window, menu.kind, menu.backing, menu.anchor) =
        (window, window, kind, backing, anchor);
    sync::send_opening(world, player, window, kind, title);
    Some(())
}

fn put_away(world: &mut World, player: Entity) -> Option<()> {
    let menu = world.get_mut::<Menu>(player)?.into_inner();
    let shown = std::mem::take(&mut menu.shown).forgotten();
    let old = std::mem::replace(menu, Menu { last_window: menu.last_window, shown, ..Default::default() });
    blocks::move_lids(world, &old, false);
    for stack in world.get_mut::<Inventory>(player)?.take_loose() {
        give(world, player, stack);
    }
    Some(())
}
