//! Reading `config/skyholm-permissions.toml`.

use std::collections::BTreeSet;

use skyholm_data::Uuid;
use skyholm_formats::file;
use skyholm_formats::pack::{Level, Node, Pack, Report, did_you_mean};

use super::bypass;
use super::groups::{Group, Groups};
use super::rule::Rule;
use crate::command::Grammar;
use crate::packs::Loaded;

/// It is never looked for in the world's `serverconfig/`, since a downloaded world must not hand out rights.
const FILE: &str = "config/skyholm-permissions.toml";
const GROUP_KEYS: [&str; 5] = ["inherits", "members", "from-level", "allow", "deny"];
const MAX_GROUPS: usize = 256;
/// Each is looked at for each form of each command, when a player joins.
const MAX_RULES: usize = 4096;
const MAX_NAME_BYTES: usize = 16;

/// The grammar must have the game's commands by now.
pub fn load(pack: &Pack, loaded: &mut Loaded) {
    let path = file::find(pack.folder(), FILE);
    let groups = path.map(|path| read(pack.json_file(&path).root(), &loaded.grammar));
    loaded.provide(groups.unwrap_or_default());
}

/// Refuses a start with an error in the file, since what it denies would be allowed.
pub fn check_usable(report: &Report) -> anyhow::Result<()> {
    let error = report.at(Level::Error).find(|problem| problem.file.eq_ignore_ascii_case(FILE));
    error.map_or(Ok(()), |error| Err(anyhow::anyhow!("{error}")))
}

fn read(root: Node, grammar: &Grammar) -> Groups {
    refuse_other_keys(root, &["groups"]);
    let listed: Vec<_> = root.get("groups").entries().collect();
    if listed.len() > MAX_GROUPS {
        root.error(format!("it has more than the limit of {MAX_GROUPS} groups"));
        return Groups::default();
    }
    let lists = listed.iter().flat_map(|own| ["allow", "deny"].map(|key| own.1.get(key)));
    if lists.flat_map(Node::one_or_many).count() > MAX_RULES {
        root.error(format!("it allows and denies more than the limit of {MAX_RULES} names"));
        return Groups::default();
    }
    let group_names: Vec<_> = listed.iter().map(|own| own.0).collect();
    let known = known_names(grammar);
    let groups =
        Groups(listed.iter().map(|&(name, node)| read_group(name, node, &group_names, &known)).collect());
    for (index, (name, node)) in listed.iter().enumerate() {
        if groups.with_ancestors(groups.0[index].parents.iter().copied()).contains(&index) {
            node.get("inherits").error(format!("this makes `{name}` inherit from itself"));
        }
    }
    groups
}

fn read_group(name: &str, node: Node, group_names: &[&str], known: &BTreeSet<&str>) -> Group {
    refuse_other_keys(node, &GROUP_KEYS);
    let from_level = node.get("from-level").int(1..=4).map(|level| level as u8);
    let mut group = Group { name: name.to_owned(), from_level, ..Group::default() };
    for (parent, entry) in texts(node.get("inherits")) {
        let index = group_names.iter().position(|&own| own == parent);
        group.parents.extend(index.or_else(|| entry.unknown("group", parent, group_names)));
    }
    for (member, entry) in texts(node.get("members")) {
        match Uuid::try_parse(member) {
            Ok(uuid) => group.uuids.push(uuid),
            Err(_) if (1..=MAX_NAME_BYTES).contains(&member.len()) && !member.contains(' ') => {
                group.names.push(member.to_owned())
            }
            Err(_) => entry.error(format!("`{member}` is neither a UUID nor a player's name")),
        }
    }
    for (key, is_grant) in [("allow", true), ("deny", false)] {
        for (text, entry) in texts(node.get(key)) {
            let rule = Rule::parse(text, is_grant).map_err(|error| entry.error(error)).ok();
            rule.iter().for_each(|rule| warn_if_unknown(entry, rule, known));
            group.rules.extend(rule);
        }
    }
    group
}

fn texts<'a>(list: Node<'a>) -> impl Iterator<Item = (&'a str, Node<'a>)> {
    list.one_or_many().filter_map(|entry| Some((entry.text()?.trim(), entry)))
}

/// Elsewhere that is a warning, but a misspelt `deny` would deny nothing.
fn refuse_other_keys(node: Node, keys: &[&str]) {
    for (key, value) in node.entries().filter(|own| !keys.contains(&own.0)) {
        value.unknown::<()>("setting", key, keys);
    }
}

/// Every built-in name, and each start of one that ends at a dot.
fn known_names(grammar: &Grammar) -> BTreeSet<&str> {
    let mut known = BTreeSet::new();
    for name in grammar.needs().map(|need| &*need.name).chain(bypass::ALL.iter().copied()) {
        known.extend(name.match_indices('.').map(|(end, _)| &name[..end]).chain([name]));
    }
    known
}

/// An outside plugin may ask for any name, and its commands are not known before it is built.
fn warn_if_unknown(entry: Node, rule: &Rule, known: &BTreeSet<&str>) {
    if rule.stem.is_empty() || known.contains(rule.stem.as_str()) {
        return;
    }
    let help = did_you_mean(&rule.stem, known);
    if help.is_some() || rule.stem.starts_with("skyholm.") {
        let help = help.map_or(String::new(), |help| format!(": {help}"));
        entry.warn(format!("no built-in command or guard has the permission `{}`{help}", rule.stem));
    }
}
