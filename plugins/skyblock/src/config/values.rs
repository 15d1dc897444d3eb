//! `levels.json5`, which is Skyholm's own: what each block adds to an island's level.

use skyholm_data::tags::{Registry, Tags};
use skyholm_data::{BlockKind, full_id};
use skyholm_formats::pack::{Document, matches_wildcard};

const MAX_POINTS: i32 = 1_000_000;

pub struct Values {
    pub points_per_level: i64,
    /// By the block's id.
    points: Vec<i32>,
}

impl Values {
    pub fn read(document: &Document, tags: &Tags) -> Self {
        let root = document.root();
        let mut points = vec![root.get("otherBlocks").int(0..=MAX_POINTS).unwrap_or(1); BlockKind::ALL.len()];
        for (name, node) in root.get("blocks").entries() {
            let (kinds, pattern): (Vec<_>, _) = match name.strip_prefix('#') {
                Some(tag) => (tags.blocks(tag).collect(), tag),
                None => (
                    BlockKind::ALL
                        .into_iter()
                        .filter(|kind| matches_wildcard(&full_id(name), &full_id(kind.to_str())))
                        .collect(),
                    name,
                ),
            };
            if kinds.is_empty() {
                node.foreign::<()>(
                    "block or tag",
                    pattern,
                    BlockKind::ALL.map(BlockKind::to_str).into_iter().chain(tags.names(Registry::Block)),
                );
            }
            if let Some(value) = node.int(0..=MAX_POINTS) {
                kinds.into_iter().for_each(|kind| points[usize::from(kind.to_raw())] = value);
            }
        }
        Self { points_per_level: root.get("pointsPerLevel").int(1..=i32::MAX).unwrap_or(100).into(), points }
    }

    /// The points of some blocks, each given by its kind's number and a count.
    pub fn total(&self, counts: impl Iterator<Item = (u16, i32)>) -> i64 {
        counts.map(|(kind, count)| i64::from(self.points[usize::from(kind)]) * i64::from(count)).sum()
    }
}
