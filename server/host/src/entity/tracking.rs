//! Showing each entity to the clients that have its chunk. An update is encoded once for all of them.

use std::borrow::Cow;

use bevy_ecs::prelude::*;
use skyholm_data::packet::Frames;
use skyholm_data::protocol::packets::play::{
    EntitiesDestroyS2c, EntityAnimationS2c, EntityPositionS2c, EntitySetHeadYawS2c, EntitySpawnS2c,
    EntityTrackerUpdateS2c, ExperienceOrbSpawnS2c, MoveRelativeS2c, PlayerSpawnS2c, RotateAndMoveRelativeS2c,
    RotateS2c,
};
use skyholm_data::protocol::{ByteAngle, Encode, Packet, RawBytes, VarInt};
use skyholm_data::{DVec3, Hand, Uuid};

use super::{Equipment, FLAGS_FIELD, Location, Metadata};
use crate::Settings;
use crate::dimension::{Dimensions, Viewer};
use crate::player::{Client, Stance, encoded, push_or_log};
use crate::profile::charge_chunk;

/// Relative moves count in this part of a block.
const STEPS_PER_BLOCK: f64 = 4096.0;

/// How an entity is brought into being on a client.
#[derive(Clone, Copy)]
pub enum Appearance {
    /// A player.
    Player,
    /// An experience orb of this value.
    Orb(i16),
    /// Anything else.
    Object {
        /// The id of its type.
        kind: i32,
        /// What that type needs to know at once, such as the way a frame faces.
        data: i32,
        /// In blocks a tick.
        velocity: DVec3,
    },
}

/// How one player sees an entity, where that is not how the others do.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Sight {
    /// Not at all.
    Hidden,
    /// Glowing.
    Outlined,
}

#[derive(Default, Resource)]
pub(super) struct LastEntityId(i32);

/// An entity's id on the network, and what its viewers have been told.
#[derive(Component)]
pub struct Tracked {
    id: VarInt,
    uuid: Uuid,
    appearance: Appearance,
    /// In order. A player is among their own viewers, but is never shown to themselves.
    viewers: Vec<Viewer>,
    /// In whole steps, so that no error builds up over relative moves.
    position: DVec3,
    look: [ByteAngle; 2],
    on_ground: bool,
    /// What the server says, for an entity that is not a player.
    is_grounded: bool,
    swing: Option<Hand>,
    /// Whether its viewers changed in this tick.
    pub(super) has_new_viewers: bool,
    /// Each is listed as often as it was asked for.
    sights: Vec<(Entity, Sight)>,
    /// The players whose sights have changed in this tick.
    resighted: Vec<Entity>,
}

impl Tracked {
    /// Takes the next free id.
    pub fn new(world: &mut World, uuid: Uuid, appearance: Appearance) -> Self {
        let mut last = world.resource_mut::<LastEntityId>();
        last.0 = last.0 % i32::MAX + 1;
        Self {
            id: VarInt(last.0),
            uuid,
            appearance,
            viewers: Vec::new(),
            position: DVec3::ZERO,
            look: [ByteAngle(0); 2],
            on_ground: false,
            is_grounded: false,
            swing: None,
            has_new_viewers: false,
            sights: Vec::new(),
            resighted: Vec::new(),
        }
    }

    /// The id that packets know it by.
    pub fn id(&self) -> i32 {
        self.id.0
    }

    /// Its lasting identity.
    pub fn uuid(&self) -> Uuid {
        self.uuid
    }

    /// Leaves the next ids unused, for the parts that a client gives the last entity.
    pub fn skip_ids(world: &mut World, count: i32) {
        let mut last = world.resource_mut::<LastEntityId>();
        last.0 = last.0.saturating_add(count);
    }

    /// Says whether an entity that the server moves stands on something.
    pub fn set_grounded(&mut self, is_grounded: bool) {
        self.is_grounded = is_grounded;
    }

    /// Changes how a player sees it, until that is undone as often as it was done.
    pub fn set_sight(&mut self, player: Entity, sight: Sight, is_on: bool) {
        if is_on {
            self.sights.push((player, sight));
        } else if let Some(index) = self.sights.iter().position(|&own| own == (player, sight)) {
            self.sights.swap_remove(index);
        }
        self.resighted.push(player);
    }

    /// Has its viewers see an arm swing.
    pub fn swing(&mut self, hand: Hand) {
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
        // Someone who comes by later must not see it thrown again.
        if let Appearance::Object { velocity, .. } = &mut self.appearance
            && !self.viewers.is_empty()
        {
            *velocity = DVec3::ZERO;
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

    fn spawn_frames(&self, metadata: &Metadata, equipment: Option<&Equipment>) -> Frames {
        let (entity_id, position, [yaw, pitch]) = (self.id, self.position, self.look);
        let mut frames = match self.appearance {
            Appearance::Player => {
                let mut frames =
                    encoded(&PlayerSpawnS2c { entity_id, player_uuid: self.uuid, position, yaw, pitch });
                push_or_log(&mut frames, &EntitySetHeadYawS2c { entity_id, head_yaw: yaw });
                frames
            }
            Appearance::Orb(count) => encoded(&ExperienceOrbSpawnS2c { entity_id, position, count }),
            Appearance::Object { kind, data, velocity } => {
                let (kind, data, velocity) =
                    (kind.into(), data.into(), (velocity * 8000.0).to_array().map(|speed| speed as i16));
                encoded(&EntitySpawnS2c {
                    entity_id,
                    object_uuid: self.uuid,
                    kind,
                    position,
                    pitch,
                    yaw,
                    head_yaw: yaw,
                    data,
                    velocity,
                })
            }
        };
        if let Some(fields) = metadata.encode(u64::MAX) {
            push_or_log(&mut frames, &EntityTrackerUpdateS2c { entity_id, metadata: RawBytes(&fields) });
        }
        equipment.into_iter().for_each(|equipment| push_or_log(&mut frames, &equipment.packet(entity_id)));
        frames
    }

    fn destroy_packet(&self) -> EntitiesDestroyS2c<'static> {
        EntitiesDestroyS2c { entity_ids: vec![self.id].into() }
    }
}

pub(super) fn show_entities(
    dimensions: Res<Dimensions>,
    mut entities: Query<(
        Entity,
        &mut Tracked,
        &mut Metadata,
        &Location,
        Option<&Stance>,
        Option<Ref<Equipment>>,
    )>,
    mut clients: Query<&mut Client>,
    places: Query<&Location>,
    settings: Res<Settings>,
) {
    let (percentage, view_distance) =
        (settings.properties.entity_range_percentage, settings.properties.view_distance);
    let chunk_range =
        (percentage < 100).then(|| (u32::from(view_distance) * u32::from(percentage)).div_ceil(100));
    for (entity, mut tracked, mut metadata, location, stance, equipment) in &mut entities {
        let _charge = charge_chunk(location.dimension, location.chunk());
        let mut update = Frames::default();
        let on_ground = stance.map_or(tracked.is_grounded, |stance| stance.on_ground);
        tracked.write_motion(location, on_ground, &mut update);
        let changed_fields = metadata.take_changed();
        if let Some(fields) = metadata.encode(changed_fields) {
            let packet = EntityTrackerUpdateS2c { entity_id: tracked.id, metadata: RawBytes(&fields) };
            push_or_log(&mut update, &packet);
            // A player needs their own, for their skin's layers and for what the game does to them.
            if let Ok(mut client) = clients.get_mut(entity)
                && let Some(own) = metadata.encode(changed_fields & !metadata.for_others)
            {
                client.send(&EntityTrackerUpdateS2c { entity_id: tracked.id, metadata: RawBytes(&own) });
            }
        }
        if let Some(equipment) = equipment.as_ref().filter(|equipment| equipment.is_changed()) {
            push_or_log(&mut update, &equipment.packet(tracked.id));
        }

        let mut viewers = Cow::Borrowed(dimensions[location.dimension].viewers_of(location.chunk()));
        for &(player, _) in tracked.sights.iter().filter(|own| own.1 == Sight::Hidden) {
            viewers.to_mut().retain(|viewer| viewer.player != player);
        }
        if let Some(range) = chunk_range {
            let own = location.chunk();
            let is_near =
                |at: &Location| at.chunk().x.abs_diff(own.x).max(at.chunk().z.abs_diff(own.z)) <= range;
            viewers.to_mut().retain(|viewer| places.get(viewer.player).is_ok_and(is_near));
        }
        let viewers = &*viewers;
        let mut send = |viewer: &Viewer, frames: &Frames| {
            if let Some(mut client) = clients.get_mut(viewer.player).ok().filter(|_| viewer.player != entity)
            {
                client.send_frames(frames);
            }
        };
        tracked.has_new_viewers = tracked.viewers != viewers;
        if tracked.has_new_viewers {
            let (destroy, spawn) =
                (encoded(&tracked.destroy_packet()), tracked.spawn_frames(&metadata, equipment.as_deref()));
            for gone in tracked.viewers.iter().filter(|viewer| viewers.binary_search(viewer).is_err()) {
                send(gone, &destroy);
            }
            for viewer in viewers {
                send(viewer, if tracked.viewers.binary_search(viewer).is_ok() { &update } else { &spawn });
            }
            viewers.clone_into(&mut tracked.viewers);
        } else if !update.is_empty() {
            viewers.iter().for_each(|viewer| send(viewer, &update));
        }

        // The flags that all are sent have put out the outlines that only some see.
        let mut owed = std::mem::take(&mut tracked.resighted);
        if tracked.has_new_viewers || changed_fields >> FLAGS_FIELD & 1 == 1 {
            owed.extend(tracked.sights.iter().map(|own| own.0));
        }
        for viewer in owed.iter().filter_map(|&player| viewers.iter().find(|viewer| viewer.player == player))
        {
            let flags = metadata.encode_flags(tracked.sights.contains(&(viewer.player, Sight::Outlined)));
            send(
                viewer,
                &encoded(&EntityTrackerUpdateS2c { entity_id: tracked.id, metadata: RawBytes(&flags) }),
            );
        }
    }
}

/// Sends a packet to every client that sees an entity, its own too.
pub fn send_to_viewers<P: Packet + Encode>(world: &mut World, entity: Entity, packet: &P) {
    let (frames, viewers) =
        (encoded(packet), world.get::<Tracked>(entity).map(|tracked| tracked.viewers.clone()));
    let others = viewers.into_iter().flatten().map(|viewer| viewer.player).filter(|&viewer| viewer != entity);
    for viewer in others.chain([entity]) {
        world.get_mut::<Client>(viewer).iter_mut().for_each(|client| client.send_frames(&frames));
    }
}

/// Takes an entity off every client that sees it. Call it before despawning one.
pub fn hide_from_everyone(world: &mut World, entity: Entity) {
    for rider in super::riders_of(world, entity).into_iter().chain([entity]) {
        super::dismount(world, rider);
    }
    let Some(mut tracked) = world.get_mut::<Tracked>(entity) else { return };
    let packet = tracked.destroy_packet();
    for viewer in std::mem::take(&mut tracked.viewers).into_iter().filter(|viewer| viewer.player != entity) {
        world.get_mut::<Client>(viewer.player).iter_mut().for_each(|client| client.send(&packet));
    }
}
