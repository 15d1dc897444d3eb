//! The server list's ping as clients before 1.7 send it, which monitoring tools still use.

use std::time::Duration;

use skyholm_data::MINECRAFT_VERSION;
use skyholm_data::text::without_colour_codes;
use tokio::time::timeout;

use crate::listener::Socket;
use crate::{Ended, NetSettings};

/// The shorter pings are the start of the longer ones, so only silence tells them apart.
const SILENCE: Duration = Duration::from_millis(200);
/// No old client has this protocol, so each shows the version's name.
const PROTOCOL: u8 = 127;

pub enum LegacyPing {
    /// Up to 1.3.
    Bare,
    /// From 1.4 to 1.6.
    Versioned,
}

/// Looks at a connection's first bytes, and uses none of them.
pub async fn detect(socket: &mut Socket) -> Result<Option<LegacyPing>, Ended> {
    if socket.reader.peek(1).await? != [0xFE] {
        return Ok(None);
    }
    let mut following = Vec::new();
    for count in [2, 3] {
        let Ok(Ok(bytes)) = timeout(SILENCE, socket.reader.peek(count)).await else { break };
        following.push(bytes[count - 1]);
    }
    // A modern handshake of 254 bytes starts with FE 01 too, and goes on with its id, 00.
    Ok(match following[..] {
        [] => Some(LegacyPing::Bare),
        [0x01] | [0x01, 0xFA] => Some(LegacyPing::Versioned),
        _ => None,
    })
}

pub async fn answer(socket: &mut Socket, ping: LegacyPing, settings: &NetSettings) -> Result<(), Ended> {
    let (motd, online, max) = (settings.shown_motd(), settings.online_players.count(), settings.max_players);
    let text = match ping {
        // Here the section sign parts the fields.
        LegacyPing::Bare => format!("{}§{online}§{max}", without_colour_codes(&motd)),
        LegacyPing::Versioned => format!("§1\0{PROTOCOL}\0{MINECRAFT_VERSION}\0{motd}\0{online}\0{max}"),
    };
    let units: Vec<_> = text.encode_utf16().collect();
    let mut reply = vec![0xFF];
    reply.extend([units.len() as u16].into_iter().chain(units).flat_map(u16::to_be_bytes));
    socket.writer.send_unframed(&reply).await?;
    socket.writer.shut_down().await?;
    socket.reader.discard_rest().await;
    Ok(())
}
