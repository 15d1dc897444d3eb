//! Powers that keep their holder from wearing something.

use skyholm_game::hooks::{Wearing, add_hook, take_off_refused};
use skyholm_game::{Inventory, Outfit};

use crate::prelude::*;

const PLACES: [(&str, Outfit); 4] =
    [("head", Outfit::Head), ("chest", Outfit::Chest), ("legs", Outfit::Legs), ("feet", Outfit::Feet)];

struct Restriction {
    /// An item for which its place's condition holds is barred.
    barred: [(Outfit, Condition<ItemStack>); 4],
    heeds_condition: bool,
}

pub fn register(types: &mut Types) {
    types
        .power("restrict_armor", |fields, power| {
            power.add(Restriction::read(fields, false)).on(Moment::Gained, undress);
            Some(())
        })
        .power("conditioned_restrict_armor", |fields, power| {
            power.add(Restriction::read(fields, true)).every(fields.int_or("tick_rate", 80), undress);
            Some(())
        });
}

pub fn build(setup: &mut Setup) {
    setup.system(Phase::Simulate, undress_changed);
    add_hook(setup, |world, holder, Wearing { place, stack, is_refused }: &mut Wearing| {
        let all = held::<Restriction>(world, holder);
        let in_force = all.filter(|(power, own)| !own.heeds_condition || is_active(world, holder, &power.id));
        let mut barred = in_force.flat_map(|(_, own)| &own.barred);
        *is_refused |= barred.any(|own| own.0 == *place && own.1.is_given() && own.1.holds(world, stack));
    });
}

impl Restriction {
    fn read(fields: Fields, heeds_condition: bool) -> Self {
        Self { barred: PLACES.map(|(key, place)| (place, fields.condition(key))), heeds_condition }
    }
}

fn undress(world: &mut World, holder: Entity, _: &Arc<Power>) {
    take_off_refused(world, holder);
}

/// Commands, kits and other plugins put armour on without asking.
fn undress_changed(world: &mut World, changed: &mut QueryState<Entity, (Changed<Inventory>, With<Holder>)>) {
    let restricted =
        changed.iter(world).filter(|&player| held::<Restriction>(world, player).next().is_some());
    for player in restricted.collect::<Vec<_>>() {
        take_off_refused(world, player);
    }
}
