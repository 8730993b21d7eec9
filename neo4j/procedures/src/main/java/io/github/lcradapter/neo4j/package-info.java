/**
 * The part of lcr-adapter that runs inside Neo4j. Its interface is Cypher and the {@code lcr.*}
 * settings; a class is public only where Neo4j needs that to load it.
 *
 * <p>{@link CommitListener} writes each commit to a {@link Journal} before the commit returns, and
 * the sidecar follows that journal. A call sends the position of the last change to its
 * relationship types, and the sidecar answers only once it has reached that position. {@link
 * CallContext} decides whether the sidecar can answer; otherwise {@link LocalEvaluator} does.
 */
package io.github.lcradapter.neo4j;
