//! The energy of the tasks fits between their earliest start and their latest end. The LP also separates cuts on the completion times
//! of those that are present.

use super::Cumulative;
use crate::constraints::relaxation::{Expr, Load, Relax, Resource, RowWriter};
use crate::constraints::scheduling::Task;

impl Relax for Cumulative {
    fn relax(&self, rows: &mut RowWriter) -> Option<()> {
        let demands: Vec<Expr> = self.demands.iter().map(|&x| rows.value(x)).collect();
        let capacity = rows.value(self.capacity);
        rows.resource(&self.tasks, &demands, capacity)
    }
}

impl RowWriter<'_> {
    pub fn resource(&mut self, tasks: &[Task], demands: &[Expr], capacity: Expr) -> Option<()> {
        let (mut loads, mut energy, mut window) = (Vec::new(), Expr::from(0), None::<(i64, i64)>);
        for (task, demand) in tasks.iter().zip(demands) {
            let [start, duration] = [task.start, task.duration].map(|x| self.value(x));
            let present = task.present.map_or(1.into(), |b| self.value(b));
            let [starts, durations, heights] =
                [self.bounds(&start)?, self.bounds(&duration)?, self.bounds(demand)?];
            let (release, shortest, lowest) = (starts.0, durations.0.max(0), heights.0.max(0));
            if present.value() == Some(1) {
                // The duration times the demand, less the product of their excesses over their minima.
                energy = energy + duration * lowest + (demand.clone() - lowest) * shortest;
                loads.extend((shortest > 0 && lowest > 0).then_some(Load {
                    start,
                    release,
                    duration: shortest,
                    demand: lowest,
                }));
            } else {
                energy = energy + present * shortest * lowest;
            }
            let end = starts.1 + durations.1.max(0);
            window = Some(window.map_or((release, end), |(from, to)| (from.min(release), to.max(end))));
        }
        let (from, to) = window?;
        self.at_most(energy, capacity.clone() * (to - from));
        let capacity = self.range(&capacity).1.filter(|&capacity| capacity > 0 && loads.len() > 1)?;
        self.relaxation.resources.push(Resource { capacity, loads });
        Some(())
    }
}
