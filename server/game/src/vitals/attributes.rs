//! A player's attributes, worked out from what they hold, wear and are affected by.

use bevy_ecs::prelude::*;
use skyholm_data::protocol::{Encode, Packet, VarInt, packet_id};
use skyholm_data::{
    BlockKind, BlockPos, CompoundExt, DVec3, Hand, ItemKind, Uuid, enchantment, gear, short_id,
};
use skyholm_host::entity::{Location, Tracked};
use skyholm_host::player::{Client, ClientResetEvent, Stance};

use super::{Effects, Vitals};
use crate::Inventory;
use crate::inventory::{ARMOUR, FEET, OFF_HAND};
use crate::places::chunks;
use crate::plugin_items::acts_as;

/// Each attribute with a player's base value.
const BASES: [(&str, f64); 8] = [
    ("generic.attack_damage", 1.0),
    ("generic.attack_speed", 4.0),
    ("generic.armor", 0.0),
    ("generic.armor_toughness", 0.0),
    ("generic.knockback_resistance", 0.0),
    ("generic.max_health", 20.0),
    ("generic.movement_speed", 0.1),
    ("generic.luck", 0.0),
];
const SPEED: usize = 6;

/// The client adds and removes this modifier itself, so ours must be the same one.
const SPRINTING: (Uuid, f64, u8) = (Uuid::from_u128(0x662a6b8d_da3e_4c1c_8813_96ea6097278d), 0.3, 2);

/// In the order of [`BASES`].
#[derive(Clone, PartialEq, Component)]
pub struct Attributes {
    values: [f64; 8],
    weapon: ItemKind,
}

#[derive(Debug, Encode, Packet)]
#[packet(id = packet_id::ENTITY_ATTRIBUTES_S2C)]
struct AttributesS2c(VarInt, Vec<(String, f64, Vec<(Uuid, f64, u8)>)>);

impl Default for Attributes {
    fn default() -> Self {
        Self { values: BASES.map(|base| base.1), weapon: ItemKind::Air }
    }
}

impl Attributes {
    /// By its name without `generic.`.
    pub fn get(&self, name: &str) -> f64 {
        self.values[BASES
            .iter()
            .position(|base| base.0.strip_prefix("generic.") == Some(name))
            .expect("only listed attributes are asked for")]
    }
}

pub fn luck_of(world: &World, player: Entity) -> f64 {
    world.get::<Attributes>(player).map_or(0.0, |attributes| attributes.get("luck"))
}

pub(super) fn update(world: &mut World, player: Entity) -> Option<()> {
    let (inventory, effects, at) =
        (world.get::<Inventory>(player)?, world.get::<Effects>(player)?, world.get::<Location>(player)?);
    // What is added, what is added as a part of that, and what then multiplies it all: the game's three operations.
    let (mut added, mut parts, mut factors) = (BASES.map(|base| base.1), [0.0; 8], [1.0; 8]);
    let places = [inventory.slot_of(Hand::Main), OFF_HAND]
        .into_iter()
        .chain(ARMOUR)
        .zip(["mainhand", "offhand", "head", "chest", "legs", "feet"]);
    for (slot, place, stack) in
        places.filter_map(|(slot, place)| Some((slot, place, inventory.slots[slot].as_ref()?)))
    {
        let (item, Some(tag)) =
            (acts_as(stack), stack.nbt.as_ref().filter(|tag| tag.contains_key("AttributeModifiers")))
        else {
            let (damage, speed) = if place == "mainhand" { gear::attack(acts_as(stack)) } else { (0.0, 0.0) };
            let is_worn = ARMOUR.contains(&slot) && gear::armour_place(acts_as(stack)) == Some(FEET - slot);
            let armour = if is_worn { gear::armour(stack.item) } else { [0.0; 3] };
            added
                .iter_mut()
                .zip([damage, speed].into_iter().chain(armour))
                .for_each(|(sum, amount)| *sum += amount);
            continue;
        };
        for modifier in tag
            .children("AttributeModifiers")
            .iter()
            .filter(|own| item != ItemKind::Air && own.string("Slot").is_none_or(|own| own == place))
        {
            let index =
                BASES.iter().position(|base| modifier.string("AttributeName").map(short_id) == Some(base.0));
            match (index, modifier.int("Operation"), f64::from(modifier.float("Amount").unwrap_or(0.0))) {
                (Some(index), Some(1), amount) => parts[index] += amount,
                (Some(index), Some(2), amount) => factors[index] *= 1.0 + amount,
                (Some(index), _, amount) => added[index] += amount,
                _ => {}
            }
        }
    }

    let level = |name| f64::from(effects.level(name));
    added[0] += 3.0 * level("strength") - 4.0 * level("weakness");
    factors[1] *= (1.0 + 0.1 * level("haste")) * (1.0 - 0.1 * level("mining_fatigue"));
    added[5] += 4.0 * level("health_boost");
    factors[SPEED] *= (1.0 + 0.2 * level("speed")) * (1.0 - 0.15 * level("slowness"));
    added[7] += level("luck") - level("unluck");
    let soul_speed = enchantment::level(inventory.slots[FEET].as_ref(), "soul_speed");
    let ground =
        || chunks(world, at.dimension).block(BlockPos::from_pos(at.position - DVec3::Y * 0.5001)).to_kind();
    if soul_speed > 0 && matches!(ground(), BlockKind::SoulSand | BlockKind::SoulSoil) {
        added[SPEED] += 0.03 * (1.0 + 0.35 * f64::from(soul_speed));
    }

    let ranges = [
        (0.0, 2048.0),
        (0.0, 1024.0),
        (0.0, 30.0),
        (0.0, 20.0),
        (0.0, 1.0),
        (1.0, 1024.0),
        (0.0, 1024.0),
        (-1024.0, 1024.0),
    ];
    let values = std::array::from_fn(|index| {
        (added[index] * (1.0 + parts[index]) * factors[index]).max(ranges[index].0).min(ranges[index].1)
    });
    let new = Attributes { values, weapon: acts_as(inventory.held(Hand::Main)) };
    let is_same_weapon = world.get::<Attributes>(player)?.weapon == new.weapon;
    let mut vitals = world.get_mut::<Vitals>(player)?;
    vitals.health = vitals.health.min(new.get("max_health") as f32);
    vitals.attack_ticks = if is_same_weapon { vitals.attack_ticks.saturating_add(1) } else { 0 };
    world.get_mut::<Attributes>(player)?.set_if_neq(new);
    Some(())
}

pub(super) fn send_attributes(
    mut resets: EventReader<ClientResetEvent>,
    mut players: Query<(Entity, Ref<Attributes>, &Tracked, &Stance, &mut Client)>,
) {
    let reset: Vec<_> = resets.iter().map(|reset| reset.0).collect();
    for (_, attributes, tracked, stance, mut client) in
        players.iter_mut().filter(|(player, own, ..)| own.is_changed() || reset.contains(player))
    {
        let all = BASES.iter().zip(attributes.values).enumerate().map(|(index, (base, value))| {
            (
                format!("minecraft:{}", base.0),
                value,
                Some(SPRINTING).filter(|_| index == SPEED && stance.is_sprinting).into_iter().collect(),
            )
        });
        client.send(&AttributesS2c(tracked.id().into(), all.collect()));
    }
}
