//! The block entity of a sign, in 1.20.1's two-sided form and in the one before it.

use skyholm_data::nbt::compound;
use skyholm_data::text::literal_json;
use skyholm_data::{Compound, CompoundExt, List, Value, short_id};

/// The first `DataVersion` with two-sided signs.
pub const TWO_SIDED_VERSION: i32 = 3439;

/// Whether a block entity is a standing, wall or hanging sign.
pub fn is_sign(block_entity: &Compound) -> bool {
    matches!(block_entity.string("id").map(short_id), Some("sign" | "hanging_sign"))
}

/// Whether a sign is in 1.20.1's form.
pub fn is_two_sided(sign: &Compound) -> bool {
    sign.contains_key(side_key(true))
}

/// The key of a sign's front or back.
pub fn side_key(is_front: bool) -> &'static str {
    if is_front { "front_text" } else { "back_text" }
}

/// Brings a sign to 1.20.1's form. A sign with no text at all becomes a blank one.
pub fn upgrade(sign: &mut Compound) {
    if !is_two_sided(sign) {
        let mut front = blank_side();
        let lines = (1..=4).map(|number| {
            sign.remove(&format!("FilteredText{number}"));
            match sign.remove(&format!("Text{number}")) {
                Some(Value::String(json)) => json,
                _ => literal_json(""),
            }
        });
        front.insert("messages", List::String(lines.collect()));
        for (old, new) in [("Color", "color"), ("GlowingText", "has_glowing_text")] {
            front.extend(sign.remove(old).map(|value| (new.to_owned(), value)));
        }
        sign.insert(side_key(true), front);
    }
    sign.entry(side_key(false)).or_insert_with(blank_side);
    sign.entry("is_waxed").or_insert(false);
}

fn blank_side() -> Compound {
    compound! {
        "messages" => List::String(vec![literal_json(""); 4]),
        "color" => "black",
        "has_glowing_text" => false,
    }
}
