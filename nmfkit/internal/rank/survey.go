// Package rank gathers evidence on how many components a matrix has, and judges it.
// docs/rank.md explains the rule.
package rank

import (
	"math"

	"github.com/nmfkit/nmfkit/nmfkit/internal/fit"
	"github.com/nmfkit/nmfkit/nmfkit/internal/kernel"
)

// Options say how far to look, and what else to gather.
type Options struct {
	// Max bounds the answer; 0 leaves it open.
	Max                int
	Consensus, Shuffle bool
}

// Evidence is what a survey found. Its curves are indexed by rank, from 1 to Top.
type Evidence struct {
	// Rows and Cols count those that were used. Sampled says that some were left to chance.
	Rows, Cols int
	Sampled    bool
	// Top is the highest rank that was fitted, and Short the table's shorter side.
	Top, Short int
	// Bound is the highest answer that is allowed.
	Bound int

	// Errors is the root of the user's loss, relative to rank 0 or, under another β, to rank 1.
	Errors []float64
	// Exact is the lowest rank that leaves no error, or 0.
	Exact int
	// Stability is the split-half silhouette of the least stable component.
	Stability []float64

	// These come from the data with its noise equalized.
	Spectrum               Spectrum
	Cliffs                 []float64
	Whiteness, WhiteLimits []float64
	// Clipping is the share of the residual that comes of setting negative cells to zero.
	Clipping               []float64
	HeldOut, HeldOutSpread []float64

	// The paths are followed only where the residual does not settle the rank.
	SumOfNorms, GroupSparse *Path
	// Outliers lists the cells that were left out as gross outliers, worst first.
	Outliers []Cell

	Consensus []Consensus
	Shuffled  []float64
	// H holds the components at the answer, on the columns that were sampled.
	H       kernel.Mat
	Columns []int
}

// A survey is the fits behind some evidence.
type survey struct {
	Evidence
	crew         *crew
	plain, equal *ladder
	held         *heldOut
	clipping     *clipping
	// tested holds the loss of the fit that each rank's noise test was of.
	tested []float64
}

const (
	// mostRank is where a sweep ends, unless the user allows more.
	mostRank = 100
	// ahead is how many ranks past the answer a sweep goes, to see that nothing more comes.
	ahead = 3
	// usual is the sweep for data whose singular values give no hint.
	usual = 12
	// exact is the share of the energy below which an error counts as none.
	exact = 1e-9
	// exactRestarts is high because exact fits of parts that never overlap are hard to find.
	exactRestarts = 20
)

// Estimate surveys a sample of the job's data, and judges the evidence.
func Estimate(job fit.Job, o Options) (Evidence, Answer, error) {
	if err := job.Err(); err != nil {
		return Evidence{}, Answer{}, err
	}
	c := newCrew(job)
	t, sampled := sampleOf(job)
	t, outliers := withoutOutliers(c, t)
	s := surveyOf(c, t, o.Max)
	s.Outliers, s.Sampled = outliers, sampled
	if _, settled := s.settled(); !settled {
		s.followPaths()
		for s.widen(s.Judge().Rank) {
		}
	}
	answer := s.Judge()
	s.plain.challenge(answer.Rank, answer.Rank)
	s.measureErrors()
	s.measureStability(answer.Rank)
	if o.Consensus {
		s.Consensus = consensusOf(c, s.plain)
	}
	if o.Shuffle {
		s.Shuffled = shuffledErrors(c, s.plain, s.Errors)
	}
	s.H, s.Columns = s.plain.fits[answer.Rank].H, s.plain.table.cols
	return s.Evidence, answer, c.failure()
}

func surveyOf(c *crew, t table, bound int) *survey {
	s := &survey{crew: c, plain: newLadder(c, t, c.job.Problem.Beta)}
	s.Rows, s.Cols = len(t.rows), len(t.cols)
	t, divisors, spectrum := equalized(c, t)
	if s.Short, s.Bound = t.shortSide(), bound; bound == 0 {
		s.Bound = mostRank
	}
	s.Bound = min(s.Bound, s.Short)
	s.Spectrum, s.clipping = spectrum, clippingOf(t, divisors)
	s.equal, s.held = newLadder(c, t, fit.Frobenius), newHeldOut(c, t)
	s.sweep(s.Spectrum.reach())
	for s.widen(s.furthest()) {
	}
	return s
}

// reach is how far to sweep at first. The count of singular values says little where
// they only fade into the noise, as those of measured mixtures do, so a gap comes first.
func (s Spectrum) reach() int {
	gapAfter := func(k int, ratio float64) bool { return k == len(s.Values) || s.Values[k-1] > ratio*s.Values[k] }
	gap := last(min(s.Count, mostRank), func(k int) bool { return gapAfter(k, 2) })
	ends := s.Count+ahead >= len(s.Values) || s.Values[s.Count+ahead-1] < 0.9
	if s.Noiseless || s.Count <= mostRank && ends && (s.Count <= usual || gap < 2 || gapAfter(s.Count, math.Sqrt(step))) {
		return s.Count + ahead
	}
	return max(usual, gap+ahead)
}

// furthest is the highest rank to which the evidence so far may point.
func (s *survey) furthest() int {
	switch floor := s.Floor(); {
	case s.Exact > 0:
		return s.Exact - ahead + 1
	case floor > 0:
		return floor
	case s.Spectrum.Noiseless:
		return min(s.Top, 2*s.Spectrum.Count) // The non-negative rank can be well above the linear one.
	}
	return max(s.Cliff(), usual-ahead)
}

// widen extends the sweep past rank k, and reports whether it had to.
func (s *survey) widen(k int) bool {
	before := s.Top
	if k+ahead > before {
		s.sweep(k + ahead)
	}
	return s.Top > before
}

// sweep fits up to that rank, or to one past the bound, and redraws the curves.
func (s *survey) sweep(top int) {
	if top = min(top, s.Bound+1, s.Short); top <= s.Top {
		return
	}
	s.crew.plan((top-s.Top)*(3+len(s.held.folds)) + 12*top)
	s.Top = top
	// The noise test reads the evidence, so the other tasks must not write to it meanwhile.
	var heldOut, spread []float64
	s.crew.each(3, func(task int) {
		switch task {
		case 0:
			s.equal.grow(top)
			s.measureNoise()
		case 1:
			heldOut, spread = s.held.curve(s.crew, top)
		case 2:
			s.plain.climb(top)
		}
	})
	s.HeldOut, s.HeldOutSpread = heldOut, spread
	s.measureErrors()
}

// measureNoise tests each residual. A fit that has not converged leaves structure
// in it, so the ranks on which the answer turns are pressed.
func (s *survey) measureNoise() {
	const restarts = 3
	l := s.equal
	for _, curve := range []*[]float64{&s.Whiteness, &s.WhiteLimits, &s.Clipping, &s.tested} {
		*curve = append(*curve, undefined(s.Top-len(*curve))...)
	}
	for pressing := true; pressing; {
		s.crew.each(s.Top, func(i int) {
			if k := i + 1; s.tested[k] != l.losses[k] {
				s.Whiteness[k], s.Clipping[k] = whiteness(l.table, l.fits[k], s.clipping)
				s.WhiteLimits[k], s.tested[k] = whiteLimit(l.table, k), l.losses[k]
			}
		})
		s.Cliffs = cliffs(l.losses)
		linear := s.Spectrum.Count
		if s.Spectrum.Noiseless {
			pressing = s.seekExact()
		} else if floor := s.firstWhite(); floor == 0 {
			pressing = l.press(linear, restarts) || l.press(s.Cliff(), restarts)
		} else {
			pressing = floor > linear && (l.press(linear, restarts) || l.press(floor-1, restarts)) || l.press(floor, 0)
		}
	}
	// An exact fit that the singular values could not foresee, as with missing cells.
	l.press(first(s.Top, func(k int) bool { return l.losses[k] < 1e3*exact*l.losses[0] }), restarts)
	s.Exact = first(s.Top, func(k int) bool {
		return l.losses[k] < exact*l.losses[0] && (k < s.Short || k == 1 || s.Spectrum.Noiseless)
	})
}

// seekExact presses the lowest rank that could still be exact, and reports whether there was one.
func (s *survey) seekExact() bool {
	for k := s.Spectrum.Count; k <= s.Top && s.equal.losses[k] >= exact*s.equal.losses[0]; k++ {
		if s.equal.press(k, exactRestarts) {
			return true
		}
	}
	return false
}

func (s *survey) measureErrors() {
	l := s.plain
	if s.Exact > 0 && !(l.losses[s.Exact] < exact*l.losses[0]) {
		l.press(s.Exact, exactRestarts)
	}
	base := l.losses[0]
	if math.IsNaN(base) {
		base = l.losses[1]
	}
	s.Errors = undefined(s.Top)
	for k := 1; k <= s.Top && base > 0; k++ {
		s.Errors[k] = math.Sqrt(l.losses[k] / base)
	}
}

// measureStability covers the ranks around k: far from it, stability costs much and says little.
func (s *survey) measureStability(k int) {
	h := newHalves(s.crew, s.plain.table, s.plain.problem.Beta)
	to := min(s.Top, k+2)
	from := 1
	if to > usual {
		from = k - 1
	}
	s.crew.plan(12 * (to - from))
	s.Stability = undefined(s.Top)
	s.crew.each(to-from+1, func(i int) { s.Stability[to-i] = h.stability(s.crew, to-i) })
}
