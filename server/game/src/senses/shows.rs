//! Particles and sounds that a file names.

use skyholm_data::protocol::packets::play::{EntityAnimationS2c, PlaySoundS2c};
use skyholm_data::protocol::sound::{SoundCategory, SoundId};
use skyholm_data::protocol::{Encode, Ident, RawBytes, VarInt};
use skyholm_data::{block, item, particle, short_id};
use skyholm_host::entity::{Tracked, send_to_viewers};
use skyholm_host::player::{Player, send_nearby};

use crate::commands::ParticleS2c;
use crate::mobs::Mob;
use crate::places::chance;
use crate::prelude::*;
use crate::vitals::Vitals;

/// A kind of particle, with its options.
#[derive(Clone)]
pub struct Particle {
    id: i32,
    options: Vec<u8>,
    /// Whether clients draw it from afar, and whatever their settings.
    pub is_forced: bool,
}

impl Particle {
    /// Reads one as `/particle` takes it, such as `flame` or `dust 1 0 0 1`. What follows its options is ignored.
    pub fn parse(text: &str) -> Result<Self, String> {
        let (name, rest) = text.trim().split_once(' ').unwrap_or((text.trim(), ""));
        let (name, rest, mut options) = (short_id(name), rest.trim(), Vec::new());
        let id = particle::id(name).ok_or_else(|| format!("there is no particle named `{name}`"))?;
        let numbers = |count: usize| {
            let all = rest
                .split_whitespace()
                .take(count)
                .map(|word| word.parse().ok().filter(|own: &f32| own.is_finite()));
            let all = all.collect::<Option<Vec<_>>>().filter(|all| all.len() == count);
            all.ok_or_else(|| format!("the particle `{name}` needs {count} numbers"))
        };
        let written = match name {
            "block" | "block_marker" | "falling_dust" => {
                block::parse_state(rest).map_err(|error| error.to_string())?.encode(&mut options)
            }
            "item" => {
                let kind = item::by_name(rest.split('{').next().unwrap_or(rest));
                let kind = kind.ok_or_else(|| format!("there is no item named `{rest}`"))?;
                Some(&ItemStack::new(kind, 1, None)).encode(&mut options)
            }
            "dust" => numbers(4)?.iter().try_for_each(|own| own.encode(&mut options)),
            "dust_color_transition" => numbers(7)?.iter().try_for_each(|own| own.encode(&mut options)),
            "sculk_charge" => numbers(1)?[0].encode(&mut options),
            "shriek" => VarInt(numbers(1)?[0] as i32).encode(&mut options),
            "vibration" => {
                let all = numbers(4)?;
                let goal = BlockPos::from_pos(DVec3::new(all[0].into(), all[1].into(), all[2].into()));
                ("minecraft:block", goal, VarInt(all[3] as i32)).encode(&mut options)
            }
            _ => Ok(()),
        };
        written.map(|()| Self { id, options, is_forced: false }).map_err(|error| error.to_string())
    }

    /// As an entity's metadata carries it.
    pub(crate) fn as_field(&self) -> impl Encode {
        (VarInt(self.id), RawBytes(&self.options))
    }

    /// Shows those nearby so many, spread on each axis and with a speed.
    pub fn show(
        &self,
        world: &mut World,
        dimension: DimensionId,
        point: DVec3,
        spread_and_speed: [f32; 4],
        count: i32,
        except: Option<Entity>,
    ) {
        let options = RawBytes(&self.options);
        let packet = ParticleS2c(VarInt(self.id), self.is_forced, point, spread_and_speed, count, options);
        send_nearby(world, dimension, BlockPos::from_pos(point), except, &packet);
    }
}

/// Swings an arm of a player or mob, for themselves too.
pub fn swing(world: &mut World, entity: Entity, hand: Hand) -> Option<()> {
    let entity_id = world.get::<Vitals>(entity).and(world.get::<Tracked>(entity))?.id().into();
    send_to_viewers(
        world,
        entity,
        &EntityAnimationS2c { entity_id, animation: if hand == Hand::Main { 0 } else { 3 } },
    );
    Some(())
}

/// Has an entity make a sound for all nearby. Any id will do, since a resource pack can add sounds.
pub fn play_sound(world: &mut World, entity: Entity, id: Ident<&str>, volume: f32, pitch: f32) -> Option<()> {
    let at = *world.get::<Location>(entity)?;
    let category = match world.get::<Mob>(entity) {
        Some(mob) if mob.is_monster() => SoundCategory::Hostile,
        _ if world.get::<Player>(entity).is_some() => SoundCategory::Player,
        _ => SoundCategory::Neutral,
    };
    let (id, position) = (SoundId::Direct { id: id.into(), range: None }, (at.position * 8.0).as_ivec3());
    let packet = PlaySoundS2c { id, category, position, volume, pitch, seed: chance(world).r#gen() };
    send_nearby(world, at.dimension, BlockPos::from_pos(at.position), None, &packet);
    Some(())
}
