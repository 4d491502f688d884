package fit

import (
	"math"

	"github.com/nmfkit/nmfkit/nmfkit/internal/kernel"
)

// A drift remembers earlier components, to tell whether they still move. A nil one
// remembers nothing.
type drift struct {
	// earlier holds H as it was at the last even and the last odd multiple of driftInterval.
	earlier [2]kernel.Mat
}

const driftInterval = 5

func newDrift(h kernel.Mat) *drift { return &drift{[2]kernel.Mat{h.Clone(), h.Clone()}} }

func (d *drift) note(s Solver, iteration int) {
	if d != nil && iteration%driftInterval == 0 {
		d.earlier[iteration/driftInterval%2].Copy(s.Factors().H)
	}
}

func (d *drift) state() []kernel.Mat {
	if d == nil {
		return nil
	}
	return d.earlier[:]
}

// isMoving reports whether some component, at its recent pace, would turn by more than
// maxDegrees if the run went on for as long again.
func (d *drift) isMoving(h kernel.Mat, iteration int) bool {
	const maxDegrees = 1
	then := d.earlier[(iteration/driftInterval+1)%2]
	elapsed := driftInterval + iteration%driftInterval
	minCosine := math.Cos(maxDegrees * math.Pi / 180 * float64(elapsed) / float64(iteration))
	for j := range h.Rows {
		a, b := h.RowRange(j, j+1), then.RowRange(j, j+1)
		if kernel.Inner(a, b) < minCosine*math.Sqrt(kernel.Inner(a, a))*math.Sqrt(kernel.Inner(b, b)) {
			return true
		}
	}
	return false
}
