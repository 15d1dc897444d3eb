//! A copy of all that a menu shows, to be changed and written back.

use bevy_ecs::prelude::*;
use rand::Rng;
use skyholm_data::{GameMode, ItemStack, fuel};
use skyholm_host::entity::Location;

use super::crafting::ComputedRecipes;
use super::{Backing, Menu, MenuKind, anvil, crafting, merchant, stations};
use crate::containers::{Slot, items_of, read_slots, spread, store_items, take_from};
use crate::entities::{self, drop_experience, throw_from};
use crate::hooks::OwnRecipes;
use crate::inventory::{ARMOUR, BACKPACK};
use crate::mobs::trades::{self, Trade};
use crate::places::{chance, chunks_mut};
use crate::plugin_items::acts_as;
use crate::recipes::Recipes;
use crate::{Experience, Inventory, cooking};

#[derive(Clone)]
pub struct Sheet {
    pub kind: MenuKind,
    pub slots: Vec<Slot>,
    pub cursor: Slot,
    /// What is to be thrown on the ground.
    pub dropped: Vec<ItemStack>,
    pub is_creative: bool,
    pub level: i32,
    pub choice: Option<usize>,
    pub name: Option<String>,
    pub recipes: Recipes,
    computed: ComputedRecipes,
    own_recipes: OwnRecipes,
    /// What the result slot shows, with its price.
    pub offer: Option<Offer>,
    /// A villager's, and the places in its list of those that have been taken.
    pub trades: Vec<Trade>,
    traded: Vec<usize>,
    taken_count: u32,
    earned_points: i32,
}

/// What a station would make of its inputs.
#[derive(Clone, Default)]
pub struct Offer {
    /// `None` if there is a price to show but nothing to take.
    pub stack: Slot,
    /// How many each input loses. One that is not listed loses one.
    pub used: Vec<u8>,
    /// By input, what a plugin's recipe leaves in place of what it uses.
    pub left: Vec<(usize, ItemStack)>,
    pub level_cost: i32,
    /// What the enchantments that a grindstone removes were worth.
    pub points: i32,
    /// Which of a villager's trades it is.
    pub trade: Option<usize>,
}

impl From<ItemStack> for Offer {
    fn from(stack: ItemStack) -> Self {
        Self { stack: Some(stack), ..Default::default() }
    }
}

impl Sheet {
    pub fn load(world: &World, player: Entity) -> Option<Self> {
        let (menu, inventory) = (world.get::<Menu>(player)?, world.get::<Inventory>(player)?);
        let kind = menu.kind;
        let mut slots = match &menu.backing {
            Backing::Work if kind == MenuKind::Player => inventory.slots[..BACKPACK.start].to_vec(),
            Backing::Work | Backing::Merchant(_) => vec![None; kind.own_count()],
            Backing::Ender => inventory.ender.clone(),
            Backing::Pouch(id) => {
                (0..kind.own_count()).map(|slot| inventory.pouch(id).get(slot)?.clone()).collect()
            }
            Backing::Buttons(buttons) => buttons.icons.clone(),
            &Backing::Vehicle(vehicle) => {
                read_slots(entities::saved(world, vehicle), "Items", kind.own_count())
            }
            Backing::Blocks(blocks) => {
                let (dimension, count) = (menu.anchor?.0, kind.own_count() / blocks.len());
                blocks.iter().flat_map(|&block| items_of(world, dimension, block, count)).collect()
            }
        };
        slots[kind.inputs()].clone_from_slice(&inventory.work[..kind.inputs().len()]);
        slots.extend_from_slice(&inventory.slots[BACKPACK.start..]);
        let mut sheet = Self {
            kind,
            slots,
            cursor: inventory.cursor.clone(),
            dropped: Vec::new(),
            is_creative: world.get(player) == Some(&GameMode::Creative),
            level: world.get::<Experience>(player)?.level,
            choice: menu.choice,
            name: menu.name.clone(),
            recipes: world.resource::<Recipes>().clone(),
            computed: world.resource::<ComputedRecipes>().clone(),
            own_recipes: world.get(player).cloned().unwrap_or_default(),
            offer: None,
            trades: match menu.backing {
                Backing::Merchant(villager) => trades::offered_to(world, villager, player),
                _ => Vec::new(),
            },
            traded: Vec::new(),
            taken_count: 0,
            earned_points: 0,
        };
        sheet.refresh_result();
        Some(sheet)
    }

    /// Writes back a sheet that was loaded as `before`. If its chunk cannot hold it, nothing changes and this is `None`.
    pub fn store(self, world: &mut World, player: Entity, before: &Self) -> Option<()> {
        let (kind, at, menu) = (self.kind, *world.get::<Location>(player)?, world.get::<Menu>(player)?);
        let (backing, anchor, own) = (menu.backing.clone(), menu.anchor, &self.slots[..kind.own_count()]);
        if let (Backing::Blocks(blocks), Some((dimension, _))) = (&backing, anchor)
            && own != &before.slots[..own.len()]
        {
            store_items(world, dimension, blocks, own).ok()?;
            if matches!(kind, MenuKind::Furnace(_))
                && acts_as(own[0].as_ref()) != acts_as(before.slots[0].as_ref())
            {
                chunks_mut(world, dimension).block_entity_mut(blocks[0])?.insert("CookTime", 0i16);
            }
            if matches!(kind, MenuKind::Furnace(_)) && own[2] != before.slots[2] {
                cooking::pay_experience(world, dimension, blocks[0], at.position);
            }
        }

        if let Backing::Vehicle(vehicle) = backing {
            entities::store_cargo(world, vehicle, own)?;
        }
        if let Backing::Merchant(villager) = backing {
            trades::conclude(world, villager, &self.traded);
        }
        super::triggers::report(world, player, [before, &self], self.taken_count > 0);
        let inventory = world.get_mut::<Inventory>(player)?.into_inner();
        match backing {
            Backing::Ender => inventory.ender = own.to_vec(),
            Backing::Pouch(id) => {
                let slots = inventory.pouch_mut(&id);
                slots.resize(slots.len().max(own.len()), None);
                slots[..own.len()].clone_from_slice(own);
            }
            _ if kind == MenuKind::Player => inventory.slots[ARMOUR].clone_from_slice(&own[ARMOUR]),
            _ => {}
        }
        inventory.work[..kind.inputs().len()].clone_from_slice(&own[kind.inputs()]);
        inventory.slots[BACKPACK.start..].clone_from_slice(&self.slots[own.len()..]);
        inventory.cursor = self.cursor;
        world.get_mut::<Menu>(player)?.choice = self.choice;
        if self.level != before.level {
            world.get_mut::<Experience>(player)?.add_levels(self.level - before.level);
        }
        // A grindstone pays between half and all of what the enchantments were worth.
        let half = (self.earned_points + 1) / 2;
        let points = if half > 0 { half + chance(world).gen_range(0..half) } else { 0 };
        drop_experience(world, at.dimension, at.position, points);
        self.dropped.into_iter().for_each(|stack| throw_from(world, player, stack));
        if self.taken_count > 0 {
            if let Some(made) = before.offer.as_ref().and_then(|offer| offer.stack.as_ref()) {
                let count = self.taken_count * u32::from(made.count());
                crate::statistics::count_item(world, player, "crafted", made.item, count);
            }
            super::blocks::use_station(world, player, self.is_creative);
        }
        Some(())
    }

    pub fn inputs(&self) -> &[Slot] {
        &self.slots[self.kind.inputs()]
    }

    pub fn refresh_result(&mut self) {
        let Some(result) = self.kind.result() else { return };
        self.offer = match self.kind {
            _ if self.inputs().iter().all(Option::is_none) => None,
            MenuKind::Merchant => merchant::offer(self),
            MenuKind::Anvil => anvil::offer(self),
            MenuKind::Grindstone => stations::grind(self.inputs()),
            MenuKind::Smithing => stations::smith(&self.recipes, self.inputs()).map(Offer::from),
            MenuKind::Stonecutter => {
                stations::cut(&self.recipes, &self.inputs()[0], self.choice).map(Offer::from)
            }
            _ => crafting::craft(self.inputs(), &self.recipes, &self.computed, &self.own_recipes),
        };
        self.slots[result] = self.offer.as_ref().and_then(|offer| offer.stack.clone());
    }

    /// Takes up to `count` from a slot. A result is only ever taken whole, and uses up its inputs.
    pub fn take(&mut self, slot: usize, count: u8) -> Slot {
        if self.kind.result() != Some(slot) {
            return take_from(&mut self.slots[slot], count);
        }
        let offer = self.offer.take()?;
        for (index, input) in self.kind.inputs().enumerate() {
            let used = take_from(&mut self.slots[input], offer.used.get(index).copied().unwrap_or(1));
            let is_grid = matches!(self.kind, MenuKind::Player | MenuKind::Crafting);
            let leftover = fuel::leftover(acts_as(used.as_ref()))
                .filter(|_| is_grid)
                .map(|kind| ItemStack::new(kind, 1, None));
            let leftover = offer.left.iter().find(|own| own.0 == index).map(|own| own.1.clone()).or(leftover);
            if self.slots[input].is_none() {
                self.slots[input] = leftover;
            } else {
                self.stow(leftover);
            }
        }
        self.level -= if self.is_creative { 0 } else { offer.level_cost };
        self.earned_points += offer.points;
        if let Some(trade) = offer.trade.map(|index| &mut self.trades[index]) {
            trade.uses += 1;
            self.traded.push(trade.place);
        }
        self.taken_count += 1;
        self.refresh_result();
        offer.stack
    }

    /// Puts a stack in the player's slots, or failing that on the ground.
    pub fn stow(&mut self, mut stack: Slot) {
        spread(&mut stack, &mut self.slots, self.kind.hotbar().chain(self.kind.backpack()));
        self.dropped.extend(stack);
    }
}
