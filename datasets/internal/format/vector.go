package format

import "github.com/nmfkit/nmfkit/internal/packed"

// Vector is a run of numbers that need not be in memory.
type Vector interface {
	Len() int
	// Scan passes all Len numbers to visit, in order and some at a time. Visit must not keep or change the slice.
	Scan(visit func(values []float64)) error
}

// Floats is a Vector in memory.
type Floats []float64

// Len returns the number of values.
func (f Floats) Len() int { return len(f) }

// Scan passes all the values at once.
func (f Floats) Scan(visit func(values []float64)) error {
	visit(f)
	return nil
}

// Collect reads a vector into memory.
func Collect(v Vector) ([]float64, error) {
	all, err := packed.Allocate(v.Len())
	if err != nil {
		return nil, err
	}
	rest := all
	return all, v.Scan(func(values []float64) { rest = rest[copy(rest, values):] })
}

// scanFirst passes each of the first n numbers of a vector to visit, with its place.
func scanFirst(v Vector, n int, visit func(place int, value float64)) error {
	place := 0
	return v.Scan(func(values []float64) {
		for _, value := range values[:min(len(values), n-place)] {
			visit(place, value)
			place++
		}
	})
}
