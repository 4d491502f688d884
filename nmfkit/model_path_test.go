package nmfkit_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/nmfkit/nmfkit/datasets"
	"github.com/nmfkit/nmfkit/internal/testenv"
	"github.com/nmfkit/nmfkit/nmfkit"
	"github.com/nmfkit/nmfkit/nmfkit/internal/fit"
)

var (
	pathMethods    = []nmfkit.Method{nmfkit.SumOfNorms{}, nmfkit.GroupSparse{}}
	pruningMethods = []nmfkit.Method{
		nmfkit.SumOfNorms{Lambda: 0.5}, nmfkit.GroupSparse{Threshold: 0.03}, nmfkit.GroupSparse{Threshold: 0.03, SharedStep: true},
		nmfkit.ARD{Variance: 0.02}, nmfkit.ARD{L2: true, Variance: 0.02},
	}
)

func eachMethod(t *testing.T, methods []nmfkit.Method, test func(t *testing.T, b nmfkit.Builder)) {
	for _, method := range methods {
		t.Run(fmt.Sprintf("%T%v", method, method), func(t *testing.T) { test(t, nmfkit.New(nil).Method(method).MaxRank(6)) })
	}
}

func threeParts(samples int) *nmfkit.Data {
	return nmfkit.Must(datasets.SeparableMixture(datasets.Synthetic{Samples: samples, Features: 30, Rank: 3, Noise: 0.02}))
}

func wantRank(t testing.TB, b nmfkit.Builder, ranks ...int) *nmfkit.Model {
	t.Helper()
	m := fitted(t, b)
	if !slices.Contains(ranks, m.Rank()) {
		t.Errorf("the rank is %d, want %v: %v", m.Rank(), ranks, m)
	}
	return m
}

func wantFalling(t testing.TB, m *nmfkit.Model) {
	t.Helper()
	trace := m.Trace()
	for i, step := range trace[1:] {
		if step.Objective > trace[i].Objective+1e-12*trace[0].Objective {
			t.Fatalf("%s: the objective rose from %g to %g at iteration %d", m.Method(), trace[i].Objective, step.Objective, step.Iteration)
		}
	}
}

func TestPathsFindTheRankOfFreshMixtures(t *testing.T) {
	var misses []string
	for rank := 2; rank <= 11; rank += 3 {
		s := datasets.Synthetic{Rank: rank, Noise: datasets.SNR(18 + 2*float64(rank)), Seed: uint64(rank)}
		base := nmfkit.New(nil).MaxRank(14).Method(nmfkit.SumOfNorms{})
		for _, b := range []nmfkit.Builder{
			base.On(nmfkit.Must(datasets.SeparableMixture(s))), base.On(nmfkit.Must(datasets.SparseMixture(s))),
			base.On(nmfkit.Must(datasets.DenseMixture(s))).Method(nmfkit.GroupSparse{}),
		} {
			if m := fitted(t, b); m.Rank() != rank {
				misses = append(misses, fmt.Sprintf("want %d: %v", rank, m))
			}
		}
	}
	if len(misses) > 1 {
		t.Errorf("right in under 90%% of 12: %q", misses)
	}
}

func TestPathsHaveNoUnits(t *testing.T) {
	eachMethod(t, pathMethods, func(t *testing.T, b nmfkit.Builder) {
		x := threeParts(200)
		want := wantRank(t, b.On(x), 3)
		for _, scale := range []float64{1e-12, 1e12} {
			w := wantRank(t, b.On(times(scale, x)), 3).W()
			wantNear(t, "W", times(mat.Sum(want.W())/mat.Sum(w), w), want.W(), 1e-6)
		}
	})
}

func TestRankFindersObeyTheLaws(t *testing.T) {
	eachMethod(t, slices.Concat(pathMethods, pruningMethods), func(t *testing.T, b nmfkit.Builder) {
		x := threeParts(2400)
		b = b.On(x).Tol(0).MaxIter(12)
		one := fitted(t, b.Threads(1))
		wantNear(t, "W on three threads", fitted(t, b.Threads(3)).W(), one.W(), 0)
		wantNear(t, "W of sparse data", fitted(t, b.On(sparseOf(x))).W(), one.W(), 1e-5)
		wantNumber(t, "the trace's error", one.Trace()[4].RelativeError, fitted(t, b.MaxIter(5)).RelativeError(), 1e-8)

		small := threeParts(150)
		m := fitted(t, b.On(small).Tol(1e-9).MaxIter(3000))
		wantNear(t, "Transform", productOf(nmfkit.Must(m.Transform(small)), m.H()), productOf(m.W(), m.H()), 0.01)
	})
}

func TestAPathKeepsEveryRank(t *testing.T) {
	eachMethod(t, pathMethods, func(t *testing.T, b nmfkit.Builder) {
		b = b.On(threeParts(200))
		m := wantRank(t, b, 3)
		if len(m.Warnings()) > 0 || len(m.Path().Ranks) != 6 || m.Path().Ranks[2].Score < 10 {
			t.Errorf("the warnings are %q, and the ranks %v", m.Warnings(), m.Path().Ranks)
		}
		for _, on := range m.Path().Ranks {
			wantNumber(t, "the error of AtRank", nmfkit.Must(m.AtRank(on.Rank)).RelativeError(), on.RelativeError, 0.02)
			wantRank(t, b.Rank(on.Rank), on.Rank)
		}
		_, err := m.AtRank(7)
		wantError(t, err, "not on the path", "MaxRank")
		wantRank(t, b.Init(nmfkit.SPA), 3)
		wantRank(t, b.Start(uniform(1, 200, 6), uniform(2, 6, 30)), 3)
	})
}

func TestADoubtfulRankSaysWhatToTry(t *testing.T) {
	eachMethod(t, pathMethods, func(t *testing.T, b nmfkit.Builder) {
		wantWarning(t, wantRank(t, b.On(threeParts(200)).MaxRank(3), 3).Warnings(), "upper bound")
		many := nmfkit.Must(datasets.SparseMixture(datasets.Synthetic{Rank: 25, Features: 100, Samples: 200}))
		wantWarning(t, fitted(t, b.On(many)).Warnings(), "raise MaxRank")
	})
}

func TestAnUnsetBoundWidens(t *testing.T) {
	x := nmfkit.Must(datasets.SparseMixture(datasets.Synthetic{Rank: 24, Samples: 300, Features: 100, Noise: 0.01}))
	for _, method := range pathMethods {
		wantRank(t, nmfkit.New(x).Method(method), 24)
	}
}

func TestRankFindersTakeOddShapes(t *testing.T) {
	eachMethod(t, slices.Concat(pathMethods, pruningMethods[:3]), func(t *testing.T, b nmfkit.Builder) {
		constant := changed(uniform(1, 9, 4), func(int, int, float64) float64 { return 2 })
		lone := mat.NewDense(2500, 3, nil)
		lone.Set(7, 1, 5)
		for _, x := range []mat.Matrix{uniform(1, 1, 1), uniform(1, 1, 7), uniform(1, 7, 1), uniform(1, 2, 2), uniform(1, 3, 50), constant, lone} {
			for _, bound := range []int{1, 6} {
				if m := fitted(t, b.On(x).MaxRank(bound).MaxIter(50)); math.IsNaN(m.RelativeError()) {
					t.Errorf("the error is %g: %v", m.RelativeError(), m)
				}
			}
		}
		dipping := changed(threeParts(100), func(_, _ int, v float64) float64 { return v - 0.1 })
		wantWarning(t, fitted(t, b.On(dipping)).Warnings(), "negative")
	})
}

func TestRankFindersRefuseBadSettings(t *testing.T) {
	base := nmfkit.New(threeParts(20)).MaxRank(4)
	for method, part := range map[nmfkit.Method]string{
		nmfkit.SumOfNorms{Gamma: 1}:                   "no Lambda",
		nmfkit.SumOfNorms{Lambda: -1}:                 "SumOfNorms.Lambda is -1",
		nmfkit.SumOfNorms{Lambda: 1, Gamma: -1}:       "SumOfNorms.Gamma is -1",
		nmfkit.GroupSparse{Lambda: math.Inf(1)}:       "GroupSparse.Lambda is +Inf",
		nmfkit.GroupSparse{Threshold: math.NaN()}:     "GroupSparse.Threshold is NaN",
		nmfkit.GroupSparse{Lambda: 1, Threshold: 0.1}: "drop one",
		nmfkit.GroupSparse{Threshold: 2}:              "removed every component",
		nmfkit.ARD{Shape: 2}:                          "above 2",
	} {
		wantError(t, failureOf(base.Method(method)), part)
	}
	wantError(t, failureOf(base.Method(nmfkit.SumOfNorms{Lambda: 1}).Rank(2)), "use MaxRank")
	wantError(t, failureOf(base.Method(nmfkit.GroupSparse{}).Loss(nmfkit.KL)), "does not take the loss KL")
}

func TestACancelledPathKeepsAModelOfAllRows(t *testing.T) {
	eachMethod(t, pathMethods, func(t *testing.T, b nmfkit.Builder) {
		for _, stage := range []string{"penalty path", "scoring ranks", "fit"} {
			ctx, cancel := context.WithCancel(t.Context())
			m, err := b.On(threeParts(2400)).Observe(func(p nmfkit.Progress) {
				if p.Stage == stage {
					cancel()
				}
			}).FitContext(ctx)
			cancel()
			if !errors.Is(err, context.Canceled) || m == nil {
				t.Fatalf("at %s: the error is %v, and the model %v", stage, err, m)
			}
			if rows, _ := m.W().Dims(); rows != 2400 || m.RelativeError() > 0.5 {
				t.Errorf("at %s: %d rows, with an error of %g", stage, rows, m.RelativeError())
			}
		}
	})
}

func TestRankFindersDoNotAllocateAsTheyIterate(t *testing.T) {
	eachMethod(t, slices.Concat(pathMethods, pruningMethods), func(t *testing.T, b nmfkit.Builder) {
		b = b.On(threeParts(200)).MaxRank(3).Threads(1).Tol(0)
		count := func(iterations int) float64 {
			return testing.AllocsPerRun(1, func() { fitted(t, b.MaxIter(iterations)) })
		}
		if extra := count(220) - count(20); extra > 50 {
			t.Errorf("200 more iterations allocate %g more times", extra)
		}
	})
}

// BenchmarkAutomaticJasper times each method that chooses its own penalty, on the whole scene.
func BenchmarkAutomaticJasper(b *testing.B) {
	testenv.NeedData(b)
	base := nmfkit.New(nmfkit.Must(datasets.Jasper())).MaxRank(20)
	for _, method := range pathMethods {
		b.Run(method.Algorithm(fit.Seal{}).Traits().Name, func(b *testing.B) {
			for b.Loop() {
				fitted(b, base.Method(method))
			}
		})
	}
}
