package main

import (
	"context"
	"errors"
	"log/slog"
	"math"

	"github.com/spf13/cobra"

	"github.com/lcr-adapter/lcr-adapter/adapter"
)

// A loggedService is a long-running service that logs each step of its start.
type loggedService struct {
	*adapter.Service
	log      *slog.Logger
	followed chan struct{}
}

func startLogged(cmd *cobra.Command, source adapter.Source, options adapter.Options) *loggedService {
	// This holds on to the real standard error, which go-plugin is about to replace.
	progress := newProgress(cmd)
	log := slog.New(slog.NewTextHandler(progress, nil))
	options.Load, options.Engine.Progress = progress.loadOptions(), progress.report
	options.Load.Warn = func(message string) { log.Warn(message) }
	s := &loggedService{Service: adapter.Start(source, options), log: log, followed: make(chan struct{})}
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
	s.log.Info("ready", "nodes", status.Nodes, "edges", status.Edges, "labels", status.Labels, "seconds", rounded(status.LoadSeconds))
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
	s.Service.Close()
	<-s.followed
}

func rounded(seconds float64) float64 { return math.Round(seconds*1000) / 1000 }
