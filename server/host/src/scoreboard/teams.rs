//! The teams of `/team`, and what their options do on the server. Clients draw the colours and name tags.

use std::collections::BTreeMap;

use bevy_ecs::prelude::*;
use skyholm_data::Text;
use skyholm_data::text::{Color, IntoText, literal_json, to_plain};

use super::{Scoreboard, holder_of};
use crate::command::{CommandError, choice, text_of, unknown};
use crate::guard::{Action, ActionKind, Verdict};
use crate::player::{Player, Players, broadcast, tell};

const MAX_TEAM_COUNT: usize = 4096;
const MAX_MEMBER_COUNT: usize = 1 << 16;

choice!(Visibility, ["always", "never", "hideForOtherTeams", "hideForOwnTeam"]);
choice!(CollisionRule, ["always", "never", "pushOtherTeams", "pushOwnTeam"]);
choice!(
    TeamColour,
    [
        "black",
        "dark_blue",
        "dark_green",
        "dark_aqua",
        "dark_red",
        "dark_purple",
        "gold",
        "gray",
        "dark_gray",
        "blue",
        "green",
        "aqua",
        "red",
        "light_purple",
        "yellow",
        "white",
        "reset"
    ]
);

impl TeamColour {
    pub const RESET: Self = Self(16);
}

/// Its texts are JSON.
#[derive(Clone, PartialEq)]
pub struct Team {
    pub title: String,
    pub prefix: String,
    pub suffix: String,
    pub colour: TeamColour,
    pub has_friendly_fire: bool,
    pub sees_invisible_friends: bool,
    pub name_tags: Visibility,
    pub death_messages: Visibility,
    pub collisions: CollisionRule,
}

impl Team {
    pub fn new(title: String) -> Self {
        Self {
            title,
            prefix: literal_json(""),
            suffix: literal_json(""),
            colour: TeamColour::RESET,
            has_friendly_fire: true,
            sees_invisible_friends: true,
            name_tags: Visibility::default(),
            death_messages: Visibility::default(),
            collisions: CollisionRule::default(),
        }
    }

    pub fn bracketed_title(&self) -> Text {
        self.coloured(bracketed(&self.title))
    }

    fn coloured(&self, text: Text) -> Text {
        match Color::try_from(self.colour.word()) {
            Ok(colour) if self.colour != TeamColour::RESET => text.color(colour),
            _ => text,
        }
    }
}

/// How messages show the title of a team, an objective or a bar.
pub fn bracketed(json: &str) -> Text {
    "[".add_child(text_of(json)).add_child("]")
}

/// The name of an entity's team.
pub fn team_of(world: &World, entity: Entity) -> Option<&str> {
    let members = Some(&world.resource::<Scoreboard>().members).filter(|all| !all.is_empty())?;
    members.get(&holder_of(world, entity)).map(String::as_str)
}

/// Says whether there is such a team, and room in it.
pub fn join_team(world: &mut World, holder: &str, team: &str) -> bool {
    world.resource_mut::<Scoreboard>().join(holder, team).is_ok()
}

/// Whether two entities are on one team. A mob does not choose to fight its ally.
pub fn are_allies(world: &World, one: Entity, other: Entity) -> bool {
    team_of(world, one).is_some_and(|team| team_of(world, other) == Some(team))
}

/// Whether their teams let two entities push each other. As in vanilla, `pushOwnTeam` is the rule that spares allies.
pub fn may_collide(world: &World, one: Entity, other: Entity) -> bool {
    [one, other].into_iter().filter_map(|entity| options_of(world, entity)).all(|team| {
        match team.collisions.word() {
            "never" => false,
            "pushOwnTeam" => !are_allies(world, one, other),
            "pushOtherTeams" => are_allies(world, one, other),
            _ => true,
        }
    })
}

/// Tells of a player's death, to those whom their team allows.
pub fn announce_death(world: &mut World, player: Entity, message: Text) {
    let rule = options_of(world, player).map_or("always", |team| team.death_messages.word());
    if rule == "always" {
        return broadcast(world, message);
    }
    tracing::info!("{}", to_plain(&message));
    for other in world.resource::<Players>().all().to_vec() {
        if other != player
            && rule != "never"
            && are_allies(world, player, other) == (rule == "hideForOtherTeams")
        {
            tell(world, other, message.clone());
        }
    }
}

/// An entity's name as its team shows it.
pub fn with_team(world: &World, entity: Entity, name: Text) -> Text {
    let Some(team) = options_of(world, entity) else { return name };
    team.coloured(
        Text::default().add_child(text_of(&team.prefix)).add_child(name).add_child(text_of(&team.suffix)),
    )
}

pub fn stop_friendly_fire(world: &World, action: &Action) -> Verdict {
    let fight = action.cause.player().zip(action.entity).filter(|_| action.kind == ActionKind::Hurt);
    let is_refused = fight.is_some_and(|(attacker, victim)| {
        attacker != victim
            && world.get::<Player>(victim).is_some()
            && options_of(world, victim).is_some_and(|team| !team.has_friendly_fire)
            && are_allies(world, attacker, victim)
    });
    if is_refused { Err("Your team has no friendly fire".into()) } else { Ok(()) }
}

fn options_of(world: &World, entity: Entity) -> Option<&Team> {
    world.resource::<Scoreboard>().teams.get(team_of(world, entity)?)
}

impl Scoreboard {
    /// The colour of a holder's team, such as `dark_red`.
    pub fn colour_of(&self, holder: &str) -> Option<&'static str> {
        Some(self.teams.get(self.members.get(holder)?)?.colour.word())
    }

    pub(crate) fn teams(&self) -> &BTreeMap<String, Team> {
        &self.teams
    }

    pub(crate) fn team(&self, name: &str) -> Result<&Team, CommandError> {
        self.teams.get(name).ok_or_else(|| unknown("team", name, self.teams.keys()))
    }

    /// Adds a team, or replaces its options.
    pub(crate) fn set_team(&mut self, name: &str, team: Team) -> Result<(), CommandError> {
        if self.teams.len() >= MAX_TEAM_COUNT && !self.teams.contains_key(name) {
            return Err(format!("The limit is {MAX_TEAM_COUNT} teams").into());
        }
        self.teams.insert(name.to_owned(), team);
        self.touch_teams();
        Ok(())
    }

    pub(crate) fn remove_team(&mut self, name: &str) {
        self.empty_team(name);
        self.teams.remove(name);
    }

    /// Says how many it had.
    pub(crate) fn empty_team(&mut self, name: &str) -> usize {
        self.touch_teams();
        self.members.extract_if(|_, team| team == name).count()
    }

    /// In order.
    pub(crate) fn members_of(&self, name: &str) -> Vec<String> {
        let mut members: Vec<_> =
            self.members.iter().filter(|own| own.1 == name).map(|own| own.0.clone()).collect();
        members.sort();
        members
    }

    pub(crate) fn join(&mut self, holder: &str, team: &str) -> Result<(), CommandError> {
        self.team(team)?;
        match self.members.get(holder) {
            Some(own) if own == team => return Ok(()),
            None if self.members.len() >= MAX_MEMBER_COUNT => {
                return Err(format!("The limit is {MAX_MEMBER_COUNT} members of teams").into());
            }
            _ => {}
        }
        self.members.insert(holder.to_owned(), team.to_owned());
        self.touch_teams();
        Ok(())
    }

    pub(crate) fn leave(&mut self, holder: &str) {
        if self.members.remove(holder).is_some() {
            self.touch_teams();
        }
    }

    fn touch_teams(&mut self) {
        (self.is_unsaved, self.are_teams_unsent) = (true, true);
    }
}
