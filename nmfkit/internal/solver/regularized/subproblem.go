package regularized

import (
	"gonum.org/v1/gonum/floats"

	"github.com/nmfkit/nmfkit/nmfkit/internal/fit"
	"github.com/nmfkit/nmfkit/nmfkit/internal/kernel"
)

// A subproblem is the problem in one factor M, with the other held:
//
//	minimize ½⟨M, T(M)⟩ − ⟨N, M⟩ over M ≥ 0,
//
// where T(M) is gram·M·weights, plus the Hessians of the penalties. In the paper's algorithms,
// T(M) is F and the numerator N is −D, so the gradient is F + D.
type subproblem struct {
	rule Rule
	side fit.Side
	form Form

	gram, hessian kernel.Mat
	weights       coupling
	linear        kernel.Mat
	terms         []term
	// zeroThreshold is the size below which an entry counts as zero.
	zeroThreshold float64

	// The factor M, and matrices of its shape. An additive step overwrites the numerator with the gradient.
	f, numerator, product, direction, scratch, scratch2 kernel.Mat
}

type term struct {
	components kernel.Mat // No rows for the identity.
	columns    coupling
}

// A span is some of the columns. Unless the form is zero, it must be all of them.
type span struct{ lo, hi int }

func (s span) of(m kernel.Mat) kernel.Mat { return m.ColRange(s.lo, s.hi) }

func newSubproblem(f kernel.Mat, rule Rule, side fit.Side, form Form, threads int) *subproblem {
	k := f.Rows
	blank := func() kernel.Mat { return kernel.NewMat(k, f.Cols) }
	q := &subproblem{
		rule: rule, side: side, form: form, gram: kernel.NewMat(k, k), hessian: kernel.NewMat(k, k),
		weights: newCoupling(form.Weights, k, threads), linear: form.Linear.dense(),
		f: f, numerator: blank(), product: blank(),
	}
	if rule.Additive {
		q.direction = blank()
	}
	if !form.isZero() {
		q.scratch, q.scratch2 = blank(), blank()
	}
	if form.Transposed && q.linear.Rows > 0 {
		q.linear = q.linear.T()
	}
	for _, t := range form.Terms {
		q.terms = append(q.terms, term{t.Components.dense(), newCoupling(t.Columns, k, threads)})
	}
	for j := range k {
		for l := range k {
			q.hessian.Set(j, l, side.Quadratic(j, l))
		}
	}
	// No step would move a column that the loss does not see, and 0 is best for it.
	for i := range f.Cols {
		if q.weightAt(i) == 0 {
			q.free(f).ColRange(i, i+1).Fill(0)
		}
	}
	return q
}

func (q *subproblem) whole() span { return span{0, q.f.Cols} }

func (q *subproblem) free(m kernel.Mat) kernel.Mat { return m.RowRange(q.side.Fixed, m.Rows) }

func (q *subproblem) weightAt(column int) float64 {
	return fit.WeightAt(q.side.Weights, column) * fit.WeightAt(q.weights.diagonal, column)
}

// setZeroThreshold takes the size that the data suggests for an entry.
// A factor that is far smaller than that, as the other is large, sets its own.
func (q *subproblem) setZeroThreshold(unit float64) {
	const share, maxImbalance = 1e-12, 1e3
	q.zeroThreshold = share
	if q.rule.Unscaled {
		return
	}
	largest := 0.0
	for j := q.side.Fixed; j < q.f.Rows && maxImbalance*largest < unit; j++ {
		largest = max(largest, floats.Max(q.f.Row(j)))
	}
	q.zeroThreshold *= min(unit, maxImbalance*largest)
}

// weighted returns m times the loss's weights: m itself, or else dst.
func (q *subproblem) weighted(dst, m kernel.Mat, s span) kernel.Mat {
	if q.side.Weights == nil {
		return q.weights.times(dst, m)
	}
	kernel.ScaleColumns(dst, m, q.side.Weights[s.lo:s.hi])
	return dst
}

// setNumerator forms N from the product of X with the other factor, weighted on that side.
func (q *subproblem) setNumerator(withX kernel.Mat, s span) {
	numerator := s.of(q.numerator)
	numerator.Copy(q.weighted(numerator, withX, s))
	for j := 0; q.side.L1 != 0 && j < numerator.Rows; j++ {
		floats.AddConst(-q.side.L1, numerator.Row(j))
	}
	if q.linear.Rows > 0 {
		kernel.AddScaled(numerator, -1, q.linear)
	}
}

// apply returns T(m), which it writes to q.product.
func (q *subproblem) apply(m kernel.Mat, s span) kernel.Mat {
	product := s.of(q.product)
	kernel.Mul(product, q.gram, q.weights.times(q.scratch, m))
	if q.side.Weights != nil {
		kernel.ScaleColumns(product, product, q.side.Weights[s.lo:s.hi])
	}
	if q.side.L2 != 0 || q.side.Overlap != 0 {
		kernel.AddMul(product, q.hessian, m)
	}
	q.addForm(product, m)
	return product
}

// addForm adds the Hessian of the form's penalties, applied to m.
func (q *subproblem) addForm(product, m kernel.Mat) {
	for j := 0; q.form.ColumnOverlap != 0 && j < m.Rows; j++ {
		sum, out := kernel.Sum(m.RowRange(j, j+1)), product.Row(j)
		for i, v := range m.Row(j) {
			out[i] += q.form.ColumnOverlap * (sum - v)
		}
	}
	for _, t := range q.terms {
		coupled := t.columns.times(q.scratch2, m)
		if t.components.Rows > 0 {
			kernel.AddMul(product, t.components, coupled)
		} else {
			kernel.AddScaled(product, 1, coupled)
		}
	}
}

// diagonal returns the coefficient of entry (j, column) in the same entry of T(M).
func (q *subproblem) diagonal(j, column int) float64 {
	sum := q.gram.At(j, j)*q.weightAt(column) + q.side.L2
	for _, t := range q.terms {
		own := fit.WeightAt(t.columns.diagonal, column)
		if t.components.Rows > 0 {
			own *= t.components.At(j, j)
		}
		sum += own
	}
	return sum
}

// formPenalty returns what the form adds to the objective. It overwrites q.product.
func (q *subproblem) formPenalty() float64 {
	if !q.form.penalizes() {
		return 0
	}
	q.product.Fill(0)
	q.addForm(q.product, q.f)
	return kernel.Inner(q.linear, q.f) + kernel.Inner(q.product, q.f)/2
}

// update takes the rule's step on the whole factor, whose numerator is set.
func (q *subproblem) update(tau float64) {
	all := q.whole()
	if !q.rule.Additive {
		q.multiply(all)
		return
	}
	q.pickDirection(all)
	q.move(q.alongDirection(all).stepLength(tau), all)
}
