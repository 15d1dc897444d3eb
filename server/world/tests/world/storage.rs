use std::fs;
use std::path::Path;
use std::time::Duration;

use skyholm_data::nbt::compound;
use skyholm_data::registry::DimensionKind;
use skyholm_data::{BlockPos, BlockState, ChunkPos, CompoundExt};
use skyholm_formats::{nbt_file, region};
use skyholm_world::chunk_map::{ChunkSnapshot, Origin};
use skyholm_world::storage::{Checkpoint, DimensionFolder, JOURNAL_FILE, Key, Storage, StorageError};
use skyholm_world::{Chunk, Generator};

const KIND: DimensionKind = DimensionKind::Overworld;
/// In two regions.
const CHUNKS: [ChunkPos; 2] = [ChunkPos::new(0, 0), ChunkPos::new(40, 0)];
const MARK: BlockPos = BlockPos::new(0, 5, 0);

fn overworld() -> DimensionFolder {
    DimensionFolder::of("minecraft:overworld").unwrap()
}

fn checkpoint(time: i32, mark: BlockState) -> Checkpoint {
    let mut chunk = Chunk::empty(KIND, 0);
    chunk.set_block(MARK, mark);
    let chunk = chunk.into_lit();
    let snapshots = CHUNKS.map(|position| ChunkSnapshot {
        position,
        chunk: chunk.clone(),
        edited_sections: 1 << 4,
        has_true_light: true,
    });
    Checkpoint {
        points: Default::default(),
        packed: Vec::new(),
        chunks: vec![(overworld(), snapshots.into())],
        entities: Vec::new(),
        files: vec![(Key::Level, compound! { "Time" => time }.into())],
    }
}

fn contents(storage: &Storage) -> (i32, [BlockState; 2]) {
    let marks = CHUNKS.map(|position| {
        storage.load_chunk(&overworld(), KIND, &Generator::void("plains"), position).unwrap().0.block(MARK)
    });
    (storage.read(&Key::Level).unwrap().unwrap().int("Time").unwrap(), marks)
}

/// Leaves tick 1 in the files and tick 2 in the journal, with this many steps of a fold done.
fn crashed_world(folder: &Path, fold_step_count: usize) {
    let storage = Storage::open(folder).unwrap();
    storage.commit(&checkpoint(1, BlockState::DIRT)).unwrap();
    storage.flush().unwrap();
    storage.commit(&checkpoint(2, BlockState::STONE)).unwrap();
    (0..fold_step_count).fold(None, |after, _| storage.fold(after, Duration::ZERO).resume_after);
}

#[test]
fn a_crash_at_any_step_of_a_fold_reopens_as_the_last_checkpoint() {
    for fold_step_count in 0..=3 {
        let folder = tempfile::tempdir().unwrap();
        crashed_world(folder.path(), fold_step_count);
        let storage = Storage::open(folder.path()).unwrap();
        assert_eq!(contents(&storage), (2, [BlockState::STONE; 2]));
        storage.flush().unwrap();
        assert!(!folder.path().join(JOURNAL_FILE).exists());
        assert_eq!(contents(&storage), (2, [BlockState::STONE; 2]));
    }
}

#[test]
fn a_crash_between_writing_the_files_and_emptying_the_journal_is_no_foreign_change() {
    let folder = tempfile::tempdir().unwrap();
    crashed_world(folder.path(), 0);
    let journal = fs::read(folder.path().join(JOURNAL_FILE)).unwrap();
    Storage::open(folder.path()).unwrap().flush().unwrap();
    fs::write(folder.path().join(JOURNAL_FILE), journal).unwrap();
    assert_eq!(contents(&Storage::open(folder.path()).unwrap()), (2, [BlockState::STONE; 2]));
}

#[test]
fn files_that_another_program_changed_after_a_crash_are_refused_with_both_cures() {
    let edits: [fn(&Path); 2] = [
        |world| {
            fs::write(world.join("level.dat"), nbt_file::encode_file(&compound! { "Time" => 9 }).unwrap())
                .unwrap()
        },
        |world| region::write(&world.join("region"), &[(CHUNKS[1], &[3, 10, 0, 0, 0])], 0).unwrap(),
    ];
    for edit in edits {
        let folder = tempfile::tempdir().unwrap();
        crashed_world(folder.path(), 1);
        edit(folder.path());
        let error = Storage::open(folder.path()).err().unwrap();
        assert!(matches!(error, StorageError::ChangedByAnother { .. }));
        assert!(
            error.to_string().contains("delete skyholm-journal.redb")
                && error.to_string().contains("restore")
        );
        fs::remove_file(folder.path().join(JOURNAL_FILE)).unwrap();
        assert!(Storage::open(folder.path()).is_ok());
    }
}

#[test]
fn a_file_that_cannot_be_written_stays_in_the_journal_and_holds_up_no_other() {
    let folder = tempfile::tempdir().unwrap();
    let obstacle = folder.path().join("region/r.0.0.mca");
    fs::create_dir_all(&obstacle).unwrap();
    let storage = Storage::open(folder.path()).unwrap();
    storage.commit(&checkpoint(1, BlockState::DIRT)).unwrap();
    assert!(storage.flush().unwrap_err().to_string().contains("r.0.0.mca"));
    assert!(folder.path().join("region/r.1.0.mca").exists());
    assert_eq!(contents(&storage), (1, [BlockState::DIRT; 2]));
    fs::remove_dir(obstacle).unwrap();
    storage.flush().unwrap();
    assert_eq!(contents(&storage), (1, [BlockState::DIRT; 2]));
}

#[test]
fn an_edit_invalidates_the_points_of_interest_of_its_section_only() {
    let folder = tempfile::tempdir().unwrap();
    let points = |valid_0: bool| {
        compound! { "Sections" => compound! { "0" => compound! { "Valid" => valid_0 }, "1" => compound! { "Valid" => true } } }
    };
    region::write(
        &folder.path().join("poi"),
        &[(CHUNKS[0], &nbt_file::encode_chunk(&points(true)).unwrap())],
        0,
    )
    .unwrap();
    let storage = Storage::open(folder.path()).unwrap();
    storage.commit(&checkpoint(1, BlockState::DIRT)).unwrap();
    assert_eq!(storage.read(&overworld().points_of_interest(CHUNKS[0])).unwrap(), Some(points(false)));
}

#[test]
fn missing_terrain_is_a_placeholder() {
    let folder = tempfile::tempdir().unwrap();
    let terrain = Generator::from_nbt(&compound! { "type" => "minecraft:noise" });
    let (_, origin) =
        Storage::open(folder.path()).unwrap().load_chunk(&overworld(), KIND, &terrain, CHUNKS[0]).unwrap();
    assert_eq!(origin, Origin::Placeholder);
}

#[test]
fn a_journal_that_was_cut_short_is_an_error_that_names_it() {
    for length in [100, 4096, 20_000] {
        let folder = tempfile::tempdir().unwrap();
        crashed_world(folder.path(), 0);
        let journal = folder.path().join(JOURNAL_FILE);
        fs::write(&journal, &fs::read(&journal).unwrap()[..length]).unwrap();
        assert!(Storage::open(folder.path()).err().unwrap().to_string().contains(JOURNAL_FILE));
    }
}
