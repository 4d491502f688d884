package viz

import (
	"fmt"
	"slices"
	"strings"

	"github.com/nmfkit/nmfkit/nmfkit"
	"github.com/nmfkit/nmfkit/viz/internal/figure"
	"github.com/nmfkit/nmfkit/viz/internal/words"
)

// maxListedComponents bounds the components that the opening of a report names.
const maxListedComponents = 12

// finding is the opening of a report: the result in words, the warnings that bear on it, a line
// for each component, and what to do next.
func finding(p *parts, _ *request) (*figure.Figure, error) {
	m := p.model
	fit := fmt.Sprintf("The model leaves a relative error of %s.", words.Percent(m.RelativeError()))
	if goodness := m.GoodnessOfFit(); goodness != nil {
		fit = words.Sentences(fit, words.Sentence(goodness.String()))
	}
	f := figure.Sequence(figure.Say(figure.Plain, words.Sentences(rankFinding(m), p.certaintyFinding(), fit)))
	f.Children = append(f.Children, banners(majorWarnings(m))...)
	f.Children = append(f.Children, p.findingTable(), figure.Say(figure.Plain, "What to do next: "+words.Sentences(p.nextSteps()...)))
	return f, nil
}

func rankFinding(m *nmfkit.Model) string {
	components, report := words.Counted(m.Rank(), "component"), m.RankReport()
	switch {
	case report == nil && m.Path() != nil:
		return "This model has " + components + ", taken from the penalty path of " + m.Method() + "."
	case report == nil:
		return "This model has " + components + ". That number follows from the settings, and was not estimated."
	}
	plausible := ""
	if report.Low < report.High {
		plausible = fmt.Sprintf(" From %d to %d are plausible.", report.Low, report.High)
	}
	switch report.Verdict {
	case nmfkit.Exact:
		return "The data holds exactly " + components + "."
	case nmfkit.Clear:
		return "The data clearly holds " + components + "." + plausible
	case nmfkit.Probable:
		return "The data probably holds " + components + "." + plausible
	case nmfkit.OnlyNoise:
		return "Beyond its mean, the data shows nothing but noise."
	}
	return "The data does not settle how many components it holds." + plausible + " This report shows " + components + "."
}

// byCertainty returns the names of the components that are well determined, and of the others.
func (p *parts) byCertainty() (well, others []string) {
	for j, name := range p.names {
		if p.uncertainty.WellDetermined(j) {
			well = append(well, name)
		} else {
			others = append(others, name)
		}
	}
	return well, others
}

func (p *parts) certaintyFinding() string {
	if p.uncertainty == nil {
		return "How well the components are determined has not been worked out."
	}
	well, others := p.byCertainty()
	condition := "If that number is right, "
	switch {
	case len(others) == 0:
		return condition + fmt.Sprintf("every component is well determined: the true one is likely within %.1f° of it.", max(0.1, slices.Max(p.uncertainty.Angles)))
	case len(well) == 0:
		return "No component is well determined: others, more than 5° away, may describe the data as well."
	}
	return condition + fmt.Sprintf("%s well determined (to 5° or better), and %s not.", withVerb(well), withVerb(others))
}

// withVerb returns "a is" or "a, b and c are".
func withVerb(names []string) string {
	if len(names) == 1 {
		return names[0] + " is"
	}
	if len(names) > maxListedComponents {
		return words.Counted(len(names), "component") + " are"
	}
	return strings.Join(names[:len(names)-1], ", ") + " and " + names[len(names)-1] + " are"
}

// findingTable has a line for each of the leading components.
func (p *parts) findingTable() *figure.Figure {
	const listedFeatures = 3
	table := &figure.Table{Header: []string{"component", "share"}}
	if p.uncertainty != nil {
		table.Header = append(table.Header, "likely within")
	}
	var largest [][]nmfkit.Feature
	if p.features.Names != nil && p.features.Axis == nil {
		table.Header, largest = append(table.Header, "mainly"), p.model.TopFeatures(listedFeatures)
	}
	for j, share := range p.model.Shares()[:min(len(p.names), maxListedComponents)] {
		row := []string{p.names[j], words.Percent(share)}
		if p.uncertainty != nil {
			row = append(row, fmt.Sprintf("%.1f°", p.uncertainty.Angles[j]))
		}
		if largest != nil {
			row = append(row, figure.Shorten(words.Joined(largest[j]), maxCellText))
		}
		table.Rows, table.Swatches = append(table.Rows, row), append(table.Swatches, figure.Color(j))
	}
	f := &figure.Figure{Table: table}
	if len(p.names) > maxListedComponents {
		f.Subtitle = fmt.Sprintf("The first %d of %d components.", maxListedComponents, len(p.names))
	}
	return f
}

// nextSteps gives the advice that the model calls for, the most pressing first.
func (p *parts) nextSteps() (steps []string) {
	m, report := p.model, p.model.RankReport()
	add := func(applies bool, advice string) {
		if applies {
			steps = append(steps, advice)
		}
	}
	if report != nil && report.Verdict == nmfkit.OnlyNoise {
		return []string{"Check that the file was read as you meant, with a row for each sample. If it was, there are no components to interpret."}
	}
	_, uncertain := p.byCertainty()
	add(m.HasWarning(nmfkit.WarnDoubtfulData), "Settle the warnings about the data first, since all else rests on it.")
	add(m.HasWarning(nmfkit.WarnNotConverged), "Let the fit converge before you interpret it.")
	add(report.IsOpen() || report != nil && report.Low < report.High,
		"Compare other plausible ranks with AtRank, and keep the largest whose components you can all explain.")
	add(report == nil && m.Path() == nil, "Check the number of components with EstimateRank.")
	add(p.uncertainty == nil, "Call Uncertainty on the model, and make this report again.")
	add(p.uncertainty != nil && len(uncertain) > 0,
		"Do not read detail into a component that is not well determined. "+
			"Purer samples would narrow it, and so would what you know: see Fix, FixAmounts, SumToOne and Unimodal.")
	add(!p.named, "Identify the components, with MatchLibrary if you have references, and name them with WithNames.")
	add(len(steps) == 0, "Look below for a sample or a feature that the model misses. If there is none, the result is ready to use.")
	return steps
}
