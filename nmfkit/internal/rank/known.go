package rank

import (
	"math"

	"github.com/nmfkit/nmfkit/nmfkit/internal/fit"
	"github.com/nmfkit/nmfkit/nmfkit/internal/kernel"
	"github.com/nmfkit/nmfkit/nmfkit/internal/linalg"
	"github.com/nmfkit/nmfkit/nmfkit/internal/noise"
)

// withKnown returns the rank of a model that includes the known components. It adds free ones only
// while the residual calls for them. The answer own is that for the data by itself.
func (s *survey) withKnown(known kernel.Mat, own Answer, maxRank int) Answer {
	fixed, t := known.Rows, s.even.table
	h := known.T().Pick(t.cols).T()
	divide(h, linalg.Ones(fixed), s.equalized.colScales)
	p := s.even.problem
	p.H.Fixed = fixed
	result := s.pool.fit(p, fit.Factors{W: kernel.NewMat(fixed, len(t.rows)), H: linalg.UnitRows(h)}, thorough)

	for free := 0; ; free++ {
		a, enough := s.judgeKnown(result, fixed, own)
		if enough || free == own.Rank {
			return a
		}
		if fixed+free == maxRank {
			a.Verdict, a.Reason, a.Capped = NoClearRank, "The residual calls for more components than the bound allows.", true
			return a
		}
		result = s.pool.fit(p, s.even.grow(p, result.Factors).Factors, thorough)
	}
}

// judgeKnown returns the answer that a fit with some fixed components stands for, and whether it
// has enough free ones.
func (s *survey) judgeKnown(result fit.Result, fixed int, own Answer) (a Answer, enough bool) {
	k := result.Factors.Rank()
	model := "The known components"
	if k > fixed {
		model += " and " + listed([]int{k - fixed}) + " more"
	}
	residual, _ := residualOf(s.even.table, result.Factors, fixed, s.clipping)
	switch {
	case result.Objective < maxExactShare*s.even.losses[0]:
		return answer(k, Exact, "%s fit the data exactly.", model), true
	case k == fixed && min(residual.Rows, s.Short) < noise.MinRoom:
		// A free component would take up the noise of so few samples, whatever they hold.
		return answer(k, Probable, "%s are fitted alone, since the data is too small to show whether any is missing.", model), true
	case residual.IsWhite():
		return answer(k, Clear, "%s leave only noise.", model), true
	}
	a = answer(k, max(own.Verdict, Probable), "%s fit about as well as the %d that the data shows by itself.", model, own.Rank)
	if own.Verdict == OnlyNoise {
		a.Verdict = Probable
	}
	a.High = min(k+max(own.High-own.Rank, 1), max(k, s.Bound))
	if !s.even.has(own.Rank-1) || !s.even.has(own.Rank) || own.Rank >= s.saturation {
		return a, own.Verdict != Exact && own.Verdict != OnlyNoise && own.Rank == 1
	}
	// Known components are never quite the data's own, so they need only fit more like its own
	// rank than like the one below. Each loss is taken for a degree of freedom.
	t := s.even.table
	observed := t.observed()
	variance := func(loss float64, parameters int) float64 { return loss / float64(max(observed-parameters, 1)) }
	ownVariance := func(k int) float64 { return variance(s.even.losses[k], t.parameters(k)) }
	parameters := linalg.NonZeros(result.Factors.W) + (k-fixed)*(len(t.cols)-k)
	return a, variance(result.Objective, parameters) <= math.Sqrt(ownVariance(own.Rank-1)*ownVariance(own.Rank))
}
