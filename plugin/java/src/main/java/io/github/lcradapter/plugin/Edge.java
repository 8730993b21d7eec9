package io.github.lcradapter.plugin;

/** An edge as the graph has it, whichever way a path follows it. */
public record Edge(long source, String label, long target) {}
