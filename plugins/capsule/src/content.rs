//! What a capsule holds, in a file of its own.

use skyholm_host::files;

use crate::cube::size_for;
use crate::item::Link;
use crate::job::Job;
use crate::prelude::*;
use crate::{blueprint, records};

const VERSION: i32 = 1;
/// With the cells of the largest cube, this much always reads back within the limit on a file.
pub const MAX_NBT_BYTES: usize = 4 << 20;

#[derive(Default)]
pub struct Content {
    /// What a deploy builds.
    pub building: Option<Template>,
    /// Whether that came from a file with no shapes for its fences and stairs.
    pub lacks_shapes: bool,
    /// The world's own blocks in the cube that it is deployed in, which an undeploy leaves.
    pub occupied: Option<Template>,
    /// Its leaves, snow and water that those kept out, which an undeploy takes back.
    pub displaced: Option<Template>,
}

pub type Reader = Box<dyn FnOnce() -> Result<Content> + Send + Sync>;

impl Content {
    pub fn pack(&self) -> Compound {
        let parts =
            [("building", &self.building), ("occupied", &self.occupied), ("displaced", &self.displaced)];
        let parts =
            parts.into_iter().filter_map(|(key, part)| Some((key.to_owned(), part.as_ref()?.pack().into())));
        parts.chain(compound! { "lacks_shapes" => self.lacks_shapes }).collect()
    }

    fn unpack(root: &Compound) -> Result<Self> {
        ensure!(root.int("version") == Some(VERSION), "it is from a newer Skyholm than this one");
        let [building, occupied, displaced] = ["building", "occupied", "displaced"]
            .map(|key| root.child(key).map(Template::unpack).transpose());
        let lacks_shapes = root.is_set("lacks_shapes");
        Ok(Self { building: building?, lacks_shapes, occupied: occupied?, displaced: displaced? })
    }

    pub fn take_building(&mut self) -> Result<Template> {
        self.building.take().context("That capsule holds nothing")
    }
}

fn name_of(link: Link) -> String {
    format!("capsule_contents/{}", link.id)
}

/// Stores what [`Content::pack`] gave, in the checkpoint that holds this tick.
pub fn store(world: &mut World, link: Link, mut packed: Compound) {
    packed.insert("version", VERSION);
    files::store(world, &name_of(link), packed);
}

/// What reads a capsule's content off the tick, from wherever it now is.
pub fn reader(world: &World, link: Link) -> Reader {
    let Some(record) = records::get(world, link) else {
        return Box::new(|| bail!("That capsule has been used up"));
    };
    if let Some(name) = &record.file {
        return Config::of(world).library.reader(world, name, record.depth);
    }
    if let Some(source) = record.copy_of {
        let has_content = records::get(world, source)
            .is_some_and(|own| own.copy_of.is_none() && (own.is_blueprint || own.state == State::Full));
        return if has_content {
            reader(world, source)
        } else {
            Box::new(|| bail!("The capsule to copy is empty"))
        };
    }
    let read = files::reader(world, &name_of(link));
    Box::new(|| {
        read()
            .map_err(Into::into)
            .and_then(|root| Content::unpack(&root))
            .context("That capsule's content cannot be read")
    })
}

/// Gives a capsule its own copy of the template or capsule that it names.
pub fn copy(world: &mut World, job: Job) {
    let (read, config) = (reader(world, job.link), Config::of(world));
    let (is_blueprint, is_by_operator) = (job.record.is_blueprint, job.is_by_operator);
    let work = move || {
        let mut content = read()?;
        let (mut building, mut left_out) = (content.take_building()?, Vec::new());
        if is_blueprint {
            (building, left_out) = blueprint::draw(&building, &config.whitelist, is_by_operator)?;
        }
        let size = size_for(&building)?;
        let own =
            Content { building: Some(building), lacks_shapes: content.lacks_shapes, ..Content::default() };
        Ok((own.pack(), size, left_out))
    };
    run_job(world, work, move |world, copied: Result<_>| {
        let result = copied.map(|(packed, size, left_out)| {
            store(world, job.link, packed);
            records::change(world, job.link, |record| {
                (record.file, record.copy_of, record.size) = (None, None, record.size.max(size));
            });
            if let Some(player) = job.holder.cause().player().filter(|_| !left_out.is_empty()) {
                tell(
                    world,
                    player,
                    format!("A blueprint cannot have these, so they are left out: {}", left_out.join(", ")),
                );
            }
        });
        job.finish(world, result);
    });
}
