//! What marks vanilla's raiders out. None but `keep` takes the tick.

use skyholm_data::full_id;

use super::attacks::chase;
use crate::blocks::{both_halves, sounds};
use crate::entities::Shooter;
use crate::mobs::wild::Dress;
use crate::mobs::{Caster, MobTurn};
use crate::prelude::*;
use crate::vitals::{Attributes, Vitals, effect_level};

const SPELL_RANGE: f64 = 16.0;
const MAX_VEXES: usize = 8;
const ROAR_RANGE: f64 = 4.0;
/// In an evoker's NBT, if its fangs do other damage than vanilla's.
pub const FANG_DAMAGE_KEY: &str = "skyholm:fang_damage";

/// A door that it has opened, and will shut behind it.
#[derive(Component)]
struct HeldDoor(BlockPos);

/// It closes in until its target is in sight and as near as its value says, and then stands.
pub fn keep(turn: &mut MobTurn) -> Option<()> {
    let range = turn.values.first().and_then(|value| value.parse().ok()).unwrap_or(10.0);
    let Some((target, _)) = Caster(turn).foe(range) else { return chase(turn) };
    turn.stop();
    turn.face(target);
    Some(())
}

/// An evoker's: three vexes, or fangs, which come in a line or close by in two rings.
pub fn evoke(turn: &mut MobTurn) -> Option<()> {
    let mut caster = Caster(turn);
    let (here, (_, there)) = (caster.here(), caster.foe(SPELL_RANGE)?);
    if caster.minions().len() + 3 <= MAX_VEXES
        && caster.cast("vexes", 340.0, Sound::EntityEvokerPrepareSummon)
    {
        for _ in 0..3 {
            let lifetime = Some(caster.0.land.rng().gen_range(600..2400));
            caster.summon("vex", Dress { lifetime, ..Dress::default() });
        }
    } else if caster.cast("fangs", 100.0, Sound::EntityEvokerPrepareAttack) {
        let bearing = (there.z - here.z).atan2(there.x - here.x);
        let ring = |count: i32, radius, delay| {
            (0..count).map(move |own| {
                (bearing + f64::from(own) * std::f64::consts::TAU / f64::from(count), radius, delay)
            })
        };
        let fangs: Vec<_> = match here.distance(there) < 3.0 {
            true => ring(5, 1.5, 0).chain(ring(8, 2.5, 3)).collect(),
            false => (0..16).map(|step| (bearing, 1.25 * f64::from(step + 1), step)).collect(),
        };
        for (angle, radius, delay) in fangs {
            raise_fangs(
                turn,
                DVec3::new(here.x + radius * angle.cos(), here.y.max(there.y), here.z + radius * angle.sin()),
                delay,
            );
        }
    }
    None
}

/// An illusioner's: it vanishes, and blinds its target.
pub fn delude(turn: &mut MobTurn) -> Option<()> {
    let (entity, mut caster) = (turn.entity, Caster(turn));
    let (target, _) = caster.foe(SPELL_RANGE)?;
    if effect_level(caster.0.land.world, entity, "invisibility") == 0
        && caster.cast("mirror", 340.0, Sound::EntityIllusionerPrepareMirror)
    {
        caster.afflict(entity, "invisibility", 0.0, 1200.0);
    } else if caster.cast("blindness", 1200.0, Sound::EntityIllusionerPrepareBlindness) {
        caster.afflict(target, "blindness", 0.0, 400.0);
    }
    None
}

/// A witch throws healing at a raider who is hurt.
pub fn tend(turn: &mut MobTurn) -> Option<()> {
    let mut caster = Caster(turn);
    let allies = caster.0.every(20).then(|| caster.allies_near(8.0))?;
    let world = &*caster.0.land.world;
    let hurt = allies.into_iter().find(|&ally| {
        let health = world.get::<Vitals>(ally).zip(world.get::<Attributes>(ally));
        health.is_some_and(|(vitals, own)| f64::from(vitals.health) < own.get("max_health") - 4.0)
            && !crate::mobs::has_trait(world, ally, crate::mobs::Trait::Undead)
    })?;
    let potion =
        ItemStack::new(ItemKind::SplashPotion, 1, Some(compound! { "Potion" => full_id("healing") }));
    caster
        .cast("healing", 200.0, Sound::EntityWitchThrow)
        .then(|| caster.lob(hurt, &potion, 0.75, Compound::new()))
        .and(None)
}

/// A ravager that is struck from close by roars, which throws its foes back. It tears through leaves.
pub fn roar(turn: &mut MobTurn) -> Option<()> {
    if turn.mob().is_blocked && turn.every(10) {
        let leaves: Vec<_> = turn
            .land
            .chunks()
            .find(Area::around(turn.cell().up(), 2), |state| state.is_in(BlockTag::Leaves))
            .collect();
        leaves.into_iter().for_each(|cell| {
            _ = turn.land.allows_grief(ActionKind::Break, cell).then(|| turn.land.destroy(cell))
        });
    }
    let mut caster = Caster(turn);
    let here = caster.here();
    (caster.is_struck()
        && caster.foe(ROAR_RANGE).is_some()
        && caster.cast("roar", 200.0, Sound::EntityRavagerRoar))
    .then_some(())?;
    caster.show("poof", here);
    for foe in caster.foes_near(here, ROAR_RANGE) {
        let away = (caster.place_of(foe)? - here).normalize_or_zero();
        caster.smite(foe, "mob_attack", 6.0);
        caster.fling(foe, away + DVec3::Y * 0.3);
    }
    None
}

/// For a kind that opens doors: the one in its way, which it shuts again once it is through.
pub fn use_doors(turn: &mut MobTurn) -> Option<()> {
    turn.every(4).then_some(())?;
    if let Some(&HeldDoor(door)) = turn.land.world.get(turn.entity) {
        (middle_of(door).distance(turn.at.position) > 2.5).then_some(())?;
        turn.land.world.entity_mut(turn.entity).remove::<HeldDoor>();
        return swing(turn, door, false);
    }
    turn.mob().route.goal()?;
    let ahead = BlockPos::from_pos(
        turn.at.position + Location { pitch: 0.0, ..turn.at }.direction() + DVec3::Y * 0.5,
    );
    let door = [turn.cell(), ahead].into_iter().find(|&cell| swing(turn, cell, true).is_some())?;
    turn.land.world.entity_mut(turn.entity).insert(HeldDoor(door));
    Some(())
}

fn swing(turn: &mut MobTurn, door: BlockPos, is_open: bool) -> Option<()> {
    let state = turn.land.block(door);
    (state.is_in(BlockTag::Doors) && !state.is(BlockKind::IronDoor) && state.flag(PropName::Open) != is_open)
        .then_some(())?;
    skyholm_host::guard::ask_guards(turn.land.world, turn.cause(), ActionKind::Use, turn.at.dimension, door)
        .ok()?;
    for half in both_halves(turn.land.chunks(), door).collect::<Vec<_>>() {
        turn.land.set(half, turn.land.block(half).with_flag(PropName::Open, is_open));
    }
    turn.land.sound(door, sounds::swinging(turn.land.block(door)));
    Some(())
}

/// On the ground at or a little under a point.
fn raise_fangs(turn: &mut MobTurn, point: DVec3, delay: i32) -> Option<()> {
    let floor = collision::cast(turn.land.chunks(), point + DVec3::Y, DVec3::Y * -6.0, |_| false)?.point;
    let nbt = compound! { "Warmup" => delay, "damage" => turn.nbt().float(FANG_DAMAGE_KEY).unwrap_or(6.0) };
    let fangs = turn.land.launch("evoker_fangs", turn.cause(), floor, DVec3::ZERO, nbt)?;
    turn.land.world.entity_mut(fangs).insert(Shooter(turn.entity));
    Some(())
}
