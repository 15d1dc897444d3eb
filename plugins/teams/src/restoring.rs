//! `/skyholm restore`: bringing back all that one team has claimed from a backup.

use std::io;

use skyholm_host::backups::{Archive, BackupName, Plan, Restored, Tract, bring_back};
use skyholm_host::command::unknown;
use skyholm_host::table::read_record;
use skyholm_plugin::*;

use crate::{Claim, Team, TeamId, all, claimant, find, get, get_mut, team_of, tell_team};

const ITEM_WARNING: &str = "Inventories, ender chests and the contents of capsules were not rolled back. So what was \
    carried, captured or led out since that backup now exists twice, and what was brought in since is gone";

/// Puts a plugin's own record of a team back, given the claims whose chunks are restored in the same checkpoint.
pub type Rollback = Box<dyn FnOnce(&mut World, &[Claim]) + Send + Sync>;

/// What a plugin that gives teams their homes adds to a restore.
#[derive(Clone, Copy)]
pub struct HomeKeeper {
    /// Where a team's members arrive.
    pub home: fn(&World, TeamId) -> Option<Arrival>,
    /// Reads what must match the chunks from the backup, off the tick.
    pub read: fn(&mut Archive, TeamId) -> io::Result<Option<Rollback>>,
}

#[derive(Clone, Default, Resource)]
struct Keepers(Vec<HomeKeeper>);

/// Has a plugin take part in each restore of a team.
pub fn keep_homes(setup: &mut Setup, keeper: HomeKeeper) {
    setup.world().resource_mut::<Keepers>().0.push(keeper);
}

pub(crate) fn build(setup: &mut Setup) {
    setup.world().init_resource::<Keepers>();
    setup.system(Phase::Simulate, |mut joins: EventReader<PlayerJoinedEvent>, mut commands: Commands| {
        for &PlayerJoinedEvent { player, .. } in &mut joins {
            commands.add(move |world: &mut World| _ = catch_absentee(world, player));
        }
    });
}

pub(crate) fn command() -> Command {
    Command::new("skyholm", 4, "Shows how the server is doing.")
        .on(form("restore").arg::<BackupName>("backup").arg::<Message>("team"), restore)
}

fn restore(call: &mut Call) -> CommandResult {
    let (BackupName(backup), Message(wanted)) = (call.arg("backup"), call.arg("team"));
    let (id, team) = named(call.world, wanted)?;
    let (name, claims) = (team.name.clone(), team.claims.clone());
    let (keepers, source) = (call.world.resource::<Keepers>().clone(), call.source.clone());
    let (start, news) = (format!("Restoring {name} from {backup}"), format!("Restored {name} from {backup}"));
    let done = move |world: &mut World, outcome: Result<Restored, String>| match outcome {
        Ok(Restored { aside }) => {
            tell_team(world, id, "An operator has restored your team's home from a backup");
            source.announce(world, format!("{news}. To undo that: /skyholm restore {aside} {name}"));
            source.reply(world, ITEM_WARNING);
        }
        Err(error) => {
            source.fail(world, format!("{name} was not restored, and nothing has changed: {error}"))
        }
    };
    bring_back(call.world, backup, move |archive| plan(archive, id, &claims, &keepers), done)?;
    call.reply(start)
}

/// By its name, with or without quotes, or else by a member's.
fn named<'a>(world: &'a World, name: &str) -> Result<(TeamId, &'a Team), CommandError> {
    let by_name = find(world, name).or_else(|| find(world, name.trim_matches('"')));
    let has_them = |team: &Team| team.members.iter().any(|member| member.name.eq_ignore_ascii_case(name));
    by_name
        .and_then(|id| Some((id, get(world, id)?)))
        .or_else(|| all(world).find(|(_, team)| has_them(team)))
        .ok_or_else(|| unknown("team", name, all(world).map(|(_, team)| team.name())))
}

/// Only what the team had claimed then and still has is brought back, so nobody else's land can change.
fn plan(archive: &mut Archive, id: TeamId, present: &[Claim], keepers: &Keepers) -> io::Result<Plan> {
    let saved = read_record::<Team>(archive, id)?;
    let saved = saved.ok_or_else(|| io::Error::other("that team did not exist yet"))?;
    let kept = saved.claims.into_iter().filter(|claim| present.contains(claim));
    let (areas, claims): (Vec<_>, Vec<_>) = kept
        .filter_map(|claim| Some((Tract::new(&claim.dimension, claim.min, claim.max)?, claim)))
        .filter(|(area, _)| archive.covers(area))
        .unzip();
    if areas.is_empty() {
        return Err(io::Error::other("it holds nothing that the team has claimed"));
    }
    let rollbacks =
        keepers.0.iter().map(|keeper| (keeper.read)(archive, id)).collect::<io::Result<Vec<_>>>()?;
    let apply = move |world: &mut World| {
        let team = get(world, id).filter(|team| claims.iter().all(|claim| team.claims.contains(claim)));
        let members = team.ok_or("the team or its claims have gone meanwhile")?.members.iter();
        let absent: Vec<_> = members
            .map(|own| own.uuid)
            .filter(|&uuid| world.resource::<Players>().find(uuid).is_none())
            .collect();
        if let Some(team) = get_mut(world, id) {
            team.absent_at_restore = absent;
        }
        rollbacks.into_iter().flatten().for_each(|roll_back| roll_back(world, &claims));
        Ok(home_of(world, id))
    };
    Ok(Plan { areas, apply: Box::new(apply) })
}

fn home_of(world: &World, id: TeamId) -> Arrival {
    let home = world.resource::<Keepers>().0.iter().find_map(|keeper| (keeper.home)(world, id));
    home.unwrap_or_else(|| spawn_arrival(world))
}

/// A member who logged out there may now be over the void, or inside a wall.
fn catch_absentee(world: &mut World, player: Entity) -> Option<()> {
    let (uuid, at) = (world.get::<Player>(player)?.uuid(), *world.get::<Location>(player)?);
    let id = team_of(world, uuid)?;
    let place = get(world, id)?.absent_at_restore.iter().position(|&own| own == uuid)?;
    get_mut(world, id)?.absent_at_restore.remove(place);
    tell(world, player, "An operator has restored your team's home from a backup while you were away");
    (claimant(world, at.dimension, at.chunk()) == Some(id)).then(|| arrive(world, player, home_of(world, id)))
}
