//! Actions on an entity's health, hunger and the like.

use skyholm_game::hooks::{exhaust, set_on_fire};
use skyholm_game::{advancements, heal, senses};

use super::{does, harms, may_hurt, number};
use crate::conditions::read_advancement;
use crate::prelude::*;

const MAX_AIR: i32 = 300;
/// Ticks of fire and of air are saved as short numbers.
const MAX_TICKS: i32 = i16::MAX as i32;

pub(super) fn register(types: &mut Types) {
    types.action("heal", |fields| {
        let amount = number(fields, "amount")? as f32;
        // A negative amount does not kill: only damage can see a death through.
        gives(amount < 0.0, move |world, entity| {
            let health = world.get::<Vitals>(entity)?.health;
            if amount < 0.0 {
                change(world, entity, |own| own.health = (health + amount).max(health.min(1.0)));
            }
            (amount > 0.0).then(|| heal(world, entity, amount))
        })
    });
    types.action("feed", |fields| {
        let (food, quality) = (number(fields, "food")? as i32, number(fields, "saturation")? as f32);
        gives(food < 0 || quality < 0.0, move |world, entity| senses::feed(world, entity, food, quality))
    });
    types.action("exhaust", |fields| {
        let amount = number(fields, "amount")? as f32;
        harms(move |world, entity| exhaust(world, entity, amount))
    });
    types.action("gain_air", |fields| {
        let ticks = number(fields, "value")? as i32;
        gives(ticks < 0, move |world, entity| {
            change(world, entity, |own| own.air = own.air.saturating_add(ticks).clamp(-MAX_TICKS, MAX_AIR));
        })
    });
    types.action("add_xp", |fields| {
        let (points, levels) = (fields.int_or("points", 0).max(0), fields.int_or("levels", 0));
        gives(levels < 0, move |world, entity| senses::add_experience(world, entity, points, levels))
    });
    types.action("set_fall_distance", |fields| {
        let blocks = number(fields, "fall_distance")? as f32;
        gives(blocks > 0.0, move |world, entity| change(world, entity, |own| own.fall_distance = blocks))
    });
    types.action("set_on_fire", |fields| {
        let ticks = (number(fields, "duration")? as i32).clamp(0, MAX_TICKS / 20) * 20;
        harms(move |world, entity| {
            set_on_fire(world, entity, ticks).or_else(|| burn_thing(world, entity, ticks))
        })
    });
    types.action::<Entity>("extinguish", |_| {
        does(|world, &entity| {
            change(world, entity, |own| own.fire = 0);
            burn_thing(world, entity, 0)
        })
    });
    types.action::<Entity>("modify_death_ticks", |fields| {
        fields.required("modifier")?;
        let modifiers = fields.modifiers("modifier")?;
        does(move |world, &entity| {
            let ticks = modify(world, entity, senses::dying_ticks(world, entity)? as f64, &modifiers);
            senses::set_dying_ticks(world, entity, ticks as i16);
            Some(())
        })
    });
    types.action::<Entity>("grant_advancement", |fields| {
        let id = read_advancement(fields)?;
        does(move |world, &entity| advancements::grant(world, entity, &id))
    });
    types.action("revoke_advancement", |fields| {
        let id = read_advancement(fields)?;
        harms(move |world, entity| advancements::revoke(world, entity, &id))
    });
    types.action("crafting_table", |_| opens(senses::open_workbench));
    types.action("ender_chest", |_| opens(senses::open_ender_chest));
    types.action("emit_game_event", |fields| is_lacking(fields, "sculk sensors to hear a game event"));
    types.action("modify_stat", |fields| is_lacking(fields, "statistics"));
}

/// A gift needs no right, but one that is negative does.
fn gives<R>(
    is_harm: bool,
    deed: impl Fn(&mut World, Entity) -> R + Send + Sync + 'static,
) -> Option<Action<Entity>> {
    does(move |world, &entity| (!is_harm || may_hurt(world, entity)).then(|| deed(world, entity)))
}

fn change(world: &mut World, entity: Entity, edit: impl FnOnce(&mut Vitals)) {
    if let Some(mut vitals) = world.get_mut::<Vitals>(entity) {
        edit(&mut vitals);
    }
}

/// An arrow that burns sets fire to what it hits.
fn burn_thing(world: &mut World, entity: Entity, ticks: i32) -> Option<()> {
    world.get::<Vitals>(entity).is_none().then_some(())?;
    senses::saved_mut(world, entity)?.insert("Fire", ticks as i16);
    Some(())
}

fn opens(open: fn(&mut World, Entity)) -> Option<Action<Entity>> {
    does(move |world, &player| skyholm_game::has_body(world, player).then(|| open(world, player)))
}

fn is_lacking(fields: Fields, what: &str) -> Option<Action<Entity>> {
    fields.gap(Gap::Partly(format!("{what}, which Skyholm lacks")));
    does(|_, _| ())
}
