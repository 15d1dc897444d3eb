//! The body of a player or a mob: health, air and effects, a player's hunger and experience, and dying.

mod attributes;
mod damage;
mod death;
mod defence;
mod effects;
mod environment;
mod experience;
mod hunger;
mod kept_effects;
mod modifiers;
mod sleep;
mod using;

use bevy_ecs::prelude::*;
use skyholm_data::nbt::compound;
use skyholm_data::protocol::VarInt;
use skyholm_data::protocol::packets::play::HealthUpdateS2c;
use skyholm_data::{Compound, CompoundExt};
use skyholm_host::entity::{FieldType, Metadata};
use skyholm_host::player::{Client, ClientResetEvent, Condition, PlayerFile, Players};
use skyholm_host::plugin::{CoreSetup, Phase, Setup};
use skyholm_host::profile::charge_entity;

pub use self::attributes::{Attributes, luck_of, player_base, refresh_attributes};
pub use self::damage::{
    Blow, DamagedEvent, add_damage_scale, blame, deal, deal_with, gear_of, heal, hurt, hurt_from, knock_back,
    prick, set_on_fire, throw,
};
pub use self::death::{
    CREDIT_TICKS, Dead, DiedEvent, Respawning, has_body, obituary, send_home, set_respawn_point,
};
pub use self::effects::{
    EFFECT_NAMES, Effects, act_at_once, add_effect, add_effect_shown, effect_id, effect_level, mixed_colour,
    remove_effects,
};
pub use self::environment::{KeepsFall, VOID_DEPTH, has_eyes_in_water, is_grounded, land};
pub use self::experience::Experience;
pub use self::hunger::{exhaust, feed};
pub use self::kept_effects::keep_effects;
pub use self::modifiers::{AttributeModifier, set_attribute_modifiers};
pub use self::sleep::use_bed;
pub use self::using::{
    ask_about_use, cool_down, hand_in_use, is_cooling, is_held_in_use, refuse_use, start_using,
};
use crate::hooks::Quirks;

const MAX_FOOD: i32 = 20;
const MAX_AIR: i32 = 300;
const AIR_FIELD: u8 = 1;
/// After joining or respawning, nothing but the void hurts for this long.
const GRACE_TICKS: i32 = 60;
/// For this long after it was loaded, health may be above its limit, while plugins put their modifiers back.
const SETTLING_TICKS: u8 = 3;
/// A client does not sprint with this much food.
const MAX_WALKING_FOOD: i32 = 6;

/// A player's or mob's health, and what bears on it.
#[derive(Clone, Copy, Debug, PartialEq, Component)]
pub struct Vitals {
    /// In half hearts.
    pub health: f32,
    /// Extra half hearts, which go first.
    pub absorption: f32,
    /// 0 to 20.
    pub food: i32,
    /// Goes before food does.
    pub saturation: f32,
    /// Each 4 cost a point of saturation or food.
    pub exhaustion: f32,
    /// Ticks of breath.
    pub air: i32,
    /// Ticks for which they go on burning.
    pub fire: i32,
    /// How many blocks they have fallen.
    pub fall_distance: f32,
    /// Since the last attack, or change of weapon.
    pub(crate) attack_ticks: i32,
    pub(crate) quarrels: Quarrels,
    food_timer: i32,
    hurt_cooldown: i32,
    last_damage: f32,
    grace: i32,
    settling: u8,
}

/// The last blows that they have taken and dealt, each with its tick.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Quarrels {
    pub attacker: Option<(Entity, u64)>,
    pub victim: Option<(Entity, u64)>,
    pub hurt_at: Option<u64>,
    /// Or by a player's pet.
    pub hurt_by_player_at: Option<u64>,
}

impl Vitals {
    pub(crate) const MAX_AIR: i32 = MAX_AIR;

    /// Its health is then cut to its greatest.
    pub(crate) fn of_mob(nbt: &Compound) -> Self {
        let health = nbt.float("Health").filter(|&health| health > 0.0).unwrap_or(f32::MAX);
        Self { health, grace: 0, settling: 0, ..Self::read(nbt) }
    }

    fn read(file: &Compound) -> Self {
        let float = |key, default: f32| file.float(key).unwrap_or(default).clamp(0.0, 1024.0);
        let whole = |key, default| i32::from(file.int(key).unwrap_or(default) as i16);
        Self {
            health: float("Health", 20.0),
            absorption: float("AbsorptionAmount", 0.0),
            food: whole("foodLevel", MAX_FOOD).clamp(0, MAX_FOOD),
            saturation: float("foodSaturationLevel", 5.0),
            exhaustion: float("foodExhaustionLevel", 0.0),
            air: whole("Air", MAX_AIR),
            fire: whole("Fire", 0).max(0),
            fall_distance: float("FallDistance", 0.0),
            attack_ticks: 0,
            quarrels: Quarrels::default(),
            food_timer: whole("foodTickTimer", 0),
            hurt_cooldown: 0,
            last_damage: 0.0,
            grace: GRACE_TICKS,
            settling: if file.contains_key("Health") { SETTLING_TICKS } else { 0 },
        }
    }

    pub(crate) fn record(&self, file: &mut Compound) {
        file.extend(compound! {
            "Health" => self.health, "AbsorptionAmount" => self.absorption, "Air" => self.air as i16,
            "foodLevel" => self.food, "foodSaturationLevel" => self.saturation, "foodExhaustionLevel" => self.exhaustion,
            "foodTickTimer" => self.food_timer, "FallDistance" => self.fall_distance,
            // Vanilla's way of saying "not burning".
            "Fire" => if self.fire > 0 { self.fire as i16 } else { -20 },
        });
    }
}

/// What the client was last told of its health, food and saturation.
#[derive(Default, PartialEq, Component)]
struct ShownVitals(Option<(f32, i32, bool)>);

pub fn build(setup: &mut Setup) {
    setup.event::<DamagedEvent>().event::<DiedEvent>();
    setup.system(Phase::Receive, load_vitals).system(Phase::Edit, load_vitals).record_players(record_vitals);
    setup
        .on_intent(environment::follow_move)
        .on_intent(death::handle_respawn)
        .on_intent(using::handle_release)
        .on_intent(sleep::handle_leaving);
    setup
        .system(Phase::Simulate, environment::forget_falls)
        .system(Phase::Simulate, tick_bodies)
        .system(Phase::Simulate, sleep::pass_the_night);
    setup.system(Phase::Edit, death::start_respawns).system(Phase::Edit, show_conditions);
    setup.system(Phase::Send, send_vitals).system(Phase::Send, experience::send_experience);
    setup.system(Phase::Send, effects::resend_effects).system(Phase::Send, attributes::send_attributes);
}

/// Fills a living player's health, food and air.
pub fn restore(world: &mut World, player: Entity) {
    damage::add_health(world, player, f32::MAX);
    world
        .get_mut::<Vitals>(player)
        .iter_mut()
        .for_each(|vitals| (vitals.food, vitals.air) = (MAX_FOOD, MAX_AIR));
}

/// A mob's surroundings are looked at in each tick only while it burns or chokes, and else when they are due.
pub fn tick_mob(world: &mut World, mob: Entity, is_due: bool) -> Option<()> {
    damage::tick(world, mob);
    if !world.get::<Effects>(mob)?.is_empty() {
        effects::tick(world, mob);
    }
    let vitals = world.get::<Vitals>(mob)?;
    (is_due || vitals.fire > 0 || vitals.air < MAX_AIR).then(|| environment::tick(world, mob))?
}

fn load_vitals(mut commands: Commands, players: Query<(Entity, &PlayerFile), Without<Vitals>>) {
    for (player, file) in &players {
        let (vitals, mut entity) = (Vitals::read(file.root()), commands.entity(player));
        entity.insert((
            vitals,
            Effects::read(file.root()),
            Experience::read(file.root()),
            Attributes::default(),
            ShownVitals::default(),
        ));
        if vitals.health <= 0.0 {
            entity.insert(Dead);
        }
    }
}

fn record_vitals(mut players: Query<(&Vitals, &Effects, &Experience, &mut PlayerFile)>) {
    for (vitals, effects, experience, mut file) in &mut players {
        let mut keys = Compound::new();
        vitals.record(&mut keys);
        effects.record(&mut keys);
        experience.record(&mut keys);
        // Timers change these components every tick, but an idle player's file should not be rewritten.
        if keys.iter().any(|(key, value)| file.root().get(key) != Some(value)) {
            file.root_mut().extend(keys);
        }
    }
}

fn tick_bodies(world: &mut World) {
    for player in world.resource::<Players>().all().to_vec() {
        let _charge = charge_entity(world, player);
        for step in
            [attributes::update, effects::tick, environment::tick, hunger::tick, using::tick, damage::tick]
        {
            if world.get::<Dead>(player).is_none() {
                step(world, player);
            }
        }
    }
}

fn show_conditions(mut players: Query<(&Vitals, &Effects, Option<&Quirks>, &mut Condition, &mut Metadata)>) {
    for (vitals, effects, quirks, mut condition, mut metadata) in &mut players {
        let flags = u8::from(vitals.fire > 0)
            | u8::from(effects.level("invisibility") > 0) << 5
            | u8::from(effects.level("glowing") > 0 && !quirks.is_some_and(|own| own.hides_outline)) << 6;
        condition.set_if_neq(Condition { flags, is_asleep: condition.is_asleep });
        metadata.set(AIR_FIELD, FieldType::Int, VarInt(vitals.air));
        metadata.set(9, FieldType::Float, vitals.health);
        metadata.set(10, FieldType::Int, VarInt(effects.colour()));
        metadata.set(15, FieldType::Float, vitals.absorption);
    }
}

fn send_vitals(
    mut resets: EventReader<ClientResetEvent>,
    mut players: Query<(&Vitals, &mut ShownVitals, &mut Client, Option<&Quirks>)>,
) {
    resets
        .iter()
        .for_each(|reset| players.get_mut(reset.0).iter_mut().for_each(|(_, shown, ..)| shown.0 = None));
    for (vitals, mut shown, mut client, quirks) in &mut players {
        let food = vitals.food.min(if quirks.is_some_and(|own| own.cannot_sprint) {
            MAX_WALKING_FOOD
        } else {
            MAX_FOOD
        });
        let current = Some((vitals.health, food, vitals.saturation == 0.0));
        if std::mem::replace(&mut shown.0, current) != current {
            client.send(&HealthUpdateS2c {
                health: vitals.health,
                food: food.into(),
                food_saturation: vitals.saturation,
            });
        }
    }
}
