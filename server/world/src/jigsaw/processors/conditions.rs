//! What Lithostitched's `condition` processor asks.

use skyholm_data::{BlockState, PropName};
use skyholm_formats::pack::Node;

use super::rules::PositionTest;
use super::{Placing, RuleTest, Site};
use crate::java_random::JavaRandom;

const TYPES: [&str; 7] = ["all_of", "any_of", "matching_blocks", "not", "position", "random_chance", "true"];

/// A question about one block.
pub enum Condition {
    /// Every one holds.
    All(Vec<Condition>),
    /// One holds.
    Any(Vec<Condition>),
    /// It does not hold.
    Not(Box<Condition>),
    /// It holds this often.
    Chance(f32),
    /// The template's block, or else the world's, is one of these, with these properties.
    Blocks { tests: Vec<RuleTest>, properties: Vec<(PropName, String)>, is_of_template: bool },
    /// Its distance from the piece's origin, or else from the structure's start, passes.
    Position { test: PositionTest, is_from_piece: bool },
}

impl Condition {
    /// A list of them holds if all do.
    pub fn read(node: Node) -> Option<Self> {
        let each = |node: Node| node.items().map(Self::read).collect::<Option<Vec<_>>>();
        if node.json()?.is_array() {
            return each(node).map(Self::All);
        }
        let kind = node.require("type");
        Some(match kind.text()?.trim_start_matches("lithostitched:") {
            "true" => Self::All(Vec::new()),
            "all_of" => Self::All(each(node.require("conditions"))?),
            "any_of" => Self::Any(each(node.require("conditions"))?),
            "not" => Self::Not(Self::read(node.require("condition"))?.into()),
            "random_chance" => Self::Chance(node.require("chance").float(0.0..=1.0)?),
            "matching_blocks" => {
                let properties = node.get("properties").entries().map(|(name, value)| {
                    let name =
                        PropName::from_str(name).or_else(|| value.foreign("property", name, [""; 0]))?;
                    Some((name, value.json()?.to_string().trim_matches('"').to_owned()))
                });
                Self::Blocks {
                    tests: RuleTest::read_set(node.require("blocks")),
                    properties: properties.collect::<Option<_>>()?,
                    is_of_template: (node.get("match_type").choice(&[("input", true), ("location", false)]))
                        .unwrap_or(true),
                }
            }
            "position" => {
                let anchor = node.get("anchor").choice(&[("piece", true), ("structure_start", false)]);
                PositionTest::read(node.require("predicate"))?.map_or(Self::All(Vec::new()), |test| {
                    Self::Position { test, is_from_piece: anchor.unwrap_or(false) }
                })
            }
            _ => return kind.unknown_type("processor condition", &TYPES),
        })
    }

    /// Whether it holds for a block.
    pub fn holds(&self, block: &Placing, site: Site, random: &mut JavaRandom) -> bool {
        match self {
            Self::All(all) => all.iter().all(|own| own.holds(block, site, random)),
            Self::Any(all) => all.iter().any(|own| own.holds(block, site, random)),
            Self::Not(other) => !other.holds(block, site, random),
            Self::Chance(chance) => random.fraction() < *chance,
            Self::Blocks { tests, properties, is_of_template: true } => {
                tests.iter().any(|test| test.passes_entry(&block.entry, random))
                    && has_all(block.entry.state, properties)
            }
            Self::Blocks { tests, properties, .. } => site.old_block(block.position).is_none_or(|old| {
                tests.iter().any(|test| test.passes(old, random)) && has_all(old, properties)
            }),
            Self::Position { test, is_from_piece } => {
                test.passes(block.position - if *is_from_piece { site.origin } else { site.pivot }, random)
            }
        }
    }
}

fn has_all(state: BlockState, properties: &[(PropName, String)]) -> bool {
    properties.iter().all(|(name, wanted)| state.get(*name).is_some_and(|value| value.to_str() == wanted))
}
