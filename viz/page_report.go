package viz

import (
	"cmp"
	"slices"

	"github.com/nmfkit/nmfkit/nmfkit"
	"github.com/nmfkit/nmfkit/viz/internal/figure"
)

// Report returns the whole account of a model, for [Show], [Save] or [Write]. It opens with the
// finding in words: how many components there are, which are well determined, and what to do next.
// Where the rank is open, [Splits] comes next. The components, their amounts, the evidence for the
// rank, the fit and the data follow. It ends with a paragraph on the methods, and the Go
// statement that repeats the fit.
//
// It fits nothing, so call [nmfkit.Model.Uncertainty] first on a model that does not have it yet.
// The charts that need the data are left out for a model that was loaded.
func Report(m *nmfkit.Model) []Chart {
	if err := checkModels(m); err != nil {
		return []Chart{newChart("Report", func(*request) (*figure.Figure, error) { return nil, err })}
	}
	info, data := m.Info(), m.Data()
	rows, _ := m.Amounts().Dims()
	_, cols := m.Components().Dims()
	samples, features := sidesOf(info, rows, cols)
	return slices.Concat(
		[]Chart{Heading("What is in " + cmp.Or(info.Name, "the data") + "?"), modelChart("Report", m, finding)},
		section("Choosing the number of components", choiceCharts(m.RankReport())),
		section("The components", componentCharts(m, features)),
		section("The amounts", amountCharts(m, samples)),
		section("The number of components", rankCharts(m)),
		section("The fit", fitCharts(m, data)),
		section("The data", dataCharts(data)),
		section("Methods", []Chart{passage(figure.Plain, m.MethodsText()), passage(figure.Aside, codeLegend), passage(figure.Code, m.GoCode())}),
	)
}

const codeLegend = "This statement repeats the fit. In it, x is the data as it was read and labelled, before any step. " +
	"Any other variable is an array, a data set or a function that was passed in."

func section(heading string, charts []Chart) []Chart {
	if len(charts) == 0 {
		return nil
	}
	return append([]Chart{Heading(heading)}, charts...)
}

func componentCharts(m *nmfkit.Model, features side) []Chart {
	// maxReportedBars bounds the named features that are all drawn, in their order.
	const maxReportedBars = 100
	isNamed := features.Axis == nil && features.Image == nil && features.Names != nil
	switch {
	case isNamed && features.size <= maxReportedBars && m.Rank() <= 2*maxOverlaid:
		return []Chart{Profiles(m)}
	case isNamed && m.Rank() > 1:
		return []Chart{Components(m), Components(m).Specific()}
	}
	return []Chart{Components(m)}
}

func amountCharts(m *nmfkit.Model, samples side) (charts []Chart) {
	const maxLabels = 3
	switch {
	case m.Info().Sound != nil:
		charts = []Chart{Activations(m), Audio(m)}
	case samples.Image != nil:
		charts = []Chart{Abundances(m)}
	case samples.Axis != nil || m.Rank() == 1:
		charts = []Chart{Activations(m)}
	default:
		charts = []Chart{Mixtures(m)}
	}
	groupings := samples.groupings()
	for _, groups := range groupings[:min(maxLabels, len(groupings))] {
		charts = append(charts, Amounts(m).By(groups.label))
	}
	return charts
}

func rankCharts(m *nmfkit.Model) []Chart {
	switch report := m.RankReport(); {
	case report != nil:
		return []Chart{Survey(report), Survey(report).AsTable()}
	case m.Path() != nil:
		return []Chart{PenaltyPath(m)}
	}
	return nil
}

func fitCharts(m *nmfkit.Model, data *nmfkit.Data) []Chart {
	charts := []Chart{modelChart("Report", m, func(p *parts, _ *request) (*figure.Figure, error) { return p.summaryFacts().figure(""), nil })}
	if data != nil && data.Err() == nil {
		charts = append(charts, Reconstruction(m), Residuals(m))
	}
	if !m.Converged() && m.Iterations() > 1 {
		charts = append(charts, Convergence(m))
	}
	return charts
}

func dataCharts(data *nmfkit.Data) []Chart {
	if data.Err() != nil {
		return nil
	}
	return []Chart{Overview(data)}
}
