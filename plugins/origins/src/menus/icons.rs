//! How an origin and a power look in a chest.

use serde_json::json;
use skyholm_data::{List, Value};

use crate::origin::Origin;
use crate::prelude::*;

/// In characters. A client does not wrap a tooltip.
const LINE_LENGTH: usize = 44;
/// More would not fit on a screen.
const MAX_LINES: usize = 28;
/// Every part of a tooltip but the name and the lore.
const ALL_HIDDEN: i32 = 0xff;
const IMPACTS: [(&str, &str); 4] =
    [("○○○ None", "gray"), ("●○○ Low", "green"), ("●●○ Medium", "yellow"), ("●●● High", "red")];

/// The lines under an icon's name, as JSON.
#[derive(Default)]
struct Lore(Vec<String>);

pub fn visible_powers(origin: &Origin) -> impl Iterator<Item = &Arc<Power>> {
    origin.powers.iter().filter(|power| !power.is_hidden)
}

pub fn origin_icon(origin: &Origin, hint: Option<&str>) -> ItemStack {
    let (mut lore, (impact, colour)) = (Lore::default(), IMPACTS[origin.impact as usize]);
    lore.add(&format!("Impact: {impact}"), colour);
    lore.add(&origin.description, "gray");
    for power in visible_powers(origin) {
        match obstacle(power) {
            Some(_) => lore.add(&format!("- {} (inactive)", power.name), "dark_gray"),
            None => lore.add(&format!("- {}", power.name), "white"),
        }
    }
    lore.add(hint.unwrap_or(""), "aqua");
    lore.under(origin.icon.clone().with_count(1), &origin.name)
}

pub fn power_icon(power: &Arc<Power>) -> ItemStack {
    let mut lore = Lore::default();
    match (obstacle(power), power.family().find_map(|member| member.gaps.first())) {
        (Some(gap), _) => lore.add(&format!("Inactive: it {gap}"), "red"),
        (None, Some(gap)) => lore.add(&format!("A part of it {gap}"), "gold"),
        (None, None) => {}
    }
    let mut keys: Vec<_> = power.family().flat_map(|member| &member.keys).map(|own| own.0.hint()).collect();
    keys.sort();
    keys.dedup();
    keys.iter().for_each(|hint| lore.add(hint, "aqua"));
    [&power.description].into_iter().chain(&power.badges).for_each(|words| lore.add(words, "gray"));
    let look = match obstacle(power) {
        Some(_) => ItemKind::GrayDye,
        None if keys.is_empty() => ItemKind::Book,
        None => ItemKind::BlazePowder,
    };
    lore.under(ItemStack::new(look, 1, None), &power.name)
}

/// A `multiple` is inactive when all its sub-powers are.
fn obstacle(power: &Power) -> Option<&Gap> {
    let of_children = || power.children.iter().map(|child| child.obstacle()).collect::<Option<Vec<_>>>();
    power.obstacle().or_else(|| of_children()?.first().copied())
}

impl Lore {
    fn add(&mut self, words: &str, colour: &str) {
        let mut lines = Vec::<String>::new();
        for paragraph in words.lines() {
            let start = lines.len();
            for word in paragraph.split_whitespace() {
                match lines[start..].last_mut() {
                    Some(line) if line.chars().count() + word.chars().count() < LINE_LENGTH => {
                        *line += &format!(" {word}")
                    }
                    _ => lines.push(word.into()),
                }
            }
        }
        self.0.extend(
            lines.iter().map(|line| json!({ "text": line, "italic": false, "color": colour }).to_string()),
        );
    }

    fn under(mut self, mut look: ItemStack, name: &str) -> ItemStack {
        if self.0.len() > MAX_LINES {
            self.0.truncate(MAX_LINES);
            self.add("…", "gray");
        }
        let name = json!({ "text": name, "italic": false }).to_string();
        let tag = look.tag_mut();
        tag.insert("HideFlags", ALL_HIDDEN);
        // A pack's icon may be dyed.
        let mut display = tag.take_child("display").unwrap_or_default();
        display.extend(compound! { "Name" => name, "Lore" => Value::List(List::String(self.0)) });
        tag.insert("display", display);
        look
    }
}
