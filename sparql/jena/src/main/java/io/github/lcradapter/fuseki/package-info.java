/**
 * Sends the closures of SPARQL queries on a Jena dataset to a sidecar.
 *
 * <p>Commits go from a {@code JournaledDataset} through its {@code Journal} to the {@code Feeder},
 * whose thread keeps the sidecar up to date. A query's {@code PathIterator} follows a {@code
 * Route}, which has a {@code Race} for each {@code Closure} in the path. That lets Jena start, and
 * then asks the sidecar too if its {@code Feeder.State} covers the query's {@code Snapshot}.
 */
package io.github.lcradapter.fuseki;
