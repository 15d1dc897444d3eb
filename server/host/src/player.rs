//! Players, from their login to the saving of their file after they leave.

mod admission;
pub(crate) mod chat;
mod client;
mod file;
mod game_mode;
mod idle;
pub(crate) mod intents;
mod join;
mod leave;
mod movement;
mod passage;
mod resource_pack;
mod stance;
mod tab_list;
mod tag_packet;
mod teleport;
mod updates;
mod view;

use bevy_ecs::prelude::*;
use rustc_hash::FxHashMap;
use skyholm_data::Uuid;
use skyholm_net::{OnlinePlayers, Profile};

pub(crate) use self::admission::{close_doors, network_ends};
pub use self::chat::{broadcast, tell, tell_above_hotbar};
pub use self::client::Client;
pub(crate) use self::client::{encoded, flush_clients, push_or_log};
pub use self::file::{PlayerFile, PlayerStates};
pub use self::game_mode::{Abilities, allow_flight, set_game_mode};
pub use self::join::{ClientResetEvent, PlayerJoinedEvent};
pub use self::leave::{Leaving, PlayerLeftEvent, kick};
pub(crate) use self::leave::{is_anyone_leaving, remove_leavers};
pub use self::movement::{LastMove, MayHover, forgive_floating};
pub use self::passage::{open_passage, passage_of};
pub use self::stance::{Condition, Stance, Winged};
pub use self::tab_list::set_tab_name;
pub(crate) use self::tag_packet::resend_tags;
pub use self::teleport::{TeleportedEvent, respawn, teleport};
pub use self::updates::{players_nearby, send_nearby};
pub use self::view::ChunkWatchedEvent;
use crate::entity::EntityKind;
use crate::plugin::Setup;

/// A player who is online.
#[derive(Component)]
pub struct Player(Profile);

impl Player {
    /// Their identity, which never changes.
    pub fn uuid(&self) -> Uuid {
        self.0.uuid
    }

    /// Their name.
    pub fn name(&self) -> &str {
        &self.0.name
    }
}

/// Everyone who is online.
#[derive(Default, Resource)]
pub struct Players {
    in_order: Vec<Entity>,
    by_uuid: FxHashMap<Uuid, Entity>,
    for_status: OnlinePlayers,
}

impl Players {
    /// Each player, in the order in which they joined.
    pub fn all(&self) -> &[Entity] {
        &self.in_order
    }

    /// The player with this identity.
    pub fn find(&self, uuid: Uuid) -> Option<Entity> {
        self.by_uuid.get(&uuid).copied()
    }

    fn add(&mut self, player: Entity, profile: &Profile) {
        self.in_order.push(player);
        self.by_uuid.insert(profile.uuid, player);
        self.for_status.add(profile.uuid, &profile.name);
    }

    fn remove(&mut self, uuid: Uuid) {
        let player = self.by_uuid.remove(&uuid);
        self.in_order.retain(|&other| Some(other) != player);
        self.for_status.remove(uuid);
    }
}

/// A player's name, another entity's type, or nothing for one that has gone.
pub fn name_of(world: &World, player: Entity) -> String {
    let kind = || world.get::<EntityKind>(player).map_or("", |kind| kind.0);
    world.get::<Player>(player).map_or_else(kind, Player::name).to_owned()
}

/// The online player with this name. Case counts only between names that differ by nothing else.
pub(crate) fn find_by_name(world: &World, name: &str) -> Option<Entity> {
    let named = world
        .resource::<Players>()
        .all()
        .iter()
        .filter_map(|&entity| Some((entity, world.get::<Player>(entity)?.name())));
    named
        .filter(|(_, own)| own.eq_ignore_ascii_case(name))
        .min_by_key(|&(_, own)| own != name)
        .map(|(entity, _)| entity)
}

pub(crate) fn build(setup: &mut Setup) {
    setup.world().init_resource::<Players>();
    setup.world().init_resource::<tag_packet::TagPacket>();
    // Within a phase, systems run in this order.
    let parts = [
        intents::build,
        leave::build,
        admission::build,
        join::build,
        file::build,
        movement::build,
        stance::build,
        game_mode::build,
        chat::build,
        idle::build,
        resource_pack::build,
        tab_list::build,
        updates::build,
        view::build,
    ];
    parts.into_iter().for_each(|build| build(setup));
}
