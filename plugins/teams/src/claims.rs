//! Claimed areas, and finding the one that a chunk is in without going over them all.

use std::collections::{BTreeSet, HashMap};

use serde::{Deserialize, Serialize};
use skyholm_plugin::*;

use crate::TeamId;

/// A rectangle of whole chunks.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Claim {
    /// The name of its dimension.
    pub dimension: String,
    /// The x and z of its first chunk.
    pub min: [i32; 2],
    /// Those of its last.
    pub max: [i32; 2],
}

impl Claim {
    /// Whether a chunk is in it.
    pub fn contains(&self, dimension: &str, chunk: ChunkPos) -> bool {
        (self.min[0]..=self.max[0]).contains(&chunk.x)
            && (self.min[1]..=self.max[1]).contains(&chunk.z)
            && self.dimension == dimension
    }

    /// Whether the two share a chunk.
    pub fn overlaps(&self, other: &Self) -> bool {
        (0..2).all(|axis| self.min[axis] <= other.max[axis] && other.min[axis] <= self.max[axis])
            && self.dimension == other.dimension
    }

    /// The squares that it touches, in the grid whose squares are the next power of two above its size. There are four at most.
    fn squares(&self) -> impl Iterator<Item = (u32, i32, i32)> + use<> {
        let side = (0..2).map(|axis| self.max[axis].abs_diff(self.min[axis])).max().unwrap_or(0);
        let scale = (u32::BITS - side.leading_zeros()).min(31);
        let [across, down] = [0, 1].map(|axis| self.min[axis] >> scale..=self.max[axis] >> scale);
        across.flat_map(move |x| down.clone().map(move |z| (scale, x, z)))
    }
}

/// The teams that may have a claim at a place.
#[derive(Default)]
pub(crate) struct ClaimIndex {
    squares: HashMap<(u32, i32, i32), Vec<TeamId>>,
    scales: BTreeSet<u32>,
}

impl ClaimIndex {
    pub fn add(&mut self, team: TeamId, claim: &Claim) {
        for square in claim.squares() {
            self.scales.insert(square.0);
            self.squares.entry(square).or_default().push(team);
        }
    }

    pub fn remove(&mut self, team: TeamId, claim: &Claim) {
        claim
            .squares()
            .for_each(|square| self.squares.entry(square).or_default().retain(|&other| other != team));
    }

    pub fn near_area(&self, area: &Claim) -> Vec<TeamId> {
        let mut near = Vec::new();
        for &scale in &self.scales {
            let [across, down] = [0, 1].map(|axis| area.min[axis] >> scale..=area.max[axis] >> scale);
            // An area far larger than the claims has more squares than the index does.
            if across.size_hint().0.saturating_mul(down.size_hint().0) > self.squares.len() {
                return self.squares.values().flatten().copied().collect();
            }
            let squares = across.flat_map(|x| down.clone().map(move |z| (scale, x, z)));
            near.extend(squares.filter_map(|square| self.squares.get(&square)).flatten());
        }
        near
    }

    pub fn near(&self, chunk: ChunkPos) -> impl Iterator<Item = TeamId> {
        self.scales
            .iter()
            .filter_map(move |&scale| self.squares.get(&(scale, chunk.x >> scale, chunk.z >> scale)))
            .flatten()
            .copied()
    }
}
