//! Servers with origins and powers.

use serde_json::{Value as Json, json};
use skyholm_data::protocol::packets::play::{InventoryS2c, OpenScreenS2c};
use skyholm_data::text::to_plain;
use skyholm_data::{BlockPos, CompoundExt, List, Value};
use skyholm_net::Intent;
use skyholm_net::intent::PlayerAction;

use super::{Bot, TestServer};

/// A chest that a client was shown: its title, and each icon's slot, name and lore.
pub struct Chest {
    pub title: String,
    pub icons: Vec<(i16, String, String)>,
}

impl Chest {
    pub fn names(&self) -> Vec<&str> {
        self.icons.iter().map(|icon| &*icon.1).collect()
    }

    #[track_caller]
    pub fn icon(&self, name: &str) -> &(i16, String, String) {
        self.icons
            .iter()
            .find(|icon| icon.1 == name)
            .unwrap_or_else(|| panic!("no {name} in {:?}", self.names()))
    }
}

impl TestServer {
    /// The flat world in survival mode, with these powers under `test:`.
    pub fn with_powers(powers: &[(&str, Json)]) -> Self {
        let server = Self::stopped("level-type=flat");
        server.power_files(powers);
        server.started()
    }

    pub fn power_files(&self, powers: &[(&str, Json)]) -> &Self {
        powers
            .iter()
            .for_each(|(name, power)| _ = self.pack_file(&format!("test/powers/{name}"), power.clone()));
        self
    }

    /// Writes JSON into a data pack. The path starts with the namespace.
    pub fn pack_file(&self, path: &str, json: Json) -> &Self {
        self.write(&format!("datapacks/test/data/{path}.json"), json.to_string())
    }

    /// A server, not started, that offers the default origins.
    pub fn with_origins(properties: &str) -> Self {
        let server = Self::stopped(&format!("level-type=flat\ndifficulty=normal\n{properties}"));
        server.pack_file("origins/origin_layers/origin", json!({ "origins": [] }));
        server
    }

    #[track_caller]
    pub fn grant(&mut self, name: &str, power: &str) {
        let answer = self.run(&format!("power grant {name} {}", in_test(power)));
        assert!(answer.contains("Granted") && !answer.contains("inactive"), "{answer}");
    }

    #[track_caller]
    pub fn resource(&mut self, name: &str, power: &str) -> i32 {
        self.log();
        self.server().run_command(&format!("resource get {name} {}", in_test(power)));
        let answer = self.log();
        answer.split(" has ").nth(1).and_then(|rest| rest.split(' ').next()?.parse().ok()).expect(&answer)
    }

    pub fn swap_hands(&mut self, bot: Bot) {
        let action = PlayerAction::SwapItemWithOffhand;
        self.send(bot, Intent::Act { action, position: BlockPos::default(), sequence: 0 });
    }

    /// The last chest that was opened for a client since its packets were last taken.
    pub fn chest(&mut self, bot: Bot) -> Option<Chest> {
        let seen = self.seen(bot);
        let opened = seen.all::<OpenScreenS2c>().pop()?;
        let contents = seen
            .all::<InventoryS2c>()
            .into_iter()
            .rfind(|own| i32::from(own.window_id) == opened.window_id.0)?;
        let plain =
            |json: &str| serde_json::from_str::<Json>(json).unwrap()["text"].as_str().unwrap().to_owned();
        let icons = (0..).zip(&contents.slots[..contents.slots.len() - 36]).filter_map(|(slot, stack)| {
            let display = stack.as_ref()?.nbt.as_ref()?.child("display")?;
            let lore: Vec<_> = match display.get("Lore") {
                Some(Value::List(List::String(lines))) => lines.iter().map(|line| plain(line)).collect(),
                _ => Vec::new(),
            };
            Some((slot, plain(display.string("Name")?), lore.join(" ")))
        });
        Some(Chest { title: to_plain(&opened.window_title), icons: icons.collect() })
    }

    /// Clicks an origin in the chest that was just opened, and confirms it.
    #[track_caller]
    pub fn pick(&mut self, bot: Bot, origin: &str) {
        for name in [origin.to_owned(), format!("Choose {origin}")] {
            let slot = self.chest(bot).expect("a chest was opened").icon(&name).0;
            self.click_slot(bot, slot, 0, 0);
            self.ticks(1);
        }
    }
}

fn in_test(power: &str) -> String {
    if power.contains(':') { power.into() } else { format!("test:{power}") }
}
