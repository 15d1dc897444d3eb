//! The bars of `/bossbar`. They are saved as vanilla's `CustomBossEvents`.

use std::collections::{BTreeMap, BTreeSet};

use bevy_ecs::prelude::*;
use sha2::{Digest, Sha256};
use skyholm_data::nbt::{self, compound};
use skyholm_data::{Compound, CompoundExt, List, Uuid, Value};

use super::{BossBarS2c, Change};
use crate::command::{CommandError, choice, stored_json, text_of, unknown};
use crate::level::Level;
use crate::player::{Client, PlayerJoinedEvent, Players};
use crate::plugin::{CoreSetup, Phase, Setup};

const KEY: &str = "CustomBossEvents";
const MAX_BAR_COUNT: usize = 1024;
/// In the order of the protocol's bits. No command sets them, but a saved bar may have them.
const FLAG_KEYS: [&str; 3] = ["DarkenScreen", "PlayBossMusic", "CreateWorldFog"];

choice!(Colour, ["pink", "blue", "red", "green", "yellow", "purple", "white"]);
choice!(Style, ["progress", "notched_6", "notched_10", "notched_12", "notched_20"]);

#[derive(Clone, PartialEq)]
pub struct CustomBar {
    /// JSON.
    pub title: String,
    pub value: i32,
    pub max: i32,
    pub colour: Colour,
    pub style: Style,
    pub is_visible: bool,
    pub players: BTreeSet<Uuid>,
    flags: u8,
}

#[derive(Default, Resource)]
pub struct CustomBars {
    all: BTreeMap<String, CustomBar>,
    is_unsent: bool,
    is_unsaved: bool,
}

impl CustomBar {
    pub fn new(title: String) -> Self {
        Self { title, ..Self::read(&Compound::new()) }
    }

    fn read(saved: &Compound) -> Self {
        let players = match saved.get("Players") {
            Some(Value::List(list)) => {
                nbt::elements(list).iter().filter_map(|own| nbt::uuid(Some(own))).collect()
            }
            _ => BTreeSet::new(),
        };
        Self {
            title: stored_json(saved.string("Name"), ""),
            value: saved.int("Value").unwrap_or(0),
            max: saved.int("Max").unwrap_or(100).max(1),
            colour: saved.string("Color").and_then(Colour::named).unwrap_or(Colour(Colour::WORDS.len() - 1)),
            style: saved.string("Overlay").and_then(Style::named).unwrap_or_default(),
            is_visible: saved.long("Visible") != Some(0),
            players,
            flags: FLAG_KEYS.iter().enumerate().map(|(bit, key)| u8::from(saved.is_set(key)) << bit).sum(),
        }
    }

    fn write(&self) -> Compound {
        let players: Vec<_> = self.players.iter().map(|&uuid| nbt::uuid_value(uuid)).collect();
        let players: List = nbt::snbt::list_from(players);
        let mut saved = compound! {
            "Name" => self.title.as_str(), "Value" => self.value, "Max" => self.max, "Color" => self.colour.word(),
            "Overlay" => self.style.word(), "Visible" => self.is_visible, "Players" => players,
        };
        FLAG_KEYS
            .iter()
            .enumerate()
            .for_each(|(bit, &key)| _ = saved.insert(key, self.flags >> bit & 1 == 1));
        saved
    }

    /// What brings a client up to date that shows `old`.
    fn changes(&self, old: Option<&Self>) -> Vec<Change> {
        let fraction = |bar: &Self| (bar.value as f32 / bar.max as f32).clamp(0.0, 1.0);
        let [colour, style] = [self.colour.0 as u8, self.style.0 as u8];
        let Some(old) = old else {
            return vec![Change::Add(text_of(&self.title), fraction(self), [colour, style, self.flags])];
        };
        let changes = [
            (fraction(old) != fraction(self)).then(|| Change::SetFraction(fraction(self))),
            (old.title != self.title).then(|| Change::SetTitle(text_of(&self.title))),
            (old.colour != self.colour || old.style != self.style)
                .then_some(Change::SetStyle([colour, style])),
        ];
        changes.into_iter().flatten().collect()
    }
}

impl CustomBars {
    pub fn all(&self) -> &BTreeMap<String, CustomBar> {
        &self.all
    }

    pub fn get(&self, id: &str) -> Result<&CustomBar, CommandError> {
        self.all.get(id).ok_or_else(|| unknown("boss bar", id, self.all.keys()))
    }

    /// Adds, replaces or removes a bar.
    pub fn set(&mut self, id: &str, bar: Option<CustomBar>) -> Result<(), CommandError> {
        match bar {
            Some(_) if self.all.len() >= MAX_BAR_COUNT && !self.all.contains_key(id) => {
                return Err(format!("The limit is {MAX_BAR_COUNT} boss bars").into());
            }
            Some(bar) => self.all.insert(id.to_owned(), bar),
            None => self.all.remove(id),
        };
        (self.is_unsent, self.is_unsaved) = (true, true);
        Ok(())
    }

    /// Says whether that made a difference.
    pub fn change(&mut self, id: &str, change: impl FnOnce(&mut CustomBar)) -> Result<bool, CommandError> {
        let mut bar = self.get(id)?.clone();
        change(&mut bar);
        if *self.get(id)? == bar { Ok(false) } else { self.set(id, Some(bar)).map(|()| true) }
    }
}

pub fn build(setup: &mut Setup) {
    let saved = setup.world().resource::<Level>().data.data().child(KEY).into_iter().flatten();
    let all = saved.filter_map(|(id, bar)| match bar {
        Value::Compound(bar) => Some((id.clone(), CustomBar::read(bar))),
        _ => None,
    });
    let bars = CustomBars { all: all.collect(), ..CustomBars::default() };
    setup.world().insert_resource(bars);
    setup.system(Phase::Send, send_changes).before_checkpoint(record);
}

/// `sent` has each bar as it was last sent, with those who were shown it.
fn send_changes(
    mut bars: ResMut<CustomBars>,
    mut sent: Local<BTreeMap<String, (CustomBar, BTreeSet<Entity>)>>,
    mut joins: EventReader<PlayerJoinedEvent>,
    players: Res<Players>,
    mut clients: Query<&mut Client>,
) {
    if joins.iter().count() == 0 && !bars.is_unsent {
        return;
    }
    bars.is_unsent = false;
    let mut send = |id: &str, player, change| {
        let uuid = Uuid::from_bytes(Sha256::digest(id).as_chunks().0[0]);
        if let Ok(mut client) = clients.get_mut(player) {
            client.send(&BossBarS2c(uuid, change));
        }
    };
    for (id, (_, viewers)) in sent.extract_if(.., |id, _| !bars.all.contains_key(id)) {
        viewers.into_iter().for_each(|player| send(&id, player, Change::Remove));
    }
    for (id, bar) in &bars.all {
        let listed = bar.players.iter().filter(|_| bar.is_visible);
        let viewers: BTreeSet<_> = listed.filter_map(|&uuid| players.find(uuid)).collect();
        let (old, had) = sent.remove(id).map_or((None, BTreeSet::new()), |own| (Some(own.0), own.1));
        had.difference(&viewers).for_each(|&player| send(id, player, Change::Remove));
        for &player in &viewers {
            let changes = bar.changes(old.as_ref().filter(|_| had.contains(&player)));
            changes.into_iter().for_each(|change| send(id, player, change));
        }
        sent.insert(id.clone(), (bar.clone(), viewers));
    }
}

fn record(mut bars: ResMut<CustomBars>, mut level: ResMut<Level>) {
    if std::mem::take(&mut bars.is_unsaved) {
        let saved = bars.all.iter().map(|(id, bar)| (id.clone(), Value::Compound(bar.write())));
        level.data_mut().insert(KEY, saved.collect::<Compound>());
    }
}
