//! Sky and block light.
//!
//! A chunk is first lit alone, on a worker. That can only be too dark, so when it joins its
//! neighbours light only has to spread across the borders. Later changes are relit incrementally.

mod first;
mod window;

use std::sync::Arc;

pub(crate) use self::window::Window;

/// A kind of light.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Layer {
    /// From above. It falls without loss, and does not follow the time of day.
    Sky,
    /// From torches and the like.
    Block,
}

impl Layer {
    /// Both, in the order of the protocol.
    pub const ALL: [Self; 2] = [Self::Sky, Self::Block];
}

/// The levels of 16 by 16 by 16 cells.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum LightSection {
    Uniform(u8),
    /// Two cells a byte, the low half first.
    Mixed(Arc<[u8; Self::BYTE_COUNT]>),
}

impl LightSection {
    pub const BYTE_COUNT: usize = 2048;

    #[inline]
    pub fn get(&self, cell: usize) -> u8 {
        match self {
            Self::Uniform(level) => *level,
            Self::Mixed(bytes) => bytes[cell >> 1] >> ((cell & 1) * 4) & 15,
        }
    }

    pub fn set(&mut self, cell: usize, level: u8) {
        if let Self::Uniform(_) = self {
            *self = Self::Mixed(Arc::new(self.to_bytes()));
        }
        if let Self::Mixed(bytes) = self {
            let (byte, shift) = (&mut Arc::make_mut(bytes)[cell >> 1], (cell & 1) * 4);
            *byte = *byte & !(15 << shift) | level << shift;
        }
    }

    pub fn is_uniform(&self, level: u8) -> bool {
        *self == Self::Uniform(level)
    }

    pub fn to_bytes(&self) -> [u8; Self::BYTE_COUNT] {
        match self {
            Self::Uniform(level) => [level * 0x11; Self::BYTE_COUNT],
            Self::Mixed(bytes) => **bytes,
        }
    }
}

/// Frees the arrays, among those in `mask`, that hold one level or equal the one below.
/// The shadow under an island is the same in every section down to the bottom of the world.
fn share_arrays(sections: &mut [LightSection], mask: u32) {
    for index in (0..sections.len()).filter(|index| mask >> index & 1 == 1) {
        let level = sections[index].get(0);
        if matches!(&sections[index], LightSection::Mixed(bytes) if bytes.iter().all(|&byte| byte == level * 0x11))
        {
            sections[index] = LightSection::Uniform(level);
        } else if index > 0 && sections[index] == sections[index - 1] {
            sections[index] = sections[index - 1].clone();
        }
    }
}
