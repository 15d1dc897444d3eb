//! Choices and powers in the NBT of a player or a mob.

use skyholm_data::nbt::list_of;
use skyholm_data::{List, Value};

use crate::catalog::Catalog;
use crate::choices::Choices;
use crate::holder::{Dormant, Held};
use crate::prelude::*;

pub(crate) const KEY: &str = "skyholm:origins";
const VERSION: i32 = 1;

pub(crate) fn write(choices: Option<&Choices>, holder: Option<&Holder>) -> Compound {
    let held =
        holder.into_iter().flat_map(|own| &own.held).map(|own| (&own.power.id, &own.sources, &own.state));
    let dormant =
        holder.into_iter().flat_map(|own| &own.dormant).map(|own| (&own.id, &own.sources, &own.state));
    let powers = held.chain(dormant).map(|(id, sources, state)| {
        let sources = List::String(sources.clone());
        let mut saved = compound! { "id" => id.to_string(), "sources" => sources, "value" => state.value };
        saved.extend((!state.data.is_empty()).then(|| ("data".into(), state.data.clone().into())));
        saved
    });
    let mut saved = compound! { "version" => VERSION, "powers" => list_of(powers.collect()) };
    if let Some(choices) = choices {
        let origins = choices.by_layer.iter().map(|(layer, origin)| (layer.clone(), origin.clone().into()));
        saved.extend(compound! {
            "origins" => origins.collect::<Compound>(), "has_chosen" => choices.has_chosen, "is_untold" => choices.is_untold,
        });
    }
    saved
}

/// Powers that no pack has now, and those of an origin that has gone, are kept aside as they are.
pub(crate) fn read(saved: &Compound, catalog: &Catalog) -> Result<(Choices, Holder), String> {
    if let Some(version) = saved.int("version").filter(|&version| version > VERSION) {
        return Err(format!("they have version {version}, from a newer Skyholm than this one"));
    }
    let chosen = saved.child("origins").into_iter().flatten();
    let choices = Choices {
        by_layer: chosen.filter_map(|(layer, origin)| Some((layer.clone(), text_of(origin)?))).collect(),
        has_chosen: saved.is_set("has_chosen"),
        is_untold: saved.is_set("is_untold"),
    };
    let has_gone = |source: &String| {
        let mut layers = choices.by_layer.iter().filter(|own| own.1 == source).peekable();
        let is_there =
            |layer| catalog.layer(layer).is_some_and(|own| catalog.origin_in(own, source).is_some());
        layers.peek().is_some() && !layers.any(|own| is_there(own.0))
    };
    let mut holder = Holder::default();
    for entry in saved.children("powers") {
        let Some(id) = entry.string("id") else { continue };
        let sources = match entry.get("sources") {
            Some(Value::List(List::String(sources))) => sources.clone(),
            _ => Vec::new(),
        };
        let value = entry.get("value").and_then(skyholm_data::nbt::whole_number).unwrap_or(0);
        let state = State { value, data: entry.child("data").cloned().unwrap_or_default() };
        match catalog.powers.get(id).filter(|_| !sources.iter().all(has_gone)) {
            Some(power) => holder.held.push(Held { power: power.clone(), sources, state }),
            None => holder.dormant.push(Dormant { id: id.into(), sources, state }),
        }
    }
    holder.reindex();
    Ok((choices, holder))
}

fn text_of(value: &Value) -> Option<String> {
    if let Value::String(text) = value { Some(text.clone()) } else { None }
}
