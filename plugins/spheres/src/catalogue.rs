//! All that the packs say of spheres.

use std::collections::BTreeMap;

use skyholm_formats::pack::{Level, Problem};

use crate::decorators::Decorator;
use crate::groups::{Groups, Odds};
use crate::prelude::*;
use crate::settings::Options;
use crate::system::FIXED;
use crate::template::{MAX_RADIUS, Template};
use crate::{NAME, conditions};

/// The folders of the mod's version 3, whose files are of another format.
const NEWER_FOLDERS: [&str; 4] =
    ["configured_sphere", "configured_decorator", "generation_group", "system_generator"];
const DIMENSIONS: [(&str, DimensionKind); 3] =
    [("overworld", DimensionKind::Overworld), ("nether", DimensionKind::Nether), ("end", DimensionKind::End)];

/// The spheres that have loaded, and how often each is drawn.
pub struct Catalogue {
    /// By id.
    pub spheres: BTreeMap<String, Arc<Template>>,
    /// What they were read with.
    pub options: Options,
    /// By dimension, its groups that have any sphere.
    odds: [Odds<Odds<Arc<Template>>>; 3],
}

/// What has been read so far, for the files that name it.
pub struct Reader<'a> {
    pack: &'a Pack,
    reports_drops: bool,
    pub groups: Groups,
    pub decorators: BTreeMap<String, Arc<Decorator>>,
}

/// A generation group.
struct Distribution {
    file: String,
    kind: DimensionKind,
    weight: f32,
    spheres: Odds<Arc<Template>>,
}

impl Catalogue {
    /// Reads the five kinds of file, and reports their problems and counts.
    pub fn read(pack: &Pack, options: Options) -> Self {
        report_newer_format(pack);
        let (groups, decorators) = Default::default();
        let mut reader = Reader { pack, reports_drops: options.reports_drops, groups, decorators };
        reader.groups.unique =
            reader.all("unique_block_groups", |own| Some(Choice::unique(own.root, &reader)));
        reader.groups.weighted =
            reader.all("weighted_block_groups", |own| Some(Choice::weighted(own.root, &reader)));
        reader.decorators =
            reader.all("sphere_decorators", |own| Decorator::read(own.root, &reader).map(Arc::new));
        let mut distributions = reader.all("distributions", Distribution::read);
        let spheres = reader.all("spheres", |File { id, root, .. }| {
            let template = Arc::new(Template::read(id, root, &reader)?);
            enrol(&template, root, &mut distributions, &options).then_some(template)
        });
        pack.count(NAME, "spheres", spheres.len());
        pack.count(NAME, "decorators", reader.decorators.len());

        let mut odds: [Odds<_>; 3] = Default::default();
        for Distribution { file, kind, weight, spheres } in distributions.into_values() {
            if spheres.is_empty() {
                pack.add(Problem::new(
                    Level::Warning,
                    file,
                    "no sphere is in this group, so it is never drawn",
                ));
            } else {
                odds[kind as usize].add(spheres, weight);
            }
        }
        Self { spheres, options, odds }
    }

    /// A group of a dimension by weight, and then a sphere of that group. `None` if the dimension has none.
    pub(crate) fn draw(&self, kind: DimensionKind, random: &mut JavaRandom) -> Option<&Arc<Template>> {
        self.odds[kind as usize].pick(random)?.pick(random)
    }
}

struct File<'a> {
    id: &'a str,
    shown: &'a str,
    root: Node<'a>,
}

impl Reader<'_> {
    /// Notes something that packs leave to be dropped where a mod is missing.
    pub fn dropped(&self, node: Node, message: impl FnOnce() -> String) {
        if self.reports_drops {
            node.warn(message());
        }
    }

    /// What each file of a folder comes to, in the order of their ids, if its load conditions hold.
    fn all<T>(&self, folder: &str, mut read: impl FnMut(File) -> Option<T>) -> BTreeMap<String, T> {
        let files = self.pack.data.all(&format!("starry_skies/{folder}"), &["json"]).into_iter();
        let all = files.filter_map(|(id, files)| {
            let file = files.last()?;
            let document = self.pack.data_json(file);
            let root = Some(document.root()).filter(|root| root.exists())?;
            if !conditions::hold(root, &self.groups) {
                self.dropped(root, || "its load conditions do not hold, so it is passed over".into());
                return None;
            }
            let value = read(File { id: &id, shown: &file.shown, root })?;
            Some((id, value))
        });
        all.collect()
    }
}

impl Distribution {
    fn read(File { shown, root, .. }: File) -> Option<Self> {
        let (named, weight) = (root.require("dimension"), root.require("weight").float(Odds::<()>::WEIGHTS));
        let name = named.text()?;
        let kind = DIMENSIONS.iter().find(|own| own.0.eq_ignore_ascii_case(name)).map(|own| own.1);
        let kind = kind.unwrap_or_else(|| {
            named.warn(format!("`{name}` is not one of overworld, nether, end, so the overworld is used"));
            DimensionKind::Overworld
        });
        Some(Self { file: shown.into(), kind, weight: weight?, spheres: Odds::default() })
    }
}

/// Puts a sphere in the group that it names. Says whether it fits in its world.
fn enrol(
    template: &Arc<Template>,
    root: Node,
    distributions: &mut BTreeMap<String, Distribution>,
    options: &Options,
) -> bool {
    let named = root.get("generation_group");
    let weight = root.get("generation_weight").number().unwrap_or(0.0) as f32;
    let group = named.text().and_then(|id| distributions.get_mut(&full_id(id)));
    let limit = group.as_ref().map_or(MAX_RADIUS, |own| options.dimensions[own.kind as usize].max_radius());
    if template.radius.most > limit {
        let message =
            format!("sizes are radii, and the largest that fits in a system of its world is {limit}");
        root.get("max_size").error(message);
        return false;
    }
    let never = |node: Node, cause: &str| node.warn(format!("{cause}, so this sphere is never generated"));
    match group {
        Some(group) if weight > 0.0 => group.spheres.add(template.clone(), weight),
        _ if FIXED.iter().any(|own| own.0 == template.id) => {}
        Some(_) => never(root, "`generation_weight` is not above 0"),
        None if named.exists() => never(named, "no pack has this group"),
        None => never(root, "`generation_group` is missing"),
    }
    true
}

fn report_newer_format(pack: &Pack) {
    for folder in NEWER_FOLDERS {
        let files = pack.data.all(&format!("starry_skies/{folder}"), &["json"]).into_values().flatten();
        for holder in files.filter_map(|file| Some(file.shown.rsplit_once(&format!("/{folder}/"))?.0)) {
            let message = "this is the format of Starry Skies 3, which is not supported: use a pack for 2.4";
            pack.add(Problem::new(Level::Warning, holder.into(), message));
        }
    }
}
