package nmfkit_test

import (
	"context"
	"errors"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/nmfkit/nmfkit/datasets"
	"github.com/nmfkit/nmfkit/internal/testenv"
	"github.com/nmfkit/nmfkit/nmfkit"
)

func TestJasperWithNothingSet(t *testing.T) {
	testenv.NeedData(t)
	x := nmfkit.Must(datasets.Jasper())
	b := nmfkit.New(x).Rank(4)
	m := fitted(t, b.Threads(1))
	// Under a far tighter tolerance, one component goes on to turn by 13°.
	if m.Status() != nmfkit.Stalled || m.RelativeError() > 0.0385 {
		t.Errorf("got %v", m)
	}
	if three := fitted(t, b.Threads(3)); !mat.Equal(three.W(), m.W()) || !mat.Equal(three.H(), m.H()) {
		t.Error("3 threads differ from 1")
	}
	for _, c := range []float64{1e-12, 1e12} {
		wantNear(t, "H of scaled data", fitted(t, b.On(times(c, x))).H(), m.H(), 1e-8)
	}
}

func TestDigitsAtRank16(t *testing.T) {
	if m := fitted(t, nmfkit.New(nmfkit.Must(datasets.Digits())).Rank(16)); m.Status() == nmfkit.IterationLimit || m.RelativeError() > 0.265 {
		t.Errorf("got %v", m)
	}
}

func TestClassicUnderBothLosses(t *testing.T) {
	testenv.NeedData(t)
	x := nmfkit.Must(datasets.Classic())
	for loss, least := range map[nmfkit.Loss]float64{nmfkit.Frobenius: 0.4, nmfkit.KL: 0.6} {
		var m *nmfkit.Model
		if used := allocated(func() { m = fitted(t, nmfkit.New(x).Rank(4).Loss(loss).MaxIter(60)) }); used > 100e6 {
			t.Errorf("%v allocated %d bytes; the dense matrix has 2.4e9", loss, used)
		}
		if accuracy := nmfkit.Must(nmfkit.Accuracy(m.Clusters(), x.Info().Truth.Classes)); accuracy < least {
			t.Errorf("%v sorts %.2f of the documents into their collections", loss, accuracy)
		}
	}
}

func TestBadInputNamesItsCause(t *testing.T) {
	x := uniform(1, 6, 4)
	b := nmfkit.New(x).Rank(2)
	w, h := uniform(2, 6, 2), uniform(3, 2, 4)
	infinite := mat.DenseCopyOf(x)
	infinite.Set(3, 1, math.Inf(1))
	named := nmfkit.NewData(infinite).WithColumnNames([]string{"a", "b", "c", "d"})
	for want, bad := range map[string]nmfkit.Builder{
		"data is nil":           b.On(nil),
		"gone in the next":      b.On((*mat.Dense)(nil)),
		"is nil":                b.On((*mat.Dense)(nil).T()),
		"pass a matrix":         {},
		"empty (0×0)":           b.On(&mat.Dense{}),
		"zero or missing":       b.On(mat.NewDense(3, 3, nil)),
		"nothing to factor":     b.On(times(math.NaN(), x)),
		"check the data and":    b.RowWeights(make([]float64, 6)),
		`row 3, column 1 ("b")`: b.On(named),
		"is -Inf":               b.On(times(-1, infinite)).ClipNegatives(),
		"divide the data":       b.On(times(1e200, x)),
		"too far from 1":        b.On(times(1e-200, x)),
		"1 row names for 6":     b.On(nmfkit.NewData(x).WithRowNames([]string{"a"})),
		"Rank(0)":               b.Rank(0),
		"MaxRank(-1)":           b.MaxRank(-1),
		"too large to hold":     b.Rank(math.MaxInt),
		"Threads(0)":            b.Threads(0),
		"MaxIter(0)":            b.MaxIter(0),
		"Restarts(0)":           b.Restarts(0),
		"Tol got NaN":           b.Tol(math.NaN()),
		"L1 got -1":             b.L1(0, -1),
		"β must be finite":      b.Loss(nmfkit.Beta(math.Inf(1))),
		"unknown start Init(0)": b.Init(0),
		"data needs 6":          b.RowWeights([]float64{1}),
		"index 1":               b.ColumnWeights([]float64{1, -1, 1, 1}),
		"must be 6×4":           b.Weights(w),
		"Weights is -":          b.Weights(times(-1, x)),
		"must be 2×4":           b.Start(w, w),
		"must be 6×":            b.Start(h, h),
		"Start's h":             b.Start(w, nil),
		"not negative":          b.Start(w, times(-1, h)),
		"both all zero":         b.Start(times(0, w), times(0, h)),
		"conflicts with a rank": b.Start(w, h).Rank(3),
		"less than the 2 rows":  b.Fix(h).Rank(1),
		"Fix is all zero":       b.Fix(times(0, h)),
		"rows of Fix":           b.Fix(times(2, h)).Start(w, h),
		"sparse data dense":     b.On(sparseOf(x)).Loss(nmfkit.Beta(0.5)),
	} {
		wantError(t, failureOf(bad), want)
	}
}

func TestNewSparseChecksAndMerges(t *testing.T) {
	x := nmfkit.Must(nmfkit.NewSparse(2, 3, []int{0, 3, 3}, []int{2, 0, 2}, []float64{1, 2, 4}))
	if !mat.Equal(x, mat.NewDense(2, 3, []float64{2, 0, 5, 0, 0, 0})) || !x.IsSparse() {
		t.Errorf("got %v", mat.Formatted(x))
	}
	for want, bad := range map[string][2][]int{
		"2 rows need 3": {{0, 1}, {0}}, "never fall": {{0, 2, 1}, {0}}, "from 0 to 2": {{0, 1, 1}, {3}},
		"number of values": {{0, 1, 2}, {0}}, "a column for each": {{0, 1, 1}, {}},
	} {
		_, err := nmfkit.NewSparse(2, 3, bad[0], bad[1], []float64{1})
		wantError(t, err, want)
	}
}

func TestNothingThatIsPassedOrReturnedIsShared(t *testing.T) {
	x, w, h := withCells(1, uniform(1, 9, 7), 0.1, -0.01), uniform(2, 9, 2), uniform(3, 2, 7)
	kept := []*mat.Dense{mat.DenseCopyOf(x), mat.DenseCopyOf(w), mat.DenseCopyOf(h)}
	base := nmfkit.New(x).Rank(3)
	m := fitted(t, base.Rank(2).Start(w, h).ClipNegatives())
	m.W().Zero()
	if !mat.Equal(x, kept[0]) || !mat.Equal(w, kept[1]) || !mat.Equal(h, kept[2]) || mat.Sum(m.W()) == 0 || fitted(t, base).Rank() != 3 {
		t.Error("the input, the model or the base builder was changed")
	}
}

func TestCancellingKeepsTheModelSoFar(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	var seen []nmfkit.Progress
	b := nmfkit.New(uniform(1, 40, 30)).Rank(5)
	m, err := b.Observe(func(p nmfkit.Progress) {
		seen = append(seen, p)
		if p.Done == 4 {
			cancel()
		}
	}).FitContext(ctx)
	if !errors.Is(err, context.Canceled) || m.Converged() || !mat.Equal(m.H(), fitted(t, b.MaxIter(4)).H()) {
		t.Errorf("got %v and %v", m, err)
	}
	if len(seen) != 5 || !seen[4].Finished || seen[3].Finished {
		t.Errorf("the observer saw %v", seen)
	}
	if m, err := b.FitContext(ctx); m != nil || !errors.Is(err, context.Canceled) {
		t.Errorf("with no iteration made, got %v and %v", m, err)
	}
}

func TestRestartsKeepTheBest(t *testing.T) {
	b := nmfkit.New(uniform(1, 30, 30)).Rank(8).Init(nmfkit.Random).MaxIter(5)
	var errs []float64
	for _, n := range []int{1, 3, 12} {
		errs = append(errs, -fitted(t, b.Restarts(n)).RelativeError())
	}
	if !slices.IsSorted(errs) || errs[0] == errs[2] {
		t.Errorf("the errors of 1, 3 and 12 runs are minus %v", errs)
	}
}

func TestTinyAndDegenerateData(t *testing.T) {
	for _, x := range []*mat.Dense{
		mat.NewDense(1, 1, []float64{3}), uniform(1, 1, 9), uniform(2, 9, 1), mat.NewDense(2, 2, []float64{1, 1, 1, 1}),
		mat.NewDense(3, 3, []float64{0, 0, 0, 0, 5, 0, 0, 0, 0}),
	} {
		for _, init := range []nmfkit.Init{nmfkit.NNDSVD, nmfkit.SPA, nmfkit.Random} {
			for _, loss := range []nmfkit.Loss{nmfkit.Frobenius, nmfkit.KL} {
				for _, k := range []int{1, 4} {
					if m := fitted(t, nmfkit.New(x).Rank(k).Init(init).Loss(loss)); !(m.RelativeError() < 1e-6) || !m.Converged() {
						t.Errorf("from %v: %v", init, m)
					}
				}
			}
		}
	}
}

func TestResiduals(t *testing.T) {
	x := withCells(1, lowRank(1, 12, 8, 3, 0.3), 0.3, 0)
	x.Set(2, 3, math.NaN())
	for _, data := range []mat.Matrix{x, sparseOf(x)} {
		m := fitted(t, nmfkit.New(data).Rank(2))
		res, model := nmfkit.Must(m.Residuals()), mat.DenseCopyOf(m.Reconstruction())
		filled := mat.DenseCopyOf(x)
		filled.Set(2, 3, 0)
		model.Set(2, 3, 0)
		wantNumber(t, "row 2's error", res.Rows[2], gap(model.RowView(2), filled.RowView(2)), 1e-9)
		wantNumber(t, "column 3's error", res.Columns[3], gap(model.ColView(3), filled.ColView(3)), 1e-9)
		centred := changed(x, func(_, j int, v float64) float64 {
			if math.IsNaN(v) {
				return 0
			}
			return v - mat.Sum(filled.ColView(j))/map[bool]float64{true: 11, false: 12}[j == 3]
		})
		wantNumber(t, "R²", res.RSquared, 1-math.Pow(m.RelativeError()*mat.Norm(filled, 2)/mat.Norm(centred, 2), 2), 1e-9)
	}
}
