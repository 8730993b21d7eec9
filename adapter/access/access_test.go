package access

import (
	"crypto/x509"
	"encoding/pem"
	"errors"
	"io/fs"
	"net/http/httptest"
	"os"
	"testing"
)

func TestParseAddress(t *testing.T) {
	for text, want := range map[string]struct {
		address Address
		canDial bool
	}{
		"example.org:80":   {Address{Host: "example.org", Port: "80"}, true},
		"[::1]:80":         {Address{Host: "::1", Port: "80"}, true},
		":80":              {Address{Port: "80"}, true},
		"127.0.0.1:":       {Address{Host: "127.0.0.1"}, false},
		"http://localhost": {Address{Host: "http", Port: "//localhost"}, false},
		"unix:a:b":         {Address{IsSocket: true, Path: "a:b"}, true},
		"unix:///run/lcr":  {Address{IsSocket: true, Path: "/run/lcr"}, true},
		"unix:":            {Address{IsSocket: true}, false},
	} {
		if got, err := ParseAddress(text); err != nil || got != want.address || got.CanDial() != want.canDial {
			t.Errorf("%q gave %+v, %v", text, got, err)
		}
	}
	for _, text := range []string{"", "7420", "::1:80", "http://localhost:80"} {
		if _, err := ParseAddress(text); !errors.Is(err, ErrBadAddress) {
			t.Errorf("%q gave %v", text, err)
		}
	}
}

func TestAListenersAddressCanBeDialled(t *testing.T) {
	t.Chdir(t.TempDir())
	for _, text := range []string{"127.0.0.1:0", "unix:lcr.sock"} {
		listener, err := Listen(text, Policy{})
		if err != nil {
			t.Fatal(err)
		}
		t.Cleanup(func() { _ = listener.Close() })
		address, err := ParseAddress(FormatAddress(listener.Addr()))
		if err != nil {
			t.Fatal(err)
		}
		connection, err := address.Dial(t.Context())
		if err != nil {
			t.Fatal(err)
		}
		_ = connection.Close()
	}
}

func TestClientTLSTrustsOnlyTheCAFile(t *testing.T) {
	server := httptest.NewTLSServer(nil)
	defer server.Close()
	certificate := pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: server.Certificate().Raw})
	t.Chdir(t.TempDir())
	if err := errors.Join(os.WriteFile("ca.pem", append([]byte("\ufeff"), certificate...), 0o600), os.WriteFile("text", []byte("text"), 0o600)); err != nil {
		t.Fatal(err)
	}
	for file, want := range map[string]error{"missing": fs.ErrNotExist, "text": ErrNoCertificate} {
		if _, err := ClientTLS(file); !errors.Is(err, want) {
			t.Errorf("%s gave %v, want %v", file, err, want)
		}
	}
	for file, trusted := range map[string]bool{"ca.pem": true, "": false} {
		config, err := ClientTLS(file)
		if err != nil {
			t.Fatal(err)
		}
		if _, err := server.Certificate().Verify(x509.VerifyOptions{Roots: config.RootCAs}); (err == nil) != trusted {
			t.Errorf("with the CA file %q: %v", file, err)
		}
	}
}
