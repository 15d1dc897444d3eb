//! Reading `.mcfunction` files and their tags.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use skyholm_formats::pack::{DataFile, Level, Pack, Problem, did_you_mean};
use skyholm_formats::text_file;

use super::{Function, Functions, full_name};
use crate::command::{Script, ScriptError};
use crate::packs::Loaded;
use crate::permissions::Rights;

/// No more of one file's lines are reported.
const MAX_PROBLEMS_PER_FILE: usize = 20;

/// The ids of the functions, and with `#` of their tags.
pub fn ids(pack: &Pack) -> BTreeSet<String> {
    let tags = tag_files(pack).into_keys().map(|id| format!("#{id}"));
    function_files(pack).into_keys().chain(tags).collect()
}

/// `level` is the permission level of the commands that functions may hold.
pub fn load(pack: &Pack, loaded: &mut Loaded, level: u8) {
    let mut functions = Functions::default();
    for (id, files) in function_files(pack) {
        let lines = files.last().map_or(Vec::new(), |file| read(pack, loaded, file, level));
        functions.by_name.insert(id.clone(), vec![Arc::new(Function { id: id.into(), lines })]);
    }
    if !functions.by_name.is_empty() {
        pack.count("game", "functions", functions.by_name.len());
    }
    let tags =
        tag_files(pack).into_iter().map(|(id, files)| (format!("#{id}"), entries(pack, loaded, &files)));
    let tags: BTreeMap<_, _> = tags.collect();
    for tag in tags.keys() {
        // Functions run in the order in which they are first named.
        let (mut members, mut seen, mut waiting) = (Vec::new(), BTreeSet::new(), vec![tag]);
        while let Some(name) = waiting.pop() {
            match tags.get(name) {
                _ if !seen.insert(name) => {}
                Some(inner) => waiting.extend(inner.iter().rev()),
                None => members.extend(functions.named(name).into_iter().flatten().cloned()),
            }
        }
        functions.by_name.insert(tag.clone(), members);
    }
    loaded.provide(functions);
}

fn function_files(pack: &Pack) -> BTreeMap<String, Vec<&DataFile>> {
    pack.data.all("functions", &["mcfunction"])
}

fn tag_files(pack: &Pack) -> BTreeMap<String, Vec<&DataFile>> {
    pack.data.all("tags/functions", &["json"])
}

/// What the files of one tag name, in order.
fn entries(pack: &Pack, loaded: &Loaded, files: &[&DataFile]) -> Vec<String> {
    let mut names = Vec::new();
    for file in files {
        let document = pack.data_json(file);
        if document.root().get("replace").flag(false) {
            names.clear();
        }
        for entry in document.root().require("values").items() {
            let is_long = entry.json().is_some_and(serde_json::Value::is_object);
            let node = if is_long { entry.require("id") } else { entry };
            let Some(name) = node.text().map(full_name) else { continue };
            if loaded.has_function(&name) {
                names.push(name);
            } else if !is_long || entry.get("required").flag(true) {
                node.warn(missing(&name));
            }
        }
    }
    names
}

/// A bad line costs only itself.
fn read(pack: &Pack, loaded: &Loaded, file: &DataFile, level: u8) -> Vec<Script> {
    let text = pack.data.read(file, text_file::MAX_TEXT_BYTES).map(|bytes| text_file::decode(&bytes));
    let text = text.unwrap_or_else(|error| {
        pack.add(Problem::new(Level::Error, file.shown.clone(), format!("it cannot be read: {error}")));
        String::new()
    });
    let (mut scripts, mut said) = (Vec::new(), BTreeSet::new());
    for (index, line) in text.lines().map(str::trim).enumerate() {
        if line.is_empty() || line.starts_with('#') {
            continue;
        }
        let parsed = loaded.grammar.parse(line, level);
        // A warning is given once for a file, and an error for each line.
        if let Some((level, message)) = fault(loaded, &parsed)
            && said.len() < MAX_PROBLEMS_PER_FILE
            && said.insert((message.clone(), (level == Level::Error).then_some(index)))
        {
            pack.add(Problem::new(level, file.shown.clone(), message).on_line(Some(index + 1), &text));
        }
        // An outside plugin may yet add the command, or the form.
        scripts.push(parsed.unwrap_or_else(|_| Script::unparsed(line, level)));
    }
    scripts
}

fn fault(loaded: &Loaded, parsed: &Result<Script, ScriptError>) -> Option<(Level, String)> {
    Some(match parsed {
        Ok(script) if script.uses("scale") => {
            (Level::Warning, "`scale` needs Pehkui on the client, so it does nothing".into())
        }
        Ok(script) => {
            (Level::Warning, missing(script.functions().iter().find(|id| !loaded.has_function(id))?))
        }
        Err(ScriptError::UnknownCommand(name)) => {
            match did_you_mean(name, loaded.grammar.usable(Rights::of_level(u8::MAX)).map(|own| own.0)) {
                Some(help) => (Level::Error, format!("there is no command `{name}`: {help}")),
                None => {
                    (Level::Warning, format!("Skyholm has no command `{name}`, so the line is passed over"))
                }
            }
        }
        Err(error) => (Level::Error, error.to_string()),
    })
}

fn missing(name: &str) -> String {
    format!("no pack has the function `{name}`")
}
