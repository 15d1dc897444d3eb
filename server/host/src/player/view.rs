//! The square of chunks that a player keeps loaded, and their paced, nearest-first delivery.

use bevy_ecs::prelude::*;
use skyholm_data::ChunkPos;
use skyholm_data::protocol::packets::play::{ChunkRenderDistanceCenterS2c, UnloadChunkS2c};
use skyholm_net::Intent;
use skyholm_world::area::chunks_around;
use skyholm_world::chunk::chunk_packet_head;

use super::Client;
use crate::Settings;
use crate::dimension::{Dimension, DimensionId, Dimensions, Viewer};
use crate::entity::Location;
use crate::plugin::{CoreSetup, Phase, Setup};
use crate::profile::charge_chunk;

const MIN_VIEW_DISTANCE: u8 = 2;
/// Chunks wait while a client is this far behind, so that a slow line still gets chat and movement promptly.
const PAUSE_AT_BACKLOG_BYTES: usize = 512 << 10;
/// With pacing off, this keeps the largest view well under the backlog's limit.
const MAX_CHUNKS_PER_TICK: u32 = 1024;

/// A chunk that no client had has been sent to one.
#[derive(Event)]
pub struct ChunkWatchedEvent(pub DimensionId, pub ChunkPos);

#[derive(Component)]
pub struct View {
    distance: u8,
    /// What is held now, or `None` before the first tick in a dimension.
    held: Option<(DimensionId, Square)>,
    /// The chunks in view that have not been sent, the nearest last.
    unsent: Vec<ChunkPos>,
    stay: u32,
}

#[derive(Clone, Copy, PartialEq)]
struct Square {
    centre: ChunkPos,
    radius: i32,
}

impl View {
    pub fn new(distance: u8) -> Self {
        Self { distance, held: None, unsent: Vec::new(), stay: 0 }
    }
}

impl Square {
    /// A chunk's light is not final until its neighbours are loaded, so one more ring is held than is sent.
    fn with_margin(self) -> Self {
        Self { radius: self.radius + 1, ..self }
    }

    fn contains(self, position: ChunkPos) -> bool {
        (position.x - self.centre.x).abs().max((position.z - self.centre.z).abs()) <= self.radius
    }

    fn without(self, other: Option<Self>) -> impl Iterator<Item = ChunkPos> {
        chunks_around(self.centre, self.radius)
            .filter(move |&position| other.is_none_or(|other| !other.contains(position)))
    }
}

pub fn build(setup: &mut Setup) {
    setup.event::<ChunkWatchedEvent>().on_intent(set_view_distance).system(Phase::Send, stream_chunks);
}

/// Lets go of all of a player's chunks, for a client that has forgotten them or gone.
pub fn close(world: &mut World, player: Entity) {
    let Some(mut view) = world.get_mut::<View>(player) else { return };
    let Some((dimension, square)) = view.held.take() else { return };
    view.unsent.clear();
    view.stay = view.stay.wrapping_add(1);
    let_go(&mut world.resource_mut::<Dimensions>()[dimension], player, square, None, |_| {});
}

fn set_view_distance(world: &mut World, player: Entity, intent: &Intent) {
    if let Intent::Settings { view_distance, .. } = *intent {
        let distance =
            view_distance.min(world.resource::<Settings>().properties.view_distance).max(MIN_VIEW_DISTANCE);
        world.get_mut::<View>(player).iter_mut().for_each(|view| view.distance = distance);
    }
}

fn stream_chunks(
    settings: Res<Settings>,
    mut dimensions: ResMut<Dimensions>,
    mut watched: EventWriter<ChunkWatchedEvent>,
    mut players: Query<(Entity, &Location, &mut View, &mut Client)>,
) {
    let pace = Some(settings.config.network.chunks_per_tick)
        .filter(|&pace| pace != 0)
        .unwrap_or(u32::MAX)
        .min(MAX_CHUNKS_PER_TICK);
    for (player, location, mut view, mut client) in &mut players {
        let _charge = charge_chunk(location.dimension, location.chunk());
        let square = Square { centre: location.chunk(), radius: view.distance.into() };
        if view.held != Some((location.dimension, square)) {
            move_view(&mut dimensions[location.dimension], player, &mut view, &mut client, square);
            view.held = Some((location.dimension, square));
        }
        if !view.unsent.is_empty() && client.connection.backlog() < PAUSE_AT_BACKLOG_BYTES {
            send_nearest(
                &mut dimensions[location.dimension],
                Viewer { player, stay: view.stay },
                &mut view.unsent,
                &mut client,
                pace,
                |position| watched.send(ChunkWatchedEvent(location.dimension, position)),
            );
        }
    }
}

fn move_view(dimension: &mut Dimension, player: Entity, view: &mut View, client: &mut Client, new: Square) {
    let old = view.held.map(|(_, square)| square);
    client.send(&ChunkRenderDistanceCenterS2c { chunk_x: new.centre.x.into(), chunk_z: new.centre.z.into() });
    let mut to_hold: Vec<_> = new.with_margin().without(old.map(Square::with_margin)).collect();
    to_hold.sort_by_key(|position| position.distance_squared(new.centre));
    to_hold.into_iter().for_each(|position| dimension.chunks.hold(position));
    if let Some(old) = old {
        let_go(dimension, player, old, Some(new), |pos| client.send(&UnloadChunkS2c { pos }));
    }
    view.unsent.retain(|&position| new.contains(position));
    view.unsent.extend(new.without(old));
    view.unsent.sort_by_key(|position| std::cmp::Reverse(position.distance_squared(new.centre)));
}

fn let_go(
    dimension: &mut Dimension,
    player: Entity,
    old: Square,
    kept: Option<Square>,
    mut on_unseen: impl FnMut(ChunkPos),
) {
    for position in old.without(kept) {
        let Some(viewers) = dimension.viewers.get_mut(&position) else { continue };
        if let Some(index) = viewers.iter().position(|viewer| viewer.player == player) {
            viewers.remove(index);
            on_unseen(position);
        }
        if viewers.is_empty() {
            dimension.viewers.remove(&position);
        }
    }
    old.with_margin()
        .without(kept.map(Square::with_margin))
        .for_each(|position| dimension.chunks.release(position));
}

fn send_nearest(
    dimension: &mut Dimension,
    viewer: Viewer,
    unsent: &mut Vec<ChunkPos>,
    client: &mut Client,
    pace: u32,
    mut on_first_viewer: impl FnMut(ChunkPos),
) {
    for _ in 0..pace {
        let is_final = |position: &mut ChunkPos| {
            chunks_around(*position, 1).all(|around| dimension.chunks.chunk(around).is_some())
        };
        let Some(position) = unsent.pop_if(is_final) else { return };
        let chunk = dimension.chunks.chunk(position).expect("it is loaded, with its neighbours");
        client.send_shared(chunk_packet_head(position), chunk.clone());
        let viewers = dimension.viewers.entry(position).or_default();
        if viewers.is_empty() {
            on_first_viewer(position);
        }
        viewers.insert(viewers.partition_point(|other| *other < viewer), viewer);
    }
}
