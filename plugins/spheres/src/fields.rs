//! The keys of a `type_data`. Each reader reports its own fault, and then gives `None`.

use skyholm_data::loot;
use skyholm_game::is_vanilla_mob;
use skyholm_world::generation::providers::between;

use crate::groups::Groups;
use crate::prelude::*;

/// The most blocks in a list of stripes.
const MAX_LIST_LENGTH: usize = 1024;
/// The most that a core, a shell or a ring may measure. No sphere is as large.
const MAX_THICKNESS: i32 = 1024;

#[derive(Clone, Copy)]
pub struct Fields<'a> {
    /// The object with the keys, if there is one.
    pub node: Node<'a>,
    /// What holds that object, for saying that it is missing.
    parent: Node<'a>,
    pub groups: &'a Groups,
}

/// A pair of keys that begin with `min_` and `max_`.
#[derive(Clone, Copy)]
pub struct Span<T = i32> {
    pub least: T,
    pub most: T,
}

impl<'a> Fields<'a> {
    /// The keys of an object.
    pub fn of(node: Node<'a>, groups: &'a Groups) -> Self {
        Self { node, parent: node, groups }
    }

    /// Those of an object within it.
    pub fn within(self, key: &str) -> Self {
        Self { node: self.node.get(key), parent: self.node, ..self }
    }

    pub fn require(self, key: &str) -> Node<'a> {
        if !self.node.exists() {
            self.parent.error("`type_data` is missing");
        }
        self.node.require(key)
    }

    /// What `read` makes of a key, if it is there. A fault in it gives the outer `None`.
    pub fn optional<T>(self, key: &str, read: impl FnOnce(Self, &str) -> Option<T>) -> Option<Option<T>> {
        if self.node.get(key).exists() { read(self, key).map(Some) } else { Some(None) }
    }

    pub fn block(self, key: &str) -> Option<Choice> {
        Choice::read(self.require(key), self.groups)
    }

    /// A list of which every block is used.
    pub fn blocks(self, key: &str) -> Option<Vec<Choice>> {
        let list = self.require(key);
        if list.exists() && !(1..=MAX_LIST_LENGTH).contains(&list.one_or_many().count()) {
            list.error(format!("this must list from 1 to {MAX_LIST_LENGTH} blocks"));
            return None;
        }
        list.json()?;
        list.one_or_many().map(|own| Choice::read(own, self.groups)).collect()
    }

    pub fn chance(self, key: &str) -> Option<f32> {
        chance_of(self.require(key))
    }

    /// Whole numbers from 0 to a limit.
    pub fn span(self, name: &str, limit: i32) -> Option<Span> {
        self.pair(name, |node| node.int(0..=limit))
    }

    /// The same of a part of a sphere.
    pub fn sizes(self, name: &str) -> Option<Span> {
        self.span(name, MAX_THICKNESS)
    }

    pub fn pair<T: PartialOrd>(self, name: &str, read: impl Fn(Node) -> Option<T>) -> Option<Span<T>> {
        let [min, max] = ["min", "max"].map(|end| self.require(&format!("{end}_{name}")));
        let (least, most) = read(min).zip(read(max))?;
        if least > most {
            min.error(format!("this is above `max_{name}`"));
        }
        (least <= most).then_some(Span { least, most })
    }

    /// The id of a mob. A mod's gets its stand-in when it spawns.
    pub fn mob(self, key: &str) -> Option<String> {
        let node = self.require(key);
        let id = node.text()?;
        if !short_id(id).contains(':') && !is_vanilla_mob(id) {
            node.error(format!("there is no mob named `{id}`"));
            return None;
        }
        Some(full_id(id))
    }

    /// The id of a loot table. Slips that real packs have are mended, where that leads to a table.
    pub fn loot_table(self, key: &str) -> Option<String> {
        let node = self.require(key);
        let given = node.text()?;
        let exists = |id: &str| {
            loot::table(id).is_some() || node.pack().data.find("loot_tables", id, &["json"]).is_some()
        };
        if exists(given) {
            return Some(full_id(given));
        }
        let bare = given.trim_start_matches("minecraft/").trim_end_matches(".json");
        let mended = [bare, bare.trim_end_matches("_chest")].into_iter().find(|id| exists(id)).map(full_id);
        let outcome = mended.as_ref().map_or("the chest is empty".into(), |id| format!("`{id}` is used"));
        node.warn(format!("there is no loot table named `{given}`, so {outcome}"));
        Some(mended.unwrap_or_else(|| full_id(given)))
    }

    /// The entry of a table that `type` names.
    pub fn kind<T: Copy>(self, what: &str, table: &[(&'static str, T)]) -> Option<(&'static str, T)> {
        let node = self.require("type");
        let (id, names) = (node.text()?, table.iter().map(|own| own.0));
        let name = id.strip_prefix("starry_skies:").unwrap_or(id);
        match table.iter().find(|own| own.0 == name) {
            Some(&found) => Some(found),
            None if name.contains(':') => node.foreign(what, id, names),
            None => node.unknown(what, name, names),
        }
    }
}

/// From 0 to 1. More counts as 1.
pub fn chance_of(node: Node) -> Option<f32> {
    node.number().map(|chance| chance.clamp(0.0, 1.0) as f32)
}

impl Span {
    /// A whole number, which may be either end.
    pub fn whole(self, random: &mut JavaRandom) -> i32 {
        between(random, self.least, self.most)
    }

    /// Any number from the least up to the most.
    pub fn fraction(self, random: &mut JavaRandom) -> f32 {
        Span { least: self.least as f32, most: self.most as f32 }.draw(random)
    }
}

impl Span<f32> {
    pub fn draw(self, random: &mut JavaRandom) -> f32 {
        self.least + random.fraction() * (self.most - self.least)
    }
}
