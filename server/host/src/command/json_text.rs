//! Text components as commands give them, and filling in their scores, selectors and NBT.
//!
//! They stay JSON, since valence's `Text` refuses some of what packs write, such as their own fonts.

use bevy_ecs::prelude::*;
use serde_json::{Map, Value as Json, json};
use skyholm_data::nbt::snbt;
use skyholm_data::text::{IntoText, is_component, literal_json};
use skyholm_data::{Text, Value};

use super::{Argument, CommandError, Message, Reader, Selector, Source, Syntax, display_name};
use crate::scoreboard::{holder_of, score};

/// What a string of a packet can hold.
const MAX_SENT_BYTES: usize = 32_767;
/// For a title that is saved, which must fit a string of NBT however it is encoded.
const MAX_STORED_BYTES: usize = 16_384;
/// Text that `interpret` finds in NBT may name more text. These end that.
const MAX_DEPTH: usize = 64;
const MAX_PART_COUNT: usize = 8192;
/// After this many names, the selectors of a message stay as they were typed.
const MAX_NAME_COUNT: usize = 256;
const NBT_HOLDERS: [&str; 3] = ["block", "entity", "storage"];

/// Gives the values at a path of a `block`, an `entity` or a `storage`, from that word, the target and the path.
type NbtLookup = fn(&mut World, &Source, &str, &str, &str) -> Result<Vec<Value>, CommandError>;

#[derive(Resource)]
struct Lookup(NbtLookup);

/// Says how the `nbt` of a text component is found.
pub fn set_nbt_lookup(world: &mut World, lookup: NbtLookup) {
    world.insert_resource(Lookup(lookup));
}

/// The rest of the line, as a text component.
pub struct JsonText(Json);

impl Argument for JsonText {
    const SYNTAX: Syntax = Syntax::Rest;

    fn parse(reader: &mut Reader) -> Result<Self, String> {
        let json = serde_json::from_str(reader.take_while(|_| true)).ok().filter(is_valid);
        json.map(Self).ok_or_else(|| r#"expected JSON text, such as "Hi" or {"text":"Hi"}"#.into())
    }
}

impl JsonText {
    /// The JSON to send, with nothing left for the server to fill in. The score of `*` is that of `reader`.
    pub fn resolve(
        &self,
        world: &mut World,
        source: &Source,
        reader: Option<Entity>,
    ) -> Result<String, CommandError> {
        let mut json = self.0.clone();
        Resolver { world, source, reader, part_count: 0, byte_count: 0 }.resolve(&mut json, 0)?;
        Some(json.to_string()).filter(|json| json.len() <= MAX_SENT_BYTES).ok_or_else(too_long)
    }

    /// The same, for a title that will be saved.
    pub(crate) fn resolve_title(&self, world: &mut World, source: &Source) -> Result<String, CommandError> {
        let json =
            Some(self.resolve(world, source, source.player)?).filter(|json| json.len() <= MAX_STORED_BYTES);
        json.ok_or_else(|| format!("That text is longer than the limit of {MAX_STORED_BYTES} bytes").into())
    }
}

impl Message {
    /// The message with names in place of its selectors, unless a player or the console has typed it.
    pub(crate) fn resolve(&self, world: &mut World, source: &Source) -> Text {
        let (mut parts, mut rest, mut name_count) = (Vec::new(), self.0.as_str(), 0);
        while let Some(start) = rest.find('@').filter(|_| !source.is_typed() && name_count < MAX_NAME_COUNT) {
            let mut reader = Reader::new(&rest[start..]);
            let picked = Selector::parse(&mut reader).ok().and_then(|own| own.select(world, source).ok());
            if let Some(picked) = picked {
                name_count += picked.len() + 1;
                let names = picked.iter().map(|&entity| display_name(world, entity));
                parts.extend([rest[..start].to_owned().into(), joined(names)]);
                rest = reader.rest();
            } else {
                parts.push(rest[..=start].to_owned().into());
                rest = &rest[start + 1..];
            }
        }
        if name_count == 0 {
            return self.0.clone().into();
        }
        parts.into_iter().fold(Text::default(), Text::add_child).add_child(rest.to_owned())
    }
}

/// With commas between them. A message has a limit, so a long list is cut short.
pub fn joined(parts: impl IntoIterator<Item = Text>) -> Text {
    let (mut all, mut byte_count) = (Text::default(), 0);
    for part in parts {
        if byte_count > 0 {
            all = all.add_child(", ");
        }
        byte_count += part.to_string().len();
        if byte_count > MAX_STORED_BYTES {
            return all.add_child("...");
        }
        all = all.add_child(part);
    }
    all
}

/// Saved JSON as text, without what `Text` has no place for. Anything else is literal text.
pub fn text_of(json: &str) -> Text {
    fn simplify(json: &mut Json) {
        match json {
            Json::Array(parts) => parts.iter_mut().for_each(simplify),
            Json::Object(fields) => {
                fields.retain(|key, value| match key.as_str() {
                    "bold" | "italic" | "underlined" | "strikethrough" | "obfuscated" => value.is_boolean(),
                    key => !matches!(key, "font" | "hoverEvent" | "clickEvent"),
                });
                fields.values_mut().for_each(simplify);
            }
            _ => {}
        }
    }
    let simplified = || {
        let mut json = serde_json::from_str(json).ok()?;
        simplify(&mut json);
        serde_json::from_value(json).ok()
    };
    json.parse().ok().or_else(simplified).unwrap_or_else(|| json.to_owned().into())
}

/// A title from a file, as JSON that is safe to send.
pub fn stored_json(json: Option<&str>, default: &str) -> String {
    match json.filter(|json| json.len() <= MAX_STORED_BYTES) {
        Some(json) if is_component(json) => json.into(),
        other => literal_json(other.unwrap_or(default)),
    }
}

/// Whether it will be a component once it is resolved.
fn is_valid(json: &Json) -> bool {
    let all_valid = |list: &Json| list.as_array().is_some_and(|parts| parts.iter().all(is_valid));
    match json {
        Json::Null => false,
        Json::Array(parts) => !parts.is_empty() && all_valid(json),
        Json::Object(fields) => {
            let has_string = |keys: &[&str]| keys.iter().any(|&key| json[key].is_string());
            let has_content = fields.get("text").is_some_and(|text| text.is_number() || text.is_boolean())
                || has_string(&["text", "translate", "keybind", "selector"])
                || (json["score"]["name"].is_string() && json["score"]["objective"].is_string())
                || (has_string(&["nbt"]) && has_string(&NBT_HOLDERS));
            has_content
                && fields.get("extra").is_none_or(|extra| extra.is_array() && is_valid(extra))
                && fields.get("with").is_none_or(all_valid)
                && fields.get("separator").is_none_or(is_valid)
        }
        _ => true,
    }
}

fn too_long() -> CommandError {
    format!("That text is past the limit of {MAX_SENT_BYTES} bytes or {MAX_DEPTH} levels").into()
}

struct Resolver<'a> {
    world: &'a mut World,
    source: &'a Source,
    reader: Option<Entity>,
    part_count: usize,
    /// Of what has been filled in.
    byte_count: usize,
}

impl Resolver<'_> {
    fn resolve(&mut self, json: &mut Json, depth: usize) -> Result<(), CommandError> {
        self.part_count += 1;
        if depth > MAX_DEPTH || self.part_count > MAX_PART_COUNT {
            return Err(too_long());
        }
        let fields = match json {
            Json::Array(parts) => return parts.iter_mut().try_for_each(|part| self.resolve(part, depth + 1)),
            Json::Object(fields) => fields,
            _ => return Ok(()),
        };
        for (key, value) in fields.iter_mut() {
            match (key.as_str(), value) {
                ("extra" | "with" | "separator", value) => self.resolve(value, depth + 1)?,
                ("text", value) if !value.is_string() => *value = value.to_string().into(),
                ("hoverEvent", Json::Object(event)) if event.get("action") == Some(&json!("show_text")) => {
                    event.values_mut().try_for_each(|shown| self.resolve(shown, depth + 1))?
                }
                _ => {}
            }
        }
        if ["text", "translate", "keybind"].iter().any(|&key| fields.contains_key(key)) {
            return Ok(());
        }
        let separator = fields.remove("separator").unwrap_or_else(|| ", ".into());
        let mut extra = Vec::new();
        for part in self.content(fields, depth)? {
            self.spend(&separator)?;
            extra.extend((!extra.is_empty()).then(|| separator.clone()).into_iter().chain([part]));
        }
        if let Some(Json::Array(own)) = fields.remove("extra") {
            extra.extend(own);
        }
        fields.retain(|key, _| {
            !["score", "selector", "nbt", "interpret"].contains(&key.as_str())
                && !NBT_HOLDERS.contains(&key.as_str())
        });
        fields.insert("text".into(), "".into());
        fields.extend((!extra.is_empty()).then(|| ("extra".to_owned(), Json::Array(extra))));
        Ok(())
    }

    /// What stands for a score, a selector or NBT.
    fn content(&mut self, fields: &Map<String, Json>, depth: usize) -> Result<Vec<Json>, CommandError> {
        let string = |key: &str| fields.get(key).and_then(Json::as_str);
        if let Some(wanted) = fields.get("score") {
            let [name, objective] = ["name", "objective"].map(|key| wanted[key].as_str().unwrap_or(""));
            let value = self.holder(name)?.and_then(|holder| score(self.world, &holder, objective));
            return Ok(value.map(|value| value.to_string().into()).into_iter().collect());
        }
        if let Some(selector) = string("selector") {
            let picked = self.select(selector)?;
            let name = |entity| {
                let name = json!(display_name(self.world, entity));
                self.spend(&name).map(|()| name)
            };
            return picked.into_iter().map(name).collect();
        }
        let holder = NBT_HOLDERS.iter().find_map(|&kind| Some((kind, string(kind)?)));
        let lookup = self.world.get_resource::<Lookup>().map(|own| own.0);
        let (Some(path), Some((kind, target)), Some(lookup)) = (string("nbt"), holder, lookup) else {
            return Ok(Vec::new());
        };
        let mut parts = Vec::new();
        // As in vanilla, what is not there is shown as nothing.
        for value in lookup(self.world, self.source, kind, target, path).unwrap_or_default() {
            let mut part =
                Json::String(if let Value::String(text) = value { text } else { snbt::to_text(&value) });
            self.spend(&part)?;
            if fields.get("interpret") == Some(&Json::Bool(true)) {
                let Some(json) =
                    part.as_str().and_then(|own| serde_json::from_str(own).ok()).filter(is_valid)
                else {
                    continue;
                };
                part = json;
                self.resolve(&mut part, depth + 1)?;
            }
            parts.push(part);
        }
        Ok(parts)
    }

    fn holder(&mut self, name: &str) -> Result<Option<String>, CommandError> {
        let entity = match name {
            "*" => self.reader,
            _ if !name.starts_with('@') => return Ok(Some(name.to_owned())),
            _ => match self.select(name)?[..] {
                [] => None,
                [only] => Some(only),
                _ => return Err(format!("A score is one entity's, and {name} picks more").into()),
            },
        };
        Ok(entity.map(|entity| holder_of(self.world, entity)))
    }

    fn select(&mut self, selector: &str) -> Result<Vec<Entity>, CommandError> {
        Selector::parse(&mut Reader::new(selector))?.select(self.world, self.source)
    }

    fn spend(&mut self, part: &Json) -> Result<(), CommandError> {
        self.byte_count += part.to_string().len();
        if self.byte_count > MAX_SENT_BYTES { Err(too_long()) } else { Ok(()) }
    }
}
