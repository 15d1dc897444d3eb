//! Origins, their layers and their menu, and the core of the power system.

mod choosing;
mod corpus;
mod defaults;
mod files;
mod holding;
mod types;

use serde_json::{Value as Json, json};
use skyholm_data::{BlockPos, DVec3, Hand};
use skyholm_game::Attributes;
use skyholm_net::Intent;
use skyholm_net::intent::{ClientCommand, PlayerAction};

use crate::harness::{Bot, TestServer};

impl TestServer {
    /// Ada, at 0.5, -60, 0.5 on a still night, who can be hurt and does not heal.
    fn with_ada(mut self) -> (Self, Bot) {
        let ada = self.join("Ada");
        self.lines(&[
            "gamerule naturalRegeneration false",
            "gamerule doDaylightCycle false",
            "time set midnight",
            "tp Ada 0 -60 0",
        ]);
        self.ticks(60);
        self.walk(ada, [0.5, -60.0, 0.5]);
        (self, ada)
    }

    /// The same with one of the default origins.
    fn born(origin: &str) -> (Self, Bot) {
        let (mut server, ada) = Self::with_origins("spawn-protection=0").started().with_ada();
        assert!(server.run(&format!("origin set Ada origins:origin origins:{origin}")).contains("Set the"));
        (server, ada)
    }

    fn lines(&mut self, lines: &[&str]) {
        lines.iter().for_each(|line| self.server().run_command(line));
        self.settle();
    }

    fn attribute_of(&mut self, bot: Bot, name: &str) -> f64 {
        let entity = self.entity(bot);
        self.world().get::<Attributes>(entity).unwrap().get(name)
    }

    /// The health that something costs a player who had all of theirs.
    fn cost_of(&mut self, bot: Bot, deed: impl FnOnce(&mut Self)) -> f32 {
        let entity = self.entity(bot);
        self.ticks(20);
        skyholm_game::heal(self.world(), entity, f32::MAX);
        let before = self.vitals(bot).health;
        deed(self);
        before - self.vitals(bot).health
    }

    fn damage_from(&mut self, bot: Bot, kind: &str) -> f32 {
        self.cost_of(bot, |server| server.lines(&[&format!("damage Ada 4 {kind}")]))
    }

    fn stance(&mut self, bot: Bot, command: ClientCommand) {
        self.send(bot, Intent::Stance(command));
        self.ticks(1);
    }

    fn hang_at(&mut self, bot: Bot, position: impl Into<DVec3>) {
        self.send(bot, Intent::Move { position: Some(position.into()), look: None, on_ground: false });
    }

    fn start_digging(&mut self, bot: Bot, position: impl Into<BlockPos>) {
        self.send(
            bot,
            Intent::Act { action: PlayerAction::StartDestroyBlock, position: position.into(), sequence: 1 },
        );
        self.ticks(1);
    }

    /// Whether a player who is given something to eat or drink uses it up.
    fn consumes(&mut self, bot: Bot, item: &str) -> bool {
        let entity = self.entity(bot);
        self.world().get_mut::<skyholm_game::Vitals>(entity).unwrap().food = 10;
        self.equip("Ada", &[item]);
        let before = self.held(bot);
        self.send(bot, Intent::UseItem { hand: Hand::Main, sequence: 1 });
        self.ticks(34);
        self.held(bot) != before
    }

    fn respawn_ada(&mut self, bot: Bot) {
        self.run("kill Ada");
        self.send(bot, Intent::Respawn);
        self.ticks(12);
    }

    fn origin_in(&mut self, layer: &str) -> String {
        self.run(&format!("origin get Ada {layer}"))
    }
}

/// A resource from 0 to 1000.
fn counter() -> Json {
    json!({ "type": "origins:resource", "min": 0, "max": 1000 })
}

fn add_to(resource: &str, change: i32) -> Json {
    json!({ "type": "origins:change_resource", "resource": resource, "change": change })
}

fn when(mut power: Json, condition: &str) -> Json {
    power["condition"] = json!({ "type": format!("origins:{condition}") });
    power
}
