//! Claimed areas, and finding the one that a chunk is in without going over them all.

use std::collections::{BTreeSet, HashMap};
use std::hash::BuildHasher;
use std::ops::RangeInclusive;

use rustc_hash::FxBuildHasher;
use serde::{Deserialize, Serialize};
use skyholm_plugin::*;
use smallvec::SmallVec;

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
    fn squares(&self) -> impl Iterator<Item = Square> + use<> {
        let side = (0..2).map(|axis| self.max[axis].abs_diff(self.min[axis])).max().unwrap_or(0);
        self.squares_at((u32::BITS - side.leading_zeros()).min(31))
    }

    fn squares_at(&self, scale: u32) -> impl Iterator<Item = Square> + use<> {
        let ([across, down], dimension) = (self.spans_at(scale), hash_of(&self.dimension));
        across.flat_map(move |x| down.clone().map(move |z| (dimension, scale, x, z)))
    }

    fn spans_at(&self, scale: u32) -> [RangeInclusive<i32>; 2] {
        [0, 1].map(|axis| self.min[axis] >> scale..=self.max[axis] >> scale)
    }
}

/// The hash of a dimension's name, a scale, and an x and z at that scale.
type Square = (u32, u32, i32, i32);

fn hash_of(dimension: &str) -> u32 {
    FxBuildHasher.hash_one(dimension) as u32
}

/// The teams that may have a claim at a place.
#[derive(Default)]
pub(crate) struct ClaimIndex {
    squares: HashMap<Square, SmallVec<[TeamId; 4]>>,
    scales: BTreeSet<u32>,
}

impl ClaimIndex {
    pub fn add(&mut self, team: TeamId, claim: &Claim) {
        for square in claim.squares() {
            self.scales.insert(square.1);
            self.squares.entry(square).or_default().push(team);
        }
    }

    pub fn remove(&mut self, team: TeamId, claim: &Claim) {
        claim
            .squares()
            .for_each(|square| self.squares.entry(square).or_default().retain(|other| *other != team));
    }

    pub fn near_area(&self, area: &Claim) -> Vec<TeamId> {
        let mut near = Vec::new();
        for &scale in &self.scales {
            let [across, down] = area.spans_at(scale);
            // An area far larger than the claims has more squares than the index does.
            if across.size_hint().0.saturating_mul(down.size_hint().0) > self.squares.len() {
                return self.squares.values().flatten().copied().collect();
            }
            near.extend(area.squares_at(scale).filter_map(|square| self.squares.get(&square)).flatten());
        }
        near
    }

    pub fn near(&self, dimension: &str, chunk: ChunkPos) -> impl Iterator<Item = TeamId> {
        let dimension = hash_of(dimension);
        self.scales
            .iter()
            .filter_map(move |&scale| {
                self.squares.get(&(dimension, scale, chunk.x >> scale, chunk.z >> scale))
            })
            .flatten()
            .copied()
    }
}
