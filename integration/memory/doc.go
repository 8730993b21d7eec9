// Package memory tests the real binary under a memory limit.
//
// Each test makes a control group below its own, for the one process that it starts. Where it
// cannot, it sets GOMEMLIMIT and checks the peak resident size instead.
// LCR_TEST_EFFORT above 1 makes the graphs several times as large, and the runs that many times as long.
package memory
