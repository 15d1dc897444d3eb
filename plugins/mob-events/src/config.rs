//! The events, their schedules, their global conditions and their settings.

use std::collections::BTreeMap;

use skyholm_formats::pack::{set_in_cfg, set_in_toml};
use skyholm_host::packs::{Loaded, change_config, has_config};
use skyholm_spawners::{FOLDER, SettingsFiles, dimension_named};

use crate::arena::BOSSES;
use crate::prelude::*;

const OLD_FILE: &str = "mobevents.cfg";
const MAX_EVENTS: usize = 1024;
const MIN_DELAY: i64 = 200;

pub struct Config {
    /// By name in lower case.
    pub events: BTreeMap<String, Arc<MobEvent>>,
    pub global: Conditions,
    pub schedules: Vec<Schedule>,
    pub mob_lifetime: i64,
    pub first_random_day: i64,
    /// The least ticks between random events, and the one past the most.
    pub delays: [i64; 2],
    pub has_altars: bool,
    pub altars_check_dimension: bool,
    pub key: ItemKind,
    /// In the order of [`BOSSES`].
    pub cores: [BlockKind; 3],
}

pub struct Schedule {
    /// With none, one is picked as the scheduler would.
    pub event: Option<Arc<MobEvent>>,
    pub dimension: String,
    pub day: i64,
    pub time: i64,
}

/// The two settings that commands change, by [`Switch`].
#[derive(Resource)]
pub struct Switches(pub [bool; 2]);

#[derive(Clone, Copy)]
pub enum Switch {
    All,
    Random,
}

#[derive(Resource)]
struct Current(Arc<Config>);

impl Config {
    pub fn of(world: &World) -> Arc<Self> {
        world.resource::<Current>().0.clone()
    }

    pub fn event(&self, name: &str) -> Option<&Arc<MobEvent>> {
        self.events.get(&name.to_lowercase())
    }
}

impl Switch {
    /// Its table in the TOML file, and its key in the old one.
    const PLACES: [(&[&str], &str); 2] =
        [(&["Mob Events"], "Mob Events Enabled"), (&["Mob Events", "random"], "Random Mob Events Enabled")];

    pub fn is_on(self, world: &World) -> bool {
        world.resource::<Switches>().0[self as usize]
    }

    /// Sets it, and writes it to the file that the pack keeps it in.
    pub fn set(self, world: &mut World, source: &Source, is_on: bool) {
        world.resource_mut::<Switches>().0[self as usize] = is_on;
        let ((table, old_key), old_file) = (Self::PLACES[self as usize], format!("{FOLDER}/{OLD_FILE}"));
        if has_config(world, &old_file) && !has_config(world, SettingsFiles::TOML) {
            change_config(world, source, old_file, move |text| {
                Some(set_in_cfg(text, "global", old_key, is_on))
            });
        } else {
            change_config(world, source, SettingsFiles::TOML.into(), move |text| {
                set_in_toml(text, table, "enabled", &is_on.into())
            });
        }
    }
}

pub fn load(pack: &Pack, loaded: &mut Loaded) {
    let (events, files) = (read_events(pack), SettingsFiles::open(pack, OLD_FILE));
    let setting = |new, old| files.get(&format!("Mob Events.{new}"), &format!("global.{old}"));
    let ticks = |new, old, default| setting(new, old).clamped(0..=i32::MAX).map_or(default, i64::from);
    let (general, altars) =
        (SettingsFiles::open(pack, "general.cfg"), pack.config(&format!("{FOLDER}/altars.json5")));
    let least = ticks("random.ticks.min", "Default Min Ticks Until Random Event", 72_000).max(MIN_DELAY);
    let core_of = |boss: &crate::arena::Boss| {
        altars.root().get("cores").get(boss.altar).vanilla_block().map_or(boss.core, BlockState::to_kind)
    };
    loaded.provide(Switches([
        setting("enabled", Switch::PLACES[0].1).flag(true),
        setting("random.enabled", Switch::PLACES[1].1).flag(false),
    ]));
    loaded.provide(Current(Arc::new(Config {
        global: Conditions::read(pack.part_of_config(&format!("{FOLDER}/globalmobevent.json")).root()),
        schedules: read_schedules(pack, &events),
        events,
        mob_lifetime: ticks("duration", "Default Mob Duration", 12_000),
        first_random_day: ticks("random.day.min", "Default Random Mob Events Day Minimum", 0),
        delays: [
            least,
            ticks("random.ticks.max", "Default Max Ticks Until Random Event", 144_000).max(least + 1),
        ],
        has_altars: general.get("Mob Events.altars.enabled", "altars.Altars Enabled").flag(true),
        altars_check_dimension: general
            .get("Mob Events.altars.checkDimension", "altars.Check Dimension")
            .flag(false),
        key: altars.root().get("key").vanilla_item().unwrap_or(ItemKind::NetherStar),
        cores: BOSSES.each_ref().map(core_of),
    })));
}

fn read_events(pack: &Pack) -> BTreeMap<String, Arc<MobEvent>> {
    let (mut events, mut count) = (BTreeMap::new(), 0);
    for path in pack.config_files(&format!("{FOLDER}/mobevents")) {
        let document = pack.json_file(&path);
        let Some(event) = MobEvent::read(document.root()) else { continue };
        if count == MAX_EVENTS {
            document.root().error(format!("there are more events than the limit of {MAX_EVENTS}"));
            break;
        }
        count += 1;
        if events.insert(event.name.to_lowercase(), Arc::new(event)).is_some() {
            document.root().get("name").warn("an earlier event has this name, and is passed over");
        }
    }
    pack.count(crate::NAME, "events", count);
    events
}

fn read_schedules(pack: &Pack, events: &BTreeMap<String, Arc<MobEvent>>) -> Vec<Schedule> {
    let document = pack.part_of_config(&format!("{FOLDER}/mobeventschedule.json"));
    let listed: Vec<_> = document.root().get("schedules").items().collect();
    listed
        .get(MAX_EVENTS)
        .inspect(|extra| extra.error(format!("there are more schedules than the limit of {MAX_EVENTS}")));
    let schedules = listed.into_iter().take(MAX_EVENTS).map(|node| {
        let name = node.get("eventName").text().filter(|name| !name.is_empty());
        let event = name.and_then(|name| events.get(&name.to_lowercase()).cloned());
        if let Some(name) = name.filter(|_| event.is_none()) {
            node.get("eventName")
                .warn(format!("there is no event named `{name}`, so one is picked at random"));
        }
        Schedule {
            event,
            dimension: dimension_named(
                &node.get("dimensionId").words().next().map_or("0".into(), |own| own.0),
            ),
            day: node.get("worldDay").clamped(0..=i32::MAX).unwrap_or(0).into(),
            time: node.get("dayTime").clamped(0..=DAY as i32 - 1).unwrap_or(100).into(),
        }
    });
    schedules.collect()
}
