package io.github.lcradapter.plugin;

/** An {@link Edge} in the notation of the sidecar's source. */
public record NamedEdge(String source, String label, String target) {}
