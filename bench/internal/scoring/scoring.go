// Package scoring holds what the benchmarks of accuracy share: filling a matrix, summarizing scores and heading a table.
package scoring

import (
	"fmt"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// Tabulate returns the matrix with those cells.
func Tabulate(rows, cols int, cell func(i, j int) float64) *mat.Dense {
	m := mat.NewDense(rows, cols, nil)
	m.Apply(func(i, j int, _ float64) float64 { return cell(i, j) }, m)
	return m
}

// Mean returns the mean of the values.
func Mean(values []float64) float64 { return floats.Sum(values) / float64(len(values)) }

// Median returns the middle value, or the mean of the two in the middle.
func Median(values []float64) float64 {
	sorted := slices.Sorted(slices.Values(values))
	return (sorted[(len(sorted)-1)/2] + sorted[len(sorted)/2]) / 2
}

// PrintHeader starts a Markdown table.
func PrintHeader(columns ...string) {
	fmt.Printf("\n| %s |\n|%s\n", strings.Join(columns, " | "), strings.Repeat("---|", len(columns)))
}
