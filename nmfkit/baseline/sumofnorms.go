package baseline

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/nmfkit/nmfkit/nmfkit/internal/fit"
	"github.com/nmfkit/nmfkit/nmfkit/internal/kernel"
	"github.com/nmfkit/nmfkit/nmfkit/internal/solver/son"
)

// ADMM is nmfkit.SumOfNorms at a given penalty, with each component updated by 20 steps
// of the alternating direction method of multipliers in place of a proximal average.
//
// Like [Nesterov] and [Subgradient], it holds H ≥ 0 exactly, and so has no Gamma.
type ADMM struct {
	// Lambda weighs the distances between components. Unset, it is 2^-7.5 times
	// ‖X‖·√samples/MaxRank.
	Lambda float64
}

// Nesterov is like [ADMM], with accelerated gradient steps on distances that are
// smoothed within 1% of a typical sample's norm.
type Nesterov struct {
	// Lambda is as for [ADMM].
	Lambda float64
}

// Subgradient is like [ADMM], with projected subgradient steps that shrink as 1/t.
type Subgradient struct {
	// Lambda is as for [ADMM].
	Lambda float64
}

// Algorithm implements nmfkit.Method.
func (a ADMM) Algorithm(fit.Seal) fit.Algorithm {
	return son.Given{Name: "ADMM", Lambda: a.Lambda, NewRule: admmRule}
}

// Algorithm implements nmfkit.Method.
func (n Nesterov) Algorithm(fit.Seal) fit.Algorithm {
	return son.Given{Name: "Nesterov", Lambda: n.Lambda, NewRule: nesterovRule}
}

// Algorithm implements nmfkit.Method.
func (s Subgradient) Algorithm(fit.Seal) fit.Algorithm {
	return son.Given{Name: "Subgradient", Lambda: s.Lambda, NewRule: subgradientRule}
}

const stepsPerComponent = 20

// admmRule gives the component a copy for each of the others, with a scaled multiplier.
func admmRule(s son.Setting) son.Rule {
	copies, multipliers := kernel.NewMat(s.Rank, s.Features), kernel.NewMat(s.Rank, s.Features)
	sum, others := make([]float64, s.Features), float64(s.Rank-1)
	return func(h kernel.Mat, j int, a float64, v []float64) {
		own, weight := h.Row(j), a/max(others, 1)
		multipliers.Fill(0)
		for range stepsPerComponent {
			floats.ScaleTo(sum, a, v)
			for l := range h.Rows {
				if l == j {
					continue
				}
				x, u := copies.Row(l), multipliers.Row(l)
				floats.Sub(floats.SubTo(x, own, u), h.Row(l))
				floats.Scale(max(0, 1-s.Lambda/(weight*math.Sqrt(floats.Dot(x, x)))), x)
				floats.Add(x, h.Row(l))
				floats.Add(u, x)
				floats.AddScaled(sum, weight, u)
			}
			for i, total := range sum {
				own[i] = max(0, total/(a+weight*others))
			}
			for l := range h.Rows {
				if l != j {
					floats.Sub(multipliers.Row(l), own)
				}
			}
		}
	}
}

func nesterovRule(s son.Setting) son.Rule {
	extrapolated, gradient := make([]float64, s.Features), make([]float64, s.Features)
	smoothing := 0.01 * s.Scale
	return func(h kernel.Mat, j int, a float64, v []float64) {
		own, lipschitz := h.Row(j), a+s.Lambda*float64(s.Rank-1)/smoothing
		momentum := (math.Sqrt(lipschitz) - math.Sqrt(a)) / (math.Sqrt(lipschitz) + math.Sqrt(a))
		copy(extrapolated, own)
		for range stepsPerComponent {
			floats.Scale(a, floats.SubTo(gradient, extrapolated, v))
			addDistanceGradients(gradient, extrapolated, h, j, s.Lambda, smoothing)
			for i, g := range gradient {
				next := max(0, extrapolated[i]-g/lipschitz)
				own[i], extrapolated[i] = next, next+momentum*(next-own[i])
			}
		}
	}
}

func subgradientRule(s son.Setting) son.Rule {
	gradient := make([]float64, s.Features)
	return func(h kernel.Mat, j int, a float64, v []float64) {
		own := h.Row(j)
		for step := range stepsPerComponent {
			floats.Scale(a, floats.SubTo(gradient, own, v))
			addDistanceGradients(gradient, own, h, j, s.Lambda, 0)
			for i, g := range gradient {
				own[i] = max(0, own[i]-g/(a*float64(step+1)))
			}
		}
	}
}

// addDistanceGradients adds the gradient at a point of λ times its distances from the rows of h but
// row j. Within the smoothing, a distance counts as a quadratic.
func addDistanceGradients(gradient, at []float64, h kernel.Mat, j int, lambda, smoothing float64) {
	for l := range h.Rows {
		distance := max(smoothing, math.Sqrt(kernel.SquaredDistance(kernel.Vector(at), h.RowRange(l, l+1))))
		if l == j || distance == 0 {
			continue
		}
		for i, other := range h.Row(l) {
			gradient[i] += lambda / distance * (at[i] - other)
		}
	}
}
