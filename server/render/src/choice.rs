//! Showing only some blocks.

use skyholm_data::tags::{Registry, Tags};
use skyholm_data::{BlockKind, BlockState, block, full_id, short_id};
use skyholm_formats::pack::{did_you_mean, matches_wildcard};

use crate::RenderError;

/// Some vanilla blocks, and the stand-ins for some others.
pub struct Choice {
    /// By kind.
    is_chosen: Vec<bool>,
    /// For the ids that stand-ins stand for.
    patterns: Vec<String>,
}

impl Choice {
    /// Each entry is an id, which may hold `*`, or a tag after `#`.
    pub fn new(entries: &[String], tags: &Tags) -> Result<Self, RenderError> {
        let mut choice = Self { is_chosen: vec![false; BlockKind::ALL.len()], patterns: Vec::new() };
        for entry in entries {
            let unknown = |what, hint| RenderError::UnknownName { entry: entry.clone(), what, hint };
            let name = entry.trim().to_lowercase();
            let kinds: Vec<_> = if let Some(tag) = name.strip_prefix('#') {
                let near = || did_you_mean(short_id(tag), tags.names(Registry::Block));
                tags.members(Registry::Block, tag).ok_or_else(|| unknown("block tag", near()))?;
                tags.blocks(tag).collect()
            } else {
                let pattern = full_id(&name);
                let matches = |kind: &BlockKind| matches_wildcard(&pattern, &full_id(kind.to_str()));
                let renamed = block::by_name(&name).ok().map(BlockState::to_kind);
                let kinds: Vec<_> = BlockKind::ALL.into_iter().filter(matches).chain(renamed).collect();
                if !pattern.starts_with("minecraft:") {
                    choice.patterns.push(pattern);
                } else if kinds.is_empty() {
                    let near = did_you_mean(short_id(&name), BlockKind::ALL.map(BlockKind::to_str));
                    return Err(unknown("block", near));
                }
                kinds
            };
            kinds.into_iter().for_each(|kind| choice.is_chosen[usize::from(kind.to_raw())] = true);
        }
        Ok(choice)
    }

    pub(crate) fn has(&self, state: BlockState) -> bool {
        self.is_chosen[usize::from(state.to_kind().to_raw())]
    }

    pub(crate) fn names_mods(&self) -> bool {
        !self.patterns.is_empty()
    }

    /// Whether it has the modded block that is spelt `id[name=value]`.
    pub(crate) fn has_original(&self, original: &str) -> bool {
        self.patterns.iter().any(|pattern| matches_wildcard(pattern, block::split_state(original).0))
    }
}
