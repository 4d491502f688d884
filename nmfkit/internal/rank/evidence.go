package rank

import (
	"math"

	"github.com/nmfkit/nmfkit/nmfkit/internal/kernel"
)

// Evidence is what a survey found. Its curves are indexed by rank, from 1 to Top, and are NaN
// at a rank that was not fitted.
type Evidence struct {
	// Rows and Cols count those that were used. Sampled says that some were left to chance.
	Rows, Cols int
	Sampled    bool
	// Added counts the rows and columns that joined the sample because its model missed them.
	Added int
	// Missed counts the rows that the model still misses, and MissedShare is their share of the
	// squared error on all the data.
	Missed      int
	MissedShare float64
	// Observed is the share of the cells that are not missing.
	Observed float64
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
	GainRatios             []float64
	Whiteness, WhiteLimits []float64
	// Clipping is the share of the residual that comes of setting negative cells to zero.
	Clipping               []float64
	HeldOut, HeldOutSpread []float64
	// Dispersion is the residual's variance over that of the known noise: the error bars if there
	// are any, or else that of Poisson counts. It is nil if the noise is not known.
	Dispersion   []float64
	HasErrorBars bool

	// These are gathered only where the rule comes to a vote. ScaledErrors is the relative error
	// of the truncated SVD of the data, with rows and columns divided by the roots of their means.
	ScaledErrors            []float64
	SumOfNorms, GroupSparse *Path

	// WideSpectrum holds the leading singular values of far more of the data than the sample, over the
	// largest of noise. It is gathered only where the sample is mostly noise.
	WideSpectrum []float64

	// Outliers lists the cells that were left out as gross outliers, worst first.
	Outliers []Cell

	Candidates []Candidate
	Consensus  []Consensus
	Shuffled   []float64
	// H holds the components at the answer, on the columns that were sampled.
	H       kernel.Mat
	Columns []int
}

func (e Evidence) isMostlyGaps() bool { return e.Observed < 0.5 }

// HasFewSamples reports whether the shorter side is too short to measure the noise on.
func (e Evidence) HasFewSamples() bool { return e.Short <= maxFewSamples }

// isOverdispersed reports whether the noise is known, and rank k leaves more than it explains.
func (e Evidence) isOverdispersed(k int) bool { return valueAt(e.Dispersion, k) > maxDispersion }

// isMostlyNoise reports whether, beyond the first singular value, those below the noise threshold
// hold more than those above it.
func (e Evidence) isMostlyNoise() bool {
	excess := 0.0
	for _, v := range e.Spectrum.Values[1:] {
		excess += math.Copysign(v*v, v-1)
	}
	return excess < 0
}

// Each diagnostic's vote is a rank, or 0 if it points to none.

func (e Evidence) firstWhite() int {
	return first(e.Top, func(k int) bool { return e.Whiteness[k] <= e.WhiteLimits[k] })
}

// NoiseRank is the lowest rank whose residual is noise. A component that is faint, or in very
// few samples, can pass that test. So a later one counts too if the singular values and its gain
// ratio show it, unless it may be the trace of clipping. A low ratio also needs the held-out error
// on its side.
func (e Evidence) NoiseRank() int {
	white := e.firstWhite()
	if white == 0 || e.Clipping[white] > maxClippingShare {
		return white
	}
	return max(white, last(min(e.Top, e.Spectrum.Count), func(k int) bool {
		return e.GainRatios[k] >= minVisibleGainRatio && k <= e.Predictive() || e.GainRatios[k] >= MinClearGainRatio && white > 1
	}))
}

// WithinKnownNoise is the lowest rank that leaves about what the known noise explains.
func (e Evidence) WithinKnownNoise() int {
	return first(min(e.Top, e.Short-1), func(k int) bool { return valueAt(e.Dispersion, k) <= maxDispersion })
}

// lastGain is the last rank from 2 with at least that gain ratio.
func (e Evidence) lastGain(minRatio float64) int {
	return last(e.Top, func(k int) bool { return k > 1 && e.GainRatios[k] >= minRatio })
}

// decisiveRank is the last rank beside whose component all later ones are fine detail. The singular
// values must show a gap too: a high ratio by itself may show only how far two fits have converged.
func (e Evidence) decisiveRank() int {
	linear := e.Spectrum.Count
	return last(e.Top, func(k int) bool {
		hasGap := e.Spectrum.step(min(k, linear)) >= MinClearGainRatio && (k <= linear || !e.Spectrum.Noiseless)
		return k > 1 && e.GainRatios[k] >= minDecisiveGainRatio && hasGap
	})
}

// LastClearGain is the last rank whose component gains far more than any later one.
func (e Evidence) LastClearGain() int { return e.lastGain(MinClearGainRatio) }

// Gaps is the geometric mean of the gain ratios under the two scalings of the data. Scaling changes
// no rank, so a gap that only one of them shows is not to be trusted.
func (e Evidence) Gaps() []float64 {
	squares := make([]float64, len(e.ScaledErrors))
	for k, v := range e.ScaledErrors {
		squares[k] = v * v
	}
	gaps := gainRatios(squares)
	for k := range gaps {
		gaps[k] = math.Sqrt(gaps[k] * valueAt(e.GainRatios, k))
	}
	return gaps
}

// LargestGap is the rank from 2 at which Gaps is greatest.
func (e Evidence) LargestGap() int { return highest(e.Gaps()) }

// Predictive is the lowest rank that predicts hidden cells as well as any.
func (e Evidence) Predictive() int {
	best := lowest(e.HeldOut)
	return first(best, func(k int) bool { return e.HeldOut[k] <= heldOutTolerance*e.HeldOut[best]+e.HeldOutSpread[k] })
}

// WideRank is the count of the values in WideSpectrum that are clearly above the noise, if the last
// of them has at least that gain ratio.
func (e Evidence) WideRank(minRatio float64) int {
	values := e.WideSpectrum
	k := last(len(values), func(k int) bool { return values[k-1] >= minClearSingularValue })
	if k < 2 || k == len(values) || (Spectrum{Values: values}).step(k) < minRatio {
		return 0
	}
	return k
}

// Elbow is where the error curve lies furthest below the line between its ends.
func (e Evidence) Elbow() int { return elbow(e.Errors) }

// ScaledElbow is the elbow of ScaledErrors.
func (e Evidence) ScaledElbow() int { return elbow(e.ScaledErrors) }

// Steadiest is the highest rank at which all components are found again.
func (e Evidence) Steadiest() int {
	return last(len(e.Stability)-1, func(k int) bool { return e.Stability[k] >= MinReproducibility })
}

// AboveShuffled is the last rank up to which each component gains more than on shuffled data.
func (e Evidence) AboveShuffled() int {
	gain := func(errors []float64, k int) float64 { return errors[k]*errors[k] - errors[k+1]*errors[k+1] }
	if k := first(e.Top-1, func(k int) bool { return !(gain(e.Errors, k) > gain(e.Shuffled, k)) }); k > 0 {
		return k
	}
	return e.Top
}

// Peak is the first rank after which a curve falls.
func Peak(curve []float64) int {
	return first(len(curve)-2, func(k int) bool { return !math.IsNaN(curve[k]) && curve[k+1] < curve[k] })
}
