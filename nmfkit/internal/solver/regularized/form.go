package regularized

import (
	"cmp"
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/nmfkit/nmfkit/internal/errkind"
	"github.com/nmfkit/nmfkit/nmfkit/internal/fit"
	"github.com/nmfkit/nmfkit/nmfkit/internal/kernel"
	"github.com/nmfkit/nmfkit/nmfkit/internal/pass"
)

// A Form is the part of the paper's general objective that concerns one factor F, and
// that a fit.Side cannot state. F has a row for each component, and a column
// for each sample or feature.
type Form struct {
	// Weights is the loss's full weight matrix over the columns.
	Weights Matrix
	// Linear adds ⟨Linear, F⟩. Transposed says that it has a row for each column instead.
	Linear     Matrix
	Transposed bool
	// ColumnOverlap adds that many times the products of entries within a component, each pair once.
	ColumnOverlap float64
	Terms         []Term
}

// A Term adds ½⟨F, Components·F·Columns⟩. A matrix with no cells is the identity.
type Term struct{ Components, Columns Matrix }

// A Matrix is one that the user gave, or has no Cells.
type Matrix struct {
	Name  string
	Cells *pass.Matrix
}

func (f Form) penalizes() bool {
	return f.Linear.Cells != nil || f.ColumnOverlap != 0 || len(f.Terms) > 0
}

func (f Form) isZero() bool { return f.Weights.Cells == nil && !f.penalizes() }

// check reports the first matrix that cannot go with a factor of that shape.
func (f Form) check(side fit.Side, k, columns int) error {
	if f.Weights.Cells != nil && side.Weights != nil {
		return errkind.Errorf(errkind.ErrSetting, "nmfkit: %s and the builder's setter both weight that side: put all the weights in the matrix", f.Weights.Name)
	}
	rows, cols := k, columns
	if f.Transposed {
		rows, cols = cols, rows
	}
	err := cmp.Or(f.Weights.checkSymmetric(columns), f.Linear.check(rows, cols))
	for _, t := range f.Terms {
		err = cmp.Or(err, t.Components.checkSymmetric(k), t.Columns.checkSymmetric(columns))
	}
	if err == nil && f.Weights.Cells != nil && !semidefinite(f.Weights.Cells) {
		return errkind.Errorf(errkind.ErrSetting, "nmfkit: %s is not positive semidefinite, so some errors would lower the loss: raise its diagonal", f.Weights.Name)
	}
	return err
}

func (m Matrix) check(rows, cols int) (err error) {
	if m.Cells == nil {
		return nil
	}
	if m.Cells.Rows != rows || m.Cells.Cols != cols {
		return errkind.Errorf(errkind.ErrMismatch, "nmfkit: %s has the wrong shape, %d×%d: it must be %d×%d", m.Name, m.Cells.Rows, m.Cells.Cols, rows, cols)
	}
	m.Cells.Each(func(i, j int, v float64) {
		if err == nil && !(v >= 0 && v <= math.MaxFloat64) {
			err = errkind.Errorf(errkind.ErrSetting, "nmfkit: %s is %v at row %d, column %d: it must be finite and not negative", m.Name, v, i, j)
		}
	})
	return err
}

func (m Matrix) checkSymmetric(size int) error {
	err := m.check(size, size)
	if err != nil || m.Cells == nil {
		return err
	}
	m.Cells.Each(func(i, j int, v float64) {
		if mirror := m.Cells.At(j, i); err == nil && math.Abs(v-mirror) > 1e-10*v {
			err = errkind.Errorf(errkind.ErrSetting, "nmfkit: %s is %v at row %d, column %d, but %v across the diagonal: it must be symmetric", m.Name, v, i, j, mirror)
		}
	})
	return err
}

// semidefinite reports whether m is positive semidefinite. It assumes so if m is too large to factor.
func semidefinite(m *pass.Matrix) bool {
	const maxFactoredSize = 2048
	excess, largest := make([]float64, m.Rows), 0.0
	m.Each(func(i, j int, v float64) {
		largest = max(largest, v)
		if i == j {
			v = -v
		}
		excess[i] += v
	})
	dominant := true
	for _, v := range excess {
		dominant = dominant && v <= 0
	}
	if dominant || m.Rows > maxFactoredSize {
		return true
	}
	shifted := mat.NewSymDense(m.Rows, nil)
	m.Each(shifted.SetSym)
	for i := range m.Rows {
		shifted.SetSym(i, i, shifted.At(i, i)+1e-9*largest)
	}
	return new(mat.Cholesky).Factorize(shifted)
}

// dense returns a copy of the cells, or a matrix of no rows.
func (m Matrix) dense() (cells kernel.Mat) {
	if m.Cells != nil {
		cells = kernel.NewMat(m.Cells.Rows, m.Cells.Cols)
		m.Cells.ReadBlock(cells.Data, cells.Stride, 0, cells.Rows, 0, cells.Cols)
	}
	return cells
}

// A coupling multiplies a factor by a symmetric matrix over its columns.
type coupling struct {
	product  *pass.Multiplier // Nil for the identity.
	diagonal []float64
}

func newCoupling(m Matrix, k, threads int) (c coupling) {
	if m.Cells != nil {
		c = coupling{pass.NewMultiplier(m.Cells, k, threads), make([]float64, m.Cells.Rows)}
		for i := range c.diagonal {
			c.diagonal[i] = m.Cells.At(i, i)
		}
	}
	return c
}

// times returns the product: f itself, or else dst.
func (c coupling) times(dst, f kernel.Mat) kernel.Mat {
	if c.product == nil {
		return f
	}
	c.product.Project(dst, f)
	return dst
}
