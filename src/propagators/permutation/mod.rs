//! Variables that take different values: `all_different`, `inverse`, `circuit` and `subcircuit`.

mod connected;
mod different_bounds;
mod different_domains;
mod different_values;
mod hall_intervals;
mod inverse;
mod subtours;

pub use connected::Connected;
pub use different_bounds::DifferentBounds;
pub use different_domains::DifferentDomains;
pub use different_values::DifferentValues;
pub use inverse::Inverse;
pub use subtours::Subtours;

use crate::kernel::Store;
use crate::views::IntVar;

/// Whether no open variable occurs twice.
fn are_independent(store: &Store, vars: &[IntVar]) -> bool {
    let mut open: Vec<_> = vars.iter().filter(|x| !x.is_fixed(store)).map(|x| x.var()).collect();
    open.sort_unstable();
    open.windows(2).all(|pair| pair[0] != pair[1])
}
