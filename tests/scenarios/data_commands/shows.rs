//! What commands show and play to clients.

use skyholm_data::protocol::packet_id::{PARTICLE_S2C, STOP_SOUND_S2C};
use skyholm_data::protocol::packets::play::PlaySoundS2c;

use super::{play, stage};

#[test]
fn text_particles_and_sounds_reach_those_they_are_for() {
    let (mut server, ada) = stage(&[]);
    let bo = server.join("Bo");
    server.run("tp Bo 100 -60 0");
    for bot in [ada, bo] {
        server.seen(bot);
    }
    play(
        &mut server,
        r#"
        scoreboard objectives add n dummy
        scoreboard players set Ada n 7
        scoreboard players set Bo n 8
        data merge storage t:a {words:["x","y"]}
        setblock 2 -60 2 chest
        tellraw @a [{"score":{"name":"*","objective":"n"}}," ",{"selector":"@a[name=Bo]"}," ",{"nbt":"words[]","storage":"t:a"}] -> 2
        title Ada actionbar [{"nbt":"Health","entity":"Ada"}," ",{"nbt":"x","block":"2 -60 2"}] -> 1
        title @a times 1s 2 3 -> 2
        particle minecraft:dust 1 0 0 1 0 -59 0 0 0 0 0.5 2 -> 1
        particle minecraft:block minecraft:vine 0 -59 0 0 0 0 0 20 force -> 2
        particle flame 0 -59 0 0 0 0 0 1 force Bo -> 1
        particle flame 0 200 0 -> ! Nobody is near
        playsound minecraft:entity.fox.eat player @a 0 -60 0 -> 1
        playsound entity.fox.eat player @a 0 -60 0 1 1 0.5 -> 2
        playsound entity.fox.eat player Bo 0 -60 0 -> ! too far
        playsound entity.fox.eat player Ada 0 -60 0 1 3 -> ! pitch 0 to 2
        stopsound Ada -> 1
        stopsound Ada music
        stopsound Ada * a:b
        wait 1
        "#,
    );
    let [near, far] = [ada, bo].map(|bot| server.seen(bot));
    assert_eq!(near.messages(), ["7 Bo x, y", "20.0f 2"]);
    assert_eq!(far.messages(), ["8 Bo x, y"]);
    assert_eq!([near.count(PARTICLE_S2C), far.count(PARTICLE_S2C)], [2, 2]);
    let faint: Vec<_> =
        far.all::<PlaySoundS2c>().iter().map(|own| (own.volume, own.position.x / 8)).collect();
    assert_eq!(faint, [(0.5, 98)]);
    let stops: Vec<_> = near.bodies(STOP_SOUND_S2C).collect();
    assert_eq!(stops, [&[0][..], &[1, 1], b"\x02\x03a:b"]);
}
