// Package regularized holds the multiplicative and the additive method of Pav, "An
// Iterative Algorithm for Regularized Non-negative Matrix Factorizations".
package regularized

import (
	"cmp"
	"math"

	"github.com/nmfkit/nmfkit/internal/errkind"
	"github.com/nmfkit/nmfkit/nmfkit/internal/fit"
	"github.com/nmfkit/nmfkit/nmfkit/internal/solver/divergence"
)

// A Rule says how a factor is updated.
type Rule struct {
	// Additive chooses the line search over the multiplicative step.
	Additive bool
	// Epsilon is the least numerator of a multiplicative step, or 0 for a relative one.
	Epsilon float64
	// Tau is the share of the way to the boundary that an additive step may go. Each
	// iteration closes TauRate of its gap to 1.
	Tau, TauRate float64
	// NoFloor lets a direction point past zero.
	NoFloor bool
	// Unscaled takes the threshold for zero, and the revival of zeros, in the data's units.
	Unscaled bool
}

// WithDefaults fills in the schedule of the author's package, and checks the numbers.
func (r Rule) WithDefaults() (Rule, error) {
	r.Tau, r.TauRate = cmp.Or(r.Tau, 0.1), cmp.Or(r.TauRate, 0.01)
	if !(r.Tau > 0 && r.Tau < 1 && r.TauRate > 0 && r.TauRate < 1) {
		return r, errkind.Errorf(errkind.ErrSetting, "nmfkit: Tau is %v and TauRate %v: each must lie between 0 and 1, or be left unset", r.Tau, r.TauRate)
	}
	return r, nil
}

// Algorithm is either method.
type Algorithm struct {
	Rule    Rule
	W, H    Form
	Invalid error
}

// Traits implements fit.Algorithm.
func (a Algorithm) Traits() fit.Traits {
	t := fit.Traits{
		Name: "Additive", Init: fit.NNDSVD, Invalid: a.Invalid, PenalizesW: a.W.penalizes(), PenalizesH: a.H.penalizes(),
		Takes: fit.DiagonalWeights | fit.Penalties | fit.SparseInput | fit.NegativeCells | fit.FixedComponents | fit.ChosenStart | fit.Checkpoints,
	}
	if !a.Rule.Additive {
		t.Name, t.Multiplies = "Multiplicative", true
		t.Takes |= fit.OtherLosses | fit.CellWeights
	}
	return t
}

// Fit implements fit.Algorithm.
func (a Algorithm) Fit(job fit.Job) (fit.Result, error) {
	p := job.Problem
	if p.Beta != fit.Frobenius || p.Weights != nil {
		if err := a.checkCellByCell(p); err != nil {
			return fit.Result{}, err
		}
		return job.Run(divergence.New(p, job.Start(job.Rank), false), fit.DefaultLimits)
	}
	if err := cmp.Or(a.W.check(p.W, job.Rank, p.X.Rows), a.H.check(p.H, job.Rank, p.X.Cols)); err != nil {
		return fit.Result{}, err
	}
	result, err := job.Run(New(p, job.Start(job.Rank), a.Rule, a.W, a.H), fit.DefaultLimits)
	if result.Factors.Rank() > 0 {
		result.Raw, result.Factors = result.Factors, withoutDead(p, result.Factors)
	}
	if !a.W.isZero() || a.H.Weights.Cells != nil {
		result.NoTransform = "the general form's full weights, or its terms on W, do not extend to other samples"
	}
	return result, err
}

// withoutDead returns a copy in which components that have faded away are zero. These
// steps only approach zero, and scaling would make what is left look like a component.
func withoutDead(p fit.Problem, f fit.Factors) fit.Factors {
	const maxDeadShare = 1e-10
	f = f.Clone()
	w, h := p.Norms(f)
	for j := p.H.Fixed; j < f.Rank(); j++ {
		if w[j]*h[j] < maxDeadShare*math.Sqrt(p.SumOfSquares) {
			clear(f.W.Row(j))
			clear(f.H.Row(j))
		}
	}
	return f
}

// checkCellByCell refuses what only the Gram form can do, for a loss that has none.
func (a Algorithm) checkCellByCell(p fit.Problem) error {
	switch {
	case !a.W.isZero() || !a.H.isZero() || a.Rule.Epsilon != 0:
		return errkind.Errorf(errkind.ErrUnsupported, "nmfkit: the fields of Multiplicative need the Frobenius loss, with no missing cells or Weights: leave them unset")
	case p.Beta != fit.Frobenius:
		return nil
	case p.X.IsSparse() && p.Weights.IsComplement():
		return errkind.Errorf(errkind.ErrUnsupported, "nmfkit: Multiplicative takes NaN cells in sparse data under KL only: "+
			"pass a dense matrix, or use Method(HALS{})")
	case fit.MomentsOf(p.X, p.Threads).Signed:
		return errkind.Errorf(errkind.ErrNegative, "nmfkit: Multiplicative does not take negative cells together with missing cells or Weights: "+
			"use ClipNegatives(), or Method(HALS{})")
	}
	return nil
}
