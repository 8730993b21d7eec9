package host

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"google.golang.org/grpc"
	"google.golang.org/grpc/credentials"
	"google.golang.org/grpc/credentials/insecure"

	"github.com/lcr-adapter/lcr-adapter/adapter/access"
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
	// On such a token the server would reset the stream without giving the reason.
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
	}
	config, err := access.ClientTLS(r.CAFile)
	if errors.Is(err, access.ErrNoCertificate) {
		return nil, fmt.Errorf("the CA file %s holds no PEM certificate", r.CAFile)
	}
	return credentials.NewTLS(config), err
}

type bearer string

func (b bearer) GetRequestMetadata(context.Context, ...string) (map[string]string, error) {
	return map[string]string{"authorization": "Bearer " + string(b)}, nil
}

// RequireTransportSecurity is false, as loopback or a service mesh may be protection enough.
func (bearer) RequireTransportSecurity() bool { return false }
