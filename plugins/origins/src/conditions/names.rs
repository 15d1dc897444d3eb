//! Reading the names of the game's things.

use skyholm_data::enchantment;
use skyholm_game::KnownMobs;
use skyholm_game::advancements::{Availability, availability};
use skyholm_game::hooks::EFFECT_NAMES;
use skyholm_game::senses::{ENTITY_NAMES, can_spawn};

use crate::prelude::*;

/// Each with its place in [`skyholm_host::entity::Equipment`].
pub const EQUIPMENT_SLOTS: [(&str, usize); 6] =
    [("mainhand", 0), ("offhand", 1), ("feet", 2), ("legs", 3), ("chest", 4), ("head", 5)];

/// This value as a status effect, without `minecraft:`. A mod's makes the power inactive.
pub fn read_effect_name(field: Fields) -> Option<&'static str> {
    vanilla(field, "effect", EFFECT_NAMES)
}

/// This value as a kind of entity that can be made. A mod's makes the power inactive, unless it has a stand-in.
pub fn read_entity_type(field: Fields) -> Option<String> {
    let id = field.id()?;
    if can_spawn(&id)
        || (short_id(&id).contains(':') && KnownMobs::of(field.pack()).ids().any(|own| own == id))
    {
        return Some(short_id(&id).to_owned());
    }
    let name = vanilla(field, "entity", ENTITY_NAMES.iter().copied())?;
    field.gap(Gap::Unsupported(format!("the entity `{name}`")));
    None
}

/// This value as a kind of entity to compare with, as [`skyholm_host::entity::EntityKind`] spells it.
pub(super) fn read_kind(field: Fields) -> Option<String> {
    if report_mod(field) {
        return field.id();
    }
    vanilla(field, "entity", ENTITY_NAMES.iter().copied()).map(String::from)
}

/// This value as an enchantment, without `minecraft:`. An item may well carry a mod's.
pub fn read_enchantment(field: Fields) -> Option<String> {
    let id = field.id()?;
    if short_id(&id).contains(':') {
        return Some(id);
    }
    vanilla(field, "enchantment", enchantment::all().iter().map(|own| own.name)).map(String::from)
}

/// The id in the field `advancement`. One that no pack has is reported.
pub fn read_advancement(fields: Fields) -> Option<String> {
    let field = fields.required("advancement")?;
    let id = field.id()?;
    match availability(field.pack(), &id) {
        Availability::Missing => field.gap(Gap::Partly(format!("the advancement `{id}`, which no pack has"))),
        Availability::OnlyGranted if id.starts_with("minecraft:") => {
            field.warn(format!("the advancement `{id}` cannot be earned by playing here"));
        }
        _ => {}
    }
    Some(id)
}

/// An object of `x`, `y` and `z`, or a list of three numbers.
pub fn read_vector(field: Fields, default: DVec3) -> DVec3 {
    let Some(value) = field.json() else { return default };
    let mut listed = field.each().map(|own| own.number().unwrap_or(0.0));
    let part = |key| if value.is_array() { listed.next().unwrap_or(0.0) } else { field.number_or(key, 0.0) };
    DVec3::from_array(["x", "y", "z"].map(part))
}

/// Says whether this value is the id of a mod's thing. The power then does without that.
pub fn report_mod(field: Fields) -> bool {
    let id = field.json().filter(|value| value.is_string()).and_then(|_| field.id());
    id.filter(|id| short_id(id).contains(':'))
        .map(|id| field.gap(Gap::Partly(format!("`{id}` of another mod"))))
        .is_some()
}

fn vanilla(
    field: Fields,
    what: &str,
    names: impl IntoIterator<Item = &'static str> + Clone,
) -> Option<&'static str> {
    let id = field.id()?;
    if short_id(&id).contains(':') {
        field.gap(Gap::AddOn(id));
        return None;
    }
    names.clone().into_iter().find(|&own| own == short_id(&id)).or_else(|| field.unknown(what, &id, names))
}
