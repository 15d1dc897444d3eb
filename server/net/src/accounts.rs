//! Who a player is: by name alone in offline mode, or by the account services in online mode.

use std::net::IpAddr;
use std::time::Duration;

use md5::{Digest, Md5};
use serde::Deserialize;
use uuid::Uuid;
use valence_protocol::Property;

const SERVICE_TIMEOUT: Duration = Duration::from_secs(10);
const MAX_ANSWER_BYTES: u64 = 32 << 10;

/// A player's identity.
#[derive(Clone, Debug, PartialEq, Deserialize)]
pub struct Profile {
    /// What never changes about them.
    #[serde(rename = "id")]
    pub uuid: Uuid,
    /// What others see.
    pub name: String,
    /// Their signed skin, in online mode.
    #[serde(default)]
    pub properties: Vec<Property>,
}

impl Profile {
    /// The identity that vanilla gives this name in offline mode.
    pub fn offline(name: &str) -> Self {
        let uuid =
            uuid::Builder::from_md5_bytes(Md5::digest(format!("OfflinePlayer:{name}")).into()).into_uuid();
        Self { uuid, name: name.to_owned(), properties: Vec::new() }
    }
}

/// Whether vanilla lets a player have this name.
pub fn is_valid_name(name: &str) -> bool {
    (1..=16).contains(&name.len()) && name.bytes().all(|byte| byte.is_ascii_graphic())
}

/// An account service gave no usable answer.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub struct AccountError(String);

/// Asks the profile service for the account with this name. It blocks.
pub fn find_account(service: &str, name: &str) -> Result<Option<Profile>, AccountError> {
    // The name goes in the URL's path, and no account has any other characters.
    if !is_valid_name(name) || !name.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_') {
        return Ok(None);
    }
    ask(service, &format!("users/profiles/minecraft/{name}"), &[], 404)
}

/// Asks the session service whether this player has just announced a login with `hash`. It blocks.
pub fn confirm_session(
    service: &str,
    name: &str,
    hash: &str,
    address: Option<IpAddr>,
) -> Result<Option<Profile>, AccountError> {
    let address = address.map(|address| address.to_string());
    let mut query = vec![("username", name), ("serverId", hash)];
    query.extend(address.as_deref().map(|address| ("ip", address)));
    ask(service, "session/minecraft/hasJoined", &query, 403)
}

/// Both services say no with 204, and each has one more status for it.
fn ask(service: &str, path: &str, query: &[(&str, &str)], no: u16) -> Result<Option<Profile>, AccountError> {
    let failed = |cause: &dyn std::fmt::Display| AccountError(format!("{service}: {cause}"));
    let config = ureq::Agent::config_builder()
        .timeout_global(Some(SERVICE_TIMEOUT))
        .http_status_as_error(false)
        .max_redirects(0)
        .proxy(None);
    let request = config.build().new_agent().get(format!("{}/{path}", service.trim_end_matches('/')));
    let mut answer = request.query_pairs(query.iter().copied()).call().map_err(|error| failed(&error))?;
    match answer.status().as_u16() {
        200 => {}
        status if status == 204 || status == no => return Ok(None),
        status => return Err(failed(&format_args!("it answered with status {status}"))),
    }
    let body = answer
        .body_mut()
        .with_config()
        .limit(MAX_ANSWER_BYTES)
        .read_to_vec()
        .map_err(|error| failed(&error))?;
    let profile: Profile = serde_json::from_slice(&body).map_err(|error| failed(&error))?;
    if is_valid_name(&profile.name) {
        Ok(Some(profile))
    } else {
        Err(failed(&"it gave a name that is not valid"))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn offline_uuids_are_vanillas() {
        assert_eq!(Profile::offline("Notch").uuid.to_string(), "b50ad385-829d-3141-a216-7e7d7539ba7f");
    }
}
