package nmfkit_test

import (
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/nmfkit/nmfkit/datasets"
	"github.com/nmfkit/nmfkit/internal/testenv"
	"github.com/nmfkit/nmfkit/nmfkit"
)

func isSure(r *nmfkit.RankReport) bool { return r.Verdict == nmfkit.Exact || r.Verdict == nmfkit.Clear }

func poisson(seed uint64, means mat.Matrix) *mat.Dense {
	source := rand.NewPCG(seed, 3)
	return changed(means, func(_, _ int, mean float64) float64 { return distuv.Poisson{Lambda: mean + 1e-9, Src: source}.Rand() })
}

func sharedCase(t *testing.T, name string) *nmfkit.Data {
	t.Helper()
	return nmfkit.Must(datasets.Open(testenv.Path(t, "cases/"+name)))
}

func TestATableOfMostlyGapsIsJudgedByHiddenCells(t *testing.T) {
	for seed, share := range []float64{0.05, 0.1, 0.15} {
		all, seen := ratings(uint64(seed), 120, 100, 0.3, share)
		m := fitted(t, nmfkit.New(seen))
		if r := m.RankReport(); r.Rank > 2 || isSure(r) {
			t.Errorf("with %g observed, got %v", share, r)
		}
		if got, means := hiddenError(m.Reconstruction(), all, seen), hiddenError(columnMeans(seen), all, seen); got >= means {
			t.Errorf("with %g observed, the error on hidden cells is %g, and that of the means %g", share, got, means)
		}
	}
	if r := estimated(t, nmfkit.New(withCells(1, mixture(150, 100, 3), 0.7, math.NaN()))); r.Rank != 3 {
		t.Errorf("three components, with 30%% observed: %v", r)
	}
}

func TestTheSharedRatingsAreNotExact(t *testing.T) {
	if r := estimated(t, nmfkit.New(sharedCase(t, "gaps-exact-verdict/ratings.csv"))); r.Rank > 2 || isSure(r) {
		t.Errorf("got %v", r)
	}
}

func TestTheSharedRatingsDoNotBlowUp(t *testing.T) {
	m := fitted(t, nmfkit.New(sharedCase(t, "gaps-blow-up/ratings.csv")).Rank(3))
	if largest := mat.Max(m.Reconstruction()); largest > 10 {
		t.Errorf("ratings from 1 to 5 are predicted up to %g", largest)
	}
}

func TestTheSharedSignaturesAreMatchedByName(t *testing.T) {
	m := fitted(t, nmfkit.New(sharedCase(t, "fix-ignores-names/x.csv")).Fix(sharedCase(t, "fix-ignores-names/known.csv")).Rank(2))
	wantNear(t, "W", m.W(), mat.NewDense(4, 2, []float64{100, 0, 200, 100, 40, 300, 500, 500}), 1e-6)
	wantSame(t, "the names", m.ComponentNames(), []string{"SigA", "SigB"})
}

func TestARareComponentThatTheSampleMissesIsFound(t *testing.T) {
	const rows, cols = 60_000, 14
	w := changed(uniform(1, rows, 4), func(i, j int, v float64) float64 {
		switch {
		case j < 3:
			return v
		case i%12_000 == 77:
			return 40 * (1 + v)
		}
		return 0
	})
	exact, noise := productOf(w, withCells(2, uniform(2, 4, cols), 0.4, 0)), uniform(3, rows, cols)
	noisy := changed(exact, func(i, j int, v float64) float64 { return v + 0.05*noise.At(i, j) - 0.025 })
	// Under seed 0 the first sample holds one of the rare rows, which looks like an outlier.
	for name, b := range map[string]nmfkit.Builder{
		"exact": nmfkit.New(exact).Seed(1), "noisy": nmfkit.New(noisy).Seed(1), "one in the sample": nmfkit.New(noisy),
		"sparse": nmfkit.New(sparseOf(noisy)), "with gaps": nmfkit.New(withCells(1, noisy, 0.02, math.NaN())),
	} {
		t.Run(name, func(t *testing.T) {
			if r := estimated(t, b.MaxRank(4)); r.Rank != 4 || r.Added == 0 {
				t.Errorf("got %v", r)
			}
		})
	}
	if text := fitted(t, nmfkit.New(noisy).Method(nmfkit.HALS{}).MaxIter(2)).String(); !strings.Contains(text, "from a seeded sample") {
		t.Errorf("the model does not say that its rank is from a sample: %s", text)
	}
}

func TestComponentsBelowTheNoiseOfTheSampleAreFound(t *testing.T) {
	const rows, cols, rank, depth = 8000, 3000, 14, 25
	random := rand.New(rand.NewPCG(1, 1))
	starts, indices, values := []int{0}, []int{}, []float64{}
	for i := range rows {
		// A row has a few counts anywhere, and as many among the columns of its own component.
		counts := map[int]float64{}
		for range depth {
			counts[random.IntN(cols)]++
			counts[i%rank+rank*random.IntN(cols/rank)]++
		}
		for _, j := range slices.Sorted(maps.Keys(counts)) {
			indices, values = append(indices, j), append(values, counts[j])
		}
		starts = append(starts, len(values))
	}
	report := nmfkit.Must(nmfkit.New(nmfkit.Must(nmfkit.NewSparse(rows, cols, starts, indices, values))).EstimateRank())
	if report.Rank != rank || !strings.Contains(report.Reason, "far more of the data") {
		t.Errorf("want rank %d from more than the sample, got %v", rank, report)
	}
}

func TestKnownComponentsGetNoFreeOneUnlessTheResidualCallsForIt(t *testing.T) {
	h := withCells(2, uniform(2, 3, 60), 0.4, 0)
	for _, c := range []struct{ samples, known, want int }{{1, 3, 3}, {3, 3, 3}, {50, 3, 3}, {50, 2, 3}, {50, 1, 3}} {
		x := poisson(1, times(300, productOf(uniform(1, c.samples, 3), h)))
		m := fitted(t, nmfkit.New(x).Fix(h.Slice(0, c.known, 0, 60)))
		if m.Rank() != c.want || len(m.Warnings()) > 0 {
			t.Errorf("%+v: %v", c, m)
		}
	}
}

func TestOneSampleIsRefittedOnTheSharedSignatures(t *testing.T) {
	m := fitted(t, nmfkit.New(sharedCase(t, "fix-all-false-warning/x.csv")).Fix(sharedCase(t, "fix-all-false-warning/known.csv")))
	if m.Rank() != 2 || len(m.Warnings()) > 0 {
		t.Fatalf("got %v", m)
	}
	wantNear(t, "W", m.W(), mat.NewDense(1, 2, []float64{200, 100}), 1e-3)
}

func TestASmallCohortOfCountsIsNotNoise(t *testing.T) {
	signatures := changed(uniform(2, 5, 96), func(_, _ int, v float64) float64 { return math.Pow(v, 4) })
	check := func(x mat.Matrix) {
		if r := estimated(t, nmfkit.New(x)); r.Rank < 2 || r.High < 5 || !strings.Contains(r.Reason, "too few") {
			t.Errorf("got %v", r)
		}
	}
	check(poisson(1, times(100, productOf(uniform(1, 6, 5), signatures))))
	check(sharedCase(t, "small-cohort-noise/catalogue.csv"))
}

func TestASlidingPeakIsNeverClear(t *testing.T) {
	noise := uniform(1, 50, 60)
	for _, width := range []float64{0.1, 0.25, 0.6} {
		for _, level := range []float64{1e-2, 1e-3} {
			x := changed(noise, func(i, j int, v float64) float64 {
				distance := (float64(i)/50 - float64(j)/60) / width
				return math.Exp(-distance*distance/2) + level*(v-0.5)
			})
			if r := estimated(t, nmfkit.New(x)); isSure(r) {
				t.Errorf("width %g, noise %g: %v", width, level, r)
			}
		}
	}
}

func TestSmoothNoiseIsNotCountedBesideAClearGap(t *testing.T) {
	truth := nmfkit.Must(datasets.SparseMixture(datasets.Synthetic{Samples: 200, Features: 60, Rank: 5})).Info().Truth
	random, noise := rand.New(rand.NewPCG(1, 2)), 0.0
	x := changed(productOf(truth.W, truth.H), func(_, _ int, v float64) float64 {
		noise = 0.9*noise + 0.05*random.NormFloat64()
		return v + noise
	})
	if report := nmfkit.Must(nmfkit.New(x).EstimateRank()); report.Rank != 5 {
		t.Errorf("want 5, got %v", report)
	}
}

func TestAFewBrightFeaturesDoNotDecideTheRank(t *testing.T) {
	h := changed(withCells(2, uniform(2, 5, 150), 0.5, 0), func(_, j int, v float64) float64 {
		if j < 2 {
			return 3000 * (0.2 + v)
		}
		return 5 * v
	})
	if r := estimated(t, nmfkit.New(poisson(1, productOf(withCells(1, uniform(1, 120, 5), 0.5, 0), h)))); r.Rank != 5 {
		t.Errorf("got %v", r)
	}
}

func TestAHighRankIsFoundWithoutFittingThoseBelow(t *testing.T) {
	r := estimated(t, nmfkit.New(mixture(200, 120, 30)))
	wantVerdict(t, r, 30, nmfkit.Clear)
	if fits := slices.DeleteFunc(slices.Clone(diagnostic(t, r, "error elbow").Values), math.IsNaN); len(fits) > 8 {
		t.Errorf("%d ranks were fitted", len(fits))
	}
}

// pairedComponents has three components, of which two are alike.
func pairedComponents() *mat.Dense {
	h := withCells(2, uniform(2, 3, 60), 0.5, 0)
	h = changed(h, func(c, j int, v float64) float64 {
		if c == 2 {
			return 0.5 * (v + h.At(1, j))
		}
		return v
	})
	noise := uniform(3, 150, 60)
	return changed(productOf(withCells(1, uniform(1, 150, 3), 0.4, 0), h), func(i, j int, v float64) float64 {
		return v + 0.02*(noise.At(i, j)-0.5)
	})
}

func TestCandidatesAgreeWithTheModelAndAreSaved(t *testing.T) {
	m, loaded := fitted(t, nmfkit.New(pairedComponents())), new(nmfkit.Model)
	candidates := m.RankReport().Candidates
	at := slices.IndexFunc(candidates, func(c nmfkit.RankCandidate) bool { return c.Rank == 3 })
	if m.Rank() != 3 || at < 1 {
		t.Fatalf("got %v", m.RankReport())
	}
	c := candidates[at]
	wantNear(t, "the candidate's components", c.H, m.H(), 0.25)
	if !strings.Contains(c.Change, "splits into") || !strings.Contains(c.Change, "both are found again") || candidates[at+1].IsFoundAgain(3) {
		t.Errorf("got %q, and then %q", c.Change, candidates[at+1].Change)
	}
	if err := loaded.GobDecode(nmfkit.Must(m.GobEncode())); err != nil {
		t.Fatal(err)
	}
	if got := loaded.RankReport().Candidates; !reflect.DeepEqual(got[at].Shares, c.Shares) || got[at].Change != c.Change ||
		!mat.Equal(got[at].Links, c.Links) || !mat.Equal(got[at].H, c.H) || got[0].Links != nil {
		t.Errorf("the candidates came back as %v", got)
	}
}

func ExampleRankReport_candidates() {
	report := nmfkit.Must(nmfkit.New(pairedComponents()).EstimateRank())
	for _, candidate := range report.Candidates[:2] {
		fmt.Println(candidate.Change)
	}
	// Output:
	// At 2, every component is found again in each half of the data.
	// At 3, component 0 of rank 2 splits into 0 and 2, and both are found again in each half of the data.
}
