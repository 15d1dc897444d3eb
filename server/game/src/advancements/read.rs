//! Reading an advancement's file.

use serde_json::Value;
use skyholm_data::nbt::compound;
use skyholm_data::protocol::Ident;
use skyholm_data::text::is_component;
use skyholm_data::{ItemStack, ItemStackExt, Text, full_id, short_id};
use skyholm_formats::pack::Node;

use super::definition::{Criterion, Definition, Display, FRAMES, Rewards};
use super::triggers;
use crate::loot::Checker;

/// Of each text and of the icon's tag. With the next two, this keeps an advancement within a packet.
pub const MAX_PART_BYTES: usize = 16 << 10;
/// Of the criteria, and of the names in the requirements.
const MAX_CRITERION_COUNT: usize = 1024;
const MAX_NAME_BYTES: usize = 256;

/// `None` if it has a fault that leaves nothing to earn.
pub fn definition(id: &str, root: Node) -> Option<Definition> {
    root.json()?;
    if !is_id(id) {
        root.error(format!(
            "`{id}` is not an id that clients accept: use only a to z, 0 to 9, `_`, `-` and `.`"
        ));
        return None;
    }
    let display = Some(root.get("display")).filter(|own| own.exists()).and_then(display);
    let rewards = rewards(root.get("rewards"));
    // Such a file only unlocks recipes, which all players know already.
    let is_idle = display.is_none() && root.get("rewards.recipes").exists() && rewards.function.is_none();
    let listed = root.require("criteria");
    let criteria = listed.entries().map(|(name, node)| criterion(name, node, is_idle));
    let criteria = criteria.collect::<Option<Vec<_>>>()?;
    if !(1..=MAX_CRITERION_COUNT).contains(&criteria.len()) {
        listed.json()?.as_object()?;
        listed.error(format!("there must be from 1 to {MAX_CRITERION_COUNT} criteria"));
        return None;
    }
    let (parent, requirements) = (root.get("parent").text().map(full_id), requirements(root, &criteria)?);
    Some(Definition { id: id.into(), parent, display, criteria, requirements, rewards, ..Default::default() })
}

/// Reports the rewards that no pack has.
pub fn check_rewards(root: Node, has_function: &dyn Fn(&str) -> bool) {
    let function = root.get("rewards.function");
    if let Some(id) = function.text().filter(|id| !has_function(&full_id(id))) {
        function.warn(format!("no pack has the function `{id}`, so it is not run"));
    }
    let is_table = |id| {
        skyholm_data::loot::table(id).is_some()
            || root.pack().data.find("loot_tables", id, &["json"]).is_some()
    };
    for table in root.get("rewards.loot").items() {
        if let Some(id) = table.text().filter(|id| !is_table(id)) {
            table.warn(format!("no pack has the loot table `{id}`, so this gives nothing"));
        }
    }
}

fn criterion(name: &str, node: Node, is_idle: bool) -> Option<Criterion> {
    if name.len() > MAX_NAME_BYTES {
        node.error(format!("its name is longer than the limit of {MAX_NAME_BYTES} bytes"));
        return None;
    }
    let (id, conditions) = (node.require("trigger").text()?, node.get("conditions"));
    match triggers::keys_of(short_id(id)) {
        Some(keys) => Checker::STRICT.check_object(conditions, &format!("player:subject {keys}")),
        None if is_idle => {}
        None if triggers::NEVER_FIRED.contains(&short_id(id)) => node
            .get("trigger")
            .warn(format!("`{id}` never fires in Skyholm, so only a command can meet this")),
        None => {
            node.get("trigger").foreign::<()>("trigger", id, triggers::names());
            Checker::STRICT.check(conditions.get("player"), "subject");
        }
    }
    Some(Criterion::new(name.into(), short_id(id).into(), conditions.json().cloned().unwrap_or_default()))
}

fn requirements(root: Node, criteria: &[Criterion]) -> Option<Vec<Vec<String>>> {
    let (node, names) = (root.get("requirements"), || criteria.iter().map(|own| &own.name));
    let known = |own: Node| {
        let name = own.text()?;
        names().find(|own| *own == name).cloned().or_else(|| own.unknown("criterion", name, names()))
    };
    let groups: Vec<Vec<_>> =
        node.items().map(|group| group.items().map(known).collect()).collect::<Option<_>>()?;
    if groups.is_empty() {
        return Some(names().map(|name| vec![name.clone()]).collect());
    }
    let fault = match names().find(|name| !groups.iter().any(|group| group.contains(name))) {
        Some(name) => format!("the criterion `{name}` is in none of these"),
        None if groups.iter().any(Vec::is_empty) => "one of these is empty".into(),
        None if groups.iter().map(Vec::len).sum::<usize>() > MAX_CRITERION_COUNT => {
            format!("these name more than the limit of {MAX_CRITERION_COUNT} criteria")
        }
        None => return Some(groups),
    };
    node.error(fault);
    None
}

fn display(node: Node) -> Option<Display> {
    let [title, description] = ["title", "description"].map(|key| text(node.require(key)));
    let (background, frames) = (node.get("background"), [0, 1, 2].map(|place| (FRAMES[place], place)));
    let texture = background.text().map(full_id);
    if texture.as_ref().is_some_and(|id| !is_id(id)) {
        background.error("this is not the id of a texture");
    }
    Some(Display {
        icon: icon(node.require("icon")),
        frame: node.get("frame").choice(&frames).unwrap_or(0),
        background: texture.filter(|id| is_id(id)),
        shows_toast: node.get("show_toast").flag(true),
        is_announced: node.get("announce_to_chat").flag(true),
        is_hidden: node.get("hidden").flag(false),
        title: title?,
        description: description.unwrap_or_else(|| "".into()),
    })
}

fn text(node: Node) -> Option<Value> {
    let json = node.json()?.to_string();
    if json.len() > MAX_PART_BYTES {
        node.error(format!("this is longer than the limit of {MAX_PART_BYTES} bytes"));
    } else if !is_component(&json) || serde_json::from_str::<Text>(&json).is_err() {
        node.error("this is not text that a client can show");
    } else {
        return node.json().cloned();
    }
    None
}

fn icon(node: Node) -> Option<ItemStack> {
    let id = if node.get("id").exists() { node.get("id") } else { node.require("item") };
    let mut saved = compound! { "id" => full_id(id.text()?), "Count" => 1i8 };
    saved.extend(node.get("nbt").snbt().map(|tag| ("tag".to_owned(), tag.into())));
    let mut stack = id.stack_of(saved)?;
    if stack.nbt_size() > MAX_PART_BYTES {
        node.get("nbt").error(format!("this is larger than the limit of {MAX_PART_BYTES} bytes"));
        stack.nbt = None;
    }
    Some(stack)
}

fn rewards(node: Node) -> Rewards {
    Rewards {
        experience: node.get("experience").int(i32::MIN..=i32::MAX).unwrap_or(0),
        loot_tables: node.get("loot").items().filter_map(Node::text).map(String::from).collect(),
        function: node.get("function").text().map(full_id),
    }
}

/// A client disconnects on any other.
fn is_id(id: &str) -> bool {
    id.len() <= MAX_NAME_BYTES && Ident::new(id).is_ok()
}
