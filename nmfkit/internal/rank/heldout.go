package rank

import (
	"math"

	"gonum.org/v1/gonum/stat"

	"github.com/nmfkit/nmfkit/nmfkit/internal/fit"
	"github.com/nmfkit/nmfkit/nmfkit/internal/kernel"
	"github.com/nmfkit/nmfkit/nmfkit/internal/linalg"
)

// heldOut is Wold's cross-validation: each fold hides another tenth of the cells,
// and predicts them from a fit to the rest.
type heldOut struct {
	table   table
	largest float64
	folds   []*sweep
	// hidden lists each fold's cells, in one group or more. The groups of all folds give the spread.
	hidden [][][]Cell
}

func newHeldOut(pl *pool, t table) *heldOut {
	const tenths, minGroups = 10, 3
	// A few thousand hidden cells are enough: a small table needs all its folds for that.
	cells := t.cells.Rows * t.cells.Cols
	folds := min(max(60_000/cells, min(300_000/cells, minGroups), 1), tenths)
	groups := (minGroups + folds - 1) / folds

	h := &heldOut{table: t, largest: t.largest(), folds: make([]*sweep, folds), hidden: make([][][]Cell, folds)}
	draws := kernel.NewMat(t.cells.Rows, t.cells.Cols) // The whole part of a cell's number is its fold.
	linalg.Uniform(draws, pl.job.Random(forFolds).Uint64(), 0, 0, tenths)
	pl.each(folds, func(fold int) {
		h.hidden[fold] = make([][]Cell, groups)
		h.folds[fold] = newSweep(pl, t.hiding(func(i, j int) bool {
			if int(draws.At(i, j)) != fold {
				return false
			}
			group := &h.hidden[fold][min(int((draws.At(i, j)-float64(fold))*float64(groups)), groups-1)]
			*group = append(*group, Cell{i, j})
			return true
		}), fit.Frobenius)
	})
	return h
}

// curve fits those further ranks. It returns, by rank, the mean squared error on the hidden cells as a share of
// their mean square, and the standard error of its distance from the least.
func (h *heldOut) curve(pl *pool, ranks []int) (errs, spread []float64) {
	each, top := len(h.hidden[0]), max(h.folds[0].top(), ranks[len(ranks)-1])
	byRank := kernel.NewMat(top+1, each*len(h.folds))
	byRank.Fill(math.NaN())
	pl.each(len(h.folds), func(fold int) {
		h.folds[fold].fit(ranks...)
		for k := 1; k <= top; k++ {
			if !h.folds[fold].has(k) {
				continue
			}
			model := modelOf(h.folds[fold].fits[k])
			for group, cells := range h.hidden[fold] {
				byRank.Set(k, fold*each+group, h.score(cells, model))
			}
		}
	})
	errs, spread = undefined(top), undefined(top)
	for k := 1; k <= top; k++ {
		errs[k] = kernel.Sum(byRank.RowRange(k, k+1)) / float64(byRank.Cols)
	}
	if best := lowest(errs); best > 0 {
		least := byRank.RowRange(best, best+1).Clone()
		for k := 1; k <= top; k++ {
			kernel.AddScaled(byRank.RowRange(k, k+1), -1, least)
			spread[k] = stat.StdErr(stat.StdDev(byRank.Row(k), nil), float64(byRank.Cols))
		}
	}
	return errs, spread
}

// score is NaN if the cells are all zero.
func (h *heldOut) score(cells []Cell, model kernel.Mat) float64 {
	var missed, squares float64
	for _, at := range cells {
		x, weight := h.table.cells.At(at.Row, at.Col), h.table.weights.At(at.Row, at.Col)
		// A surplus component can grow without bound on hidden cells.
		miss := x - min(model.At(at.Row, at.Col), h.largest)
		missed, squares = missed+weight*miss*miss, squares+weight*x*x
	}
	if squares == 0 {
		return math.NaN()
	}
	return missed / squares
}
