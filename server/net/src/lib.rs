//! Internal to Skyholm: sockets on tokio. Status, login, encryption and compression all happen here,
//! off the tick, which only sees a [`Connection`] that gives [`Intent`]s and takes plain packets.

mod accounts;
mod fields;
mod forwarding;
mod framing;
pub mod intent;
mod legacy_ping;
mod limits;
mod link;
mod listener;
mod login;
mod play;
mod proxy_protocol;
mod query;
mod rcon;
mod secrets;
mod status;

use skyholm_data::Text;

pub use crate::accounts::{AccountError, Profile, find_account, is_valid_name};
pub use crate::forwarding::Forwarding;
pub use crate::framing::PacketReader;
pub use crate::intent::Intent;
pub use crate::link::{Connection, MAX_BACKLOG_BYTES, Outgoing, Wire, link};
pub use crate::listener::{Login, NetSettings, serve};
pub use crate::query::{QuerySettings, serve_query};
pub use crate::rcon::{Rcon, RconOutput, RconRequest, RconRequests};
pub use crate::status::{OnlinePlayers, favicon};

/// Why a connection ends.
#[derive(Debug, thiserror::Error)]
pub enum Ended {
    /// The socket closed or failed, so there is nobody to tell.
    #[error("the connection was lost")]
    Lost(#[from] std::io::Error),
    /// The client broke the protocol.
    #[error("Bad packet: {0:#}")]
    BadPacket(#[from] anyhow::Error),
    /// The client is turned away, with this message.
    #[error("the client was refused")]
    Refused(Text),
}

impl Ended {
    fn refused(key: &'static str) -> Self {
        Self::Refused(skyholm_data::text::translated(key, &[]))
    }

    /// What the client and the log are told.
    fn into_reason(self) -> Text {
        match self {
            Self::Lost(_) => skyholm_data::text::translated("multiplayer.disconnect.generic", &[]),
            // An error may quote the packet, which can be long.
            Self::BadPacket(_) => Text::text(self.to_string().chars().take(200).collect::<String>()),
            Self::Refused(reason) => reason,
        }
    }
}
