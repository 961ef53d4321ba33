//! Runs `fzn-oriel` and `minizinc`, and takes their output apart.
//!
//! MiniZinc is the one that `MINIZINC` names, or else the one on the `PATH`. It finds the binary under
//! test through a temporary copy of the real solver configuration.

use std::io::Read;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};
use std::{env, fs, thread};

use serde_json::{Value, json};

/// Flags for the ways to search, all of which must give the same answers.
pub const MODES: [&str; 4] = ["", "-f", "--learning on", "--learning off"];

/// Turns a hang into a failure. No test comes near it.
const HANG: Duration = Duration::from_secs(60);

/// What a finished process printed.
#[derive(Debug)]
pub struct Run {
    /// `None` if a signal killed it.
    pub code: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl Run {
    /// Asserts success without a warning.
    #[track_caller]
    pub fn clean(self) -> Self {
        assert!(self.code == Some(0) && self.stderr.is_empty(), "{self:#?}");
        self
    }

    /// Asserts an error whose message has all of `words`.
    #[track_caller]
    pub fn fails_with(&self, words: &[&str]) {
        assert!(self.code.is_some_and(|code| code != 0), "{self:#?}");
        assert!(words.iter().all(|word| self.stderr.contains(word)), "expected {words:?} in {self:#?}");
        assert!(!self.stderr.contains("internal error"), "{self:#?}");
    }

    /// The text of each solution, on one line and without comments.
    pub fn solutions(&self) -> Vec<String> {
        let mut blocks: Vec<_> = self.stdout.split("----------\n").collect();
        blocks.pop();
        let lines = |block: &str| block.lines().filter(|l| !l.starts_with('%')).collect::<Vec<_>>().join(" ");
        blocks.into_iter().map(lines).collect()
    }

    /// The value of the integer variable `name` in each solution.
    #[track_caller]
    pub fn values(&self, name: &str) -> Vec<i64> {
        let prefix = format!("{name} = ");
        let value = |solution: &String| {
            let text = solution.split(';').find_map(|item| item.trim().strip_prefix(&prefix));
            text.and_then(|text| text.parse().ok()).unwrap_or_else(|| panic!("no {name} in `{solution}`"))
        };
        self.solutions().iter().map(value).collect()
    }

    /// The values of several integer variables in each solution.
    pub fn tuples<const N: usize>(&self, names: [&str; N]) -> Vec<[i64; N]> {
        let columns = names.map(|name| self.values(name));
        (0..columns[0].len()).map(|row| columns.each_ref().map(|column| column[row])).collect()
    }

    /// The marker after the solutions.
    pub fn status(&self) -> Option<&str> {
        self.stdout.lines().find(|line| line.starts_with("====="))
    }

    pub fn is_complete(&self) -> bool {
        self.status() == Some("==========")
    }

    /// The first value printed for a statistic: MiniZinc adds some of its own after the solver's.
    pub fn statistic_text(&self, name: &str) -> Option<&str> {
        let prefix = format!("%%%mzn-stat: {name}=");
        self.stdout.lines().find_map(|line| line.strip_prefix(&prefix))
    }

    #[track_caller]
    pub fn statistic(&self, name: &str) -> i64 {
        let value = self.statistic_text(name).and_then(|text| text.parse().ok());
        value.unwrap_or_else(|| panic!("no integer statistic {name} in {self:#?}"))
    }
}

/// A process with all three streams piped. It does not outlive its test.
pub struct Process(pub Child);

impl Process {
    pub fn start(command: &mut Command) -> Self {
        let child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn();
        Self(child.unwrap_or_else(|error| panic!("cannot run {:?}: {error}", command.get_program())))
    }

    /// Waits for the end, reading the output streams that the test has not taken. Standard input stays open.
    pub fn finish(mut self) -> Run {
        let (stdout, stderr) = (read_all(self.0.stdout.take()), read_all(self.0.stderr.take()));
        let started = Instant::now();
        let status = loop {
            if let Some(status) = self.0.try_wait().unwrap() {
                break status;
            }
            assert!(started.elapsed() < HANG, "the process hangs");
            thread::sleep(Duration::from_millis(2));
        };
        Run { code: status.code(), stdout: stdout.join().unwrap(), stderr: stderr.join().unwrap() }
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        // Both fail only if the process is gone already.
        let _ = self.0.kill();
        let _ = self.0.wait();
    }
}

fn read_all(stream: Option<impl Read + Send + 'static>) -> thread::JoinHandle<String> {
    thread::spawn(|| stream.map_or_else(String::new, |stream| std::io::read_to_string(stream).unwrap()))
}

/// A path in the checkout.
pub fn checkout(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

/// `fzn-oriel` with flags that spaces separate.
pub fn oriel_command(flags: &str) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_fzn-oriel"));
    command.args(flags.split_whitespace());
    command
}

/// Runs `fzn-oriel` on a file `model.fzn` that holds `flatzinc`.
pub fn oriel(flags: &str, flatzinc: &str) -> Run {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("model.fzn"), flatzinc).unwrap();
    Process::start(oriel_command(flags).arg("model.fzn").current_dir(&folder)).finish()
}

/// The real solver configuration, and the folder that its paths are relative to.
pub fn configuration() -> (Value, PathBuf) {
    let folder = checkout("share/minizinc/solvers");
    (serde_json::from_slice(&fs::read(folder.join("oriel.msc")).unwrap()).unwrap(), folder)
}

pub fn minizinc_command() -> Command {
    Command::new(env::var_os("MINIZINC").unwrap_or_else(|| "minizinc".into()))
}

/// Runs `minizinc --solver oriel` on `model`.
pub fn minizinc(flags: &str, model: &str) -> Run {
    let folder = tempfile::tempdir().unwrap();
    let (mut solver, home) = configuration();
    solver["mznlib"] = json!(home.join(solver["mznlib"].as_str().unwrap()));
    solver["executable"] = json!(env!("CARGO_BIN_EXE_fzn-oriel"));
    fs::write(folder.path().join("oriel.msc"), solver.to_string()).unwrap();
    fs::write(folder.path().join("model.mzn"), model).unwrap();

    let mut command = minizinc_command();
    // By its path, so that no installed Oriel can stand in for it.
    command.arg("--solver").arg(folder.path().join("oriel.msc"));
    // Killing a hung MiniZinc would leave its solver running, so it gets a limit of its own.
    command.args(["--time-limit", &(HANG / 2).as_millis().to_string()]);
    command.args(flags.split_whitespace()).arg(folder.path().join("model.mzn"));
    Process::start(&mut command).finish()
}

pub fn sorted<T: Ord>(mut items: Vec<T>) -> Vec<T> {
    items.sort();
    items
}

/// The items `predicate oriel_...(...);` with which `mznlib/` declares the native globals.
pub fn native_declarations() -> Vec<String> {
    let mut declarations = Vec::new();
    for entry in fs::read_dir(checkout("mznlib")).unwrap().map(Result::unwrap) {
        if ["fzn_", "oriel_"].iter().any(|prefix| entry.file_name().to_string_lossy().starts_with(prefix)) {
            let text = fs::read_to_string(entry.path()).unwrap();
            let code = text.lines().filter_map(|line| line.split('%').next()).collect::<Vec<_>>().join(" ");
            let items = code.split_inclusive(';').map(str::trim);
            declarations.extend(
                items
                    .filter(|item| item.starts_with("predicate oriel_") && !item.contains('='))
                    .map(String::from),
            );
        }
    }
    sorted(declarations)
}
