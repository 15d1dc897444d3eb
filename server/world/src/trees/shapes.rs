//! How each tree's trunk branches, and where its leaves go.

use std::f64::consts::TAU;

use rand::Rng;
use skyholm_data::{BlockPos, BlockPosExt, BlockState, BlockStateExt, Direction, DirectionExt, PropName};

use super::{Sketch, Tree};

const BASE: BlockPos = BlockPos::new(0, 0, 0);

impl Sketch<'_> {
    pub(super) fn draw(&mut self, tree: Tree) {
        match tree {
            Tree::Oak => self.plain(4, 2),
            Tree::Birch => self.plain(5, 2),
            Tree::Jungle => self.plain(4, 8),
            Tree::FancyOak => self.fancy_oak(),
            Tree::Spruce => self.spruce(),
            Tree::MegaSpruce => self.mega_spruce(),
            Tree::MegaJungle => self.mega_jungle(),
            Tree::Acacia => self.acacia(),
            Tree::DarkOak => self.dark_oak(),
            Tree::Cherry => self.cherry(),
            Tree::Mangrove => self.mangrove(),
            Tree::Azalea => self.azalea(),
            Tree::RedMushroom | Tree::BrownMushroom => self.mushroom(tree == Tree::RedMushroom),
            Tree::CrimsonFungus | Tree::WarpedFungus => self.fungus(),
        }
    }

    fn plain(&mut self, least: i32, extra: i32) {
        let height = self.height(least, extra, 0);
        let top = self.trunk(BASE, height, 1);
        self.blob(top);
    }

    /// A limb that leaves the trunk in any direction. Gives its end.
    fn bough(&mut self, from: BlockPos, length: f64, rise: i32) -> BlockPos {
        let (sine, cosine) = self.rng.gen_range(0.0..TAU).sin_cos();
        let end =
            from + BlockPos::new((cosine * length).round() as i32, rise, (sine * length).round() as i32);
        self.limb(from, end);
        end
    }

    fn fancy_oak(&mut self) {
        let height = self.height(4, 7, 0);
        let mut ends = vec![self.trunk(BASE, height, 1).down()];
        for y in (height / 2).max(3)..height - 1 {
            let length = self.rng.gen_range(2.0..4.5);
            ends.push(self.bough(BlockPos::new(0, y, 0), length, 2));
        }
        for end in ends {
            for (rise, radius) in (-1..).zip([1, 2, 2, 2, 1]) {
                self.square(end.along(Direction::Up, rise), radius, 1, 0.0);
            }
        }
    }

    fn spruce(&mut self) {
        let (height, widest, bare) = (self.height(5, 2, 1), self.height(2, 1, 0), self.height(1, 1, 0));
        let top = self.trunk(BASE, height, 1).up();
        // Each tier is one wider than the one above it.
        let tiers = [0, 1].into_iter().chain((2..).flat_map(|tier| 1..=widest.min(tier)));
        for (y, radius) in (bare..=top.y).rev().zip([0].into_iter().chain(tiers.skip(1))) {
            self.square(BlockPos::new(0, y, 0), radius, 1, 0.0);
        }
    }

    fn mega_spruce(&mut self) {
        let height = self.height(13, 2, 14);
        let crown =
            if self.rng.r#gen() { self.height(13, 4, 0) } else { self.height(3, 4, 0) }.min(height - 1);
        let radii = (0..=crown).map(|depth| depth * 7 / (2 * crown) + i32::from(depth > 0 && depth % 2 == 0));
        let top = self.trunk(BASE, height, 2);
        self.discs(top, &radii.collect::<Vec<_>>(), 2);
    }

    fn mega_jungle(&mut self) {
        let height = self.height(10, 2, 19);
        let top = self.trunk(BASE, height, 2);
        self.discs(top, &[3, 4, 5], 2);
        let mut y = height - self.height(4, 3, 0);
        while y > height / 2 {
            let end = self.bough(BlockPos::new(0, y - 1, 0), 5.0, 2);
            self.discs(end.up(), &[1, 2, 3], 1);
            y -= self.height(2, 3, 0);
        }
    }

    fn acacia(&mut self) {
        let (height, lean) = (self.height(5, 2, 2), self.height(1, 2, 0));
        let (side, other) = (self.any_side(), self.any_side());
        let fork = self.trunk(BASE, height - lean, 1).down();
        for (from, side, length, radius) in [(fork, side, lean, 3), (fork.down(), other, 2, 2)]
            .into_iter()
            .take(1 + usize::from(side != other))
        {
            let end = from.along(side, length).along(Direction::Up, length);
            self.limb(from, end);
            self.square(end, radius, 1, 0.0);
            self.layer(end.up(), radius - 1, 1, |_, x, z| x + z <= 2);
        }
    }

    fn dark_oak(&mut self) {
        let (height, bend, side) = (self.height(6, 2, 1), self.height(0, 2, 0), self.any_side());
        let knee = self.trunk(BASE, height - bend, 2);
        let top = self.trunk(knee.along(side, bend.min(1)), bend, 2).down();
        for offset in [[-1, 0], [-1, 1], [2, 0], [2, 1], [0, -1], [1, -1], [0, 2], [1, 2]] {
            if self.rng.gen_ratio(1, 3) {
                let length = self.height(2, 2, 0);
                self.trunk(BlockPos::new(offset[0], top.y - length, offset[1]), length, 1);
            }
        }
        self.square(top.down(), 2, 2, 1.0);
        self.square(top, 3, 2, 0.0);
        self.layer(top.up(), 2, 2, |_, x, z| x + z <= 2);
    }

    fn cherry(&mut self) {
        let (height, side, limb_count) = (self.height(7, 1, 0), self.any_side(), self.rng.gen_range(1..=3));
        let mut ends = Vec::from_iter((limb_count == 3).then(|| self.trunk(BASE, height, 1)));
        for (side, y) in [(side, height - 4), (side.opposite(), height - 5)].into_iter().take(limb_count) {
            let (start, length) = (self.trunk(BASE, y + 1, 1).down(), self.height(2, 2, 0));
            let elbow = start.along(side, length);
            self.limb(start, elbow);
            let rise = height - y - self.height(1, 1, 0);
            ends.push(self.trunk(elbow.up(), rise, 1));
        }
        for end in ends {
            for (rise, radius, corner_odds) in [(2, 1, 0.75), (1, 2, 0.75), (0, 3, 0.0), (-1, 3, 0.0)] {
                self.square(end.along(Direction::Up, rise), radius, 1, corner_odds);
            }
            self.layer(end.along(Direction::Down, 2), 3, 1, |sketch, x, z| {
                x.max(z) >= 2 && x != z && sketch.rng.gen_ratio(1, 3)
            });
        }
    }

    fn mangrove(&mut self) {
        let (lift, height) = (self.height(1, 2, 0), self.height(2, 1, 4));
        let foot = BlockPos::new(0, lift, 0);
        let mut ends = vec![self.trunk(foot, height, 1)];
        for y in 1..height {
            if self.rng.r#gen() {
                let length = self.rng.gen_range(1..=3);
                ends.push(self.bough(foot.along(Direction::Up, y), length.into(), length));
            }
        }
        ends.into_iter().for_each(|end| self.scatter(end, 3, 2, 70));
        for (side, depth) in
            Direction::HORIZONTAL.into_iter().flat_map(|side| (0..=lift).map(move |depth| (side, depth)))
        {
            for reach in 1 + (depth - 1).max(0) / 2..=1 + depth / 2 {
                self.foliage.insert(
                    foot.along(side, reach).along(Direction::Down, depth),
                    BlockState::MANGROVE_ROOTS,
                );
            }
        }
        self.foliage.insert(foot.down(), BlockState::MANGROVE_ROOTS);
        self.measure_leaves();
        let leaves = self
            .foliage
            .iter()
            .filter(|(_, state)| state.is(self.leaf.to_kind()))
            .map(|(offset, _)| offset.down());
        for under in leaves.collect::<Vec<_>>() {
            if under.y > lift && self.rng.gen_ratio(1, 7) {
                let seedling = BlockState::MANGROVE_PROPAGULE.with_flag(PropName::Hanging, true);
                self.foliage
                    .entry(under)
                    .or_insert(seedling.with_number(PropName::Age, self.rng.gen_range(0..=4)));
            }
        }
    }

    fn azalea(&mut self) {
        let (height, side, reach) = (self.height(3, 2, 0), self.any_side(), self.height(2, 1, 0));
        let knee = self.trunk(BASE, height, 1);
        for step in 1..=reach {
            self.trunk(knee.along(side, step), 1, 1);
            self.scatter(knee.along(side, step), 3, 2, 50);
        }
        for leaf in self.foliage.values_mut().filter(|_| self.rng.gen_ratio(1, 4)) {
            *leaf = BlockState::FLOWERING_AZALEA_LEAVES;
        }
    }
}
