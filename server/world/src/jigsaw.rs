//! Jigsaw assembly: laying out pieces of template pools, connector to connector, as the game does.

mod assembly;
mod elements;
mod pools;
pub mod processors;
mod stamp;
mod terms;

use std::collections::HashMap;
use std::sync::Arc;

use skyholm_data::turn::Turn;
use skyholm_data::{BlockPos, BlockPosExt, Direction, DirectionExt};

pub use self::assembly::{Gap, Growth, Layout, grow};
pub use self::elements::{Adaptation, Element, Part};
pub use self::pools::{PoolReader, Pools, visit_written_features};
pub use self::stamp::{Stamp, jigsaw_named};
pub use self::terms::read_biomes;
use crate::Area;
use crate::chunk::Heightmap;
use crate::generation::{Land, Recipe};
use crate::java_random::JavaRandom;

/// The deepest that a layout may go.
pub const MAX_DEPTH: i32 = 20;
/// The furthest that a layout may reach from its start.
pub const MAX_REACH: i32 = 128;
const MAX_PIECES: usize = 4096;

/// Where and how a layout begins.
#[derive(Clone)]
pub struct Start {
    /// The id of the first piece's pool.
    pub pool: String,
    /// The name of the first piece's connector that goes at `position`. With none, its origin does.
    pub name: Option<String>,
    /// It ends up one block lower, since a piece's lowest layer replaces the ground.
    pub position: BlockPos,
    /// The jigsaw block that the first piece is turned to fit, if it can.
    pub socket: Option<Socket>,
    /// How many pieces may follow each other.
    pub depth: i32,
    /// How far they may lie from the middle of the first.
    pub reach: i32,
}

/// Which way a jigsaw block points.
#[derive(Clone, Copy)]
pub struct Socket {
    /// Where its child goes.
    pub front: Direction,
    /// Its marked side.
    pub top: Direction,
    /// Whether its child's marked side may point anywhere.
    pub is_rollable: bool,
}

/// One element, in its place.
#[derive(Clone)]
pub struct Placed {
    /// What is placed.
    pub element: Arc<Element>,
    /// Where its own origin goes.
    pub origin: BlockPos,
    /// How it is turned about that.
    pub turn: Turn,
    /// The first y above the ground that it is meant to stand on.
    pub ground_y: i32,
    /// How tall the expansion hack has made it, if it has.
    expanded_height: i32,
    /// The offset of the connector by which it hangs on its parent.
    anchor: Option<BlockPos>,
}

/// Why there is no layout.
#[derive(Debug, PartialEq, thiserror::Error)]
pub enum JigsawError {
    /// The start pool is missing or empty.
    #[error("The pool `{0}` has nothing to start with")]
    NoStart(String),
    /// No piece of the start pool has the connector.
    #[error("No piece of the pool `{0}` has a jigsaw block named `{1}`")]
    NoConnector(String, String),
    /// It would not end in good time.
    #[error("That is past the limit of {MAX_PIECES} pieces, or has too many ways to fit them")]
    TooIntricate,
}

impl Socket {
    /// Reads a jigsaw block's `orientation`, such as `up_north`.
    pub fn parse(orientation: &str, is_rollable: bool) -> Option<Self> {
        let named = |word| Direction::ALL.into_iter().find(|side| side.prop_name().to_str() == word);
        let (front, top) = orientation.split_once('_')?;
        let (front, top) = (named(front)?, named(top)?);
        (if front.is_horizontal() { top == Direction::Up } else { top.is_horizontal() }).then_some(Self {
            front,
            top,
            is_rollable,
        })
    }

    fn turned(self, turn: Turn) -> Self {
        Self { front: turn.direction(self.front), top: turn.direction(self.top), ..self }
    }

    fn takes(self, child: Self) -> bool {
        self.front == child.front.opposite() && (self.is_rollable || self.top == child.top)
    }
}

impl Placed {
    /// Draws a structure's first piece as the game does, with its origin or its named connector at a position.
    ///
    /// There is none if what is drawn is empty, or lacks the connector.
    pub fn first(
        pools: &Pools,
        pool: &str,
        name: Option<&str>,
        at: BlockPos,
        random: &mut JavaRandom,
    ) -> Option<Self> {
        let turn = quarter_turns(random.below(4));
        let choices = Some(&pools.get(pool)?.elements).filter(|all| !all.is_empty())?;
        let element = choices[random.below(choices.len())].clone().filter(|own| own.is_usable())?;
        let offset = match name {
            Some(name) => element.drawn_connectors(random).iter().find(|own| *own.name == *name)?.offset,
            None => BlockPos::default(),
        };
        Some(Self::on_ground(element, at - turn.block(offset), turn))
    }

    /// The same, so much higher.
    pub fn raised(self, height: i32) -> Self {
        Self { origin: self.origin.along(Direction::Up, height), ground_y: self.ground_y + height, ..self }
    }

    /// The box that it fills.
    pub fn area(&self) -> Area {
        Area::filled_by(self.element.size, self.origin, self.turn)
    }

    /// The middle of that box, at its ground level.
    pub fn middle(&self) -> BlockPos {
        let Area { min, max } = self.area();
        BlockPos::new((min.x + max.x) / 2, self.ground_y, (min.z + max.z) / 2)
    }

    /// Its lowest layer replaces the top of the ground.
    fn on_ground(element: Arc<Element>, above: BlockPos, turn: Turn) -> Self {
        Self { element, origin: above.down(), turn, ground_y: above.y, expanded_height: 0, anchor: None }
    }

    /// The box that no other piece may cross.
    fn room(&self) -> Area {
        let mut area = self.area();
        area.max.y = area.max.y.max(area.min.y + self.expanded_height - 1);
        area
    }
}

/// Lays out pieces as a jigsaw block does. The first is the start.
pub fn assemble(
    pools: &Pools,
    start: &Start,
    random: &mut JavaRandom,
    land: &Land,
) -> Result<Vec<Placed>, JigsawError> {
    let (first, aliases) = (first_piece(pools, start, random)?, &HashMap::new());
    let bounds = Area::around(first.middle(), start.reach);
    let growth = Growth { depth: start.depth, bounds, expands: false, aliases, land };
    Ok(grow(pools, first, &growth, random)?.pieces)
}

/// The first free y over the bare ground of a column. Over void there is none, nor under a roof.
pub fn surface_of(land: &Land, column: BlockPos) -> Option<i32> {
    let height = || land.terrain.height(Heightmap::WorldSurface, column.x, column.z);
    (!is_roofed(land)).then(height).filter(|&y| y > land.kind.min_y())
}

/// Whether a land is closed in with bedrock, as the Nether is.
pub fn is_roofed(land: &Land) -> bool {
    [Recipe::NETHER, "caves"].contains(&land.recipe.terrain.as_str())
}

fn first_piece(pools: &Pools, start: &Start, random: &mut JavaRandom) -> Result<Placed, JigsawError> {
    let drawn = random.below(4);
    let choices = pools.starts(&start.pool, start.name.as_deref())?;
    let element = choices[random.below(choices.len())].clone();
    let named = start.name.as_deref().and_then(|name| {
        element.drawn_connectors(random).into_iter().find(|connector| *connector.name == *name)
    });
    let mut turns = (drawn..drawn + 4).map(quarter_turns);
    let fitting = start
        .socket
        .zip(named)
        .and_then(|(socket, own)| turns.find(|&turn| socket.takes(own.socket.turned(turn))));
    let turn = fitting.unwrap_or(quarter_turns(drawn));
    let above = start.position - named.map_or(BlockPos::default(), |own| turn.block(own.offset));
    Ok(Placed::on_ground(element, above, turn))
}

fn quarter_turns(count: usize) -> Turn {
    Turn { quarter_count: (count % 4) as u8, ..Turn::default() }
}
