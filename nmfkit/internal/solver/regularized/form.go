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
// that a fit.Side cannot state. F has a row for each component, and a column, or
// lane, for each sample or feature.
type Form struct {
	// Weights is the loss's full weight matrix over the lanes.
	Weights Matrix
	// Linear adds ⟨Linear, F⟩. Transposed says that it has a row for each lane instead.
	Linear     Matrix
	Transposed bool
	// LaneOverlap adds that many times the products of entries within a component, each pair once.
	LaneOverlap float64
	Terms       []Term
}

// A Term adds ½⟨F, Components·F·Lanes⟩. A matrix with no cells is the identity.
type Term struct{ Components, Lanes Matrix }

// A Matrix is one that the user gave, or has no Cells.
type Matrix struct {
	Name  string
	Cells *pass.Matrix
}

func (f Form) penalizes() bool {
	return f.Linear.Cells != nil || f.LaneOverlap != 0 || len(f.Terms) > 0
}

func (f Form) isZero() bool { return f.Weights.Cells == nil && !f.penalizes() }

// fits reports the first matrix that cannot go with a factor of that shape.
func (f Form) fits(side fit.Side, k, lanes int) error {
	if f.Weights.Cells != nil && side.Weights != nil {
		return errkind.Errorf(errkind.Setting, "nmfkit: %s and the builder's setter both weight that side: put all the weights in the matrix", f.Weights.Name)
	}
	rows, cols := k, lanes
	if f.Transposed {
		rows, cols = cols, rows
	}
	err := cmp.Or(f.Weights.checkSymmetric(lanes), f.Linear.check(rows, cols))
	for _, t := range f.Terms {
		err = cmp.Or(err, t.Components.checkSymmetric(k), t.Lanes.checkSymmetric(lanes))
	}
	if err == nil && f.Weights.Cells != nil && !semidefinite(f.Weights.Cells) {
		return errkind.Errorf(errkind.Setting, "nmfkit: %s is not positive semidefinite, so some errors would lower the loss: raise its diagonal", f.Weights.Name)
	}
	return err
}

func (m Matrix) check(rows, cols int) (err error) {
	if m.Cells == nil {
		return nil
	}
	if m.Cells.Rows != rows || m.Cells.Cols != cols {
		return errkind.Errorf(errkind.Mismatch, "nmfkit: %s has the wrong shape, %d×%d: it must be %d×%d", m.Name, m.Cells.Rows, m.Cells.Cols, rows, cols)
	}
	m.Cells.Each(func(i, j int, v float64) {
		if err == nil && !(v >= 0 && v <= math.MaxFloat64) {
			err = errkind.Errorf(errkind.Setting, "nmfkit: %s is %v at row %d, column %d: it must be finite and not negative", m.Name, v, i, j)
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
			err = errkind.Errorf(errkind.Setting, "nmfkit: %s is %v at row %d, column %d, but %v across the diagonal: it must be symmetric", m.Name, v, i, j, mirror)
		}
	})
	return err
}

// semidefinite gives the benefit of the doubt to a matrix that is too large to factor.
func semidefinite(m *pass.Matrix) bool {
	const affordable = 2048
	excess, largest := make([]float64, m.Rows), 0.0
	m.Each(func(i, j int, v float64) {
		if largest = max(largest, v); i == j {
			v = -v
		}
		excess[i] += v
	})
	dominant := true
	for _, v := range excess {
		dominant = dominant && v <= 0
	}
	if dominant || m.Rows > affordable {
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

// A coupling multiplies a factor by a symmetric matrix over its lanes.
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

// fullLoss returns ⟨E, A·E·B⟩ for E = X − WH, a few rows at a time.
func (s *Solver) fullLoss(f fit.Factors) (loss float64) {
	const batch = 64
	p, a, b := s.p, s.w.form.Weights.Cells, s.h.form.Weights
	size := min(batch, p.X.Rows)
	left, right := kernel.NewMat(size, p.X.Cols), kernel.NewMat(size, p.X.Cols)
	errs, mixed := kernel.NewMat(size, p.X.Cols), kernel.NewMat(size, f.Rank())
	byB, negated := newCoupling(b, size, p.Threads), f.W.T()
	kernel.Scale(negated, -1)
	var rowsOfA kernel.Mat
	var byX *pass.Multiplier
	if a != nil {
		rowsOfA, byX = kernel.NewMat(size, p.X.Rows), pass.NewMultiplier(p.X, size, p.Threads)
	}
	for lo := 0; lo < p.X.Rows; lo += size {
		count := min(size, p.X.Rows-lo)
		p.X.ReadBlock(errs.Data, errs.Stride, lo, lo+count, 0, p.X.Cols)
		kernel.AddMul(errs.RowRange(0, count), negated.RowRange(lo, lo+count), f.H)
		if a != nil {
			a.ReadBlock(rowsOfA.Data, rowsOfA.Stride, lo, lo+count, 0, a.Cols)
			left.Copy(byX.Accumulate(rowsOfA))
			kernel.Mul(mixed, rowsOfA, negated)
			kernel.AddMul(left, mixed, f.H)
		} else {
			left.Copy(errs)
		}
		if p.H.Weights != nil {
			kernel.ScaleColumns(left, left, p.H.Weights)
		}
		weighted := byB.times(right, errs)
		for i := range count {
			loss += fit.WeightAt(p.W.Weights, lo+i) * kernel.Inner(left.RowRange(i, i+1), weighted.RowRange(i, i+1))
		}
	}
	return loss
}
