//! The built-in features, under vanilla's ids, and the biomes that have them.
//!
//! They are text, in entries of the form `kind name = body`. An entry goes on over indented lines. A body is the
//! data packs' JSON, shortened by macros: `@name(a, b)` is that macro's body with `$1` and `$2` filled in.
//!
//! | Kind | Name | Body |
//! |---|---|---|
//! | `macro` | Its name | Any text |
//! | `configured` | An id | The feature's type, a space, and its `config` |
//! | `placed` | An id | The id of a configured feature, and then its modifiers, all joined by commas |
//! | A step | The ids of placed features | Patterns of biomes. `!` excludes, and the last that matches counts |

use std::collections::BTreeMap;

use skyholm_formats::pack::matches_wildcard;
use skyholm_world::generation::{Selection, Step};

use crate::catalogue::Kind;
use crate::prelude::*;

const FILES: [&str; 7] = [
    include_str!("built_in/macros.txt"),
    include_str!("built_in/rock.txt"),
    include_str!("built_in/trees.txt"),
    include_str!("built_in/plants.txt"),
    include_str!("built_in/caves.txt"),
    include_str!("built_in/beyond.txt"),
    include_str!("built_in/biomes.txt"),
];

/// Where each entry is. None has been parsed.
#[derive(Default)]
pub struct BuiltIn {
    macros: BTreeMap<&'static str, &'static str>,
    /// By [`Kind`].
    features: [BTreeMap<&'static str, &'static str>; 2],
    listings: Vec<(Step, &'static str, &'static str)>,
}

/// Some placed features that some biomes have in a step.
pub struct Listing {
    pub step: Step,
    ids: &'static str,
    patterns: String,
}

impl BuiltIn {
    pub fn index() -> Self {
        let mut all = Self::default();
        for entry in FILES.into_iter().flat_map(entries) {
            let (head, body) = entry.split_once(" =").expect("each built-in entry has a body");
            let ((kind, name), body) = (head.split_once(' ').expect("and a name"), body.trim());
            match kind {
                "macro" => _ = all.macros.insert(name, body),
                "configured" => _ = all.features[Kind::Configured as usize].insert(name, body),
                "placed" => _ = all.features[Kind::Placed as usize].insert(name, body),
                _ => {
                    let step = Step::ALL.iter().find(|own| own.0 == kind).expect("any other kind is a step");
                    all.listings.push((step.1, name, body));
                }
            }
        }
        all
    }

    pub fn ids(&self, kind: Kind) -> impl Iterator<Item = String> {
        self.features[kind as usize].keys().map(|id| full_id(id))
    }

    pub fn has(&self, kind: Kind, id: &str) -> bool {
        self.features[kind as usize].contains_key(short_id(id))
    }

    /// What a pack's file of a feature would say.
    pub fn text(&self, kind: Kind, id: &str) -> Option<String> {
        let body = self.expand(self.features[kind as usize].get(short_id(id))?);
        Some(match kind {
            Kind::Configured => {
                let (name, config) = body.split_once(char::is_whitespace).unwrap_or((&body, "{}"));
                format!("{{type: '{name}', config: {config}}}")
            }
            Kind::Placed => {
                let (feature, modifiers) = body.split_once(',').unwrap_or((&body, ""));
                format!("{{feature: '{feature}', placement: [{modifiers}]}}")
            }
        })
    }

    /// In the order in which the features are placed.
    pub fn listings(&self) -> Vec<Listing> {
        self.listings
            .iter()
            .map(|&(step, ids, body)| Listing { step, ids, patterns: self.expand(body) })
            .collect()
    }

    /// Whether one of some biomes has a feature that is selected.
    pub fn lists_any(&self, biomes: &[String], selection: &Selection) -> bool {
        let is_selected = |id| {
            let body = self.features[Kind::Placed as usize].get(id);
            selection.allows_named([id].into_iter().chain(body.and_then(|body| body.split(',').next())))
        };
        let mut all = self.listings().into_iter();
        all.any(|own| biomes.iter().any(|biome| own.has_biome(biome)) && own.ids().any(is_selected))
    }

    fn expand(&self, text: &str) -> String {
        let Some((before, call)) = text.split_once('@') else { return text.to_owned() };
        let (name, rest) =
            call.split_at(call.find(|own: char| !own.is_alphanumeric() && own != '_').unwrap_or(call.len()));
        let (arguments, rest) = rest.strip_prefix('(').map_or((Vec::new(), rest), split_arguments);
        let body = self.macros.get(name).unwrap_or_else(|| panic!("there is no built-in macro `{name}`"));
        let filled = arguments.iter().zip(1..).fold(body.to_string(), |body, (argument, number)| {
            body.replace(&format!("${number}"), argument.trim())
        });
        [before, &self.expand(&filled), &self.expand(rest)].concat()
    }
}

impl Listing {
    pub fn ids(&self) -> impl Iterator<Item = &'static str> + use<> {
        self.ids.split_whitespace()
    }

    pub fn has_biome(&self, name: &str) -> bool {
        let mut patterns = self.patterns.split_whitespace();
        let last = patterns.rfind(|pattern| matches_wildcard(pattern.trim_start_matches('!'), name));
        last.is_some_and(|pattern| !pattern.starts_with('!'))
    }
}

fn entries(mut text: &'static str) -> impl Iterator<Item = &'static str> {
    let all = std::iter::from_fn(move || {
        let mut breaks = text.match_indices('\n').map(|found| found.0 + 1);
        let entry;
        (entry, text) = text.split_at(breaks.find(|&next| !text[next..].starts_with(' '))?);
        Some(entry.trim())
    });
    all.filter(|entry| !entry.is_empty() && !entry.starts_with('#'))
}

/// The arguments up to the closing bracket, and what follows it.
fn split_arguments(text: &str) -> (Vec<&str>, &str) {
    let (mut all, mut start, mut depth) = (Vec::new(), 0, 0);
    for (index, character) in text.char_indices() {
        match character {
            '(' | '[' | '{' => depth += 1,
            ')' | ']' | '}' if depth > 0 => depth -= 1,
            ',' | ')' if depth == 0 => {
                all.push(&text[std::mem::replace(&mut start, index + 1)..index]);
                if character == ')' {
                    break;
                }
            }
            _ => {}
        }
    }
    (all, &text[start..])
}

#[cfg(test)]
mod tests {
    use skyholm_data::registry;
    use skyholm_data::tags::Tags;

    use super::*;
    use crate::catalogue::Catalogue;

    #[test]
    fn every_entry_is_read_without_a_problem_and_every_pattern_names_a_biome() {
        let pack = Pack::over(Arc::default(), Tags::vanilla(), Arc::default());
        let (catalogue, index) = (Catalogue::read(&pack, &[]), BuiltIn::index());
        let problems: Vec<_> = pack.take_report().problems.iter().map(ToString::to_string).collect();
        assert_eq!(problems, [""; 0]);
        let written = FILES
            .into_iter()
            .flat_map(entries)
            .filter(|own| own.starts_with("configured") || own.starts_with("placed"));
        assert_eq!(catalogue.configured.len() + catalogue.placed.len(), written.count());
        for listing in index.listings() {
            // One that reached further would make every chunk wait for a second ring.
            listing.ids().for_each(|id| assert!(catalogue.placed[&full_id(id)].reach <= 16, "{id}"));
            for pattern in listing.patterns.split_whitespace().map(|own| own.trim_start_matches('!')) {
                assert!(
                    registry::biomes().iter().any(|id| matches_wildcard(pattern, short_id(id))),
                    "{pattern}"
                );
            }
        }
    }

    #[test]
    fn an_island_worlds_selection_needs_nothing_read_outside_the_end() {
        let (index, selection) =
            (BuiltIn::index(), Selection::new(true, ["end_spike", "end_gateway_return"]));
        let lists = |biome: &str| index.lists_any(&[biome.to_owned()], &selection);
        assert_eq!(["plains", "nether_wastes", "the_end"].map(lists), [false, false, true]);
    }
}
