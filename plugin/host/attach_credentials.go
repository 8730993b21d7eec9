package host

import (
	"bytes"
	"context"
	"crypto/tls"
	"crypto/x509"
	"errors"
	"fmt"
	"os"
	"strings"

	"google.golang.org/grpc"
	"google.golang.org/grpc/credentials"
	"google.golang.org/grpc/credentials/insecure"
)

// String leaves out the token.
func (r Remote) String() string { return r.Address }

func (r Remote) credentials() ([]grpc.DialOption, error) {
	transport, err := r.transport()
	if err != nil {
		return nil, err
	}
	options := []grpc.DialOption{grpc.WithTransportCredentials(transport)}
	if r.Token == "" {
		return options, nil
	}
	// The server would only reset the stream, and say nothing of the token.
	if strings.ContainsFunc(r.Token, func(r rune) bool { return r <= ' ' || r > '~' }) {
		return nil, errors.New("a token may hold only printable ASCII, and no space")
	}
	return append(options, grpc.WithPerRPCCredentials(bearer(r.Token))), nil
}

func (r Remote) transport() (credentials.TransportCredentials, error) {
	switch {
	case !r.TLS && r.CAFile != "":
		return nil, fmt.Errorf("the CA file %s needs TLS turned on", r.CAFile)
	case !r.TLS:
		return insecure.NewCredentials(), nil
	case r.CAFile == "":
		return credentials.NewTLS(&tls.Config{}), nil
	}
	certificates, err := os.ReadFile(r.CAFile)
	if err != nil {
		return nil, fmt.Errorf("read the CA file: %w", err)
	}
	roots := x509.NewCertPool()
	if !roots.AppendCertsFromPEM(bytes.TrimPrefix(certificates, []byte("\ufeff"))) {
		return nil, fmt.Errorf("the CA file %s holds no PEM certificate", r.CAFile)
	}
	return credentials.NewTLS(&tls.Config{RootCAs: roots}), nil
}

type bearer string

func (b bearer) GetRequestMetadata(context.Context, ...string) (map[string]string, error) {
	return map[string]string{"authorization": "Bearer " + string(b)}, nil
}

// RequireTransportSecurity is false, as loopback or a service mesh may be protection enough.
func (bearer) RequireTransportSecurity() bool { return false }
