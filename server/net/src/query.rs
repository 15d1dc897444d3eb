//! Query: the status over UDP, with every player's name.

use std::hash::{BuildHasher, RandomState};
use std::net::SocketAddr;
use std::time::Duration;

use skyholm_data::MINECRAFT_VERSION;
use tokio::net::UdpSocket;
use tokio::time::Instant;

use crate::NetSettings;

const HANDSHAKE: u8 = 9;
const STAT: u8 = 0;
/// A challenge is good in the period in which it was given and the next two: for 30 to 45 seconds.
const CHALLENGE_PERIOD: Duration = Duration::from_secs(15);
/// This many names fit in one datagram, beside the rest.
const MAX_NAME_COUNT: usize = 3000;

/// What Query tells, beyond what the server list does.
pub struct QuerySettings {
    /// The world's name.
    pub map: String,
    /// Where players connect.
    pub game_address: SocketAddr,
}

struct Responder {
    settings: NetSettings,
    query: QuerySettings,
    /// A challenge is a keyed hash of the sender and the time, so a flood of handshakes takes no memory.
    key: RandomState,
}

/// Answers queries until the future is dropped.
pub async fn serve_query(socket: UdpSocket, settings: NetSettings, query: QuerySettings) {
    let (responder, started) = (Responder { settings, query, key: RandomState::new() }, Instant::now());
    // Longer than any request, so that one which is cut short cannot look valid.
    let mut request = [0; 32];
    loop {
        // Windows reports here that an earlier reply was not delivered.
        let Ok((length, sender)) = socket.recv_from(&mut request).await else { continue };
        if let Some(reply) = responder.answer(&request[..length], sender, started.elapsed()) {
            socket.send_to(&reply, sender).await.ok();
        }
    }
}

impl Responder {
    fn answer(&self, request: &[u8], sender: SocketAddr, now: Duration) -> Option<Vec<u8>> {
        let (type_and_session, rest) = request.strip_prefix(&[0xFE, 0xFD])?.split_first_chunk::<5>()?;
        let period = now.as_secs() / CHALLENGE_PERIOD.as_secs();
        let challenge = |age: u64| self.key.hash_one((sender, period.wrapping_sub(age))) as i32 & i32::MAX;
        let is_challenge = |offered: &[u8]| (0..3).any(|age| challenge(age).to_be_bytes() == offered);
        let mut reply = type_and_session.to_vec();
        match (type_and_session[0], rest.len()) {
            (HANDSHAKE, _) => put_strings(&mut reply, [challenge(0).to_string().as_str()]),
            (STAT, 4) if is_challenge(rest) => self.put_basic(&mut reply),
            (STAT, 8) if is_challenge(&rest[..4]) => self.put_full(&mut reply),
            _ => return None,
        }
        Some(reply)
    }

    fn put_basic(&self, reply: &mut Vec<u8>) {
        let (settings, address) = (&self.settings, self.query.game_address);
        let (online, max) = (settings.online_players.count().to_string(), settings.max_players.to_string());
        put_strings(reply, [settings.shown_motd().as_str(), "SMP", &self.query.map, &online, &max]);
        reply.extend(address.port().to_le_bytes());
        put_strings(reply, [address.ip().to_string().as_str()]);
    }

    fn put_full(&self, reply: &mut Vec<u8>) {
        let (settings, address) = (&self.settings, self.query.game_address);
        let pairs = [
            ("hostname", settings.shown_motd()),
            ("gametype", "SMP".into()),
            ("game_id", "MINECRAFT".into()),
            ("version", MINECRAFT_VERSION.into()),
            ("plugins", String::new()),
            ("map", self.query.map.clone()),
            ("numplayers", settings.online_players.count().to_string()),
            ("maxplayers", settings.max_players.to_string()),
            ("hostport", address.port().to_string()),
            ("hostip", address.ip().to_string()),
        ];
        reply.extend(b"splitnum\0\x80\0");
        put_strings(reply, pairs.iter().flat_map(|(key, value)| [*key, value.as_str()]));
        reply.extend(b"\0\x01player_\0\0");
        let players = settings.online_players.players();
        let shown = players.iter().take(if settings.hide_online_players { 0 } else { MAX_NAME_COUNT });
        put_strings(reply, shown.map(|(_, name)| name.as_str()));
        reply.push(0);
    }
}

/// Each is Latin-1, as clients read it, and ends with a zero.
fn put_strings<'a>(reply: &mut Vec<u8>, strings: impl IntoIterator<Item = &'a str>) {
    for text in strings {
        reply
            .extend(text.chars().map(|own| u8::try_from(own).ok().filter(|&byte| byte != 0).unwrap_or(b'?')));
        reply.push(0);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_challenge_is_good_for_its_own_sender_for_half_a_minute() {
        let [sender, other] = [1, 2].map(|port| SocketAddr::from(([127, 0, 0, 1], port)));
        let query = QuerySettings { map: "world".into(), game_address: other };
        let responder = Responder { settings: NetSettings::default(), query, key: RandomState::new() };
        let ask = |request: &[u8], sender, now| responder.answer(request, sender, Duration::from_secs(now));
        let reply = ask(b"\xFE\xFD\x09abcd", sender, 14).unwrap();
        let challenge: i32 = str::from_utf8(&reply[5..reply.len() - 1]).unwrap().parse().unwrap();
        let request = [&b"\xFE\xFD\0abcd"[..], &challenge.to_be_bytes()].concat();
        let answers =
            [(sender, 44), (other, 14), (sender, 60)].map(|(from, now)| ask(&request, from, now).is_some());
        assert_eq!(answers, [true, false, false]);
    }
}
