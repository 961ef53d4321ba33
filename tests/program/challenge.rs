//! The last stage of the `Dockerfile`, played in a folder, and the commands that the Challenge then runs.

use std::fs;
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
            ["RUN", program] => _ = home.run(&mut Command::new(home.path(&program[1..]))).clean(),
            _ => panic!("this test cannot play `{line}`"),
        }
    }
    home
}

/// MiniZinc with its default solver.
fn compete(image: &Home, class: &str, memory_limit: &str) -> Run {
    let mut command = minizinc_command();
    command.args(["-i", "--output-mode", "dzn", "--output-objective", "-s"]).args(class.split_whitespace());
    command.env_remove("MZN_SOLVER_PATH").env("MEMORY_LIMIT", memory_limit);
    image.run(command.arg(checkout("examples/workshop.mzn")))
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
