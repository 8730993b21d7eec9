package fusekitest

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"time"

	"github.com/lcr-adapter/lcr-adapter/integration/internal/jvmtest"
)

const startTimeout = 4 * time.Minute

const prefixes = `PREFIX fuseki: <http://jena.apache.org/fuseki#>
PREFIX ja: <http://jena.hpl.hp.com/2005/11/Assembler#>
PREFIX tdb2: <http://jena.apache.org/2016/tdb#>
PREFIX lcr: <urn:lcr-adapter:fuseki:>
`

// logging leaves out the lines about every request.
const logging = `appender.console.type = Console
appender.console.name = console
appender.console.layout.type = PatternLayout
appender.console.layout.pattern = %-5p %c{1} %m%n
rootLogger = INFO, console
logger.requests.name = org.apache.jena.fuseki.Fuseki
logger.requests.level = WARN
logger.access.name = org.apache.jena.fuseki.Request
logger.access.level = OFF
`

// InMemory is an empty dataset, for [Service].
const InMemory = "[ a ja:MemoryDataset ]"

// InMemoryOf returns a dataset for [Service] that starts with a file's data.
func InMemoryOf(file string) string { return fmt.Sprintf("[ a ja:MemoryDataset; ja:data %q ]", file) }

// TDB2 returns a dataset for [Service]. A relative folder is inside the server's own.
func TDB2(folder string) string {
	return fmt.Sprintf("[ a tdb2:DatasetTDB2; tdb2:location %q ]", folder)
}

// WithSidecar wraps a dataset for a server that has the module's [Jar]. Settings are
// further properties, such as "lcr:headStartMicros 0".
func WithSidecar(dataset, binary string, settings ...string) string {
	return fmt.Sprintf("[ a lcr:Dataset; ja:dataset %s; lcr:binary %q; %s ]", dataset, binary, strings.Join(settings, "; "))
}

// Service returns the configuration that serves a dataset at /NAME, for queries,
// updates and the Graph Store Protocol.
func Service(name, dataset string) string {
	return fmt.Sprintf(`[] a fuseki:Service; fuseki:name %q;
  fuseki:endpoint [ fuseki:operation fuseki:query ], [ fuseki:operation fuseki:update ], [ fuseki:operation fuseki:gsp-rw ];
  fuseki:dataset %s .
`, name, dataset)
}

// Options says what server to start.
type Options struct {
	// Config is Turtle, in which the prefixes fuseki, ja, tdb2 and lcr are declared.
	Config string
	// Jars follow Fuseki's own on the class path.
	Jars []string
	// Heap is a size such as "4g", for a server that is measured. Without it, the JVM
	// is set up to start quickly.
	Heap string
}

// A Server is a running Fuseki.
type Server struct {
	port, home string
	process    *jvmtest.Process
}

// Jar returns the path of the module's jar, which it builds if need be.
func Jar(ctx context.Context) (string, error) {
	return jvmtest.HostJar(ctx, "sparql/jena", "lcr-fuseki.jar")
}

func classPath(ctx context.Context) (string, error) {
	if err := jvmtest.CheckJava(ctx, "java"); err != nil {
		return "", err
	}
	return jvmtest.ClassPath(ctx, "integration/internal/fusekitest", "jars.txt")
}

// BulkLoad makes a TDB2 database of a file, much faster than a server would.
func BulkLoad(ctx context.Context, folder, file string) error {
	jars, err := classPath(ctx)
	if err != nil {
		return err
	}
	loader := exec.CommandContext(ctx, "java", "-XX:+UseParallelGC", "-cp", jars, "tdb2.tdbloader", "--loc", folder, file)
	if output, err := loader.CombinedOutput(); err != nil {
		return fmt.Errorf("load %s into TDB2: %w\n%s", file, err, output)
	}
	return nil
}

// Start returns a running server. The caller must Close it.
func Start(ctx context.Context, options Options) (*Server, error) {
	jars, err := classPath(ctx)
	if err != nil {
		return nil, err
	}
	s := new(Server)
	if s.home, err = os.MkdirTemp("", "lcr-fuseki-"); err != nil {
		return nil, err
	}
	if err := s.run(ctx, options, append([]string{jars}, options.Jars...)); err != nil {
		return nil, errors.Join(fmt.Errorf("start Fuseki: %w", err), s.Close())
	}
	return s, nil
}

var listening = regexp.MustCompile(`Start Fuseki \(http=(\d+)\)`)

func (s *Server) run(ctx context.Context, options Options, jars []string) (err error) {
	for name, content := range map[string]string{"config.ttl": prefixes + options.Config, "log4j2.properties": logging} {
		if err := os.WriteFile(filepath.Join(s.home, name), []byte(content), 0o600); err != nil {
			return err
		}
	}
	flags := []string{"-Xmx1g", "-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC"}
	if options.Heap != "" {
		// Jena recurses along a path, and a real graph's overflows the usual stack.
		flags = []string{"-Xms" + options.Heap, "-Xmx" + options.Heap, "-Xss256m", "-XX:+AlwaysPreTouch", "-XX:+UseParallelGC"}
	}
	java := exec.Command("java", append(flags, "-XX:-UsePerfData", "-Dfile.encoding=UTF-8",
		"-cp", strings.Join(jars, string(filepath.ListSeparator)),
		"org.apache.jena.fuseki.main.cmds.FusekiMainCmd", "--localhost", "--port=0", "--config=config.ttl")...)
	java.Dir = s.home
	if s.process, err = jvmtest.Start(java, nil); err != nil {
		return err
	}
	ctx, cancel := context.WithTimeout(ctx, startTimeout)
	defer cancel()
	for {
		if found := listening.FindStringSubmatch(s.Log()); found != nil {
			s.port = found[1]
			return nil
		}
		select {
		case <-s.process.Exited():
			return fmt.Errorf("the server exited\n%s", s.Log())
		case <-ctx.Done():
			return fmt.Errorf("%w\n%s", ctx.Err(), s.Log())
		case <-time.After(50 * time.Millisecond):
		}
	}
}

// URL returns that of a path, such as "/NAME".
func (s *Server) URL(path string) string { return "http://127.0.0.1:" + s.port + path }

// Send makes one request, and returns the body of a successful reply.
func (s *Server) Send(ctx context.Context, method, path, contentType, accept string, body io.Reader) ([]byte, error) {
	request, err := http.NewRequestWithContext(ctx, method, s.URL(path), body)
	if err != nil {
		return nil, err
	}
	request.Header.Set("Content-Type", contentType)
	request.Header.Set("Accept", accept)
	response, err := http.DefaultClient.Do(request)
	if err != nil {
		return nil, err
	}
	defer func() { _ = response.Body.Close() }()
	reply, err := io.ReadAll(response.Body)
	if err == nil && response.StatusCode >= http.StatusMultipleChoices {
		return nil, fmt.Errorf("%s %s: %s: %s", method, path, response.Status, reply)
	}
	return reply, err
}

// Query returns a query's result in a media type.
func (s *Server) Query(ctx context.Context, service, query, accept string) ([]byte, error) {
	return s.Send(ctx, http.MethodPost, "/"+service, "application/sparql-query", accept, strings.NewReader(query))
}

// Update runs a SPARQL update.
func (s *Server) Update(ctx context.Context, service, update string) error {
	_, err := s.Send(ctx, http.MethodPost, "/"+service, "application/sparql-update", "*/*", strings.NewReader(update))
	return err
}

// Log returns what the server has printed.
func (s *Server) Log() string { return s.process.Output() }

// Close ends the server and removes its folder.
func (s *Server) Close() error {
	if s.process != nil {
		s.process.Kill()
	}
	return os.RemoveAll(s.home)
}
