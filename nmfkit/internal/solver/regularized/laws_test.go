package regularized_test

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/nmfkit/nmfkit/nmfkit"
	"github.com/nmfkit/nmfkit/nmfkit/internal/fit"
)

var pav = []nmfkit.Method{nmfkit.Multiplicative{}, nmfkit.Additive{}}

// checkDescent carries a run on until it is stationary. Pav's methods can take tens
// of thousands of iterations to balance the sizes of the two factors.
func checkDescent(t *testing.T, seed uint64, p problem, method nmfkit.Method) {
	t.Helper()
	before, violation := p.evaluate(p.w, p.h)
	for round := 0; round < 300 && violation > 1e-4; round++ {
		model := fitted(t, p.builder().Method(method).Tol(0).MaxIter(500))
		checkNeverRises(t, model)
		if first := model.Trace()[0].Objective; first > before*(1+1e-11) {
			t.Fatalf("seed %d, %T: the first step raised the objective from %v to %v", seed, method, before, first)
		}
		p.w, p.h = model.Raw()
		before, violation = p.evaluate(p.w, p.h)
		if math.Abs(objectiveOf(model)/before-1) > 1e-10 {
			t.Fatalf("seed %d, %T: the trace ends at %v, and the documented objective is %v", seed, method, objectiveOf(model), before)
		}
	}
	if !(violation <= 1e-4) {
		t.Errorf("seed %d, %T: still %.2g from stationary", seed, method, violation)
	}
}

func TestDescendsToAStationaryPoint(t *testing.T) {
	for seed := range uint64(30) {
		p, _ := randomProblem(seed)
		for _, method := range append(p.pav(), nmfkit.HALS{}) {
			checkDescent(t, seed, p, method)
		}
	}
}

func TestGeneralFormDescendsToAStationaryPoint(t *testing.T) {
	for seed := range uint64(16) {
		p, r := randomProblem(seed)
		p = p.generalized(r, seed)
		for _, method := range p.pav() {
			checkDescent(t, seed, p, method)
		}
	}
}

func TestFullWeightsOverSeveralBlocks(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	p := problem{x: uniform(r, 150, 530, 0, 1), w: uniform(r, 150, 14, 0, 1), h: uniform(r, 14, 530, 0, 1), samples: 150, features: 530, k: 14}
	p.cols = uniform(r, 1, 530, 1, 2).RawRowView(0)
	p = p.generalized(r, 1)
	for _, method := range p.pav() {
		model := fitted(t, p.builder().Method(method).MaxIter(3))
		if want, _ := p.evaluate(model.Raw()); math.Abs(objectiveOf(model)/want-1) > 1e-10 {
			t.Errorf("%s: the objective is %v, want %v", model.Method(), objectiveOf(model), want)
		}
	}
}

// This is the paper's Figure 2.
func TestAdditiveConvergesWhereMultiplicativeStalls(t *testing.T) {
	for seed := range uint64(5) {
		r := rand.New(rand.NewPCG(seed, 2))
		x := product(uniform(r, 40, 3, -1, 1), uniform(r, 3, 10, -1, 1))
		b := nmfkit.New(x).Start(uniform(r, 40, 4, -0.5, 1), uniform(r, 4, 10, -0.5, 1)).Tol(0).MaxIter(3000)
		additive, multiplicative := fitted(t, b.Method(nmfkit.Additive{})), fitted(t, b.Method(nmfkit.Multiplicative{}))
		if additive.RelativeError() > 2e-3 || multiplicative.RelativeError() < 0.1 {
			t.Errorf("seed %d: the errors are %.2g (additive) and %.2g", seed, additive.RelativeError(), multiplicative.RelativeError())
		}
		if warns(additive, "has zeros") || !warns(multiplicative, "has zeros") {
			t.Errorf("seed %d: the warnings are %q (additive) and %q", seed, additive.Warnings(), multiplicative.Warnings())
		}
	}
}

func TestScaleFree(t *testing.T) {
	p, _ := randomProblem(3)
	for _, method := range pav {
		at := func(c float64) *nmfkit.Model {
			l1 := 0.3 * math.Pow(c, 1.5)
			return fitted(t, nmfkit.New(scaled(c, p.x)).Rank(3).L1(l1, l1).L2(0.1*c, 0.1*c).Method(method).MaxIter(60))
		}
		for _, c := range []float64{1e-12, 1e12} {
			if off := distance(at(c).H(), at(1).H()); !(off < 1e-8) {
				t.Errorf("%T: H moves by %.2g at scale %g", method, off, c)
			}
		}
	}
}

func TestStorageAndThreadsDoNotMatter(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 3))
	x := uniform(r, 2100, 70, -1, 1)
	b := nmfkit.New(x).Start(uniform(r, 2100, 5, 0, 1), uniform(r, 5, 70, 0, 1)).
		RowWeights(uniform(r, 1, 2100, 0.5, 2).RawRowView(0)).L1(0.1, 0.1).MaxIter(15)
	for _, method := range pav {
		b := b.Method(method)
		want := fitted(t, b.Threads(1))
		if got := fitted(t, b.Threads(4)); !mat.Equal(got.W(), want.W()) || !mat.Equal(got.H(), want.H()) {
			t.Errorf("%T: the bits depend on the threads", method)
		}
		for _, same := range []mat.Matrix{sparseOf(x), mat.DenseCopyOf(x.T()).T()} {
			if off := distance(fitted(t, b.On(same)).H(), want.H()); !(off < 1e-10) {
				t.Errorf("%T on a %T: H is off by %.2g", method, same, off)
			}
		}
	}
}

func TestTransformGivesWBack(t *testing.T) {
	p, r := randomProblem(5)
	p = p.generalized(r, 8)
	for _, method := range p.pav() {
		model := fitted(t, p.builder().RowWeights(nil).Method(method).Tol(0).MaxIter(5000))
		if off := distance(nmfkit.Must(model.Transform(p.x)), model.W()); !(off < 1e-4) {
			t.Errorf("%s: off by %.2g", model.Method(), off)
		}
	}
	for _, bits := range []uint64{1, 2, 4} {
		q := p.generalized(r, bits)
		_, err := fitted(t, q.builder().Method(q.pav()[1]).MaxIter(1)).Transform(p.x)
		if err == nil || !strings.Contains(err.Error(), "general form") {
			t.Errorf("form %d: got %v, want a refusal", bits, err)
		}
	}
}

func TestAwkwardData(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 4))
	h := uniform(r, 3, 12, -0.3, 1)
	x := product(uniform(r, 30, 3, -0.3, 1), h)
	clear(x.RawRowView(2))
	x.Set(5, 5, -0.01)
	weights := slices.Repeat([]float64{1}, 30)
	weights[7] = 0
	for _, method := range pav {
		b := nmfkit.New(x).Rank(3).Method(method)
		model := fitted(t, b.Fix(h.Slice(0, 1, 0, 12)).RowWeights(weights))
		if w := model.W(); !slices.Equal(model.H().RawRowView(0), h.RawRowView(0)) || mat.Sum(w.RowView(2)) > 1e-9 || mat.Sum(w.RowView(7)) != 0 {
			t.Errorf("%T: a fixed component moved, or an empty or weightless sample has some W", method)
		}
		if crushed := fitted(t, b.L1(1e3, 1e3)); !warns(crushed, "dead") || crushed.RelativeError() != 1 {
			t.Errorf("%T under a crushing penalty: %v", method, crushed)
		}
		if known := fitted(t, b.Fix(h)); known.RelativeError() > 0.05 {
			t.Errorf("%T with all components known: %v", method, known)
		}
	}
}

func TestOneSidedPenaltyWarns(t *testing.T) {
	p, _ := randomProblem(1)
	b := nmfkit.New(p.x).Rank(2).MaxIter(2)
	printed := b.Method(nmfkit.Additive{FeatureOverlap: 1})
	if !warns(fitted(t, b.L1(1, 0)), "only one factor") || !warns(fitted(t, printed), "only one factor") ||
		warns(fitted(t, printed.L1(1, 0)), "only one factor") {
		t.Error("the warning does not follow the penalties")
	}
}

func TestMultiplicativeCellByCell(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 5))
	truth := product(uniform(r, 20, 2, 0.1, 1), uniform(r, 2, 10, 0.1, 1))
	x := mat.DenseCopyOf(truth)
	for i := range 20 {
		x.Set(i, r.IntN(10), math.NaN())
	}
	for _, loss := range []nmfkit.Loss{nmfkit.Frobenius, nmfkit.KL, nmfkit.ItakuraSaito} {
		model := fitted(t, nmfkit.New(x).Rank(2).Method(nmfkit.Multiplicative{}).Loss(loss).Init(nmfkit.Random))
		if off := distance(model.Reconstruction(), truth); !(off < 0.02) {
			t.Errorf("%v: a gap is filled %.2g off", loss, off)
		}
	}
}

func TestMultiplicativeTakesSparseWeights(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 8))
	weights := uniform(r, 20, 10, -0.5, 1)
	b := nmfkit.New(uniform(r, 20, 10, 0, 1)).Rank(2).Method(nmfkit.Multiplicative{}).Init(nmfkit.Random).MaxIter(20)
	if off := distance(fitted(t, b.Weights(sparseOf(weights))).H(), fitted(t, b.Weights(weights)).H()); !(off < 1e-10) {
		t.Errorf("sparse and dense weights give components %.2g apart", off)
	}
}

func TestCheckpointResumes(t *testing.T) {
	p, _ := randomProblem(2)
	for _, method := range pav {
		b := p.builder().Method(method).Tol(0).MaxIter(12)
		kept := b.Checkpoint(t.TempDir(), 0)
		ctx, cancel := context.WithCancel(t.Context())
		_, err := kept.Observe(func(nmfkit.Progress) { cancel() }).FitContext(ctx)
		cancel()
		if !errors.Is(err, context.Canceled) || !mat.Equal(fitted(t, kept).W(), fitted(t, b).W()) {
			t.Errorf("%T: interrupted with %v, the run ends elsewhere", method, err)
		}
	}
}

func TestGeneralFormIsInTheCacheKey(t *testing.T) {
	t.Setenv("NMFKIT_CACHE", t.TempDir())
	p, r := randomProblem(2)
	var objectives []float64
	for range 2 {
		q := p.generalized(r, 15)
		objectives = append(objectives, objectiveOf(fitted(t, q.builder().Method(q.pav()[1]).MaxIter(2).Cached())))
	}
	if objectives[0] == objectives[1] {
		t.Error("two forms share an entry")
	}
}

func TestRefusals(t *testing.T) {
	x := mat.NewDense(2, 3, []float64{1, 2, 3, 4, 5, 6})
	b := nmfkit.New(x).Rank(1)
	weighted := func(cells ...float64) nmfkit.Builder {
		return b.Method(nmfkit.Additive{General: nmfkit.GeneralForm{RowWeights: mat.NewDense(2, 2, cells)}})
	}
	onH := func(penalty nmfkit.FactorPenalty) nmfkit.Builder {
		return b.Method(nmfkit.Multiplicative{General: nmfkit.GeneralForm{H: penalty}})
	}
	gappy := b.Method(nmfkit.Multiplicative{}).Weights(mat.NewDense(2, 3, []float64{0, 1, 1, 1, 1, 1}))
	for want, b := range map[string]nmfkit.Builder{
		"Tau is 1":                              b.Method(nmfkit.Additive{Tau: 1}),
		"FeatureOverlap got NaN":                b.Method(nmfkit.Additive{FeatureOverlap: math.NaN()}),
		"Epsilon got -1":                        b.Method(nmfkit.Multiplicative{Epsilon: -1}),
		"Additive does not take the loss KL":    b.Method(nmfkit.Additive{}).Loss(nmfkit.KL),
		"need the Frobenius loss":               b.Method(nmfkit.Multiplicative{FeatureOverlap: 1}).Loss(nmfkit.KL),
		"under KL only":                         b.Method(nmfkit.Multiplicative{}).On(sparseOf(mat.NewDense(2, 3, []float64{1, 2, 3, 4, 5, math.NaN()}))),
		"negative cells together":               gappy.On(mat.NewDense(2, 3, []float64{1, 2, 3, 4, 5, -0.01})),
		"must be symmetric":                     weighted(1, 0, 0.5, 1),
		"RowWeights is -1 at row 0, column 1":   weighted(2, -1, -1, 2),
		"not positive semidefinite":             weighted(1, 2, 2, 1),
		"both weight that side":                 weighted(1, 0, 0, 1).RowWeights([]float64{1, 2}),
		"H.L1 has the wrong shape, 2×3":         onH(nmfkit.FactorPenalty{L1: x}),
		"(this is General.H.L1)":                onH(nmfkit.FactorPenalty{L1: &mat.Dense{}}),
		"H.Terms[0].Right has the wrong shape,": onH(nmfkit.FactorPenalty{Terms: []nmfkit.QuadraticTerm{{Right: x}}}),
	} {
		if _, err := b.Fit(); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func BenchmarkIteration(b *testing.B) {
	x := uniform(rand.New(rand.NewPCG(1, 1)), 10_000, 198, 0, 1)
	for _, method := range append(pav, nmfkit.HALS{}) {
		b.Run(method.Algorithm(fit.Seal{}).Traits().Name, func(b *testing.B) {
			b.ReportAllocs()
			fitted(b, nmfkit.New(x).Rank(20).Method(method).Init(nmfkit.Random).L1(0.1, 0.1).Threads(1).Tol(0).MaxIter(b.N))
		})
	}
}
