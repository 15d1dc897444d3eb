//! Finding and changing teams.

use std::collections::HashMap;

use skyholm_data::text::is_chat_character;
use skyholm_host::table::{Table, add_table};
use skyholm_plugin::*;

use crate::claims::ClaimIndex;
use crate::{Claim, Member, Role, Team, TeamId};

const MAX_NAME_CHARACTERS: usize = 64;
/// Past this many invitations, or requests, the oldest is forgotten.
const MAX_PENDING: usize = 64;

/// Someone has joined or left a team, or their team has a new name. They may be offline.
#[derive(Event)]
pub struct MembershipEvent(pub Uuid);

#[derive(Default, Resource)]
struct Index {
    by_member: HashMap<Uuid, TeamId>,
    /// In lower case.
    by_name: HashMap<String, TeamId>,
    claims: ClaimIndex,
}

/// Whether the plugin is on. Nothing else here may be called if it is not.
pub fn is_on(world: &World) -> bool {
    world.contains_resource::<Index>()
}

/// A team, unless it has been deleted.
pub fn get(world: &World, id: TeamId) -> Option<&Team> {
    world.resource::<Table<Team>>().get(id)
}

/// The same, for changing.
pub fn get_mut(world: &mut World, id: TeamId) -> Option<&mut Team> {
    world.resource_mut::<Table<Team>>().into_inner().get_mut(id)
}

/// Every team, oldest first.
pub fn all(world: &World) -> impl Iterator<Item = (TeamId, &Team)> {
    world.resource::<Table<Team>>().iter()
}

/// How many teams there are.
pub fn count(world: &World) -> usize {
    world.resource::<Index>().by_name.len()
}

/// The team with this name, in any case.
pub fn find(world: &World, name: &str) -> Option<TeamId> {
    world.resource::<Index>().by_name.get(&name.trim().to_lowercase()).copied()
}

/// The team that someone is in.
pub fn team_of(world: &World, uuid: Uuid) -> Option<TeamId> {
    world.resource::<Index>().by_member.get(&uuid).copied()
}

/// The team that has claimed a chunk.
pub fn claimant(world: &World, dimension: DimensionId, chunk: ChunkPos) -> Option<TeamId> {
    let dimension = world.resource::<Dimensions>().get(dimension)?.name();
    let has_it = |id: &TeamId| {
        get(world, *id).is_some_and(|team| team.claims.iter().any(|claim| claim.contains(dimension, chunk)))
    };
    world.resource::<Index>().claims.near(dimension, chunk).find(has_it)
}

/// Whether any team has claimed a part of an area.
pub fn is_claimed(world: &World, area: &Claim) -> bool {
    let near = world.resource::<Index>().claims.near_area(area).into_iter().filter_map(|id| get(world, id));
    near.flat_map(|team| &team.claims).any(|claim| claim.overlaps(area))
}

/// Refuses a name that is taken, too long, or not plain text.
pub fn check_name(world: &World, name: &str) -> Result<(), String> {
    let is_plain = name.chars().all(|character| is_chat_character(character) && !character.is_control());
    if !is_plain || !(1..=MAX_NAME_CHARACTERS).contains(&name.trim().chars().count()) {
        return Err(format!(
            "A team's name has 1 to {MAX_NAME_CHARACTERS} characters, with no formatting codes"
        ));
    }
    // Skyblock Builder's name for those who have no team.
    let is_taken = find(world, name).is_some() || name.trim().eq_ignore_ascii_case("spawn");
    if is_taken { Err(format!("The name {name} is taken")) } else { Ok(()) }
}

/// Makes a team with no members.
pub fn create(world: &mut World, name: &str) -> Result<TeamId, String> {
    check_name(world, name)?;
    let mut table = world.resource_mut::<Table<Team>>();
    let id = table.next_id();
    table.insert(id, Team::new(name.trim().into()));
    world.resource_mut::<Index>().by_name.insert(name.trim().to_lowercase(), id);
    Ok(id)
}

/// Gives a team another name.
pub fn rename(world: &mut World, id: TeamId, name: &str) -> Result<(), String> {
    if find(world, name) != Some(id) {
        check_name(world, name)?;
    }
    let team = get_mut(world, id).ok_or("That team no longer exists")?;
    let old = std::mem::replace(&mut team.name, name.trim().into());
    let events: Vec<_> = team.members.iter().map(|member| MembershipEvent(member.uuid)).collect();
    let mut index = world.resource_mut::<Index>();
    index.by_name.remove(&old.to_lowercase());
    index.by_name.insert(name.trim().to_lowercase(), id);
    world.send_event_batch(events);
    Ok(())
}

/// Removes a team's members and claims, and then the team.
pub fn delete(world: &mut World, id: TeamId) -> Option<Team> {
    empty(world, id);
    set_claims(world, id, Vec::new());
    let team = world.resource_mut::<Table<Team>>().remove(id)?;
    world.resource_mut::<Index>().by_name.remove(&team.name.to_lowercase());
    Some(team)
}

/// Replaces a team's claims.
pub fn set_claims(world: &mut World, id: TeamId, claims: Vec<Claim>) -> Option<()> {
    let old = std::mem::replace(&mut get_mut(world, id)?.claims, claims.clone());
    let index = &mut world.resource_mut::<Index>().into_inner().claims;
    old.iter().for_each(|claim| index.remove(id, claim));
    claims.iter().for_each(|claim| index.add(id, claim));
    Some(())
}

/// Adds someone who has no team, as its owner if it is empty. Their other invitations and requests end.
pub fn join(world: &mut World, id: TeamId, member: Member) -> Result<(), String> {
    let uuid = member.uuid;
    if team_of(world, uuid).is_some() {
        return Err(format!("{} is in a team already", member.name));
    }
    let team = get_mut(world, id).ok_or("That team no longer exists")?;
    team.members
        .push(Member { role: if team.members.is_empty() { Role::Owner } else { Role::Member }, ..member });
    world.resource_mut::<Index>().by_member.insert(uuid, id);
    let pending = world
        .resource::<Table<Team>>()
        .iter_unpacked()
        .filter(|(_, team)| team.invited.iter().chain(&team.requests).any(|other| other.uuid == uuid));
    for id in pending.map(|(id, _)| id).collect::<Vec<_>>() {
        get_mut(world, id)
            .into_iter()
            .flat_map(|team| [&mut team.invited, &mut team.requests])
            .for_each(|list| list.retain(|other| other.uuid != uuid));
    }
    world.send_event(MembershipEvent(uuid));
    Ok(())
}

/// Takes someone out of their team, and says which it was. An owner's place goes to the senior of the highest rank.
pub fn leave(world: &mut World, uuid: Uuid) -> Option<TeamId> {
    let id = world.resource_mut::<Index>().by_member.remove(&uuid)?;
    let members = &mut get_mut(world, id)?.members;
    members.retain(|member| member.uuid != uuid);
    members
        .iter_mut()
        .min_by_key(|member| std::cmp::Reverse(member.role))
        .into_iter()
        .for_each(|heir| heir.role = Role::Owner);
    world.send_event(MembershipEvent(uuid));
    Some(id)
}

fn empty(world: &mut World, id: TeamId) {
    while let Some(uuid) = get(world, id).and_then(|team| Some(team.members.last()?.uuid)) {
        leave(world, uuid);
    }
}

/// Adds someone to a team's invitations or requests, and says whether they were not there yet.
pub fn add_pending(list: &mut Vec<Member>, member: Member) -> bool {
    let is_new = list.iter().all(|other| other.uuid != member.uuid);
    list.extend(is_new.then_some(member));
    list.drain(..list.len().saturating_sub(MAX_PENDING));
    is_new
}

/// The members who are online.
pub fn online_members(world: &World, id: TeamId) -> Vec<Entity> {
    let members = get(world, id).into_iter().flat_map(Team::members);
    members.filter_map(|member| world.resource::<Players>().find(member.uuid)).collect()
}

/// Shows them a message.
pub fn tell_team(world: &mut World, id: TeamId, message: impl Into<Text>) {
    let message = message.into();
    online_members(world, id).into_iter().for_each(|player| tell(world, player, message.clone()));
}

pub(crate) fn load(setup: &mut Setup) -> anyhow::Result<()> {
    let (mut index, mut with_pending) = (Index::default(), Vec::new());
    let digest = |team: &Team| {
        let members: Vec<_> = team.members.iter().map(|member| member.uuid).collect();
        (members, team.name.to_lowercase(), team.claims.clone(), team.invited.len() + team.requests.len())
    };
    add_table(setup, digest, |id, (members, name, claims, pending_count)| {
        index.by_member.extend(members.iter().map(|&uuid| (uuid, id)));
        index.by_name.insert(name.clone(), id);
        claims.iter().for_each(|claim| index.claims.add(id, claim));
        with_pending.extend((*pending_count > 0).then_some(id));
    })?;
    // `join` looks for invitations and requests only in the teams that are unpacked.
    with_pending.into_iter().for_each(|id| _ = get(setup.world(), id));
    setup.world().insert_resource(index);
    Ok(())
}

pub(crate) fn follow_renames(mut joins: EventReader<PlayerJoinedEvent>, mut commands: Commands) {
    for &PlayerJoinedEvent { player, .. } in &mut joins {
        commands.add(move |world: &mut World| _ = refresh_name(world, player));
    }
}

fn refresh_name(world: &mut World, player: Entity) -> Option<()> {
    let Member { uuid, name, .. } = Member::of(world, player)?;
    let id = team_of(world, uuid)?;
    let place =
        get(world, id)?.members.iter().position(|member| member.uuid == uuid && member.name != name)?;
    get_mut(world, id)?.members[place].name = name;
    Some(())
}
