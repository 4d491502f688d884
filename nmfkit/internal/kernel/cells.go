package kernel

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// Extrapolate stores F in previous, and moves F on by beta times the change since
// then, stopping at zero.
func Extrapolate(f, previous Mat, beta float64) {
	for i := range f.Rows {
		active.extrapolate(f.Row(i), previous.Row(i), beta)
	}
}

// Ratio replaces each entry of model with x/max(model, floor). The floor is positive.
func Ratio(model, x Mat, floor float64) {
	for i := range x.Rows {
		active.ratio(model.Row(i), x.Row(i), floor)
	}
}

// RatioSums is Ratio for X ≥ 0, and also returns Σ x·log(ratio) and Σ x·model.
func RatioSums(model, x Mat, floor float64) (logs, cross float64) {
	for i := range x.Rows {
		l, c := active.ratioSums(model.Row(i), x.Row(i), floor)
		logs, cross = logs+l, cross+c
	}
	return logs, cross
}

// SquaredDistance returns ‖A − B‖².
func SquaredDistance(a, b Mat) (sum float64) {
	for i := range a.Rows {
		sum += active.squaredDistance(a.Row(i), b.Row(i))
	}
	return sum
}

// Inner returns the sum of the products of the entries of A and B.
func Inner(a, b Mat) (sum float64) {
	for i := range a.Rows {
		sum += floats.Dot(a.Row(i), b.Row(i))
	}
	return sum
}

// Sum adds up the entries of A. Unlike that of floats.Sum, its rounding does not
// depend on where they lie in memory.
func Sum(a Mat) (sum float64) {
	for i := range a.Rows {
		row, _, _ := Moments(a.Row(i))
		sum += row
	}
	return sum
}

// Moments returns the sums of the entries, of their squares, and of those below zero.
func Moments(x []float64) (sum, squares, below float64) { return active.moments(x) }

// AddScaled adds scale·B to A.
func AddScaled(a Mat, scale float64, b Mat) {
	for i := range a.Rows {
		floats.AddScaled(a.Row(i), scale, b.Row(i))
	}
}

// Scale multiplies A by a number.
func Scale(a Mat, scale float64) {
	for i := range a.Rows {
		floats.Scale(scale, a.Row(i))
	}
}

// ScaleColumns sets dst to src with each column times its weight.
func ScaleColumns(dst, src Mat, weights []float64) {
	for i := range dst.Rows {
		active.multiply(dst.Row(i), src.Row(i), weights)
	}
}

func extrapolateGo(f, previous []float64, beta float64) {
	for i, v := range f {
		f[i], previous[i] = max(0, v+beta*(v-previous[i])), v
	}
}

func ratioGo(model, x []float64, floor float64) {
	for i, v := range x {
		model[i] = v / max(model[i], floor)
	}
}

func ratioSumsGo(model, x []float64, floor float64) (logs, cross float64) {
	for i, v := range x {
		cross += v * model[i]
		model[i] = v / max(model[i], floor)
		if model[i] > 0 {
			logs += v * math.Log(model[i])
		}
	}
	return logs, cross
}

func squaredDistanceGo(a, b []float64) (sum float64) {
	for i, v := range a {
		sum += (v - b[i]) * (v - b[i])
	}
	return sum
}

func momentsGo(x []float64) (sum, squares, below float64) {
	for _, v := range x {
		sum, squares = sum+v, squares+v*v
		if v < 0 {
			below += v
		}
	}
	return sum, squares, below
}

func multiplyGo(dst, a, b []float64) {
	for i := range dst {
		dst[i] = a[i] * b[i]
	}
}
