//! The dimensions and dimension types of the data packs.

use std::collections::{BTreeMap, BTreeSet};

use bevy_ecs::prelude::*;
use skyholm_data::registry::DimensionKind;
use skyholm_data::{full_id, short_id};
use skyholm_formats::pack::{Node, Pack};
use skyholm_world::Generator;
use skyholm_world::generation::Recipe;
use skyholm_world::storage::DimensionFolder;

use super::recipes::{no_generator, read_generator};
use super::{DimensionId, DimensionRules, Dimensions, VANILLA_KINDS, create_dimension};

/// A type of dimension. Clients are sent the vanilla one that is most like it.
#[derive(Clone, Copy)]
pub struct DimensionType {
    /// That one.
    pub kind: DimensionKind,
    /// What the server does otherwise than in that one.
    pub rules: DimensionRules,
    /// Where a flat generator's layers start.
    min_y: i32,
}

/// What the data packs define, by id.
#[derive(Clone, Default, Resource)]
pub struct Defined {
    /// The types, but for vanilla's.
    pub types: BTreeMap<String, DimensionType>,
    /// The dimensions that Skyholm can generate. Each is made when a world first has its file.
    pub dimensions: BTreeMap<String, (DimensionType, Generator)>,
    /// Each of these is only another name for vanilla's dimension of its kind, in a world where that has its terrain.
    pub second_names: BTreeSet<String>,
    /// The dimensions with a generator that is not built in.
    unmade: BTreeMap<String, DimensionType>,
}

impl From<DimensionKind> for DimensionType {
    fn from(kind: DimensionKind) -> Self {
        Self { kind, rules: DimensionRules::default(), min_y: kind.min_y() }
    }
}

impl Defined {
    pub(crate) fn read(pack: &Pack) -> Self {
        let mut defined = Self::default();
        let documents = |folder| {
            let all = pack.data.all(folder, &["json"]).into_iter();
            all.filter_map(|(id, files)| Some((id, pack.data_json(files.last()?))))
        };
        for (id, document) in documents("dimension_type") {
            defined.types.insert(id, read_type(document.root()));
        }
        for (id, document) in documents("dimension") {
            let read = defined.read_dimension(&id, document.root());
            defined.dimensions.extend(read.map(|own| (id, own)));
        }
        defined
    }

    /// The type with an id, be it vanilla's or a pack's.
    pub fn find_type(&self, id: &str) -> Option<DimensionType> {
        let is_vanilla = ["overworld", "overworld_caves", "the_nether", "the_end"].contains(&short_id(id));
        self.types.get(&full_id(id)).copied().or(is_vanilla.then(|| DimensionKind::from_id(id).into()))
    }

    /// Adds the packs' dimensions whose generator is of a plugin's type. `read` is given each `generator`.
    pub fn read_generators(&mut self, pack: &Pack, name: &str, read: impl Fn(Node) -> Option<Recipe>) {
        for (id, &own) in &self.unmade {
            let Some(file) = pack.data.find("dimension", id, &["json"]) else { continue };
            let document = pack.data_json(file);
            let generator = document.root().get("generator");
            if generator.get("type").text() == Some(name) {
                pack.withdraw(|problem| {
                    problem.file == file.shown && problem.message.contains(&no_generator(name))
                });
                self.dimensions.extend(
                    read(generator).map(|recipe| (id.clone(), (own, Generator::from_recipe(recipe)))),
                );
            }
        }
    }

    /// Makes those that the world lacks, and gives each its rules.
    pub(crate) fn apply(self, world: &mut World) {
        for (name, (own, generator)) in &self.dimensions {
            let mut dimensions = world.resource_mut::<Dimensions>();
            let mut found = dimensions.find(name);
            if found.is_none() && self.second_names.contains(name) {
                found = vanilla_twin(&dimensions, own.kind, generator);
                dimensions.second_names.extend(found.map(|id| (name.clone(), id)));
            }
            match found.map_or_else(|| create_dimension(world, name, own.kind, generator.clone()), Ok) {
                Ok(id) => world.resource_mut::<Dimensions>()[id].set_rules(own.rules),
                Err(error) => tracing::warn!("A data pack's dimension cannot be made: {error}"),
            }
        }
        world.insert_resource(self);
    }

    fn read_dimension(&mut self, id: &str, root: Node) -> Option<(DimensionType, Generator)> {
        if DimensionFolder::of(id).is_none() {
            root.error(format!("`{id}` is not a valid name for a dimension"));
            return None;
        }
        let named = root.require("type");
        let mut own = match named.json()?.as_str() {
            None => read_type(named),
            Some(id) => self.find_type(id).unwrap_or_else(|| {
                named.warn(format!("no data pack has the dimension type `{id}`, so the overworld's is used"));
                DimensionKind::Overworld.into()
            }),
        };
        own.kind = VANILLA_KINDS.into_iter().find(|kind| kind.id() == id).unwrap_or(own.kind);
        let rise = (own.min_y - own.kind.min_y()).max(0) as u32;
        let recipe = read_generator(root.require("generator"), own.kind, rise);
        self.unmade.extend(recipe.is_none().then(|| (id.into(), own)));
        Some((own, Generator::from_recipe(recipe?)))
    }
}

/// Vanilla's dimension of a kind, if it has the terrain of a generator.
fn vanilla_twin(dimensions: &Dimensions, kind: DimensionKind, generator: &Generator) -> Option<DimensionId> {
    let terrain_of = |generator: &Generator| generator.recipe().map(|recipe| recipe.terrain);
    dimensions.find(kind.id()).filter(|&id| terrain_of(dimensions[id].generator()) == terrain_of(generator))
}

fn read_type(root: Node) -> DimensionType {
    let look = DimensionKind::from_id(root.get("effects").text().unwrap_or(""));
    let min_y = root.get("min_y").int(-2032..=2031).unwrap_or(look.min_y());
    let top = min_y + root.get("height").int(16..=4064).unwrap_or(look.height());
    let holds = |kind: DimensionKind| kind.min_y() <= min_y && top <= kind.min_y() + kind.height();
    let kind = if holds(look) { look } else { DimensionKind::Overworld };
    if !holds(kind) {
        root.get("height")
            .warn("no dimension reaches beyond y -64 to 319 in Skyholm, so this one is cut there");
    }
    let is_nether = kind == DimensionKind::Nether;
    let differs = [("has_skylight", kind.has_sky_light()), ("ultrawarm", is_nether)]
        .map(|(key, usual)| (key, root.get(key).flag(usual) != usual));
    let scale =
        root.get("coordinate_scale").number().is_some_and(|own| own != if is_nether { 8.0 } else { 1.0 });
    for (key, _) in differs.into_iter().chain([("coordinate_scale", scale)]).filter(|own| own.1) {
        root.get(key).warn(format!("this has no effect: the dimension is of the type {}", kind.id()));
    }
    let rules = DimensionRules {
        fixed_time: root.get("fixed_time").number().map(|time| (time as i64).rem_euclid(24_000)),
        bed_works: Some(root.get("bed_works").flag(kind.has_sky_light())),
    };
    DimensionType { kind, rules, min_y }
}
