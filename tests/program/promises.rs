//! All that an earlier release offered still works. Each folder in `tests/promises/` holds what one release accepted and
//! answered, and a client of its library. Those files never change.

#[path = "../promises/0.1.0/client.rs"]
mod client_0_1_0;

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::net::TcpListener;
use std::path::{Path, PathBuf};

use serde_json::Value;

use crate::support::{Process, Run, checkout, configuration, oriel_command, sorted};

/// Flags that solve nothing, and so have no recorded answer.
const WITHOUT_MODEL: [&str; 6] = ["-h", "--help", "-V", "--version", "--register", "--unregister"];

fn releases() -> Vec<PathBuf> {
    let releases = files_in(&checkout("tests/promises"));
    assert!(!releases.is_empty());
    releases
}

fn files_in(folder: &Path) -> Vec<PathBuf> {
    sorted(fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()).collect())
}

/// The parts of a frozen file in their order, each with the title from its line `=== TITLE`.
fn sections(release: &Path, file: &str) -> Vec<(String, String)> {
    let text = format!("\n{}", fs::read_to_string(release.join(file)).unwrap());
    let parts = text.split("\n=== ").skip(1).map(|part| part.split_once('\n').unwrap_or((part, "")));
    parts.map(|(title, body)| (title.to_owned(), format!("{}\n", body.trim_end()))).collect()
}

fn offered(release: &Path, title: &str) -> Vec<String> {
    let (_, list) = sections(release, "offers.txt").into_iter().find(|section| section.0 == title).unwrap();
    list.lines().map(str::to_owned).collect()
}

/// What a run must repeat. Floats are rounded, and the order of solutions counts only where no flag lists them all.
fn answer(run: &Run, flags: &str) -> (Vec<String>, Option<String>, Vec<String>) {
    let round = |solution: &String| -> String {
        let words = solution.split_inclusive([' ', ',', ';', '[', ']']).map(|word| {
            let number =
                word.trim_end_matches([',', ';', ']']).parse::<f64>().ok().filter(|_| word.contains('.'));
            number.map_or(word.to_owned(), |number| format!("{:.4} ", (number * 1e4).round() / 1e4 + 0.0))
        });
        words.collect()
    };
    let mut solutions: Vec<String> = run.solutions().iter().map(round).collect();
    if flags.split(' ').any(|flag| ["-a", "--all-optimal"].contains(&flag)) {
        solutions.sort();
    }
    let comments =
        run.stdout.lines().filter(|line| line.starts_with('%') && !line.starts_with("%%%mzn-stat"));
    // What an explanation says follows the solver's choices, so only its presence is promised.
    let comments = if flags == "--explain-model" {
        comments.take(1).map(|_| "%".into()).collect()
    } else {
        comments.map(str::to_owned).collect()
    };
    (solutions, run.status().map(str::to_owned), comments)
}

fn statistics(run: &Run) -> BTreeSet<&str> {
    let lines = run.stdout.lines().filter(|line| line.starts_with("%%%mzn-stat"));
    lines.map(|line| line.split_once('=').map_or(line, |named| named.0)).collect()
}

#[test]
fn old_flatzinc_and_flags_get_the_old_answers() {
    for release in releases() {
        let flatzinc: BTreeMap<String, String> = sections(&release, "flatzinc.txt").into_iter().collect();
        let folder = tempfile::tempdir().unwrap();
        for (title, stdout) in sections(&release, "answers.txt") {
            let (name, flags) = title.split_once(' ').unwrap_or((&title, ""));
            let old = Run { code: Some(0), stdout, stderr: String::new() };
            for file in [format!("{name}.fzn"), format!("{name}.json")] {
                fs::write(folder.path().join(&file), &flatzinc[&file]).unwrap();
                let profiler = TcpListener::bind("127.0.0.1:0").unwrap();
                let arguments = flags.replace("PORT", &profiler.local_addr().unwrap().port().to_string());
                let new = Process::start(oriel_command(&arguments).arg(&file).current_dir(&folder)).finish();
                let context = format!("{file} with `{flags}`: {new:#?}");
                assert!(
                    new.code == Some(0) && new.stderr.is_empty() != ["-v", "--verbose"].contains(&flags),
                    "{context}"
                );
                assert_eq!(answer(&new, flags), answer(&old, flags), "{context}");
                assert!(statistics(&old).is_subset(&statistics(&new)), "{context}");
            }
            // `--check-against` reads the answer of the run before it.
            fs::write(folder.path().join("solution.txt"), old.stdout).unwrap();
        }
        assert!(fs::read_to_string(folder.path().join("page.html")).unwrap().starts_with("<!DOCTYPE html>"));
    }
}

#[test]
fn the_flags_that_solve_nothing_still_work() {
    let folder = tempfile::tempdir().unwrap();
    let installed = folder.path().join("prefix/share/minizinc/solvers/oriel.msc");
    for flag in WITHOUT_MODEL {
        let mut command = oriel_command(flag);
        command.args(flag.contains("register").then_some("prefix")).current_dir(&folder);
        assert!(!Process::start(&mut command).finish().clean().stdout.is_empty(), "{flag}");
        assert_eq!(installed.exists(), flag == "--register", "{flag}");
    }
}

#[test]
fn the_frozen_runs_cover_all_that_was_offered() {
    for release in releases() {
        let flatzinc = sections(&release, "flatzinc.txt");
        for name in offered(&release, "native") {
            let uses = |spelling: &str, forms: [String; 2]| {
                let mut files = flatzinc.iter().filter(|file| file.0.ends_with(spelling));
                files.any(|file| forms.iter().any(|form| file.1.contains(form)))
            };
            assert!(uses(".fzn", [format!("constraint {name}("), format!(":: {name}(")]), "{name} as text");
            assert!(uses(".json", [format!("\"id\":\"{name}\""), format!("\"{name}\"")]), "{name} as JSON");
        }
        let runs: Vec<String> =
            sections(&release, "answers.txt").into_iter().map(|run| run.0 + " ").collect();
        let is_run = |start: String| runs.iter().any(|run| run.replace('(', " ").contains(&start));
        for flag in offered(&release, "flags") {
            assert!(is_run(format!(" {flag} ")) || WITHOUT_MODEL.contains(&&*flag), "{flag}");
        }
        for spec in offered(&release, "consistency") {
            assert!(is_run(format!(" --consistency {spec} ")), "{spec}");
        }
    }
}

/// The text of all the MiniZinc files under a folder.
fn library(folder: &Path) -> String {
    let text = |path: PathBuf| if path.is_dir() { library(&path) } else { fs::read_to_string(path).unwrap() };
    files_in(folder).into_iter().map(text).collect()
}

#[test]
fn the_minizinc_library_still_declares_each_predicate_and_annotation() {
    let library = library(&checkout("mznlib"));
    for name in releases().iter().flat_map(|release| offered(release, "declared")) {
        let forms = [format!("predicate {name}("), format!("annotation {name}("), format!(": {name}(")];
        assert!(forms.iter().any(|form| library.contains(form)), "{name}");
    }
}

#[test]
fn the_solver_keeps_its_id_tags_and_flags() {
    let now = configuration().0;
    for release in releases() {
        let old: Value = serde_json::from_str(&offered(&release, "solver")[0]).unwrap();
        assert_eq!((&now["id"], &now["name"]), (&old["id"], &old["name"]));
        for list in ["tags", "stdFlags"] {
            assert!(
                old[list].as_array().unwrap().iter().all(|item| now[list].as_array().unwrap().contains(item)),
                "{list}"
            );
        }
        for flag in old["extraFlags"].as_array().unwrap() {
            let same =
                now["extraFlags"].as_array().unwrap().iter().find(|entry| entry[0] == flag[0]).unwrap();
            let [old_type, new_type] =
                [flag, same].map(|entry| entry[2].as_str().unwrap().split(':').collect::<BTreeSet<_>>());
            assert!(old_type.is_subset(&new_type) && same[3] == flag[3], "{flag} has become {same}");
        }
    }
}
