package layout

import (
	"math"
	"slices"
)

// maxBandPoints is the most that an edge of a band keeps. Filling a jagged area is slow.
const maxBandPoints = 400

// outlineBand turns a band into closed outlines, one for each stretch between gaps. Where it has
// too many points, each group of them gives its lowest and its highest value, so the band never narrows.
func (f *Frame) outlineBand(s *Series, keep float64) {
	lower := f.YAxis.drawable(s.Lower)
	first, last := f.visibleRun(s.X)
	limit := max(minPoints, int(min(keep*float64(len(s.X)), maxBandPoints)))
	group := (last-first)/limit + 1
	isGap := func(i int) bool { return i > last || math.IsNaN(s.X[i]+s.Y[i]+lower[i]) }

	var x, y []float64
	var end int
	for start := first; start <= last; start = end + 1 {
		end = start
		for !isGap(end) {
			end++
		}
		var along, low, high []float64
		step := min(group, max(1, (end-start)/2)) // A short stretch keeps both of its ends.
		for lo := start; lo < end; lo += step {
			hi := min(lo+step, end)
			along = append(along, (s.X[lo]+s.X[hi-1])/2)
			low, high = append(low, slices.Min(lower[lo:hi])), append(high, slices.Max(s.Y[lo:hi]))
		}
		if along == nil {
			continue
		}
		along[0], along[len(along)-1] = s.X[start], s.X[end-1]
		x, y = append(x, along...), append(y, high...)
		slices.Reverse(along)
		slices.Reverse(low)
		x, y = append(append(x, along...), s.X[start], math.NaN()), append(append(y, low...), high[0], math.NaN())
	}
	s.X, s.Y, s.Lower = x, y, nil
}
