//! How trunks branch.

use std::f32::consts::TAU;

use skyholm_data::{BlockPos, BlockPosExt, Direction, DirectionExt, PropValue};

use super::{Bud, one_in};
use crate::generation::providers::{IntProvider, between};
use crate::java_random::JavaRandom;

/// A way of branching.
#[derive(Clone, Debug)]
pub enum Trunk {
    /// One column.
    Straight,
    /// It leans, and may fork once, as an acacia does.
    Forking,
    /// Two by two.
    Giant,
    /// The same, with boughs in its upper half.
    MegaJungle,
    /// Two by two, bent, with stubs under the crown.
    DarkOak,
    /// Slanting boughs all round, as a large oak has.
    Fancy,
    /// It turns sideways at the top, as an azalea does.
    Bending {
        /// Logs from this height up have leaves.
        bare_height: i32,
        /// How far it runs sideways.
        length: IntProvider,
    },
    /// Branches climb away from it, as a mangrove's do.
    UpwardsBranching {
        /// The chance of a branch at each log.
        chance: f32,
        /// The greater it is, the higher above its log a branch may start.
        lift: IntProvider,
        /// How many logs a branch has at most.
        steps: IntProvider,
    },
    /// Up to three arms, as a cherry has.
    Cherry(Box<Fork>),
}

/// A cherry's arms. Heights are counted from the top of the trunk.
#[derive(Clone, Debug)]
pub struct Fork {
    /// From 1 to 3. The third is the trunk itself.
    pub count: IntProvider,
    /// How far out an arm reaches.
    pub length: IntProvider,
    /// Where it leaves the trunk.
    pub start: IntProvider,
    /// Where it ends.
    pub end: IntProvider,
}

struct Wood<'a> {
    logs: &'a mut Vec<(BlockPos, PropValue)>,
    buds: Vec<Bud>,
    height: i32,
    random: &'a mut JavaRandom,
}

impl Trunk {
    /// How many blocks thick it is at the ground.
    pub fn width(&self) -> i32 {
        if matches!(self, Self::Giant | Self::MegaJungle | Self::DarkOak) { 2 } else { 1 }
    }

    pub(super) fn draw(
        &self,
        height: i32,
        logs: &mut Vec<(BlockPos, PropValue)>,
        random: &mut JavaRandom,
    ) -> Vec<Bud> {
        let mut wood = Wood { logs, buds: Vec::new(), height, random };
        match self {
            Self::Straight | Self::Giant => wood.upright(self.width()),
            Self::Forking => wood.forking(),
            Self::MegaJungle => wood.mega_jungle(),
            Self::DarkOak => wood.dark_oak(),
            Self::Fancy => wood.fancy(),
            Self::Bending { bare_height, length } => wood.bending(*bare_height, length),
            Self::UpwardsBranching { chance, lift, steps } => wood.upwards_branching(*chance, lift, steps),
            Self::Cherry(fork) => wood.cherry(fork),
        }
        wood.buds
    }
}

impl Wood<'_> {
    fn upright(&mut self, width: i32) {
        // A thick trunk ends in a single log.
        let neck = self.column(above(0), self.height - 1, width);
        let at = self.column(neck, 1, 1);
        self.buds.push(Bud { at, extra_radius: 0, width });
    }

    fn forking(&mut self) {
        let (side, other) = (self.any_side(), self.any_side());
        let knee = (self.height - between(self.random, 1, 4)).max(1);
        let lean = between(self.random, 1, 3).min(self.height - knee);
        let fork = self.column(above(0), knee, 1);
        let elbow = self.stair(fork, side, lean);
        let top = self.column(elbow, self.height - knee - lean, 1);
        self.bud(top, 1);
        let start = knee - between(self.random, 1, 2);
        if side != other && start >= 1 {
            let length = between(self.random, 1, 3).min(self.height - start);
            let top = self.stair(above(start), other, length);
            self.bud(top, 0);
        }
    }

    fn mega_jungle(&mut self) {
        self.upright(2);
        let mut y = self.height - between(self.random, 2, 5);
        while y > self.height / 2 {
            let (sine, cosine) = (self.random.fraction() * TAU).sin_cos();
            let out = |length: f32, y| {
                BlockPos::new((1.5 + cosine * length) as i32, y, (1.5 + sine * length) as i32)
            };
            self.logs.extend((0..5).map(|step| (out(step as f32, y - 3 + step / 2), PropValue::Y)));
            self.bud(out(4.0, y), -2);
            y -= between(self.random, 2, 5);
        }
    }

    fn dark_oak(&mut self) {
        let (side, knee) = (self.any_side(), (self.height - between(self.random, 0, 3)).max(1));
        let (bend, mut at) = (between(self.random, 0, 2), above(0));
        for y in 0..self.height {
            at = self.column(at.along(side, (knee..knee + bend).contains(&y).into()), 1, 2);
        }
        self.buds.push(Bud { at: at.down(), extra_radius: 0, width: 2 });
        for (x, z) in (-1..=2).flat_map(|x| (-1..=2).map(move |z| (x, z))) {
            if !((0..2).contains(&x) && (0..2).contains(&z)) && one_in(self.random, 3) {
                let length = between(self.random, 2, 4);
                let top = self.column(BlockPos::new(x, self.height - 1 - length, z), length, 1);
                self.bud(top, 0);
            }
        }
    }

    fn fancy(&mut self) {
        let whole = (self.height + 2) as f32;
        let (highest, shoulder) = (above((self.height - 3).max(1)), (whole * 0.618) as i32);
        self.column(above(0), shoulder.max(highest.y) + 1, 1);
        self.bud(highest, 0);
        for y in (0..=highest.y).filter(|&y| y as f32 >= whole * 0.3) {
            // The ends of the boughs lie within a spindle around the trunk.
            let girth = (y as f32 * (whole - y as f32)).sqrt() / 2.0;
            let length = girth * (self.random.fraction() + 0.328);
            let (sine, cosine) = (self.random.fraction() * TAU).sin_cos();
            let end = BlockPos::new((sine * length).round() as i32, y - 1, (cosine * length).round() as i32);
            let root = ((end.y as f32 - length * 0.381) as i32).min(shoulder);
            if root as f32 >= whole * 0.2 {
                self.limb(above(root), end);
                self.bud(end, 0);
            }
        }
    }

    fn bending(&mut self, bare_height: i32, length: &IntProvider) {
        let (side, straight) = (self.any_side(), (self.height - between(self.random, 1, 2)).max(1));
        let knee = self.column(above(0), straight, 1);
        let elbow = self.stair(knee, side, self.height - straight);
        for step in 0..=length.draw(self.random) {
            self.logs.push((elbow.along(side, step), PropValue::Y));
        }
        let leafy = self.logs.iter().filter(|log| log.0.y >= bare_height.min(elbow.y));
        self.buds.extend(leafy.map(|log| Bud { at: log.0, extra_radius: 0, width: 1 }));
    }

    fn upwards_branching(&mut self, chance: f32, lift: &IntProvider, steps: &IntProvider) {
        self.upright(1);
        for y in 0..self.height - 1 {
            if self.random.fraction() >= chance {
                continue;
            }
            let start = (lift.draw(self.random) - lift.draw(self.random) - 1).max(0);
            let length = steps.draw(self.random).min(self.height - start) - i32::from(start == 0);
            let (side, foot) = (self.any_side(), above(y + start.max(1)));
            let top = self.stair(foot, side, length);
            (0..length).for_each(|step| self.bud(foot.along(side, step + 1) + above(step), 0));
            if length > 0 {
                self.bud(top, 0);
                self.bud(top - above(2), 0);
            }
        }
    }

    fn cherry(&mut self, fork: &Fork) {
        let (count, side, top) = (fork.count.draw(self.random), self.any_side(), self.height - 1);
        if count == 3 {
            self.upright(1);
        }
        for side in [side, side.opposite()].into_iter().take(count as usize) {
            let start = (top + fork.start.draw(self.random)).max(0);
            let mut at = self.column(above(0), start + 1, 1).down();
            let mut rise = top + fork.end.draw(self.random) - start;
            let mut reach = fork.length.draw(self.random) + i32::from(count == 3);
            let outward = [PropValue::X, PropValue::Y, PropValue::Z][side.axis()];
            // It leaves the trunk level, and then climbs the sooner the more it has to climb.
            while reach > 0 || rise != 0 {
                let climb = self.random.below((reach + rise.abs()) as usize) < rise.unsigned_abs() as usize;
                if climb && (at.x, at.z) != (0, 0) {
                    (at, rise) = (at + above(rise.signum()), rise - rise.signum());
                    self.logs.push((at, PropValue::Y));
                } else {
                    (at, reach) = (at.step(side), (reach - 1).max(0));
                    self.logs.push((at, outward));
                }
            }
            self.bud(at.up(), 0);
        }
    }

    /// Upright logs, `width` by `width`. Gives the block above the first column.
    fn column(&mut self, from: BlockPos, height: i32, width: i32) -> BlockPos {
        let cell = |index| BlockPos::new(index % width, index / width / width, index / width % width);
        self.logs.extend((0..height * width * width).map(|index| (from + cell(index), PropValue::Y)));
        from + above(height.max(0))
    }

    /// Upright logs that each stand one further to a side. Gives the block above the last.
    fn stair(&mut self, from: BlockPos, side: Direction, length: i32) -> BlockPos {
        (0..length).fold(from, |at, _| self.column(at.step(side), 1, 1))
    }

    /// A straight line of logs, each lying along it.
    fn limb(&mut self, from: BlockPos, to: BlockPos) {
        let span: [i32; 3] = (to - from).into();
        let longest = [1, 0, 2].into_iter().min_by_key(|&axis| -span[axis].abs()).unwrap_or(1);
        self.logs.extend((1..=span[longest].abs()).map(|step| {
            let part = step as f32 / span[longest].abs() as f32;
            let at = from + span.map(|length| (length as f32 * part).round() as i32).into();
            (at, [PropValue::X, PropValue::Y, PropValue::Z][longest])
        }));
    }

    fn bud(&mut self, at: BlockPos, extra_radius: i32) {
        self.buds.push(Bud { at, extra_radius, width: 1 });
    }

    fn any_side(&mut self) -> Direction {
        Direction::HORIZONTAL[self.random.below(4)]
    }
}

fn above(y: i32) -> BlockPos {
    BlockPos::new(0, y, 0)
}
