//! Mobs that plugins bring by the rules of a pack: the limits that they share, and how each is set apart.

use skyholm_data::nbt::{list_of, uuid_value};
use skyholm_data::text::literal_json;
use skyholm_data::{Difficulty, Uuid, Value, full_id};
use skyholm_host::Settings;
use skyholm_host::level::Level;

use super::extra_drops::{self, ExtraDrop};
use super::state::{self, keys};
use super::{
    Mob, MobCategory, MobKind, SpawnError, SpawnReason, death, habitats, registry, spawn, spawn_mob,
};
use crate::entities::{can_hold_entities, entities_near, live_in, remove, saved};
use crate::prelude::*;
use crate::vitals::has_body;

/// None appears with this many within [`NEARBY`] blocks.
pub const MAX_NEARBY: usize = 128;
/// In blocks, on each axis.
pub const NEARBY: f64 = 96.0;
/// None appears while this many are loaded.
pub const MAX_LOADED: usize = 8192;

/// On such a mob, with the name of the plugin that brought it.
#[derive(Component)]
pub struct Wild(pub String);

/// How many are loaded, as of the last census and since.
#[derive(Default, Resource)]
pub(super) struct WildCount(pub usize);

/// How a mob differs from others of its kind.
#[derive(Clone, Default)]
pub struct Dress {
    /// Unlike a player's name tag, it does not keep the mob from despawning.
    pub name: Option<String>,
    /// The parts by which its health, damage and speed are raised.
    pub boosts: [f64; 3],
    /// It vanishes after this many ticks, unless a player has tamed, leashed or named it.
    pub lifetime: Option<i64>,
    /// Whether it despawns, if that is not to go by its category.
    pub despawns: Option<bool>,
    /// It keeps within this many blocks of where it appeared.
    pub home_radius: Option<i32>,
    /// It goes for this player whenever it can.
    pub fixation: Option<Uuid>,
    /// Those nearby are shown its health on a bar.
    pub is_boss: bool,
    /// Like a boss, it comes until four times the limits are reached.
    pub is_essential: bool,
    /// It drops nothing unless a player has hurt it.
    pub loot_needs_player: bool,
    /// Beside its loot table.
    pub drops: Vec<ExtraDrop>,
    /// Any other NBT.
    pub nbt: Compound,
}

/// A living mob.
pub struct Neighbour {
    /// The mob.
    pub entity: Entity,
    /// Its kind.
    pub id: &'static str,
    /// Where its feet are.
    pub position: DVec3,
    /// Whether its category is that of monsters.
    pub is_monster: bool,
    /// Whether it has a boss's bar.
    pub is_boss: bool,
}

/// Why none appeared.
#[derive(Debug, thiserror::Error)]
pub enum WildError {
    /// A limit has been reached, so there is no use in trying another.
    #[error("the limit of {MAX_NEARBY} such mobs nearby, or of {MAX_LOADED} in all, has been reached")]
    TooMany,
    /// This one was refused.
    #[error(transparent)]
    Refused(#[from] SpawnError),
}

/// Why mobs of a category may not appear by themselves on this server, if they may not.
pub fn ban_on(world: &World, category: MobCategory) -> Option<&'static str> {
    let properties = &world.resource::<Settings>().properties;
    match category {
        MobCategory::Monster if properties.difficulty == Difficulty::Peaceful => Some("it is Peaceful"),
        MobCategory::Monster => (!properties.spawn_monsters).then_some("spawn-monsters is false"),
        _ => (!properties.spawn_animals).then_some("spawn-animals is false"),
    }
}

/// Whether the chunk, the difficulty and the guards would let a mob appear.
pub fn check(world: &mut World, id: &str, at: Location, reason: SpawnReason) -> Result<(), SpawnError> {
    let breed = registry::named(world, id).ok_or_else(|| SpawnError::UnknownKind(id.to_owned()))?;
    spawn::admit(world, &breed, at, reason, 1)
}

/// Whether a kind's body is clear of blocks.
pub fn has_room(chunks: &ChunkMap, kind: &MobKind, feet: DVec3) -> bool {
    let [width, height] = kind.look.size;
    collision::is_clear(chunks, Aabb::from_bottom_size(feet, DVec3::new(width, height, width)))
}

/// Whether a vanilla mob could spawn naturally in a block, by the ground, the light and the room.
pub fn is_habitat(world: &mut World, kind: &MobKind, dimension: DimensionId, cell: BlockPos) -> bool {
    habitats::suits(&mut Land { world, dimension }, kind, cell)
}

/// Brings one, within the limits.
pub fn release(
    world: &mut World,
    plugin: &str,
    id: &str,
    at: Location,
    dress: Dress,
    reason: SpawnReason,
) -> Result<Entity, WildError> {
    let nearby = entities_near(world, at.dimension, at.position, NEARBY).into_iter();
    let nearby_count = nearby.filter(|&other| world.get::<Wild>(other).is_some()).count();
    let allowance = if dress.is_boss || dress.is_essential { 4 } else { 1 };
    if nearby_count >= allowance * MAX_NEARBY || world.resource::<WildCount>().0 >= allowance * MAX_LOADED {
        return Err(WildError::TooMany);
    }
    let mut nbt = dress.into_nbt(world.resource::<Level>().age(), BlockPos::from_pos(at.position));
    nbt.insert(keys::SOURCE, plugin);
    let mob = spawn_mob(world, id, at, nbt, reason)?;
    world.resource_mut::<WildCount>().0 += 1;
    Ok(mob)
}

/// The living mobs within `reach` of a point on each axis.
pub fn neighbours(world: &World, dimension: DimensionId, point: DVec3, reach: f64) -> Vec<Neighbour> {
    entities_near(world, dimension, point, reach)
        .into_iter()
        .filter_map(|own| Neighbour::of(world, own))
        .collect()
}

/// Whether a player has tamed, leashed or named a mob.
pub fn is_adopted(world: &World, mob: Entity) -> bool {
    world.get::<Mob>(mob).is_some_and(|mob| mob.facts.is_adopted)
}

/// Whether a mob has a lifetime that no player has taken from it.
pub fn is_temporary(world: &World, mob: Entity) -> bool {
    world.get::<Mob>(mob).is_some_and(|mob| mob.facts.expires_at.is_some() && !mob.facts.is_adopted)
}

/// How many of a plugin's mobs are at any height, within `reach` of a place on x and z.
pub fn count_in_column(world: &World, plugin: &str, at: Location, reach: i32) -> usize {
    let area = Area::around(BlockPos::from_pos(at.position), reach);
    let is_within =
        |own: &Location| area.contains(BlockPos { y: area.min.y, ..BlockPos::from_pos(own.position) });
    let is_counted = |&mob: &Entity| {
        world.get::<Wild>(mob).is_some_and(|wild| wild.0 == plugin) && world.get(mob).is_some_and(is_within)
    };
    live_in(world, at.dimension, area).filter(is_counted).count()
}

/// Has a mob vanish, and says whether it did. What it was given is dropped.
pub fn dismiss(world: &mut World, mob: Entity) -> bool {
    let at = world.get::<Location>(mob).filter(|_| has_body(world, mob));
    let can_go = at.is_some_and(|at| can_hold_entities(world, at.dimension, at.position));
    if can_go {
        death::drop_belongings(world, mob);
        remove(world, mob);
    }
    can_go
}

/// Changes a mob's NBT, and all that follows from it.
pub fn change(world: &mut World, mob: Entity, edit: impl FnOnce(&mut Compound)) {
    state::change(world, mob, edit);
}

/// Has a mob keep within some blocks of one, or with `None` lets it roam.
pub fn set_home(nbt: &mut Compound, home: Option<(BlockPos, i32)>) {
    nbt.retain(|key, _| key != keys::HOME && key != keys::HOME_RADIUS);
    if let Some((BlockPos { x, y, z }, radius)) = home {
        nbt.extend(compound! { keys::HOME => vec![x, y, z], keys::HOME_RADIUS => radius });
    }
}

/// Whom a mob is fighting.
pub fn target_of(world: &World, mob: Entity) -> Option<Entity> {
    world.get::<Mob>(mob)?.target
}

/// A mob's NBT.
pub fn nbt_of(world: &World, mob: Entity) -> &Compound {
    saved(world, mob)
}

impl Neighbour {
    /// `None` if the entity is no living mob.
    pub fn of(world: &World, entity: Entity) -> Option<Self> {
        let mob = world.get::<Mob>(entity).filter(|_| has_body(world, entity))?;
        Some(Self {
            entity,
            id: mob.breed.lasting_id,
            position: world.get::<Location>(entity)?.position,
            is_monster: mob.is_monster(),
            is_boss: mob.facts.is_boss,
        })
    }
}

impl Dress {
    fn into_nbt(self, now: i64, cell: BlockPos) -> Compound {
        let name = self.name.as_deref().map(literal_json);
        let boosted = ["max_health", "attack_damage", "movement_speed"].into_iter().zip(self.boosts);
        let attributes = boosted.filter(|own| own.1 != 0.0).map(|(name, amount)| {
            let id = uuid_value(Uuid::from_bytes(*b"skyholm:mob:tier"));
            let modifier = compound! { "Name" => "level", "Amount" => amount, "Operation" => 1, "UUID" => id };
            compound! { "Name" => full_id(&format!("generic.{name}")), "Modifiers" => list_of(vec![modifier]) }
        });
        let list = |all: Vec<Compound>| (!all.is_empty()).then(|| list_of(all).into());
        let values: [(&str, Option<Value>); 10] = [
            ("CustomName", name.clone().map(Value::from)),
            (keys::GIVEN_NAME, name.map(Value::from)),
            ("Attributes", list(attributes.collect())),
            ("PersistenceRequired", (self.despawns == Some(false)).then(|| true.into())),
            (keys::DESPAWNS, (self.despawns == Some(true)).then(|| true.into())),
            (keys::EXPIRES, self.lifetime.map(|ticks| now.saturating_add(ticks).into())),
            (keys::FIXATION, self.fixation.map(uuid_value)),
            (keys::BOSS, self.is_boss.then(|| true.into())),
            (keys::LOOT_NEEDS_PLAYER, self.loot_needs_player.then(|| true.into())),
            (extra_drops::KEY, list(self.drops.iter().map(ExtraDrop::to_nbt).collect())),
        ];
        let mut nbt: Compound =
            values.into_iter().filter_map(|(key, own)| Some((key.to_owned(), own?))).collect();
        set_home(&mut nbt, self.home_radius.map(|radius| (cell, radius)));
        nbt.extend(self.nbt);
        nbt
    }
}
