package main

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"runtime"

	"gonum.org/v1/gonum/mat"

	"github.com/nmfkit/nmfkit/bench/internal/scoring"
	"github.com/nmfkit/nmfkit/nmfkit"
)

// timedIterations is the length of a fit that is run for the cost of an iteration.
const timedIterations = 20

// An iterationCost leaves out the time of a fit's start and finish, but not their memory.
type iterationCost struct {
	seconds, bytes float64
	rank           int // The components still being iterated on, half-way.
}

// costOfIteration is the median over the repeats of a fit's median step, on one thread.
func (b *bench) costOfIteration(builder nmfkit.Builder) (cost iterationCost, err error) {
	builder = builder.Threads(1).Tol(0).MaxIter(timedIterations)
	seconds := make([]float64, b.starts)
	for i := range seconds {
		var model *nmfkit.Model
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		timed(1, func() { model, err = builder.Fit() })
		runtime.ReadMemStats(&after)
		if err != nil {
			return cost, err
		}
		trace := model.Trace()
		if len(trace) < 2 {
			return cost, errors.New("the fit has too few iterations to time")
		}
		cost.rank = cmp.Or(trace[len(trace)/2].Rank, model.Rank())
		seconds[i], cost.bytes = medianStep(trace), float64(after.TotalAlloc-before.TotalAlloc)
	}
	cost.seconds = scoring.Median(seconds)
	return cost, nil
}

func (b *bench) scaling() error {
	const rank = 10
	b.report.heading("Growth with the data")
	b.report.text("Generated data at k=%d, on one thread. Each row has ten times the rows, or the non-zeros, of the one above. "+
		"Memory is all that a fit of %d iterations allocates, beyond its input.", rank, timedIterations)
	t := newTable("data", "per iteration", "times the row above", "input", "allocated", "allocated over W and H")
	defer func() { b.report.table(t) }()
	var previous float64
	measure := func(label string, x mat.Matrix, inputBytes int) error {
		cost, err := b.costOfIteration(nmfkit.New(x).Rank(rank))
		if err != nil {
			return err
		}
		growth := ""
		if previous > 0 {
			growth = times(cost.seconds / previous)
		}
		previous = cost.seconds
		m, n := x.Dims()
		t.row(label, duration(cost.seconds), growth, megabytes(float64(inputBytes)), megabytes(cost.bytes), times(cost.bytes/float64(8*(m+n)*rank)))
		return nil
	}
	for _, rows := range []int{2_000, 20_000, 200_000} {
		const cols = 200
		if err := measure(fmt.Sprintf("dense, %d×%d", rows, cols), generateDense(rows, cols, rank), 8*rows*cols); err != nil {
			return err
		}
	}
	previous = 0
	for _, perRow := range []int{5, 50, 500} {
		const rows, cols = 20_000, 10_000
		x, err := generateSparse(rows, cols, perRow)
		if err == nil {
			err = measure(fmt.Sprintf("sparse, %d×%d, %d non-zeros", rows, cols, rows*perRow), x, 10*rows*perRow)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// A variant is a way to fit, whose iteration is set against that of HALS.
type variant struct {
	name  string
	build func(problem) nmfkit.Builder
}

func withMethod(m nmfkit.Method) func(problem) nmfkit.Builder {
	return func(p problem) nmfkit.Builder { return p.builder().Method(m) }
}

func withBound(m nmfkit.Method) func(problem) nmfkit.Builder {
	return func(p problem) nmfkit.Builder { return p.builder().MaxRank(p.rank).Method(m) }
}

// slight is a penalty too small to prune. Without one, a rank-finding method
// would trace only its last stage, at a lower rank.
const slight = 1e-6

// variants starts with the one that the others are compared with.
var variants = []variant{
	{"HALS", withMethod(nmfkit.HALS{})},
	{"Multiplicative", withMethod(nmfkit.Multiplicative{})},
	{"Additive", withMethod(nmfkit.Additive{})},
	{"Orthogonal", withMethod(nmfkit.Orthogonal{})},
	{"ProjectedNewton", withMethod(nmfkit.ProjectedNewton{})},
	{"GroupSparse", withBound(nmfkit.GroupSparse{Threshold: slight})},
	{"ARD", withBound(nmfkit.ARD{})},
	{"SumOfNorms", withBound(nmfkit.SumOfNorms{Lambda: slight})},
	{"a tenth of the cells masked", withMask},
	{"row weights", withRowWeights},
	{"KL loss", func(p problem) nmfkit.Builder { return p.builder().Loss(nmfkit.KL) }},
	{"Itakura–Saito loss", func(p problem) nmfkit.Builder { return p.builder().Loss(nmfkit.ItakuraSaito).Floor(slight) }},
}

func withRowWeights(p problem) nmfkit.Builder {
	rows, _ := p.x.Dims()
	return p.builder().RowWeights(fill(1, rows, rand.New(rand.NewPCG(5, 0)).Float64).RawRowView(0))
}

// withMask hides cells as cross-validation does.
func withMask(p problem) nmfkit.Builder {
	rng := rand.New(rand.NewPCG(4, 0))
	var masked mat.Dense
	masked.Apply(func(_, _ int, v float64) float64 {
		if rng.IntN(10) == 0 {
			return math.NaN()
		}
		return v
	}, p.x)
	return nmfkit.New(&masked).Rank(p.rank)
}

func (b *bench) methods() error {
	b.report.heading("An iteration of each method")
	b.report.text("On one thread. Methods differ in how far an iteration takes them, so this compares costs, not merits.")
	t := newTable("case", "method", "components", "per iteration", "in HALS iterations")
	err := forEach([]benchCase{jasper, faces}, func(p problem) error {
		var hals float64
		var failures []error
		for i, v := range variants {
			cost, err := b.costOfIteration(v.build(p))
			if err != nil {
				failures = append(failures, fmt.Errorf("%s: %w", v.name, err))
				continue
			}
			if i == 0 {
				hals = cost.seconds
			}
			t.row(p.String(), v.name, fmt.Sprint(cost.rank), duration(cost.seconds), times(cost.seconds/hals))
		}
		return errors.Join(failures...)
	})
	b.report.table(t)
	return err
}
