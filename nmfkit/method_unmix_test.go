package nmfkit_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/nmfkit/nmfkit/datasets"
	"github.com/nmfkit/nmfkit/internal/testenv"
	"github.com/nmfkit/nmfkit/nmfkit"
)

// pureSamples returns mixtures of positive components, many of them nearly pure, with the true H.
func pureSamples(seed uint64, samples, rank int, noise float64) (x, h *mat.Dense) {
	data := nmfkit.Must(datasets.SeparableMixture(datasets.Synthetic{Samples: samples, Features: 40, Rank: rank, Seed: seed}))
	h = changed(data.Info().Truth.H, func(_, _ int, v float64) float64 { return 0.5 + v })
	return withNoise(seed, productOf(data.Info().Truth.W, h), noise), h
}

// pureFeatures returns well-mixed samples of components that have many zeros, with the true H.
func pureFeatures(seed uint64, rank int, noise float64) (x, h *mat.Dense) {
	h = changed(uniform(seed, rank, 150), func(_, _ int, v float64) float64 { return max(0, 2*v-1) })
	w := changed(uniform(seed+1, 60, rank), func(_, _ int, v float64) float64 { return 0.5 + v })
	return withNoise(seed, productOf(w, h), noise), h
}

func withNoise(seed uint64, x *mat.Dense, deviation float64) *mat.Dense {
	random := rand.New(rand.NewPCG(seed, 2))
	return changed(x, func(_, _ int, v float64) float64 { return v + deviation*random.NormFloat64() })
}

func unmixing(x mat.Matrix, k int) nmfkit.Builder {
	return nmfkit.New(x).Rank(k).Method(nmfkit.Unmix{})
}

func wantComponents(t *testing.T, what string, m *nmfkit.Model, truth mat.Matrix, degrees float64) {
	t.Helper()
	if got := nmfkit.Must(nmfkit.Match(m.H(), truth)).MeanAngle; !(got <= degrees) {
		t.Errorf("%s: the components are %.2f° from the truth, want %g° at most\n%v", what, got, degrees, m)
	}
}

func wantNote(t *testing.T, m *nmfkit.Model, part string) {
	t.Helper()
	if !strings.Contains(strings.Join(m.Notes(), "\n"), part) || !strings.Contains(m.String(), part) {
		t.Errorf("no note holds %q:\n%v", part, m)
	}
}

func TestUnmixFindsTheTruthOnEitherSide(t *testing.T) {
	for _, k := range []int{3, 4, 6} {
		for _, noise := range []float64{0, 0.005} {
			x, h := pureSamples(uint64(k), 200, k, noise)
			wantComponents(t, fmt.Sprint("pure samples, rank ", k), fitted(t, unmixing(x, k)), h, 1)
			x, h = pureFeatures(uint64(k), k, noise)
			wantComponents(t, fmt.Sprint("pure features, rank ", k), fitted(t, unmixing(x, k)), h, 1.5)
		}
	}
}

func TestUnmixFindsTheTruthAtAHighRank(t *testing.T) {
	x := nmfkit.Must(datasets.SparseMixture(datasets.Synthetic{Samples: 300, Features: 120, Rank: 24, Noise: 0.01}))
	model := fitted(t, unmixing(x, 24))
	wantComponents(t, "rank 24", model, x.Info().Truth.H, 1)
	if model.Method() != "Unmix" {
		t.Errorf("got %v", model)
	}
}

// Any cloud fills a cone of two edges, so the data says little about which side is pure.
func TestAtRankTwoUnmixStatesItsDoubtAboutTheSide(t *testing.T) {
	x, h := pureSamples(2, 200, 2, 0.005)
	wantComponents(t, "pure samples", fitted(t, unmixing(x, 2)), h, 1)

	x, h = pureFeatures(2, 2, 0.005)
	undecided := fitted(t, unmixing(x, 2))
	wantComponents(t, "pure features", undecided, h, min(5, floats.Min(nmfkit.Must(undecided.Uncertainty()).Angles)))
	wantComponents(t, "with the side named", fitted(t, unmixing(x, 2).Method(nmfkit.Unmix{Pure: nmfkit.PureFeatures})), h, 1)
}

func TestUnmixFindsTheMaterialsOfTheScenes(t *testing.T) {
	testenv.NeedData(t)
	for _, load := range []func() (*nmfkit.Data, error){datasets.Jasper, datasets.Samson} {
		scene := nmfkit.Must(load())
		truth := scene.Info().Truth.H
		model := fitted(t, unmixing(scene, truth.RawMatrix().Rows))
		wantComponents(t, scene.Info().Name, model, truth, 8)
		wantNote(t, model, fmt.Sprintf("where HALS has %.3g: ", fitted(t, nmfkit.New(scene).Rank(model.Rank())).RelativeError()))
	}
}

func TestPureChoosesTheCone(t *testing.T) {
	x, h := pureFeatures(1, 3, 0.002)
	withSide := func(pure nmfkit.Purity) nmfkit.Builder { return unmixing(x, 3).Method(nmfkit.Unmix{Pure: pure}) }
	wantComponents(t, "the right side", fitted(t, withSide(nmfkit.PureFeatures)), h, 0.5)
	if angle := nmfkit.Must(nmfkit.Match(fitted(t, withSide(nmfkit.PureSamples)).H(), h)).MeanAngle; angle < 10 {
		t.Errorf("the cone round well-mixed samples is only %.1f° from the truth", angle)
	}
	wantError(t, failureOf(withSide(7)), "Pure", "PureSamples")
}

func TestUnmixDependsOnNeitherScaleNorStorageNorThreads(t *testing.T) {
	x := lowRank(3, 1200, 30, 4, 0.02)
	x.Apply(func(_, _ int, v float64) float64 { return math.Floor(20 * v) }, x)
	for _, cells := range []*mat.Dense{x, mat.DenseCopyOf(x.T())} {
		want := fitted(t, unmixing(cells, 4).Threads(1))
		if want.Method() != "Unmix" {
			t.Fatal(want)
		}
		wantNear(t, "H on three threads", fitted(t, unmixing(cells, 4).Threads(3)).H(), want.H(), 0)
		wantNear(t, "H of sparse data", fitted(t, unmixing(sparseOf(cells), 4)).H(), want.H(), 1e-6)
		for _, c := range []float64{1e-12, 1e12} {
			got := fitted(t, unmixing(times(c, cells), 4))
			wantNear(t, fmt.Sprint("H at scale ", c), got.H(), want.H(), 1e-6)
			wantNear(t, fmt.Sprint("W's band at scale ", c), nmfkit.Must(got.Uncertainty()).UpperW, times(c, nmfkit.Must(want.Uncertainty()).UpperW), 1e-4)
		}
	}
}

func TestUnmixTakesGapsEmptyLinesAndNegativeCells(t *testing.T) {
	x, h := pureSamples(2, 200, 3, 0.005)
	wantComponents(t, "a fifth missing", fitted(t, unmixing(withCells(1, x, 0.2, math.NaN()), 3)), h, 1)

	blank := func(i, j int, v float64) float64 {
		if i%50 == 49 || j == 7 {
			return 0
		}
		return v
	}
	model := fitted(t, unmixing(changed(x, blank), 3))
	wantComponents(t, "empty rows and a column", model, changed(h, blank), 1)
	if w := model.W().RawRowView(49); floats.Max(w) != 0 {
		t.Errorf("an empty row has the amounts %v", w)
	}

	x, h = pureFeatures(2, 3, 0.03)
	if mat.Min(x) >= 0 {
		t.Fatal("no cell is negative")
	}
	wantComponents(t, "negative cells", fitted(t, unmixing(x, 3)), h, 4)
}

func TestUnmixKeepsARareComponentOfLargeData(t *testing.T) {
	const rows, rare = 20_000, 10
	common, h := pureSamples(4, rows, 3, 0.002)
	other := changed(uniform(9, 1, 40), func(_, _ int, v float64) float64 { return 0.5 + v })
	for n := range rare {
		common.SetRow(1000*n+500, withNoise(uint64(n), other, 0.002).RawRowView(0))
	}
	var truth mat.Dense
	truth.Stack(h, other)
	wantComponents(t, "ten rows in 20,000", fitted(t, unmixing(common, 4)), &truth, 1)
}

func TestUnmixGivesTheFitOfHALSWhereItHasNothingToOffer(t *testing.T) {
	exact, _ := pureSamples(1, 100, 3, 0)
	noisy, _ := pureSamples(1, 100, 3, 0.01)
	for reason, b := range map[string]nmfkit.Builder{
		"fewer than 5 independent directions":  nmfkit.New(exact).Rank(5),
		"fewer than 17 independent directions": nmfkit.New(nmfkit.Must(datasets.Swimmer())).Rank(17),
		"no cone":                              nmfkit.New(nmfkit.Must(datasets.Digits())).Rank(8),
		"uncertain by":                         nmfkit.New(nmfkit.Must(datasets.Leukemia())).Rank(3),
		"most cells are missing":               nmfkit.New(withCells(1, noisy, 0.7, math.NaN())).Rank(3),
	} {
		model := fitted(t, b.Method(nmfkit.Unmix{}))
		wantNear(t, reason+": H", model.H(), fitted(t, b).H(), 0)
		wantNote(t, model, reason)
		if model.Method() != "HALS" {
			t.Errorf("%s: the method is %s", reason, model.Method())
		}
	}
}

func TestTopicsAndRecipesAreFittedByHALS(t *testing.T) {
	testenv.NeedData(t)
	for _, load := range []func() (*nmfkit.Data, error){datasets.Classic, datasets.Cocktails} {
		model := fitted(t, unmixing(nmfkit.Must(load()), 4))
		wantNote(t, model, "Unmix has nothing to offer")
		if model.Method() != "HALS" {
			t.Errorf("got %v", model)
		}
	}
}

func TestUnmixSurvivesSmallAndDegenerateTables(t *testing.T) {
	for seed := range uint64(120) {
		rows, cols := 1+int(seed%7), 1+int(seed/7%6)
		x := withCells(seed, uniform(seed, rows, cols), float64(seed%3)*0.3, 0)
		x.Set(0, 0, 1)
		model := fitted(t, unmixing(x, 1+int(seed%4)))
		wantUsable(t, fmt.Sprint("seed ", seed), model)
		wantBandsHoldTheModel(t, model)
	}
}

func TestWhichMethodRuns(t *testing.T) {
	x, h := pureSamples(5, 150, 3, 0.005)
	automatic := nmfkit.New(x)
	model := fitted(t, automatic)
	wantComponents(t, "with nothing set", model, h, 1)
	for want, builders := range map[string][]nmfkit.Builder{
		"Unmix": {automatic, automatic.MaxRank(6), automatic.MaxIter(500).Tol(1e-6), automatic.ClipNegatives(), automatic.On(sparseOf(x))},
		"HALS": {
			automatic.Rank(3), automatic.Method(nmfkit.HALS{}), automatic.Start(model.W(), model.H()), automatic.Loss(nmfkit.KL),
			automatic.L2(0.1, 0.1), automatic.Restarts(2), automatic.Init(nmfkit.SPA), automatic.Fix(h.Slice(0, 1, 0, 40)),
			automatic.Weights(uniform(1, 150, 40)), automatic.RowWeights(uniform(1, 1, 150).RawRowView(0)),
		},
	} {
		for i, b := range builders {
			if got := fitted(t, b).Method(); got != want {
				t.Errorf("builder %d ran %s, want %s", i, got, want)
			}
		}
	}
	wantNote(t, fitted(t, automatic.Loss(nmfkit.KL)), "Unmix does not take the loss KL")
	wantError(t, failureOf(unmixing(x, 3).Restarts(2)), "Unmix does not take Restarts")
}

func TestAtRankFitsTheSameMethodAgain(t *testing.T) {
	x, _ := pureSamples(5, 150, 3, 0.005)
	for _, b := range []nmfkit.Builder{nmfkit.New(x), unmixing(x, 3)} {
		lower := nmfkit.Must(fitted(t, b).AtRank(2))
		wantNear(t, "H at rank 2", lower.H(), fitted(t, unmixing(x, 2)).H(), 0)
		wantNear(t, "H back at rank 3", nmfkit.Must(lower.AtRank(3)).H(), fitted(t, unmixing(x, 3)).H(), 0)
	}
	underKL := nmfkit.New(x).Loss(nmfkit.KL)
	wantNear(t, "H under KL", nmfkit.Must(fitted(t, underKL).AtRank(2)).H(), fitted(t, underKL.Rank(2)).H(), 0)
	_, err := fitted(t, unmixing(x, 3)).AtRank(0)
	wantError(t, err, "Rank(0)")
}

func TestUnmixReportsItsStagesAndCanBeCancelled(t *testing.T) {
	x, _ := pureSamples(6, 150, 3, 0.005)
	var stages []string
	fitted(t, unmixing(x, 3).Observe(func(p nmfkit.Progress) { stages = append(stages, p.Stage) }))
	if !slices.Contains(stages, "cone round the samples") || !slices.Contains(stages, "cone round the features") {
		t.Errorf("the stages were %q", slices.Compact(stages))
	}

	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	model, err := unmixing(x, 3).Observe(func(p nmfkit.Progress) {
		if strings.HasPrefix(p.Stage, "cone") {
			cancel()
		}
	}).FitContext(ctx)
	if !errors.Is(err, context.Canceled) || model.Status() != nmfkit.Interrupted || model.Method() != "HALS" {
		t.Errorf("got %v and %v", model, err)
	}
}
