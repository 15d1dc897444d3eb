//! A world for spawners, events and spawn rules, and the mobs that they bring.

use serde_json::{Value as Json, json};
use skyholm::plugin::*;
use skyholm_data::CompoundExt;
use skyholm_game::wild::{self, Wild};
use skyholm_host::entity::EntityKind;
use skyholm_host::landmarks::{Landmark, add_finder};
use skyholm_world::Area;

use super::{Bot, TestServer};

/// A spawner's file, with these keys over those of one that brings a zombie, wherever it is, to its trigger.
pub fn spawner(name: &str, keys: Json) -> (String, Json) {
    let mut file = json!({
        "type": "spawner", "name": name, "ignoreMobInstanceConditions": true, "mobSpawns": [{"mobId": "zombie"}],
    });
    file.as_object_mut().unwrap().extend(keys.as_object().unwrap().clone());
    (format!("config/lycanitesmobs/spawners/{name}.json"), file)
}

/// Has the server know of a village or structure.
pub fn landmark(server: &mut TestServer, id: &str, from: [i32; 3], to: [i32; 3]) {
    let area = Area::between(from.into(), to.into());
    server.world().resource_mut::<Landmarks>().0.push(Landmark { id: id.into(), tags: Vec::new(), area });
}

#[derive(Default, Resource)]
struct Landmarks(Vec<Landmark>);

struct Surveyor;

impl Plugin for Surveyor {
    fn name(&self) -> &'static str {
        "surveyor"
    }

    fn build(&self, setup: &mut Setup) -> anyhow::Result<()> {
        setup.world().init_resource::<Landmarks>();
        add_finder(setup, |world, _, _, _| world.resource::<Landmarks>().0.clone());
        // What it wishes: no natural mob from x -24 to -20.
        add_spawn_guard(setup, |_, spawn| {
            spawn.reason != SpawnReason::Natural || !(-24.0..-20.0).contains(&spawn.location.position.x)
        });
        Ok(())
    }
}

impl TestServer {
    /// Not started. Grass at y -61 in mushroom fields, where nothing of vanilla's spawns.
    pub fn with_wilds(files: impl IntoIterator<Item = (impl AsRef<str>, Json)>) -> Self {
        let ground = r#"{"biome":"mushroom_fields","layers":[{"block":"stone","height":3},{"block":"grass_block","height":1}]}"#;
        let mut server = Self::stopped(&format!(
            "level-type=flat\ngenerator-settings={ground}\nspawn-protection=0\ndifficulty=normal\nspawn-monsters=true\nspawn-animals=true"
        ));
        server.plugins = || vec![Box::new(Surveyor)];
        for (name, json) in files {
            server.write(name.as_ref(), json.as_str().map_or_else(|| format!("{json:#}"), String::from));
        }
        server
    }

    /// The same, started at a standing midnight, with Ada at 0.5, -60, 0.5 in survival mode and proof against harm.
    pub fn wilds(files: impl IntoIterator<Item = (impl AsRef<str>, Json)>) -> (Self, Bot) {
        Self::with_wilds(files).entered()
    }

    pub fn entered(mut self) -> (Self, Bot) {
        self.try_start().unwrap();
        let ada = self.join("Ada");
        self.all(&[
            "op Ada",
            "gamerule doDaylightCycle false",
            "gamerule doWeatherCycle false",
            "time set 18000",
        ]);
        self.all(&[
            "effect give Ada resistance infinite 4",
            "effect give Ada saturation infinite",
            "tp Ada 0 -60 0",
        ]);
        (self, ada)
    }

    /// Runs console commands in one tick.
    pub fn all(&mut self, lines: &[impl AsRef<str>]) {
        lines.iter().for_each(|line| self.server().run_command(line.as_ref()));
        self.settle();
    }

    /// The living mobs that plugins have brought, each with its kind and its feet.
    pub fn wild(&mut self) -> Vec<(Entity, &'static str, DVec3)> {
        let mut all = self.world().query::<(Entity, &Wild, &EntityKind, &Location)>();
        all.iter(self.world()).map(|(mob, _, kind, at)| (mob, kind.0, at.position)).collect()
    }

    pub fn wild_kinds(&mut self) -> Vec<&'static str> {
        let mut kinds: Vec<_> = self.wild().into_iter().map(|own| own.1).collect();
        kinds.sort();
        kinds.dedup();
        kinds
    }

    /// Removes them, and gives the blocks that they were in.
    pub fn take_wild(&mut self) -> Vec<[i32; 3]> {
        let all = self.wild();
        all.iter().for_each(|own| assert!(wild::dismiss(self.world(), own.0)));
        all.into_iter().map(|own| BlockPos::from_pos(own.2).into()).collect()
    }

    /// The health and the name of the only one.
    #[track_caller]
    pub fn only_wild(&mut self) -> (f32, String) {
        let [(mob, ..)] = self.wild()[..] else { panic!("{:?}", self.wild()) };
        let name = wild::nbt_of(self.world(), mob).string("CustomName").unwrap_or("").to_owned();
        (self.world().get::<skyholm_game::Vitals>(mob).unwrap().health, name)
    }

    /// Has Ada test a spawner, and returns in the tick in which its mobs appear.
    pub fn fire(&mut self, name: &str) -> usize {
        let before = self.wild().len();
        self.log();
        self.server().run_command(&format!("execute as Ada at @s run lm spawner test {name}"));
        let log = self.log();
        assert!(!log.contains("no spawner named"), "{log}");
        if log.is_empty() {
            // Its search comes back at the start of the next tick.
            self.ticks(1);
        }
        self.wild().len() - before
    }

    /// The same, for where they appear. They are removed again.
    pub fn fire_and_take(&mut self, name: &str) -> Vec<[i32; 3]> {
        self.fire(name);
        self.take_wild()
    }

    /// Digs up a block, which must give way within a second.
    #[track_caller]
    pub fn mine(&mut self, bot: Bot, block: &str) {
        self.build(&[format!("2 -60 0 {block}")]);
        self.all(&["effect give Ada haste infinite 100"]);
        self.dig_for(bot, [2, -60, 0], 20);
        self.assert_is([2, -60, 0], "air");
    }

    /// Has Ada kill a mob beside her.
    pub fn slay(&mut self, bot: Bot, kind: &str) {
        let [x, y, z] = self.position(bot);
        let mob = self.summon(&format!("{kind} {} {y} {z} {{Health:0.1f,NoAI:1b}}", x + 2.0));
        self.hit(bot, mob);
        self.settle();
    }

    /// Casts east, and reels in at the first bite.
    pub fn catch_a_fish(&mut self, bot: Bot) {
        use skyholm_data::protocol::packets::play::EntityTrackerUpdateS2c;
        self.equip("Ada", &[&format!("fishing_rod{}", super::enchantment("lure", 5))]);
        self.look(bot, -90.0, 10.0);
        self.use_item(bot);
        self.ticks_until(|server| {
            server
                .seen(bot)
                .all::<EntityTrackerUpdateS2c>()
                .iter()
                .any(|own| own.metadata.0 == [9, 8, 1, 255])
        });
        self.use_item(bot);
        self.settle();
    }
}
