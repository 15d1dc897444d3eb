//! Comparing what a stranger sent with a secret.

use sha2::{Digest, Sha256};
use subtle::ConstantTimeEq;

/// Digests are compared, so the time taken tells nothing of the secret's bytes. An empty secret never matches.
pub fn is_same_secret(offered: &[u8], secret: &str) -> bool {
    bool::from(Sha256::digest(offered).ct_eq(&Sha256::digest(secret))) && !secret.is_empty()
}
