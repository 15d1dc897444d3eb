//! The conditions on a block that its state alone decides. A search can put those to a section's palette.

use serde_json::Value;
use skyholm_data::tags::Registry;
use skyholm_data::{BlockKind, PropName, block};
use skyholm_formats::pack::matches_wildcard;
use skyholm_game::senses::Fluid;

use super::block::spot;
use super::fluid::FluidIn;
use super::{Comparison, asks, measures, needed, report_mod};
use crate::prelude::*;
use crate::registry::own_name;

impl Subject for BlockState {
    const NAME: &'static str = "block";
}

type Reader = fn(Fields) -> Option<Condition<BlockState>>;

const TYPES: [(&str, Reader); 13] = [
    ("block", read_block),
    ("in_tag", read_tag),
    ("material", read_material),
    ("block_state", read_property),
    ("fluid", |fields| {
        let fluid = needed(fields, "fluid_condition")?;
        asks(move |world, &state| fluid.holds(world, &FluidIn(Fluid::of(state))))
    }),
    // The mod's spelling.
    ("replacable", |_| is(BlockState::is_replaceable)),
    ("movement_blocking", |_| is(|state| state.physics().solid && state.collision_shapes().len() > 0)),
    ("light_blocking", |_| is(BlockState::is_opaque)),
    ("water_loggable", |_| {
        use BlockKind::{Kelp, KelpPlant, Seagrass, TallSeagrass};
        is(|state| {
            state.get(PropName::Waterlogged).is_some()
                || matches!(state.to_kind(), Kelp | KelpPlant | Seagrass | TallSeagrass)
        })
    }),
    ("block_entity", |_| is(|state| state.block_entity_kind().is_some())),
    ("slipperiness", |fields| measures(fields, |_, &state| Some(slipperiness(state)))),
    ("blast_resistance", |fields| measures(fields, |_, state: &BlockState| Some(state.blast_resistance()))),
    ("hardness", |fields| measures(fields, |_, state: &BlockState| Some(state.hardness()))),
];

pub(super) fn register(types: &mut Types) {
    for (name, read) in TYPES {
        types.condition(name, read).condition(name, of_place);
    }
}

/// Whether a block condition, with all that is in it, is of these types.
pub(super) fn needs_only_state(condition: &Value) -> bool {
    match condition["type"].as_str().and_then(own_name) {
        Some("and" | "or") => match &condition["conditions"] {
            Value::Array(all) => all.iter().all(needs_only_state),
            one => needs_only_state(one),
        },
        name => name == Some("constant") || TYPES.iter().any(|own| Some(own.0) == name),
    }
}

fn of_place(fields: Fields) -> Option<Condition<BlockAt>> {
    let id = fields.get("type").text()?.trim().to_lowercase();
    let condition = TYPES.iter().find(|own| Some(own.0) == own_name(&id))?.1(fields)?;
    asks(move |world, at| spot(world, at).is_some_and(|spot| condition.holds(world, &spot.block())))
}

fn is(test: fn(BlockState) -> bool) -> Option<Condition<BlockState>> {
    asks(move |_, &state| test(state))
}

fn is_among(kinds: impl IntoIterator<Item = BlockKind>) -> Option<Condition<BlockState>> {
    let mut members = vec![false; BlockKind::ALL.len()];
    kinds.into_iter().for_each(|kind| members[usize::from(kind.to_raw())] = true);
    asks(move |_, state: &BlockState| members[usize::from(state.to_kind().to_raw())])
}

fn read_block(fields: Fields) -> Option<Condition<BlockState>> {
    let field = fields.required("block")?;
    match field.id()?.as_str() {
        crate::actions::TEMPORARY_COBWEB => is_among([BlockKind::Cobweb]),
        _ if report_mod(field) => is_among([]),
        id => is_among([block::by_name(id).ok().or_else(|| field.vanilla_block())?.to_kind()]),
    }
}

fn read_tag(fields: Fields) -> Option<Condition<BlockState>> {
    let (field, tags) = (fields.required("tag")?, &fields.pack().tags);
    let id = field.id()?;
    if tags.members(Registry::Block, &id).is_none() {
        field.lenient().foreign::<()>("block tag", &id, tags.names(Registry::Block));
    }
    is_among(tags.blocks(&id))
}

fn read_material(fields: Fields) -> Option<Condition<BlockState>> {
    let rows = || include_str!("materials.txt").lines().skip(1).filter_map(|line| line.split_once(": "));
    let material_of = |kind: BlockKind| {
        rows()
            .find(|row| row.1.split(' ').any(|pattern| matches_wildcard(pattern, kind.to_str())))
            .map(|row| row.0)
    };
    let mut kinds = Vec::new();
    for field in fields.all("material") {
        let name = field.text()?;
        let count = kinds.len();
        kinds.extend(fields.pack().tags.blocks(&format!("apoli:material/{name}")));
        kinds.extend(BlockKind::ALL.into_iter().filter(|&kind| material_of(kind) == Some(name)));
        if kinds.len() == count {
            return field.unknown("material", name, rows().map(|row| row.0));
        }
    }
    is_among(kinds)
}

/// A block that has the property passes unless a field that suits the property's type says otherwise.
fn read_property(fields: Fields) -> Option<Condition<BlockState>> {
    let name = PropName::from_str(fields.require("property").text()?);
    let word = fields.get("enum").text().map(str::to_lowercase);
    let flag = fields.get("value").exists().then(|| fields.get("value").flag(false));
    let is_compared = fields.get("comparison").exists() && fields.get("compare_to").exists();
    let comparison = if is_compared { Some(Comparison::read(fields)?) } else { None };
    asks(move |_, state: &BlockState| {
        name.and_then(|name| state.get(name)).is_some_and(|value| match (value.to_bool(), value.to_u16()) {
            (Some(own), _) => flag.is_none_or(|flag| flag == own),
            (_, Some(own)) => comparison.is_none_or(|comparison| comparison.holds(own)),
            _ => word.as_deref().is_none_or(|word| word == value.to_str()),
        })
    })
}

fn slipperiness(state: BlockState) -> f32 {
    match state.to_kind() {
        BlockKind::BlueIce => 0.989,
        BlockKind::FrostedIce | BlockKind::Ice | BlockKind::PackedIce => 0.98,
        BlockKind::SlimeBlock => 0.8,
        _ => 0.6,
    }
}
