//! Reading the fields of a power's file.

use std::cell::{Cell, RefCell};
use std::ops::Deref;

use skyholm_data::nbt::snbt;
use skyholm_formats::pack::did_you_mean;
use skyholm_host::packs::Loaded;

use crate::names::Names;
use crate::prelude::*;
use crate::registry::{ActionReader, ConditionReader, own_name};

/// How deep conditions and actions may nest in a file.
const MAX_NESTING: u32 = 64;

/// What is known while one power is read.
pub(crate) struct Reading<'a> {
    pub types: &'a Types,
    pub loaded: &'a Loaded,
    pub names: &'a Names,
    /// What `*:*` stands for.
    pub file: &'a str,
    pub power: PowerId,
    pub gaps: RefCell<Vec<Gap>>,
    /// The powers that it names.
    pub references: RefCell<Vec<PowerId>>,
    pub depth: Cell<u32>,
}

/// A value in a power's file. It has all that a [`Node`] has.
#[derive(Clone, Copy)]
pub struct Fields<'a> {
    pub(crate) node: Node<'a>,
    pub(crate) reading: &'a Reading<'a>,
}

impl<'a> Deref for Fields<'a> {
    type Target = Node<'a>;

    fn deref(&self) -> &Node<'a> {
        &self.node
    }
}

impl<'a> Fields<'a> {
    /// The value under a key, or the lack of one.
    pub fn field(self, key: &str) -> Self {
        self.at(self.node.get(key))
    }

    /// The same, but it is an error to leave it out.
    pub fn required(self, key: &str) -> Option<Self> {
        Some(self.at(self.node.require(key))).filter(|field| field.exists())
    }

    /// The elements of a list, or this value alone.
    pub fn each(self) -> impl Iterator<Item = Self> {
        self.node.one_or_many().map(move |node| self.at(node))
    }

    /// The values under a key and under its plural, such as `effect` and `effects`.
    pub fn all(self, key: &str) -> impl Iterator<Item = Self> + use<'a> {
        self.field(key).each().chain(self.field(&format!("{key}s")).each())
    }

    /// What the earlier loaders have read, such as the commands' grammar.
    pub fn loaded(self) -> &'a Loaded {
        self.reading.loaded
    }

    /// A number, or the default.
    pub fn number_or(self, key: &str, default: f64) -> f64 {
        self.get(key).number().unwrap_or(default)
    }

    /// A whole number, or the default. As in the mod, a fraction is dropped.
    pub fn int_or(self, key: &str, default: i32) -> i32 {
        self.get(key).number().map_or(default, |number| number as i32)
    }

    /// This value as an id with its namespace, in which `*` stands for the file's own namespace or path.
    pub fn id(self) -> Option<String> {
        let (text, file) = (self.text()?.trim().to_lowercase(), self.reading.file);
        let (own_namespace, own_path) = file.split_once(':').unwrap_or(("minecraft", file));
        let (namespace, path) = text.split_once(':').unwrap_or(("minecraft", &text));
        Some(format!("{}:{}", namespace.replace('*', own_namespace), path.replace('*', own_path)))
    }

    /// This value as the id of a power. One that no pack has is reported.
    pub fn power_id(self) -> Option<PowerId> {
        let id = PowerId::from(self.id()?);
        self.reading.references.borrow_mut().push(id.clone());
        Some(id)
    }

    /// This value as plain words: a language key is looked up, and a text component is flattened.
    pub fn words_shown(self) -> Option<String> {
        self.json().map(|value| self.reading.names.plain(value))
    }

    /// This value as a stack: an id, or `item`, `amount` and `tag`.
    pub fn stack(self) -> Option<ItemStack> {
        let is_id = self.json()?.is_string();
        let id = if is_id { self } else { self.required("item")? };
        let count = if is_id { 1 } else { self.int_or("amount", 1).clamp(1, 127) };
        let mut saved = compound! { "id" => id.id()?, "Count" => count as i8 };
        if !is_id && self.get("tag").exists() {
            saved.insert("tag", self.field("tag").nbt()?);
        }
        id.stack_of(saved)
    }

    /// This value as a compound, written as text or as JSON.
    pub fn nbt(self) -> Option<Compound> {
        match self.json()? {
            value if value.is_object() => snbt::parse(&value.to_string()).ok(),
            _ => self.snbt(),
        }
    }

    /// The condition under a key. If it cannot be read, the power is inactive.
    pub fn condition<S: Subject>(self, key: &str) -> Condition<S> {
        self.field(key).as_condition()
    }

    /// The same for an action.
    pub fn action<S: Subject>(self, key: &str) -> Action<S> {
        self.field(key).as_action()
    }

    /// This value as a condition.
    pub fn as_condition<S: Subject>(self) -> Condition<S> {
        let read = self.read_typed(S::NAME, "condition", |read: ConditionReader<S>| read(self));
        match read {
            Some(plain) if self.get("inverted").flag(false) => {
                Condition::new(move |world, subject| !plain.holds(world, subject))
            }
            Some(plain) => plain,
            None if self.exists() => Condition::new(|_, _| false),
            None => Condition::default(),
        }
    }

    /// This value as an action. A list is done in order.
    pub fn as_action<S: Subject>(self) -> Action<S> {
        let mut action = if self.json().is_some_and(serde_json::Value::is_array) {
            let all: Vec<Action<S>> = self.each().map(Self::as_one_action).collect();
            Action::new(move |world, subject| all.iter().for_each(|own| own.run(world, subject)))
        } else {
            self.as_one_action()
        };
        action.power = Some(self.reading.power.clone());
        action
    }

    /// Notes what the power lacks, and reports it at this value.
    pub fn gap(self, gap: Gap) {
        if !self.reading.gaps.borrow().contains(&gap) {
            let outcome = if gap.stops_power() { "is inactive" } else { "does without it" };
            if gap != Gap::WrongCommand {
                self.warn(format!("{} {gap}, and {outcome}", self.reading.power));
            }
            self.reading.gaps.borrow_mut().push(gap);
        }
    }

    /// Reads this object with the reader that its `type` names.
    pub(crate) fn read_typed<R: std::any::Any + Copy, T>(
        self,
        subject: &str,
        what: &str,
        read: impl FnOnce(R) -> Option<T>,
    ) -> Option<T> {
        let Reading { types, gaps, depth, .. } = self.reading;
        self.json()?;
        let gap_count = gaps.borrow().iter().filter(|gap| gap.stops_power()).count();
        let outer = depth.replace(depth.get() + 1);
        let result = self.required("type").and_then(|named| {
            let id = named.text()?.trim().to_lowercase();
            match types.find::<R>(&id) {
                _ if outer == MAX_NESTING => {
                    self.error(format!("this nests deeper than the limit of {MAX_NESTING} levels"))
                }
                Some(reader) => return read(reader),
                None => named.report_unknown::<R>(format!("{subject} {what}").trim(), &id),
            }
            None
        });
        depth.set(outer);
        if result.is_none() && gap_count == 0 && !gaps.borrow().iter().any(Gap::stops_power) {
            gaps.borrow_mut().push(Gap::Fault);
        }
        result
    }

    fn as_one_action<S: Subject>(self) -> Action<S> {
        let read = self.read_typed(S::NAME, "action", |read: ActionReader<S>| read(self));
        let mut action = read.unwrap_or_default();
        action.power = Some(self.reading.power.clone());
        action
    }

    fn report_unknown<R: std::any::Any>(self, what: &str, id: &str) {
        let names = || self.reading.types.names::<R>();
        match own_name(id) {
            None => self.gap(Gap::AddOn(id.into())),
            Some(name) if did_you_mean(name, names()).is_some() => {
                self.unknown::<()>(&format!("type of {what}"), name, names());
            }
            Some(_) => self.gap(Gap::Unsupported(format!("the {what} `{id}`"))),
        }
    }

    fn at(self, node: Node<'a>) -> Self {
        Self { node, ..self }
    }
}
