package pipeline

import (
	"slices"
	"strconv"
	"strings"

	"github.com/nmfkit/nmfkit/nmfkit/internal/fit"
	"github.com/nmfkit/nmfkit/nmfkit/internal/kernel"
	"github.com/nmfkit/nmfkit/nmfkit/internal/warning"
)

// SettingWarnings lists the settings that are legal, but seldom what was meant.
func (r *Run) SettingWarnings() (warnings []warning.Warning) {
	p := r.Job.Problem
	rows, cols := p.X.WholeDims()
	learned := r.Job.Rank - p.H.Fixed
	switch {
	case r.Traits.Ranking != fit.FixedRank || r.Select:
	case learned == 0 && r.Job.Rank > cols:
		warnings = append(warnings, warning.New(warning.Settings, "the %d known components are more than the %d columns, so other amounts may fit as well: "+
			"leave out those that cannot be present", r.Job.Rank, cols))
	case learned > 0 && r.Job.Rank > cols || learned > rows || p.H.Fixed > 0 && learned == rows:
		warnings = append(warnings, warning.New(warning.Settings, "rank %d is above the shorter side of the %d×%d data, where any matrix fits exactly: "+
			"the components are arbitrary, so use a lower rank", r.Job.Rank, rows, cols))
	}
	freeW, freeH := p.W.IsZero() && !r.Traits.PenalizesW, p.H.IsZero() && !r.Traits.PenalizesH
	hasFreeScale := false
	for j := range r.Job.Rank {
		hasFreeScale = hasFreeScale || p.HasFreeScale(j)
	}
	if freeW != freeH && hasFreeScale {
		warnings = append(warnings, warning.New(warning.Settings, "only one factor has a penalty, which the fit dodges by shrinking that factor "+
			"and growing the other: penalize both W and H"))
	}
	if r.Job.Given && r.multiplies() && p.X.RowShard.Any(hasZero(r.Start.W) || hasZero(r.learnedStart())) {
		warnings = append(warnings, warning.New(warning.Settings, "the start has zeros, which multiplicative steps move slowly or never: "+
			"start from positive entries, or use Init"))
	}
	return warnings
}

// learnedStart returns the rows of Start's h that are not fixed.
func (r *Run) learnedStart() kernel.Mat {
	h := r.Start.H
	return h.RowRange(r.Job.Problem.H.Fixed, h.Rows)
}

func hasZero(cells kernel.Mat) bool {
	for i := range cells.Rows {
		if slices.Contains(cells.Row(i), 0) {
			return true
		}
	}
	return false
}

// EmptyWarning names the components that play no part in the fit. For a known one, that
// is an answer: it is absent.
func EmptyWarning(shares []float64, fixed int) []warning.Warning {
	var empty []string
	for j, share := range shares {
		if j >= fixed && share < 1e-12 {
			empty = append(empty, strconv.Itoa(j))
		}
	}
	if empty == nil {
		return nil
	}
	return []warning.Warning{warning.New(warning.EmptyComponent, "%d of %d components ended empty (dead), at index %s: lower the rank or the penalties, or try Restarts",
		len(empty), len(shares), strings.Join(empty, ", "))}
}
