//! Dying, and coming back.

use bevy_ecs::prelude::*;
use skyholm_data::nbt::compound;
use skyholm_data::protocol::{Encode, Packet, VarInt, packet_id};
use skyholm_data::registry::DamageType;
use skyholm_data::text::translated;
use skyholm_data::{BlockPos, BlockStateExt, BlockTag, Compound, CompoundExt, GameMode, Text, enchantment};
use skyholm_host::Settings;
use skyholm_host::arrival::{Arrival, spawn_arrival, with_footing};
use skyholm_host::clock::Clock;
use skyholm_host::dimension::Dimensions;
use skyholm_host::entity::{EntityKind, Location, Tracked};
use skyholm_host::player::{MayHover, PlayerFile, respawn, set_game_mode, teleport, tell};
use skyholm_host::scoreboard::announce_death;
use skyholm_net::Intent;

use super::{Experience, Vitals, remove_effects, using};
use crate::advancements::note_death;
use crate::entities::{drop_experience, scatter_from};
use crate::hooks::{Act, Dropping, Hit, announce, ask, death_message};
use crate::inventory::saved_slots;
use crate::mobs::{self, Mob};
use crate::places::{chunks, send};
use crate::{Inventory, close_menu, rules};

/// Whoever has hurt someone this lately is credited with their death.
pub const CREDIT_TICKS: u64 = 100;

/// A player or mob has died. A mob's entity lasts another second.
#[derive(Clone, Debug, Event)]
#[non_exhaustive]
pub struct DiedEvent {
    /// Who.
    pub entity: Entity,
    /// `player`, or the id of the mob's kind.
    pub kind: &'static str,
    /// Where.
    pub location: Location,
    /// The damage type, without `minecraft:`.
    pub damage_type: &'static str,
    /// The player or mob who dealt the last blow, or else one in the five seconds before it.
    pub killer: Option<Entity>,
}

/// Marks a player on the death screen, and a mob that is falling over.
#[derive(Component)]
pub struct Dead;

/// On a player who has asked to respawn or is leaving the End, for the `Simulate` phase of that tick.
#[derive(Component)]
#[non_exhaustive]
pub struct Respawning {
    /// Where they go if they have no bed. It starts as the world spawn, and a plugin may change it.
    pub fallback: Arrival,
}

/// Marks a player whose place is loading.
#[derive(Component)]
struct OnTheWay;

#[derive(Debug, Encode, Packet)]
#[packet(id = packet_id::DEATH_MESSAGE_S2C)]
struct DeathScreenS2c(VarInt, Text);

/// Sets where a player respawns. Unless it is forced, it only counts while a bed is there.
pub fn set_respawn_point(world: &mut World, player: Entity, at: Location, is_forced: bool) {
    let (block, dimension) =
        (BlockPos::from_pos(at.position), world.resource::<Dimensions>()[at.dimension].name().to_owned());
    let keys = compound! {
        "SpawnX" => block.x, "SpawnY" => block.y, "SpawnZ" => block.z, "SpawnAngle" => at.yaw,
        "SpawnDimension" => dimension, "SpawnForced" => is_forced,
    };
    world.get_mut::<PlayerFile>(player).into_iter().for_each(|mut file| file.root_mut().extend(keys.clone()));
}

/// What chat says of a death, unless a game rule keeps it quiet.
pub fn obituary(world: &World, victim: Entity, kind: &DamageType, attacker: Option<Entity>) -> Option<Text> {
    let names: Vec<Text> =
        [victim].into_iter().chain(attacker).map(|entity| mobs::name_of(world, entity)).collect();
    // These messages need a second name, which with nobody behind it is that of the thing itself.
    let thing = match kind.name.as_str() {
        "arrow" | "trident" if attacker.is_none() => {
            Some(Text::translate(format!("entity.minecraft.{}", kind.name), []))
        }
        _ => None,
    };
    rules::is_on(world, "showDeathMessages")
        .then(|| death_message(world, kind, [names, thing.into_iter().collect()].concat()))
}

pub(super) fn die(world: &mut World, player: Entity, hit: Hit) -> Option<()> {
    let Hit { kind, attacker, .. } = hit;
    let (now, last) = (world.resource::<Clock>().tick, world.get::<Vitals>(player)?.quarrels.attacker);
    let killer =
        last.filter(|own| now - own.1 <= CREDIT_TICKS && world.get_entity(own.0).is_some()).map(|own| own.0);
    let (&location, &EntityKind(name)) = (world.get(player)?, world.get(player)?);
    world.send_event(DiedEvent { entity: player, kind: name, location, damage_type: &kind.name, killer });
    note_death(world, player, killer, hit);
    if world.get::<Mob>(player).is_some() {
        return mobs::die(world, player, hit);
    }
    using::stop(world, player);
    mobs::rest(world, player);
    skyholm_host::entity::dismount(world, player);
    world.entity_mut(player).insert((Dead, MayHover));
    let message = obituary(world, player, kind, attacker);
    send(
        world,
        player,
        &DeathScreenS2c(world.get::<Tracked>(player)?.id().into(), message.clone().unwrap_or_default()),
    );
    message.into_iter().for_each(|message| announce_death(world, player, message));

    close_menu(world, player);
    if rules::is_on(world, "keepInventory") || world.get(player) == Some(&GameMode::Spectator) {
        return Some(());
    }
    let (inventory, slots) =
        (world.get::<Inventory>(player)?, saved_slots().map(|own| own.1).collect::<Vec<_>>());
    let carried =
        slots.iter().enumerate().filter_map(|(index, &slot)| Some((index, inventory.slots[slot].clone()?)));
    let dropping = Dropping(carried.collect());
    let mut dropped: Vec<_> =
        ask(world, player, dropping).0.iter().filter_map(|own| slots.get(own.0).copied()).collect();
    dropped.sort_unstable();
    let mut inventory = world.get_mut::<Inventory>(player)?;
    let stacks: Vec<_> = dropped.into_iter().filter_map(|slot| inventory.slots[slot].take()).collect();
    for stack in stacks.into_iter().filter(|stack| enchantment::level(Some(stack), "vanishing_curse") == 0) {
        scatter_from(world, player, stack);
    }
    let (at, mut experience) = (*world.get::<Location>(player)?, world.get_mut::<Experience>(player)?);
    let (points, seed) = ((experience.level * 7).min(100), experience.seed);
    *experience = Experience::default();
    experience.seed = seed;
    drop_experience(world, at.dimension, at.position, points);
    Some(())
}

pub(super) fn handle_respawn(world: &mut World, player: Entity, intent: &Intent) {
    if *intent == Intent::Respawn && world.get::<Dead>(player).is_some() {
        send_home(world, player);
    }
}

/// Sends a player to where they respawn. One who is alive stays as they are.
pub fn send_home(world: &mut World, player: Entity) {
    if world.get::<OnTheWay>(player).is_none() {
        let fallback = spawn_arrival(world);
        world.entity_mut(player).insert((Respawning { fallback }, OnTheWay));
    }
}

pub(super) fn start_respawns(world: &mut World, asking: &mut QueryState<(Entity, &Respawning, &PlayerFile)>) {
    let dimensions = world.resource::<Dimensions>();
    let plans = asking.iter(world).map(|(player, respawning, file)| {
        let fallback = Some(respawning.fallback.clone())
            .filter(|at| at.is_valid(dimensions))
            .unwrap_or_else(|| spawn_arrival(world));
        (player, own_point(file.root(), dimensions), file.root().is_set("SpawnForced"), fallback)
    });
    for (player, own, is_forced, fallback) in plans.collect::<Vec<_>>() {
        world.entity_mut(player).remove::<Respawning>();
        let fall_back = move |world: &mut World| {
            with_footing(world, fallback, move |world, found| revive(world, player, found))
        };
        let Some(own) = own else {
            fall_back(world);
            continue;
        };
        with_footing(world, own, move |world, found| {
            if is_forced
                || chunks(world, own.dimension).block(BlockPos::from_pos(own.position)).is_in(BlockTag::Beds)
            {
                return revive(world, player, found);
            }
            tell(world, player, translated("block.minecraft.spawn.not_valid", &[]));
            world
                .get_mut::<PlayerFile>(player)
                .iter_mut()
                .for_each(|file| file.root_mut().retain(|key, _| !key.starts_with("Spawn")));
            fall_back(world);
        });
    }
}

fn own_point(file: &Compound, dimensions: &Dimensions) -> Option<Location> {
    let block = BlockPos::new(file.int("SpawnX")?, file.int("SpawnY")?, file.int("SpawnZ")?);
    let dimension = dimensions.find(file.string("SpawnDimension").unwrap_or("overworld"))?;
    Some(Location::at_block(dimension, block, file.float("SpawnAngle").unwrap_or(0.0)))
        .filter(|at| at.is_valid(dimensions))
}

fn revive(world: &mut World, player: Entity, at: Location) {
    let is_dead = world.get::<Dead>(player).is_some();
    remove_effects(world, player, |_| is_dead);
    let has_respawned = if is_dead { respawn(world, player, at) } else { teleport(world, player, at) };
    if let Some(mut entity) = world.get_entity_mut(player) {
        entity.remove::<OnTheWay>();
        if has_respawned && is_dead {
            entity.remove::<(Dead, MayHover)>().insert(Vitals::read(&Compound::new()));
            super::refresh_attributes(world, player);
            super::restore(world, player);
            if world.resource::<Settings>().properties.hardcore {
                set_game_mode(world, player, GameMode::Spectator);
            }
            announce(world, player, Act::Respawned);
        }
    }
}

/// Whether someone is neither dead nor a spectator, and so can handle things.
pub fn has_body(world: &World, player: Entity) -> bool {
    world.get::<Dead>(player).is_none() && world.get(player) != Some(&GameMode::Spectator)
}
