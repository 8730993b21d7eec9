package adapter

import "github.com/lcr-adapter/lcr-adapter/adapter/internal/dataset"

// A Version is a point in the history of a source.
type Version struct {
	// Source tells one database from any other.
	Source string `json:"source"`
	// Positions compare only within one epoch.
	Epoch    string `json:"epoch"`
	Position uint64 `json:"position"`
}

// Token is the form in which users hold a version, also across releases.
func (v Version) Token() string { return dataset.Version(v).Token() }

// IsLocal reports whether one sidecar began the version's history, so that no other has it.
func (v Version) IsLocal() bool { return dataset.Version(v).IsLocal() }

// ParseVersion is the inverse of [Version.Token].
func ParseVersion(token string) (Version, error) {
	version, err := dataset.ParseVersion(token)
	return Version(version), err
}
