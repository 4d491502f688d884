package fit

import (
	"math"

	"github.com/nmfkit/nmfkit/nmfkit/internal/kernel"
)

const (
	// MaxAngle is the most degrees by which two non-negative vectors can differ.
	MaxAngle = 90
	// NineInTen is the number of standard deviations within which a normal error lies nine times in ten.
	NineInTen = 1.645
)

// Uncertainty says how far a model may be from the truth.
type Uncertainty struct {
	// Angles holds, in degrees, a bound for each component that holds about nine times in ten.
	Angles []float64
	// Lower and Upper are the bands round both factors.
	Lower, Upper Factors
}

// NewUncertainty returns that of a model which is known to be true.
func NewUncertainty(f Factors) *Uncertainty {
	return &Uncertainty{make([]float64, f.Rank()), f.Clone(), f.Clone()}
}

// Widen adds an independent error, given its angles and the squared half-widths of its bands.
func (u *Uncertainty) Widen(angles []float64, squares Factors) {
	for j, angle := range angles {
		u.Angles[j] = min(math.Hypot(u.Angles[j], angle), MaxAngle)
	}
	widen := func(lower, upper, squares kernel.Mat) {
		for j := range squares.Rows {
			low, high := lower.Row(j), upper.Row(j)
			for i, square := range squares.Row(j) {
				middle, half := (low[i]+high[i])/2, (high[i]-low[i])/2
				half = math.Sqrt(half*half + square)
				low[i], high[i] = max(min(middle-half, low[i]), 0), max(middle+half, high[i])
			}
		}
	}
	widen(u.Lower.W, u.Upper.W, squares.W)
	widen(u.Lower.H, u.Upper.H, squares.H)
}

// Include stretches the bands to hold f.
func (u *Uncertainty) Include(f Factors) {
	include := func(lower, upper, m kernel.Mat) {
		for j := range m.Rows {
			low, high := lower.Row(j), upper.Row(j)
			for i, v := range m.Row(j) {
				low[i], high[i] = min(low[i], v), max(high[i], v)
			}
		}
	}
	include(u.Lower.W, u.Upper.W, f.W)
	include(u.Lower.H, u.Upper.H, f.H)
}

// LimitToRowSums lowers the band round each row of H to that row's sum, which no entry can exceed.
func (u *Uncertainty) LimitToRowSums(h kernel.Mat) {
	for j := range h.Rows {
		sum, upper := kernel.Sum(h.RowRange(j, j+1)), u.Upper.H.Row(j)
		for i := range upper {
			upper[i] = min(upper[i], sum)
		}
	}
}

// Pick returns a copy for the given components, in that order, or nil for nil.
func (u *Uncertainty) Pick(components []int) *Uncertainty {
	if u == nil {
		return nil
	}
	picked := &Uncertainty{Lower: u.Lower.Pick(components), Upper: u.Upper.Pick(components)}
	for _, j := range components {
		picked.Angles = append(picked.Angles, u.Angles[j])
	}
	return picked
}

// Rescale follows Factors.Rescale. It does nothing to nil.
func (u *Uncertainty) Rescale(j int, s float64) {
	if u == nil {
		return
	}
	u.Lower.Rescale(j, s)
	u.Upper.Rescale(j, s)
}
