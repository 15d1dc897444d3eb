//! One structure in its place.

use std::collections::HashMap;

use skyholm_world::generation::Recipe;
use skyholm_world::jigsaw::{Adaptation, Gap, Growth, JigsawError, Layout, Placed, Pools, grow};

use crate::placement::start_random;
use crate::prelude::*;

/// How far from its pieces a structure that shapes the land counts as present.
pub const ADAPTED_MARGIN: i32 = 12;

/// A structure's first piece. That much decides whether it generates.
pub struct Founding {
    pub structure: Arc<Structure>,
    chunk: ChunkPos,
    first: Placed,
    /// What its reach is measured from, and where its biome is tested.
    centre: BlockPos,
    aliases: HashMap<Arc<str>, Arc<str>>,
    random: JavaRandom,
}

/// All its pieces.
pub struct Start {
    pub structure: Arc<Structure>,
    pub chunk: ChunkPos,
    pub pieces: Vec<Placed>,
    pub gaps: Vec<Gap>,
    /// The box around them.
    pub area: Area,
    /// The same with the land that it may shape.
    pub presence: Area,
}

impl Founding {
    /// In a chunk of generated land, unless the biome or the ground there is wrong for it.
    pub fn natural(structure: &Arc<Structure>, pools: &Pools, land: &Land, chunk: ChunkPos) -> Option<Self> {
        let (mut own, footing) = (Self::afloat(structure, pools, land, chunk)?, &structure.footing);
        let is_at_home = |position| structure.is_at_home_in(land.terrain.biome(position));
        if footing.is_projected() {
            // Finding a floor there takes a whole chunk, and its biomes are the same at every height.
            (land.recipe.terrain != Recipe::NETHER || is_at_home(own.centre)).then_some(())?;
            let ground = footing.ground(land, own.centre)?;
            own = own.on_ground(ground);
        }
        (is_at_home(own.centre) && own.is_inside(land) && footing.accepts(land, own.centre)).then_some(own)
    }

    /// In the chunk of a position, whatever its biome. Over void, that position is on the ground.
    pub fn by_hand(
        structure: &Arc<Structure>,
        pools: &Pools,
        land: &Land,
        at: BlockPos,
    ) -> Result<Self, String> {
        structure.start_width(pools)?;
        let afloat = Self::afloat(structure, pools, land, at.to_chunk_pos());
        let mut own = afloat.ok_or("This chunk draws no first piece for it, or its depth is 0")?;
        if structure.footing.is_projected() {
            let ground = structure.footing.ground(land, own.centre).unwrap_or(at.y);
            own = own.on_ground(ground);
        }
        if own.is_inside(land) { Ok(own) } else { Err("Its first piece would reach out of the world".into()) }
    }

    /// Lays out the rest.
    pub fn grow(mut self, pools: &Pools, land: &Land) -> Result<Start, JigsawError> {
        let (structure, [sideways, upward]) = (self.structure.clone(), self.structure.reach);
        let (reach, [bottom, top]) = (BlockPos::new(sideways, upward, sideways), self.heights(land));
        let mut bounds = Area { min: self.centre - reach, max: self.centre + reach };
        (bounds.min.y, bounds.max.y) = (bounds.min.y.max(bottom), bounds.max.y.min(top));
        let (depth, expands) = (structure.depth, structure.expands);
        let (mut area, growth) =
            (self.first.area(), Growth { depth, bounds, expands, aliases: &self.aliases, land });
        let Layout { pieces, gaps } = grow(pools, self.first, &growth, &mut self.random)?;
        area = pieces.iter().map(Placed::area).fold(area, Area::union);
        let adapts = pieces
            .iter()
            .any(|own| own.element.adaptation.unwrap_or(structure.adaptation) != Adaptation::None);
        let presence = area.grown(if adapts { ADAPTED_MARGIN } else { 0 });
        Ok(Start { structure, chunk: self.chunk, pieces, gaps, area, presence })
    }

    /// At its start height, as if that were absolute.
    fn afloat(structure: &Arc<Structure>, pools: &Pools, land: &Land, chunk: ChunkPos) -> Option<Self> {
        let mut random = Some(start_random(land.seed, chunk)).filter(|_| structure.depth > 0)?;
        let at =
            BlockPos::new(chunk.x * 16, structure.start_height.draw(&mut random, land.kind), chunk.z * 16);
        let aliases = structure.aliases.draw(&mut JavaRandom::at_in(land.seed, at));
        let pool = aliases.get(&structure.start_pool).unwrap_or(&structure.start_pool);
        let first = Placed::first(pools, pool, structure.start_name.as_deref(), at, &mut random)?;
        let centre = BlockPos { y: at.y, ..first.middle() };
        Some(Self { structure: structure.clone(), chunk, first, centre, aliases, random })
    }

    /// The start height is now that of its lowest layers over the ground, wherever its named connector is.
    fn on_ground(self, ground: i32) -> Self {
        let rise = ground + self.centre.y - self.first.ground_y;
        Self { first: self.first.raised(rise), centre: self.centre.along(Direction::Up, rise), ..self }
    }

    fn is_inside(&self, land: &Land) -> bool {
        let (Area { min, max }, [bottom, top]) = (self.first.area(), self.heights(land));
        min.y >= bottom && max.y <= top
    }

    /// The lowest and the highest y that it may take.
    fn heights(&self, land: &Land) -> [i32; 2] {
        let [below, above] = self.structure.padding;
        [land.kind.min_y() + below, land.kind.min_y() + land.kind.height() - 1 - above]
    }
}

/// Whether a box has a column within so many blocks of a chunk.
pub fn touches(area: Area, chunk: ChunkPos, margin: i32) -> bool {
    let area = area.grown(margin);
    (area.min.x >> 4..=area.max.x >> 4).contains(&chunk.x)
        && (area.min.z >> 4..=area.max.z >> 4).contains(&chunk.z)
}

/// The lowest layer of a chunk that begins at y 0.
pub fn floor_of(chunk: ChunkPos) -> Area {
    let corner = BlockPos::new(chunk.x * 16, 0, chunk.z * 16);
    Area { min: corner, max: corner + BlockPos::new(15, 0, 15) }
}
