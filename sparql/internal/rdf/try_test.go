package rdf

import (
	"errors"
	"io"
	"testing"
)

func TestTryReturnsTheFirstError(t *testing.T) {
	steps := 0
	err := Try(func() {
		steps += Must(1, nil)
		Check(io.EOF)
		steps++
	})
	if !errors.Is(err, io.EOF) || steps != 1 {
		t.Errorf("%v after %d steps", err, steps)
	}
}

func TestTryDoesNotHideOtherPanics(t *testing.T) {
	defer func() {
		if cause := recover(); cause == nil {
			t.Error("the panic was lost")
		}
	}()
	t.Errorf("Try returned %v", Try(func() { panic(io.EOF) }))
}
