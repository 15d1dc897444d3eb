//! Templates that are drawn as text.
//!
//! A file begins with a legend for all its drawings. `@ id` begins a drawing, which may add to that legend, and
//! `@ id like other` takes the cells of another.
//!
//! | Line | Meaning |
//! |---|---|
//! | `c = state {nbt}` | A letter's block. `.` is air, and `_` leaves the world as it is |
//! | `c = jigsaw[..] name target pool final_state` | A jigsaw block |
//! | `! {nbt}` | An entity, which stands in the first cell |
//! | `\| rows` | One row, north first, of several layers: the lowest is on the left, and west is left in each |
//! | `+` | The rows that follow are of higher layers |
//!
//! Fences, panes, walls and stairs are fitted to their neighbours.

use std::collections::HashMap;

use skyholm_data::block::parse_state;
use skyholm_data::nbt::snbt;
use skyholm_formats::pack::BuiltInFile;
use skyholm_formats::template::Template;
use skyholm_game::fitted_among;

use super::STYLES;
use crate::prelude::*;

const FILES: [&str; 3] = [
    include_str!("../../content/village.txt"),
    include_str!("../../content/outpost.txt"),
    include_str!("../../content/fortress.txt"),
];

/// What a letter stands for.
struct Ink {
    state: BlockState,
    nbt: Option<Compound>,
    /// What its neighbours are fitted to: for a jigsaw block, what it leaves behind.
    look: BlockState,
}

/// Each with its path. None is drawn until it is wanted.
pub fn files() -> Vec<(String, BuiltInFile)> {
    let mut all = Vec::new();
    for file in FILES {
        let (legend, drawings) = file.split_once("\n@ ").unwrap_or_default();
        for own in drawings.split("\n@ ") {
            let title = own.lines().next().unwrap_or("");
            let (id, model) = title.split_once(" like ").unwrap_or((title, ""));
            let model =
                drawings.split("\n@ ").find(|other| other.lines().next() == Some(model)).unwrap_or("");
            for (style, villagers) in STYLES.into_iter().take(if id.contains('$') { STYLES.len() } else { 1 })
            {
                let make = move || {
                    let text = [legend, model, own].join("\n").replace('$', style).replace('%', villagers);
                    draw(&text).unwrap_or_else(|| panic!("the built-in drawing {id} has a fault"))
                };
                all.push((
                    format!("structure/{}", id.replace('$', style)),
                    BuiltInFile::Template(Arc::new(make)),
                ));
            }
        }
    }
    all
}

fn draw(text: &str) -> Option<Template> {
    let (mut legend, mut entities) = (HashMap::from([(b'.', "air")]), Vec::new());
    let (mut layers, mut lowest) = (Vec::<Vec<&[u8]>>::new(), 0);
    for line in text.lines() {
        match line.as_bytes() {
            [b'+'] => lowest = layers.len(),
            [b'|', ..] => {
                for (y, row) in (lowest..).zip(line[1..].split_whitespace()) {
                    layers.resize(layers.len().max(y + 1), Vec::new());
                    layers[y].push(row.as_bytes());
                }
            }
            [b'!', ..] => entities.push((DVec3::new(0.5, 0.0, 0.5), snbt::parse(line[1..].trim()).ok()?)),
            [letter, b' ', b'=', b' ', ..] => drop(legend.insert(*letter, &line[4..])),
            _ => {}
        }
    }
    let size = [layers.first()?.first()?.len(), layers.len(), layers[0].len()].map(|length| length as i32);
    let letter_at = |at: BlockPos| {
        Some(*layers.get(at.y as usize)?.get(at.z as usize)?.get(at.x as usize)?)
            .filter(|&letter| letter != b'_')
    };
    let mut inks: [Option<Ink>; 128] = std::array::from_fn(|_| None);
    for &letter in layers.iter().flatten().copied().flatten().filter(|&&letter| letter != b'_') {
        if inks.get(usize::from(letter))?.is_none() {
            inks[usize::from(letter)] = Some(Ink::read(legend.get(&letter)?)?);
        }
    }
    let ink_at = |at| inks[usize::from(letter_at(at)?)].as_ref();
    let cells = Area::between(BlockPos::default(), size.map(|length| length - 1).into()).positions();
    let blocks = cells.filter_map(|at| {
        let Ink { state, nbt, .. } = ink_at(at)?;
        let beside = |side| ink_at(at.step(side)).map_or(BlockState::AIR, |ink| ink.look);
        let state = if state.to_kind().props().len() > 1 { fitted_among(*state, beside) } else { *state };
        Some((at, state.into(), nbt.clone()))
    });
    Some(Template::of_blocks(size, blocks).ok()?.with_entities(entities))
}

impl Ink {
    fn read(text: &str) -> Option<Self> {
        let (state, rest) = text.split_once(' ').unwrap_or((text, ""));
        let state = parse_state(state).ok()?;
        if let (BlockKind::Jigsaw, &[name, target, pool, left]) =
            (state.to_kind(), &rest.split(' ').collect::<Vec<_>>()[..])
        {
            let nbt = compound! {
                "name" => full_id(name), "target" => full_id(target), "pool" => full_id(pool), "final_state" => full_id(left),
            };
            return Some(Self { state, nbt: Some(nbt), look: parse_state(left).ok()? });
        }
        let nbt = if rest.is_empty() { None } else { Some(snbt::parse(rest).ok()?) };
        Some(Self { state, nbt, look: state })
    }
}
