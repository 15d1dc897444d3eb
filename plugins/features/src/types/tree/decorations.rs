//! What is added to a tree once it stands.

use skyholm_data::List;

use crate::prelude::*;
use crate::types::square;

const TYPES: [&str; 6] =
    ["trunk_vine", "leave_vine", "cocoa", "beehive", "alter_ground", "attached_to_leaves"];
const VINE_LENGTH: i32 = 5;

pub struct Grown<'a> {
    pub logs: &'a [(BlockPos, BlockState)],
    pub leaves: &'a [(BlockPos, BlockState)],
    pub roots: &'a [BlockPos],
}

pub enum Decoration {
    TrunkVines,
    LeafVines(f32),
    Cocoa(f32),
    Nest(f32),
    Ground(States),
    Attached(Attached),
}

pub struct Attached {
    chance: f32,
    /// How near to one no other may be.
    spacing: BlockPos,
    room: i32,
    states: States,
    sides: Vec<Direction>,
}

impl Decoration {
    pub fn read(node: Node) -> Option<Self> {
        let (kind, chance) = (node.require("type"), || node.chance("probability"));
        Some(match short_id(kind.text()?) {
            "trunk_vine" => Self::TrunkVines,
            "leave_vine" => Self::LeafVines(chance()?),
            "cocoa" => Self::Cocoa(chance()?),
            "beehive" => Self::Nest(chance()?),
            "alter_ground" => Self::Ground(node.states("provider")?),
            "attached_to_leaves" => {
                let number = |key, least| node.require(key).int(least..=16);
                let (across, names) = (
                    number("exclusion_radius_xz", 0)?,
                    Direction::ALL.map(|own| (own.prop_value().to_str(), own)),
                );
                Self::Attached(Attached {
                    chance: chance()?,
                    spacing: BlockPos::new(across, number("exclusion_radius_y", 0)?, across),
                    room: number("required_empty_blocks", 1)?,
                    states: node.states("block_provider")?,
                    sides: node.require("directions").items().filter_map(|own| own.choice(&names)).collect(),
                })
            }
            _ => return kind.unknown_type("tree decorator", &TYPES),
        })
    }

    pub fn apply(&self, site: &mut Site, tree: &Grown) {
        let lowest = tree.logs.iter().map(|log| log.0).min_by_key(|log| log.y);
        let Some(lowest) = lowest.filter(|_| site.spend((tree.logs.len() + tree.leaves.len()) as i32)) else {
            return;
        };
        match self {
            Self::TrunkVines => hang_vines(site, tree.logs, 2.0 / 3.0, 1),
            Self::LeafVines(chance) => hang_vines(site, tree.leaves, *chance, VINE_LENGTH),
            Self::Cocoa(chance) if site.chance(*chance) => {
                for (log, side) in sides_of(tree.logs).filter(|own| own.0.y <= lowest.y + 2) {
                    if site.one_in(4) && site.is_air(log.step(side)) {
                        let pod = BlockState::COCOA.with_number(PropName::Age, site.between(0, 2));
                        site.set(log.step(side), pod.with_facing(side.opposite()));
                    }
                }
            }
            Self::Nest(chance) if site.chance(*chance) => _ = hang_nest(site, tree, lowest),
            Self::Ground(states) => {
                let feet = tree.logs.iter().map(|log| &log.0).chain(tree.roots).filter(|at| at.y <= lowest.y);
                for &foot in feet.take(4) {
                    let stray = foot + BlockPos::new(site.between(-3, 3), 0, site.between(-3, 3));
                    [foot, stray].into_iter().for_each(|centre| alter_ground(site, centre, states));
                }
            }
            Self::Attached(attached) => attached.apply(site, tree),
            Self::Cocoa(_) | Self::Nest(_) => {}
        }
    }
}

impl Attached {
    fn apply(&self, site: &mut Site, tree: &Grown) {
        let mut taken = Vec::<Area>::new();
        for leaf in site.random.shuffled(tree.leaves) {
            let Some(&side) = site.any(&self.sides).filter(|_| site.chance(self.chance)) else { continue };
            let at = leaf.0.step(side);
            if site.spend(taken.len() as i32)
                && (0..self.room).all(|step| site.is_air(at.along(side, step)))
                && !taken.iter().any(|area| area.contains(at))
            {
                taken.push(Area { min: at - self.spacing, max: at + self.spacing });
                site.fill(at, &self.states);
            }
        }
    }
}

fn sides_of(blocks: &[(BlockPos, BlockState)]) -> impl Iterator<Item = (BlockPos, Direction)> {
    blocks.iter().flat_map(|block| Direction::HORIZONTAL.map(|side| (block.0, side)))
}

fn hang_vines(site: &mut Site, holders: &[(BlockPos, BlockState)], chance: f32, length: i32) {
    for (holder, side) in sides_of(holders) {
        let (top, length) = (holder.step(side), if site.chance(chance) { length } else { 0 });
        let vine = || BlockState::VINE.with_flag(side.opposite().prop_name(), true);
        _ = (0..length)
            .map(|y| top.along(Direction::Down, y))
            .all(|at| site.is_air(at) && site.set(at, vine()));
    }
}

/// A nest with bees in it, just under the leaves, that opens to the south.
fn hang_nest(site: &mut Site, tree: &Grown, lowest: BlockPos) -> Option<bool> {
    let y = tree.leaves.iter().map(|leaf| leaf.0.y - 1).min().unwrap_or(lowest.y + 2).max(lowest.y + 1);
    let beside = sides_of(tree.logs).filter(|own| own.0.y == y && own.1 != Direction::North);
    let spots = site.random.shuffled(beside.map(|(log, side)| log.step(side)));
    let at = spots.into_iter().find(|&at| site.is_air(at) && site.is_air(at.step(Direction::South)))?;
    let bees = (0..site.between(2, 3)).map(|_| {
        let bee = compound! { "id" => "minecraft:bee" };
        compound! { "EntityData" => bee, "TicksInHive" => site.between(0, 598), "MinOccupationTicks" => 600 }
    });
    let nbt = compound! { "Bees" => List::Compound(bees.collect()) };
    Some(site.put(at, BlockState::BEE_NEST.with_facing(Direction::South).into(), Some(nbt)))
}

fn alter_ground(site: &mut Site, centre: BlockPos, states: &States) {
    for (x, z) in square(2).filter(|(x, z)| (x * z).abs() < 4) {
        let ground = site
            .seek(centre + BlockPos::new(x, 2, z), Direction::Down, 6, |state| state.is_in(BlockTag::Dirt));
        ground.map(|at| site.fill(at, states));
    }
}
