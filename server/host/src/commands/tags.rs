//! `tag`.

use std::collections::BTreeSet;

use skyholm_data::text::IntoText;

use crate::command::{
    Call, Command, CommandResult, Selector, form, joined, listed_names, name_argument, saved_tags, set_tags,
};

/// As in vanilla.
const MAX_TAG_COUNT: usize = 1024;

name_argument!(TagName, |reader| reader.word(), |_| Vec::new());

pub fn commands() -> Vec<Command> {
    let targets = |words| form("").arg::<Selector>("targets").words(words);
    let command = Command::new("tag", 2, "Marks entities, so that selectors can find them.")
        .on(targets("add").arg::<TagName>("name"), |call| change(call, true))
        .on(targets("remove").arg::<TagName>("name"), |call| change(call, false))
        .on(targets("list"), list);
    vec![command]
}

fn change(call: &mut Call, is_added: bool) -> CommandResult {
    let (mut targets, TagName(name)) = (call.entities("targets")?, call.arg("name"));
    targets.retain(|&target| {
        let old = saved_tags(call.world, target);
        if old.contains(name) == is_added || (is_added && old.len() >= MAX_TAG_COUNT) {
            return false;
        }
        let new = old.iter().filter(|own| *own != name).chain(is_added.then_some(name)).cloned().collect();
        set_tags(call.world, target, new).is_some()
    });
    let (failure, done, link) = match is_added {
        true => ("Target either already has the tag or has too many tags", "Added", "to"),
        false => ("Target does not have this tag", "Removed", "from"),
    };
    (!targets.is_empty()).then_some(()).ok_or(failure)?;
    call.conclude(targets.len() as i32, |world| {
        format!("{done} tag '{name}' {link} ").add_child(listed_names(world, &targets))
    })
}

fn list(call: &mut Call) -> CommandResult {
    let targets = call.entities("targets")?;
    let tags: BTreeSet<_> =
        targets.iter().flat_map(|&target| saved_tags(call.world, target)).cloned().collect();
    call.answer(tags.len() as i32, |world| {
        let count = format!(" has {} tag(s): ", tags.len());
        "".add_child(listed_names(world, &targets))
            .add_child(count)
            .add_child(joined(tags.iter().map(Into::into)))
    })
}
