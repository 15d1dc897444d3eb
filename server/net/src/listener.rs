//! Accepts sockets, and takes each from its handshake to status or to play.

use std::net::{IpAddr, SocketAddr};
use std::ops::RangeInclusive;
use std::sync::{Arc, Mutex, PoisonError, mpsc};
use std::time::Duration;

use anyhow::ensure;
use tokio::net::tcp::{OwnedReadHalf, OwnedWriteHalf};
use tokio::net::{TcpListener, TcpStream};
use tokio::sync::{OnceCell, oneshot};
use tokio::time::{Instant, timeout, timeout_at};

use crate::fields::Fields;
use crate::framing::{PacketReader, PacketWriter};
use crate::limits::{Addresses, Allowance, Places};
use crate::login::{self, ServerKey};
use crate::{
    Connection, Ended, Forwarding, OnlinePlayers, Profile, Wire, legacy_ping, play, proxy_protocol, status,
};

/// How long a socket has from connecting to entering play.
const LOGIN_TIMEOUT: Duration = Duration::from_secs(30);
/// How long a closing socket has to take our last packets.
pub(crate) const CLOSE_TIMEOUT: Duration = Duration::from_secs(2);
/// How many sockets may be short of play at once. It keeps file handles free for saving.
const MAX_PENDING_SOCKETS: usize = 2048;
const MAX_HOST_LENGTH: usize = 255;
/// How often connections that break the PROXY protocol are mentioned in the log.
const WARNING_PERIOD: Duration = Duration::from_secs(60);

/// What the listener needs to know.
#[derive(Clone, Default)]
pub struct NetSettings {
    /// The base URL of the session service, or `None` for offline mode.
    pub session_service: Option<String>,
    /// How a proxy says who a player is. With it, the session service is not asked.
    pub forwarding: Option<Forwarding>,
    /// The addresses that send a PROXY protocol header. With any, no other may connect.
    pub balancers: Vec<RangeInclusive<IpAddr>>,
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
    /// The peer's, until a proxy has said whom it stands for.
    pub address: SocketAddr,
    /// Its share of the limits, once its true address is known.
    allowance: Option<Allowance>,
}

pub(crate) struct Listener {
    pub settings: NetSettings,
    pub logins: mpsc::Sender<Login>,
    /// Made on the first online login, so that start-up does not wait for it.
    pub key: OnceCell<ServerKey>,
    addresses: Mutex<Addresses>,
    warned_at: Mutex<Option<Instant>>,
}

impl Listener {
    /// Counts a socket toward the caps of its address, and says whether there was room.
    pub fn count_connection(&self, socket: &mut Socket) -> bool {
        let mut addresses = self.addresses.lock().unwrap_or_else(PoisonError::into_inner);
        socket.allowance = addresses.admit(socket.address.ip(), &self.settings);
        socket.allowance.is_some()
    }

    /// Such a client cannot be told why it is closed, so the log is the only sign of a wrong set-up.
    fn warn_of_missing_header(&self, cause: &dyn std::fmt::Display) {
        let mut warned_at = self.warned_at.lock().unwrap_or_else(PoisonError::into_inner);
        if warned_at.is_none_or(|at| at.elapsed() >= WARNING_PERIOD) {
            *warned_at = Some(Instant::now());
            tracing::warn!("A connection was closed: {cause:#}");
        }
    }
}

pub(crate) struct Handshake {
    pub protocol: i32,
    /// The name that the client dialled. BungeeCord puts the player's identity after it.
    pub host: String,
    wants_login: bool,
}

/// Accepts connections until the future is dropped. Those that are open then carry on.
pub async fn serve(socket: TcpListener, settings: NetSettings, logins: mpsc::Sender<Login>) {
    let listener = Arc::new(Listener {
        settings,
        logins,
        key: OnceCell::new(),
        addresses: Mutex::default(),
        warned_at: Mutex::default(),
    });
    let (pending, settings) = (Places::new(MAX_PENDING_SOCKETS), &listener.settings);
    loop {
        let (stream, address) = accept(&socket).await;
        let (reader, writer) = stream.into_split();
        let (reader, writer) = (PacketReader::new(reader), PacketWriter::new(writer));
        let mut client = Socket { reader, writer, address, allowance: None };
        // Everyone shares a proxy's address, so the caps wait until it has said who this is.
        let is_welcome = if settings.balancers.is_empty() {
            settings.forwarding.is_some() || listener.count_connection(&mut client)
        } else if settings.balancers.iter().any(|range| range.contains(&address.ip())) {
            true
        } else {
            listener.warn_of_missing_header(&"its address is not in `proxy-protocol-from`");
            false
        };
        if is_welcome {
            tokio::spawn(handle(listener.clone(), client, pending.take()));
        }
    }
}

/// The next connection. An IPv4 peer has an IPv4 address, whatever the socket's family.
pub(crate) async fn accept(socket: &TcpListener) -> (TcpStream, SocketAddr) {
    loop {
        if let Ok((stream, address)) = socket.accept().await {
            // A socket that refuses this is already closed, which the first read will find.
            stream.set_nodelay(true).ok();
            return (stream, SocketAddr::new(address.ip().to_canonical(), address.port()));
        }
        // Most likely the process is out of file handles, and retrying at once would spin.
        tokio::time::sleep(Duration::from_millis(100)).await;
    }
}

async fn handle(listener: Arc<Listener>, mut socket: Socket, evicted: oneshot::Receiver<()>) {
    let wire = tokio::select! {
        wire = greet(&mut socket, &listener) => wire,
        Ok(()) = evicted => None,
    };
    if let Some((wire, allowance)) = wire.zip(socket.allowance) {
        play::run(socket.reader, socket.writer, wire, allowance).await;
    }
}

/// All that comes before play. It gives a wire if the client has logged in.
async fn greet(socket: &mut Socket, listener: &Listener) -> Option<Wire> {
    let (deadline, settings) = (Instant::now() + LOGIN_TIMEOUT, &listener.settings);
    if !settings.balancers.is_empty() {
        let source = timeout_at(deadline, proxy_protocol::read_header(&mut socket.reader)).await.ok()?;
        if let Err(Ended::BadPacket(cause)) = &source {
            listener.warn_of_missing_header(cause);
        }
        socket.address = source.ok()?.unwrap_or(socket.address);
        (settings.forwarding.is_some() || listener.count_connection(socket)).then_some(())?;
    }
    if let Some(ping) = timeout_at(deadline, legacy_ping::detect(socket)).await.ok()?.ok()? {
        if settings.enable_status {
            timeout(CLOSE_TIMEOUT, legacy_ping::answer(socket, ping, settings)).await.ok();
        }
        return None;
    }
    let packet = timeout_at(deadline, socket.reader.next()).await.ok()?.ok()?;
    let handshake = read_handshake(Fields(packet), settings).ok()?;
    if !handshake.wants_login {
        if settings.enable_status {
            timeout_at(deadline, status::answer(socket, settings)).await.ok();
        }
        return None;
    }
    let outcome = timeout_at(deadline, Box::pin(login::log_in(socket, listener, handshake))).await;
    match outcome.unwrap_or_else(|_| Err(Ended::refused("multiplayer.disconnect.slow_login"))) {
        Ok(wire) => Some(wire),
        Err(ended) => {
            timeout(CLOSE_TIMEOUT, login::refuse(socket, ended)).await.ok();
            None
        }
    }
}

fn read_handshake(mut fields: Fields, settings: &NetSettings) -> anyhow::Result<Handshake> {
    ensure!(fields.var_int()? == 0, "it is not a handshake");
    // BungeeCord's host holds a skin, and only the packet's own limit bounds it.
    let is_bungeecord = matches!(settings.forwarding, Some(Forwarding::BungeeCord(_)));
    let host_limit = if is_bungeecord { usize::MAX } else { MAX_HOST_LENGTH };
    let (protocol, host, _port) =
        (fields.var_int()?, fields.string("the host", host_limit)?, fields.read::<u16>()?);
    // 3 is a newer client's transfer, which is refused for its version like any other login.
    let next_state = fields.var_int()?;
    ensure!((1..=3).contains(&next_state), "{next_state} is not a state");
    fields.finish().map(|()| Handshake { protocol, host, wants_login: next_state != 1 })
}
