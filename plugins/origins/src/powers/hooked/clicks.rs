//! Powers that answer or refuse a right click at a block or an entity.

use skyholm_data::{Direction, Hand};
use skyholm_game::Inventory;
use skyholm_game::hooks::{BlockUse, EntityUse, add_hook};
use skyholm_host::clock::Clock;
use skyholm_host::entity::Tracked;
use skyholm_host::guard::{Menace, ask_guards, ask_guards_about};

use super::{active_where, block_near};
use crate::actions::{BlockSide, ItemAt};
use crate::prelude::*;

const HANDS: [(&str, Hand); 2] = [("main_hand", Hand::Main), ("off_hand", Hand::Off)];
const FACES: [(&str, Direction); 6] = [
    ("down", Direction::Down),
    ("up", Direction::Up),
    ("north", Direction::North),
    ("south", Direction::South),
    ("west", Direction::West),
    ("east", Direction::East),
];
const ANSWERS: [(&str, Answer); 5] = [
    ("success", Answer::Swing),
    ("consume", Answer::Take),
    ("consume_partial", Answer::Take),
    ("fail", Answer::Pass),
    ("pass", Answer::Pass),
];

/// What every answer to a click has: whom it is for, and what becomes of the item in the hand.
struct Click {
    hands: Vec<Hand>,
    item: Condition<ItemStack>,
    held_action: Action<ItemAt>,
    result: Option<ItemStack>,
    result_action: Action<ItemAt>,
    answer: Answer,
    priority: i32,
}

#[derive(Clone, Copy, PartialEq)]
enum Answer {
    Pass,
    Take,
    Swing,
}

struct OnBlock {
    click: Click,
    faces: Vec<Direction>,
    block: Condition<BlockAt>,
    block_action: Action<BlockSide>,
    entity_action: Action<Entity>,
}

struct BlockRefusal(Condition<BlockAt>);

struct OnEntity {
    click: Click,
    /// Whether its holder is the one who is clicked.
    is_passive: bool,
    is_refusal: bool,
    pair: Condition<Pair>,
    action: Action<Pair>,
}

/// The tick in which a power took a click of the main hand. A vanilla client goes on to try the other.
#[derive(Component)]
struct Answered(u64);

pub fn register(types: &mut Types) {
    types
        .power("action_on_block_use", |fields, power| {
            power.add(OnBlock {
                click: Click::read(fields)?,
                faces: some_of(fields.field("directions"), &FACES)?,
                block: fields.condition("block_condition"),
                block_action: fields.action("block_action"),
                entity_action: fields.action("entity_action"),
            });
            Some(())
        })
        .power("prevent_block_use", |fields, power| {
            power.add(BlockRefusal(fields.condition("block_condition")));
            Some(())
        })
        .power("action_on_entity_use", |fields, power| read_on_entity(fields, power, false, false))
        .power("action_on_being_used", |fields, power| read_on_entity(fields, power, true, false))
        .power("prevent_entity_use", |fields, power| read_on_entity(fields, power, false, true))
        .power("prevent_being_used", |fields, power| read_on_entity(fields, power, true, true));
}

pub fn build(setup: &mut Setup) {
    add_hook(setup, use_block);
    add_hook(setup, use_entity);
}

impl Click {
    fn read(fields: Fields) -> Option<Self> {
        Some(Self {
            hands: some_of(fields.field("hands"), &HANDS)?,
            item: fields.condition("item_condition"),
            held_action: fields.action("held_item_action"),
            result: fields.field("result_stack").stack(),
            result_action: fields.action("result_item_action"),
            answer: fields.get("action_result").choice(&ANSWERS).unwrap_or(Answer::Swing),
            priority: fields.int_or("priority", 0),
        })
    }

    fn applies(&self, world: &World, player: Entity, hand: Hand) -> bool {
        let held = world.get::<Inventory>(player).and_then(|own| own.held(hand));
        self.hands.contains(&hand) && self.item.holds_for(world, held)
    }

    fn finish(&self, world: &mut World, holder: Entity, player: Entity, hand: Hand) -> Option<()> {
        let tick = world.resource::<Clock>().tick;
        if self.answer != Answer::Pass && hand == Hand::Main {
            world.get_entity_mut(player)?.insert(Answered(tick));
        }
        if self.answer == Answer::Swing {
            world.get_mut::<Tracked>(player)?.swing(hand);
        }
        self.held_action.run_for(world, holder, &ItemAt::held(player, hand));
        let Some(result) = self.result.clone() else {
            self.result_action.run_for(world, holder, &ItemAt::held(player, hand));
            return Some(());
        };
        let result = ItemAt::process(world, &self.result_action, holder, result)?;
        match world.get_mut::<Inventory>(player)?.into_inner().held_mut(hand) {
            free @ None => *free = Some(result),
            Some(_) => _ = give(world, player, result),
        }
        Some(())
    }
}

/// Those that a list names, or without one all.
fn some_of<T: Copy>(list: Fields, all: &[(&str, T)]) -> Option<Vec<T>> {
    if list.exists() {
        list.each().map(|own| own.choice(all)).collect()
    } else {
        Some(all.iter().map(|own| own.1).collect())
    }
}

fn read_on_entity(fields: Fields, power: &mut Power, is_passive: bool, is_refusal: bool) -> Option<()> {
    let mut click = Click::read(fields)?;
    if is_refusal {
        click.answer = Answer::Pass;
    }
    let (pair, action) = (fields.condition("bientity_condition"), fields.action("bientity_action"));
    power.add(OnEntity { click, is_passive, is_refusal, pair, action });
    Some(())
}

fn is_echo(world: &World, player: Entity, hand: Hand) -> bool {
    hand == Hand::Off
        && world.get::<Answered>(player).is_some_and(|own| own.0 + 1 >= world.resource::<Clock>().tick)
}

fn use_block(world: &mut World, player: Entity, using: &mut BlockUse) {
    let BlockUse { position, face, hand, .. } = *using;
    let Some(at) = block_near(world, player, position) else { return };
    using.is_taken |= active::<BlockRefusal>(world, player).any(|(_, own)| own.0.holds(world, &at));
    let mut all = active_where(world, player, |own: &OnBlock| {
        own.faces.contains(&face) && own.click.applies(world, player, hand) && own.block.holds(world, &at)
    });
    let is_allowed =
        || ask_guards(world, Cause::Player(player), ActionKind::Use, at.dimension, position).is_ok();
    if all.is_empty() || using.is_taken || is_echo(world, player, hand) || !is_allowed() {
        return;
    }
    all.sort_by_key(|(_, own)| std::cmp::Reverse(own.click.priority));
    for (_, own) in all {
        own.block_action.run_for(world, player, &BlockSide { at, face });
        own.entity_action.run_on(world, player);
        own.click.finish(world, player, player, hand);
    }
}

fn use_entity(world: &mut World, player: Entity, using: &mut EntityUse) {
    let (target, hand) = (using.target, using.hand);
    let pair = Pair { actor: player, target };
    let of_each = [(player, false), (target, true)].into_iter().flat_map(|(holder, is_passive)| {
        let applies = |own: &OnEntity| {
            own.is_passive == is_passive
                && using.is_left_over == (!own.is_refusal && own.click.priority < 0)
                && own.click.applies(world, player, hand)
                && own.pair.holds(world, &pair)
        };
        active_where(world, holder, applies).into_iter().map(move |(_, own)| (holder, own))
    });
    let mut all: Vec<_> = of_each.collect();
    if all.is_empty() {
        return;
    }
    // Players and monsters are nobody's property.
    let may_act = !is_echo(world, player, hand)
        && (world.get::<Player>(target).is_some()
            || world.get::<Menace>(target).is_some()
            || ask_guards_about(world, Cause::Player(player), ActionKind::Take, target).is_ok());
    if let Some(index) = all.iter().position(|(_, own)| own.is_refusal) {
        (using.is_taken, all) = (true, vec![all.swap_remove(index)]);
    }
    all.sort_by_key(|(_, own)| std::cmp::Reverse(own.click.priority));
    for peers in all.chunk_by(|a, b| a.1.click.priority == b.1.click.priority).filter(|_| may_act) {
        for (holder, own) in peers {
            own.action.run_for(world, *holder, &pair);
            own.click.finish(world, *holder, player, hand);
        }
        // At priority 0, the game has its turn too.
        if peers.iter().any(|(_, own)| own.click.priority != 0 && own.click.answer != Answer::Pass) {
            using.is_taken = true;
            return;
        }
    }
}
