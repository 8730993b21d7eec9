// Package daemon runs a sidecar from start to shutdown, as a server or as a go-plugin
// child. It owns the listeners, the signals and the log.
//
// SIGHUP reloads the data, and SIGTERM stops the sidecar. Run one sidecar in a process.
package daemon

import (
	"context"
	"errors"
	"log/slog"
	"math"
	"os"
	"os/signal"
	"slices"
	"sync"
	"syscall"

	"github.com/lcr-adapter/lcr-adapter/adapter"
	"github.com/lcr-adapter/lcr-adapter/adapter/option"
	"github.com/lcr-adapter/lcr-adapter/cmd/lcr-adapter/internal/source"
	"github.com/lcr-adapter/lcr-adapter/plugin"
)

// Config describes a sidecar.
type Config struct {
	Source  adapter.Source
	Options adapter.Options
	// Log also becomes the default logger, which the libraries use.
	Log *slog.Logger
	// StartupEnded is called when the first load and index build have ended, or failed.
	StartupEnded func()
}

// ServeChild runs the sidecar as a go-plugin child, until its host stops it or dies.
func (c Config) ServeChild(ctx context.Context) error {
	// Ctrl-C reaches the host too, which decides when its child ends.
	ctx, stop := signal.NotifyContext(context.WithoutCancel(ctx), syscall.SIGTERM)
	defer stop()
	s := c.start()
	defer s.close()
	if host, isHost := c.Source.(*plugin.HostSource); isHost {
		return host.ServeChild(ctx, s.service)
	}
	return plugin.ServeChild(ctx, s.service)
}

// A sidecar is a running service.
type sidecar struct {
	Config
	service     *adapter.Service
	startup     sync.WaitGroup
	stopReloads context.CancelFunc
}

func (c Config) start() *sidecar {
	slog.SetDefault(c.Log)
	c.Options.Load.Warn = func(message string) { c.Log.Warn(message) }
	ctx, cancel := context.WithCancel(context.Background())
	s := &sidecar{Config: c, service: adapter.Start(c.Source, c.Options), stopReloads: cancel}
	hangups := make(chan os.Signal, 1)
	signal.Notify(hangups, syscall.SIGHUP)
	if object, isObject := c.Source.(*source.Object); isObject {
		object.StartRefreshing(ctx, s.service, s.reload)
	}
	go s.reloadOnHangup(ctx, hangups)
	if c.Options.Writable && c.Options.State == nil {
		c.Log.Warn("changes are kept only in memory, and end with the process: add " + option.Name("Options.State") + " DIR")
	}
	s.startup.Go(func() {
		defer c.StartupEnded()
		if err := s.logStartup(); err != nil && !errors.Is(err, adapter.ErrClosed) {
			c.Log.Error(err.Error())
		}
	})
	return s
}

// close returns once the last line is logged.
func (s *sidecar) close() {
	s.stopReloads()
	s.service.Close()
	s.startup.Wait()
}

func (s *sidecar) logStartup() error {
	if err := s.service.WaitReady(context.Background()); err != nil {
		return err
	}
	status := s.service.Status()
	s.logLoad("ready", status, "labels", status.Labels)
	if err := s.service.WaitIndexed(context.Background()); err != nil {
		return err
	}
	status = s.service.Status()
	s.Log.Info("indexed", "index", status.Index, "landmarks", status.Landmarks, "views", status.ViewCount,
		"bytes", status.LandmarkBytes+status.ViewBytes, "seconds", rounded(status.BuildSeconds), "stopped", status.Stopped)
	return nil
}

func (s *sidecar) logLoad(message string, status adapter.Status, more ...any) {
	fields := slices.Concat([]any{"nodes", status.Nodes, "edges", status.Edges}, more, []any{"version", status.Version, "seconds", rounded(status.LoadSeconds)})
	if status.Snapshot != "" {
		fields = append(fields, "snapshot", status.Snapshot)
	}
	if status.MemoryLimitBytes > 0 {
		fields = append(fields, "memory_limit", status.MemoryLimitBytes)
	}
	s.Log.Info(message, fields...)
}

// reloadOnHangup reloads once more if any number of signals come during a reload.
func (s *sidecar) reloadOnHangup(ctx context.Context, hangups <-chan os.Signal) {
	for {
		select {
		case <-ctx.Done():
			return
		case <-hangups:
		}
		if source.CanReread(s.Source) {
			_ = s.reload(ctx) // The error has been logged.
		} else {
			s.Log.Warn("no reload: " + option.Name("Files.Paths") + " names no file that can be read again")
		}
	}
}

// reload does not log a failed load, because the service does.
func (s *sidecar) reload(ctx context.Context) error {
	s.Log.Info("reloading")
	err := s.service.Reload(ctx)
	switch {
	case errors.Is(err, adapter.ErrReadOnly):
		s.Log.Warn("no reload: " + err.Error())
	case err == nil:
		s.logLoad("reloaded", s.service.Status())
	}
	return err
}

func rounded(seconds float64) float64 { return math.Round(seconds*1000) / 1000 }
