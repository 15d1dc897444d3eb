//! A raid's raiders: bringing a wave, counting who is left, and letting go of them.

use bevy_ecs::prelude::QueryState;
use skyholm_game::wild::Wild;
use skyholm_game::{
    Deed, DeedEvent, Vitals, add_effect, claimed_near, is_in_village, is_raider, make_captain, own_chance,
};
use skyholm_host::entity::mount;

use crate::prelude::*;
use crate::roster::id_of_elite;
use crate::{gear, ground, waves};

/// Vanilla's key.
const ID_KEY: &str = "RaidId";
const MEMBER_RANGE: f64 = 112.0;
const SCATTER: i32 = 3;
/// One that has had nothing to do outside the village for this long is let go.
const IDLE_TICKS: i32 = 3000;
/// This often, one that has nobody to fight makes for another of the village's beds.
const ROAMING_TICKS: i32 = 200;
const BELL_GLOW_TICKS: i32 = 120;
const SWEEP_PERIOD: i64 = 200;

#[derive(Component)]
struct IdleTicks(i32);

pub fn build(setup: &mut Setup) {
    setup.system(Phase::Simulate, answer_bells).system(Phase::Simulate, free_leftovers);
}

pub fn raid_id_of(world: &World, mob: Entity) -> Option<i32> {
    wild::nbt_of(world, mob).int(ID_KEY)
}

pub fn of(world: &World, raid: &Raid, dimension: DimensionId) -> Vec<Entity> {
    raiders_near(world, raid, dimension).filter(|&mob| raid_id_of(world, mob) == Some(raid.id)).collect()
}

pub fn health_of(world: &World, members: &[Entity]) -> f32 {
    members.iter().filter_map(|&mob| world.get::<Vitals>(mob)).map(|vitals| vitals.health).sum()
}

/// Brings the raid's present wave. If it has raiders and none can come, this says why.
pub fn bring_wave(
    world: &mut World,
    raid: &Raid,
    dimension: DimensionId,
    point: BlockPos,
) -> Result<Vec<Entity>, String> {
    let (config, mut rng, tier) = (Config::of(world), own_chance(world), raid.tier());
    let ids = waves::makeup(&config, tier, difficulty(world), [raid.wave, raid.usual_wave_count], &mut rng);
    let others = raid.players(world, dimension).len().max(1) - 1;
    let extra_health = config.tunings[tier.0].get("playerHealthBoostAmount") * others as f64;
    let leader =
        ids.iter().position(|id| !matches!(id.as_str(), "witch" | "ravager") && !id.ends_with("_elite"));
    let mut bring = |world: &mut World, id: &str, leads: bool| {
        let mut nbt = gear::of_raider(id, tier, &config.tunings[tier.0], extra_health, &mut rng);
        nbt.extend(compound! { ID_KEY => raid.id, "Wave" => raid.wave, "CanJoinRaid" => true });
        leads.then(|| make_captain(&mut nbt));
        wild::set_home(&mut nbt, Some((raid.centre(), 4)));
        let is_boss = config.barred.iter().any(|name| id_of_elite(name) == id);
        let dress = Dress { nbt, is_boss, is_essential: true, despawns: Some(false), ..Dress::default() };
        let column =
            point + BlockPos::new(rng.gen_range(-SCATTER..=SCATTER), 0, rng.gen_range(-SCATTER..=SCATTER));
        let cell = mob_kind(world, id)
            .and_then(|kind| ground::ground_at(world, dimension, raid.centre(), column, &kind));
        let at = Location::at_block(
            dimension,
            cell.filter(|cell| (cell.y - point.y).abs() <= SCATTER).unwrap_or(point),
            0.0,
        );
        wild::release(world, crate::NAME, id, at, dress, SpawnReason::Plugin)
            .map_err(|error| error.to_string())
    };
    let (mut outcomes, mut ravager_count) = (Vec::new(), 0);
    for (place, id) in ids.iter().enumerate() {
        let outcome = bring(world, id, Some(place) == leader);
        if let (Ok(ravager), "ravager") = (outcome.clone(), id.as_str()) {
            let rider = rider_of(&config, raid.wave, ravager_count).map(|id| bring(world, id, false));
            rider.iter().flatten().for_each(|&rider| mount(world, rider, ravager));
            outcomes.extend(rider);
            ravager_count += 1;
        }
        outcomes.push(outcome);
    }
    let brought: Vec<_> = outcomes.iter().flatten().copied().collect();
    outcomes.into_iter().find_map(Result::err).filter(|_| brought.is_empty()).map_or(Ok(brought), Err)
}

/// Takes in raiders who have come near, sends the idle through the village, and lets go of those that are stuck.
pub fn tend(world: &mut World, raid: &mut Raid, dimension: DimensionId, members: &[Entity]) {
    if raid.stage_ticks % ROAMING_TICKS != 0 {
        return;
    }
    let is_free = |&mob: &Entity| {
        let is_minion = world.get::<Wild>(mob).is_some_and(|own| own.0 == skyholm_game::MINIONS);
        raid_id_of(world, mob).is_none()
            && !is_minion
            && !wild::is_adopted(world, mob)
            && !wild::nbt_of(world, mob).is_set("NoAI")
    };
    let is_inside = |world: &World, mob| {
        world
            .get::<Location>(mob)
            .is_some_and(|at| is_in_village(world, dimension, BlockPos::from_pos(at.position)))
    };
    let joiners: Vec<_> =
        raiders_near(world, raid, dimension).filter(is_free).filter(|&mob| is_inside(world, mob)).collect();
    raid.full_health += health_of(world, &joiners);
    joiners.into_iter().for_each(|mob| wild::change(world, mob, |nbt| _ = nbt.insert(ID_KEY, raid.id)));
    let sites = claimed_near(world, dimension, raid.centre(), 48);
    for &mob in members {
        let is_fighting = wild::target_of(world, mob).is_some();
        let before = world.get::<IdleTicks>(mob).map_or(0, |own| own.0);
        let idle_ticks = if is_fighting || is_inside(world, mob) { 0 } else { before + ROAMING_TICKS };
        world.entity_mut(mob).insert(IdleTicks(idle_ticks));
        if idle_ticks >= IDLE_TICKS {
            let_go(world, mob);
        } else if let Some(&site) = sites.choose(chance(world)).filter(|_| !is_fighting) {
            wild::change(world, mob, |nbt| wild::set_home(nbt, Some((site, 2))));
        }
    }
}

/// It becomes an ordinary monster, which despawns.
pub fn let_go(world: &mut World, mob: Entity) {
    let is_ours = world.get::<Wild>(mob).is_some_and(|own| own.0 == crate::NAME);
    wild::change(world, mob, |nbt| {
        nbt.retain(|key, _| {
            key != ID_KEY && !(is_ours && matches!(key.as_str(), "PersistenceRequired" | "PatrolLeader"))
        });
        wild::set_home(nbt, None);
    });
}

fn raiders_near(world: &World, raid: &Raid, dimension: DimensionId) -> impl Iterator<Item = Entity> {
    let (centre, floor) = (middle_of(raid.centre()), f64::from(chunks(world, dimension).kind().min_y()));
    let near = wild::neighbours(world, dimension, centre, MEMBER_RANGE).into_iter();
    near.filter(move |own| own.position.distance(centre) <= MEMBER_RANGE && own.position.y >= floor)
        .map(|own| own.entity)
        .filter(move |&mob| is_raider(world, mob) || raid_id_of(world, mob).is_some())
}

/// On the last wave of Normal a pillager. From that of Hard, an evoker on the first ravager and vindicators on the rest.
fn rider_of(config: &Config, wave: i32, place: usize) -> Option<&'static str> {
    let id = match config.wave_counts {
        [_, normal, _] if wave == normal => "pillager",
        [.., hard] if wave >= hard && place == 0 => "evoker",
        [.., hard] if wave >= hard => "vindicator",
        _ => return None,
    };
    Some(id).filter(|id| !config.disabled.contains(&id.to_uppercase()))
}

fn answer_bells(mut deeds: EventReader<DeedEvent>, mut commands: Commands) {
    for &DeedEvent { dimension, position, .. } in deeds.iter().filter(|own| matches!(own.deed, Deed::Rang)) {
        commands.add(move |world: &mut World| {
            let (bell, radius) = (middle_of(position), Config::of(world).bell_radius);
            for own in wild::neighbours(world, dimension, bell, radius) {
                if own.position.distance(bell) <= radius && is_raider(world, own.entity) {
                    add_effect(world, own.entity, "glowing", 0, BELL_GLOW_TICKS, false);
                }
            }
        });
    }
}

/// Those that were not loaded when their raid ended.
fn free_leftovers(world: &mut World, mobs: &mut QueryState<(Entity, &Wild)>) {
    if world.resource::<Level>().age() % SWEEP_PERIOD == 0 {
        let is_over = |id| world.resource::<Raids>().all.iter().all(|raid| raid.id != id);
        let left = mobs
            .iter(world)
            .filter(|own| own.1.0 == crate::NAME && raid_id_of(world, own.0).is_some_and(is_over));
        left.map(|own| own.0).collect::<Vec<_>>().into_iter().for_each(|mob| let_go(world, mob));
    }
}
