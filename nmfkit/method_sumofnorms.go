package nmfkit

import (
	"cmp"
	"errors"

	"github.com/nmfkit/nmfkit/nmfkit/internal/fit"
	"github.com/nmfkit/nmfkit/nmfkit/internal/solver/son"
)

// SumOfNorms finds the rank by fusing spare components, as in Ang, Hamed and
// De Sterck, "Sum-of-norms regularized Nonnegative Matrix Factorization". From MaxRank
// components h_j, with each row of W summing to 1, it minimizes
//
//	½‖X − WH‖² + λ·Σ_{i<j} ‖h_i − h_j‖ + γ·Σ max(−H, 0).
//
// It suits mixtures in which each component occurs nearly pure, and sparse data.
//
// The zero value chooses the penalty: it follows a path of them, on a sample of the
// rows if there are many, and takes the rank at the last knee of the error. See
// [Model.Path] and [Model.AtRank]. Where the samples vary in brightness too much to
// be mixtures, it drops the constraint on the sums. MaxIter, Tol and the trace concern
// the last stage, which takes the chosen components to all samples.
//
// With Lambda set it is the paper's solver, which applies its weights twice. With r
// components to begin with, and σ = (r−1)·Lambda + Gamma, it in effect has λ = Lambda²/σ
// and γ = Gamma²/σ: both are Lambda/r if Gamma is unset. The trace holds the objective as
// the paper prints it, with λ = Lambda and γ = Gamma, and may rise. The methods of package
// baseline apply their Lambda in full.
//
// With Lambda set, components that end
// within 5% of a typical sample's norm are merged, and those that close to a
// mixture of the others are pruned. If that takes a dark component away, the rows
// of W sum to at most 1. [Model.Raw] has all components as the solver left them.
type SumOfNorms struct {
	// Lambda is the paper's weight on the distances between components, in the data's
	// units. About Lambda/MaxRank of it takes effect: see above.
	Lambda float64
	// Gamma weighs the negative entries of H. It needs Lambda, and equals it if unset.
	Gamma float64
}

// Algorithm makes this a [Method]. Programs cannot call it.
func (s SumOfNorms) Algorithm(fit.Seal) fit.Algorithm {
	switch {
	case s.Lambda != 0:
		return son.Given{Name: "SumOfNorms", Lambda: s.Lambda, Gamma: cmp.Or(s.Gamma, s.Lambda)}
	case s.Gamma != 0:
		return son.Automatic{Invalid: errors.New("nmfkit: SumOfNorms has a Gamma but no Lambda: set both, or neither to have the penalty chosen")}
	}
	return son.Automatic{}
}
