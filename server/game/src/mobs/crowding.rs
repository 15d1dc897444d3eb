//! Mobs push one another apart, give way to players, and are hurt by too tight a crowd.

use rustc_hash::FxHashMap;
use skyholm_host::clock::Clock;
use skyholm_host::entity::Riding;
use skyholm_host::guard::ask_guards_about;
use skyholm_host::player::Players;
use skyholm_host::scoreboard::may_collide;

use super::Mob;
use crate::entities::{Velocity, body_of};
use crate::hooks::{Pushing, ask_about_two};
use crate::prelude::*;
use crate::simulation::is_simulated;
use crate::vitals::{self, Dead};

const PERIOD: u64 = 2;
const PUSH: f64 = 0.05;
/// Bodies are sorted into columns this wide, and each is held against the four nearest.
const COLUMN_WIDTH: f64 = 2.0;
/// A body looks at no more others than this, so that the cost of a crowd grows no faster than the crowd.
const MAX_NEIGHBOURS: usize = 64;
const CRAMMING_DAMAGE: f32 = 6.0;

pub fn jostle(
    world: &mut World,
    mobs: &mut QueryState<(Entity, &Mob, &Location), (Without<Riding>, Without<Dead>)>,
) {
    if !world.resource::<Clock>().tick.is_multiple_of(PERIOD) {
        return;
    }
    let movable = mobs.iter(world).filter(|(_, mob, _)| mob.facts.has_ai).map(|(entity, mob, &at)| {
        let [width, height] = mob.facts.size;
        (entity, at, Aabb::from_bottom_size(at.position, DVec3::new(width, height, width)))
    });
    let mut bodies: Vec<_> = movable.collect();
    let mob_count = bodies.len();
    let players = world.resource::<Players>().all().iter().filter(|_| mob_count > 0);
    bodies.extend(players.filter_map(|&player| Some((player, *world.get(player)?, body_of(world, player)?))));

    let column = |at: &Location, [x, z]: [f64; 2]| {
        (
            at.dimension,
            [at.position.x + x, at.position.z + z].map(|axis| (axis / COLUMN_WIDTH).floor() as i32),
        )
    };
    // Each column's last body, and for each body the one before it.
    let mut last = FxHashMap::with_capacity_and_hasher(bodies.len(), Default::default());
    let before: Vec<_> = bodies
        .iter()
        .enumerate()
        .map(|(index, body)| last.insert(column(&body.1, [0.0; 2]), index))
        .collect();
    let most = usize::try_from(rules::number(world, "maxEntityCramming")).unwrap_or(0);
    for &(entity, at, body) in &bodies[..mob_count] {
        let corners = [[-1.0, -1.0], [-1.0, 1.0], [1.0, -1.0], [1.0, 1.0]];
        let near = corners.into_iter().flat_map(|corner| {
            std::iter::successors(last.get(&column(&at, corner)).copied(), |&index| before[index])
        });
        let (mut push, mut count) = (DVec3::ZERO, 0);
        for index in near.take(MAX_NEIGHBOURS) {
            let (other, there, space) = bodies[index];
            // A visitor may not shove a team's animals out of their pen.
            let may_push = || {
                index < mob_count
                    || ask_guards_about(world, Cause::Player(other), ActionKind::Take, entity).is_ok()
            };
            if other != entity
                && collision::overlaps(body, space)
                && may_collide(world, entity, other)
                && may_push()
                && !ask_about_two(world, other, entity, Pushing { other: entity, is_refused: false })
                    .is_refused
            {
                let apart =
                    DVec3::new(f64::from(entity.index() % 7) - 3.1, 0.0, f64::from(entity.index() % 5) - 2.1);
                push += (DVec3 { y: 0.0, ..at.position - there.position } + apart * 1e-3).normalize_or_zero();
                count += 1;
            }
        }
        if count > 0 && is_simulated(world, at.dimension, at.chunk()) {
            let is_fixed = world.get::<Mob>(entity).is_none_or(|mob| mob.facts.speed == 0.0);
            if let Some(mut velocity) = world.get_mut::<Velocity>(entity).filter(|_| !is_fixed) {
                velocity.0 += push.clamp_length_max(2.0) * PUSH;
            }
            if most > 0 && count >= most && crate::places::chance(world).gen_ratio(1, 2) {
                vitals::hurt(world, entity, "cramming", CRAMMING_DAMAGE, None);
            }
        }
    }
}
