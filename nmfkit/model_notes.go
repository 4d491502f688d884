package nmfkit

import (
	"fmt"
	"slices"

	"github.com/nmfkit/nmfkit/nmfkit/internal/uncertainty"
)

// Notes lists what a reader should know of a model where nothing went wrong: why its method
// ran, how its error compares, and whether other components would fit as well.
func (m *Model) Notes() []string {
	r := m.saved()
	notes := slices.Clone(r.Notes)
	// The search for a free rotation is made here, and not in Fit, so that it costs a fit nothing.
	if r.isPlainLeastSquares() && uncertainty.CanRotate(r.factors(), r.Fixed, r.RelativeError) {
		notes = append(notes, fmt.Sprintf("these components are far from unique, since others that are %d° away fit as well: "+
			"Method(Unmix{}) looks for the true ones, and Uncertainty() says how far off these may be", uncertainty.FreeAngle))
	}
	return notes
}

// isPlainLeastSquares reports whether the error alone chose the factors, and Unmix was not considered.
func (r *record) isPlainLeastSquares() bool {
	isPenalized := r.Settings.PenaltyW != penalty{} || r.Settings.PenaltyH != penalty{} || r.Transform.Shrinkage != nil
	isConstrained := r.Settings.SumToOne || r.Settings.Unimodal != factorChoice{} || slices.Contains(r.Given, "FixAmounts")
	return r.Method == "HALS" && !isConstrained && !isPenalized && len(r.Notes) == 0
}
