package rank

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"
)

// Verdict says how far to trust an answer.
type Verdict int

// The verdicts.
const (
	Exact Verdict = iota + 1
	Clear
	Probable
	RangeOnly
	NoClearRank
	OnlyNoise
)

// Answer is the judgement on some evidence.
type Answer struct {
	Rank, Low, High int
	Verdict         Verdict
	Reason          string
	// Capped says that the evidence leaves room for a rank past the bound.
	Capped bool
}

// Judge applies the rule, which docs/rank.md states. Its thresholds are in thresholds.go.
func (e Evidence) Judge() Answer {
	a, decided := e.withoutVote()
	if !decided {
		a = e.byVote()
	}
	a = e.withWideSpectrum(a)
	if a.Low == a.High && e.MissedShare > maxMissedShare {
		a = answer(a.Rank, Probable, "The sample has rank %d, but that model misses %d rows, which hold %.0f%% of its squared error.",
			a.Rank, e.Missed, 100*e.MissedShare).spanning(a.Rank + 1)
	}
	return e.withinBound(a)
}

// withWideSpectrum raises or settles the sample's answer, where far more data shows where the components end.
func (e Evidence) withWideSpectrum(a Answer) Answer {
	k := e.WideRank(MinClearGainRatio)
	if k > a.Rank || k == a.Rank && a.Verdict != Clear {
		return answer(k, Probable, "The sample is too noisy to decide, but in far more of the data %d singular values stand well above "+
			"the noise, and then they end.", k).spanning(k + 1)
	}
	if k := e.WideRank(minVisibleGainRatio); k > a.High && a.Low < a.High {
		a.Reason += fmt.Sprintf(" Far more of the data than the sample shows up to %d.", k)
		return a.spanning(k)
	}
	return a
}

func (e Evidence) withinBound(a Answer) Answer {
	a.Capped = a.High > e.Bound || a.Verdict == NoClearRank && e.Predictive() >= e.Bound
	if a.Rank > e.Bound {
		a.Verdict, a.Reason = NoClearRank, fmt.Sprintf("The evidence points past the bound of %d.", e.Bound)
	}
	a.Rank, a.High = min(a.Rank, e.Bound), min(a.High, e.Bound)
	a.Low = max(1, min(a.Low, a.Rank))
	return a
}

// withoutVote returns the answer of the first step of the rule that applies, short of the vote.
func (e Evidence) withoutVote() (a Answer, decided bool) {
	for _, step := range []func() (Answer, bool){
		e.byExactFit, e.byHiddenCells, e.byNoiseTest, e.byDecisiveGain, e.byKnownNoise, e.bySingularValues,
	} {
		a, decided = step()
		if decided {
			break
		}
	}
	return a, decided
}

func (e Evidence) byExactFit() (Answer, bool) {
	// A close fit of a few observed cells says nothing of the others.
	isExact := e.Exact > 0 && !e.isMostlyGaps()
	return answer(e.Exact, Exact, "Rank %d fits the data exactly, and no lower rank that was tried does.", e.Exact), isExact
}

// byHiddenCells judges a table that is mostly gaps. A model can follow so few cells closely and
// still be wrong everywhere else, so the residual counts only where it confirms the held-out error.
func (e Evidence) byHiddenCells() (Answer, bool) {
	if !e.isMostlyGaps() {
		return Answer{}, false
	}
	k := max(1, e.Predictive())
	if a, ok := e.byNoiseTest(); ok && a.Verdict == Clear && a.Rank == k {
		return a, true
	}
	a := answer(k, RangeOnly, "Only %.0f%% of the cells are observed, and no rank predicts hidden ones better than rank %d.", 100*e.Observed, k)
	return a.spanning(k+1, lowest(e.HeldOut), e.LastClearGain()), true
}

// byNoiseTest applies where the residual becomes noise, after a component that stands out from it.
func (e Evidence) byNoiseTest() (Answer, bool) {
	k := e.NoiseRank()
	if k == 0 {
		return Answer{}, false
	}
	if k == 1 {
		return answer(1, OnlyNoise, "What one component leaves cannot be told from noise."), !e.isOverdispersed(1)
	}
	gain, decisive := e.GainRatios[k], e.decisiveRank()
	// The singular values show a component without the accidents of a fit's convergence.
	prominence := e.Spectrum.prominence(min(k, e.Spectrum.Count))
	switch {
	case gain >= MinClearGainRatio && prominence >= minClearProminence:
		return answer(k, Clear, "What %d components leave is noise, and the last of them explains %.0f times as much as one more would.", k, gain), true
	case decisive > 0 && k > decisive+1, e.HasFewSamples() && e.isOverdispersed(k):
		return Answer{}, false
	case k > usualSweep && prominence < minVisibleProminence && e.Spectrum.lastWideGap() <= 1:
		a := answer(k, NoClearRank, "The error falls smoothly, as that of a sliding peak does, and it takes %d components to reach the noise.", k)
		return a.spanning(k-ranksAhead, k+ranksAhead), true
	case !(gain >= minVisibleGainRatio):
		return Answer{}, false
	}
	a := answer(k, Probable, "What %d components leave is noise, but the last of them is so weak that others may hide below it.", k)
	if gain >= MinClearGainRatio {
		a.Reason = fmt.Sprintf("What %d components leave is noise, but they shrink so fast that one more would be hidden in it.", k)
	}
	return a.spanning(k-1, k+2, e.Predictive()), true
}

// byDecisiveGain applies where one component gains so much that the structure after it is fine detail.
func (e Evidence) byDecisiveGain() (Answer, bool) {
	k := e.decisiveRank()
	if k == 0 {
		return Answer{}, false
	}
	a := answer(k, Probable, "Component %d explains %.0f times as much as any later one, though some fine structure is left.", k, e.GainRatios[k])
	return a.spanning(k+1, min(max(e.NoiseRank(), e.LastClearGain()), k+ranksAhead)), true
}

// byKnownNoise applies to counts and to cells with error bars, where the data cannot show its noise itself.
func (e Evidence) byKnownNoise() (Answer, bool) {
	k := e.WithinKnownNoise()
	source := "counting"
	if e.HasErrorBars {
		source = "the error bars"
	}
	switch {
	case e.HasFewSamples() && k > 1:
		a := answer(k, RangeOnly, "%s, but it takes %d components to come down to the variance of %s.", e.tooFew(), k, source)
		return a.spanning(k-1, e.Short), true
	case e.NoiseRank() != 1, e.HasFewSamples():
		return Answer{}, false
	}
	a := answer(1, NoClearRank, "One component leaves no pattern, but %.0f times the variance of %s: "+
		"the noise is larger than that, or hides many small components.", e.Dispersion[1], source)
	return a.spanning(2), true
}

func (e Evidence) tooFew() string {
	side := "samples"
	if e.Cols < e.Rows {
		side = "features"
	}
	return fmt.Sprintf("%d %s are too few to tell components from noise", e.Short, side)
}

// bySingularValues applies where the components fade into strong noise, as in single-cell counts.
// Gaps and elbows then show only the largest contrasts, while the noise keeps fine detail out of the count.
func (e Evidence) bySingularValues() (Answer, bool) {
	predictive := e.Predictive()
	if e.HasFewSamples() || !e.isMostlyNoise() || predictive < 2 {
		return Answer{}, false
	}
	k := max(predictive, last(len(e.Spectrum.Values), func(k int) bool { return e.Spectrum.Values[k-1] >= minClearSingularValue }))
	a := answer(k, RangeOnly, "The components fade into strong noise, and %d of them stand well above it.", k)
	if noiseRank := e.NoiseRank(); noiseRank > 0 {
		a = a.spanning(noiseRank + ranksAhead) // What fades into the noise may go on below it.
	}
	return a.spanning(predictive, k-1, k+1, e.Spectrum.Count), true
}

// byVote applies where there is structure at every rank, as there is in most measured mixtures.
// Each diagnostic errs in its own way on those, so the answer is the middle of their votes.
func (e Evidence) byVote() Answer {
	const neverNoise = "The residual never becomes noise"
	predictive := e.Predictive()
	if e.HasFewSamples() {
		predictive = e.Short - 1 // A hidden cell has too few others beside it to be predicted from.
	} else if predictive == 1 && e.Whiteness[1] <= minVisibleGainRatio {
		return answer(1, NoClearRank, neverNoise+", but a second component does not help to predict hidden cells.").spanning(2)
	}
	votes := []int{e.LargestGap(), e.ScaledElbow(), predictive, e.SumOfNorms.Vote(), e.GroupSparse.Vote()}
	votes = slices.DeleteFunc(votes, func(k int) bool { return k < 2 })
	slices.Sort(votes)
	if len(votes) == 0 {
		return answer(1, NoClearRank, "%s.", cmp.Or(e.tooFewIfSo(), neverNoise+", and no rank stands out")).spanning(e.Top)
	}
	k := middleVote(votes)
	a := answer(k, RangeOnly, "%s, so this is the middle of the votes: %s.", cmp.Or(e.tooFewIfSo(), neverNoise), listed(votes))
	// The highest vote is left out of the range: it is nearly always the held-out error's, which counts fine detail.
	a = a.spanning(k-1, k+1, e.Elbow()).spanning(votes[:len(votes)-1]...)
	if e.HasFewSamples() {
		return a.spanning(e.Short)
	}
	if e.SumOfNorms.Vote() > 0 || e.GroupSparse.Vote() > 0 {
		return a
	}
	// No rank held out against either penalty. The elbow and the held-out error count noise that has a
	// pattern, and a clear gap does not. But a gap at 2 may show no more than the largest contrast.
	if gain := e.LastClearGain(); gain == 0 {
		a.Verdict = NoClearRank
	} else if gain == e.LargestGap() && gain != k && gain > 2 {
		a = answer(gain, RangeOnly, neverNoise+", but component %d explains %.0f times as much as any later one.", gain, e.GainRatios[gain]).spanning(a.Low, k)
	}
	return a.spanning(votes[0] - 1)
}

// middleVote returns the geometric mean of the sorted votes, without the lowest and the highest. A
// median would jump whenever one path changed its vote, as it can from one sample to the next.
func middleVote(votes []int) int {
	if len(votes) <= 2 {
		return votes[len(votes)-1] // A surplus component does less harm than a missing one.
	}
	inner, product := votes[1:len(votes)-1], 1.0
	for _, k := range inner {
		product *= float64(k)
	}
	return int(math.Round(math.Pow(product, 1/float64(len(inner)))))
}

func (e Evidence) tooFewIfSo() string {
	if e.HasFewSamples() {
		return e.tooFew()
	}
	return ""
}

func listed(votes []int) string {
	return strings.ReplaceAll(strings.Trim(fmt.Sprint(votes), "[]"), " ", ", ")
}

func answer(k int, v Verdict, reason string, figures ...any) Answer {
	return Answer{Rank: k, Low: k, High: k, Verdict: v, Reason: fmt.Sprintf(reason, figures...)}
}

// spanning widens the range to hold the votes.
func (a Answer) spanning(votes ...int) Answer {
	for _, k := range votes {
		if k > 0 {
			a.Low, a.High = min(a.Low, k), max(a.High, k)
		}
	}
	return a
}
