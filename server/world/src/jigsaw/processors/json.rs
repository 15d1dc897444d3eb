//! Reading processor lists.

use std::collections::HashMap;
use std::sync::Arc;

use skyholm_data::nbt::{compound, snbt};
use skyholm_data::{BlockKind, Compound, DATA_VERSION, full_id, short_id};
use skyholm_formats::pack::{Node, Pack};
use skyholm_formats::upgrade::{Upgrade, Upgraded};

use super::{BlockTest, PositionTest, Processor, Rule};
use crate::chunk::Heightmap;

const FOLDER: &str = "worldgen/processor_list";
const MAX_PROCESSORS: usize = 256;
const MAX_CAP: i32 = 1 << 24;

/// Reads each named list once.
pub struct ProcessorLists<'a> {
    pack: &'a Pack,
    named: HashMap<String, Vec<Arc<Processor>>>,
}

impl<'a> ProcessorLists<'a> {
    pub fn new(pack: &'a Pack) -> Self {
        Self { pack, named: HashMap::from([("minecraft:empty".into(), Vec::new())]) }
    }

    /// An id, `{processors: [...]}` or a bare list.
    pub fn read(&mut self, node: Node) -> Vec<Arc<Processor>> {
        let Some(id) = node.json().and_then(|value| value.as_str()).map(full_id) else {
            return self.list(node);
        };
        if !self.named.contains_key(&id) {
            let file = self.pack.data.find(FOLDER, &id, &["json"]);
            if file.is_none() {
                node.warn(format!("no data pack has the processor list `{id}`, so it changes nothing"));
            }
            let list = file.map_or(Vec::new(), |file| self.list(self.pack.data_json(file).root()));
            self.named.insert(id.clone(), list);
        }
        self.named[&id].clone()
    }

    fn list(&self, node: Node) -> Vec<Arc<Processor>> {
        let all = if node.json().is_some_and(|value| value.is_object()) {
            node.require("processors")
        } else {
            node
        };
        if all.items().nth(MAX_PROCESSORS).is_some() {
            all.error(format!("there are more than the limit of {MAX_PROCESSORS}"));
        }
        all.items().take(MAX_PROCESSORS).filter_map(|own| self.processor(own)).map(Arc::new).collect()
    }

    fn processor(&self, node: Node) -> Option<Processor> {
        let (kind, part) = (node.require("processor_type"), |key| Some(node.require(key).number()? as f32));
        Some(match short_id(kind.text()?) {
            "rule" => {
                Processor::Rules(node.require("rules").items().filter_map(|own| self.rule(own)).collect())
            }
            "block_rot" => {
                let rottable = Some(node.get("rottable_blocks")).filter(|own| own.exists());
                Processor::Rot(part("integrity")?, rottable.map(|own| self.kinds(own)))
            }
            "capped" => Processor::Capped(
                self.processor(node.require("delegate"))?.into(),
                limits(node.require("limit"))?,
            ),
            "block_ignore" => {
                let entries = node.require("blocks").items().filter_map(|own| self.state(own));
                Processor::Ignore(
                    entries.filter(|own| own.original.is_none()).map(|own| own.state.to_kind()).collect(),
                )
            }
            "protected_blocks" => Processor::Protect(self.kinds(node.require("value"))),
            "gravity" => {
                let mut maps = Heightmap::ALL.map(|map| (map.key(), map)).to_vec();
                maps.extend([
                    ("WORLD_SURFACE_WG", Heightmap::WorldSurface),
                    ("OCEAN_FLOOR_WG", Heightmap::OceanFloor),
                ]);
                let map = node.get("heightmap").choice(&maps).unwrap_or(Heightmap::WorldSurface);
                Processor::Gravity(map, node.get("offset").int(-4096..=4096).unwrap_or(0))
            }
            "block_age" => Processor::Age(part("mossiness")?),
            "jigsaw_replacement" => Processor::JigsawReplacement,
            "blackstone_replace" => Processor::Blackstone,
            "lava_submerged_block" => Processor::LavaSubmerged,
            "nop" => return None,
            other => return passed_over(kind, "processor", other),
        })
    }

    fn rule(&self, node: Node) -> Option<Rule> {
        let modifier = node.get("block_entity_modifier");
        let (clears_nbt, added_nbt) = match modifier.get("type").text().map(short_id) {
            // Before 1.20 a rule gave its block `output_nbt`, and no other.
            None if node.get("output_nbt").exists() => (true, nbt_of(node.get("output_nbt"))),
            None | Some("passthrough") => (false, None),
            Some("clear") => (true, None),
            Some("append_static") => (false, nbt_of(modifier.require("data"))),
            Some("append_loot") => {
                (false, Some(compound! { "LootTable" => full_id(modifier.require("loot_table").text()?) }))
            }
            Some(other) => return passed_over(modifier, "modifier", other),
        };
        Some(Rule {
            input: self.block_test(node.get("input_predicate"))?,
            location: self.block_test(node.get("location_predicate"))?,
            position: position_test(node.get("position_predicate"))?,
            output: self.state(node.require("output_state"))?,
            clears_nbt,
            added_nbt,
        })
    }

    fn block_test(&self, node: Node) -> Option<BlockTest> {
        let name = short_id(node.get("predicate_type").text().unwrap_or("always_true"));
        let probability = if name.starts_with("random_") {
            Some(node.require("probability").number()? as f32)
        } else {
            None
        };
        let (entry, is_exact) = match name.trim_start_matches("random_") {
            "always_true" => return Some(BlockTest::default()),
            "tag_match" => {
                let kinds = self.pack.tags.blocks(node.require("tag").text()?.trim_start_matches('#'));
                return Some(BlockTest { kinds: Some(kinds.collect()), ..BlockTest::default() });
            }
            "block_match" => (self.state(node.require("block"))?, false),
            "blockstate_match" => (self.state(node.require("block_state"))?, true),
            _ => return passed_over(node, "predicate", name),
        };
        let original =
            entry.original.as_deref().map(|text| skyholm_data::block::split_state(text).0.to_owned());
        Some(BlockTest {
            kinds: Some(vec![entry.state.to_kind()]),
            state: is_exact.then_some(entry.state),
            original,
            probability,
        })
    }

    /// An id, or `{Name, Properties}`.
    fn state(&self, node: Node) -> Option<Upgraded> {
        let text = match node.json()?.as_str() {
            Some(id) => id.to_owned(),
            None => {
                let properties = node.get("Properties").entries().filter_map(|(name, value)| {
                    Some(format!("{name}={}", value.json()?.to_string().trim_matches('"')))
                });
                format!("{}[{}]", node.require("Name").text()?, properties.collect::<Vec<_>>().join(","))
            }
        };
        node.block_named(&text)?;
        Some(Upgrade::new(DATA_VERSION, &self.pack.stand_ins).block(&text))
    }

    /// An id, a `#tag`, or a list of them.
    fn kinds(&self, node: Node) -> Vec<BlockKind> {
        match node.json().and_then(|value| value.as_str()) {
            Some(text) if let Some(tag) = text.strip_prefix('#') => {
                self.pack.tags.blocks(&full_id(tag)).collect()
            }
            Some(_) => self
                .state(node)
                .filter(|own| own.original.is_none())
                .map(|own| own.state.to_kind())
                .into_iter()
                .collect(),
            None => node.items().flat_map(|own| self.kinds(own)).collect(),
        }
    }
}

/// The outer `None` is a test that cannot be used.
fn position_test(node: Node) -> Option<Option<PositionTest>> {
    let axis = match short_id(node.get("predicate_type").text().unwrap_or("always_true")) {
        "always_true" => return Some(None),
        "linear_pos" => None,
        "axis_aligned_linear_pos" => {
            Some(node.get("axis").choice(&[("x", 0), ("y", 1), ("z", 2)]).unwrap_or(1))
        }
        other => return passed_over(node, "predicate", other),
    };
    let pair = |keys: [&str; 2]| keys.map(|key| node.get(key).number().unwrap_or(0.0) as f32);
    Some(Some(PositionTest {
        axis,
        distances: pair(["min_dist", "max_dist"]),
        chances: pair(["min_chance", "max_chance"]),
    }))
}

/// A number, or a provider of one. Before 1.20.5 its bounds are under `value`.
fn limits(node: Node) -> Option<[i32; 2]> {
    if !node.json()?.is_object() {
        return node.int(0..=MAX_CAP).map(|limit| [limit; 2]);
    }
    if node.get("value").exists() {
        return limits(node.get("value"));
    }
    Some([node.require("min_inclusive").int(0..=MAX_CAP)?, node.require("max_inclusive").int(0..=MAX_CAP)?])
}

/// JSON is valid SNBT too.
fn nbt_of(node: Node) -> Option<Compound> {
    match node.json()? {
        value if value.is_string() => node.snbt(),
        value => snbt::parse(&value.to_string())
            .map_err(|error| node.error(format!("this is not valid NBT: {error}")))
            .ok(),
    }
}

fn passed_over<T>(node: Node, what: &str, name: &str) -> Option<T> {
    node.warn(format!("Skyholm has no {what} `{name}`, so it changes nothing"));
    None
}
