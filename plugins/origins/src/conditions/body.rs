//! Conditions on what an entity is, has and does.

use skyholm_data::{GAME_MODES, GameMode, enchantment, gear};
use skyholm_game::hooks::{self, Group};
use skyholm_game::kind_tags::{KindTags, has_kind};
use skyholm_game::senses::{self, effect_on, worn_or_held};
use skyholm_game::{Attributes, Experience, advancements, commands, effect_level, loot};
use skyholm_host::entity::EntityKind;
use skyholm_host::player::{Abilities, Stance};

use super::names::read_kind;
use super::{EQUIPMENT_SLOTS, asks, choice_or, measures, needed, read_advancement, read_effect_name};
use super::{read_enchantment, report_mod};
use crate::prelude::*;

/// Slower than this, in blocks a tick, is not moving.
const STILL_SPEED: f64 = 0.003;

pub(super) fn register(types: &mut Types) {
    register_kinds(types);
    register_figures(types);
    register_doings(types);
    register_gear(types);
}

pub(super) fn is(test: fn(&World, Entity) -> bool) -> Option<Condition<Entity>> {
    asks(move |world, &entity| test(world, entity))
}

/// A corpse still has its kind here.
pub(super) fn is_of_kind(world: &World, entity: Entity, kind: &str) -> bool {
    senses::kind_of(world, entity) == Some(kind)
}

fn register_kinds(types: &mut Types) {
    types.condition("exists", |_| is(|world, entity| world.get::<Location>(entity).is_some()));
    types.condition("living", |_| {
        is(|world, entity| {
            world.get::<Vitals>(entity).is_some() || world.get(entity) == Some(&EntityKind("armor_stand"))
        })
    });
    types.condition("tamed", |_| is(senses::is_pet));
    types.condition::<Entity>("entity_type", |fields| {
        let kind = read_kind(fields.required("entity_type")?)?;
        asks(move |world, &entity| is_of_kind(world, entity, &kind))
    });
    types.condition::<Entity>("in_tag", |fields| {
        let field = fields.required("tag")?;
        let id = field.id()?;
        if !KindTags::read(field.pack()).exists(&id) {
            field.warn(format!("no data pack has the entity tag `{id}`, so it holds nothing"));
        }
        asks(move |world, &entity| {
            senses::kind_of(world, entity).is_some_and(|own| has_kind(world, &id, own))
        })
    });
    types.condition::<Entity>("entity_group", |fields| {
        let group = fields.require("group").choice(&[
            ("default", Group::Default),
            ("undead", Group::Undead),
            ("arthropod", Group::Arthropod),
            ("illager", Group::Illager),
            ("aquatic", Group::Aquatic),
        ])?;
        asks(move |world, &entity| {
            world.get::<Vitals>(entity).is_some() && hooks::group_of(world, entity) == group
        })
    });
    types.condition::<Entity>("nbt", |fields| {
        let pattern = fields.required("nbt")?.nbt()?;
        asks(move |world, &entity| commands::entity_matches(world, entity, &pattern))
    });
    types.condition::<Entity>("gamemode", |fields| {
        let mode = fields.require("gamemode").choice(&GAME_MODES)?;
        asks(move |world, &entity| world.get(entity) == Some(&mode))
    });
    types.condition("ability", read_ability);
    types.condition::<Entity>("advancement", |fields| {
        let id = read_advancement(fields)?;
        asks(move |world, &entity| advancements::has_advancement(world, entity, &id))
    });
    types.condition::<Entity>("predicate", |fields| {
        let field = fields.required("predicate")?;
        let id = field.id()?;
        if !loot::has_predicate(field.pack(), &id) {
            field.gap(Gap::Partly(format!("the predicate `{id}`, which no pack has")));
        }
        asks(move |world, &entity| {
            world.get(entity).and_then(|&at| loot::test_predicate(world, &id, Some(entity), at)) == Some(true)
        })
    });
}

fn register_figures(types: &mut Types) {
    /// As in the mod, what is not alive has 0 of each.
    fn of_body(fields: Fields, figure: fn(&Vitals) -> f64) -> Option<Condition<Entity>> {
        measures(fields, move |world, &entity| Some(world.get(entity).map_or(0.0, figure)))
    }
    fn of_player(fields: Fields, figure: fn(&Vitals) -> f64) -> Option<Condition<Entity>> {
        measures(fields, move |world, &entity| world.get::<Player>(entity).and(world.get(entity)).map(figure))
    }
    types.condition("health", |fields| of_body(fields, |own| own.health.into()));
    types.condition("air", |fields| of_body(fields, |own| own.air.into()));
    types.condition("fall_distance", |fields| of_body(fields, |own| own.fall_distance.into()));
    types.condition("food_level", |fields| of_player(fields, |own| own.food.into()));
    types.condition("saturation_level", |fields| of_player(fields, |own| own.saturation.into()));
    types.condition::<Entity>("relative_health", |fields| {
        measures(fields, |world, &entity| {
            let both = world.get::<Vitals>(entity).zip(world.get::<Attributes>(entity));
            Some(both.map_or(0.0, |(vitals, most)| vitals.health / most.get("max_health") as f32))
        })
    });
    types.condition::<Entity>("xp_levels", |fields| {
        measures(fields, |world, &entity| Some(world.get::<Experience>(entity)?.level))
    });
    types.condition::<Entity>("xp_points", |fields| {
        measures(fields, |world, &entity| Some(world.get::<Experience>(entity)?.total()))
    });
    types.condition::<Entity>("attribute", |fields| {
        let field = fields.required("attribute")?;
        let id = field.id()?;
        if !report_mod(field) && Attributes::default().find(&id).is_none() {
            field.gap(Gap::Unsupported(format!("the attribute `{id}`")));
        }
        measures(fields, move |world, &entity| {
            Some(world.get::<Attributes>(entity).and_then(|own| own.find(&id)).unwrap_or(0.0))
        })
    });
    types.condition::<Entity>("status_effect", |fields| {
        let field = fields.required("effect")?;
        let name = if report_mod(field) { "" } else { read_effect_name(field)? };
        let amplifiers = fields.int_or("min_amplifier", 0)..=fields.int_or("max_amplifier", i32::MAX);
        let durations = fields.int_or("min_duration", 0)..=fields.int_or("max_duration", i32::MAX);
        asks(move |world, &entity| {
            effect_on(world, entity, name).is_some_and(|(amplifier, ticks)| {
                amplifiers.contains(&amplifier.into())
                    && durations.contains(if ticks < 0 { &i32::MAX } else { &ticks })
            })
        })
    });
}

fn register_doings(types: &mut Types) {
    fn stance(test: fn(&Stance) -> bool) -> Option<Condition<Entity>> {
        asks(move |world, &entity| world.get(entity).is_some_and(test))
    }
    types.condition("sneaking", |_| stance(|own| own.is_sneaking));
    types.condition("sprinting", |_| stance(|own| own.is_sprinting));
    types.condition("fall_flying", |_| stance(|own| own.is_gliding));
    types.condition("swimming", |_| is(senses::is_swimming));
    types.condition("creative_flying", |_| is(is_flying));
    types.condition("using_effective_tool", |_| is(senses::uses_right_tool));
    types.condition("moving", |_| {
        is(|world, entity| {
            (hooks::velocity_of(world, entity) * DVec3::new(1.0, 0.0, 1.0)).length() > STILL_SPEED
        })
    });
    types.condition("climbing", |_| {
        is(|world, entity| {
            senses::is_on_ladder(world, entity)
                || active::<crate::powers::Climbing>(world, entity).next().is_some()
        })
    });
    types.condition("on_fire", |_| {
        is(|world, entity| match world.get::<Vitals>(entity) {
            Some(vitals) => vitals.fire > 0,
            None => senses::saved(world, entity).int("Fire") > Some(0),
        })
    });
    types.condition("invisible", |_| {
        is(|world, entity| {
            effect_level(world, entity, "invisibility") > 0
                || senses::saved(world, entity).is_set("Invisible")
        })
    });
    types.condition("glowing", |_| {
        is(|world, entity| {
            effect_level(world, entity, "glowing") > 0 || senses::saved(world, entity).is_set("Glowing")
        })
    });
    types.condition::<Entity>("elytra_flight_possible", |fields| {
        let (checks_state, checks_ability) =
            (fields.get("check_state").flag(false), fields.get("check_ability").flag(true));
        let is_ready = |world: &World, entity| {
            !senses::is_on_ground(world, entity)
                && world.get::<Stance>(entity).is_none_or(|own| !own.is_gliding)
                && senses::depth_in(world, entity, |fluid| !fluid.is_lava) == 0.0
                && effect_level(world, entity, "levitation") == 0
        };
        asks(move |world, &entity| {
            world.get::<Vitals>(entity).is_some()
                && (!checks_ability || hooks::can_glide(world, entity))
                && (!checks_state || is_ready(world, entity))
        })
    });
}

fn register_gear(types: &mut Types) {
    types.condition::<Entity>("equipped_item", |fields| {
        let place = fields.require("equipment_slot").choice(&EQUIPMENT_SLOTS)?;
        let condition = needed::<ItemStack>(fields, "item_condition")?;
        asks(move |world, &entity| {
            world.get::<Vitals>(entity).is_some()
                && condition.holds_for(world, worn_or_held(world, entity, place))
        })
    });
    types.condition::<Entity>("using_item", |fields| {
        let condition = fields.condition::<ItemStack>("item_condition");
        asks(move |world, &entity| {
            senses::hand_in_use(world, entity)
                .is_some_and(|hand| condition.holds_for(world, worn_or_held(world, entity, hand as usize)))
        })
    });
    types.condition::<Entity>("enchantment", |fields| {
        let name = read_enchantment(fields.required("enchantment")?)?;
        let is_sum = choice_or(fields, "calculation", &[("sum", true), ("max", false)], true)?;
        let places = places_of(&name);
        measures(fields, move |world, &entity| {
            let levels =
                places.clone().map(|place| enchantment::level(worn_or_held(world, entity, place), &name));
            if is_sum { Some(levels.sum::<i32>()) } else { levels.max() }
        })
    });
}

/// The places in which an enchantment counts.
fn places_of(name: &str) -> std::ops::Range<usize> {
    let is_for_armour = |own: &enchantment::Enchantment| {
        ItemKind::ALL.into_iter().any(|item| gear::armour_place(item).is_some() && own.suits(item))
    };
    match (name, enchantment::by_name(name)) {
        ("mending" | "vanishing_curse", _) | (_, None) => 0..6,
        (_, Some(own)) if name != "unbreaking" && is_for_armour(own) => 2..6,
        _ => 0..1,
    }
}

fn is_flying(world: &World, entity: Entity) -> bool {
    world.get::<Abilities>(entity).is_some_and(|own| own.is_flying)
}

fn read_ability(fields: Fields) -> Option<Condition<Entity>> {
    use GameMode::{Creative, Spectator, Survival};
    let field = fields.required("ability")?;
    match field.id()?.rsplit(':').next()? {
        "flying" => is(is_flying),
        "mayfly" => is(|world, entity| {
            matches!(world.get(entity), Some(Creative | Spectator))
                || world.get::<hooks::Quirks>(entity).is_some_and(|own| own.can_fly)
        }),
        "instabuild" => is(|world, entity| world.get(entity) == Some(&Creative)),
        "invulnerable" => is(|world, entity| matches!(world.get(entity), Some(Creative | Spectator))),
        "maybuild" => is(|world, entity| matches!(world.get(entity), Some(Creative | Survival))),
        name => {
            field.unknown("ability", name, ["flying", "mayfly", "instabuild", "invulnerable", "maybuild"])
        }
    }
}
