//! The numeric ids and names of 1.12 and before. What they stand for is given in 1.13's spelling.

use std::collections::HashMap;
use std::sync::LazyLock;

/// What has numeric ids.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
#[expect(missing_docs, reason = "the names are the game's")]
pub enum Registry {
    Block,
    Item,
    Enchantment,
}

#[derive(Default)]
struct Tables {
    flattened: HashMap<(Registry, i32, i32), &'static str>,
    names: HashMap<(Registry, i32), &'static str>,
    ids: HashMap<(Registry, &'static str), i32>,
}

/// The block state or item that an id with its data value became.
pub fn flattened(registry: Registry, id: i32, data: i32) -> Option<&'static str> {
    TABLES.flattened.get(&(registry, id, data)).copied()
}

/// The name that an id had in 1.12.
pub fn name(registry: Registry, id: i32) -> Option<&'static str> {
    TABLES.names.get(&(registry, id)).copied()
}

/// The id that a name had in 1.12.
pub fn id(registry: Registry, name: &str) -> Option<i32> {
    TABLES.ids.get(&(registry, crate::short_id(name))).copied()
}

static TABLES: LazyLock<Tables> = LazyLock::new(|| {
    let mut tables = Tables::default();
    let number = |word: &str| word.parse().expect("the generator writes numbers");
    for line in include_str!("../tables/legacy.txt").lines().filter(|line| !line.starts_with('#')) {
        let words: Vec<_> = line.split(' ').collect();
        let registry = match words[0].trim_end_matches("_name") {
            "block" => Registry::Block,
            "item" => Registry::Item,
            _ => Registry::Enchantment,
        };
        if let [_, id, data, name] = words[..] {
            tables.flattened.insert((registry, number(id), number(data)), name);
        } else {
            tables.names.insert((registry, number(words[1])), words[2]);
            tables.ids.insert((registry, words[2]), number(words[1]));
        }
    }
    tables
});
