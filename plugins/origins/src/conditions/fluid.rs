//! Conditions on a fluid, and on being in one.

use skyholm_formats::pack::IdTags;
use skyholm_game::senses::{Fluid, depth_in, fluid_at_eyes};

use super::{asks, measures, report_mod};
use crate::prelude::*;

/// The fluid of a block, or the lack of one.
pub struct FluidIn(pub Option<Fluid>);

impl Subject for FluidIn {
    const NAME: &'static str = "fluid";
}

/// Which of [`NAMES`] are in a set.
#[derive(Clone, Copy)]
struct FluidSet([bool; 5]);

const NAMES: [&str; 5] = ["empty", "water", "flowing_water", "lava", "flowing_lava"];

impl FluidSet {
    fn of_tag(field: Fields) -> Option<Self> {
        let id = field.id()?;
        let usual =
            id.split_once(':').filter(|own| matches!(own, ("minecraft" | "c" | "forge", "water" | "lava")));
        if let Some((_, name)) = usual {
            return Some(Self(NAMES.map(|own| own.ends_with(name))));
        }
        let tags = IdTags::read(field.pack(), "fluids");
        let members = tags.iter().find(|own| *own.0 == id).map(|own| own.1);
        let members = members.or_else(|| field.lenient().foreign("fluid tag", &id, ["water", "lava"]));
        Some(Self(NAMES.map(|name| members.is_some_and(|members| members.contains(&full_id(name))))))
    }

    fn contains(self, fluid: Option<Fluid>) -> bool {
        self.0[fluid.map_or(0, |own| 1 + 2 * usize::from(own.is_lava) + usize::from(!own.is_source()))]
    }

    fn condition(self) -> Option<Condition<FluidIn>> {
        asks(move |_, fluid: &FluidIn| self.contains(fluid.0))
    }
}

pub(super) fn register(types: &mut Types) {
    types.condition::<FluidIn>("empty", |_| asks(|_, fluid: &FluidIn| fluid.0.is_none()));
    types.condition::<FluidIn>("still", |_| asks(|_, fluid: &FluidIn| fluid.0.is_some_and(Fluid::is_source)));
    types.condition("in_tag", |fields| FluidSet::of_tag(fields.required("tag")?)?.condition());
    types.condition("fluid", |fields| {
        let field = fields.required("fluid")?;
        let id = field.id()?;
        if !report_mod(field) && !NAMES.contains(&short_id(&id)) {
            return field.unknown("fluid", &id, NAMES);
        }
        FluidSet(NAMES.map(|name| name == short_id(&id))).condition()
    });
    types.condition::<Entity>("submerged_in", |fields| {
        let set = FluidSet::of_tag(fields.required("fluid")?)?;
        asks(move |world, &entity| fluid_at_eyes(world, entity).is_some_and(|own| set.contains(Some(own))))
    });
    types.condition::<Entity>("fluid_height", |fields| {
        let set = FluidSet::of_tag(fields.required("fluid")?)?;
        measures(fields, move |world, &entity| Some(depth_in(world, entity, |own| set.contains(Some(own)))))
    });
}
