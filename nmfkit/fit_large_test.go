package nmfkit_test

import (
	"errors"
	"fmt"
	"math"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/nmfkit/nmfkit/nmfkit"
)

// mostlyZeros has rank 4, and over a million non-zeros in fewer than half of its cells.
func mostlyZeros(rows, cols int) *mat.Dense {
	return productOf(withCells(1, uniform(2, rows, 4), 0.65, 0), withCells(3, uniform(4, 4, cols), 0.65, 0))
}

func rounded(x mat.Matrix) *mat.Dense {
	return changed(x, func(_, _ int, v float64) float64 { return math.Ceil(9 * v) })
}

func TestLargeDataOfMostlyZerosStartsNearItsMinimum(t *testing.T) {
	b := nmfkit.New(sparseOf(rounded(mostlyZeros(2100, 1400)))).Rank(4)
	least := fitted(t, b.Init(nmfkit.NNDSVD)).RelativeError()
	wantNumber(t, "the error at the end", fitted(t, b).RelativeError(), least, 1e-5)
	wantNumber(t, "the error after one iteration", fitted(t, b.MaxIter(1)).RelativeError(), least, 1e-3)
	if plain := fitted(t, b.Init(nmfkit.NNDSVD).MaxIter(1)).RelativeError(); plain < 1.05*least {
		t.Errorf("NNDSVD alone has an error of %v beside the least of %v: the case is too easy, or Init was not followed", plain, least)
	}
}

func TestLargeDataOfTooLowARankIsFittedExactly(t *testing.T) {
	if got := fitted(t, nmfkit.New(sparseOf(mostlyZeros(2100, 1400))).Rank(6).MaxIter(10)).RelativeError(); got > 1e-3 {
		t.Errorf("the error is %v", got)
	}
}

func TestLargeDataWithFewZerosKeepsItsStart(t *testing.T) {
	// A few large cells keep the sums from showing how many cells are not zero.
	b := nmfkit.New(withCells(1, lowRank(1, 2100, 1000, 4, 0.1), 0.001, 99)).Rank(4).MaxIter(1)
	wantNear(t, "H", fitted(t, b).H(), fitted(t, b.Init(nmfkit.NNDSVD)).H(), 0)
}

func TestTheLawsHoldOnLargeDataOfMostlyZeros(t *testing.T) {
	for _, shape := range [][2]int{{2100, 1400}, {170, 17000}} {
		rows, x := shape[0], rounded(mostlyZeros(shape[0], shape[1]))
		sparse := sparseOf(x)
		for _, loss := range []nmfkit.Loss{nmfkit.Frobenius, nmfkit.KL} {
			t.Run(fmt.Sprint(shape, loss), func(t *testing.T) {
				b := nmfkit.New(sparse).Rank(4).Loss(loss).MaxIter(2).Threads(1)
				want := fitted(t, b).H()
				wantNear(t, "H on three threads", fitted(t, b.Threads(3)).H(), want, 0)
				wantNear(t, "H of dense cells", fitted(t, b.On(x)).H(), want, 1e-7)
				wantNear(t, "H at another scale", fitted(t, b.On(sparseOf(times(1e-12, x)))).H(), want, 1e-7)
				models, errs := spread([]int{0, 9, rows}, func(lo, hi int) nmfkit.Builder { return b.On(rowsOf(sparse, lo, hi)) })
				if err := errors.Join(errs...); err != nil {
					t.Fatal(err)
				}
				wantNear(t, "H on a cluster", models[0].H(), want, 1e-7)
			})
		}
	}
}

// The blocks of a cluster are narrower than the tiles of so sparse a matrix.
func TestAClusterFitsVerySparseWideData(t *testing.T) {
	counts := withCells(1, rounded(lowRank(1, 24, 17000, 4, 0.1)), 0.985, 0)
	for _, x := range []*nmfkit.Data{sparseOf(counts), sparseOf(times(0.1, counts))} {
		for _, loss := range []nmfkit.Loss{nmfkit.Frobenius, nmfkit.KL} {
			b := nmfkit.New(x).Rank(3).Loss(loss).MaxIter(4)
			models, errs := spread([]int{0, 10, 24}, func(lo, hi int) nmfkit.Builder { return b.On(rowsOf(x, lo, hi)) })
			if err := errors.Join(errs...); err != nil {
				t.Fatal(err)
			}
			wantNear(t, "H", models[0].H(), fitted(t, b).H(), 1e-7)
		}
	}
}

// A side of 2048 is the least that is cut into tiles. Counts are held both by row and by column, and tenths in one way only.
func TestSparseEqualsDenseInTiles(t *testing.T) {
	counts := withCells(1, rounded(lowRank(1, 2100, 20, 3, 0.1)), 0.7, 0)
	for name, x := range map[string]*mat.Dense{"tall counts": counts, "wide counts": mat.DenseCopyOf(counts.T()), "wide tenths": times(0.1, counts.T())} {
		rows, cols := x.Dims()
		weights, gaps := withCells(2, uniform(3, rows, cols), 0.5, 0), withCells(4, x, 0.15, math.NaN())
		plain := nmfkit.Builder{}.Rank(3).MaxIter(4)
		kl := plain.Loss(nmfkit.KL)
		for n, c := range []struct {
			b nmfkit.Builder
			x *mat.Dense
		}{
			{plain, gaps}, {kl, gaps}, {plain.Weights(sparseOf(weights)), x}, {kl.Weights(sparseOf(weights)), x},
			{kl.RowWeights(uniform(5, 1, rows).RawRowView(0)), x}, {plain.Init(nmfkit.SPA), x},
		} {
			got, want := fitted(t, c.b.On(sparseOf(c.x))), fitted(t, c.b.On(c.x))
			wantNear(t, fmt.Sprint("H of ", name, ", case ", n), got.H(), want.H(), 1e-7)
			wantNumber(t, fmt.Sprint("the error of ", name, ", case ", n), got.RelativeError(), want.RelativeError(), 1e-7)
		}
	}
}
