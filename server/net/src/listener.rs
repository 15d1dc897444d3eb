//! Accepts sockets, and takes each from its handshake to status or to play.

use std::collections::VecDeque;
use std::net::SocketAddr;
use std::sync::{Arc, mpsc};
use std::time::Duration;

use anyhow::ensure;
use tokio::net::tcp::{OwnedReadHalf, OwnedWriteHalf};
use tokio::net::{TcpListener, TcpStream};
use tokio::sync::{OnceCell, oneshot};
use tokio::time::{Instant, timeout, timeout_at};

use crate::fields::Fields;
use crate::framing::{PacketReader, PacketWriter};
use crate::limits::{Addresses, Allowance};
use crate::login::{self, ServerKey};
use crate::{Connection, Ended, OnlinePlayers, Profile, Wire, play, status};

/// How long a socket has from connecting to entering play.
const LOGIN_TIMEOUT: Duration = Duration::from_secs(30);
/// How long a closing socket has to take our last packets.
pub(crate) const CLOSE_TIMEOUT: Duration = Duration::from_secs(2);
/// How many sockets may be short of play at once. It keeps file handles free for saving. Past it the oldest
/// is closed, and not the newest, or idle sockets could keep everyone out.
const MAX_PENDING_SOCKETS: usize = 2048;

/// What the listener needs to know.
#[derive(Clone, Default)]
pub struct NetSettings {
    /// The base URL of the session service, or `None` for offline mode.
    pub session_service: Option<String>,
    /// Whether the session service is also told the player's address.
    pub prevent_proxy_connections: bool,
    /// The size from which packets are compressed, or `None` for never.
    pub compression_threshold: Option<usize>,
    /// Open connections for one address. 0 means no limit.
    pub connections_per_address: u32,
    /// Packets a second for one address. 0 means no limit.
    pub packets_per_address: u32,
    /// Packets a second for one connection. 0 means no limit.
    pub packets_per_connection: u32,
    /// Whether the limits for an address pass over loopback.
    pub exempt_loopback: bool,
    /// Whether status pings are answered.
    pub enable_status: bool,
    /// Whether that answer leaves out names.
    pub hide_online_players: bool,
    /// The text in the server list.
    pub motd: String,
    /// The icon in the server list, from [`crate::favicon`].
    pub favicon: Option<String>,
    /// The player limit that the server list shows.
    pub max_players: u32,
    /// Who is online.
    pub online_players: OnlinePlayers,
}

/// A client that has proved who it is, and waits for the tick to admit it or close on it.
pub struct Login {
    /// Who it is.
    pub profile: Profile,
    /// Where it connects from.
    pub address: SocketAddr,
    /// The way to it.
    pub connection: Connection,
}

pub(crate) struct Socket {
    pub reader: PacketReader<OwnedReadHalf>,
    pub writer: PacketWriter<OwnedWriteHalf>,
    pub address: SocketAddr,
}

pub(crate) struct Listener {
    pub settings: NetSettings,
    pub logins: mpsc::Sender<Login>,
    /// Made on the first online login, so that start-up does not wait for it.
    pub key: OnceCell<ServerKey>,
}

/// Accepts connections until the future is dropped. Those that are open then carry on.
pub async fn serve(socket: TcpListener, settings: NetSettings, logins: mpsc::Sender<Login>) {
    let listener = Arc::new(Listener { settings, logins, key: OnceCell::new() });
    let mut pending = VecDeque::<oneshot::Sender<()>>::new();
    let mut addresses = Addresses::default();
    loop {
        let Ok((stream, address)) = socket.accept().await else {
            // Most likely the process is out of file handles, and retrying at once would spin.
            tokio::time::sleep(Duration::from_millis(100)).await;
            continue;
        };
        let address = SocketAddr::new(address.ip().to_canonical(), address.port());
        let Some(allowance) = addresses.admit(address.ip(), &listener.settings) else { continue };
        pending.retain(|evict| !evict.is_closed());
        if pending.len() >= MAX_PENDING_SOCKETS {
            pending.pop_front().map(|oldest| oldest.send(()));
        }
        let (evict, evicted) = oneshot::channel();
        pending.push_back(evict);
        tokio::spawn(handle(listener.clone(), stream, address, allowance, evicted));
    }
}

async fn handle(
    listener: Arc<Listener>,
    stream: TcpStream,
    address: SocketAddr,
    allowance: Allowance,
    evicted: oneshot::Receiver<()>,
) {
    // A socket that refuses this is already closed, which the first read will find.
    stream.set_nodelay(true).ok();
    let (reader, writer) = stream.into_split();
    let mut socket = Socket { reader: PacketReader::new(reader), writer: PacketWriter::new(writer), address };
    let wire = tokio::select! {
        wire = greet(&mut socket, &listener) => wire,
        Ok(()) = evicted => None,
    };
    if let Some(wire) = wire {
        play::run(socket.reader, socket.writer, wire, allowance).await;
    }
}

/// All that comes before play. It gives a wire if the client has logged in.
async fn greet(socket: &mut Socket, listener: &Listener) -> Option<Wire> {
    let deadline = Instant::now() + LOGIN_TIMEOUT;
    let (protocol, wants_login) = timeout_at(deadline, handshake(socket)).await.ok()?.ok()?;
    if !wants_login {
        if listener.settings.enable_status {
            timeout_at(deadline, status::answer(socket, &listener.settings)).await.ok();
        }
        return None;
    }
    let outcome = timeout_at(deadline, Box::pin(login::log_in(socket, listener, protocol))).await;
    match outcome.unwrap_or_else(|_| Err(Ended::refused("multiplayer.disconnect.slow_login"))) {
        Ok(wire) => Some(wire),
        Err(ended) => {
            timeout(CLOSE_TIMEOUT, login::refuse(socket, ended)).await.ok();
            None
        }
    }
}

/// Gives the client's protocol number, and whether it wants to log in rather than ping.
async fn handshake(socket: &mut Socket) -> Result<(i32, bool), Ended> {
    fn read(mut fields: Fields) -> anyhow::Result<(i32, bool)> {
        ensure!(fields.var_int()? == 0, "it is not a handshake");
        let (protocol, _host, _port) =
            (fields.var_int()?, fields.string("the host", 255)?, fields.read::<u16>()?);
        // 3 is a newer client's transfer, which is refused for its version like any other login.
        let next_state = fields.var_int()?;
        ensure!((1..=3).contains(&next_state), "{next_state} is not a state");
        fields.finish().map(|()| (protocol, next_state != 1))
    }
    Ok(read(Fields(socket.reader.next().await?))?)
}
