//! Signs that stand for entities: `[Entity]` with an id, and `[NBT]` with the name of a file in `signdata/`.

use std::collections::HashMap;

use skyholm_data::nbt::{self, compound, snbt};
use skyholm_data::protocol::Ident;
use skyholm_data::text::to_plain;
use skyholm_data::{CompoundExt, DATA_VERSION, List, Value, full_id};
use skyholm_formats::pack::{Level, Pack, Problem, did_you_mean};
use skyholm_formats::template::Template;
use skyholm_formats::upgrade::Upgrade;
use skyholm_formats::{ReadError, file, sign, text_file};
use skyholm_plugin::{BlockPos, Compound, Text};

/// The entity in each file, by its name in lower case. A sign can only name these, so it cannot leave the folder.
pub struct SignData(HashMap<String, Compound>);

impl SignData {
    pub fn load(pack: &Pack) -> Self {
        let files =
            pack.find_config("starterstructure/signdata").map_or(Vec::new(), |folder| pack.list(&folder));
        let entities = files.iter().filter(|path| file::has_extension(path, &["txt"])).filter_map(|path| {
            let text = text_file::read(path).map(Option::unwrap_or_default);
            let source = text.as_ref().ok().cloned();
            let entity = text.map_err(ReadError::from).and_then(|text| parse(&text));
            let entity = entity
                .map_err(|error| pack.add(Problem::unreadable(pack.shown(path), &error, source.as_deref())))
                .ok()?;
            Some((
                path.file_stem()?.to_string_lossy().to_lowercase(),
                Upgrade::new(DATA_VERSION, &pack.stand_ins).entity(entity)?,
            ))
        });
        Self(entities.collect())
    }
}

/// The marked signs of a template that stand for something. The others are reported, and stay signs.
pub fn find(pack: &Pack, file: &str, template: &Template, data: &SignData) -> Vec<(BlockPos, Compound)> {
    let signs = template
        .blocks()
        .filter_map(|(position, _, nbt)| Some((position, nbt.filter(|nbt| sign::is_sign(nbt))?)));
    let entities = signs.filter_map(|(position, nbt)| {
        let mut lines = [true, false].into_iter().flat_map(|is_front| lines_of(nbt, is_front));
        let (mark, text) = (lines.next()?, lines.collect::<String>().trim().to_lowercase());
        let entity = if mark.contains("[NBT]") {
            data.0.get(text.trim_end_matches(".txt")).cloned().ok_or((
                format!("signdata/{text}.txt, which is missing or bad"),
                did_you_mean(&text, data.0.keys()),
            ))
        } else if mark.contains("[Entity]") || mark.contains("[Mob]") {
            entity_named(&text).ok_or((format!("`{text}`, which is not an entity's id"), None))
        } else {
            return None;
        };
        let entity = entity.map_err(|(what, help)| {
            let message = format!("the sign at {}, {}, {} names {what}", position.x, position.y, position.z);
            pack.add(Problem::new(Level::Error, file.into(), message).with_help(help));
        });
        Some((position, entity.ok()?))
    });
    entities.collect()
}

/// An entity's NBT, or a whole `/summon` command.
fn parse(text: &str) -> Result<Compound, ReadError> {
    let Some(command) = text.trim_start().trim_start_matches('/').strip_prefix("summon ") else {
        return checked(snbt::parse(text)?);
    };
    let (words, rest) = command.split_at(command.find('{').unwrap_or(command.len()));
    let mut entity = if rest.is_empty() { Compound::new() } else { snbt::parse(rest)? };
    entity.extend(words.split_whitespace().next().and_then(entity_named).unwrap_or_default());
    checked(entity)
}

fn checked(entity: Compound) -> Result<Compound, ReadError> {
    entity.string("id").and_then(entity_named).ok_or("it has no `id`, and is not a summon command")?;
    if nbt::depth(&entity) > nbt::MAX_STORED_DEPTH { Err("it nests too deep".into()) } else { Ok(entity) }
}

fn entity_named(id: &str) -> Option<Compound> {
    (!id.is_empty() && Ident::new(id).is_ok()).then(|| compound! { "id" => full_id(id) })
}

fn lines_of(sign: &Compound, is_front: bool) -> Vec<String> {
    let Some(Value::List(List::String(lines))) =
        sign.child(sign::side_key(is_front)).and_then(|side| side.get("messages"))
    else {
        return Vec::new();
    };
    lines.iter().map(|json| json.parse::<Text>().map_or(String::new(), |text| to_plain(&text))).collect()
}
