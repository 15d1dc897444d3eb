use crate::harness::TestServer;

#[test]
fn a_profile_names_plugins_dimensions_and_only_the_islands_that_were_at_work() {
    let mut server = TestServer::skyblock();
    let [ada, bo] = ["Ada", "Bo"].map(|name| server.join(name));
    server.command(ada, "skyblock create Busy");
    server.run("skyblock manage teams create Asleep");
    server.run("execute in the_nether run tp Bo 0 100 0");
    server.ticks(100);
    assert!(!server.command(bo, "skyholm profile").contains("Profiling"), "it is for operators");

    assert!(server.run("skyholm profile 1").contains("Profiling the next 20 ticks"));
    assert!(server.run("skyholm profile").contains("being taken already"));
    server.ticks(20);
    let report = server.log();
    let line = |start| report.lines().find(|line| line.contains(start)).unwrap();
    assert!(
        ["the server", "skyblock", "teams"].iter().all(|name| line("By plugin").contains(name)),
        "{report}"
    );
    assert!(["overworld", "the_nether"].iter().all(|name| line("By dimension").contains(name)), "{report}");
    assert!(
        line("Busiest islands").contains("Busy") && !report.contains("Asleep") && !report.contains("the_end")
    );
    assert!(server.run("skyholm profile 0").contains("1 to 60 seconds"));
}
