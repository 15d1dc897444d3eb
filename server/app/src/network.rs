//! Opening the port, and telling the listener what the operator has set.

use std::io;
use std::net::{IpAddr, Ipv4Addr, Ipv6Addr, SocketAddr};

use anyhow::Context;
use skyholm_formats::config::{ProxyMode, ServerProperties};
use skyholm_formats::{file, text_file};
use skyholm_host::Settings;
use skyholm_net::{Forwarding, NetSettings, OnlinePlayers, favicon};
use tokio::net::{TcpListener, TcpSocket};

pub const SECRET_FILE: &str = "forwarding.secret";
const ICON_FILE: &str = "server-icon.png";
const ACCEPT_BACKLOG: u32 = 1024;

/// Binds the port. It must be called within the runtime.
pub fn listen(properties: &ServerProperties) -> anyhow::Result<TcpListener> {
    raise_file_limit();
    let port = properties.server_port;
    let bound = on_server_ip(properties, |ip| bind(ip, port));
    let host = properties.server_ip.map_or("*".into(), |ip| ip.to_string());
    let listener = bound.with_context(|| format!("**** FAILED TO BIND TO PORT! {host}:{port}"))?;
    tracing::info!("Starting Minecraft server on {host}:{}", listener.local_addr()?.port());
    Ok(listener)
}

/// Opens a socket on `server-ip`, or if that is empty on every address.
pub fn on_server_ip<T>(
    properties: &ServerProperties,
    open: impl Fn(IpAddr) -> io::Result<T>,
) -> io::Result<T> {
    match properties.server_ip {
        Some(ip) => open(ip),
        // On Unix one IPv6 socket takes IPv4 too, where there is IPv6 at all.
        None if cfg!(unix) => {
            open(Ipv6Addr::UNSPECIFIED.into()).or_else(|_| open(Ipv4Addr::UNSPECIFIED.into()))
        }
        None => open(Ipv4Addr::UNSPECIFIED.into()),
    }
}

/// Reads the secret that `proxy.mode` needs. An error is about that file, and does not name it.
pub fn forwarding(settings: &Settings) -> io::Result<Option<Forwarding>> {
    let read_lines = |needed: &str| {
        let text = text_file::read(&settings.folder.join(SECRET_FILE))?;
        let state = if text.is_some() { "empty" } else { "missing" };
        let lines = text.iter().flat_map(|text| text.lines()).map(str::trim).filter(|line| !line.is_empty());
        Some(lines.map(String::from).collect::<Vec<_>>()).filter(|lines| !lines.is_empty()).ok_or_else(|| {
            file::invalid(format!("it is {state}, and `proxy.mode` needs it to hold {needed}"))
        })
    };
    Ok(match settings.config.proxy.mode {
        ProxyMode::None => None,
        // Velocity joins the lines of its own copy too.
        ProxyMode::Velocity => Some(Forwarding::Velocity(read_lines("Velocity's secret")?.concat())),
        ProxyMode::BungeeCord => {
            Some(Forwarding::BungeeCord(read_lines("the BungeeGuard tokens, one a line")?))
        }
    })
}

pub fn net_settings(
    settings: &Settings,
    forwarding: Option<Forwarding>,
    online_players: OnlinePlayers,
) -> NetSettings {
    let (properties, network) = (&settings.properties, &settings.config.network);
    let icon = file::read(&settings.folder.join(ICON_FILE), 1 << 20).map_err(|error| error.to_string());
    let icon = icon.and_then(|png| png.as_deref().map(favicon).transpose());
    NetSettings {
        session_service: properties.online_mode.then(|| network.session_service.clone()),
        forwarding,
        balancers: settings.config.proxy.proxy_protocol_from.iter().map(|range| range.0.clone()).collect(),
        prevent_proxy_connections: properties.prevent_proxy_connections,
        compression_threshold: properties.compression_threshold.try_into().ok(),
        connections_per_address: network.connections_per_address,
        packets_per_address: network.packets_per_address,
        packets_per_connection: properties.rate_limit,
        exempt_loopback: network.exempt_loopback,
        enable_status: properties.enable_status,
        hide_online_players: properties.hide_online_players,
        motd: properties.motd.clone(),
        favicon: icon.inspect_err(|error| tracing::warn!("{ICON_FILE} is not used: {error}")).ok().flatten(),
        max_players: properties.max_players,
        online_players,
    }
}

pub fn bind(ip: IpAddr, port: u16) -> io::Result<TcpListener> {
    let socket = if ip.is_ipv4() { TcpSocket::new_v4() } else { TcpSocket::new_v6() }?;
    // It lets a restart take the port at once. On Windows it would let two servers share one.
    socket.set_reuseaddr(cfg!(unix))?;
    socket.bind(SocketAddr::new(ip, port))?;
    socket.listen(ACCEPT_BACKLOG)
}

/// The usual soft limit of 1,024 would let idle sockets use up the handles that saving needs.
fn raise_file_limit() {
    #[cfg(unix)]
    {
        use rustix::process::{Resource, Rlimit, getrlimit, setrlimit};
        let limit = getrlimit(Resource::Nofile);
        setrlimit(Resource::Nofile, Rlimit { current: limit.maximum, ..limit }).ok();
    }
}
