//! The built-in loot tables, as the JSON that the game's interpreter reads.

use std::borrow::Cow;

use crate::short_id;

/// The table with this id, such as `minecraft:blocks/stone`.
pub fn table(id: &str) -> Option<Cow<'static, str>> {
    let (name, json) = all().find(|&(name, _)| name == short_id(id))?;
    let item = name.trim_start_matches("blocks/");
    let drops_itself = || {
        let entries = format!(r#"[{{"type":"item","name":"{item}"}}]"#);
        format!(
            r#"{{"pools":[{{"rolls":1,"entries":{entries},"conditions":[{{"condition":"survives_explosion"}}]}}]}}"#
        )
    };
    Some(if json == "=" { drops_itself().into() } else { json.into() })
}

/// The name of every table.
pub fn names() -> impl Iterator<Item = &'static str> {
    all().map(|(name, _)| name)
}

fn all() -> impl Iterator<Item = (&'static str, &'static str)> {
    let lines = include_str!("../tables/loot_tables.txt").lines().filter(|line| !line.starts_with('#'));
    lines.filter_map(|line| line.split_once(' '))
}
