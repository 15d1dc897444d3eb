//! Capsules that come with content: starters at a first login, and loot in chests.

use rand::Rng;
use rand::rngs::StdRng;
use rand::seq::SliceRandom;
use serde::{Deserialize, Serialize};
use skyholm_data::full_id;
use skyholm_game::{chance, loot};
use skyholm_host::player::PlayerFile;

use crate::config::{Listing, StarterMode};
use crate::item::BLUEPRINT_COLOUR;
use crate::look::label_of;
use crate::prelude::*;

#[derive(Serialize, Deserialize)]
struct Received {
    has_starter: bool,
}

impl SavedState for Received {
    const KEY: &'static str = "capsule_player";
    const VERSION: i32 = 1;
}

pub fn build(setup: &mut Setup) {
    setup.system(Phase::Simulate, |mut joins: EventReader<PlayerJoinedEvent>, mut commands: Commands| {
        for &PlayerJoinedEvent { player, .. } in &mut joins {
            commands.add(move |world: &mut World| _ = give_starters(world, player));
        }
    });
    loot::add_roll(setup, |world, table, rng| {
        let config =
            Some(&world.resource::<crate::config::InForce>().0).filter(|_| !table.starts_with("blocks/"))?;
        config.loot_tables.contains(&full_id(table)).then(|| roll_loot(config, rng))?
    });
}

/// A linked capsule that will take its own copy of a template.
pub fn of_file(name: &str, size: i32, author: Option<&str>) -> Capsule {
    let mut tag =
        compound! { "state" => 2, "size" => size, "structureName" => name, "label" => label_of(name) };
    tag.extend(
        author
            .filter(|&author| !matches!(author, "" | "?"))
            .map(|author| ("author".to_owned(), author.into())),
    );
    Capsule(tag)
}

pub fn of_listing(listing: &Listing) -> Capsule {
    of_file(&listing.name, listing.size, listing.author.as_deref())
}

pub fn reward(linked: Capsule) -> Capsule {
    linked.with(compound! { "state" => 5, "oneUse" => true, "isReward" => true })
}

/// It is not charged.
pub fn blueprint(linked: Capsule) -> Capsule {
    linked.with(compound! { "state" => 3, "sourceInventory" => Compound::new() }).coloured(BLUEPRINT_COLOUR)
}

/// A folder by weight, and then a file. An empty folder gives nothing.
pub fn roll_loot(config: &Config, rng: &mut StdRng) -> Option<ItemStack> {
    let listing =
        config.library.loot.choose_weighted(rng, |folder| u64::from(folder.0)).ok()?.1.choose(rng)?;
    let capsule = if config.allows_blueprint_loot && listing.is_plain {
        blueprint(of_listing(listing)).with(compound! { "state" => 7 })
    } else {
        reward(of_listing(listing)).coloured(rng.gen_range(0..=0xff_ffff))
    };
    // Light enough for its name to be read.
    Some(capsule.with(compound! { "color" => rng.gen_range(0..=0xff_ffff) | 0x60_6060 }).into_stack())
}

fn give_starters(world: &mut World, player: Entity) -> Option<()> {
    let config = Config::of(world);
    let starters = Some(&config.library.starters[..])
        .filter(|all| !all.is_empty() && config.starter_mode != StarterMode::None)?;
    let by_the_mod = world.get::<PlayerFile>(player)?.root().child("ForgeData").is_some_and(|data| {
        [Some(data), data.child("PlayerPersisted")]
            .into_iter()
            .flatten()
            .any(|own| own.is_set("capsule:receivedStarter"))
    });
    let mut states = world.get_mut::<PlayerStates>(player)?;
    (!by_the_mod && states.get::<Received>().ok()?.is_none_or(|own| !own.has_starter)).then_some(())?;
    states.set(&Received { has_starter: true }).ok()?;
    let count = if config.starter_mode == StarterMode::All { starters.len() } else { 1 };
    for listing in starters.choose_multiple(chance(world), count).collect::<Vec<_>>() {
        // From the hotbar's far end, so that a new player's hand stays free.
        let (stack, mut inventory) = (of_listing(listing).into_stack(), world.get_mut::<Inventory>(player)?);
        match inventory.slots_mut().take(9).filter(|slot| slot.is_none()).last() {
            Some(slot) => *slot = Some(stack),
            None => _ = give(world, player, stack),
        }
    }
    Some(())
}
