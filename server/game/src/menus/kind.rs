//! The layout of each kind of menu. Its own slots come first, then the backpack, the hotbar and the off hand.

use std::ops::Range;

use skyholm_data::protocol::packets::play::open_screen_s2c::WindowType;
use skyholm_data::recipe::{Cooker, Method};
use skyholm_data::{BlockKind, BlockTag, ItemKind, ItemStack, ItemStackExt, enchantment, fuel, gear, potion};

use crate::inventory::{ARMOUR, FEET};
use crate::plugin_items::acts_as;
use crate::recipes::Recipes;

#[derive(Clone, Copy, Default, PartialEq)]
pub enum MenuKind {
    #[default]
    Player,
    /// With this many rows.
    Chest(usize),
    ShulkerBox,
    Dispenser,
    Hopper,
    Furnace(Cooker),
    Brewing,
    Crafting,
    Stonecutter,
    Smithing,
    Anvil,
    Grindstone,
    Enchanting,
    Merchant,
}

impl MenuKind {
    pub fn own_count(self) -> usize {
        match self {
            Self::Chest(rows) => rows * 9,
            Self::ShulkerBox => 27,
            Self::Crafting => 10,
            Self::Player | Self::Dispenser => 9,
            Self::Hopper | Self::Brewing => 5,
            Self::Smithing => 4,
            Self::Furnace(_) | Self::Anvil | Self::Grindstone | Self::Merchant => 3,
            Self::Stonecutter | Self::Enchanting => 2,
        }
    }

    pub fn backpack(self) -> Range<usize> {
        self.own_count()..self.own_count() + 27
    }

    pub fn hotbar(self) -> Range<usize> {
        self.own_count() + 27..self.off_hand()
    }

    /// Only the player's own menu shows it, but the swap key reaches it from any.
    pub fn off_hand(self) -> usize {
        self.own_count() + 36
    }

    pub fn shown_count(self) -> usize {
        self.off_hand() + usize::from(self == Self::Player)
    }

    /// The slots that are kept in the player's work area.
    pub fn inputs(self) -> Range<usize> {
        match self {
            Self::Player => 1..5,
            Self::Crafting => 1..10,
            Self::Stonecutter => 0..1,
            Self::Smithing => 0..3,
            Self::Anvil | Self::Grindstone | Self::Enchanting | Self::Merchant => 0..2,
            _ => 0..0,
        }
    }

    /// The slot that shows what the inputs would make. It holds no real item.
    pub fn result(self) -> Option<usize> {
        match self {
            Self::Player | Self::Crafting => Some(0),
            Self::Stonecutter | Self::Smithing | Self::Anvil | Self::Grindstone | Self::Merchant => {
                Some(self.inputs().end)
            }
            _ => None,
        }
    }

    /// How many of a stack a slot takes, which is 0 if it takes none.
    pub fn limit(self, recipes: &Recipes, slot: usize, stack: &ItemStack) -> u8 {
        let item = acts_as(stack);
        let (accepts, limit) = match (self, slot) {
            _ if slot >= self.own_count() => (true, u8::MAX),
            _ if self.result() == Some(slot) => (false, 0),
            (Self::Player, _) if ARMOUR.contains(&slot) => (gear::worn_place(item) == Some(FEET - slot), 1),
            (Self::ShulkerBox, _) => (
                !BlockKind::from_item_kind(stack.item)
                    .is_some_and(|kind| BlockTag::ShulkerBoxes.contains(kind)),
                u8::MAX,
            ),
            (Self::Furnace(_), 1) if item == ItemKind::Bucket => (true, 1),
            (Self::Furnace(_), 1) => (fuel::burn_ticks(item) > 0, u8::MAX),
            (Self::Furnace(_), 2) => (false, 0),
            (Self::Brewing, 0..3) => (item == ItemKind::GlassBottle || item.to_str().ends_with("potion"), 1),
            (Self::Brewing, 3) => (potion::is_ingredient(item), u8::MAX),
            (Self::Brewing, _) => (item == ItemKind::BlazePowder, u8::MAX),
            (Self::Smithing, _) => (
                recipes
                    .all()
                    .iter()
                    .any(|own| own.method == Method::Smithing && own.ingredients[slot].contains(&item)),
                u8::MAX,
            ),
            (Self::Grindstone, _) => {
                (stack.durability().is_some() || !enchantment::listed(stack).is_empty(), u8::MAX)
            }
            (Self::Enchanting, 0) => (true, 1),
            (Self::Enchanting, _) => (item == ItemKind::LapisLazuli, u8::MAX),
            _ => (true, u8::MAX),
        };
        if accepts { limit } else { 0 }
    }

    /// The own slots that a shift-click from the player's slots tries.
    pub fn shift_targets(self, recipes: &Recipes, stack: &ItemStack) -> Range<usize> {
        let item = acts_as(stack);
        match self {
            Self::Player => ARMOUR,
            Self::Furnace(cooker) if recipes.cooking(cooker, item).is_some() => 0..1,
            Self::Furnace(_) if fuel::burn_ticks(item) > 0 => 1..2,
            Self::Furnace(_) | Self::Merchant => 0..0,
            Self::Brewing if item == ItemKind::BlazePowder => 4..5,
            Self::Stonecutter if super::stations::cuts_of(recipes, item).is_empty() => 0..0,
            Self::Enchanting if item == ItemKind::LapisLazuli => 1..2,
            _ => 0..self.own_count(),
        }
    }

    /// Whether it is plain storage. In other menus a stack with nowhere to go moves between backpack and hotbar.
    pub fn is_storage(self) -> bool {
        matches!(self, Self::Chest(_) | Self::ShulkerBox | Self::Dispenser | Self::Hopper)
    }

    pub fn window_type(self) -> WindowType {
        use WindowType::*;
        match self {
            Self::Chest(rows) => {
                [Generic9x1, Generic9x2, Generic9x3, Generic9x4, Generic9x5, Generic9x6][rows - 1]
            }
            Self::ShulkerBox => ShulkerBox,
            Self::Dispenser => Generic3x3,
            Self::Hopper => Hopper,
            Self::Brewing => BrewingStand,
            Self::Furnace(Cooker::BlastFurnace) => BlastFurnace,
            Self::Furnace(Cooker::Smoker) => Smoker,
            Self::Furnace(_) => Furnace,
            Self::Player | Self::Crafting => Crafting,
            Self::Stonecutter => Stonecutter,
            Self::Smithing => Smithing,
            Self::Anvil => Anvil,
            Self::Grindstone => Grindstone,
            Self::Enchanting => Enchantment,
            Self::Merchant => Merchant,
        }
    }
}
