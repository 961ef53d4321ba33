//! Lists the globals that `src/constraints/mod.rs` declares, so that one line there registers one.
//!
//! A macro could declare the modules and list them too, but `rustfmt` would not find their files.

use std::path::Path;
use std::{env, fs, io};

const REGISTRY: &str = "src/constraints/mod.rs";

fn main() -> io::Result<()> {
    // The program carries `mznlib/`, and Cargo cannot tell by itself that a file there is new.
    println!("cargo::rerun-if-changed=mznlib");
    println!("cargo::rerun-if-changed={REGISTRY}");

    let registry = fs::read_to_string(REGISTRY)?;
    let folders = registry.lines().filter_map(|line| line.strip_prefix("pub mod ")?.split(';').next());
    let list: String = folders.map(|folder| format!("super::{folder}::SIGNATURES, ")).collect();
    let out = env::var_os("OUT_DIR").expect("Cargo sets OUT_DIR");
    fs::write(Path::new(&out).join("registry.rs"), format!("[{list}]"))
}
