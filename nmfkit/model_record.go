package nmfkit

import (
	"cmp"
	"math"
	"slices"
	"time"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/nmfkit/nmfkit/nmfkit/internal/archive"
	"github.com/nmfkit/nmfkit/nmfkit/internal/fit"
	"github.com/nmfkit/nmfkit/nmfkit/internal/kernel"
	"github.com/nmfkit/nmfkit/nmfkit/internal/linalg"
	"github.com/nmfkit/nmfkit/nmfkit/internal/pipeline"
	"github.com/nmfkit/nmfkit/nmfkit/internal/robust"
	"github.com/nmfkit/nmfkit/nmfkit/internal/solver/shrink"
)

// record is all that a model is. Its fields, and theirs, are the saved format: see
// docs/format.md before renaming or removing one.
type record struct {
	Method string
	// Parameters holds the method's fields that were set, and Given names the setters that were passed arrays.
	Parameters map[string]any
	Given      []string
	// Fixed counts the leading rows of H that were known.
	Fixed int
	// ComponentNames has one for each component, or is nil if none has a name of its own.
	ComponentNames []string
	Settings       settings
	W, H           *mat.Dense
	RawW, RawH     *mat.Dense
	Shares         []float64
	RelativeError  float64
	// Status is nil in a file that has only Converged.
	Status    *Status
	Converged bool
	Elapsed   time.Duration
	Trace     []Step
	Warnings  []string
	// WarningTags has one for each of Warnings, or is nil in a file of version 1.
	WarningTags []warningTag
	Notes       []string
	// Uncertainty is nil unless the method gave it, or the model was saved with it.
	Uncertainty *Uncertainty
	// GoodnessOfFit is nil without error bars, and Outliers unless a robust fit discounted some cell.
	GoodnessOfFit *GoodnessOfFit
	Outliers      *outlierTable
	Info          Info
	Steps         preparation
	// Provenance is nil in a file of version 1.
	Provenance *provenance
	Transform  rowRule
	Path       *Path
	Candidates []candidate
	RankReport *RankReport
}

// rowRule is the problem that a row of W solves.
type rowRule struct {
	Constraint fit.Constraint
	// Penalty holds where each row of H is multiplied by its Gauge.
	Penalty       penalty
	Gauge         []float64
	ColumnWeights []float64
	// Shrinkage is nil unless the fit was shrunk for its gaps.
	Shrinkage *shrink.Shrinkage
	// Noise is nil unless the fit was robust. It is the scale of residuals that have no weights.
	Noise *robust.Scale
	// Refusal says why there is no such problem, if there is none.
	Refusal string
}

// record orders and scales the result of a run.
func (r *run) record(result fit.Result) *record {
	p := r.Job.Problem
	raw := result.Raw
	if raw.Rank() == 0 {
		raw = result.Factors
	}
	saved := &record{
		Method: cmp.Or(result.Method, r.Traits.Name), Parameters: archive.Describe(r.method), Given: r.given.setters(), Fixed: p.H.Fixed,
		Settings: r.set, RawW: denseOfT(raw.W), RawH: denseOf(raw.H),
		RelativeError: p.RelativeError(result.Factors), Elapsed: time.Since(r.Job.Began),
		Transform: rowRule{
			Constraint: result.Constraint, Penalty: penalty(cmp.Or(result.Penalty, p.W.Penalty)),
			ColumnWeights: p.H.Weights, Shrinkage: r.Shrinkage, Refusal: result.NoTransform,
		},
	}
	if result.ColumnWeights != nil {
		saved.Transform.ColumnWeights = result.ColumnWeights
	}
	r.recordKnowledge(saved, result.Factors)
	saved.setStatus(statusOf(result))
	if names := r.given.componentNames(); len(names) > 0 {
		saved.ComponentNames = completeNames(names, result.Factors.Rank())
	}
	for _, step := range result.Trace {
		saved.Trace = append(saved.Trace, Step(step))
	}
	saved.Path, saved.Candidates = pathOf(result.Path)

	shares := sharesOf(p, result.Factors)
	inPlace := p.H.Fixed
	if p.W.Constraints.HasKnown() {
		inPlace = len(shares)
	}
	order := byShare(shares, inPlace)
	f, bounds := result.Factors.Pick(order), result.Uncertainty.Pick(order)
	for j, from := range order {
		gauge := 1.0
		if result.Gauge != nil {
			gauge = result.Gauge[from]
		}
		if sum := kernel.Sum(f.H.RowRange(j, j+1)); sum > 0 && p.HasFreeScale(j) && !result.KeepScale && result.Constraint != fit.Simplex {
			f.Rescale(j, sum)
			bounds.Rescale(j, sum)
			gauge *= sum
		}
		saved.Shares, saved.Transform.Gauge = append(saved.Shares, shares[from]), append(saved.Transform.Gauge, gauge)
	}
	saved.W, saved.H, saved.Uncertainty = denseOfT(f.W), denseOf(f.H), uncertaintyOf(bounds, f)
	saved.Notes = slices.Concat(r.notes, result.Notes)
	saved.setWarnings(result.Warnings, pipeline.EmptyWarning(saved.Shares, p.H.Fixed))
	return saved
}

// recordKnowledge adds what follows from error bars, constraints and discounted cells.
func (r *run) recordKnowledge(saved *record, f fit.Factors) {
	p := r.Job.Problem
	if p.W.Constraints.SumToOne {
		saved.Transform.Constraint = fit.Simplex
	}
	if p.HasErrorBars {
		parameters := p.Parameters(f.Rank())
		if r.set.SelectComponents {
			parameters = min(parameters, float64(linalg.NonZeros(f.W)))
		}
		saved.GoodnessOfFit, saved.Transform.ColumnWeights = goodnessOf(p, f, parameters), typicalWeights(p)
	}
	if r.Reweighting == nil {
		return
	}
	saved.Outliers, saved.Transform.Noise = tabulateOutliers(r.Outliers), r.Reweighting.Scale()
	if p.WeightedX != p.X || p.HasErrorBars { // New samples come with no weights on their cells.
		unweighted := p.Plain()
		unweighted.H.Fixed = p.H.Fixed
		saved.Transform.Noise = robust.Estimate(unweighted, f, p.Beta)
	}
}

// componentNames returns those of the rows of Fix, followed by those of the other columns of FixAmounts.
func (g given) componentNames() []string {
	fixed, amounts := g.Fixed.RowNames(), g.Amounts.ColumnNames()
	return slices.Concat(fixed, amounts[min(len(fixed), len(amounts)):])
}

func (g given) setters() (names []string) {
	for name, set := range map[string]bool{
		"Start": g.StartW != nil, "Fix": g.Fixed != nil, "FixAmounts": g.Amounts != nil, "StandardDeviations": g.Deviations != nil,
		"Weights": g.Weights != nil, "RowWeights": g.RowWeights != nil, "ColumnWeights": g.ColumnWeights != nil,
	} {
		if set {
			names = append(names, name)
		}
	}
	slices.Sort(names)
	return names
}

// sharesOf returns each component's part of the sum of WH over the observed cells.
func sharesOf(p fit.Problem, f fit.Factors) []float64 {
	shares := p.Masses(f)
	if total := kernel.Sum(kernel.Vector(shares)); total > 0 {
		floats.Scale(1/total, shares)
	}
	return shares
}

// byShare orders all but the fixed components. Shares that differ only by
// rounding keep the solver's order.
func byShare(shares []float64, fixed int) []int {
	order := make([]int, len(shares))
	for j := range order {
		order[j] = j
	}
	slices.SortStableFunc(order[fixed:], func(a, b int) int {
		if math.Abs(shares[a]-shares[b]) <= 1e-10*shares[a] {
			return 0
		}
		return cmp.Compare(shares[b], shares[a])
	})
	return order
}

func (r *record) factors() fit.Factors { return fit.Factors{W: viewOf(r.W).T(), H: viewOf(r.H)} }
