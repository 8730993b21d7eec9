// Package httpapi offers an [adapter.Service] over HTTP: the JSON routes that
// openapi.json describes, health, Prometheus metrics, and the console.
//
// Every request runs in its own goroutine. Those that ask or change something count
// against the service's [adapter.Limits]. Health, status and metrics do not, so they
// answer under overload too.
package httpapi
