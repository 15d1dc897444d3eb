//! Telling clients of the teams, and of the objectives that are displayed. They are sent what differs at the end of a
//! tick, so a score that a function changes a thousand times costs one packet.

use std::collections::BTreeMap;

use bevy_ecs::prelude::*;
use rustc_hash::FxHashMap;
use skyholm_data::packet::Frames;
use skyholm_data::protocol::{Encode, Packet, VarInt, packet_id};

use super::{Score, Scoreboard, Team, TeamColour};
use crate::player::{Client, push_or_log};

/// The protocol's number for no colour.
const NO_COLOUR: u8 = 21;

#[derive(Debug, Encode, Packet)]
#[packet(id = packet_id::SCOREBOARD_OBJECTIVE_UPDATE_S2C)]
struct ObjectiveS2c<'a>(&'a str, ObjectiveChange<'a>);

/// With its title and its render type.
#[derive(Debug, Encode)]
enum ObjectiveChange<'a> {
    Create(&'a str, u8),
    Remove,
    Update(&'a str, u8),
}

/// With the holder.
#[derive(Debug, Encode, Packet)]
#[packet(id = packet_id::SCOREBOARD_PLAYER_UPDATE_S2C)]
struct ScoreS2c<'a>(&'a str, ScoreChange<'a>);

#[derive(Debug, Encode)]
enum ScoreChange<'a> {
    Set(&'a str, VarInt),
    Remove(&'a str),
}

#[derive(Debug, Encode, Packet)]
#[packet(id = packet_id::SCOREBOARD_DISPLAY_S2C)]
struct DisplayS2c<'a>(u8, &'a str);

#[derive(Debug, Encode, Packet)]
#[packet(id = packet_id::TEAM_S2C)]
struct TeamS2c<'a>(&'a str, TeamChange<'a>);

#[derive(Debug, Encode)]
enum TeamChange<'a> {
    Create(Options<'a>, Vec<&'a str>),
    Remove,
    Update(Options<'a>),
    Join(Vec<&'a str>),
    Leave(Vec<&'a str>),
}

#[derive(Debug, Encode)]
struct Options<'a> {
    title: &'a str,
    flags: u8,
    name_tags: &'a str,
    collisions: &'a str,
    colour: u8,
    prefix: &'a str,
    suffix: &'a str,
}

/// What clients have been told.
#[derive(Default)]
pub struct Told {
    objectives: BTreeMap<String, ((String, u8), FxHashMap<String, Score>)>,
    displayed: BTreeMap<usize, String>,
    teams: BTreeMap<String, Team>,
    members: FxHashMap<String, String>,
}

pub fn send_changes(mut board: ResMut<Scoreboard>, mut told: Local<Told>, mut clients: Query<&mut Client>) {
    let mut changes = Frames::default();
    if std::mem::take(&mut board.are_displays_unsent) {
        told.catch_up_on_displays(&board, &mut changes);
    }
    if std::mem::take(&mut board.are_teams_unsent) {
        told.catch_up_on_teams(&board, &mut changes);
    }
    if changes.is_empty() && told.displayed.is_empty() && told.teams.is_empty() {
        return;
    }
    for mut client in &mut clients {
        if client.is_added() {
            let (mut blank, mut whole) = (Told::default(), Frames::default());
            blank.catch_up_on_displays(&board, &mut whole);
            blank.catch_up_on_teams(&board, &mut whole);
            client.send_frames(&whole);
        } else if !changes.is_empty() {
            client.send_frames(&changes);
        }
    }
}

impl Told {
    fn catch_up_on_displays(&mut self, board: &Scoreboard, out: &mut Frames) {
        for (name, objective) in
            board.displayed.values().filter_map(|name| board.objectives.get_key_value(name))
        {
            let (title, kind) = (objective.title.as_str(), objective.render_type.0 as u8);
            let (look, scores) = self.objectives.entry(name.clone()).or_insert_with(|| {
                push_or_log(out, &ObjectiveS2c(name, ObjectiveChange::Create(title, kind)));
                ((title.to_owned(), kind), FxHashMap::default())
            });
            if (look.0.as_str(), look.1) != (title, kind) {
                *look = (title.to_owned(), kind);
                push_or_log(out, &ObjectiveS2c(name, ObjectiveChange::Update(title, kind)));
            }
            for (holder, _) in scores.extract_if(|holder, _| !objective.scores.contains_key(holder)) {
                push_or_log(out, &ScoreS2c(&holder, ScoreChange::Remove(name)));
            }
            for (holder, score) in &objective.scores {
                if scores.get(holder).is_none_or(|own| own.value != score.value) {
                    scores.insert(holder.clone(), *score);
                    push_or_log(out, &ScoreS2c(holder, ScoreChange::Set(name, VarInt(score.value))));
                }
            }
        }
        for &slot in self.displayed.keys().filter(|slot| !board.displayed.contains_key(slot)) {
            push_or_log(out, &DisplayS2c(slot as u8, ""));
        }
        for (&slot, name) in
            board.displayed.iter().filter(|&(slot, name)| self.displayed.get(slot) != Some(name))
        {
            push_or_log(out, &DisplayS2c(slot as u8, name));
        }
        self.displayed.clone_from(&board.displayed);
        for (name, _) in
            self.objectives.extract_if(.., |name, _| board.displayed.values().all(|own| own != name))
        {
            push_or_log(out, &ObjectiveS2c(&name, ObjectiveChange::Remove));
        }
    }

    fn catch_up_on_teams(&mut self, board: &Scoreboard, out: &mut Frames) {
        // A client disconnects if it is told that someone leaves a team that they are not on, so this goes first.
        for (holder, team) in self.members.extract_if(|holder, team| board.members.get(holder) != Some(team))
        {
            push_or_log(out, &TeamS2c(&team, TeamChange::Leave(vec![&holder])));
        }
        for (name, _) in self.teams.extract_if(.., |name, _| !board.teams.contains_key(name)) {
            push_or_log(out, &TeamS2c(&name, TeamChange::Remove));
        }
        for (name, team) in &board.teams {
            let change = match self.teams.get(name) {
                Some(old) if old == team => continue,
                Some(_) => TeamChange::Update(options(team)),
                None => TeamChange::Create(options(team), Vec::new()),
            };
            push_or_log(out, &TeamS2c(name, change));
            self.teams.insert(name.clone(), team.clone());
        }
        for (holder, team) in &board.members {
            if !self.members.contains_key(holder) {
                push_or_log(out, &TeamS2c(team, TeamChange::Join(vec![holder])));
                self.members.insert(holder.clone(), team.clone());
            }
        }
    }
}

fn options(team: &Team) -> Options<'_> {
    Options {
        title: &team.title,
        flags: u8::from(team.has_friendly_fire) | u8::from(team.sees_invisible_friends) << 1,
        name_tags: team.name_tags.word(),
        collisions: team.collisions.word(),
        colour: if team.colour == TeamColour::RESET { NO_COLOUR } else { team.colour.0 as u8 },
        prefix: &team.prefix,
        suffix: &team.suffix,
    }
}
