//! The work that a worker has saved up beside the main one of its thread.

#[derive(Default)]
pub struct Allowance {
    /// The work that it may have done by now, and that of the main worker when this was last brought up to date.
    due: f64,
    main_work: u64,
}

impl Allowance {
    /// Grants `ratio` for each unit of the main worker's work since the last call. Returns the worker's part of all that
    /// the two may have done.
    pub fn share(&mut self, ratio: f64, main_work: u64) -> f64 {
        self.due += ratio * (main_work - std::mem::replace(&mut self.main_work, main_work)) as f64;
        self.due / (self.due + main_work as f64).max(1.0)
    }
}
