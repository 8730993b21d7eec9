package io.github.lcradapter.plugin;

/** A point in the history of a source. Positions are comparable only within one epoch. */
public record Version(String source, String epoch, long position) {}
