//! A stratum: a rock that deposits may replace.

use crate::prelude::*;

pub struct Stratum {
    pub id: String,
    /// A mod's rock is `None`, and matches nothing.
    pub rock: Option<BlockKind>,
    /// Part of the ids of its ores.
    pub suffix: String,
}

impl Stratum {
    pub fn read(root: Node) -> Option<Self> {
        let [id, filler, suffix] =
            ["id", "fillerType", "suffix"].map(|key| root.lenient().require(key).text());
        let (id, filler, suffix) = (id?.to_owned(), filler?.trim().to_lowercase(), suffix?.to_lowercase());
        let rock = block::by_name(&filler).ok().map(rock_of).or_else(|| {
            root.get("fillerType").foreign("block", &filler, BlockKind::ALL.map(BlockKind::to_str))
        });
        Some(Self { id, rock, suffix })
    }
}

/// What a stratum must name to match a block. The three kinds of air count as one.
#[inline]
pub fn rock_of(state: BlockState) -> BlockKind {
    if state.is_air() { BlockKind::Air } else { state.to_kind() }
}
