//! Picking entities: by name, by UUID, or with `@p`, `@a`, `@r`, `@s` and `@e`.

mod filter;
mod options;

use bevy_ecs::prelude::*;
use rand::seq::SliceRandom;
use skyholm_data::text::translated;
use skyholm_data::{Aabb, BlockPos, DVec3, Uuid};
use skyholm_world::{Area, collision};

use self::filter::Filter;
pub use self::filter::{Earned, GameTest, set_game_tests};
use super::{Argument, Bounds, CommandError, EntityRules, Reader, Source, Syntax};
use crate::clock::Chance;
use crate::entity::{EntityKind, Location, Tracked};
use crate::permissions::bypass;
use crate::player::{Leaving, Players, find_by_name, name_of};

/// As in vanilla: a selector would let anyone find out where others are.
const SELECTOR_LEVEL: u8 = 2;
/// No body reaches further than this out of the chunk that lists it, even when it has just moved.
const BODY_REACH: f64 = 10.0;

/// Any number of entities.
#[derive(Clone)]
pub struct Selector {
    pool: Pool,
    origin: [Option<f64>; 3],
    size: [Option<f64>; 3],
    distance: Option<Bounds<f64>>,
    /// Each passes when its test comes out as the `bool`. Those that the game judges are last, since they cost most.
    filters: Vec<(Filter, bool)>,
    order: Order,
    limit: usize,
}

/// A selector that can pick one entity at most.
pub struct OneEntity(pub(super) Selector);

/// The same, where a player is meant.
pub type OnePlayer = OneEntity;

#[derive(Clone, PartialEq)]
enum Pool {
    Named(String),
    Source,
    Everyone,
    Everything,
}

#[derive(Clone, Copy)]
enum Order {
    Arbitrary,
    Nearest,
    Furthest,
    Random,
}

/// The query for every entity, kept since making one looks at every archetype.
#[derive(Resource)]
pub(super) struct Everything(QueryState<(Entity, &'static Tracked)>);

impl FromWorld for Everything {
    fn from_world(world: &mut World) -> Self {
        Self(world.query())
    }
}

impl Selector {
    /// The name that was typed, if it is a plain name or UUID.
    pub(crate) fn name(&self) -> Option<&str> {
        if let Pool::Named(name) = &self.pool { Some(name) } else { None }
    }

    pub(crate) fn is_single(&self) -> bool {
        self.limit == 1
    }

    /// Refuses those who may only name players one by one.
    pub(crate) fn check_allowed(source: &Source) -> Result<(), CommandError> {
        match source.grants {
            _ if source.has_permission(bypass::SELECTORS, SELECTOR_LEVEL) => Ok(()),
            Some(_) => Err(format!("Selectors need the permission {}", bypass::SELECTORS).into()),
            None => Err(format!("Selectors need permission level {SELECTOR_LEVEL}").into()),
        }
    }

    /// The entities that it picks, which may be none.
    pub fn select(&self, world: &mut World, source: &Source) -> Result<Vec<Entity>, CommandError> {
        let position = DVec3::from_array(std::array::from_fn(|axis| {
            self.origin[axis].unwrap_or(source.location.position[axis])
        }));
        let origin = Location { position, ..source.location };
        let mut picked: Vec<_> = match &self.pool {
            Pool::Named(name) if let Ok(uuid) = Uuid::try_parse(name) => {
                everything(world, |tracked| tracked.uuid() == uuid)
            }
            Pool::Named(name) => find_by_name(world, name).into_iter().collect(),
            _ if let Err(refusal) = Self::check_allowed(source) => return Err(refusal),
            Pool::Source => source.player.into_iter().collect(),
            Pool::Everyone => world.resource::<Players>().all().to_vec(),
            Pool::Everything => self.nearby(world, &origin).unwrap_or_else(|| everything(world, |_| true)),
        };
        picked.retain(|&entity| {
            self.is_in_place(world, entity, &origin) == Some(true)
                && self.filters.iter().all(|(filter, wanted)| filter.test(world, entity) == Some(*wanted))
        });
        if self.pool == Pool::Everything {
            picked.sort_by_cached_key(|&entity| world.get::<Tracked>(entity).map(Tracked::id));
        }

        let distance =
            |entity: &Entity| world.get::<Location>(*entity).map_or(0.0, |at| at.position.distance(position));
        match self.order {
            Order::Arbitrary => {}
            Order::Nearest => picked.sort_by(|a, b| distance(a).total_cmp(&distance(b))),
            Order::Furthest => picked.sort_by(|a, b| distance(b).total_cmp(&distance(a))),
            Order::Random => picked.shuffle(&mut world.resource_mut::<Chance>().0),
        }
        picked.truncate(self.limit);
        Ok(picked)
    }

    pub(crate) fn select_some(
        &self,
        world: &mut World,
        source: &Source,
    ) -> Result<Vec<Entity>, CommandError> {
        let picked = Some(self.select(world, source)?).filter(|picked| !picked.is_empty());
        picked.ok_or_else(|| match self.pool {
            Pool::Everything => "No entity was found".into(),
            _ => translated("argument.entity.notfound.player", &[]).into(),
        })
    }

    /// The box that `dx`, `dy` and `dz` give.
    fn space(&self, from: DVec3) -> Option<Aabb> {
        self.size.iter().any(Option::is_some).then(|| {
            let far = from + DVec3::from_array(self.size.map(|length| length.unwrap_or(0.0)));
            Aabb::new(from.min(far), from.max(far) + 1.0)
        })
    }

    /// The players, and what is in the chunks that it reaches. `None` if it is quicker to look at every entity.
    fn nearby(&self, world: &World, origin: &Location) -> Option<Vec<Entity>> {
        let ball =
            self.distance.and_then(|own| own.high).map(|own| (origin.position - own, origin.position + own));
        let (low, high) = ball.or_else(|| self.space(origin.position).map(|own| (own.min(), own.max())))?;
        let (low, high) = (low - BODY_REACH, high + BODY_REACH);
        let chunk_count = (high.x - low.x) * (high.z - low.z) / 256.0;
        (chunk_count < world.entities().len().into()).then_some(())?;
        let area = Area::between(BlockPos::from_pos(low), BlockPos::from_pos(high));
        let mut found = (world.resource::<EntityRules>().in_chunks)(world, origin.dimension, area);
        found.extend(world.resource::<Players>().all());
        Some(found)
    }

    fn is_in_place(&self, world: &World, entity: Entity, origin: &Location) -> Option<bool> {
        // What runs as a player on their way out, such as a power's last callback, still finds them as `@s`.
        let own = world.get_entity(entity).filter(|own| {
            own.contains::<EntityKind>() && (self.pool == Pool::Source || !own.contains::<Leaving>())
        })?;
        let (at, rules) = (own.get::<Location>()?, world.resource::<EntityRules>());
        let is_local = self.distance.is_some() || self.origin.iter().chain(&self.size).any(Option::is_some);
        let body = || (rules.space)(world, entity).unwrap_or(Aabb::new(at.position, at.position + 1e-5));
        Some(
            (!is_local || at.dimension == origin.dimension)
                && self.distance.is_none_or(|own| own.contains(at.position.distance(origin.position)))
                && self.space(origin.position).is_none_or(|space| collision::overlaps(space, body()))
                && (self.pool != Pool::Everything || !(rules.is_dead)(world, entity)),
        )
    }
}

fn everything(world: &mut World, is_wanted: impl Fn(&Tracked) -> bool) -> Vec<Entity> {
    world.resource_scope(|world, mut all: Mut<Everything>| {
        all.0.iter(world).filter(|(_, tracked)| is_wanted(tracked)).map(|(entity, _)| entity).collect()
    })
}

impl Argument for Selector {
    const SYNTAX: Syntax = Syntax::Players;

    fn parse(reader: &mut Reader) -> Result<Self, String> {
        let has_options = reader.rest().starts_with('@');
        let head = reader
            .take_while(|own| if has_options { own == '@' || own.is_alphanumeric() } else { own != ' ' });
        let (pool, order, limit) = match head {
            "@a" => (Pool::Everyone, Order::Arbitrary, usize::MAX),
            "@e" => (Pool::Everything, Order::Arbitrary, usize::MAX),
            "@p" => (Pool::Everyone, Order::Nearest, 1),
            "@r" => (Pool::Everyone, Order::Random, 1),
            "@s" => (Pool::Source, Order::Arbitrary, 1),
            _ if has_options => return Err(format!("`{head}` is not @p, @a, @r, @s or @e")),
            name => (Pool::Named(name.to_owned()), Order::Arbitrary, 1),
        };
        let (origin, size, distance, filters) = Default::default();
        let mut selector = Self { pool, origin, size, distance, filters, order, limit };
        if reader.eat('[') {
            selector.read_options(reader)?;
        }
        Ok(selector)
    }

    fn suggest(world: &World) -> Vec<String> {
        let names = world.resource::<Players>().all().iter().map(|&player| name_of(world, player));
        names.chain(["@a", "@e", "@p", "@r", "@s"].map(String::from)).collect()
    }
}

impl Argument for OneEntity {
    const SYNTAX: Syntax = Syntax::OnePlayer;

    fn parse(reader: &mut Reader) -> Result<Self, String> {
        let selector = Some(Selector::parse(reader)?).filter(Selector::is_single);
        selector.map(Self).ok_or_else(|| "it must pick one entity, so add `limit=1`".into())
    }

    fn suggest(world: &World) -> Vec<String> {
        Selector::suggest(world)
    }
}

impl OneEntity {
    /// The entity that it picks, if any.
    pub fn select(&self, world: &mut World, source: &Source) -> Result<Option<Entity>, CommandError> {
        Ok(self.0.select(world, source)?.pop())
    }
}
