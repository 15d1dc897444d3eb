//! `/starryskies_sphere`. It asks the generator off the tick, and loads no chunk.

use skyholm_host::command::{Argument, Reader, Syntax, unknown};
use skyholm_host::generation::search::distance;
use skyholm_host::{generation, run_job};
use skyholm_plugin::*;
use skyholm_world::area::ring_around;

use crate::config::Config;
use crate::dimensions;
use crate::sky::Sky;
use crate::system::Sphere;

/// Anyone may ask, so the workers must not fill up with questions.
const MAX_SEARCHES: usize = 8;
const MAX_NAMED_BLOCKS: usize = 8;

/// Those that have loaded.
#[derive(Resource)]
pub struct SphereIds(pub Vec<String>);

/// How many are under way.
#[derive(Default, Resource)]
struct Searches(usize);

/// An id, or the end of one.
struct SphereName(String);

pub fn build(setup: &mut Setup) {
    setup.world().init_resource::<Searches>();
    let level = setup.world().resource::<Config>().command_level;
    setup.command(command(level));
}

pub fn command(level: u8) -> Command {
    let command =
        Command::new("starryskies_sphere", level, "Describes the nearest sphere, or the nearest of a kind.");
    command.alias("starry_skies_sphere").on(form("").optional::<SphereName>("id"), search)
}

impl Argument for SphereName {
    const SYNTAX: Syntax = Syntax::Token;

    fn parse(reader: &mut Reader) -> Result<Self, String> {
        Ok(Self(reader.token().to_lowercase()))
    }

    fn suggest(world: &World) -> Vec<String> {
        world.resource::<SphereIds>().0.clone()
    }
}

fn search(call: &mut Call) -> CommandResult {
    let (source, name) = (call.source.clone(), call.optional::<SphereName>("id").map(|own| own.0.clone()));
    if !source.location.is_valid(call.world.resource()) {
        return Err("That is outside the world".into());
    }
    // From any other dimension, the answer is about where its portal would lead.
    let mut places =
        [source.location.dimension].into_iter().chain(dimensions::find(call.world, DimensionKind::Overworld));
    let (dimension, sky) = places
        .find_map(|id| Some((id, Sky::of(&generation::land(call.world, id))?)))
        .ok_or("There are no spheres in this dimension")?;
    let ids = || sky.catalogue.spheres.keys();
    if let Some(name) = name.as_deref().filter(|name| !ids().any(|id| is_named(id, name))) {
        let last_part = |id: &'_ String| id.rsplit([':', '/']).next().unwrap_or(id).to_owned();
        return Err(unknown("sphere", name, ids().flat_map(|id| [id.clone(), last_part(id)])));
    }
    let count = &mut call.world.resource_mut::<Searches>().into_inner().0;
    if *count >= MAX_SEARCHES {
        return Err(format!("{MAX_SEARCHES} searches are under way already").into());
    }
    *count += 1;

    let (from, wanted) = (BlockPos::from_pos(source.location.position), name.clone());
    let place = call.world.resource::<Dimensions>()[dimension].name().to_owned();
    let work = move || nearest(&sky, from, wanted.as_deref()).map(|sphere| (sphere.blocks(), sphere));
    run_job(call.world, work, move |world, found| {
        world.resource_mut::<Searches>().0 -= 1;
        let name = name.as_deref().unwrap_or("sphere");
        match found {
            Some((blocks, sphere)) => {
                source.reply(world, describe(&sphere, &blocks, &source, dimension, &place))
            }
            None => source.fail(
                world,
                format!("There is no {name} in this system of {place}, or in the eight around it"),
            ),
        }
    });
    Ok(())
}

fn is_named(id: &str, name: &str) -> bool {
    id.strip_suffix(name).is_some_and(|rest| rest.is_empty() || rest.ends_with([':', '/']))
}

/// Of a kind, the one with the nearest centre. Of all, the one with the nearest surface, such as the one underfoot.
fn nearest(sky: &Sky, from: BlockPos, name: Option<&str>) -> Option<Sphere> {
    let gap =
        |own: &Sphere| distance(own.centre, from) - if name.is_some() { 0.0 } else { own.radius.into() };
    let middle = sky.system_index(from.to_chunk_pos());
    let systems: Vec<_> =
        (0..=1).flat_map(|radius| ring_around(middle, radius)).map(|index| sky.system(index)).collect();
    let all = systems.iter().flat_map(|system| &system.spheres);
    let fitting = all.filter(|own| name.is_none_or(|name| is_named(&own.template.id, name)));
    fitting.min_by(|a, b| gap(a).total_cmp(&gap(b))).cloned()
}

fn describe(
    sphere: &Sphere,
    blocks: &[BlockKind],
    source: &Source,
    dimension: DimensionId,
    place: &str,
) -> Text {
    let (BlockPos { x, y, z }, Sphere { template, radius, .. }) = (sphere.centre, sphere);
    let to_its_top = format!("/execute in {place} run tp @s {x} {} {z}", y + *radius as i32 + 1);
    let centre = format!("[{x}, {y}, {z}]").color(Color::GREEN).on_click_suggest_command(to_its_top);
    let whereabouts = match dimension == source.location.dimension {
        true => format!(
            "({:.0} blocks away)",
            distance(sphere.centre, BlockPos::from_pos(source.location.position))
        ),
        false => format!("in {place}"),
    };
    let mut names: Vec<_> = blocks.iter().take(MAX_NAMED_BLOCKS).map(|kind| kind.to_str()).collect();
    names.extend((blocks.len() > MAX_NAMED_BLOCKS).then_some("and more"));
    let details =
        format!(" {whereabouts}. Type: {}. Radius: {radius:.1}. Blocks: {}", template.kind, names.join(", "));
    format!("The nearest is {} at ", template.id).into_text() + centre + details
}
