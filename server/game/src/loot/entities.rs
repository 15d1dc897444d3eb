//! Vanilla's predicate on an entity, with its parts for players and for variants.

use serde_json::Value;
use skyholm_data::{GAME_MODES, short_id};
use skyholm_host::entity::{Riding, riders_of};
use skyholm_host::player::{Player, Stance, players_nearby};
use skyholm_host::scoreboard::team_of;

use super::items::is_item;
use super::json::{agrees, each_key, is_within, name};
use super::library::Library;
use super::places::{is_distance, is_place, spot_at};
use crate::advancements::{has_advancement, has_criterion};
use crate::commands::{SlotId, entity_matches, item_in};
use crate::entities::{body_of, entities_near, eyes_of, saved};
use crate::kind_tags::has_kind;
use crate::mobs::{Mob, is_captain};
use crate::prelude::*;
use crate::recipes::Recipes;
use crate::vitals::effect_id;
use crate::{Effects, Experience, Vitals, fluids};

/// How far a predicate may lead from one entity to the next, by vehicles, passengers and targets.
const MAX_STEPS: usize = 8;
/// How far `looking_at` sees.
const SIGHT: f64 = 100.0;
const MAX_BODY_SIZE: f64 = 12.0;
/// The variants that are saved as numbers: the type, its key, and the names in order.
const VARIANTS: [(&str, &str, &str); 5] = [
    ("axolotl", "Variant", "lucy wild gold cyan blue"),
    ("horse", "Variant", "white creamy chestnut brown black gray dark_brown"),
    ("llama", "Variant", "creamy white brown gray"),
    ("parrot", "Variant", "red_blue blue green yellow_blue gray"),
    ("rabbit", "RabbitType", "brown white black white_splotched gold salt"),
];
/// The small ones, and then the large.
const FISH_PATTERNS: &str =
    "kob sunstreak snooper dasher brinely spotty flopper stripey glitter blockfish betty clayfish";

/// An entity that a predicate has led to.
#[derive(Clone, Copy)]
struct Subject<'a> {
    world: &'a World,
    entity: Entity,
    /// What `distance` is measured from.
    origin: Option<Location>,
    step_count: usize,
}

/// With no predicate, even the lack of an entity passes.
pub fn is_entity(world: &World, predicate: &Value, entity: Option<Entity>, origin: Option<Location>) -> bool {
    predicate.is_null()
        || entity.is_some_and(|entity| Subject { world, entity, origin, step_count: 0 }.is(predicate))
}

/// Each key is an effect, with what is asked of it.
pub fn has_effects(world: &World, predicate: &Value, entity: Entity) -> bool {
    each_key(predicate, |id, wanted| {
        let Some(effects) = world.get::<Effects>(entity).filter(|own| own.potion(id).is_some()) else {
            return false;
        };
        let mut nbt = Compound::new();
        effects.record(&mut nbt);
        let mut all = nbt.children("ActiveEffects").iter();
        all.find(|own| own.int("Id") == effect_id(id).map(i32::from)).is_some_and(|own| {
            is_within(&wanted["amplifier"], (own.int("Amplifier").unwrap_or(0) as u8).into())
                && is_within(&wanted["duration"], own.int("Duration").unwrap_or(0).into())
                && agrees(&wanted["ambient"], own.is_set("Ambient"))
                && agrees(&wanted["visible"], own.is_set("ShowParticles"))
        })
    })
}

impl<'a> Subject<'a> {
    fn is(self, predicate: &Value) -> bool {
        let Self { world, entity, .. } = self;
        let Some(&at) = world.get::<Location>(entity) else { return false };
        each_key(predicate, |key, wanted| match key {
            "type" => match name(wanted).strip_prefix('#') {
                Some(tag) => has_kind(world, short_id(tag), self.kind()),
                None => name(wanted) == self.kind(),
            },
            "distance" => self.origin.is_some_and(|from| is_distance(wanted, at.position - from.position)),
            "location" => is_place(world, wanted, at),
            "stepping_on" => {
                let under = BlockPos::from_pos(at.position - DVec3::Y * 1e-5);
                is_place(world, wanted, Location { position: middle_of(under), ..at })
            }
            "effects" => has_effects(world, wanted, entity),
            "nbt" => Library::of(world).snbt(wanted).is_some_and(|own| entity_matches(world, entity, &own)),
            "flags" => {
                each_key(wanted, |flag, wanted| self.flag(flag, at).is_none_or(|own| agrees(wanted, own)))
            }
            "equipment" => each_key(wanted, |slot, wanted| self.wears(slot, wanted)),
            "team" => team_of(world, entity).is_some_and(|own| wanted == own),
            "vehicle" => self.leads_to(world.get::<Riding>(entity).map(|own| own.0), wanted),
            "passenger" => self.leads_to(riders_of(world, entity), wanted),
            "targeted_entity" => self.leads_to(world.get::<Mob>(entity).and_then(|mob| mob.target), wanted),
            "type_specific" => self.is_specifically(wanted, at),
            _ => true,
        })
    }

    /// A mob that has died keeps only its breed.
    fn kind(self) -> &'a str {
        let of_mob = || self.world.get::<Mob>(self.entity).map_or("", |mob| mob.breed.lasting_id);
        self.world.get::<EntityKind>(self.entity).map_or_else(of_mob, |kind| kind.0)
    }

    fn leads_to(self, others: impl IntoIterator<Item = Entity>, predicate: &Value) -> bool {
        let next = |entity| Self { entity, step_count: self.step_count + 1, ..self };
        self.step_count < MAX_STEPS && others.into_iter().any(|other| next(other).is(predicate))
    }

    fn flag(self, flag: &str, at: Location) -> Option<bool> {
        let Self { world, entity, .. } = self;
        let stance = world.get::<Stance>(entity).copied().unwrap_or_default();
        Some(match flag {
            "is_on_fire" => match world.get::<Vitals>(entity) {
                Some(vitals) => vitals.fire > 0,
                None => saved(world, entity).int("Fire") > Some(0),
            },
            "is_sneaking" => stance.is_sneaking,
            "is_sprinting" => stance.is_sprinting,
            "is_swimming" => {
                stance.is_sprinting && spot_at(world, at).is_some_and(|own| fluids::is_water(own.block()))
            }
            "is_baby" => world.get::<Mob>(entity).is_some_and(|mob| mob.facts.is_baby),
            _ => return None,
        })
    }

    fn wears(self, place: &str, predicate: &Value) -> bool {
        let slot = match place {
            "mainhand" => SlotId::MAIN_HAND,
            "offhand" => SlotId::OFF_HAND,
            "head" => SlotId::HEAD,
            "chest" => SlotId::CHEST,
            "legs" => SlotId::LEGS,
            "feet" => SlotId::FEET,
            _ => return true,
        };
        item_in(self.world, self.entity, slot).is_some_and(|own| is_item(self.world, predicate, own.as_ref()))
    }

    fn is_specifically(self, predicate: &Value, at: Location) -> bool {
        let (kind, nbt) = (self.kind(), saved(self.world, self.entity));
        match name(&predicate["type"]) {
            "any" | "" => true,
            "player" => self.world.get::<Player>(self.entity).is_some() && self.is_player(predicate, at),
            "fishing_hook" => kind == "fishing_bobber",
            "slime" => {
                matches!(kind, "slime" | "magma_cube")
                    && is_within(&predicate["size"], f64::from(nbt.int("Size").unwrap_or(0)) + 1.0)
            }
            "raider" => agrees(&predicate["is_captain"], is_captain(nbt)),
            // A chest boat is a boat, a trader's llama a llama, and a zombie villager has a villager's types.
            family => {
                kind.ends_with(family)
                    && predicate
                        .get("variant")
                        .is_none_or(|wanted| variant_of(family, nbt) == Some(name(wanted)))
            }
        }
    }

    /// No statistics are kept, so each is 0. Every recipe is known from the start.
    fn is_player(self, predicate: &Value, at: Location) -> bool {
        let Self { world, entity, .. } = self;
        each_key(predicate, |key, wanted| match key {
            "level" => world.get::<Experience>(entity).is_some_and(|own| is_within(wanted, own.level.into())),
            "gamemode" => {
                GAME_MODES.iter().any(|own| own.0 == name(wanted) && world.get(entity) == Some(&own.1))
            }
            "stats" => super::list(wanted).iter().all(|own| is_within(&own["value"], 0.0)),
            "recipes" => {
                each_key(wanted, |id, own| agrees(own, world.resource::<Recipes>().by_name(id).is_some()))
            }
            "advancements" => each_key(wanted, |id, wanted| match wanted.is_object() {
                true => each_key(wanted, |criterion, wanted| {
                    has_criterion(world, entity, id, criterion).is_some_and(|own| agrees(wanted, own))
                }),
                false => agrees(wanted, has_advancement(world, entity, id)),
            }),
            "looking_at" => self.leads_to(self.looked_at(at), wanted),
            _ => true,
        })
    }

    /// The nearest body on the line of sight, before any block.
    fn looked_at(self, at: Location) -> Option<Entity> {
        let Self { world, entity, .. } = self;
        let (eyes, chunks) = (eyes_of(world, entity)?, spot_at(world, at)?.chunks());
        let block = collision::cast(chunks, eyes, at.direction() * SIGHT, |_| false);
        let reach = block.map_or(SIGHT, |hit| hit.point.distance(eyes));
        let middle = eyes + at.direction() * reach / 2.0;
        let players =
            players_nearby(world, at.dimension, BlockPos::from_pos(eyes)).filter(|&own| own != entity);
        let others = entities_near(world, at.dimension, middle, reach / 2.0 + MAX_BODY_SIZE)
            .into_iter()
            .chain(players);
        let met = others
            .filter_map(|own| Some((own, body_of(world, own)?.ray_intersection(eyes, at.direction())?[0])));
        met.filter(|own| own.1 <= reach).min_by(|a, b| a.1.total_cmp(&b.1)).map(|own| own.0)
    }
}

fn variant_of<'a>(family: &str, nbt: &'a Compound) -> Option<&'a str> {
    if let Some(&(_, key, names)) = VARIANTS.iter().find(|own| own.0 == family) {
        let number = nbt.int(key).unwrap_or(0) & 255;
        return if number == 99 { Some("evil") } else { names.split(' ').nth(number as usize) };
    }
    let own = match family {
        "tropical_fish" => {
            let number = nbt.int("Variant").unwrap_or(0);
            FISH_PATTERNS.split(' ').nth(((number & 1) * 6 + (number >> 8 & 7)) as usize)
        }
        "villager" => nbt.child("VillagerData").and_then(|data| data.string("type")).or(Some("plains")),
        "boat" => nbt.string("Type").or(Some("oak")),
        "fox" | "mooshroom" => nbt.string("Type").or(Some("red")),
        _ => nbt.string("variant"),
    };
    own.map(short_id)
}
