//! Entities that move by rules of their own. All their state but place and speed is their NBT.

use skyholm_data::nbt::{self, uuid_value};
use skyholm_data::{ChunkPos, List, Value, full_id};
use skyholm_host::clock::Clock;
use skyholm_host::entity::{FieldType, Metadata, Tracked};
use skyholm_host::player::Players;

use super::physics::{MAX_SPEED, Velocity};
use super::{DroppedItem, OfKind, Saved, has_room_for_entity_nbt, remove, saved, summon};
use crate::prelude::*;
use crate::simulation::{Work, is_simulated, within_budget};
use crate::vitals::VOID_DEPTH;

/// The block that it set out from, for the guards.
pub(super) const ORIGIN_KEY: &str = "skyholm:origin";

/// Whether a mob set it going.
const BY_MOB_KEY: &str = "skyholm:by_mob";

/// On what a mob has shot, until it is put away.
#[derive(Clone, Copy, Component)]
pub struct Shooter(pub Entity);

/// On an arrow in the ground that nobody can pick up. A battle leaves thousands, so they take few turns.
#[derive(Component)]
pub struct Litter;

impl Litter {
    /// The ticks from one turn to the next.
    pub const PERIOD: u32 = 8;
}

#[derive(Default, Component)]
pub(super) struct Active {
    last_tick: u64,
    age: u32,
}

/// One of them, during its tick.
pub struct Body {
    pub entity: Entity,
    pub kind: &'static str,
    pub position: DVec3,
    pub velocity: DVec3,
    pub yaw: f32,
    pub pitch: f32,
    /// How many ticks it has had since it woke, with this one.
    pub age: u32,
    size: [f64; 2],
}

impl Body {
    pub fn bounds(&self) -> Aabb {
        Aabb::from_bottom_size(self.position, DVec3::new(self.size[0], self.size[1], self.size[0]))
    }

    /// Moves as far as blocks let it, and loses its speed toward them. Says whether it has landed.
    pub fn slide(&mut self, land: &Land) -> bool {
        let wanted = self.velocity.clamp_length_max(MAX_SPEED);
        let moved = collision::slide(land.chunks(), self.bounds(), wanted);
        (self.position, self.velocity) =
            (self.position + moved, DVec3::select(moved.cmpeq(wanted), wanted, DVec3::ZERO));
        moved.y > wanted.y
    }

    /// The same, with gravity and the drag of the air.
    pub fn fall(&mut self, land: &Land, gravity: f64) -> bool {
        self.pull(land, gravity);
        let has_landed = self.slide(land);
        self.velocity *= 0.98;
        has_landed
    }

    pub fn pull(&mut self, land: &Land, gravity: f64) {
        self.velocity.y -= if land.saved(self.entity).is_set("NoGravity") { 0.0 } else { gravity };
    }

    /// Sets one of the fields that its viewers keep.
    pub fn show(
        &self,
        land: &mut Land,
        index: u8,
        kind: FieldType,
        value: impl skyholm_data::protocol::Encode,
    ) {
        if let Some(mut metadata) = land.world.get_mut::<Metadata>(self.entity) {
            metadata.set(index, kind, value);
        }
    }
}

impl Land<'_> {
    /// Sets an entity going, and remembers what did.
    pub fn launch(
        &mut self,
        kind: &str,
        cause: Cause,
        point: DVec3,
        velocity: DVec3,
        mut nbt: Compound,
    ) -> Option<Entity> {
        nbt.extend(compound! { "id" => full_id(kind), "Motion" => List::Double(velocity.to_array().into()) });
        match cause {
            Cause::Player(player) => {
                nbt.insert("Owner", uuid_value(self.world.get::<Tracked>(player)?.uuid()))
            }
            Cause::Force(_, Some(source)) => nbt.insert(ORIGIN_KEY, vec![source.x, source.y, source.z]),
            _ => None,
        };
        nbt.extend(
            matches!(cause, Cause::Force(Force::Mob, _)).then(|| (BY_MOB_KEY.to_owned(), true.into())),
        );
        let at = Location { dimension: self.dimension, position: point, yaw: 0.0, pitch: 0.0 };
        self.spend(16);
        has_room_for_entity_nbt(self.world, at, nbt.written_size(""))
            .then(|| summon(self.world, self.dimension, point, nbt))?
    }

    /// Who answers for an entity: a player for themselves and for what they have shot or thrown, and else where it began.
    pub fn cause_of(&self, entity: Entity, force: Force) -> Cause {
        let (nbt, here) = (
            self.saved(entity),
            self.world.get::<Location>(entity).map(|at| BlockPos::from_pos(at.position)),
        );
        let thrower = self.world.get::<DroppedItem>(entity).and_then(DroppedItem::thrower);
        match thrower.or_else(|| nbt::uuid(nbt.get("Owner"))) {
            _ if self.is_player(entity) => Cause::Player(entity),
            Some(owner) => {
                self.world.resource::<Players>().find(owner).map_or(Cause::Force(force, None), Cause::Player)
            }
            None if self.world.get::<crate::mobs::Mob>(entity).is_some() => Cause::Force(force, here),
            None => {
                let force = if nbt.is_set(BY_MOB_KEY) { Force::Mob } else { force };
                Cause::Force(force, nbt::ints(nbt.get(ORIGIN_KEY)).map(BlockPos::from).or(here))
            }
        }
    }

    /// The mob or player who shot or threw an entity, if they are still there.
    pub fn shooter_of(&self, entity: Entity) -> Option<Entity> {
        let mob = self
            .world
            .get::<Shooter>(entity)
            .map(|own| own.0)
            .filter(|&own| self.world.get_entity(own).is_some());
        mob.or_else(|| self.cause_of(entity, Force::Projectile).player())
    }

    /// Makes an entity come from beyond the world, so that no guard takes it for a place's own.
    pub fn disown(&mut self, entity: Entity) {
        self.save(entity, ORIGIN_KEY, vec![skyholm_data::WORLD_LIMIT; 3]);
    }

    pub fn saved(&self, entity: Entity) -> &Compound {
        saved(self.world, entity)
    }

    pub fn save(&mut self, entity: Entity, key: &str, value: impl Into<Value>) {
        if let Some(mut saved) = self.world.get_mut::<Saved>(entity) {
            saved.0.insert(key, value);
        }
    }

    /// Adds to a number in an entity's NBT, and gives the sum.
    pub fn add_to(&mut self, entity: Entity, key: &str, amount: i32) -> i32 {
        let sum = self.saved(entity).int(key).unwrap_or(0).saturating_add(amount);
        self.save(entity, key, sum);
        sum
    }
}

/// Those that have waited longest go first, so a budget slows all of an area's alike.
pub(super) fn tick_bodies(
    world: &mut World,
    all: &mut QueryState<(Entity, &Active, &Location, &Tracked, Option<&Litter>)>,
) {
    let now = world.resource::<Clock>().tick;
    let live = all.iter(world).filter(|(_, active, at, _, litter)| {
        (litter.is_none() || now.abs_diff(active.last_tick) >= Litter::PERIOD.into())
            && is_simulated(world, at.dimension, at.chunk())
    });
    let mut live: Vec<_> = live
        .map(|(entity, active, &at, tracked, _)| ((active.last_tick, tracked.id()), entity, at))
        .collect();
    live.sort_unstable_by_key(|own| own.0);
    for (_, entity, at) in live {
        within_budget(world, at.dimension, BlockPos::from_pos(at.position), Work::Entities, |land| {
            _ = tick_body(land, entity)
        });
    }
}

fn tick_body(land: &mut Land, entity: Entity) -> Option<()> {
    let (at, OfKind(kind), now) =
        (*land.world.get::<Location>(entity)?, *land.world.get(entity)?, land.now());
    let (velocity, mut active) =
        (land.world.get::<Velocity>(entity)?.0, land.world.get_mut::<Active>(entity)?);
    (active.last_tick, active.age) = (now, active.age.saturating_add(1));
    let (Location { position, yaw, pitch, .. }, age) = (at, active.age);
    let mut body = Body {
        entity,
        kind: kind.name,
        position,
        velocity: velocity.clamp_length_max(MAX_SPEED),
        yaw,
        pitch,
        age,
        size: kind.size,
    };
    land.spend(3);
    if kind.tick?(land, &mut body).is_none()
        || body.position.y < f64::from(land.chunks().kind().min_y() - VOID_DEPTH)
    {
        remove(land.world, entity);
        return None;
    }
    // It may only go where it can be saved.
    if land.chunks().check_chunk(ChunkPos::from_pos(body.position)).is_err() {
        (body.position, body.velocity) = (position, body.velocity * DVec3::Y);
    }
    land.world.get_mut::<Velocity>(entity)?.0 = body.velocity;
    land.world.get_mut::<Location>(entity)?.set_if_neq(Location {
        position: body.position,
        yaw: body.yaw,
        pitch: body.pitch,
        ..at
    });
    Some(())
}
