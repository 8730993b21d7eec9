package main

import (
	"context"
	"errors"
	"io"
	"log/slog"
	"math"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/lcr-adapter/lcr-adapter/adapter"
)

// logFlags say what the log of a long-running service looks like.
type logFlags struct{ format, level choice }

func (f *logFlags) register(flags *pflag.FlagSet) {
	f.format, f.level = choice{"text", []string{"text", "json"}}, choice{"info", []string{"debug", "info", "warn", "error"}}
	flags.Var(&f.format, "log-format", "`form` of the log on standard error: text or json")
	flags.Var(&f.level, "log-level", "least `level` to log: debug, info, warn or error")
}

func (f logFlags) logger(output io.Writer) *slog.Logger {
	var level slog.Level
	_ = level.UnmarshalText([]byte(f.level.value)) // It knows all four.
	options := &slog.HandlerOptions{Level: level}
	if f.format.value == "json" {
		return slog.New(slog.NewJSONHandler(output, options))
	}
	return slog.New(slog.NewTextHandler(output, options))
}

// A loggedService is a long-running service that logs each step of its start.
type loggedService struct {
	*adapter.Service
	log         *slog.Logger
	followed    chan struct{}
	stopReloads func()
}

func startLogged(cmd *cobra.Command, flags logFlags, source adapter.Source, options adapter.Options) *loggedService {
	// This holds on to the real standard error, which go-plugin is about to replace.
	progress := newProgress(cmd)
	log := flags.logger(progress)
	slog.SetDefault(log)
	options.Load, options.Engine.Progress = progress.loadOptions(), progress.report
	options.Load.Warn = func(message string) { log.Warn(message) }
	s := &loggedService{Service: adapter.Start(source, options), log: log, followed: make(chan struct{})}
	s.stopReloads = startReloads(s, source)
	if options.Writable && options.State == nil {
		log.Warn("changes are kept only in memory, and end with the process: add --state DIR")
	}
	go func() {
		defer close(s.followed)
		defer progress.clear()
		if err := s.follow(); err != nil && !errors.Is(err, adapter.ErrClosed) {
			log.Error(err.Error())
		}
	}()
	return s
}

func (s *loggedService) follow() error {
	if err := s.WaitReady(context.Background()); err != nil {
		return err
	}
	status := s.Status()
	s.log.Info("ready", "nodes", status.Nodes, "edges", status.Edges, "labels", status.Labels, "version", status.Version, "seconds", rounded(status.LoadSeconds))
	if err := s.WaitIndexed(context.Background()); err != nil {
		return err
	}
	status = s.Status()
	s.log.Info("indexed", "index", status.Index, "landmarks", status.Landmarks, "views", status.ViewCount,
		"bytes", status.LandmarkBytes+status.ViewBytes, "seconds", rounded(status.BuildSeconds), "stopped", status.Stopped)
	return nil
}

// Close returns once the last line is logged.
func (s *loggedService) Close() {
	s.stopReloads()
	s.Service.Close()
	<-s.followed
}

func rounded(seconds float64) float64 { return math.Round(seconds*1000) / 1000 }
