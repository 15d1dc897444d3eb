//! A player in the middle of an action, and the checks that every action shares.

use bevy_ecs::prelude::*;
use skyholm_data::protocol::packets::play::PlaySoundS2c;
use skyholm_data::protocol::sound::{Sound, SoundCategory, SoundId};
use skyholm_data::protocol::{Encode, Packet};
use skyholm_data::text::translated;
use skyholm_data::{BlockPos, DVec3, GameMode, Hand, ItemKind, ItemStack, Text};
use skyholm_host::access::permission_level;
use skyholm_host::dimension::{ChunkAccess, Dimensions};
use skyholm_host::entity::Location;
use skyholm_host::guard::{ActionKind, Cause, ask_guards};
use skyholm_host::player::{Client, Stance, send_nearby, tell_above_hotbar};
use skyholm_world::chunk_map::Unchangeable;
use skyholm_world::{Block, ChunkMap};

use crate::Inventory;
use crate::blocks::shapes::update_neighbours;

/// From the eyes to the middle of a block.
const REACH: f64 = 6.0;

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
        if let Err(Refusal::Explained(message)) = action(&mut actor) {
            tell_above_hotbar(world, player, message);
        }
    }

    pub fn chunks(&self) -> &ChunkMap {
        self.world.resource::<Dimensions>()[self.location.dimension].chunks()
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
        self.mode == GameMode::Creative && permission_level(self.world, self.player) >= 2
    }

    /// Has a block's true state sent, if it is near enough for the client to have guessed at it.
    pub fn doubt(&mut self, position: BlockPos) {
        if middle_of(position).distance(self.eyes()) <= 2.0 * REACH {
            self.client().resend_block(position);
        }
    }

    pub fn check_reach(&self, position: BlockPos) -> Outcome {
        let can_reach =
            middle_of(position).distance(self.eyes()) <= REACH && self.mode != GameMode::Spectator;
        if can_reach { Ok(()) } else { Err(Refusal::Silent) }
    }

    /// Whether the game mode, the world and the guards all let them do this to a block.
    pub fn check_allowed(&self, kind: ActionKind, position: BlockPos) -> Outcome {
        if self.mode == GameMode::Spectator || (self.mode == GameMode::Adventure && kind != ActionKind::Use) {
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

    /// Uses up one of what a hand holds, unless the player is in creative mode.
    pub fn pay(&mut self, hand: Hand, leftover: Option<ItemKind>) -> Outcome {
        let is_paid = self.mode == GameMode::Creative || self.inventory().use_one(hand, leftover);
        if is_paid { Ok(()) } else { Err("Your inventory is full".into()) }
    }

    /// Sets blocks that have passed [`Self::check_allowed`], and lets their neighbours follow.
    pub fn set_blocks(&mut self, blocks: impl IntoIterator<Item = (BlockPos, impl Into<Block>)>) {
        let chunks =
            self.world.resource_mut::<Dimensions>().into_inner()[self.location.dimension].chunks_mut();
        let changed = blocks.into_iter().filter_map(|(position, block)| {
            (chunks.set_block(position, block) == Ok(true)).then_some(position)
        });
        let changed: Vec<_> = changed.collect();
        update_neighbours(chunks, &changed);
    }

    /// Sends an effect to the others nearby. The player's own client has played it already.
    pub fn show_others<P: Packet + Encode>(&mut self, position: BlockPos, packet: &P) {
        send_nearby(self.world, self.location.dimension, position, Some(self.player), packet);
    }

    pub fn play_to_others(&mut self, position: BlockPos, sound: Sound) {
        let id = SoundId::Direct { id: sound.to_ident().into(), range: None };
        // The seed picks one of the sound's variants.
        let (eighths, seed) =
            ((middle_of(position) * 8.0).as_ivec3(), (position.x ^ position.y ^ position.z).into());
        self.show_others(
            position,
            &PlaySoundS2c {
                id,
                category: SoundCategory::Block,
                position: eighths,
                volume: 1.0,
                pitch: 0.9,
                seed,
            },
        );
    }
}

pub fn middle_of(position: BlockPos) -> DVec3 {
    DVec3::new(position.x.into(), position.y.into(), position.z.into()) + 0.5
}
