/**
 * Sends the closures of SPARQL queries on a Jena dataset to a sidecar.
 *
 * <p>Writes go from a {@code JournaledDataset} through its {@code Journal} to the {@code Feeder},
 * whose thread keeps the child up to date. A query's {@code ClosureIterator} gives Jena a head
 * start, and then asks the child if the feeder's {@code Head} is the version that the query reads.
 */
package io.github.lcradapter.fuseki;
