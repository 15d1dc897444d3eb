//! The server's resource pack: offered at each join, and perhaps required.

use bevy_ecs::prelude::*;
use skyholm_data::protocol::{Encode, Packet, packet_id};
use skyholm_data::text::{is_component, literal_json, translated};
use skyholm_net::Intent;

use super::{Client, kick};
use crate::Settings;
use crate::plugin::{CoreSetup, Setup};

/// The status of a client that has said no. As in vanilla, a download that fails is no refusal.
const DECLINED: i32 = 1;

#[derive(Debug, Encode, Packet)]
#[packet(id = packet_id::RESOURCE_PACK_SEND_S2C)]
struct OfferS2c<'a> {
    url: &'a str,
    sha1: &'a str,
    is_required: bool,
    prompt_json: Option<String>,
}

pub fn build(setup: &mut Setup) {
    let properties = &setup.world().resource::<Settings>().properties;
    if !properties.require_resource_pack {
        return;
    }
    if properties.resource_pack.is_empty() {
        tracing::warn!("require-resource-pack has no effect, since resource-pack is empty");
    } else {
        setup.on_intent(kick_on_refusal);
    }
}

pub fn offer(world: &mut World, player: Entity) {
    let properties = &world.resource::<Settings>().properties;
    if properties.resource_pack.is_empty() {
        return;
    }
    let prompt = Some(properties.resource_pack_prompt.as_str()).filter(|prompt| !prompt.is_empty());
    let frames = super::encoded(&OfferS2c {
        url: &properties.resource_pack,
        sha1: &properties.resource_pack_sha1,
        is_required: properties.require_resource_pack,
        prompt_json: prompt.map(|text| if is_component(text) { text.to_owned() } else { literal_json(text) }),
    });
    world.get_mut::<Client>(player).iter_mut().for_each(|client| client.send_frames(&frames));
}

fn kick_on_refusal(world: &mut World, player: Entity, intent: &Intent) {
    if *intent == Intent::ResourcePack(DECLINED) {
        kick(world, player, translated("multiplayer.requiredTexturePrompt.disconnect", &[]));
    }
}
