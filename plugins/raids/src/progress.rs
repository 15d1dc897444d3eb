//! A raid's life, from its first countdown to its end.

use std::collections::HashMap;

use skyholm_game::{
    add_effect, advancements, claimed_near, is_in_village, is_rule_on, is_simulated, play_to,
};
use skyholm_host::boss_bar::BAR_PERIOD;
use skyholm_host::clock::Clock;

use crate::prelude::*;
use crate::raid::{COUNTDOWN_TICKS, Stage};
use crate::{bar, ground, members, rewards};

const PERIOD: i32 = BAR_PERIOD as i32;
const LONGEST_TICKS: i32 = 48_000;
const LULL_TICKS: i32 = 40;
const AFTERMATH_TICKS: i32 = 600;
const HERO_TICKS: i32 = 48_000;
/// After a pause its villagers and raiders are not all loaded at once, so for this long nothing is concluded.
const WAKING_TICKS: i32 = 100;
const HORN_DISTANCE: f64 = 13.0;

/// By raid, for how many ticks its centre has been ticking.
#[derive(Default, Resource)]
pub struct Watches(HashMap<i32, i32>);

impl Watches {
    /// For one that has just begun, and needs no time to wake.
    pub fn begin(&mut self, id: i32) {
        self.0.insert(id, WAKING_TICKS);
    }
}

pub fn build(setup: &mut Setup) {
    setup.world().init_resource::<Watches>();
    setup.system(Phase::Simulate, advance_all);
}

fn advance_all(world: &mut World) {
    if !world.resource::<Clock>().tick.is_multiple_of(BAR_PERIOD) {
        return;
    }
    for place in (0..world.resource::<Raids>().all.len()).rev() {
        let raid = &world.resource::<Raids>().all[place];
        let (id, dimension) = (raid.id, world.resource::<Dimensions>().find(&raid.dimension));
        if dimension.is_some_and(|own| !is_simulated(world, own, raid.centre().to_chunk_pos())) {
            world.resource_mut::<Watches>().0.remove(&id);
            continue;
        }
        let mut raid = raid.clone();
        match dimension.and_then(|dimension| advance(world, &mut raid, dimension)) {
            Some(()) => world.resource_mut::<Raids>().all[place] = raid,
            None => {
                world.resource_mut::<Raids>().all.remove(place);
                world.resource_mut::<Watches>().0.remove(&id);
                let left = dimension.map_or(Vec::new(), |dimension| members::of(world, &raid, dimension));
                left.into_iter().for_each(|mob| members::let_go(world, mob));
            }
        }
    }
}

/// `None` once it is to be removed.
fn advance(world: &mut World, raid: &mut Raid, dimension: DimensionId) -> Option<()> {
    let watched_ticks = world.resource_mut::<Watches>().into_inner().0.entry(raid.id).or_default();
    *watched_ticks = (*watched_ticks + PERIOD).min(WAKING_TICKS);
    let (is_awake, mut left) = (*watched_ticks == WAKING_TICKS, members::of(world, raid, dimension));
    if is_awake {
        (raid.ticks, raid.stage_ticks) = (raid.ticks + PERIOD, raid.stage_ticks + PERIOD);
        if raid.is_over() && raid.stage_ticks >= AFTERMATH_TICKS {
            (raid.stage == Stage::Victory).then(|| rewards::place(world, raid, dimension));
            return None;
        }
        if !raid.is_over() {
            (raid.ticks < LONGEST_TICKS
                && difficulty(world) != Difficulty::Peaceful
                && !is_rule_on(world, "disableRaids"))
            .then_some(())?;
            follow_village(world, raid, dimension)?;
            fight(world, raid, dimension, &mut left)?;
        }
    }
    bar::show(world, raid, dimension, &left);
    Some(())
}

/// The centre moves to what is left of the village. With nothing left it is lost, or before any wave called off.
fn follow_village(world: &mut World, raid: &mut Raid, dimension: DimensionId) -> Option<()> {
    let centre = raid.centre();
    if is_in_village(world, dimension, centre) {
        return Some(());
    }
    match claimed_near(world, dimension, centre, 56)
        .into_iter()
        .min_by_key(|&site| middle_of(site).distance(middle_of(centre)) as i32)
    {
        Some(site) => raid.set_centre(site),
        None if raid.wave == 0 => return None,
        None => raid.enter(Stage::Defeat),
    }
    Some(())
}

fn fight(world: &mut World, raid: &mut Raid, dimension: DimensionId, left: &mut Vec<Entity>) -> Option<()> {
    match raid.stage {
        Stage::Countdown if raid.stage_ticks >= COUNTDOWN_TICKS => {
            let outcome = send_wave(world, raid, dimension);
            left.extend(
                outcome
                    .map_err(|reason| {
                        raid.explain(world, dimension, &format!("The raid is called off: {reason}"))
                    })
                    .ok()?,
            );
            raid.full_health = members::health_of(world, left);
        }
        Stage::Wave if left.is_empty() => {
            raid.enter(if raid.wave < raid.wave_count() { Stage::Countdown } else { Stage::Lull })
        }
        Stage::Wave => {
            members::tend(world, raid, dimension, left);
            if left.len() <= Config::of(world).highlight_count {
                left.iter().for_each(|&mob| _ = add_effect(world, mob, "glowing", 0, 3 * PERIOD, false));
            }
        }
        Stage::Lull if raid.stage_ticks >= LULL_TICKS => {
            raid.enter(Stage::Victory);
            for hero in raid.present_heroes(world, dimension) {
                add_effect(world, hero, "hero_of_the_village", raid.tier().0 as u8, HERO_TICKS, false);
                advancements::trigger(world, hero, "hero_of_the_village", &[]);
            }
        }
        _ => {}
    }
    Some(())
}

fn send_wave(world: &mut World, raid: &mut Raid, dimension: DimensionId) -> Result<Vec<Entity>, String> {
    let point = ground::spawn_point(world, dimension, raid.centre());
    let point = point.ok_or("raiders need a full block under the open sky to stand on, within 64 blocks")?;
    raid.wave += 1;
    raid.enter(Stage::Wave);
    let brought = members::bring_wave(world, raid, dimension, point)?;
    for player in raid.players(world, dimension) {
        let here = world.get::<Location>(player).map_or(DVec3::ZERO, |at| at.position);
        let toward = DVec3 { y: 0.0, ..middle_of(point) - here }.normalize_or_zero();
        play_to(world, player, here + toward * HORN_DISTANCE, Sound::EventRaidHorn, 64.0);
    }
    Ok(brought)
}
