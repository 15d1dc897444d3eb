//! Reading the packs' powers.

use std::cell::{Cell, RefCell};

use skyholm_formats::pack::{Level as Severity, Problem};
use skyholm_host::packs::Loaded;

use crate::catalog::winners;
use crate::fields::Reading;
use crate::names::Names;
use crate::prelude::*;
use crate::registry::{PowerReader, own_name};

/// The keys of a `multiple` that are not sub-powers.
const OWN_KEYS: [&str; 8] = [
    "type",
    "name",
    "description",
    "hidden",
    "loading_priority",
    "condition",
    "badges",
    "fabric:load_conditions",
];

/// What every file is read with.
pub(crate) struct Library<'a> {
    pub pack: &'a Pack,
    pub loaded: &'a Loaded,
    pub types: &'a Types,
    pub names: &'a Names,
    /// Each power that something names, with the file that does.
    pub references: RefCell<Vec<(PowerId, String)>>,
}

impl Library<'_> {
    pub fn read_powers(&self) -> BTreeMap<PowerId, Arc<Power>> {
        let files: Vec<_> = winners(self.pack, "powers")
            .map(|(id, document)| Arc::new(self.read_power(&id, id.as_str().into(), document.root(), None)))
            .collect();
        // A file outranks a sub-power that happens to have its id.
        let all = files.iter().flat_map(|power| &power.children).chain(&files);
        all.map(|power| (power.id.clone(), power.clone())).collect()
    }

    /// Reads some fields of the file with an id. Gives what they lack too.
    pub fn read_fields<T>(
        &self,
        file: &str,
        power: PowerId,
        node: Node,
        read: impl FnOnce(Fields) -> T,
    ) -> (T, Vec<Gap>) {
        let (Self { loaded, types, names, .. }, (gaps, references)) = (self, Default::default());
        let reading = Reading { types, loaded, names, file, power, gaps, references, depth: Cell::new(0) };
        let result = read(Fields { node, reading: &reading });
        let named = reading.references.take().into_iter().map(|id| (id, node.file().to_owned()));
        self.references.borrow_mut().extend(named);
        (result, reading.gaps.take())
    }

    pub fn report_missing(&self, powers: &BTreeMap<PowerId, Arc<Power>>) {
        for (id, file) in self.references.take().into_iter().filter(|own| !powers.contains_key(&own.0)) {
            let message = format!("no pack has the power `{id}`, so nobody holds it");
            self.pack.add(Problem::new(Severity::Warning, file, message));
        }
    }

    fn read_power(&self, file: &str, id: PowerId, root: Node, parent: Option<&Power>) -> Power {
        let own_name_or =
            |parent: &Power| self.names.field("power", &id, root, "name").unwrap_or(parent.name.clone());
        let kind = root.get("type").json().and_then(|own| own.as_str()).unwrap_or("").trim().to_lowercase();
        let blank = || Power {
            kind: own_name(&kind).unwrap_or(&kind).into(),
            name: parent.map_or_else(|| self.names.name("power", &id, root), own_name_or),
            description: self.names.field("power", &id, root, "description").unwrap_or_default(),
            is_hidden: parent.is_some() || root.get("hidden").flag(false),
            is_child: parent.is_some(),
            badges: root.get("badges").one_or_many().filter_map(|badge| self.badge(badge)).collect(),
            id: id.clone(),
            ..Power::default()
        };
        let mut power = blank();
        let is_multiple = power.kind == "multiple";
        let (_, gaps) = self.read_fields(file, id.clone(), root, |fields| {
            power.condition = fields.condition("condition");
            match (is_multiple, parent) {
                (true, None) => {}
                (true, Some(_)) => fields.gap(Gap::Unsupported("a `multiple` within another".into())),
                (false, _) => {
                    _ = fields.read_typed("", "power", |read: PowerReader| read(fields, &mut power))
                }
            }
        });
        if gaps.iter().any(Gap::stops_power) {
            power = Power { condition: Condition::new(|_, _| false), ..blank() };
        }
        power.gaps = gaps;
        crate::bars::attach(&mut power);
        if is_multiple && parent.is_none() {
            let is_power = |(key, own): &(&str, Node)| {
                !OWN_KEYS.contains(key)
                    && !key.starts_with('$')
                    && own.json().is_some_and(|own| own.is_object())
            };
            let children = root.entries().filter(is_power).map(|(key, own)| {
                let id = format!("{id}_{}", key.to_lowercase()).into();
                Arc::new(self.read_power(file, id, own, Some(&power)))
            });
            power.children = children.collect();
        }
        power
    }

    /// A badge's words. The mod shows them on an icon.
    fn badge(&self, badge: Node) -> Option<String> {
        Some(self.names.plain(badge.json()?.get("text")?).replace("%s", "its key"))
    }
}
