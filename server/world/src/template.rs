//! Blocks that can be put in the world: one, or a structure of them.

use std::io;

use skyholm_data::nbt::snbt::from_snbt_str;
use skyholm_data::{BlockPos, BlockState, Compound, CompoundExt, List, Value, block};
use skyholm_formats::file::invalid;

/// A block state, with what its block entity should hold.
#[derive(Clone, Debug, PartialEq)]
pub struct Block {
    /// The state.
    pub state: BlockState,
    /// The block entity. With `None`, a block that needs one gets a blank one, or keeps the one it has.
    pub nbt: Option<Compound>,
}

impl From<BlockState> for Block {
    fn from(state: BlockState) -> Self {
        Self { state, nbt: None }
    }
}

/// A structure. Cells that it does not list are left as they are when it is placed.
#[derive(Clone, Debug)]
pub struct Template {
    blocks: Vec<(BlockPos, Block)>,
}

impl Template {
    /// Reads the text form of a structure file.
    pub fn from_snbt(text: &str) -> io::Result<Self> {
        let Value::Compound(root) = from_snbt_str(text).map_err(invalid)? else {
            return Err(invalid("it is not a compound"));
        };
        let blocks = root.children("data").iter().map(|entry| {
            let position: Option<[i32; 3]> = match entry.get("pos") {
                Some(Value::List(List::Int(position))) => position.as_slice().try_into().ok(),
                _ => None,
            };
            let (position, state) = position
                .zip(entry.string("state"))
                .ok_or_else(|| invalid("a block lacks `pos` or `state`"))?;
            let state = block::parse_state(state).map_err(invalid)?;
            Ok((position.into(), Block { state, nbt: entry.child("nbt").cloned() }))
        });
        Ok(Self { blocks: blocks.collect::<io::Result<_>>()? })
    }

    /// Its blocks, with its lowest corner at `origin`.
    pub fn blocks_at(&self, origin: BlockPos) -> Vec<(BlockPos, Block)> {
        self.blocks.iter().map(|(offset, block)| (origin + *offset, block.clone())).collect()
    }
}
