//! Lists of names that are allowed or barred: dimensions, biomes, items and mobs.

use std::collections::BTreeSet;

use crate::prelude::*;

/// The default is a blacklist of nothing, which lets all pass.
#[derive(Clone, Default)]
pub struct Names {
    listed: BTreeSet<String>,
    is_whitelist: bool,
}

impl Names {
    /// An empty list is no test.
    pub fn new(listed: impl IntoIterator<Item = String>, is_whitelist: bool) -> Self {
        let listed: BTreeSet<_> = listed.into_iter().collect();
        Self { is_whitelist: is_whitelist && !listed.is_empty(), listed }
    }

    /// A list under one key, with its type under another.
    pub fn read(node: Node, [list, kind]: [&str; 2], is_whitelist: bool, spell: fn(&str) -> String) -> Self {
        let listed = node.get(list).words().map(|word| spell(&word.0));
        Self::new(listed, read_list_type(node.get(kind), is_whitelist))
    }

    pub fn dimensions(node: Node) -> Self {
        Self::read(node, ["dimensionIds", "dimensionListType"], true, dimension_named)
    }

    /// Biome types apply from left to right, and one that begins with `-` takes its biomes away.
    pub fn of_biome_types(list: Node) -> Self {
        let mut names = Self { listed: BTreeSet::new(), is_whitelist: true };
        for (word, node) in list.words() {
            let (name, is_added) =
                word.strip_prefix('-').map_or((word.trim_start_matches('+'), true), |own| (own, false));
            let tags = node.pack().biome_tags();
            match (name, tags.of_type(name)) {
                ("all", _) => names = Self { listed: BTreeSet::new(), is_whitelist: !is_added },
                ("none", _) => {}
                (_, Some(biomes)) => biomes.iter().for_each(|biome| names.set(biome, is_added)),
                _ if node.pack().is_first_mention(&format!("biome type {name}")) => {
                    let help = skyholm_formats::pack::did_you_mean(name, tags.type_names());
                    let help = help.map_or(String::new(), |help| format!(": {help}"));
                    node.warn(format!("no biome has the type `{name}`{help}"));
                }
                _ => {}
            }
        }
        names
    }

    pub fn set(&mut self, name: &str, is_allowed: bool) {
        match is_allowed == self.is_whitelist {
            true => self.listed.insert(name.to_owned()),
            false => self.listed.remove(name),
        };
    }

    pub fn inverted(self) -> Self {
        Self { is_whitelist: !self.is_whitelist, ..self }
    }

    pub fn allows(&self, name: &str) -> bool {
        self.allows_any([name])
    }

    /// Whether one of them is on a whitelist, or none is on a blacklist.
    pub fn allows_any<'a>(&self, names: impl IntoIterator<Item = &'a str>) -> bool {
        names.into_iter().any(|name| self.listed.contains(name)) == self.is_whitelist
    }

    pub fn is_no_test(&self) -> bool {
        self.listed.is_empty() && !self.is_whitelist
    }

    /// As `why` words it.
    pub fn describe(&self) -> String {
        const SHOWN_COUNT: usize = 6;
        let shown: Vec<_> = self.listed.iter().take(SHOWN_COUNT).map(String::as_str).collect();
        let rest = if self.listed.len() > SHOWN_COUNT { ", ..." } else { "" };
        format!("{} of [{}{rest}]", if self.is_whitelist { "one" } else { "none" }, shown.join(", "))
    }
}

/// Whether a list is a whitelist.
pub fn read_list_type(node: Node, default: bool) -> bool {
    node.choice(&[("whitelist", true), ("blacklist", false)]).unwrap_or(default)
}

/// The id, without `minecraft:`, of the dimension with a name or with a number of 1.12.
pub fn dimension_named(word: &str) -> String {
    match word {
        "0" => "overworld",
        "-1" => "the_nether",
        "1" => "the_end",
        name => short_id(name),
    }
    .to_owned()
}

/// An id as we keep it. Old files have a dot in place of the colon.
pub fn plain_id(word: &str) -> String {
    let word = word.trim().to_lowercase();
    short_id(&if word.contains(':') { word } else { word.replacen('.', ":", 1) }).to_owned()
}
