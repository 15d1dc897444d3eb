//! Which deposits one dimension has, and their turns in a chunk.

use std::collections::HashMap;
use std::sync::atomic::{AtomicBool, Ordering};

use skyholm_plugin::generation::{Decorator, Step};

use crate::deposit::Attempt;
use crate::prelude::*;
use crate::site::{Placed, Site};

/// The mod's step is the one before. This is after the last patch of rock, which the Nether places here.
pub const STEP: Step = Step::UndergroundDecoration;
/// Past this work in a chunk, a deposit begins no further try. The second is for all of them together.
const MAX_WORK: i32 = 1 << 20;
const MAX_CHUNK_WORK: i32 = 4 * MAX_WORK;

pub struct Schedule {
    pub turns: Vec<Turn>,
    reach: i32,
}

pub struct Turn {
    pub deposit: Arc<Deposit>,
    /// By id.
    biomes: Vec<bool>,
    /// They come from its name, so adding a deposit does not move the others.
    dice: Dice,
    has_overrun: AtomicBool,
}

impl Schedule {
    /// `None` if no deposit can generate there.
    pub fn new(deposits: &[Arc<Deposit>], land: &Land) -> Option<Self> {
        // A flat world allows no features at all, so a list only counts if it speaks of deposits.
        let features = &land.recipe.features;
        let is_listed = deposits.iter().any(|own| features.mentions(&own.id));
        let mut namesakes = HashMap::<&str, i32>::new();
        let turns = deposits.iter().filter_map(|deposit| {
            let number = *namesakes.entry(&deposit.id).and_modify(|count| *count += 1).or_default();
            ((!is_listed || features.allows(&deposit.id)) && deposit.can_generate_in(land)).then_some(())?;
            let (biomes, dice) =
                (deposit.range.biomes_of(land)?, Dice::new(land.seed, &deposit.id).with(number));
            Some(Turn { deposit: deposit.clone(), biomes, dice, has_overrun: false.into() })
        });
        let turns: Vec<_> = turns.collect();
        let widest = turns.iter().map(|turn| turn.deposit.shape.reach()).max()?;
        Some(Self { turns, reach: 1 + i32::from(widest > 16) })
    }

    /// Places those that start in the canvas's own chunk. Gives the blocks of the one with the id `watched`.
    pub fn run(&self, canvas: &mut Canvas, watched: Option<&str>) -> Placed {
        let (centre, kind) = (canvas.centre(), canvas.land().kind);
        let (mut placed, mut total) = (Vec::new(), 0);
        for turn in &self.turns {
            let (deposit, limit) = (&turn.deposit, MAX_CHUNK_WORK.min(total + MAX_WORK));
            for attempt in turn.attempts(centre, kind) {
                if !turn.suits(attempt, kind, |at| canvas.biome(at)) {
                    continue;
                }
                if total >= limit {
                    turn.report_overrun(centre);
                    break;
                }
                let mut site = Site::new(canvas, deposit, attempt.seed);
                site.notes = (watched == Some(&deposit.id)).then_some(&mut placed);
                site.build(attempt.origin);
                total += site.work;
            }
        }
        placed
    }
}

impl Turn {
    pub fn attempts(&self, chunk: ChunkPos, kind: DimensionKind) -> impl Iterator<Item = Attempt> {
        self.deposit.attempts(self.dice, chunk, kind)
    }

    /// Whether a try is in one of the deposit's biomes.
    pub fn suits(&self, attempt: Attempt, kind: DimensionKind, biome: impl FnOnce(BlockPos) -> u16) -> bool {
        let y = attempt.origin.y.clamp(kind.min_y(), kind.min_y() + kind.height() - 1);
        self.biomes.get(usize::from(biome(BlockPos { y, ..attempt.origin }))) == Some(&true)
    }

    fn report_overrun(&self, ChunkPos { x, z }: ChunkPos) {
        if !self.has_overrun.swap(true, Ordering::Relaxed) {
            let id = &self.deposit.id;
            tracing::warn!(
                "The deposit {id} is past the limit of work in chunk {x}, {z}, and is tried less often than its file says"
            );
        }
    }
}

impl Decorator for Schedule {
    fn decorate(&self, step: Step, canvas: &mut Canvas) {
        if step == STEP {
            self.run(canvas, None);
        }
    }

    fn reach(&self) -> i32 {
        self.reach
    }
}
