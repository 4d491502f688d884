package nmfkit_test

import (
	"math"
	"math/rand/v2"
	"reflect"
	"runtime"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/nmfkit/nmfkit/nmfkit"
)

// These are situations that users of other NMF tools have run into.

func TestGapsAreFilled(t *testing.T) {
	truth := productOf(uniform(1, 20, 2), uniform(2, 2, 10))
	m := fitted(t, nmfkit.New(withCells(1, truth, 0.1, math.NaN())).Rank(2))
	wantNear(t, "the filled matrix", m.Reconstruction(), truth, 1e-6)
	wantWarning(t, m.Warnings(), "missing (NaN)")
}

func TestAbsentCanMeanMissing(t *testing.T) {
	truth := productOf(uniform(1, 80, 2), uniform(2, 2, 60))
	known := withCells(1, changed(truth, func(_, _ int, _ float64) float64 { return 1 }), 0.7, 0)
	ratings := nmfkit.New(sparseOf(withCells(1, truth, 0.7, 0))).Rank(2)
	wantNear(t, "the unknown ratings", fitted(t, ratings.Weights(sparseOf(known))).Reconstruction(), truth, 1e-5)

	b := nmfkit.New(truth).Rank(2)
	if !mat.Equal(fitted(t, b.On(withCells(1, truth, 0.7, -999)).Weights(known)).H(), fitted(t, b.On(withCells(1, truth, 0.7, math.NaN()))).H()) {
		t.Error("a weight of 0 differs from a missing cell")
	}
	if !mat.Equal(fitted(t, b.Weights(withCells(1, known, 1, 1))).H(), fitted(t, b).H()) {
		t.Error("weights of 1 differ from none")
	}
}

func TestEmptyRowsAndColumnsStayZero(t *testing.T) {
	for _, empty := range []float64{0, math.NaN()} {
		x := changed(uniform(1, 5, 4), func(i, j int, v float64) float64 {
			if i == 2 || j == 1 {
				return empty
			}
			return math.Ceil(9 * v)
		})
		for _, loss := range []nmfkit.Loss{nmfkit.Frobenius, nmfkit.KL} {
			m := fitted(t, nmfkit.New(x).Rank(2).Loss(loss))
			if mat.Sum(m.W().RowView(2)) != 0 || mat.Sum(m.H().ColView(1)) != 0 || !(m.RelativeError() < 0.5) || m.Clusters()[2] != -1 {
				t.Errorf("%v, with %v: W is\n%v\nand H\n%v", loss, empty, mat.Formatted(m.W()), mat.Formatted(m.H()))
			}
		}
	}
}

func TestNegativeCells(t *testing.T) {
	x := uniform(1, 20, 10)
	x.Set(4, 7, -0.02)
	x.Set(5, 1, -1e-17)
	b := nmfkit.New(x).Rank(2)
	wantWarning(t, fitted(t, b).Warnings(), "2 cells are negative")
	wantError(t, failureOf(b.Loss(nmfkit.KL)), "2 cells", "-0.02", "row 4, column 7", "ClipNegatives()")
	wantError(t, failureOf(b.On(changed(x, func(_, _ int, v float64) float64 { return v - 0.5 }))), "centred", "ClipNegatives()")
	clipped := changed(x, func(_, _ int, v float64) float64 { return max(v, 0) })
	if m := fitted(t, b.ClipNegatives()); !mat.Equal(m.H(), fitted(t, b.On(clipped)).H()) || len(m.Warnings()) > 0 {
		t.Errorf("clipping gave %v", m)
	}
}

func TestLargeSparseDataStaysSmall(t *testing.T) {
	const rows, cols, each = 200_000, 36_000, 5
	r, indptr, indices := rand.New(rand.NewPCG(1, 1)), make([]int, rows+1), make([]int, rows*each)
	for p := range indices {
		indptr[1+p/each], indices[p] = p+1, r.IntN(cols)
	}
	x := nmfkit.Must(nmfkit.NewSparse(rows, cols, indptr, indices, slices.Repeat([]float64{1}, len(indices))))
	for _, loss := range []nmfkit.Loss{nmfkit.Frobenius, nmfkit.KL} {
		if used := allocated(func() { fitted(t, nmfkit.New(x).Rank(10).Loss(loss).MaxIter(3).Threads(2)) }); used > 400e6 {
			t.Errorf("%v allocated %d bytes in all", loss, used)
		}
	}
}

func TestMostlyZeroCountsUnderKL(t *testing.T) {
	x := withCells(1, changed(uniform(1, 60, 50), func(_, _ int, v float64) float64 { return math.Ceil(5 * v) }), 0.95, 0)
	b := nmfkit.New(x).Rank(6).Loss(nmfkit.KL)
	for _, solver := range []nmfkit.Method{nmfkit.HALS{}, nmfkit.Multiplicative{}} {
		m := fitted(t, b.Method(solver).Init(nmfkit.NNDSVD))
		wantUsable(t, m.Method(), m)
		if !(m.Trace()[m.Iterations()-1].Objective <= m.Trace()[0].Objective) {
			t.Errorf("the loss of %s is not finite, or rose", m.Method())
		}
	}
	wantWarning(t, fitted(t, b.Start(withCells(2, uniform(2, 60, 6), 0.5, 0), withCells(3, uniform(3, 6, 50), 0.5, 0))).Warnings(), "start has zeros")
}

func TestSilenceNeedsAFloor(t *testing.T) {
	x := lowRank(1, 20, 16, 2, 0.1)
	clear(x.RawRowView(3))
	b := nmfkit.New(x).Rank(2).Loss(nmfkit.ItakuraSaito)
	wantError(t, failureOf(b), "undefined at zero", "row 3, column 0", "Floor(")
	if m := fitted(t, b.Floor(1e-9)); !(m.RelativeError() < 0.3) {
		t.Errorf("got %v", m)
	}
}

func TestUnitsChangeNeitherComponentsNorIterations(t *testing.T) {
	x := lowRank(1, 50, 30, 4, 0.1)
	for loss, c := range map[nmfkit.Loss]float64{nmfkit.KL: 1e-9, nmfkit.Frobenius: 1000} {
		b := nmfkit.New(x).Rank(4).Loss(loss)
		m, scaled := fitted(t, b), fitted(t, b.On(times(c, x)))
		wantNear(t, "H", scaled.H(), m.H(), 1e-6)
		if m.Iterations() != scaled.Iterations() {
			t.Errorf("%v took %d and %d iterations", loss, m.Iterations(), scaled.Iterations())
		}
	}
}

func TestRankAtOrAboveTheShorterSide(t *testing.T) {
	wantWarning(t, fitted(t, nmfkit.New(uniform(1, 3, 50)).Rank(5)).Warnings(), "rank 5 is above the shorter side of the 3×50")
	for _, b := range []nmfkit.Builder{nmfkit.New(uniform(2, 5, 500)).Rank(5), nmfkit.New(uniform(3, 4, 2)).Rank(2).Loss(nmfkit.KL)} {
		if m := fitted(t, b); !(m.RelativeError() < 0.01) {
			t.Errorf("got %v", m)
		}
	}
}

func TestAnEmptiedComponentIsReported(t *testing.T) {
	m := fitted(t, nmfkit.New(productOf(uniform(1, 20, 1), uniform(2, 1, 10))).Rank(3).L1(0.3, 0.3))
	wantWarning(t, m.Warnings(), "empty")
	if math.IsNaN(mat.Sum(m.W()) + mat.Sum(m.H())) {
		t.Error("a factor holds NaN")
	}
}

func TestOneSeedGovernsAll(t *testing.T) {
	b := nmfkit.New(uniform(1, 30, 20)).Rank(4).Init(nmfkit.Random).MaxIter(20).Restarts(20)
	seven := fitted(t, b.Seed(7).Threads(1)).H()
	if !mat.Equal(seven, fitted(t, b.Seed(7).Threads(8)).H()) || mat.Equal(seven, fitted(t, b.Seed(0)).H()) ||
		!mat.Equal(fitted(t, b.Seed(0)).H(), fitted(t, b).H()) {
		t.Error("the seed does not decide the result")
	}
}

func TestOneSeedGovernsTheRankAtAnyThreadCount(t *testing.T) {
	b := nmfkit.New(lowRank(1, 30, 12, 2, 0.1)).MaxRank(3).Restarts(20).MaxIter(20).Seed(7)
	one, eight := fitted(t, b.Threads(1)), fitted(t, b.Threads(8))
	wantSame(t, "the report on 8 threads", eight.RankReport(), one.RankReport())
	wantSame(t, "H on 8 threads", eight.H(), one.H())
	if spelled(reflect.ValueOf(fitted(t, b.Seed(0)).RankReport())) == spelled(reflect.ValueOf(one.RankReport())) {
		t.Error("the seed does not reach the hold-outs")
	}
}

func TestOneThreadMeansOneGoroutine(t *testing.T) {
	b := nmfkit.New(lowRank(1, 4000, 100, 3, 0.1)).Rank(3).Restarts(4).MaxIter(20).Threads(1)
	before, most, done := runtime.NumGoroutine(), 0, make(chan error, 1)
	go func() { done <- failureOf(b) }()
	for len(done) == 0 {
		most = max(most, runtime.NumGoroutine()-before)
		runtime.Gosched()
	}
	if err := <-done; err != nil || most > 1 {
		t.Errorf("the fit ran %d goroutines, with the error %v", most, err)
	}
}

func TestPenaltiesScaleAsDocumented(t *testing.T) {
	x := lowRank(1, 20, 12, 3, 0.1)
	b := nmfkit.New(x).Rank(3).Tol(1e-13)
	want := fitted(t, b.L1(0.1, 0.2).L2(0.1, 0.1)).H()
	repeated := changed(mat.NewDense(200, 12, nil), func(i, j int, _ float64) float64 { return x.At(i%20, j) })
	wantNear(t, "H of repeated samples", fitted(t, b.On(repeated).L1(0.1, 2).L2(0.1, 1)).H(), want, 1e-4)
	wantNear(t, "H in other units", fitted(t, b.On(times(4, x)).L1(0.8, 1.6).L2(0.4, 0.4)).H(), want, 1e-4)
	b = b.Loss(nmfkit.KL)
	want = fitted(t, b.L1(0.1, 0.2).L2(0.1, 0.1)).H()
	wantNear(t, "H in other units, under KL", fitted(t, b.On(times(4, x)).L1(0.2, 0.4).L2(0.1, 0.1)).H(), want, 1e-4)
	wantWarning(t, fitted(t, b.L1(0.1, 0).MaxIter(5)).Warnings(), "only one factor")
}

func TestKnownComponentsStay(t *testing.T) {
	h := withCells(1, uniform(1, 4, 30), 0.5, 0)
	known := times(3, h.Slice(2, 4, 0, 30))
	for _, rows := range []int{20, 90} {
		for _, loss := range []nmfkit.Loss{nmfkit.Frobenius, nmfkit.KL} {
			m := fitted(t, nmfkit.New(productOf(withCells(2, uniform(2, rows, 4), 0.4, 0), h)).Rank(4).Fix(known).Loss(loss))
			if !mat.Equal(m.H().Slice(0, 2, 0, 30), known) || nmfkit.Must(nmfkit.Match(m.H(), h)).MeanAngle > 1 {
				t.Errorf("%v: H is\n%.2f", loss, mat.Formatted(m.H()))
			}
		}
	}
}

func TestAStartIsNeverIgnored(t *testing.T) {
	w, h := uniform(1, 9, 2), uniform(2, 2, 7)
	b := nmfkit.New(productOf(w, h)).Start(w, h)
	wantError(t, failureOf(b.Init(nmfkit.SPA)), "Start and Init")
	wantError(t, failureOf(b.Restarts(3)), "Restarts")
	_, end := fitted(t, b.MaxIter(1)).Raw()
	wantNear(t, "H, started at the answer,", end, h, 1e-12)
}

func TestComponentsAreOrderedAndScaled(t *testing.T) {
	m := fitted(t, nmfkit.New(times(5e4, lowRank(1, 40, 30, 6, 0.1))).Rank(6))
	shares := m.Shares()
	for j, share := range shares {
		wantNumber(t, "a row's sum", floats.Sum(m.H().RawRowView(j)), 1, 1e-12)
		wantNumber(t, "a share", share, mat.Sum(m.W().ColView(j))/mat.Sum(m.W()), 1e-12)
	}
	slices.Reverse(shares)
	if !slices.IsSorted(shares) || !strings.Contains(m.String(), "relative error 0.0") {
		t.Errorf("got %v", m)
	}
}

func TestANilModelExplainsItself(t *testing.T) {
	var m *nmfkit.Model
	_, err := m.Transform(uniform(1, 2, 2))
	wantError(t, err, "gone in the next")
	wantError(t, m.Save(t.TempDir()+"/m.npz"), "gone in the next")
	if !strings.Contains(m.String(), "gone in the next") || m.W() != nil || m.Clusters() != nil || m.Rank() != 0 {
		t.Errorf("got %v", m)
	}
}
