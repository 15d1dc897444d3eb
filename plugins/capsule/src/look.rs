//! What a client with no mod is shown of a capsule: a name, lines under it, a tint, and a glint while it is activated.

use serde_json::json;
use skyholm_data::turn::Mirror;
use skyholm_data::{List, nbt};

use crate::item::{ID, LOOK, RECALL_KEY};
use crate::prelude::*;

/// The name that was last written here. Any other came from an anvil, and stays.
pub const OWN_NAME_KEY: &str = "skyholm:name";
pub const MAX_LABEL_CHARACTERS: usize = 32;
/// Of enchantments, attributes and dye.
const HIDDEN_FLAGS: i32 = 1 | 2 | 64;

impl Capsule {
    pub fn into_stack(self) -> ItemStack {
        let (name, lore, is_activated) = (self.name(), self.lore(), self.is_activated());
        let (mut stack, mut tag) = (plugin_item(ID, LOOK, ""), self.0);
        let colour = tag.int("color").unwrap_or(0xcccccc);
        let name = json!({ "text": name, "italic": false, "color": format!("#{:06x}", colour & 0xff_ffff) });
        let last_name = tag.insert(OWN_NAME_KEY, name.to_string());
        let display = tag.child_mut("display");
        if display.get("Name").is_none_or(|shown| Some(shown) == last_name.as_ref()) {
            display.insert("Name", name.to_string());
        }
        display.insert("color", display.int("color").unwrap_or(colour));
        display.insert("Lore", List::String(lore.iter().map(|line| lore_line(line)).collect()));
        // An entry with no id makes an item shine, and does nothing else.
        let mut enchantments = tag.take_children("Enchantments");
        enchantments.retain(|entry| !entry.is_empty());
        enchantments.extend(is_activated.then(Compound::new));
        tag.extend(
            (!enchantments.is_empty()).then(|| ("Enchantments".into(), nbt::list_of(enchantments).into())),
        );
        tag.insert("HideFlags", HIDDEN_FLAGS);
        stack.tag_mut().extend(tag);
        stack
    }

    fn name(&self) -> String {
        let kind = match self.state() {
            State::Full if self.is_blueprint() => "Charged Blueprint",
            _ if self.is_blueprint() => "Uncharged Blueprint",
            _ if self.is_reward() => "One-Use Capsule",
            _ if self.is_one_use() => "Recovery Capsule",
            State::Empty => return format!("Empty Capsule {0}x{0}x{0}", self.size()),
            State::Full => "Linked Capsule",
            State::Deployed => "Deployed Capsule",
        };
        self.words("label").map_or(kind.into(), |label| format!("{label} ({kind})"))
    }

    fn lore(&self) -> Vec<String> {
        let hint = match self.state() {
            State::Empty if self.is_blueprint() => "Left click to charge, or right click to undo",
            State::Deployed => "Right click to undeploy",
            State::Empty if self.size() == 1 => "Right click a block to take it",
            State::Empty => "Right click twice to throw it at a capture base",
            State::Full if self.is_blueprint() || self.size() == 1 => {
                "Right click to deploy. Left click turns it"
            }
            State::Full => "Right click twice to throw it. Left click turns it",
        };
        let at = |key, words| self.place(key).map(|own| format!("{words} {} {} {}", own.x, own.y, own.z));
        let lines = [
            Some(format!("Size: {0}x{0}x{0}", self.size())),
            self.0.int("upgraded").map(|count| format!("Upgrades: {count}")),
            self.0.is_set("overpowered").then(|| "Overpowered".into()),
            self.0.is_set(RECALL_KEY).then(|| "Recall".into()),
            self.words("author").map(|author| format!("Designed by {author}")),
            Some(self.turn()).filter(|&turn| turn != Turn::default()).map(describe_turn),
            at("spawnPosition", "Deployed at"),
            at("sourceInventory", "Charges from"),
            Some(hint.into()),
        ];
        lines.into_iter().flatten().collect()
    }

    fn words(&self, key: &str) -> Option<String> {
        let text = self.0.string(key).filter(|text| !text.is_empty() && *text != "?")?;
        Some(text.chars().take(2 * MAX_LABEL_CHARACTERS).collect())
    }
}

pub fn lore_line(text: &str) -> String {
    json!({ "text": text, "italic": false, "color": "gray" }).to_string()
}

pub fn describe_turn(turn: Turn) -> String {
    let mirror = match turn.mirror {
        Mirror::None => "",
        Mirror::FrontBack => ", with east and west swapped",
        Mirror::LeftRight => ", with north and south swapped",
    };
    format!("Turned {}°{mirror}", u32::from(turn.quarter_count) * 90)
}

/// A file's name, with `_` as a space and each word capitalised.
pub fn label_of(file: &str) -> String {
    let words = file.rsplit('/').next().unwrap_or(file).split(['_', ' ']).filter_map(|word| {
        let mut letters = word.chars();
        Some(letters.next()?.to_uppercase().chain(letters).collect::<String>())
    });
    words.collect::<Vec<_>>().join(" ")
}
