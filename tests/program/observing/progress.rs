//! The line of progress, in the log and on a terminal.

use std::fs::{self, File};
use std::io::Read;
use std::process::Stdio;

use rustix::pty::{OpenptFlags, grantpt, openpt, ptsname, unlockpt};

use crate::stopping::{market_split, read_through, signal, start};
use crate::support::{Process, oriel_command};

#[test]
fn the_log_has_the_best_value_its_bound_and_the_gap() {
    let mut process = start("-v", &market_split(true));
    let log = read_through(&mut process.0.stderr, "gap");
    let words: Vec<_> = log.lines().last().unwrap().split([' ', ',', '%']).collect();
    let after =
        |name| words[words.iter().position(|&word| word == name).unwrap() + 1].parse::<f64>().unwrap();
    assert!((100.0 * (1.0 - after("bound") / after("best")) - after("gap")).abs() < 0.01, "{log}");
    assert!(words.contains(&"conflicts") && !log.contains('\x1b'));
    assert!(signal(process, "INT").values("total")[0] as f64 <= after("best"));
}

#[test]
fn a_terminal_shows_one_line_and_is_left_clean() {
    let controller = openpt(OpenptFlags::RDWR | OpenptFlags::NOCTTY).unwrap();
    grantpt(&controller).and_then(|()| unlockpt(&controller)).unwrap();
    let name = ptsname(&controller, Vec::new()).unwrap();
    let terminal = File::options().write(true).open(name.to_str().unwrap()).unwrap();
    let model = tempfile::NamedTempFile::new().unwrap();
    fs::write(&model, market_split(false)).unwrap();
    let mut command = oriel_command("-t 50000");
    command.arg(model.path()).env("TERM", "xterm").stdout(Stdio::piped()).stderr(terminal);
    let process = Process(command.spawn().unwrap());
    drop(command);

    let (mut screen, mut shown) = (File::from(controller), Vec::new());
    while !String::from_utf8_lossy(&shown).contains(" s: solutions 0, conflicts ") {
        shown.push(0);
        screen.read_exact(shown.last_chunk_mut::<1>().unwrap()).unwrap();
    }
    assert_eq!(signal(process, "INT").stdout, "=====UNKNOWN=====\n");
    // A terminal whose other end is closed reports an error, not the end of a file.
    let _ = screen.read_to_end(&mut shown);
    assert!(shown.ends_with(b"\r\x1b[K") && !shown.contains(&b'\n'), "{shown:?}");
}
