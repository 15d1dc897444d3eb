//! Reporting what is wrong in conditions and functions, by the shapes of `shapes.txt`.

use std::collections::BTreeMap;
use std::sync::LazyLock;

use skyholm_data::nbt::NbtPath;
use skyholm_data::{BlockKind, ItemKind, enchantment, short_id};
use skyholm_formats::pack::{Level, Node, Pack, did_you_mean};

use super::library::{has_modifier, has_predicate};

const WORDS: [&str; 8] = [
    "this",
    "killer",
    "direct_killer",
    "killer_player",
    "block_entity",
    "attacker",
    "direct_attacker",
    "attacking_player",
];

/// The keys of each kind of object.
static SHAPES: LazyLock<BTreeMap<&str, &str>> = LazyLock::new(|| {
    let lines = include_str!("shapes.txt").lines().filter(|line| !line.is_empty() && !line.starts_with('#'));
    lines.map(|line| line.split_once(' ').unwrap_or((line, ""))).collect()
});

/// What reports the faults of one kind of file.
#[derive(Clone, Copy)]
pub struct Checker {
    /// Whether more than the types of conditions and functions is looked at.
    is_thorough: bool,
}

impl Checker {
    pub const STRICT: Self = Self { is_thorough: true };
    /// Structure packs bring tables of later games, whose other keys are not worth a report each.
    pub const OF_TABLES: Self = Self { is_thorough: false };

    pub fn check(self, node: Node, shape: &str) {
        if !node.exists() {
            return;
        }
        let inner = shape.trim_matches(['[', ']', '{', '}']);
        match shape {
            "condition" | "function" => self.check_typed(node, shape),
            _ if !self.is_thorough && !matches!(inner, "condition" | "function") => {}
            _ if shape.starts_with('[') => node.items().for_each(|own| self.check(own, inner)),
            _ if shape.starts_with('{') => node.entries().for_each(|own| self.check(own.1, inner)),
            // A criterion gives an entity either conditions or a predicate.
            "subject" if node.json().is_some_and(|own| own.is_array()) => self.check(node, "[condition]"),
            "subject" => self.check(node, "entity"),
            _ => match SHAPES.get(shape) {
                Some(keys) => self.check_object(node, keys),
                None => check_value(node, shape),
            },
        }
    }

    /// An object that should have no keys but these, which are written as in `shapes.txt`.
    pub fn check_object(self, node: Node, keys: &str) {
        self.check_keys(node, keys);
        let names = || keys.split_whitespace().filter_map(|key| key.split([':', '!']).next());
        let others = node.json().filter(|own| own.is_object()).into_iter().flat_map(|_| node.entries());
        for (key, value) in others.filter(|own| own.1.exists() && !names().any(|name| name == own.0)) {
            let help = did_you_mean(key, names()).map_or(String::new(), |help| format!(": {help}"));
            value.warn(format!("Skyholm has no test of this name, so it is not made{help}"));
        }
    }

    fn check_keys(self, node: Node, keys: &str) {
        for (key, shape) in keys.split_whitespace().filter_map(|key| key.split_once(':')) {
            let value = match key.strip_suffix('!') {
                Some(key) if self.is_thorough => node.require(key),
                required => node.get(required.unwrap_or(key)),
            };
            self.check(value, shape);
        }
    }

    /// `family` is `condition` or `function`, which is also the key of its type.
    fn check_typed(self, node: Node, family: &str) {
        let types: Vec<_> =
            SHAPES.keys().filter_map(|own| own.strip_prefix(family)?.strip_prefix('.')).collect();
        if let Some(name) = check_name(node.require(family), &format!("loot {family}"), &types) {
            self.check_keys(node, SHAPES[format!("{family}.{name}").as_str()]);
        }
        if family == "function" {
            self.check(node.get("conditions"), "[condition]");
        }
    }
}

/// Takes back the warnings about a type of condition, function or trigger, which the calling loader's plugin supplies.
pub fn claim(pack: &Pack, id: &str) {
    let warnings =
        ["loot condition", "loot function", "trigger"].map(|what| format!("Skyholm has no {what} `{id}`"));
    pack.withdraw(|own| {
        own.level == Level::Warning && warnings.iter().any(|text| own.message.contains(text))
    });
}

pub fn check_name<'a>(node: Node<'a>, what: &str, known: &[&str]) -> Option<&'a str> {
    let id = node.text()?;
    Some(short_id(id)).filter(|name| known.contains(name)).or_else(|| node.foreign(what, id, known))
}

fn check_value(node: Node, shape: &str) {
    let (items, blocks) = (|| ItemKind::ALL.map(ItemKind::to_str), || BlockKind::ALL.map(BlockKind::to_str));
    let is_tag = |node: &Node| node.json().and_then(|own| own.as_str()).is_some_and(|id| id.starts_with('#'));
    match shape {
        "text" => _ = node.text(),
        "flag" => _ = node.flag(false),
        "number" => _ = node.number(),
        "range" if node.json().is_some_and(|own| own.is_object()) => {
            let [min, max] = ["min", "max"].map(|end| node.get(end).number());
            if min.zip(max).is_some_and(|(min, max)| min > max) {
                node.error("its minimum is above its maximum");
            }
        }
        "range" => _ = node.number(),
        "snbt" => _ = node.snbt(),
        "path" if let Some(Err(error)) = node.text().map(NbtPath::parse) => {
            node.error(format!("this is not a valid NBT path: {error}"))
        }
        "word" => _ = node.choice(&WORDS.map(|word| (word, ()))),
        "item_ids" => node
            .one_or_many()
            .filter(|own| !is_tag(own))
            .for_each(|own| _ = check_name(own, "item", &items())),
        "block_id" | "block_ids" => {
            node.one_or_many().for_each(|own| _ = check_name(own, "block", &blocks()))
        }
        "enchantment_id" => {
            check_name(node, "enchantment", &Vec::from_iter(enchantment::all().iter().map(|own| own.name)));
        }
        "predicate_id" if let Some(id) = node.text().filter(|id| !has_predicate(node.pack(), id)) => {
            node.warn(format!("no pack has the predicate `{id}`, so this never holds"))
        }
        "modifier_id" if let Some(id) = node.text().filter(|id| !has_modifier(node.pack(), id)) => {
            node.warn(format!("no pack has the item modifier `{id}`, so this does nothing"))
        }
        "untold" => node.warn("Skyholm does not keep track of this, so it never holds"),
        "stats" => node.warn("Skyholm keeps no statistics, so each counts as 0"),
        _ => {}
    }
}
