package rank

import (
	"cmp"
	"math"
	"slices"

	"github.com/nmfkit/nmfkit/nmfkit/internal/fit"
	"github.com/nmfkit/nmfkit/nmfkit/internal/kernel"
	"github.com/nmfkit/nmfkit/nmfkit/internal/linalg"
)

// Cell is a place in the data.
type Cell struct{ Row, Col int }

// withoutOutliers hides the cells that are far out of line, which would drown components
// as noise or pose as components of their own. It lists them, worst first.
func withoutOutliers(pl *pool, t table) (rest table, outliers []Cell) {
	if t.countSize > 0 && t.zeroShare() > maxZeroShareOfCounts {
		return t, nil
	}
	scores := t.cells.Clone()
	standardize(scores)
	size := func(at Cell) float64 { return math.Abs(scores.At(at.Row, at.Col)) }
	// The rank rises slowly from 0, so that they are hidden before a component can take them up.
	for _, k := range []int{1, 2, 4, 8, 12} {
		if 3*k > t.shortSide() {
			break
		}
		p := t.hiding(func(i, j int) bool { return size(Cell{i, j}) > minOutlierScore }).problem(fit.Frobenius)
		scores = t.residual(pl.fit(p, pl.start(p, fit.NNDSVD, k, 0), brief).Factors)
		standardize(scores)
	}
	t.each(func(i, j int, _ float64) {
		if size(Cell{i, j}) > minOutlierScore {
			outliers = append(outliers, Cell{i, j})
		}
	})
	outliers = scattered(outliers, t)
	hidden, squares := map[Cell]bool{}, 0.0
	for _, at := range outliers {
		hidden[at], squares = true, squares+size(at)*size(at)
	}
	// Unless they are few, and yet hold most of the residual, they are just what the data is like.
	if float64(len(outliers)) > maxOutlierShare*float64(linalg.NonZeros(t.cells)) || squares <= minOutlierResidualShare*kernel.Inner(scores, scores) {
		return t, nil
	}
	slices.SortStableFunc(outliers, func(a, b Cell) int { return cmp.Compare(size(b), size(a)) })
	for n, at := range outliers {
		outliers[n] = Cell{t.rows[at.Row], t.cols[at.Col]}
	}
	return t.hiding(func(i, j int) bool { return hidden[Cell{i, j}] }).withoutEmpties(), outliers
}

// scattered drops the cells that crowd into a row or a column more than chance would
// have them. Those belong to a rare or a narrow component.
func scattered(cells []Cell, t table) []Cell {
	inRow, inCol := make([]float64, len(t.rows)), make([]float64, len(t.cols))
	for _, at := range cells {
		inRow[at.Row]++
		inCol[at.Col]++
	}
	total := float64(len(cells))
	crowded := func(counts []float64, i int) bool {
		mean := total / float64(len(counts))
		return counts[i] > 2+mean+5*math.Sqrt(mean)
	}
	return slices.DeleteFunc(cells, func(at Cell) bool { return crowded(inRow, at.Row) || crowded(inCol, at.Col) })
}

// standardize divides each column and then each row by a deviation that its largest
// tenth has no say in.
func standardize(r kernel.Mat) {
	const normalQuantile = 1.645 // The size that a tenth of Gaussian numbers exceed.
	byRow := func(m kernel.Mat) {
		sizes, deviations := make([]float64, m.Cols), make([]float64, m.Rows)
		for i := range m.Rows {
			for j, v := range m.Row(i) {
				sizes[j] = math.Abs(v)
			}
			deviations[i] = nth(sizes, (m.Cols-1)*9/10) / normalQuantile
		}
		// Where little is left, it is the fit that is close, and not the noise that is small.
		floor := max(median(deviations), 1e-3)
		for i, deviation := range deviations {
			kernel.Scale(m.RowRange(i, i+1), 1/max(deviation, floor))
		}
	}
	transposed := r.T()
	byRow(transposed)
	kernel.Transpose(r, transposed)
	byRow(r)
}

// nth returns the value that sorting would put at place n, in linear time. It reorders the values.
func nth(values []float64, n int) float64 {
	for lo, hi := 0, len(values)-1; lo < hi; {
		pivot, i, j := values[n], lo, hi
		for i <= j {
			for values[i] < pivot {
				i++
			}
			for pivot < values[j] {
				j--
			}
			if i <= j {
				values[i], values[j] = values[j], values[i]
				i, j = i+1, j-1
			}
		}
		if j < n {
			lo = i
		}
		if n < i {
			hi = j
		}
	}
	return values[n]
}
