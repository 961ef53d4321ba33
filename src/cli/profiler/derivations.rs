//! The `info` of a failed node, from which the profiler's nogood analysis learns what each nogood rests on.

use serde_json::json;

use super::wire::NodeId;
use crate::HashMap;
use crate::kernel::{Antecedent, Atom, Engine, Origin};
use crate::lower::Legend;
use crate::model::Model;

#[derive(Default)]
pub struct Derivations {
    /// Ascending: the lines of the constraint items. The profiler knows an item by its place among them.
    lines: Vec<u32>,
    /// The node of each nogood, by its fingerprint.
    nodes: HashMap<u64, NodeId>,
}

impl Derivations {
    pub fn new(model: &Model) -> Self {
        let mut lines: Vec<u32> =
            model.constraints.iter().map(|it| it.line).filter(|&line| line > 0).collect();
        lines.dedup();
        Self { lines, nodes: HashMap::default() }
    }

    /// The constraints and the earlier nogoods behind the one that the engine has just derived.
    pub fn info(&self, engine: &Engine, legend: &Legend) -> String {
        let (mut reasons, mut nodes) = (Vec::new(), Vec::new());
        for antecedent in engine.antecedents() {
            match antecedent {
                Antecedent::Nogood(clause) => nodes.extend(self.nodes.get(&fingerprint(clause))),
                Antecedent::Other(Origin::Constraint(index)) => {
                    reasons.extend(self.lines.binary_search(&legend.line(index)).ok());
                }
                Antecedent::Other(_) => {}
            }
        }
        reasons.sort_unstable();
        reasons.dedup();
        let nogoods = nodes.iter().map(|id: &NodeId| json!({ "nid": id.node, "rid": id.tree, "tid": 0 }));
        json!({ "reasons": reasons, "nogoods": Vec::from_iter(nogoods) }).to_string()
    }

    pub fn note(&mut self, nogood: &[Atom], node: NodeId) {
        self.nodes.insert(fingerprint(nogood.to_vec()), node);
    }
}

fn fingerprint(mut clause: Vec<Atom>) -> u64 {
    clause.sort_unstable();
    fxhash::hash64(&clause)
}
