package replicas

import (
	"bytes"
	"compress/gzip"
	"io"
	"net/http"
	"slices"
	"strings"
	"testing"

	"github.com/lcr-adapter/lcr-adapter/integration/internal/sidecartest"
)

// byHostName gives the store the name localhost. It is also the proxy for BUCKET.localhost, so no other name is looked up.
func (s *store) byHostName() {
	s.env = append(s.env, "AWS_ENDPOINT_URL="+strings.Replace(s.URL, "127.0.0.1", "localhost", 1), "HTTP_PROXY="+s.URL, "NO_PROXY=", "no_proxy=")
}

func TestAStoreThatWantsTheBucketInTheHostName(t *testing.T) {
	t.Parallel()
	s := startStore(t)
	s.byHostName()
	s.setFault(func(w http.ResponseWriter, r *http.Request) bool {
		if strings.HasPrefix(r.Host, bucket+".localhost:") {
			r.URL.Path = "/" + bucket + r.URL.Path
			return false
		}
		w.WriteHeader(http.StatusForbidden)
		_, _ = io.WriteString(w, "<Error><Code>SecondLevelDomainForbidden</Code><Message>Please use virtual hosted style to access.</Message></Error>")
		return true
	})
	const url, virtual = "s3://graphs/a/g.lcr", "LCR_S3_ADDRESSING=virtual"
	for _, setting := range []string{"LCR_S3_ADDRESSING=", "LCR_S3_ADDRESSING=path", "AWS_REGION=eu-north-1"} {
		s.wantFailure(1, "; give --s3-addressing virtual", setting, "inspect", "--data", url)
		s.wantFailure(1, "; give --s3-addressing virtual", setting, "load", "--data", "-", "-o", url)
	}
	s.run(chain(2), "load", "--data", "-", "-o", url, "--s3-addressing", "virtual")
	s.wantLength(url, 2, virtual)

	replica := sidecartest.Start(t, append(slices.Clone(s.env), virtual), "--data", url, "--refresh", "20ms")
	s.run(chain(3), virtual, "load", "--data", "-", "-o", url)
	eventually(t, "the replica has the new upload", func() bool {
		return bytes.Equal(s.run(nil, "export", "--server", replica.HTTP), chain(3))
	})

	s.run(nil, "load", "--server", replica.GRPC, "-o", "s3://graphs/backup.lcr", "--s3-addressing", "virtual")
	s.wantLength("s3://graphs/backup.lcr", 3, virtual)
	s.run(nil, virtual, "export", "--data", url, "-o", "s3://graphs/g.nq.gz")
	unpacked, err := gzip.NewReader(bytes.NewReader(s.get("g.nq.gz")))
	must(t, err)
	if text, err := io.ReadAll(unpacked); err != nil || !bytes.Equal(text, chain(3)) {
		t.Errorf("the export in the store holds %q, %v", text, err)
	}
}

// The store itself looks only at the path, and so takes the start of a key for the bucket.
func TestAStoreThatWantsTheBucketInThePath(t *testing.T) {
	t.Parallel()
	s := startStore(t)
	const url = "s3://graphs/folder/g.nt"
	s.put("folder/g.nt", 1, chain(2))
	s.wantFailure(2, "127.0.0.1 is an IP address", "inspect", "--data", url, "--s3-addressing", "virtual")
	s.wantFailure(2, "auto, path", "inspect", "--data", url, "--s3-addressing", "other")
	s.byHostName()
	s.wantLength(url, 2, "LCR_S3_ADDRESSING=path")
	s.wantLength(url, 2, "LCR_S3_ADDRESSING=auto")
	for _, region := range []string{"AWS_REGION=", "AWS_REGION=eu-north-1"} {
		s.wantFailure(1, "give --s3-addressing path", region, "inspect", "--data", url, "--s3-addressing", "virtual")
		s.wantFailure(1, "give --s3-addressing path", region, "load", "--data", "-", "-o", "s3://graphs/g.lcr", "--s3-addressing", "virtual")
	}
}
