//! The types of powers that change the game's rules. Expected values follow Apoli 2.9.0 and vanilla.

mod belongings;
mod body;
mod clicks;
mod damage;
mod items;
mod phasing;
mod sight;

use serde_json::{Value as Json, json};
use skyholm::plugin::Entity;
use skyholm_data::ItemStack;
use skyholm_data::protocol::packets::play::{
    EntityTrackerUpdateS2c, InventoryS2c, ScreenHandlerSlotUpdateS2c,
};
use skyholm_game::Vitals;
use skyholm_host::entity::Tracked;
use skyholm_net::Intent;

use crate::harness::{Bot, Seen, TestServer};

/// A server with these powers, and Ada, who holds only the resource that [`tally`] adds to.
fn stage(powers: &[(&str, Json)]) -> (TestServer, Bot) {
    stage_with(powers, |_| {})
}

fn stage_with(powers: &[(&str, Json)], prepare: impl FnOnce(&TestServer)) -> (TestServer, Bot) {
    let server = TestServer::stopped("level-type=flat\nspawn-protection=0\ndifficulty=normal");
    server
        .power_files(powers)
        .power_files(&[("count", json!({"type": "origins:resource", "min": 0, "max": 1000000}))]);
    prepare(&server);
    let mut server = server.started();
    let ada = server.join("Ada");
    for line in ["gamerule naturalRegeneration false", "gamerule doMobSpawning false", "tp Ada 0 -60 0"] {
        server.run(line);
    }
    server.grant("Ada", "count");
    server.ticks(60);
    (server, ada)
}

/// A power, condition or action of the mod's, with its fields.
fn of(kind: &str, mut fields: Json) -> Json {
    fields["type"] = format!("origins:{kind}").into();
    fields
}

fn tally(change: i32) -> Json {
    of("change_resource", json!({"resource": "test:count", "change": change}))
}

fn is_item(item: &str) -> Json {
    of("ingredient", json!({"ingredient": {"item": item}}))
}

fn is_block(block: &str) -> Json {
    of("block", json!({"block": block}))
}

fn is_kind(kind: &str) -> Json {
    of("entity_type", json!({"entity_type": kind}))
}

fn modifier(operation: &str, value: f64) -> Json {
    json!({"operation": operation, "value": value})
}

/// Gives what Ada's powers have tallied since this was last asked.
fn tallied(server: &mut TestServer) -> i32 {
    let count = server.resource("Ada", "count");
    server.server().run_command("resource set Ada test:count 0");
    count
}

/// Does something while Ada holds a power.
fn with<R>(server: &mut TestServer, power: &str, body: impl FnOnce(&mut TestServer) -> R) -> R {
    server.grant("Ada", power);
    server.ticks(1);
    let result = body(server);
    server.run(&format!("power revoke Ada {}{power}", if power.contains(':') { "" } else { "test:" }));
    server.ticks(1);
    result
}

fn vitals_mut(server: &mut TestServer, bot: Bot) -> &mut Vitals {
    let player = server.entity(bot);
    server.world().get_mut::<skyholm_game::Vitals>(player).unwrap().into_inner()
}

fn id_of(server: &mut TestServer, bot: Bot) -> i32 {
    let player = server.entity(bot);
    server.world().get::<Tracked>(player).unwrap().id()
}

fn entity_of(server: &mut TestServer, id: i32) -> Entity {
    let world = server.world();
    world.query::<(Entity, &Tracked)>().iter(world).find(|own| own.1.id() == id).unwrap().0
}

/// The health that a hit costs a body that had 20, and has not been hurt lately.
fn wound(server: &mut TestServer, victim: Entity, kind: &str, amount: f32, attacker: Option<Entity>) -> f32 {
    server.ticks(11);
    server.world().get_mut::<Vitals>(victim).unwrap().health = 20.0;
    skyholm_game::hurt(server.world(), victim, kind, amount, attacker);
    server.ticks(1);
    20.0 - server.world().get::<Vitals>(victim).unwrap().health
}

fn hop(server: &mut TestServer, bot: Bot, to: [f64; 3]) {
    server.send(bot, Intent::Move { position: Some(to.into()), look: None, on_ground: false });
}

/// What a slot of the open window was last sent as, if it was sent.
fn last_shown(seen: &Seen, slot: usize) -> Option<Option<ItemStack>> {
    let each = seen.0.iter().map(|packet| Seen(vec![packet.clone()]));
    each.rev().find_map(|one| {
        let single = one.all::<ScreenHandlerSlotUpdateS2c>().pop().filter(|own| own.slot_idx == slot as i16);
        let whole = || one.all::<InventoryS2c>().pop().map(|own| own.slots[slot].clone());
        single.map(|own| own.slot_data.into_owned()).or_else(whole)
    })
}

/// Whether an entity's metadata was sent with these bytes: a field's index, type and value.
fn has_field(seen: &Seen, id: i32, field: &[u8]) -> bool {
    let all = seen.all::<EntityTrackerUpdateS2c>();
    all.iter()
        .any(|own| own.entity_id.0 == id && own.metadata.0.windows(field.len()).any(|bytes| bytes == field))
}

fn sneak(server: &mut TestServer, bot: Bot, is_on: bool) {
    use skyholm_net::intent::ClientCommand::{StartSneaking, StopSneaking};
    server.send(bot, Intent::Stance(if is_on { StartSneaking } else { StopSneaking }));
}
