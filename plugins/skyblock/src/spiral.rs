//! The order in which islands take the cells of the grid. It is Skyblock Builder's, and never reuses one.

use serde::{Deserialize, Serialize};

/// The last cell that was given out, and the step that led to it.
#[derive(Serialize, Deserialize)]
pub struct Spiral {
    cell: [i32; 2],
    step: [i32; 2],
}

impl Default for Spiral {
    fn default() -> Self {
        Self { cell: [0, 0], step: [0, -1] }
    }
}

impl Spiral {
    pub fn next_cell(&mut self) -> [i32; 2] {
        let [i, j] = self.cell;
        let is_corner = i == j || (i < 0 && i == -j) || (i > 0 && i == 1 - j);
        if is_corner {
            self.step = [-self.step[1], self.step[0]];
        }
        self.cell = [i + self.step[0], j + self.step[1]];
        self.cell
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_first_ten_cells_are_the_mods() {
        let mut spiral = Spiral::default();
        let expected =
            [[1, 0], [1, 1], [0, 1], [-1, 1], [-1, 0], [-1, -1], [0, -1], [1, -1], [2, -1], [2, 0]];
        assert_eq!(expected.map(|_| spiral.next_cell()), expected);
    }
}
