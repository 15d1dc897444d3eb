//! What stands in for a mod's screens in chat: buttons, typed answers, and progress on a boss bar.

use std::collections::VecDeque;

use bevy_ecs::prelude::*;
use skyholm_data::text::{Color, IntoText};
use skyholm_data::{Text, Uuid};

use crate::boss_bar::{self, Bar, BarColour};
use crate::command::{Call, Command, CommandResult, Word, form};
use crate::player::tell;
use crate::plugin::{Owner, Setup};

/// A player's oldest button stops working when they are given more than this.
const MAX_BUTTONS: usize = 64;
/// A player has one progress bar.
const PROGRESS_BAR: Uuid = Uuid::from_u128(1);

#[derive(Default, Component)]
struct Buttons(VecDeque<(String, Owner, Box<dyn FnOnce(&mut World, Entity) + Send + Sync>)>);

#[derive(Component)]
struct Question(Owner, Box<dyn FnOnce(&mut World, Entity, String) + Send + Sync>);

pub(crate) fn build(setup: &mut Setup) {
    boss_bar::build(setup);
    setup.command(
        Command::new("choose", 0, "Is run by buttons in chat.").on(form("").arg::<Word>("button"), press),
    );
}

/// A button to put in a message to this player. It works once, for them alone, until they leave.
pub fn chat_button(
    world: &mut World,
    player: Entity,
    label: &str,
    on_press: impl FnOnce(&mut World, Entity) + Send + Sync + 'static,
) -> Text {
    // It must not be guessable, or a sign or a book could press it for them.
    let (token, owner) = (format!("{:016x}", rand::random::<u64>()), Owner::current(world));
    if let Some(mut entity) = world.get_entity_mut(player) {
        let Buttons(mut buttons) = entity.take().unwrap_or_default();
        buttons.push_front((token.clone(), owner, Box::new(on_press)));
        buttons.truncate(MAX_BUTTONS);
        entity.insert(Buttons(buttons));
    }
    format!("[{label}]").color(Color::GREEN).on_click_run_command(format!("/choose {token}"))
}

/// A button that types a command, which it shows when it is pointed at.
pub fn command_button(label: &str, command: impl Into<String>) -> Text {
    let command = command.into();
    format!("[{label}]").color(Color::GREEN).on_click_run_command(command.clone()).on_hover_show_text(command)
}

/// Asks a question. The player's next line of chat is the answer, and nobody else sees it.
pub fn ask(
    world: &mut World,
    player: Entity,
    question: impl Into<Text>,
    on_answer: impl FnOnce(&mut World, Entity, String) + Send + Sync + 'static,
) {
    let waiting = Question(Owner::current(world), Box::new(on_answer));
    if let Some(mut entity) = world.get_entity_mut(player) {
        entity.insert(waiting);
        tell(world, player, question);
    }
}

/// Shows a player a title and a fraction, from 0 to 1, on their progress bar. `None` takes the bar away.
pub fn show_progress(world: &mut World, player: Entity, progress: Option<(Text, f32)>) {
    match progress {
        Some((title, fraction)) => {
            let bar = Bar { title, fraction, colour: BarColour::Green, has_notches: false };
            boss_bar::show_until(world, player, PROGRESS_BAR, bar, u64::MAX)
        }
        None => boss_bar::hide(world, player, PROGRESS_BAR),
    };
}

/// Hands a line of chat to the question that waits for it, and says whether there was one.
pub(crate) fn take_answer(world: &mut World, player: Entity, text: &str) -> bool {
    let question = world.entity_mut(player).take::<Question>();
    question
        .map(|Question(owner, on_answer)| owner.run(world, |world| on_answer(world, player, text.to_owned())))
        .is_some()
}

fn press(call: &mut Call) -> CommandResult {
    let (player, Word(token)) = (call.player()?, call.arg("button"));
    let button = call.world.get_mut::<Buttons>(player).and_then(|mut buttons| {
        let index = buttons.0.iter().position(|(own, ..)| own == token)?;
        buttons.0.remove(index)
    });
    let (_, owner, on_press) = button.ok_or("That button no longer works")?;
    owner.run(call.world, |world| on_press(world, player));
    Ok(())
}
