//! What players may do for themselves.

use skyholm_formats::pack::Node;
use skyholm_plugin::*;
use skyholm_world::generation::Selection;

use super::id_list;

#[derive(Clone, Copy, PartialEq)]
pub enum Switch {
    Create,
    Invite,
    Request,
    Leave,
    EditSpawns,
    ToSpawn,
    Visit,
    Home,
    CrossDimensions,
}

/// Each switch, with its key up to 1.20 and its word in the list of 1.21.
const SWITCHES: [(Switch, &str, &str); 9] = [
    (Switch::Create, "createOwnTeam", "team_create"),
    (Switch::Invite, "selfManage", "team_handle_invites"),
    (Switch::Request, "selfManage", "team_handle_join_requests"),
    (Switch::Leave, "selfManage", "team_leave"),
    (Switch::EditSpawns, "Spawns.modifySpawns", "edit_spawns"),
    (Switch::ToSpawn, "Teleports.spawn", "teleport_to_spawn"),
    (Switch::Visit, "Teleports.allowVisits", "teleport_to_visiting_island"),
    (Switch::Home, "Teleports.home", "teleport_home"),
    (Switch::CrossDimensions, "Teleports.crossDimensionTeleportation", "teleport_across_dimensions"),
];

pub struct Permissions {
    allowed: Vec<Switch>,
    is_listed: bool,
    /// The permission level that passes over switches.
    pub bypass_level: u8,
    /// The one that passes over cooldowns and other limits.
    pub unlimited_level: u8,
    pub operator_level: u8,
    /// How far from an island's origin a spawn point may be.
    pub spawn_range: i32,
    /// In ticks: for home, the spawn and a visit.
    pub cooldowns: [i32; 3],
    pub teleport_dimensions: Selection,
    pub teleports_break_falls: bool,
    pub refuses_falling: bool,
}

impl Permissions {
    pub fn read(root: Node, is_1_16: bool) -> Self {
        let is_on_by_default =
            |switch| switch != Switch::Create && !(is_1_16 && switch == Switch::EditSpawns);
        let switched_on =
            SWITCHES.into_iter().filter(|&(switch, key, _)| root.get(key).flag(is_on_by_default(switch)));
        let (mut allowed, list): (Vec<_>, _) =
            (switched_on.map(|own| own.0).collect(), root.get("permissions"));
        if list.exists() {
            allowed = list
                .items()
                .filter_map(|word| word.choice(&SWITCHES.map(|(switch, _, word)| (word, switch))))
                .collect();
        }
        let level =
            |purpose| root.get(&format!("minimumPermissionLevelTo{purpose}")).int(0..=4).unwrap_or(2) as u8;
        let teleports = root.get("Teleports");
        let cooldown = |kind| {
            teleports
                .any(&[&format!("{kind}Cooldown"), &format!("Cooldowns.{kind}Cooldown")])
                .int(0..=i32::MAX)
                .unwrap_or(3600)
        };
        Self {
            allowed,
            is_listed: list.exists(),
            bypass_level: level("Bypass"),
            unlimited_level: level("BypassLimitations"),
            operator_level: level("ExecuteCommands"),
            spawn_range: root.get("Spawns.range").int(0..=i32::MAX).unwrap_or(50),
            cooldowns: ["home", "spawn", "visit"].map(cooldown),
            teleport_dimensions: id_list::read(teleports.get("teleportationDimensions"))
                .unwrap_or(Selection::ALL),
            teleports_break_falls: teleports.any(&["noFallDamage", "negateFallDamage"]).flag(false),
            refuses_falling: teleports
                .any(&["preventWhileFalling", "disallowTeleportationDuringFalling"])
                .flag(false),
        }
    }

    /// Refuses, naming the setting, unless a switch is on or this permission level passes over it.
    pub fn check(&self, may_bypass: bool, switch: Switch) -> CommandResult {
        let is_bypassed = may_bypass && (switch != Switch::Create || self.is_listed);
        let (_, key, word) = SWITCHES[switch as usize];
        match self.is_listed {
            _ if is_bypassed || self.allowed.contains(&switch) => Ok(()),
            true => Err(format!("That is switched off on this server: `permissions` lacks `{word}`").into()),
            false => Err(format!("That is switched off on this server: `{key}` is false").into()),
        }
    }
}
