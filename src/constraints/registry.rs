//! The list of all globals, and the way from a global in a model to what the solver knows of it.

use std::any::{Any, TypeId};
use std::sync::LazyLock;

use super::expression::Expression;
use super::{Native, Signature};
use crate::HashMap;
use crate::model::Global;

/// The `SIGNATURES` of each global's folder.
const FOLDERS: &[&[&dyn Signature]] = &include!(concat!(env!("OUT_DIR"), "/registry.rs"));

/// Every FlatZinc predicate that states a global.
pub fn signatures() -> impl Iterator<Item = &'static dyn Signature> {
    FOLDERS.iter().copied().flatten().copied()
}

/// The global as the solver knows it, and whether a Boolean may control it.
pub fn native(global: &dyn Global) -> (&dyn Native, bool) {
    /// A signature for each type: one that can be reified, if any can.
    static BY_TYPE: LazyLock<HashMap<TypeId, &dyn Signature>> = LazyLock::new(|| {
        let reifiable = signatures().filter(|signature| signature.is_reifiable());
        signatures().chain(reifiable).map(|signature| (signature.global_type(), signature)).collect()
    });
    if let Some(expression) = global.downcast::<Expression>() {
        return (expression, expression.is_reifiable());
    }
    let signature = BY_TYPE.get(&(global as &dyn Any).type_id());
    let found = signature.and_then(|signature| Some((signature.cast(global)?, signature.is_reifiable())));
    found.unwrap_or_else(|| panic!("{} is in no list of signatures", global.name()))
}
