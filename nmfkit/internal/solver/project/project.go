// Package project solves for W with H held, under any constraint on a row.
package project

import (
	"math"

	"github.com/nmfkit/nmfkit/nmfkit/internal/fit"
	"github.com/nmfkit/nmfkit/nmfkit/internal/kernel"
	"github.com/nmfkit/nmfkit/nmfkit/internal/pass"
	"github.com/nmfkit/nmfkit/nmfkit/internal/simplex"
	"github.com/nmfkit/nmfkit/nmfkit/internal/solver/hals"
)

// Onto returns the best W (k×samples) for the job's problem and those components.
func Onto(job fit.Job, h kernel.Mat, constraint fit.Constraint) (kernel.Mat, error) {
	if constraint == fit.SubSimplex {
		// A component of zeros takes up what is missing from the sum.
		padded := kernel.NewMat(h.Rows+1, h.Cols)
		padded.RowRange(0, h.Rows).Copy(h)
		w, err := Onto(job, padded, fit.Simplex)
		return w.RowRange(0, h.Rows), err
	}
	p := job.Problem
	f := fit.Factors{W: kernel.NewMat(h.Rows, p.X.Rows), H: h.Clone()}
	if constraint != fit.Free {
		constrained(p, f, constraint)
		return f.W, nil
	}
	if total := kernel.Sum(h); p.Beta != fit.Frobenius && total > 0 {
		f.W.Fill(p.Mean * float64(h.Cols) / total)
	}
	job.Problem.H.Fixed, job.Problem.H.Penalty = h.Rows, fit.Penalty{}
	result, err := job.RunQuietly(hals.For(job.Problem, f), fit.Limits{MaxIter: 2000, Tol: 1e-11})
	return result.Factors.W, err
}

// constrained solves each row by itself, under the Frobenius loss.
func constrained(p fit.Problem, f fit.Factors, constraint fit.Constraint) {
	k := f.Rank()
	shared := kernel.NewMat(k, k)
	kernel.Gram(shared, f.H, f.H, false)
	walk := pass.New(p.X, p.Threads)
	product, scratch := walk.NewProduct(p.X, k), walk.NewScratch(k)
	product.SetRight(f.H)
	walk.Run(func(b *pass.Block) {
		product.Project(b, scratch.For(b), product.Operand(b))
		projected, w, solver := scratch.For(b).T(), kernel.NewMat(b.Hi-b.Lo, k), simplex.NewSolver(k)
		for i := range w.Rows {
			gram := shared
			if p.Weights != nil {
				gram = observedGram(p.Weights, b.Lo+i, f.H)
			}
			switch constraint {
			case fit.Simplex:
				solver.Solve(w.Row(i), gram, projected.Row(i))
			case fit.Indicator:
				nearest(w.Row(i), gram, projected.Row(i))
			default:
				bestSingle(w.Row(i), gram, projected.Row(i))
			}
		}
		kernel.Transpose(b.Of(f.W), w)
	})
}

func observedGram(weights *pass.Matrix, row int, h kernel.Mat) kernel.Mat {
	observed, masked, gram := make([]float64, h.Cols), kernel.NewMat(h.Rows, h.Cols), kernel.NewMat(h.Rows, h.Rows)
	weights.ReadRow(observed, row)
	kernel.ScaleColumns(masked, h, observed)
	kernel.Gram(gram, masked, h, false)
	return gram
}

// maxTieShare is the relative margin by which a component must beat an earlier one to take a
// sample, so that rounding does not choose between equal ones.
const maxTieShare = 1e-12

// bestSingle gives the sample to the one component that explains most of it.
func bestSingle(w []float64, gram kernel.Mat, projected []float64) {
	best, explained := -1, 0.0
	for j, p := range projected {
		if g := gram.At(j, j); p > 0 && g > 0 && p*p/g > explained*(1+2*maxTieShare) {
			best, explained = j, p*p/g
		}
	}
	if best >= 0 {
		w[best] = projected[best] / gram.At(best, best)
	}
}

// nearest gives the sample to the component that is closest to it.
func nearest(w []float64, gram kernel.Mat, projected []float64) {
	best := 0
	for j, p := range projected {
		if 2*p-gram.At(j, j) > 2*projected[best]-gram.At(best, best) {
			best = j
		}
	}
	w[best] = 1
}

// Largest returns the component with the highest score for a sample, or the first of those that tie.
func Largest(scores kernel.Mat, sample int) (best int) {
	bar := math.Inf(-1)
	for j := range scores.Rows {
		if v := scores.At(j, sample); v > bar {
			best, bar = j, v+maxTieShare*math.Abs(v)
		}
	}
	return best
}
