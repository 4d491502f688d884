package nmfkit

import (
	"fmt"
	"slices"
	"strings"

	"gonum.org/v1/gonum/mat"

	"github.com/nmfkit/nmfkit/nmfkit/internal/warning"
)

// ComponentNames returns a name for each component: the one from [Model.WithNames], or that
// of its row of [Builder.Fix], or else such as "component 2".
func (m *Model) ComponentNames() []string {
	if names := m.saved().ComponentNames; names != nil {
		return slices.Clone(names)
	}
	return completeNames(nil, m.Rank())
}

// WithNames returns a copy of the model whose components carry these names, in the order of
// [Model.H], in every table, chart and file. A component with an empty name, or with none, keeps
// the one that it has. A name that repeats is numbered, as in "T cell (2)". Names beyond the
// rank are left out, with a warning.
func (m *Model) WithNames(names ...string) *Model {
	if m.Rank() == 0 {
		return m
	}
	named, all := *m, m.ComponentNames()
	for j, name := range names[:min(len(names), len(all))] {
		if name != "" {
			all[j] = name
		}
	}
	named.record.ComponentNames = numberRepeats(all)
	const opening = "WithNames got "
	named.record.setWarnings(slices.DeleteFunc(m.record.warnings(), func(w warning.Warning) bool { return strings.HasPrefix(w.Text, opening) }))
	if len(names) > len(all) {
		named.record.addWarning(warning.New(warning.Settings, opening+"%d names for %d components, and left out %s: "+
			"check that the others still fit their components", len(names), len(all), quotedList(names[len(all):], maxListedNames)))
	}
	return &named
}

// completeNames names k components, of which the first may have names of their own.
func completeNames(own []string, k int) (names []string) {
	for j := range k {
		if j < len(own) && own[j] != "" {
			names = append(names, own[j])
		} else {
			names = append(names, fmt.Sprint("component ", j))
		}
	}
	return names
}

// numberRepeats makes the names distinct, in place.
func numberRepeats(names []string) []string {
	for i, name := range names {
		for number := 2; slices.Contains(names[:i], names[i]); number++ {
			names[i] = fmt.Sprintf("%s (%d)", name, number)
		}
	}
	return names
}

// Components returns a copy of [Model.H] as a table. Its rows carry the components' names, and its
// columns the names, axis and labels of the data's.
func (m *Model) Components() *Data {
	if m.Rank() == 0 {
		return &Data{err: errNilModel}
	}
	info := factorInfo(m.Info(), "components", "weight")
	info.Rows, info.Columns = m.componentDimension(), m.Info().Columns
	return &Data{cells: m.H(), info: info}
}

// Amounts returns a copy of [Model.W] as a table. Its columns carry the components' names, and its
// rows the names, axis and labels of the data's.
func (m *Model) Amounts() *Data {
	if m.Rank() == 0 {
		return &Data{err: errNilModel}
	}
	return m.amountsTable(m.W(), m.Info())
}

// AmountsOf is [Model.Amounts] for new samples, as they were measured: it calls [Model.Prepare] and
// [Model.Transform], and names the result.
func (m *Model) AmountsOf(x mat.Matrix) (*Data, error) {
	prepared := m.Prepare(x)
	w, err := m.Transform(prepared)
	if err != nil {
		return nil, err
	}
	return m.amountsTable(w, prepared.info), nil
}

func (m *Model) amountsTable(w *mat.Dense, samples Info) *Data {
	info := factorInfo(samples, "amounts", "amount")
	info.Rows, info.Columns = samples.Rows, m.componentDimension()
	return &Data{cells: w, info: info}
}

func factorInfo(data Info, title, quantity string) Info {
	return Info{Name: joinDistinct([]string{data.Name, title}, ": "), Credit: data.Credit, Quantity: quantity}
}

func (m *Model) componentDimension() Dimension {
	return Dimension{Noun: "component", Names: m.ComponentNames()}
}
