// Package console holds the sidecar's web page, which asks the HTTP API like any other client.
package console

import (
	"embed"
	"net/http"
	"path"
	"strconv"
)

//go:embed static
var static embed.FS

// contentSecurityPolicy lets the page load only its own files, and keeps any string from becoming markup.
const contentSecurityPolicy = "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; " +
	"base-uri 'none'; form-action 'none'; frame-ancestors 'none'; require-trusted-types-for 'script'; trusted-types 'none'"

// contentTypes replaces the system's MIME table, whose type for .js browsers may refuse for a module.
var contentTypes = map[string]string{
	".html": "text/html; charset=utf-8",
	".css":  "text/css; charset=utf-8",
	".js":   "text/javascript; charset=utf-8",
	".svg":  "image/svg+xml",
}

// Files returns a handler for each file, by its path. None holds anything about the graph.
func Files() map[string]http.Handler {
	files := map[string]http.Handler{}
	entries, _ := static.ReadDir("static") // Reading embedded files cannot fail.
	for _, entry := range entries {
		route := "/console/" + entry.Name()
		if entry.Name() == "index.html" {
			route = "/"
		}
		files[route] = serve(entry.Name())
	}
	return files
}

func serve(name string) http.Handler {
	content, _ := static.ReadFile("static/" + name)
	return http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
		header := w.Header()
		header.Set("Content-Type", contentTypes[path.Ext(name)])
		header.Set("Content-Length", strconv.Itoa(len(content)))
		header.Set("Content-Security-Policy", contentSecurityPolicy)
		header.Set("Referrer-Policy", "no-referrer")
		_, _ = w.Write(content) // Only the connection can fail here.
	})
}
