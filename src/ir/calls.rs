//! Who calls whom: what can run, what may recurse, and what may collect garbage.

use std::collections::HashMap;

use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};
use petgraph::visit::{Dfs, Walker};

use super::{Callee, Operation, Program};
use crate::lvm::types::ProcedureId;

/// A method slot is a node too, with an edge to each procedure that fills it, so the graph stays linear.
pub struct CallGraph {
    graph: DiGraph<(), ()>,
    nodes: HashMap<Callee, NodeIndex>,
    component: Vec<usize>,
    collects: Vec<bool>,
}

impl CallGraph {
    pub fn new(program: &Program) -> Self {
        let (mut graph, mut nodes) = (DiGraph::new(), HashMap::new());
        nodes.extend(
            (0..program.procedures.len()).map(|id| (Callee::Procedure(id), graph.add_node(()))),
        );
        for (_, class) in program.types.classes() {
            for (slot, method) in class.methods.iter().enumerate() {
                let family = *nodes
                    .entry(Callee::Method(method.introduced_by, slot))
                    .or_insert_with(|| graph.add_node(()));
                graph.add_edge(family, NodeIndex::new(method.procedure), ());
            }
        }
        let mut collects = vec![false; graph.node_count()];
        for (id, procedure) in program.procedures.iter().enumerate() {
            for statement in procedure.statements() {
                collects[id] |= statement.operation.uses_heap();
                if let Operation::Call(callee) = statement.operation {
                    graph.add_edge(NodeIndex::new(id), nodes[&callee], ());
                }
            }
        }

        // Callees come before their callers.
        let mut component = vec![0; graph.node_count()];
        for (number, members) in kosaraju_scc(&graph).into_iter().enumerate() {
            let any_collects = members
                .iter()
                .flat_map(|&node| graph.neighbors(node).chain([node]))
                .any(|node| collects[node.index()]);
            for node in members {
                (component[node.index()], collects[node.index()]) = (number, any_collects);
            }
        }
        Self {
            graph,
            nodes,
            component,
            collects,
        }
    }

    /// Whether the call may lead back to its caller.
    pub fn may_recurse(&self, caller: ProcedureId, callee: Callee) -> bool {
        self.component[caller] == self.component[self.nodes[&callee].index()]
    }

    pub fn may_collect(&self, callee: Callee) -> bool {
        self.collects[self.nodes[&callee].index()]
    }

    /// The procedures that a call may enter.
    pub fn targets(&self, callee: Callee) -> Vec<ProcedureId> {
        match callee {
            Callee::Procedure(procedure) => vec![procedure],
            Callee::Method(..) => self
                .graph
                .neighbors(self.nodes[&callee])
                .map(NodeIndex::index)
                .collect(),
        }
    }
}

pub fn remove_unreachable(program: &mut Program) {
    let CallGraph { graph, .. } = CallGraph::new(program);
    let mut reached = vec![false; graph.node_count()];
    Dfs::new(&graph, NodeIndex::new(program.main))
        .iter(&graph)
        .for_each(|node| reached[node.index()] = true);
    for (procedure, _) in program
        .procedures
        .iter_mut()
        .zip(reached)
        .filter(|(_, reached)| !reached)
    {
        procedure.blocks.clear();
    }
}
