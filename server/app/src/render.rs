//! `skyholm render`: a picture of a template, of a saved world, or of what a seed would make.

mod options;

use std::io::Write;
use std::path::Path;
use std::time::Duration;

use anyhow::{Context, ensure};
use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};
use skyholm_data::{BlockPos, WORLD_LIMIT};
use skyholm_formats::file;
use skyholm_formats::pack::{Level, Pack};
use skyholm_host::generation::preview;
use skyholm_host::plugin::Plugin;
use skyholm_host::{Settings, packs, world_folder};
use skyholm_render::{Building, Choice, Fit, Generated, Picture, Plan, Request, SavedWorld, Source, View};
use skyholm_world::Area;
use skyholm_world::storage::JOURNAL_FILE;

pub use self::options::RenderOptions;
use crate::logging::on_one_line;
use crate::{folder, inspect};

/// How far the area of a world reaches, unless it is given.
const USUAL_RADIUS: i32 = 128;
/// A render that is over sooner shows no progress.
const PROGRESS_DELAY: Duration = Duration::from_millis(300);

pub fn render(options: &RenderOptions, plugins: &[Box<dyn Plugin>]) -> anyhow::Result<()> {
    let RenderOptions { dir, out, .. } = options;
    let cannot_write = || format!("cannot write {}", out.display());
    check_output(options).with_context(cannot_write)?;
    dir.read_dir().with_context(|| format!("cannot read the folder {}", dir.display()))?;
    let settings = match options.input {
        Some(_) => folder::read_settings_leniently(dir).0,
        None => folder::read_settings(dir, &[])?,
    };
    let own_world = world_folder(dir, &settings.properties.level_name);
    let world = options.input.as_deref().filter(|path| path.is_dir()).unwrap_or(&own_world);
    let job = Job { options, pack: Pack::open(dir, world) };
    let picture = match (options.template(), &options.seed) {
        (Some(path), _) => job.draw_template(path),
        (_, Some(seed)) => job.draw_new_world(settings, seed, plugins),
        _ => job.draw_saved_world(world),
    }?;

    let (mut bytes, [width, height]) = (Vec::new(), picture.size());
    picture.write(&mut bytes).and_then(|()| file::replace(out, &bytes)).with_context(cannot_write)?;
    crate::print(|stdout| writeln!(stdout, "Wrote {}, {width} by {height} pixels", out.display()))
}

/// Finds out now, and not after minutes of drawing, that the picture cannot be written.
fn check_output(RenderOptions { input, out, .. }: &RenderOptions) -> anyhow::Result<()> {
    let unfinished = file::with_suffix(out, ".tmp");
    let input = input.as_ref().and_then(|path| path.canonicalize().ok());
    let is_input = |path: &Path| input.is_some() && path.canonicalize().ok() == input;
    ensure!(!is_input(out) && !is_input(&unfinished), "that would overwrite the input");
    ensure!(!out.is_dir(), "it is a folder");
    std::fs::File::options().append(true).create(true).open(&unfinished)?;
    Ok(std::fs::remove_file(unfinished)?)
}

struct Job<'a> {
    options: &'a RenderOptions,
    /// For its tags and stand-ins.
    pack: Pack,
}

impl Job<'_> {
    fn draw_template(&self, path: &Path) -> anyhow::Result<Picture> {
        let template = inspect::read_template(path, &self.pack.stand_ins)?;
        let [width, _, length] = template.size();
        let fit: Fit = |state, beside| skyholm_game::fitted_among(state, beside);
        let middle = BlockPos::new(width / 2, 0, length / 2);
        self.draw(&Building { template, fit }, middle, WORLD_LIMIT, View::Isometric)
    }

    fn draw_new_world(
        &self,
        mut settings: Settings,
        seed: &str,
        plugins: &[Box<dyn Plugin>],
    ) -> anyhow::Result<Picture> {
        settings.properties.level_seed = seed.into();
        let loaded =
            packs::load(&settings, &packs::loaders(&settings, skyholm_game::GAME.load, plugins), true);
        if let Some(error) = loaded.report.at(Level::Error).next() {
            warn(&format!("The packs have errors, which `skyholm check` lists. The first is {error}"));
        }
        let level_type = loaded.level_type.clone();
        let (realm, middle) = preview::realm(&settings, plugins, loaded, &self.dimension())?;
        let source =
            Generated { realm, tags: self.pack.tags.clone(), lifts_roof: self.options.max_y.is_none() };
        let picture = self.draw(&source, middle, USUAL_RADIUS, View::Top);
        picture.with_context(|| format!("cannot draw a new world of `level-type={level_type}`"))
    }

    fn draw_saved_world(&self, folder: &Path) -> anyhow::Result<Picture> {
        ensure!(folder.is_dir(), "there is no world in {}. To draw a new one, give --seed", folder.display());
        let (stand_ins, lifts_roof) = (self.pack.stand_ins.clone(), self.options.max_y.is_none());
        let source = SavedWorld::open(folder)
            .and_then(|world| world.dimension(&self.dimension(), stand_ins, lifts_roof))
            .with_context(|| format!("cannot read the world in {}", folder.display()))?;
        if folder.join(JOURNAL_FILE).exists() {
            warn("The world's latest changes are not in its regions yet. `save-all flush` puts them there");
        }
        let picture = self.draw(&source, source.middle(), USUAL_RADIUS, View::Top);
        source.damage().iter().for_each(|damage| warn(damage));
        picture
    }

    fn dimension(&self) -> String {
        self.options.dimension.as_deref().unwrap_or("overworld").trim().to_lowercase()
    }

    /// The middle, the radius and the view count where the options leave them open.
    fn draw(
        &self,
        source: &dyn Source,
        middle: BlockPos,
        radius: i32,
        view: View,
    ) -> anyhow::Result<Picture> {
        let options = self.options;
        let [x, z] =
            options.at.unwrap_or([middle.x, middle.z].map(|own| own.clamp(-WORLD_LIMIT, WORLD_LIMIT)));
        let radius = options.radius.unwrap_or(radius);
        let area = Area::between(
            BlockPos::new(x - radius, options.min_y.unwrap_or(i32::MIN), z - radius),
            BlockPos::new(x + radius - 1, options.max_y.unwrap_or(i32::MAX), z + radius - 1),
        );
        let choice = (!options.only.is_empty()).then(|| Choice::new(&options.only, &self.pack.tags));
        let request = Request {
            area,
            view: options.view.unwrap_or(view),
            quarter_count: (options.turn / 90) as u8,
            scale: options.scale,
            choice: choice.transpose()?,
        };
        let plan = Plan::new(request, source)?;

        let style = ProgressStyle::with_template("Drawing [{wide_bar}] {percent}%, {eta} left")?;
        let bar = ProgressBar::hidden().with_style(style.progress_chars("=> "));
        bar.set_length(plan.tile_count());
        let picture = plan.draw(source, |count| {
            // This target stays hidden unless it is a terminal.
            if bar.is_hidden() && bar.elapsed() > PROGRESS_DELAY {
                bar.set_draw_target(ProgressDrawTarget::stderr());
            }
            bar.inc(count);
        });
        bar.finish_and_clear();
        let what = if options.only.is_empty() { "no blocks" } else { "none of those blocks" };
        picture.with_context(|| format!("the area around {x},{z} has {what}, so there is nothing to draw"))
    }
}

fn warn(message: &str) {
    // The picture matters more than a closed pipe.
    writeln!(std::io::stderr(), "warning: {}", on_one_line(message)).ok();
}
