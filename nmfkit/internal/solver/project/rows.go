package project

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/nmfkit/nmfkit/internal/csr"
	"github.com/nmfkit/nmfkit/nmfkit/internal/fit"
	"github.com/nmfkit/nmfkit/nmfkit/internal/kernel"
	"github.com/nmfkit/nmfkit/nmfkit/internal/pass"
	"github.com/nmfkit/nmfkit/nmfkit/internal/robust"
)

// EachRow is Onto with every row solved by itself, to the end: no stopping rule, scale
// or floor is shared, so a row's result is the same in any company. Onto is quicker
// under a loss other than the Frobenius one, and serves where that does not matter.
func EachRow(job fit.Job, h kernel.Mat, constraint fit.Constraint) (kernel.Mat, error) {
	if constraint != fit.Free {
		return Onto(job, h, constraint)
	}
	return EachRowWith(job, h, Options{})
}

// Options adds to the problem of each row.
type Options struct {
	// Noise, if it is not nil, is the scale by which cells far from the model are discounted.
	Noise *robust.Scale
	// Select keeps only the components that the row's cells need.
	Select bool
}

// EachRowWith is EachRow under those options, and under the constraints on W that concern one
// row: a sum of 1, and known entries.
func EachRowWith(job fit.Job, h kernel.Mat, options Options) (kernel.Mat, error) {
	p := job.Problem
	shared, w := newComponents(p, h, options), kernel.NewMat(h.Rows, p.X.Rows)
	walk := pass.Over(p.X.Rows, p.Threads)
	solvers := make([]*rowSolver, walk.Workers())
	for i := range solvers {
		solvers[i] = newRowSolver(shared)
	}
	walk.Run(func(b *pass.Block) {
		for i := b.Lo; i < b.Hi && !(options.Select && job.Context.Err() != nil); i++ {
			for j, v := range solvers[b.Worker].solve(i) {
				w.Set(j, i, v)
			}
		}
	})
	if sum := kernel.Sum(w); math.IsNaN(sum) || math.IsInf(sum, 0) {
		return w, fit.ErrNumerical
	}
	if options.Select { // Nothing else takes long enough to be worth cutting short.
		return w, job.Err()
	}
	return w, nil
}

// components is what all rows have in common.
type components struct {
	p fit.Problem
	h kernel.Mat
	// byColumn is the transpose of h.
	byColumn kernel.Mat
	options  Options
	prior    *fit.PriorSums
	// weights has each column's, or 0 where no component reaches, since no W changes the loss there.
	weights []float64
	// gram and sums are H·diag(weights)·Hᵀ and H·weights, for rows with no gaps.
	gram kernel.Mat
	sums []float64
	// influential lists the columns in which an outlier can hide.
	influential []int
}

func newComponents(p fit.Problem, h kernel.Mat, options Options) *components {
	c := &components{p: p, h: h, byColumn: h.T(), options: options, weights: make([]float64, h.Cols), gram: kernel.NewMat(h.Rows, h.Rows), sums: make([]float64, h.Rows)}
	for j := range h.Rows {
		for i, v := range h.Row(j) {
			if v > 0 {
				c.weights[i] = fit.WeightAt(p.H.Weights, i)
			}
		}
	}
	weightedGram(c.gram, kernel.NewMat(h.Rows, h.Cols), h, c.weights)
	kernel.MulT(kernel.Vector(c.sums), kernel.Vector(c.weights), h)
	if options.Noise != nil {
		c.influential = robust.Influential(h)
	}
	if p.HasPrior() {
		c.prior = fit.NewPriorSums(p.H.Prior, h.Rows, nil)
		c.prior.Set(h)
	}
	return c
}

func weightedGram(gram, scratch, h kernel.Mat, weights []float64) {
	kernel.ScaleColumns(scratch, h, weights)
	kernel.Gram(gram, scratch, h, false)
}

// A rowSolver minimizes, over w ≥ 0, the loss of the listed cells plus ½wᵀQw − cᵀw.
// The latter holds the penalties, and whatever part of the loss has that form: all of
// the Frobenius loss, and the part of KL that is linear in the model.
type rowSolver struct {
	*components
	nnls      *nnls
	quadratic *quadraticSolver
	q         kernel.Mat
	c, w      []float64
	// known has the entries of w that are given, and NaN for the others.
	known []float64
	// discounts has a further weight for each cell of the row, or is nil.
	discounts []float64

	// The listed cells: their values, weights, and columns of H.
	x, weight []float64
	listed    kernel.Mat

	room, scaled, hessian       kernel.Mat
	row, observed               []float64
	model, slopes, curvatures   []float64
	gradient, target, next, try []float64

	buffer csr.Buffer // For a row of sparse cells.
}

func newRowSolver(c *components) *rowSolver {
	k, n := c.h.Rows, c.h.Cols
	vector := func(size int) []float64 { return make([]float64, size) }
	quadratic := newQuadraticSolver(k, c.p.W.Constraints.SumToOne)
	return &rowSolver{
		components: c, nnls: quadratic.nnls, quadratic: quadratic, known: vector(k), q: kernel.NewMat(k, k), hessian: kernel.NewMat(k, k),
		room: kernel.NewMat(k, n), scaled: kernel.NewMat(k, n),
		row: vector(n), observed: vector(n), model: vector(n), slopes: vector(n), curvatures: vector(n),
		c: vector(k), w: vector(k), gradient: vector(k), target: vector(k), next: vector(k), try: vector(k),
	}
}

func (s *rowSolver) solve(i int) []float64 {
	s.p.W.Constraints.KnownColumn(s.known, i)
	if s.options.Noise != nil {
		s.minimizeRobustly(i)
	} else {
		s.minimize(i)
	}
	if s.options.Select {
		s.selectComponents(i)
	}
	return s.w
}

// minimize sets w to the solution of row i, under the known entries and the discounts.
func (s *rowSolver) minimize(i int) {
	clear(s.w)
	if s.p.Beta != fit.Frobenius && slices.Contains(s.known, 0) {
		s.minimizeOnRest(i)
		return
	}
	s.read(i)
	s.addPenalties(i)
	if s.p.Beta == fit.Frobenius || len(s.x) == 0 {
		s.quadratic.solve(s.w, s.known, s.q, s.c)
	} else {
		s.newton()
	}
}

// minimizeOnRest solves the row on the components that are not known to be absent.
func (s *rowSolver) minimizeOnRest(i int) {
	var rest []int
	for j, v := range s.known {
		if v != 0 {
			rest = append(rest, j)
		}
	}
	if rest == nil {
		return
	}
	smaller := newRowSolver(newComponents(s.p, s.h.Pick(rest), Options{}))
	smaller.discounts = s.discounts
	kernel.Vector(smaller.known).Fill(math.NaN())
	smaller.minimize(i)
	for at, j := range rest {
		s.w[j] = smaller.w[at]
	}
}

// readWeights sets dst to the weights of the cells of row i, with the discounts if they are wanted.
// It reports whether those differ from the weights of the columns.
func (s *rowSolver) readWeights(dst []float64, i int, withDiscounts bool) (areOwn bool) {
	kernel.Vector(dst).Fill(1)
	if s.p.Weights != nil {
		s.p.Weights.ReadRow(dst, i)
	}
	if withDiscounts && s.discounts != nil {
		floats.Mul(dst, s.discounts)
	}
	areOwn = slices.ContainsFunc(dst, func(weight float64) bool { return weight != 1 })
	floats.Mul(dst, s.weights)
	return areOwn
}

// read states the loss of row i.
func (s *rowSolver) read(i int) {
	p, weights, hasOwnWeights := s.p, s.weights, false
	if p.Weights != nil || s.discounts != nil {
		weights, hasOwnWeights = s.observed, s.readWeights(s.observed, i, true)
	}
	s.q.Fill(0)
	clear(s.c)
	switch {
	case p.Beta == fit.Frobenius && p.X.CSR() == nil:
		p.X.ReadRow(s.row, i)
		floats.Mul(s.row, weights)
		kernel.MulT(kernel.Vector(s.c), kernel.Vector(s.row), s.h)
	case p.Beta == fit.Frobenius:
		columns, values := p.X.CSR().Row(i, &s.buffer)
		for place, column := range columns {
			floats.AddScaled(s.c, weights[column]*values[place], s.byColumn.Row(int(column)))
		}
	default:
		s.list(i, weights)
	}
	switch p.Beta {
	case fit.Frobenius:
		s.q.Copy(s.gram)
		if hasOwnWeights {
			weightedGram(s.q, s.scaled, s.h, weights)
		}
	case fit.KL:
		copy(s.c, s.sums)
		if hasOwnWeights {
			kernel.MulT(kernel.Vector(s.c), kernel.Vector(weights), s.h)
		}
		floats.Scale(-1, s.c)
	}
}

// list gathers the cells of row i that Q and c cannot stand for.
func (s *rowSolver) list(i int, weights []float64) {
	s.x, s.weight = s.x[:0], s.weight[:0]
	needsZeros := s.p.Beta != fit.KL
	add := func(column int, x float64) {
		if weights[column] == 0 || x == 0 && !needsZeros {
			return
		}
		for j, v := range s.byColumn.Row(column) {
			s.room.Set(j, len(s.x), v)
		}
		s.x, s.weight = append(s.x, x), append(s.weight, weights[column])
	}
	if sparse := s.p.X.CSR(); sparse != nil {
		columns, values := sparse.Row(i, &s.buffer)
		for place, x := range values {
			add(int(columns[place]), x)
		}
	} else {
		s.p.X.ReadRow(s.row, i)
		for column, x := range s.row {
			add(column, x)
		}
	}
	s.listed = s.room.ColRange(0, len(s.x))
}

func (s *rowSolver) addPenalties(i int) {
	side := s.p.W
	for j := range s.c {
		s.c[j] -= side.L1
		for l := range s.c {
			s.q.Row(j)[l] += side.Quadratic(j, l)
		}
	}
	if s.prior != nil {
		kernel.AddScaled(s.q, side.Prior.Weights[i], s.prior.Gram)
		floats.AddScaled(s.c, side.Prior.Weights[i]*side.Prior.Levels[i], s.prior.Cross)
	}
}
