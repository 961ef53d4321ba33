//! An ordered partition of a graph's vertices, refined until the vertices of a cell have like neighbours.
//!
//! A cell is named by the position at which it starts. Refinement depends only on positions, colours and
//! labels, so an isomorphism between two partitions survives it. Splits are undone in reverse.

use super::super::Budget;
use super::graph::{Graph, mix};

#[derive(Clone)]
pub struct Partition<'g> {
    graph: &'g Graph,
    /// The vertices, cell by cell.
    order: Vec<u32>,
    vertices: Vec<Vertex>,
    /// By position, for those at which a cell starts.
    cells: Vec<Cell>,
    /// The cells that were split off, oldest first.
    splits: Vec<u32>,
    /// The cells whose neighbours are still to be looked at.
    pending: Vec<u32>,
    /// The cells with vertices that have a weight.
    touched: Vec<u32>,
}

#[derive(Clone, Copy, Default)]
struct Vertex {
    position: u32,
    cell: u32,
    /// The sum of the labels on its edges to the cell being looked at, or 0.
    weight: u64,
}

#[derive(Clone, Copy, Default)]
struct Cell {
    len: u32,
    /// So many at its end have a weight.
    weighted: u32,
    is_pending: bool,
}

impl<'g> Partition<'g> {
    /// By colour, and not yet refined.
    pub fn new(graph: &'g Graph) -> Self {
        let count = graph.colours.len();
        let key = |v: u32| (v >= graph.variables, graph.colours[v as usize]);
        let mut keyed: Vec<_> = (0..count as u32).map(|v| (key(v), v)).collect();
        keyed.sort_unstable();
        let (mut vertices, mut cells) = (vec![Vertex::default(); count], vec![Cell::default(); count]);
        let (mut pending, mut cell) = (Vec::new(), 0);
        for members in keyed.chunk_by(|a, b| a.0 == b.0) {
            cells[cell as usize] = Cell { len: members.len() as u32, weighted: 0, is_pending: true };
            for (position, member) in (cell..).zip(members) {
                vertices[member.1 as usize] = Vertex { position, cell, weight: 0 };
            }
            pending.push(cell);
            cell += members.len() as u32;
        }
        let order = keyed.into_iter().map(|member| member.1).collect();
        Self { graph, order, vertices, cells, splits: Vec::new(), pending, touched: Vec::new() }
    }

    pub fn cell_of(&self, vertex: u32) -> u32 {
        self.vertices[vertex as usize].cell
    }

    pub fn members(&self, cell: u32) -> &[u32] {
        &self.order[cell as usize..][..self.cells[cell as usize].len as usize]
    }

    pub fn is_alone(&self, vertex: u32) -> bool {
        self.cells[self.cell_of(vertex) as usize].len == 1
    }

    /// The cells that were split off; their number is a mark to undo to.
    pub fn splits(&self) -> &[u32] {
        &self.splits
    }

    pub fn undo(&mut self, mark: usize) {
        for cell in self.splits.drain(mark..).rev() {
            let parent = self.vertices[self.order[cell as usize - 1] as usize].cell;
            let len = self.cells[cell as usize].len;
            for &vertex in &self.order[cell as usize..][..len as usize] {
                self.vertices[vertex as usize].cell = parent;
            }
            self.cells[parent as usize].len += len;
        }
    }

    /// Gives a vertex that is not alone a cell of its own, and refines.
    pub fn single_out(&mut self, vertex: u32, budget: &mut Budget) -> u64 {
        self.weigh(vertex, 1);
        let trace = self.split_touched(0);
        trace ^ self.refine(budget)
    }

    /// Returns a hash of the splits, which is the same for isomorphic partitions. If the budget runs out, the
    /// partition is left coarser.
    pub fn refine(&mut self, budget: &mut Budget) -> u64 {
        let (mut trace, mut members) = (0, Vec::new());
        while let Some(cell) = self.pending.pop() {
            self.cells[cell as usize].is_pending = false;
            if budget.is_spent() {
                continue;
            }
            members.clear();
            members.extend_from_slice(self.members(cell));
            for &member in &members {
                let neighbours = self.graph.neighbours.of(member);
                budget.spend(1 + neighbours.len());
                neighbours.iter().for_each(|&(neighbour, label)| self.weigh(neighbour, label));
            }
            trace = self.split_touched(trace);
        }
        trace
    }

    /// Adds a label, which is not 0, to the vertex's weight.
    fn weigh(&mut self, vertex: u32, label: u32) {
        let Vertex { position, cell: start, weight } = self.vertices[vertex as usize];
        let cell = &mut self.cells[start as usize];
        if cell.len == 1 {
            return;
        }
        self.vertices[vertex as usize].weight += u64::from(label);
        if weight == 0 {
            if cell.weighted == 0 {
                self.touched.push(start);
            }
            cell.weighted += 1;
            let to = start + cell.len - cell.weighted;
            self.vertices[self.order[to as usize] as usize].position = position;
            self.vertices[vertex as usize].position = to;
            self.order.swap(position as usize, to as usize);
        }
    }

    fn split_touched(&mut self, mut trace: u64) -> u64 {
        self.touched.sort_unstable();
        while let Some(cell) = self.touched.pop() {
            trace = self.split(cell, trace);
        }
        trace
    }

    /// Splits a cell by weight. The lightest vertices, as a rule those with none, keep its name.
    fn split(&mut self, start: u32, mut trace: u64) -> u64 {
        let Cell { len, weighted, is_pending } = self.cells[start as usize];
        let (first, end, mark) = (start + len - weighted, start + len, self.splits.len());
        let vertices = &mut self.vertices;
        self.order[first as usize..end as usize].sort_unstable_by_key(|&v| vertices[v as usize].weight);
        self.cells[start as usize] = Cell { len: first - start, weighted: 0, is_pending };
        let (mut cell, mut last_weight) = (start, 0);
        for position in first..end {
            let vertex = &mut vertices[self.order[position as usize] as usize];
            if vertex.weight != last_weight && position > start {
                cell = position;
                self.cells[cell as usize] = Cell::default();
                self.splits.push(cell);
                trace = mix(trace ^ u64::from(cell) << 32).wrapping_add(vertex.weight);
            }
            last_weight = vertex.weight;
            *vertex = Vertex { position, cell, weight: 0 };
            self.cells[cell as usize].len += 1;
        }
        // What the whole cell and all parts but one have told, that one need not.
        let parts = || [start].into_iter().chain(self.splits[mark..].iter().copied());
        let spared = parts().max_by_key(|&part| self.cells[part as usize].len).filter(|_| !is_pending);
        for part in parts().filter(|&part| Some(part) != spared) {
            if !std::mem::replace(&mut self.cells[part as usize].is_pending, true) {
                self.pending.push(part);
            }
        }
        trace
    }
}
