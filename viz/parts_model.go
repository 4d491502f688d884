package viz

import (
	"errors"
	"fmt"
	"image/color"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/nmfkit/nmfkit/internal/errkind"
	"github.com/nmfkit/nmfkit/nmfkit"
	"github.com/nmfkit/nmfkit/viz/internal/figure"
	"github.com/nmfkit/nmfkit/viz/internal/lists"
	"github.com/nmfkit/nmfkit/viz/internal/words"
)

// maxComponents is how many components are drawn unless Top or Only asks for more.
const maxComponents = 120

// parts is a model as the charts see it.
type parts struct {
	model             *nmfkit.Model
	info              nmfkit.Info
	w, h              *mat.Dense
	samples, features side
	// uncertainty is nil unless the model has it.
	uncertainty *nmfkit.Uncertainty
	// names has a name for every component, and shown lists those to draw.
	names []string
	shown []int
	named bool
}

var errNilModel = errkind.Errorf(errkind.ErrData, "the model is nil or empty: check the error from Fit; %s", otherCellHint)

func checkModels(models ...*nmfkit.Model) error {
	if len(models) == 0 {
		return errors.New("there is no model: pass at least one")
	}
	for _, m := range models {
		if m == nil || m.Rank() == 0 {
			return errNilModel
		}
	}
	return nil
}

// partsOf honours Names. It shows every component.
func partsOf(m *nmfkit.Model, r *request) (*parts, error) {
	if err := checkModels(m); err != nil {
		return nil, err
	}
	p := &parts{model: m, info: m.Info(), w: m.W(), h: m.H(), shown: lists.Indices(m.Rank()), names: m.ComponentNames()}
	p.samples, p.features = sidesOf(p.info, p.w.RawMatrix().Rows, p.h.RawMatrix().Cols)
	p.uncertainty, p.named = knownUncertainty(m), r.has("Names")
	for j, name := range p.names {
		p.named = p.named || name != fmt.Sprint("component ", j)
	}
	var err error
	p.names, err = r.namesOr(p.names)
	return p, err
}

// modelChart returns a chart of a whole model.
func modelChart(name string, m *nmfkit.Model, draw func(*parts, *request) (*figure.Figure, error)) Chart {
	return newChart(name, func(r *request) (*figure.Figure, error) {
		p, err := partsOf(m, r)
		if err != nil {
			return nil, err
		}
		return draw(p, r)
	})
}

// componentChart returns a chart of those components that Top or Only chooses.
func componentChart(name string, m *nmfkit.Model, draw func(*parts, *request) (*figure.Figure, error)) Chart {
	return modelChart(name, m, func(p *parts, r *request) (f *figure.Figure, err error) {
		p.shown, err = r.chosen(m.Rank(), maxComponents)
		if err != nil {
			return nil, err
		}
		f, err = draw(p, r)
		if err == nil && len(p.shown) < m.Rank() {
			f.Subtitle = words.Sentences(f.Subtitle, fmt.Sprintf("%d of the model's %d components.", len(p.shown), m.Rank()))
		}
		return f, err
	})
}

// label is a component's name where room is short.
func (p *parts) label(j int) string {
	if p.named {
		return p.names[j]
	}
	return strconv.Itoa(j)
}

func (p *parts) labels() []string {
	labels := make([]string, len(p.shown))
	for at, j := range p.shown {
		labels[at] = p.label(j)
	}
	return labels
}

func (p *parts) colors() []color.NRGBA {
	colors := make([]color.NRGBA, len(p.shown))
	for at, j := range p.shown {
		colors[at] = figure.Color(j)
	}
	return colors
}

// each returns a figure for each component shown, under its name and colour.
func (p *parts) each(panel func(j int) *figure.Panel) []*figure.Figure {
	figures := make([]*figure.Figure, len(p.shown))
	for at, j := range p.shown {
		figures[at] = &figure.Figure{Title: p.names[j], Swatch: figure.Color(j), Panel: panel(j)}
		if len(p.shown) > 6 && figures[at].Panel.Aspect > 0 {
			figures[at].Title = p.label(j)
		}
	}
	return figures
}

// rowShares returns w with each row divided by its sum. A row under a
// thousandth of the large ones is mostly noise, and fades to zero.
func rowShares(w *mat.Dense) *mat.Dense {
	shares := mat.DenseCopyOf(w)
	sums := make([]float64, shares.RawMatrix().Rows)
	for i := range sums {
		sums[i] = floats.Sum(shares.RawRowView(i))
	}
	floor := 1e-3 * lists.Quantile(sums, 0.99)
	for i, sum := range sums {
		if sum > 0 {
			floats.Scale(1/max(sum, floor), shares.RawRowView(i))
		}
	}
	return shares
}

// data returns what the model was fitted to.
func (p *parts) data() (*nmfkit.Data, error) {
	if d := p.model.Data(); d != nil {
		return d, nil
	}
	_, why := p.model.Residuals() // It tells a loaded model from one whose matrix was overwritten.
	return nil, unprefixed{why}
}

// modelNames tells models apart by their method, then by their rank, then by their place.
func modelNames(models []*nmfkit.Model) ([]string, error) {
	if err := checkModels(models...); err != nil {
		return nil, err
	}
	names := make([]string, len(models))
	for _, format := range []string{"%[1]s", "%[1]s, rank %[2]d", "%[3]d: %[1]s, rank %[2]d"} {
		for i, m := range models {
			names[i] = fmt.Sprintf(format, m.Method(), m.Rank(), i)
		}
		if len(slices.Compact(slices.Sorted(slices.Values(names)))) == len(names) {
			break
		}
	}
	return names, nil
}
