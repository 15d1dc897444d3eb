//! Starting RCON and Query, and running the commands that RCON brings.

use std::net::{IpAddr, Ipv4Addr, SocketAddr};

use skyholm_formats::config::ServerProperties;
use skyholm_host::Server;
use skyholm_host::command::Source;
use skyholm_net::{NetSettings, QuerySettings, Rcon, RconRequest, RconRequests, serve_query};
use tokio::net::UdpSocket;
use tokio::task::JoinSet;

use crate::network::{bind, on_server_ip};

/// This many commands are run in a tick at most. The rest wait.
const COMMANDS_PER_TICK: usize = 64;

/// Dropping it closes both ports.
pub struct Remote {
    requests: Option<RconRequests>,
    listeners: JoinSet<()>,
}

impl Remote {
    /// Opens what is switched on. As in vanilla, the game goes on without what cannot be opened. It must be called
    /// within the runtime.
    pub fn start(properties: &ServerProperties, settings: &NetSettings, game_port: u16) -> Self {
        let mut remote = Self { requests: None, listeners: JoinSet::new() };
        let host = properties.server_ip.unwrap_or(Ipv4Addr::UNSPECIFIED.into());
        if properties.enable_query
            && let Err(error) = remote.start_query(properties, settings, SocketAddr::new(host, game_port))
        {
            tracing::warn!("Unable to initialise query system on {host}:{}: {error}", properties.query_port);
        }
        if properties.enable_rcon
            && let Err(error) = remote.start_rcon(properties, host)
        {
            tracing::warn!("Unable to initialise RCON on {host}:{}: {error}", properties.rcon_port);
        }
        remote
    }

    /// Runs the commands that have come. Nothing after `stop` is run.
    pub fn serve(&mut self, server: &mut Server) {
        let Some(requests) = &mut self.requests else { return };
        for RconRequest { command, output } in std::iter::from_fn(|| requests.take()).take(COMMANDS_PER_TICK)
        {
            if server.wants_to_stop() {
                output.push("The server is stopping".into()).ok();
            } else if !command.trim().is_empty() {
                let source = Source::rcon(server.world(), output);
                server.run_command_as(source, &command);
            }
        }
    }

    fn start_query(
        &mut self,
        properties: &ServerProperties,
        settings: &NetSettings,
        game_address: SocketAddr,
    ) -> std::io::Result<()> {
        tracing::info!("Starting GS4 status listener");
        let socket = on_server_ip(properties, |ip| std::net::UdpSocket::bind((ip, properties.query_port)))?;
        socket.set_nonblocking(true)?;
        let socket = UdpSocket::from_std(socket)?;
        tracing::info!("Query running on {}:{}", game_address.ip(), socket.local_addr()?.port());
        let query = QuerySettings { map: properties.level_name.clone(), game_address };
        self.listeners.spawn(serve_query(socket, settings.clone(), query));
        Ok(())
    }

    fn start_rcon(&mut self, properties: &ServerProperties, host: IpAddr) -> std::io::Result<()> {
        tracing::info!("Starting remote control listener");
        let password = properties.rcon_password.expose();
        if password.trim().is_empty() {
            tracing::warn!("No rcon password set in server.properties, rcon disabled!");
            return Ok(());
        }
        let socket = on_server_ip(properties, |ip| bind(ip, properties.rcon_port))?;
        tracing::info!("RCON running on {host}:{}", socket.local_addr()?.port());
        let (rcon, requests) = Rcon::new(password, properties.log_ips);
        self.requests = Some(requests);
        self.listeners.spawn(rcon.serve(socket));
        Ok(())
    }
}
