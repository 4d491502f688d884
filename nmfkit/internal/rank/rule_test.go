package rank

import (
	"errors"
	"maps"
	"math"
	"strings"
	"testing"
)

// curveOf returns a curve over ranks 1 to 12 that begins with the values, and repeats the last.
func curveOf(values ...float64) []float64 {
	curve := undefined(usualSweep)
	for k := 1; k < len(curve); k++ {
		curve[k] = values[min(k, len(values))-1]
	}
	return curve
}

func spectrumWith(values ...float64) (s Spectrum) {
	s.Values = curveOf(values...)[1:]
	for len(s.Values) < 100 {
		s.Values = append(s.Values, values[len(values)-1])
	}
	s.Count = last(len(s.Values), func(k int) bool { return s.Values[k-1] > 1 })
	return s
}

// fourAboveNoise is the evidence for four like components, far above white noise.
func fourAboveNoise() Evidence {
	return Evidence{
		Rows: 200, Cols: 100, Short: 100, Top: usualSweep, Bound: defaultMaxRank, Observed: 1,
		Errors:     curveOf(0.4, 0.3, 0.2, 0.05),
		Spectrum:   spectrumWith(100, 20, 19, 18, 0.8),
		GainRatios: curveOf(25, 1.1, 1.1, 500, 1),
		Whiteness:  curveOf(5, 5, 5, 1), WhiteLimits: curveOf(1.1), Clipping: curveOf(0),
		HeldOut: curveOf(0.2, 0.1, 0.05, 0.01), HeldOutSpread: curveOf(0),
	}
}

func weakFourth(e *Evidence) {
	e.Spectrum, e.GainRatios = spectrumWith(100, 20, 19, 1.3, 0.8), curveOf(25, 1.1, 200, 2.5, 1)
}

// measured gives structure at every rank, with an elbow at 3 and the largest gap at 4.
func measured(e *Evidence) {
	e.Spectrum = spectrumWith(100, 40, 30, 20, 10, 9, 8, 7, 6, 5, 4, 0.5)
	e.GainRatios, e.Whiteness = curveOf(6, 2, 2, 4, 1.2), curveOf(5)
	e.HeldOut = curveOf(0.2, 0.1, 0.05, 0.04, 0.03, 0.02, 0.015, 0.01, 0.005)
	e.Errors = curveOf(0.5, 0.3, 0.15, 0.13, 0.12)
	e.ScaledErrors = curveOf(0.5, 0.3, 0.15, 0.13, 0.129, 0.128, 0.127, 0.126, 0.125, 0.124, 0.123, 0.122)
	e.ScaledErrors[0] = 1
	e.SumOfNorms, e.GroupSparse = &Path{Rank: 4, Clear: true}, &Path{Rank: 5, Clear: true}
}

func noiseAlone(e *Evidence) {
	e.Spectrum, e.GainRatios = spectrumWith(10, 0.8), curveOf(100, 1)
	e.Whiteness, e.HeldOut = curveOf(1), curveOf(0.1, 0.11)
}

func fewSamples(e *Evidence) { e.Rows, e.Short, e.Bound, e.Top = 8, 8, 8, 8 }

func TestJudge(t *testing.T) {
	type edits = []func(*Evidence)
	for _, c := range []struct {
		name            string
		edits           edits
		rank, low, high int
		verdict         Verdict
		reason          string
	}{
		{"an exact fit", edits{func(e *Evidence) { e.Exact = 5 }}, 5, 5, 5, Exact, "exactly"},
		{"a strong last component", nil, 4, 4, 4, Clear, "500 times"},
		{"a weak last component", edits{weakFourth}, 4, 3, 6, Probable, "so weak"},
		{"a faint component after the residual passes for noise", edits{weakFourth, func(e *Evidence) {
			e.Whiteness = curveOf(5, 5, 1)
		}}, 4, 3, 6, Probable, "so weak"},
		{"the trace of clipping after the residual passes for noise", edits{weakFourth, func(e *Evidence) {
			e.Whiteness, e.Clipping = curveOf(5, 5, 1), curveOf(0.05)
		}}, 3, 3, 3, Clear, "200 times"},
		{"components that shrink steadily", edits{func(e *Evidence) {
			e.Spectrum, e.GainRatios = spectrumWith(5000, 900, 100, 9, 0.8), curveOf(30, 80, 120, 125, 1)
		}}, 4, 3, 6, Probable, "shrink so fast"},
		{"fine structure after a decisive gain", edits{func(e *Evidence) { e.Whiteness = curveOf(5) }}, 4, 4, 5, Probable, "fine structure"},
		{"noise alone", edits{noiseAlone}, 1, 1, 1, OnlyNoise, "cannot be told from noise"},
		{"no pattern, but more variance than counting", edits{noiseAlone, func(e *Evidence) {
			e.Dispersion = curveOf(9)
		}}, 1, 1, 2, NoClearRank, "9 times the variance of counting"},
		{"no pattern, but more variance than the error bars", edits{noiseAlone, func(e *Evidence) {
			e.Dispersion, e.HasErrorBars = curveOf(9), true
		}}, 1, 1, 2, NoClearRank, "error bars"},
		{"few samples of counts", edits{noiseAlone, fewSamples, func(e *Evidence) {
			e.Dispersion = curveOf(50, 20, 8, 1)
		}}, 4, 3, 8, RangeOnly, "8 samples are too few"},
		{"components that fade into strong noise", edits{func(e *Evidence) {
			e.Spectrum = spectrumWith(10, 2, 1.8, 1.6, 1.4, 1.2, 1.1, 0.9)
			e.GainRatios, e.Whiteness = curveOf(25, 1.2), curveOf(2)
		}}, 5, 4, 7, RangeOnly, "fade into strong noise"},
		{"the middle of the votes", edits{measured}, 4, 3, 5, RangeOnly, "3, 4, 4, 5, 9"},
		{"votes that are far apart", edits{measured, func(e *Evidence) {
			e.SumOfNorms, e.GroupSparse = &Path{Rank: 3, Clear: true}, &Path{Rank: 8, Clear: true}
		}}, 5, 3, 8, RangeOnly, "3, 3, 4, 8, 9"},
		{"no vote of a path", edits{measured, func(e *Evidence) {
			e.SumOfNorms, e.GroupSparse = &Path{Rank: 7}, &Path{Err: errors.New("it failed")}
		}}, 4, 2, 5, NoClearRank, "3, 4, 9"},
		{"a vote on few samples", edits{measured, fewSamples}, 4, 3, 8, RangeOnly, "8 samples are too few"},
		{"mostly gaps, where hidden cells confirm the residual", edits{func(e *Evidence) { e.Observed = 0.2 }}, 4, 4, 4, Clear, "noise"},
		{"mostly gaps, where they do not", edits{func(e *Evidence) {
			e.Observed, e.HeldOut = 0.2, curveOf(0.2, 0.1, 0.3)
		}}, 2, 2, 4, RangeOnly, "20% of the cells"},
		{"mostly gaps, and no error on the observed cells", edits{func(e *Evidence) {
			e.Observed, e.HeldOut, e.Exact = 0.2, curveOf(0.2, 0.1, 0.3), 7
		}}, 2, 2, 4, RangeOnly, "20% of the cells"},
		{"rows that the sample's model misses", edits{func(e *Evidence) { e.Missed, e.MissedShare = 20, 0.9 }}, 4, 4, 5, Probable, "misses 20 rows"},
		{"a bound below the answer", edits{func(e *Evidence) { e.Bound = 3 }}, 3, 3, 3, NoClearRank, "past the bound"},
	} {
		t.Run(c.name, func(t *testing.T) {
			e := fourAboveNoise()
			for _, edit := range c.edits {
				edit(&e)
			}
			a := e.Judge()
			if a.Rank != c.rank || a.Low != c.low || a.High != c.high || a.Verdict != c.verdict || !strings.Contains(a.Reason, c.reason) {
				t.Errorf("got %+v", a)
			}
		})
	}
}

func TestAFailedPathIsReported(t *testing.T) {
	failure := errors.New("it failed")
	failed := maps.Collect(Evidence{SumOfNorms: &Path{}, GroupSparse: &Path{Err: failure}}.FailedPaths())
	if len(failed) != 1 || !errors.Is(failed["group-sparse"], failure) {
		t.Errorf("got %v", failed)
	}
}

func TestSkippedRanksShareTheirGain(t *testing.T) {
	nan := math.NaN()
	ratios := gainRatios([]float64{1000, 100, 50, 48, nan, nan, 33, 32, 31})
	// The three components from 4 to 6 gain 5 each.
	if ratios[2] != 10 || ratios[7] != 1 || !math.IsNaN(ratios[3]) || !math.IsNaN(ratios[6]) {
		t.Errorf("got %v", ratios)
	}
}
