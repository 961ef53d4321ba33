//! Damaged files give a sound model or an error with a position, never a panic.

use super::{JSON, TEXT};
use crate::flatzinc::decode::decode;
use crate::flatzinc::read;
use crate::model::LIMIT;

const FRAGMENTS: &str = "[ ] ( ) { } , ; : :: .. = - \" ' \\ % /* \r \0 é 0 1 0x 1e999 1.5 x b grid all true null \
    infinity -infinity union var set array _reif _imp 4611686018427387904 -4611686018427387904 \
    9223372036854775807 -9223372036854775808 99999999999999999999";

fn mutate(bytes: &mut Vec<u8>, random: &mut fastrand::Rng) {
    let span = |random: &mut fastrand::Rng| {
        let start = random.usize(..=bytes.len());
        let word = bytes[start..].iter().take_while(|byte| byte.is_ascii_alphanumeric()).count();
        start..bytes.len().min(start + [0, 1, word, word, 12][random.usize(..5)])
    };
    let (target, origin) = (span(random), span(random));
    let fragments: Vec<_> = FRAGMENTS.split(' ').collect();
    let replacement = match random.u8(..5) {
        0 => Vec::new(),
        1 => vec![random.u8(..)],
        2 => bytes[origin].to_vec(),
        _ => fragments[random.usize(..fragments.len())].into(),
    };
    bytes.splice(target, replacement);
}

#[test]
fn mutated_files_never_panic() {
    let (mut accepted, mut refused) = (0, 0);
    for seed in 0..30_000 {
        let mut random = fastrand::Rng::with_seed(seed);
        let mut bytes = Vec::from(if random.bool() { TEXT } else { JSON });
        (0..random.u8(1..4)).for_each(|_| mutate(&mut bytes, &mut random));
        let text = decode(&bytes);
        match std::panic::catch_unwind(|| read("m.fzn", &bytes))
            .unwrap_or_else(|_| panic!("seed {seed}:\n{text}"))
        {
            Ok(model) => {
                accepted += 1;
                let mut bounds = model.variables.iter().filter_map(|variable| variable.domain.bounds());
                assert!(bounds.all(|(min, max)| -LIMIT <= min && max <= LIMIT), "seed {seed}:\n{text}");
            }
            Err(error) => {
                refused += 1;
                let width = text.split('\n').nth(error.line - 1).map(|line| line.chars().count());
                let inside = width.is_some_and(|width| (1..=width + 1).contains(&error.column));
                assert!(inside && !error.cause.is_empty(), "seed {seed}: {error}\n{text}");
            }
        }
    }
    assert!(accepted > 500 && refused > 500, "{accepted} accepted, {refused} refused");
}
