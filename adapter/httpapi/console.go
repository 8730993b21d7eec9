package httpapi

import "net/http"

// consoleFiles returns the console's static files by their paths. They need no token.
func consoleFiles() map[string]http.Handler { return nil }
