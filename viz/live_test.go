package viz_test

import (
	"errors"
	"io"
	"math"
	"os"
	"path/filepath"
	"testing"
	"testing/synctest"
	"time"

	"github.com/nmfkit/nmfkit/nmfkit"
	"github.com/nmfkit/nmfkit/viz"
)

func TestLiveRedrawsOneOutputSeldom(t *testing.T) {
	const steps = 5000
	outputs := inNotebook(t, func() {
		nmfkit.Must(nmfkit.New(random(10, 10)).Rank(3).MaxIter(steps).Tol(0).Observe(viz.Live()).Fit())
	})
	if len(outputs) < 2 || len(outputs) > steps/50 {
		t.Fatalf("%d redraws", len(outputs))
	}
	for _, out := range outputs {
		if out.DisplayID == "" || out.DisplayID != outputs[0].DisplayID {
			t.Errorf("the ids %q and %q", outputs[0].DisplayID, out.DisplayID)
		}
	}
	last := outputs[len(outputs)-1]
	wantIn(t, last.form("text/html"), "fit: ended after 5000 steps, error 0.")
	if svg := last.form("image/svg+xml"); len(svg) > 5000 {
		t.Errorf("the curve takes %d bytes", len(svg))
	}
	wantIn(t, last.form("image/svg+xml"), "<polyline")
}

func TestLiveEstimatesTheTimeLeft(t *testing.T) {
	outputs := inNotebook(t, func() {
		live := viz.Live()
		progress := nmfkit.Progress{Stage: "rank survey", Done: 1, Total: 11, RelativeError: math.NaN(), Elapsed: 7 * time.Second}
		live(progress)
		pipe := nmfkit.Must(os.Stat(os.Getenv("GONB_PIPE")))
		progress.Done, progress.Elapsed = 3, 13*time.Second
		for nmfkit.Must(os.Stat(os.Getenv("GONB_PIPE"))).Size() == pipe.Size() { // Until it redraws.
			time.Sleep(20 * time.Millisecond)
			live(progress)
		}
	})
	wantIn(t, outputs[1].form("text/plain"), "rank survey: 3 of 11, 13 s, at most 24 s left")
}

// standardErrorOf returns what the work writes there.
func standardErrorOf(t *testing.T, work func()) string {
	t.Helper()
	log := nmfkit.Must(os.Create(filepath.Join(t.TempDir(), "log")))
	defer func(usual *os.File) { os.Stderr, _ = usual, log.Close() }(os.Stderr)
	os.Stderr = log
	work()
	return string(nmfkit.Must(os.ReadFile(log.Name())))
}

func TestLiveOutsideANotebookWritesLines(t *testing.T) {
	lines := standardErrorOf(t, func() {
		nmfkit.Must(nmfkit.New(random(10, 10)).Rank(3).MaxIter(9).Tol(0).Observe(viz.Live()).Fit())
	})
	wantIn(t, lines, "fit: 1 of 9", "\nfit: ended after 9 steps")
}

// slowError takes three seconds to draw.
type slowError struct{}

func (slowError) Error() string {
	time.Sleep(3 * time.Second)
	return "slow"
}

func TestSlowDrawingReportsItsProgress(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		path := filepath.Join(t.TempDir(), "x.svg")
		lines := standardErrorOf(t, func() {
			if err := errors.Join(viz.Save(path, slowError{}, slowError{}), viz.Write(io.Discard, "svg", slowError{})); err != nil {
				t.Fatal(err)
			}
		})
		if want := "nmfkit: drawing " + path + ": 5s so far, and 50% of the charts\n"; lines != want {
			t.Errorf("got %q, want %q", lines, want)
		}
	})
}

// BenchmarkLive reports the share of a fit's time that is spent in the observer, with a file for the kernel.
func BenchmarkLive(b *testing.B) {
	pipe := filepath.Join(b.TempDir(), "pipe")
	if err := os.WriteFile(pipe, nil, 0o600); err != nil {
		b.Fatal(err)
	}
	b.Setenv("GONB_PIPE", pipe)
	fit := nmfkit.New(random(10_000, 200)).Rank(4).MaxIter(500).Tol(0)
	var observing time.Duration
	for b.Loop() {
		live := viz.Live()
		nmfkit.Must(fit.Observe(func(p nmfkit.Progress) {
			began := time.Now()
			live(p)
			observing += time.Since(began)
		}).Fit())
	}
	b.ReportMetric(100*observing.Seconds()/b.Elapsed().Seconds(), "%-of-fit")
}
