package io.github.lcradapter.plugin;

import java.util.Optional;

/**
 * The state that a sidecar reports.
 *
 * @param phase {@code loading}, {@code indexing}, {@code ready} or {@code failed}
 * @param error why the load or the index build failed, or empty
 * @param syncError why the sidecar is not keeping up with its source, or empty
 * @param version absent unless the sidecar follows a journal
 * @param ageSeconds how long ago the graph was last known to be up to date
 * @param overlayEdges the edges added or removed since the indexes were built
 * @param loads how often the whole source has been read
 */
public record SidecarStatus(
    String phase,
    String error,
    String syncError,
    Optional<Version> version,
    double ageSeconds,
    long nodes,
    long edges,
    long overlayEdges,
    long loads,
    long rebuilds) {}
