package nmfkit_test

import (
	"fmt"
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/nmfkit/nmfkit/nmfkit"
)

func TestTransformGivesTheFittedWeightsBack(t *testing.T) {
	x := lowRank(1, 60, 25, 3, 0.1)
	b := nmfkit.New(x).Rank(3)
	for name, b := range map[string]nmfkit.Builder{
		"plain": b, "SPA": b.Init(nmfkit.SPA), "random": b.Init(nmfkit.Random), "KL": b.Loss(nmfkit.KL), "IS": b.Loss(nmfkit.ItakuraSaito).Tol(1e-7),
		"penalized": b.L1(0.1, 0.1).L2(0.2, 0.2).NonOrthogonality(0.05, 0.05), "weighted": b.ColumnWeights(uniform(2, 1, 25).RawRowView(0)),
		"gaps": b.On(withCells(1, x, 0.1, math.NaN())), "sparse": b.On(sparseOf(x)), "fixed": b.Fix(x.Slice(0, 1, 0, 25)),
	} {
		t.Run(name, func(t *testing.T) {
			m := fitted(t, b)
			h, w := m.H(), nmfkit.Must(m.Transform(m.Data()))
			wantNear(t, "W", w, m.W(), 2e-3)
			one := nmfkit.Must(m.Transform(mat.DenseCopyOf(m.Data()).Slice(7, 8, 0, 25)))
			wantNear(t, "one sample's row", one, w.Slice(7, 8, 0, 3), 1e-4)
			if !mat.Equal(h, m.H()) || mat.Min(one) < 0 {
				t.Error("the model changed, or a weight is negative")
			}
		})
	}
}

func TestTransformMatchesColumnsByName(t *testing.T) {
	x := uniform(1, 20, 3)
	named := func(m mat.Matrix, names ...string) *nmfkit.Data { return nmfkit.NewData(m).WithColumnNames(names) }
	m := fitted(t, nmfkit.New(named(x, "a", "b", "c")).Rank(2).ColumnWeights([]float64{1, 2, 9}))
	rotated := changed(x, func(i, j int, _ float64) float64 { return x.At(i, (j+1)%3) })
	wantNear(t, "W", nmfkit.Must(m.Transform(named(rotated, "b", "c", "a"))), nmfkit.Must(m.Transform(x)), 1e-9)
	for want, bad := range map[string]mat.Matrix{
		`"d" of the data`: named(x, "a", "b", "d"), `lacks the model's column "b"`: named(uniform(2, 4, 2), "a", "c"),
		"2 columns, and the model 3": uniform(2, 4, 2), "is nil": nil, fmt.Sprint(math.Inf(1)): times(math.Inf(1), x),
	} {
		_, err := m.Transform(bad)
		wantError(t, err, want)
	}
	if w := nmfkit.Must(m.Transform(mat.NewDense(2, 3, nil))); mat.Sum(w) != 0 {
		t.Errorf("zero samples got %v", w)
	}
}

func TestARowsResultDoesNotDependOnTheOthers(t *testing.T) {
	x := lowRank(1, 40, 12, 4, 0.05)
	b := nmfkit.New(x).Rank(4)
	for name, b := range map[string]nmfkit.Builder{
		"Frobenius": b, "penalties": b.L1(0.1, 0.1).NonOrthogonality(2, 0), "KL": b.Loss(nmfkit.KL), "β = 1.5": b.Loss(nmfkit.Beta(1.5)),
		"Itakura–Saito": b.Loss(nmfkit.ItakuraSaito), "clusters": b.Method(nmfkit.Orthogonal{}),
		"mixtures": b.MaxRank(4).Method(nmfkit.SumOfNorms{Lambda: 0.01}), "shrunk": b.On(withCells(1, x, 0.6, math.NaN())),
	} {
		m := fitted(t, b)
		batch := changed(lowRank(2, 8, 12, 4, 0.05), func(i, j int, v float64) float64 {
			switch {
			case i == 0:
				return 1e6 * v
			case i == 1:
				return 1e-80 * v
			case i == 2 && j > 1, i == 3:
				return math.NaN()
			case i == 4 && m.Loss() == nmfkit.Frobenius: // A blank sample, which is all noise.
				return 0.01 * float64(j%3-1)
			}
			return v
		})
		together := nmfkit.Must(m.Transform(batch))
		for i := range 8 {
			alone, err := m.Transform(batch.Slice(i, i+1, 0, 12))
			if err != nil || !floats.EqualFunc(alone.RawRowView(0), together.RawRowView(i), func(a, b float64) bool { return math.Abs(a-b) <= 1e-12*b }) {
				t.Errorf("%s: row %d gives %v alone (%v), and %v with the others", name, i, alone, err, together.RawRowView(i))
			}
		}
	}
}

func TestTransformRefusesACodeForMissingInAnyCompany(t *testing.T) {
	x := lowRank(1, 40, 12, 4, 0.05)
	m, batch := fitted(t, nmfkit.New(x).Rank(4)), times(1e6, x)
	batch.SetRow(0, x.RawRowView(0))
	batch.Set(0, 3, -999)
	for _, rows := range []int{1, 40} {
		_, err := m.Transform(batch.Slice(0, rows, 0, 12))
		wantError(t, err, "row 0", `Missing("-999")`)
	}
}

// A long run with every component fixed solves the same problem by other means.
func TestTransformReachesTheMinimum(t *testing.T) {
	x := lowRank(1, 60, 15, 5, 0.05)
	fresh := withCells(1, withCells(2, lowRank(2, 30, 15, 7, 0.05), 0.5, 0), 0.1, math.NaN())
	for _, beta := range []float64{2, 1, 1.5, 0.5, 3} {
		b := nmfkit.New(x).Rank(5).Loss(nmfkit.Beta(beta))
		m := fitted(t, b)
		refit := b.On(fresh).Fix(m.H()).L2(1e-300, 1e-300).Tol(0)
		objective := func(m *nmfkit.Model) float64 { return m.Trace()[m.Iterations()-1].Objective }
		got, want := objective(fitted(t, refit.Start(nmfkit.Must(m.Transform(fresh)), m.H()).MaxIter(1))), objective(fitted(t, refit.MaxIter(500)))
		if slack := 1e-7 + 0.02*max(0, 1-beta); got > want*(1+slack) { // Below β = 1 there are local minima.
			t.Errorf("β = %v: the loss is %.10g, and can be %.10g", beta, got, want)
		}
	}
}
