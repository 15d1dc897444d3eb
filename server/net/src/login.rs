//! From a client's name to its entry into play: version, encryption, the session service, admission.

use anyhow::{Context, anyhow, ensure};
use rand::rngs::OsRng;
use rsa::pkcs8::EncodePublicKey;
use rsa::{Pkcs1v15Encrypt, RsaPrivateKey};
use sha1::{Digest, Sha1};
use skyholm_data::text::{to_plain, translated};
use skyholm_data::{MINECRAFT_VERSION, PROTOCOL_VERSION, Uuid};
use tokio::task::spawn_blocking;
use valence_protocol::packets::login::{LoginCompressionS2c, LoginHelloS2c, LoginSuccessS2c};
use valence_protocol::{Encode, Packet, PacketState, packet_id};

use crate::accounts::confirm_session;
use crate::fields::Fields;
use crate::listener::{Handshake, Listener, Socket};
use crate::{Ended, Login, Profile, Wire, is_valid_name, link};

/// Clients before this protocol, 1.16.4's, do not have the `incompatible` message.
const FIRST_PROTOCOL_WITH_INCOMPATIBLE: i32 = 754;

#[derive(Debug, Encode, Packet)]
#[packet(id = packet_id::LOGIN_DISCONNECT_S2C, state = PacketState::Login)]
struct LoginDisconnectS2c {
    reason: String,
}

pub struct ServerKey {
    private: RsaPrivateKey,
    public_der: Vec<u8>,
}

pub async fn log_in(socket: &mut Socket, listener: &Listener, handshake: Handshake) -> Result<Wire, Ended> {
    let Handshake { protocol, host, .. } = handshake;
    if protocol != PROTOCOL_VERSION {
        let key = if protocol < FIRST_PROTOCOL_WITH_INCOMPATIBLE {
            "multiplayer.disconnect.outdated_client"
        } else {
            "multiplayer.disconnect.incompatible"
        };
        return Err(Ended::Refused(translated(key, &[&MINECRAFT_VERSION])));
    }
    let name = read_name(Fields(socket.reader.next().await?))?;
    let profile = match (&listener.settings.forwarding, &listener.settings.session_service) {
        (Some(forwarding), _) => {
            let forwarded = forwarding.identify(socket, &host, &name).await?;
            socket.address.set_ip(forwarded.address);
            if !listener.count_connection(socket) {
                return Err(Ended::Refused("There are too many connections from your address".into()));
            }
            forwarded.profile
        }
        (None, Some(service)) => authenticate(socket, listener, service, name).await?,
        (None, None) => Profile::offline(&name),
    };

    let (connection, wire) = link();
    let login = Login { profile: profile.clone(), address: socket.address, connection };
    listener.logins.send(login).map_err(|_| Ended::refused("multiplayer.disconnect.server_shutdown"))?;
    while !wire.is_admitted() {
        if let Some(reason) = wire.close_reason() {
            tracing::info!("{} was refused: {}", profile.name, to_plain(&reason));
            return Err(Ended::Refused(reason));
        }
        wire.wait_for_news().await;
    }

    let threshold = listener.settings.compression_threshold;
    if let Some(threshold) = threshold {
        socket.writer.send(&LoginCompressionS2c { threshold: (threshold as i32).into() }).await?;
        socket.writer.enable_compression(threshold);
    }
    socket.reader.enter_play(threshold);
    let Profile { uuid, name, properties } = profile;
    socket.writer.send(&LoginSuccessS2c { uuid, username: &name, properties: properties.into() }).await?;
    Ok(wire)
}

pub async fn refuse(socket: &mut Socket, ended: Ended) -> Result<(), Ended> {
    // Tools read the version out of a refusal, and expect it as vanilla sends it: a bare string.
    let mut reason = serde_json::json!(ended.into_reason());
    for argument in reason.get_mut("with").and_then(|with| with.as_array_mut()).into_iter().flatten() {
        *argument = argument.get("text").unwrap_or(argument).clone();
    }
    socket.writer.send(&LoginDisconnectS2c { reason: reason.to_string() }).await?;
    socket.writer.shut_down().await?;
    socket.reader.discard_rest().await;
    Ok(())
}

fn read_name(mut fields: Fields) -> anyhow::Result<String> {
    ensure!(fields.var_int()? == 0, "a login must start with a name");
    let (name, _claimed_uuid): (&str, Option<Uuid>) = fields.read()?;
    ensure!(is_valid_name(name), "a name must be 1 to 16 printable ASCII characters, with no space");
    fields.finish().map(|()| name.to_owned())
}

async fn authenticate(
    socket: &mut Socket,
    listener: &Listener,
    service: &str,
    name: String,
) -> Result<Profile, Ended> {
    let key = listener.key.get_or_try_init(|| async { spawn_blocking(generate_key).await? }).await?;
    let token: [u8; 4] = rand::Rng::r#gen(&mut OsRng);
    socket
        .writer
        .send(&LoginHelloS2c { server_id: "", public_key: &key.public_der, verify_token: &token })
        .await?;
    let secret = read_secret(Fields(socket.reader.next().await?), key, token)?;
    socket.reader.enable_encryption(&secret);
    socket.writer.enable_encryption(&secret);

    let hash = signed_hex(Sha1::new().chain_update(secret).chain_update(&key.public_der).finalize().into());
    let address = listener.settings.prevent_proxy_connections.then_some(socket.address.ip());
    let (service, claimed) = (service.to_owned(), name.clone());
    let answer = spawn_blocking(move || confirm_session(&service, &claimed, &hash, address)).await;
    match answer.context("the session check failed")? {
        Ok(Some(profile)) => Ok(profile),
        Ok(None) => {
            tracing::info!("{name} was refused: the session service did not confirm the login");
            Err(Ended::refused("multiplayer.disconnect.unverified_username"))
        }
        Err(error) => {
            tracing::warn!("{name} was refused: the session service did not answer ({error})");
            Err(Ended::refused("multiplayer.disconnect.authservers_down"))
        }
    }
}

fn generate_key() -> anyhow::Result<ServerKey> {
    // Vanilla's size, which every client and proxy accepts.
    let private = RsaPrivateKey::new(&mut OsRng, 1024)?;
    Ok(ServerKey { public_der: private.to_public_key().to_public_key_der()?.into_vec(), private })
}

fn read_secret(mut fields: Fields, key: &ServerKey, token: [u8; 4]) -> anyhow::Result<[u8; 16]> {
    ensure!(fields.var_int()? == 1, "expected the encryption response");
    let sealed: [&[u8]; 2] = [fields.read()?, fields.read()?];
    fields.finish()?;
    // Every failure gives one answer, after the same work, so that it says nothing about the padding.
    let [secret, echoed] =
        sealed.map(|bytes| key.private.decrypt_blinded(&mut OsRng, Pkcs1v15Encrypt, bytes).ok());
    let secret = secret.and_then(|secret| secret.try_into().ok());
    secret
        .filter(|_| echoed.is_some_and(|echoed| echoed == token))
        .ok_or_else(|| anyhow!("the key exchange failed"))
}

/// Prints a digest as Java prints a signed big integer.
fn signed_hex(mut digest: [u8; 20]) -> String {
    let is_negative = digest[0] >= 0x80;
    if is_negative {
        let mut carry = true;
        for byte in digest.iter_mut().rev() {
            (*byte, carry) = (!*byte).overflowing_add(carry.into());
        }
    }
    let digits: String = digest.iter().map(|byte| format!("{byte:02x}")).collect();
    format!("{}{}", if is_negative { "-" } else { "" }, digits.trim_start_matches('0'))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_server_hash_is_signed_and_has_no_leading_zeros() {
        assert_eq!(signed_hex(Sha1::digest("jeb_").into()), "-7c9d5b0044c130109a5d7b5fb5c317c02b4e28c1");
        assert_eq!(signed_hex(Sha1::digest("simon").into()), "88e16a1019277b15d58faf0541e11910eb756f6");
    }
}
