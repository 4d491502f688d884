package nmfkit

import (
	"fmt"

	"gonum.org/v1/gonum/mat"

	"github.com/nmfkit/nmfkit/internal/csr"
	"github.com/nmfkit/nmfkit/internal/errkind"
)

// RowRange returns the rows from lo up to hi, such as one process's share. Dense and
// mapped cells are not copied. The description keeps those rows' names, axis and labels,
// and leaves out their image layout, the ground truth and the sound.
func (d *Data) RowRange(lo, hi int) (*Data, error) {
	if err := d.check(); err != nil {
		return nil, err
	}
	if rows, _ := d.Dims(); lo < 0 || lo >= hi || hi > rows {
		return nil, errkind.Errorf(errkind.ErrSetting, "nmfkit: RowRange(%d, %d) must take at least one row, and stay within the %d that there are", lo, hi, rows)
	}
	info := d.info
	info.Rows, info.Truth, info.Sound = info.Rows.between(lo, hi), nil, nil
	inner, transposed := untransposed(d.cells)
	rows, cols := inner.Dims()
	step := preparationStep{Name: rowRangeStep, Text: fmt.Sprintf("kept rows %d to %d", lo, hi-1)}
	part := &Data{info: info, steps: d.steps.thenIfPrepared(step, fmt.Sprintf("nmfkit.Must(%%s.RowRange(%d, %d))", lo, hi))}
	if transposed {
		part.cells = window{inner, 0, lo, rows, hi - lo}.cells().T()
	} else {
		part.cells = window{inner, lo, 0, hi - lo, cols}.cells()
	}
	return part, nil
}

const rowRangeStep = "RowRange"

// beforeRowRange returns the steps of all the rows, given those of one process's share.
func (p preparation) beforeRowRange() preparation {
	if len(p) > 0 && p[len(p)-1].Name == rowRangeStep {
		return p[:len(p)-1]
	}
	return p
}

func (d Dimension) between(lo, hi int) Dimension {
	part := Dimension{Noun: d.Noun, Names: between(d.Names, lo, hi)}
	if d.Axis != nil {
		part.Axis = &Axis{d.Axis.Name, d.Axis.Unit, between(d.Axis.Values, lo, hi)}
	}
	for _, l := range d.Labels {
		part.Labels = append(part.Labels, Labels{l.Name, between(l.Text, lo, hi), between(l.Numbers, lo, hi)})
	}
	return part
}

// between passes a list that was not set.
func between[T any](list []T, lo, hi int) []T {
	if len(list) < hi {
		return nil
	}
	return list[lo:hi:hi]
}

// A window is a rectangle of a matrix.
type window struct {
	whole                 mat.Matrix
	top, left, rows, cols int
}

func (w window) Dims() (rows, cols int) { return w.rows, w.cols }
func (w window) T() mat.Matrix          { return mat.Transpose{Matrix: w} }

func (w window) At(i, j int) float64 {
	if !w.holds(i, j) {
		panic(mat.ErrIndexOutOfRange) // As every mat.Matrix does.
	}
	return w.whole.At(w.top+i, w.left+j)
}

func (w window) holds(i, j int) bool { return i >= 0 && i < w.rows && j >= 0 && j < w.cols }

// cells returns the window in a form that is read as quickly as the whole.
func (w window) cells() mat.Matrix {
	if sparse, ok := w.whole.(*csr.Matrix); ok && w.cols == sparse.Cols {
		return sparse.RowRange(w.top, w.top+w.rows)
	}
	switch whole := w.whole.(type) {
	case *mat.Dense:
		return whole.Slice(w.top, w.top+w.rows, w.left, w.left+w.cols)
	case mappedFile:
		return mappedWindow{w, whole}
	case mat.NonZeroDoer:
		return csr.Collect(w.rows, w.cols, func(emit func(i, j int, v float64)) {
			whole.DoNonZero(func(i, j int, v float64) {
				if w.holds(i-w.top, j-w.left) {
					emit(i-w.top, j-w.left, v)
				}
			})
		})
	}
	return w
}

// A mappedWindow is a window that is itself a mappedFile.
type mappedWindow struct {
	window
	file mappedFile
}

func (w mappedWindow) T() mat.Matrix { return mat.Transpose{Matrix: w} }
func (w mappedWindow) Err() error    { return w.file.Err() }

func (w mappedWindow) ReadBlock(dst []float64, stride, r0, r1, c0, c1 int) {
	w.file.ReadBlock(dst, stride, w.top+r0, w.top+r1, w.left+c0, w.left+c1)
}

func (w mappedWindow) InPlace() []float64 {
	if _, cols := w.whole.Dims(); cols != w.cols {
		return nil
	}
	return between(w.file.InPlace(), w.top*w.cols, (w.top+w.rows)*w.cols)
}
