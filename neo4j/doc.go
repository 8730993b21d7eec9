// Package neo4j reads the relationships and node labels of a Neo4j 5 database over Bolt.
//
// A [Source] needs only read access and no plugin in the server. It
// copies the graph once, inside one read transaction. Neo4j's
// isolation is read-committed, so that copy is not a snapshot: it holds every
// relationship that existed throughout the scan and none that was never
// committed, but a write committed during the scan may be seen wholly, in part
// or not at all.
//
// A [Sync] keeps a copy up to date. With the jar of neo4j/procedures in the server,
// it follows that jar's journal, and each version of the copy is the graph after
// some whole transaction.
//
// Neither holds any state. Any number of goroutines may load from the same one.
package neo4j
