//! `diffn` against brute force.

use super::{Diffn, Rectangle};
use crate::constraints::scheduling::generators::{EXTREME_TIMES, among, extreme_sizes, size};
use crate::harness::Case;

#[test]
fn diffn() {
    Case::new("diffn").instances(400).check(|g| {
        let rarity = g.pick(&[3, 12]);
        g.space = g.space.min(256);
        let rectangles = g.several(0..=5, |g| Rectangle {
            origin: [(); 2].map(|()| g.int_in(-1..=3)),
            size: [(); 2].map(|()| size(g, -1..=3, rarity)),
        });
        Diffn { rectangles, strict: g.one_in(2) }
    });
}

#[test]
fn extreme_times_and_sizes() {
    Case::new("extreme diffn").instances(150).check(|g| {
        let sizes = extreme_sizes(g);
        let rectangles = g.several(2..=4, |g| Rectangle {
            origin: [(); 2].map(|()| among(g, EXTREME_TIMES)),
            size: [(); 2].map(|()| among(g, sizes)),
        });
        Diffn { rectangles, strict: g.one_in(2) }
    });
}
