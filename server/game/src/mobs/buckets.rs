//! Fish in buckets.

use super::{Mob, SpawnReason, spawn_mob};
use crate::advancements::{Fact, trigger};
use crate::entities::{remove, to_nbt};
use crate::prelude::*;

/// What a bucket keeps of its mob: the key in the mob, and the key in the item.
const KEPT: [(&str, &str); 8] = [
    ("Age", "Age"),
    ("Glowing", "Glowing"),
    ("Health", "Health"),
    ("Invulnerable", "Invulnerable"),
    ("NoAI", "NoAI"),
    ("NoGravity", "NoGravity"),
    ("Silent", "Silent"),
    ("Variant", "BucketVariantTag"),
];

pub fn is_fish_bucket(item: ItemKind) -> bool {
    item.to_str().strip_suffix("_bucket").is_some_and(super::is_vanilla_mob)
}

/// Takes a mob into the bucket of water that a hand holds. `None` if it does not go in one.
pub fn catch(actor: &mut Actor, entity: Entity, hand: Hand) -> Option<()> {
    let (mob, nbt) = (actor.world.get::<Mob>(entity)?, to_nbt(actor.world, entity)?);
    let item = ItemKind::from_str(&format!("{}_bucket", mob.breed.id))?;
    let mut bucket = ItemStack::new(item, 1, Some(nbt.with_keys_renamed(&KEPT)));
    if let Some(name) = nbt.string("CustomName") {
        bucket.tag_mut().child_mut("display").insert("Name", name);
    }
    super::death::drop_belongings(actor.world, entity);
    remove(actor.world, entity);
    trigger(actor.world, actor.player, "filled_bucket", &[("item", Fact::Item(Some(&bucket)))]);
    actor.exchange(hand, bucket);
    actor.play_to_all(Sound::ItemBucketFillFish);
    Some(())
}

/// Lets the mob out of a bucket, if it holds one. If that fails, the bucket should stay full.
pub fn release(land: &mut Land, bucket: &ItemStack, cell: BlockPos) -> Result<(), String> {
    let Some(id) = bucket.item.to_str().strip_suffix("_bucket").filter(|_| is_fish_bucket(bucket.item))
    else {
        return Ok(());
    };
    let mut nbt = bucket
        .nbt
        .as_ref()
        .map_or_else(Compound::new, |tag| tag.with_keys_renamed(&KEPT.map(|(own, kept)| (kept, own))));
    nbt.extend(bucket.custom_name().map(|name| ("CustomName".to_owned(), name.into())));
    nbt.insert("FromBucket", true);
    let at = Location::at_block(land.dimension, cell, 0.0);
    spawn_mob(land.world, id, at, nbt, SpawnReason::Other).map(drop).map_err(|error| error.to_string())
}
