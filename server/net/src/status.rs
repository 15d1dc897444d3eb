//! The answer to the server list's ping.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use anyhow::anyhow;
use base64::Engine;
use serde_json::json;
use skyholm_data::{MINECRAFT_VERSION, PROTOCOL_VERSION, Uuid};
use valence_protocol::packets::status::{QueryPongS2c, QueryResponseS2c};

use crate::listener::Socket;
use crate::{Ended, NetSettings};

/// How many names the answer shows.
const SAMPLE_SIZE: usize = 12;
/// The whole answer is one string of at most 32,767 characters, and the icon is most of it.
const MAX_ICON_BYTES: usize = 21 << 10;
const MAX_MOTD_LENGTH: usize = 400;

/// Who is online, as the tick tells it to the status answer.
#[derive(Clone, Default)]
pub struct OnlinePlayers(Arc<Mutex<Vec<(Uuid, String)>>>);

impl OnlinePlayers {
    /// Notes that a player has joined.
    pub fn add(&self, uuid: Uuid, name: &str) {
        self.players().push((uuid, name.to_owned()));
    }

    /// Notes that a player has left.
    pub fn remove(&self, uuid: Uuid) {
        self.players().retain(|player| player.0 != uuid);
    }

    pub(crate) fn count(&self) -> usize {
        self.players().len()
    }

    pub(crate) fn players(&self) -> MutexGuard<'_, Vec<(Uuid, String)>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl NetSettings {
    /// As much of the text as every kind of ping can carry. The older kinds end a field with a zero.
    pub(crate) fn shown_motd(&self) -> String {
        self.motd.chars().filter(|&own| own != '\0').take(MAX_MOTD_LENGTH).collect()
    }
}

/// Turns `server-icon.png` into the form that the answer carries, or says why clients could not show it.
pub fn favicon(png: &[u8]) -> Result<String, String> {
    let size = png.strip_prefix(b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR").and_then(|rest| rest.get(..8));
    let size = size.ok_or("it is not a PNG image")?.as_chunks().0;
    match [size[0], size[1]].map(u32::from_be_bytes) {
        [64, 64] if png.len() > MAX_ICON_BYTES => {
            Err(format!("it is over the limit of {MAX_ICON_BYTES} bytes"))
        }
        [64, 64] => Ok(format!("data:image/png;base64,{}", base64::prelude::BASE64_STANDARD.encode(png))),
        [width, height] => Err(format!("it is {width} by {height} pixels, and must be 64 by 64")),
    }
}

pub async fn answer(socket: &mut Socket, settings: &NetSettings) -> Result<(), Ended> {
    let mut has_answered = false;
    loop {
        match *socket.reader.next().await? {
            [0] if !has_answered => {
                has_answered = true;
                socket.writer.send(&QueryResponseS2c { json: &describe(settings) }).await?;
            }
            [1, a, b, c, d, e, f, g, h] => {
                let payload = u64::from_be_bytes([a, b, c, d, e, f, g, h]);
                return socket.writer.send(&QueryPongS2c { payload }).await;
            }
            _ => return Err(anyhow!("it is not part of a status ping").into()),
        }
    }
}

fn describe(settings: &NetSettings) -> String {
    let players = settings.online_players.players();
    let shown = players.iter().take(if settings.hide_online_players { 0 } else { SAMPLE_SIZE });
    let sample: Vec<_> = shown.map(|(uuid, name)| json!({ "id": uuid, "name": name })).collect();
    let mut status = json!({
        "version": { "name": MINECRAFT_VERSION, "protocol": PROTOCOL_VERSION },
        "players": { "max": settings.max_players, "online": players.len(), "sample": sample },
        "description": { "text": settings.shown_motd() },
        "enforcesSecureChat": false,
    });
    if let Some(favicon) = &settings.favicon {
        status["favicon"] = json!(favicon);
    }
    status.to_string()
}
