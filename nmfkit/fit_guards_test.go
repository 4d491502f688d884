package nmfkit_test

import (
	"runtime/debug"
	"slices"
	"strings"
	"testing"
	"time"

	"gonum.org/v1/gonum/mat"

	"github.com/nmfkit/nmfkit/internal/memory"
	"github.com/nmfkit/nmfkit/nmfkit"
)

func TestAnObserversPanicEndsTheWorkAndReachesTheCaller(t *testing.T) {
	b := nmfkit.New(lowRank(1, 60, 30, 3, 0.05)).Threads(8)
	for name, b := range map[string]nmfkit.Builder{"a survey": b, "a fit": b.Rank(3), "a path": b.Method(nmfkit.SumOfNorms{})} {
		t.Run(name, func(t *testing.T) {
			calls := 0
			defer func() {
				if cause := recover(); cause != "enough" || calls != 5 {
					t.Errorf("recovered %v after %d calls:\n%s", cause, calls, debug.Stack())
				}
			}()
			fitted(t, b.Observe(func(nmfkit.Progress) {
				calls++
				if calls >= 5 {
					panic("enough")
				}
			}))
		})
	}
}

func TestAFitHonoursALimitOnMemory(t *testing.T) {
	b := nmfkit.New(uniform(1, 3000, 20))
	defer memory.Simulate(20e6)()
	wantError(t, failureOf(b.Rank(500).MaxIter(1)), "too large to hold", "lower rank")
}

func TestAKeyLeavesASparseGeneralFormSparse(t *testing.T) {
	t.Setenv("NMFKIT_CACHE", t.TempDir())
	const rows = 3000
	weighted := func(last float64) nmfkit.Builder {
		diagonal := append(slices.Repeat([]float64{1}, rows-1), last)
		general := nmfkit.GeneralForm{RowWeights: mat.NewBandDense(rows, rows, 0, 0, diagonal)}
		return nmfkit.New(uniform(1, rows, 4)).Rank(2).MaxIter(2).Method(nmfkit.Additive{General: general})
	}
	for _, b := range []nmfkit.Builder{weighted(1).Cached(), weighted(1).Checkpoint(t.TempDir(), time.Hour)} {
		if bytes := allocated(func() { fitted(t, b) }); bytes > rows*rows*8/4 {
			t.Errorf("the fit allocated %d MB", bytes>>20)
		}
	}
	if mat.Equal(fitted(t, weighted(1).Cached()).H(), fitted(t, weighted(1e3).Cached()).H()) {
		t.Error("other weights have the same key")
	}
}

func TestACodeForMissingIsNeverToBeClipped(t *testing.T) {
	x := lowRank(1, 30, 20, 2, 0.01)
	const advice = `datasets.Missing("-999")`
	for _, b := range []nmfkit.Builder{nmfkit.New(withCells(1, x, 0.01, -999)), nmfkit.New(withCells(1, x, 0.01, -999)).Loss(nmfkit.KL)} {
		err := failureOf(b.Rank(2))
		wantError(t, err, advice)
		if err != nil && strings.Contains(err.Error(), "Clip") {
			t.Errorf("the error is %v", err)
		}
		wantWarning(t, fitted(t, b.Rank(2).ClipNegatives()).Warnings(), advice)
	}
	wantWarning(t, fitted(t, nmfkit.New(withCells(1, times(1e5, x), 0.01, -999)).Rank(2)).Warnings(), advice)
	wantWarning(t, fitted(t, nmfkit.New(withCells(1, times(100, x), 0.01, -1)).Rank(2)).Warnings(), `Missing("-1")`)
	rounded := withCells(2, withCells(1, times(100, x), 0.05, -1), 0.01, -2)
	wantWarning(t, fitted(t, nmfkit.New(rounded).Rank(2)).Warnings(), "ClipNegatives")
}
