package httpapi

import (
	"net/http"

	"github.com/lcr-adapter/lcr-adapter/adapter/internal/console"
)

// consoleFiles returns the console's static files by their paths. They need no token.
func consoleFiles() map[string]http.Handler { return console.Files() }
