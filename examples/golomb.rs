//! Finds the shortest ruler whose marks are all different distances apart.
//!
//! Run it with `cargo run --release --example golomb`.

use oriel::{Error, Int, Problem, ValueOrder, VariableOrder};

const MARKS: usize = 8;

fn main() -> Result<(), Error> {
    let mut problem = Problem::new();
    let marks: Vec<Int> =
        (0..MARKS).map(|_| problem.int(0..=(MARKS * MARKS) as i64)).collect::<Result<_, _>>()?;
    problem.post(marks[0].eq(0))?;
    for pair in marks.windows(2) {
        problem.post(pair[0].lt(pair[1]))?;
    }
    // The distances are views, not variables.
    let pairs = (0..MARKS).flat_map(|j| (0..j).map(move |i| (i, j)));
    problem.all_different(pairs.map(|(i, j)| marks[j] - marks[i]))?;

    problem.branch(marks.iter().copied(), VariableOrder::Given, ValueOrder::Min)?;
    for ruler in problem.minimize(marks[MARKS - 1])? {
        println!("{:?}", marks.iter().map(|&mark| ruler[mark]).collect::<Vec<_>>());
    }
    Ok(())
}
