//! Teams that exist on one client alone, since only a team gives an outline a colour or stops pushing.

use std::collections::HashMap;

use skyholm_data::Text;
use skyholm_data::protocol::{Encode, Packet, VarInt, packet_id};
use skyholm_host::entity::Tracked;
use skyholm_host::player::Player;

use crate::places::send;
use crate::prelude::*;

const CREATE: u8 = 0;
const REMOVE: u8 = 1;
const NO_COLOUR: u8 = 21;

/// What a team does for its member.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct TeamLook {
    /// One of chat's 16 colours, by its number.
    pub colour: Option<u8>,
    /// Whether it neither pushes nor is pushed.
    pub is_intangible: bool,
}

#[derive(Default, Component)]
struct LentTeams(HashMap<Entity, TeamLook>);

#[derive(Debug, Encode, Packet)]
#[packet(id = packet_id::TEAM_S2C)]
struct RemoveTeamS2c<'a>(&'a str, u8);

#[derive(Debug, Encode, Packet)]
#[packet(id = packet_id::TEAM_S2C)]
struct CreateTeamS2c<'a> {
    name: &'a str,
    mode: u8,
    title: Text,
    flags: u8,
    name_tags: &'a str,
    collision: &'a str,
    colour: VarInt,
    prefix_and_suffix: [Text; 2],
    members: Vec<String>,
}

/// Puts an entity in a team of its own on one client, or with the default look takes it out. It must be in no real team.
pub fn lend_team(world: &mut World, viewer: Entity, member: Entity, look: TeamLook) -> Option<()> {
    let old = world.get::<LentTeams>(viewer).and_then(|lent| lent.0.get(&member).copied());
    (old.unwrap_or_default() != look).then_some(())?;
    let name = &format!("skyholm:{:x}", member.index());
    let mut lent = world.get_entity_mut(viewer)?.take::<LentTeams>().unwrap_or_default();
    // An entity that has gone may have had the same index, and so the same team.
    for _ in lent.0.extract_if(|other, _| other.index() == member.index()) {
        send(world, viewer, &RemoveTeamS2c(name, REMOVE));
    }
    let of_player = world.get::<Player>(member).map(|player| player.name().to_owned());
    let entry = of_player.or_else(|| Some(world.get::<Tracked>(member)?.uuid().to_string()));
    if let Some(entry) = entry.filter(|_| look != TeamLook::default()) {
        lent.0.insert(member, look);
        let packet = CreateTeamS2c {
            name,
            mode: CREATE,
            title: Text::default(),
            flags: 1,
            name_tags: "always",
            collision: if look.is_intangible { "never" } else { "always" },
            colour: VarInt(look.colour.unwrap_or(NO_COLOUR).into()),
            prefix_and_suffix: Default::default(),
            members: vec![entry],
        };
        send(world, viewer, &packet);
    }
    world.entity_mut(viewer).insert(lent);
    Some(())
}
