//! Resources and cooldowns, each on a boss bar.

use std::hash::BuildHasher;

use rustc_hash::FxBuildHasher;
use skyholm_host::boss_bar::{Bar, BarColour, show_bar};

use crate::power::Meter;
use crate::prelude::*;

/// Within the time for which a bar stays by itself.
const REFRESH_TICKS: i32 = 4;
const COLOURS: [BarColour; 6] = [
    BarColour::Yellow,
    BarColour::Blue,
    BarColour::Red,
    BarColour::Green,
    BarColour::Pink,
    BarColour::Purple,
];
/// The high half of each bar's id.
const BAR_FAMILY: u64 = u64::from_be_bytes(*b"origins\0");

/// A power's `hud_render`.
pub(crate) struct Gauge {
    colour: BarColour,
    is_inverted: bool,
    condition: Condition<Entity>,
}

impl Gauge {
    pub fn read(fields: Fields) -> Option<Self> {
        // Later versions of the mod take a list.
        let fields = fields.each().find(|own| own.get("should_render").flag(true))?;
        Some(Self {
            colour: COLOURS[fields.int_or("bar_index", 0).unsigned_abs() as usize % COLOURS.len()],
            is_inverted: fields.get("inverted").flag(false),
            condition: fields.condition("condition"),
        })
    }
}

pub(crate) fn attach(power: &mut Power) {
    if power.gauge.is_some() {
        power.every(REFRESH_TICKS, |world, holder, power| _ = show(world, holder, power));
    }
}

fn show(world: &mut World, holder: Entity, power: &Power) -> Option<()> {
    let (gauge, value) = (power.gauge.as_ref()?, f64::from(resource(world, holder, &power.id)?));
    let fill = match power.meter {
        Meter::Resource { bounds: [min, max], .. } => {
            (value - f64::from(min)) / (f64::from(max) - f64::from(min))
        }
        Meter::Cooldown(length) if value > 0.0 => 1.0 - value / f64::from(length),
        _ => return None,
    };
    (world.get::<Player>(holder).is_some() && gauge.condition.holds(world, &holder)).then_some(())?;
    let fraction = if gauge.is_inverted { 1.0 - fill } else { fill } as f32;
    let bar = Bar { title: power.name.clone().into(), fraction, colour: gauge.colour, has_notches: false };
    show_bar(world, holder, Uuid::from_u64_pair(BAR_FAMILY, FxBuildHasher.hash_one(&power.id)), bar);
    Some(())
}
