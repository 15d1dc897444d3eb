//! The triggers that are found by looking at a player from tick to tick.

use serde_json::Value;
use skyholm_data::short_id;
use skyholm_host::clock::Clock;
use skyholm_host::dimension::Dimensions;
use skyholm_host::entity::{Riding, riders_of};
use skyholm_host::landmarks::landmarks_near;

use super::catalogue::Catalogue;
use super::progress::Progress;
use super::triggers::{Fact, is_awaited, trigger, trigger_about};
use crate::containers::Slot;
use crate::entities::body_of;
use crate::inventory::{HEAD, SLOT_COUNT};
use crate::loot::{self, list};
use crate::places::chunks;
use crate::prelude::*;
use crate::vitals::{Dead, has_body};
use crate::{Effects, Inventory, Spot, Vitals};

/// How often `location` fires for each player, in ticks.
const LOCATION_PERIOD: u64 = 20;

/// How a player was in the last tick.
#[derive(Component)]
pub struct Watch {
    at: Location,
    was_dead: bool,
    /// Where they left the overworld for the Nether.
    nether_entrance: Option<Location>,
    fall_start: Option<Location>,
    /// With its tick.
    levitation_start: Option<(DVec3, u64)>,
    effects: u64,
    /// With how many sit in it.
    vehicle: Option<(Entity, usize)>,
    slots: Vec<Slot>,
}

/// What has happened to a player.
enum Change {
    Slot(Slot),
    Effects,
    Dimension(Location),
    NetherTravel(Location),
    Fall(Location),
    Levitation(DVec3, u64),
    Riding,
    Place,
    Tick,
}

type Watched<'a> = (
    Entity,
    &'a mut Watch,
    &'a Progress,
    &'a Location,
    &'a Vitals,
    &'a Effects,
    Ref<'a, Inventory>,
    Option<&'a Riding>,
    Option<&'a Dead>,
);

pub fn build(setup: &mut Setup) {
    setup.system(Phase::Simulate, watch_players);
}

impl Watch {
    pub fn new(at: Location) -> Self {
        let (was_dead, nether_entrance, fall_start, levitation_start, effects, vehicle, slots) =
            Default::default();
        Self { at, was_dead, nether_entrance, fall_start, levitation_start, effects, vehicle, slots }
    }

    /// As in vanilla, all that a player has on joining counts as new.
    fn compare_slots(&mut self, inventory: &Inventory, mut note: impl FnMut(Change)) {
        self.slots.resize(SLOT_COUNT - HEAD, None);
        for (old, new) in self.slots.iter_mut().zip(&inventory.slots[HEAD..]).filter(|own| *own.0 != *own.1) {
            old.clone_from(new);
            note(Change::Slot(new.clone()));
        }
    }

    /// Coming back to life is no journey.
    fn compare_places(
        &mut self,
        at: Location,
        is_dead: bool,
        nether: Option<DimensionId>,
        mut note: impl FnMut(Change),
    ) {
        let (from, was_dead) =
            (std::mem::replace(&mut self.at, at), std::mem::replace(&mut self.was_dead, is_dead));
        if from.dimension == at.dimension && !is_dead {
            return;
        }
        let entrance = self.nether_entrance.take();
        (self.fall_start, self.levitation_start) = (None, None);
        if !is_dead && !was_dead {
            note(Change::Dimension(from));
            let (overworld, way) = (Some(DimensionId::OVERWORLD), [Some(from.dimension), Some(at.dimension)]);
            self.nether_entrance = (way == [overworld, nether]).then_some(from);
            entrance
                .filter(|_| way == [nether, overworld])
                .into_iter()
                .for_each(|own| note(Change::NetherTravel(own)));
        }
    }

    fn compare_bodies(&mut self, vitals: &Vitals, effects: &Effects, now: u64, mut note: impl FnMut(Change)) {
        if vitals.fall_distance > 0.0 {
            self.fall_start.get_or_insert(self.at);
        } else if let Some(start) = self.fall_start.take() {
            note(Change::Fall(start));
        }
        if std::mem::replace(&mut self.effects, effects.signature()) != self.effects {
            note(Change::Effects);
        }
        if effects.level("levitation") > 0 {
            let (start, tick) = *self.levitation_start.get_or_insert((self.at.position, now));
            note(Change::Levitation(start, now - tick));
        } else {
            self.levitation_start = None;
        }
    }
}

fn watch_players(world: &mut World, players: &mut QueryState<Watched<'static>>) {
    let (now, catalogue) = (world.resource::<Clock>().tick, Catalogue::of(world).clone());
    let is_each_tick = catalogue.watches_blocks || catalogue.listeners.contains_key("tick");
    let (mut changes, mut seats) = (Vec::new(), Vec::new());
    let nether = world.resource::<Dimensions>().find(DimensionKind::Nether.id());
    for (player, mut watch, progress, &at, vitals, effects, inventory, riding, dead) in
        players.iter_mut(world)
    {
        if progress.is_importing {
            continue;
        }
        let mut note = |change| changes.push((player, change));
        if inventory.is_changed() || watch.slots.is_empty() {
            watch.compare_slots(&inventory, &mut note);
        }
        watch.compare_places(at, dead.is_some(), nether, &mut note);
        if dead.is_none() {
            watch.compare_bodies(vitals, effects, now, &mut note);
        }
        (now + u64::from(player.index())).is_multiple_of(LOCATION_PERIOD).then(|| note(Change::Place));
        is_each_tick.then(|| note(Change::Tick));
        match riding {
            Some(&Riding(vehicle)) => seats.push((player, vehicle)),
            None => watch.vehicle = None,
        }
    }
    // It fires for all who sit in a vehicle, whenever anyone gets in.
    for (player, vehicle) in seats {
        let count = riders_of(world, vehicle).len();
        let old = world.get_mut::<Watch>(player).and_then(|mut own| own.vehicle.replace((vehicle, count)));
        changes.extend(
            old.is_none_or(|old| old.0 != vehicle || old.1 < count).then_some((player, Change::Riding)),
        );
    }
    changes.into_iter().for_each(|(player, change)| _ = report(world, player, change));
}

fn report(world: &mut World, player: Entity, change: Change) -> Option<()> {
    let at = *world.get::<Location>(player)?;
    let journey = |from: Location| {
        [("start_position", Fact::Place(from)), ("distance", Fact::Distance(at.position - from.position))]
    };
    match change {
        Change::Slot(stack) => report_slot(world, player, stack.as_ref()),
        Change::Effects => {
            let effects = |world: &World, wanted: &Value| loot::has_effects(world, wanted, player);
            trigger(
                world,
                player,
                "effects_changed",
                &[("effects", Fact::Test(&effects)), ("source", Fact::Entity(None))],
            );
        }
        Change::Dimension(from) => {
            let facts = [("from", Fact::Dimension(from.dimension)), ("to", Fact::Dimension(at.dimension))];
            trigger(world, player, "changed_dimension", &facts);
        }
        Change::NetherTravel(from) => trigger(world, player, "nether_travel", &journey(from)),
        Change::Fall(from) => trigger(world, player, "fall_from_height", &journey(from)),
        Change::Levitation(from, ticks) => {
            let facts =
                [("distance", Fact::Distance(at.position - from)), ("duration", Fact::Number(ticks as f64))];
            trigger(world, player, "levitation", &facts);
        }
        Change::Riding => trigger(world, player, "started_riding", &[]),
        Change::Place if !is_awaited(world, player, "location") => {}
        Change::Place => {
            let spot = Spot::at(world, at);
            let (biome, landmarks) =
                (spot.biome().to_owned(), landmarks_near(world, at.dimension, spot.cell, 0));
            let keywords: Vec<_> =
                landmarks.iter().map(|own| short_id(&own.id)).chain([biome.as_str()]).collect();
            trigger_about(world, player, "location", &[], &keywords);
        }
        Change::Tick => {
            trigger(world, player, "tick", &[]);
            let is_due = Catalogue::of(world).watches_blocks
                && has_body(world, player)
                && is_awaited(world, player, "enter_block");
            let body = is_due.then(|| body_of(world, player))??;
            for cell in
                Area::between(BlockPos::from_pos(body.min() + 1e-4), BlockPos::from_pos(body.max() - 1e-4))
                    .positions()
            {
                note_entering(world, player, chunks(world, at.dimension).block(cell));
            }
        }
    }
    Some(())
}

/// An entity is in a block.
pub fn note_entering(world: &mut World, entity: Entity, state: BlockState) {
    let properties = |_: &World, wanted: &Value| loot::has_properties(wanted, state);
    let facts = [("block", Fact::Id(state.to_kind().to_str())), ("state", Fact::Test(&properties))];
    trigger(world, entity, "enter_block", &facts);
}

/// One predicate is put to the stack that has changed, and several to all that the player has.
fn report_slot(world: &mut World, player: Entity, changed: Option<&ItemStack>) {
    fn stacks(world: &World, player: Entity) -> impl Iterator<Item = &ItemStack> {
        world.get::<Inventory>(player).into_iter().flat_map(|own| own.slots[HEAD..].iter().flatten())
    }
    let items = |world: &World, wanted: &Value| match list(wanted) {
        [only] => changed.is_some() && loot::is_item(world, only, changed),
        all => {
            all.iter().all(|wanted| stacks(world, player).any(|own| loot::is_item(world, wanted, Some(own))))
        }
    };
    let slots = |world: &World, wanted: &Value| {
        let (occupied, full) = (
            stacks(world, player).count(),
            stacks(world, player).filter(|own| own.count() >= own.item.max_stack()).count(),
        );
        let counts = [("occupied", occupied), ("full", full), ("empty", SLOT_COUNT - HEAD - occupied)];
        counts.into_iter().all(|(key, count)| loot::is_within(&wanted[key], count as f64))
    };
    let facts = [("items", Fact::Test(&items)), ("slots", Fact::Test(&slots))];
    trigger_about(world, player, "inventory_changed", &facts, &[acts_as(changed).to_str()]);
}
