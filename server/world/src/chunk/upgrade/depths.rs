//! What lies under y 0 in a chunk from before 1.18, when the world ended there.

use skyholm_data::{BlockPos, BlockState, Compound};

use super::{Cells, Sections};
use crate::Area;

/// What an old chunk gets under y 0.
#[derive(Clone, Copy, PartialEq)]
pub enum Depths {
    /// Air, as in a flat or void overworld.
    Open,
    /// Deepslate on bedrock, so that no cave of a newer neighbour opens on the void.
    Solid,
    /// No sections, as in the Nether and the End.
    Absent,
}

impl Depths {
    pub(super) fn apply(self, sections: &mut Sections) {
        let is_air = |cells: &Cells| cells.palette.iter().all(|entry| entry.state == BlockState::AIR);
        match self {
            Self::Absent => sections.retain(|y, (cells, _)| (0..16).contains(y) || !is_air(cells)),
            Self::Solid if sections.range(..0).all(|(_, (cells, _))| is_air(cells)) => fill(sections),
            _ => {}
        }
    }
}

/// Only the columns that stand on bedrock are filled: a hole to the void, or a map built in it, stays open.
fn fill(sections: &mut Sections) {
    let Some((floor, _)) = sections.get(&0) else { return };
    let columns = Area::between(BlockPos::new(0, 0, 0), BlockPos::new(15, 0, 15)).positions();
    let columns: Vec<_> = columns.filter(|&at| floor.get(at).state == BlockState::BEDROCK).collect();
    for section_y in -4..0 {
        let (cells, _) = sections.entry(section_y).or_insert_with(|| (Cells::air(), Compound::new()));
        for y in section_y * 16..section_y * 16 + 16 {
            let rock = if y == -64 { BlockState::BEDROCK } else { BlockState::DEEPSLATE };
            columns.iter().for_each(|at| cells.set(BlockPos::new(at.x, y, at.z), rock.into()));
        }
    }
}
