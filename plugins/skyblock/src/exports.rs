//! The files that operators' commands write. All of it happens off the tick.

use std::io;
use std::path::{Path, PathBuf};

use serde_json::{Value as Json, json};
use skyholm_data::nbt::snbt;
use skyholm_data::{CompoundExt, item};
use skyholm_formats::file::{self, invalid};
use skyholm_formats::nbt_file::MAX_NBT_BYTES;
use skyholm_formats::pack::{append_in_json, set_in_json};
use skyholm_formats::template::structure::Structure;
use skyholm_formats::text_file;
use skyholm_game::Inventory;
use skyholm_host::packs::reload;
use skyholm_host::{Settings, run_job};
use skyholm_plugin::*;

use crate::config::kit::SLOTS;
use crate::config::templates::{FACINGS, Templates};
use crate::config::{Config, FOLDER};
use crate::islands::{Site, SpawnPoint};

const MAX_NAME_BYTES: usize = 64;

/// A server's folder, for writing in.
#[derive(Clone)]
pub struct Files {
    root: PathBuf,
    config: std::sync::Arc<Config>,
}

impl Files {
    pub fn of(world: &World) -> Self {
        Self { root: world.resource::<Settings>().folder.clone(), config: Config::of(world) }
    }

    /// Writes a structure to the exports, with its spawn points beside it.
    pub fn export_template(
        &self,
        name: &str,
        extension: &str,
        bytes: &[u8],
        spawns: &[SpawnPoint],
    ) -> io::Result<String> {
        let path = write_new(&self.exports(), name, extension, bytes)?;
        if !spawns.is_empty() {
            file::replace(
                &file::with_suffix(&path.with_extension(""), "_spawns.json"),
                format!("{:#}\n", spawn_set(spawns)).as_bytes(),
            )?;
        }
        Ok(format!("Saved {}", self.shown(&path)))
    }

    /// Writes a structure among the templates, and lists it with a new set of spawn points.
    pub fn add_template(
        &self,
        name: &str,
        extension: &str,
        bytes: &[u8],
        spawns: &[SpawnPoint],
    ) -> io::Result<String> {
        let (templates, folder) = (&self.config.templates, self.templates_folder());
        let path = write_new(&file::find(&folder, "islands").unwrap_or(folder), name, extension, bytes)?;
        let [stem, file_name] =
            [path.file_stem(), path.file_name()].map(|part| part.unwrap_or_default().to_string_lossy());
        let name = (0..)
            .map(|number| numbered(&stem, number))
            .find(|name| templates.named(name).is_none())
            .unwrap_or_default();
        let set = format!("exported_at_{}", chrono::Local::now().format("%Y-%m-%dT%H:%M:%S%.3f%z"));
        let list = [templates.list_key.to_owned()];
        self.edit_config(|mut text| {
            if let Some(implied) =
                templates.listed.first().filter(|_| templates.is_implied && !templates.is_1_16)
            {
                text = set_in_json(&text, &implied.spawns_path, &spawn_set(&implied.spawns))?;
                text = append_in_json(
                    &text,
                    &list,
                    &json!({ "name": "default", "file": "default.nbt", "spawns": "default" }),
                )?;
            }
            text = set_in_json(&text, &[templates.spawns_key.into(), set.clone()], &spawn_set(spawns))?;
            append_in_json(&text, &list, &json!({ "name": name, "file": file_name, "spawns": set }))
        })?;
        Ok(format!("Saved {} as the template {name}", self.shown(&path)))
    }

    fn edit_config(&self, edit: impl FnOnce(String) -> Option<String>) -> io::Result<()> {
        let path = self.config_path();
        let text =
            text_file::read(&path)?.filter(|text| !text.trim().is_empty()).unwrap_or_else(|| "{\n}\n".into());
        text_file::parse_json::<Json>(&text)?;
        file::replace(
            &path,
            edit(text).ok_or_else(|| invalid("templates.json5 does not have the expected shape"))?.as_bytes(),
        )
    }

    /// Writes each structure of one folder to another, in the form that `convert` gives for its own.
    fn convert_all(&self, from: &[PathBuf], to: Option<&Path>, convert_text: bool) -> io::Result<String> {
        let (mut count, mut failures) = (0, Vec::new());
        for path in from
            .iter()
            .map(|folder| file::list(folder))
            .collect::<io::Result<Vec<_>>>()?
            .into_iter()
            .flatten()
        {
            let is_text = file::has_extension(&path, &["snbt"]);
            let converted = path.with_extension(if is_text { "nbt" } else { "snbt" });
            let target =
                to.zip(converted.file_name()).map_or(converted.clone(), |(folder, name)| folder.join(name));
            let convert = || {
                let structure = Structure::read(&file::read(&path, MAX_NBT_BYTES)?.unwrap_or_default())?;
                structure.rest.get("size").ok_or_else(|| invalid("it is not a structure"))?;
                // Beside the templates, it could be one that someone has edited.
                (to.is_some() || !target.exists())
                    .then_some(())
                    .ok_or_else(|| invalid("its text form is there already"))?;
                file::replace(
                    &target,
                    &if is_text { structure.to_nbt()? } else { structure.to_snbt()?.into_bytes() },
                )
            };
            match (file::has_extension(&path, &["nbt"]) || (is_text && convert_text)).then(convert) {
                Some(Ok(())) => count += 1,
                Some(Err(error)) => {
                    failures.push(format!(". {} was passed over: {error}", self.shown(&path)))
                }
                None => {}
            }
        }
        failures.truncate(10);
        Ok(format!("Converted {count} file(s) in {}{}", self.shown(&from[0]), failures.concat()))
    }

    fn config_path(&self) -> PathBuf {
        let Templates { path, .. } = &self.config.templates;
        path.clone().unwrap_or_else(|| self.root.join("config").join(FOLDER).join("templates.json5"))
    }

    fn templates_folder(&self) -> PathBuf {
        self.config_path().with_file_name("templates")
    }

    fn exports(&self) -> PathBuf {
        self.root.join(FOLDER).join("exports")
    }

    fn shown(&self, path: &Path) -> String {
        path.strip_prefix(&self.root).unwrap_or(path).display().to_string()
    }
}

pub fn export_spawns(call: &mut Call, site: Site) -> CommandResult {
    export_json(call, "spawns", "json", spawn_set(&from_origin(&site)))
}

pub fn spawns_to_config(call: &mut Call, site: Site) -> CommandResult {
    let (files, source, config) = (Files::of(call.world), call.source.clone(), Config::of(call.world));
    let is_spawn = crate::islands::site(call.world, None).is_some_and(|spawn| spawn.origin == site.origin);
    let template = config
        .templates
        .spawn
        .clone()
        .filter(|_| is_spawn)
        .or_else(|| config.templates.named(&site.template));
    let template = template.ok_or_else(|| format!("The template {} is no longer listed", site.template))?;
    let write = move || {
        files
            .edit_config(|text| set_in_json(&text, &template.spawns_path, &spawn_set(&from_origin(&site))))?;
        Ok(format!("Saved the spawn points of {}", template.name))
    };
    run_job(call.world, write, move |world, written| conclude_and_reload(world, source, written));
    Ok(())
}

pub fn export_inventory(call: &mut Call) -> CommandResult {
    let inventory = call.world.get::<Inventory>(call.player()?).ok_or("That player has left")?;
    let worn = SLOTS.into_iter().filter_map(|(slot, place)| Some((slot, inventory.outfit(place?)?)));
    let entries = inventory.carried().map(|stack| ("mainhand", stack)).chain(worn).map(|(slot, stack)| {
        let saved = item::to_nbt(stack);
        let mut entry = json!({ "item": saved.string("id"), "count": stack.count(), "Slot": slot });
        saved.get("tag").into_iter().for_each(|tag| entry["nbt"] = snbt::to_text(tag).into());
        entry
    });
    let items = json!({ "items": entries.collect::<Json>() });
    export_json(call, "starter_inventory", "json5", items)
}

pub fn convert(call: &mut Call) -> CommandResult {
    write_files(call, |files| {
        let [input, output] =
            ["convert_input", "convert_output"].map(|name| files.root.join(FOLDER).join(name));
        file::create_folder(&input)?;
        files.convert_all(&[input], Some(&output), true)
    })
}

pub fn templates_to_text(call: &mut Call) -> CommandResult {
    write_files(call, |files| {
        let folder = files.templates_folder();
        files.convert_all(&[folder.clone(), folder.join("islands"), folder.join("spreads")], None, false)
    })
}

/// Tells of a change to the config, and puts it in force.
pub fn conclude_and_reload(world: &mut World, source: Source, written: io::Result<String>) {
    let is_written = written.is_ok();
    source.conclude(world, written);
    if is_written {
        reload(world, move |world, outcome| source.conclude(world, outcome));
    }
}

fn export_json(call: &mut Call, name: &'static str, extension: &'static str, json: Json) -> CommandResult {
    write_files(call, move |files| {
        Ok(format!(
            "Saved {}",
            files.shown(&write_new(&files.exports(), name, extension, format!("{json:#}\n").as_bytes())?)
        ))
    })
}

fn write_files(
    call: &mut Call,
    write: impl FnOnce(Files) -> io::Result<String> + Send + 'static,
) -> CommandResult {
    let (files, source) = (Files::of(call.world), call.source.clone());
    run_job(call.world, move || write(files), move |world, written| source.conclude(world, written));
    Ok(())
}

/// Writes under a name that is made plain, and numbered if it is taken.
fn write_new(folder: &Path, name: &str, extension: &str, bytes: &[u8]) -> io::Result<PathBuf> {
    let lower = name.to_lowercase();
    let words: Vec<_> = lower
        .split(|character: char| !character.is_ascii_alphanumeric() && character != '_')
        .filter(|word| !word.is_empty())
        .collect();
    let mut name = if words.is_empty() { "template".into() } else { words.join("_") };
    name.truncate(MAX_NAME_BYTES);
    let is_free = |stem: &String| {
        ["nbt", "snbt", extension]
            .iter()
            .all(|extension| file::find(folder, &format!("{stem}.{extension}")).is_none())
    };
    let stem = (0..).map(|number| numbered(&name, number)).find(is_free).unwrap_or(name.clone());
    let path = folder.join(format!("{stem}.{extension}"));
    file::replace(&path, bytes).map(|()| path)
}

fn numbered(name: &str, number: u32) -> String {
    if number == 0 { name.into() } else { format!("{name}_{number}") }
}

fn from_origin(site: &Site) -> Vec<SpawnPoint> {
    let relative = |point: &SpawnPoint| SpawnPoint {
        position: (BlockPos::from(point.position) - site.origin.into()).into(),
        ..*point
    };
    site.spawns.iter().map(relative).collect()
}

fn spawn_set(spawns: &[SpawnPoint]) -> Json {
    let facing = |yaw: f32| {
        spawns.iter().filter(|point| point.yaw == yaw).map(|point| json!(point.position)).collect::<Json>()
    };
    FACINGS.into_iter().map(|(name, yaw)| (name, facing(yaw))).collect()
}
