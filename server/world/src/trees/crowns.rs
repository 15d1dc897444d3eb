//! The layers of leaves around the end of a branch.

use skyholm_data::{BlockPos, BlockPosExt, Direction};

use super::{Bud, MAX_LEAF_TRIES, Sketch, one_in};
use crate::generation::providers::{IntProvider, between};
use crate::java_random::JavaRandom;

/// A way of laying leaves. A bare number is how many layers lie under the top one.
#[derive(Clone, Debug)]
pub enum Crown {
    /// Squares that widen every second layer, as on an oak.
    Blob(i32),
    /// Squares that widen with every layer.
    Bush(i32),
    /// A ball.
    Fancy(i32),
    /// Discs that widen with every layer.
    Jungle(i32),
    /// Tiers, down to a bare trunk of this height.
    Spruce(IntProvider),
    /// A cone of this height.
    Pine(IntProvider),
    /// A jagged cone of this height.
    MegaPine(IntProvider),
    /// A flat canopy.
    Acacia,
    /// A thick, flat canopy.
    DarkOak,
    /// So many leaves at random, within this height of the branch.
    RandomSpread(i32, IntProvider),
    /// A dome with leaves hanging from its rim.
    Cherry {
        /// How many layers it has.
        height: IntProvider,
        /// The chances of a hole in the rim of the widest layer, and at a corner.
        hole_chances: [f32; 2],
        /// The chances that a leaf hangs under the rim, and another under that.
        hanging_chances: [f32; 2],
    },
}

struct Layers<'a> {
    sketch: &'a mut Sketch,
    bud: Bud,
    random: &'a mut JavaRandom,
}

impl Crown {
    pub(super) fn draw(
        &self,
        sketch: &mut Sketch,
        bud: Bud,
        plain: i32,
        height: i32,
        random: &mut JavaRandom,
    ) {
        let (mut layers, radius) = (Layers { sketch, bud, random }, plain + bud.extra_radius);
        match *self {
            Self::Blob(depth) => (0..=depth)
                .for_each(|y| layers.square(-y, (radius - 1 + y / 2).max(0), if y == 0 { 0.0 } else { 0.5 })),
            Self::Bush(depth) => (0..=depth).for_each(|y| layers.square(-y, radius - 1 + y, 0.5)),
            Self::Fancy(depth) => (0..=depth).for_each(|y| {
                let radius = plain + i32::from(y != 0 && y != depth);
                layers.layer(-y, radius, |_, x, z| x * x + x + z * z + z < radius * radius);
            }),
            Self::Jungle(depth) => {
                let depth = if bud.width == 2 { depth } else { between(layers.random, 1, 2) };
                (0..=depth).for_each(|y| layers.disc(-y, radius + 1 + y));
            }
            Self::Spruce(ref bare) => {
                let depth = (height - bare.draw(layers.random)).max(4);
                // Each tier is one wider than the one above it.
                let tiers = (between(layers.random, 0, 1)..=1).chain(0..=radius.min(2));
                let tiers = tiers.chain((3..).flat_map(|tier| 1..=radius.clamp(1, tier)));
                (-depth..=0).rev().zip(tiers).for_each(|(y, radius)| layers.square(y, radius, 0.0));
            }
            Self::Pine(ref depth) => {
                let depth = depth.draw(layers.random);
                let widest = radius + between(layers.random, 0, height - depth);
                let radius_at =
                    |y: i32| if y < depth { y.min(widest) } else { (y - 1).min(widest).max(1) - 1 };
                (0..=depth).for_each(|y| layers.square(-y, radius_at(y), 0.0));
            }
            Self::MegaPine(ref depth) => {
                let depth = depth.draw(layers.random).clamp(1, (height - 1).max(1));
                (0..=depth)
                    .for_each(|y| layers.disc(-y, radius + y * 7 / (2 * depth) + i32::from(y % 2 == 1)));
            }
            Self::Acacia => {
                layers.square(-1, radius, 0.0);
                layers.layer(0, radius - 1, |_, x, z| x.max(z) <= 1 || x.min(z) == 0);
            }
            Self::DarkOak => layers.dark_oak(plain),
            Self::RandomSpread(count, ref reach) => {
                let reach = reach.draw(layers.random);
                layers.scatter([plain, reach, plain], count);
            }
            Self::Cherry { ref height, hole_chances, hanging_chances } => {
                let height = height.draw(layers.random);
                layers.cherry(radius - 1, height, hole_chances, hanging_chances);
            }
        }
    }
}

impl Layers<'_> {
    fn dark_oak(&mut self, radius: i32) {
        if self.bud.width == 1 {
            self.square(-1, radius + 2, 0.0);
            return self.square(0, radius + 1, 1.0);
        }
        self.square(-1, radius + 2, 1.0);
        self.square(0, radius + 3, 0.0);
        self.layer(1, radius + 2, |_, x, z| x + z <= 2 * radius + 2);
        if one_in(self.random, 2) {
            self.square(2, radius, 1.0);
        }
    }

    fn cherry(&mut self, widest: i32, height: i32, [rim_hole, corner_hole]: [f32; 2], hanging: [f32; 2]) {
        for y in -2..=height - 3 {
            let radius = widest - (y - (height - 5)).max(i32::from(y == -2));
            let first = self.sketch.leaves.len();
            self.layer(y, radius, |random, x, z| {
                // A wide layer has no corners, and loses the cells beside them instead.
                let is_corner = x + z == 2 * radius - i32::from(radius > 2);
                !((y == -1 && x.max(z) == radius && random.fraction() < rim_hole)
                    || (radius > 2 && x.min(z) == radius)
                    || (is_corner && random.fraction() < corner_hole))
            });
            for index in (first..self.sketch.leaves.len()).filter(|_| y < 0) {
                let (leaf, middle) = (self.sketch.leaves[index], self.bud.at);
                if (leaf.x - middle.x).abs().max((leaf.z - middle.z).abs()) == radius {
                    let length =
                        hanging.iter().take_while(|&&chance| self.random.fraction() < chance).count();
                    self.sketch.leaves.extend((1..=length as i32).map(|y| leaf.along(Direction::Down, y)));
                }
            }
        }
    }

    fn scatter(&mut self, reach: [i32; 3], count: i32) {
        for _ in (0..count).take(MAX_LEAF_TRIES.saturating_sub(self.sketch.try_count)) {
            let offset = reach.map(|reach| between(self.random, 1, reach) - between(self.random, 1, reach));
            self.sketch.leaves.push(self.bud.at + offset.into());
            self.sketch.try_count += 1;
        }
    }

    /// A square that has each corner with this chance.
    fn square(&mut self, y: i32, radius: i32, chance: f32) {
        self.layer(y, radius, |random, x, z| radius == 0 || x.min(z) < radius || random.fraction() < chance);
    }

    fn disc(&mut self, y: i32, radius: i32) {
        self.layer(y, radius, |_, x, z| x + z < 7 && x * x + z * z <= radius * radius);
    }

    /// `keeps` is given each cell's distances from the wood.
    fn layer(&mut self, y: i32, radius: i32, keeps: impl Fn(&mut JavaRandom, i32, i32) -> bool) {
        let (Bud { at, width, .. }, sketch) = (self.bud, &mut *self.sketch);
        if sketch.try_count >= MAX_LEAF_TRIES {
            return;
        }
        let distance = |offset: i32| (-offset).max(offset - width + 1).max(0);
        for x in -radius..radius + width {
            for z in -radius..radius + width {
                sketch.try_count += 1;
                if keeps(self.random, distance(x), distance(z)) {
                    sketch.leaves.push(at + BlockPos::new(x, y, z));
                }
            }
        }
    }
}
