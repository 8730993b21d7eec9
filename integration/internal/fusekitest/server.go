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

	"github.com/lcr-adapter/lcr-adapter/integration/internal/jvmtest"
	"github.com/lcr-adapter/lcr-adapter/integration/internal/servertest"
)

const module = "integration/internal/fusekitest"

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
	// Newest picks the latest release that is tested.
	Newest bool
}

// A Server is a running Fuseki.
type Server struct {
	*jvmtest.Process
	port, home string
}

// Jar returns the path of the module's jar, which it builds if need be.
func Jar(ctx context.Context) (string, error) {
	return jvmtest.HostJar(ctx, "sparql/jena", "lcr-fuseki.jar")
}

// BulkLoad makes a TDB2 database of a file, much faster than a server would.
func BulkLoad(ctx context.Context, folder, file string) error {
	runtime, err := jvmtest.FindRuntime(ctx, module, false)
	if err != nil {
		return err
	}
	loader := exec.CommandContext(ctx, runtime.Java, "-XX:+UseParallelGC", "-cp", runtime.ClassPath, "tdb2.tdbloader", "--loc", folder, file)
	if output, err := loader.CombinedOutput(); err != nil {
		return fmt.Errorf("load %s into TDB2: %w\n%s", file, err, output)
	}
	return nil
}

// Start returns a running server. The caller must Close it.
func Start(ctx context.Context, options Options) (*Server, error) {
	runtime, err := jvmtest.FindRuntime(ctx, module, options.Newest)
	if err != nil {
		return nil, err
	}
	home, err := os.MkdirTemp("", "lcr-fuseki-")
	if err != nil {
		return nil, err
	}
	s := &Server{home: home}
	if err := s.run(ctx, options, runtime); err != nil {
		return nil, errors.Join(fmt.Errorf("start Fuseki: %w", err), s.Close())
	}
	return s, nil
}

// Fuseki logs its port once it has started: 5.6 in the first form, and 6.2 in the second.
var listening = regexp.MustCompile(`(?:Start Fuseki \(|Port: +)http=(\d+)\D`)

func (s *Server) run(ctx context.Context, options Options, runtime jvmtest.Runtime) (err error) {
	for name, content := range map[string]string{"config.ttl": prefixes + options.Config, "log4j2.properties": logging} {
		if err := os.WriteFile(filepath.Join(s.home, name), []byte(content), 0o600); err != nil {
			return err
		}
	}
	flags := []string{"-Xmx1g", "-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC"}
	if options.Heap != "" {
		// Jena recurses along a path, and the long paths of a real graph overflow the default stack.
		flags = []string{"-Xms" + options.Heap, "-Xmx" + options.Heap, "-Xss256m", "-XX:+AlwaysPreTouch", "-XX:+UseParallelGC"}
	}
	java := exec.Command(runtime.Java, append(flags, "-XX:-UsePerfData", "-Dfile.encoding=UTF-8",
		"-cp", strings.Join(append([]string{runtime.ClassPath}, options.Jars...), string(filepath.ListSeparator)),
		"org.apache.jena.fuseki.main.cmds.FusekiMainCmd", "--localhost", "--port=0", "--config=config.ttl")...)
	java.Dir = s.home
	s.Process, err = jvmtest.Start(java, nil)
	if err != nil {
		return err
	}
	if err := s.Await(ctx, func(context.Context) bool { return listening.MatchString(s.Log()) }); err != nil {
		return fmt.Errorf("%w\n%s", err, s.Log())
	}
	s.port = listening.FindStringSubmatch(s.Log())[1]
	return nil
}

// URL returns the URL of a path on the server, such as "/NAME".
func (s *Server) URL(path string) string { return "http://127.0.0.1:" + s.port + path }

// Send makes one request, and returns the body of a successful reply.
func (s *Server) Send(ctx context.Context, method, path, contentType, accept string, body io.Reader) ([]byte, error) {
	return servertest.Send(ctx, http.DefaultClient, method, s.URL(path), contentType, accept, body)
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

// Close ends the server and removes its folder.
func (s *Server) Close() error {
	s.Kill()
	return os.RemoveAll(s.home)
}
