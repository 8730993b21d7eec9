package io.github.lcradapter.plugin;

/**
 * A node of a tree.
 *
 * @param depth the length of a shortest path between the node and any of the given ones
 * @param previous the other end of the edge of one such path that touches the node, or null at
 *     depth 0. It need not be in the tree itself, unless the path is a closure.
 * @param label the label of that edge, or null at depth 0
 */
public record Visit(String node, long depth, String previous, String label) {}
