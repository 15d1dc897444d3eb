//! Finding the bodies in a space, and hitting or pushing them, whatever they are.

use bevy_ecs::world::EntityRef;
use skyholm_host::Settings;
use skyholm_host::guard::ask_guards_about;
use skyholm_host::player::{Player, Stance, players_nearby};

use super::decor::{self, Decor};
use super::orbs::Orb;
use super::physics::Velocity;
use super::{DroppedItem, OfKind, items, remove, rooms, saved};
use crate::mobs::Mob;
use crate::prelude::*;
use crate::vehicles;
use crate::vitals::{self, Blow, Vitals};

/// No body reaches further than this from its feet.
const MAX_REACH: f64 = 2.0;

/// The space that an entity fills, unless it cannot be touched.
pub fn body_of(world: &World, entity: Entity) -> Option<Aabb> {
    space_of(world, entity).filter(|_| vitals::has_body(world, entity))
}

/// Where a player or mob looks from.
pub fn eyes_of(world: &World, entity: Entity) -> Option<DVec3> {
    let feet = world.get::<Location>(entity)?.position;
    let of_mob = world.get::<Mob>(entity).map(|mob| feet + DVec3::Y * mob.facts.size[1] * 0.88);
    of_mob.or_else(|| Some(world.get::<Stance>(entity)?.eyes(feet)))
}

/// Like [`body_of`], but for the dead and for spectators too.
pub fn space_of(world: &World, entity: Entity) -> Option<Aabb> {
    let feet = world.get::<Location>(entity)?.position;
    if let Some(stance) = world.get::<Stance>(entity) {
        return Some(stance.body(feet));
    }
    let of_kind = || Some(world.get::<OfKind>(entity)?.0.size);
    let [width, height] = world.get::<Mob>(entity).map(|mob| mob.facts.size).or_else(of_kind)?;
    let is_marker = || world.get::<Decor>(entity).is_some() && saved(world, entity).is_set("Marker");
    (width > 0.0 && !is_marker()).then(|| Aabb::from_bottom_size(feet, DVec3::new(width, height, width)))
}

/// Adds to the speed of what the server moves.
pub fn push(world: &mut World, entity: Entity, change: DVec3) {
    let mob = world.get_mut::<Mob>(entity).map(Mut::into_inner);
    // A mob with no AI stays where it is put.
    if mob.is_none_or(|mob| {
        mob.is_thrown |= change != DVec3::ZERO;
        mob.facts.has_ai
    }) {
        world.get_mut::<Velocity>(entity).iter_mut().for_each(|velocity| velocity.0 += change);
    }
}

/// Moves such an entity at once.
pub fn displace(world: &mut World, entity: Entity, offset: DVec3) {
    if world.get::<Velocity>(entity).is_some() {
        world.get_mut::<Location>(entity).iter_mut().for_each(|at| at.position += offset);
    }
}

impl Land<'_> {
    pub fn is_player(&self, entity: Entity) -> bool {
        self.world.get::<Player>(entity).is_some()
    }

    pub fn players_in(&self, space: Aabb) -> Vec<Entity> {
        let nearby = players_nearby(self.world, self.dimension, BlockPos::from_pos(space.min()));
        nearby
            .filter(|&player| {
                body_of(self.world, player).is_some_and(|body| collision::overlaps(body, space))
            })
            .collect()
    }

    /// The players too.
    pub fn bodies_in(&mut self, space: Aabb) -> Vec<Entity> {
        self.bodies_where(space, |_| true)
    }

    /// Those that pass a test, which comes first since it is cheaper than finding a body.
    pub fn bodies_where(&mut self, space: Aabb, is_wanted: impl Fn(EntityRef) -> bool) -> Vec<Entity> {
        let area = Area::between(
            BlockPos::from_pos(space.min() - MAX_REACH),
            BlockPos::from_pos(space.max() + MAX_REACH),
        );
        let (mut found, mut seen_count) = (self.players_in(space), 0);
        let is_wanted = |entity: Entity| self.world.get_entity(entity).is_some_and(&is_wanted);
        found.retain(|&player| is_wanted(player));
        let others = rooms::live_in(self.world, self.dimension, area).inspect(|_| seen_count += 1);
        found.extend(others.filter(|&entity| {
            is_wanted(entity)
                && body_of(self.world, entity).is_some_and(|body| collision::overlaps(body, space))
        }));
        self.spend(seen_count / 8);
        found
    }

    /// The players and mobs.
    pub fn living_in(&mut self, space: Aabb) -> Vec<Entity> {
        self.bodies_where(space, |entity| entity.contains::<Vitals>())
    }

    /// Whether `pvp` and the guards let a cause harm an entity.
    pub fn may_hurt(&self, cause: Cause, entity: Entity) -> bool {
        let is_fight = self.is_player(entity) && cause.player().is_some_and(|player| player != entity);
        let kind =
            if self.world.get::<Vitals>(entity).is_some() { ActionKind::Hurt } else { ActionKind::Break };
        let (cause, is_ruled_out) = match cause {
            Cause::Force(Force::Mob, _) if kind == ActionKind::Break => {
                (Cause::Force(Force::Mob, None), !rules::is_on(self.world, "mobGriefing"))
            }
            _ => (cause, false),
        };
        !is_ruled_out
            && (!is_fight || self.world.resource::<Settings>().properties.pvp)
            && ask_guards_about(self.world, cause, kind, entity).is_ok()
    }

    /// Deals a vanilla kind of damage from a point. `None` if it did not get through.
    pub fn strike(
        &mut self,
        cause: Cause,
        entity: Entity,
        kind: &str,
        amount: f32,
        from: Option<DVec3>,
    ) -> Option<()> {
        self.deal(entity, Blow { kind, amount, cause, attacker: cause.player(), from })
    }

    /// The same, by anyone.
    pub fn deal(&mut self, entity: Entity, blow: Blow) -> Option<()> {
        let (Blow { kind, amount, cause, .. }, target) = (blow, self.world.get_entity(entity)?);
        self.may_hurt(cause, entity).then_some(())?;
        if target.contains::<Vitals>() {
            vitals::deal(self.world, entity, blow)
        } else if self.saved(entity).is_set("Invulnerable") {
            None
        } else if target.contains::<Decor>() {
            decor::strike(self.world, entity, kind == "explosion")
        } else if target.contains::<DroppedItem>() {
            items::blast(self.world, entity, amount)
        } else if target.contains::<Orb>() {
            remove(self.world, entity);
            Some(())
        } else {
            vehicles::damage(self, entity, amount, kind == "explosion")
        }
    }
}
