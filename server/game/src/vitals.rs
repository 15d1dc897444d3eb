//! Shows the health, hunger and experience that a player's file holds. Nothing changes them.

use bevy_ecs::prelude::*;
use skyholm_data::CompoundExt;
use skyholm_data::protocol::packets::play::{ExperienceBarUpdateS2c, HealthUpdateS2c};
use skyholm_host::player::{Client, ClientResetEvent, PlayerFile};
use skyholm_host::plugin::{Phase, Setup};

pub fn build(setup: &mut Setup) {
    setup.system(Phase::Send, send_vitals);
}

fn send_vitals(mut resets: EventReader<ClientResetEvent>, mut players: Query<(&PlayerFile, &mut Client)>) {
    for ClientResetEvent(player) in &mut resets {
        let Ok((file, mut client)) = players.get_mut(*player) else { continue };
        let saved = file.root();
        client.send(&HealthUpdateS2c {
            // Someone who left on the death screen must not be put back on it, since nothing would respawn them.
            health: saved.float("Health").filter(|&health| health > 0.0).unwrap_or(20.0),
            food: saved.int("foodLevel").unwrap_or(20).into(),
            food_saturation: saved.float("foodSaturationLevel").unwrap_or(5.0),
        });
        client.send(&ExperienceBarUpdateS2c {
            bar: saved.float("XpP").unwrap_or(0.0),
            level: saved.int("XpLevel").unwrap_or(0).into(),
            total_xp: saved.int("XpTotal").unwrap_or(0).into(),
        });
    }
}
