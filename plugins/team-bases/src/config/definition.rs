//! One file of `ftb_base_definitions`, in the layout of 1.20 or of 1.21.

use skyholm_data::{WORLD_LIMIT, item};
use skyholm_formats::pack::{DataFile, Node, Pack};
use skyholm_formats::region::{MAX_REGIONS, SIDE};
use skyholm_host::packs::Loaded;
use skyholm_world::generation::Selection;

use super::construction::Construction;
use super::worldgen::read_structure_sets;
use super::{built_in, id_in};
use crate::prelude::*;

pub const MAX_OFFSET: i32 = 65_536;

pub struct Definition {
    /// That of its file, and the one that it gives itself.
    pub ids: [String; 2],
    pub description: String,
    pub author: String,
    pub icon: ItemKind,
    pub order: i32,
    pub is_dev_mode: bool,
    pub home: Home,
    /// In regions, on x and z.
    pub extents: [i32; 2],
    pub spawn_offset: BlockPos,
    pub absolute_spawn: Option<[i32; 3]>,
    pub construction: Construction,
    /// What may generate around a private base.
    pub structure_sets: Option<Selection>,
}

#[derive(PartialEq)]
pub enum Home {
    /// In the dimension with this name.
    Shared(String),
    /// In a new dimension of the type with this id.
    Private(String),
}

impl Definition {
    /// The outer `None` is a file that does not parse, and the inner one that names something missing.
    pub fn read(pack: &Pack, loaded: &mut Loaded, file_id: String, file: &DataFile) -> Option<Option<Self>> {
        let document = pack.data_json(file);
        let root = document.root();
        let display = root.get("display").or(root);
        let (id, description) = (id_in(root.require("id")), display.require("description").text());
        let dimension = root.require("dimension");
        let is_private = dimension.require("private").json().map(|_| dimension.get("private").flag(false));
        let construction = Construction::read(pack, root.require("construction"));
        let (id, description, is_private, construction) = (id?, description?, is_private?, construction?);
        if id != file_id {
            root.get("id").warn(format!("its file makes it `{file_id}`, so both are taken"));
        }
        let absolute_spawn = root.get("absolute_spawn").ints(1 - WORLD_LIMIT..=WORLD_LIMIT - 1);
        if absolute_spawn.is_some() && !is_private {
            root.get("absolute_spawn")
                .warn("every team of a shared base would arrive there, so this is passed over");
        }
        let structure_sets = read_structure_sets(root.get("construction"), is_private);
        let home = read_home(loaded, dimension, is_private);
        let extents = construction.as_ref().and_then(|own| read_extents(root, own));
        let Some(((construction, extents), home)) = construction.zip(extents).zip(home) else {
            return Some(None);
        };
        // A client with no mod would show a language key as it is.
        let is_key = description.contains('.') && !description.contains(' ') && !description.ends_with('.');
        let icon = display.get("icon").json().and_then(|icon| item::by_name(icon.as_str()?));
        Some(Some(Self {
            description: if is_key { id.clone() } else { description.into() },
            ids: [file_id, id],
            author: display.get("author").text().unwrap_or("FTB Team").into(),
            icon: icon.filter(|&icon| icon != ItemKind::Air).unwrap_or(ItemKind::GrassBlock),
            order: display.get("display_order").int(i32::MIN..=i32::MAX).unwrap_or(0),
            is_dev_mode: display.get("dev_mode").flag(false),
            home,
            extents,
            spawn_offset: root.get("spawn_offset").ints(-MAX_OFFSET..=MAX_OFFSET).unwrap_or_default().into(),
            absolute_spawn: absolute_spawn.filter(|_| is_private),
            construction,
            structure_sets,
        }))
    }
}

fn read_home(loaded: &mut Loaded, dimension: Node, is_private: bool) -> Option<Home> {
    if is_private {
        let named = dimension.get("dimension_type");
        let id = id_in(named).unwrap_or(built_in::DEFAULT_TYPE.into());
        let found = loaded.dimensions.find_type(&id);
        found.or_else(|| named.unknown("dimension type", &id, loaded.dimensions.types.keys()))?;
        return Some(Home::Private(id));
    }
    let named = dimension.get("dimension_id");
    let id = id_in(named).unwrap_or(built_in::SHARED_DIMENSION.into());
    built_in::require_dimension(loaded, named, &id).then_some(Home::Shared(id))
}

/// They grow to hold what is built.
fn read_extents(root: Node, construction: &Construction) -> Option<[i32; 2]> {
    let extents = match construction {
        Construction::Pregen(set) => set.bounds.size(),
        _ => [0, 1].map(|axis| {
            let given = root.get("extents").get(["x", "z"][axis]).int(1..=MAX_REGIONS as i32).unwrap_or(1);
            given.max(construction.reach()[axis] * 2 / SIDE + 1)
        }),
    };
    if extents[0] as usize * extents[1] as usize > MAX_REGIONS {
        root.get("extents").or(root).error(format!("it takes more than the limit of {MAX_REGIONS} regions"));
        return None;
    }
    Some(extents)
}
