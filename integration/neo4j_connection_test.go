package integration

import (
	"net"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/lcr-adapter/lcr-adapter/integration/internal/neo4jtest"
	"github.com/lcr-adapter/lcr-adapter/neo4j"
)

func TestEverySchemeLoads(t *testing.T) {
	db := emptyDatabase(t)
	db.run(t, "CREATE ({name: 'a'})-[:R]->({name: 'b'})", nil)
	for _, scheme := range []string{"bolt", "bolt+s", "bolt+ssc", "neo4j", "neo4j+s", "neo4j+ssc"} {
		t.Run(scheme, func(t *testing.T) {
			source := db.source("name")
			source.URI = scheme + "://" + db.Address
			if strings.HasSuffix(scheme, "+s") {
				source.CAFile = db.CAFile
			}
			wantEdges(t, load(t, source), edge("a", "R", "b"))
		})
	}
	t.Run("named user and database", func(t *testing.T) {
		db.run(t, "CREATE OR REPLACE USER reader SET PASSWORD 'pässword with spaces' CHANGE NOT REQUIRED", nil)
		source := neo4j.Source{URI: db.URI(), User: "reader", Password: "pässword with spaces", Database: "neo4j", Key: "name"}
		wantEdges(t, load(t, source), edge("a", "R", "b"))
	})
	t.Run("CA file with a byte-order mark and CRLF", func(t *testing.T) {
		certificate, err := os.ReadFile(db.CAFile)
		if err != nil {
			t.Fatal(err)
		}
		source := db.source("name")
		source.URI = "bolt+s://" + db.Address
		source.CAFile = writeFile(t, "\uFEFF"+strings.ReplaceAll(string(certificate), "\n", "\r\n"))
		wantEdges(t, load(t, source), edge("a", "R", "b"))
	})
}

func TestRefusalsNameTheCause(t *testing.T) {
	db := database{sharedServer(t)}
	stranger, err := neo4jtest.WriteCertificate(t.TempDir())
	if err != nil {
		t.Fatal(err)
	}
	// Wrong passwords lock a user out for a while, so they are tried on one made for it.
	db.run(t, "CREATE OR REPLACE USER forgetful SET PASSWORD 'right-password' CHANGE NOT REQUIRED", nil)
	db.run(t, "CREATE OR REPLACE USER newcomer SET PASSWORD 'first-password' CHANGE REQUIRED", nil)
	otherName := strings.Replace(db.Address, "127.0.0.1", "localhost", 1)

	for _, scheme := range []string{"bolt", "neo4j"} {
		plain, secure := scheme+"://"+db.Address, scheme+"+s://"+db.Address
		for _, test := range []struct {
			name   string
			source neo4j.Source
			want   string
		}{
			{"wrong password", neo4j.Source{URI: plain, User: "forgetful", Password: "not-this-one"}, `wrong password for user "forgetful"`},
			{"no password", neo4j.Source{URI: plain}, "requires a password"},
			{"expired password", neo4j.Source{URI: plain, User: "newcomer", Password: "first-password"}, "must be changed"},
			{"unknown database", neo4j.Source{URI: plain, Password: db.Password, Database: "nowhere"}, `database "nowhere" does not exist`},
			{"system roots", neo4j.Source{URI: secure, Password: db.Password}, "certificate is not trusted"},
			{"another CA", neo4j.Source{URI: secure, Password: db.Password, CAFile: stranger}, "certificate is not trusted"},
			{"another host name", neo4j.Source{URI: scheme + "+s://" + otherName, Password: db.Password, CAFile: db.CAFile}, "wanted to match localhost"},
		} {
			t.Run(scheme+"/"+test.name, func(t *testing.T) { wantRefusal(t, test.source, test.want, test.source.URI) })
		}
	}
}

func TestNoServerAtTheAddress(t *testing.T) {
	t.Parallel()
	closed, err := neo4jtest.UnusedAddress()
	if err != nil {
		t.Fatal(err)
	}
	web := httptest.NewServer(http.NotFoundHandler())
	defer web.Close()
	silent, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = silent.Close() }()

	for _, test := range []struct{ uri, want string }{
		{"bolt://" + closed, "unreachable"},
		{"neo4j://" + closed, "unreachable"},
		{"neo4j+s://" + closed, "connection refused"},
		{"bolt+ssc://" + web.Listener.Addr().String(), "if the server has TLS turned off, use bolt://"},
		{"bolt://" + silent.Addr().String(), "did not answer"},
	} {
		wantRefusal(t, neo4j.Source{URI: test.uri, Password: "s3cret-word"}, test.want, test.uri)
	}
}

func TestBadSettingsAreRefused(t *testing.T) {
	closed, err := neo4jtest.UnusedAddress()
	if err != nil {
		t.Fatal(err)
	}
	const password = "s3cret-word"
	for _, test := range []struct{ uri, caFile, want string }{
		{"", "", "bolt://HOST:PORT"},
		{closed, "", "bolt://HOST:PORT"},
		{"http://" + closed, "", `scheme "http"`},
		{"bolt://" + closed + "/movies", "", "database's name separately"},
		{"bolt://neo4j:" + password + "@" + closed, "", "must not hold a user or a password"},
		{"bolt://" + closed + ":" + password, "", "bolt://HOST:PORT"},
		{"bolt://" + closed + "?password=" + password, "", "not supported"},
		{"bolt://" + closed, writeFile(t, ""), "use bolt+s://"},
		{"neo4j+ssc://" + closed, writeFile(t, ""), "use neo4j+s://"},
		{"bolt+s://" + closed, writeFile(t, "not PEM"), "holds no certificate"},
		{"bolt+s://" + closed, filepath.Join(t.TempDir(), "absent.pem"), "absent.pem"},
	} {
		wantRefusal(t, neo4j.Source{URI: test.uri, Password: password, CAFile: test.caFile}, test.want)
	}
}

func writeFile(t *testing.T, content string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "file")
	if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}
