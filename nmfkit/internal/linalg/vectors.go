package linalg

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/nmfkit/nmfkit/nmfkit/internal/kernel"
)

// Ones returns n ones.
func Ones(n int) []float64 { return slices.Repeat([]float64{1}, n) }

// Squares returns the square of each value.
func Squares(values []float64) []float64 {
	return floats.MulTo(make([]float64, len(values)), values, values)
}

// Reciprocals returns one over each value.
func Reciprocals(values []float64) []float64 {
	result := Ones(len(values))
	floats.Div(result, values)
	return result
}

// NonZeros counts the entries of m that are not zero.
func NonZeros(m kernel.Mat) (count int) {
	for i := range m.Rows {
		count += floats.Count(func(v float64) bool { return v != 0 }, m.Row(i))
	}
	return count
}
