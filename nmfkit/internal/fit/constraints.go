package fit

import (
	"math"
	"slices"

	"github.com/nmfkit/nmfkit/nmfkit/internal/kernel"
)

// Constraints is what a factor must satisfy, beyond being non-negative. The factor has a row
// for each component, and fixed components are exempt. The zero value is no constraint.
type Constraints struct {
	// SumToOne says that each column sums to 1.
	SumToOne bool
	// Unimodal says that each row rises to one peak, and then falls.
	Unimodal bool
	// Known has the factor's shape, with NaN at the entries that are free, or has no rows.
	Known kernel.Mat
}

// MaxSumError bounds how far from 1 a column may sum under SumToOne.
const MaxSumError = 1e-6

// IsSet reports whether there is any constraint.
func (c Constraints) IsSet() bool { return c.SumToOne || c.Unimodal || c.HasKnown() }

// HasKnown reports whether entries are given, which sets the order of the components.
func (c Constraints) HasKnown() bool { return c.Known.Rows > 0 }

// SetsScale reports whether multiplying component j by a constant would break a constraint.
func (c Constraints) SetsScale(j int) bool {
	return c.SumToOne || c.HasKnown() && slices.ContainsFunc(c.Known.Row(j), func(v float64) bool { return v > 0 })
}

// IsKnown reports whether entry (j, i) of the factor is given.
func (c Constraints) IsKnown(j, i int) bool { return c.HasKnown() && !math.IsNaN(c.Known.At(j, i)) }

// KnownColumn sets dst to the known entries of column i, with NaN for those that are free.
func (c Constraints) KnownColumn(dst []float64, i int) {
	for j := range dst {
		dst[j] = math.NaN()
		if c.HasKnown() {
			dst[j] = c.Known.At(j, i)
		}
	}
}

// HasConstraints reports whether either factor has Constraints.
func (p Problem) HasConstraints() bool { return p.W.Constraints.IsSet() || p.H.Constraints.IsSet() }

// IsConstrained reports whether the user has stated knowledge of the factors, beyond their sign.
func (p Problem) IsConstrained() bool { return p.H.Fixed > 0 || p.HasConstraints() }

// Unconstrained returns the problem without its Constraints and its fixed components.
func (p Problem) Unconstrained() Problem {
	p.W.Constraints, p.H.Constraints, p.W.Fixed, p.H.Fixed = Constraints{}, Constraints{}, 0, 0
	return p
}

// HasFreeScale reports whether Factors.Rescale may be applied to component j.
func (p Problem) HasFreeScale(j int) bool {
	return j >= max(p.W.Fixed, p.H.Fixed) && !p.W.Constraints.SetsScale(j) && !p.H.Constraints.SetsScale(j)
}

// Parameters counts the entries of both factors that a fit of rank k is free to choose.
func (p Problem) Parameters(k int) float64 {
	rows, cols := p.X.WholeDims()
	count := k*rows + (k-p.H.Fixed)*cols
	if c := p.W.Constraints; c.SumToOne || c.HasKnown() {
		for i := range p.X.Rows {
			free := 0
			for j := range k {
				if !c.IsKnown(j, i) {
					free++
				}
			}
			if c.SumToOne && free > 0 {
				free--
			}
			count -= k - free
		}
	}
	return float64(count)
}
