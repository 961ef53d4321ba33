//! The last stage of the `Dockerfile`, played in a folder, and the commands that the Challenge then runs.

use std::fs;
use std::path::Path;
use std::process::Command;

use crate::installation::Home;
use crate::support::{Run, checkout, minizinc_command};

/// The stage's own `COPY` and `RUN` lines, with the binary under test for the one that is built.
fn image() -> Home {
    let home = Home::named("image");
    let dockerfile = fs::read_to_string(checkout("Dockerfile")).unwrap();
    for line in dockerfile.rsplit("\nFROM ").next().unwrap().lines().skip(1) {
        match line.split(' ').collect::<Vec<_>>()[..] {
            ["COPY", "--from=build", _, folder] => home.copy(env!("CARGO_BIN_EXE_fzn-oriel"), &folder[1..]),
            ["COPY", ref files @ .., folder] => {
                files.iter().for_each(|file| home.copy(checkout(file), &folder[1..]));
            }
            // `compete` sets the variable that the argument gives.
            ["#", ..] | ["ARG", "CLASS="] | ["ENV", "ORIEL_CLASS=$CLASS"] => {}
            ["RUN", program] => _ = home.run(&mut Command::new(home.path(&program[1..]))).clean(),
            _ => panic!("this test cannot play `{line}`"),
        }
    }
    home
}

/// MiniZinc with its default solver.
fn compete_on(model: &Path, image: &Home, class: &str, environment: &[(&str, &str)]) -> Run {
    let mut command = minizinc_command();
    command.args(["-i", "--output-mode", "dzn", "--output-objective", "-s"]).args(class.split_whitespace());
    command.env_remove("MZN_SOLVER_PATH").envs(environment.iter().copied());
    image.run(command.arg(model))
}

fn compete(image: &Home, class: &str, memory_limit: &str) -> Run {
    compete_on(&checkout("examples/workshop.mzn"), image, class, &[("MEMORY_LIMIT", memory_limit)])
}

#[test]
fn each_class_gets_its_search() {
    let image = image();
    image.write(
        "climb.mzn",
        "var 1..2000: x; solve :: int_search([x], input_order, indomain_min) maximize x;",
    );
    let climb =
        |class, environment: &[_]| compete_on(&image.path("climb.mzn"), &image, class, environment).clean();
    assert_eq!(climb("", &[]).values("x"), Vec::from_iter(1..=2000));
    for class in ["-f", "-p 4"] {
        let run = climb(class, &[("NUM_CPUS", "2")]);
        assert!(run.is_complete() && run.solutions().len() < 200, "{class}: {run:?}");
    }
    let local = climb("-f", &[("ORIEL_CLASS", "local")]);
    assert_eq!(local.statistic_text("foundBy"), Some("\"local-search\""));
    assert_eq!((local.values("x").last(), local.is_complete()), (Some(&2000), false));
}

#[test]
fn the_entry_passes_on_the_flags_of_its_class() {
    let image = image();
    image.write("echo", "#!/bin/sh\necho \"% $*\"");
    image.run(Command::new("install").args(["echo", "opt/oriel/bin/fzn-oriel"])).clean();
    let flags = |class, cpus| {
        let run = compete_on(&checkout("examples/workshop.mzn"), &image, class, &[("NUM_CPUS", cpus)]);
        run.stdout.lines().find(|line| line.starts_with("% -")).unwrap().to_owned()
    };
    assert!(flags("", "1").starts_with("% --search=annotation "));
    assert!(!flags("-f", "1").contains("--search"));
    assert!(flags("-p 4", "8").starts_with("% -f ") && !flags("-p 4", "8").contains("-p 8"));
    assert!(flags("-p 4", "2").ends_with(" -p 2"));
}

#[test]
fn oriel_is_the_default_solver_in_every_class() {
    let image = image();
    for (class, memory_limit) in [("", ""), ("-f", "16384"), ("-p 4", "32768")] {
        let run = compete(&image, class, memory_limit).clean();
        assert!(run.is_complete() && run.stdout.contains("_objective = 13;"), "{run:?}");
        assert!(run.statistic_text("typedNodes").is_some(), "another solver ran: {run:?}");
    }
}

#[test]
fn the_memory_of_the_container_limits_the_solver() {
    let image = image();
    // A program that prints its flags stands in for the solver.
    image.write("echo", "#!/bin/sh\necho \"% $*\"");
    image.run(Command::new("install").args(["echo", "opt/oriel/bin/fzn-oriel"])).clean();
    let limit = |run: Run| -> Option<u64> {
        Some(run.stdout.split_once("% --memory-limit ")?.1.split(' ').next()?.parse().unwrap())
    };
    assert!((8800..=9000).contains(&limit(compete(&image, "", "10000")).unwrap()));
    assert_eq!(limit(compete(&image, "", "1")), Some(1));
    let run = compete(&image, "", "16G");
    assert!(run.stderr.contains("ignoring MEMORY_LIMIT=16G") && limit(run).is_none());
}
