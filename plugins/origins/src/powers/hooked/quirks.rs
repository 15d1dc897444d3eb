//! Powers that are a lasting state of their holder's body, and the ones that the mod knows by their ids.
//! All that follows from them is worked out afresh in each tick, so a lost power leaves nothing behind.

use serde_json::Value;
use skyholm_data::recipe::Recipe;
use skyholm_game::hooks::{
    Group, OwnRecipes, Quirks, find_damage_type, has_eyes_in_water, keep_effects, read_recipe,
};
use skyholm_host::player::Stance;

use super::{phasing, tooltips};
use crate::prelude::*;

/// What the effects that stand in for these powers are kept under.
const EFFECTS_ID: &str = "origins:quirks";
const GROUPS: [(&str, Group); 5] = [
    ("default", Group::Default),
    ("undead", Group::Undead),
    ("arthropod", Group::Arthropod),
    ("illager", Group::Illager),
    ("aquatic", Group::Aquatic),
];

struct Quirk(Box<dyn Fn(&mut Quirks) + Send + Sync>);

struct Invisibility;

struct Craft(Arc<Recipe>);

pub fn register(types: &mut Types) {
    types
        .power("creative_flight", |_, power| add(power, |own| own.can_fly = true))
        .power("disable_regen", |_, power| add(power, |own| own.cannot_regenerate = true))
        .power("fire_immunity", |_, power| add(power, |own| own.is_fireproof = true))
        .power("prevent_elytra_flight", |_, power| add(power, |own| own.cannot_glide = true))
        .power("prevent_sprinting", |_, power| add(power, |own| own.cannot_sprint = true))
        .power("shaking", |_, power| add(power, |own| own.is_shaking = true))
        .power("entity_group", |fields, power| {
            let group = fields.required("group")?.choice(&GROUPS)?;
            add(power, move |own| own.group = own.group.or(Some(group)))
        })
        .power("elytra_flight", |fields, power| {
            let is_shown = fields.get("render_elytra").flag(false);
            add(power, move |own| (own.has_wings, own.shows_wings) = (true, own.shows_wings || is_shown))
        })
        .power("invisibility", |fields, power| {
            let [shows_gear, shows_outline] =
                ["render_armor", "render_outline"].map(|key| fields.get(key).flag(false));
            add(power.add(Invisibility), move |own| {
                own.hides_gear |= !shows_gear;
                own.hides_outline |= !shows_outline;
            })
        })
        .power("recipe", |fields, power| {
            let written = fields.required("recipe")?;
            let Some(recipe) = read_recipe(*written, "of_power") else {
                written.gap(Gap::AddOn(foreign_id(written.json()?)?.into()));
                return None;
            };
            power.add(Craft(recipe.into()));
            Some(())
        });
}

pub fn build(setup: &mut Setup) {
    setup.system(Phase::Simulate, follow_powers);
}

fn add(power: &mut Power, change: impl Fn(&mut Quirks) + Send + Sync + 'static) -> Option<()> {
    power.add(Quirk(Box::new(change)));
    Some(())
}

/// The first item, tag or type in a recipe that is another mod's.
fn foreign_id(value: &Value) -> Option<&str> {
    match value {
        Value::String(id) => short_id(id).contains(':').then_some(id),
        Value::Array(all) => all.iter().find_map(foreign_id),
        Value::Object(keys) => keys.iter().filter(|own| own.0 != "id").find_map(|own| foreign_id(own.1)),
        _ => None,
    }
}

fn follow_powers(world: &mut World, holders: &mut QueryState<Entity, With<Holder>>) {
    for holder in holders.iter(world).collect::<Vec<_>>() {
        let quirks = quirks_of(world, holder);
        if world.get::<Quirks>(holder).copied().unwrap_or_default() != quirks {
            world.entity_mut(holder).insert(quirks);
        }
        let is_blind = phasing::follow(world, holder).unwrap_or(false);
        let effects = [
            ("invisibility", active::<Invisibility>(world, holder).next().is_some()),
            // Otherwise the client would count its own air down under water.
            ("water_breathing", quirks.gills.is_some()),
            ("blindness", is_blind),
        ];
        let effects: Vec<_> = effects.into_iter().filter(|own| own.1).map(|own| (own.0, 0)).collect();
        keep_effects(world, holder, EFFECTS_ID, &effects);

        let recipes = || active::<Craft>(world, holder).map(|(_, own)| &own.0);
        let known = world.get::<OwnRecipes>(holder).into_iter().flat_map(|own| &own.0);
        if !known.map(Arc::as_ptr).eq(recipes().map(Arc::as_ptr)) {
            let recipes = OwnRecipes(recipes().cloned().collect());
            world.entity_mut(holder).insert(recipes);
        }
    }
}

fn quirks_of(world: &World, holder: Entity) -> Quirks {
    let has = |id| is_active(world, holder, id);
    let is_upright = || world.get::<Stance>(holder).is_some_and(|stance| !stance.is_sneaking);
    let mut quirks = Quirks {
        gills: has("origins:water_breathing")
            .then(|| find_damage_type(world, "origins:no_water_for_gills"))
            .flatten(),
        is_buoyant: has("origins:like_water") && is_upright() && has_eyes_in_water(world, holder),
        scares: has("origins:scare_creepers").then_some("creeper"),
        tooltips: tooltips::signature(world, holder),
        ..Quirks::default()
    };
    active::<Quirk>(world, holder).for_each(|(_, own)| own.0(&mut quirks));
    quirks
}
