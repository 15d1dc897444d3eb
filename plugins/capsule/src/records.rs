//! The server's record of each capsule that has been used, and keeping the items in step with it.

use std::collections::{HashMap, HashSet};

use bevy_ecs::prelude::{DetectChanges, QueryState, Ref};
use rand::Rng;
use serde::{Deserialize, Serialize};
use skyholm_game::chance;
use skyholm_host::table::{Table, add_table};

use crate::hands::Grip;
use crate::item::{COPY_KEY, DEPTH_KEY, LINK_KEY, Link, Place, UNREADY_KEY};
use crate::job::{Holder, Job};
use crate::prelude::*;

/// A template may hold a capsule of itself, which would otherwise give without end.
const MAX_DEPTH: i32 = 8;

#[derive(Clone, Serialize, Deserialize)]
pub struct Record {
    key: i32,
    pub state: State,
    pub size: i32,
    pub is_blueprint: bool,
    /// A reward reads its file when it is deployed. Anything else takes a copy first.
    pub is_reward: bool,
    pub depth: i32,
    /// The lowest corner of the cube that it is deployed in.
    pub site: Option<Place>,
    /// The template or capsule that its content has yet to be copied from.
    pub file: Option<String>,
    pub copy_of: Option<Link>,
    /// The name that it had in a world that was played with the mod, which its recovery capsules share.
    mod_name: Option<String>,
}

impl SavedState for Record {
    const KEY: &'static str = "capsules";
    const VERSION: i32 = 1;
}

impl Record {
    pub fn awaits_copy(&self) -> bool {
        !self.is_reward && (self.file.is_some() || self.copy_of.is_some())
    }
}

#[derive(Default, Resource)]
pub struct Ledger {
    /// The records that a job is working on.
    pub busy: HashSet<u32>,
    /// Those that may have changed since their items were last brought up to date.
    pub stale: HashSet<u32>,
    by_mod_name: HashMap<String, Link>,
}

pub fn build(setup: &mut Setup) -> Result<()> {
    let mut ledger = Ledger::default();
    let digest = |record: &Record| record.mod_name.clone().map(|name| (name, record.key));
    add_table(setup, digest, |id, named| {
        ledger.by_mod_name.extend(named.clone().map(|(name, key)| (name, Link { id, key })));
    })?;
    setup.world().insert_resource(ledger);
    setup.system(Phase::Simulate, refresh_carried);
    Ok(())
}

pub fn get(world: &World, link: Link) -> Option<&Record> {
    world.resource::<Table<Record>>().get(link.id).filter(|record| record.key == link.key)
}

pub fn change(world: &mut World, link: Link, change: impl FnOnce(&mut Record)) {
    world.resource_mut::<Table<Record>>().get_mut(link.id).map(change);
}

/// Gives a capsule its record, if it has none yet. The caller must write the capsule back to where it is.
pub fn link(world: &mut World, capsule: &mut Capsule) -> Result<Link> {
    if let Some(link) = capsule.link(LINK_KEY) {
        let record = get(world, link).context("This world has no record of that capsule's content")?;
        ensure!(record.is_blueprint == capsule.is_blueprint(), "That capsule's content is of another kind");
        return Ok(link);
    }
    let (state, depth) = (capsule.state(), capsule.0.int(DEPTH_KEY).unwrap_or(0).max(0));
    ensure!(
        depth <= MAX_DEPTH,
        "That capsule was found more than {MAX_DEPTH} templates deep, which is the limit"
    );
    let has_content = state == State::Full || capsule.is_blueprint();
    let (file, copy_of) = (capsule.file().map(str::to_owned), capsule.link(COPY_KEY));
    let site = capsule.place("spawnPosition").filter(|_| state == State::Deployed);
    ensure!(!has_content || file.is_some() || copy_of.is_some(), "That capsule has no `structureName`");
    ensure!(state != State::Deployed || site.is_some(), "That capsule has no `spawnPosition`");
    let mod_name = file.clone().filter(|name| {
        !name.contains('/') && state != State::Empty && !capsule.is_blueprint() && !capsule.is_reward()
    });
    let shared = mod_name.as_ref().and_then(|name| world.resource::<Ledger>().by_mod_name.get(name).copied());
    let link = shared.unwrap_or_else(|| {
        let link = Link { id: world.resource::<Table<Record>>().next_id(), key: chance(world).r#gen() };
        world.resource_mut::<Ledger>().by_mod_name.extend(mod_name.clone().map(|name| (name, link)));
        let record = Record {
            key: link.key,
            state,
            size: capsule.size(),
            is_blueprint: capsule.is_blueprint(),
            is_reward: capsule.is_reward(),
            depth,
            site,
            file: file.filter(|_| has_content),
            copy_of: copy_of.filter(|_| capsule.is_blueprint()),
            mod_name,
        };
        world.resource_mut::<Table<Record>>().insert(link.id, record);
        if state == State::Deployed {
            crate::content::store(world, link, Compound::new());
        }
        link
    });
    capsule.set_link(LINK_KEY, link);
    capsule.0.retain(|key, _| {
        key != COPY_KEY && (key != "structureName" || get(world, link).is_some_and(|own| own.is_reward))
    });
    Ok(link)
}

/// Makes the capsule in a slot show what its record says. A reward that has been used is gone, and so is any copy.
pub fn refresh(world: &World, slot: &mut Option<ItemStack>, activated: Option<Link>) -> Option<()> {
    let mut capsule = Capsule::of(&*slot)?;
    let link = capsule.link(LINK_KEY)?;
    let table = world.resource::<Table<Record>>();
    if capsule.is_reward() && link.id < table.next_id() && table.get(link.id).is_none() {
        return slot.take().map(drop);
    }
    let record = get(world, link)?;
    capsule = capsule.without(&[UNREADY_KEY, "spawnPosition"]);
    capsule.set_state(record.state, activated == Some(link));
    if record.state != State::Empty || record.is_blueprint {
        capsule.0.insert("size", record.size);
    }
    let is_hollow = capsule.is_one_use() && record.state != State::Full;
    if is_hollow || record.awaits_copy() || world.resource::<Ledger>().busy.contains(&link.id) {
        capsule.0.insert(UNREADY_KEY, true);
    }
    if let Some(site) = record.site.clone().filter(|_| capsule.is_standard()) {
        capsule = capsule.without(&["rotation", "mirror"]);
        capsule.set_place("spawnPosition", site);
    }
    *slot = Some(capsule.into_stack().with_count(slot.as_ref()?.count()));
    Some(())
}

fn refresh_carried(world: &mut World, players: &mut QueryState<(Entity, Ref<Inventory>)>) {
    let stale = std::mem::take(&mut world.resource_mut::<Ledger>().stale);
    let is_stale = |stack: &ItemStack| {
        stack
            .nbt
            .as_ref()
            .and_then(|tag| Link::read(tag, LINK_KEY))
            .is_some_and(|link| stale.contains(&link.id))
    };
    let carriers = players.iter(world).filter(|(_, inventory)| match inventory.is_changed() {
        true => inventory.stacks().any(|stack| plugin_item_id(stack) == Some(crate::item::ID)),
        false => !stale.is_empty() && inventory.stacks().any(is_stale),
    });
    for player in carriers.map(|own| own.0).collect::<Vec<_>>() {
        let activated = world.get::<Grip>(player).and_then(Grip::activated);
        Holder::Hand(player).change_slots(world, |world, slot| {
            take_copy(world, player, slot);
            refresh(world, slot, activated);
        });
    }
}

/// A capsule that is to have its own copy takes it at once, before the original can change.
fn take_copy(world: &mut World, player: Entity, slot: &mut Option<ItemStack>) -> Option<()> {
    let mut capsule = Capsule::of(&*slot).filter(|own| own.link(LINK_KEY).is_none() && !own.is_reward())?;
    (capsule.state() != State::Empty || capsule.is_blueprint()).then_some(())?;
    let link = link(world, &mut capsule).ok()?;
    *slot = Some(capsule.clone().into_stack().with_count(slot.as_ref()?.count()));
    get(world, link)?.awaits_copy().then(|| Job::start(world, &capsule, Holder::Hand(player)).ok()).map(drop)
}
