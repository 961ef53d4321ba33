//! What `--explain-model` prints: each recovered constraint, its tiles and its strength.

use std::fmt::Display;

use crate::analysis::Notation;
use crate::analysis::strength::Strength;

/// What became of a model's expressions.
#[derive(Clone, Copy, Debug, Default)]
pub struct ViewCounts {
    pub removed_variables: u64,
    /// Operators that are inlined into their parent, and those that it reaches by a virtual call.
    pub typed_nodes: u64,
    pub dynamic_nodes: u64,
}

pub(super) struct Report<'m> {
    pub notation: Notation<'m>,
    pub lines: Vec<String>,
    /// The distinct tiles of the constraint being posted.
    tiles: Vec<String>,
}

impl<'m> Report<'m> {
    pub fn new(notation: Notation<'m>) -> Self {
        Self { notation, lines: Vec::new(), tiles: Vec::new() }
    }

    pub fn note_tile(&mut self, name: impl Display) {
        // A type's name comes with arbitrary spacing.
        let name =
            name.to_string().split_whitespace().collect::<String>().replace(',', ", ").replace('=', " = ");
        if !self.tiles.contains(&name) {
            self.tiles.push(name);
        }
    }

    /// Closes the entry of a constraint. No strength is known for one that is reified, or global.
    pub fn add(&mut self, line: u32, text: &str, strength: Option<Strength>) {
        self.lines.push(format!("line {line}: {text}"));
        self.lines.push(format!("    views: {}", self.tiles.join("; ")));
        self.lines.push(format!("    strength: {}", strength.unwrap_or(Strength::SOUND)));
        self.tiles.clear();
    }

    pub fn finish(mut self, counts: ViewCounts) -> Vec<String> {
        let ViewCounts { removed_variables, typed_nodes, dynamic_nodes } = counts;
        self.lines.push(format!(
            "{removed_variables} variables removed; {typed_nodes} typed and {dynamic_nodes} dynamic nodes"
        ));
        self.lines
    }
}
