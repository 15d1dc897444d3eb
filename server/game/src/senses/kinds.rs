//! Making an entity of any kind for someone.

use std::sync::LazyLock;

use skyholm_data::{List, full_id, nbt, short_id};
use skyholm_host::player::Player;

use super::{eyes, is_on_ground};
use crate::entities::{self, Shooter};
use crate::mobs::{self, MAX_MOBS_IN_A_CHUNK, SpawnReason};
use crate::prelude::*;
use crate::{hooks, projectiles};

/// Vanilla's kinds that cannot be made here.
const OTHER_NAMES: &str = "command_block_minecart end_crystal eye_of_ender fishing_bobber \
    interaction leash_knot llama_spit player shulker_bullet spawner_minecart";
/// The kinds that soon end, and that ask the guards about all that they do.
const FLEETING: &str = "area_effect_cloud arrow egg ender_pearl evoker_fangs experience_bottle \
    experience_orb dragon_fireball fireball firework_rocket lightning_bolt potion small_fireball snowball \
    spectral_arrow trident wither_skull";

/// The name of every kind of entity that 1.20.1 has.
pub static ENTITY_NAMES: LazyLock<Vec<&str>> = LazyLock::new(|| {
    let mobs = mobs::vanilla_kinds().iter().map(|kind| kind.look.name);
    mobs.chain(entities::kind_names()).chain(OTHER_NAMES.split_whitespace()).collect()
});

/// Whether this is one of vanilla's kinds that [`spawn`] can make.
pub fn can_spawn(id: &str) -> bool {
    is_plain(id) || mobs::is_vanilla_mob(id)
}

/// Makes an entity that a cause answers for. One that would stay needs the right to place a block there.
pub fn spawn(world: &mut World, cause: Cause, id: &str, at: Location, mut nbt: Compound) -> Option<Entity> {
    entities::can_hold_entities(world, at.dimension, at.position).then_some(())?;
    let is_fleeting = FLEETING.split_whitespace().any(|own| own == short_id(id));
    let cell = BlockPos::from_pos(at.position);
    (is_fleeting
        || skyholm_host::guard::ask_guards(world, cause, ActionKind::Place, at.dimension, cell).is_ok())
    .then_some(())?;
    if !is_plain(id) {
        return mobs::spawn_mob(world, id, at, nbt, SpawnReason::Plugin).ok();
    }
    nbt.insert("id", full_id(id));
    let rider_count = mobs::check(world, &mut nbt, SpawnReason::Plugin).ok()?;
    (rider_count == 0 || entities::mob_count(world, at) + rider_count <= MAX_MOBS_IN_A_CHUNK).then_some(())?;
    if !nbt.contains_key("Rotation") {
        nbt.insert("Rotation", List::Float(vec![at.yaw, at.pitch]));
    }
    let velocity = nbt::vector(nbt.get("Motion")).unwrap_or_default();
    Land { world, dimension: at.dimension }.launch(id, cause, at.position, velocity, nbt)
}

/// Has an entity shoot one of any kind from its eyes, the way that it looks. A bow's divergence is 1.
pub fn launch(
    world: &mut World,
    shooter: Entity,
    id: &str,
    speed: f64,
    divergence: f64,
    mut nbt: Compound,
) -> Option<Entity> {
    let (at, position) = (*world.get::<Location>(shooter)?, eyes(world, shooter)?);
    let lift = if is_on_ground(world, shooter) { 0.0 } else { 1.0 };
    let carried = hooks::velocity_of(world, shooter) * DVec3::new(1.0, lift, 1.0);
    let mut land = Land { world, dimension: at.dimension };
    let velocity = projectiles::scattered(&mut land, at.direction(), divergence) * speed + carried;
    let cause = land.cause_of(shooter, Force::Mob);
    nbt.insert("Motion", List::Double(velocity.to_array().into()));
    let shot = spawn(world, cause, id, Location { position, ..at }, nbt)?;
    if world.get::<Player>(shooter).is_none() {
        world.entity_mut(shot).insert(Shooter(shooter));
    }
    Some(shot)
}

fn is_plain(id: &str) -> bool {
    entities::kind_names().any(|own| own == short_id(id))
}
