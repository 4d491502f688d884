package fit

import (
	"github.com/nmfkit/nmfkit/nmfkit/internal/kernel"
	"github.com/nmfkit/nmfkit/nmfkit/internal/pass"
)

// Prior is one side of a penalty that draws WH toward a matrix of rank one,
//
//	½·Σ_ij u_i·v_j·(a_i·b_j − (WH)_ij)²,
//
// where a and u are the Levels and Weights of W's side, and b and v those of H's. It
// concerns the product alone, so the scale of a component stays free, and it is computed
// from Gram matrices, so sparse data stays sparse. The zero value is no penalty.
type Prior struct{ Levels, Weights []float64 }

// HasPrior reports whether the objective includes a Prior.
func (p Problem) HasPrior() bool { return p.W.Prior.Weights != nil }

// Part returns the prior of a block's rows.
func (p Prior) Part(b *pass.Block) Prior { return Prior{b.Part(p.Levels), b.Part(p.Weights)} }

// PriorSums is what one factor F contributes to a Prior. Given those of H, the gradient
// at column i of W is u_i·(Gram·w_i − a_i·Cross), and likewise with the sides exchanged.
type PriorSums struct {
	// Gram is F·diag(weights)·Fᵀ, and Cross is F·diag(weights)·levels.
	Gram  kernel.Mat
	Cross []float64

	prior    Prior
	shard    *pass.Shard
	squares  float64 // Σ weight·level².
	weighted kernel.Mat
}

// NewPriorSums returns room for the sums of a factor of rank k.
func NewPriorSums(prior Prior, k int, shard *pass.Shard) *PriorSums {
	s := &PriorSums{
		Gram: kernel.NewMat(k, k), Cross: make([]float64, k),
		prior: prior, shard: shard, weighted: kernel.NewMat(k, len(prior.Levels)),
	}
	for i, level := range prior.Levels {
		s.squares += prior.Weights[i] * level * level
	}
	s.squares = shard.Total(s.squares)
	return s
}

// Set computes the sums of f.
func (s *PriorSums) Set(f kernel.Mat) {
	kernel.ScaleColumns(s.weighted, f, s.prior.Weights)
	kernel.Gram(s.Gram, s.weighted, f, false)
	for j := range s.Cross {
		s.Cross[j] = kernel.Inner(s.weighted.RowRange(j, j+1), kernel.Vector(s.prior.Levels))
	}
	s.shard.Sum(s.Gram)
	s.shard.Sum(kernel.Vector(s.Cross))
}

// Penalty returns the prior's value, given the sums of the other factor.
func (s *PriorSums) Penalty(other *PriorSums) float64 {
	cross := 0.0
	for j, c := range s.Cross {
		cross += c * other.Cross[j]
	}
	return max(0, s.squares*other.squares-2*cross+kernel.Inner(s.Gram, other.Gram)) / 2
}

// AddGradient adds the gradient at some columns f of the other factor, whose prior is
// own, as push − pull.
func (s *PriorSums) AddGradient(pull, push, f kernel.Mat, own Prior) {
	for j, cross := range s.Cross {
		pulls, pushes := pull.Row(j), push.Row(j)
		for i, weight := range own.Weights {
			pulls[i] += weight * own.Levels[i] * cross
		}
		for l, g := range s.Gram.Row(j) {
			for i, v := range f.Row(l) {
				pushes[i] += own.Weights[i] * g * v
			}
		}
	}
}
