//! Growing a layout from its first piece, breadth first.

use std::cell::OnceCell;
use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashMap};
use std::fmt;
use std::sync::Arc;

use skyholm_data::turn::Turn;
use skyholm_data::{BlockPos, BlockPosExt};

use super::elements::Connector;
use super::pools::{EMPTY, Pool};
use super::{Element, JigsawError, MAX_PIECES, Placed, Pools, quarter_turns, surface_of};
use crate::Area;
use crate::generation::Land;
use crate::java_random::JavaRandom;

/// How many connectors and boxes one layout may compare.
const MAX_COMPARISONS: usize = 200_000_000;
/// How many comparisons one question to the terrain counts as.
const PROBE_COST: usize = 1000;
/// The expansion hack is for pieces no taller than this.
const MAX_EXPANDED_HEIGHT: i32 = 16;
const MAX_GAPS: usize = 64;

/// What a layout has to keep to.
pub struct Growth<'a> {
    /// How many pieces may follow each other.
    pub depth: i32,
    /// Where they may lie.
    pub bounds: Area,
    /// Whether a low piece gets room above it for the pieces that go inside it.
    pub expands: bool,
    /// The pools that some names stand for.
    pub aliases: &'a HashMap<Arc<str>, Arc<str>>,
    /// The ground that they follow. Over void every piece is rigid.
    pub land: &'a Land,
}

/// Pieces in their places.
pub struct Layout {
    /// The first is the start.
    pub pieces: Vec<Placed>,
    /// The first of the connectors that asked for a piece and got none.
    pub gaps: Vec<Gap>,
}

/// A connector that stayed empty. It is shown as the reason.
pub struct Gap {
    /// Where it is.
    pub position: BlockPos,
    /// The pool that it names.
    pub pool: Arc<str>,
    target: Arc<str>,
    miss: Miss,
}

/// How near the best candidate came.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Miss {
    /// Nothing was wanted: the depth is spent, or the empty element was drawn.
    Intended,
    NoPool,
    EmptyPool,
    Name,
    Facing,
    RoomInside,
    Room,
}

/// Room that pieces share: all of the layout's, or the inside of one piece.
struct Space {
    bounds: Area,
    taken: Vec<Area>,
    is_inside: bool,
}

struct Assembly<'a> {
    pools: &'a Pools,
    growth: &'a Growth<'a>,
    random: &'a mut JavaRandom,
    spaces: Vec<Space>,
    /// How often the elements of each tally have been used.
    uses: HashMap<u64, usize>,
    /// What the expansion hack makes of each element that has been tried.
    expansions: HashMap<*const Element, i32>,
    comparison_count: usize,
}

/// Lays out what follows from a first piece.
pub fn grow(
    pools: &Pools,
    first: Placed,
    growth: &Growth,
    random: &mut JavaRandom,
) -> Result<Layout, JigsawError> {
    let spaces = vec![Space { bounds: growth.bounds, taken: vec![first.area()], is_inside: false }];
    let (uses, expansions) = Default::default();
    let mut assembly = Assembly { pools, growth, random, spaces, uses, expansions, comparison_count: 0 };
    // The highest priority goes first, and then the oldest piece.
    let mut queue = BinaryHeap::from([(0, Reverse(0), 0, 0)]);
    let (mut pieces, mut gaps) = (vec![first], Vec::new());
    while let Some((_, Reverse(index), outside, depth)) = queue.pop().filter(|_| growth.depth > 0) {
        let parent = pieces[index].clone();
        assembly.spaces.push(Space { bounds: parent.room(), taken: Vec::new(), is_inside: true });
        let inside = assembly.spaces.len() - 1;
        for connector in parent.element.drawn_connectors(assembly.random) {
            let at = parent.origin + parent.turn.block(connector.offset);
            let joint =
                Connector { offset: at, socket: connector.socket.turned(parent.turn), ..connector.clone() };
            let is_inward =
                parent.element.terms.takes_room && parent.room().contains(at.step(joint.socket.front));
            let space = if is_inward { inside } else { outside };
            match assembly.attach(&parent, &joint, space, depth) {
                Ok(child) => {
                    queue.extend((depth < growth.depth).then_some((
                        joint.placement_priority,
                        Reverse(pieces.len()),
                        space,
                        depth + 1,
                    )));
                    pieces.push(child);
                }
                Err(Miss::Intended) => {}
                Err(_) if parent.anchor == Some(connector.offset) || gaps.len() >= MAX_GAPS => {}
                Err(miss) => gaps.push(Gap { position: at, pool: joint.pool, target: joint.target, miss }),
            }
            if pieces.len() > MAX_PIECES || assembly.comparison_count > MAX_COMPARISONS {
                return Err(JigsawError::TooIntricate);
            }
        }
    }
    Ok(Layout { pieces, gaps })
}

impl<'a> Assembly<'a> {
    /// The first piece that fits a connector, whose offset is its place in the world.
    fn attach(
        &mut self,
        parent: &Placed,
        joint: &Connector,
        space: usize,
        depth: i32,
    ) -> Result<Placed, Miss> {
        if *joint.pool == *EMPTY {
            return Err(Miss::Intended);
        }
        let pool = self.pool(&joint.pool).ok_or(Miss::NoPool)?;
        if pool.elements.is_empty() {
            return Err(Miss::EmptyPool);
        }
        let (surface, mut miss, mut verdicts) = (OnceCell::new(), Miss::Intended, HashMap::new());
        for candidate in self.candidates(pool, depth) {
            let element = candidate.as_ref().ok_or(Miss::Intended)?;
            if !self.is_wanted(element, joint, &mut verdicts) {
                continue;
            }
            for turn in self.random.shuffled((0..4).map(quarter_turns)) {
                self.comparison_count += 1 + element.connectors.len();
                let mut came_near = |near| miss = if near > miss { near } else { miss };
                came_near(Miss::Name);
                for own in element.drawn_connectors(self.random) {
                    if self.comparison_count > MAX_COMPARISONS {
                        return Err(miss);
                    }
                    if own.name != joint.target {
                        continue;
                    }
                    if !joint.socket.takes(own.socket.turned(turn)) {
                        came_near(Miss::Facing);
                        continue;
                    }
                    let land = self.growth.land;
                    let ask = || *surface.get_or_init(|| surface_of(land, joint.offset));
                    let child = self.child(parent, joint, (element, own, turn), ask);
                    if self.claim(&child, space) {
                        return Ok(child);
                    }
                    came_near(if self.spaces[space].is_inside { Miss::RoomInside } else { Miss::Room });
                }
            }
        }
        Err(miss)
    }

    /// Whether its count and its condition allow it. `verdicts` are those of conditions at this connector.
    fn is_wanted(
        &mut self,
        element: &Arc<Element>,
        joint: &Connector,
        verdicts: &mut HashMap<*const Element, bool>,
    ) -> bool {
        let (terms, cell) = (&element.terms, joint.offset.step(joint.socket.front));
        terms.tally.and_then(|tally| self.uses.get(&tally)).copied().unwrap_or(0) < terms.most
            && terms.condition.as_ref().is_none_or(|condition| {
                *verdicts.entry(Arc::as_ptr(element)).or_insert_with(|| {
                    self.comparison_count =
                        self.comparison_count.saturating_add(condition.probe_count() * PROBE_COST);
                    self.comparison_count <= MAX_COMPARISONS && condition.holds(self.growth.land, cell)
                })
            })
    }

    fn pool(&self, id: &str) -> Option<&'a Pool> {
        self.pools.get(self.growth.aliases.get(id).map_or(id, |target| target))
    }

    fn candidates(&mut self, pool: &'a Pool, depth: i32) -> Vec<&'a Option<Arc<Element>>> {
        let is_last = depth == self.growth.depth;
        let mut all = self.random.shuffled(pool.elements.iter().filter(|_| !is_last));
        all.sort_by_key(|own| !own.as_ref().is_some_and(|own| own.terms.is_forced));
        all.extend(
            self.random.shuffled(self.pools.get(&pool.fallback).into_iter().flat_map(|own| &own.elements)),
        );
        self.comparison_count += all.len();
        all.retain(|own| own.as_ref().is_none_or(|own| own.terms.depths.contains(&depth)));
        all
    }

    fn child(
        &mut self,
        parent: &Placed,
        joint: &Connector,
        (element, own, turn): (&Arc<Element>, &Connector, Turn),
        surface: impl FnOnce() -> Option<i32>,
    ) -> Placed {
        let mut cell = joint.offset.step(joint.socket.front);
        let mut drop = 0;
        if !(parent.element.is_rigid && element.is_rigid) {
            drop = surface().map_or(0, |y| cell.y - y);
            cell.y -= drop;
        }
        let origin = cell - turn.block(own.offset);
        // A rigid child keeps its parent's ground level, so that an upper floor raises no land.
        let ground_y = if element.is_rigid { parent.ground_y - drop } else { origin.y + 1 };
        let known = self.expansions.get(&Arc::as_ptr(element)).copied();
        let (expanded_height, anchor) = (known.unwrap_or_else(|| self.expansion(element)), Some(own.offset));
        self.expansions.insert(Arc::as_ptr(element), expanded_height);
        Placed { element: element.clone(), origin, turn, ground_y, expanded_height, anchor }
    }

    fn expansion(&self, element: &Element) -> i32 {
        if !self.growth.expands || element.size[1] > MAX_EXPANDED_HEIGHT {
            return 0;
        }
        let own = Area::filled_by(element.size, BlockPos::default(), Turn::default());
        let inward =
            element.connectors.iter().filter(|joint| own.contains(joint.offset.step(joint.socket.front)));
        let heights = inward.filter_map(|joint| self.pool(&joint.pool)).map(|pool| {
            pool.height.max(self.pools.get(&pool.fallback).map_or(0, |fallback| fallback.height))
        });
        heights.max().filter(|&height| height > 0).map_or(0, |height| height + 2)
    }

    /// Takes the room for a piece, if it is free.
    fn claim(&mut self, child: &Placed, space: usize) -> bool {
        let (room, terms, Space { bounds, taken, .. }) =
            (child.room(), &child.element.terms, &mut self.spaces[space]);
        self.comparison_count += taken.len();
        let is_free =
            || bounds.overlap(room) == Some(room) && taken.iter().all(|own| own.overlap(room).is_none());
        let fits = if terms.needs_room { is_free() } else { self.growth.bounds.overlap(room) == Some(room) };
        taken.extend((fits && terms.takes_room).then_some(room));
        if let Some(tally) = terms.tally.filter(|_| fits) {
            *self.uses.entry(tally).or_default() += 1;
        }
        fits
    }
}

impl fmt::Display for Gap {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let Self { pool, target, .. } = self;
        match self.miss {
            Miss::NoPool | Miss::Intended => write!(f, "there is no pool `{pool}`"),
            Miss::EmptyPool => write!(f, "the pool `{pool}` has no elements"),
            Miss::Name => write!(f, "no piece of `{pool}` has a jigsaw block named `{target}`"),
            Miss::Facing => write!(f, "no jigsaw block `{target}` of `{pool}` can be turned to face it"),
            Miss::RoomInside => {
                write!(f, "it points into its own piece, and no piece of `{pool}` fits wholly inside")
            }
            Miss::Room => {
                write!(f, "each piece of `{pool}` would overlap another, or lie too far from the start")
            }
        }
    }
}
