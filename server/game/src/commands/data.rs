//! `data`.

use skyholm_data::nbt::{self, NbtPath, snbt};
use skyholm_data::{Compound, Value};
use skyholm_host::command::{Call, Command, CommandError, CommandResult, form};

use super::conclude;
use super::holders::{AnyNbt, Holder, Path, SOURCE, TARGET};

/// A chat line must stay well within what a client accepts.
const MAX_SHOWN_CHARACTERS: usize = 16_384;

#[derive(Clone, Copy)]
enum Change {
    Append,
    Insert,
    Merge,
    Prepend,
    Set,
}

/// Gives what `data modify` puts in its target.
type Values = fn(&mut Call) -> Result<Vec<Value>, CommandError>;

pub fn commands() -> Vec<Command> {
    let mut data = Command::new("data", 2, "Reads or changes the NBT of a block, an entity or a storage.");
    let targets = |verb| Holder::forms(form(verb), TARGET);
    for ((get, merge), remove) in targets("get").into_iter().zip(targets("merge")).zip(targets("remove")) {
        data = data
            .on(get.optional::<Path>("path").optional::<f64>("scale"), show)
            .on(merge.arg::<Compound>("nbt"), merge_all)
            .on(remove.arg::<Path>("path"), remove_all);
    }
    for target in targets("modify").map(|target| target.arg::<Path>("path")) {
        let start = |word| target.clone().words(word);
        for (start, change) in [
            (start("set"), Change::Set),
            (start("append"), Change::Append),
            (start("prepend"), Change::Prepend),
            (start("insert").arg::<i32>("index"), Change::Insert),
            (start("merge"), Change::Merge),
        ] {
            let sources = |word| {
                Holder::forms(start.clone().words(word), SOURCE).map(|own| own.optional::<Path>("sourcePath"))
            };
            let given = (start.clone().words("value").arg::<AnyNbt>("value"), given as Values);
            let copied = sources("from").map(|source| (source, copied as Values));
            let cut = sources("string")
                .map(|source| (source.optional::<i32>("start").optional::<i32>("end"), cut as Values));
            for (parts, values) in [given].into_iter().chain(copied).chain(cut) {
                data = data.on(parts, move |call| modify(call, change, values));
            }
        }
    }
    vec![data]
}

fn show(call: &mut Call) -> CommandResult {
    let holder = Holder::of(call, TARGET)?;
    let [value] = <[Value; 1]>::try_from(found(call, &holder, "path")?)
        .map_err(|all| format!("That path finds {} values, and may find only one", all.len()))?;
    let result = match (call.optional::<f64>("scale"), nbt::as_number(&value), &value) {
        (Some(scale), Some(number), _) => {
            let scaled = (number * scale).floor() as i32;
            call.set_result(scaled);
            return call.reply(scaled.to_string());
        }
        (Some(_), None, _) => return Err("Only a number can be scaled".into()),
        _ if call.optional::<Path>("path").is_none() => 1,
        (_, Some(number), _) => number.floor() as i32,
        (_, _, Value::String(text)) => text.encode_utf16().count() as i32,
        (_, _, Value::Compound(compound)) => compound.len() as i32,
        (_, _, list) => nbt::length(list).unwrap_or(0) as i32,
    };
    call.set_result(result);
    if call.source.is_silent() {
        return Ok(());
    }
    call.reply(snbt::to_text(&value).chars().take(MAX_SHOWN_CHARACTERS).collect::<String>())
}

fn merge_all(call: &mut Call) -> CommandResult {
    let (holder, other) = (Holder::of(call, TARGET)?, call.arg::<Compound>("nbt"));
    let keys: Vec<_> = other.keys().map(String::as_str).collect();
    let count = holder.change(
        call.world,
        &keys,
        |_| Ok(other.written_size("")),
        |own| Ok(nbt::merge(own, other).into()),
    )?;
    report(call, count)
}

fn remove_all(call: &mut Call) -> CommandResult {
    let (holder, Path(path)) = (Holder::of(call, TARGET)?, call.arg("path"));
    let count = holder.change(call.world, &path.root_keys(), |_| Ok(0), |nbt| Ok(path.remove(nbt)))?;
    report(call, count)
}

fn modify(call: &mut Call, change: Change, values: Values) -> CommandResult {
    let (mut values, holder, Path(path)) = (values(call)?, Holder::of(call, TARGET)?, call.arg("path"));
    if matches!(change, Change::Set) {
        values.drain(..values.len() - 1);
    }
    let index = call.optional::<i32>("index").copied().unwrap_or(0);
    let edit = |nbt: &mut Compound| match change {
        Change::Append => path.insert(nbt, -1, &values),
        Change::Insert | Change::Prepend => path.insert(nbt, index, &values),
        Change::Merge => path.merge(nbt, &merged(&values)?),
        Change::Set => path.set(nbt, &values[0]),
    };
    let count = holder.change(call.world, &path.root_keys(), |nbt| path.growth(nbt, &values), edit)?;
    report(call, count)
}

fn report(call: &mut Call, count: usize) -> CommandResult {
    if count == 0 { Err("Nothing changed".into()) } else { conclude(call, count, "Changed the data") }
}

/// What the path in an argument finds, which is at least one value. If it was left out, that is the whole.
fn found(call: &Call, holder: &Holder, argument: &str) -> Result<Vec<Value>, CommandError> {
    let Some(Path(path)) = call.optional(argument) else {
        return Ok(vec![holder.read(call.world, &[])?.into_owned().into()]);
    };
    let nothing = |path: &NbtPath| format!("There is nothing at {path}");
    Ok(Some(holder.get(call.world, path)?).filter(|all| !all.is_empty()).ok_or_else(|| nothing(path))?)
}

fn given(call: &mut Call) -> Result<Vec<Value>, CommandError> {
    Ok(vec![call.arg::<AnyNbt>("value").0.clone()])
}

fn copied(call: &mut Call) -> Result<Vec<Value>, CommandError> {
    let holder = Holder::of(call, SOURCE)?;
    found(call, &holder, "sourcePath")
}

/// As Java cuts a string: by UTF-16 units. A negative index counts from the end.
fn cut(call: &mut Call) -> Result<Vec<Value>, CommandError> {
    let [start, end] = ["start", "end"].map(|name| call.optional::<i32>(name).copied());
    let cut_one = |value: Value| {
        let units: Vec<_> = match value {
            Value::String(text) => text.encode_utf16().collect(),
            number if nbt::as_number(&number).is_some() => snbt::to_text(&number).encode_utf16().collect(),
            _ => return Err("Only a string or a number can be read as a string".into()),
        };
        let length = units.len() as i32;
        let [from, to] =
            [start.unwrap_or(0), end.unwrap_or(length)].map(|own| if own < 0 { length + own } else { own });
        let part = usize::try_from(from)
            .ok()
            .zip(usize::try_from(to).ok())
            .and_then(|(from, to)| units.get(from..to));
        let part = part.ok_or_else(|| format!("{from} to {to} is not a part of a string of {length}"))?;
        Ok(String::from_utf16_lossy(part).into())
    };
    copied(call)?.into_iter().map(cut_one).collect()
}

fn merged(values: &[Value]) -> Result<Compound, String> {
    values.iter().try_fold(Compound::new(), |mut all, value| {
        let Value::Compound(own) = value else { return Err("Only a compound can be merged".into()) };
        nbt::merge(&mut all, own);
        Ok(all)
    })
}
