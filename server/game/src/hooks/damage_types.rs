//! Data packs' damage types and their tags. Clients know only vanilla's, so each is sent as one of those.

use std::collections::HashMap;

use skyholm_data::registry::{DamageType, Scaling, damage_type};
use skyholm_data::{Text, short_id};
use skyholm_formats::pack::{IdTags, Node, Pack};
use skyholm_host::packs::Loaded;

use crate::prelude::*;

/// Each value of `effects`, with a vanilla type that has it.
const LOOKS: [(&str, &str); 6] = [
    ("hurt", "generic"),
    ("thorns", "thorns"),
    ("drowning", "drown"),
    ("burning", "in_fire"),
    ("poking", "sweet_berry_bush"),
    ("freezing", "freeze"),
];
const SCALINGS: [(&str, Scaling); 3] = [
    ("never", Scaling::Never),
    ("when_caused_by_living_non_player", Scaling::ByMobs),
    ("always", Scaling::Always),
];

/// How many names a death message can hold.
const MAX_MESSAGE_PIECES: usize = 16;

/// Those that packs add, change or tag, by id without `minecraft:`.
#[derive(Resource)]
struct DamageTypes(HashMap<String, &'static DamageType>);

/// The text of the `death.attack.*` keys that clients lack.
#[derive(Default, Resource)]
pub struct DeathMessages(pub HashMap<String, String>);

/// The damage type with an id, as the data packs leave it.
pub fn find_damage_type(world: &World, id: &str) -> Option<&'static DamageType> {
    let of_pack = world.get_resource::<DamageTypes>().and_then(|types| types.0.get(short_id(id)).copied());
    of_pack.or_else(|| damage_type(short_id(id)))
}

/// A damage type that no file defines, in these tags.
pub fn made_up_damage_type(message_id: &str, tags: &[&str]) -> &'static DamageType {
    let look = if tags.contains(&"is_fire") { "in_fire" } else { "generic" };
    let kind = DamageType {
        name: message_id.to_owned(),
        message_id: message_id.to_owned(),
        exhaustion: if tags.contains(&"bypasses_armor") { 0.0 } else { 0.1 },
        tags: tags.iter().map(|&tag| short_id(tag).to_owned()).collect(),
        ..vanilla(look).clone()
    };
    kind.kept()
}

/// What chat says of a death, given the names of the victim and of whoever was behind it.
pub fn death_message(world: &World, kind: &DamageType, names: Vec<Text>) -> Text {
    let key = format!("death.attack.{}", kind.message_id);
    if kind.has_vanilla_message() {
        return Text::translate(key, names);
    }
    let known = |key: &str| world.get_resource::<DeathMessages>()?.0.get(key);
    let Some(wording) = known(&format!("{key}.player")).filter(|_| names.len() > 1).or_else(|| known(&key))
    else {
        return Text::translate("death.attack.generic", names);
    };
    let (mut pieces, mut unnumbered) = (wording.split('%'), names.iter());
    let mut message = Text::from(pieces.next().unwrap_or_default().to_owned());
    for piece in pieces.take(MAX_MESSAGE_PIECES) {
        let (name, rest) = match piece.split_once('s') {
            Some(("", rest)) => (unnumbered.next(), rest),
            Some(("1$", rest)) => (names.first(), rest),
            Some(("2$", rest)) => (names.get(1), rest),
            _ => (None, piece),
        };
        message.extra.extend(name.cloned().into_iter().chain([rest.to_owned().into()]));
    }
    message
}

pub fn load(pack: &Pack, loaded: &mut Loaded) {
    let files = pack.data.all_with_built_in("damage_type", &["json"]);
    let defined = files.iter().filter_map(|(id, files)| {
        Some((short_id(id).to_owned(), read(pack.data_json(files.last()?).root(), short_id(id))?))
    });
    let mut types: HashMap<_, _> = defined.collect();
    for (tag, members) in IdTags::read(pack, "damage_type").iter() {
        for name in members.iter().map(|id| short_id(id)) {
            if let Some(own) = damage_type(name) {
                types.entry(name.to_owned()).or_insert_with(|| own.clone());
            }
            types.get_mut(name).into_iter().for_each(|kind| kind.tags.push(short_id(tag).to_owned()));
        }
    }
    loaded.provide(DamageTypes(types.into_iter().map(|(name, kind)| (name, kind.kept())).collect()));
}

fn read(root: Node, name: &str) -> Option<DamageType> {
    root.json()?;
    let look = vanilla(root.get("effects").choice(&LOOKS).unwrap_or("generic"));
    let replaced = damage_type(name);
    Some(DamageType {
        id: replaced.unwrap_or(look).id,
        name: name.to_owned(),
        message_id: root.require("message_id").text()?.to_owned(),
        exhaustion: root.get("exhaustion").float(0.0..=40.0).unwrap_or(0.0),
        scaling: root.get("scaling").choice(&SCALINGS).unwrap_or(Scaling::ByMobs),
        tags: replaced.map_or(Vec::new(), |own| own.tags.clone()),
    })
}

fn vanilla(name: &str) -> &'static DamageType {
    damage_type(name).expect("only vanilla's types are named")
}
