//! What the plugin does unasked: it offers an island, and has owners respawn on theirs.

use skyholm_plugin::*;

use crate::islands::Islands;

pub fn offer_an_island(
    mut joins: EventReader<PlayerJoinedEvent>,
    players: Query<&Player>,
    islands: Res<Islands>,
    mut commands: Commands,
) {
    for &PlayerJoinedEvent { player, .. } in &mut joins {
        if players.get(player).is_ok_and(|player| islands.owned_by(player.uuid()).is_none()) {
            let offer = "Welcome! For an island of your own, type /skyblock create or click "
                .add_child(create_button());
            commands.add(move |world: &mut World| tell(world, player, offer));
        }
    }
}

pub fn respawn_at_home(mut players: Query<(&Player, &mut Respawning)>, islands: Res<Islands>) {
    for (player, mut respawning) in &mut players {
        if let Some(island) = islands.owned_by(player.uuid()) {
            respawning.fallback = island.arrival();
        }
    }
}

pub fn create_button() -> Text {
    button("Create island", "/skyblock create")
}

pub fn button(label: &str, command: &'static str) -> Text {
    format!("[{label}]").color(Color::GREEN).on_click_run_command(command).on_hover_show_text(command)
}
