//! The bar that shows a boss's health.

use skyholm_data::Uuid;
use skyholm_host::boss_bar::{BAR_PERIOD, Bar, BarColour, show_bar};
use skyholm_host::clock::Clock;
use skyholm_host::entity::Tracked;
use skyholm_host::player::players_nearby;

use super::name_of;
use crate::prelude::*;
use crate::vitals::{Attributes, Dead, Vitals};

const BAR_RANGE: f64 = 96.0;
/// The upper half of each bar's id. The lower is the mob's.
const BAR_KIND: u64 = u64::from_be_bytes(*b"boss mob");

#[derive(Component)]
pub struct Boss;

pub fn show_health(
    world: &mut World,
    bosses: &mut QueryState<(Entity, &Tracked, &Location, &Vitals, &Attributes), (With<Boss>, Without<Dead>)>,
) {
    if !world.resource::<Clock>().tick.is_multiple_of(BAR_PERIOD) {
        return;
    }
    let mut shown = Vec::new();
    for (boss, tracked, at, vitals, attributes) in bosses.iter(world) {
        let fraction = vitals.health / attributes.get("max_health") as f32;
        let bar =
            Bar { title: name_of(world, boss), fraction, colour: BarColour::Purple, has_notches: false };
        let is_near = |&player: &Entity| {
            world.get::<Location>(player).is_some_and(|own| own.position.distance(at.position) <= BAR_RANGE)
        };
        let near = players_nearby(world, at.dimension, BlockPos::from_pos(at.position)).filter(is_near);
        shown.extend(
            near.map(|player| (player, Uuid::from_u64_pair(BAR_KIND, tracked.id() as u64), bar.clone())),
        );
    }
    shown.into_iter().for_each(|(player, id, bar)| show_bar(world, player, id, bar));
}
