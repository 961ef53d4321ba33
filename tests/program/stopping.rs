//! Time limits, signals and closed pipes. Each test waits for a sign of the phase that it interrupts.

use std::io::{BufRead, BufReader, Read, Write};
use std::process::Command;

use crate::support::{Process, Run, oriel, oriel_command};

const SIGNALS: [&str; 2] = ["INT", "TERM"];

/// A market split problem (Cornuéjols and Dawande), far too large to finish: choose items that take half of
/// each of twelve random measures. With `slack`, the shortfall is minimised, and solutions come at once.
pub fn market_split(slack: bool) -> String {
    const ITEMS: usize = 110;
    let mut random = fastrand::Rng::with_seed(1);
    let items = (0..ITEMS).map(|i| format!("x{i}")).collect::<Vec<_>>().join(", ");
    let mut variables: String = (0..ITEMS).map(|i| format!("var 0..1: x{i};\n")).collect();
    let mut constraints = String::new();
    let (mut shortfalls, mut signs) = ("total".to_owned(), vec![-1]);
    for row in 0..12 {
        let mut weights: Vec<_> = (0..ITEMS).map(|_| random.i64(0..1000)).collect();
        let half = weights.iter().sum::<i64>() / 2;
        weights.push(1);
        variables += &format!("var 0..{}: s{row};\n", if slack { half } else { 0 });
        constraints += &format!("constraint int_lin_eq({weights:?}, [{items}, s{row}], {half});\n");
        shortfalls += &format!(", s{row}");
        signs.push(1);
    }
    format!(
        "{variables} var 0..1000000: total :: output_var;
        {constraints} constraint int_lin_eq({signs:?}, [{shortfalls}], 0);
        solve :: int_search([{items}], input_order, indomain_min, complete) {};",
        if slack { "minimize total" } else { "satisfy" }
    )
}

/// 10^24 solutions.
fn endless() -> String {
    (0..8).map(|i| format!("var 1..1000: x{i} :: output_var;\n")).collect::<String>() + "solve satisfy;"
}

pub fn start(flags: &str, model: &str) -> Process {
    let mut process = Process::start(oriel_command(flags).arg("-"));
    process.0.stdin.take().unwrap().write_all(model.as_bytes()).unwrap();
    process
}

/// Reads up to a line with `text` in it, and not a byte further.
pub fn read_through(stream: &mut Option<impl Read>, text: &str) -> String {
    let mut read = String::new();
    let mut lines = BufReader::with_capacity(1, stream.as_mut().unwrap());
    while !read.contains(text) {
        assert!(lines.read_line(&mut read).unwrap() > 0, "the stream ended without `{text}`: {read}");
    }
    read
}

pub fn signal(process: Process, name: &str) -> Run {
    send(&process, name);
    let run = process.finish();
    assert_eq!(run.code, Some(0), "{}", run.stderr);
    run
}

fn send(process: &Process, name: &str) {
    let kill = format!("kill -s {name} {}", process.0.id());
    assert!(Command::new("sh").args(["-c", &kill]).status().unwrap().success());
}

#[test]
fn the_time_limit_ends_a_wait_for_input() {
    let run = Process::start(&mut oriel_command("-t 20 -s -")).finish().clean();
    assert_eq!((run.status(), run.statistic("nSolutions")), (Some("=====UNKNOWN====="), 0));
}

#[test]
fn the_time_limit_ends_a_search_without_solutions() {
    assert_eq!(oriel("-t 200", &market_split(false)).clean().stdout, "=====UNKNOWN=====\n");
}

#[test]
fn the_time_limit_keeps_the_best_solution() {
    // On a busy machine, a short limit may come before the first solution.
    let runs = (7..15).map(|power| oriel(&format!("-s -t {}", 1 << power), &market_split(true)).clean());
    let run = runs.into_iter().find(|run| run.statistic("nSolutions") > 0).unwrap();
    assert_eq!((run.values("total"), run.status()), (vec![run.statistic("objective")], None));
    assert!(run.statistic("objectiveBound") < run.statistic("objective"));
}

#[test]
fn a_signal_ends_the_reading() {
    for name in SIGNALS {
        let mut process = Process::start(&mut oriel_command("-"));
        // More than a pipe holds, so the write returns only once the program is reading.
        process.0.stdin.as_mut().unwrap().write_all(&vec![b' '; 4 << 20]).unwrap();
        assert_eq!(signal(process, name).clean().stdout, "=====UNKNOWN=====\n");
    }
}

#[test]
fn a_signal_ends_the_compilation() {
    // Little to read, and millions of variables and clauses to make.
    let unions = (1..=10).map(|i| format!("constraint set_union(s[{i}], s[{}], s[{}]);", i + 1, i + 10));
    let model =
        format!("array [1..20] of var set of 1..1000000: s; {} solve satisfy;", String::from_iter(unions));
    for name in SIGNALS {
        let mut process = start("-v", &model);
        read_through(&mut process.0.stderr, "read ");
        let run = signal(process, name);
        assert!(run.stdout == "=====UNKNOWN=====\n" && !run.stderr.contains("searching"), "{run:?}");
    }
}

#[test]
fn a_signal_ends_a_search_without_solutions() {
    for name in SIGNALS {
        let mut process = start("-v", &market_split(false));
        read_through(&mut process.0.stderr, "searching");
        assert_eq!(signal(process, name).stdout, "=====UNKNOWN=====\n");
    }
}

#[test]
fn a_signal_keeps_the_best_solution() {
    for name in SIGNALS {
        let mut process = start("-v -s", &market_split(true));
        read_through(&mut process.0.stderr, "found a solution");
        let run = signal(process, name);
        assert_eq!((run.values("total"), run.status()), (vec![run.statistic("objective")], None));
    }
}

#[test]
fn a_signal_neither_repeats_nor_tears_a_printed_solution() {
    for (flags, model) in [("-s -i", market_split(true)), ("-s -a", endless())] {
        let mut process = start(flags, &model);
        // That this returns shows that solutions are flushed.
        let first = read_through(&mut process.0.stdout, "----------");
        let mut run = signal(process, "INT").clean();
        run.stdout.insert_str(0, &first);
        assert_eq!(run.solutions().len() as i64, run.statistic("nSolutions"));
        let tail = run.stdout.rsplit("----------\n").next().unwrap();
        assert!(tail.lines().all(|line| line.starts_with("%%%mzn-stat")), "{tail}");
    }
}

#[test]
fn a_signal_ends_a_run_whose_output_is_not_read() {
    // One solution is more than a pipe holds.
    let items = vec!["1000000000000"; 200_000].join(",");
    let model =
        format!("array [1..200000] of var int: xs :: output_array([1..200000]) = [{items}]; solve satisfy;");
    let mut process = start("", &model);
    let mut unread = process.0.stdout.take().unwrap();
    unread.read_exact(&mut [0]).unwrap();
    send(&process, "TERM");
    assert_eq!(process.finish().code, Some(1));
}

#[test]
fn a_closed_pipe_ends_the_run_quietly() {
    let mut process = start("-a", &endless());
    read_through(&mut process.0.stdout, "----------");
    drop(process.0.stdout.take());
    process.finish().clean();
}
