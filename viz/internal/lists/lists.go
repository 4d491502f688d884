// Package lists chooses among, and summarizes, the values of a slice.
package lists

import (
	"cmp"
	"math"
	"slices"

	"github.com/nmfkit/nmfkit/viz/internal/figure"
)

// Indices returns 0, 1, …, n-1.
func Indices(n int) []int {
	out := make([]int, n)
	for i := range out {
		out[i] = i
	}
	return out
}

// Counting returns n numbers, from first upward.
func Counting(first, n int) []float64 {
	out := make([]float64, n)
	for i := range out {
		out[i] = float64(first + i)
	}
	return out
}

// Spaced returns at most limit of n indices, evenly spread.
func Spaced(n, limit int) []int {
	which := Indices(min(n, limit))
	for at := range which {
		which[at] = at * n / len(which)
	}
	return which
}

// Pick returns the values at the given indices.
func Pick[T any](values []T, which []int) []T {
	out := make([]T, len(which))
	for at, i := range which {
		out[at] = values[i]
	}
	return out
}

// Largest returns the indices of the n largest values, largest first.
func Largest(values []float64, n int) []int {
	order := Indices(len(values))
	slices.SortStableFunc(order, func(i, j int) int { return cmp.Compare(values[j], values[i]) })
	return order[:min(n, len(order))]
}

// LargestPositive is like Largest, but leaves out zeros unless there is nothing else.
func LargestPositive(values []float64, n int) []int {
	top := Largest(values, n)
	for len(top) > 1 && values[top[len(top)-1]] <= 0 {
		top = top[:len(top)-1]
	}
	return top
}

// Quantile returns the value that a fraction of the finite values do not exceed, or NaN.
func Quantile(values []float64, fraction float64) float64 {
	sorted := slices.DeleteFunc(slices.Clone(values), func(v float64) bool { return !figure.Finite(v) })
	if len(sorted) == 0 {
		return math.NaN()
	}
	slices.Sort(sorted)
	return sorted[int(math.Round(fraction*float64(len(sorted)-1)))]
}

// AllWhole reports whether every value is a whole number.
func AllWhole(values []float64) bool {
	return !slices.ContainsFunc(values, func(v float64) bool { return v != float64(int64(v)) })
}

// Cloned copies the lists, since a chart is drawn later and a caller may reuse them meanwhile.
func Cloned[T any](lists [][]T) [][]T {
	out := make([][]T, len(lists))
	for i, list := range lists {
		out[i] = slices.Clone(list)
	}
	return out
}
