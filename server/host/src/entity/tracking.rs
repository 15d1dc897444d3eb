//! Showing each entity to the clients that have its chunk. An update is encoded once for all of them.

use bevy_ecs::prelude::*;
use skyholm_data::packet::Frames;
use skyholm_data::protocol::packets::play::{
    EntitiesDestroyS2c, EntityAnimationS2c, EntityPositionS2c, EntitySetHeadYawS2c, EntityTrackerUpdateS2c,
    MoveRelativeS2c, PlayerSpawnS2c, RotateAndMoveRelativeS2c, RotateS2c,
};
use skyholm_data::protocol::{ByteAngle, RawBytes, VarInt};
use skyholm_data::{DVec3, Hand};

use super::{Equipment, Location, Metadata};
use crate::dimension::{Dimensions, Viewer};
use crate::player::{Client, Player, Stance, encoded, push_or_log};

/// Relative moves count in this part of a block.
const STEPS_PER_BLOCK: f64 = 4096.0;

/// An entity's id on the network, and what its viewers have been told.
#[derive(Component)]
pub struct Tracked {
    id: VarInt,
    /// In order. A player is among their own viewers, but is never shown to themselves.
    viewers: Vec<Viewer>,
    /// In whole steps, so that no error builds up over relative moves.
    position: DVec3,
    look: [ByteAngle; 2],
    on_ground: bool,
    swing: Option<Hand>,
}

impl Tracked {
    pub(crate) fn new(id: i32) -> Self {
        Self {
            id: VarInt(id),
            viewers: Vec::new(),
            position: DVec3::ZERO,
            look: [ByteAngle(0); 2],
            on_ground: false,
            swing: None,
        }
    }

    /// The id that packets know it by.
    pub fn id(&self) -> i32 {
        self.id.0
    }

    pub(crate) fn swing(&mut self, hand: Hand) {
        self.swing = Some(hand);
    }

    fn write_motion(&mut self, location: &Location, on_ground: bool, frames: &mut Frames) {
        let entity_id = self.id;
        let position = (location.position * STEPS_PER_BLOCK).round() / STEPS_PER_BLOCK;
        let look @ [yaw, pitch] = [location.yaw, location.pitch]
            .map(|angle| ByteAngle((angle / 360.0 * 256.0).round() as i32 as u8));
        let steps = (position - self.position) * STEPS_PER_BLOCK;
        let delta = steps.to_array().map(|step| step as i16);
        match (steps != DVec3::ZERO || on_ground != self.on_ground, look != self.look) {
            _ if steps.abs().max_element() > i16::MAX.into() => {
                push_or_log(frames, &EntityPositionS2c { entity_id, position, yaw, pitch, on_ground });
            }
            (true, true) => {
                push_or_log(frames, &RotateAndMoveRelativeS2c { entity_id, delta, yaw, pitch, on_ground })
            }
            (true, false) => push_or_log(frames, &MoveRelativeS2c { entity_id, delta, on_ground }),
            (false, true) => push_or_log(frames, &RotateS2c { entity_id, yaw, pitch, on_ground }),
            (false, false) => {}
        }
        if yaw != self.look[0] {
            push_or_log(frames, &EntitySetHeadYawS2c { entity_id, head_yaw: yaw });
        }
        if let Some(hand) = self.swing.take() {
            push_or_log(
                frames,
                &EntityAnimationS2c { entity_id, animation: if hand == Hand::Main { 0 } else { 3 } },
            );
        }
        (self.position, self.look, self.on_ground) = (position, look, on_ground);
    }

    fn spawn_frames(&self, player: &Player, metadata: &Metadata, equipment: &Equipment) -> Frames {
        let (entity_id, [yaw, pitch], mut frames) = (self.id, self.look, Frames::default());
        push_or_log(
            &mut frames,
            &PlayerSpawnS2c { entity_id, player_uuid: player.uuid(), position: self.position, yaw, pitch },
        );
        push_or_log(&mut frames, &EntitySetHeadYawS2c { entity_id, head_yaw: yaw });
        if let Some(fields) = metadata.encode(u64::MAX) {
            push_or_log(&mut frames, &EntityTrackerUpdateS2c { entity_id, metadata: RawBytes(&fields) });
        }
        push_or_log(&mut frames, &equipment.packet(entity_id));
        frames
    }

    fn destroy_packet(&self) -> EntitiesDestroyS2c<'static> {
        EntitiesDestroyS2c { entity_ids: vec![self.id].into() }
    }
}

pub(super) fn show_entities(
    dimensions: Res<Dimensions>,
    mut entities: Query<(Entity, &mut Tracked, &mut Metadata, &Location, &Stance, &Player, Ref<Equipment>)>,
    mut clients: Query<&mut Client>,
) {
    for (entity, mut tracked, mut metadata, location, stance, player, equipment) in &mut entities {
        let mut update = Frames::default();
        tracked.write_motion(location, stance.on_ground, &mut update);
        let changed_fields = metadata.take_changed();
        if let Some(fields) = metadata.encode(changed_fields) {
            let packet = EntityTrackerUpdateS2c { entity_id: tracked.id, metadata: RawBytes(&fields) };
            push_or_log(&mut update, &packet);
            // A player needs their own, for their skin's layers.
            clients.get_mut(entity).iter_mut().for_each(|client| client.send(&packet));
        }
        if equipment.is_changed() {
            push_or_log(&mut update, &equipment.packet(tracked.id));
        }

        let viewers = dimensions[location.dimension].viewers_of(location.chunk());
        let mut send = |viewer: &Viewer, frames: &Frames| {
            if let Some(mut client) = clients.get_mut(viewer.player).ok().filter(|_| viewer.player != entity)
            {
                client.send_frames(frames);
            }
        };
        if tracked.viewers == viewers {
            viewers.iter().filter(|_| !update.is_empty()).for_each(|viewer| send(viewer, &update));
            continue;
        }
        let (destroy, spawn) =
            (encoded(&tracked.destroy_packet()), tracked.spawn_frames(player, &metadata, &equipment));
        for gone in tracked.viewers.iter().filter(|viewer| viewers.binary_search(viewer).is_err()) {
            send(gone, &destroy);
        }
        for viewer in viewers {
            send(viewer, if tracked.viewers.binary_search(viewer).is_ok() { &update } else { &spawn });
        }
        viewers.clone_into(&mut tracked.viewers);
    }
}

/// Takes an entity off every client that sees it. Call it before despawning one.
pub fn hide_from_everyone(world: &mut World, entity: Entity) {
    let Some(mut tracked) = world.get_mut::<Tracked>(entity) else { return };
    let packet = tracked.destroy_packet();
    for viewer in std::mem::take(&mut tracked.viewers).into_iter().filter(|viewer| viewer.player != entity) {
        world.get_mut::<Client>(viewer.player).iter_mut().for_each(|client| client.send(&packet));
    }
}
