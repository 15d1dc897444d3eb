//! A few layers of one chunk of a canvas, unpacked, with a record of what was set in it.

use std::cell::{OnceCell, RefCell};

use skyholm_data::BlockState;

use super::backdrop::Backdrop;
use super::patch::Patch;
use crate::chunk::{Stroke, cells_like};

/// Its layers. A blob that crosses a border needs only a few of its neighbour's.
pub(super) const PAGE_HEIGHT: usize = 4;
pub(super) const PAGES_PER_SECTION: usize = 16 / PAGE_HEIGHT;
const ROW_COUNT: usize = PAGE_HEIGHT * 16;
/// About as many as the features of one chunk open. Allocating them anew would take a tenth of all the time.
const MAX_SPARE_COUNT: usize = 192;

thread_local! {
    #[expect(clippy::vec_box, reason = "a page is large, and is handed on without being copied")]
    static SPARE: RefCell<Vec<Box<Page>>> = const { RefCell::new(Vec::new()) };
}

pub(super) struct Page {
    /// A row is named by its place in its section, `y << 4 | z`.
    rows: [[BlockState; 16]; ROW_COUNT],
    strokes: Vec<Stroke<BlockState>>,
    pub may_be_claimed: bool,
}

impl Page {
    /// A chunk's lowest is at `level` 0.
    pub fn new(backdrop: &Backdrop, level: usize, may_be_claimed: bool) -> Box<Self> {
        let blank = || {
            Box::new(Self { rows: [[BlockState::AIR; 16]; ROW_COUNT], strokes: Vec::new(), may_be_claimed })
        };
        let mut page = SPARE.with_borrow_mut(Vec::pop).unwrap_or_else(blank);
        page.may_be_claimed = may_be_claimed;
        let (section, start) = (level / PAGES_PER_SECTION, level % PAGES_PER_SECTION * ROW_COUNT * 16);
        backdrop.bare.chunk.sections[section].unpack(start, page.rows.as_flattened_mut(), |state| state);
        for patch in &backdrop.earlier {
            patch.in_pages(level..level + 1).iter().for_each(|&stroke| page.draw(stroke));
        }
        page
    }

    /// Moves what was set in a chunk's pages to its patch.
    pub fn collect(pages: &mut [OnceCell<Box<Self>>], patch: &mut Patch) {
        let stroke_count = |page: &OnceCell<Box<Self>>| page.get().map_or(0, |page| page.strokes.len());
        let level_count = pages.iter().rposition(|page| stroke_count(page) > 0).map_or(0, |last| last + 1);
        patch.strokes.reserve_exact(pages.iter().map(stroke_count).sum());
        patch.page_ends.reserve_exact(level_count);
        for (level, page) in pages.iter_mut().enumerate() {
            if let Some(mut page) = page.take() {
                patch.strokes.append(&mut page.strokes);
                page.strokes.shrink_to(256);
                SPARE.with_borrow_mut(|spare| spare.extend((spare.len() < MAX_SPARE_COUNT).then_some(page)));
            }
            patch.page_ends.extend((level < level_count).then_some(patch.strokes.len() as u32));
        }
    }

    #[inline]
    pub fn row(&self, row: u8) -> &[BlockState; 16] {
        &self.rows[usize::from(row) % ROW_COUNT]
    }

    #[inline]
    pub fn set(&mut self, row: u8, x: usize, state: BlockState) {
        self.rows[usize::from(row) % ROW_COUNT][x] = state;
        match self.strokes.last_mut() {
            Some(last) if last.row == row && last.value == state => last.cells |= 1 << x,
            _ => self.strokes.push(Stroke { row, cells: 1 << x, value: state }),
        }
    }

    /// Changes some cells of a row, all those of one state at a time. Says whether `change` gave any state.
    #[inline]
    pub fn replace(
        &mut self,
        row: u8,
        mut cells: u16,
        mut change: impl FnMut(BlockState) -> Option<BlockState>,
    ) -> bool {
        let count = self.strokes.len();
        while cells != 0 {
            let old = self.row(row)[cells.trailing_zeros() as usize];
            let same = cells & cells_like(self.row(row), old, BlockState::to_raw);
            if let Some(value) = change(old) {
                self.draw(Stroke { row, cells: same, value });
                self.strokes.push(Stroke { row, cells: same, value });
            }
            cells &= !same;
        }
        self.strokes.len() > count
    }

    #[inline]
    fn draw(&mut self, Stroke { row, cells, value }: Stroke<BlockState>) {
        let old = *self.row(row);
        // In this form the compiler does the whole row at once.
        self.rows[usize::from(row) % ROW_COUNT] =
            std::array::from_fn(|x| if cells & 1 << x != 0 { value } else { old[x] });
    }
}
