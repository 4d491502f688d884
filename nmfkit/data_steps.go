package nmfkit

import (
	"cmp"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/nmfkit/nmfkit/internal/csr"
	"github.com/nmfkit/nmfkit/internal/memory"
)

// Steps describes, in order, the steps that prepared the data, such as [Data.KeepRows] and
// [Data.Log1p]. A model of the data remembers them: see [Model.Prepare].
func (d *Data) Steps() []string { return d.preparation().texts() }

// Err returns the error of the first step that failed, or else why the data is unusable, such
// as being empty. It reads no cell. Fit and the charts return the same error, so a chain of steps
// needs no check of its own.
func (d *Data) Err() error { return d.check() }

// A preparationStep is what the data remembers of a step. Its fields are part of the saved
// format: see docs/format.md.
type preparationStep struct {
	// Name is that of the method, and Text says what it did.
	Name, Text string
	// Code is a Go expression for the data after this step, in terms of x, the data before the first.
	Code string
	// Columns describes the columns that a step on columns or cells was given.
	Columns *columnLayout
	// Kept lists the columns that remain, if the step chose some.
	Kept []int
	// Rule is how the step changed the cells, if it did.
	Rule *cellRule
	// Unrepeatable says that the steps up to this one cannot be applied to new samples.
	Unrepeatable bool
}

// A columnLayout is all that it takes to line other columns up with these.
type columnLayout struct {
	Count int
	Names []string
	Axis  *Axis
}

func (d *Data) columnLayout() *columnLayout {
	_, cols := d.Dims()
	return &columnLayout{cols, d.info.Columns.Names, d.info.Columns.Axis}
}

// A preparation is the steps of some data, in order. Appending to one makes a copy.
type preparation []preparationStep

func (d *Data) preparation() preparation {
	if d == nil {
		return nil
	}
	return d.steps
}

func (p preparation) texts() (texts []string) {
	for _, step := range p {
		texts = append(texts, step.Text)
	}
	return texts
}

func (p preparation) code() string {
	if len(p) == 0 {
		return "x"
	}
	return p[len(p)-1].Code
}

// then adds a step. Unless it has its Code, that is a call of its method with the arguments.
func (p preparation) then(step preparationStep, arguments string) preparation {
	step.Code = cmp.Or(step.Code, fmt.Sprintf("%s.%s(%s)", p.code(), step.Name, arguments))
	return append(slices.Clip(p), step)
}

// thenIfPrepared adds a step that is worth remembering only between others, such as a transpose.
// The format wraps the code so far.
func (p preparation) thenIfPrepared(step preparationStep, format string) preparation {
	if len(p) == 0 {
		return nil
	}
	step.Code = fmt.Sprintf(format, p.code())
	return p.then(step, "")
}

// step runs one step on usable data. Its error stays with the result, and passes through later steps.
func (d *Data) step(name string, run func() (*Data, error)) *Data {
	if err := d.check(); err != nil {
		return &Data{err: err}
	}
	next, err := run()
	if err != nil {
		return &Data{err: fmt.Errorf("%w (in %s)", err, name)}
	}
	return next
}

// collectCells builds a matrix from a listing of its non-zeros, if memory can hold it.
func collectCells(rows, cols int, isSparse bool, list csr.Listing) (mat.Matrix, error) {
	const bytesPerDenseCell, bytesPerStoredCell = 8, 12
	bytes := bytesPerDenseCell * float64(rows) * float64(cols)
	if isSparse {
		bytes = 0
		list(func(int, int, float64) { bytes += bytesPerStoredCell })
	}
	if err := memory.Check(bytes); err != nil {
		return nil, fmt.Errorf("nmfkit: a %d×%d copy of the data is too large to hold: %w; keep fewer rows or columns", rows, cols, err)
	}
	if isSparse {
		return csr.Collect(rows, cols, list), nil
	}
	dense := mat.NewDense(rows, cols, nil)
	list(dense.Set)
	return dense, nil
}
