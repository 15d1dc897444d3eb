//! What clings and hangs: vines, lichen, and the vines of the Nether.

use super::built;
use crate::prelude::*;

const OLDEST: i32 = 25;
const MAX_SPREAD: i32 = 32;

pub fn hanging(config: Node, _: &mut Reader) -> Option<Build> {
    let listed = config.any(&["block", "state"]).lenient();
    let blocks =
        Weighted::read(listed, read_state).or_else(|| Weighted::new([(BlockState::VINE.into(), 1)]))?;
    let holders = Some(config.get("can_place_on").lenient())
        .filter(|own| own.json().is_some_and(|value| !value.as_array().is_some_and(Vec::is_empty)))
        .and_then(BlockSet::read);
    let length =
        IntProvider::read(config.get("max_length").lenient(), 1..=256).unwrap_or(IntProvider::Constant(1));
    built(move |site, origin| {
        let (entry, mut at) = (blocks.pick(&mut site.random), origin);
        while origin.y - at.y < site.draw(&length) && site.is_air(at) {
            let holds = |&side: &Direction| {
                site.has_face(at, side)
                    && holders.as_ref().is_none_or(|set| set.contains(site.block(at.step(side))))
            };
            let above = site.block(at.up());
            let is_copied =
                |side: &Direction| above.is(entry.state.to_kind()) && above.flag(side.prop_name());
            let faces: Vec<_> = match Direction::ALL[1..].iter().copied().find(holds) {
                Some(side) => vec![side],
                None => Direction::HORIZONTAL.into_iter().filter(is_copied).collect(),
            };
            let state = faces.iter().fold(entry.state, |state, side| state.with_flag(side.prop_name(), true));
            if faces.is_empty() || !site.set(at, Upgraded { state, ..entry.clone() }) {
                break;
            }
            at = at.down();
        }
        at != origin
    })
}

struct Lichen {
    block: Upgraded,
    holders: BlockSet,
    sides: Vec<Direction>,
}

pub fn lichen(config: Node, reader: &mut Reader) -> Option<Build> {
    let has_side = |side: &Direction| {
        let key =
            ["can_place_on_floor", "can_place_on_ceiling", "can_place_on_wall"][(*side as usize).min(2)];
        config.get(key).flag(false)
    };
    let lichen = Lichen {
        block: read_state(config.get("block")).unwrap_or(BlockState::GLOW_LICHEN.into()),
        holders: BlockSet::read(config.require("can_be_placed_on"))?,
        sides: Direction::ALL.into_iter().filter(has_side).collect(),
    };
    let range = config.get("search_range").int(1..=64).unwrap_or(10);
    let spread_chance = config.get("chance_of_spreading").float(0.0..=1.0).unwrap_or(0.5);
    // A search ends at the canvas's edge, so a long one need not make a dimension wait for a second ring of chunks.
    reader.reach += (range + 1).min(16);
    built(move |site, origin| {
        if !is_still(site.block(origin)) {
            return false;
        }
        let sides = site.random.shuffled(lichen.sides.iter().copied());
        let rays = sides.iter().flat_map(|&way| {
            (1..=range).map(move |step| origin.along(way, step)).take_while(|&at| lichen.has_room(site, at))
        });
        let held = |at| Some((at, sides.iter().copied().find(|&side| lichen.is_held(site, at, side))?));
        let Some((at, side)) = [origin].into_iter().chain(rays).find_map(held) else { return false };
        if site.chance(spread_chance) {
            let beside = site.random.shuffled(at.around()).into_iter();
            let next = { beside }.find(|&own| lichen.has_room(site, own) && lichen.is_held(site, own, side));
            next.map(|next| lichen.attach(site, next, side));
        }
        lichen.attach(site, at, side)
    })
}

impl Lichen {
    fn has_room(&self, site: &Site, at: BlockPos) -> bool {
        is_still(site.block(at)) || site.block(at).is(self.block.state.to_kind())
    }

    fn is_held(&self, site: &Site, at: BlockPos, side: Direction) -> bool {
        self.holders.contains(site.block(at.step(side)))
    }

    fn attach(&self, site: &mut Site, at: BlockPos, side: Direction) -> bool {
        let old = site.block(at);
        let state = if old.is(self.block.state.to_kind()) { old } else { self.block.state };
        let state =
            state.with_flag(side.prop_name(), true).with_flag(PropName::Waterlogged, old.has_water_source());
        site.set(at, Upgraded { state, ..self.block.clone() })
    }
}

/// Lichen in flowing water would dam it.
fn is_still(state: BlockState) -> bool {
    state.is_air() || state == BlockState::WATER
}

pub fn twisting(config: Node, reader: &mut Reader) -> Option<Build> {
    let [across, up, longest] =
        ["spread_width", "spread_height", "max_height"].map(|key| config.require(key).int(1..=MAX_SPREAD));
    let (across, up, longest) = (across?, up?, longest?);
    let grounds = BlockSet::of([BlockKind::Netherrack, BlockKind::WarpedNylium, BlockKind::WarpedWartBlock]);
    reader.reach += across;
    built(move |site, origin| {
        let is_bed = |site: &Site, at: BlockPos| site.is_air(at) && grounds.contains(site.block(at.down()));
        is_bed(site, origin)
            && site.repeat(across * across, |site| {
                let from = origin + [across, up, across].map(|reach| site.between(-reach, reach)).into();
                let foot = site.seek(from.down(), Direction::Down, MAX_SPREAD, |state| !state.is_air());
                foot.map(BlockPos::up).filter(|&at| is_bed(site, at)).is_some_and(|at| {
                    let length = strand_length(site, longest);
                    strand(site, at, Direction::Up, length)
                })
            })
    })
}

pub fn weeping(_: Node, reader: &mut Reader) -> Option<Build> {
    reader.reach += 7;
    built(|site, origin| {
        let is_wart = |site: &Site, at| site.block(at) == BlockState::NETHER_WART_BLOCK;
        let is_hook = |site: &Site, at: BlockPos| {
            site.is_air(at) && (is_wart(site, at.up()) || site.block(at.up()) == BlockState::NETHERRACK)
        };
        if !is_hook(site, origin) {
            return false;
        }
        site.set(origin, BlockState::NETHER_WART_BLOCK);
        site.repeat(200, |site| {
            let at = site.near(origin.along(Direction::Down, 1), 5, 3);
            let is_bud =
                site.is_air(at) && at.around().into_iter().filter(|&own| is_wart(site, own)).count() == 1;
            is_bud && site.set(at, BlockState::NETHER_WART_BLOCK)
        });
        site.repeat(100, |site| {
            let (at, length) = (site.near(origin.along(Direction::Down, 2), 7, 4), strand_length(site, 8));
            is_hook(site, at) && strand(site, at, Direction::Down, length)
        });
        true
    })
}

/// Twisting vines upward or weeping ones downward, as far as there is air.
pub fn strand(site: &mut Site, from: BlockPos, side: Direction, length: i32) -> bool {
    let (stem, tip) = match side {
        Direction::Up => (BlockState::TWISTING_VINES_PLANT, BlockState::TWISTING_VINES),
        _ => (BlockState::WEEPING_VINES_PLANT, BlockState::WEEPING_VINES),
    };
    let length = (0..length).take_while(|&step| site.is_air(from.along(side, step))).count() as i32;
    let tip = tip.with_number(PropName::Age, site.between(17, OLDEST));
    (0..length).all(|step| site.set(from.along(side, step), if step == length - 1 { tip } else { stem }))
        && length > 0
}

fn strand_length(site: &mut Site, longest: i32) -> i32 {
    if site.one_in(5) { 1 } else { site.between(1, longest) * if site.one_in(6) { 2 } else { 1 } }
}
