//! The types of conditions.

mod biome;
mod block;
mod block_state;
mod body;
mod commands;
mod damage;
mod fluid;
mod item;
mod looks;
mod names;
mod pair;
mod place;
mod ray;
mod riders;
mod shape;

pub(crate) use self::block::{read_offset, spot};
pub(crate) use self::commands::build;
pub use self::commands::holds_now;
pub(crate) use self::looks::{look, looking};
pub use self::names::{EQUIPMENT_SLOTS, read_effect_name, read_entity_type};
pub(crate) use self::names::{read_advancement, read_enchantment, read_vector, report_mod};
pub(crate) use self::pair::swapped;
pub(crate) use self::place::block_of;
pub(crate) use self::ray::{Aim, Met};
pub(crate) use self::shape::Shape;
use crate::prelude::*;

/// A number to hold others against.
#[derive(Clone, Copy)]
pub struct Comparison {
    sign: Sign,
    limit: f64,
}

/// Whether it holds for a value that is less than the limit, equal to it, and greater.
type Sign = [bool; 3];

const MORE: Sign = [false, false, true];
const AT_LEAST: Sign = [false, true, true];
const SIGNS: [(&str, Sign); 6] = [
    ("<", [true, false, false]),
    ("<=", [true, true, false]),
    ("==", [false, true, false]),
    ("!=", [true, false, true]),
    (">=", AT_LEAST),
    (">", MORE),
];

impl Comparison {
    pub(crate) const AT_LEAST_ONE: Self = Self { sign: AT_LEAST, limit: 1.0 };
    pub(crate) const ABOVE_ZERO: Self = Self { sign: MORE, limit: 0.0 };

    /// Reads the fields `comparison` and `compare_to`.
    pub fn read(fields: Fields) -> Option<Self> {
        let (sign, limit) =
            (fields.require("comparison").choice(&SIGNS), fields.require("compare_to").number());
        Some(Self { sign: sign?, limit: limit? })
    }

    /// Whether a value passes.
    pub fn holds(self, value: impl Into<f64>) -> bool {
        let value = value.into();
        // The game keeps many figures as floats, in which 0.6 is not the 0.6 of a file.
        let is_same = self.limit.fract() != 0.0 && value == f64::from(self.limit as f32);
        let order = if is_same { Some(std::cmp::Ordering::Equal) } else { value.partial_cmp(&self.limit) };
        order.is_some_and(|order| self.sign[(order as i8 + 1) as usize])
    }

    /// Like [`Self::read`], with this one for what is left out.
    pub(crate) fn changed_by(self, fields: Fields) -> Option<Self> {
        let sign = choice_or(fields, "comparison", &SIGNS, self.sign)?;
        Some(Self { sign, limit: fields.number_or("compare_to", self.limit) })
    }

    /// Whether the number of some things passes. No more are counted than it takes to know.
    fn counts(self, things: impl Iterator) -> bool {
        let enough = if self.sign[1] == self.sign[2] { self.limit.ceil() } else { self.limit.floor() + 1.0 };
        self.holds(things.take(enough as usize).count() as f64)
    }
}

pub(crate) fn register(types: &mut Types) {
    let parts = [
        register_logic::<Entity>,
        register_logic::<Pair>,
        register_logic::<BlockAt>,
        register_logic::<BlockState>,
        register_logic::<ItemStack>,
        register_logic::<skyholm_game::hooks::Hit>,
        register_logic::<biome::BiomeAt>,
        register_logic::<fluid::FluidIn>,
        biome::register,
        block::register,
        block_state::register,
        body::register,
        commands::register,
        damage::register,
        fluid::register,
        item::register,
        pair::register,
        place::register,
        ray::register,
        riders::register,
        shape::register,
    ];
    parts.into_iter().for_each(|register| register(types));
}

/// One of some words, or the default. `None` for any other word.
pub(crate) fn choice_or<T: Copy>(fields: Fields, key: &str, choices: &[(&str, T)], default: T) -> Option<T> {
    if fields.get(key).exists() { fields.get(key).choice(choices) } else { Some(default) }
}

/// The condition under a key that may not be left out.
pub(crate) fn needed<S: Subject>(fields: Fields, key: &str) -> Option<Condition<S>> {
    Some(fields.required(key)?.as_condition())
}

fn register_logic<S: Subject>(types: &mut Types) {
    fn parts<S: Subject>(fields: Fields) -> Option<Vec<Condition<S>>> {
        Some(fields.required("conditions")?.each().map(Fields::as_condition).collect())
    }
    types.condition::<S>("constant", |fields| {
        let value = fields.required("value")?.flag(false);
        asks(move |_, _| value)
    });
    types.condition::<S>("and", |fields| {
        let all = parts(fields)?;
        asks(move |world, subject| all.iter().all(|own| own.holds(world, subject)))
    });
    types.condition::<S>("or", |fields| {
        let all = parts(fields)?;
        asks(move |world, subject| all.iter().any(|own| own.holds(world, subject)))
    });
}

fn asks<S>(test: impl Fn(&World, &S) -> bool + Send + Sync + 'static) -> Option<Condition<S>> {
    Some(Condition::new(test))
}

/// A condition that compares a figure of its subject. It does not hold for one that has no such figure.
fn measures<S, N: Into<f64>>(
    fields: Fields,
    figure: impl Fn(&World, &S) -> Option<N> + Send + Sync + 'static,
) -> Option<Condition<S>> {
    let comparison = Comparison::read(fields)?;
    asks(move |world, subject| figure(world, subject).is_some_and(|own| comparison.holds(own)))
}
