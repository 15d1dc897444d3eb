//! State providers: which block goes in each cell.

use crate::blocks::tagged;
use crate::noises::{Field, share_of};
use crate::prelude::*;

const TYPES: [&str; 9] = [
    "simple_state_provider",
    "weighted_state_provider",
    "rotated_block_provider",
    "randomized_int_state_provider",
    "noise_provider",
    "noise_threshold_provider",
    "dual_noise_provider",
    "lithostitched:random_block",
    "lithostitched:weighted",
];
const MAX_VARIETY: i32 = 64;

pub enum States {
    One(Upgraded),
    Weighted(Weighted<States>),
    Rotated(Upgraded),
    Numbered(Box<States>, PropName, IntProvider),
    Noise(Field, Vec<Upgraded>),
    /// Below the threshold one of `low`. Above it one of `high` at a chance, and else the usual one.
    Threshold {
        noise: Field,
        threshold: f32,
        high_chance: f32,
        usual: Upgraded,
        lists: [Vec<Upgraded>; 2],
    },
    /// The slow noise picks a few of the states, and the fast one picks among those.
    Dual {
        fast: Field,
        slow: Field,
        variety: [i32; 2],
        states: Vec<Upgraded>,
    },
}

impl From<BlockState> for States {
    fn from(state: BlockState) -> Self {
        Self::One(state.into())
    }
}

impl States {
    pub fn read(node: Node) -> Option<Self> {
        let (kind, one) = (node.require("type"), |own: Node| read_state(own).map(Self::One));
        let noise = |key, scale| {
            let (seed, scale) = (node.require("seed").number()?, node.require(scale).float(1e-6..=1e3)?);
            Field::read(node.require(key), seed as i64, scale)
        };
        Some(match short_id(kind.text()?) {
            "simple_state_provider" => one(node.require("state"))?,
            "weighted_state_provider" => Self::Weighted(Weighted::read(node.require("entries"), one)?),
            "lithostitched:weighted" => Self::Weighted(Weighted::read(node.require("entries"), Self::read)?),
            "lithostitched:random_block" => random_block(node.require("blocks")),
            "rotated_block_provider" => Self::Rotated(read_state(node.require("state"))?),
            "randomized_int_state_provider" => {
                let (source, name) = (Self::read(node.require("source"))?, node.require("property"));
                let values = node.ints_in("values", 0..=255)?;
                // A mod's property is one that its stand-in lacks.
                match PropName::from_str(name.text()?) {
                    Some(name) => Self::Numbered(source.into(), name, values),
                    None => source,
                }
            }
            "noise_provider" => Self::Noise(noise("noise", "scale")?, list(node.require("states"))?),
            "noise_threshold_provider" => Self::Threshold {
                noise: noise("noise", "scale")?,
                threshold: node.require("threshold").float(-1.0..=1.0)?,
                high_chance: node.chance("high_chance")?,
                usual: read_state(node.require("default_state"))?,
                lists: [list(node.require("low_states"))?, list(node.require("high_states"))?],
            },
            "dual_noise_provider" => Self::Dual {
                fast: noise("noise", "scale")?,
                slow: noise("slow_noise", "slow_scale")?,
                variety: node.require("variety").span(1..=MAX_VARIETY)?,
                states: list(node.require("states"))?,
            },
            _ => return kind.unknown_type("state provider", &TYPES),
        })
    }

    pub fn pick(&self, site: &mut Site, at: BlockPos) -> Upgraded {
        match self {
            Self::One(entry) => entry.clone(),
            Self::Weighted(all) => all.pick(&mut site.random).pick(site, at),
            Self::Rotated(entry) => {
                let axis = [PropValue::X, PropValue::Y, PropValue::Z][site.random.below(3)];
                Upgraded { state: entry.state.set(PropName::Axis, axis), ..entry.clone() }
            }
            Self::Numbered(source, name, values) => {
                let entry = source.pick(site, at);
                Upgraded { state: entry.state.with_number(*name, site.draw(values)), ..entry }
            }
            Self::Noise(noise, all) => all[share_of(noise.at(at), all.len())].clone(),
            Self::Threshold { noise, threshold, high_chance, usual, lists } => {
                let is_high = noise.at(at) >= *threshold;
                let is_usual = is_high && !site.chance(*high_chance);
                site.any(&lists[usize::from(is_high)]).filter(|_| !is_usual).unwrap_or(usual).clone()
            }
            Self::Dual { fast, slow, variety: [least, most], states } => {
                let count = *least as usize + share_of(slow.at(at), (most - least + 1) as usize);
                let far = share_of(fast.at(at), count) as i32 * 4099;
                states[share_of(slow.at(at + BlockPos::new(far, 0, far)), states.len())].clone()
            }
        }
    }
}

fn random_block(node: Node) -> States {
    let entries =
        node.one_or_many().flat_map(|own| match own.text().and_then(|text| text.strip_prefix('#')) {
            Some(tag) => tagged(own, tag).into_iter().map(|kind| kind.to_state().into()).collect(),
            None => Vec::from_iter(read_state(own)),
        });
    Weighted::new(entries.map(|entry| (States::One(entry), 1)))
        .map_or(BlockState::AIR.into(), States::Weighted)
}

/// At least one state.
pub fn list(node: Node) -> Option<Vec<Upgraded>> {
    if node.json()?.as_array().is_some_and(Vec::is_empty) {
        node.error("this needs at least one state");
    }
    Some(node.items().filter_map(read_state).collect::<Vec<_>>()).filter(|all| !all.is_empty())
}
