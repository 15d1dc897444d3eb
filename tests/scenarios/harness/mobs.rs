//! Summoning mobs, and looking at what becomes of them.

use skyholm::plugin::{Compound, DVec3, DimensionId};
use skyholm_data::{CompoundExt, short_id};
use skyholm_net::Intent;
use skyholm_world::Area;

use super::{Bot, TestServer};

impl TestServer {
    /// The flat world at midnight on Normal, with a player in survival mode at 0.5, -60, 0.5.
    pub fn arena() -> (Self, Bot) {
        let (mut server, ada) = Self::field();
        for line in
            ["difficulty normal", "time set midnight", "gamerule doDaylightCycle false", "tp Ada 0 -60 0"]
        {
            server.run(line);
        }
        (server, ada)
    }

    /// The same, with a player whom no mob minds.
    pub fn zoo() -> (Self, Bot) {
        let (mut server, ada) = Self::arena();
        server.run("gamemode creative Ada");
        (server, ada)
    }

    /// Takes what follows `summon`, and gives the id of the newest entity of that kind.
    #[track_caller]
    pub fn summon(&mut self, line: &str) -> i32 {
        self.log();
        self.server().run_command(&format!("summon {line}"));
        self.ticks(1);
        let log = self.log();
        assert!(log.contains("Summoned"), "{log}");
        self.entities(line.split(' ').next().unwrap()).into_iter().map(|own| own.0).max().unwrap()
    }

    /// As they would be saved, for the overworld near the origin. A rider is inside what it rides.
    pub fn saved(&mut self, kind: &str) -> Vec<Compound> {
        let area = Area::between([-48, -128, -48].into(), [96, 320, 48].into());
        let all = skyholm_game::copies_within(self.world(), DimensionId::OVERWORLD, area);
        all.into_iter().map(|own| own.1).filter(|nbt| nbt.string("id").map(short_id) == Some(kind)).collect()
    }

    /// A number of the one entity of a kind.
    #[track_caller]
    pub fn figure(&mut self, kind: &str, key: &str) -> f32 {
        let all = self.saved(kind);
        assert_eq!(all.len(), 1, "{all:?}");
        all[0].float(key).unwrap_or(0.0)
    }

    #[track_caller]
    pub fn spot(&mut self, kind: &str) -> DVec3 {
        self.entities(kind).first().expect("there is none").1.position
    }

    pub fn number_of(&mut self, kind: &str) -> usize {
        self.entities(kind).len()
    }

    /// A blow at full strength.
    pub fn hit(&mut self, bot: Bot, entity: i32) {
        self.ticks(25);
        self.send(bot, Intent::Attack(entity));
    }

    /// Waits until a player is hurt, and says by how much.
    #[track_caller]
    pub fn next_wound(&mut self, bot: Bot) -> f32 {
        let before = self.vitals(bot).health;
        self.ticks_until(|server| server.vitals(bot).health < before);
        before - self.vitals(bot).health
    }

    pub fn effect_level(&mut self, bot: Bot, name: &str) -> i32 {
        let entity = self.entity(bot);
        self.world().get::<skyholm_game::Effects>(entity).unwrap().level(name)
    }

    /// Glass three blocks high, around the cells that are at most this far from one on the ground.
    pub fn pen(&mut self, [x, z]: [i32; 2], radius: i32) {
        let corners =
            |radius: i32| format!("{} -60 {} {} -58 {}", x - radius, z - radius, x + radius, z + radius);
        self.build(&[format!("{} glass", corners(radius + 1))]);
        self.build(&[format!("{} air", corners(radius))]);
    }
}

/// NBT for a mob that thinks, but cannot walk.
pub const ROOTED: &str = "Attributes:[{Name:\"generic.movement_speed\",Base:0d}]";
