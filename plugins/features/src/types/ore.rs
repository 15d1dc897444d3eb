//! Blobs of ore, and ore that is scattered.

use skyholm_world::generation::blob::{Blob, MAX_SIZE};
use skyholm_world::jigsaw::processors::RuleTest;

use super::built;
use crate::prelude::*;

/// Vanilla's targets.
struct Targets {
    all: Vec<(RuleTest, Upgraded)>,
    /// The chance that a block which touches air stays as it is.
    discard_chance: f32,
    /// Whether all blocks of one state come to the same plain block, so that many can be set at once.
    goes_by_rows: bool,
}

pub fn by_predicates(config: Node, reader: &mut Reader) -> Option<Build> {
    let size = read_size(config, reader)?;
    let read = |own: Node| Some((Predicate::read(own.require("predicate"))?, own.states("state_provider")?));
    let targets: Vec<_> = config.require("targets").items().filter_map(read).collect();
    built(move |site, origin| {
        let Some(blob) = pick_blob(site, origin, size) else { return false };
        blob.cells(origin).fold(false, |is_built, at| {
            targets.iter().find(|own| own.0.holds(site, at)).is_some_and(|own| site.fill(at, &own.1))
                | is_built
        })
    })
}

pub fn by_rules(config: Node, reader: &mut Reader) -> Option<Build> {
    let (size, targets) = (read_size(config, reader)?, Targets::read(config)?);
    built(move |site, origin| {
        let Some(blob) = pick_blob(site, origin, size) else { return false };
        if targets.goes_by_rows {
            return targets.replace_rows(site, blob, origin);
        }
        blob.cells(origin).fold(false, |is_built, at| targets.replace(site, at) | is_built)
    })
}

pub fn scattered(config: Node, reader: &mut Reader) -> Option<Build> {
    let (size, targets) = (config.require("size").int(0..=MAX_SIZE)?, Targets::read(config)?);
    reader.reach += 7;
    built(move |site, origin| {
        (0..site.between(0, size)).fold(false, |is_built, index| {
            let at = site.near(origin, index.min(7), index.min(7));
            targets.replace(site, at) | is_built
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
        let all: Vec<_> = config.require("targets").items().filter_map(read).collect();
        let discard_chance = config.chance("discard_chance_on_air_exposure")?;
        let is_plain = |(test, ore): &(RuleTest, Upgraded)| {
            test.is_certain() && ore.original.is_none() && ore.state.block_entity_kind().is_none()
        };
        Some(Self { goes_by_rows: discard_chance == 0.0 && all.iter().all(is_plain), all, discard_chance })
    }

    fn replace(&self, site: &mut Site, at: BlockPos) -> bool {
        let old = site.block(at);
        site.spend(self.all.len() as i32 / 4);
        let Some((_, ore)) = self.all.iter().find(|own| own.0.passes(old, &mut site.random)) else {
            return false;
        };
        let must_be_buried = self.discard_chance > 0.0 && site.chance(self.discard_chance);
        !(must_be_buried && at.around().into_iter().any(|other| site.is_air(other)))
            && site.set(at, ore.clone())
    }

    fn replace_rows(&self, site: &mut Site, blob: &Blob, origin: BlockPos) -> bool {
        // A blob meets few states, so what each came to is kept.
        let (mut known, mut test_count, mut is_built) = ([None; 16], 0, false);
        let mut change = |old: BlockState| match &mut known[usize::from(old.to_raw() % 16)] {
            Some((state, new)) if *state == old => *new,
            slot => {
                test_count += self.all.len();
                let target = self.all.iter().find(|own| own.0.passes(old, &mut site.random));
                slot.insert((old, target.map(|own| own.1.state))).1
            }
        };
        for (start, cells) in blob.rows(origin) {
            is_built |= site.canvas.replace_in_row(start, cells, &mut change);
        }
        site.spend(2 * blob.cell_count() + (test_count / 4) as i32);
        is_built
    }
}

/// `None` if it would lie wholly above the bare land.
fn pick_blob(site: &mut Site, origin: BlockPos, size: i32) -> Option<&'static Blob> {
    let is_placed = site.spend(size + size * size / 8) && Blob::touches_ground(size, origin, site.canvas);
    is_placed.then(|| Blob::pick(size, &mut site.random))
}
