//! What clients are told: the advancement screen, its toasts, and the line in chat.

use std::sync::Arc;

use serde_json::{Value, json};
use skyholm_data::Text;
use skyholm_data::packet::{Frames, put, put_var_int};
use skyholm_data::protocol::{Encode, Packet, RawBytes, VarInt, packet_id};
use skyholm_data::text::to_plain;
use skyholm_host::command::display_name;
use skyholm_host::level::Level;
use skyholm_host::player::{Client, Players, name_of};

use super::catalogue::{Advancement, Catalogue};
use super::definition::{Display, FRAMES};
use super::progress::Progress;
use crate::prelude::*;

/// While it is `false`, vanilla's own advancements are still earned, but are not shown, announced or rewarded.
const VANILLA_RULE: &str = "skyholm:showVanillaAdvancements";
/// An unfinished advancement is shown if a finished one is at most this many steps above it.
const VISIBLE_DEPTH: usize = 2;
/// A packet is sent off once it has this much.
const FULL_PACKET_BYTES: usize = 512 << 10;

/// What a client has been sent.
#[derive(Default, Component)]
pub struct Screen {
    /// What the places below refer to, and whether vanilla's were shown.
    basis: Option<(Arc<Catalogue>, bool)>,
    /// For each advancement.
    is_shown: Vec<bool>,
}

#[derive(Debug, Encode, Packet)]
#[packet(id = packet_id::ADVANCEMENT_UPDATE_S2C)]
struct AdvancementsS2c<'a> {
    /// The client forgets all that it had, and shows no toast for what follows.
    is_reset: bool,
    added: (VarInt, RawBytes<'a>),
    removed: (VarInt, RawBytes<'a>),
    progress: (VarInt, RawBytes<'a>),
}

/// valence's own text would lose a pack's `fallback` and fonts.
#[derive(Debug, Encode, Packet)]
#[packet(id = packet_id::GAME_MESSAGE_S2C)]
struct ChatS2c(String, bool);

/// The three lists of a packet that is being filled, each as its length and its bytes.
#[derive(Default)]
struct Update {
    is_reset: bool,
    lists: [(i32, Vec<u8>); 3],
}

pub fn build(setup: &mut Setup) {
    rules::add_game_rule(setup, VANILLA_RULE, "true");
    setup.system(Phase::Send, send_screens);
}

pub fn is_muted(world: &World, advancement: &Advancement) -> bool {
    advancement.is_built_in && !rules::is_on(world, VANILLA_RULE)
}

pub fn announce(world: &mut World, player: Entity, advancement: &Advancement) -> Option<()> {
    let is_heard = |own: &&Display| own.is_announced && rules::is_on(world, "announceAdvancements");
    let Display { title, description, frame, .. } = advancement.display.as_ref().filter(is_heard)?;
    let (key, colour) =
        (format!("chat.type.advancement.{}", FRAMES[*frame]), ["green", "dark_purple", "green"][*frame]);
    let hover = json!({ "action": "show_text", "contents": { "text": "", "color": colour, "extra": [title, "\n", description] } });
    let name = json!({ "text": "[", "color": colour, "hoverEvent": hover, "extra": [title, "]"] });
    let line = json!({ "translate": key, "with": [display_name(world, player), name] });
    let frames = Frames::of(&ChatS2c(line.to_string(), false)).ok()?;
    for listener in world.resource::<Players>().all().to_vec() {
        world.get_mut::<Client>(listener).iter_mut().for_each(|client| client.send_frames(&frames));
    }
    let logged = [name_of(world, player), format!("[{}]", plain_title(advancement, title))];
    tracing::info!("{}", to_plain(&Text::translate(key, logged.map(Text::text))));
    Some(())
}

/// Only clients can word one of vanilla's titles, so the log has the id.
fn plain_title(advancement: &Advancement, title: &Value) -> String {
    let worded = if title.get("translate").is_some() { title.get("fallback") } else { Some(title) };
    let text = worded.and_then(|own| serde_json::from_value(own.clone()).ok());
    text.map_or_else(|| advancement.id.clone(), |text| to_plain(&text))
}

fn send_screens(level: Res<Level>, mut players: Query<(&mut Progress, &mut Screen, &mut Client)>) {
    let shows_vanilla = level.game_rule(VANILLA_RULE) != Some("false");
    for (mut progress, mut screen, mut client) in &mut players {
        let is_current =
            |own: &(Arc<Catalogue>, bool)| Arc::ptr_eq(&own.0, &progress.catalogue) && own.1 == shows_vanilla;
        let is_reset = !screen.basis.as_ref().is_some_and(is_current);
        if (is_reset || !progress.changed.is_empty()) && !progress.is_importing {
            let changed = std::mem::take(&mut progress.changed);
            screen.update(&progress, &changed, [is_reset, shows_vanilla], &mut client);
        }
    }
}

impl Screen {
    fn update(
        &mut self,
        progress: &Progress,
        changed: &[usize],
        [is_reset, shows_vanilla]: [bool; 2],
        client: &mut Client,
    ) {
        let catalogue = &progress.catalogue;
        let matters = |&place: &usize| {
            catalogue.all[catalogue.ancestors(place).last().unwrap_or(place)].leads_to_display
        };
        if !is_reset && !changed.iter().any(matters) {
            return;
        }
        let mut update = Update { is_reset, ..Default::default() };
        if is_reset {
            self.basis = Some((catalogue.clone(), shows_vanilla));
            self.is_shown = vec![false; catalogue.all.len()];
        }
        let counts = |own: &Advancement| shows_vanilla || !own.is_built_in;
        for (place, is_visible) in visible(progress, counts).into_iter().enumerate() {
            let (own, was_shown) =
                (&catalogue.all[place], std::mem::replace(&mut self.is_shown[place], is_visible));
            if is_visible && !was_shown {
                put_advancement(update.next_in(0), catalogue, own);
            } else if was_shown && !is_visible {
                put(update.next_in(1), &own.id);
            }
            if is_visible && counts(own) && (!was_shown || changed.contains(&place)) {
                let times = own
                    .criteria
                    .iter()
                    .map(|criterion| (&criterion.name, progress.met_at(&own.id, &criterion.name)));
                put(update.next_in(2), (&own.id, times.collect::<Vec<_>>()));
            }
            if update.lists.iter().map(|list| list.1.len()).sum::<usize>() >= FULL_PACKET_BYTES {
                std::mem::take(&mut update).send(client);
            }
        }
        update.send(client);
    }
}

impl Update {
    fn next_in(&mut self, list: usize) -> &mut Vec<u8> {
        self.lists[list].0 += 1;
        &mut self.lists[list].1
    }

    fn send(&self, client: &mut Client) {
        if self.is_reset || self.lists.iter().any(|list| list.0 > 0) {
            let [added, removed, progress] =
                self.lists.each_ref().map(|own| (VarInt(own.0), RawBytes(&own.1)));
            client.send(&AdvancementsS2c { is_reset: self.is_reset, added, removed, progress });
        }
    }
}

/// Vanilla's rule: those that are finished, their ancestors, and what lies near below them and is not hidden.
fn visible(progress: &Progress, counts: impl Fn(&Advancement) -> bool) -> Vec<bool> {
    let catalogue = &progress.catalogue;
    let is_done = |place: usize| progress.is_done[place] && counts(&catalogue.all[place]);
    let verdict = |place: usize| match &catalogue.all[place].display {
        None => Some(false),
        Some(_) if is_done(place) => Some(true),
        Some(display) => (display.is_hidden || !counts(&catalogue.all[place])).then_some(false),
    };
    let mut all = vec![false; catalogue.all.len()];
    let mut next_done = usize::MAX;
    for (place, own) in catalogue.all.iter().enumerate().rev() {
        next_done = if is_done(place) { place } else { next_done };
        let is_near =
            || [place].into_iter().chain(catalogue.ancestors(place).take(VISIBLE_DEPTH)).find_map(verdict);
        all[place] = own.leads_to_display && (next_done < own.end || is_near() == Some(true));
    }
    all
}

fn put_advancement(out: &mut Vec<u8>, catalogue: &Catalogue, own: &Advancement) {
    put(out, (&own.id, own.parent.map(|place| &catalogue.all[place].id), own.display.is_some()));
    if let Some(display) = &own.display {
        let flags = i32::from(display.background.is_some())
            | i32::from(display.shows_toast) << 1
            | i32::from(display.is_hidden) << 2;
        put(out, (display.title.to_string(), display.description.to_string(), &display.icon));
        put_var_int(out, display.frame);
        put(out, flags);
        display.background.iter().for_each(|texture| put(out, texture));
        put(out, own.position);
    }
    // The last says whether the client sends telemetry about it.
    put(
        out,
        (Vec::from_iter(own.criteria.iter().map(|criterion| &criterion.name)), &own.requirements, false),
    );
}
