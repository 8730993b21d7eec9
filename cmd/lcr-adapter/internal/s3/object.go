// Package s3 reads and replaces one object in S3-compatible storage.
//
// An [Object] is safe for many goroutines. Its errors name the store and the cause,
// and hold no secret.
package s3

import (
	"cmp"
	"errors"
	"fmt"
	"net/url"
	"os"
	"strings"

	"github.com/minio/minio-go/v7"
	"github.com/minio/minio-go/v7/pkg/s3utils"

	"github.com/lcr-adapter/lcr-adapter/adapter/option"
)

const (
	scheme = "s3://"
	// maxAttempts is how often a request is sent before its failure counts.
	maxAttempts = 4
)

// IsURL reports whether a name is meant for an object, well formed or not.
func IsURL(name string) bool {
	return len(name) >= len(scheme) && strings.EqualFold(name[:len(scheme)], scheme)
}

// Options says which store holds an object. The environment fills in the rest.
type Options struct {
	// Endpoint is a URL, or a host that speaks HTTPS.
	Endpoint string
	// Role takes credentials from the machine's or the pod's role, which means asking
	// a metadata service or STS.
	Role bool
	// Addressing is one of [AddressingStyles], or empty for the first.
	Addressing string
}

// An Object is a key in a bucket, whether or not anything is stored under it.
type Object struct {
	bucket, key string
	endpoint    string
	// virtualHosted says that requests name the bucket in the host, and not in the path.
	virtualHosted bool
	client        *minio.Core
	login         *login
}

// New checks the name and the options, and sends no request.
func New(name string, options Options) (*Object, error) {
	// As in the AWS tools, the key is taken as it stands, with no escapes.
	bucket, key, _ := strings.Cut(name[len(scheme):], "/")
	if strings.ContainsAny(bucket, "@:") {
		return nil, errors.New("an s3:// URL takes no credentials and no host: set AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY, and give " + option.Name("s3.Options.Endpoint"))
	}
	if key == "" || strings.HasSuffix(key, "/") {
		return nil, fmt.Errorf("%s names no object: want s3://BUCKET/KEY", name)
	}
	if err := cmp.Or(s3utils.CheckValidBucketName(bucket), s3utils.CheckValidObjectName(key)); err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	endpoint, err := parseEndpoint(cmp.Or(options.Endpoint, os.Getenv("AWS_ENDPOINT_URL_S3"), os.Getenv("AWS_ENDPOINT_URL"), "s3.amazonaws.com"))
	if err != nil {
		return nil, err
	}
	o := &Object{bucket: bucket, key: key, endpoint: endpoint.Scheme + "://" + endpoint.Host, login: newLogin(options.Role)}
	lookup, err := o.chooseAddressing(options.Addressing, endpoint)
	if err != nil {
		return nil, err
	}
	o.client, err = minio.NewCore(endpoint.Host, &minio.Options{
		Creds:        o.login.cache,
		Secure:       endpoint.Scheme == "https",
		Region:       cmp.Or(os.Getenv("AWS_REGION"), os.Getenv("AWS_DEFAULT_REGION")),
		MaxRetries:   maxAttempts,
		BucketLookup: lookup,
	})
	if err != nil {
		return nil, fmt.Errorf("the S3 endpoint %s: %w", o.endpoint, err)
	}
	return o, nil
}

// parseEndpoint never quotes the text in an error, since it may hold a password.
func parseEndpoint(text string) (*url.URL, error) {
	text = strings.TrimSpace(text)
	if !strings.Contains(text, "://") {
		text = "https://" + text
	}
	u, err := url.Parse(text)
	if err != nil || u.Scheme != "http" && u.Scheme != "https" || u.Host == "" || u.User != nil || strings.Trim(u.Path, "/")+u.RawQuery+u.Fragment != "" {
		return nil, fmt.Errorf("the S3 endpoint (%s or AWS_ENDPOINT_URL) must be https://HOST[:PORT] or http://HOST[:PORT], with no user and no path", option.Name("s3.Options.Endpoint"))
	}
	return u, nil
}

func (o *Object) String() string { return scheme + o.bucket + "/" + o.key }
