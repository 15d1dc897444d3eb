//! Telling clients the tags, by which they swim, climb and time their digging.

use std::sync::OnceLock;

use bevy_ecs::prelude::*;
use skyholm_data::full_id;
use skyholm_data::packet::Frames;
use skyholm_data::protocol::packets::play::SynchronizeTagsS2c;
use skyholm_data::protocol::packets::play::synchronize_tags_s2c::{Registry, TagEntry};
use skyholm_data::protocol::{Ident, VarInt};
use skyholm_data::tags::{self, Tags};

use super::client::send_to_all;
use super::encoded;

/// It is encoded at the first join.
#[derive(Default, Resource)]
pub struct TagPacket(OnceLock<Frames>);

/// Sends everyone the tags that are now in force.
pub fn resend_tags(world: &mut World) {
    let frames = encode();
    send_to_all(world, &frames);
    world.insert_resource(TagPacket(frames.into()));
}

pub fn frames(world: &World) -> &Frames {
    world.resource::<TagPacket>().0.get_or_init(encode)
}

/// A client only asks about vanilla's tags, so the packs' own are not sent.
fn encode() -> Frames {
    let id = |name| Ident::new(full_id(name)).expect("tags have valid names").into();
    let (all, current): (Vec<_>, _) = (tags::all().collect(), Tags::current());
    let registries = all.chunk_by(|a, b| a.registry == b.registry).map(|own| {
        let changeable = tags::Registry::ALL.into_iter().find(|registry| registry.0 == own[0].registry);
        let entry = |tag: &tags::Tag| {
            let members = changeable.and_then(|(_, registry)| current.members(registry, tag.name));
            let members = members.map_or_else(|| tag.ids().collect(), <[u16]>::to_vec);
            TagEntry {
                name: id(tag.name),
                entries: members.into_iter().map(|id| VarInt(id.into())).collect(),
            }
        };
        Registry { registry: id(own[0].registry), tags: own.iter().map(entry).collect() }
    });
    encoded(&SynchronizeTagsS2c { registries: registries.collect() })
}
