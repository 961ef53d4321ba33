//! Solving gives back all the memory that it takes. This is a program of its own, since it counts every allocation.

use std::alloc::{GlobalAlloc, Layout, System};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::time::Duration;

use oriel::{Cancel, DetailedError, Direction, Options, Problem, Status, Value, sum};

static LIVE_BYTES: AtomicUsize = AtomicUsize::new(0);

struct Counting;

// SAFETY: every call is passed on to the system's allocator unchanged.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        LIVE_BYTES.fetch_add(layout.size(), Relaxed);
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        LIVE_BYTES.fetch_sub(layout.size(), Relaxed);
        unsafe { System.dealloc(pointer, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Counting = Counting;

/// Solves a random model in one of six ways, and compares the answer with brute force.
fn solve_one(seed: u64, cancel: &Cancel) -> Result<(), DetailedError> {
    let mut rng = fastrand::Rng::with_seed(seed);
    let (weights, most) = ([(); 4].map(|()| rng.i64(-5..=5)), rng.i64(0..=9));
    let rows: Vec<[i64; 2]> = (0..9).map(|_| [rng.i64(0..4), rng.i64(0..4)]).collect();
    let holds =
        |&[a, b, c, d]: &[i64; 4]| a != b && b != c && a != c && a * d <= most && rows.contains(&[c, d]);
    let cost = |values: [i64; 4]| values.iter().zip(weights).map(|(value, weight)| value * weight).sum();
    let best: Option<i64> =
        (0..256).map(|n| [0, 2, 4, 6].map(|shift| n >> shift & 3)).filter(holds).map(cost).min();

    let mut problem = Problem::new();
    let xs @ [a, b, c, d] = [(); 4].map(|()| problem.int(0..=3).unwrap());
    problem.all_different([a, b, c])?;
    problem.table([c, d], &rows)?;
    let (is_small, set) = (problem.reify((a * d).le(most))?, problem.set(0..=3)?);
    let is_member = problem.contains(set, a)?;
    problem.post(is_member)?;
    problem
        .set_objective(Direction::Minimize, sum(xs.into_iter().zip(weights).map(|(x, weight)| x * weight)))?;
    let options = Options::new().cancel_with(cancel).assume([is_small]);
    let outcome = match seed % 6 {
        0 => problem.solve(&options)?,
        1 => problem.solve(&options.threads(2))?,
        2 => problem.solve(&options.linear_relaxation(true))?,
        3 => problem.solve(&options.time_limit(Duration::from_secs(3600)))?,
        4 => {
            let half = problem.float_of(a)?;
            problem.float_linear([(0.5, half)], 0.0..=1.5)?;
            problem.solve(&options)?
        }
        _ => {
            // The search is dropped half way.
            assert_eq!(problem.solutions_with(options).next().is_some(), best.is_some(), "seed {seed}");
            return Ok(());
        }
    };
    let status = if best.is_some() { Status::Optimal } else { Status::Infeasible };
    assert_eq!((outcome.status, outcome.bound), (status, best.map(Value::Int)), "seed {seed}");
    Ok(())
}

#[test]
fn a_thousand_models_are_solved_without_memory_growing() {
    // One token serves all runs, as in a program that stops everything on a signal.
    let cancel = Cancel::default();
    // The first runs fill the tables that a process has only one of.
    (0..60).for_each(|seed| solve_one(seed, &cancel).unwrap());
    let before = LIVE_BYTES.load(Relaxed);
    (60..1060).for_each(|seed| solve_one(seed, &cancel).unwrap());
    let after = LIVE_BYTES.load(Relaxed);
    // Losing a byte in each run would exceed this, and what a thread that is just ending still holds does not.
    assert!(after < before + 1000, "{before} bytes have become {after}");
}
