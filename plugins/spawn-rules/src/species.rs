//! The species that rules name, and the mobs that stand in for them.

use std::collections::{BTreeMap, HashMap};

use skyholm_game::KnownMobs;

use crate::prelude::*;

/// Each is the start of a name in [`squeezed`] form.
const LEGENDARY: &str = "articuno zapdos moltres mew raikou entei suicune lugia hooh celebi regi latias latios kyogre \
    groudon rayquaza jirachi deoxys uxie mesprit azelf dialga palkia heatran giratina cresselia phione manaphy darkrai \
    shaymin arceus victini cobalion terrakion virizion tornadus thundurus reshiram zekrom landorus kyurem keldeo \
    meloetta genesect xerneas yveltal zygarde diancie hoopa volcanion typenull silvally tapu cosmog cosmoem solgaleo \
    lunala necrozma magearna marshadow zeraora meltan melmetal zacian zamazenta eternatus kubfu urshifu zarude glastrier \
    spectrier calyrex enamorus";

pub struct Species {
    pub kind: MobKind,
    /// As players see it.
    pub name: String,
    pub is_legendary: bool,
}

/// The species that have been named so far.
pub struct Index {
    known: KnownMobs,
    /// By name in [`squeezed`] form.
    ids: BTreeMap<String, String>,
    places: HashMap<String, usize>,
    pub all: Vec<Species>,
}

impl Index {
    pub fn new(pack: &Pack) -> Self {
        let known = KnownMobs::of(pack);
        let ids = known
            .ids()
            .filter_map(|id| Some((squeezed(id.strip_prefix("pokecube:")?), id.to_owned())))
            .collect();
        Self { known, ids, places: HashMap::new(), all: Vec::new() }
    }

    /// A name that nothing has is reported where it first appears.
    pub fn place_of(&mut self, node: Node, key: &str) -> Option<usize> {
        let name = squeezed(key.strip_prefix("pokecube:").unwrap_or(key));
        // A species that the table has only forms of is taken as the first of those.
        let is_form =
            |id: &&String| squeezed(id["pokecube:".len()..].split(['-', '_']).next().unwrap_or("")) == name;
        let form = || {
            self.ids
                .range(name.clone()..)
                .take_while(|own| own.0.starts_with(&name))
                .map(|own| own.1)
                .find(is_form)
        };
        let id = self.ids.get(&name).or_else(form).cloned().unwrap_or_else(|| key.trim().to_lowercase());
        if let Some(&place) = self.places.get(&id) {
            return Some(place);
        }
        let Some(kind) = self.known.find(&id).filter(|kind| id.contains(':') || !kind.id.contains(':'))
        else {
            if node.pack().is_first_mention(&format!("species {name}")) {
                let ids = self.known.ids().map(|id| id.strip_prefix("pokecube:").unwrap_or(id));
                node.foreign::<()>("species or mob", key, ids);
            }
            return None;
        };
        let is_legendary =
            id.starts_with("pokecube:") && LEGENDARY.split_whitespace().any(|start| name.starts_with(start));
        let name = kind.name.clone().unwrap_or_else(|| skyholm_data::text::titled(&kind.id));
        self.all.push(Species { kind, name, is_legendary });
        self.places.insert(id, self.all.len() - 1);
        Some(self.all.len() - 1)
    }
}

/// In lower case, with letters and digits alone.
pub fn squeezed(name: &str) -> String {
    name.chars().filter(|own| own.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}
