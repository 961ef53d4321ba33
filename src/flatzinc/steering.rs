//! Reads the constraint items that are not constraints: MiniZinc's `assume` and `on_restart`.

use super::scope::Scope;
use super::source::{Fault, Result};
use super::syntax::Call;
use crate::constraints::Sort;
use crate::model::{OnRestart, Real};

/// Returns whether the item is one of them.
pub fn read<'a>(call: &Call<'a>, scope: &mut Scope<'a>) -> Result<bool> {
    let Some(name) = call.name.strip_prefix("fzn_") else { return Ok(false) };
    item(name, call, scope)
        .map_err(|fault| fault.map(|cause| format!("in the constraint `{}`: {cause}", call.name)))
}

fn item<'a>(name: &str, call: &Call<'a>, scope: &mut Scope<'a>) -> Result<bool> {
    let takes = |what: &str| Err(Fault::new(call.at, format!("expected {what}, found {}", call.args.len())));
    let item = match name {
        "assume" => {
            let [vars] = &call.args[..] else { return takes("1 argument") };
            let vars = scope.vars(vars, Sort::Bool)?;
            scope.model.assumptions.extend(vars.iter());
            return Ok(true);
        }
        "on_restart_status" => {
            let [status] = &call.args[..] else { return takes("1 argument") };
            OnRestart::Status(scope.var(status, Sort::Int)?)
        }
        "on_restart_complete" => {
            let [marker] = &call.args[..] else { return takes("1 argument") };
            OnRestart::Complete(scope.var(marker, Sort::Bool)?)
        }
        "on_restart_sol_int"
        | "on_restart_sol_bool"
        | "on_restart_last_val_int"
        | "on_restart_last_val_bool" => {
            let [source, copy] = &call.args[..] else { return takes("2 arguments") };
            let sort = if name.ends_with("bool") { Sort::Bool } else { Sort::Int };
            let (source, copy) = (scope.var(source, sort)?, scope.var(copy, sort)?);
            if name.contains("sol") {
                OnRestart::Solution { source, copy }
            } else {
                OnRestart::LastValue { source, copy }
            }
        }
        "on_restart_uniform_int" => {
            let [min, max, draw] = &call.args[..] else { return takes("3 arguments") };
            let (min, max) = (scope.constant(min, Sort::Int)?, scope.constant(max, Sort::Int)?);
            if min > max {
                return Err(Fault::new(call.at, format!("the range {min}..{max} is empty")));
            }
            OnRestart::Uniform { min, max, draw: scope.var(draw, Sort::Int)? }
        }
        "on_restart_sol_float" | "on_restart_last_val_float" => {
            let [source, copy] = &call.args[..] else { return takes("2 arguments") };
            let (source, copy) = (scope.float_var(source)?, scope.float_var(copy)?);
            if name.contains("sol") {
                OnRestart::FloatSolution { source, copy }
            } else {
                OnRestart::FloatLastValue { source, copy }
            }
        }
        "on_restart_uniform_float" => {
            let [min, max, draw] = &call.args[..] else { return takes("3 arguments") };
            let (min, max) = (scope.float(min)?, scope.float(max)?);
            if min > max || !(max - min).is_finite() {
                return Err(Fault::new(call.at, format!("the range {min:?}..{max:?} is empty or endless")));
            }
            OnRestart::FloatUniform { min: Real(min), max: Real(max), draw: scope.float_var(draw)? }
        }
        _ => return Ok(false),
    };
    scope.model.on_restart.push(item);
    Ok(true)
}
