//! Telling clients of changes to the chunks that they have.

use bevy_ecs::prelude::*;
use skyholm_data::packet::Frames;
use skyholm_data::protocol::packets::play::{
    BlockEntityUpdateS2c, BlockUpdateS2c, ChunkDeltaUpdateS2c, PlayerActionResponseS2c,
};
use skyholm_data::protocol::{Encode, Packet, RawBytes, VarInt, VarLong, packet_id};
use skyholm_data::{BlockPos, ChunkPos};
use skyholm_world::Chunk;
use skyholm_world::chunk::{chunk_packet_head, client_nbt};
use skyholm_world::chunk_map::Changes;

use super::{Client, encoded, push_or_log};
use crate::dimension::{DimensionId, Dimensions};
use crate::entity::Location;
use crate::plugin::{Phase, Setup};

/// Past this, sending the chunk again is smaller, and costs the tick nothing.
const MAX_BLOCK_UPDATES_PER_CHUNK: usize = 1024;

#[derive(Debug, Encode, Packet)]
#[packet(id = packet_id::LIGHT_UPDATE_S2C)]
struct LightUpdateS2c<'a> {
    x: VarInt,
    z: VarInt,
    light: RawBytes<'a>,
}

pub fn build(setup: &mut Setup) {
    // A client shows the last state that it was sent once it has the acknowledgement, so that goes second.
    setup.system(Phase::Send, send_changes).system(Phase::Send, settle_predictions);
}

/// Sends a packet to the clients that have a block's chunk, but for one that has shown the effect already.
pub fn send_nearby<P: Packet + Encode>(
    world: &mut World,
    dimension: DimensionId,
    position: BlockPos,
    except: Option<Entity>,
    packet: &P,
) {
    let frames = encoded(packet);
    for player in players_nearby(world, dimension, position)
        .filter(|&player| Some(player) != except)
        .collect::<Vec<_>>()
    {
        world.get_mut::<Client>(player).iter_mut().for_each(|client| client.send_frames(&frames));
    }
}

/// The players whose clients have a block's chunk.
pub fn players_nearby(
    world: &World,
    dimension: DimensionId,
    position: BlockPos,
) -> impl Iterator<Item = Entity> {
    world.resource::<Dimensions>()[dimension]
        .viewers_of(position.to_chunk_pos())
        .iter()
        .map(|viewer| viewer.player)
}

fn send_changes(mut dimensions: ResMut<Dimensions>, mut clients: Query<&mut Client>) {
    dimensions.for_each_active(|_, dimension| {
        dimension.chunks.relight();
        for (position, changes) in dimension.chunks.take_changes() {
            let viewers = dimension.viewers_of(position);
            let Some(chunk) = dimension.chunks.chunk(position).filter(|_| !viewers.is_empty()) else {
                continue;
            };
            let frames = (!changes.is_replaced && changes.blocks.len() <= MAX_BLOCK_UPDATES_PER_CHUNK)
                .then(|| encode_changes(chunk, position, changes));
            let mut viewers = clients.iter_many_mut(viewers.iter().map(|viewer| viewer.player));
            while let Some(mut client) = viewers.fetch_next() {
                match &frames {
                    Some(frames) => client.send_frames(frames),
                    None => client.send_shared(chunk_packet_head(position), chunk.clone()),
                }
            }
        }
    });
}

fn encode_changes(chunk: &Chunk, position: ChunkPos, Changes { mut blocks, light, .. }: Changes) -> Frames {
    let mut frames = Frames::default();
    blocks.sort_unstable_by_key(|block| (block.y, block.z, block.x));
    blocks.dedup();
    for in_section in blocks.chunk_by(|a, b| a.y >> 4 == b.y >> 4) {
        if let [block] = *in_section {
            push_block(&mut frames, chunk, block);
            continue;
        }
        let [x, y, z] = [position.x, in_section[0].y >> 4, position.z].map(i64::from);
        let entries = in_section.iter().map(|&at| {
            VarLong(
                i64::from(chunk.block(at).to_raw()) << 12
                    | i64::from((at.x & 15) << 8 | (at.z & 15) << 4 | at.y & 15),
            )
        });
        let chunk_section_position = x << 42 | (z & 0x3f_ffff) << 20 | y & 0xf_ffff;
        push_or_log(&mut frames, &ChunkDeltaUpdateS2c { chunk_section_position, blocks: entries.collect() });
        in_section.iter().for_each(|&block| push_block_entity(&mut frames, chunk, block));
    }
    if light != [0; 2] {
        let mut bytes = Vec::new();
        chunk.put_light(&mut bytes, light);
        push_or_log(
            &mut frames,
            &LightUpdateS2c { x: position.x.into(), z: position.z.into(), light: RawBytes(&bytes) },
        );
    }
    frames
}

fn settle_predictions(dimensions: Res<Dimensions>, mut players: Query<(Entity, &Location, &mut Client)>) {
    for (player, location, mut client) in &mut players {
        for position in std::mem::take(&mut client.doubtful_blocks) {
            let (dimension, at) = (&dimensions[location.dimension], position.to_chunk_pos());
            let has_chunk = dimension.viewers_of(at).iter().any(|viewer| viewer.player == player);
            if let Some(chunk) =
                dimension.chunks.chunk(at).filter(|_| has_chunk && dimension.chunks.is_inside_world(position))
            {
                let mut frames = Frames::default();
                push_block(&mut frames, chunk, position);
                client.send_frames(&frames);
            }
        }
        if let Some(sequence) = client.sequence_to_acknowledge.take() {
            client.send(&PlayerActionResponseS2c { sequence: sequence.into() });
        }
        if !client.after_blocks.is_empty() {
            let frames = std::mem::take(&mut client.after_blocks);
            client.send_frames(&frames);
        }
    }
}

fn push_block(frames: &mut Frames, chunk: &Chunk, position: BlockPos) {
    push_or_log(
        frames,
        &BlockUpdateS2c { position, block_id: VarInt(chunk.block(position).to_raw().into()) },
    );
    push_block_entity(frames, chunk, position);
}

fn push_block_entity(frames: &mut Frames, chunk: &Chunk, position: BlockPos) {
    let Some((kind, saved)) = chunk.block(position).block_entity_kind().zip(chunk.block_entity(position))
    else {
        return;
    };
    let data = client_nbt(kind, saved);
    if !data.is_empty() {
        push_or_log(
            frames,
            &BlockEntityUpdateS2c {
                position,
                kind: VarInt(kind.id() as i32),
                data: std::borrow::Cow::Owned(data),
            },
        );
    }
}
