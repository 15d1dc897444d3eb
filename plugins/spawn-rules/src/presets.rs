//! Presets, and how they and rules are made of other presets.

use std::collections::HashMap;

use crate::matchers::{self, Matcher, Site};
use crate::prelude::*;

const LIST_KEYS: [&str; 3] = ["not_preset", "and_preset", "or_preset"];
/// How many presets may lie one within another.
const MAX_DEPTH: usize = 64;

/// What a preset or a rule asks of a place.
#[derive(Default)]
pub struct Demand {
    /// Places among the presets: those of which none, all, and any must match.
    lists: [Vec<usize>; 3],
    pub own: Vec<Matcher>,
}

#[derive(Default)]
pub struct Presets {
    all: Vec<(String, Demand)>,
    places: HashMap<String, usize>,
}

/// Judges demands at one place, each preset at most once.
pub struct Judge<'a> {
    presets: &'a Presets,
    site: &'a Site<'a>,
    known: Vec<Option<bool>>,
}

impl Presets {
    /// Of two with one name, the later counts. One that contains itself, or lies too deep, never matches.
    pub fn read(nodes: &[Node]) -> Self {
        let named = nodes.iter().filter_map(|&node| {
            let name = field(node, "preset");
            (!name.exists()).then(|| node.error("a preset needs its name, under `preset`"));
            Some((name.text()?.trim().to_lowercase(), node))
        });
        let named: Vec<_> = named.collect();
        let places = named.iter().enumerate().map(|(place, own)| (own.0.clone(), place)).collect();
        let mut presets = Self { all: Vec::new(), places };
        presets.all = named
            .iter()
            .map(|(name, node)| (name.clone(), presets.demand_of(*node, own_matchers(*node))))
            .collect();
        let mut depths = vec![None; named.len()];
        for place in 0..named.len() {
            presets.measure(place, &mut Vec::new(), &mut depths, &mut |place, fault| {
                named[place].1.error(fault)
            });
        }
        presets
    }

    pub fn count(&self) -> usize {
        self.all.len()
    }

    /// With the three lists of an object. A name that no preset has is left out, and reported where it first appears.
    pub fn demand_of(&self, node: Node, own: Vec<Matcher>) -> Demand {
        let lists = LIST_KEYS.map(|key| {
            let places = field(node, key).words().filter_map(|(name, node)| {
                let place = self.places.get(&name).copied();
                if place.is_none() && node.pack().is_first_mention(&format!("preset {name}")) {
                    let mut names: Vec<_> = self.places.keys().collect();
                    names.sort();
                    let help = skyholm_formats::pack::did_you_mean(&name, names)
                        .map_or(String::new(), |help| format!(": {help}"));
                    node.warn(format!("no preset is named `{name}`, so it is left out{help}"));
                }
                place
            });
            places.collect()
        });
        Demand { lists, own }
    }

    /// How many tests they hold in all.
    pub fn size(&self) -> usize {
        self.all.iter().map(|own| own.1.size()).sum()
    }

    /// Gives how many presets deep one goes, and empties those at fault.
    fn measure(
        &mut self,
        place: usize,
        path: &mut Vec<usize>,
        depths: &mut [Option<usize>],
        report: &mut dyn FnMut(usize, String),
    ) -> usize {
        if let Some(depth) = depths[place] {
            return depth;
        }
        path.push(place);
        let (mut depth, mut fault) = (0, None);
        for inner in self.all[place].1.lists.concat() {
            if let Some(start) = path.iter().position(|&own| own == inner) {
                let names: Vec<_> =
                    path[start..].iter().chain([&inner]).map(|&own| self.all[own].0.as_str()).collect();
                fault = Some(format!("these presets contain each other: {}", names.join(" > ")));
            } else {
                depth = depth.max(if path.len() > MAX_DEPTH {
                    MAX_DEPTH
                } else {
                    self.measure(inner, path, depths, report)
                });
            }
        }
        path.pop();
        if let Some(fault) = fault.or_else(|| {
            (depth >= MAX_DEPTH).then(|| format!("presets nest deeper than the limit of {MAX_DEPTH}"))
        }) {
            report(place, format!("{fault}, so `{}` never matches", self.all[place].0));
            (self.all[place].1, depth) = (Demand::default(), 0);
        }
        *depths[place].insert(depth + 1)
    }
}

impl Demand {
    pub fn size(&self) -> usize {
        1 + self.lists.iter().map(Vec::len).chain(self.own.iter().map(Matcher::size)).sum::<usize>()
    }
}

impl<'a> Judge<'a> {
    pub fn new(presets: &'a Presets, site: &'a Site<'a>) -> Self {
        Self { presets, site, known: vec![None; presets.all.len()] }
    }

    pub fn meets(&mut self, Demand { lists: [none, all, any], own }: &Demand) -> bool {
        if none.iter().any(|&place| self.matches(place)) || !all.iter().all(|&place| self.matches(place)) {
            return false;
        }
        match own.is_empty() {
            true if any.is_empty() => !all.is_empty(),
            true => any.iter().any(|&place| self.matches(place)),
            false => {
                own.iter().all(|matcher| matcher.passes(self.site))
                    || any.iter().any(|&place| self.matches(place))
            }
        }
    }

    /// Why a demand is not met, down to the matcher.
    pub fn fault(&mut self, Demand { lists: [none, all, any], own }: &Demand) -> String {
        let presets = self.presets;
        if let Some(&place) = none.iter().find(|&&place| self.matches(place)) {
            return format!("it bars {}", presets.all[place].0);
        }
        if let Some(&place) = all.iter().find(|&&place| !self.matches(place)) {
            return format!("{}: {}", presets.all[place].0, self.fault(&presets.all[place].1));
        }
        let failed = own.iter().find(|matcher| !matcher.passes(self.site)).map(Matcher::describe);
        let wanted: Vec<_> =
            any.iter().take(8).map(|&place| presets.all[place].0.clone()).chain(failed).collect();
        if wanted.is_empty() {
            "it asks for nothing".into()
        } else {
            format!("it needs {}", wanted.join(" or "))
        }
    }

    /// The names of the presets that match.
    pub fn matching(&mut self) -> Vec<&'a str> {
        let presets = self.presets;
        let current = presets.all.iter().enumerate().filter(|(place, own)| presets.places[&own.0] == *place);
        current.filter(|own| self.matches(own.0)).map(|own| own.1.0.as_str()).collect()
    }

    fn matches(&mut self, place: usize) -> bool {
        let outcome = self.known[place].unwrap_or_else(|| self.meets(&self.presets.all[place].1));
        *self.known[place].insert(outcome)
    }
}

/// Older files keep a preset's name and lists inside `values`.
pub fn field<'a>(node: Node<'a>, key: &str) -> Node<'a> {
    node.get(key).or(node.get("values").get(key))
}

fn own_matchers(node: Node) -> Vec<Matcher> {
    match node.get("matchers") {
        listed if listed.exists() => matchers::read::read_all(listed),
        _ => matchers::values::read(node.get("values"), false),
    }
}
