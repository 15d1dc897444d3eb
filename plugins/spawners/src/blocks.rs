//! Sets of blocks, named by their ids of any age or by their materials.

use skyholm_data::block;
use skyholm_data::tags::Tags;

use crate::names::{plain_id, read_list_type};
use crate::prelude::*;

type Material = fn(BlockState) -> bool;

const MATERIALS: [(&str, Material); 17] = [
    ("air", |state| state.is_air()),
    ("lava", |state| state.is(BlockKind::Lava)),
    ("fire", |state| state.is_in(BlockTag::Fire)),
    ("water", |state| state.is(BlockKind::Water)),
    ("ground", |state| state.is_in(BlockTag::Dirt) || matches!(name(state), "farmland" | "dirt_path")),
    ("sand", |state| state.is_in(BlockTag::Sand) || matches!(name(state), "gravel" | "soul_sand")),
    ("wood", |state| state.is_in(BlockTag::MineableAxe) && state.hardness() >= 1.5),
    ("rock", |state| state.is_in(BlockTag::MineablePickaxe) && !is_metal(state) && !is_ice(state)),
    ("grass", |state| matches!(name(state), "grass_block" | "mycelium" | "podzol")),
    ("plants", |state| is_plant(state) && !state.is(BlockKind::Vine)),
    ("leaves", |state| state.is_in(BlockTag::Leaves)),
    ("vine", |state| state.is(BlockKind::Vine)),
    ("cactus", |state| state.is(BlockKind::Cactus)),
    ("snow", |state| state.is_in(BlockTag::Snow)),
    ("ice", is_ice),
    ("iron", is_metal),
    ("web", |state| state.is(BlockKind::Cobweb)),
];

/// For each kind of block, the place in the list of the entry that names it.
#[derive(Clone)]
pub struct BlockSet {
    places: Arc<[Option<u16>]>,
    /// With those that name nothing here.
    pub entry_count: usize,
    is_whitelist: bool,
}

impl BlockSet {
    /// An empty list lets any block pass.
    pub fn of_ids(list: Node, kind: Node) -> Self {
        Self::new(list.words().map(|(id, node)| kinds_named(node, &plain_id(&id))), kind)
    }

    pub fn of_materials(list: Node, kind: Node) -> Self {
        let entries = list.words().map(|(word, node)| {
            let found = MATERIALS.iter().find(|own| own.0 == word);
            let test = found.or_else(|| node.foreign("material", &word, MATERIALS.map(|own| own.0)));
            test.map_or(Vec::new(), |own| kinds_where(own.1))
        });
        Self::new(entries, kind)
    }

    pub fn air_and_grass(kind: Node) -> Self {
        let is_open =
            |state: BlockState| state.is_air() || matches!(name(state), "grass" | "tall_grass" | "fern");
        Self::new([kinds_where(is_open)].into_iter(), kind)
    }

    pub fn allows(&self, state: BlockState) -> bool {
        self.place_of(state).is_some() == self.is_whitelist
    }

    pub fn place_of(&self, state: BlockState) -> Option<usize> {
        self.places[usize::from(state.to_kind().to_raw())].map(usize::from)
    }

    fn new(entries: impl Iterator<Item = Vec<BlockKind>>, kind: Node) -> Self {
        let (mut places, mut entry_count) = (vec![None; BlockKind::ALL.len()], 0);
        for (kinds, place) in entries.zip(0..u16::MAX) {
            kinds.into_iter().for_each(|kind| places[usize::from(kind.to_raw())] = Some(place));
            entry_count += 1;
        }
        Self {
            places: places.into(),
            entry_count,
            is_whitelist: read_list_type(kind, true) && entry_count > 0,
        }
    }
}

pub fn is_plant(state: BlockState) -> bool {
    use BlockKind::*;
    [BlockTag::Crops, BlockTag::Saplings].into_iter().any(|tag| state.is_in(tag))
        || (state.is_in(BlockTag::Flowers) && !state.is_in(BlockTag::Leaves))
        || matches!(
            state.to_kind(),
            Vine | Grass | TallGrass | Fern | LargeFern | DeadBush | SugarCane | NetherWart
        )
        || matches!(
            state.to_kind(),
            AttachedMelonStem | AttachedPumpkinStem | Cocoa | SweetBerryBush | LilyPad
        )
        || matches!(state.to_kind(), BrownMushroom | RedMushroom | Cactus | Bamboo)
}

/// `Some(true)` for an ore of gems, and `Some(false)` for coal, a metal or infested stone.
pub fn is_gem(state: BlockState) -> Option<bool> {
    let is_plain = ["coal_ore", "iron_ore", "gold_ore", "copper_ore", "ancient_debris"]
        .iter()
        .any(|end| name(state).ends_with(end));
    if is_plain || name(state).starts_with("infested_") {
        Some(false)
    } else {
        name(state).ends_with("_ore").then_some(true)
    }
}

fn kinds_named(node: Node, id: &str) -> Vec<BlockKind> {
    let tagged = |tags: &Tags, tag| tags.blocks(tag).collect::<Vec<_>>();
    match id {
        "air" => kinds_where(|state| state.is_air()),
        "tallgrass" => vec![BlockKind::Grass, BlockKind::Fern],
        "web" => vec![BlockKind::Cobweb],
        "portal" => vec![BlockKind::NetherPortal],
        "lit_pumpkin" => vec![BlockKind::JackOLantern],
        "yellow_flower" => vec![BlockKind::Dandelion],
        "flowing_water" => vec![BlockKind::Water],
        "flowing_lava" => vec![BlockKind::Lava],
        "red_flower" => tagged(&node.pack().tags, "small_flowers")
            .into_iter()
            .filter(|&own| own != BlockKind::Dandelion)
            .collect(),
        "log" | "log2" => tagged(&node.pack().tags, "logs"),
        "planks" | "leaves" | "wool" => tagged(&node.pack().tags, id),
        _ if let Ok(state) = block::by_name(id) => vec![state.to_kind()],
        _ if node.pack().is_first_mention(&format!("block {id}")) => {
            node.foreign("block", id, BlockKind::ALL.map(BlockKind::to_str)).unwrap_or_default()
        }
        _ => Vec::new(),
    }
}

fn kinds_where(test: Material) -> Vec<BlockKind> {
    BlockKind::ALL.into_iter().filter(|kind| test(kind.to_state())).collect()
}

fn name(state: BlockState) -> &'static str {
    state.to_kind().to_str()
}

fn is_ice(state: BlockState) -> bool {
    name(state) == "ice" || name(state).ends_with("_ice")
}

fn is_metal(state: BlockState) -> bool {
    let is_of_metal = ["iron_", "gold_", "netherite_", "diamond_", "emerald_"]
        .iter()
        .any(|start| name(state).starts_with(start));
    (is_of_metal && !name(state).ends_with("_ore")) || matches!(name(state), "hopper" | "cauldron" | "chain")
}
