package nmfkit

import (
	"fmt"
	"slices"
	"strings"

	"github.com/nmfkit/nmfkit/nmfkit/internal/archive"
	"github.com/nmfkit/nmfkit/nmfkit/internal/fit"
)

// Status says why a run ended.
type Status int

const (
	// NotFitted is the status of a nil or empty model.
	NotFitted Status = iota
	// Converged means that the run met its stopping rule.
	Converged
	// Stalled means that the objective had almost stopped falling, but the components were
	// still moving. Only the default tolerance of [HALS], which loosens with time, ends a
	// run so. The error is near its least; to settle the components too, set [Builder.Tol].
	Stalled
	// IterationLimit means that the run made all the iterations that it was allowed.
	IterationLimit
	// Interrupted means that the context ended, or that an error cut the run short.
	Interrupted
)

// Saved models hold these names, so none may change.
var statusNames = archive.Names[Status]{
	NotFitted: "NotFitted", Converged: "Converged", Stalled: "Stalled", IterationLimit: "IterationLimit", Interrupted: "Interrupted",
}

// String returns the status as it is written in Go.
func (s Status) String() string { return statusNames.Of(s) }

// MarshalText returns the status as it is written in Go.
func (s Status) MarshalText() ([]byte, error) { return []byte(s.String()), nil }

// UnmarshalText reads what MarshalText wrote.
func (s *Status) UnmarshalText(text []byte) error { return statusNames.Parse(text, s) }

// Status returns why the run that gave the model ended.
func (m *Model) Status() Status {
	r := m.saved()
	switch {
	case m.Rank() == 0:
		return NotFitted
	case r.Status != nil:
		return *r.Status
	case r.Converged: // The file is from before the status was saved.
		return Converged
	case slices.ContainsFunc(r.Warnings, func(w string) bool { return strings.HasPrefix(w, "the fit was cut short") }):
		return Interrupted
	}
	return IterationLimit
}

// Converged reports whether the [Model.Status] is [Converged].
func (m *Model) Converged() bool { return m.Status() == Converged }

func (r *record) setStatus(s Status) { r.Status, r.Converged = &s, s == Converged }

func statusOf(result fit.Result) Status {
	switch {
	case !result.Converged:
		return IterationLimit
	case result.Drifting:
		return Stalled
	}
	return Converged
}

// ending says how a run of that many iterations ended.
func (s Status) ending(iterations int) string {
	count := fmt.Sprint(iterations, " iterations")
	if iterations == 1 {
		count = "1 iteration"
	}
	switch {
	case s == Converged && iterations <= 1: // The method solves its problem outright.
		return "converged"
	case s == Converged:
		return "converged in " + count
	case s == Stalled:
		return "stalled after " + count + " with the components still moving (Tol(1e-6) goes on)"
	case s == Interrupted:
		return "interrupted after " + count
	}
	return "stopped after " + count + ", the limit"
}
