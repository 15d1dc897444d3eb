//! The commands that read and write the templates of rewards.

use skyholm_formats::file;
use skyholm_formats::nbt_file::{self, MAX_NBT_BYTES};
use skyholm_formats::template::structure::Structure;
use skyholm_game::templates::read_named;

use super::{edit_held, held, operators, receivers};
use crate::cube::size_for;
use crate::item::RECALL_KEY;
use crate::prelude::*;
use crate::{content, gifts, records};

const MAX_NAME_BYTES: usize = 100;
const MAX_AUTHOR_CHARACTERS: usize = 64;

pub fn add_forms(command: Command) -> Command {
    let named = |name| operators(name).arg::<Phrase>("name").optional::<Selector>("player");
    command
        .on(named("fromExistingReward"), |call| give_from_file(call, gifts::reward))
        .on(named("giveBlueprint"), |call| give_from_file(call, gifts::blueprint))
        .on(named("giveLinked").optional::<bool>("withRecall"), |call| match call.optional("withRecall") {
            Some(true) => give_from_file(call, |linked| linked.with(compound! { RECALL_KEY => true })),
            _ => give_from_file(call, |linked| linked),
        })
        .on(named("fromStructure"), from_structure)
        .on(operators("fromHeldCapsule").arg::<Message>("name"), from_held)
        .on(operators("setAuthor").optional::<Message>("name"), set_author)
}

/// Makes a capsule off the tick, and gives one to each player.
fn give_all(
    world: &mut World,
    source: Source,
    players: Vec<Entity>,
    make: impl FnOnce() -> Result<Capsule> + Send + 'static,
) {
    run_job(world, make, move |world, made| {
        let outcome = made.map_err(|error| format!("{error:#}")).map(|capsule| {
            let name = capsule.file().unwrap_or_default().to_owned();
            let count = players
                .into_iter()
                .filter(|&player| give(world, player, capsule.clone().into_stack()))
                .count();
            format!("Gave a capsule of {name} to {count} player(s)")
        });
        source.conclude(world, outcome);
    });
}

fn give_from_file(call: &mut Call, shape: fn(Capsule) -> Capsule) -> CommandResult {
    let (players, config) = (receivers(call)?, Config::of(call.world));
    let name = format!("{}/{}", config.library.rewards.name, call.arg::<Phrase>("name").0);
    let read = config.library.reader(call.world, &name, 0);
    give_all(call.world, call.source.clone(), players, move || {
        let building = read()?.take_building()?;
        Ok(shape(gifts::of_file(&name, size_for(&building)?, building.author.as_deref())))
    });
    Ok(())
}

/// What saves a building among the rewards, off the tick, and makes its capsule.
fn saver(
    call: &Call,
    typed: &str,
) -> Result<impl FnOnce(Template) -> Result<Capsule> + Send + use<>, CommandError> {
    let name = typed.trim().to_lowercase().replace(' ', "_").replace(':', "-");
    let is_plain = |part: &str| {
        part.starts_with(|first| first != '.')
            && part.chars().all(|own| own.is_alphanumeric() || "_-.".contains(own))
    };
    if name.len() > MAX_NAME_BYTES || !name.split('/').all(is_plain) {
        return Err(format!(
            "A name has 1 to {MAX_NAME_BYTES} letters, digits, `_`, `-` and `.`, and may not start with a dot"
        )
        .into());
    }
    let folder = Config::of(call.world).library.rewards.clone();
    Ok(move |building: Template| {
        let size = size_for(&building)?;
        let rival = file::find(&folder.path, &format!("{name}.schematic"));
        ensure!(rival.is_none(), "{}/{name}.schematic would be used in its place", folder.name);
        file::replace(&folder.path.join(format!("{name}.nbt")), &building.to_structure().to_nbt()?)?;
        Ok(gifts::reward(gifts::of_file(
            &format!("{}/{name}", folder.name),
            size,
            building.author.as_deref(),
        )))
    })
}

fn from_structure(call: &mut Call) -> CommandResult {
    let (players, source, Phrase(name)) = (receivers(call)?, call.source.clone(), call.arg("name"));
    let (save, of_world) = (saver(call, name)?, Config::of(call.world).library.reader(call.world, name, 0));
    read_named(call.world, skyholm_data::full_id(&name.to_lowercase()), move |world, template| {
        give_all(world, source, players, move || match template {
            Ok(template) => save(template),
            Err(error) => save(of_world().map_err(|_| anyhow!(error))?.take_building()?),
        });
    });
    Ok(())
}

fn from_held(call: &mut Call) -> CommandResult {
    let (mut capsule, player, save) =
        (held(call)?, call.player()?, saver(call, &call.arg::<Message>("name").0)?);
    let link = records::link(call.world, &mut capsule).map_err(|error| error.to_string())?;
    capsule.clone().put_in_hand(call.world, player);
    if records::get(call.world, link).is_none_or(|own| own.state != State::Full && !own.is_blueprint) {
        return Err("That capsule holds nothing".into());
    }
    let read = content::reader(call.world, link);
    give_all(call.world, call.source.clone(), vec![player], move || {
        let mut building = read()?.take_building()?;
        building.author = capsule.0.string("author").map(Into::into).or(building.author);
        let mut looks = capsule.0;
        looks.retain(|key, _| matches!(key.as_str(), "color" | "yOffset"));
        Ok(save(building)?.with(looks))
    });
    Ok(())
}

/// A reward's author goes into its file. Any other capsule's does when it is saved as one.
fn set_author(call: &mut Call) -> CommandResult {
    let (capsule, author) =
        (held(call)?, call.optional::<Message>("name").map_or("", |own| &own.0).to_owned());
    if author.chars().count() > MAX_AUTHOR_CHARACTERS {
        return Err(format!("An author has at most {MAX_AUTHOR_CHARACTERS} characters").into());
    }
    if let Some(name) = capsule.file().filter(|_| capsule.is_reward()) {
        let (find, author, source) =
            (Config::of(call.world).library.finder(call.world, name), author.clone(), call.source.clone());
        run_job(
            call.world,
            move || write_author(&find()?, &author),
            move |world, result: Result<()>| {
                result
                    .err()
                    .iter()
                    .for_each(|error| source.fail(world, format!("Its template is not changed: {error:#}")));
            },
        );
    }
    edit_held(call, |capsule| capsule.with(compound! { "author" => author }))
}

fn write_author(path: &std::path::Path, author: &str) -> Result<()> {
    let bytes = file::read(path, MAX_NBT_BYTES)?.unwrap_or_default();
    let mut structure = Structure::read(&bytes)?;
    ensure!(structure.rest.contains_key("size"), "a schematic has no author");
    structure.rest.insert("author", author);
    let bytes =
        if nbt_file::is_binary(&bytes) { structure.to_nbt()? } else { structure.to_snbt()?.into_bytes() };
    Ok(file::replace(path, &bytes)?)
}
