// Package input turns a user's cells and weights into a problem, or says what is
// wrong with them.
package input

import (
	"fmt"
	"math"
	"slices"

	"github.com/nmfkit/nmfkit/internal/errkind"
	"github.com/nmfkit/nmfkit/nmfkit/internal/fit"
	"github.com/nmfkit/nmfkit/nmfkit/internal/pass"
	"github.com/nmfkit/nmfkit/nmfkit/internal/warning"
)

// maxMinorMissingShare bounds the share of the cells that may be missing with only a minor warning.
const maxMinorMissingShare = 0.05

// Request is the cells as the user gave them.
type Request struct {
	// Problem has X and Weights as given, and all that is not measured from them.
	Problem fit.Problem
	// Deviations holds the error bar of each cell, in place of Weights, or is nil.
	Deviations *pass.Matrix
	// Robust puts off judging the size of the negative cells, which may be outliers, to CheckCleanedSigns.
	Robust bool
	// Floor is the least value that a cell is read as, or nil.
	Floor *float64
	// Method takes or refuses negative cells.
	Method fit.Traits
	// RowByRow leaves out the checks of the matrix as a whole, under which one row's fate
	// would depend on the others.
	RowByRow bool
	// Place names a cell for a message.
	Place func(i, j int) string
}

// Prepare returns the problem, with its missing cells set aside, and what the user
// should know of it. The processes that share X all get the same warnings and error.
func Prepare(r Request) (p fit.Problem, warnings []warning.Warning, err error) {
	if r.Deviations != nil {
		r.Problem.Weights, err = r.weightsOfDeviations()
		if err != nil {
			return p, nil, err
		}
		r.Problem.HasErrorBars = true
	}
	p = r.Problem
	moments := fit.MomentsOf(p.X, p.Threads)
	finite := !math.IsNaN(moments.Squares) && !math.IsInf(moments.Squares, 0)
	p.WeightedX = p.X
	if !finite || p.Weights != nil {
		var missing int
		p, missing, err = r.setGapsAside()
		if err != nil {
			return p, nil, err
		}
		if missing > 0 {
			rows, cols := p.X.WholeDims()
			counted := warning.New(warning.MissingCells, "%s missing (NaN): the fit and its error cover the other cells", cells(missing))
			warnings = append(warnings, counted.MinorIf(float64(missing) <= maxMinorMissingShare*float64(rows)*float64(cols)))
		}
	}
	if r.Floor != nil && (*r.Floor > 0 || moments.Signed || !finite) {
		if moments.Signed || !finite {
			if advice := SentinelAdvice(p); advice != "" {
				warnings = append(warnings, warning.New(warning.DoubtfulData, "negative cells are read as %v, but %s", *r.Floor, advice))
			}
		}
		p, err = raise(p, *r.Floor)
		if err != nil {
			return p, nil, err
		}
	}
	if p.X != r.Problem.X {
		moments = fit.MomentsOf(p.X, p.Threads)
	}
	if p.Weights != nil && p.WeightedX != p.X {
		p.WeightedX = times(p.X, p.Weights)
	}
	p = p.WithMoments(moments)
	if err := checkSize(p); err != nil && !r.RowByRow {
		return p, nil, err
	}
	if moments.Signed || p.Beta <= 0 {
		aboutSigns, err := r.checkSigns(p)
		if err != nil {
			return p, nil, err
		}
		warnings = append(warnings, aboutSigns...)
	}
	return p, warnings, nil
}

func cells(count int) string {
	if count == 1 {
		return "1 cell is"
	}
	return fmt.Sprintf("%d cells are", count)
}

// checkSize refuses data whose sums of products would overflow or underflow.
func checkSize(p fit.Problem) error {
	const maxSumOfSquares = 1e140
	if p.SumOfSquares > 1/maxSumOfSquares && p.SumOfSquares < maxSumOfSquares && p.WeightedSumOfSquares > 0 {
		return nil
	}
	largest := 0.0
	p.X.Each(func(_, _ int, v float64) { largest = max(largest, math.Abs(v)) })
	largest = slices.Max(p.X.RowShard.Each(largest))
	if largest == 0 || p.SumOfSquares > 1/maxSumOfSquares && p.WeightedSumOfSquares == 0 {
		return errkind.Errorf(errkind.ErrData, "nmfkit: no observed cell with any weight is above zero, so there is nothing to factor: "+
			"check the data and the weights (all are zero or missing)")
	}
	return errkind.Errorf(errkind.ErrData, "nmfkit: the largest cell is %.3g, too far from 1 to compute with: divide the data by that", largest)
}

// raise lifts the observed cells to the floor.
func raise(p fit.Problem, floor float64) (fit.Problem, error) {
	if floor > 0 && p.X.IsSparse() {
		return p, errkind.Errorf(errkind.ErrUnsupported, "nmfkit: a Floor above 0 would make sparse data dense: pass a dense matrix, or drop the floor")
	}
	if p.X.IsStreamed() && p.Weights == nil {
		p.X = p.X.Floored(floor)
		p.WeightedX = p.X
		return p, nil
	}
	observed, plain := observedIn(p), p.WeightedX == p.X
	p.X = p.X.Map(func(i, j int, v float64) float64 {
		if v < floor && observed(i, j) {
			return floor
		}
		return v
	})
	if plain {
		p.WeightedX = p.X
	}
	return p, nil
}

func observedIn(p fit.Problem) func(i, j int) bool {
	return func(i, j int) bool { return p.Weights == nil || p.Weights.At(i, j) > 0 }
}

func times(x, weights *pass.Matrix) *pass.Matrix {
	return x.Map(func(i, j int, v float64) float64 { return v * weights.At(i, j) })
}

// Weighted is Prepare for dense cells and weights that are known to be sound, with
// a cell of 0 wherever its weight is.
func Weighted(p fit.Problem) fit.Problem {
	binary := true
	gaps := mask(p.Weights, func(_, _ int, w float64) bool {
		binary = binary && (w == 0 || w == 1)
		return w == 0
	})
	if binary {
		p.Weights, p.WeightedX = gaps, p.X
	} else {
		p.WeightedX = times(p.X, p.Weights)
	}
	return p.Measured()
}
