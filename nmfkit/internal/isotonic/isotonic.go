// Package isotonic finds the nearest non-negative sequence that has one peak.
package isotonic

import "math"

// A Fitter is workspace for sequences of one length, and for one goroutine.
type Fitter struct {
	pools []pool
	// rising[n] is the least error of the first n values if they rise, and falling[n] that of the last n if they fall.
	rising, falling []float64
	weights         []float64
}

// A pool is a run of adjacent values that share one fitted value.
type pool struct {
	mean, weight float64
	count        int
	// spread is the error about the mean, and total the error of this pool and all before it.
	spread, total float64
}

// NewFitter makes room for sequences of n values.
func NewFitter(n int) *Fitter {
	return &Fitter{make([]pool, 0, n), make([]float64, n+1), make([]float64, n+1), make([]float64, n)}
}

// Unimodal replaces the values with the non-negative sequence that rises and then falls with the
// least weighted squared error. It is exact and takes linear time, as in Stout, "Unimodal regression
// via prefix isotonic regression".
//
// Nil weights are equal ones. Known is nil, or has NaN for a value that is free; the others, which
// must themselves be unimodal, come back as they are.
func (f *Fitter) Unimodal(values, weights, known []float64) {
	f.setWeights(values, weights, known)
	n := len(values)
	f.poolViolators(values, 0, 1, n, f.rising)
	f.poolViolators(values, n-1, -1, n, f.falling)
	split, least := 0, math.Inf(1)
	for count := range n + 1 {
		if total := f.rising[count] + f.falling[n-count]; total < least {
			split, least = count, total
		}
	}
	f.fitRising(values, known, 0, 1, split)
	f.fitRising(values, known, n-1, -1, n-split)
}

// setWeights gives a known value so much weight that it does not move, and every value a little.
func (f *Fitter) setWeights(values, weights, known []float64) {
	const minWeight, knownWeight = 1e-14, 1e14
	largest := 0.0
	for _, w := range weights {
		largest = max(largest, w)
	}
	for i := range values {
		switch {
		case known != nil && !math.IsNaN(known[i]):
			values[i], f.weights[i] = known[i], knownWeight
		case largest > 0:
			f.weights[i] = max(weights[i]/largest, minWeight)
		default:
			f.weights[i] = 1
		}
	}
}

// poolViolators is the pool-adjacent-violators algorithm on count values, from first on in that
// direction. It sets errs[n] to the least error of the first n.
func (f *Fitter) poolViolators(values []float64, first, direction, count int, errs []float64) {
	pools := f.pools[:0]
	for n := range count {
		i := first + n*direction
		p := pool{mean: values[i], weight: f.weights[i], count: 1}
		for len(pools) > 0 && pools[len(pools)-1].mean >= p.mean {
			before := &pools[len(pools)-1]
			share, step := p.weight/(before.weight+p.weight), p.mean-before.mean
			p.spread += before.spread + before.weight*share*step*step
			p.mean, p.weight, p.count = before.mean+share*step, before.weight+p.weight, before.count+p.count
			pools = pools[:len(pools)-1]
		}
		p.total = p.spread
		if p.mean < 0 { // The pool is fitted by 0.
			p.total += p.weight * p.mean * p.mean
		}
		if len(pools) > 0 {
			p.total += pools[len(pools)-1].total
		}
		pools, errs[n+1] = append(pools, p), p.total
	}
	f.pools = pools
}

// fitRising makes count values rise, from first on in that direction.
func (f *Fitter) fitRising(values, known []float64, first, direction, count int) {
	f.poolViolators(values, first, direction, count, f.rising)
	i := first
	for _, p := range f.pools {
		level := max(p.mean, 0)
		for at := i; known != nil && at != i+p.count*direction; at += direction {
			if !math.IsNaN(known[at]) {
				level = known[at] // The mean differs from it by rounding.
			}
		}
		for range p.count {
			values[i] = level
			i += direction
		}
	}
}

// SecondPeak returns the place of a value that rises after an earlier one has fallen, or -1 if the
// values are unimodal. It skips NaN.
func SecondPeak(values []float64) int {
	last, hasFallen := math.Inf(-1), false
	for i, v := range values {
		switch {
		case math.IsNaN(v):
			continue
		case v > last && hasFallen:
			return i
		case v < last:
			hasFallen = true
		}
		last = v
	}
	return -1
}
