package nmfkit_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/nmfkit/nmfkit/nmfkit"
)

// ratings returns stars from 1 to 5, made of a user's and an item's bias, two tastes of
// the given size, and noise. Seen has only that share of them.
func ratings(seed uint64, users, items int, taste, share float64) (all, seen *mat.Dense) {
	r := rand.New(rand.NewPCG(seed, 7))
	normal := func(_, _ int, _ float64) float64 { return r.NormFloat64() }
	u, v := changed(mat.NewDense(users, 3, nil), normal), changed(mat.NewDense(items, 3, nil), normal)
	all = changed(mat.NewDense(users, items, nil), func(i, j int, _ float64) float64 {
		liking := 0.4*(u.At(i, 0)+v.At(j, 0)) + taste*(u.At(i, 1)*v.At(j, 1)+u.At(i, 2)*v.At(j, 2))
		return min(5, max(1, math.Round(3.4+liking+0.8*r.NormFloat64())))
	})
	return all, withCells(seed, all, 1-share, math.NaN())
}

// hiddenError returns the root mean square error over the cells that seen lacks.
func hiddenError(predicted, all, seen mat.Matrix) float64 {
	var squares, count float64
	changed(seen, func(i, j int, v float64) float64 {
		if math.IsNaN(v) {
			squares, count = squares+math.Pow(predicted.At(i, j)-all.At(i, j), 2), count+1
		}
		return v
	})
	return math.Sqrt(squares / count)
}

func observedMask(x mat.Matrix) *mat.Dense {
	return changed(x, func(_, _ int, v float64) float64 {
		if math.IsNaN(v) {
			return 0
		}
		return 1
	})
}

func zeroFilled(x mat.Matrix) *mat.Dense {
	return changed(x, func(_, _ int, v float64) float64 {
		if math.IsNaN(v) {
			return 0
		}
		return v
	})
}

// columnMeans predicts the overall mean for a column that has no observed cell.
func columnMeans(seen *mat.Dense) *mat.Dense {
	cells, mask := zeroFilled(seen), observedMask(seen)
	means := make([]float64, seen.RawMatrix().Cols)
	for j := range means {
		means[j] = mat.Sum(cells.ColView(j)) / mat.Sum(mask.ColView(j))
		if math.IsNaN(means[j]) {
			means[j] = mat.Sum(cells) / mat.Sum(mask)
		}
	}
	return changed(seen, func(_, j int, _ float64) float64 { return means[j] })
}

func TestRatingsArePredictedBetterThanByColumnMeans(t *testing.T) {
	for _, share := range []float64{0.05, 0.15} {
		all, seen := ratings(1, 60, 90, 0.3, share)
		byMeans, b := hiddenError(columnMeans(seen), all, seen), nmfkit.New(seen)
		for name, b := range map[string]nmfkit.Builder{
			"rank 1": b.Rank(1), "rank 3": b.Rank(3), "rank 12": b.Rank(12), "a random start": b.Rank(3).Init(nmfkit.Random),
			"KL": b.Rank(4).Loss(nmfkit.KL), "Itakura–Saito": b.Rank(3).Loss(nmfkit.ItakuraSaito),
			"Multiplicative": b.Rank(4).Method(nmfkit.Multiplicative{}).MaxIter(200),
			"sparse weights": nmfkit.New(sparseOf(zeroFilled(seen))).Weights(sparseOf(observedMask(seen))).Rank(4).Loss(nmfkit.KL),
		} {
			m := fitted(t, b)
			if got, largest := hiddenError(m.Reconstruction(), all, seen), mat.Max(m.Reconstruction()); got >= byMeans || largest > 7 {
				t.Errorf("%s, %v observed: the error is %.3f, that of the means %.3f, and the largest cell %.3g", name, share, got, byMeans, largest)
			}
		}
	}
}

func TestAShrunkFitKeepsTheLaws(t *testing.T) {
	_, seen := ratings(2, 50, 40, 0.6, 0.25)
	for _, loss := range []nmfkit.Loss{nmfkit.Frobenius, nmfkit.KL} {
		t.Run(fmt.Sprint(loss), func(t *testing.T) {
			b := nmfkit.New(seen).Rank(2).Loss(loss).Tol(1e-10)
			m := fitted(t, b)
			wantWarning(t, m.Warnings(), "partly undetermined")
			trace := m.Trace()
			for i, step := range trace[1:] {
				if step.Objective > trace[i].Objective*(1+1e-12) {
					t.Fatalf("the objective rose at iteration %d", step.Iteration)
				}
			}
			wantNear(t, "the model in other units", times(1e9, fitted(t, b.On(times(1e-9, seen))).Reconstruction()), m.Reconstruction(), 1e-4)
			sparse := b.On(sparseOf(zeroFilled(seen))).Weights(sparseOf(times(7, observedMask(seen))))
			wantNear(t, "the model under sparse weights", fitted(t, sparse).Reconstruction(), m.Reconstruction(), 1e-4)
			var loaded nmfkit.Model
			if err := loaded.GobDecode(nmfkit.Must(m.GobEncode())); err != nil {
				t.Fatal(err)
			}
			wantNear(t, "Transform of the fitted rows", nmfkit.Must(loaded.Transform(seen)), m.W(), 1e-3)
		})
	}
}

func TestExactDataIsRecoveredThroughItsGaps(t *testing.T) {
	x := lowRank(1, 90, 70, 3, 0)
	for _, missing := range []float64{0.05, 0.4, 0.65} {
		m := fitted(t, nmfkit.New(withCells(1, x, missing, math.NaN())).Rank(3))
		wantNear(t, fmt.Sprint("the model with a share of gaps of ", missing), m.Reconstruction(), x, 1e-6)
	}
}

func TestSkewedDataMayHideItsLargestCell(t *testing.T) {
	w, h := uniform(1, 80, 2), uniform(2, 2, 60)
	w.Set(0, 0, 3)
	h.Set(0, 0, 3)
	x := productOf(w, h)
	seen := withCells(1, x, 0.6, math.NaN())
	seen.Set(0, 0, math.NaN())
	wantNear(t, "the model", fitted(t, nmfkit.New(seen).Rank(2)).Reconstruction(), x, 1e-5)
}

func TestTooHighARankDoesNotInflateFewerGaps(t *testing.T) {
	_, seen := ratings(3, 30, 20, 0, 0.55)
	if largest := mat.Max(fitted(t, nmfkit.New(seen).Rank(9)).Reconstruction()); largest > 10 {
		t.Errorf("a gap among ratings up to 5 holds %.3g", largest)
	}
	wantWarning(t, fitted(t, nmfkit.New(seen).Rank(9).L2(1e-9, 1e-9)).Warnings(), "far above any observed cell")
}

func TestSharesCountObservedCellsOnly(t *testing.T) {
	for _, missing := range []float64{0.1, 0.4} {
		x := withCells(1, lowRank(1, 30, 20, 2, 0.01), missing, math.NaN())
		for _, b := range []nmfkit.Builder{nmfkit.New(x), nmfkit.New(x).Weights(uniform(5, 30, 20))} {
			m := fitted(t, b.Rank(2))
			var byComponent mat.Dense
			byComponent.Product(m.W().T(), observedMask(x), m.H().T())
			wantNumber(t, "the first share", m.Shares()[0], byComponent.At(0, 0)/byComponent.Trace(), 1e-9)
		}
	}
}

func TestAClusterShrinksAsOneProcessDoes(t *testing.T) {
	_, seen := ratings(2, 50, 40, 0.6, 0.25)
	build := func(lo, hi int) nmfkit.Builder { return nmfkit.New(rowsOf(seen, lo, hi)).Rank(2) }
	models, errs := spread([]int{0, 17, 50}, build)
	if errs[0] != nil {
		t.Fatal(errs[0])
	}
	wantNear(t, "H", models[0].H(), fitted(t, build(0, 50)).H(), 1e-5)
}
