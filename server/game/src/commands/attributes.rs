//! `attribute`.

use skyholm_data::Uuid;
use skyholm_data::nbt::{self, list_of, uuid_value};
use skyholm_host::command::{
    Argument, Call, Command, CommandError, CommandResult, OneEntity, Phrase, Reader, Syntax, form,
};
use skyholm_host::player::name_of;

use super::arguments::names;
use crate::entities::{ATTRIBUTE_NAMES, attribute, set_attribute};
use crate::hooks::refresh_attributes;
use crate::mobs::Mob;
use crate::prelude::*;
use crate::vitals::Attributes;

/// For each attribute of an entity. A player's are summed in every tick.
const MAX_MODIFIERS: usize = 256;
const MAX_NAME_BYTES: usize = 256;
/// In the order of their numbers.
const OPERATIONS: [&str; 3] = ["add", "multiply_base", "multiply"];

names! {
    AttributeName, "an attribute that Skyholm has", ATTRIBUTE_NAMES.into_iter();
    OperationName, "add, multiply or multiply_base", OPERATIONS.into_iter();
}

/// Five groups of hexadecimal digits. As in Java, they may be short, such as `1-2-3-4-5`.
struct ModifierId(Uuid);

impl Argument for ModifierId {
    const SYNTAX: Syntax = Syntax::Token;

    fn parse(reader: &mut Reader) -> Result<Self, String> {
        let token = reader.token();
        let bits = token.split('-').zip([32, 16, 16, 16, 48]).try_fold(0, |bits: u128, (group, width)| {
            Some((bits << width) | (u128::from(u64::from_str_radix(group, 16).ok()?) & ((1 << width) - 1)))
        });
        let bits = bits.filter(|_| token.split('-').count() == 5);
        bits.map(|bits| Self(Uuid::from_u128(bits))).ok_or_else(|| format!("`{token}` is not a UUID"))
    }
}

/// One attribute of one entity.
struct Subject {
    entity: Entity,
    name: &'static str,
    entry: Compound,
}

pub fn commands() -> Vec<Command> {
    let start = |words| form("").arg::<OneEntity>("target").arg::<AttributeName>("attribute").words(words);
    let modifier = |words| start(words).arg::<ModifierId>("uuid");
    let added =
        modifier("modifier add").arg::<Phrase>("name").arg::<f64>("value").arg::<OperationName>("operation");
    vec![
        Command::new("attribute", 2, "Reads or changes an attribute of a player or mob.")
            .on(start("get").optional::<f64>("scale"), show_value)
            .on(start("base get").optional::<f64>("scale"), |call| {
                let base = Subject::of(call)?.entry.get("Base").and_then(nbt::as_number);
                show(call, base)
            })
            .on(start("base set").arg::<f64>("value"), |call| {
                let mut subject = Subject::of(call)?;
                subject.entry.insert("Base", *call.arg::<f64>("value"));
                subject.save(call)
            })
            .on(added, add_modifier)
            .on(modifier("modifier remove"), |call| {
                let mut subject = Subject::of(call)?;
                let index = subject.find_modifier(call)?;
                subject.change_modifiers(|all| drop(all.remove(index)));
                subject.save(call)
            })
            .on(modifier("modifier value get").optional::<f64>("scale"), |call| {
                let subject = Subject::of(call)?;
                let modifier = &subject.entry.children("Modifiers")[subject.find_modifier(call)?];
                show(call, modifier.get("Amount").and_then(nbt::as_number))
            }),
    ]
}

impl Subject {
    fn of(call: &mut Call) -> Result<Self, CommandError> {
        let (entity, &AttributeName(name)) = (call.entity("target")?, call.arg("attribute"));
        let entry = attribute(call.world, entity, name)
            .ok_or_else(|| format!("{} has no attribute {name}", name_of(call.world, entity)))?;
        Ok(Self { entity, name, entry })
    }

    fn find_modifier(&self, call: &Call) -> Result<usize, String> {
        let ModifierId(uuid) = *call.arg("uuid");
        let index =
            self.entry.children("Modifiers").iter().position(|own| nbt::uuid(own.get("UUID")) == Some(uuid));
        index.ok_or_else(|| {
            format!("{} of {} has no modifier {uuid}", self.name, name_of(call.world, self.entity))
        })
    }

    fn change_modifiers(&mut self, edit: impl FnOnce(&mut Vec<Compound>)) {
        let mut all = self.entry.take_children("Modifiers");
        edit(&mut all);
        self.entry.extend((!all.is_empty()).then(|| ("Modifiers".to_owned(), list_of(all).into())));
    }

    fn save(self, call: &mut Call) -> CommandResult {
        set_attribute(call.world, self.entity, self.name, self.entry);
        call.announce(format!("Changed {} of {}", self.name, name_of(call.world, self.entity)))
    }
}

fn show_value(call: &mut Call) -> CommandResult {
    let Subject { entity, name, .. } = Subject::of(call)?;
    // An earlier line may have changed what they wear, or their effects.
    refresh_attributes(call.world, entity);
    let range = || Some(call.world.get::<Mob>(entity)?.facts.follow_range);
    let value = call.world.get::<Attributes>(entity).and_then(|own| own.find(name)).or_else(range);
    show(call, value)
}

fn show(call: &mut Call, value: Option<f64>) -> CommandResult {
    let value = value.unwrap_or(0.0);
    call.set_result((value * call.optional::<f64>("scale").unwrap_or(&1.0)) as i32);
    call.reply(format!("{value:?}"))
}

fn add_modifier(call: &mut Call) -> CommandResult {
    let (mut subject, &ModifierId(uuid), Phrase(name)) =
        (Subject::of(call)?, call.arg("uuid"), call.arg("name"));
    if subject.find_modifier(call).is_ok() {
        return Err(format!("{} has the modifier {uuid} already", subject.name).into());
    }
    if subject.entry.children("Modifiers").len() >= MAX_MODIFIERS || name.len() > MAX_NAME_BYTES {
        return Err(format!(
            "An attribute has {MAX_MODIFIERS} modifiers at most, with names of {MAX_NAME_BYTES} bytes at most"
        )
        .into());
    }
    let operation =
        OPERATIONS.iter().position(|&own| own == call.arg::<OperationName>("operation").0).unwrap_or(0);
    let modifier = compound! {
        "UUID" => uuid_value(uuid), "Name" => name, "Amount" => *call.arg::<f64>("value"), "Operation" => operation as i32,
    };
    subject.change_modifiers(|all| all.push(modifier));
    subject.save(call)
}
