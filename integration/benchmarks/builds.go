package main

import (
	"errors"
	"fmt"
	"runtime"
	"slices"
	"strings"
)

func cores(l *lab) (*table, error) {
	const runs = 3
	t := newTable(1, "Graph", "Edges", "Landmarks", "Index MB", "One core s", "Two cores s", "Gain")
	for _, model := range []string{"pa", "er"} {
		in := generated(model, 1e6, 6, 8)
		flags, err := l.flags(in)
		if err != nil {
			return nil, err
		}
		var seconds [2][]float64
		var report inspection
		for i := range 2 * runs {
			if report, err = l.inspect(1+i%2, append(flags, "--index", "pruned")...); err != nil {
				return nil, err
			}
			seconds[i%2] = append(seconds[i%2], report.BuildSeconds)
		}
		one, two := median(seconds[0]), median(seconds[1])
		t.add(in.String(), number(report.Edges), number(report.Landmarks), megabytes(report.LandmarkBytes), number(one), number(two), ratio(one, two))
	}
	return t, nil
}

func median(values []float64) float64 { return slices.Sorted(slices.Values(values))[len(values)/2] }

func scale(l *lab) (*table, error) {
	const long = 10_000_000
	t := newTable(1, "Graph", "Edges", "Build s", "Index MB")
	var rows [][]float64
	for _, in := range []input{generated("pa", 1e6, 6, 8), generated("pa", 1e7, 6, 8), generated("chain", long+1, 1, 1), generated("star", long+1, 1, 1)} {
		flags, err := l.flags(in)
		if err != nil {
			return nil, err
		}
		r, err := l.inspect(runtime.GOMAXPROCS(0), flags...)
		if err != nil {
			return nil, err
		}
		row := []float64{r.Edges, r.BuildSeconds, r.LandmarkBytes / 1e6}
		cells := []string{in.String()}
		for _, x := range row {
			cells = append(cells, number(x))
		}
		if in.model != "pa" {
			count, err := l.command(l.binary(), append([]string{"reach", "--index", "views", "--from", "<urn:v:0>", "--path", "<urn:p:0>+", "--count"}, flags...)...).Output()
			if err != nil || strings.TrimSpace(string(count)) != fmt.Sprint(long) {
				return nil, errors.Join(fmt.Errorf("%v: counted %q", in, count), err)
			}
		}
		t.add(cells...)
		if rows = append(rows, row); len(rows) == 2 {
			cells = []string{"growth"}
			for i := range row {
				cells = append(cells, ratio(row[i], rows[0][i]))
			}
			t.add(cells...)
		}
	}
	return t, nil
}
