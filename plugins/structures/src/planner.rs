//! The structures of one dimension: where they start, and which of them reach a chunk.

use std::collections::BTreeSet;
use std::sync::{Mutex, PoisonError};

use skyholm_world::generation::{Decorator, Memo};
use skyholm_world::jigsaw::Pools;

use crate::catalog::{Catalog, Definitions};
use crate::placement::{Grid, start_random};
use crate::prelude::*;
use crate::start::{ADAPTED_MARGIN, Founding, touches};
use crate::{adaptation, building, saved, sets};

/// The starts that a set remembers are those in a square of about this many chunks.
const REMEMBERED_SIDE: i32 = 64;
const MAX_REMEMBERED_STARTS: i32 = 1024;
const REMEMBERED_CHUNKS: usize = 256;
/// The most pieces that are built into one chunk.
const MAX_CHUNK_PIECES: usize = 4096;

pub struct Planner {
    land: Arc<Land>,
    definitions: Arc<Definitions>,
    pools: Arc<Pools>,
    pub plots: Vec<Plot>,
    /// The steps in which it has anything to do.
    steps: BTreeSet<Step>,
    has_features: bool,
    present: Memo<Vec<Arc<Start>>>,
    warnings: Mutex<BTreeSet<String>>,
}

/// One set, of which some structure can generate here.
pub struct Plot {
    pub grid: Grid,
    /// Each with its weight. One that cannot generate here is `None`.
    pub choices: Vec<(Option<Arc<Structure>>, usize)>,
    /// How many chunks its structures may reach from their starts.
    radius: i32,
    starts: Memo<Option<Arc<Start>>>,
}

impl Planner {
    /// `None` if nothing can generate in a land.
    pub fn new(catalog: &Catalog, land: &Arc<Land>) -> Option<Self> {
        let (definitions, biomes, recipe) = (catalog.definitions(), land.terrain.biomes(), &land.recipe);
        let native = |id: &String| {
            let own =
                definitions.structures.get(id).filter(|own| own.depth > 0 && recipe.structures.allows(id));
            own.filter(|own| biomes.iter().any(|&biome| own.is_at_home_in(biome)))
        };
        let sets = definitions.sets.iter();
        let sets = sets.filter(|(id, set)| recipe.structure_sets.allows(id) && set.placement.is_ever_kept());
        let natives: Vec<_> =
            sets.clone().flat_map(|own| &own.1.entries).filter_map(|own| native(&own.0)).collect();
        let pools = (!natives.is_empty()).then(|| catalog.pools_for(natives.iter().copied()))?;
        let plots = sets.filter_map(|(id, set)| {
            let reach =
                |own: &Arc<Structure>| Some(own.start_width(&pools).ok()? + own.reach[0] + ADAPTED_MARGIN);
            let usable = |id| native(id).filter(|own| reach(own).is_some()).cloned();
            let choices: Vec<_> = set.entries.iter().map(|(id, weight)| (usable(id), *weight)).collect();
            let radius = choices.iter().filter_map(|own| reach(own.0.as_ref()?)).max()? / 16 + 1;
            let grid = Grid::new(&sets::zones_of(&definitions.sets, id).0, land);
            let count = (REMEMBERED_SIDE / grid.spacing().unwrap_or(REMEMBERED_SIDE) + 3).pow(2);
            Some(Plot { grid, choices, radius, starts: Memo::new(count.min(MAX_REMEMBERED_STARTS) as usize) })
        });
        Some(Self {
            plots: plots.collect(),
            land: land.clone(),
            definitions: definitions.clone(),
            steps: natives.iter().map(|own| own.step).chain([Step::RawGeneration]).collect(),
            has_features: pools.has_features(),
            pools,
            present: Memo::new(REMEMBERED_CHUNKS),
            warnings: Mutex::default(),
        })
    }

    /// The structure that one of a set's candidates gets. Each that fails there is struck out, and another is drawn.
    pub fn founding(&self, plot: &Plot, chunk: ChunkPos) -> Option<Founding> {
        let (mut left, mut random) = (Vec::from_iter(&plot.choices), start_random(self.land.seed, chunk));
        while !left.is_empty() {
            let mut drawn = random.below(left.iter().map(|own| own.1).sum());
            let index =
                left.iter().position(|own| drawn.checked_sub(own.1).map(|rest| drawn = rest).is_none())?;
            let structure = left.remove(index).0.as_ref();
            if let Some(founding) =
                structure.and_then(|own| Founding::natural(own, &self.pools, &self.land, chunk))
            {
                return Some(founding);
            }
        }
        None
    }

    /// The same, laid out.
    pub fn start(&self, plot: &Plot, chunk: ChunkPos) -> Option<Arc<Start>> {
        let lay_out = || {
            let founding = self.founding(plot, chunk)?;
            let id = founding.structure.id.clone();
            let grown = founding.grow(&self.pools, &self.land);
            grown
                .map_err(|error| self.warn_once(format!("Some of {id} are left out. {error}")))
                .ok()
                .map(Arc::new)
        };
        Option::clone(&plot.starts.get(chunk, lay_out))
    }

    fn present_in(&self, chunk: ChunkPos) -> Arc<Vec<Arc<Start>>> {
        self.present.get(chunk, || {
            let of_plot = |plot| Plot::candidates(plot, chunk).filter_map(move |at| self.start(plot, at));
            let (all, mut count) = (self.plots.iter().flat_map(of_plot), 0);
            let has_room = |start: &Arc<Start>| {
                count += 1 + start.pieces.iter().filter(|own| touches(own.area(), chunk, 0)).count();
                if count > MAX_CHUNK_PIECES {
                    self.warn_once(format!(
                        "Structures are cut where a chunk has more than {MAX_CHUNK_PIECES} pieces"
                    ));
                }
                count <= MAX_CHUNK_PIECES
            };
            all.filter(|own| own.chunk == chunk || touches(own.presence, chunk, 0))
                .take_while(has_room)
                .collect()
        })
    }

    fn warn_once(&self, message: String) {
        if self.warnings.lock().unwrap_or_else(PoisonError::into_inner).insert(message.clone()) {
            tracing::warn!("{message}");
        }
    }
}

impl Plot {
    fn candidates(&self, chunk: ChunkPos) -> impl Iterator<Item = ChunkPos> {
        self.grid.near(chunk, self.radius)
    }
}

impl Decorator for Planner {
    fn build(&self, step: Step, canvas: &mut Canvas) {
        let chunk = canvas.centre();
        let present = self.steps.contains(&step).then(|| self.present_in(chunk));
        let Some(present) = present.filter(|all| !all.is_empty()) else { return };
        let present = present.iter().map(Arc::as_ref);
        if step == Step::RawGeneration {
            canvas.set_structures(saved::to_nbt(present.clone(), chunk));
            adaptation::adapt(canvas, chunk, present.clone());
        }
        building::build(
            canvas,
            chunk,
            present.filter(|own| own.structure.step == step),
            &self.definitions.markers,
        );
    }

    fn decorate(&self, step: Step, canvas: &mut Canvas) {
        if self.has_features && self.steps.contains(&step) {
            let chunk = canvas.centre();
            for start in self.present_in(chunk).iter().filter(|own| own.structure.step == step) {
                building::grow_features(canvas, chunk, start)
                    .into_iter()
                    .for_each(|fault| self.warn_once(fault));
            }
        }
    }

    fn reach(&self) -> i32 {
        self.has_features.into()
    }
}
