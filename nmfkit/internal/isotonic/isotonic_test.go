package isotonic

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

// leastOnGrid returns the least weighted squared distance from y to a unimodal sequence whose values
// are multiples of step, by dynamic programming. It bounds the true least distance from above.
func leastOnGrid(y, weights []float64, step float64, levels int) float64 {
	rising, falling := make([]float64, levels), make([]float64, levels)
	for i, target := range y {
		for level := 1; level < levels; level++ {
			rising[level] = min(rising[level], rising[level-1])
		}
		best := math.Inf(1)
		for level := levels - 1; level >= 0; level-- {
			best = min(best, falling[level], rising[level])
			cost := weights[i] * math.Pow(target-step*float64(level), 2)
			falling[level], rising[level] = best+cost, rising[level]+cost
		}
	}
	return slices.Min(falling)
}

func TestUnimodalIsTheExactProjection(t *testing.T) {
	const step, levels = 0.002, 501
	random := rand.New(rand.NewPCG(1, 1))
	for trial := range 200 {
		n := 1 + trial%12
		y, weights := make([]float64, n), make([]float64, n)
		for i := range y {
			y[i], weights[i] = 1.2*random.Float64()-0.2, 0.1+random.Float64()
		}
		fitted := slices.Clone(y)
		NewFitter(n).Unimodal(fitted, weights, nil)
		distance := 0.0
		for i, v := range fitted {
			distance += weights[i] * (v - y[i]) * (v - y[i])
		}
		if least := leastOnGrid(y, weights, step, levels); SecondPeak(fitted) >= 0 || slices.Min(fitted) < 0 || distance > least+1e-12 {
			t.Fatalf("%v became %v, at %g, where %g is possible", y, fitted, distance, least)
		}
	}
}

func TestUnimodalKeepsKnownValues(t *testing.T) {
	free := math.NaN()
	y := []float64{3, 1, 5, 2, 4}
	NewFitter(len(y)).Unimodal(y, nil, []float64{free, 0.5, free, free, 1})
	if want := []float64{0.5, 0.5, 5, 2, 1}; !slices.Equal(y, want) {
		t.Errorf("got %v, want %v", y, want)
	}
}
