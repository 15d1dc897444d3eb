//! Picking entities: by name, by UUID, or with `@p`, `@a`, `@r`, `@s` and `@e`.

use std::ops::RangeInclusive;

use bevy_ecs::prelude::*;
use rand::seq::SliceRandom;
use skyholm_data::text::translated;
use skyholm_data::{Aabb, DVec3, GameMode, Uuid, short_id};

use super::{Argument, CommandError, Reader, Source, Syntax};
use crate::clock::Chance;
use crate::entity::{EntityKind, Location, Tracked};
use crate::player::{Leaving, Player, Players, Stance, find_by_name, name_of};

/// As in vanilla: a selector would let anyone find out where others are.
const SELECTOR_LEVEL: u8 = 2;

/// Any number of entities.
#[derive(Clone)]
pub struct Selector {
    pool: Pool,
    origin: [Option<f64>; 3],
    size: [Option<f64>; 3],
    filters: Vec<Filter>,
    order: Order,
    limit: usize,
}

/// A selector that can pick one player at most.
pub struct OnePlayer(pub(super) Selector);

#[derive(Clone)]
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

/// Those with a `bool` pass when the comparison comes out as that.
#[derive(Clone)]
enum Filter {
    Name(String, bool),
    Mode(GameMode, bool),
    Kind(String, bool),
    Distance(RangeInclusive<f64>),
    Yaw(RangeInclusive<f64>),
    Pitch(RangeInclusive<f64>),
}

impl Selector {
    /// The name that was typed, if it is a plain name or UUID.
    pub(crate) fn name(&self) -> Option<&str> {
        if let Pool::Named(name) = &self.pool { Some(name) } else { None }
    }

    /// The entities that it picks, which may be none.
    pub fn select(&self, world: &mut World, source: &Source) -> Result<Vec<Entity>, CommandError> {
        let mut picked: Vec<_> = match &self.pool {
            Pool::Named(name) if let Ok(uuid) = Uuid::try_parse(name) => {
                let mut all = world.query::<(Entity, &Tracked)>();
                all.iter(world)
                    .filter(|(_, tracked)| tracked.uuid() == uuid)
                    .map(|(entity, _)| entity)
                    .collect()
            }
            Pool::Named(name) => find_by_name(world, name).into_iter().collect(),
            _ if source.level < SELECTOR_LEVEL => {
                return Err(format!("Selectors need permission level {SELECTOR_LEVEL}").into());
            }
            Pool::Source => source.player.into_iter().collect(),
            Pool::Everyone => world.resource::<Players>().all().to_vec(),
            Pool::Everything => {
                let mut all: Vec<_> = world
                    .query::<(Entity, &Tracked)>()
                    .iter(world)
                    .map(|(entity, tracked)| (tracked.id(), entity))
                    .collect();
                all.sort_unstable();
                all.into_iter().map(|(_, entity)| entity).collect()
            }
        };
        let position = DVec3::from_array(std::array::from_fn(|axis| {
            self.origin[axis].unwrap_or(source.location.position[axis])
        }));
        let origin = Location { position, ..source.location };
        picked.retain(|&player| self.passes(world, player, &origin) == Some(true));

        let distance =
            |player: &Entity| world.get::<Location>(*player).map_or(0.0, |at| at.position.distance(position));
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
        picked.ok_or_else(|| translated("argument.entity.notfound.player", &[]).into())
    }

    fn passes(&self, world: &World, player: Entity, origin: &Location) -> Option<bool> {
        let entity = world.get_entity(player).filter(|entity| !entity.contains::<Leaving>())?;
        let (at, EntityKind(kind), mode) =
            (entity.get::<Location>()?, entity.get()?, entity.get::<GameMode>());
        let name = entity.get::<Player>().map(Player::name);
        let is_here = at.dimension == origin.dimension;
        if self.origin.iter().chain(&self.size).any(Option::is_some) && !is_here {
            return Some(false);
        }
        if self.size.iter().any(Option::is_some) {
            let far = origin.position + DVec3::from_array(self.size.map(|length| length.unwrap_or(0.0)));
            let space = Aabb::new(origin.position.min(far), origin.position.max(far) + 1.0);
            if !skyholm_world::collision::overlaps(
                space,
                entity
                    .get::<Stance>()
                    .map_or(Aabb::from_bottom_size(at.position, DVec3::splat(0.25)), |stance| {
                        stance.body(at.position)
                    }),
            ) {
                return Some(false);
            }
        }
        Some(self.filters.iter().all(|filter| match filter {
            Filter::Name(wanted, is) => (name == Some(wanted)) == *is,
            Filter::Mode(wanted, is) => mode.is_some_and(|mode| (mode == wanted) == *is),
            Filter::Kind(wanted, is) => (short_id(wanted) == *kind) == *is,
            Filter::Distance(range) => is_here && range.contains(&at.position.distance(origin.position)),
            Filter::Yaw(range) => contains_angle(range, at.yaw),
            Filter::Pitch(range) => contains_angle(range, at.pitch),
        }))
    }

    fn set_option(&mut self, key: &str, value: &str) -> Result<(), String> {
        let (plain, is) = value.strip_prefix('!').map_or((value, true), |negated| (negated.trim(), false));
        match key {
            "x" | "y" | "z" => self.origin[usize::from(key.as_bytes()[0] - b'x')] = Some(number(value)?),
            "dx" | "dy" | "dz" => self.size[usize::from(key.as_bytes()[1] - b'x')] = Some(number(value)?),
            "limit" => {
                self.limit =
                    value.parse().ok().filter(|&limit| limit > 0).ok_or("`limit` must be 1 or more")?
            }
            "sort" => {
                self.order = match value {
                    "arbitrary" => Order::Arbitrary,
                    "nearest" => Order::Nearest,
                    "furthest" => Order::Furthest,
                    "random" => Order::Random,
                    _ => return Err("`sort` is nearest, furthest, random or arbitrary".into()),
                }
            }
            "name" => self.filters.push(Filter::Name(plain.trim_matches(['"', '\'']).to_owned(), is)),
            "gamemode" => self.filters.push(Filter::Mode(GameMode::parse(&mut Reader::new(plain))?, is)),
            "type" => self.filters.push(Filter::Kind(plain.to_owned(), is)),
            "distance" => self.filters.push(Filter::Distance(range(value)?)),
            "y_rotation" => self.filters.push(Filter::Yaw(range(value)?)),
            "x_rotation" => self.filters.push(Filter::Pitch(range(value)?)),
            _ => return Err(format!("Skyholm has no selector option `{key}`")),
        }
        Ok(())
    }
}

impl Argument for Selector {
    const SYNTAX: Syntax = Syntax::Players;

    fn parse(reader: &mut Reader) -> Result<Self, String> {
        let has_options = reader.rest().starts_with('@');
        let head = reader.take_while(|character| character != ' ' && !(has_options && character == '['));
        let (pool, order, limit) = match head {
            "@a" => (Pool::Everyone, Order::Arbitrary, usize::MAX),
            "@e" => (Pool::Everything, Order::Arbitrary, usize::MAX),
            "@p" => (Pool::Everyone, Order::Nearest, 1),
            "@r" => (Pool::Everyone, Order::Random, 1),
            "@s" => (Pool::Source, Order::Arbitrary, 1),
            _ if has_options => return Err(format!("`{head}` is not @p, @a, @r, @s or @e")),
            name => (Pool::Named(name.to_owned()), Order::Arbitrary, 1),
        };
        let mut selector =
            Self { pool, origin: [None; 3], size: [None; 3], filters: Vec::new(), order, limit };
        for option in reader.bracketed()?.unwrap_or("").split(',').filter(|option| !option.trim().is_empty())
        {
            let (key, value) = option.split_once('=').ok_or_else(|| format!("`{option}` has no `=`"))?;
            selector.set_option(key.trim(), value.trim())?;
        }
        Ok(selector)
    }

    fn suggest(world: &World) -> Vec<String> {
        let names = world.resource::<Players>().all().iter().map(|&player| name_of(world, player));
        names.chain(["@a", "@e", "@p", "@r", "@s"].map(String::from)).collect()
    }
}

impl Argument for OnePlayer {
    const SYNTAX: Syntax = Syntax::OnePlayer;

    fn parse(reader: &mut Reader) -> Result<Self, String> {
        let selector = Some(Selector::parse(reader)?).filter(|selector| selector.limit == 1);
        selector.map(Self).ok_or_else(|| "it must pick one player, so add `limit=1`".into())
    }

    fn suggest(world: &World) -> Vec<String> {
        Selector::suggest(world)
    }
}

fn number(text: &str) -> Result<f64, String> {
    text.parse()
        .ok()
        .filter(|value: &f64| value.abs() < 1e9)
        .ok_or_else(|| format!("`{text}` is not a number within the world"))
}

fn range(text: &str) -> Result<RangeInclusive<f64>, String> {
    let (low, high) = text.split_once("..").unwrap_or((text, text));
    let end = |end: &str, open| if end.is_empty() && text.len() > 2 { Ok(open) } else { number(end) };
    Ok(end(low, f64::NEG_INFINITY)?..=end(high, f64::INFINITY)?)
}

/// A range of angles runs clockwise from its start, and may pass 180.
fn contains_angle(range: &RangeInclusive<f64>, angle: f32) -> bool {
    let finite_or = |end: f64, open| if end.is_finite() { end } else { open };
    let (start, end) = (finite_or(*range.start(), -180.0), finite_or(*range.end(), 180.0));
    end - start >= 360.0 || (f64::from(angle) - start).rem_euclid(360.0) <= (end - start).rem_euclid(360.0)
}
