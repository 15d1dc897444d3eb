//! The Structure Saver's form, and writing what it has marked.

use skyholm_data::BlockKind;
use skyholm_formats::file::invalid;
use skyholm_formats::template::structure::Structure;
use skyholm_game::templates::capture;
use skyholm_plugin::*;
use skyholm_world::ChunkMap;

use super::{MARKER_BLOCK, Selection};
use crate::exports::{Files, conclude_and_reload};
use crate::islands::SpawnPoint;

/// Each option's word, icon and label.
const OPTIONS: [(&str, ItemKind, &str); 4] = [
    ("config", ItemKind::Bookshelf, "Save to the config"),
    ("ignore_air", ItemKind::Glass, "Leave air out"),
    ("snbt", ItemKind::Paper, "Save as text"),
    ("portal", ItemKind::Obsidian, "Require a nether portal"),
];

pub fn save_command(call: &mut Call) -> CommandResult {
    let words: Vec<_> =
        call.optional::<Message>("options").map_or("", |rest| &rest.0).split_whitespace().collect();
    if let Some(unknown) = words.iter().find(|&word| OPTIONS.iter().all(|option| option.0 != *word)) {
        return Err(format!("`{unknown}` is not config, ignore_air, snbt or portal").into());
    }
    let (player, name) = (call.player()?, call.arg::<Phrase>("name").0.clone());
    Ok(save(call.world, call.source.clone(), player, name, OPTIONS.map(|option| words.contains(&option.0)))?)
}

pub fn open_form(world: &mut World, player: Entity, options: [bool; 4]) -> Option<()> {
    let switches = OPTIONS.into_iter().zip(options).map(|((_, look, label), is_on)| {
        if is_on { icon(look, label, "On") } else { icon(ItemKind::GrayDye, label, "Off") }
    });
    let icons = switches
        .chain([icon(ItemKind::WritableBook, "Save", "You will be asked for a name")])
        .map(Some)
        .collect();
    open_buttons(world, player, "Structure Saver", icons, move |world, player, slot| {
        if slot < options.len() {
            open_form(world, player, std::array::from_fn(|index| options[index] != (index == slot)));
            return;
        }
        close_menu(world, player);
        ask(world, player, "Type the template's name in chat", move |world, player, name| {
            if let Some(Err(error)) =
                Source::player(world, player).map(|source| save(world, source, player, name, options))
            {
                tell(world, player, error.color(Color::RED));
            }
        });
    });
    Some(())
}

fn save(
    world: &mut World,
    source: Source,
    player: Entity,
    name: String,
    options: [bool; 4],
) -> Result<(), &'static str> {
    let [is_for_config, ignores_air, is_text, needs_portal] = options;
    let (selection, at) = Selection::of(world, player)
        .zip(world.get::<Location>(player).copied())
        .ok_or("Your selection cannot be read")?;
    let area = selection
        .area()
        .ok_or("Mark two corners first: sneak and click them, or use /skyblock saver pos1 and pos2")?;
    let (Selection { markers, points, .. }, files) = (selection, Files::of(world));

    let marked = markers.clone();
    let pick = move |position: BlockPos, state: BlockState| {
        let is_marker = state.to_kind() == MARKER_BLOCK.to_kind()
            && marked.iter().any(|marker| position == marker.position.into());
        Some(if is_marker { BlockState::AIR } else { state })
            .filter(|&state| state != BlockState::STRUCTURE_VOID && !(ignores_air && state.is_air()))
    };
    let write = move |structure: Structure, chunks: &ChunkMap| {
        if needs_portal
            && !area.positions().any(|position| chunks.block(position).to_kind() == BlockKind::NetherPortal)
        {
            return Err(invalid("There is no nether portal in the box, so nothing was saved"));
        }
        let standing = markers
            .into_iter()
            .filter(|marker| chunks.block(marker.position.into()).to_kind() == MARKER_BLOCK.to_kind());
        // Someone who stands on the top layer is just above the box.
        let inside = standing.chain(points).filter(|point| area.grown(1).contains(point.position.into()));
        let spawns: Vec<_> = inside
            .map(|point| SpawnPoint { position: (BlockPos::from(point.position) - area.min).into(), ..point })
            .collect();
        let (extension, bytes) =
            if is_text { ("snbt", structure.to_snbt()?.into_bytes()) } else { ("nbt", structure.to_nbt()?) };
        if is_for_config {
            files.add_template(&name, extension, &bytes, &spawns)
        } else {
            files.export_template(&name, extension, &bytes, &spawns)
        }
    };
    capture(world, at.dimension, area, pick, write, move |world, captured| match captured {
        Ok(written) if is_for_config => conclude_and_reload(world, source, written),
        Ok(written) => source.conclude(world, written),
        Err(error) => source.fail(world, error.to_string()),
    });
    Ok(())
}
