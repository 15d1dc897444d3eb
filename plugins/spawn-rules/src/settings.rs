//! The settings about spawning in Pokécube's two TOML files.

use std::collections::BTreeMap;

use serde_json::{Value, json};
use skyholm_formats::text_file::parse_json;

use crate::prelude::*;
use crate::subbiomes::Detection;

const COMMON: &str = "pokecube/pokecube-common.toml";
const SERVER: &str = "pokecube-server.toml";
const MAX_RADIUS: i32 = 128;
const OVERWORLD_LEVELS: &str = "abs(25*(sin(x*10^-3)^3 + sin(y*10^-3)^3))";
const NETHER_LEVELS: &str = "abs(25*(sin(x*8*10^-3)^3 + sin(y*8*10^-3)^3))";
const VARIANCE: &str = "x + ceil(5*rand())";

pub struct Settings {
    pub is_on: bool,
    pub period: i64,
    /// How many may be near a player.
    pub density: f64,
    pub repel_radius: i32,
    /// The least and the most.
    pub radii: [i32; 2],
    pub level_cap: i32,
    pub min_legend_level: i32,
    pub has_mask: bool,
    pub variance: Formula,
    /// By dimension.
    pub levels: BTreeMap<String, Levels>,
    barred: Vec<String>,
    allowed: Option<Vec<String>>,
    /// The value of each option, for `/pokesettings`.
    pub values: BTreeMap<&'static str, Value>,
}

pub struct Levels {
    /// Of `x`, `y`, `r` and `t`.
    pub formula: Formula,
    /// Whether it is measured from 0, 0, and not from the spawn.
    pub is_central: bool,
}

/// Each option, with its default.
fn options() -> [(&'static str, Value); 20] {
    let levels = [
        ("overworld", OVERWORLD_LEVELS, false),
        ("the_nether", NETHER_LEVELS, false),
        ("the_end", "1+r/200", true),
    ];
    let levels = levels.map(|(dim, func, round)| {
        json!({"dim": dim, "func": func, "radial": round, "central": round}).to_string()
    });
    [
        ("pokemonSpawn", json!(true)),
        ("spawnRate", json!(1)),
        ("mobSpawnNumber", json!(10)),
        ("mobDensityMultiplier", json!(1.0)),
        ("repelRadius", json!(16)),
        ("minSpawnRadius", json!(16)),
        ("maxSpawnRadius", json!(32)),
        ("levelCap", json!(50)),
        ("shouldCap", json!(true)),
        ("minLegendLevel", json!(1)),
        ("applySpawnRateMask", json!(true)),
        ("spawnLevelVariance", json!(VARIANCE)),
        ("dimensionSpawnLevels", json!(levels)),
        ("spawnDimBlacklist", json!([])),
        ("spawnDimWhitelist", json!([])),
        ("spawnWhitelisted", json!(false)),
        ("autoDetectSubbiomes", json!(true)),
        ("refreshSubbiomes", json!(false)),
        ("structs_default_ruins", json!(true)),
        ("structure_subbiomes", json!([])),
    ]
}

/// An option's file and table.
pub fn place_of(option: &str) -> (&'static str, &'static str) {
    match option {
        _ if option.ends_with("SpawnRadius") => (SERVER, "spawning"),
        _ if option.starts_with("struct") || option.ends_with("Subbiomes") => (COMMON, "generation"),
        _ => (COMMON, "spawning"),
    }
}

impl Settings {
    pub fn read(pack: &Pack) -> (Self, Detection) {
        let [common, server] = [COMMON, SERVER].map(|name| pack.part_of_config(name));
        let usual = pack.built_in("the defaults", &Value::from_iter(options()).to_string());
        let given = |option: &str| {
            let (file, table) = place_of(option);
            (if file == SERVER { &server } else { &common }).root().get(table).get(option)
        };
        // A bad value is reported, and then gives way to the default.
        let both = |option: &str| [given(option), usual.root().get(option)].into_iter();
        let flag = |option| given(option).flag(usual.root().get(option).flag(false));
        let whole = |option, range: std::ops::RangeInclusive<i32>| {
            both(option).find_map(|own| own.clamped(range.clone())).unwrap_or(0)
        };
        let names = |option| given(option).words().map(|word| short_id(&word.0).to_owned()).collect();
        let density = ["mobSpawnNumber", "mobDensityMultiplier"]
            .map(|own| both(own).find_map(Node::number).unwrap_or(0.0));
        let settings = Self {
            is_on: flag("pokemonSpawn"),
            period: whole("spawnRate", 0..=i32::MAX).max(1).into(),
            density: density[0] * density[1],
            repel_radius: whole("repelRadius", 0..=32),
            radii: ["minSpawnRadius", "maxSpawnRadius"].map(|option| whole(option, 0..=MAX_RADIUS)),
            level_cap: Some(whole("levelCap", 1..=10_000)).filter(|_| flag("shouldCap")).unwrap_or(10_000),
            min_legend_level: whole("minLegendLevel", 0..=i32::MAX),
            has_mask: flag("applySpawnRateMask"),
            variance: both("spawnLevelVariance")
                .find_map(|own| Formula::read(own, &["x"]))
                .unwrap_or(Formula::Variable(0)),
            levels: both("dimensionSpawnLevels")
                .rev()
                .flat_map(Node::items)
                .filter_map(read_levels)
                .collect(),
            barred: names("spawnDimBlacklist"),
            allowed: flag("spawnWhitelisted").then(|| names("spawnDimWhitelist")),
            values: options()
                .map(|(option, default)| (option, given(option).json().cloned().unwrap_or(default)))
                .into(),
        };
        let mapped = given("structure_subbiomes").items().filter_map(embedded_json);
        let mapped = mapped.filter_map(|own| {
            Some((own["struct"].as_str()?.to_owned(), own["subbiome"].as_str()?.to_owned()))
        });
        let switches = ["autoDetectSubbiomes", "refreshSubbiomes", "structs_default_ruins"].map(flag);
        (settings, Detection::new(pack, switches, mapped.collect()))
    }

    pub fn allows(&self, dimension: &str) -> bool {
        let has = |list: &Vec<String>| list.iter().any(|own| own == dimension);
        !has(&self.barred) && self.allowed.as_ref().is_none_or(has)
    }
}

fn embedded_json(node: Node) -> Option<Value> {
    parse_json(node.text()?).map_err(|error| node.error(format!("this is not valid JSON: {error}"))).ok()
}

fn read_levels(node: Node) -> Option<(String, Levels)> {
    let json = embedded_json(node)?;
    let variables = if json["radial"] == true { &["x", "y", "r", "t"][..] } else { &["x", "y"] };
    let parts =
        json["dim"].as_str().zip(json["func"].as_str()).ok_or("this needs `dim` and `func`".to_owned());
    let read = parts.and_then(|(dimension, text)| Ok((dimension, Formula::parse(text, variables)?)));
    let (dimension, formula) = read.map_err(|fault| node.error(fault)).ok()?;
    Some((short_id(dimension).to_owned(), Levels { formula, is_central: json["central"] == true }))
}
