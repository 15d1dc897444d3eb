//! The processors that Lithostitched adds.

use std::sync::Arc;

use skyholm_data::{BlockState, BlockStateExt, short_id};
use skyholm_formats::pack::Node;
use skyholm_formats::upgrade::Upgraded;

use super::conditions::Condition;
use super::rules::{NbtChange, state_named};
use super::{NESTING_COST, Placing, Processor, ProcessorLists, RuleTest, Site, read_state};
use crate::generation::providers::Weighted;
use crate::java_random::JavaRandom;

const TYPES: [&str; 6] =
    ["apply_random", "block_swap", "condition", "discard_input", "reference", "set_block"];
const PROVIDERS: [&str; 4] = [
    "simple_state_provider",
    "weighted_state_provider",
    "lithostitched:random_block",
    "lithostitched:weighted",
];

type List = Vec<Arc<Processor>>;

/// One of them.
pub struct Extension {
    kind: Kind,
    /// Whether one draw holds for the whole piece.
    is_per_piece: bool,
    /// Processors that name the same random draw alike.
    salt: i64,
}

enum Kind {
    Random(Weighted<List>),
    Swap(Vec<(RuleTest, Upgraded)>),
    Either(Condition, List, List),
    Set { states: States, keeps_properties: bool, nbt: NbtChange },
    Discard,
}

enum States {
    One(Upgraded),
    Many(Weighted<States>),
}

impl Extension {
    pub(super) fn read(name: &str, node: Node, lists: &mut ProcessorLists) -> Option<Self> {
        let kind = match name {
            "reference" => Kind::Random(Weighted::new([(lists.read(node.require("processor_lists")), 1)])?),
            "apply_random" => {
                let choices = node.require("processor_lists");
                Kind::Random(if choices.json()?.is_string() {
                    Weighted::new(lists.read_each(choices).into_iter().map(|list| (list, 1)))?
                } else {
                    Weighted::read(choices, |own| Some(lists.read(own)))?
                })
            }
            "block_swap" => {
                let pairs = node.require("blocks").entries().filter_map(|(from, to)| {
                    Some((RuleTest::of_block(&state_named(to, from)?), read_state(to)?))
                });
                Kind::Swap(pairs.collect())
            }
            "condition" => Kind::Either(
                Condition::read(node.require("if_true"))?,
                lists.read(node.require("then")),
                lists.read(node.get("else")),
            ),
            "set_block" => Kind::Set {
                states: States::read(node.require("state_provider"))?,
                keeps_properties: node.get("preserve_state").flag(true),
                nbt: NbtChange::read(node.get("block_entity_modifier"))?,
            },
            "discard_input" => Kind::Discard,
            _ => return node.get("processor_type").unknown_type("processor", &TYPES),
        };
        let settings = node.any(&["random_mode", "mode"]);
        let is_named = settings.json().is_some_and(|value| value.is_object());
        let (mode, name) =
            if is_named { (settings.get("mode"), settings.get("name").text()) } else { (settings, None) };
        Some(Self {
            kind,
            is_per_piece: mode.choice(&[("per_piece", true), ("per_block", false)]).unwrap_or(false),
            salt: name
                .unwrap_or("")
                .bytes()
                .fold(0i64, |sum, own| sum.wrapping_mul(31).wrapping_add(own.into())),
        })
    }

    pub(super) fn apply(&self, block: Placing, site: Site) -> Option<Placing> {
        let at = if self.is_per_piece { site.origin } else { block.position };
        // Each kind has its own stream, so that a block that is chosen by chance is not always given the first state.
        let random = |kind: i64| JavaRandom::at_in(site.seed.wrapping_add(self.salt) ^ kind << 32, at);
        let run = |list: &List, block| list.iter().try_fold(block, |block, own| own.apply(block, site));
        match &self.kind {
            Kind::Random(lists) => run(lists.pick(&mut random(1)), block),
            Kind::Either(condition, then, otherwise) => {
                run(if condition.holds(&block, site, &mut random(2)) { then } else { otherwise }, block)
            }
            Kind::Swap(pairs) => {
                let mut unused = JavaRandom::new(0);
                Some(match pairs.iter().find(|pair| pair.0.passes_entry(&block.entry, &mut unused)) {
                    Some((_, new)) => Placing { entry: shaped_like(new, block.entry.state), ..block },
                    None => block,
                })
            }
            Kind::Set { states, keeps_properties, nbt } => {
                let new = states.pick(&mut random(3));
                let entry = if *keeps_properties { shaped_like(new, block.entry.state) } else { new.clone() };
                Some(Placing { entry, nbt: nbt.applied_to(block.nbt), ..block })
            }
            Kind::Discard => None,
        }
    }

    /// The processors that it may run.
    pub(super) fn inner(&self) -> Vec<&Arc<Processor>> {
        match &self.kind {
            Kind::Random(lists) => lists.iter().flatten().collect(),
            Kind::Either(_, then, otherwise) => then.iter().chain(otherwise).collect(),
            _ => Vec::new(),
        }
    }

    pub(super) fn cost(&self) -> usize {
        let own = if matches!(self.kind, Kind::Random(_) | Kind::Either(..)) { NESTING_COST } else { 1 };
        own + self.inner().into_iter().map(|own| own.cost()).sum::<usize>()
    }
}

impl States {
    /// A tag of a missing mod has no blocks. Then the template's own stay.
    fn read(node: Node) -> Option<Self> {
        let kind = node.require("type");
        let one = |own: Node| read_state(own).map(Self::One);
        match short_id(kind.text()?) {
            "simple_state_provider" => one(node.require("state")),
            "weighted_state_provider" => Weighted::read(node.require("entries"), one).map(Self::Many),
            "lithostitched:weighted" => Weighted::read(node.require("entries"), Self::read).map(Self::Many),
            "lithostitched:random_block" => {
                let mut all = Vec::new();
                for own in node.require("blocks").one_or_many() {
                    match own.text()?.strip_prefix('#') {
                        Some(tag) => all.extend(
                            own.pack().tags.blocks(tag).map(|kind| Self::One(kind.to_state().into())),
                        ),
                        None => all.extend(one(own)),
                    }
                }
                Weighted::new(all.into_iter().map(|own| (own, 1))).map(Self::Many)
            }
            _ => kind.unknown_type("state provider for processors", &PROVIDERS),
        }
    }

    fn pick(&self, random: &mut JavaRandom) -> &Upgraded {
        match self {
            Self::One(entry) => entry,
            Self::Many(all) => all.pick(random).pick(random),
        }
    }
}

fn shaped_like(new: &Upgraded, old: BlockState) -> Upgraded {
    Upgraded { state: old.turned_into(new.state.to_kind()), original: new.original.clone() }
}
