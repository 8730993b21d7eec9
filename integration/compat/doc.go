// Package compat holds the working tree to the last release, which it takes from git
// history. Each test lists facts about both, and fails on any that only the release has.
package compat
