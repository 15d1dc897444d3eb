//! Game modes, and the flight that comes with two of them.

use bevy_ecs::prelude::*;
use skyholm_data::nbt::compound;
use skyholm_data::protocol::packets::play::game_state_change_s2c::GameEventKind;
use skyholm_data::protocol::packets::play::player_abilities_s2c::PlayerAbilitiesFlags;
use skyholm_data::protocol::packets::play::{GameStateChangeS2c, PlayerAbilitiesS2c};
use skyholm_data::{Compound, CompoundExt, GameMode};
use skyholm_formats::config::ServerProperties;
use skyholm_net::Intent;

use super::{Client, PlayerFile, tab_list};
use crate::plugin::{CoreSetup, Setup};

const FLYING_SPEED: f32 = 0.05;
const WALKING_SPEED: f32 = 0.1;

/// It is written to whenever the game mode is, so a change to this covers both.
#[derive(Component)]
pub struct Abilities {
    /// Whether they are in flight.
    pub is_flying: bool,
    /// Whether a plugin lets them fly in any mode.
    pub has_leave: bool,
    /// They left in flight, and take it up again if they get leave before they land.
    was_flying: bool,
}

impl Abilities {
    pub(super) fn may_fly(&self, mode: GameMode) -> bool {
        self.has_leave || may_fly(mode)
    }

    fn fit(&mut self, mode: GameMode, wants_to_fly: bool) {
        self.is_flying = mode == GameMode::Spectator || (self.may_fly(mode) && wants_to_fly);
    }
}

pub fn build(setup: &mut Setup) {
    setup.on_intent(handle_flight).record_players(record_game_modes);
}

pub fn load(file: &Compound, properties: &ServerProperties) -> (GameMode, Abilities) {
    // In hardcore, joining again must not bring a player back to life.
    let is_kept = |mode: &GameMode| {
        !properties.force_game_mode || (properties.hardcore && *mode == GameMode::Spectator)
    };
    let saved = skyholm_formats::player::game_mode(file).filter(is_kept);
    let mode = saved.unwrap_or(properties.game_mode);
    let was_flying = file.child("abilities").is_some_and(|abilities| abilities.is_set("flying"));
    let mut abilities = Abilities { is_flying: false, has_leave: false, was_flying };
    abilities.fit(mode, was_flying);
    (mode, abilities)
}

/// Lets a player fly whatever their game mode, or ends that.
pub fn allow_flight(world: &mut World, player: Entity, has_leave: bool) {
    let is_aloft = world.get::<super::Stance>(player).is_some_and(|stance| !stance.on_ground);
    if let Some(&mode) = world.get::<GameMode>(player)
        && let Some(mut abilities) =
            world.get_mut::<Abilities>(player).filter(|own| own.has_leave != has_leave)
    {
        let wants_to_fly = (std::mem::take(&mut abilities.was_flying) && is_aloft) || abilities.is_flying;
        abilities.has_leave = has_leave;
        abilities.fit(mode, wants_to_fly);
        send_abilities(world, player);
    }
}

/// Changes a player's game mode. Says whether they are online and had another.
pub fn set_game_mode(world: &mut World, player: Entity, mode: GameMode) -> bool {
    let Some(mut current) = world.get_mut::<GameMode>(player).filter(|current| **current != mode) else {
        return false;
    };
    *current = mode;
    // The client reads its own mode from the tab list too, to know whether it passes through walls.
    tab_list::update_game_mode(world, player);
    let packet = GameStateChangeS2c { kind: GameEventKind::ChangeGameMode, value: mode as u8 as f32 };
    world.get_mut::<Client>(player).iter_mut().for_each(|client| client.send(&packet));
    if let Some(mut abilities) = world.get_mut::<Abilities>(player) {
        let is_flying = abilities.is_flying;
        abilities.fit(mode, is_flying);
    }
    send_abilities(world, player);
    true
}

pub fn send_abilities(world: &mut World, player: Entity) {
    let (Some(&mode), Some(abilities)) = (world.get::<GameMode>(player), world.get::<Abilities>(player))
    else {
        return;
    };
    let flags = PlayerAbilitiesFlags::new()
        .with_invulnerable(may_fly(mode))
        .with_flying(abilities.is_flying)
        .with_allow_flying(abilities.may_fly(mode))
        .with_instant_break(mode == GameMode::Creative);
    let packet = PlayerAbilitiesS2c { flags, flying_speed: FLYING_SPEED, fov_modifier: WALKING_SPEED };
    world.get_mut::<Client>(player).iter_mut().for_each(|client| client.send(&packet));
}

fn may_fly(mode: GameMode) -> bool {
    matches!(mode, GameMode::Creative | GameMode::Spectator)
}

fn handle_flight(world: &mut World, player: Entity, intent: &Intent) {
    if let Intent::Fly(wants_to_fly) = *intent
        && let Some(&mode) = world.get::<GameMode>(player)
        && let Some(mut abilities) = world.get_mut::<Abilities>(player)
    {
        abilities.fit(mode, wants_to_fly);
        if abilities.is_flying != wants_to_fly {
            send_abilities(world, player);
        }
    }
}

fn record_game_modes(mut players: Query<(&GameMode, &Abilities, &mut PlayerFile), Changed<Abilities>>) {
    for (&mode, abilities, mut file) in &mut players {
        file.root_mut().insert("playerGameType", mode as i32);
        file.root_mut().child_mut("abilities").extend(compound! {
            "flying" => abilities.is_flying,
            "mayfly" => may_fly(mode),
            "invulnerable" => may_fly(mode),
            "instabuild" => mode == GameMode::Creative,
            "mayBuild" => matches!(mode, GameMode::Survival | GameMode::Creative),
        });
    }
}
