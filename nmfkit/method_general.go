package nmfkit

import (
	"cmp"
	"fmt"

	"gonum.org/v1/gonum/mat"

	"github.com/nmfkit/nmfkit/nmfkit/internal/solver/regularized"
)

// GeneralForm is the objective of Pav's equation 3, for [Multiplicative] and
// [Additive]. With E = X − WH, the loss is ½⟨E, RowWeights·E·ColumnWeights⟩, and the
// penalties here add to the builder's. Any matrix may be nil, or sparse, and none
// may have a negative entry.
//
// [Model.Transform] is an error for a model that was fitted with either weight
// matrix, or with a penalty here on W.
type GeneralForm struct {
	// RowWeights (samples × samples) and ColumnWeights (features × features) are
	// symmetric and positive semidefinite; the latter is checked up to 2048×2048.
	// Each takes the place of the builder's setter.
	RowWeights, ColumnWeights mat.Matrix
	// W and H are the penalties on each factor.
	W, H FactorPenalty
}

// FactorPenalty adds ⟨L1, M⟩ + ½·Σ ⟨M, Left·M·Right⟩ for a factor M, as [Model.Raw] returns it.
type FactorPenalty struct {
	// L1 has the shape of the factor.
	L1 mat.Matrix
	// Terms are summed.
	Terms []QuadraticTerm
}

// QuadraticTerm is a pair of symmetric matrices. Nil stands for the identity.
type QuadraticTerm struct{ Left, Right mat.Matrix }

func (g GeneralForm) algorithm(rule regularized.Rule, featureOverlap float64) regularized.Algorithm {
	var a regularized.Algorithm
	a.Rule, a.Invalid = rule.WithDefaults()
	a.Invalid = cmp.Or(a.Invalid, nonNegative("FeatureOverlap", featureOverlap))
	read := func(name string, m mat.Matrix) regularized.Matrix {
		matrix, err := namedMatrix("General."+name, m)
		a.Invalid = cmp.Or(a.Invalid, err)
		return matrix
	}
	a.W = regularized.Form{Weights: read("RowWeights", g.RowWeights), Linear: read("W.L1", g.W.L1), Transposed: true}
	a.H = regularized.Form{Weights: read("ColumnWeights", g.ColumnWeights), Linear: read("H.L1", g.H.L1), ColumnOverlap: featureOverlap}
	for i, t := range g.W.Terms {
		name := fmt.Sprintf("W.Terms[%d].", i)
		a.W.Terms = append(a.W.Terms, regularized.Term{Columns: read(name+"Left", t.Left), Components: read(name+"Right", t.Right)})
	}
	for i, t := range g.H.Terms {
		name := fmt.Sprintf("H.Terms[%d].", i)
		a.H.Terms = append(a.H.Terms, regularized.Term{Components: read(name+"Left", t.Left), Columns: read(name+"Right", t.Right)})
	}
	return a
}

// namedMatrix passes a matrix that was not set.
func namedMatrix(name string, m mat.Matrix) (regularized.Matrix, error) {
	if isNil(m) {
		return regularized.Matrix{}, nil
	}
	data := NewData(m)
	if err := checkShape(name, data, -1, -1); err != nil {
		return regularized.Matrix{}, err
	}
	return regularized.Matrix{Name: name, Cells: data.matrix()}, nil
}
