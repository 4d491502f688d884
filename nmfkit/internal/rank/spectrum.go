package rank

import (
	"math"

	"github.com/nmfkit/nmfkit/nmfkit/internal/kernel"
	"github.com/nmfkit/nmfkit/nmfkit/internal/linalg"
)

// Spectrum is the singular values of the equalized data.
type Spectrum struct {
	// Values fall, and are in units of Gavish and Donoho's threshold for noise ("The
	// Optimal Hard Threshold for Singular Values is 4/√3").
	Values []float64
	// Count is the number above 1: the linear rank.
	Count int
	// Noiseless says that the values after those are zero.
	Noiseless bool
}

// spectrumOf takes x for noiseless if its linear rank is at most that. A higher one
// only shows some dependent rows or columns, such as a column of totals.
func spectrumOf(x kernel.Mat, noiselessRank int) (s Spectrum) {
	squares := linalg.Eigenvalues(gramOf(x))
	zero := minResolvedShare * squares[0]
	b := float64(len(squares)) / float64(max(x.Rows, x.Cols))
	omega := ((0.56*b-0.95)*b+1.82)*b + 1.43
	threshold := max(omega*omega*median(squares), zero)
	if first(min(noiselessRank, len(squares)-1), func(k int) bool { return squares[k] <= zero && squares[k-1] > 1e3*zero }) > 0 {
		s.Noiseless, threshold = true, zero
	}
	for _, square := range squares {
		s.Values = append(s.Values, math.Sqrt(max(square, zero/100)/threshold))
		if square > threshold {
			s.Count++
		}
	}
	return s
}

// likelyRank returns the count of singular values if they end there, and otherwise 0. The count says
// little where they only fade into the noise, as those of measured mixtures do.
func (s Spectrum) likelyRank() int {
	const wellBelowThreshold = 0.9
	if s.Noiseless {
		return s.Count
	}
	next := s.Count + ranksAhead - 1
	ends := next >= len(s.Values) || s.Values[next] < wellBelowThreshold
	if s.Count > defaultMaxRank || !ends && s.step(s.Count) < MinClearGainRatio {
		return 0
	}
	if s.Count > usualSweep && s.lastWideGap() > 1 && s.step(s.Count) < minVisibleGainRatio {
		return 0
	}
	return max(s.Count, 1)
}

// lastWideGap returns the last rank at which the singular values suggest a clear gain ratio.
func (s Spectrum) lastWideGap() int {
	return last(min(s.Count, defaultMaxRank), func(k int) bool { return s.step(k) >= MinClearGainRatio })
}

// step is the gain ratio of singular value k: its square over that of the next.
func (s Spectrum) step(k int) float64 {
	if k < 1 || k >= len(s.Values) {
		return math.Inf(1)
	}
	ratio := s.Values[k-1] / s.Values[k]
	return ratio * ratio
}

// prominence is step k over the smaller of the two steps before it. At rank 2 the only one before
// is that from the mean, which is large in any dense mixture, so it counts for a clear one at most.
func (s Spectrum) prominence(k int) float64 {
	if k <= 2 {
		return s.step(k) / min(s.step(1), MinClearGainRatio)
	}
	return s.step(k) / min(s.step(k-1), s.step(k-2))
}
