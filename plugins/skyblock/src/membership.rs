//! What follows from joining or leaving a team: dropped items, starter items, a teleport and the tab list.
//!
//! A player's file records the island that they were last settled on. So a change that was made while they
//! were offline is carried out at their next login, and never twice.

use serde::{Deserialize, Serialize};
use skyholm_data::GameMode;
use skyholm_game::{Inventory, drop_all, equip};
use skyholm_host::player::set_tab_name;
use skyholm_host::table::Table;
use skyholm_host::when_loaded;
use skyholm_plugin::*;
use skyholm_teams::{self as teams, MembershipEvent};
use skyholm_world::Area;

use crate::commands::button;
use crate::config::Config;
use crate::config::kit::Occasion;
use crate::config::permissions::Switch;
use crate::islands::{Island, arrival_of, team_of};

#[derive(Default, Serialize, Deserialize)]
pub struct Islander {
    settled: Option<Stay>,
    /// The islands for which they have had the starter items.
    past: Vec<Stay>,
    /// The world's age from which they may go home, to the spawn, and visiting.
    pub ready_at: [i64; 3],
}

impl SavedState for Islander {
    const KEY: &'static str = "skyblock_player";
    const VERSION: i32 = 1;
}

/// A reset counts as leaving one island for another.
#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
struct Stay {
    team: i32,
    reset_count: i32,
}

impl Islander {
    /// Changes a player's record. `None` if they have left, or it is from a newer Skyholm.
    pub fn update<T>(world: &mut World, player: Entity, change: impl FnOnce(&mut Self) -> T) -> Option<T> {
        world.get_mut::<PlayerStates>(player)?.update(change)
    }
}

pub fn follow_changes(
    mut joins: EventReader<PlayerJoinedEvent>,
    mut changes: EventReader<MembershipEvent>,
    players: Res<Players>,
    mut commands: Commands,
) {
    for &PlayerJoinedEvent { player, .. } in &mut joins {
        commands.add(move |world: &mut World| _ = welcome(world, player));
    }
    for player in changes.iter().filter_map(|change| players.find(change.0)) {
        commands.add(move |world: &mut World| _ = settle(world, player));
    }
}

pub fn respawn_at_home(
    world: &mut World,
    respawning: &mut bevy_ecs::query::QueryState<(Entity, &Respawning)>,
) {
    let homes: Vec<_> = respawning
        .iter(world)
        .map(|(player, _)| (player, arrival_of(world, team_of(world, player))))
        .collect();
    for (player, home) in homes {
        world.get_mut::<Respawning>(player).expect("it was just listed").fallback = home;
    }
}

/// Brings a player's place and items in line with their team.
pub fn settle(world: &mut World, player: Entity) -> Option<()> {
    show_team(world, player);
    let (at, current) = (*world.get::<Location>(player)?, stay_of(world, player));
    Islander::update(world, player, |own| own.settled != current)?.then(|| {
        // Items can only be dropped in a loaded chunk, and someone who has just joined has none.
        when_loaded(
            world,
            at.dimension,
            Area::around(BlockPos::from_pos(at.position), 0),
            None,
            move |world| _ = move_over(world, player),
        );
    })
}

pub fn show_team(world: &mut World, player: Entity) {
    let team = team_of(world, player)
        .filter(|_| Config::of(world).shows_team_in_tab_list)
        .and_then(|team| teams::get(world, team));
    let name = team.zip(world.get::<Player>(player)).map(|(team, own)| {
        format!("[{}] ", team.name()).color(Color::AQUA) + own.name().to_owned().color(Color::WHITE)
    });
    set_tab_name(world, player, name);
}

fn welcome(world: &mut World, player: Entity) -> Option<()> {
    let config = Config::of(world);
    if world.get::<PlayerStates>(player)?.get::<Islander>().ok()?.is_none() {
        if config.kit.clears_first_inventory {
            world.get_mut::<Inventory>(player)?.take_all();
        }
        // With no template of its own, the spawn is an island like any other.
        if config.kit.occasion == Occasion::FirstJoin
            || (config.kit.occasion == Occasion::EachNewTeam && config.templates.spawn.is_none())
        {
            give_kit(world, player, &config);
        }
    }
    settle(world, player);
    if team_of(world, player).is_none()
        && config.permissions.check(config.permissions.bypass_level == 0, Switch::Create).is_ok()
    {
        let buttons = button("Create island", "/skyblock create") + " " + button("Choose one", "/skyblock");
        tell(
            world,
            player,
            "Welcome! For an island of your own, type /skyblock create or click ".add_child(buttons),
        );
    }
    Some(())
}

fn move_over(world: &mut World, player: Entity) -> Option<()> {
    let (config, current) = (Config::of(world), stay_of(world, player));
    let (old, is_owed_kit) = Islander::update(world, player, |own| {
        let is_new = current.is_some_and(|stay| !own.past.contains(&stay));
        let is_owed_kit = match config.kit.occasion {
            Occasion::EachNewTeam => is_new,
            Occasion::FirstTeam => is_new && own.past.is_empty(),
            Occasion::FirstJoin => false,
        };
        own.past.extend(current.filter(|_| is_new));
        (std::mem::replace(&mut own.settled, current), is_owed_kit)
    })?;
    (old != current).then_some(())?;
    if old.is_some() && config.kit.drops_on_leaving && handles_items(world, player) {
        drop_all(world, player);
    }
    if is_owed_kit {
        give_kit(world, player, &config);
    }
    arrive(world, player, arrival_of(world, team_of(world, player)));
    Some(())
}

fn give_kit(world: &mut World, player: Entity, config: &Config) {
    for (slot, stack) in if handles_items(world, player) { &config.kit.items[..] } else { &[] } {
        match *slot {
            Some(place) => equip(world, player, place, stack.clone()),
            None => _ = give(world, player, stack.clone()),
        }
    }
}

fn handles_items(world: &World, player: Entity) -> bool {
    matches!(world.get(player), Some(GameMode::Survival | GameMode::Adventure))
}

fn stay_of(world: &World, player: Entity) -> Option<Stay> {
    let team = team_of(world, player)?;
    Some(Stay { team: team as i32, reset_count: world.resource::<Table<Island>>().get(team)?.reset_count })
}
