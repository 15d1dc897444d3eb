//! A player's or mob's attributes, worked out from what they hold, wear and are affected by.

use bevy_ecs::prelude::*;
use skyholm_data::protocol::{Encode, Packet, VarInt, packet_id};
use skyholm_data::{
    BlockKind, BlockPos, Compound, CompoundExt, DVec3, Hand, ItemKind, ItemStack, Uuid, enchantment, gear,
    short_id,
};
use skyholm_host::entity::{Location, Tracked};
use skyholm_host::player::{Client, ClientResetEvent, PlayerFile, Stance};

use super::modifiers::{AttributeModifier, Modifiers};
use super::{Effects, Vitals, gear_of};
use crate::Inventory;
use crate::containers::Slot;
use crate::hooks::{AttributeValues, ask};
use crate::inventory::FEET;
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
const HEALTH: usize = 5;
const SPEED: usize = 6;
/// Mods' bosses have more than vanilla's limit.
const MAX_MOB_HEALTH: f64 = 1e6;
const MAX_PLAYER_HEALTH: f64 = 1024.0;

/// The client adds and removes this modifier itself, so ours must be the same one.
const SPRINTING: (Uuid, f64, u8) = (Uuid::from_u128(0x662a6b8d_da3e_4c1c_8813_96ea6097278d), 0.3, 2);

/// A body's attributes, after every modifier.
#[derive(Clone, PartialEq, Component)]
pub struct Attributes {
    /// In the order of `BASES`.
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
    /// From its kind's damage, armour, resistance to knockback, health and speed, which its NBT may override.
    pub(crate) fn of_mob(world: &World, mob: Entity, of_kind: [f64; 5], gear: &[Slot; 6]) -> Option<Self> {
        let [damage, armour, steadiness, health, speed] = of_kind;
        let bases = [damage, 4.0, armour, 0.0, steadiness, health, speed, 0.0];
        let nbt = crate::entities::saved(world, mob);
        let sums = Sums::of(world, mob, bases, nbt, gear.each_ref().map(Option::as_ref))?;
        Some(Self { values: sums.values(MAX_MOB_HEALTH), weapon: ItemKind::Air })
    }

    /// With what the hooks make of them.
    pub(crate) fn asked_about(self, world: &mut World, body: Entity) -> Self {
        let asked = ask(
            world,
            body,
            AttributeValues(std::array::from_fn(|index| (BASES[index].0, self.values[index]))),
        );
        let most_health = self.values[HEALTH].max(MAX_PLAYER_HEALTH);
        Self { values: within_limits(asked.0.map(|own| own.1), most_health), ..self }
    }

    /// By its id, if the game has such an attribute.
    pub fn find(&self, id: &str) -> Option<f64> {
        index_of(Some(id)).map(|index| self.values[index])
    }

    /// By its name without `generic.`.
    pub fn get(&self, name: &str) -> f64 {
        self.values[BASES
            .iter()
            .position(|base| base.0.strip_prefix("generic.") == Some(name))
            .expect("only listed attributes are asked for")]
    }
}

/// What an attribute of a player is before anything changes it.
pub fn player_base(id: &str) -> Option<f64> {
    index_of(Some(id)).map(|index| BASES[index].1)
}

/// Works a player's or mob's attributes out again now.
pub fn refresh_attributes(world: &mut World, body: Entity) {
    work_out(world, body).or_else(|| crate::mobs::refresh(world, body));
}

pub fn luck_of(world: &World, player: Entity) -> f64 {
    world.get::<Attributes>(player).map_or(0.0, |attributes| attributes.get("luck"))
}

/// What is added, what is added as a part of that, and what then multiplies it all: the game's three operations.
struct Sums {
    added: [f64; 8],
    parts: [f64; 8],
    factors: [f64; 8],
}

impl Sums {
    /// With the `Attributes` in some NBT, and the modifiers that plugins keep on the body.
    fn of(
        world: &World,
        body: Entity,
        mut bases: [f64; 8],
        nbt: &Compound,
        gear: [Option<&ItemStack>; 6],
    ) -> Option<Self> {
        let listed =
            || nbt.children("Attributes").iter().filter_map(|own| Some((index_of(own.string("Name"))?, own)));
        listed().for_each(|(index, own)| bases[index] = own.float("Base").map_or(bases[index], f64::from));
        let mut sums = Self::new(bases, gear, world.get(body)?);
        // Vanilla saves the modifiers of effects too, and those are counted already.
        let is_own =
            |own: &&Compound| !own.string("Name").is_some_and(|name| name.starts_with("effect.minecraft."));
        for (index, own) in listed() {
            own.children("Modifiers")
                .iter()
                .filter(is_own)
                .for_each(|modifier| sums.modify(Some(index), modifier));
        }
        let kept = world.get::<Modifiers>(body).into_iter().flat_map(|all| all.0.values().flatten());
        kept.for_each(|&modifier| sums.apply(modifier));
        Some(sums)
    }

    /// Gear is in the order of [`skyholm_host::entity::Equipment`].
    fn new(bases: [f64; 8], gear: [Option<&ItemStack>; 6], effects: &Effects) -> Self {
        let mut sums = Self { added: bases, parts: [0.0; 8], factors: [1.0; 8] };
        gear.into_iter()
            .enumerate()
            .for_each(|(place, stack)| _ = stack.map(|stack| sums.wear(place, stack)));
        let level = |name| f64::from(effects.level(name));
        sums.added[0] += 3.0 * level("strength") - 4.0 * level("weakness");
        // A plugin keeps these two on a body only to change how fast it digs.
        let dose = |name| effects.potion(name).map_or(0.0, |own| f64::from(own.0) + 1.0);
        sums.factors[1] *= (1.0 + 0.1 * dose("haste")) * (1.0 - 0.1 * dose("mining_fatigue"));
        sums.added[HEALTH] += 4.0 * level("health_boost");
        sums.factors[SPEED] *= (1.0 + 0.2 * level("speed")) * (1.0 - 0.15 * level("slowness"));
        sums.added[7] += level("luck") - level("unluck");
        sums
    }

    fn wear(&mut self, place: usize, stack: &ItemStack) {
        let item = acts_as(stack);
        let Some(tag) = stack.nbt.as_ref().filter(|tag| tag.contains_key("AttributeModifiers")) else {
            let (damage, speed) = if place == 0 { gear::attack(item) } else { (0.0, 0.0) };
            let is_worn = place >= 2 && gear::armour_place(item) == Some(place - 2);
            let armour = if is_worn { gear::armour(item) } else { [0.0; 3] };
            self.added
                .iter_mut()
                .zip([damage, speed].into_iter().chain(armour))
                .for_each(|(sum, amount)| *sum += amount);
            return;
        };
        let slot = ["mainhand", "offhand", "feet", "legs", "chest", "head"][place];
        for modifier in tag.children("AttributeModifiers") {
            if item != ItemKind::Air && modifier.string("Slot").is_none_or(|own| own == slot) {
                self.modify(index_of(modifier.string("AttributeName")), modifier);
            }
        }
    }

    fn modify(&mut self, index: Option<usize>, modifier: &Compound) {
        let (operation, amount) =
            (modifier.int("Operation").unwrap_or(0) as u8, modifier.float("Amount").unwrap_or(0.0));
        index
            .into_iter()
            .for_each(|index| self.apply(AttributeModifier { index, operation, amount: amount.into() }));
    }

    fn apply(&mut self, AttributeModifier { index, operation, amount }: AttributeModifier) {
        match operation {
            1 => self.parts[index] += amount,
            2 => self.factors[index] *= 1.0 + amount,
            _ => self.added[index] += amount,
        }
    }

    fn values(&self, most_health: f64) -> [f64; 8] {
        let values =
            std::array::from_fn(|index| self.added[index] * (1.0 + self.parts[index]) * self.factors[index]);
        within_limits(values, most_health)
    }
}

fn within_limits(values: [f64; 8], most_health: f64) -> [f64; 8] {
    let least = [0.0, 0.0, 0.0, 0.0, 0.0, 1.0, 0.0, -1024.0];
    let most = [2048.0, 1024.0, 30.0, 20.0, 1.0, most_health, 1024.0, 1024.0];
    std::array::from_fn(|index| values[index].max(least[index]).min(most[index]))
}

pub(super) fn index_of(name: Option<&str>) -> Option<usize> {
    BASES.iter().position(|base| name.map(short_id) == Some(base.0))
}

pub(super) fn update(world: &mut World, player: Entity) -> Option<()> {
    let mut vitals = world.get_mut::<Vitals>(player)?;
    (vitals.attack_ticks, vitals.settling) =
        (vitals.attack_ticks.saturating_add(1), vitals.settling.saturating_sub(1));
    work_out(world, player)
}

fn work_out(world: &mut World, player: Entity) -> Option<()> {
    let (inventory, file, at) =
        (world.get::<Inventory>(player)?, world.get::<PlayerFile>(player)?, world.get::<Location>(player)?);
    let mut sums = Sums::of(world, player, BASES.map(|base| base.1), file.root(), gear_of(world, player))?;
    let soul_speed = enchantment::level(inventory.slots[FEET].as_ref(), "soul_speed");
    let ground =
        || chunks(world, at.dimension).block(BlockPos::from_pos(at.position - DVec3::Y * 0.5001)).to_kind();
    if soul_speed > 0 && matches!(ground(), BlockKind::SoulSand | BlockKind::SoulSoil) {
        sums.added[SPEED] += 0.03 * (1.0 + 0.35 * f64::from(soul_speed));
    }

    let new =
        Attributes { values: sums.values(MAX_PLAYER_HEALTH), weapon: acts_as(inventory.held(Hand::Main)) };
    let new = new.asked_about(world, player);
    let is_same_weapon = world.get::<Attributes>(player)?.weapon == new.weapon;
    let mut vitals = world.get_mut::<Vitals>(player)?;
    if vitals.settling == 0 {
        vitals.health = vitals.health.min(new.get("max_health") as f32);
    }
    vitals.attack_ticks = if is_same_weapon { vitals.attack_ticks } else { 0 };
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
