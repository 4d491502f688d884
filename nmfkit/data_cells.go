package nmfkit

import (
	"gonum.org/v1/gonum/mat"

	"github.com/nmfkit/nmfkit/internal/csr"
	"github.com/nmfkit/nmfkit/nmfkit/internal/kernel"
	"github.com/nmfkit/nmfkit/nmfkit/internal/linalg"
	"github.com/nmfkit/nmfkit/nmfkit/internal/pass"
)

// backedByFile is a matrix, dense or sparse, whose cells may be in a mapped file.
type backedByFile interface {
	// Err reports a file that was closed or has shrunk.
	Err() error
}

// mappedFile is the dense matrix inside what datasets.Map returns.
type mappedFile interface {
	pass.Reader
	// InPlace returns the row-major cells if they need no decoding, and else nil.
	InPlace() []float64
	backedByFile
}

// matrix returns the cells as the solvers read them, in place wherever it can.
// The data has passed check.
func (d *Data) matrix() *pass.Matrix {
	inner, transposed := untransposed(d.cells)
	rows, cols := inner.Dims()
	var m *pass.Matrix
	switch v := inner.(type) {
	case *csr.Matrix:
		m = pass.Sparse(v)
	case mappedFile:
		m = pass.Streamed(rows, cols, v)
		if v.InPlace() != nil {
			m = pass.Mapped(kernel.Mat{Rows: rows, Cols: cols, Stride: cols, Data: v.InPlace()}, v)
		}
	case mat.NonZeroDoer:
		m = pass.Sparse(csr.Collect(rows, cols, v.DoNonZero))
	default:
		m = pass.Dense(viewOf(inner))
	}
	if transposed {
		return m.T()
	}
	return m
}

// viewOf returns the cells of m, which it shares if m is a plain dense matrix.
func viewOf(m mat.Matrix) kernel.Mat {
	if inner, transposed := untransposed(m); !transposed {
		m = inner
	}
	dense, ok := m.(mat.RawMatrixer)
	if !ok {
		dense = mat.DenseCopyOf(m)
	}
	return linalg.View(dense)
}

// denseOf returns a copy of m.
func denseOf(m kernel.Mat) *mat.Dense {
	d := mat.NewDense(m.Rows, m.Cols, nil)
	viewOf(d).Copy(m)
	return d
}

// denseOfT returns a transposed copy of m.
func denseOfT(m kernel.Mat) *mat.Dense {
	d := mat.NewDense(m.Cols, m.Rows, nil)
	kernel.Transpose(viewOf(d), m)
	return d
}
