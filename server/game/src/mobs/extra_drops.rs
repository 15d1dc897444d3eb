//! What a pack has a mob drop beside its loot table.

use skyholm_data::item;

use crate::prelude::*;

/// Where one mob keeps those of its own.
pub const KEY: &str = "skyholm:drops";
/// The most of an item that one drop gives.
pub const MAX_DROP_AMOUNT: i32 = 256;
/// The most drops that a mob has.
pub const MAX_DROP_COUNT: usize = 64;

/// Some of an item, by chance.
#[derive(Clone, Debug)]
pub struct ExtraDrop {
    /// One of it.
    pub stack: ItemStack,
    /// The least and the most.
    pub amounts: [i32; 2],
    /// From 0 to 1.
    pub chance: f32,
}

impl ExtraDrop {
    pub(super) fn to_nbt(&self) -> Compound {
        let [least, most] = self.amounts;
        compound! { "item" => item::to_nbt(&self.stack), "min" => least, "max" => most, "chance" => self.chance }
    }

    fn from_nbt(nbt: &Compound) -> Option<Self> {
        let (stack, amounts) = (item::from_nbt(nbt.child("item")?)?, [nbt.int("min")?, nbt.int("max")?]);
        Some(Self { stack, amounts, chance: nbt.float("chance")? })
    }
}

/// Rolls a kind's drops and a mob's own.
pub fn roll(of_kind: &[ExtraDrop], nbt: &Compound, rng: &mut impl Rng) -> Vec<ItemStack> {
    let own = nbt.children(KEY).iter().take(MAX_DROP_COUNT).filter_map(ExtraDrop::from_nbt);
    let mut stacks = Vec::new();
    for drop in of_kind.iter().cloned().chain(own) {
        let [least, most] = drop.amounts.map(|amount| amount.clamp(0, MAX_DROP_AMOUNT));
        let mut left =
            if rng.r#gen::<f32>() < drop.chance { rng.gen_range(least..=most.max(least)) } else { 0 };
        while left > 0 {
            let count = left.min(drop.stack.item.max_stack().into());
            stacks.push(drop.stack.clone().with_count(count as u8));
            left -= count;
        }
    }
    stacks
}
