/**
 * The part of lcr-adapter that runs inside Neo4j. Its interface is Cypher and the {@code lcr.*}
 * settings; a class is public only where Neo4j needs that to load it.
 *
 * <p>{@link CommitListener} writes each commit to a {@link Journal} before the commit returns, and
 * the sidecar follows that journal. A call names the journal's last position that matters to it,
 * and the sidecar answers only from there on. {@link Caller} decides whether the sidecar can answer
 * at all; otherwise {@link Traversal} does.
 */
package io.github.lcradapter.neo4j;
