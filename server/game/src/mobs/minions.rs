//! Mobs that another has called up. They fight its fights, and go when it does.

use skyholm_data::List;
use skyholm_data::nbt::uuid_value;
use skyholm_host::entity::Tracked;

use super::state::keys;
use super::wild::{self, Dress};
use super::{Mob, MobTurn, SpawnReason};
use crate::prelude::*;
use crate::vitals::has_body;

/// What stands for the plugin that brought one.
pub const MINIONS: &str = "minions";
/// No mob has more at once.
pub const MAX_MINIONS: usize = 48;
/// How long one that has been loaded waits for its master to be.
const PATIENCE_TICKS: u32 = 100;
const SEARCH_REACH: f64 = 64.0;

/// On a master. Some may have gone.
#[derive(Default, Component)]
struct Minions(Vec<Entity>);

#[derive(Component)]
enum Master {
    Found(Entity),
    SoughtFor(u32),
}

/// A mob's living minions.
pub fn minions_of(world: &World, master: Entity) -> Vec<Entity> {
    let all = world.get::<Minions>(master).into_iter().flat_map(|own| &own.0);
    all.copied().filter(|&own| world.get::<Mob>(own).is_some() && has_body(world, own)).collect()
}

/// Beside its master. It drops nothing.
pub fn summon(turn: &mut MobTurn, id: &str, mut dress: Dress) -> Option<Entity> {
    (minions_of(turn.land.world, turn.entity).len() < MAX_MINIONS).then_some(())?;
    let (here, walker) = (turn.cell(), turn.mob().walker());
    let beside = (0..4).find_map(|_| {
        let cell = turn.land.near(here, [3, 0, 3]);
        Some(DVec3 { y: walker.floor_at(turn.land.chunks(), cell)?, ..middle_of(cell) })
    });
    dress.nbt.extend(compound! {
        keys::MASTER => uuid_value(turn.land.world.get::<Tracked>(turn.entity)?.uuid()),
        "DeathLootTable" => "minecraft:empty",
        "HandDropChances" => List::Float(vec![0.0; 2]),
        "ArmorDropChances" => List::Float(vec![0.0; 4]),
    });
    let at = Location { position: beside.unwrap_or(turn.at.position), ..turn.at };
    turn.land.spend(32);
    let minion = wild::release(turn.land.world, MINIONS, id, at, dress, SpawnReason::Other).ok()?;
    bind(turn.land.world, minion, turn.entity);
    Some(minion)
}

/// `None` once it has gone.
pub fn serve(turn: &mut MobTurn) -> Option<()> {
    let Some(uuid) = turn.mob().facts.master.filter(|_| turn.every(10)) else { return Some(()) };
    let waited = match turn.land.world.get::<Master>(turn.entity) {
        Some(&Master::Found(master)) => {
            match turn.land.world.get::<Mob>(master).filter(|_| has_body(turn.land.world, master)) {
                Some(mob) => {
                    let target =
                        mob.target.filter(|&target| turn.target().is_none() && turn.may_fight(target));
                    target.into_iter().for_each(|target| turn.set_target(Some(target)));
                    return Some(());
                }
                None => PATIENCE_TICKS,
            }
        }
        Some(&Master::SoughtFor(ticks)) => ticks,
        None => 0,
    };
    if waited >= PATIENCE_TICKS {
        return (!wild::dismiss(turn.land.world, turn.entity)).then_some(());
    }
    match turn
        .mobs_near(SEARCH_REACH)
        .into_iter()
        .find(|&other| turn.land.world.get(other).map(Tracked::uuid) == Some(uuid))
    {
        Some(master) => bind(turn.land.world, turn.entity, master),
        None => _ = turn.land.world.entity_mut(turn.entity).insert(Master::SoughtFor(waited + 10)),
    }
    Some(())
}

fn bind(world: &mut World, minion: Entity, master: Entity) {
    let all = [minions_of(world, master), vec![minion]].concat();
    world.entity_mut(master).insert(Minions(all));
    world.entity_mut(minion).insert(Master::Found(master));
}
