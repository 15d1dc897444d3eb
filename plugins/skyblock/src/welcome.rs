//! What the plugin does unasked: it offers an island, and brings back those who fall off theirs.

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

pub fn catch_the_fallen(
    mut falls: EventReader<FellOutOfWorldEvent>,
    players: Query<&Player>,
    islands: Res<Islands>,
    mut commands: Commands,
) {
    for &FellOutOfWorldEvent { player, .. } in &mut falls {
        if let Some(island) = players.get(player).ok().and_then(|player| islands.owned_by(player.uuid())) {
            commands.add(move |world: &mut World| arrive(world, player, island.arrival()));
        }
    }
}

pub fn create_button() -> Text {
    button("Create island", "/skyblock create")
}

pub fn button(label: &str, command: &'static str) -> Text {
    format!("[{label}]").color(Color::GREEN).on_click_run_command(command).on_hover_show_text(command)
}
