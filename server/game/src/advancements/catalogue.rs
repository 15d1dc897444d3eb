//! Every advancement that is in force: the tree, its layout on the screen, and who listens to each trigger.

use std::collections::BTreeMap;
use std::ops::Deref;
use std::sync::Arc;

use bevy_ecs::prelude::*;
use rustc_hash::FxHashMap;
use skyholm_data::short_id;
use skyholm_formats::pack::{Level, Pack, Problem};

use super::definition::Definition;
use super::wording::{add_fallbacks, english_words};
use super::{FOLDER, built_in, read};
use crate::loot::name;

/// How many advancements may lie between one and its root.
const MAX_DEPTH: usize = 512;

#[derive(Resource)]
pub struct Advancements(pub Arc<Catalogue>);

#[derive(Default)]
pub struct Catalogue {
    /// Each is followed by its descendants.
    pub all: Vec<Advancement>,
    /// By id without `minecraft:`.
    places: FxHashMap<String, usize>,
    /// By trigger, the place of each advancement and of its criterion.
    pub listeners: FxHashMap<String, Vec<(usize, usize)>>,
    pub criterion_count: usize,
    /// Whether any `enter_block` is about more than gateways, which tell of their visitors by themselves.
    pub watches_blocks: bool,
}

pub struct Advancement {
    definition: Arc<Definition>,
    pub parent: Option<usize>,
    /// The place after that of its last descendant.
    pub end: usize,
    /// The number of its first criterion among those of all advancements.
    pub first_criterion: usize,
    /// Its column and row.
    pub position: [f32; 2],
    /// Whether it or a descendant has a display. No other is sent to clients.
    pub leads_to_display: bool,
}

type Children = BTreeMap<Option<String>, Vec<Arc<Definition>>>;

impl Deref for Advancement {
    type Target = Definition;

    fn deref(&self) -> &Definition {
        &self.definition
    }
}

impl Catalogue {
    pub fn of(world: &World) -> &Arc<Self> {
        &world.resource::<Advancements>().0
    }

    pub fn read(pack: &Pack, has_function: &dyn Fn(&str) -> bool) -> Self {
        let files = pack.data.all(FOLDER, &["json"]);
        let words = if files.is_empty() { Default::default() } else { english_words(pack) };
        let of_packs = files.iter().filter_map(|(id, files)| {
            let document = pack.data_json(files.last()?);
            read::check_rewards(document.root(), has_function);
            let (mut own, mut free_bytes) = (read::definition(id, document.root())?, read::MAX_PART_BYTES);
            let texts = own.display.iter_mut().flat_map(|own| [&mut own.title, &mut own.description]);
            texts.for_each(|text| add_fallbacks(text, &words, &mut free_bytes));
            Some(Arc::new(own))
        });
        let (mut catalogue, mut children) = (Self::default(), Children::new());
        // A broken file takes vanilla's away too, which is how packs switch those off.
        for own in built_in::all().iter().filter(|own| !files.contains_key(&own.id)).cloned().chain(of_packs)
        {
            children.entry(own.parent.clone()).or_default().push(own);
        }
        for root in children.remove(&None).unwrap_or_default() {
            catalogue.add(root, None, [0.0; 2], 0, &mut children);
        }
        for orphan in children.values().flatten() {
            let (Some(file), Some(parent)) =
                (files.get(&orphan.id).and_then(|all| all.last()), &orphan.parent)
            else {
                continue;
            };
            let message = format!(
                "its parent `{parent}` is missing, or does not lead to a root within {MAX_DEPTH} steps, so it is passed over"
            );
            pack.add(Problem::new(Level::Warning, file.shown.clone(), message));
        }
        catalogue
    }

    pub fn find(&self, id: &str) -> Option<usize> {
        self.places.get(short_id(id)).copied()
    }

    pub fn get(&self, id: &str) -> Option<&Advancement> {
        self.find(id).map(|place| &self.all[place])
    }

    /// The parent of the one at a place, and so on to its root.
    pub fn ancestors(&self, place: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(self.all[place].parent, |&own| self.all[own].parent)
    }

    /// Adds one with its descendants, from a column and row on. Gives the next free row.
    ///
    /// Each that ends a branch has a row of its own, and a parent is level with the middle of its children.
    fn add(
        &mut self,
        definition: Arc<Definition>,
        parent: Option<usize>,
        [column, row]: [f32; 2],
        depth: usize,
        children: &mut Children,
    ) -> f32 {
        let (place, is_shown) = (self.all.len(), definition.display.is_some());
        self.places.insert(short_id(&definition.id).to_owned(), place);
        for (index, criterion) in definition.criteria.iter().enumerate() {
            self.listeners.entry(criterion.trigger.clone()).or_default().push((place, index));
            self.watches_blocks |=
                criterion.trigger == "enter_block" && name(&criterion.conditions["block"]) != "end_gateway";
        }
        let first_criterion = self.criterion_count;
        self.criterion_count += definition.criteria.len();
        let own_children =
            (depth < MAX_DEPTH).then(|| children.remove(&Some(definition.id.clone()))).flatten();
        self.all.push(Advancement {
            definition,
            parent,
            end: 0,
            first_criterion,
            position: [0.0; 2],
            leads_to_display: false,
        });

        let next_column = column + f32::from(u8::from(is_shown));
        let mut free_row = row;
        for child in own_children.unwrap_or_default() {
            free_row = self.add(child, Some(place), [next_column, free_row], depth + 1, children);
        }
        let free_row = if is_shown { free_row.max(row + 1.0) } else { free_row };
        let end = self.all.len();
        let own = &mut self.all[place];
        (own.end, own.position, own.leads_to_display) =
            (end, [column, (row + free_row - 1.0) / 2.0], free_row > row);
        free_row
    }
}
