//! Earning Bad Omen, and bringing it into a village.

use skyholm_data::{GameMode, nbt};
use skyholm_game::{
    add_effect, claimed_near, effect_level, has_body, is_captain, is_in_village, is_rule_on, remove_effects,
};
use skyholm_host::guard::ask_guards;

use crate::members::raid_id_of;
use crate::prelude::*;
use crate::progress::Watches;

pub const OMEN: &str = "bad_omen";
const OMEN_TICKS: i32 = 120_000;
const MAX_LEVEL: i32 = 5;
const CENTRE_REACH: i32 = 64;
const PERIOD: usize = 20;

pub fn build(setup: &mut Setup) {
    setup.system(Phase::Simulate, notice_deaths).system(Phase::Simulate, start_raids);
}

fn notice_deaths(mut deaths: EventReader<DiedEvent>, mut commands: Commands) {
    for death in deaths.iter().filter(|death| death.killer.is_some() && death.kind != "player") {
        let death = death.clone();
        commands.add(move |world: &mut World| _ = credit(world, &death));
    }
}

/// The killer of a raider is a hero, and that of a captain outside any raid gets the omen. A pet kills for its owner.
fn credit(world: &mut World, death: &DiedEvent) -> Option<()> {
    let owner =
        || world.resource::<Players>().find(nbt::uuid(wild::nbt_of(world, death.killer?).get("Owner"))?);
    let player = death.killer.filter(|&own| world.get::<Player>(own).is_some()).or_else(owner)?;
    let uuid = world.get::<Player>(player)?.uuid().to_string();
    if let Some(id) = raid_id_of(world, death.entity) {
        let heroes =
            &mut world.resource_mut::<Raids>().into_inner().all.iter_mut().find(|raid| raid.id == id)?.heroes;
        return (!heroes.contains(&uuid)).then(|| heroes.push(uuid));
    }
    let is_earned =
        is_captain(wild::nbt_of(world, death.entity)) && Raids::place_near(world, death.location).is_none();
    (is_earned && !is_rule_on(world, "disableRaids")).then_some(())?;
    let amplifier = effect_level(world, player, OMEN).min(MAX_LEVEL - 1);
    remove_effects(world, player, |name| name == OMEN);
    add_effect(world, player, OMEN, amplifier as u8, OMEN_TICKS, false)
}

/// Each player is looked at once a second, and not all in one tick.
fn start_raids(world: &mut World) {
    let first = world.resource::<Level>().age().rem_euclid(PERIOD as i64) as usize;
    let due = world.resource::<Players>().all().iter().copied().skip(first).step_by(PERIOD);
    for player in due.filter(|&player| effect_level(world, player, OMEN) > 0).collect::<Vec<_>>() {
        bring_omen(world, player);
    }
}

fn bring_omen(world: &mut World, player: Entity) -> Option<()> {
    let at = *world
        .get::<Location>(player)
        .filter(|_| has_body(world, player) && world.get(player) != Some(&GameMode::Spectator))?;
    let (cell, level) = (BlockPos::from_pos(at.position), difficulty(world));
    let has_raids = level != Difficulty::Peaceful
        && !is_rule_on(world, "disableRaids")
        && chunks(world, at.dimension).kind() != DimensionKind::Nether;
    (has_raids && is_in_village(world, at.dimension, cell)).then_some(())?;
    let sites = claimed_near(world, at.dimension, cell, CENTRE_REACH);
    let centre =
        BlockPos::from_pos(sites.iter().map(|&site| middle_of(site)).sum::<DVec3>() / sites.len() as f64);
    sites.iter().all(|&site| may_raid(world, player, at.dimension, site)).then_some(())?;

    let place =
        Raids::place_near(world, Location::at_block(at.dimension, centre, 0.0)).unwrap_or_else(|| {
            let mut raid = Raid::default();
            raid.set_centre(centre);
            raid.dimension = world.resource::<Dimensions>()[at.dimension].name().to_owned();
            raid.usual_wave_count = Config::of(world).wave_counts[level as usize - 1];
            raid.id = world.resource::<Raids>().last_id.wrapping_add(1);
            world.resource_mut::<Watches>().begin(raid.id);
            let mut raids = world.resource_mut::<Raids>();
            raids.last_id = raid.id;
            raids.all.push(raid);
            raids.all.len() - 1
        });
    let added = effect_level(world, player, OMEN);
    let raid = &mut world.resource_mut::<Raids>().into_inner().all[place];
    raid.omen = (raid.omen + added).min(MAX_LEVEL);
    remove_effects(world, player, |name| name == OMEN);
    Some(())
}

/// On a team's ground only a member may, whatever rights a visitor has. Elsewhere, whoever may build.
fn may_raid(world: &World, player: Entity, dimension: DimensionId, site: BlockPos) -> bool {
    match skyholm_teams::claimant(world, dimension, site.to_chunk_pos()) {
        Some(team) => {
            world.get::<Player>(player).and_then(|own| skyholm_teams::team_of(world, own.uuid()))
                == Some(team)
        }
        None => ask_guards(world, Cause::Player(player), ActionKind::Place, dimension, site).is_ok(),
    }
}
