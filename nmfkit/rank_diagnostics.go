package nmfkit

import (
	"math"
	"slices"

	"github.com/nmfkit/nmfkit/nmfkit/internal/rank"
)

// diagnosticsOf describes each curve of the evidence.
func diagnosticsOf(e rank.Evidence, loss Loss) (all []Diagnostic) {
	add := func(d Diagnostic, curve []float64) {
		d.Values = curve[1:]
		for k := range d.Values {
			d.Ranks = append(d.Ranks, k+1)
		}
		all = append(all, d)
	}
	level := func(v float64) []float64 { return slices.Repeat([]float64{v}, e.Top) }

	errorMeasure := "relative error"
	if loss != Frobenius {
		errorMeasure = "root of the loss (rank 1 is 1)"
	}
	add(Diagnostic{Name: "error elbow", Measure: errorMeasure, Log: true, Vote: e.Elbow(),
		About: "The error falls quickly while components are real, and slowly after."}, e.Errors)
	add(Diagnostic{Name: "cliff", Measure: "gain ratio", Log: true, Vote: e.LastClearGain(), Baseline: level(rank.MinClearGainRatio),
		About: "The gain ratio is what a component explains, over the most that any later one does. It is high at the last real one."}, e.GainRatios)
	add(Diagnostic{Name: "residual is noise", Measure: "structure left (noise is 1)", Log: true, Vote: e.NoiseRank(), Baseline: e.WhiteLimits[1:],
		About: "Below the line, the residual holds no more structure than noise would."}, e.Whiteness)
	add(Diagnostic{Name: "held-out error", Measure: "squared error on hidden cells", Log: true, Vote: e.Predictive(), Spread: e.HeldOutSpread[1:],
		About: "Real components help to predict hidden cells, and surplus ones do not."}, e.HeldOut)
	shown := min(max(e.Top, e.Spectrum.Count+1), len(e.Spectrum.Values)) // Their vote can be far past the ranks that were fitted.
	add(Diagnostic{Name: "singular values", Measure: "value over the noise threshold", Log: true, Vote: e.Spectrum.Count, Baseline: slices.Repeat([]float64{1}, shown),
		About: "With the noise made even, the values above the line count the linear rank."}, append([]float64{0}, e.Spectrum.Values[:shown]...))
	add(Diagnostic{Name: "split-half stability", Measure: "silhouette of the least stable", Vote: e.Steadiest(), Baseline: level(rank.MinReproducibility),
		About: "Above the line, different halves of the data give the same components."}, e.Stability)

	if e.WideSpectrum != nil {
		add(Diagnostic{Name: "singular values, more data", Measure: "value over the largest of noise", Log: true, Vote: e.WideRank(rank.MinClearGainRatio),
			Baseline: slices.Repeat([]float64{1}, len(e.WideSpectrum)),
			About:    "Far more of the data than the sample shows weaker components. It votes only if they end in a gap."}, append([]float64{0}, e.WideSpectrum...))
	}
	if e.HasErrorBars {
		add(Diagnostic{Name: "error bars", Measure: "χ² per degree of freedom", Log: true, Vote: e.WithinKnownNoise(), Baseline: level(1),
			About: "At the line, the residual is as large as the error bars say."}, e.Dispersion)
	}
	if e.ScaledErrors != nil {
		add(Diagnostic{Name: "scaled elbow", Measure: "relative error, scaled", Log: true, Vote: e.ScaledElbow(),
			About: "It is the error elbow with bright rows and columns scaled down, so that they cannot decide it."}, e.ScaledErrors)
		add(Diagnostic{Name: "largest gap", Measure: "gain ratio", Log: true, Vote: e.LargestGap(),
			About: "It is the highest gain ratio that shows under both scalings of the data."}, e.Gaps())
	}

	path := func(name, about string, p *rank.Path) {
		if p != nil && len(p.Errors) > 1 {
			add(Diagnostic{Name: name, Measure: "relative error", Log: true, Vote: p.Vote(), About: about}, p.Errors)
		}
	}
	path("sum-of-norms path", "A rising penalty fuses surplus components, at little cost until the real ones go.", e.SumOfNorms)
	path("group-sparse path", "A rising penalty removes components, and the real ones hold out longest.", e.GroupSparse)

	score := func(name, about string, of func(rank.Consensus) float64) {
		curve := []float64{math.NaN(), math.NaN()} // One cluster always agrees with itself.
		for _, c := range e.Consensus {
			curve = append(curve, of(c))
		}
		add(Diagnostic{Name: name, Measure: name, About: about, Vote: rank.Peak(curve)}, curve)
	}
	if e.Consensus != nil {
		score("cophenetic correlation", "It is near 1 where restarts cluster the samples alike. It counts clusters, not parts.",
			func(c rank.Consensus) float64 { return c.Cophenetic })
		score("dispersion", "It is 1 where every pair of samples is always together or always apart.",
			func(c rank.Consensus) float64 { return c.Dispersion })
		score("silhouette", "It is near 1 where restarts find the same components.",
			func(c rank.Consensus) float64 { return c.Silhouette })
	}
	if e.Shuffled != nil {
		add(Diagnostic{Name: "shuffled baseline", Measure: errorMeasure, Log: true, Vote: e.AboveShuffled(), Baseline: e.Shuffled[1:],
			About: "A real component lowers the error by more than it does on shuffled data, the line."}, e.Errors)
	}
	return all
}
