// Package decycle makes directed graphs acyclic and non-negative matrices
// stable, with the least damage and a proof.
//
// Make a [Graph] with a [Builder], [FromEdges], [FromMatrix] or [FromDirected],
// or read one with package graphio. [Graph.Select] leaves out edges, or gives the
// graph between groups of vertices, such as packages. Then ask a question:
//
//   - [Check]: is there a cycle, and where?
//   - [MAS]: which edges, as light as possible, must go to leave no cycle?
//   - [FVS]: which vertices, as few or as cheap as possible, must go to leave no cycle?
//   - [MaxMAS]: what is the least r such that cutting r at each vertex leaves no cycle?
//   - [MinRho]: how low can the spectral radius go within a budget at each vertex?
//   - [Rho]: what are the spectral radius and a minimal leading eigenvector?
//   - [Stabilize]: what is the closest stable matrix?
//   - [Immunize]: which vertices, or what share of each, must go to make it stable?
//   - [Switching]: which couplings must go to make some modes stable under any switching?
//
// Results refer to vertices and edges by their numbers in the graph.
// [Graph.Names], [Graph.EdgeList], [Graph.NodeIDs] and [Graph.EdgeIDs] translate
// them. Each result has a Document method, whose value can be saved as JSON and
// rechecked by package verify. When the constraints leave no solution, the error
// is an [*InfeasibleError] that says why.
//
// Matrix entry (a, b) is the edge a → b. An edge that lies on no cycle is never
// cut or reduced, and no result depends on the number of threads.
package decycle
