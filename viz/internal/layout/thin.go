package layout

import (
	"math"
	"slices"

	"github.com/nmfkit/nmfkit/viz/internal/figure"
)

// What a sheet may hold at a detail of 1, and what one series or raster may.
const (
	sheetPoints   = 12_000
	sheetCells    = 70_000
	minPoints     = 48
	maxLinePoints = 3000
	maxRasterSide = 1400
)

// share is the fraction of a figure's points and cells that its sheet keeps.
type share struct{ points, cells float64 }

var everything = share{1, 1}

func shareOf(f *figure.Figure, detail float64) share {
	points, cells := 1, 1
	for _, p := range f.Panels() {
		for _, s := range p.Series {
			points += len(s.X)
		}
		if p.Raster != nil {
			cells += len(p.Raster.Values)
		}
	}
	return share{min(1, detail*sheetPoints/float64(points)), min(1, detail*sheetCells/float64(cells))}
}

func binned(r *figure.Raster, keep float64) *figure.Raster {
	// A side of a few cells is a list of things, and must keep them apart.
	const maxListSide = 100
	rows, cols := float64(r.Rows), float64(r.Cols)
	cells := keep * rows * cols
	switch {
	case rows <= maxListSide && cols > 2*rows:
		cols = cells / rows
	case cols <= maxListSide && rows > 2*cols:
		rows = cells / cols
	default:
		rows, cols = rows*math.Sqrt(keep), cols*math.Sqrt(keep)
	}
	side := func(n float64) int { return min(max(int(math.Ceil(n)), 16), maxRasterSide) }
	return r.Binned(side(rows), side(cols))
}

// thinLine keeps the ends, and the lowest and highest point of each stretch, so that no peak is lost.
func (f *Frame) thinLine(s *Series, limit int) {
	first, last := f.visibleRun(s.X)
	stretches := float64(limit / 2)
	// On a log axis the early points are far apart, so their stretches are short.
	edge := func(i float64) int {
		if f.XAxis.Log {
			return first + int(math.Round(math.Pow(float64(last-first+1), i/stretches))) - 1
		}
		return first + int(math.Round(i/stretches*float64(last-first)))
	}
	kept := []int{first, last}
	for i := 0.0; i < stretches; i++ {
		low := edge(i)
		high := low
		for j, end := low, edge(i+1); j < end; j++ {
			if s.Y[j] < s.Y[low] || math.IsNaN(s.Y[low]) {
				low = j
			}
			if s.Y[j] > s.Y[high] || math.IsNaN(s.Y[high]) {
				high = j
			}
		}
		kept = append(kept, low, high)
	}
	slices.Sort(kept)
	s.keep(slices.Compact(kept))
}

// visibleRun returns the first and last index that matter within the axis's range.
func (f *Frame) visibleRun(x []float64) (first, last int) {
	first, last = len(x), -1
	for i, v := range x {
		if v >= f.XAxis.Min && v <= f.XAxis.Max {
			first, last = min(first, i), i
		}
	}
	if last < 0 {
		return 0, len(x) - 1
	}
	return max(first-1, 0), min(last+1, len(x)-1)
}

// thinDots keeps one dot in each square of the finest grid that leaves few enough. Outliers stay.
func (f *Frame) thinDots(s *Series, limit int) {
	for side := 400.0; len(s.X) > limit; side *= 0.75 {
		taken := map[[2]int]bool{}
		var kept []int
		for i := range s.X {
			x, y := f.XAxis.Fraction(s.X[i]), f.YAxis.Fraction(s.Y[i])
			if square := [2]int{int(x * side), int(y * side)}; x >= 0 && x <= 1 && y >= 0 && y <= 1 && !taken[square] {
				taken[square], kept = true, append(kept, i)
			}
		}
		s.keep(kept)
	}
}

func (s *Series) keep(indices []int) {
	x, y := make([]float64, len(indices)), make([]float64, len(indices))
	for at, i := range indices {
		x[at], y[at] = s.X[i], s.Y[i]
	}
	s.X, s.Y = x, y
}
