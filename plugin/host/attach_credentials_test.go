package host_test

import (
	"crypto/x509"
	"encoding/pem"
	"fmt"
	"net/http/httptest"
	"strings"
	"testing"

	"google.golang.org/grpc/codes"

	"github.com/lcr-adapter/lcr-adapter/plugin/host"
)

// notepadFile has a byte-order mark and CRLF line ends.
func notepadFile(t *testing.T, name, content string) string {
	return writeFile(t, name, "\ufeff"+strings.ReplaceAll(content, "\n", "\r\n"))
}

// certificateFiles holds net/http's test certificate, which is self-signed and valid for 127.0.0.1.
func certificateFiles(t *testing.T) (certificate, key string) {
	server := httptest.NewTLSServer(nil)
	defer server.Close()
	private, err := x509.MarshalPKCS8PrivateKey(server.TLS.Certificates[0].PrivateKey)
	must(t, err)
	return notepadFile(t, "cert.pem", string(pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: server.Certificate().Raw}))),
		notepadFile(t, "key.pem", string(pem.EncodeToMemory(&pem.Block{Type: "PRIVATE KEY", Bytes: private})))
}

func TestAttachWithTokenAndTLS(t *testing.T) {
	certificate, key := certificateFiles(t)
	t.Setenv("LCR_TOKEN", "outranked")
	flags := []string{"--data", chainFile(t, 1), "--token-file", notepadFile(t, "token", "sesame\n"), "--tls-cert", certificate, "--tls-key", key, "--grpc"}
	_, address := serve(t, append(flags, "127.0.0.1:0")...)
	_, socket := serve(t, append(flags, "unix:"+shortFolder(t)+"/lcr.sock")...)

	remote := host.Remote{Address: address, Token: "sesame", TLS: true, CAFile: certificate}
	client, err := host.Attach(t.Context(), remote)
	must(t, err)
	defer func() { must(t, client.Close()) }()
	must(t, client.WaitReady(t.Context()))
	wantChainAnswers(t, client.Reachable)
	stream := client.Stream()
	defer stream.Close()
	wantChainAnswers(t, stream.Reachable)
	if printed := fmt.Sprintf("%v %+v", remote, &remote); strings.Contains(printed, "sesame") {
		t.Errorf("the token shows in %s", printed)
	}

	for _, test := range []struct {
		change func(*host.Remote)
		code   codes.Code
		text   string
	}{
		{func(r *host.Remote) { r.Token = "" }, codes.Unauthenticated, "needs a token"},
		{func(r *host.Remote) { r.Token = "outranked" }, codes.Unauthenticated, "token is wrong"},
		{func(r *host.Remote) { r.Token = "sesame\n" }, codes.Unknown, "printable ASCII"},
		{func(r *host.Remote) { r.CAFile = "" }, codes.Unavailable, "certificate"},
		{func(r *host.Remote) { r.CAFile = key }, codes.Unknown, "holds no PEM certificate"},
		{func(r *host.Remote) { r.CAFile = key + ".missing" }, codes.Unknown, "no such file"},
		{func(r *host.Remote) { r.TLS = false }, codes.Unknown, "needs TLS"},
		{func(r *host.Remote) { r.TLS, r.CAFile = false, "" }, codes.Unavailable, ""},
		{func(r *host.Remote) { r.Address = socket }, codes.Unavailable, "not localhost"},
	} {
		wrong := remote
		test.change(&wrong)
		_, err := host.Attach(t.Context(), wrong)
		wantStatus(t, err, test.code, test.text)
	}
}
