use skyholm_data::block::parse_state;
use skyholm_data::nbt::snbt;

use super::*;

fn read_binary(text: &str) -> Result<Template, ReadError> {
    Template::read(&nbt_file::encode_file(&snbt::parse(text).unwrap()).unwrap(), &StandIns::default())
}

#[track_caller]
fn assert_states(template: &Template, pick: u64, expected: &[&str]) {
    let states: Vec<_> = template.blocks().map(|(_, entry, _)| template.palette(pick)[entry].state).collect();
    assert_eq!(states, expected.iter().map(|text| parse_state(text).unwrap()).collect::<Vec<_>>());
}

#[test]
fn sponge_v1_is_read_as_1_13() {
    let template = read_binary(
        "{Version:1,Width:2s,Height:1s,Length:1s,Palette:{'minecraft:stone_slab':0,'minecraft:sign':200},BlockData:[B;0b,-56b,1b],
          TileEntities:[{Id:'minecraft:sign',Pos:[I;1,0,0],Text1:'\"A\"'}],Metadata:{WEOffsetX:-1,WEOffsetY:0,WEOffsetZ:2}}",
    );
    let template = template.unwrap();
    assert_states(&template, 0, &["smooth_stone_slab", "oak_sign"]);
    assert_eq!((template.format, template.paste_offset), ("sponge-v1", Some([-1, 0, 2].into())));
    assert!(template.blocks().last().unwrap().2.unwrap().contains_key("front_text"));
}

#[test]
fn an_old_door_is_merged_and_an_old_bed_takes_its_colour() {
    let template = read_binary(
        "{Materials:Alpha,Width:1s,Height:4s,Length:1s,Blocks:[B;64b,64b,26b,1b],Data:[B;5b,8b,9b,0b],AddBlocks:[B;0b,16b],
          TileEntities:[{id:'minecraft:bed',x:0,y:2,z:0,color:11}]}",
    );
    let (template, door) = (template.unwrap(), "oak_door[facing=south,open=true,hinge=left");
    assert_states(
        &template,
        0,
        &[&format!("{door}]"), &format!("{door},half=upper]"), "blue_bed[part=head,facing=west]", "stone"],
    );
    assert_eq!(template.replaced, [("legacy:block_257".to_owned(), "stone")].into());
}

#[test]
fn both_forms_of_a_structure_convert_without_loss() {
    let text = "{DataVersion:3465,size:[2,1,1],author:'1',entities:[{pos:[0.5,0.0,0.5],nbt:{id:'a:cat'}}],
        palettes:[[{Name:'a:log',Properties:{axis:x}},{Name:'minecraft:chest'}],[{Name:'minecraft:dirt'},{Name:'minecraft:chest'}]],
        blocks:[{pos:[0,0,0],state:0},{pos:[1,0,0],state:1,nbt:{Lock:''}}]}";
    let root = snbt::parse(text).unwrap();
    let as_text = Structure::read(&nbt_file::encode_file(&root).unwrap()).unwrap().to_snbt().unwrap();
    let as_binary = Structure::read(as_text.as_bytes()).unwrap().to_nbt().unwrap();
    assert_eq!(nbt_file::decode_file(&as_binary).unwrap(), root);

    let template = Template::read(as_text.as_bytes(), &StandIns::default()).unwrap();
    assert_states(&template, 0, &["oak_log[axis=x]", "chest"]);
    assert_states(&template, 1, &["dirt", "chest"]);
}

#[test]
fn a_bad_file_is_refused_with_its_cause() {
    for (text, cause) in [
        ("{size:[4000,4000,5]}", "limit of 64000000 cells"),
        ("{size:[-1,1,1]}", "negative"),
        ("{size:[1,1,1],palette:[{Name:stone}],blocks:[{pos:[0,1,0],state:0}]}", "outside its `size`"),
        ("{size:[1,1,1],palette:[{Name:stone}],blocks:[{pos:[0,0,0],state:1}]}", "palette lacks"),
        ("{Version:2,Width:9s,Height:1s,Length:1s,Palette:{stone:0},BlockData:[B;0b]}", "fewer blocks"),
        ("{Data:{}}", "neither a structure nor a schematic"),
    ] {
        let error = read_binary(text).unwrap_err().to_string();
        assert!(error.contains(cause), "{error}");
    }
}
