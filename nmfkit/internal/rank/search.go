package rank

import "slices"

// A span is a run of ranks, both ends included.
type span struct{ from, to int }

// around returns the ranks that are needed to judge rank k.
func around(k int) span { return span{k - 1, k + ranksAhead} }

// search fits ranks until the evidence calls for no more. It begins where the singular values
// point, so a high rank is found without a fit at each one below it.
func (s *survey) search() {
	for s.sweepNext() && s.pool.failure() == nil {
	}
}

// sweepNext fits the first span that the evidence calls for and that is not yet fitted. It
// reports whether there was one.
func (s *survey) sweepNext() bool {
	if s.Top == 0 {
		return s.sweep(s.firstSpan())
	}
	a, decided := s.withoutVote()
	// The residual may be noise, or hidden cells be predicted as well, at a rank that was skipped.
	wanted := []span{s.spanBelow(s.firstWhite()), s.spanBelow(s.Exact), s.spanAhead()}
	if a.Verdict != Exact && a.Verdict != Clear {
		wanted = append(wanted, s.spanBelow(s.Predictive()), around(s.Spectrum.lastWideGap()))
	}
	if !decided {
		wanted = append(wanted, span{1, usualSweep})
	}
	if s.Exact == 0 && (decided || s.ScaledErrors != nil) {
		wanted = append(wanted, around(s.Judge().Rank))
	}
	return slices.ContainsFunc(wanted, s.sweep)
}

func (s *survey) firstSpan() span {
	k := s.Spectrum.likelyRank()
	switch {
	case s.isMostlyGaps(): // Its singular values are those of the guesses that fill it.
		return span{1, 1 + ranksAhead}
	case k == 0, s.HasFewSamples() && !s.Spectrum.Noiseless:
		return span{1, usualSweep}
	case k <= usualSweep:
		return span{1, k + ranksAhead}
	}
	return around(min(k, s.Bound))
}

// spanAhead returns the ranks to fit past the highest to which the evidence may point.
func (s *survey) spanAhead() span {
	var k int
	switch noiseRank := s.NoiseRank(); {
	case s.Exact > 0:
		return span{s.Exact, s.Exact + 1}
	case s.isMostlyGaps():
		k = lowest(s.HeldOut)
		if k == s.Top && k > usualSweep { // There is no end in sight, so the steps grow.
			leap := min(k+k/2, s.highestRank())
			return span{leap, leap}
		}
	case noiseRank > 0:
		k = noiseRank
	case s.Spectrum.Noiseless:
		k = min(s.Top, 2*s.Spectrum.Count) // The non-negative rank can be well above the linear one.
	default:
		k = s.LastClearGain()
	}
	return around(k)
}

// spanBelow returns the middle of the ranks that were skipped just below k, for a bisection.
func (s *survey) spanBelow(k int) span {
	if k <= 1 {
		return span{}
	}
	middle := (last(k-1, s.even.has) + k) / 2
	return span{middle, middle}
}

// highestRank is one past the bound, to show whether the bound matters, unless that would fit any table.
func (s *survey) highestRank() int { return min(s.Bound+1, s.saturation) }
