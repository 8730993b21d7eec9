package s3

import (
	"crypto/x509"
	"net"
	"net/http"
	"net/url"
	"strings"
	"testing"

	"github.com/minio/minio-go/v7"
)

// No request is sent.
func TestTheOtherStyleIsAdvisedOnlyWhereItMayHelp(t *testing.T) {
	noHost := &url.Error{Err: &net.OpError{Err: &net.DNSError{IsNotFound: true}}}
	for _, c := range []struct {
		style  string
		cause  error
		advice string
	}{
		{"virtual", noHost, " path"},
		{"virtual", x509.HostnameError{Certificate: new(x509.Certificate)}, " path"},
		{"auto", minio.ErrorResponse{StatusCode: http.StatusForbidden, Code: "PathStyleDomainForbidden"}, " virtual"},
		{"path", minio.ErrorResponse{StatusCode: http.StatusForbidden, Message: "Virtual host domain is required"}, " virtual"},
		{"auto", noHost, ""},
		{"auto", minio.ErrorResponse{StatusCode: http.StatusForbidden, Code: minio.AccessDenied}, ""},
		{"auto", minio.ErrorResponse{StatusCode: http.StatusBadRequest, Code: "ExpiredToken"}, ""},
		{"virtual", minio.ErrorResponse{StatusCode: http.StatusNotFound, Code: minio.NoSuchKey}, ""},
	} {
		object, err := New("s3://bucket/key", Options{Endpoint: "http://localhost", Addressing: c.style})
		if err != nil {
			t.Fatal(err)
		}
		if got := object.addressingAdvice(c.cause); !strings.HasSuffix(got, c.advice) || (got == "") != (c.advice == "") {
			t.Errorf("%s, %#v: got %q, want %q", c.style, c.cause, got, c.advice)
		}
	}
}
