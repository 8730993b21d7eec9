package neo4j

import (
	"errors"
	"fmt"
	"strings"

	bolt "github.com/neo4j/neo4j-go-driver/v5/neo4j"
)

var errAuthentication = errors.New("authentication failed")

// explainJournal returns errNoJournal if the journal is missing or not allowed, and any other error as it is.
func explainJournal(err error) error {
	switch refusal, ok := errors.AsType[*bolt.Neo4jError](err); {
	case !ok:
		return err
	case refusal.Title() == "ProcedureNotFound":
		return fmt.Errorf("%w: the server lacks the lcr jar", errNoJournal)
	case refusal.Title() == "Forbidden", refusal.Title() == "ProcedureCallFailed":
		return fmt.Errorf("%w: %s", errNoJournal, strings.TrimSpace(refusal.Msg))
	default:
		return err
	}
}

// explainConnecting names the cause of a failure to begin the transaction.
func (s Source) explainConnecting(server address, err error) error {
	if refusal, ok := errors.AsType[*bolt.Neo4jError](err); ok {
		return s.explainRefusal(refusal)
	}
	// The driver's network errors do not unwrap, so only their text tells them apart.
	detail := strings.TrimPrefix(err.Error(), "ConnectivityError: ")
	mentions := func(phrase string) bool { return strings.Contains(detail, phrase) }
	switch {
	case mentions("x509:"):
		_, reason, _ := strings.Cut(detail, "x509: ")
		return fmt.Errorf("the server's certificate is not trusted (%s): check the host name, give a CA file, or use %s to accept any certificate",
			reason, server.withSecurity("+ssc"))
	case mentions("dial tcp"):
		return fmt.Errorf("the server is unreachable (%s): check that it runs, and the host and port",
			detail[strings.Index(detail, "dial tcp"):])
	case mentions("HTTP"):
		return errors.New("the port speaks HTTP: use the server's Bolt port, usually 7687")
	case mentions("Timeout") || mentions("deadline exceeded"):
		return fmt.Errorf("the server did not answer within %v: check that this is its Bolt port", loginTimeout)
	case server.encrypted():
		return fmt.Errorf("no connection over TLS (%s): check that this is the Bolt port; if the server has TLS turned off, use %s",
			detail, server.withSecurity(""))
	default:
		return fmt.Errorf("no connection (%s): check that this is the Bolt port; if the server requires TLS, use %s",
			detail, server.withSecurity("+s"))
	}
}

// explainReading names the cause of a failure during the scan. It passes nil through.
func (s Source) explainReading(err error) error {
	if refusal, ok := errors.AsType[*bolt.Neo4jError](err); ok {
		return s.explainRefusal(refusal)
	}
	if lost, ok := errors.AsType[*bolt.ConnectivityError](err); ok {
		return fmt.Errorf("the connection was lost: %w", lost.Inner)
	}
	return err
}

func (s Source) explainRefusal(refusal *bolt.Neo4jError) error {
	switch title := refusal.Title(); {
	case title == "Unauthorized" && s.Password == "":
		return fmt.Errorf("%w: the server requires a password, and none was given", errAuthentication)
	case title == "Unauthorized":
		return fmt.Errorf("%w: wrong password for user %q, or no such user", errAuthentication, s.user())
	case title == "AuthenticationRateLimit":
		return fmt.Errorf("%w: user %q is locked for a while after too many wrong passwords", errAuthentication, s.user())
	case title == "CredentialsExpired":
		return fmt.Errorf("the password of user %q must be changed before it can be used", s.user())
	case title == "DatabaseNotFound" && s.Database != "":
		return fmt.Errorf("the database %q does not exist: SHOW DATABASES lists those that do", s.Database)
	case strings.HasPrefix(title, "TransactionTimedOut"):
		return errors.New("the scan took longer than the server's db.transaction.timeout allows: raise it, or load fewer relationship types")
	default:
		return fmt.Errorf("%s (%s)", strings.TrimSpace(refusal.Msg), refusal.Code)
	}
}
