// Arranges edges as trees below the given nodes, which is what layout.js can place.

export const otherEnd = ([from, , to], name) => (from === name ? to : from);

// Returns the nodes, each after its parent, and the further edges that join two of them. Of the edges that lead to a
// new node it takes the cheapest, and of those the first. An edge that nothing leads to starts a tree of its own.
export function forest(starts, edges, cost = () => 0) {
  const nodes = new Map(starts.map((name) => [name, { name, given: true, depth: 0 }]));
  const isOpen = ([from, , to]) => !nodes.has(from) || !nodes.has(to);
  for (let open = edges.filter(isOpen); open.length; open = open.filter(isOpen)) {
    const offers = open.map((edge) => ({ edge, parent: nodes.get(edge[0]) ?? nodes.get(edge[2]) })).filter(({ parent }) => parent);
    if (offers.length) {
      const { edge, parent } = offers.reduce((best, offer) => (cost(offer) < cost(best) ? offer : best));
      const name = otherEnd(edge, parent.name);
      nodes.set(name, { name, edge, parent, depth: parent.depth + 1 });
    } else {
      nodes.set(open[0][0], { name: open[0][0], depth: 0 });
    }
  }
  const taken = new Set([...nodes.values()].map((node) => node.edge));
  const further = edges.filter((edge) => !taken.has(edge)).map((edge) => ({ edge, from: nodes.get(edge[0]), to: nodes.get(edge[2]) }));
  return { nodes: [...nodes.values()], further };
}
