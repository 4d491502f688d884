package viz

import (
	"cmp"
	"fmt"
	"math"
	"strings"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/nmfkit/nmfkit/nmfkit"
	"github.com/nmfkit/nmfkit/viz/internal/figure"
	"github.com/nmfkit/nmfkit/viz/internal/lists"
	"github.com/nmfkit/nmfkit/viz/internal/words"
)

// knownUncertainty returns the model's uncertainty if it has it already, and otherwise nil: a chart fits nothing.
func knownUncertainty(m *nmfkit.Model) *nmfkit.Uncertainty {
	if !m.HasUncertainty() {
		return nil
	}
	u, _ := m.Uncertainty() // Only working it out can fail.
	return u
}

// componentBand returns the band round row j of H, or nothing.
func (p *parts) componentBand(j int) []figure.Series {
	if p.uncertainty == nil {
		return nil
	}
	return []figure.Series{bandAlong(p.features, p.uncertainty.LowerH.RawRowView(j), p.uncertainty.UpperH.RawRowView(j), j)}
}

// amountBand returns the band round column j of W, or nothing.
func (p *parts) amountBand(j int) []figure.Series {
	if p.uncertainty == nil {
		return nil
	}
	return []figure.Series{bandAlong(p.samples, mat.Col(nil, j, p.uncertainty.LowerW), mat.Col(nil, j, p.uncertainty.UpperW), j)}
}

func bandAlong(s side, lower, upper []float64, component int) figure.Series {
	band := s.curve(upper)
	band.Mark, band.Lower, band.Color, band.Guide = figure.Band, s.curve(lower).Y, figure.Color(component), true
	return band
}

// componentWhiskers returns the bands of some features of row j of H, for sideways bars, or nothing.
func (p *parts) componentWhiskers(j int, features []int) []figure.Series {
	if p.uncertainty == nil {
		return nil
	}
	whiskers := figure.Series{Color: figure.Ink, Weight: 0.6, Guide: true}
	for place, i := range features {
		whiskers.X = append(whiskers.X, p.uncertainty.LowerH.At(j, i), p.uncertainty.UpperH.At(j, i), math.NaN())
		whiskers.Y = append(whiskers.Y, float64(place), float64(place), math.NaN())
	}
	return []figure.Series{whiskers}
}

// explainBands says, under the title, what those marks mean if they are drawn.
func (p *parts) explainBands(f *figure.Figure, marks string) *figure.Figure {
	if p.uncertainty != nil {
		f.Subtitle = words.Sentences(f.Subtitle, bandsExplained(marks))
	}
	return f
}

func bandsExplained(marks string) string { return marks + " show where the truth is likely to lie." }

// shareUncertainty stands in for bands on the charts of shares, which have no room for them.
func (p *parts) shareUncertainty() string {
	if p.uncertainty == nil {
		return ""
	}
	var halfWidths []float64
	for i := range p.samples.size {
		total := floats.Sum(p.w.RawRowView(i))
		for _, j := range p.shown {
			if total > 0 {
				halfWidths = append(halfWidths, (p.uncertainty.UpperW.At(i, j)-p.uncertainty.LowerW.At(i, j))/(2*total))
			}
		}
	}
	return fmt.Sprintf("The typical band round a share is ±%.2f.", min(lists.Quantile(halfWidths, 0.5), 1))
}

// addUncertainty lists the components that are well determined and those that are not, each with its angle.
func (p *parts) addUncertainty(list *facts) {
	const maxListed = 12
	var well, loose []string
	for j, angle := range p.uncertainty.Angles {
		entry := fmt.Sprintf("%s (±%.1f°)", p.names[j], angle)
		if p.uncertainty.WellDetermined(j) {
			well = append(well, entry)
		} else {
			loose = append(loose, entry)
		}
	}
	joined := func(entries []string) string {
		return strings.Join(cellsOf(0, ends(len(entries), maxListed), func(at int) string { return entries[at] }), ", ")
	}
	list.add("Well determined", cmp.Or(joined(well), "none: that takes an angle of 5° or less"))
	list.add("Less certain", joined(loose))
}
