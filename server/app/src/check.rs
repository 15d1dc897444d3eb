//! `skyholm check`: load everything, and print each problem as a compiler would.

use std::io::Write;
use std::path::Path;

use annotate_snippets::{AnnotationKind, Origin, Renderer, Snippet};
use anyhow::Context;
use skyholm_formats::pack::{Level, Problem};
use skyholm_host::packs;
use skyholm_host::plugin::Plugin;

use crate::folder;
use crate::logging::on_one_line;

/// Says whether there was no error.
pub fn check(folder: &Path, as_json: bool, plugins: &[Box<dyn Plugin>]) -> anyhow::Result<bool> {
    folder.read_dir().with_context(|| format!("cannot read the folder {}", folder.display()))?;
    let (settings, problems) = folder::read_settings_leniently(folder);
    let mut report =
        packs::load(&settings, &packs::loaders(&settings, skyholm_game::GAME.load, plugins), true).report;
    report.problems.splice(0..0, problems);

    let text = if as_json {
        serde_json::to_string(&report)?
    } else {
        let spawn = report
            .first_spawn
            .map_or(String::new(), |plugin| format!("\nThe first spawn belongs to {plugin}"));
        let matched = report.matched.iter().map(|(id, what)| format!("The modifier {id} matches {what}"));
        let matched: String = matched.map(|line| on_one_line(&line) + "\n").collect();
        format!(
            "{}{matched}Loaded {}{spawn}",
            report.problems.iter().map(render).collect::<String>(),
            report.summary()
        )
    };
    crate::print(|out| writeln!(out, "{text}"))?;
    Ok(report.at(Level::Error).next().is_none())
}

fn render(problem: &Problem) -> String {
    let level = if problem.level == Level::Error {
        annotate_snippets::Level::ERROR
    } else {
        annotate_snippets::Level::WARNING
    };
    let (title, file) = (level.primary_title(on_one_line(&problem.message)), on_one_line(&problem.file));
    let group = match problem.line.zip(problem.source.as_deref().map(on_one_line)) {
        Some((line, source)) => {
            let whole_line = AnnotationKind::Primary.span(0..source.len());
            title.element(Snippet::source(source).path(file).line_start(line).annotation(whole_line))
        }
        None => title.element(problem.line.into_iter().fold(Origin::path(file), Origin::line)),
    };
    let help = problem.help.as_deref().map(|help| annotate_snippets::Level::HELP.message(on_one_line(help)));
    Renderer::plain().render(&[group.elements(help)]) + "\n\n"
}
