//! Which blocks one stroke of a piston moves, and which it breaks.

use BlockKind::*;

use crate::blocks::both_halves;
use crate::breaking::is_of_a_mod;
use crate::prelude::*;

const MAX_MOVED: usize = 12;

pub struct Load {
    pub piston: BlockPos,
    pub moved: Vec<(BlockPos, BlockState)>,
    pub crushed: Vec<BlockPos>,
}

#[derive(PartialEq)]
enum Reaction {
    Moves,
    /// It is pushed, but nothing sticks to it.
    Slides,
    Breaks,
    Stays,
}

impl Load {
    /// `None` if the piston cannot move it, or the guards refuse any part.
    pub fn find(land: &mut Land, piston: BlockPos, facing: Direction, is_extending: bool) -> Option<Self> {
        let (direction, cause) = (
            if is_extending { facing } else { facing.opposite() },
            Cause::Force(Force::Machine, Some(piston)),
        );
        let mut load = Self { piston, moved: Vec::new(), crushed: Vec::new() };
        // Each block with whether it is pushed into, rather than dragged along.
        let mut open = vec![(piston.along(facing, if is_extending { 1 } else { 2 }), is_extending)];
        land.spend(16);
        while let Some((position, is_pushed)) = open.pop() {
            let state = land.block(position);
            (!is_pushed || land.allows(cause, ActionKind::Place, position)).then_some(())?;
            if state.is_air() || load.moved.iter().any(|own| own.0 == position) {
                continue;
            }
            match (
                if position == piston { Reaction::Stays } else { reaction(land, position, state) },
                is_pushed,
            ) {
                (Reaction::Stays, true) => return None,
                (Reaction::Breaks, true) => load.crushed.push(position),
                (Reaction::Moves, _) | (Reaction::Slides, true) => {
                    (load.moved.len() < MAX_MOVED && land.allows(cause, ActionKind::Break, position))
                        .then_some(())?;
                    load.moved.push((position, state));
                    open.extend(
                        position
                            .around()
                            .into_iter()
                            .filter(|&other| sticks(state, land.block(other)))
                            .map(|other| (other, false)),
                    );
                    open.push((position.step(direction), true));
                }
                _ => {}
            }
        }
        let mut crushed = load.crushed.iter().flat_map(|&position| both_halves(land.chunks(), position));
        crushed.all(|half| land.allows(cause, ActionKind::Break, half)).then_some(())?;
        drop(crushed);
        Some(load)
    }
}

/// Slime and honey hold anything but each other.
fn sticks(block: BlockState, other: BlockState) -> bool {
    (block.is(SlimeBlock) && !other.is(HoneyBlock)) || (block.is(HoneyBlock) && !other.is(SlimeBlock))
}

fn reaction(land: &Land, position: BlockPos, state: BlockState) -> Reaction {
    use BlockTag::{Beds, CandleCakes, Doors, Leaves, PressurePlates, Rails, ShulkerBoxes, WoolCarpets};
    let (name, is) = (state.to_kind().to_str(), |tag| state.is_in(tag));
    let is_stand_in =
        land.chunks().chunk(position.to_chunk_pos()).is_some_and(|chunk| chunk.is_stand_in(position));
    match state.to_kind() {
        // Moving a mod's block would lose what it is.
        _ if is_stand_in || is_of_a_mod(land.chunks(), position) => Reaction::Stays,
        CryingObsidian | Grindstone | Lodestone | Obsidian | PistonHead | ReinforcedDeepslate
        | RespawnAnchor => Reaction::Stays,
        _ if state.hardness() < 0.0 || state.flag(PropName::Extended) || is(BlockTag::Anvil) => {
            Reaction::Stays
        }
        Bamboo | BambooSapling | Bell | BuddingAmethyst | Cactus | Cake | CarvedPumpkin | Cobweb
        | DecoratedPot | DragonEgg | JackOLantern | Lantern | Melon | MossBlock | PointedDripstone
        | Pumpkin | SoulLantern | SuspiciousGravel | SuspiciousSand | TurtleEgg => Reaction::Breaks,
        _ if [Beds, CandleCakes, Doors, Leaves, PressurePlates, ShulkerBoxes].into_iter().any(is) => {
            Reaction::Breaks
        }
        _ if name.ends_with("amethyst_bud") || name == "amethyst_cluster" => Reaction::Breaks,
        EndRod | PowderSnow => Reaction::Moves,
        _ if is(Rails) || is(WoolCarpets) => Reaction::Moves,
        DaylightDetector | Campfire | SoulCampfire => Reaction::Stays,
        _ if !state.physics().solid && !state.is_in(BlockTag::Trapdoors) => Reaction::Breaks,
        _ if state.block_entity_kind().is_some() => Reaction::Stays,
        _ if name.ends_with("glazed_terracotta") => Reaction::Slides,
        _ => Reaction::Moves,
    }
}
