// Package deploy tests the manifests in the folder kubernetes, against the types of the
// Kubernetes API and against the real binary.
package deploy
