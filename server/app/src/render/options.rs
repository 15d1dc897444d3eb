//! The arguments of `skyholm render`.

use std::path::{Path, PathBuf};

use clap::builder::{PathBufValueParser, PossibleValuesParser, TypedValueParser};
use clap::{Args, value_parser};
use skyholm_data::WORLD_LIMIT;
use skyholm_formats::file;
use skyholm_render::{MAX_RADIUS, MAX_SCALE, View};

#[derive(Args)]
pub struct RenderOptions {
    /// A template or schematic, or a world's folder. Without one, the server's world is drawn
    #[arg(value_name = "FILE|WORLD")]
    pub input: Option<PathBuf>,
    /// The picture to write
    #[arg(long, value_name = "FILE.png", value_parser = PathBufValueParser::new().try_map(png_path))]
    pub out: PathBuf,
    /// The server's folder
    #[arg(long, default_value = ".")]
    pub dir: PathBuf,
    /// Draw the new world that the server would make from this seed. Nothing is saved
    #[arg(long, conflicts_with = "input", allow_negative_numbers = true, value_parser = parse_seed)]
    pub seed: Option<String>,
    /// The dimension [default: overworld]
    #[arg(long, value_name = "ID")]
    pub dimension: Option<String>,
    /// The middle of the area [default: the world spawn, or 0,0 in another dimension]
    #[arg(long, value_name = "X,Z", allow_hyphen_values = true, value_parser = parse_column)]
    pub at: Option<[i32; 2]>,
    /// How far the area reaches from its middle [default: 128, or all of a template]
    #[arg(long, value_name = "BLOCKS", allow_negative_numbers = true)]
    #[arg(value_parser = value_parser!(i32).range(1..=i64::from(MAX_RADIUS)))]
    pub radius: Option<i32>,
    /// Leave out what is below this height
    #[arg(long, value_name = "Y", allow_negative_numbers = true)]
    pub min_y: Option<i32>,
    /// Leave out what is above this height [default: none, or 63 under the Nether's roof]
    #[arg(long, value_name = "Y", allow_negative_numbers = true)]
    pub max_y: Option<i32>,
    /// Show only these blocks: ids, which may hold *, and #tags, with commas between
    #[arg(long, value_name = "BLOCKS", value_delimiter = ',')]
    pub only: Vec<String>,
    /// From where it is seen [default: top for a world, isometric for a template]
    #[arg(long, value_parser = PossibleValuesParser::new(["top", "isometric"]).map(view_named))]
    pub view: Option<View>,
    /// Turn the area clockwise, to see its other sides
    #[arg(long, value_name = "DEGREES", default_value = "0")]
    #[arg(value_parser = PossibleValuesParser::new(["0", "90", "180", "270"]).try_map(|own| own.parse::<u16>()))]
    pub turn: u16,
    /// The pixels that a block's edge spans [default: to suit the area]
    #[arg(long, value_name = "PIXELS", value_parser = value_parser!(u32).range(1..=i64::from(MAX_SCALE)))]
    pub scale: Option<u32>,
}

impl RenderOptions {
    /// The input, unless it is a folder.
    pub fn template(&self) -> Option<&Path> {
        self.input.as_deref().filter(|path| !path.is_dir())
    }

    /// What is wrong with the arguments together, if each is fine alone.
    pub fn conflict(&self) -> Option<&'static str> {
        if self.min_y.zip(self.max_y).is_some_and(|(min, max)| min > max) {
            return Some("--min-y is above --max-y");
        }
        let has_stray_dimension = self.dimension.is_some() && self.template().is_some_and(Path::exists);
        has_stray_dimension.then_some("--dimension is for a world, and a template has none")
    }
}

/// No template or part of a world has this ending, so a slip cannot cost one.
fn png_path(path: PathBuf) -> Result<PathBuf, &'static str> {
    if file::has_extension(&path, &["png"]) { Ok(path) } else { Err("the name must end in .png") }
}

fn parse_seed(text: &str) -> Result<String, &'static str> {
    Some(text.trim().to_owned()).filter(|seed| !seed.is_empty()).ok_or("expected a number or some words")
}

fn parse_column(text: &str) -> Result<[i32; 2], String> {
    let number =
        |text: &str| text.trim().parse().ok().filter(|own| (-WORLD_LIMIT..WORLD_LIMIT).contains(own));
    let column = text.split_once(',').and_then(|(x, z)| Some([number(x)?, number(z)?]));
    column.ok_or_else(|| format!("expected two whole numbers, such as 100,-250, within {WORLD_LIMIT} of 0"))
}

fn view_named(name: String) -> View {
    if name == "top" { View::Top } else { View::Isometric }
}
