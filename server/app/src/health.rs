//! `skyholm health`: asks the server of a folder for its status, as the server list does.

use std::io::{self, Read, Write};
use std::net::{IpAddr, Ipv4Addr, Ipv6Addr, SocketAddr, TcpStream};
use std::time::Duration;

use anyhow::Context;
use skyholm_data::PROTOCOL_VERSION;
use skyholm_data::packet::{put, put_var_int};
use skyholm_data::protocol::{Decode, VarInt};

use crate::cli::RunOptions;
use crate::folder;

/// For each of connecting and being answered.
const TIMEOUT: Duration = Duration::from_secs(3);
/// Enough of the answer to hold its length, its id, the length of its JSON and the first character of that.
const HEAD_BYTES: usize = 16;

pub fn health(options: &RunOptions) -> anyhow::Result<()> {
    let (mut settings, _) = folder::read_settings_leniently(&options.dir);
    for (key, value) in &options.overrides {
        // The command line has refused bad values, and a key without effect has none here either.
        settings.properties.set(key, value).ok();
    }
    let properties = &settings.properties;
    let ip = match properties.server_ip {
        Some(ip) if !ip.is_unspecified() => ip,
        Some(IpAddr::V6(_)) => Ipv6Addr::LOCALHOST.into(),
        _ => Ipv4Addr::LOCALHOST.into(),
    };
    let address = SocketAddr::new(ip, properties.server_port);
    let mut socket = TcpStream::connect_timeout(&address, TIMEOUT)
        .with_context(|| format!("no server listens on {address}"))?;
    // Otherwise a healthy server would not answer either, and its open port is all there is to see.
    let answers_us = properties.enable_status && settings.config.proxy.proxy_protocol_from.is_empty();
    if answers_us {
        ask_status(&mut socket, address).with_context(|| format!("{address} does not give its status"))?;
    }
    crate::print(|out| writeln!(out, "{address} {}", if answers_us { "answers" } else { "is open" }))
}

fn ask_status(socket: &mut TcpStream, address: SocketAddr) -> anyhow::Result<()> {
    const NEXT_IS_STATUS: u8 = 1;
    const STATUS_REQUEST: [u8; 2] = [1, 0];
    let mut handshake = vec![0];
    put(&mut handshake, (VarInt(PROTOCOL_VERSION), "localhost", address.port(), NEXT_IS_STATUS));
    let mut request = Vec::new();
    put_var_int(&mut request, handshake.len());
    request.extend(handshake.into_iter().chain(STATUS_REQUEST));
    socket.set_read_timeout(Some(TIMEOUT))?;
    socket.write_all(&request)?;

    let mut head = [0; HEAD_BYTES];
    socket.read_exact(&mut head).map_err(|error| match error.kind() {
        io::ErrorKind::WouldBlock | io::ErrorKind::TimedOut => io::Error::other("it may still be starting"),
        _ => error,
    })?;
    let fields = <(VarInt, u8, VarInt, u8)>::decode(&mut &head[..]);
    anyhow::ensure!(matches!(fields, Ok((_, 0, _, b'{'))), "it is not a Minecraft server");
    // Hanging up on an unread answer would reset the connection.
    socket.shutdown(std::net::Shutdown::Write).ok();
    io::copy(&mut socket.take(u16::MAX.into()), &mut io::sink()).ok();
    Ok(())
}
