//! Powers that change how one entity appears to another: outlined, not at all, or as nothing to bump into.

use skyholm_game::hooks::{Pushing, TeamLook, add_hook, entities_near, lend_team};
use skyholm_host::entity::{Sight, Tracked};
use skyholm_host::player::players_nearby;
use skyholm_host::scoreboard::team_of;

use crate::prelude::*;

const PERIOD: i32 = 10;
/// How far off, in blocks, an entity that is not a player is still looked at.
const RANGE: f64 = 48.0;
/// The same for bumping into one, before the next look.
const BUMPING_RANGE: f64 = 5.0;
/// How many of the nearest entities one power looks at.
const MAX_OTHERS: usize = 256;
/// Chat's colours, in the order of their numbers.
const COLOURS: [u32; 16] = [
    0x000000, 0x0000aa, 0x00aa00, 0x00aaaa, 0xaa0000, 0xaa00aa, 0xffaa00, 0xaaaaaa, 0x555555, 0x5555ff,
    0x55ff55, 0x55ffff, 0xff5555, 0xff55ff, 0xffff55, 0xffffff,
];

struct Regard {
    manner: Manner,
    other: Condition<Entity>,
    /// Its actor is the one who looks.
    pair: Condition<Pair>,
    look: TeamLook,
}

#[derive(Clone, Copy, PartialEq)]
enum Manner {
    Sees(Sight),
    Glows,
    Passes,
}

/// One viewer, and the entity that they see differently.
type View = (Entity, Entity);

/// By power, the views that it has changed, in order.
#[derive(Default, Component)]
struct Changes(BTreeMap<PowerId, Vec<View>>);

pub fn register(types: &mut Types) {
    types
        .power("entity_glow", |fields, power| read(fields, power, Manner::Sees(Sight::Outlined)))
        .power("self_glow", |fields, power| read(fields, power, Manner::Glows))
        .power("prevent_entity_render", |fields, power| read(fields, power, Manner::Sees(Sight::Hidden)))
        .power("prevent_entity_collision", |fields, power| read(fields, power, Manner::Passes));
}

pub fn build(setup: &mut Setup) {
    add_hook(setup, |world, body, Pushing { other, is_refused }: &mut Pushing| {
        *is_refused |= [(body, *other), (*other, body)].into_iter().any(|(actor, target)| {
            let mut all = active::<Regard>(world, actor);
            all.any(|(_, own)| own.manner == Manner::Passes && own.pair.holds(world, &Pair { actor, target }))
        });
    });
}

fn read(fields: Fields, power: &mut Power, manner: Manner) -> Option<()> {
    let colour = (!fields.get("use_teams").flag(true)).then(|| nearest_colour(fields));
    let look = TeamLook { colour, is_intangible: manner == Manner::Passes };
    let (other, pair) = (fields.condition("entity_condition"), fields.condition("bientity_condition"));
    power.add(Regard { manner, other, pair, look });
    power.on(Moment::Removed, |world, holder, power| _ = change_views(world, holder, power, Vec::new()));
    power.every(PERIOD, |world, holder, power| {
        let views = views_of(world, holder, power).unwrap_or_default();
        change_views(world, holder, power, views);
    });
    Some(())
}

fn nearest_colour(fields: Fields) -> u8 {
    let wanted =
        ["red", "green", "blue"].map(|key| (fields.number_or(key, 1.0).clamp(0.0, 1.0) * 255.0) as i32);
    let gap = |&number: &u8| {
        let [_, channels @ ..] = COLOURS[usize::from(number)].to_be_bytes();
        channels.into_iter().zip(wanted).map(|(own, wanted)| (i32::from(own) - wanted).pow(2)).sum::<i32>()
    };
    (0..16).min_by_key(gap).unwrap_or(15)
}

fn views_of(world: &World, holder: Entity, power: &Power) -> Option<Vec<View>> {
    let (own, at) = (power.part::<Regard>()?, world.get::<Location>(holder)?);
    is_active(world, holder, &power.id).then_some(())?;
    let distance =
        |other| world.get::<Location>(other).map_or(f64::MAX, |own| own.position.distance(at.position));
    let mut others: Vec<_> = players_nearby(world, at.dimension, BlockPos::from_pos(at.position)).collect();
    match own.manner {
        Manner::Sees(_) => others.extend(entities_near(world, at.dimension, at.position, RANGE)),
        Manner::Glows => {}
        Manner::Passes => {
            others.extend(entities_near(world, at.dimension, at.position, BUMPING_RANGE));
            others.retain(|&other| world.get::<Vitals>(other).is_some() && distance(other) <= BUMPING_RANGE);
        }
    }
    if others.len() > MAX_OTHERS {
        others.select_nth_unstable_by(MAX_OTHERS, |&a, &b| distance(a).total_cmp(&distance(b)));
        others.truncate(MAX_OTHERS);
    }
    let mut views = Vec::new();
    for other in others.into_iter().filter(|&other| other != holder) {
        let (actor, target) = if own.manner == Manner::Glows { (other, holder) } else { (holder, other) };
        if own.other.holds(world, &other) && own.pair.holds(world, &Pair { actor, target }) {
            views.push((actor, target));
            // Each client pushes its own player away from the others.
            views.extend((own.manner == Manner::Passes).then_some((target, actor)));
        }
    }
    views.retain(|view| world.get::<Player>(view.0).is_some());
    views.sort_unstable();
    Some(views)
}

fn change_views(world: &mut World, holder: Entity, power: &Power, views: Vec<View>) -> Option<()> {
    let own = power.part::<Regard>()?;
    let old =
        world.get_mut::<Changes>(holder).and_then(|mut all| all.0.remove(&power.id)).unwrap_or_default();
    let sight = match own.manner {
        Manner::Sees(sight) => Some(sight),
        Manner::Glows => Some(Sight::Outlined),
        Manner::Passes => None,
    };
    for (these, those, is_on) in [(&old, &views, false), (&views, &old, true)] {
        for view @ &(viewer, seen) in these {
            let is_change = those.binary_search(view).is_err();
            if let Some((sight, mut tracked)) =
                sight.filter(|_| is_change).zip(world.get_mut::<Tracked>(seen))
            {
                tracked.set_sight(viewer, sight, is_on);
            }
            // A real team stays as it is, and one may be joined or left at any time.
            if own.look != TeamLook::default() && (is_on || is_change) {
                let is_lent = is_on && team_of(world, seen).is_none();
                lend_team(world, viewer, seen, if is_lent { own.look } else { TeamLook::default() });
            }
        }
    }
    if !views.is_empty() {
        let mut entity = world.get_entity_mut(holder)?;
        let mut all = entity.take::<Changes>().unwrap_or_default();
        all.0.insert(power.id.clone(), views);
        entity.insert(all);
    }
    Some(())
}
