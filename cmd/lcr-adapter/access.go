package main

import (
	"crypto/tls"
	"fmt"
	"os"
	"strings"

	"github.com/spf13/pflag"

	"github.com/lcr-adapter/lcr-adapter/adapter/access"
)

// accessFlags say who may use the sidecar's listeners.
type accessFlags struct {
	tokenFile string
	certFile  string
	keyFile   string
	insecure  bool
}

func (f *accessFlags) register(flags *pflag.FlagSet) {
	flags.StringVar(&f.tokenFile, "token-file", "", "`file` with the bearer token that clients must send (default: $LCR_TOKEN)")
	flags.StringVar(&f.certFile, "tls-cert", "", "PEM `file` with the certificate chain; turns TLS on")
	flags.StringVar(&f.keyFile, "tls-key", "", "PEM `file` with the certificate's private key")
	flags.BoolVar(&f.insecure, "insecure", false, "allow an address beyond loopback without a token, where anyone can read the graph")
}

func (f *accessFlags) parse() (policy access.Policy, err error) {
	policy.Insecure = f.insecure
	if policy.TLS, err = f.tlsConfig(); err != nil {
		return policy, err
	}
	policy.Token, err = readToken(f.tokenFile)
	return policy, err
}

// readToken reads the file, or else LCR_TOKEN.
func readToken(file string) (token string, err error) {
	token, origin := os.Getenv("LCR_TOKEN"), "LCR_TOKEN"
	if file != "" {
		origin = file
		if token, err = readSecret(file); err != nil {
			return "", fmt.Errorf("read the token: %w", err)
		}
	} else if token == "" {
		return "", nil
	}
	// A blank token is an error, so that it does not turn authentication off by accident.
	token = strings.TrimSpace(token)
	if token == "" {
		return "", fmt.Errorf("the token in %s is empty", origin)
	}
	if strings.ContainsFunc(token, func(r rune) bool { return r <= ' ' || r > '~' }) {
		return "", fmt.Errorf("the token in %s may hold only printable ASCII, and no space", origin)
	}
	return token, nil
}

func (f *accessFlags) tlsConfig() (*tls.Config, error) {
	if (f.certFile == "") != (f.keyFile == "") {
		return nil, usageError("--tls-cert and --tls-key go together")
	}
	if f.certFile == "" {
		return nil, nil
	}
	chain, err := readSecret(f.certFile)
	if err != nil {
		return nil, fmt.Errorf("read the TLS certificate: %w", err)
	}
	key, err := readSecret(f.keyFile)
	if err != nil {
		return nil, fmt.Errorf("read the TLS key: %w", err)
	}
	certificate, err := tls.X509KeyPair([]byte(chain), []byte(key))
	if err != nil {
		return nil, fmt.Errorf("use the certificate %s with the key %s: %w", f.certFile, f.keyFile, err)
	}
	return &tls.Config{Certificates: []tls.Certificate{certificate}, MinVersion: tls.VersionTLS12}, nil
}
