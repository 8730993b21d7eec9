// Package statedir keeps a checkpoint and a log of later changes in one directory,
// so that nothing acknowledged is lost when the process or the machine stops.
//
//	state.json           the format version, the kind of source, and the epochs of the versions
//	checkpoint.lcr       everything up to some position, and the first log that may go beyond
//	changes-000007.log   records, each with the position after the one before
//	log-end              how far the last log goes
//	*.tmp                a file that is not whole yet
//
// Every file but log-end gets its name by a rename after a sync, so a file that has its name
// is whole. Only the end of a log can be torn.
//
// The log is written here because it must tell a torn end from damage to what was
// synced, and run on a file system that tests can crash. The libraries that do both
// come with a whole database.
//
// [Dir.Save] may run beside the other methods, which are for one goroutine at a time.
package statedir
