//! Blobs of ore, and ore that is scattered.

use std::f32::consts::PI;

use skyholm_world::jigsaw::processors::RuleTest;

use super::built;
use crate::prelude::*;

const MAX_SIZE: i32 = 128;

/// Vanilla's targets.
struct Targets {
    all: Vec<(RuleTest, Upgraded)>,
    /// The chance that a block which touches air stays as it is.
    discard_chance: f32,
}

pub fn by_predicates(config: Node, reader: &mut Reader) -> Option<Build> {
    let size = read_size(config, reader)?;
    let read = |own: Node| Some((Predicate::read(own.require("predicate"))?, own.states("state_provider")?));
    let targets: Vec<_> = config.require("targets").items().filter_map(read).collect();
    built(move |site, origin| {
        blob(site, origin, size, |site, at| {
            targets.iter().find(|own| own.0.holds(site, at)).is_some_and(|own| site.fill(at, &own.1))
        })
    })
}

pub fn by_rules(config: Node, reader: &mut Reader) -> Option<Build> {
    let (size, targets) = (read_size(config, reader)?, Targets::read(config)?);
    built(move |site, origin| {
        let mut last = None;
        blob(site, origin, size, |site, at| targets.replace(site, at, &mut last))
    })
}

pub fn scattered(config: Node, reader: &mut Reader) -> Option<Build> {
    let (size, targets) = (config.require("size").int(0..=MAX_SIZE)?, Targets::read(config)?);
    reader.reach += 7;
    built(move |site, origin| {
        (0..site.between(0, size)).fold(false, |is_built, index| {
            let at = site.near(origin, index.min(7), index.min(7));
            targets.replace(site, at, &mut None) | is_built
        })
    })
}

fn read_size(config: Node, reader: &mut Reader) -> Option<i32> {
    config.require("size").int(0..=MAX_SIZE).inspect(|size| reader.reach += size / 8 + size / 16 + 1)
}

impl Targets {
    fn read(config: Node) -> Option<Self> {
        let read = |own: Node| {
            let target = Some(own.require("target")).filter(|own| own.exists())?;
            Some((RuleTest::read(target)?, read_state(own.require("state"))?))
        };
        let all = config.require("targets").items().filter_map(read).collect();
        Some(Self { all, discard_chance: config.chance("discard_chance_on_air_exposure")? })
    }

    /// `last` is what the block before came to, if the same state must come to the same. Most of a blob is one rock.
    #[inline]
    fn replace<'a>(
        &'a self,
        site: &mut Site,
        at: BlockPos,
        last: &mut Option<(BlockState, Option<&'a Upgraded>)>,
    ) -> bool {
        let old = site.block(at);
        site.spend(self.all.len() as i32 / 4);
        let found = last.filter(|last| last.0 == old).map(|last| last.1).unwrap_or_else(|| {
            let found = self.all.iter().find(|own| own.0.passes(old, &mut site.random)).map(|own| &own.1);
            *last = self.all.iter().all(|own| own.0.is_certain()).then_some((old, found));
            found
        });
        let Some(ore) = found else { return false };
        let must_be_buried = self.discard_chance > 0.0 && site.chance(self.discard_chance);
        !(must_be_buried && at.around().into_iter().any(|other| site.is_air(other)))
            && site.set(at, ore.clone())
    }
}

/// Visits each cell of a row of balls once, and says whether any was changed.
fn blob(
    site: &mut Site,
    origin: BlockPos,
    size: i32,
    mut visit: impl FnMut(&mut Site, BlockPos) -> bool,
) -> bool {
    let (sine, cosine) = (site.random.fraction() * PI).sin_cos();
    let (half, ends) = (size as f32 / 8.0, [site.between(-2, 0), site.between(-2, 0)]);
    let girth = (size + 15) / 16 + 1;
    let reach = BlockPos::new((size + 7) / 8 + girth, girth + 2, (size + 7) / 8 + girth);
    let area = Area { min: origin - reach, max: origin + reach };
    if !touches_ground(site, area, origin) {
        return false;
    }
    // One word for each row along x, which is at most 51 long.
    let row_count = 2 * reach.z + 1;
    let mut rows = vec![0u64; ((2 * reach.y + 1) * row_count) as usize];
    for (part, radius) in balls(site, size, (2.0 * half).hypot((ends[1] - ends[0]) as f32)) {
        // From the centre of the box's first cell, so that cells' centres are whole numbers.
        let x = reach.x as f32 - 0.5 + sine * half * (1.0 - 2.0 * part);
        let y = reach.y as f32 - 0.5 + ends[0] as f32 + (ends[1] - ends[0]) as f32 * part;
        let z = reach.z as f32 - 0.5 + cosine * half * (1.0 - 2.0 * part);
        let within =
            |centre: f32, radius: f32| (centre - radius + 1.0) as i32..(centre + radius + 0.9999) as i32;
        for row_y in within(y, radius) {
            for row_z in within(z, radius) {
                let left = radius * radius - (row_y as f32 - y).powi(2) - (row_z as f32 - z).powi(2);
                if left > 0.0 {
                    let span = within(x, left.sqrt());
                    rows[(row_y * row_count + row_z) as usize] |= ((1 << span.len()) - 1) << span.start;
                }
            }
        }
    }
    site.spend(size);
    let mut is_built = false;
    for (mut row, index) in rows.into_iter().zip(0..) {
        while row != 0 {
            let offset = BlockPos::new(row.trailing_zeros() as i32, index / row_count, index % row_count);
            is_built |= visit(site, area.min + offset);
            row &= row - 1;
        }
    }
    is_built
}

/// How far along a segment each ball is, and its radius. Those that lie within another are left out.
fn balls(site: &mut Site, size: i32, length: f32) -> Vec<(f32, f32)> {
    let mut all = Vec::<(f32, f32)>::with_capacity(size as usize);
    for part in (0..size).map(|index| index as f32 / size as f32) {
        let radius = (((PI * part).sin() + 1.0) * site.random.fraction() * size as f32 / 16.0 + 1.0) / 2.0;
        let distance = |other: &(f32, f32)| (part - other.0) * length;
        while all.pop_if(|last| last.1 + distance(last) <= radius).is_some() {}
        if all.last().is_none_or(|last| radius + distance(last) > last.1) {
            all.push((part, radius));
        }
    }
    all
}

/// Whether a box reaches down to the bare land anywhere.
fn touches_ground(site: &Site, area: Area, origin: BlockPos) -> bool {
    let Area { min, max } = area;
    let is_under = |column| min.y <= site.bare_top(Heightmap::OceanFloor, column).y;
    // Most blobs are settled by the sections that their chunks have, or by one column.
    let mut chunks = area.chunks().map(|chunk| BlockPos::new(chunk.x * 16, min.y, chunk.z * 16));
    !chunks.all(|corner| site.canvas.is_empty_from(corner.down()))
        && (is_under(origin) || Area { min, max: BlockPos { y: min.y, ..max } }.positions().any(is_under))
}
