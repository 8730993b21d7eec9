// Package access says who may use a sidecar's listeners, for HTTP and gRPC alike.
package access

import (
	"crypto/sha256"
	"crypto/subtle"
	"crypto/tls"
	"errors"
	"strings"
)

// A Policy is given both to [Listen] and to whatever serves the listener.
type Policy struct {
	// Token, unless empty, must come as "Authorization: Bearer TOKEN" with every
	// request but those for health.
	Token string
	// TLS, unless nil, is required of every connection.
	TLS *tls.Config
	// Insecure allows a TCP address beyond loopback without a token.
	Insecure bool
}

// Check takes the values of a request's Authorization header, and says why they will not do.
func (p Policy) Check(authorization []string) error {
	if p.Token == "" {
		return nil
	}
	if len(authorization) == 0 {
		return errors.New("the sidecar needs a token, and none was sent")
	}
	scheme, token, _ := strings.Cut(authorization[0], " ")
	if len(authorization) > 1 || !strings.EqualFold(scheme, "Bearer") {
		return errors.New(`send the token once, as "authorization: Bearer TOKEN"`)
	}
	// Comparing digests keeps even the token's length from showing in the time taken.
	sent, wanted := sha256.Sum256([]byte(token)), sha256.Sum256([]byte(p.Token))
	if subtle.ConstantTimeCompare(sent[:], wanted[:]) != 1 {
		return errors.New("the token is wrong")
	}
	return nil
}
