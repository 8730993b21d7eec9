package httpapi

import (
	"net/http"
	"strconv"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/collectors"
	"github.com/prometheus/client_golang/prometheus/promhttp"

	"github.com/lcr-adapter/lcr-adapter/adapter"
)

// metrics records every request of the service, also those that come over gRPC.
type metrics struct {
	handler  http.Handler
	latency  *prometheus.HistogramVec
	failures *prometheus.CounterVec
	replies  *prometheus.CounterVec
}

func newMetrics(service *adapter.Service) *metrics {
	m := &metrics{
		latency: prometheus.NewHistogramVec(prometheus.HistogramOpts{
			Name: "lcr_request_duration_seconds", Help: "Time of the requests that were answered, by the slowest tier that each needed.",
			Buckets: []float64{2.5e-6, 1e-5, 2.5e-5, 1e-4, 2.5e-4, 1e-3, 2.5e-3, 0.01, 0.025, 0.1, 0.25, 1, 2.5, 10, 25},
		}, []string{"question", "tier"}),
		failures: prometheus.NewCounterVec(prometheus.CounterOpts{
			Name: "lcr_request_failures_total", Help: "Requests that failed, by the HTTP status that fits the cause.",
		}, []string{"question", "code"}),
		replies: prometheus.NewCounterVec(prometheus.CounterOpts{
			Name: "lcr_http_replies_total", Help: "HTTP replies, on all routes.",
		}, []string{"code"}),
	}
	registry := prometheus.NewRegistry()
	registry.MustRegister(m.latency, m.failures, m.replies, statusCollector{service},
		collectors.NewGoCollector(), collectors.NewProcessCollector(collectors.ProcessCollectorOpts{}))
	m.handler = promhttp.HandlerFor(registry, promhttp.HandlerOpts{ErrorHandling: promhttp.ContinueOnError})
	service.Observe(m.observeCall)
	return m
}

func (m *metrics) observeCall(call adapter.Call) {
	if call.Err != nil {
		m.failures.WithLabelValues(call.Question, strconv.Itoa(toRefusal(call.Err).Status)).Inc()
	} else {
		m.latency.WithLabelValues(call.Question, call.Tier).Observe(call.Took.Seconds())
	}
}

func (m *metrics) countReply(status int) { m.replies.WithLabelValues(strconv.Itoa(status)).Inc() }

// A statusCollector reads the service's status once for each scrape.
type statusCollector struct{ service *adapter.Service }

func (c statusCollector) Describe(out chan<- *prometheus.Desc) { prometheus.DescribeByCollect(c, out) }

func (c statusCollector) Collect(out chan<- prometheus.Metric) {
	const gauge, counter = prometheus.GaugeValue, prometheus.CounterValue
	emit := func(kind prometheus.ValueType, name, help string, value float64) {
		out <- prometheus.MustNewConstMetric(prometheus.NewDesc(name, help, nil, nil), kind, value)
	}
	emitByLabel := func(kind prometheus.ValueType, name, help, label string, values map[string]int64) {
		description := prometheus.NewDesc(name, help, []string{label}, nil)
		for key, value := range values {
			out <- prometheus.MustNewConstMetric(description, kind, float64(value), key)
		}
	}
	s, lag := c.service.Status(), 0.0
	if s.Following || s.SyncError != "" {
		lag = s.AgeSeconds
	}
	emit(gauge, "lcr_ready", "1 while /readyz says so.", float64(oneIf(c.service.Ready() == nil)))
	emit(gauge, "lcr_nodes", "Nodes in the graph.", float64(s.Nodes))
	emit(gauge, "lcr_edges", "Distinct triples or quads in the graph.", float64(s.Edges))
	emit(gauge, "lcr_sync_lag_seconds", "Time since the graph was last known to be as new as the database that it follows.", lag)
	emit(gauge, "lcr_overlay_edges", "Edges added or removed since the indexes were built.", float64(s.OverlayEdges))
	emit(gauge, "lcr_accepted_changes", "Edges that accepted changes have added to the source or removed from it.", float64(s.AcceptedChanges))
	emit(counter, "lcr_rebuilds_total", "Index rebuilds since the last load.", float64(s.Rebuilds))
	emit(counter, "lcr_loads_total", "Loads of the whole graph.", float64(s.Loads))
	emit(counter, "lcr_checkpoints_total", "Checkpoints written to the state directory.", float64(s.Checkpoints))
	emit(gauge, "lcr_log_bytes", "Size of the log of changes since the last checkpoint began.", float64(s.LogBytes))
	emit(gauge, "lcr_memory_budget_bytes", "Budget for landmarks and views together.", float64(s.MemoryBytes))
	emit(gauge, "lcr_memory_limit_bytes", "Memory limit of the process, or 0.", float64(s.MemoryLimitBytes))
	emit(gauge, "lcr_memory_used_bytes", "Part of the memory limit that is in use, or set aside for work that is running.", float64(s.MemoryUsedBytes))
	emitByLabel(gauge, "lcr_memory_bytes", "Memory that each part holds.", "part",
		map[string]int64{"graph": s.GraphBytes, "names": s.NameBytes, "landmarks": s.LandmarkBytes, "views": s.ViewBytes})
	emitByLabel(counter, "lcr_answers_total", "Pairs and sets that each tier has settled since the last load.", "tier",
		map[string]int64{"view": s.Answered.View, "landmarks": s.Answered.Landmarks, "search": s.Answered.Search})
	emitByLabel(gauge, "lcr_problem", "1 while /v1/status has this field.", "field", map[string]int64{
		"error": oneIf(s.Error != ""), "sync_error": oneIf(s.SyncError != ""), "reload_error": oneIf(s.ReloadError != ""),
		"source_changed": oneIf(s.SourceChanged != ""), "state_error": oneIf(s.StateError != ""), "memory_shortage": oneIf(s.MemoryShortage != ""),
	})
}

func oneIf(set bool) int64 {
	if set {
		return 1
	}
	return 0
}
