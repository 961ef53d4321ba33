//! Tangents below convex functions, at the relaxation's solution (Kelley 1960).
//!
//! A line of any slope lies below a convex function if its height comes from the function's conjugate. So an error in the slope costs
//! nothing, and that in the height is added.

use super::Separator;
use super::cut::Cut;
use crate::constraints::relaxation::{Convex, Curve, Row};
use crate::lp::program::Program;

/// The relative error by which a solution must lie below the function.
const TOLERANCE: f64 = 1e-9;
const STEEPEST: f64 = 1e8;

pub struct Tangents;

impl Separator for Tangents {
    fn separate(&mut self, program: &mut Program, cuts: &mut Vec<Row>) {
        cuts.extend(program.relaxation.curves.iter().filter_map(|curve| tangent(curve, program)));
        program.work += 10 * program.relaxation.curves.len() as u64;
    }
}

fn tangent(curve: &Curve, program: &Program) -> Option<Row> {
    match *curve {
        // The chord between the two nearest integers.
        Curve::Square { ref x, ref z } => {
            let below = Some(x.at(&program.point)?.floor()).filter(|below| below.abs() < 1e9)? as i64;
            let mut cut = Cut::at_most((below * (below + 1)).into());
            cut.add_expr(2 * below + 1, x)?;
            cut.add_expr(-1, z)?;
            cut.into_row(program)
        }
        Curve::Real { function, x, z } => {
            let [at, height] = [x, z].map(|(column, sign)| sign * program.point[column as usize]);
            let (slope, conjugate) = match function {
                Convex::Square => {
                    let at = at.clamp(-STEEPEST, STEEPEST);
                    (2.0 * at, [at * at, 0.0])
                }
                Convex::Exp => {
                    let slope = at.exp().clamp(1.0 / STEEPEST, STEEPEST);
                    (slope, [slope * slope.ln(), -slope])
                }
                Convex::MinusLn => {
                    let rate = 1.0 / at.clamp(1.0 / STEEPEST, STEEPEST);
                    (-rate, [-1.0, -rate.ln()])
                }
                Convex::MinusSqrt => {
                    let rate = 0.5 / at.clamp(1.0 / STEEPEST, STEEPEST).sqrt();
                    (-rate, [0.25 / rate, 0.0])
                }
            };
            let size = conjugate[0].abs() + conjugate[1].abs();
            let upper = conjugate[0] + conjugate[1] + 1e-14 * size;
            let mut terms = vec![(x.0, slope * x.1), (z.0, -z.1)];
            terms.retain(|term| term.1 != 0.0);
            terms.sort_unstable_by_key(|term| term.0);
            (slope * at - height - upper > TOLERANCE * (1.0 + size)).then(|| Row::at_most(terms, upper, true))
        }
    }
}
