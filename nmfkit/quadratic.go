package nmfkit

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"runtime"
	"slices"
	"time"

	"gonum.org/v1/gonum/mat"

	"github.com/nmfkit/nmfkit/internal/errkind"
	"github.com/nmfkit/nmfkit/nmfkit/internal/fit"
	"github.com/nmfkit/nmfkit/nmfkit/internal/kernel"
	"github.com/nmfkit/nmfkit/nmfkit/internal/solver/regularized"
)

// QuadraticProgram is the problem that each half of an [Additive] iteration takes one
// step on: minimize ½xᵀGx + Dᵀx over x ≥ 0. Only G and D are required.
type QuadraticProgram struct {
	// G is symmetric, with no negative entry, and may be sparse. Unless it is positive
	// semidefinite, the answer is only a stationary point.
	G mat.Matrix
	// D has an entry for each row of G, of either sign.
	D []float64
	// Start is where x begins.
	Start []float64
	// Direction is where each step goes.
	Direction Direction
	// Tau and TauRate are as in [Additive].
	Tau, TauRate float64
	// MaxIter limits the steps. The default is 10,000.
	MaxIter int
	// Tol is the violation of the optimality conditions at which to stop, as a share of
	// the largest magnitude in D. The default is 1e-10.
	Tol float64
}

// Direction is a search direction from section 3.1 of Pav's paper. With the gradient
// g = Gx + D, each is cut off where it points past zero, and is −gᵢ/Gᵢᵢ at a zero
// entry that should grow.
type Direction int

const (
	// LeeSeung is −g∘x/(Gx), the direction of the multiplicative step.
	LeeSeung Direction = Direction(regularized.LeeSeung)
	// DiagonalGuess is −g∘b/(Gb) with b = max(0, x + D/diag G), and LeeSeung where b is 0.
	// It is slow where b vanishes at the minimum.
	DiagonalGuess Direction = Direction(regularized.DiagonalGuess)
	// ScaledGradient is along −g∘x.
	ScaledGradient Direction = Direction(regularized.ScaledGradient)
	// SteepestDescent is along −g.
	SteepestDescent Direction = Direction(regularized.SteepestDescent)
)

// String returns the direction as it is written in Go.
func (d Direction) String() string {
	if d < LeeSeung || d > SteepestDescent {
		return fmt.Sprintf("Direction(%d)", int(d))
	}
	return [...]string{"LeeSeung", "DiagonalGuess", "ScaledGradient", "SteepestDescent"}[d]
}

// QuadraticSolution is where [QuadraticProgram.Solve] ended.
type QuadraticSolution struct {
	// X is the last point, and Objective the value there.
	X         []float64
	Objective float64
	// Trace holds the objective after each step. It never rises.
	Trace []float64
	// Converged says that X met Tol, rather than MaxIter.
	Converged bool
}

// Solve runs Pav's Algorithm 2.
func (q QuadraticProgram) Solve() (QuadraticSolution, error) {
	g, errG := namedMatrix("G", q.G)
	rule, errRule := regularized.Rule{Additive: true, Tau: q.Tau, TauRate: q.TauRate}.WithDefaults()
	limits := fit.Limits{MaxIter: cmp.Or(q.MaxIter, 10_000), Tol: cmp.Or(q.Tol, 1e-10)}
	if err := cmp.Or(kernel.Err(), errG, errRule, q.validate(), atLeastOne("MaxIter", &limits.MaxIter)); err != nil {
		return QuadraticSolution{}, err
	}
	program, err := regularized.NewProgram(g, q.D, q.Start, rule, regularized.Direction(q.Direction), runtime.GOMAXPROCS(0))
	if err != nil {
		return QuadraticSolution{}, err
	}
	job := fit.Job{Context: context.Background(), Problem: fit.Problem{X: g.Cells}, Began: time.Now()}
	result, err := job.RunQuietly(program, limits)
	if err != nil {
		return QuadraticSolution{}, err
	}
	solution := QuadraticSolution{X: slices.Clone(result.Factors.H.Row(0)), Objective: result.Objective, Converged: result.Converged}
	for _, step := range result.Trace {
		solution.Trace = append(solution.Trace, step.Objective)
	}
	return solution, nil
}

func (q QuadraticProgram) validate() error {
	bad := slices.IndexFunc(q.D, func(v float64) bool { return !isNonNegative(math.Abs(v)) })
	switch {
	case isNil(q.G) || len(q.D) == 0:
		return errkind.Errorf(errkind.ErrSetting, "nmfkit: a QuadraticProgram needs G and D: set both")
	case bad >= 0:
		return errkind.Errorf(errkind.ErrSetting, "nmfkit: D is %v at index %d: it must be finite", q.D[bad], bad)
	case q.Start != nil && len(q.Start) != len(q.D):
		return errkind.Errorf(errkind.ErrMismatch, "nmfkit: Start has %d entries, and D %d: give one for each", len(q.Start), len(q.D))
	case q.Direction < LeeSeung || q.Direction > SteepestDescent:
		return errkind.Errorf(errkind.ErrSetting, "nmfkit: unknown direction %v: use LeeSeung, DiagonalGuess, ScaledGradient or SteepestDescent", q.Direction)
	}
	return cmp.Or(nonNegative("Start", q.Start...), nonNegative("Tol", q.Tol))
}
