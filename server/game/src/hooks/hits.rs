//! A hit as plugins see it, and the questions that are asked as it lands.

use skyholm_data::registry::DamageType;
use skyholm_host::Settings;

use crate::prelude::*;
use crate::vitals;

/// Some damage, and where it comes from.
#[derive(Clone, Copy, Debug)]
pub struct Hit {
    /// Its type.
    pub kind: &'static DamageType,
    /// In half hearts, before armour.
    pub amount: f32,
    /// The player or mob behind it.
    pub attacker: Option<Entity>,
    /// The projectile, or else the attacker.
    pub direct: Option<Entity>,
}

/// Marks a body that only damage which bypasses invulnerability can hurt.
#[derive(Component)]
pub struct Shielded;

/// Asked about an attacker whose hit the guards have allowed.
pub struct Dealing {
    /// Whom it is aimed at.
    pub victim: Entity,
    /// Its amount may be changed.
    pub hit: Hit,
}

/// Asked about the victim next.
pub struct Taking {
    /// Its amount may be changed. At 0 it does not count as a hit.
    pub hit: Hit,
    /// Whether armour lessens it.
    pub meets_armour: bool,
    /// Whether it wears the armour. With `None` it does if it meets it.
    pub wears_armour: Option<bool>,
}

/// Asked about a body whose health is gone, before any totem is used.
pub struct Dying {
    /// The last hit.
    pub hit: Hit,
    /// If this is set, it lives on with half a heart.
    pub is_prevented: bool,
}

/// Told of a victim whom a hit has hurt.
pub struct Taken(pub Hit);

/// Told of its attacker.
pub struct Dealt {
    /// Who was hurt.
    pub victim: Entity,
    /// By what.
    pub hit: Hit,
    /// Whether the victim is about to die of it.
    pub is_fatal: bool,
}

/// Hurts a player or mob, if `pvp` and the guards allow it. `None` if it did not get through.
pub fn inflict(world: &mut World, victim: Entity, hit: Hit) -> Option<()> {
    let (cause, from) = vitals::blame(world, hit.attacker);
    let is_fight = cause.player().is_some_and(|player| player != victim)
        && world.get::<skyholm_host::player::Player>(victim).is_some();
    (!is_fight || world.resource::<Settings>().properties.pvp).then_some(())?;
    vitals::deal_with(world, victim, hit, cause, from.filter(|_| hit.attacker != Some(victim)))
}
