package io.github.lcradapter.plugin;

/** An edge in its stored direction, even if a path follows it backward. */
public record Edge(long source, String label, long target) {}
