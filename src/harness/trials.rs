//! Runs a test once for each of its seeds, and says how to replay the one that fails.

use fastrand::Rng;

const SEED: &str = "ORIEL_TEST_SEED";
const SCALE: &str = "ORIEL_TEST_SCALE";

/// One run of a seeded test.
pub struct Trial<'a> {
    pub rng: Rng,
    /// What to print if the run fails.
    pub instance: String,
    name: &'a str,
    seed: u64,
}

impl Drop for Trial<'_> {
    fn drop(&mut self) {
        if std::thread::panicking() {
            eprintln!("`{}` failed; replay with {SEED}={}\n{}", self.name, self.seed, self.instance);
        }
    }
}

/// Runs `count` trials, whose randomness depends only on `name` and their number.
pub fn run(name: &str, count: u64, mut test: impl FnMut(&mut Trial)) {
    let seeds = setting(SEED).map_or(0..count * setting(SCALE).unwrap_or(1), |seed| seed..seed + 1);
    for seed in seeds {
        let rng = Rng::with_seed(fxhash::hash64(&(name, seed)));
        test(&mut Trial { rng, instance: String::new(), name, seed });
    }
}

/// Fails if the trials together never met `what`, and so proved nothing about it.
#[track_caller]
pub fn assert_met(count: u64, what: &str) {
    assert!(count > 0 || setting(SEED).is_some(), "the test is vacuous: it met no {what}");
}

fn setting(name: &str) -> Option<u64> {
    let text = std::env::var(name).ok()?;
    Some(text.parse().unwrap_or_else(|_| panic!("{name} must be a natural number, not `{text}`")))
}
