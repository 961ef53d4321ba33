//! A machine is a resource of capacity 1.

use super::Disjunctive;
use crate::constraints::relaxation::{Relax, RowWriter};

impl Relax for Disjunctive {
    fn relax(&self, rows: &mut RowWriter) -> Option<()> {
        rows.resource(&self.tasks, &vec![1.into(); self.tasks.len()], 1.into())
    }
}
