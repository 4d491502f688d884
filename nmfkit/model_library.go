package nmfkit

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/mat"

	"github.com/nmfkit/nmfkit/internal/errkind"
)

// LibraryMatch says which references of a library each component is most like.
type LibraryMatch struct {
	// Hits holds, for each component, its closest references, from the closest on.
	Hits [][]Hit
	// Components are the model's, and References the library's on the same columns and in the
	// same units. A reference is NaN where the library does not cover a column.
	Components, References *Data
}

// A Hit is a reference that a component is close to.
type Hit struct {
	// Index is the reference's row in the library, and Name its name.
	Index int
	Name  string
	// Angle is in degrees: 0 for the same shape at any scale, and 90 for nothing in common.
	Angle float64
	// Coverage is the share of the component's sum of squares that lies in the columns compared.
	Coverage float64
}

// minCoverage bounds the share of a component that a comparison must cover. Over a few columns,
// any two shapes are alike.
const minCoverage = 0.5

// MatchLibrary compares each component with each row of a library, such as reference spectra or
// signatures, and returns the n closest. Several components may have the same reference: [Match]
// pairs them one to one.
//
// If both have an axis, the references are interpolated linearly onto the model's. Otherwise columns
// are matched by name, or by position if either has no names. Columns that a reference lacks are
// left out, and so is a reference that covers under half of the component. The library is as it was
// measured, and is scaled as the model's columns were. After [Data.Log1p], pass m.Prepare(library).
func (m *Model) MatchLibrary(library mat.Matrix, n int) (*LibraryMatch, error) {
	if m.Rank() == 0 {
		return nil, errNilModel
	}
	given := NewData(library)
	if err := cmp.Or(checkShape("the library", given, -1, -1), atLeastOne("MatchLibrary's n", &n)); err != nil {
		return nil, err
	}
	references, err := m.onOwnColumns(given)
	if err != nil {
		return nil, err
	}
	match := &LibraryMatch{Components: m.Components(), References: references, Hits: make([][]Hit, m.Rank())}
	cells := viewOf(references)
	for j := range match.Hits {
		var hits []Hit
		for i := range cells.Rows {
			hit := compareShapes(m.record.H.RawRowView(j), cells.Row(i))
			hit.Index, hit.Name = i, references.info.Rows.Names[i]
			if hit.Coverage >= minCoverage && !math.IsNaN(hit.Angle) {
				hits = append(hits, hit)
			}
		}
		slices.SortStableFunc(hits, func(a, b Hit) int { return cmp.Compare(a.Angle, b.Angle) })
		match.Hits[j] = slices.Clone(hits[:min(n, len(hits))])
	}
	if !slices.ContainsFunc(match.Hits, func(hits []Hit) bool { return len(hits) > 0 }) {
		return nil, errkind.Errorf(errkind.ErrMismatch, "nmfkit: no reference covers half of any component: give the library a row for each reference "+
			"(datasets.Transpose() exchanges rows and columns), and the model's column names or an axis over the same range")
	}
	return match, nil
}

// compareShapes measures the angle over the columns where the reference is not NaN.
func compareShapes(component, reference []float64) Hit {
	var whole, covered, referenceSquares, product float64
	for i, v := range component {
		whole += v * v
		if r := reference[i]; !math.IsNaN(r) {
			covered, referenceSquares, product = covered+v*v, referenceSquares+r*r, product+v*r
		}
	}
	cosine := product / (math.Sqrt(covered) * math.Sqrt(referenceSquares))
	return Hit{Angle: math.Acos(min(max(cosine, -1), 1)) * 180 / math.Pi, Coverage: covered / whole}
}

// onOwnColumns returns the library on the model's columns and in their units, with a name for each row.
func (m *Model) onOwnColumns(library *Data) (*Data, error) {
	own := m.Components().columnLayout()
	sources, err := columnSources(own, library.columnLayout())
	if err != nil {
		return nil, err
	}
	factors, err := m.columnFactorsFor(library)
	if err != nil {
		return nil, err
	}
	if err := library.checkCellsFor(&cellRule{}); err != nil {
		return nil, fmt.Errorf("%w (this is the library)", err)
	}
	rows, _ := library.Dims()
	info := Info{Name: library.info.Name, Credit: library.info.Credit, Rows: library.info.Rows, Columns: m.Info().Columns}
	if len(info.Rows.Names) == 0 {
		for i := range rows {
			info.Rows.Names = append(slices.Clip(info.Rows.Names), fmt.Sprint("reference ", i))
		}
	}
	cells, err := collectCells(rows, own.Count, false, func(emit func(i, j int, v float64)) {
		for i := range rows {
			for j, source := range sources {
				emit(i, j, source.read(library, i)*factors[j])
			}
		}
	})
	return &Data{cells: cells, info: info}, err
}

// A columnSource says where a column's values lie in a library: at left, or a fraction of the way
// from there to right. Left is -1 if the library does not cover the column.
type columnSource struct {
	left, right int
	fraction    float64
}

func (s columnSource) read(library *Data, row int) float64 {
	switch {
	case s.left < 0:
		return math.NaN()
	case s.fraction == 0:
		return library.At(row, s.left)
	}
	return (1-s.fraction)*library.At(row, s.left) + s.fraction*library.At(row, s.right)
}

func columnSources(own, library *columnLayout) ([]columnSource, error) {
	sources := make([]columnSource, own.Count)
	switch {
	case own.Axis != nil && library.Axis != nil:
		return sourcesAlongAxis(own.Axis, library.Axis)
	case own.isSameAs(library):
		for j := range sources {
			sources[j].left = j
		}
	case len(own.Names) > 0 && len(library.Names) > 0:
		places, repeated := placesOf(library.Names)
		for j, name := range own.Names {
			if slices.Contains(repeated, name) {
				return nil, errkind.Errorf(errkind.ErrMismatch, "nmfkit: the library has the column %q twice: rename or drop one", name)
			}
			sources[j].left = -1
			if place, found := places[name]; found {
				sources[j].left = place
			}
		}
	default:
		return nil, errkind.Errorf(errkind.ErrMismatch, "nmfkit: the library has %d columns and the model %d, with no names or axes to match them by: "+
			"give both those, and the library a row for each reference", library.Count, own.Count)
	}
	return sources, nil
}

func sourcesAlongAxis(own, library *Axis) ([]columnSource, error) {
	if !own.hasUnitOf(library) {
		return nil, errkind.Errorf(errkind.ErrMismatch, "nmfkit: the library's axis is in %q, and the model's in %q: convert it, or spell the units alike",
			library.Unit, own.Unit)
	}
	at := library.Values
	order := slices.DeleteFunc(indicesBelow(len(at)), func(j int) bool { return math.IsNaN(at[j]) })
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(at[a], at[b]) })
	isSame := slices.Equal(own.Values, at) // A position may repeat, where two detectors overlap.
	sources := make([]columnSource, len(own.Values))
	for j, position := range own.Values {
		next, isExact := slices.BinarySearchFunc(order, position, func(column int, p float64) int { return cmp.Compare(at[column], p) })
		switch {
		case isSame:
			sources[j].left = j
		case isExact:
			sources[j].left = order[next]
		case next == 0 || next == len(order):
			sources[j].left = -1
		default:
			left, right := order[next-1], order[next]
			sources[j] = columnSource{left, right, (position - at[left]) / (at[right] - at[left])}
		}
	}
	return sources, nil
}

// columnFactorsFor returns what turns each column of the library into the model's units.
func (m *Model) columnFactorsFor(library *Data) ([]float64, error) {
	steps, width := m.record.Steps, viewOf(m.record.H).Cols
	factors, columns := slices.Repeat([]float64{1}, width), indicesBelow(width)
	if library.steps.endsWithRulesOf(steps) {
		return factors, nil
	}
	unprepared := errkind.Errorf(errkind.ErrMismatch, "nmfkit: the model's data went through steps (%s) that change a component's shape, "+
		"and the library did not: pass model.Prepare(library)", steps.ruleNames())
	for _, step := range slices.Backward(steps) {
		switch {
		case step.Unrepeatable || step.Rule != nil && step.Rule.Log:
			return nil, unprepared
		case step.Kept != nil && len(step.Kept) == width:
			columns, width = inOrder(step.Kept, columns), step.Columns.Count
		case step.Rule != nil && step.Rule.Factors != nil:
			if step.Columns.Count != width { // Stack has added columns since.
				return nil, unprepared
			}
			for j, column := range columns {
				factors[j] *= step.Rule.Factors[column]
			}
		}
	}
	return factors, nil
}

// Names returns, for [Model.WithNames], each component's closest reference, or "" where that
// is more than maxAngle degrees away.
func (l *LibraryMatch) Names(maxAngle float64) []string {
	if l == nil {
		return nil
	}
	names := make([]string, len(l.Hits))
	for j, hits := range l.Hits {
		if len(hits) > 0 && hits[0].Angle <= maxAngle {
			names[j] = hits[0].Name
		}
	}
	return names
}

// String gives a line for each component, with its hits.
func (l *LibraryMatch) String() string {
	if l == nil {
		return "nmfkit: the match is nil: get one from MatchLibrary; " + otherCellHint
	}
	lines := completeNames(l.Components.RowNames(), len(l.Hits))
	for j, hits := range l.Hits {
		var texts []string
		for _, hit := range hits {
			texts = append(texts, fmt.Sprintf("%s (%.1f°)", hit.Name, hit.Angle))
		}
		lines[j] += ": " + cmp.Or(strings.Join(texts, ", "), "no reference covers it")
	}
	return strings.Join(lines, "\n")
}
