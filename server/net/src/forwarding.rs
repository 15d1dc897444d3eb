//! Taking a proxy's word for who a player is and where they connect from, once it has proved itself.

use std::net::IpAddr;

use anyhow::{Context, anyhow, ensure};
use hmac::{Hmac, Mac};
use sha2::Sha256;
use skyholm_data::Uuid;
use valence_protocol::packets::login::LoginQueryRequestS2c;
use valence_protocol::{Property, RawBytes, VarInt, ident};

use crate::fields::Fields;
use crate::listener::Socket;
use crate::secrets::is_same_secret;
use crate::{Ended, Profile, is_valid_name};

/// The highest version of Velocity's forwarding that is understood.
const VELOCITY_VERSION: u8 = 4;
const LOGIN_QUERY_RESPONSE: i32 = 2;
const TOKEN_PROPERTY: &str = "bungeeguard-token";
/// What later clients accept in a profile. Real ones have one or two.
const MAX_PROPERTIES: usize = 16;

const UNVERIFIED: &str = "Unable to verify player details";

/// How a proxy proves itself. It holds secrets, so it must not be given a `Debug`.
#[derive(Clone)]
pub enum Forwarding {
    /// Velocity's modern forwarding, signed with this secret.
    Velocity(String),
    /// BungeeCord's forwarding, with one of these BungeeGuard tokens.
    BungeeCord(Vec<String>),
}

/// A player, as the proxy knows them.
pub(crate) struct Forwarded {
    pub profile: Profile,
    pub address: IpAddr,
}

impl Forwarding {
    /// Finds out who is logging in. No error quotes what was sent, which may hold a token.
    pub(crate) async fn identify(
        &self,
        socket: &mut Socket,
        host: &str,
        name: &str,
    ) -> Result<Forwarded, Ended> {
        let forwarded = match self {
            Self::Velocity(secret) => {
                let message_id = VarInt(rand::random::<u16>().into());
                let (channel, data) = (ident!("velocity:player_info").into(), RawBytes(&[VELOCITY_VERSION]));
                socket.writer.send(&LoginQueryRequestS2c { message_id, channel, data }).await?;
                read_velocity(Fields(socket.reader.next().await?), message_id.0, secret)
            }
            Self::BungeeCord(tokens) => read_bungeecord(host, name, tokens),
        };
        forwarded.map_err(|cause| {
            tracing::warn!("{name} was refused: {cause}");
            Ended::Refused(cause.to_string().into())
        })
    }
}

fn read_velocity(mut fields: Fields, message_id: i32, secret: &str) -> anyhow::Result<Forwarded> {
    ensure!(
        fields.var_int().ok() == Some(LOGIN_QUERY_RESPONSE) && fields.var_int().ok() == Some(message_id),
        "{UNVERIFIED}: the answer is not to the question that was asked"
    );
    ensure!(
        fields.read::<bool>().unwrap_or(false) && !fields.0.is_empty(),
        "This server requires you to connect with Velocity, in its modern forwarding mode"
    );
    let mac = Hmac::<Sha256>::new_from_slice(secret.as_bytes()).expect("HMAC takes a key of any length");
    let signed = fields.0.split_at_checked(32).filter(|(signature, signed)| {
        !secret.is_empty() && mac.chain_update(signed).verify_slice(signature).is_ok()
    });
    let (_, signed) = signed.with_context(|| format!("{UNVERIFIED}: the forwarding secret is wrong"))?;
    read_signed(Fields(signed)).map_err(|cause| anyhow!("{UNVERIFIED}: {cause}"))
}

/// Versions 2 and 3 end with the chat keys of 1.19, which are of no use.
fn read_signed(mut fields: Fields) -> anyhow::Result<Forwarded> {
    let version = fields.var_int()?;
    ensure!(
        (1..=i32::from(VELOCITY_VERSION)).contains(&version),
        "forwarding version {version} is not supported"
    );
    let (address, uuid, name): (&str, Uuid, &str) = fields.read()?;
    let count = usize::try_from(fields.var_int()?).unwrap_or(usize::MAX);
    let properties =
        (0..count.min(MAX_PROPERTIES + 1)).map(|_| fields.read()).collect::<anyhow::Result<_>>()?;
    checked(address, uuid, name, properties)
}

fn read_bungeecord(host: &str, name: &str, tokens: &[String]) -> anyhow::Result<Forwarded> {
    let parts: Vec<_> = host.split('\0').collect();
    let ([_, address, uuid] | [_, address, uuid, _]) = parts[..] else {
        return Err(anyhow!("This server requires you to connect with BungeeCord, with IP forwarding on"));
    };
    let properties: Vec<Property> = serde_json::from_str(parts.get(3).copied().unwrap_or("[]"))
        .map_err(|_| anyhow!("{UNVERIFIED}: the properties cannot be read"))?;
    let (offered, properties): (Vec<_>, Vec<_>) =
        properties.into_iter().partition(|property| property.name == TOKEN_PROPERTY);
    // With two, one login could try both.
    let [offered] = &offered[..] else {
        return Err(anyhow!("{UNVERIFIED}: there must be one BungeeGuard token"));
    };
    let match_count = tokens.iter().filter(|token| is_same_secret(offered.value.as_bytes(), token)).count();
    ensure!(match_count > 0, "{UNVERIFIED}: the BungeeGuard token is wrong");
    let uuid = Uuid::try_parse(uuid).map_err(|_| anyhow!("{UNVERIFIED}: the UUID is not valid"))?;
    checked(address, uuid, name, properties).map_err(|cause| anyhow!("{UNVERIFIED}: {cause}"))
}

fn checked(address: &str, uuid: Uuid, name: &str, properties: Vec<Property>) -> anyhow::Result<Forwarded> {
    // Java writes an IPv6 address with its scope after a percent sign.
    let address = address.split('%').next().unwrap_or(address).trim_matches(['[', ']']);
    let address: IpAddr = address.parse().map_err(|_| anyhow!("the address is not valid"))?;
    ensure!(is_valid_name(name), "the name is not valid");
    ensure!(properties.len() <= MAX_PROPERTIES, "there are more than {MAX_PROPERTIES} properties");
    Ok(Forwarded {
        profile: Profile { uuid, name: name.to_owned(), properties },
        address: address.to_canonical(),
    })
}
