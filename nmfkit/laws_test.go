package nmfkit_test

import (
	"fmt"
	"math"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/nmfkit/nmfkit/datasets"
	"github.com/nmfkit/nmfkit/nmfkit"
	"github.com/nmfkit/nmfkit/nmfkit/internal/kernel"
)

// A scenario is a problem, together with a naive statement of its objective.
type scenario struct {
	x, cells             *mat.Dense
	rows, cols           []float64
	beta, l1, l2, across float64
	k                    int
}

// scenarioOf walks through the combinations of loss, shape, gaps, weights and penalties.
func scenarioOf(n uint64) (s scenario) {
	digits := n
	pick := func(choices uint64) (choice uint64) {
		choice, digits = digits%choices, digits/choices
		return choice
	}
	s.beta, s.k = []float64{2, 1, 0, 0.5, 1.5, 3}[pick(6)], 1+int(n%5)
	rows, cols := 70+int(n%9), 13+int(n%7)
	if pick(2) == 1 {
		rows, cols = cols, rows
	}
	s.x = lowRank(n, rows, cols, 3, 0.2)
	if s.beta > 0 {
		s.x = withCells(n+1, s.x, 0.3, 0)
	}
	switch pick(4) {
	case 1:
		s.x = withCells(n, s.x, 0.05, math.NaN())
	case 2:
		s.x = withCells(n, s.x, 0.4, math.NaN())
	case 3:
		s.x, s.cells = withCells(n, s.x, 0.02, math.NaN()), withCells(n+2, times(3, uniform(n+3, rows, cols)), 0.2, 0)
	}
	if pick(2) == 1 {
		s.rows, s.cols = uniform(n+4, 1, rows).RawRowView(0), uniform(n+5, 1, cols).RawRowView(0)
	}
	if pick(2) == 1 {
		s.l1, s.l2, s.across = 0.02, 0.05, 0.01
	}
	return s
}

const scenarioCount = 6 * 2 * 4 * 2 * 2

func (s scenario) builder() nmfkit.Builder {
	b := nmfkit.New(s.x).Rank(s.k).Loss(nmfkit.Beta(s.beta)).RowWeights(s.rows).ColumnWeights(s.cols).
		L1(s.l1, 2*s.l1).L2(s.l2, 2*s.l2).NonOrthogonality(s.across, 2*s.across).MaxIter(25).Tol(0)
	if s.cells != nil {
		b = b.Weights(s.cells)
	}
	return b
}

func naiveDivergence(x, y, beta float64) float64 {
	switch {
	case beta == 1 && x == 0:
		return y
	case beta == 1:
		return x*math.Log(x/y) - x + y
	case beta == 0:
		return x/y - math.Log(x/y) - 1
	case x == 0:
		return math.Pow(y, beta) / beta
	}
	return (math.Pow(x, beta) + (beta-1)*math.Pow(y, beta) - beta*x*math.Pow(y, beta-1)) / (beta * (beta - 1))
}

func (s scenario) evaluate(w, h *mat.Dense) (objective, relativeError float64) {
	var missed, energy float64
	changed(productOf(w, h), func(i, j int, y float64) float64 {
		x, weight := s.x.At(i, j), 1.0
		if s.cells != nil {
			weight = s.cells.At(i, j)
		}
		if math.IsNaN(x) || weight == 0 {
			return 0
		}
		if s.rows != nil {
			weight *= s.rows[i] * s.cols[j]
		}
		objective, missed, energy = objective+weight*naiveDivergence(x, y, s.beta), missed+(x-y)*(x-y), energy+x*x
		return 0
	})
	for i, f := range []mat.Matrix{w.T(), h} {
		gram := productOf(f, f.T())
		objective += float64(1+i) * (s.l1*mat.Sum(f) + s.l2/2*gram.Trace() + s.across/2*(mat.Sum(gram)-gram.Trace()))
	}
	return objective, math.Sqrt(missed / energy)
}

func eachScenario(t *testing.T, law func(t *testing.T, s scenario)) {
	t.Helper()
	for n := range uint64(scenarioCount) {
		t.Run(fmt.Sprint(n), func(t *testing.T) { law(t, scenarioOf(n)) })
	}
}

func TestTheDocumentedObjectiveFalls(t *testing.T) {
	eachScenario(t, func(t *testing.T, s scenario) {
		m := fitted(t, s.builder())
		trace := m.Trace()
		for i, step := range trace[1:] {
			if step.Objective > trace[i].Objective*(1+1e-12) {
				t.Errorf("the objective rose from %v to %v at iteration %d", trace[i].Objective, step.Objective, step.Iteration)
			}
		}
		objective, relative := s.evaluate(m.Raw())
		wantNumber(t, "the objective", trace[24].Objective, objective, 1e-9)
		wantNumber(t, "the error", m.RelativeError(), relative, 1e-9)
		wantNear(t, "W·H", productOf(m.W(), m.H()), productOf(m.Raw()), 1e-12)
		wantNumber(t, "the error at step 7", trace[6].RelativeError, fitted(t, s.builder().MaxIter(7)).RelativeError(), 1e-9)
	})
}

func TestSparseEqualsDense(t *testing.T) {
	eachScenario(t, func(t *testing.T, s scenario) {
		b := s.builder().MaxIter(8)
		dense := fitted(t, b)
		same := func(what string, b nmfkit.Builder) {
			m := fitted(t, b)
			wantNear(t, "H with "+what, m.H(), dense.H(), 1e-7)
			wantNumber(t, "the error with "+what, m.RelativeError(), dense.RelativeError(), 1e-7)
		}
		same("transposed storage", b.On(mat.DenseCopyOf(s.x.T()).T()))
		if s.cells != nil {
			same("sparse weights", b.Weights(sparseOf(s.cells)))
			same("sparse weights and data", b.Weights(sparseOf(s.cells)).On(sparseOf(s.x)))
		}
		if s.beta == 1 || s.beta == 2 {
			same("sparse data", b.On(sparseOf(s.x)))
			same("transposed sparse data", b.On(sparseOf(s.x.T()).T()))
		}
	})
}

func TestScaleChangesNothing(t *testing.T) {
	eachScenario(t, func(t *testing.T, s scenario) {
		s.l1, s.l2, s.across = 0, 0, 0 // A penalty is in the data's units.
		for i, init := range []nmfkit.Init{nmfkit.NNDSVD, nmfkit.SPA, nmfkit.Random} {
			b := s.builder().Init(init).MaxIter(6)
			wantNear(t, fmt.Sprint("H from ", init), fitted(t, b.On(times([]float64{1e-12, 1e12, 7}[i], s.x))).H(), fitted(t, b).H(), 1e-6)
		}
	})
}

func TestThreadsChangeNoBit(t *testing.T) {
	tall := withCells(1, lowRank(1, 4200, 70, 5, 0.1), 0.2, 0)
	for name, x := range map[string]mat.Matrix{
		"tall": tall, "wide": mat.DenseCopyOf(tall.T()), "sparse": sparseOf(tall), "gaps": withCells(2, tall, 0.05, math.NaN()),
	} {
		for _, loss := range []nmfkit.Loss{nmfkit.Frobenius, nmfkit.KL} {
			b := nmfkit.New(x).Rank(5).Loss(loss).MaxIter(6)
			one := fitted(t, b.Threads(1))
			for _, threads := range []int{2, 3, 16} {
				if m := fitted(t, b.Threads(threads)); !mat.Equal(m.W(), one.W()) || !mat.Equal(m.H(), one.H()) || m.RelativeError() != one.RelativeError() {
					t.Errorf("%s, %v: %d threads differ from 1", name, loss, threads)
				}
			}
		}
	}
}

func TestEveryKernelPathFitsAlike(t *testing.T) {
	for _, n := range []uint64{0, 1, 6, 12, 13, 186} {
		b := scenarioOf(n).builder().Rank(7).MaxIter(8)
		want := fitted(t, b).H()
		for _, path := range kernel.Names() {
			restore := kernel.Force(path)
			wantNear(t, "H on "+path, fitted(t, b).H(), want, 1e-7)
			restore()
		}
	}
}

func TestBetaIsContinuous(t *testing.T) {
	b := nmfkit.New(lowRank(3, 30, 20, 3, 0.2)).Rank(3).MaxIter(10)
	for _, beta := range []float64{0, 1} {
		at, near := fitted(t, b.Loss(nmfkit.Beta(beta))), fitted(t, b.Loss(nmfkit.Beta(beta+1e-9)))
		wantNear(t, "H", near.H(), at.H(), 1e-6)
		wantNumber(t, "the objective", near.Trace()[9].Objective, at.Trace()[9].Objective, 1e-6)
	}
}

func TestAnExactFitIsMeasuredDirectly(t *testing.T) {
	x := lowRank(4, 60, 40, 3, 0)
	for _, data := range []mat.Matrix{x, sparseOf(x)} {
		m := fitted(t, nmfkit.New(data).Rank(3))
		if !m.Converged() || m.RelativeError() > 1e-7 {
			t.Errorf("the exact fit gave %v", m)
		}
		wantNumber(t, "the error", 1+m.RelativeError(), 1+gap(productOf(m.W(), m.H()), x), 1e-14)
	}
}

func TestIterationsDoNotAllocate(t *testing.T) {
	x := lowRank(5, 2100, 70, 4, 0.1)
	for _, loss := range []nmfkit.Loss{nmfkit.Frobenius, nmfkit.KL} {
		b := nmfkit.New(x).Rank(4).Loss(loss).Tol(0).Threads(2)
		count := func(n int) float64 { return testing.AllocsPerRun(2, func() { fitted(t, b.MaxIter(n)) }) }
		if extra := count(110) - count(10); extra > 30 { // The trace does grow.
			t.Errorf("%v: 100 more iterations made %v more allocations", loss, extra)
		}
	}
}

func TestEqualSingularValuesLeaveNothingToRounding(t *testing.T) {
	x := nmfkit.Must(datasets.Swimmer())
	for _, k := range []int{5, 17} {
		b := nmfkit.New(x).Rank(k).MaxIter(10)
		wantNear(t, "W·H of scaled data", times(1/3e7, fitted(t, b.On(times(3e7, x))).Reconstruction()), fitted(t, b).Reconstruction(), 1e-8)
	}
}
