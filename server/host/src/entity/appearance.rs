//! What an entity looks like beyond its place: its metadata, and what it holds and wears.

use std::collections::BTreeMap;

use bevy_ecs::prelude::*;
use skyholm_data::ItemStack;
use skyholm_data::packet::put;
use skyholm_data::protocol::packets::play::EntityEquipmentUpdateS2c;
use skyholm_data::protocol::packets::play::entity_equipment_update_s2c::EquipmentEntry;
use skyholm_data::protocol::{Encode, VarInt};

/// The field with the bits for burning, sneaking, glowing and the like.
pub(crate) const FLAGS_FIELD: u8 = 0;
const GLOWING_FLAG: u8 = 0x40;

/// The numbered fields that a client keeps for an entity.
#[derive(Default, Component)]
pub struct Metadata {
    /// Each field's type and value, encoded.
    fields: BTreeMap<u8, Vec<u8>>,
    /// A bit for each index that viewers have not heard.
    changed: u64,
    /// A bit for each index that a player is not sent of their own.
    pub(super) for_others: u64,
}

/// The types of metadata fields, numbered as in the protocol.
#[derive(Clone, Copy)]
#[expect(missing_docs, reason = "the names are the protocol's")]
pub enum FieldType {
    Byte = 0,
    Int = 1,
    Float = 3,
    String = 4,
    Text = 5,
    OptionalText = 6,
    Item = 7,
    Bool = 8,
    Rotation = 9,
    OptionalPosition = 11,
    OptionalUuid = 13,
    BlockState = 14,
    OptionalBlockState = 15,
    Particle = 17,
    VillagerData = 18,
    OptionalInt = 19,
    Pose = 20,
    CatVariant = 21,
    FrogVariant = 22,
    Painting = 24,
    Vector = 26,
    Quaternion = 27,
}

impl Metadata {
    /// Sets a field of type byte.
    pub fn set_byte(&mut self, index: u8, value: u8) {
        self.set(index, FieldType::Byte, value);
    }

    /// Sets a field of type pose, by the pose's id.
    pub fn set_pose(&mut self, index: u8, pose: i32) {
        self.set(index, FieldType::Pose, VarInt(pose));
    }

    /// Sets a field of any type.
    pub fn set(&mut self, index: u8, kind: FieldType, value: impl Encode) {
        let mut encoded = vec![kind as u8];
        put(&mut encoded, value);
        self.put(index, encoded);
    }

    /// Sets a field that a player's own client is not told.
    pub fn set_for_others(&mut self, index: u8, kind: FieldType, value: impl Encode) {
        self.for_others |= 1 << index;
        self.set(index, kind, value);
    }

    /// Has a field sent again, since a client may have changed its own copy.
    pub fn repeat(&mut self, index: u8) {
        self.changed |= 1 << index;
    }

    /// The flags as the packet carries them, with the one for glowing added or not.
    pub(super) fn encode_flags(&self, is_outlined: bool) -> [u8; 4] {
        let flags = self.fields.get(&FLAGS_FIELD).and_then(|encoded| encoded.last()).copied().unwrap_or(0);
        [FLAGS_FIELD, FieldType::Byte as u8, flags | (GLOWING_FLAG * u8::from(is_outlined)), 0xff]
    }

    /// Sets every field that another has.
    pub fn merge(&mut self, other: Self) {
        other.fields.into_iter().for_each(|(index, encoded)| self.put(index, encoded));
    }

    fn put(&mut self, index: u8, encoded: Vec<u8>) {
        if self.fields.get(&index) != Some(&encoded) {
            self.fields.insert(index, encoded);
            self.changed |= 1 << index;
        }
    }

    pub(crate) fn resend(&mut self) {
        self.changed = u64::MAX;
    }

    pub(super) fn take_changed(&mut self) -> u64 {
        std::mem::take(&mut self.changed)
    }

    /// The fields in a mask as the packet carries them, if there are any.
    pub fn encode(&self, mask: u64) -> Option<Vec<u8>> {
        (mask != 0).then_some(())?;
        let mut bytes = Vec::new();
        for (&index, encoded) in self.fields.iter().filter(|&(index, _)| mask >> index & 1 == 1) {
            bytes.push(index);
            bytes.extend(encoded);
        }
        (!bytes.is_empty()).then(|| [bytes, vec![0xff]].concat())
    }
}

/// What others see an entity hold and wear: main hand, off hand, then feet up to head.
#[derive(Default, PartialEq, Component)]
pub struct Equipment(pub [Option<ItemStack>; 6]);

impl Equipment {
    /// The place of the chest's slot.
    pub const CHEST: usize = 4;

    pub(super) fn packet(&self, entity_id: VarInt) -> EntityEquipmentUpdateS2c {
        let equipment =
            self.0.iter().zip(0..).map(|(item, slot)| EquipmentEntry { slot, item: item.clone() });
        EntityEquipmentUpdateS2c { entity_id, equipment: equipment.collect() }
    }
}
