//! Reading `colours.txt`.

use std::sync::LazyLock;

use skyholm_data::{registry, short_id};
use skyholm_formats::pack::matches_wildcard;

/// Red, green and blue.
pub type Rgb = [u8; 3];

/// What a biome can colour.
#[derive(Clone, Copy, PartialEq)]
pub enum Tint {
    Plants,
    Water,
}

/// A line of the table.
#[derive(Default)]
pub struct Row {
    patterns: Vec<&'static str>,
    /// The first colour, and the second, which is the same if there is only one.
    pub colours: [Rgb; 2],
    pub opacity: u8,
    pub tint: Option<Tint>,
    pub shape: Option<&'static str>,
}

/// The rows of blocks, and those of biomes.
static TABLES: LazyLock<[Vec<Row>; 2]> = LazyLock::new(|| {
    let (blocks, biomes) =
        include_str!("colours.txt").split_once("[biomes]").expect("the table has both parts");
    [blocks, biomes]
        .map(|text| text.lines().filter(|line| !line.starts_with('#')).filter_map(parse).collect())
});

/// The first row that names a vanilla block.
pub fn of_block(name: &str) -> &'static Row {
    find(&TABLES[0], name).expect("a test finds a row for every block")
}

/// The colours of plants and water in each biome, by id, and then in any other.
pub fn of_biomes() -> Vec<[Rgb; 2]> {
    let names = registry::biomes().iter().map(|name| short_id(name)).chain(["plains"]);
    names.map(|name| find(&TABLES[1], name).expect("the last row matches any name").colours).collect()
}

fn find(rows: &'static [Row], name: &str) -> Option<&'static Row> {
    rows.iter().find(|row| row.patterns.iter().any(|pattern| matches_wildcard(pattern, name)))
}

fn parse(line: &'static str) -> Option<Row> {
    let (look, names) = line.split_once(':')?;
    let mut row = Row { patterns: names.split_whitespace().collect(), opacity: u8::MAX, ..Row::default() };
    let mut colour_count = 0;
    for word in look.split_whitespace() {
        match (word, u32::from_str_radix(word, 16), word.strip_suffix('%').map(str::parse::<u32>)) {
            (_, Ok(number), _) => {
                let [_, colour @ ..] = number.to_be_bytes();
                row.colours[colour_count..].fill(colour);
                colour_count += 1;
            }
            (_, _, Some(Ok(percent))) => row.opacity = (percent * 255 / 100) as u8,
            ("leafy", ..) => row.tint = Some(Tint::Plants),
            ("watery", ..) => row.tint = Some(Tint::Water),
            (shape, ..) => row.shape = Some(shape),
        }
    }
    Some(row)
}

#[cfg(test)]
mod tests {
    use skyholm_data::BlockKind;

    use super::*;

    #[test]
    fn every_block_has_a_row() {
        let names = BlockKind::ALL.map(BlockKind::to_str).into_iter();
        assert_eq!(names.filter(|name| find(&TABLES[0], name).is_none()).collect::<Vec<_>>(), [""; 0]);
    }

    #[test]
    fn every_pattern_is_the_first_to_match_something() {
        let biomes = registry::biomes().iter().map(|name| short_id(name)).collect();
        for (rows, mut names) in TABLES.iter().zip([BlockKind::ALL.map(BlockKind::to_str).to_vec(), biomes]) {
            let patterns = rows.iter().flat_map(|row| &row.patterns);
            let idle = patterns
                .filter(|pattern| names.extract_if(.., |name| matches_wildcard(pattern, name)).count() == 0);
            assert_eq!(idle.collect::<Vec<_>>(), [&""; 0]);
        }
    }
}
