//! What sets a spawner off.

use skyholm_game::{Family, KnownMobs};

use crate::blocks::BlockSet;
use crate::config::report_unknown_type;
use crate::names::{plain_id, read_list_type};
use crate::prelude::*;

const TYPES: [&str; 15] = [
    "world",
    "player",
    "tick",
    "block",
    "ore",
    "tree",
    "crop",
    "mix",
    "kill",
    "entitySpawned",
    "explosion",
    "sleep",
    "fishing",
    "chunk",
    "mobEvent",
];
const FAMILIES: [(&str, Family); 5] = [
    ("undead", Family::Undead),
    ("arthropod", Family::Arthropod),
    ("illager", Family::Illager),
    ("water", Family::Water),
    ("undefined", Family::Undefined),
];
const SLEEP_COOLDOWN: f64 = 1200.0;

pub struct Trigger {
    /// As the file spells it.
    pub type_name: String,
    pub kind: Kind,
    /// What it adds to a player's count. 0 clears that.
    pub count: i32,
    pub chance: f64,
    pub cooldown: u64,
    pub conditions: Conditions,
}

pub enum Kind {
    Timer(Timer),
    Block(BlockTrigger),
    Mix,
    Kill(Mobs),
    Spawned(Mobs),
    Explosion {
        sources: Mobs,
        strength: f64,
        needs_player: bool,
    },
    Sleep,
    Fishing,
    Chunk,
    /// With the part of its duration. An empty name is any event's.
    Event(String, f64),
}

pub struct Timer {
    /// Otherwise it fires once for each group of players, and for none of them.
    pub is_per_player: bool,
    pub rate: i64,
    /// Whether the rate is a time of day.
    pub is_daily: bool,
    pub includes_creative: bool,
    /// The least and the most that the player has moved since it was last due.
    pub distances: [Option<f64>; 2],
}

pub struct BlockTrigger {
    pub target: Target,
    pub on_break: bool,
    pub on_harvest: bool,
    pub on_place: bool,
    pub needs_player: bool,
    pub silk_touch: Option<bool>,
    pub fortune: std::ops::RangeInclusive<i32>,
}

pub enum Target {
    /// By ids and by materials, of which there are none, one or both. A block need pass only one.
    Listed(Vec<BlockSet>),
    Ore {
        ores: bool,
        gems: bool,
    },
    Tree,
    Crop,
}

pub struct Mobs {
    families: Vec<Family>,
    lists_allowed_families: bool,
    ids: Names,
}

impl Trigger {
    pub fn read(node: Node, known: &KnownMobs) -> Option<Self> {
        let (type_name, number) =
            (node.require("type").text()?, |key, default| node.get(key).number().unwrap_or(default));
        let flag = |key, default| node.get(key).flag(default);
        let kind = match type_name.to_lowercase().as_str() {
            name @ ("world" | "player" | "tick") => Kind::Timer(Timer {
                is_per_player: name != "world",
                rate: number("tickRate", 400.0) as i64,
                is_daily: flag("useWorldTime", false),
                includes_creative: flag("creative", false),
                distances: ["lastTickDistanceMin", "lastTickDistanceMax"]
                    .map(|key| Some(number(key, -1.0)).filter(|&own| own >= 0.0)),
            }),
            "block" => read_block(node, Target::Listed(read_lists(node))),
            "ore" => read_block(node, Target::Ore { ores: flag("ores", true), gems: flag("gems", false) }),
            "tree" => read_block(node, Target::Tree),
            "crop" => read_block(node, Target::Crop),
            "mix" => Kind::Mix,
            "kill" => Kind::Kill(Mobs::read(node, known)),
            "entityspawned" => Kind::Spawned(Mobs::read(node, known)),
            "explosion" => Kind::Explosion {
                sources: Mobs::read(node, known),
                strength: number("strength", 4.0),
                needs_player: flag("playerOnly", false),
            },
            "sleep" => Kind::Sleep,
            "fishing" => Kind::Fishing,
            "chunk" => Kind::Chunk,
            "mobevent" => {
                Kind::Event(node.get("eventName").text().unwrap_or("").into(), number("eventTime", 0.0))
            }
            _ => {
                report_unknown_type(node, "trigger", &TYPES, "is passed over");
                return None;
            }
        };
        Some(Self {
            type_name: type_name.into(),
            count: number("count", 1.0) as i32,
            chance: number("chance", 1.0),
            cooldown: number("cooldown", if matches!(kind, Kind::Sleep) { SLEEP_COOLDOWN } else { 0.0 })
                as u64,
            conditions: Conditions::read(node),
            kind,
        })
    }
}

impl Mobs {
    fn read(node: Node, known: &KnownMobs) -> Self {
        let families = node.get("entityTypes").words().filter_map(|(word, node)| {
            let found = FAMILIES.iter().find(|own| own.0 == word).map(|own| own.1);
            found.or_else(|| node.foreign("type of entity", &word, FAMILIES.map(|own| own.0)))
        });
        let ids = node.get("entityIds").words().map(|word| plain_id(&word.0));
        let ids = ids.map(|id| known.find(&id).map_or(id, |kind| kind.id));
        Self {
            families: families.collect(),
            lists_allowed_families: read_list_type(node.get("entityTypesListType"), true),
            ids: Names::new(ids, read_list_type(node.get("entityIdsListType"), false)),
        }
    }

    /// What has no mob behind it has an empty id.
    pub fn allows(&self, world: &World, id: &str) -> bool {
        self.ids.allows(id)
            && (self.families.is_empty()
                || self.families.contains(&skyholm_game::family_of(world, id)) == self.lists_allowed_families)
    }
}

fn read_lists(node: Node) -> Vec<BlockSet> {
    let lists = [
        BlockSet::of_ids(node.get("blocks"), node.get("blocksListType")),
        BlockSet::of_materials(
            node.any(&["materials", "blockMaterials"]),
            node.get("blockMaterialsListType"),
        ),
    ];
    lists.into_iter().filter(|list| list.entry_count > 0).collect()
}

fn read_block(node: Node, target: Target) -> Kind {
    let fortune = |key| node.get(key).number().map(|level| level as i32).filter(|&level| level >= 0);
    Kind::Block(BlockTrigger {
        target,
        on_break: node.get("onBreak").flag(true),
        on_harvest: node.get("onHarvest").flag(true),
        on_place: node.get("onPlace").flag(false),
        needs_player: node.get("playerOnly").flag(false),
        silk_touch: node
            .get("silkTouch")
            .choice(&[("ignore", None), ("deny", Some(false)), ("require", Some(true))])
            .flatten(),
        fortune: fortune("fortuneMin").unwrap_or(0)..=fortune("fortuneMax").unwrap_or(i32::MAX),
    })
}
