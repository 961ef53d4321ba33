//! `--register` and `--unregister`, in a home folder made for each test.

use std::collections::BTreeMap;
use std::fs;
use std::os::unix::fs::symlink;
use std::path::{Path, PathBuf};
use std::process::Command;

use serde_json::Value;
use tempfile::TempDir;

use crate::support::{Process, Run, checkout, configuration, minizinc_command, oriel_command};

/// Two solutions.
const TOURS: &str = r#"include "circuit.mzn"; array[1..3] of var 1..3: next; constraint circuit(next);"#;

pub struct Home(TempDir);

impl Home {
    pub fn named(name: &str) -> Self {
        Self(TempDir::with_prefix(name).unwrap())
    }

    fn new() -> Self {
        Self::named("Zoë's home ")
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, text: &str) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), text).unwrap();
    }

    /// Copies with `cp`: a file that this process has open for writing, however briefly, may stay so in a
    /// child of another test, and then cannot be run.
    pub fn copy(&self, program: impl AsRef<Path>, folder: &str) {
        fs::create_dir_all(self.path(folder)).unwrap();
        self.run(Command::new("cp").arg(program.as_ref()).arg(folder)).clean();
    }

    pub fn run(&self, command: &mut Command) -> Run {
        Process::start(command.env("HOME", self.0.path()).current_dir(&self.0)).finish()
    }

    fn oriel(&self, flags: &str) -> Run {
        self.run(&mut oriel_command(flags))
    }

    /// Asserts that MiniZinc finds Oriel and its library.
    fn assert_solves(&self, solver_path: &str) {
        self.write("tours.mzn", TOURS);
        let flags = ["--solver", "oriel", "-a", "--fzn", "tours.fzn", "tours.mzn"];
        let run = self.run(minizinc_command().args(flags).env("MZN_SOLVER_PATH", self.path(solver_path)));
        assert_eq!(run.clean().solutions().len(), 2);
        assert!(fs::read_to_string(self.path("tours.fzn")).unwrap().contains("constraint oriel_circuit("));
    }

    fn files(&self, folder: &str) -> BTreeMap<String, String> {
        files(&self.path(folder))
    }
}

/// The text of each file at any depth, by its path from `folder`.
fn files(folder: &Path) -> BTreeMap<String, String> {
    let mut all = BTreeMap::new();
    for entry in fs::read_dir(folder).unwrap().map(Result::unwrap) {
        let name = entry.file_name().into_string().unwrap();
        if entry.path().is_dir() {
            all.extend(
                files(&entry.path()).into_iter().map(|(inner, text)| (format!("{name}/{inner}"), text)),
            );
        } else {
            all.insert(name, fs::read_to_string(entry.path()).unwrap());
        }
    }
    all
}

#[test]
fn registering_writes_the_configuration_and_the_whole_library() {
    let home = Home::new();
    let said = home.oriel("--register").clean().stdout;
    let (written, library) = (home.path(".minizinc/solvers/oriel.msc"), home.path(".minizinc/oriel"));
    assert!([&written, &library].iter().all(|path| said.contains(path.to_str().unwrap())), "{said}");

    let mut installed = files(&library);
    installed.remove("receipt.txt").unwrap();
    assert!(installed == files(&checkout("mznlib")));
    let mut expected = configuration().0;
    expected["mznlib"] = library.to_str().into();
    expected["executable"] = env!("CARGO_BIN_EXE_fzn-oriel").into();
    assert_eq!(serde_json::from_slice::<Value>(&fs::read(written).unwrap()).unwrap(), expected);
    home.assert_solves("nowhere");
}

#[test]
fn registering_again_replaces_an_older_version() {
    let home = Home::new();
    home.oriel("--register").clean();
    let fresh = home.files(".minizinc");
    home.write(".minizinc/oriel/receipt.txt", &format!("{}oriel/old/gone.mzn\n", fresh["oriel/receipt.txt"]));
    for name in ["oriel/old/gone.mzn", "oriel/fzn_circuit.mzn", "solvers/oriel.msc"] {
        home.write(&format!(".minizinc/{name}"), "old");
    }
    home.oriel("--register").clean();
    assert!(home.files(".minizinc") == fresh && !home.path(".minizinc/oriel/old").exists());
}

#[test]
fn unregistering_removes_only_what_was_written() {
    for own in [&["solvers/other.msc"][..], &["Preferences.json", "oriel/mine.mzn"]] {
        let home = Home::new();
        own.iter().for_each(|name| home.write(&format!(".minizinc/{name}"), "mine"));
        let before = home.files("");
        home.oriel("--register").clean();
        assert!(home.oriel("--unregister").clean().stdout.contains("Removed"));
        assert_eq!(home.files(""), before);
        assert_eq!(home.path(".minizinc/oriel").exists(), own.contains(&"oriel/mine.mzn"));
        assert!(home.oriel("--unregister").clean().stdout.contains("nothing"));
    }
}

#[test]
fn a_file_of_the_same_name_is_left_alone() {
    for name in [".minizinc/solvers/oriel.msc", ".minizinc/oriel/fzn_circuit.mzn"] {
        let home = Home::new();
        home.write(name, "mine");
        home.oriel("--register").fails_with(&[name, "not written by --register"]);
        home.oriel("--unregister").clean();
        assert_eq!(home.files(""), [(name.into(), "mine".into())].into());
    }
}

#[test]
fn a_link_on_the_receipt_is_replaced_or_removed_but_never_followed() {
    for (flag, target) in [("--register", "mine"), ("--register", "nowhere"), ("--unregister", "mine")] {
        let home = Home::new();
        home.write("mine", "mine");
        let mut expected = home.files("");
        home.oriel("--register").clean();
        if flag == "--register" {
            expected = home.files("");
        }
        for name in [".minizinc/solvers/oriel.msc", ".minizinc/oriel/fzn_circuit.mzn"] {
            fs::remove_file(home.path(name)).unwrap();
            symlink(home.path(target), home.path(name)).unwrap();
        }
        home.oriel(flag).clean();
        assert!(home.files("") == expected, "{flag}, with links to {target}");
    }
}

#[test]
fn a_link_that_is_not_on_the_receipt_is_left_alone_even_if_it_leads_nowhere() {
    let home = Home::new();
    let link = home.path(".minizinc/solvers/oriel.msc");
    fs::create_dir_all(link.parent().unwrap()).unwrap();
    symlink(home.path("nowhere"), &link).unwrap();
    home.oriel("--register").fails_with(&["oriel.msc", "not written by --register"]);
    home.oriel("--unregister").clean();
    assert!(link.is_symlink() && !home.path("nowhere").exists() && !home.path(".minizinc/oriel").exists());
}

#[test]
fn a_folder_that_is_a_link_is_followed() {
    let home = Home::new();
    home.write("dotfiles/Preferences.json", "{}");
    symlink(home.path("dotfiles"), home.path(".minizinc")).unwrap();
    home.oriel("--register").clean();
    assert!(home.path("dotfiles/solvers/oriel.msc").is_file());
    home.oriel("--unregister").clean();
    assert!(home.path(".minizinc").is_symlink());
    assert_eq!(home.files("dotfiles"), [("Preferences.json".into(), "{}".into())].into());
}

#[test]
fn a_damaged_receipt_removes_nothing() {
    for line in ["Preferences.json", "oriel/../Preferences.json"] {
        let home = Home::new();
        home.write(".minizinc/Preferences.json", "{}");
        home.write(".minizinc/oriel/receipt.txt", line);
        for flag in ["--register", "--unregister"] {
            home.oriel(flag).fails_with(&["receipt.txt is damaged"]);
        }
        assert_eq!(home.files("").len(), 2);
    }
}

#[test]
fn a_prefix_takes_the_place_of_the_home_folder() {
    let home = Home::new();
    assert!(home.oriel("--register opt").clean().stdout.contains("MZN_SOLVER_PATH"));
    assert!(!home.path(".minizinc").exists());
    home.assert_solves("opt/share/minizinc/solvers");
    home.oriel("--unregister opt").clean();
    assert!(home.files("opt").is_empty());
}

#[test]
fn a_prefix_that_holds_the_program_can_be_moved() {
    let home = Home::new();
    home.copy(env!("CARGO_BIN_EXE_fzn-oriel"), "staged/bin");
    home.run(Command::new(home.path("staged/bin/fzn-oriel")).args(["--register", "staged"])).clean();
    fs::rename(home.path("staged"), home.path("final")).unwrap();
    home.assert_solves("final/share/minizinc/solvers");
}

#[test]
fn a_registration_that_cannot_be_done_is_an_error() {
    let home = Home::new();
    home.write("model.fzn", "solve satisfy;");
    home.oriel("--register model.fzn").fails_with(&["cannot", "model.fzn"]);
    for flags in ["--register --unregister", "model.fzn --register", "-a --unregister"] {
        home.oriel(flags).fails_with(&["cannot be used with"]);
    }
    assert_eq!(home.files("").len(), 1);
}
