//! One dimension, as a rule sees it while it runs. What a rule sets off is queued, and follows when it has ended.

use rand::rngs::StdRng;
use skyholm_data::protocol::packets::play::{BlockEventS2c, WorldEventS2c};
use skyholm_host::clock::Clock;
use skyholm_host::guard::ask_guards;
use skyholm_host::player::send_nearby;

use crate::prelude::*;
use crate::simulation::{self, Subject, Update};
use crate::{breaking, entities, places};

pub struct Land<'a> {
    pub world: &'a mut World,
    pub dimension: DimensionId,
}

/// Sounds and particles that the protocol has a number for.
#[derive(Clone, Copy)]
pub enum Effect {
    Dispense = 1000,
    DispenseFail = 1001,
    Launch = 1002,
    Extinguish = 1009,
    AnvilBroken = 1029,
    AnvilLand = 1031,
    Travel = 1032,
    Brew = 1035,
    EndPortalOpen = 1038,
    Compost = 1500,
    Fizz = 1501,
    BurnOut = 1502,
    EyePlaced = 1503,
    BoneMeal = 1505,
    Smoke = 2000,
    BlockBroken = 2001,
    Splash = 2002,
    Spawn = 2004,
}

impl Land<'_> {
    /// Runs a rule, and then all the updates that follow from it, unless that is left to a rule further out.
    pub fn run<R>(world: &mut World, dimension: DimensionId, rule: impl FnOnce(&mut Land) -> R) -> R {
        simulation::with_updates_held(world, |world| rule(&mut Land { world, dimension }))
    }

    pub fn chunks(&self) -> &ChunkMap {
        places::chunks(self.world, self.dimension)
    }

    pub fn block(&self, position: BlockPos) -> BlockState {
        self.chunks().block(position)
    }

    pub fn nbt(&self, position: BlockPos) -> Option<&Compound> {
        self.chunks().block_entity(position)
    }

    /// For a change that clients cannot see.
    pub fn nbt_mut(&mut self, position: BlockPos) -> Option<&mut Compound> {
        places::chunks_mut(self.world, self.dimension).block_entity_mut(position)
    }

    /// A number in a block entity, or 0.
    pub fn number(&self, position: BlockPos, key: &str) -> i32 {
        self.nbt(position).and_then(|nbt| nbt.int(key)).unwrap_or(0)
    }

    /// Sets a block, and says whether that changed anything. Its neighbours will follow.
    pub fn set(&mut self, position: BlockPos, block: impl Into<Block>) -> bool {
        let old = self.block(position);
        let has_changed = self.set_quietly(position, block);
        if has_changed {
            self.queue(Update::Changed(position, old));
        }
        has_changed
    }

    /// The same, with no effect on its neighbours.
    pub fn set_quietly(&mut self, position: BlockPos, block: impl Into<Block>) -> bool {
        self.spend(2);
        places::chunks_mut(self.world, self.dimension).set_block(position, block) == Ok(true)
    }

    /// Like [`Self::set`], if the guards allow it.
    pub fn set_as(&mut self, cause: Cause, position: BlockPos, state: BlockState) -> bool {
        let kind = if state.is_air() { ActionKind::Break } else { ActionKind::Place };
        self.allows(cause, kind, position) && self.set(position, state)
    }

    /// Whether a block can be changed, and the guards let this be done to it.
    pub fn allows(&self, cause: Cause, kind: ActionKind, position: BlockPos) -> bool {
        self.chunks().check_changeable(position).is_ok()
            && match cause {
                Cause::Force(Force::Mob, _) => self.allows_grief(kind, position),
                _ => ask_guards(self.world, cause, kind, self.dimension, position).is_ok(),
            }
    }

    /// Whether a mob may do lasting harm here. It is a stranger to every protected place, even the one that it is in.
    pub fn allows_grief(&self, kind: ActionKind, position: BlockPos) -> bool {
        rules::is_on(self.world, "mobGriefing")
            && ask_guards(self.world, Cause::Force(Force::Mob, None), kind, self.dimension, position).is_ok()
    }

    /// Whether the guards let something be built in each chunk of an area, loaded or not.
    pub fn guards_allow_all(&self, cause: Cause, area: Area) -> bool {
        area.chunks().all(|chunk| {
            let position =
                BlockPos::new((chunk.x * 16).max(area.min.x), area.min.y, (chunk.z * 16).max(area.min.z));
            ask_guards(self.world, cause, ActionKind::Place, self.dimension, position).is_ok()
        })
    }

    /// Breaks a block, with its drops.
    pub fn destroy(&mut self, position: BlockPos) {
        self.spend(16);
        breaking::break_block(self.world, self.dimension, position, None);
    }

    /// Has a block look at its surroundings again.
    pub fn poke(&mut self, position: BlockPos) {
        self.queue(Update::Poke(position));
    }

    pub fn queue(&mut self, update: Update) {
        simulation::queue(self.world, self.dimension, update);
    }

    /// Has the block that is here now ticked after a delay, unless it has a tick coming.
    pub fn schedule(&mut self, position: BlockPos, delay: u32) {
        self.schedule_with_priority(position, delay, 0);
    }

    /// Of the ticks that are due together, those with a lower priority run first.
    pub fn schedule_with_priority(&mut self, position: BlockPos, delay: u32, priority: i32) {
        let subject = Subject::Block(self.block(position).to_kind());
        simulation::schedule(self, position, subject, delay, priority);
    }

    /// Counts work against the budget of the area that set it off. A unit is about one block looked at and acted on.
    pub fn spend(&mut self, units: u32) {
        simulation::spend(self.world, units);
    }

    pub fn now(&self) -> u64 {
        self.world.resource::<Clock>().tick
    }

    pub fn rng(&mut self) -> &mut StdRng {
        places::chance(self.world)
    }

    pub fn one_in(&mut self, odds: i32) -> bool {
        self.rng().gen_range(0..odds.max(1)) == 0
    }

    /// A block at random, up to this far away on each axis.
    pub fn near(&mut self, position: BlockPos, reach: [i32; 3]) -> BlockPos {
        position + reach.map(|reach| self.rng().gen_range(-reach..=reach)).into()
    }

    pub fn any_side(&mut self) -> Direction {
        Direction::HORIZONTAL[self.rng().gen_range(0..4)]
    }

    pub fn light(&self, layer: Layer, position: BlockPos) -> u8 {
        self.chunks().chunk(position.to_chunk_pos()).map_or(0, |chunk| chunk.light(layer, position))
    }

    /// The light here at noon.
    pub fn brightness(&self, position: BlockPos) -> u8 {
        self.light(Layer::Sky, position).max(self.light(Layer::Block, position))
    }

    /// The light here at this hour, and in this weather.
    pub fn brightness_now(&self, position: BlockPos) -> u8 {
        crate::Spot { world: self.world, dimension: self.dimension, cell: position }.light()
    }

    pub fn is_nether(&self) -> bool {
        self.chunks().kind() == DimensionKind::Nether
    }

    pub fn sound(&mut self, position: BlockPos, sound: Sound) {
        places::play_sound(self.world, self.dimension, middle_of(position), sound, None);
    }

    pub fn effect(&mut self, location: BlockPos, effect: Effect, data: i32) {
        let packet = WorldEventS2c { event: effect as i32, location, data, disable_relative_volume: false };
        send_nearby(self.world, self.dimension, location, None, &packet);
    }

    /// Has clients act out what the block here does, such as a piston's stroke.
    pub fn block_event(&mut self, position: BlockPos, action_id: u8, action_parameter: u8) {
        let block_type = i32::from(self.block(position).to_kind().to_raw()).into();
        let packet = BlockEventS2c { position, action_id, action_parameter, block_type };
        send_nearby(self.world, self.dimension, position, None, &packet);
    }

    /// Pops some of an item out of a block.
    pub fn pop(&mut self, position: BlockPos, item: ItemKind, count: u8) {
        entities::drop_at(
            self.world,
            self.dimension,
            middle_of(position),
            &ItemStack::new(item, count, None),
        );
    }
}

/// Plays an effect to one player.
pub fn send_effect(world: &mut World, player: Entity, effect: Effect) {
    let packet = WorldEventS2c {
        event: effect as i32,
        location: BlockPos::default(),
        data: 0,
        disable_relative_volume: false,
    };
    places::send(world, player, &packet);
}
