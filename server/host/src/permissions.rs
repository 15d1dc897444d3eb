//! Named permissions. A player's groups may grant or deny a name. Where they say nothing, the operator level decides.

pub mod bypass;
mod file;
mod groups;
mod rule;

use std::sync::Arc;

use bevy_ecs::prelude::*;

pub(crate) use self::file::{check_usable, load};
use self::groups::Groups;
use self::rule::Rule;
use crate::access::permission_level;
use crate::command::{
    Call, Command, CommandResult, Grammar, OnePlayer, Source, Word, form, send_permissions,
};
use crate::player::{Player, Players, name_of};

/// The level of a permission that no operator has unless a group grants it.
pub const NOBODY: u8 = 5;

/// What the groups say of one player. Nobody has it on a server with no groups.
#[derive(Clone, Component)]
pub struct Grants(Arc<Resolved>);

struct Resolved {
    /// Their own, which running a function does not raise.
    level: u8,
    /// The first tier that speaks of a name decides.
    tiers: Vec<Vec<Rule>>,
    group_names: Vec<String>,
}

/// What one form of a command asks for.
#[derive(Clone, Default)]
pub(crate) struct Need {
    pub name: Arc<str>,
    pub level: u8,
    /// Whether its level is above its command's, so that a grant of the command does not include it.
    pub is_raised: bool,
}

/// What decides which commands someone may type.
#[derive(Clone, Copy)]
pub(crate) struct Rights<'a> {
    level: u8,
    grants: Option<&'a Grants>,
}

/// Whether a player has a named permission. If none of their groups grants or denies it, they have it from the
/// operator level `default_level` on: 0 means everyone, and 5 nobody.
pub fn has_permission(world: &World, player: Entity, name: &str, default_level: u8) -> bool {
    match world.get::<Grants>(player) {
        Some(grants) => grants.allows(name, default_level),
        None => permission_level(world, player) >= default_level,
    }
}

impl Source {
    /// Whether whoever typed the command has a named permission, or else the operator level `default_level`.
    /// `execute as` does not change the answer.
    pub fn has_permission(&self, name: &str, default_level: u8) -> bool {
        self.grants.as_ref().map_or(self.level >= default_level, |own| own.allows(name, default_level))
    }

    pub(crate) fn rights(&self) -> Rights<'_> {
        Rights { level: self.level, grants: self.grants.as_ref() }
    }
}

impl Grants {
    /// Whether a function that this player has set going may use a form. As in vanilla, the functions of an operator
    /// of level 2 may hold whatever `function-permission-level` allows.
    pub(crate) fn allows_in_function(&self, need: &Need) -> bool {
        self.answer(&need.name, need.is_raised)
            .unwrap_or(self.0.level >= need.level.min(crate::functions::LEVEL))
    }

    fn allows(&self, name: &str, default_level: u8) -> bool {
        self.answer(name, true).unwrap_or(self.0.level >= default_level)
    }

    fn answer(&self, name: &str, is_raised: bool) -> Option<bool> {
        self.0.tiers.iter().find_map(|tier| rule::decide(tier, name, is_raised))
    }
}

impl Need {
    pub fn refusal(&self) -> String {
        format!("That command needs the permission {}", self.name)
    }
}

impl<'a> Rights<'a> {
    pub fn of_level(level: u8) -> Self {
        Self { level, grants: None }
    }

    pub fn of_player(world: &'a World, player: Entity) -> Self {
        Self { level: permission_level(world, player), grants: world.get(player) }
    }

    pub fn level(self) -> u8 {
        self.level
    }

    pub fn allows(self, need: &Need) -> bool {
        let answer = self.grants.and_then(|grants| grants.answer(&need.name, need.is_raised));
        answer.unwrap_or(self.level >= need.level)
    }

    pub fn refusal(self, need: &Need) -> String {
        match self.grants {
            Some(_) => need.refusal(),
            None => format!("That command needs permission level {}", need.level),
        }
    }
}

/// Works out a player's grants, as after a join or a change of their level.
pub(crate) fn assign(world: &mut World, player: Entity) {
    let Some(own) = world.get::<Player>(player) else { return };
    match world.resource::<Groups>().resolve(own, permission_level(world, player)) {
        Some(resolved) => _ = world.entity_mut(player).insert(Grants(Arc::new(resolved))),
        None => _ = world.entity_mut(player).remove::<Grants>(),
    }
}

/// Puts groups that have been reloaded in force for those who are online.
pub(crate) fn reassign_all(world: &mut World) {
    for player in world.resource::<Players>().all().to_vec() {
        if !world.resource::<Groups>().is_empty() || world.get::<Grants>(player).is_some() {
            send_permissions(world, player);
        }
    }
}

pub(crate) fn commands() -> Vec<Command> {
    vec![
        Command::new("skyholm", 2, "Shows how the server is doing.")
            .on(form("permissions command").arg::<Word>("command"), list_names)
            .on(form("permissions player").arg::<OnePlayer>("player"), list_groups),
    ]
}

fn list_names(call: &mut Call) -> CommandResult {
    let Word(name) = call.arg("command");
    let command = call.world.resource::<Grammar>().named(name.trim_start_matches('/'));
    let needs = command.ok_or_else(|| format!("Unknown command `{name}`. Type /help for the list"))?.needs();
    let mut lines: Vec<_> = needs.map(|need| format!("{} (level {})", need.name, need.level)).collect();
    lines.sort();
    lines.dedup();
    lines.into_iter().try_for_each(|line| call.reply(line))
}

fn list_groups(call: &mut Call) -> CommandResult {
    let player = call.players("player")?[0];
    let groups = call.world.get::<Grants>(player).map(|own| own.0.group_names.join(", "));
    let groups = groups.filter(|names| !names.is_empty()).unwrap_or_else(|| "none".into());
    let (name, level) = (name_of(call.world, player), permission_level(call.world, player));
    call.reply(format!("{name} has level {level}, and these groups: {groups}"))
}
