//! The program carries `mznlib/`, and Cargo cannot tell by itself that a file there is new.

fn main() {
    println!("cargo::rerun-if-changed=mznlib");
}
