package orthogonal_test

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/nmfkit/nmfkit/datasets"
	"github.com/nmfkit/nmfkit/internal/testenv"
	"github.com/nmfkit/nmfkit/nmfkit"
)

func on(x mat.Matrix, k int) nmfkit.Builder { return nmfkit.New(x).Rank(k).Method(nmfkit.Orthogonal{}) }

func small(seed uint64, decibels float64) *nmfkit.Data {
	return nmfkit.Must(datasets.UniformClusters(datasets.Synthetic{Samples: 200, Features: 30, Rank: 4, Noise: datasets.SNR(decibels), Seed: seed}))
}

func accuracy(m *nmfkit.Model) float64 {
	return nmfkit.Must(nmfkit.Accuracy(m.Clusters(), m.Info().Truth.Classes))
}

func warns(m *nmfkit.Model, text string) bool {
	return strings.Contains(strings.Join(m.Warnings(), "\n"), text)
}

func scaled(c float64, x mat.Matrix) *mat.Dense {
	var s mat.Dense
	s.Scale(c, x)
	return &s
}

func checkConstraints(t *testing.T, x mat.Matrix, m *nmfkit.Model) {
	t.Helper()
	w := m.W()
	var gram, h mat.Dense
	gram.Mul(w.T(), w)
	for j, share := range m.Shares() {
		for l := range m.Rank() {
			if v := gram.At(j, l); j != l && v != 0 || j == l && share > 0 && math.Abs(v-1) > 1e-12 {
				t.Fatalf("WᵀW is %v at (%d, %d)", v, j, l)
			}
		}
	}
	h.Mul(w.T(), x)
	h.Apply(func(_, _ int, v float64) float64 { return max(v, 0) }, &h)
	if mat.Min(w) < 0 || !mat.EqualApprox(&h, m.H(), 1e-10) {
		t.Fatal("W is negative, or H is not WᵀX")
	}
	if last := m.Trace()[m.Iterations()-1]; math.Abs(last.RelativeError-m.RelativeError()) > 1e-9 {
		t.Fatalf("the trace ends at %v, and the error is %v", last.RelativeError, m.RelativeError())
	}
}

func TestConstraintsHoldOnAnyData(t *testing.T) {
	for seed := range uint64(40) {
		r := rand.New(rand.NewPCG(seed, 1))
		x := mat.NewDense(1+r.IntN(25), 1+r.IntN(12), nil)
		x.Apply(func(int, int, float64) float64 { return float64(max(0, r.IntN(6)-2)) }, x)
		x.Set(0, 0, 1)
		if rows, _ := x.Dims(); rows > 5 {
			x.Set(1, 0, -0.01)
		}
		method := nmfkit.Orthogonal{NoPolish: seed&1 != 0, NoCompression: seed&2 != 0}
		model := nmfkit.Must(on(x, 1+r.IntN(6)).Method(method).Restarts(2).Fit())
		checkConstraints(t, x, model)
		if !model.Converged() {
			t.Errorf("seed %d: %v", seed, model)
		}
	}
}

func TestEveryIterationIsAModel(t *testing.T) {
	x := small(1, 0)
	b := on(x, 4).Restarts(1)
	trace := nmfkit.Must(b.Fit()).Trace()
	for _, limit := range []int{1, 5, len(trace) - 1} {
		model := nmfkit.Must(b.MaxIter(limit).Fit())
		checkConstraints(t, x, model)
		if math.Abs(model.RelativeError()-trace[limit-1].RelativeError) > 1e-12 || !warns(model, "MaxIter") {
			t.Errorf("after %d iterations: %v, want an error of %v", limit, model, trace[limit-1].RelativeError)
		}
	}
	if got := nmfkit.Must(b.Tol(0).MaxIter(150).Fit()).Iterations(); got != 150 {
		t.Errorf("Tol(0) ran %d of 150 iterations", got)
	}
}

func TestEveryScheduleFindsCleanClusters(t *testing.T) {
	x := small(2, 25)
	for _, method := range []nmfkit.Orthogonal{{}, {NoPolish: true, NoCompression: true}, {Schedule: nmfkit.PaperSchedule, NoPolish: true}} {
		model := nmfkit.Must(on(x, 4).Method(method).MaxIter(200).Fit())
		checkConstraints(t, x, model)
		if accuracy(model) < 0.99 {
			t.Errorf("%+v: accuracy %v", method, accuracy(model))
		}
	}
}

// The paper's constants have the units of the largest singular value, squared.
func TestUnscaledPaperSchedule(t *testing.T) {
	x := small(2, 25)
	var svd mat.SVD
	svd.Factorize(x, mat.SVDNone)
	labels := func(x mat.Matrix, schedule nmfkit.Schedule) []int {
		return nmfkit.Must(on(x, 4).Method(nmfkit.Orthogonal{Schedule: schedule}).MaxIter(5).Fit()).Clusters()
	}
	if !slices.Equal(labels(scaled(1/svd.Values(nil)[0], x), nmfkit.UnscaledPaperSchedule), labels(x, nmfkit.PaperSchedule)) {
		t.Error("the two paper schedules differ on data of unit norm")
	}
	if stuck := nmfkit.Must(on(scaled(1000, x), 4).Method(nmfkit.Orthogonal{Schedule: nmfkit.UnscaledPaperSchedule}).Fit()); !warns(stuck, "where it began") {
		t.Errorf("no warning in %v", stuck)
	}
}

func TestScaleStorageAndThreadsDoNotMatter(t *testing.T) {
	x := mat.DenseCopyOf(nmfkit.Must(datasets.UniformClusters(datasets.Synthetic{Samples: 2100, Features: 40, Rank: 3, Noise: 1})))
	b := on(x, 3).Method(nmfkit.Orthogonal{NoCompression: true}).Restarts(1)
	if one, four := nmfkit.Must(b.Threads(1).Fit()), nmfkit.Must(b.Threads(4).Fit()); !mat.Equal(one.W(), four.W()) {
		t.Error("the bits depend on the threads")
	}
	for seed := range uint64(4) {
		x := mat.DenseCopyOf(small(seed, 0))
		want := nmfkit.Must(on(x, 4).Fit())
		for name, same := range map[string]mat.Matrix{
			"tiny": scaled(1e-12, x), "huge": scaled(1e12, x), "sparse": sparse{x}, "transposed": mat.DenseCopyOf(x.T()).T(),
		} {
			if got := nmfkit.Must(on(same, 4).Fit()); !slices.Equal(got.Clusters(), want.Clusters()) || !mat.EqualApprox(got.W(), want.W(), 1e-8) {
				t.Errorf("seed %d: %s data gives other clusters", seed, name)
			}
		}
	}
}

// sparse has the method by which a matrix is taken as sparse.
type sparse struct{ mat.Matrix }

func (s sparse) DoNonZero(fn func(i, j int, v float64)) {
	rows, cols := s.Dims()
	for cell := range rows * cols {
		if v := s.At(cell/cols, cell%cols); v != 0 {
			fn(cell/cols, cell%cols, v)
		}
	}
}

func TestTransformGivesWBack(t *testing.T) {
	x := small(3, 0)
	model := nmfkit.Must(on(x, 4).Fit())
	if !mat.EqualApprox(nmfkit.Must(model.Transform(x)), model.W(), 1e-8) {
		t.Error("Transform of the fitted data is not W")
	}
}

func TestEmptySamplesAndClustersAreReported(t *testing.T) {
	data := small(4, math.Inf(1))
	x := mat.DenseCopyOf(data)
	clear(x.RawRowView(7))
	model := nmfkit.Must(on(x, 6).Fit())
	checkConstraints(t, x, model)
	right := nmfkit.Must(nmfkit.Accuracy(model.Clusters(), data.Info().Truth.Classes))
	if model.Clusters()[7] != -1 || right != 0.995 || !warns(model, "1 of 200 samples are all zero, the first in row 7") || !warns(model, "2 of 6") {
		t.Errorf("accuracy %v: %v", right, model)
	}
	if noisy := nmfkit.Must(on(small(4, 30), 12).Fit()); slices.Contains(noisy.Shares(), 0) {
		t.Errorf("a cluster is empty, though samples are left to fit: %v", noisy)
	}
}

func TestCancelledFitMeetsTheConstraints(t *testing.T) {
	x := small(1, 0)
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	model, err := on(x, 4).Observe(func(nmfkit.Progress) { cancel() }).FitContext(ctx)
	if !errors.Is(err, context.Canceled) {
		t.Fatal(err)
	}
	checkConstraints(t, x, model)
}

func TestRefusals(t *testing.T) {
	b := on(small(1, 0), 4)
	for want, b := range map[string]nmfkit.Builder{
		"unknown Schedule 7": b.Method(nmfkit.Orthogonal{Schedule: 7}), "does not take L1": b.L1(1, 1), "does not take Init": b.Init(nmfkit.SPA),
	} {
		if _, err := b.Fit(); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestUniformModelAtZeroDecibels(t *testing.T) {
	x := nmfkit.Must(datasets.UniformClusters(datasets.Synthetic{Noise: datasets.SNR(0)}))
	if got := accuracy(nmfkit.Must(on(x, 10).Fit())); got < 0.93 {
		t.Errorf("accuracy %v", got)
	}
}

func TestRealSpectra(t *testing.T) {
	testenv.NeedData(t)
	var draws []float64
	for seed := range uint64(5) {
		x := nmfkit.Must(datasets.MineralClusters(datasets.Synthetic{Noise: datasets.SNR(20), Seed: seed}))
		draws = append(draws, accuracy(nmfkit.Must(on(x, 5).Fit())))
	}
	slices.Sort(draws)
	if draws[2] < 0.97 {
		t.Errorf("the accuracies on USGS draws are %v", draws)
	}
	if samson := nmfkit.Must(on(nmfkit.Must(datasets.Samson()), 3).Fit()); accuracy(samson) < 0.96 || samson.RelativeError() > 0.0711 {
		t.Errorf("accuracy %v: %v", accuracy(samson), samson)
	}
	if jasper := nmfkit.Must(on(nmfkit.Must(datasets.Jasper()), 4).Fit()); jasper.RelativeError() > 0.0940 {
		t.Error(jasper)
	}
}

func BenchmarkFit(b *testing.B) {
	fit := on(nmfkit.Must(datasets.UniformClusters(datasets.Synthetic{Noise: 1})), 10).Threads(1)
	for b.Loop() {
		nmfkit.Must(fit.Fit())
	}
}
