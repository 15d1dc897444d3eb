//! An origin as a file defines it.

use skyholm_game::advancements::{Availability, availability};

use crate::power_files::Library;
use crate::prelude::*;

/// What a layer is set to when nothing has been chosen in it.
pub(crate) const EMPTY: &str = "origins:empty";

pub(crate) struct Origin {
    pub id: String,
    pub name: String,
    pub description: String,
    pub icon: ItemStack,
    /// From 0, none, to 3, high.
    pub impact: i32,
    pub order: i32,
    pub is_choosable: bool,
    pub powers: Vec<Arc<Power>>,
    pub upgrades: Vec<Upgrade>,
}

/// What an origin turns into when an advancement is earned.
pub(crate) struct Upgrade {
    pub advancement: String,
    pub origin: String,
    pub announcement: Option<String>,
}

impl Origin {
    pub fn read(
        id: String,
        root: Node,
        library: &Library,
        powers: &BTreeMap<PowerId, Arc<Power>>,
    ) -> Option<Self> {
        let read = |fields: Fields| {
            let listed = fields.field("powers").each().filter_map(Fields::power_id);
            Self {
                name: library.names.name("origin", &id, root),
                description: library.names.field("origin", &id, root, "description").unwrap_or_default(),
                // An icon is only a look, so a mod's item or a slip costs nothing more.
                icon: Fields { node: root.get("icon").lenient(), ..fields }
                    .stack()
                    .filter(|stack| stack.item != ItemKind::Air)
                    .unwrap_or(ItemStack::new(ItemKind::Paper, 1, None)),
                impact: root.get("impact").clamped(0..=3).unwrap_or(0),
                order: fields.int_or("order", i32::MAX),
                is_choosable: !root.get("unchoosable").flag(false),
                powers: listed.filter_map(|id| powers.get(&id).cloned()).collect(),
                upgrades: fields.field("upgrades").each().filter_map(Upgrade::read).collect(),
                id: id.clone(),
            }
        };
        (id != EMPTY).then(|| library.read_fields(&id, id.as_str().into(), root, read).0)
    }
}

impl Upgrade {
    fn read(fields: Fields) -> Option<Self> {
        let (condition, target) = (fields.required("condition")?, fields.required("origin")?);
        let (advancement, origin) = (condition.id()?, target.id()?);
        match availability(fields.pack(), &advancement) {
            Availability::Earnable => {}
            Availability::OnlyGranted => {
                condition.warn(format!("only a command or a power can grant the advancement `{advancement}`"))
            }
            Availability::Missing => condition
                .warn(format!("there is no advancement `{advancement}`, so this upgrade never happens")),
        }
        if fields.pack().data.find("origins", &origin, &["json"]).is_none() {
            target.warn(format!("no pack has the origin `{origin}`, so this upgrade never happens"));
        }
        let announcement = fields.field("announcement").words_shown().filter(|words| !words.is_empty());
        Some(Self { advancement, origin, announcement })
    }
}
