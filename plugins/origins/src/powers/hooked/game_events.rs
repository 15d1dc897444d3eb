//! `prevent_game_event`. Nothing here listens for vibrations, so what is left of it is its action.

use skyholm_formats::pack::IdTags;
use skyholm_game::hooks::{Act, Breaking, Taken, add_hook};

use super::{active_where, later};
use crate::prelude::*;

/// Vanilla's tags that hold every event which a holder can set off here.
const WHOLE_TAGS: [&str; 2] = ["minecraft:vibrations", "minecraft:warden_can_listen"];

struct Hush {
    /// `None` for all of them.
    events: Option<Vec<String>>,
    action: Action<Entity>,
}

pub fn register(types: &mut Types) {
    types.power("prevent_game_event", |fields, power| {
        let (action, tag) = (fields.action("entity_action"), fields.field("tag").id());
        let mut events: Vec<_> = fields.all("event").filter_map(Fields::id).collect();
        if let Some(tag) = tag.as_ref().filter(|_| action.is_given()) {
            let tags = IdTags::read(fields.pack(), "game_events");
            events.extend(tags.iter().filter(|own| own.0 == tag).flat_map(|own| own.1).cloned());
        }
        let is_whole = tag.is_some_and(|tag| WHOLE_TAGS.contains(&&*tag));
        let hush = Hush { events: (!is_whole).then_some(events), action };
        if hush.action.is_given() && hush.covers("step") {
            power.every(1, follow_steps);
        }
        power.add(hush);
        Some(())
    });
}

pub fn build(setup: &mut Setup) {
    add_hook(setup, |world, holder, _: &mut Breaking| happen(world, holder, "block_destroy"));
    add_hook(setup, |world, holder, _: &mut Taken| happen(world, holder, "entity_damage"));
    add_hook(setup, |world, holder, act: &mut Act| {
        let event = match act {
            Act::StartedUsing { .. } => "item_interact_start",
            Act::StoppedUsing { .. } => "item_interact_finish",
            Act::FinishedUsing { stack, .. } if stack.item.food_component().is_some() => "eat",
            Act::FinishedUsing { .. } => "drink",
            Act::UsedEntity { .. } => "entity_interact",
            Act::FilledBucket(_) => "fluid_pickup",
            Act::Landed { .. } => "hit_ground",
            _ => return,
        };
        happen(world, holder, event);
    });
}

impl Hush {
    fn covers(&self, event: &str) -> bool {
        self.events.as_ref().is_none_or(|events| events.iter().any(|own| short_id(own) == event))
    }
}

fn happen(world: &mut World, holder: Entity, event: &str) {
    for (power, own) in active_where(world, holder, |own: &Hush| own.covers(event)) {
        later::run(world, holder, &power, &own.action, holder);
    }
}

/// A step is a move along the ground into another block. The power's value is the last of those, and never 0.
fn follow_steps(world: &mut World, holder: Entity, power: &Arc<Power>) {
    let Some(cell) = world.get::<Location>(holder).map(|at| BlockPos::from_pos(at.position)) else { return };
    let column = i64::from(cell.x) << 33 | i64::from(cell.z as u32) << 1 | 1;
    let has_moved =
        swap_value(world, holder, &power.id, column).is_some_and(|last| last != 0 && last != column);
    if has_moved && skyholm_game::is_grounded(world, holder) && is_active(world, holder, &power.id) {
        power.part::<Hush>().into_iter().for_each(|own| own.action.run_on(world, holder));
    }
}
