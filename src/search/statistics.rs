//! The counts that a search keeps.

#[derive(Clone, Copy, Debug, Default)]
pub struct Statistics {
    pub variables: u64,
    pub propagators: u64,
    pub propagations: u64,
    pub nodes: u64,
    pub failures: u64,
    pub restarts: u64,
    pub peak_depth: u64,
    /// The decisions in force, each of which has a branch that is yet to be searched.
    pub open_nodes: u64,
    pub nogoods: u64,
    pub backjumps: u64,
    pub neighbourhoods: u64,
    pub cores: u64,
    pub reductions: u64,
    pub shared_clauses: u64,
    pub lp_failures: u64,
    pub debug_checks: u64,
    pub objective_bound: Option<i64>,
}

impl Statistics {
    /// Takes in the work of another search on the same model.
    pub fn add(&mut self, other: &Self) {
        self.propagations += other.propagations;
        self.nodes += other.nodes;
        self.open_nodes += other.open_nodes;
        self.failures += other.failures;
        self.restarts += other.restarts;
        self.nogoods += other.nogoods;
        self.backjumps += other.backjumps;
        self.neighbourhoods += other.neighbourhoods;
        self.cores += other.cores;
        self.reductions += other.reductions;
        self.shared_clauses += other.shared_clauses;
        self.lp_failures += other.lp_failures;
        self.debug_checks += other.debug_checks;
        if self.variables == 0 {
            (self.variables, self.propagators) = (other.variables, other.propagators);
        }
        self.peak_depth = self.peak_depth.max(other.peak_depth);
        self.objective_bound = self.objective_bound.max(other.objective_bound);
    }
}
