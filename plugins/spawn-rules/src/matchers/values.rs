//! Reading the old `values` form as matchers.

use std::collections::BTreeSet;

use super::Matcher;
use super::read::{PERIODS, structures, tag_named, terrain, weather_named};
use crate::prelude::*;
use crate::subbiomes;

/// A species' rule is about air unless it says otherwise. A preset is too, if it is about a place at all.
pub fn read(values: Node, is_whole_rule: bool) -> Vec<Matcher> {
    let given = |key| Some(values.get(key)).filter(|node| node.words().next().is_some());
    let inside = given("structures")
        .map(structures)
        .into_iter()
        .chain(given("noStructures").map(|own| structures(own).negated()));
    let mut all: Vec<_> = inside.collect();
    if !all.is_empty() {
        return all;
    }
    all.extend(given("types").map(types));
    all.extend(
        given("typesBlacklist")
            .map(|list| Matcher::Any(list.words().map(|own| one_type(own.1, &own.0)).collect()).negated()),
    );
    all.extend(["category", "biomes"].into_iter().filter_map(given).map(biomes));
    all.extend(
        ["categoryBlacklist", "biomesBlacklist"]
            .into_iter()
            .filter_map(given)
            .map(|own| biomes(own).negated()),
    );
    let (air, water) = (values.get("air"), values.get("water"));
    if is_whole_rule || !all.is_empty() || air.exists() || water.exists() {
        all.push(Matcher::Fluid([air.flag(true), water.flag(!air.flag(true)), false]));
    }
    let periods = PERIODS.map(|(name, ticks)| (values.any(&[name, &name.replace("dusk", "dust")]), ticks));
    if periods.iter().any(|own| own.0.exists()) {
        all.push(Matcher::Any(
            periods.iter().filter(|own| own.0.flag(true)).map(|own| Matcher::Time(own.1)).collect(),
        ));
    }
    let [least, most] = ["minLight", "maxLight"].map(|key| values.get(key).number());
    all.extend(least.or(most).map(|_| Matcher::Light([least.unwrap_or(0.0), most.unwrap_or(1.0)])));
    all.extend(given("weather").map(weathers));
    all.extend(given("noWeather").map(|own| weathers(own).negated()));
    all.extend(given("terrain").map(|own| terrain(own).unwrap_or(Matcher::NEVER)));
    all
}

/// Any one tag and any one subbiome. With tags alone, the cell must have no subbiome.
fn types(list: Node) -> Matcher {
    let (mut tags, mut names) = (Vec::new(), Vec::new());
    for (word, node) in list.words() {
        match one_type(node, &word) {
            _ if word == "none" => return Matcher::NEVER,
            Matcher::Subbiome(own) => names.extend(own),
            tag => tags.push(tag),
        }
    }
    let names = if names.is_empty() { vec![subbiomes::NONE.into()] } else { names };
    let subbiome = names.iter().all(|name| name != "all").then_some(Matcher::Subbiome(names));
    Matcher::All((!tags.is_empty()).then_some(Matcher::Any(tags)).into_iter().chain(subbiome).collect())
}

fn one_type(node: Node, word: &str) -> Matcher {
    match node.pack().biome_tags().of_type(word) {
        _ if word.starts_with('#') => tag_named(node, word).map_or(Matcher::NEVER, Matcher::Biome),
        Some(biomes) => Matcher::Biome(biomes.clone()),
        None => Matcher::Subbiome(vec![subbiomes::plain_name(word)]),
    }
}

/// By their ids, or by their categories of 1.18.
fn biomes(list: Node) -> Matcher {
    let all = list.words().filter_map(|(word, node)| {
        let of_type = node.pack().biome_tags().of_type(&word);
        of_type.cloned().or_else(|| Some(Arc::new(BTreeSet::from([node.biome_named(&word)?]))))
    });
    Matcher::Any(all.map(Matcher::Biome).collect())
}

fn weathers(list: Node) -> Matcher {
    Matcher::Any(list.words().filter_map(|(word, node)| weather_named(node, &word, true, false)).collect())
}
