//! The questions that are not about hits. A hook answers by changing one.

use skyholm_data::Text;

use crate::Outfit;
use crate::prelude::*;

/// A player has pressed the key that swaps what their hands hold.
pub struct SwapHands {
    /// Whether they sneak.
    pub is_sneaking: bool,
    /// If this is set, nothing is swapped.
    pub is_taken: bool,
}

/// A body's attributes by id, after every modifier. A player's are worked out in each tick.
pub struct AttributeValues(pub [(&'static str, f64); 8]);

/// A number that a rule is about to use.
pub struct Amount {
    /// What it is.
    pub of: Measure,
    /// It may be changed.
    pub value: f64,
}

/// What an [`Amount`] can be.
#[derive(Clone, Copy, PartialEq)]
pub enum Measure {
    /// Half hearts that are given back.
    Healing,
    /// What an effort costs.
    Exhaustion,
    /// The points of an orb.
    Experience,
    /// The ticks without sleep that phantoms go by.
    Insomnia,
}

/// A body is about to get an effect.
pub struct Dosing {
    /// Its id, without `minecraft:`.
    pub name: &'static str,
    /// One less than its level.
    pub amplifier: u8,
    /// Its length, or -1 for no end.
    pub ticks: i32,
    /// If this is set, it gets none.
    pub is_refused: bool,
}

/// A player uses an item. Each stage is asked about before it, and again once it is done.
pub struct ItemUse {
    /// Which hand holds it.
    pub hand: Hand,
    /// As it was before.
    pub stack: ItemStack,
    /// How far its use has come.
    pub stage: UseStage,
    /// Whether this is the second time of asking.
    pub is_done: bool,
    /// Before [`UseStage::Instant`] or [`UseStage::Start`], this stops the use.
    pub is_refused: bool,
}

/// The stages of an item's use.
#[derive(Clone, Copy, PartialEq)]
pub enum UseStage {
    /// The click, with an item that is not held in use.
    Instant,
    /// The click, with one that is.
    Start,
    /// Each tick after that.
    During,
    /// Letting go.
    Stop,
    /// The last bite or sip.
    Finish,
}

/// A player who is full wants to eat.
pub struct Appetite {
    /// The food.
    pub stack: ItemStack,
    /// If this is set, they can.
    pub has_room: bool,
}

/// A player has eaten.
pub struct Meal {
    /// What. It decides the effects.
    pub stack: ItemStack,
    /// The points of food that it gives.
    pub food: i32,
    /// Each of those gives twice this in saturation.
    pub saturation: f32,
    /// Whether it gives its status effects.
    pub has_effects: bool,
}

/// A player right-clicks a block that is within reach.
pub struct BlockUse {
    /// Which.
    pub position: BlockPos,
    /// On which side.
    pub face: Direction,
    /// With which hand.
    pub hand: Hand,
    /// If this is set, the click does nothing more.
    pub is_taken: bool,
}

/// A player right-clicks an entity that is within reach. It is asked if either of them is hooked.
pub struct EntityUse {
    /// Which.
    pub target: Entity,
    /// With which hand.
    pub hand: Hand,
    /// It is asked again, with this set, if the game has made nothing of the click.
    pub is_left_over: bool,
    /// If this is set, the click does nothing more.
    pub is_taken: bool,
}

/// Whether a block that a player breaks gives its drops.
pub struct Harvest {
    /// Where it still stands.
    pub position: BlockPos,
    /// At first, what their tool says.
    pub is_allowed: bool,
}

/// Told of a player who is breaking a block, while it still stands.
pub struct Breaking {
    /// Where.
    pub position: BlockPos,
    /// Whether it gives its drops.
    pub is_harvested: bool,
}

/// A player is about to use a bed.
pub struct Bedtime {
    /// Its head.
    pub bed: BlockPos,
    /// Why they may not sleep in it.
    pub refusal: Option<Text>,
    /// Whether they will respawn at it.
    pub sets_spawn: bool,
}

/// A player is about to put something on.
pub struct Wearing {
    /// Where.
    pub place: Outfit,
    /// What.
    pub stack: ItemStack,
    /// If this is set, they cannot.
    pub is_refused: bool,
}

/// What a player who has died is about to drop. Those that are taken off this list are kept. Slots count through
/// the hotbar, the backpack, the armour from the feet up, and the off hand.
pub struct Dropping(pub Vec<(usize, ItemStack)>);

/// The lines that one player reads under an item. It is asked only while they have [`super::Quirks::tooltips`].
pub struct Tooltip {
    /// The item.
    pub stack: ItemStack,
    /// They follow its own lore.
    pub lines: Vec<Text>,
}

/// A body is about to push a mob aside. It is asked if either of them is hooked.
pub struct Pushing {
    /// The mob.
    pub other: Entity,
    /// If this is set, it stays where it is.
    pub is_refused: bool,
}
