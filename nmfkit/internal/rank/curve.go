package rank

import (
	"math"
	"slices"
)

// A curve is a slice indexed by rank, with NaN where it is undefined.

func undefined(top int) []float64 { return slices.Repeat([]float64{math.NaN()}, top+1) }

// lowest returns the first rank at which the curve is least, or 0 if it is nowhere defined.
func lowest(curve []float64) (best int) {
	for k := 1; k < len(curve); k++ {
		if !math.IsNaN(curve[k]) && (best == 0 || curve[k] < curve[best]) {
			best = k
		}
	}
	return best
}

// highest returns the first rank from 2 at which the curve is greatest, or 0. Rank 1 is left
// out, since the first component is the mean and dwarfs the others.
func highest(curve []float64) (best int) {
	for k := 2; k < len(curve); k++ {
		if !math.IsNaN(curve[k]) && (best == 0 || curve[k] > curve[best]) {
			best = k
		}
	}
	return best
}

// first returns the lowest rank from 1 to top that passes, or 0.
func first(top int, passes func(k int) bool) int {
	for k := 1; k <= top; k++ {
		if passes(k) {
			return k
		}
	}
	return 0
}

// last returns the highest rank from 1 to top that passes, or 0.
func last(top int, passes func(k int) bool) int {
	for k := top; k >= 1; k-- {
		if passes(k) {
			return k
		}
	}
	return 0
}

// gainRatios returns, by rank, what that component took off the loss over the most that any
// later one did. Ranks that were skipped share their gain evenly, and have no ratio of their own.
func gainRatios(losses []float64) []float64 {
	const minRelativeGain = 1e-14
	next := len(losses) - 1
	curve, later := undefined(next), 0.0
	for k := next - 1; k >= 1; k-- {
		if math.IsNaN(losses[k]) {
			continue
		}
		later = max(later, (losses[k]-losses[next])/float64(next-k), minRelativeGain*losses[1])
		if later > 0 && next == k+1 {
			curve[k] = max(losses[k-1]-losses[k], 0) / later
		}
		next = k
	}
	return curve
}

// valueAt returns the curve's value at rank k, or NaN past its end.
func valueAt(curve []float64, k int) float64 {
	if k >= len(curve) {
		return math.NaN()
	}
	return curve[k]
}

// elbow returns the rank at which the curve lies furthest below the straight line
// between its ends, or 0 if it nowhere does.
func elbow(curve []float64) (best int) {
	top, furthest := len(curve)-1, 0.0
	for k := 2; k < top; k++ {
		line := curve[1] + (curve[top]-curve[1])*float64(k-1)/float64(top-1)
		if below := line - curve[k]; below > furthest {
			best, furthest = k, below
		}
	}
	return best
}
