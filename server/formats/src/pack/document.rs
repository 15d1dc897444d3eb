//! Reading a JSON, TOML, Forge or FTB config file key by key. A bad value is reported with its line, and its default is used.

use std::borrow::Cow;
use std::cell::{Cell, RefCell};
use std::collections::HashMap;
use std::io;
use std::ops::RangeInclusive;

use serde_json::Value;
use skyholm_data::block::{self, BlockError};
use skyholm_data::nbt::snbt;
use skyholm_data::{BlockKind, BlockState, Compound, DATA_VERSION, ItemKind, ItemStack, item, short_id};

use super::{Level, Pack, Problem, did_you_mean, forge_cfg, ftb_snbt, json_text, toml_text};
use crate::text_file::{parse_json, parse_toml};
use crate::upgrade::Upgrade;

/// Finding a problem's line goes over the file, so no more than this many are reported for one.
const MAX_PROBLEMS: usize = 100;

/// A parsed file.
pub struct Document<'a> {
    pack: &'a Pack,
    file: String,
    text: String,
    /// Boxed, since values are known by their addresses.
    root: Option<Box<Value>>,
    /// The keys that were asked of each object, if the others are to be reported.
    asked: Option<RefCell<HashMap<*const Value, Vec<String>>>>,
    problem_count: Cell<usize>,
}

/// A value of a [`Document`], or the lack of one. `null` counts as none.
#[derive(Clone, Copy)]
pub struct Node<'a> {
    document: &'a Document<'a>,
    value: Option<&'a Value>,
    is_lenient: bool,
}

impl<'a> Document<'a> {
    pub(super) fn new(
        pack: &'a Pack,
        file: String,
        text: io::Result<Option<String>>,
        is_config: bool,
    ) -> Self {
        let text = text.unwrap_or_else(|error| {
            pack.add(Problem::unreadable(file.clone(), &error.into(), None));
            None
        });
        if text.as_deref().is_some_and(|text| text.trim().is_empty()) {
            pack.add(Problem::new(Level::Warning, file.clone(), "it is empty"));
        }
        let parse = |text| {
            let text = regular(&file, text);
            if is_toml(&file) { parse_toml(&text) } else { parse_json(&text) }
        };
        let parsed = text.as_deref().filter(|text| !text.trim().is_empty()).map(parse);
        let root = parsed.and_then(|parsed| {
            parsed.map_err(|error| pack.add(Problem::unreadable(file.clone(), &error, text.as_deref()))).ok()
        });
        Self {
            pack,
            file,
            text: text.unwrap_or_default(),
            root,
            asked: is_config.then(Default::default),
            problem_count: Cell::new(0),
        }
    }

    /// The whole file.
    pub fn root(&self) -> Node<'_> {
        Node { document: self, value: self.root.as_deref(), is_lenient: false }
    }

    fn report_unasked(&self, value: &Value) {
        let asked = self.asked.as_ref().and_then(|all| all.borrow().get(&std::ptr::from_ref(value)).cloned());
        for (key, child) in children(value) {
            match &asked {
                Some(asked) if value.is_object() && !asked.contains(&key) => {
                    self.root().with(Some(child)).report(
                        Level::Warning,
                        "no setting has this name, so it is ignored",
                        || did_you_mean(&key, asked),
                    );
                }
                _ => self.report_unasked(child),
            }
        }
    }
}

impl Drop for Document<'_> {
    fn drop(&mut self) {
        self.root.iter().filter(|_| self.asked.is_some()).for_each(|root| self.report_unasked(root));
    }
}

impl<'a> Node<'a> {
    /// The value as it was parsed.
    pub fn json(self) -> Option<&'a Value> {
        self.value
    }

    /// The lack of a value, in the same file.
    pub fn nothing(self) -> Self {
        self.with(None)
    }

    /// The same value, for a mod that passes over a fault in it: its errors are only warnings.
    pub fn lenient(self) -> Self {
        Self { is_lenient: true, ..self }
    }

    /// Whether there is a value.
    pub fn exists(self) -> bool {
        self.value.is_some()
    }

    /// The value under a key. Dots lead into nested objects.
    pub fn get(self, path: &str) -> Self {
        path.split('.').fold(self, |node, key| {
            let object = node.value.and_then(|value| {
                let mut all = node.document.asked.as_ref().map(RefCell::borrow_mut);
                let asked = all.as_mut().map(|all| all.entry(std::ptr::from_ref(value)).or_default());
                let is_first = asked.is_none_or(|asked| {
                    asked.push(key.to_owned());
                    asked.len() == 1
                });
                if is_first { node.expect("an object in { }", Value::as_object) } else { value.as_object() }
            });
            node.with(object.and_then(|object| object.get(key)))
        })
    }

    /// The value under the first of these spellings that has one.
    pub fn any(self, paths: &[&str]) -> Self {
        paths.iter().map(|path| self.get(path)).fold(self.with(None), Self::or)
    }

    /// This value, or if there is none the other.
    pub fn or(self, other: Self) -> Self {
        if self.exists() { self } else { other }
    }

    /// Like [`Self::get`], but a missing value is an error.
    pub fn require(self, key: &str) -> Self {
        let child = self.get(key);
        if !child.exists() && self.value.is_some_and(Value::is_object) {
            self.error(format!("`{key}` is missing"));
        }
        child
    }

    /// The elements of an array.
    pub fn items(self) -> impl Iterator<Item = Self> {
        self.expect("a list in [ ]", Value::as_array)
            .into_iter()
            .flatten()
            .map(move |value| self.with(Some(value)))
    }

    /// The same, or this value alone if it is not an array.
    pub fn one_or_many(self) -> impl Iterator<Item = Self> {
        let all = self.value.map(|value| value.as_array().map_or(std::slice::from_ref(value), Vec::as_slice));
        all.into_iter().flatten().map(move |value| self.with(Some(value)))
    }

    /// The keys and values of an object whose keys are the author's own.
    pub fn entries(self) -> impl Iterator<Item = (&'a str, Self)> {
        let entries = self.expect("an object in { }", Value::as_object).into_iter().flatten();
        entries.map(move |(key, value)| (key.as_str(), self.with(Some(value))))
    }

    /// A string.
    pub fn text(self) -> Option<&'a str> {
        self.expect("text in quotes", Value::as_str)
    }

    /// `true` or `false`, in quotes or not.
    pub fn flag(self, default: bool) -> bool {
        self.expect("true or false", |value| {
            value.as_bool().or_else(|| value.as_str()?.to_lowercase().parse().ok())
        })
        .unwrap_or(default)
    }

    /// A number, in quotes or not.
    pub fn number(self) -> Option<f64> {
        self.expect("a number", as_number)
    }

    /// A whole number within a range.
    pub fn int(self, range: RangeInclusive<i32>) -> Option<i32> {
        let whole = |value| {
            as_number(value).filter(|&number| f64::from(number as i32) == number).map(|number| number as i32)
        };
        let wanted = format!("a whole number from {} to {}", range.start(), range.end());
        self.expect(&wanted, |value| whole(value).filter(|number| range.contains(number)))
    }

    /// A number within a range.
    pub fn float(self, range: RangeInclusive<f32>) -> Option<f32> {
        let wanted = format!("a number from {} to {}", range.start(), range.end());
        self.expect(&wanted, |value| Some(as_number(value)? as f32).filter(|number| range.contains(number)))
    }

    /// A number of which any fraction is dropped. One outside a range is brought into it, with a warning.
    pub fn clamped(self, range: RangeInclusive<i32>) -> Option<i32> {
        let given = self.number()? as i32;
        let used = given.clamp(*range.start(), *range.end());
        if used != given {
            self.warn(format!("this goes from {} to {}, so {used} is used", range.start(), range.end()));
        }
        Some(used)
    }

    /// The words of a list, or of one text with commas in it. Each comes with the value that holds it.
    pub fn words(self) -> impl Iterator<Item = (String, Self)> {
        let is_list = self.value.is_some_and(Value::is_array);
        let all: Vec<_> = if is_list { self.items().collect() } else { vec![self] };
        all.into_iter().flat_map(|node| {
            let number = node.value.filter(|value| value.is_number()).map(Value::to_string);
            let text = number.or_else(|| node.text().map(str::to_lowercase)).unwrap_or_default();
            let words = text.split(',').map(str::trim).filter(|word| !word.is_empty());
            words.map(|word| (word.to_owned(), node)).collect::<Vec<_>>()
        })
    }

    /// Its file, as a report shows it.
    pub fn file(self) -> &'a str {
        &self.document.file
    }

    /// The loader that its file belongs to.
    pub fn pack(self) -> &'a Pack {
        self.document.pack
    }

    /// A list of so many whole numbers within a range.
    pub fn ints<const N: usize>(self, range: RangeInclusive<i32>) -> Option<[i32; N]> {
        let wanted = format!("a list of {N} whole numbers");
        self.expect(&wanted, |value| value.as_array().filter(|all| all.len() == N))?;
        self.items().map(|own| own.int(range.clone())).collect::<Option<Vec<_>>>()?.try_into().ok()
    }

    /// The ends of a range: one number, `[least, most]` or `{min_inclusive, max_inclusive}`.
    pub fn span(self, limits: RangeInclusive<i32>) -> Option<[i32; 2]> {
        let [least, most] = match self.json()? {
            value if value.is_array() => self.ints(limits)?,
            value if value.is_object() => {
                [("min_inclusive", *limits.start()), ("max_inclusive", *limits.end())]
                    .map(|(key, end)| self.get(key).int(limits.clone()).unwrap_or(end))
            }
            _ => [self.int(limits)?; 2],
        };
        if least > most {
            self.error("its minimum is above its maximum");
        }
        (least <= most).then_some([least, most])
    }

    /// One of some words, in any case.
    pub fn choice<T: Copy>(self, choices: &[(&str, T)]) -> Option<T> {
        let word = self.text()?;
        let found = choices.iter().find(|choice| choice.0.eq_ignore_ascii_case(word));
        if found.is_none() {
            let words: Vec<_> = choices.iter().map(|choice| choice.0).collect();
            self.report(Level::Error, format!("`{word}` is not one of {}", words.join(", ")), || {
                did_you_mean(word, &words)
            });
        }
        found.map(|choice| choice.1)
    }

    /// A compound, written as text.
    pub fn snbt(self) -> Option<Compound> {
        let nbt = snbt::parse(self.text()?)
            .map_err(|error| self.error(format!("this is not valid NBT: {error}")))
            .ok()?;
        Some(nbt).filter(|nbt| skyholm_data::nbt::depth(nbt) <= skyholm_data::nbt::MAX_STORED_DEPTH)
    }

    /// A block state of 1.20.1.
    pub fn vanilla_block(self) -> Option<BlockState> {
        let state = block::parse_state(self.text()?).map_err(|error| {
            let names = BlockKind::ALL.map(BlockKind::to_str);
            self.report(Level::Error, error.to_string(), || match &error {
                BlockError::UnknownBlock(id) => did_you_mean(short_id(id), names),
                BlockError::BadProperty { .. } => None,
            });
        });
        state.ok()
    }

    /// An item of 1.20.1.
    pub fn vanilla_item(self) -> Option<ItemKind> {
        let id = self.text()?;
        item::by_name(id).or_else(|| self.unknown("item", id, ItemKind::ALL.map(ItemKind::to_str)))
    }

    /// The block that some text of this value names, or its stand-in. A slip in a vanilla name is an error.
    pub fn block_named(self, text: &str) -> Option<BlockState> {
        let mut upgrade = Upgrade::new(DATA_VERSION, &self.document.pack.stand_ins);
        let state = upgrade.block(text.trim()).state;
        self.report_stand_ins(upgrade, "block", &BlockKind::ALL.map(BlockKind::to_str)).then_some(state)
    }

    /// The same for a saved stack of any age, which this value describes.
    pub fn stack_of(self, saved: Compound) -> Option<ItemStack> {
        let mut upgrade = Upgrade::new(DATA_VERSION, &self.document.pack.stand_ins);
        let stack = item::from_nbt(&upgrade.item(saved));
        stack.filter(|_| self.report_stand_ins(upgrade, "item", &ItemKind::ALL.map(ItemKind::to_str)))
    }

    /// Reports that something has no such name, with the nearest of those that there are.
    pub fn unknown<T>(
        self,
        what: &str,
        name: &str,
        names: impl IntoIterator<Item = impl AsRef<str>>,
    ) -> Option<T> {
        self.report(Level::Error, format!("there is no {what} named `{name}`"), || {
            did_you_mean(short_id(name), names)
        });
        None
    }

    /// Reports an id that 1.20.1 lacks: as an error if it looks like a slip, and otherwise as passed over.
    pub fn foreign<T>(
        self,
        what: &str,
        id: &str,
        names: impl IntoIterator<Item = impl AsRef<str>>,
    ) -> Option<T> {
        match slip_in(id, names) {
            None => self.warn(format!("Skyholm has no {what} `{id}`, so it is passed over")),
            help => self.report(Level::Error, format!("there is no {what} named `{id}`"), || help),
        }
        None
    }

    /// The same for the type that this value names. One that is passed over is reported only once.
    pub fn unknown_type<T>(self, what: &str, names: &[&str]) -> Option<T> {
        let id = self.text()?;
        let is_news = slip_in(id, names).is_some() || self.pack().is_first_mention(&format!("{what} {id}"));
        is_news.then(|| self.foreign(what, id, names))?
    }

    /// Reports something that the author must fix.
    pub fn error(self, message: impl AsRef<str>) {
        self.report(Level::Error, message, || None);
    }

    /// Reports something that is used with a change, or passed over.
    pub fn warn(self, message: impl AsRef<str>) {
        self.report(Level::Warning, message, || None);
    }

    /// Reports, unless that has been done, what stands in for an id that this value leads to.
    pub fn report_stand_in(self, id: &str, name: &str) {
        self.document.pack.report_stand_in(id, name, |message| self.problem(Level::Warning, &message));
    }

    /// Says whether there was no slip.
    fn report_stand_ins(self, upgrade: Upgrade, what: &str, names: &[&str]) -> bool {
        upgrade.replaced.iter().all(|(id, name)| {
            if slip_in(id, names).is_some() {
                return self.unknown::<()>(what, id, names).is_some();
            }
            self.report_stand_in(id, name);
            true
        })
    }

    fn report(self, level: Level, message: impl AsRef<str>, help: impl FnOnce() -> Option<String>) {
        let (level, message) = match level {
            Level::Error if self.is_lenient => {
                (Level::Warning, format!("{}, so it is passed over", message.as_ref()))
            }
            _ => (level, message.as_ref().to_owned()),
        };
        let Document { pack, problem_count, file, .. } = self.document;
        problem_count.set(problem_count.get() + 1);
        match problem_count.get().cmp(&MAX_PROBLEMS) {
            std::cmp::Ordering::Less => pack.add(self.problem(level, &message).with_help(help())),
            std::cmp::Ordering::Equal => {
                pack.add(Problem::new(level, file.clone(), "it has more problems than are shown"))
            }
            std::cmp::Ordering::Greater => {}
        }
    }

    fn problem(self, level: Level, message: &str) -> Problem {
        let Document { file, text, root, problem_count, .. } = self.document;
        let path = root
            .as_deref()
            .zip(self.value)
            .filter(|_| problem_count.get() < MAX_PROBLEMS)
            .and_then(|(root, value)| path_to(root, value));
        let line = path.as_ref().and_then(|path| {
            let text = regular(file, text);
            let span =
                if is_toml(file) { toml_text::span_of(&text, path) } else { json_text::span_of(&text, path) };
            Some(text[..span?.start].matches('\n').count() + 1)
        });
        let prefix = path
            .filter(|path| !path.is_empty())
            .map_or(String::new(), |path| format!("`{}`: ", path.join(".")));
        Problem::new(level, file.clone(), prefix + message).on_line(line, text)
    }

    fn expect<T>(self, wanted: &str, read: impl FnOnce(&'a Value) -> Option<T>) -> Option<T> {
        let value = read(self.value?);
        if value.is_none() {
            self.error(format!("this must be {wanted}"));
        }
        value
    }

    fn with(self, value: Option<&'a Value>) -> Self {
        Self { value: value.filter(|value| !value.is_null()), ..self }
    }
}

/// The cure, if an id in vanilla's namespace is nearly one of these names.
fn slip_in(id: &str, names: impl IntoIterator<Item = impl AsRef<str>>) -> Option<String> {
    Some(short_id(id)).filter(|name| !name.contains(':')).and_then(|name| did_you_mean(name, names))
}

fn as_number(value: &Value) -> Option<f64> {
    value.as_f64().or_else(|| value.as_str()?.trim().parse().ok()).filter(|number| number.is_finite())
}

fn children(value: &Value) -> impl Iterator<Item = (String, &Value)> {
    let elements =
        value.as_array().into_iter().flatten().enumerate().map(|(index, child)| (index.to_string(), child));
    value.as_object().into_iter().flatten().map(|(key, child)| (key.clone(), child)).chain(elements)
}

fn path_to(from: &Value, wanted: &Value) -> Option<Vec<String>> {
    if std::ptr::eq(from, wanted) {
        return Some(Vec::new());
    }
    children(from).find_map(|(step, child)| Some([vec![step], path_to(child, wanted)?].concat()))
}

fn is_toml(file: &str) -> bool {
    crate::file::has_extension(file.as_ref(), &["toml"])
}

/// A file as regular TOML or JSON5, with the same lines.
fn regular<'a>(file: &str, text: &'a str) -> Cow<'a, str> {
    match file.rsplit('.').next().unwrap_or("").to_lowercase().as_str() {
        "snbt" => ftb_snbt::to_json(text).into(),
        "cfg" => forge_cfg::to_json(text).into(),
        "toml" => toml_text::repaired(text).into(),
        _ => text.into(),
    }
}
