package s3

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"strings"

	"github.com/minio/minio-go/v7"

	"github.com/lcr-adapter/lcr-adapter/adapter/option"
)

// explain rewords an error for users, without secrets. The caller adds the object's name.
func (o *Object) explain(ctx context.Context, err error) error {
	if err == nil {
		return nil
	}
	if ctx.Err() != nil {
		return context.Cause(ctx)
	}
	// The credentials may have been replaced in their file.
	o.login.cache.Expire()
	if failure, ok := errors.AsType[*url.Error](err); ok {
		err = failure.Err
	}
	why := err.Error()
	if refusal, ok := errors.AsType[minio.ErrorResponse](err); ok {
		why = o.describe(refusal)
	}
	why = strings.TrimSuffix(strings.Join(strings.Fields(o.login.redact(why)), " "), ".")
	return fmt.Errorf("the store at %s: %.400s%s", o.endpoint, why, o.addressingAdvice(err))
}

func (o *Object) describe(refusal minio.ErrorResponse) string {
	switch {
	case refusal.Code == minio.NoSuchKey:
		return "there is no such object"
	case refusal.Code == minio.NoSuchBucket:
		return "there is no bucket " + o.bucket
	case refusal.StatusCode == http.StatusForbidden && !namesAddressing(refusal) && o.login.isAnonymous():
		return "access is denied, and no credentials were found: set AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY or AWS_PROFILE, or give " + option.Name("s3.Options.Role")
	case refusal.StatusCode == http.StatusMovedPermanently && refusal.Region != "":
		return "the bucket is in another region: set AWS_REGION=" + refusal.Region
	}
	return refusal.Code + ": " + refusal.Error()
}
