//! The four ways in which a base is built.

use skyholm_data::{CompoundExt, DATA_VERSION};
use skyholm_formats::file;
use skyholm_formats::pack::{Node, Pack};
use skyholm_formats::region::RegionSet;
use skyholm_formats::template::Template;
use skyholm_formats::upgrade::{Upgrade, Upgraded};
use skyholm_world::jigsaw::{MAX_DEPTH, MAX_REACH, Pools, Socket, Start};

use super::definition::MAX_OFFSET;
use super::{built_in, id_in};
use crate::prelude::*;

const PREGEN_FOLDER: &str = "ftbteambases/pregen";
/// The key that tells each way from the others.
const TELLING_KEYS: [&str; 4] = ["structure_location", "template_pool", "pregen_template", "start_structure"];
const HEIGHTS: std::ops::RangeInclusive<i32> = -2032..=2031;
/// What a jigsaw layout's first piece is allowed beyond the reach of the others.
const FIRST_PIECE_REACH: i32 = 64;

pub enum Construction {
    Single {
        template: Arc<Template>,
        y: Option<i32>,
        has_entities: bool,
    },
    /// The start's position is the jigsaw block's, from the base's centre at `y`.
    Jigsaw {
        pools: Arc<Pools>,
        start: Start,
        y: Option<i32>,
        final_state: Option<Upgraded>,
    },
    Pregen(Arc<RegionSet>),
    Prebuilt {
        template: Arc<Template>,
        height: i32,
    },
}

impl Construction {
    /// The outer `None` is one that does not parse, and the inner one that names something missing.
    pub fn read(pack: &Pack, node: Node) -> Option<Option<Self>> {
        let keys: Vec<_> = TELLING_KEYS.into_iter().filter(|key| node.get(key).exists()).collect();
        let &[key] = &keys[..] else {
            node.json()?;
            node.error(format!("it needs exactly one of `{}`", TELLING_KEYS.join("`, `")));
            return None;
        };
        let (named, y) = (node.get(key), node.get("y_pos").int(HEIGHTS));
        let id = id_in(named).unwrap_or_default();
        Some(match key {
            "structure_location" => {
                let has_entities = node.get("include_entities").flag(false);
                built_in::template(pack, named, &id).map(|template| Self::Single {
                    template,
                    y,
                    has_entities,
                })
            }
            "template_pool" => {
                let start = read_start(node, id)?;
                let text = node
                    .get("final_state")
                    .text()
                    .filter(|text| node.get("final_state").block_named(text).is_some());
                let final_state = Upgrade::new(DATA_VERSION, &pack.stand_ins).block(text.unwrap_or("air"));
                read_pools(pack, named, &start).map(|pools| Self::Jigsaw {
                    pools,
                    start,
                    y,
                    final_state: Some(final_state),
                })
            }
            "pregen_template" => find_pregen(pack.folder(), named.text()?)
                .map_err(|error| named.error(error))
                .ok()
                .map(Self::Pregen),
            _ => read_prebuilt(pack, named, &id, node.get("height").int(HEIGHTS).unwrap_or(64)),
        })
    }

    /// How far it may build from the base's centre, on x and z.
    pub fn reach(&self) -> [i32; 2] {
        [0, 2].map(|axis| match self {
            Self::Single { template, .. } => template.size()[axis] / 2 + 1,
            Self::Prebuilt { template, .. } => template.size()[axis],
            Self::Jigsaw { start, .. } => {
                <[i32; 3]>::from(start.position)[axis].abs() + MAX_REACH + FIRST_PIECE_REACH
            }
            Self::Pregen(_) => 0,
        })
    }
}

/// The regions of the pregen with a name.
pub fn find_pregen(server_folder: &std::path::Path, name: &str) -> Result<Arc<RegionSet>, String> {
    let shown = format!("{PREGEN_FOLDER}/{name}");
    let found = file::find(server_folder, &shown).map_or(Ok(None), |folder| RegionSet::find(&folder));
    let found = found.map_err(|error| format!("the pregen in {shown} cannot be read: {error}"))?;
    found
        .map(Arc::new)
        .ok_or_else(|| format!("there is no pregen named `{name}`: {shown}/region has no .mca file"))
}

/// Where a template's `spawn_point` marker is.
pub fn spawn_marker(template: &Template) -> Option<BlockPos> {
    let is_marker = |nbt: &Compound| {
        nbt.string("metadata").is_some_and(|word| word.trim().eq_ignore_ascii_case("spawn_point"))
    };
    template.blocks().find(|block| block.2.is_some_and(is_marker)).map(|block| block.0)
}

fn read_start(node: Node, pool: String) -> Option<Start> {
    let (name, depth) = (id_in(node.require("target")), node.require("max_gen_depth").int(1..=MAX_DEPTH));
    let is_rollable =
        node.get("joint_type").choice(&[("rollable", true), ("aligned", false)]).unwrap_or(true);
    let orientation = node.get("orientation").text().unwrap_or("up_north").to_lowercase();
    let socket = Socket::parse(&orientation, is_rollable);
    if socket.is_none() {
        node.get("orientation").error("this must be a jigsaw block's, such as up_north or east_up");
    }
    let position = node.get("generation_offset").ints(-MAX_OFFSET..=MAX_OFFSET).unwrap_or_default().into();
    Some(Start { pool, name: Some(name?), position, socket: Some(socket?), depth: depth?, reach: MAX_REACH })
}

fn read_pools(pack: &Pack, named: Node, start: &Start) -> Option<Arc<Pools>> {
    let pools = Pools::read(pack, &start.pool)
        .or_else(|| named.unknown("template pool", &start.pool, Pools::ids(&pack.data)))?;
    pools.starts(&start.pool, start.name.as_deref()).map_err(|error| named.error(error.to_string())).ok()?;
    Some(pools.into())
}

/// The mod's manual says that this names a structure of world generation, and its code takes a template.
fn read_prebuilt(pack: &Pack, named: Node, id: &str, height: i32) -> Option<Construction> {
    let structure =
        pack.data.find("worldgen/structure", id, &["json"]).filter(|_| pack.data.template(id).is_none());
    let Some(file) = structure else {
        return built_in::template(pack, named, id)
            .map(|template| Construction::Prebuilt { template, height });
    };
    let document = pack.data_json(file);
    let root = document.root();
    let start = Start {
        pool: id_in(root.require("start_pool"))?,
        name: id_in(root.get("start_jigsaw_name")),
        position: BlockPos::default(),
        socket: None,
        depth: root.require("size").int(0..=MAX_DEPTH)?,
        reach: root.get("max_distance_from_center").int(1..=MAX_REACH).unwrap_or(80),
    };
    let pools = read_pools(pack, root.get("start_pool"), &start)?;
    Some(Construction::Jigsaw { pools, start, y: Some(height), final_state: None })
}
