//! UUIDs, which before 1.16 were two longs or a string.

use skyholm_data::nbt::uuid_value;
use skyholm_data::{Compound, CompoundExt, Uuid};

use super::items::each_compound;

/// Replaces the longs `<stem>Most` and `<stem>Least` by four ints under `key`.
pub(super) fn join_halves(holder: &mut Compound, stem: &str, key: &str) {
    let [most, least] = ["Most", "Least"].map(|half| format!("{stem}{half}"));
    if let Some(uuid) = from_halves(holder, &most, &least) {
        holder.retain(|own, _| *own != most && *own != least);
        holder.insert(key, uuid_value(uuid));
    }
}

/// The same for the UUID of a compound under `key`, or of each of a list of them.
pub(super) fn join_halves_within(holder: &mut Compound, key: &str) {
    if let Some(held) = holder.get_mut(key) {
        each_compound(held, |inner| join_halves(inner, "UUID", "UUID"));
    }
}

/// Replaces a UUID in text under `from` by four ints under `to`.
pub(super) fn parse_text(holder: &mut Compound, from: &str, to: &str) {
    if let Some(uuid) = holder.string(from).and_then(|text| Uuid::parse_str(text).ok()) {
        holder.remove(from);
        holder.insert(to, uuid_value(uuid));
    }
}

/// Upgrades the UUID of whose head a block or item is.
pub(super) fn upgrade_skull(holder: &mut Compound) {
    if let Some(owner) = holder.get_mut("SkullOwner") {
        each_compound(owner, |owner| parse_text(owner, "Id", "Id"));
    }
}

/// Upgrades those by which an entity refers to others.
pub(super) fn upgrade_references(entity: &mut Compound) {
    parse_text(entity, "OwnerUUID", "Owner");
    for stem in ["Owner", "LoveCause", "ConversionPlayer"] {
        join_halves(entity, stem, stem);
    }
    join_halves(entity, "OwnerUUID", "Owner");
    join_halves_within(entity, "Leash");
    for (from, to) in [("Owner", "Owner"), ("owner", "Owner"), ("Thrower", "Thrower")] {
        if let Some(uuid) = entity.child(from).and_then(|pair| from_halves(pair, "M", "L")) {
            entity.remove(from);
            entity.insert(to, uuid_value(uuid));
        }
    }
    if let Some(gossips) = entity.get_mut("Gossips") {
        each_compound(gossips, |gossip| join_halves(gossip, "Target", "Target"));
    }
}

fn from_halves(holder: &Compound, most: &str, least: &str) -> Option<Uuid> {
    Some(Uuid::from_u64_pair(holder.long(most)? as u64, holder.long(least)? as u64))
}
