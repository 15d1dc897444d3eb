//! Vanilla's `data/scoreboard.dat`.

use std::sync::Arc;

use anyhow::Context;
use bevy_ecs::prelude::*;
use skyholm_data::nbt::{compound, list_of};
use skyholm_data::{Compound, CompoundExt, DATA_VERSION, List, Value};

use super::{
    CollisionRule, Criterion, DisplaySlot, RenderType, Score, Scoreboard, Team, TeamColour, Visibility,
};
use crate::command::stored_json;
use crate::files;

const NAME: &str = "scoreboard";

/// A file that cannot be read stops the start, since the next change would replace it.
pub fn load(world: &World) -> anyhow::Result<Scoreboard> {
    let mut board = Scoreboard::default();
    for (_, root) in files::read_data_files(world, NAME).into_iter().filter(|file| file.0.is_empty()) {
        let root = root.with_context(|| format!("cannot read data/{NAME}.dat"))?;
        root.child("data").into_iter().for_each(|data| read(&mut board, data));
    }
    Ok(Scoreboard { is_unsaved: false, are_displays_unsent: true, are_teams_unsent: true, ..board })
}

pub fn record(world: &mut World) {
    if std::mem::take(&mut world.resource_mut::<Scoreboard>().is_unsaved) {
        let root = compound! { "data" => write(world.resource()), "DataVersion" => DATA_VERSION };
        files::store_data_file(world, NAME, Arc::new(root));
    }
}

fn read(board: &mut Scoreboard, data: &Compound) {
    for saved in data.children("Objectives") {
        let Some(name) = saved.string("Name").filter(|&own| !board.objectives.contains_key(own)) else {
            continue;
        };
        let criterion = Criterion(saved.string("CriteriaName").unwrap_or("dummy").to_owned());
        board.insert_objective(name, criterion, stored_json(saved.string("DisplayName"), name));
        let render_type = saved.string("RenderType").and_then(RenderType::named).unwrap_or_default();
        board.objectives.entry(name.to_owned()).and_modify(|own| own.render_type = render_type);
    }
    for saved in data.children("PlayerScores") {
        let objective = saved.string("Objective").and_then(|name| board.objectives.get_mut(name));
        let Some((objective, holder)) = objective.zip(saved.string("Name")) else { continue };
        let score =
            Score { value: saved.int("Score").unwrap_or(0), is_enabled: saved.long("Locked") == Some(0) };
        board.score_count += usize::from(objective.scores.insert(holder.to_owned(), score).is_none());
    }
    for slot in 0..DisplaySlot::names().count() {
        let name = data.child("DisplaySlots").and_then(|slots| slots.string(&format!("slot_{slot}")));
        board.display(DisplaySlot(slot), name.filter(|&name| board.objectives.contains_key(name)));
    }
    for saved in data.children("Teams") {
        let Some(name) = saved.string("Name") else { continue };
        board.teams.insert(name.to_owned(), read_team(name, saved));
        if let Some(Value::List(List::String(members))) = saved.get("Players") {
            board.members.extend(members.iter().map(|member| (member.clone(), name.to_owned())));
        }
    }
}

fn read_team(name: &str, saved: &Compound) -> Team {
    let visibility = |key| saved.string(key).and_then(Visibility::named).unwrap_or_default();
    Team {
        title: stored_json(saved.string("DisplayName"), name),
        prefix: stored_json(saved.string("MemberNamePrefix"), ""),
        suffix: stored_json(saved.string("MemberNameSuffix"), ""),
        colour: saved.string("TeamColor").and_then(TeamColour::named).unwrap_or(TeamColour::RESET),
        has_friendly_fire: saved.long("AllowFriendlyFire") != Some(0),
        sees_invisible_friends: saved.long("SeeFriendlyInvisibles") != Some(0),
        name_tags: visibility("NameTagVisibility"),
        death_messages: visibility("DeathMessageVisibility"),
        collisions: saved.string("CollisionRule").and_then(CollisionRule::named).unwrap_or_default(),
    }
}

fn write(board: &Scoreboard) -> Compound {
    let objectives = board.objectives.iter().map(|(name, own)| {
        compound! {
            "Name" => name.as_str(), "CriteriaName" => own.criterion.0.as_str(), "DisplayName" => own.title.as_str(),
            "RenderType" => own.render_type.word(),
        }
    });
    let scores = board.objectives.iter().flat_map(|(name, objective)| {
        objective.scores.iter().map(|(holder, score)| {
            compound! {
                "Name" => holder.as_str(), "Objective" => name.as_str(), "Score" => score.value,
                "Locked" => !score.is_enabled,
            }
        })
    });
    let teams = board.teams.iter().map(|(name, team)| {
        let mut saved = compound! {
            "Name" => name.as_str(), "DisplayName" => team.title.as_str(),
            "MemberNamePrefix" => team.prefix.as_str(), "MemberNameSuffix" => team.suffix.as_str(),
            "AllowFriendlyFire" => team.has_friendly_fire, "SeeFriendlyInvisibles" => team.sees_invisible_friends,
            "NameTagVisibility" => team.name_tags.word(), "DeathMessageVisibility" => team.death_messages.word(),
            "CollisionRule" => team.collisions.word(), "Players" => List::String(board.members_of(name)),
        };
        if team.colour != TeamColour::RESET {
            saved.insert("TeamColor", team.colour.word());
        }
        saved
    });
    let slots =
        board.displayed.iter().map(|(slot, name)| (format!("slot_{slot}"), Value::String(name.clone())));
    compound! {
        "Objectives" => list_of(objectives.collect()), "PlayerScores" => list_of(scores.collect()),
        "Teams" => list_of(teams.collect()), "DisplaySlots" => slots.collect::<Compound>(),
    }
}
