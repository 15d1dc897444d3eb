//! What a spell has laid on something that flies, for whoever it hits.

use crate::entities::Body;
use crate::mobs::fling;
use crate::prelude::*;
use crate::vitals;

const KEY: &str = "skyholm:curse";

/// What a hit does beside its damage.
#[derive(Default)]
pub struct Curse<'a> {
    /// An effect, with its amplifier and its ticks.
    pub effect: Option<(&'a str, f64, f64)>,
    /// For how many ticks its victim burns.
    pub fire_ticks: f64,
    /// How hard they are thrown, in blocks a tick.
    pub push: f64,
}

impl Curse<'_> {
    /// The NBT of a projectile that has this curse and does this damage.
    pub fn with_damage(self, damage: f64) -> Compound {
        let (effect, amplifier, ticks) = self.effect.unwrap_or_default();
        let curse = compound! {
            "effect" => effect, "amplifier" => amplifier as i32, "ticks" => ticks as i32,
            "fire" => self.fire_ticks as i32, "push" => self.push as f32,
        };
        compound! { KEY => curse, "damage" => damage }
    }
}

pub fn lay(land: &mut Land, body: &Body, victim: Entity) -> Option<()> {
    let curse = land.saved(body.entity).child(KEY)?.clone();
    let number = |key| curse.int(key).unwrap_or(0).clamp(0, 1_000_000);
    vitals::add_effect(
        land.world,
        victim,
        curse.string("effect")?,
        number("amplifier").min(255) as u8,
        number("ticks"),
        true,
    );
    vitals::set_on_fire(land.world, victim, number("fire"));
    let push = curse.float("push").filter(|&push| push > 0.0 && push.is_finite())?;
    fling(land.world, victim, body.velocity.normalize_or_zero() * f64::from(push) + DVec3::Y * 0.3);
    Some(())
}
