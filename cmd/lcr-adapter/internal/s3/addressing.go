package s3

import (
	"crypto/x509"
	"errors"
	"fmt"
	"net"
	"net/http"
	"net/netip"
	"net/url"
	"strings"

	"github.com/minio/minio-go/v7"
	"github.com/minio/minio-go/v7/pkg/s3utils"

	"github.com/lcr-adapter/lcr-adapter/adapter/option"
)

// AddressingStyles are the ways to name the bucket in a request, as the AWS tools call them.
// "path" is HOST/BUCKET/KEY and "virtual" is BUCKET.HOST/KEY. "auto" is virtual for the few
// hosts that the client knows, and otherwise path.
var AddressingStyles = []string{"auto", "path", "virtual"}

func (o *Object) chooseAddressing(style string, endpoint *url.URL) (minio.BucketLookupType, error) {
	switch style {
	case "path":
		return minio.BucketLookupPath, nil
	case "virtual":
		o.virtualHosted = true
		if _, err := netip.ParseAddr(endpoint.Hostname()); err == nil {
			return 0, fmt.Errorf("%s virtual puts the bucket before the endpoint's host name, but %s is an IP address", option.Name("s3.Options.Addressing"), endpoint.Hostname())
		}
		return minio.BucketLookupDNS, nil
	}
	o.virtualHosted = s3utils.IsVirtualHostSupported(*endpoint, o.bucket)
	return minio.BucketLookupAuto, nil
}

// addressingAdvice names the other style, if the failure is one that the style in use can cause.
func (o *Object) addressingAdvice(err error) string {
	other := option.Name("s3.Options.Addressing") + " virtual"
	if o.virtualHosted {
		other = option.Name("s3.Options.Addressing") + " path"
	}
	refusal, refused := errors.AsType[minio.ErrorResponse](err)
	lookup, unresolved := errors.AsType[*net.DNSError](err)
	switch {
	case refused && namesAddressing(refusal):
		return "; give " + other
	case refused && mayBeMisaddressed(refusal),
		o.virtualHosted && (unresolved && lookup.IsNotFound || errors.As(err, new(x509.HostnameError))):
		return "; if the store needs the other addressing style, give " + other
	}
	return ""
}

// mayBeMisaddressed knows the refusals of a store that has looked for the bucket in the wrong part of a request.
func mayBeMisaddressed(refusal minio.ErrorResponse) bool {
	switch refusal.Code {
	case minio.NoSuchBucket, minio.InvalidBucketName, "InvalidRequest", "InvalidURI", "400 Bad Request":
		return true
	}
	return refusal.StatusCode == http.StatusMethodNotAllowed || refusal.StatusCode == http.StatusMisdirectedRequest
}

// namesAddressing reports whether the store says that it refuses the style. No code for that is standard.
func namesAddressing(refusal minio.ErrorResponse) bool {
	text := strings.NewReplacer(" ", "", "-", "").Replace(strings.ToLower(refusal.Code + ":" + refusal.Message))
	return strings.Contains(text, "virtualhost") || strings.Contains(text, "pathstyle") || strings.Contains(text, "secondleveldomain")
}
