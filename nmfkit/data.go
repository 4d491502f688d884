package nmfkit

import (
	"fmt"
	"io"
	"reflect"
	"slices"
	"strings"

	"gonum.org/v1/gonum/mat"

	"github.com/nmfkit/nmfkit/internal/errkind"
)

// Data is a matrix that knows what its rows and columns mean. Rows are samples
// and columns are features. It never changes: each With method returns a copy
// that shares the cells.
//
// Steps prepare it for a fit, and chain: [Data.KeepRows], [Data.DropRows], [Data.KeepColumns],
// [Data.DropColumns], [Data.ScaleRows], [Data.ScaleColumns], [Data.Log1p], [Data.TFIDF] and
// [Data.Stack]. Each keeps the description, leaves missing cells missing, and is remembered.
type Data struct {
	cells mat.Matrix
	info  Info
	steps preparation
	// err is that of the step which should have made the data. There are no cells then.
	err error
}

// NewData wraps m, without copying it.
func NewData(m mat.Matrix) *Data {
	if isNil(m) {
		return &Data{}
	}
	if d, ok := m.(*Data); ok {
		return d
	}
	return &Data{cells: m}
}

// isNil also sees a nil pointer inside the interface, which is what a notebook
// variable holds when it was assigned in another cell.
func isNil[T any](value T) bool {
	v := reflect.ValueOf(value)
	return !v.IsValid() || v.Kind() == reflect.Pointer && v.IsNil()
}

// Dims returns the number of samples and of features.
func (d *Data) Dims() (rows, cols int) {
	if d == nil || d.cells == nil {
		return 0, 0
	}
	return d.cells.Dims()
}

// At returns the cell in row i and column j. NaN is a missing cell.
func (d *Data) At(i, j int) float64 { return d.cells.At(i, j) }

// T returns the transpose as a *Data, with the descriptions of rows and columns
// exchanged. The ground truth and the sound describe samples, and are left out.
func (d *Data) T() mat.Matrix {
	if d == nil || d.cells == nil {
		return &Data{err: d.check()}
	}
	info := d.info
	info.Rows, info.Columns = info.Columns, info.Rows
	info.Truth, info.Sound = nil, nil
	step := preparationStep{Name: "T", Text: "exchanged rows and columns", Unrepeatable: true}
	return &Data{cells: d.cells.T(), info: info, steps: d.steps.thenIfPrepared(step, "nmfkit.NewData(%s.T())")}
}

// IsSparse reports whether only the non-zero cells are stored.
func (d *Data) IsSparse() bool { return d != nil && nonZerosOf(d.cells) != nil }

// DoNonZero calls fn for each cell that is not zero. On sparse data it takes
// time in step with their number.
func (d *Data) DoNonZero(fn func(i, j int, v float64)) {
	if d.IsSparse() {
		nonZerosOf(d.cells)(fn)
		return
	}
	rows, cols := d.Dims()
	for i := range rows {
		for j := range cols {
			if v := d.cells.At(i, j); v != 0 {
				fn(i, j, v)
			}
		}
	}
}

// Info returns the description of the data.
func (d *Data) Info() Info {
	if d == nil {
		return Info{}
	}
	return d.info
}

// WithInfo returns the data under another description. One that does not fit
// the shape is an error when the data is fitted.
func (d *Data) WithInfo(info Info) *Data {
	if d == nil {
		return &Data{info: info}
	}
	described := *d
	described.info = info
	return &described
}

// RowNames returns a copy of the samples' names, or nil.
func (d *Data) RowNames() []string { return slices.Clone(d.Info().Rows.Names) }

// ColumnNames returns a copy of the features' names, or nil.
func (d *Data) ColumnNames() []string { return slices.Clone(d.Info().Columns.Names) }

// WithRowNames returns the data with a name for each sample.
func (d *Data) WithRowNames(names []string) *Data {
	info := d.Info()
	info.Rows.Names = slices.Clone(names)
	return d.WithInfo(info)
}

// WithColumnNames returns the data with a name for each feature.
func (d *Data) WithColumnNames(names []string) *Data {
	info := d.Info()
	info.Columns.Names = slices.Clone(names)
	return d.WithInfo(info)
}

// WithRowLabels returns the data with a further fact about each sample, such as its group.
// It replaces a label of that name.
func (d *Data) WithRowLabels(name string, values []string) *Data {
	info := d.Info()
	info.Rows = info.Rows.withLabels(name, values)
	return d.WithInfo(info)
}

// WithColumnLabels is [Data.WithRowLabels] for the features.
func (d *Data) WithColumnLabels(name string, values []string) *Data {
	info := d.Info()
	info.Columns = info.Columns.withLabels(name, values)
	return d.WithInfo(info)
}

func (d Dimension) withLabels(name string, values []string) Dimension {
	d.Labels = slices.DeleteFunc(slices.Clone(d.Labels), func(l Labels) bool { return l.Name == name })
	d.Labels = append(d.Labels, Labels{Name: name, Text: slices.Clone(values)})
	return d
}

// Close releases the file behind mapped data. It does nothing to other data.
func (d *Data) Close() error {
	if d == nil {
		return nil
	}
	cells, _ := untransposed(d.cells)
	if c, ok := cells.(io.Closer); ok {
		return c.Close()
	}
	return nil
}

// String gives the name, the shape, the steps, the notes and the warnings.
func (d *Data) String() string {
	if err := d.check(); err != nil {
		return err.Error()
	}
	rows, cols := d.Dims()
	var s strings.Builder
	if d.info.Name != "" {
		s.WriteString(d.info.Name + ": ")
	}
	fmt.Fprintf(&s, "%d samples × %d features", rows, cols)
	if d.IsSparse() {
		s.WriteString(", sparse")
	}
	writeSteps(&s, d.Steps())
	for _, note := range d.info.Notes {
		s.WriteString("\n  note: " + note)
	}
	writeWarnings(&s, d.info.Warnings)
	return s.String()
}

func writeSteps(s *strings.Builder, steps []string) {
	for i, step := range steps {
		fmt.Fprintf(s, "\n  step %d: %s", i+1, step)
	}
}

// otherCellHint explains the commonest way to come by a nil value in a notebook.
const otherCellHint = "in a notebook, a value assigned in one cell is gone in the next, so declare a function that returns it"

// check reports why the data cannot be read, without looking at its cells.
func (d *Data) check() error {
	if d != nil && d.err != nil {
		return d.err
	}
	if d == nil || d.cells == nil {
		return errkind.Errorf(errkind.ErrData, "nmfkit: the data is nil: pass a matrix; %s", otherCellHint)
	}
	inner, _ := untransposed(d.cells)
	if isNil(inner) {
		return NewData(nil).check()
	}
	if file, ok := inner.(backedByFile); ok && file.Err() != nil {
		return errkind.Errorf(errkind.ErrData, "nmfkit: %w", file.Err())
	}
	rows, cols := d.Dims()
	if rows < 1 || cols < 1 {
		return errkind.Errorf(errkind.ErrData, "nmfkit: the data is empty (%d×%d): it needs at least one row and one column", rows, cols)
	}
	return d.info.check(rows, cols)
}

// untransposed strips wrappers off m, and says whether they transposed it.
func untransposed(m mat.Matrix) (inner mat.Matrix, transposed bool) {
	for {
		switch v := m.(type) {
		case *Data:
			if v == nil {
				return nil, transposed
			}
			m = v.cells
		case mat.Transpose:
			m, transposed = v.Matrix, !transposed
		default:
			return m, transposed
		}
	}
}
