//! Jigsaw assembly: laying out pieces of template pools, connector to connector, as the game does.

mod pools;
pub mod processors;

use std::collections::VecDeque;
use std::sync::Arc;

use skyholm_data::turn::Turn;
use skyholm_data::{BlockPos, BlockPosExt, Direction, DirectionExt};

use self::pools::Connector;
pub use self::pools::{Element, Part, Pools};
use crate::Area;
use crate::java_random::JavaRandom;

/// The deepest that a layout may go.
pub const MAX_DEPTH: i32 = 20;
/// The furthest that a layout may reach from its start.
pub const MAX_REACH: i32 = 128;
const MAX_PIECES: usize = 4096;
/// How many connectors and boxes one layout may compare.
const MAX_COMPARISONS: usize = 200_000_000;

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
pub struct Placed {
    /// What is placed.
    pub element: Arc<Element>,
    /// Where its own origin goes.
    pub origin: BlockPos,
    /// How it is turned about that.
    pub turn: Turn,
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

/// Room that pieces share: all of the layout's, or the inside of one piece.
struct Space {
    bounds: Area,
    taken: Vec<Area>,
}

struct Assembly<'a> {
    pools: &'a Pools,
    random: &'a mut JavaRandom,
    /// The first free y over the ground of a column. Over void there is none, and every piece is rigid.
    surface: &'a dyn Fn(BlockPos) -> Option<i32>,
    spaces: Vec<Space>,
    comparison_count: usize,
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
    /// The box that it fills.
    pub fn area(&self) -> Area {
        let far = self.element.size.map(|length| (length - 1).max(0));
        Area::between(self.origin, self.origin + self.turn.block(far.into()))
    }
}

/// Lays out a structure, breadth first. The first piece is the start.
pub fn assemble(
    pools: &Pools,
    start: &Start,
    random: &mut JavaRandom,
    surface: &dyn Fn(BlockPos) -> Option<i32>,
) -> Result<Vec<Placed>, JigsawError> {
    let first = first_piece(pools, start, random)?;
    let area = first.area();
    let middle = BlockPos::new((area.min.x + area.max.x) / 2, area.min.y + 1, (area.min.z + area.max.z) / 2);
    let spaces = vec![Space { bounds: Area::around(middle, start.reach), taken: vec![area] }];
    let mut assembly = Assembly { pools, random, surface, spaces, comparison_count: 0 };
    let (mut pieces, mut queue) = (vec![first], VecDeque::from([(0, 0, 0)]));
    while let Some((index, outside, depth)) = queue.pop_front().filter(|_| start.depth > 0) {
        let (element, area) = (pieces[index].element.clone(), pieces[index].area());
        assembly.spaces.push(Space { bounds: area, taken: Vec::new() });
        let inside = assembly.spaces.len() - 1;
        for connector in assembly.random.shuffled(&element.connectors) {
            let parent = &pieces[index];
            let at = parent.origin + parent.turn.block(connector.offset);
            let joint =
                Connector { offset: at, socket: connector.socket.turned(parent.turn), ..connector.clone() };
            let space = if area.contains(at.step(joint.socket.front)) { inside } else { outside };
            if let Some(child) = assembly.attach(&joint, element.is_rigid, space, depth == start.depth) {
                queue.extend((depth < start.depth).then_some((pieces.len(), space, depth + 1)));
                pieces.push(child);
            }
            if pieces.len() > MAX_PIECES || assembly.comparison_count > MAX_COMPARISONS {
                return Err(JigsawError::TooIntricate);
            }
        }
    }
    Ok(pieces)
}

fn first_piece(pools: &Pools, start: &Start, random: &mut JavaRandom) -> Result<Placed, JigsawError> {
    let drawn = random.below(4);
    let choices = pools.starts(&start.pool, start.name.as_deref())?;
    let element = choices[random.below(choices.len())].clone();
    let named = start.name.as_deref().and_then(|name| {
        random.shuffled(&element.connectors).into_iter().find(|connector| *connector.name == *name)
    });
    let mut turns = (drawn..drawn + 4).map(quarter_turns);
    let fitting = start
        .socket
        .zip(named)
        .and_then(|(socket, own)| turns.find(|&turn| socket.takes(own.socket.turned(turn))));
    let turn = fitting.unwrap_or(quarter_turns(drawn));
    let origin = start.position.down() - named.map_or(BlockPos::default(), |own| turn.block(own.offset));
    Ok(Placed { element, origin, turn })
}

impl Assembly<'_> {
    /// The first piece that fits a connector, whose offset is its place in the world.
    fn attach(&mut self, joint: &Connector, is_rigid: bool, space: usize, is_last: bool) -> Option<Placed> {
        let pool = self.pools.get(&joint.pool)?;
        let mut candidates = self.random.shuffled(pool.elements.iter().filter(|_| !is_last));
        candidates.extend(
            self.random.shuffled(self.pools.get(&pool.fallback).iter().flat_map(|own| &own.elements)),
        );
        self.comparison_count += candidates.len();
        // Drawing the empty element leaves the connector unused.
        for element in candidates.into_iter().map_while(Option::as_ref) {
            for turn in self.random.shuffled((0..4).map(quarter_turns)) {
                self.comparison_count += 1 + element.connectors.len();
                for own in self.random.shuffled(&element.connectors) {
                    if self.comparison_count > MAX_COMPARISONS {
                        return None;
                    }
                    if own.name != joint.target || !joint.socket.takes(own.socket.turned(turn)) {
                        continue;
                    }
                    let mut cell = joint.offset.step(joint.socket.front);
                    if !(is_rigid && element.is_rigid) {
                        cell.y = (self.surface)(joint.offset).unwrap_or(cell.y);
                    }
                    let child =
                        Placed { element: element.clone(), origin: cell - turn.block(own.offset), turn };
                    let (area, Space { bounds, taken }) = (child.area(), &mut self.spaces[space]);
                    self.comparison_count += taken.len();
                    if bounds.overlap(area) == Some(area)
                        && taken.iter().all(|other| other.overlap(area).is_none())
                    {
                        taken.push(area);
                        return Some(child);
                    }
                }
            }
        }
        None
    }
}

fn quarter_turns(count: usize) -> Turn {
    Turn { quarter_count: (count % 4) as u8, ..Turn::default() }
}
