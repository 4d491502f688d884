package nmfkit_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/nmfkit/nmfkit/datasets"
	"github.com/nmfkit/nmfkit/internal/testenv"
	"github.com/nmfkit/nmfkit/nmfkit"
)

func mixture(rows, cols, k int) *mat.Dense {
	return mat.DenseCopyOf(nmfkit.Must(datasets.SparseMixture(datasets.Synthetic{Samples: rows, Features: cols, Rank: k, Noise: 0.05, Seed: 11})))
}

func estimated(t *testing.T, b nmfkit.Builder, extras ...nmfkit.Extra) *nmfkit.RankReport {
	t.Helper()
	r, err := b.Extras(extras...).EstimateRank()
	if err != nil {
		t.Fatal(err)
	}
	if r.Low < 1 || r.Low > r.Rank || r.Rank > r.High || r.Reason == "" {
		t.Errorf("the report is unsound: %v", r)
	}
	return r
}

func wantVerdict(t *testing.T, r *nmfkit.RankReport, k int, verdict nmfkit.Verdict) {
	t.Helper()
	if r.Rank != k || r.Verdict != verdict {
		t.Errorf("want %d (%v), got %v", k, verdict, r)
	}
}

func diagnostic(t *testing.T, r *nmfkit.RankReport, name string) nmfkit.Diagnostic {
	t.Helper()
	i := slices.IndexFunc(r.Diagnostics, func(d nmfkit.Diagnostic) bool { return d.Name == name })
	if i < 0 {
		t.Fatalf("there is no %q in %v", name, r)
	}
	return r.Diagnostics[i]
}

func TestTheRankIsFoundInEveryKindOfData(t *testing.T) {
	x, source := mixture(90, 60, 4), rand.NewPCG(1, 1)
	counts := changed(lowRank(1, 90, 60, 4, 0), func(_, _ int, v float64) float64 { return distuv.Poisson{Lambda: 20 * v, Src: source}.Rand() })
	twice := changed(mat.NewDense(180, 60, nil), func(i, j int, _ float64) float64 { return x.At(i/2, j) })
	spoiled, weights := mat.DenseCopyOf(x), slices.Repeat([]float64{1}, 90)
	for i := range 6 {
		spoiled.SetRow(i, times(9, uniform(uint64(i), 1, 60)).RawRowView(0))
		weights[i] = 0
	}
	var totals mat.Dense
	totals.Augment(x, changed(mat.NewDense(90, 1, nil), func(i, _ int, _ float64) float64 { return mat.Sum(x.RowView(i)) }))
	for name, b := range map[string]nmfkit.Builder{
		"a column of totals": nmfkit.New(&totals),
		"plain":              nmfkit.New(x), "wide": nmfkit.New(x.T()), "sparse": nmfkit.New(sparseOf(counts)), "KL": nmfkit.New(counts).Loss(nmfkit.KL),
		"few gaps": nmfkit.New(withCells(1, x, 0.05, math.NaN())), "many gaps": nmfkit.New(withCells(1, x, 0.3, math.NaN())),
		"repeated rows": nmfkit.New(twice), "rows of no weight": nmfkit.New(spoiled).RowWeights(weights),
		"cell weights": nmfkit.New(x).Weights(changed(uniform(1, 90, 60), func(_, _ int, v float64) float64 { return 1 + v })),
		"at the bound": nmfkit.New(x).MaxRank(4),
	} {
		t.Run(name, func(t *testing.T) { wantVerdict(t, estimated(t, b), 4, nmfkit.Clear) })
	}
}

func TestTheSweepWidensAndLargeDataIsSampled(t *testing.T) {
	wantVerdict(t, estimated(t, nmfkit.New(mixture(120, 80, 18))), 18, nmfkit.Clear)
	r := estimated(t, nmfkit.New(mixture(20_000, 20, 2)))
	wantVerdict(t, r, 2, nmfkit.Clear)
	if !r.Sampled || r.Rows >= 20_000 {
		t.Errorf("got %v", r)
	}
}

func TestTheNonNegativeRankCanExceedTheLinear(t *testing.T) {
	x := nmfkit.Must(datasets.Swimmer())
	m := fitted(t, nmfkit.New(x))
	if r := m.RankReport(); r.Rank < 16 || r.Rank > 17 || r.Verdict != nmfkit.Exact || diagnostic(t, r, "singular values").Vote != 13 {
		t.Errorf("got %v", r)
	}
	if m.RelativeError() > 1e-4 {
		t.Errorf("the model belies its report: %v", m)
	}
	noise := uniform(1, 220, 256)
	if r := estimated(t, nmfkit.New(changed(x, func(i, j int, v float64) float64 { return v + 0.1*(noise.At(i, j)-0.5) }))); r.Rank < 16 || r.Rank > 17 {
		t.Errorf("with noise, got %v", r)
	}
}

func TestTheReportIsTheSameAtAnyScaleAndThreadCount(t *testing.T) {
	sliding := changed(uniform(1, 40, 30), func(i, j int, v float64) float64 { return v/50 + 1/float64(4+(i-j)*(i-j)) })
	for _, x := range []*mat.Dense{mixture(60, 40, 3), sliding} {
		want := fmt.Sprint(*estimated(t, nmfkit.New(x).Threads(1)))
		for c, threads := range map[float64]int{1e-12: 3, 1e12: 8} {
			if got := fmt.Sprint(*estimated(t, nmfkit.New(times(c, x)).Threads(threads))); got != want {
				t.Errorf("at scale %g on %d threads:\n%s\nwant\n%s", c, threads, got, want)
			}
		}
	}
}

func TestNoiseHasRankOne(t *testing.T) {
	for seed := range uint64(6) {
		x := changed(uniform(seed, 30+10*int(seed), 40), func(_, _ int, v float64) float64 { return math.Pow(v, float64(1+seed)) })
		if r := estimated(t, nmfkit.New(x)); r.Rank != 1 || r.Verdict != nmfkit.OnlyNoise && r.Verdict != nmfkit.NoClearRank {
			t.Errorf("got %v", r)
		}
	}
}

func TestOutliersAreNamedAndLeftOut(t *testing.T) {
	x := withCells(1, mixture(90, 60, 4), 0.01, 20)
	x.Set(7, 9, 500)
	r := estimated(t, nmfkit.New(x))
	wantVerdict(t, r, 4, nmfkit.Clear)
	wantWarning(t, r.Warnings, "the worst at row 7, column 9")
}

func TestTinyAndDegenerateDataGetAnAnswer(t *testing.T) {
	constant := changed(uniform(1, 20, 10), func(_, _ int, _ float64) float64 { return 7 })
	lonely := mat.NewDense(200_000, 3, nil)
	lonely.Set(77, 1, 1)
	for _, x := range []mat.Matrix{lonely, uniform(1, 1, 1), uniform(1, 30, 1), uniform(1, 1, 30), constant, productOf(uniform(1, 20, 1), uniform(2, 1, 9))} {
		wantVerdict(t, estimated(t, nmfkit.New(x), nmfkit.ConsensusScores, nmfkit.ShuffledBaseline), 1, nmfkit.Exact)
	}
	if r := estimated(t, nmfkit.New(productOf(uniform(1, 50, 4), withCells(1, uniform(2, 4, 6), 0.4, 0)))); r.Rank != 4 || r.Verdict != nmfkit.Exact {
		t.Errorf("4 components in 6 columns: %v", r)
	}
	for _, x := range []mat.Matrix{
		uniform(1, 3, 3), uniform(2, 2, 2), uniform(3, 40, 2), mat.NewDiagDense(3, []float64{1, 2, 3}), withCells(1, uniform(4, 5, 4), 0.5, math.NaN()),
	} {
		rows, cols := x.Dims()
		if r := estimated(t, nmfkit.New(x), nmfkit.ConsensusScores, nmfkit.ShuffledBaseline); r.High > min(rows, cols) || r.Verdict == nmfkit.Clear {
			t.Errorf("%d×%d: %v", rows, cols, r)
		}
	}
}

func TestABoundBelowTheRankIsReported(t *testing.T) {
	b := nmfkit.New(mixture(90, 60, 6)).MaxRank(3)
	r := estimated(t, b)
	wantWarning(t, r.Warnings, "raise MaxRank")
	wantVerdict(t, r, 3, nmfkit.NoClearRank)
	wantWarning(t, fitted(t, b).Warnings(), "rests on the verdict")
}

func TestSmoothlyFallingErrorIsNoClearRank(t *testing.T) {
	h := changed(withCells(2, uniform(2, 150, 80), 0.5, 0), func(c, _ int, v float64) float64 { return v / float64(1+c) })
	r := estimated(t, nmfkit.New(productOf(withCells(1, uniform(1, 120, 150), 0.5, 0), h)))
	if r.Verdict != nmfkit.NoClearRank && r.Verdict != nmfkit.RangeOnly || r.Low == r.High {
		t.Errorf("got %v", r)
	}
}

func TestTheUsualScoresComeOnRequest(t *testing.T) {
	x := nmfkit.Must(datasets.UniformClusters(datasets.Synthetic{Samples: 60, Features: 30, Rank: 3, Noise: 0.05}))
	r := estimated(t, nmfkit.New(x).Init(nmfkit.NNDSVD), nmfkit.ConsensusScores, nmfkit.ShuffledBaseline)
	for _, name := range []string{"cophenetic correlation", "dispersion", "silhouette"} {
		// One cluster has no score, and restarts must really differ, whatever the builder's start.
		if v := diagnostic(t, r, name).Values; !math.IsNaN(v[0]) || v[2] < 0.8 || !(v[4] < 1) {
			t.Errorf("%s is %v", name, v)
		}
	}
	c := r.Consensus[1]
	classes := x.Info().Truth.Classes
	changes := 0
	for i := range c.Order[1:] {
		if classes[c.Samples[c.Order[i]]] != classes[c.Samples[c.Order[i+1]]] {
			changes++
		}
	}
	if c.Rank != 3 || changes != 2 || len(c.Tree) != len(c.Samples)-1 || diagnostic(t, r, "shuffled baseline").Vote != 3 {
		t.Errorf("the tree changes class %d times in %v", changes, r)
	}
}

func TestAFitWithNoRankCarriesItsReport(t *testing.T) {
	x := mixture(90, 60, 4)
	m := fitted(t, nmfkit.New(x))
	if m.Rank() != 4 || m.RankReport().Rank != 4 || len(m.Warnings()) > 0 || !mat.Equal(m.H(), fitted(t, unmixing(x, 4)).H()) {
		t.Errorf("got %v", m)
	}
	foreign := withCells(5, uniform(5, 1, 60), 0.8, 0)
	if known, unknown := fitted(t, nmfkit.New(x).Fix(m.H().Slice(0, 2, 0, 60))), fitted(t, nmfkit.New(x).Fix(foreign)); known.Rank() != 4 || unknown.Rank() != 5 {
		t.Errorf("with Fix, got %v and %v", known, unknown)
	}
}

func TestAnEstimateReportsCancelsAndCaches(t *testing.T) {
	t.Setenv("NMFKIT_CACHE", t.TempDir())
	ctx, cancel := context.WithCancel(t.Context())
	steps := 0
	b := nmfkit.New(mixture(60, 40, 3)).Cached().Observe(func(p nmfkit.Progress) {
		steps++
		if p.Done == 5 {
			cancel()
		}
	})
	if r, err := b.EstimateRankContext(ctx); r != nil || !errors.Is(err, context.Canceled) || steps != 6 {
		t.Errorf("after %d steps, got %v and %v", steps, r, err)
	}
	first, before := estimated(t, b), steps
	if again := estimated(t, b); steps != before || fmt.Sprint(*again) != fmt.Sprint(*first) {
		t.Errorf("the cache gave %v, want %v", again, first)
	}
	_, err := b.Rank(3).EstimateRank()
	wantError(t, err, "nothing to estimate")
}

func TestJasperHasFourMaterials(t *testing.T) {
	testenv.NeedData(t)
	wantVerdict(t, estimated(t, nmfkit.New(nmfkit.Must(datasets.Jasper()))), 4, nmfkit.RangeOnly)
}

func TestAFitCarriesAndSavesItsExtras(t *testing.T) {
	b := nmfkit.New(mixture(40, 20, 2)).Extras(nmfkit.ConsensusScores)
	m, again := fitted(t, b), new(nmfkit.Model)
	if err := again.GobDecode(nmfkit.Must(m.GobEncode())); err != nil {
		t.Fatal(err)
	}
	got, want := again.RankReport().Consensus, m.RankReport().Consensus
	if len(want) == 0 || len(got) != len(want) || !mat.Equal(got[0].Matrix, want[0].Matrix) || !slices.Equal(got[0].Tree, want[0].Tree) {
		t.Errorf("of %d consensus matrices, %d came back, or not as they were", len(want), len(got))
	}
	wantError(t, failureOf(b.Rank(2)), "Extras", "EstimateRank")
	wantError(t, failureOf(b.Extras(9)), "Extra(9)")
}

func ExampleBuilder_Extras() {
	x := nmfkit.Must(datasets.UniformClusters(datasets.Synthetic{Samples: 60, Features: 30, Rank: 3, Noise: 0.05}))
	report := nmfkit.Must(nmfkit.New(x).Extras(nmfkit.ConsensusScores).EstimateRank())
	first := report.Consensus[0]
	rows, cols := first.Matrix.Dims()
	fmt.Printf("rank %d; the consensus at rank %d is %d×%d\n", report.Rank, first.Rank, rows, cols)
	// Output: rank 3; the consensus at rank 2 is 60×60
}

// The race detector is the judge of this test: the survey's tasks run side by side from four threads up.
func TestASurveyOnManyThreadsHasNoDataRace(t *testing.T) {
	for seed := range uint64(3) {
		wantVerdict(t, estimated(t, nmfkit.New(mixture(60, 40, 3)).Threads(8).Seed(seed)), 3, nmfkit.Clear)
	}
}

func TestAnObserversPanicInASurveyReachesTheCaller(t *testing.T) {
	for _, step := range []int{1, 8, 15, 22} {
		b := nmfkit.New(mixture(60, 40, 3)).Threads(8).Observe(func(p nmfkit.Progress) {
			if p.Done == step && !p.Finished {
				panic("the observer failed")
			}
		})
		func() {
			defer func() {
				if value := recover(); value != "the observer failed" {
					t.Errorf("at step %d, recovered %v", step, value)
				}
			}()
			_, _ = b.EstimateRank()
		}()
	}
}
