package s3

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"strings"
	"sync/atomic"

	"github.com/minio/minio-go/v7/pkg/credentials"

	"github.com/lcr-adapter/lcr-adapter/adapter/option"
)

// A login finds credentials. Unlike minio's chain, it fails on credentials that exist but
// are unusable, and does not fall back on anonymous access.
type login struct {
	cache *credentials.Credentials
	// role is nil unless the user asked for it.
	role credentials.Provider
	// source is where last came from. The cache's lock guards it.
	source credentials.Provider
	last   atomic.Pointer[credentials.Value]
}

func newLogin(role bool) *login {
	l := new(login)
	if role {
		l.role = new(credentials.IAM)
	}
	l.cache = credentials.New(l)
	return l
}

func (l *login) Retrieve() (credentials.Value, error) { return l.RetrieveWithCredContext(nil) }

func (l *login) IsExpired() bool { return l.source == nil || l.source.IsExpired() }

func (l *login) RetrieveWithCredContext(cc *credentials.CredContext) (credentials.Value, error) {
	source, value, err := l.find(cc)
	if err != nil {
		return credentials.Value{}, err
	}
	// A variable that was filled from a file often keeps that file's line end.
	for _, text := range []*string{&value.AccessKeyID, &value.SecretAccessKey, &value.SessionToken} {
		*text = strings.TrimSpace(*text)
	}
	l.source = source
	l.last.Store(&value)
	return value, nil
}

func (l *login) find(cc *credentials.CredContext) (credentials.Provider, credentials.Value, error) {
	if l.role != nil {
		value, err := l.role.RetrieveWithCredContext(cc)
		if err != nil {
			err = fmt.Errorf("get the role's credentials (%s): %w", option.Name("s3.Options.Role"), err)
		}
		return l.role, value, err
	}
	environment := new(credentials.EnvAWS)
	fromEnvironment, _ := environment.RetrieveWithCredContext(cc) // It cannot fail.
	switch {
	case !fromEnvironment.SignerType.IsAnonymous():
		return environment, fromEnvironment, nil
	case fromEnvironment.AccessKeyID+fromEnvironment.SecretAccessKey != "":
		return nil, fromEnvironment, errors.New("set both AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY, or neither")
	}
	files, profile := new(credentials.FileAWSCredentials), os.Getenv("AWS_PROFILE")
	value, err := files.RetrieveWithCredContext(cc)
	switch {
	case err == nil && value.AccessKeyID != "":
		return files, value, nil
	case err != nil && !isAbsent(err):
		return nil, value, fmt.Errorf("the AWS profile %q: %w", cmp.Or(profile, "default"), withoutContent(err))
	case profile != "":
		return nil, value, fmt.Errorf("the AWS profile %q (AWS_PROFILE) has no credentials", profile)
	}
	return environment, fromEnvironment, nil // anonymous access
}

// isAbsent is true if there is no home, no file, or no such profile in the files.
func isAbsent(err error) bool {
	text := err.Error()
	return errors.Is(err, fs.ErrNotExist) || strings.HasPrefix(text, "$HOME") || strings.HasPrefix(text, "section ") && strings.HasSuffix(text, "does not exist")
}

// withoutContent hides any error that might quote a line of the file, and so a secret.
func withoutContent(err error) error {
	text := err.Error()
	if errors.As(err, new(*fs.PathError)) || errors.As(err, new(*exec.ExitError)) || errors.As(err, new(*exec.Error)) ||
		strings.HasPrefix(text, "profile ") || strings.Contains(text, " SSO ") {
		return err
	}
	return errors.New("its credentials or config file is malformed")
}

func (l *login) isAnonymous() bool {
	value := l.last.Load()
	return value != nil && value.SignerType.IsAnonymous()
}

// redact removes secrets from an error, in which a store or a proxy may quote the request.
func (l *login) redact(text string) string {
	if value := l.last.Load(); value != nil {
		for _, secret := range []string{value.SecretAccessKey, value.SessionToken} {
			if secret != "" {
				text = strings.ReplaceAll(text, secret, "[secret]")
			}
		}
	}
	return text
}
