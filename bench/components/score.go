package main

import (
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/nmfkit/nmfkit/bench/internal/scoring"
	"github.com/nmfkit/nmfkit/nmfkit"
)

// A score compares one fit with the truth.
type score struct {
	// errors holds each true component's angle from its match, and stated the model's bound on that.
	errors, stated []float64
	wellDetermined []bool
	// inBandH and inBandW hold, for each true component, the share of its entries within the bands.
	inBandH, inBandW []float64
	// fellBack says that Unmix returned the fit of HALS, and warned that the model is said not to be unique.
	fellBack, warned bool
}

func (s score) meanError() float64 { return scoring.Mean(s.errors) }

type method struct {
	name string
	nmfkit.Method
	statesUncertainty bool
}

var methods = []method{{"HALS", nmfkit.HALS{}, true}, {"SumOfNorms{}", nmfkit.SumOfNorms{}, false}, {"Unmix{}", nmfkit.Unmix{}, true}}

func (m method) score(data mixture) (score, error) {
	b := nmfkit.New(data.x).Method(m.Method).Rank(data.rank())
	model, err := b.Fit()
	if err != nil && m.Method == (nmfkit.SumOfNorms{}) {
		model, err = b.ClipNegatives().Fit() // It does not take negative cells.
	}
	if err != nil {
		return score{}, err
	}
	matching, err := nmfkit.Match(model.H(), data.h)
	s := score{errors: matching.Angles, fellBack: !strings.HasPrefix(m.name, model.Method())}
	if err != nil || !m.statesUncertainty {
		return s, err
	}
	s.warned = slices.ContainsFunc(model.Notes(), func(note string) bool { return strings.Contains(note, "far from unique") })
	u, err := model.Uncertainty()
	if err != nil {
		return s, err
	}
	for truth, found := range matching.Component {
		s.stated, s.wellDetermined = append(s.stated, u.Angles[found]), append(s.wellDetermined, u.WellDetermined(found))
		sum := floats.Sum(data.h.RawRowView(truth))
		s.inBandH = append(s.inBandH, shareWithin(data.h.RowView(truth), 1/sum, u.LowerH.RowView(found), u.UpperH.RowView(found)))
		if data.isGenerated() { // The public sets' W are true only up to each component's scale.
			s.inBandW = append(s.inBandW, shareWithin(data.w.ColView(truth), sum, u.LowerW.ColView(found), u.UpperW.ColView(found)))
		}
	}
	return s, nil
}

// shareWithin returns the share of the scaled entries that lie between their bounds, give or take
// a thousandth of the largest, which no chart would show.
func shareWithin(truth mat.Vector, scale float64, lower, upper mat.Vector) (share float64) {
	slack := 1e-3 * scale * mat.Max(truth)
	for i := range truth.Len() {
		if v := scale * truth.AtVec(i); v >= lower.AtVec(i)-slack && v <= upper.AtVec(i)+slack {
			share += 1 / float64(truth.Len())
		}
	}
	return share
}
