//! What follows from joining or leaving a party.
//!
//! A player's file records the party that they were last settled in. So a change that was made while they
//! were offline is carried out at their next login, and never twice.

use serde::{Deserialize, Serialize};
use skyholm_game::{Inventory, Vitals, has_body, restore};
use skyholm_host::player::PlayerFile;
use skyholm_teams::MembershipEvent;

use crate::nether::Doorway;
use crate::prelude::*;
use crate::{lobby, travel};

const SATURATION_ON_JOIN: f32 = 5.0;

#[derive(Default, Serialize, Deserialize)]
pub struct Resident {
    settled: Option<TeamId>,
    pub is_in_lobby: bool,
    /// Where they last went into the Nether.
    pub doorway: Option<Doorway>,
}

impl SavedState for Resident {
    const KEY: &'static str = "team_bases_player";
    const VERSION: i32 = 1;
}

impl Resident {
    /// Changes a player's record. `None` if they have left, or it is from a newer Skyholm.
    pub fn update<T>(world: &mut World, player: Entity, change: impl FnOnce(&mut Self) -> T) -> Option<T> {
        world.get_mut::<PlayerStates>(player)?.update(change)
    }
}

pub fn build(setup: &mut Setup) {
    setup.system(Phase::Simulate, follow_changes).system(Phase::Simulate, respawn_in_base);
}

fn follow_changes(
    mut joins: EventReader<PlayerJoinedEvent>,
    mut changes: EventReader<MembershipEvent>,
    players: Res<Players>,
    mut commands: Commands,
) {
    for &PlayerJoinedEvent { player, .. } in &mut joins {
        commands.add(move |world: &mut World| {
            settle(world, player);
            if party_of(world, player).is_none() {
                let button = command_button("Choose a base", "/ftbteambases choose");
                tell(
                    world,
                    player,
                    "Welcome! For a base of your own, walk into the portal or click ".add_child(button),
                );
            }
        });
    }
    for player in changes.iter().filter_map(|change| players.find(change.0)) {
        commands.add(move |world: &mut World| _ = settle(world, player));
    }
}

/// Brings a player's place and items in line with their party.
fn settle(world: &mut World, player: Entity) -> Option<()> {
    let (config, current, uuid) =
        (Config::of(world), party_of(world, player), world.get::<Player>(player)?.uuid());
    let old = Resident::update(world, player, |own| std::mem::replace(&mut own.settled, current))?;
    (old != current).then_some(())?;
    let is_newcomer = current
        .and_then(|team| teams::get(world, team))
        .is_some_and(|team| team.role_of(uuid) != Role::Owner);
    if (old.is_some() && config.clears_on_leave) || (is_newcomer && config.clears_on_join) {
        close_menu(world, player);
        world.get_mut::<Inventory>(player)?.take_all();
    }
    // Neither a bed nor a portal may lead back into what they have left.
    if old.is_some() {
        world.get_mut::<PlayerFile>(player)?.root_mut().retain(|key, _| !key.starts_with("Spawn"));
        Resident::update(world, player, |own| own.doorway = None);
    }
    if is_newcomer && config.heals_on_join && has_body(world, player) {
        restore(world, player);
        world.get_mut::<Vitals>(player)?.saturation = SATURATION_ON_JOIN;
    }
    match current {
        Some(team) => travel::go_to_base(world, player, team),
        None => arrive(world, player, lobby::arrival(world)),
    }
    Some(())
}

fn respawn_in_base(
    world: &mut World,
    respawning: &mut bevy_ecs::query::QueryState<Entity, bevy_ecs::query::With<Respawning>>,
) {
    for player in respawning.iter(world).collect::<Vec<_>>() {
        let home = party_of(world, player).and_then(|team| travel::arrival_of(world, team));
        let fallback = home.unwrap_or_else(|| lobby::arrival(world));
        world.get_mut::<Respawning>(player).expect("it was just listed").fallback = fallback;
    }
}
