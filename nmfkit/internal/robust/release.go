package robust

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/nmfkit/nmfkit/nmfkit/internal/fit"
	"github.com/nmfkit/nmfkit/nmfkit/internal/kernel"
)

// release frees the rows and the columns of f that an outlier in an influential cell has captured,
// which happens where a row or a column has few cells for its rank. Those have more than their
// share of clipped cells, and are solved again by Row.Fit. It reports whether it solved any.
func release(p fit.Problem, f fit.Factors, scale *Scale, clipped []Cell) bool {
	if p.X.IsSparse() {
		return false
	}
	const maxChance = 0.1
	inRow, inColumn := crowding(p, clipped, func(c Cell) bool { return math.Abs(c.Score) > MaxScore }, minSuspicious, maxChance)
	rows := releaseRows(p, f, mostCrowded(inRow), func(_, j int, level float64) float64 { return scale.within(j, level) })
	columns := p.H.Fixed == 0 && releaseRows(p.T(), f.T(), mostCrowded(inColumn), func(j, _ int, level float64) float64 { return scale.within(j, level) })
	return rows || columns
}

// mostCrowded lists the places whose count is not 0, the highest first.
func mostCrowded(counts []int) (places []int) {
	const maxPlaces = 200
	for i, count := range counts {
		if count > 0 {
			places = append(places, i)
		}
	}
	slices.SortStableFunc(places, func(a, b int) int { return cmp.Compare(counts[b], counts[a]) })
	return places[:min(len(places), maxPlaces)]
}

func releaseRows(p fit.Problem, f fit.Factors, rows []int, deviation func(i, j int, level float64) float64) bool {
	if len(rows) == 0 {
		return false
	}
	k, n := f.Rank(), p.X.Cols
	row := Row{Cells: make([]float64, n), Weights: slices.Repeat([]float64{1}, n), Beta: fit.Frobenius, Influential: Influential(f.H)}
	if len(row.Influential) == 0 {
		return false
	}
	weights, model, discounts := make([]float64, n), make([]float64, n), make([]float64, n)
	weighted, gram, target, rule := kernel.NewMat(k, n), kernel.NewMat(k, k), kernel.NewMat(k, 1), kernel.NewRule(k)
	w, asRow := kernel.NewMat(k, 1), kernel.NewMat(1, k)
	predict := func() []float64 {
		kernel.Transpose(asRow, w)
		kernel.Mul(kernel.Vector(model), asRow, f.H)
		return model
	}
	row.Solve = func(discounts []float64) []float64 {
		kernel.ScaleColumns(weighted, f.H, floats.MulTo(weights, row.Weights, discounts))
		kernel.Gram(gram, weighted, f.H, false)
		kernel.MulT(target, weighted, kernel.Vector(row.Cells))
		rule.Set(gram, 0, 0)
		kernel.Sweep(w, target, rule, kernel.MostSweeps)
		return predict()
	}
	for _, i := range rows {
		p.X.ReadRow(row.Cells, i)
		if p.Weights != nil {
			p.Weights.ReadRow(row.Weights, i)
		}
		row.Deviation = func(j int, level float64) float64 { return deviation(i, j, level) }
		w.Copy(f.W.ColRange(i, i+1))
		row.Fit(discounts, slices.Clone(predict()))
		f.W.ColRange(i, i+1).Copy(w)
	}
	return true
}
