//! Turning a zombie villager back into a villager.

use skyholm_data::nbt::{self, list_of, uuid_value};
use skyholm_data::protocol::Sound;
use skyholm_host::entity::Tracked;
use skyholm_host::player::Players;

use super::eggs::BABY_AGE;
use super::{Mob, MobTurn, spawn, state};
use crate::advancements::{Fact, trigger};
use crate::entities::saved;
use crate::places::{chance, show_status};
use crate::prelude::*;
use crate::vitals::{add_effect, effect_level, remove_effects};

const CURE_TICKS: std::ops::RangeInclusive<i32> = 3600..=6000;
const CURE_STATUS: u8 = 16;
/// What its gratitude adds to its gossip about the player who cured it.
const GRATITUDE: [(&str, i32); 2] = [("major_positive", 20), ("minor_positive", 25)];

pub fn is_being_cured(nbt: &Compound) -> bool {
    nbt.int("ConversionTime") >= Some(0)
}

/// With a golden apple. `None` unless it is weakened, and not yet being cured.
pub fn begin(world: &mut World, zombie: Entity, player: Entity) -> Option<()> {
    (effect_level(world, zombie, "weakness") > 0 && !is_being_cured(saved(world, zombie))).then_some(())?;
    let (ticks, healer) =
        (chance(world).gen_range(CURE_TICKS), uuid_value(world.get::<Tracked>(player)?.uuid()));
    remove_effects(world, zombie, |name| name == "weakness");
    add_effect(world, zombie, "strength", 0, ticks, true);
    show_status(world, zombie, CURE_STATUS);
    state::change(world, zombie, |nbt| {
        nbt.extend(compound! { "ConversionTime" => ticks, "ConversionPlayer" => healer, "PersistenceRequired" => true })
    })
}

/// The goal that counts the cure down.
pub fn recover(turn: &mut MobTurn) -> Option<()> {
    let ticks =
        turn.every(20).then(|| turn.nbt().int("ConversionTime")).flatten().filter(|&ticks| ticks >= 0)?;
    turn.land.save(turn.entity, "ConversionTime", (ticks - 20).max(0));
    (ticks <= 20).then_some(())?;
    let (healer, is_baby, cell) =
        (turn.nbt().get("ConversionPlayer").cloned(), turn.mob().facts.is_baby, turn.cell());
    let player = nbt::uuid(healer.as_ref()).and_then(|uuid| turn.land.world.resource::<Players>().find(uuid));
    let zombie = turn.entity;
    let villager = spawn::convert_with(turn.land.world, zombie, "villager", |world, villager| {
        let facts = [("zombie", Fact::Entity(Some(zombie))), ("villager", Fact::Entity(Some(villager)))];
        player.into_iter().for_each(|player| trigger(world, player, "cured_zombie_villager", &facts));
    })?;
    turn.land.sound(cell, Sound::EntityZombieVillagerConverted);
    turn.land.world.get_mut::<Mob>(villager)?.age = if is_baby { BABY_AGE } else { 0 };
    state::change(turn.land.world, villager, |nbt| {
        let mut gossips = nbt.take_children("Gossips");
        for ((kind, value), healer) in GRATITUDE.into_iter().zip(healer.iter().cycle()) {
            gossips.retain(|own| own.get("Target") != Some(healer) || own.string("Type") != Some(kind));
            gossips.push(compound! { "Target" => healer.clone(), "Type" => kind, "Value" => value });
        }
        nbt.insert("Gossips", list_of(gossips));
    });
    Some(())
}
