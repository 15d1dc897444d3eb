//! The tests that presets are made of.

pub mod read;
pub mod values;

use std::cell::OnceCell;
use std::collections::BTreeSet;

use rand::rngs::mock::StepRng;
use skyholm_game::sees_sky;
use skyholm_host::landmarks::{Landmark, landmarks_near};

use crate::prelude::*;

/// A place that is being judged.
pub struct Site<'a> {
    pub spot: Spot<'a>,
    pub subbiome: &'a str,
    pub biome: &'a str,
    /// These are worked out when they are first asked for.
    surface: OnceCell<i32>,
    landmarks: OnceCell<Vec<Landmark>>,
}

pub enum Matcher {
    Biome(Arc<BTreeSet<String>>),
    Subbiome(Vec<String>),
    /// No fluid, water and lava: whether each passes.
    Fluid([bool; 3]),
    /// From one time of day to another, perhaps across midnight.
    Time([i64; 2]),
    /// In fifteenths.
    Light([f64; 2]),
    Weather {
        name: String,
        outside: bool,
        inside: bool,
    },
    MoonPhase(i64),
    MoonBrightness([f64; 2]),
    Structure(Vec<String>),
    Surface,
    Height([i32; 2]),
    Location(Formula),
    All(Vec<Matcher>),
    Any(Vec<Matcher>),
    Not(Box<Matcher>),
}

impl<'a> Site<'a> {
    pub fn new(spot: Spot<'a>, subbiome: &'a str) -> Self {
        Self { spot, subbiome, biome: spot.biome(), surface: OnceCell::new(), landmarks: OnceCell::new() }
    }

    pub fn is_on_surface(&self) -> bool {
        self.spot.cell.y >= *self.surface.get_or_init(|| self.spot.surface())
    }

    pub fn fluid(&self) -> usize {
        let state = self.spot.block();
        if state.is(BlockKind::Lava) { 2 } else { state.has_fluid().into() }
    }

    /// What it is in the open.
    pub fn weather(&self) -> &'static str {
        if self.spot.is_raining() { self.spot.downfall() } else { "sun" }
    }

    pub fn landmarks(&self) -> &[Landmark] {
        self.landmarks.get_or_init(|| landmarks_near(self.spot.world, self.spot.dimension, self.spot.cell, 0))
    }
}

impl Matcher {
    pub const NEVER: Self = Self::Any(Vec::new());

    pub fn negated(self) -> Self {
        Self::Not(Box::new(self))
    }

    /// How many tests it is made of.
    pub fn size(&self) -> usize {
        match self {
            Self::All(parts) | Self::Any(parts) => 1 + parts.iter().map(Self::size).sum::<usize>(),
            Self::Subbiome(names) | Self::Structure(names) => 1 + names.len(),
            Self::Not(inner) => inner.size(),
            _ => 1,
        }
    }

    pub fn passes(&self, site: &Site) -> bool {
        let (spot, within) =
            (site.spot, |[least, most]: [f64; 2], value: f64| (least - 1e-6..=most + 1e-6).contains(&value));
        match self {
            Self::Biome(names) => names.contains(site.biome),
            Self::Subbiome(names) => names.iter().any(|name| name == site.subbiome),
            Self::Fluid(passing) => passing[site.fluid()],
            Self::Time([start, end]) if start <= end => (*start..=*end).contains(&spot.time_of_day()),
            Self::Time([start, end]) => !(end + 1..*start).contains(&spot.time_of_day()),
            Self::Light(bounds) => within(*bounds, f64::from(spot.light()) / 15.0),
            Self::Weather { name, outside, inside } => {
                match site.is_on_surface() || sees_sky(spot.chunks(), spot.cell) {
                    false if !inside => name == "none",
                    true if !outside => false,
                    _ => name == site.weather() || (name == "thunder" && spot.is_thundering()),
                }
            }
            Self::MoonPhase(phase) => spot.moon_phase() == *phase,
            Self::MoonBrightness(bounds) => within(*bounds, spot.moon_brightness()),
            Self::Structure(names) => {
                site.landmarks().iter().any(|own| names.iter().any(|name| own.is(name)))
            }
            Self::Surface => site.is_on_surface(),
            Self::Height([least, most]) => (*least..=*most).contains(&spot.cell.y),
            Self::Location(formula) => {
                let place = <[i32; 3]>::from(spot.cell).map(f64::from);
                let mix = place
                    .iter()
                    .fold(0u64, |mix, axis| (mix ^ axis.to_bits()).rotate_left(23).wrapping_mul(MIXER));
                formula.value(&place, &mut StepRng::new(mix, MIXER)) > 0.0
            }
            Self::All(parts) => parts.iter().all(|part| part.passes(site)),
            Self::Any(parts) => parts.iter().any(|part| part.passes(site)),
            Self::Not(inner) => !inner.passes(site),
        }
    }

    /// What it wants, in a few words.
    pub fn describe(&self) -> String {
        let joined = |parts: &[Self], word| parts.iter().map(Self::describe).collect::<Vec<_>>().join(word);
        match self {
            Self::Biome(names) => {
                let shown: Vec<_> = names.iter().take(3).map(String::as_str).collect();
                format!("biome [{}{}]", shown.join(", "), if names.len() > 3 { ", ..." } else { "" })
            }
            Self::Subbiome(names) => format!("subbiome {}", names.join(" or ")),
            Self::Fluid(passing) => {
                let names: Vec<_> = ["air", "water", "lava"]
                    .into_iter()
                    .zip(passing)
                    .filter(|own| *own.1)
                    .map(|own| own.0)
                    .collect();
                format!("in {}", names.join(" or "))
            }
            Self::Time([start, end]) => format!("day time {start} to {end}"),
            Self::Light([least, most]) => {
                format!("light {} to {}", (least * 15.0).ceil(), (most * 15.0).floor())
            }
            Self::Weather { name, .. } => format!("weather {name}"),
            Self::MoonPhase(phase) => format!("moon phase {phase}"),
            Self::MoonBrightness([least, most]) => format!("moon brightness {least} to {most}"),
            Self::Structure(names) => format!("inside {}", names.join(" or ")),
            Self::Surface => "on the surface".into(),
            Self::Height([least, most]) => format!("y {least} to {most}"),
            Self::Location(_) => "a place that its formula likes".into(),
            Self::All(parts) if parts.is_empty() => "anywhere".into(),
            Self::Any(parts) if parts.is_empty() => "nowhere".into(),
            Self::All(parts) => joined(parts, " and "),
            Self::Any(parts) => joined(parts, " or "),
            Self::Not(inner) => format!("not ({})", inner.describe()),
        }
    }
}

/// An odd number with its bits well spread, so that `rand()` in a location's formula differs from block to block.
const MIXER: u64 = 0x9e37_79b9_7f4a_7c15;
