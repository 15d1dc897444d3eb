//! The packs that people share.

use std::collections::BTreeMap;
use std::io::Write;

use skyholm_formats::pack::Level;
use skyholm_origins::Catalog;
use skyholm_origins::prelude::Gap;

use crate::harness::{TestServer, corpus};

/// Every pack of the corpus in one server. The mod's own powers are there twice, since under their ids ours stand.
fn with_every_pack() -> Option<TestServer> {
    let (packs, server) = (corpus("origins")?, TestServer::stopped("level-type=flat\nspawn-protection=0"));
    packs
        .read_dir()
        .unwrap()
        .for_each(|pack| server.copy(&pack.unwrap().path().join("datapacks"), "datapacks"));
    server
        .copy(&packs.join("default/datapacks/origins/data/origins/powers"), "datapacks/mod/data/mod/powers");
    Some(server)
}

#[test]
fn every_pack_loads_and_nearly_all_powers_that_can_work_do() {
    let Some(server) = with_every_pack() else { return };
    let report = server.check();
    let mut server = server.started();
    server.claim_warnings("datapacks/");
    let errors: Vec<_> = report.at(Level::Error).map(ToString::to_string).collect();
    let (mut counts, mut lacking) = (BTreeMap::<&str, usize>::new(), Vec::new());
    let catalog = Catalog::of(server.world()).clone();
    for power in catalog.powers.values().filter(|power| !power.id.starts_with("origins:")) {
        let rank = |gap: &Gap| match gap {
            Gap::Partly(what) if what.contains("Skyholm lacks") || what.contains("no pack has") => {
                "5 lacking"
            }
            Gap::AddOn(_) | Gap::Partly(_) => "1 add-on",
            Gap::Client => "2 client",
            Gap::Scale => "3 scale",
            Gap::MissingFunction(_) => "4 function",
            Gap::Fault | Gap::Unsupported(_) | Gap::WrongCommand => "5 lacking",
        };
        let class = power.gaps.iter().map(rank).min().unwrap_or("0 active");
        lacking.extend((class == "5 lacking").then(|| format!("{} {:?}", power.id, power.gaps)));
        *counts.entry(class).or_default() += 1;
    }
    writeln!(std::io::stderr(), "corpus powers: {counts:?}").ok();
    // The corpus has 1,081 uses of types, in files that are strict JSON.
    assert!(counts.values().sum::<usize>() >= 1070, "{counts:?}");
    assert!(
        100 * counts["0 active"] >= 98 * (counts["0 active"] + lacking.len()),
        "{lacking:#?} {errors:#?}"
    );
    // Each of these is not JSON, lacks a field that the mod requires, or has a command that vanilla refuses.
    let faulty = "nofall size bee_friends pickup light_status raw_meat salt_water_allergy storm_bringer flint_and_steel portality";
    for error in &errors {
        assert!(faulty.split(' ').any(|name| error.contains(&format!("/{name}.json"))), "{error}");
    }
}

#[test]
fn every_power_can_be_held_used_and_lost() {
    let Some(server) = with_every_pack() else { return };
    let mut server = server.started();
    server.claim_warnings("datapacks/");
    let (server_powers, ada) = (Catalog::of(server.world()).clone(), server.join("Ada"));
    let ids: Vec<_> = server_powers.powers.keys().collect();
    for batch in ids.chunks(40) {
        batch.iter().for_each(|id| server.server().run_command(&format!("power grant Ada {id}")));
        for key in ["primary", "secondary", "tertiary", "use"] {
            server.server().run_command(&format!("execute as Ada run power use {key}"));
        }
        server.ticks(21);
        server.lines(&["power clear Ada", "kill @e[type=!player]"]);
        server.send(ada, skyholm_net::Intent::Respawn);
    }
    // A panic would have switched the plugin off, with an error in the log.
    server.lines(&["power clear Ada"]);
    assert!(server.run("power list Ada").contains("0 power(s)"));
}
