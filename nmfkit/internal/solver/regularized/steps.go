package regularized

import (
	"math"

	"github.com/nmfkit/nmfkit/nmfkit/internal/kernel"
)

// multiply is the step of the paper's Algorithm 1, M ← M∘max(N, ε)/T(M).
//
// Each entry ends between where it was and the minimum of a function that lies above
// the objective, so that cannot rise: ε never grows an entry. Nor does a positive
// entry shrink past the threshold for zero, to underflow and be locked at zero.
func (q *subproblem) multiply(s span) {
	const minRatio = 1e-7
	f, numerator := s.of(q.f), s.of(q.numerator)
	product, least := q.apply(f, s), q.zeroThreshold
	if q.rule.Epsilon > 0 {
		least = 0
	}
	for j := q.side.Fixed; j < f.Rows; j++ {
		row, numerators, denominators := f.Row(j), numerator.Row(j), product.Row(j)
		for i, v := range row {
			n, d := numerators[i], denominators[i]
			switch {
			case !(d > 0):
				if n < 0 {
					row[i] = 0
				}
				continue
			case q.rule.Epsilon > 0:
				n = max(n, min(q.rule.Epsilon, d))
			case n < minRatio*d:
				n = minRatio * d
			}
			row[i] = v / d * n
			if row[i] < least {
				row[i] = max(row[i], min(v, least))
			}
		}
	}
}

// pickDirection is PICK_DIRECTION of Algorithm 3: the direction of the multiplicative step, −∇φ∘M/T(M),
// but downhill where an entry is zero. It overwrites the numerator with the gradient ∇φ.
func (q *subproblem) pickDirection(s span) {
	f, numerator, direction := s.of(q.f), s.of(q.numerator), s.of(q.direction)
	product := q.apply(f, s)
	for j := q.side.Fixed; j < f.Rows; j++ {
		out, gradient, denominators := direction.Row(j), numerator.Row(j), product.Row(j)
		for i, v := range f.Row(j) {
			g := denominators[i] - gradient[i]
			d := 0.0
			switch {
			case v > 0 && denominators[i] > 0:
				d = -g * (v / denominators[i])
				if d < -v && !q.rule.NoFloor {
					d = -v
				}
			case g > 0:
				d = -v
			case g < 0 && q.rule.Unscaled:
				d = -g
			case g < 0:
				if curvature := q.diagonal(j, s.lo+i); curvature > 0 {
					d = -g / curvature
				}
			}
			gradient[i], out[i] = g, d
		}
	}
}

// A line is the objective along the direction.
type line struct {
	slope, curvature float64
	// largestDecrease is the largest share of itself that a unit step takes from an entry.
	largestDecrease float64
}

// alongDirection returns the slope and the curvature of the objective along the direction.
func (q *subproblem) alongDirection(s span) (l line) {
	f, direction := s.of(q.f), s.of(q.direction)
	for j := q.side.Fixed; j < f.Rows; j++ {
		entries := f.Row(j)
		for i, d := range direction.Row(j) {
			if -d > l.largestDecrease*entries[i] {
				l.largestDecrease = -d / entries[i]
			}
		}
	}
	l.slope = kernel.Inner(s.of(q.numerator), direction)
	l.curvature = kernel.Inner(direction, q.apply(direction, s))
	return l
}

// stepLength is GIQPM_STEP of Algorithm 3: min(τ·α̂, α*), where α̂ reaches the boundary and α* is the line's minimum.
// An overlap penalty can make the curvature negative, and the line then has no minimum.
func (l line) stepLength(tau float64) float64 {
	length := tau / l.largestDecrease
	if l.curvature > 0 {
		length = min(length, -l.slope/l.curvature)
	}
	if math.IsInf(length, 0) {
		return 0
	}
	return length
}

// move goes along the direction, but not past zero by rounding.
func (q *subproblem) move(length float64, s span) {
	f, direction := s.of(q.f), s.of(q.direction)
	for j := q.side.Fixed; j < f.Rows; j++ {
		row := f.Row(j)
		for i, d := range direction.Row(j) {
			row[i] += length * d
			if row[i] < 0 {
				row[i] = 0
			}
		}
	}
}

// zeroSmallEntries ends an additive iteration. An entry below the threshold becomes zero, and so no longer limits the step.
func (q *subproblem) zeroSmallEntries() {
	for j := q.side.Fixed; j < q.f.Rows; j++ {
		row := q.f.Row(j)
		for i, v := range row {
			if v <= q.zeroThreshold {
				row[i] = 0
			}
		}
	}
}
