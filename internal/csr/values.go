package csr

import (
	"math"

	"github.com/nmfkit/nmfkit/internal/packed"
)

// values is a list of numbers that is held as float32 until one is set that float32 would round.
type values struct {
	single []float32
	double []float64 // In use unless it is nil.
}

func makeValues(length, capacity int) values {
	return values{single: make([]float32, length, capacity)}
}

// FitsSingle reports whether v comes back from float32 as it is. A subnormal float32 does
// not, since a fit has the processor read those as zero.
func FitsSingle(v float64) bool {
	const minNormal = 0x1p-126
	return float64(float32(v)) == v && (math.Abs(v) >= minNormal || v == 0) || math.IsNaN(v)
}

func (s *values) at(p int) float64 {
	if s.double != nil {
		return s.double[p]
	}
	return float64(s.single[p])
}

func (s *values) set(p int, v float64) {
	if s.double == nil {
		if FitsSingle(v) {
			s.single[p] = float32(v)
			return
		}
		s.double = make([]float64, len(s.single), cap(s.single))
		packed.Widen(s.double, s.single)
		s.single = nil
	}
	s.double[p] = v
}

func (s *values) append(v float64) {
	if s.double != nil {
		s.double = append(s.double, v)
		return
	}
	s.single = append(s.single, 0)
	s.set(len(s.single)-1, v)
}

func (s *values) swap(p, q int) {
	if s.double != nil {
		s.double[p], s.double[q] = s.double[q], s.double[p]
	} else {
		s.single[p], s.single[q] = s.single[q], s.single[p]
	}
}

// slice views the numbers from lo up to hi.
func (s *values) slice(lo, hi int) values {
	if s.double != nil {
		return values{double: s.double[lo:hi]}
	}
	return values{single: s.single[lo:hi]}
}

// between returns the numbers from lo up to hi, in the buffer if they must be converted.
func (s *values) between(lo, hi int, buffer *[]float64) []float64 {
	if s.double != nil {
		return s.double[lo:hi]
	}
	converted := resize(buffer, hi-lo)
	packed.Widen(converted, s.single[lo:hi])
	return converted
}

// resize returns the first n elements of the buffer, which it replaces if it is too short.
func resize[T int | int32 | float64](buffer *[]T, n int) []T {
	if len(*buffer) < n || *buffer == nil {
		*buffer = make([]T, n+n/4)
	}
	return (*buffer)[:n]
}
