package main

import (
	"time"

	"github.com/spf13/pflag"

	"github.com/lcr-adapter/lcr-adapter/adapter"
)

// limitFlags bound what a server does for one request.
type limitFlags struct {
	adapter.Limits
	request byteSize
	lag     time.Duration
}

func (f *limitFlags) register(flags *pflag.FlagSet) {
	f.request = 64 << 20
	flags.Var(&f.request, "max-request", "largest request")
	flags.IntVar(&f.Batch, "max-batch", 1_000_000, "largest `number` of pairs, nodes in a list, or changed edges in one request; 0 is no limit")
	flags.IntVar(&f.Results, "max-results", 5_000_000, "largest `number` of results held in memory for one reply; 0 is no limit")
	flags.DurationVar(&f.Time, "max-time", 30*time.Second, "longest `time` for one request; 0 is no limit")
	flags.IntVar(&f.Concurrent, "max-concurrent", 128, "largest `number` of requests that run at once; 0 is no limit")
	flags.DurationVar(&f.lag, "max-lag", 10*time.Second, "`time` out of touch with Neo4j after which the sidecar is not ready; 0 is no limit")
}

func (f *limitFlags) apply(options *adapter.Options) error {
	for _, flag := range []struct {
		name  string
		value int64
	}{{"batch", int64(f.Batch)}, {"results", int64(f.Results)}, {"time", int64(f.Time)}, {"concurrent", int64(f.Concurrent)}, {"lag", int64(f.lag)}} {
		if flag.value < 0 {
			return usageError("--max-%s cannot be negative", flag.name)
		}
	}
	options.Limits, options.MaxLag = f.Limits, f.lag
	options.Limits.RequestBytes = int64(f.request)
	return nil
}
