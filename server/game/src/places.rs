//! Short ways to what every rule needs: a dimension's chunks, chance, and sounds.

use bevy_ecs::prelude::*;
use rand::SeedableRng;
use rand::rngs::StdRng;
use skyholm_data::protocol::packets::play::{EntityStatusS2c, PlaySoundS2c};
use skyholm_data::protocol::sound::{Sound, SoundCategory, SoundId};
use skyholm_data::protocol::{Encode, Packet};
use skyholm_data::{BlockPos, DVec3};
use skyholm_host::clock::Chance;
use skyholm_host::dimension::{ChunkAccess, DimensionId, Dimensions};
use skyholm_host::entity::{Tracked, send_to_viewers};
use skyholm_host::player::{Client, send_nearby};
use skyholm_world::ChunkMap;

/// The loaded chunks of a dimension that exists.
pub fn chunks(world: &World, dimension: DimensionId) -> &ChunkMap {
    world.resource::<Dimensions>()[dimension].chunks()
}

pub fn chunks_mut(world: &mut World, dimension: DimensionId) -> &mut ChunkMap {
    world.resource_mut::<Dimensions>().into_inner()[dimension].chunks_mut()
}

/// Whether a client has the chunk of a block, in a dimension that may have been dropped.
pub fn is_watched(world: &World, dimension: DimensionId, position: BlockPos) -> bool {
    world.resource::<Dimensions>().get(dimension).is_some_and(|own| own.is_watched(position.to_chunk_pos()))
}

/// The game's seeded generator.
pub fn chance(world: &mut World) -> &mut StdRng {
    &mut world.resource_mut::<Chance>().into_inner().0
}

/// A generator drawn from the game's, for use while the world is borrowed.
pub fn own_chance(world: &mut World) -> StdRng {
    StdRng::from_rng(chance(world)).expect("a seeded generator cannot fail")
}

/// A generator that gives the same numbers for the same world, place and occasion.
pub fn chance_at(world: &World, [x, y, z]: [i32; 3], occasion: i64) -> StdRng {
    let seed = world.resource::<skyholm_host::level::Level>().seed();
    let words = [seed, i64::from(x) << 32 | i64::from(z as u32), y.into(), occasion].map(i64::to_le_bytes);
    StdRng::from_seed(std::array::from_fn(|index| words[index / 8][index % 8]))
}

/// The point in the middle of a block.
pub fn middle_of(position: BlockPos) -> DVec3 {
    DVec3::new(position.x.into(), position.y.into(), position.z.into()) + 0.5
}

pub fn send<P: Packet + Encode>(world: &mut World, player: Entity, packet: &P) {
    world.get_mut::<Client>(player).iter_mut().for_each(|client| client.send(packet));
}

/// Plays a sound to those nearby, but for a player whose client has played it already.
pub fn play_sound(
    world: &mut World,
    dimension: DimensionId,
    point: DVec3,
    sound: Sound,
    except: Option<Entity>,
) {
    play_at_pitch(world, dimension, point, sound, except, [1.0, 0.9]);
}

/// Plays a sound to one player, from a point.
pub fn play_to(world: &mut World, player: Entity, point: DVec3, sound: Sound, volume: f32) {
    let (id, position) =
        (SoundId::Direct { id: sound.to_ident().into(), range: None }, (point * 8.0).as_ivec3());
    send(
        world,
        player,
        &PlaySoundS2c { id, category: SoundCategory::Hostile, position, volume, pitch: 1.0, seed: 0 },
    );
}

pub fn play_at_pitch(
    world: &mut World,
    dimension: DimensionId,
    point: DVec3,
    sound: Sound,
    except: Option<Entity>,
    [volume, pitch]: [f32; 2],
) {
    let id = SoundId::Direct { id: sound.to_ident().into(), range: None };
    let ident = sound.to_ident();
    let name = ident.path();
    let maker =
        name.strip_prefix("entity.").and_then(|rest| crate::mobs::vanilla_kind(rest.split('.').next()?));
    let category = match maker {
        Some(kind) if kind.category == crate::MobCategory::Monster => SoundCategory::Hostile,
        Some(_) => SoundCategory::Neutral,
        None if name.starts_with("block") => SoundCategory::Block,
        None => SoundCategory::Player,
    };
    // The seed picks one of the sound's variants.
    let (position, seed) = ((point * 8.0).as_ivec3(), rand::Rng::r#gen(chance(world)));
    let packet = PlaySoundS2c { id, category, position, volume, pitch, seed };
    send_nearby(world, dimension, BlockPos::from_pos(point), except, &packet);
}

/// Has an entity's viewers, and a player themselves, play one of the protocol's entity statuses.
pub fn show_status(world: &mut World, player: Entity, entity_status: u8) -> Option<()> {
    let entity_id = world.get::<Tracked>(player)?.id();
    send_to_viewers(world, player, &EntityStatusS2c { entity_id, entity_status });
    Some(())
}
