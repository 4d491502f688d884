package divergence

import (
	"github.com/nmfkit/nmfkit/nmfkit/internal/fit"
	"github.com/nmfkit/nmfkit/nmfkit/internal/kernel"
	"github.com/nmfkit/nmfkit/nmfkit/internal/pass"
)

// An update is the multiplicative step on one factor.
type update struct {
	side fit.Side
	// exponent makes the step minimize a function that lies above the objective, as in
	// Févotte and Idier, "Algorithms for nonnegative matrix factorization with the β-divergence".
	exponent float64
	// floor is the least value of an entry that the data pulls up. It keeps entries
	// from being locked at zero, and out of the denormal range.
	floor   float64
	revives bool
	// other holds the other factor's part of the prior, or is nil.
	other *fit.PriorSums
}

func newUpdate(side fit.Side, beta float64, start kernel.Mat, shard *pass.Shard, revives bool) update {
	u := update{side: side, exponent: 1, revives: revives}
	switch {
	case beta > 2:
		u.exponent = 1 / (beta - 1)
	case side.L2 > 0 || side.Overlap > 0 || side.Prior.Weights != nil:
		u.exponent = 1 / (3 - beta)
	case beta < 1:
		u.exponent = 1 / (2 - beta)
	}
	free := start.RowRange(side.Fixed, start.Rows)
	mean := shard.Total(kernel.Sum(free)) / max(1, shard.Total(float64(free.Rows*free.Cols)))
	u.floor = 1e-100 * mean
	if revives {
		u.floor = 1e-9 * mean
	}
	return u
}

// apply sets next to the step from f, a block's columns of the factor. It spoils numerator and denominator.
// With a growthFloor above 0, the step is no longer sure to descend.
func (u update) apply(b *pass.Block, next, f, numerator, denominator kernel.Mat, growthFloor float64) {
	if weights := b.Part(u.side.Weights); weights != nil {
		kernel.ScaleColumns(numerator, numerator, weights)
		kernel.ScaleColumns(denominator, denominator, weights)
	}
	if !u.side.IsZero() {
		u.addPenalty(denominator, f)
	}
	if u.other != nil {
		u.other.AddGradient(numerator, denominator, f, u.side.Prior.Part(b))
	}
	next.RowRange(0, u.side.Fixed).Copy(f)
	var masses [256]float64
	for lo := 0; lo < f.Cols; lo += len(masses) {
		hi := min(lo+len(masses), f.Cols)
		small := masses[:hi-lo]
		clear(small)
		for j := 0; growthFloor > 0 && j < f.Rows; j++ {
			denominators, share := denominator.Row(j)[lo:hi], growthFloor/float64(f.Rows)
			for i, v := range f.Row(j)[lo:hi] {
				small[i] += share * v * denominators[i]
			}
		}
		for j := u.side.Fixed; j < f.Rows; j++ {
			u.multiply(next.Row(j)[lo:hi], f.Row(j)[lo:hi], numerator.Row(j)[lo:hi], denominator.Row(j)[lo:hi], small)
		}
	}
}

// multiply steps one component. An entry that should grow, but whose part of its
// sample is under small, grows as one of that size would: multiplying alone takes
// hundreds of steps to bring it back from near zero.
func (u update) multiply(next, f, numerator, denominator, small []float64) {
	for i, v := range f {
		if !(numerator[i] > 0 && denominator[i] > 0) || v == 0 && !u.revives {
			next[i] = 0
			continue
		}
		inverse := 1 / denominator[i]
		ratio := numerator[i] * inverse
		if u.exponent != 1 {
			ratio = pow(ratio, u.exponent)
		}
		step := v * ratio
		if lack := small[i]*inverse - v; lack > 0 && ratio > 1 {
			step += lack * min(ratio-1, 1)
		}
		next[i] = step
		if step < u.floor {
			next[i] = u.floor
		}
	}
}

func (u update) addPenalty(denominator, f kernel.Mat) {
	for i := range f.Cols {
		column := 0.0
		for j := range f.Rows {
			column += f.At(j, i)
		}
		for j := range f.Rows {
			v := f.At(j, i)
			denominator.Row(j)[i] += u.side.L1 + u.side.L2*v + u.side.Overlap*(column-v)
		}
	}
}

// extrapolate stores F in previous, and moves F on by about its last ratio to the
// power beta. Unlike a step along a line, that never reaches zero, from which
// multiplying could not bring an entry back.
func (u update) extrapolate(f, previous kernel.Mat, beta float64) {
	for j := u.side.Fixed; j < f.Rows; j++ {
		now, before := f.Row(j), previous.Row(j)
		for i, v := range now {
			if v > 0 && before[i] > 0 && beta > 0 {
				sum, change := v+before[i], beta*(v-before[i])
				now[i] = max(u.floor, v*(sum+change)/(sum-change))
			}
			before[i] = v
		}
	}
}
