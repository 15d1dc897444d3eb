//! `/parkour` and its menu.

use skyholm::plugin::*;

use super::course::{COURSES, Course};
use super::records::{Records, seconds};
use super::running::{leave, start};

pub fn parkour() -> Command {
    Command::new("parkour", 0, "Runs a jumping course against the clock.")
        .on(form(""), open_menu)
        .on(form("play").arg::<Course>("course"), |call| {
            let (player, course) = (call.player()?, *call.arg::<Course>("course"));
            start(call.world, player, course);
            Ok(())
        })
        .on(form("leave"), |call| {
            let player = call.player()?;
            leave(call.world, player);
            Ok(())
        })
        .on(form("best").arg::<Course>("course"), |call| {
            let best = describe_best(call.world, *call.arg::<Course>("course"));
            call.reply(best)
        })
        .on(form("reset").level(2), |call| {
            call.world.resource_mut::<Records>().best.clear();
            call.announce("Forgot the parkour records")
        })
}

fn open_menu(call: &mut Call) -> CommandResult {
    let player = call.player()?;
    let icons =
        COURSES.map(|course| Some(icon(course.icon, course.name, &describe_best(call.world, course))));
    open_buttons(call.world, player, "Parkour", icons.into(), |world, player, index| {
        if let Some(&course) = COURSES.get(index) {
            close_menu(world, player);
            start(world, player, course);
        }
    });
    Ok(())
}

fn describe_best(world: &World, course: Course) -> String {
    match world.resource::<Records>().best.get(course.name) {
        Some(best) => format!("{} by {}", seconds(best.ticks), best.holder),
        None => "No record yet".into(),
    }
}
