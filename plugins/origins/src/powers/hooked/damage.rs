//! Powers that change a hit before it lands, or what comes of the last one.

use skyholm_game::hooks::{Dealing, Dying, Hit, Taking, add_hook};

use super::{active_where, later};
use crate::prelude::*;

/// What the three types that modify damage share. The other is the attacker or the target.
struct Change {
    modifiers: Vec<Modifier>,
    damage: Condition<Hit>,
    pair: Condition<Pair>,
    self_action: Action<Entity>,
    other_action: Action<Entity>,
    pair_action: Action<Pair>,
}

struct DamageTaken {
    change: Change,
    meets_armour: Condition<Entity>,
    wears_armour: Condition<Entity>,
}

struct DamageDealt {
    change: Change,
    target: Condition<Entity>,
    is_for_projectiles: bool,
}

struct Invulnerability(Condition<Hit>);

struct DeathPrevention(Condition<Hit>, Action<Entity>);

pub fn register(types: &mut Types) {
    types
        .power("modify_damage_taken", |fields, power| {
            power.add(DamageTaken {
                change: Change::read(fields, "attacker_action")?,
                meets_armour: fields.condition("apply_armor_condition"),
                wears_armour: fields.condition("damage_armor_condition"),
            });
            Some(())
        })
        .power("modify_damage_dealt", |fields, power| read_dealt(fields, power, false))
        .power("modify_projectile_damage", |fields, power| read_dealt(fields, power, true))
        .power("invulnerability", |fields, power| {
            power.add(Invulnerability(fields.required("damage_condition")?.as_condition()));
            Some(())
        })
        .power("prevent_death", |fields, power| {
            power.add(DeathPrevention(fields.condition("damage_condition"), fields.action("entity_action")));
            Some(())
        });
}

pub fn build(setup: &mut Setup) {
    add_hook(setup, deal);
    add_hook(setup, take);
    add_hook(setup, prevent_death);
}

impl Change {
    fn read(fields: Fields, other_key: &str) -> Option<Self> {
        Some(Self {
            modifiers: fields.modifiers("modifier")?,
            damage: fields.condition("damage_condition"),
            pair: fields.condition("bientity_condition"),
            self_action: fields.action("self_action"),
            other_action: fields.action(other_key),
            pair_action: fields.action("bientity_action"),
        })
    }

    /// With no attacker there is no pair, and a condition about one fails.
    fn applies(&self, world: &World, hit: &Hit, pair: Option<Pair>) -> bool {
        self.damage.holds(world, hit)
            && pair.map_or(!self.pair.is_given(), |pair| self.pair.holds(world, &pair))
    }

    fn act(&self, world: &mut World, holder: Entity, power: &Power, pair: Option<Pair>) {
        later::run(world, holder, power, &self.self_action, holder);
        if let Some(pair) = pair {
            let other = if pair.actor == holder { pair.target } else { pair.actor };
            later::run(world, holder, power, &self.other_action, other);
            later::run(world, holder, power, &self.pair_action, pair);
        }
    }
}

fn read_dealt(fields: Fields, power: &mut Power, is_for_projectiles: bool) -> Option<()> {
    let (change, target) = (Change::read(fields, "target_action")?, fields.condition("target_condition"));
    power.add(DamageDealt { change, target, is_for_projectiles });
    Some(())
}

fn is_invulnerable(world: &World, victim: Entity, hit: &Hit) -> bool {
    active::<Invulnerability>(world, victim).any(|(_, own)| own.0.holds(world, hit))
}

fn deal(world: &mut World, attacker: Entity, Dealing { victim, hit }: &mut Dealing) {
    let pair = Some(Pair { actor: attacker, target: *victim });
    let all = active_where(world, attacker, |own: &DamageDealt| {
        own.is_for_projectiles == hit.kind.is("is_projectile")
            && own.target.holds(world, victim)
            && own.change.applies(world, hit, pair)
    });
    if !all.is_empty() && !is_invulnerable(world, *victim, hit) {
        let modifiers = all.iter().flat_map(|(_, own)| &own.change.modifiers);
        hit.amount = modify(world, attacker, hit.amount.into(), modifiers) as f32;
        all.iter().for_each(|(power, own)| own.change.act(world, attacker, power, pair));
    }
}

fn take(world: &mut World, victim: Entity, taking: &mut Taking) {
    let hit = taking.hit;
    if is_invulnerable(world, victim, &hit) {
        taking.hit.amount = 0.0;
        return;
    }
    let pair = hit.attacker.map(|actor| Pair { actor, target: victim });
    let all = active_where(world, victim, |own: &DamageTaken| own.change.applies(world, &hit, pair));
    let modifiers = all.iter().flat_map(|(_, own)| &own.change.modifiers);
    taking.hit.amount = modify(world, victim, hit.amount.into(), modifiers) as f32;
    // The powers that have a say about the armour vote, and a tie leaves it to the game.
    let vote = |pick: fn(&DamageTaken) -> &Condition<Entity>| {
        let given = all.iter().map(|(_, own)| pick(own)).filter(|condition| condition.is_given());
        let lead: i32 = given.map(|condition| if condition.holds(world, &victim) { 1 } else { -1 }).sum();
        (lead != 0).then_some(lead > 0)
    };
    taking.meets_armour = vote(|own| &own.meets_armour).unwrap_or(taking.meets_armour);
    taking.wears_armour = vote(|own| &own.wears_armour).or(taking.wears_armour);
    all.iter().for_each(|(power, own)| own.change.act(world, victim, power, pair));
}

fn prevent_death(world: &mut World, victim: Entity, dying: &mut Dying) {
    let all = active_where(world, victim, |own: &DeathPrevention| own.0.holds(world, &dying.hit));
    if let Some((power, own)) = all.first() {
        dying.is_prevented = true;
        later::run(world, victim, power, &own.1, victim);
    }
}
