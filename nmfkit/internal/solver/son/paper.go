package son

import (
	"cmp"
	"math"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/lapack"
	"gonum.org/v1/gonum/lapack/lapack64"

	"github.com/nmfkit/nmfkit/nmfkit/internal/fit"
	"github.com/nmfkit/nmfkit/nmfkit/internal/kernel"
	"github.com/nmfkit/nmfkit/nmfkit/internal/linalg"
	"github.com/nmfkit/nmfkit/nmfkit/internal/penalty"
	"github.com/nmfkit/nmfkit/nmfkit/internal/simplex"
)

// Given is the paper's Algorithm 1, block coordinate descent at a given penalty. The paper's
// M, W and H are Xᵀ, Hᵀ and Wᵀ here.
type Given struct {
	Name string
	// Lambda weighs the distances, and Gamma the negative entries of H. A Lambda of 0
	// stands for a moderate one.
	Lambda, Gamma float64
	// NewRule makes the update of a component. It is nil for the paper's proximal average.
	NewRule func(Setting) Rule
}

// A Rule overwrites row j of h with a better answer to
//
//	minimize ½·a·‖h_j − v‖² + λ·Σ_l ‖h_j − h_l‖,   h_j ≥ 0.
//
// It is called on the rows in turn, from the first.
type Rule func(h kernel.Mat, j int, a float64, v []float64)

// Setting is what a Rule may depend on. Scale is the typical norm of a sample.
type Setting struct {
	Rank, Features int
	Lambda, Scale  float64
}

// Traits implements fit.Algorithm.
func (g Given) Traits() fit.Traits {
	return fit.Traits{Name: g.Name, Takes: takes, Ranking: fit.Pruning, Init: fit.Random,
		Invalid: cmp.Or(penalty.Check(g.Name, "Lambda", g.Lambda), penalty.Check(g.Name, "Gamma", g.Gamma))}
}

// Fit implements fit.Algorithm.
func (g Given) Fit(job fit.Job) (fit.Result, error) {
	s := g.newSolver(job.Problem, paperStart(job))
	result, err := job.Run(s, fit.Limits{MaxIter: 1000, Tol: 1e-6})
	if result.Factors.Rank() == 0 {
		return result, err
	}
	result.Raw, result.KeepScale, result.Constraint = s.amounts.f, true, fit.Simplex
	if s.reduced.usesOrigin {
		result.Constraint = fit.SubSimplex
	}
	result.Warnings = append(result.Warnings, penalty.AtBound(result.Factors.Rank(), job.Bound)...)
	return result, err
}

// paperStart is uniform on (0, 1) whatever the data's scale, as the paper's results need.
func paperStart(job fit.Job) fit.Factors {
	if job.Chosen {
		return chosenStart(job)
	}
	f := fit.NewFactors(job.Problem.X, job.Bound)
	linalg.Uniform(f.W, job.Seed, 0, 0, 1)
	linalg.Uniform(f.H, ^job.Seed, 0, 0, 1)
	return f
}

type paperSolver struct {
	Given
	p       fit.Problem
	amounts *amountPass
	rule    Rule
	// stepLength is 1/‖HHᵀ‖₂.
	stepLength float64
	reduced    *reduction

	v, couplings, eigenvalues, eigenWork []float64
	square, product, wide                kernel.Mat
}

func (g Given) newSolver(p fit.Problem, start fit.Factors) *paperSolver {
	r, m := start.Rank(), p.X.Cols
	if g.Lambda == 0 {
		g.Lambda = lambdaAt(p, r, moderateRho)
	}
	s := &paperSolver{
		Given: g, p: p, reduced: newReduction(r, m),
		v: make([]float64, m), couplings: make([]float64, r), eigenvalues: make([]float64, r), eigenWork: make([]float64, 3*r),
		square: kernel.NewMat(r, r), product: kernel.NewMat(r, r), wide: kernel.NewMat(r, m),
	}
	setting := (Setting{r, m, g.Lambda, scaleOf(p)})
	if g.NewRule != nil {
		s.rule = g.NewRule(setting)
	} else {
		s.rule = proximalAverage(setting, g.Gamma)
	}
	s.amounts = newAmountPass(p, start, s)
	return s
}

// Step is one iteration of Algorithm 1. The objective is that of all r components, and the error
// that of the model that they amount to.
func (s *paperSolver) Step() fit.Status {
	// Line 2: a projected gradient step on W.
	s.stepLength = 0
	if kernel.Sum(s.amounts.gram) != 0 {
		s.stepLength = 1 / s.largestEigenvalue(s.amounts.gram)
	}
	wtW, wtX := s.amounts.run()

	// Lines 3 and 4. Entries that are pulled to zero get there geometrically, through the slow denormal numbers.
	kernel.WithoutDenormals(func() { s.updateComponents(wtW, wtX) })

	objective := s.objective(wtW, wtX)
	if math.IsNaN(objective) || math.IsInf(objective, 0) {
		return fit.Status{Objective: objective}
	}
	squaredError := s.reduce(wtW, wtX)
	return fit.Status{Objective: objective, SquaredError: squaredError, Rank: s.reduced.rank}
}

// updateAmounts is line 2 for a block of samples: w ← the projection of w − ∇/‖HHᵀ‖₂ onto the simplex.
func (s *paperSolver) updateAmounts(_ int, w, gradient kernel.Mat) {
	for i := range w.Rows {
		floats.AddScaled(w.Row(i), -s.stepLength, gradient.Row(i))
		simplex.Project(w.Row(i))
	}
}

// objective is equation 6, with each pair counted once, as in equation 7.
func (s *paperSolver) objective(wtW, wtX kernel.Mat) float64 {
	h := s.amounts.f.H
	objective := s.amounts.measure(s.p, wtW, wtX) / 2
	for j := range h.Rows {
		_, _, negativeSum := kernel.Moments(h.Row(j))
		objective -= s.Gamma * negativeSum
		for l := range j {
			objective += s.Lambda * distance(h, j, l)
		}
	}
	return objective
}

// updateComponents runs Algorithm 3 ten times. Its lines 2 and 4 give v, the least-squares answer
// for one component, and the rule does the rest.
func (s *paperSolver) updateComponents(wtW, wtX kernel.Mat) {
	const sweeps = 10
	h, v := s.amounts.f.H, kernel.Vector(s.v)
	for turn := range sweeps * h.Rows {
		j := turn % h.Rows
		curvature := wtW.At(j, j) + 1e-16
		floats.ScaleTo(s.couplings, -1, wtW.Row(j))
		s.couplings[j] = 0
		copy(s.v, wtX.Row(j))
		kernel.AddMul(v, kernel.Vector(s.couplings), h)
		kernel.Scale(v, 1/curvature)
		s.rule(h, j, curvature, s.v)
	}
}

func (s *paperSolver) largestEigenvalue(gram kernel.Mat) float64 {
	s.square.Copy(gram)
	symmetric := blas64.Symmetric{Uplo: blas.Upper, N: gram.Rows, Stride: s.square.Stride, Data: s.square.Data}
	if !lapack64.Syev(lapack.EVNone, symmetric, s.eigenvalues, s.eigenWork, len(s.eigenWork)) {
		return math.NaN()
	}
	return s.eigenvalues[gram.Rows-1]
}

// reduce finds the model that the r components amount to, and returns its squared
// error. The origin comes last, so that W keeps its sums wherever it can.
func (s *paperSolver) reduce(wtW, wtX kernel.Mat) float64 {
	r, maxDistance := s.reduced, 0.05*scaleOf(s.p)
	r.load(s.amounts.f.H)
	r.merge(maxDistance, nil)
	r.prune(hull, maxDistance, 1)
	r.prune(hullWithOrigin, maxDistance, 1)
	kernel.Transpose(s.square, r.shares)
	kernel.Mul(s.wide, s.square, r.h)
	kernel.Gram(s.product, s.wide, s.wide, false)
	return s.p.SumOfSquares - 2*kernel.Inner(wtX, s.wide) + kernel.Inner(wtW, s.product)
}

func (s *paperSolver) Factors() fit.Factors { return s.reduced.apply(s.amounts.f.W) }

// Converged is the authors' rule. The objective is not monotone, and may stall early by chance.
func (s *paperSolver) Converged(trace []fit.Step, tol float64) bool {
	const minIterations = 200
	return len(trace) > minIterations && fit.Stalled(trace, tol)
}
