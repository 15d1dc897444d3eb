//! Opening the port, and telling the listener what the operator has set.

use std::io;
use std::net::{IpAddr, Ipv4Addr, Ipv6Addr, SocketAddr};

use anyhow::Context;
use skyholm_formats::config::ServerProperties;
use skyholm_formats::file;
use skyholm_host::Settings;
use skyholm_net::{NetSettings, OnlinePlayers, favicon};
use tokio::net::{TcpListener, TcpSocket};

const ICON_FILE: &str = "server-icon.png";
const ACCEPT_BACKLOG: u32 = 1024;

/// Binds the port. It must be called within the runtime.
pub fn listen(properties: &ServerProperties) -> anyhow::Result<TcpListener> {
    raise_file_limit();
    let port = properties.server_port;
    let bound = match properties.server_ip {
        Some(ip) => bind(ip, port),
        // On Unix one IPv6 socket takes IPv4 too, where there is IPv6 at all.
        None if cfg!(unix) => {
            bind(Ipv6Addr::UNSPECIFIED.into(), port).or_else(|_| bind(Ipv4Addr::UNSPECIFIED.into(), port))
        }
        None => bind(Ipv4Addr::UNSPECIFIED.into(), port),
    };
    let host = properties.server_ip.map_or("*".into(), |ip| ip.to_string());
    let listener = bound.with_context(|| format!("**** FAILED TO BIND TO PORT! {host}:{port}"))?;
    tracing::info!("Starting Minecraft server on {host}:{}", listener.local_addr()?.port());
    Ok(listener)
}

pub fn net_settings(settings: &Settings, online_players: OnlinePlayers) -> NetSettings {
    let (properties, network) = (&settings.properties, &settings.config.network);
    let icon = file::read(&settings.folder.join(ICON_FILE), 1 << 20).map_err(|error| error.to_string());
    let icon = icon.and_then(|png| png.as_deref().map(favicon).transpose());
    NetSettings {
        session_service: properties.online_mode.then(|| network.session_service.clone()),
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

fn bind(ip: IpAddr, port: u16) -> io::Result<TcpListener> {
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
