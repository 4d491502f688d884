package viz

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/nmfkit/nmfkit/nmfkit"
	"github.com/nmfkit/nmfkit/viz/internal/figure"
	"github.com/nmfkit/nmfkit/viz/internal/words"
)

// endings says why a run ended, in words that lead up to its number of iterations.
var endings = map[nmfkit.Status]string{
	nmfkit.Converged:      "converged in",
	nmfkit.Stalled:        "stalled, with the components still moving, after",
	nmfkit.IterationLimit: "stopped, not converged, at its limit of",
	nmfkit.Interrupted:    "interrupted, not converged, after",
}

// Summary is a card of what was fitted, after which steps, how well, which components are well determined,
// and with what notes and warnings.
//
// Options: Names.
func Summary(m *nmfkit.Model) Chart {
	return modelChart("Summary", m, func(p *parts, _ *request) (*figure.Figure, error) {
		title := cmp.Or(p.info.Name, "Model") + ": " + words.Counted(m.Rank(), "component")
		return withWarnings(p.summaryFacts().figure(title), majorWarnings(m)), nil
	})
}

// majorWarnings returns those that deserve a banner.
func majorWarnings(m *nmfkit.Model) (texts []string) {
	for _, warning := range m.WarningDetails() {
		if !warning.Minor {
			texts = append(texts, warning.Text)
		}
	}
	return texts
}

func (p *parts) summaryFacts() *facts {
	m := p.model
	var list facts
	list.add("Data", words.Counted(p.samples.size, p.samples.Noun)+" × "+words.Counted(p.features.size, p.features.Noun))
	list.addSteps(m.Steps())
	ending := endings[m.Status()] + " " + words.Counted(m.Iterations(), "iteration")
	if m.Converged() && m.Iterations() <= 1 { // The method solves its problem outright.
		ending = "converged"
	}
	list.add("Method", fmt.Sprintf("%s, %v loss; %s", m.Method(), m.Loss(), ending))
	list.add("Relative error", fmt.Sprintf("%s (‖X − WH‖ is %s of ‖X‖)", figure.Number(m.RelativeError()), words.Percent(m.RelativeError())))
	if goodness := m.GoodnessOfFit(); goodness != nil {
		list.add("Error bars", goodness.String())
	}
	shares := m.Shares()
	list.add("Shares of the fit", strings.Join(cellsOf(0, ends(len(shares), 12), func(j int) string {
		if p.named {
			return p.names[j] + " " + words.Percent(shares[j])
		}
		return words.Percent(shares[j])
	}), ", "))
	if report := m.RankReport(); report != nil {
		list.add("Rank", verdict(report))
	} else if path := m.Path(); path != nil {
		list.add("Rank", fmt.Sprintf("from the penalty path, at %s = %s", path.Parameter, figure.Number(path.Chosen)))
	}
	if p.uncertainty != nil {
		p.addUncertainty(&list)
	}
	for _, note := range m.Notes() {
		list.add("Note", note)
	}
	for _, warning := range m.WarningDetails() {
		if warning.Minor {
			list.add("Note", warning.Text)
		}
	}
	return &list
}
