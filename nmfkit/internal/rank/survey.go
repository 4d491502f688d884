// Package rank gathers evidence on how many components a matrix has, and judges it.
// docs/rank.md explains the rule.
package rank

import (
	"math"
	"slices"

	"github.com/nmfkit/nmfkit/nmfkit/internal/fit"
	"github.com/nmfkit/nmfkit/nmfkit/internal/kernel"
	"github.com/nmfkit/nmfkit/nmfkit/internal/pass"
)

// Options say how far to look, and what else to gather.
type Options struct {
	// Max bounds the answer; 0 leaves it open.
	Max                int
	Consensus, Shuffle bool
	// Known holds the components that the model must include, if there are any.
	Known kernel.Mat
}

// A survey is the fits behind some evidence.
type survey struct {
	Evidence
	pool      *pool
	equalized equalized
	// plain fits the sample under the user's loss, and even fits the equalized table.
	plain, even *sweep
	held        *heldOut
	clipping    *clipping
	// scaled holds the cells that ScaledErrors is of, once the rule has come to a vote.
	scaled kernel.Mat
	// saturation is the lowest rank that fits any table of this shape.
	saturation int
	// tested holds the loss of the fit that each rank's noise test was of.
	tested []float64
}

// Restarts of a rank that the answer depends on. Exact fits of parts that never overlap are hard to find.
const usualRestarts, exactRestarts = 3, 20

// Estimate surveys a sample of the job's data, and judges the evidence.
func Estimate(job fit.Job, o Options) (Evidence, Answer, error) {
	if err := job.Err(); err != nil {
		return Evidence{}, Answer{}, err
	}
	job.Problem = lossAlone(job.Problem)
	pl := newPool(job)
	s := checkedSurvey(pl, o)
	if _, decided := s.withoutVote(); !decided {
		s.gatherVotes()
		s.search()
	}
	if s.needsWideSpectrum() {
		s.WideSpectrum = wideSpectrum(pl, s.Bound)
	}
	if o.Consensus || o.Shuffle { // They are compared rank by rank.
		s.sweep(span{1, s.Top})
	}
	answer := s.Judge()
	s.sweep(span{answer.Rank, answer.Rank})
	s.plain.restart(answer.Rank)
	s.measureErrors()
	s.H, s.Columns = s.plain.fits[answer.Rank].H, s.plain.table.cols
	s.Stability = undefined(s.Top)
	if o.Known.Rows > 0 {
		answer = s.withKnown(o.Known, answer, o.Max)
	} else {
		s.describeCandidates(answer)
	}
	if o.Consensus {
		s.Consensus = consensusOf(pl, s.plain)
	}
	if o.Shuffle {
		s.Shuffled = shuffledErrors(pl, s.plain, s.Errors)
	}
	return s.Evidence, answer, pl.failure()
}

// lossAlone keeps of a problem its data, weights and loss. The rank is a property of the data, so
// penalties and constraints have no part in it.
func lossAlone(p fit.Problem) fit.Problem {
	return fit.Problem{
		X: p.X, Weights: p.Weights, WeightedX: p.WeightedX, HasErrorBars: p.HasErrorBars, Beta: p.Beta, Threads: p.Threads,
		W: fit.Side{Weights: p.W.Weights}, H: fit.Side{Weights: p.H.Weights},
		SumOfSquares: p.SumOfSquares, Mean: p.Mean, WeightedSumOfSquares: p.WeightedSumOfSquares,
	}
}

func surveyOf(pl *pool, t table, o Options) *survey {
	s := &survey{pool: pl}
	s.Observed = float64(t.observed()) / float64(len(t.rows)*len(t.cols))
	if !s.isMostlyGaps() {
		t, s.Outliers = withoutOutliers(pl, t)
	}
	s.Rows, s.Cols, s.HasErrorBars = len(t.rows), len(t.cols), t.hasErrorBars
	s.equalized = equalize(pl, t, s.isMostlyGaps())
	s.Short, s.saturation, s.Spectrum = s.equalized.shortSide(), s.equalized.saturation(), s.equalized.spectrum
	s.Bound = min(o.Max, s.Short)
	if o.Max == 0 {
		s.Bound = min(defaultMaxRank, s.Short)
	}
	s.clipping, s.held = clippingOf(s.equalized), newHeldOut(pl, s.equalized.table)
	s.plain, s.even = newSweep(pl, t, pl.job.Problem.Beta), newSweep(pl, s.equalized.table, fit.Frobenius)

	s.search()
	return s
}

// sweep fits those of the ranks that are allowed and not yet fitted, and redraws the curves. It
// reports whether there were any.
func (s *survey) sweep(wanted span) bool {
	ranks := s.even.lacking(span{wanted.from, min(wanted.to, s.highestRank())})
	if len(ranks) == 0 {
		return false
	}
	s.pool.plan(len(ranks)*(3+len(s.held.folds)) + usualSweep)
	s.Top = max(s.Top, slices.Max(ranks))
	// The noise test reads the evidence, so the other tasks must not write to it meanwhile.
	var heldOut, spread []float64
	s.pool.all(
		func() {
			s.even.fit(ranks...)
			s.even.restart(ranks...)
			s.measureNoise()
		},
		func() { heldOut, spread = s.held.curve(s.pool, ranks) },
		func() { s.plain.fit(ranks...) },
	)
	s.HeldOut, s.HeldOutSpread = heldOut, spread
	s.measureErrors()
	return true
}

// measureNoise tests each residual. A fit that has not converged leaves structure in it, so the
// ranks that the answer depends on are refined.
func (s *survey) measureNoise() {
	for _, curve := range []*[]float64{&s.Whiteness, &s.WhiteLimits, &s.Clipping, &s.tested} {
		*curve = append(*curve, undefined(s.Top-len(*curve))...)
	}
	for refined := true; refined; refined = s.refineNext() {
		s.pool.each(s.Top, func(i int) { s.testResidual(i + 1) })
		s.GainRatios = gainRatios(s.even.losses)
	}
	// With missing cells, the singular values cannot foresee an exact fit.
	const nearlyExact = 1e3
	s.even.refine(first(s.Top, func(k int) bool { return s.even.isExact(k, nearlyExact) }), usualRestarts)
	s.Exact = first(s.Top, func(k int) bool {
		// A saturated model fits anything, which means something only if no smaller one could.
		return s.even.isExact(k, 1) && (k < s.saturation || s.Observed == 1 && (k == 1 || s.Spectrum.Noiseless))
	})
	s.Dispersion = dispersions(s.equalized, s.even)
}

func (s *survey) testResidual(k int) {
	if s.even.has(k) && s.tested[k] != s.even.losses[k] {
		r, clipped := residualOf(s.even.table, s.even.fits[k], 0, s.clipping)
		s.Whiteness[k], s.WhiteLimits[k], s.Clipping[k], s.tested[k] = r.Ratio(), r.Limit(), clipped, s.even.losses[k]
	}
}

// refineNext refines one more rank that the answer depends on, and reports whether there was one.
func (s *survey) refineNext() bool {
	even, linear, white := s.even, s.Spectrum.Count, s.firstWhite()
	switch {
	case s.isMostlyGaps():
		return even.refine(s.LastClearGain(), 0)
	case s.Spectrum.Noiseless:
		for k := linear; k <= s.Top && !even.isExact(k, 1); k++ {
			if even.refine(k, exactRestarts) {
				return true
			}
		}
		return false
	case white == 0:
		return even.refine(linear, usualRestarts) || even.refine(s.LastClearGain(), usualRestarts)
	}
	return white > linear && (even.refine(linear, usualRestarts) || even.refine(white-1, usualRestarts)) || even.refine(white, 0)
}

func (s *survey) measureErrors() {
	plain := s.plain
	if s.Exact > 0 && !plain.isExact(s.Exact, 1) {
		plain.refine(s.Exact, exactRestarts)
	}
	base := plain.losses[0]
	if math.IsNaN(base) {
		base = plain.losses[1]
	}
	s.Errors = undefined(s.Top)
	for k := 1; k <= s.Top && base > 0; k++ {
		s.Errors[k] = math.Sqrt(plain.losses[k] / base)
	}
	if s.scaled.Rows > 0 && len(s.ScaledErrors) <= s.Top {
		s.ScaledErrors = svdErrors(s.scaled, s.Top)
	}
}

// gatherVotes adds the evidence that only the vote needs.
func (s *survey) gatherVotes() {
	cells := s.plain.table.filled(s.pool)
	rowScales, colScales := meanScales(pass.Dense(cells))
	s.followPaths(cells, rowScales, colScales)
	divide(cells, rowScales, colScales)
	s.scaled = cells
	s.measureErrors()
}
