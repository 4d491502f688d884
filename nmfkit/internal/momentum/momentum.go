// Package momentum chooses how far a solver extrapolates its steps.
package momentum

import "github.com/nmfkit/nmfkit/nmfkit/internal/kernel"

// Schedule adapts the extrapolation weight β as in Ang and Gillis, "Accelerating
// Nonnegative Matrix Factorization Algorithms using Extrapolation": it grows while
// the objective falls, and shrinks, with a ceiling, when it rises. It also keeps
// the best objective so far.
type Schedule [4]float64

const (
	weight = iota
	ceiling
	paused
	best
)

// New starts paused, from a model with that objective.
func New(objective float64) Schedule {
	return Schedule{weight: 0.5, ceiling: 1, paused: 1, best: objective}
}

// Beta returns the weight for the next step: 0 after a failure, so that it descends.
func (m *Schedule) Beta() float64 { return m[weight] * (1 - m[paused]) }

// Objective returns the least so far.
func (m *Schedule) Objective() float64 { return m[best] }

// Accept judges the objective of a step, and reports whether to keep the step.
func (m *Schedule) Accept(objective float64) bool {
	const growth, recovery, retreat = 1.05, 1.01, 1.5
	// A plain step cannot rise but by rounding, and must be kept for the run to go on.
	if m[paused] == 1 || objective <= m[best] {
		m[best], m[paused] = objective, 0
		m[weight], m[ceiling] = min(m[ceiling], growth*m[weight]), min(1, recovery*m[ceiling])
		return true
	}
	m[weight], m[ceiling], m[paused] = m[weight]/retreat, m[weight], 1
	return false
}

// State views the momentum's memory.
func (m *Schedule) State() kernel.Mat { return kernel.Vector(m[:]) }

// Weight returns β whether or not it is paused.
func (m *Schedule) Weight() float64 { return m[weight] }
