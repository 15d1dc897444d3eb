//! A player in the middle of an action, and the checks that every action shares.

use bevy_ecs::prelude::*;
use skyholm_data::protocol::{Encode, Packet, Sound};
use skyholm_data::text::translated;
use skyholm_data::{BlockPos, DVec3, GameMode, Hand, ItemKind, ItemStack, Text};
use skyholm_host::access::{bypass, has_permission};
use skyholm_host::entity::Location;
use skyholm_host::guard::{ActionKind, Cause, ask_guards};
use skyholm_host::player::{Client, Stance, send_nearby, tell_above_hotbar};
use skyholm_world::chunk_map::Unchangeable;
use skyholm_world::{Block, ChunkMap};

use crate::breaking::settle_neighbours;
use crate::containers::take_from;
use crate::inventory::wear_out;
use crate::land::Land;
use crate::menus::resend_slot;
use crate::places::{chunks, chunks_mut, middle_of, play_sound};
use crate::vitals::Dead;
use crate::{Inventory, give};

/// From the eyes to the middle of a block.
pub const REACH: f64 = 6.0;

/// Why an action did nothing.
pub enum Refusal {
    /// The client knows already, or should.
    Silent,
    /// Shown above the hotbar.
    Explained(Text),
}

impl<T: Into<Text>> From<T> for Refusal {
    fn from(message: T) -> Self {
        Self::Explained(message.into())
    }
}

pub type Outcome = Result<(), Refusal>;

pub struct Actor<'a> {
    pub world: &'a mut World,
    pub player: Entity,
    pub location: Location,
    pub stance: Stance,
    pub mode: GameMode,
}

impl Actor<'_> {
    /// Runs an action, tells the player if it was refused, and has its sequence number acknowledged.
    pub fn run(
        world: &mut World,
        player: Entity,
        sequence: Option<i32>,
        action: impl FnOnce(&mut Actor) -> Outcome,
    ) {
        let (Some(&location), Some(&stance), Some(&mode)) =
            (world.get(player), world.get(player), world.get(player))
        else {
            return;
        };
        let mut actor = Actor { world, player, location, stance, mode };
        sequence.into_iter().for_each(|sequence| actor.client().acknowledge(sequence));
        let can_act = actor.world.get::<Dead>(player).is_none() && mode != GameMode::Spectator;
        if can_act && let Err(Refusal::Explained(message)) = action(&mut actor) {
            tell_above_hotbar(world, player, message);
        }
    }

    pub fn chunks(&self) -> &ChunkMap {
        chunks(self.world, self.location.dimension)
    }

    pub fn held(&self, hand: Hand) -> Option<&ItemStack> {
        self.world.get::<Inventory>(self.player)?.held(hand)
    }

    pub fn inventory(&mut self) -> Mut<'_, Inventory> {
        self.world.get_mut(self.player).expect("a player who acts has an inventory")
    }

    pub fn client(&mut self) -> Mut<'_, Client> {
        self.world.get_mut(self.player).expect("a player who acts has a client")
    }

    pub fn eyes(&self) -> DVec3 {
        self.stance.eyes(self.location.position)
    }

    /// Whether they may handle blocks that run commands.
    pub fn is_game_master(&self) -> bool {
        self.mode == GameMode::Creative && has_permission(self.world, self.player, bypass::COMMAND_BLOCKS, 2)
    }

    /// Has a block's true state sent, if it is near enough for the client to have guessed at it.
    pub fn doubt(&mut self, position: BlockPos) {
        if middle_of(position).distance(self.eyes()) <= 2.0 * REACH {
            self.client().resend_block(position);
        }
    }

    pub fn check_reach(&self, position: BlockPos) -> Outcome {
        let can_reach = middle_of(position).distance(self.eyes()) <= REACH;
        if can_reach { Ok(()) } else { Err(Refusal::Silent) }
    }

    /// Whether the game mode, the world and the guards all let them do this to a block.
    pub fn check_allowed(&self, kind: ActionKind, position: BlockPos) -> Outcome {
        if self.mode == GameMode::Adventure
            && matches!(kind, ActionKind::Break | ActionKind::Place | ActionKind::Fertilise)
        {
            return Err(Refusal::Silent);
        }
        let top = self.chunks().kind().min_y() + self.chunks().kind().height() - 1;
        match self.chunks().check_changeable(position) {
            Ok(()) => Ok(ask_guards(
                self.world,
                Cause::Player(self.player),
                kind,
                self.location.dimension,
                position,
            )?),
            Err(Unchangeable::OutsideWorld) if position.y > top => {
                Err(translated("build.tooHigh", &[&top]).into())
            }
            Err(error) => Err(error.to_string().into()),
        }
    }

    /// Has a hand's slot sent again, since the client may have predicted that it changed.
    pub fn doubt_hand(&mut self, hand: Hand) {
        let slot = self.world.get::<Inventory>(self.player).map_or(0, |inventory| inventory.slot_of(hand));
        resend_slot(self.world, self.player, slot);
    }

    pub fn pay(&mut self, hand: Hand, leftover: Option<ItemKind>) {
        use_up(self.world, self.player, hand, leftover);
    }

    /// Swaps one of what a hand holds for another item. Creative mode gets that and keeps its own.
    pub fn exchange(&mut self, hand: Hand, returned: ItemStack) {
        self.pay(hand, None);
        match self.held(hand) {
            None => *self.inventory().held_mut(hand) = Some(returned),
            Some(_) => _ = give(self.world, self.player, returned),
        }
    }

    pub fn wear(&mut self, hand: Hand, points: i32) {
        let slot = self.inventory().slot_of(hand);
        if points > 0 {
            wear_out(self.world, self.player, slot, points);
        }
    }

    pub fn on_land<R>(&mut self, rule: impl FnOnce(&mut Land) -> R) -> R {
        Land::run(self.world, self.location.dimension, rule)
    }

    /// Plays a sound where the player is, to them too.
    pub fn play_to_all(&mut self, sound: Sound) {
        play_sound(self.world, self.location.dimension, self.location.position, sound, None);
    }

    /// Sets blocks that have passed [`Self::check_allowed`], and lets their neighbours follow.
    pub fn set_blocks(&mut self, blocks: impl IntoIterator<Item = (BlockPos, impl Into<Block>)>) {
        let chunks = chunks_mut(self.world, self.location.dimension);
        let changed = blocks.into_iter().filter_map(|(position, block)| {
            let old = chunks.block(position);
            (chunks.set_block(position, block) == Ok(true)).then_some((position, old))
        });
        let changed = changed.collect();
        settle_neighbours(self.world, self.location.dimension, changed);
    }

    /// Sends an effect to the others nearby. The player's own client has played it already.
    pub fn show_others<P: Packet + Encode>(&mut self, position: BlockPos, packet: &P) {
        send_nearby(self.world, self.location.dimension, position, Some(self.player), packet);
    }

    pub fn play_to_others(&mut self, position: BlockPos, sound: Sound) {
        play_sound(self.world, self.location.dimension, middle_of(position), sound, Some(self.player));
    }
}

/// Uses up one of what a hand holds and gives back `leftover`, such as the emptied bucket, unless in creative mode.
pub fn use_up(world: &mut World, player: Entity, hand: Hand, leftover: Option<ItemKind>) -> Option<()> {
    (world.get(player) != Some(&GameMode::Creative)).then_some(())?;
    let held = world.get_mut::<Inventory>(player)?.into_inner().held_mut(hand);
    take_from(held, 1)?;
    let leftover = ItemStack::new(leftover?, 1, None);
    match held {
        None => *held = Some(leftover),
        Some(_) => _ = give(world, player, leftover),
    }
    Some(())
}
