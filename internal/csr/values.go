package csr

import (
	"math"
	"slices"

	"github.com/nmfkit/nmfkit/internal/packed"
)

// Values is a list of numbers. They are in Double unless it is nil, then in Single unless that is, and else in Counts.
type Values struct {
	Counts []uint8
	Single []float32
	Double []float64
}

// SizeOf returns the fewest bytes in which v is stored.
func SizeOf(v float64) int {
	switch {
	case fitsCount(v):
		return 1
	case fitsSingle(v):
		return 4
	}
	return 8
}

// fitsSingle reports whether v comes back from float32 as it is. A subnormal float32 does
// not, since a fit has the processor read those as zero.
func fitsSingle(v float64) bool {
	const minNormal = 0x1p-126
	return float64(float32(v)) == v && (math.Abs(v) >= minNormal || v == 0) || math.IsNaN(v)
}

// fitsCount reports whether v comes back from a byte as it is.
func fitsCount(v float64) bool { return math.Float64bits(float64(uint8(v))) == math.Float64bits(v) }

// Size returns the bytes that a number takes.
func (s *Values) Size() int {
	switch {
	case s.Double != nil:
		return 8
	case s.Single != nil:
		return 4
	}
	return 1
}

// At returns the number at a place.
func (s *Values) At(p int) float64 {
	switch {
	case s.Double != nil:
		return s.Double[p]
	case s.Single != nil:
		return float64(s.Single[p])
	}
	return float64(s.Counts[p])
}

// Read fills dst with the numbers from a place on.
func (s *Values) Read(dst []float64, place int) {
	switch {
	case s.Double != nil:
		copy(dst, s.Double[place:])
	case s.Single != nil:
		packed.Widen(dst, s.Single[place:][:len(dst)])
	default:
		packed.WidenBytes(dst, s.Counts[place:][:len(dst)])
	}
}

// set changes the list to a wider type if its own would round v.
func (s *Values) set(p int, v float64) {
	switch {
	case s.Double != nil:
		s.Double[p] = v
	case s.Single != nil && fitsSingle(v):
		s.Single[p] = float32(v)
	case s.Single == nil && fitsCount(v):
		s.Counts[p] = uint8(v)
	default:
		s.widen(SizeOf(v))
		s.set(p, v)
	}
}

func (s *Values) widen(size int) {
	switch {
	case size == 4:
		*s = Values{Single: converted[float32](s.Counts, cap(s.Counts))}
	case s.Single == nil:
		*s = Values{Double: converted[float64](s.Counts, cap(s.Counts))}
	default:
		*s = Values{Double: converted[float64](s.Single, cap(s.Single))}
	}
}

func converted[To, From uint8 | float32 | float64](from []From, capacity int) []To {
	to := make([]To, len(from), capacity)
	for p, v := range from {
		to[p] = To(v)
	}
	return to
}

func (s *Values) append(v float64) {
	switch {
	case s.Double != nil:
		s.Double = append(s.Double, v)
	case s.Single != nil:
		s.Single = append(s.Single, 0)
		s.set(len(s.Single)-1, v)
	default:
		s.Counts = append(s.Counts, 0)
		s.set(len(s.Counts)-1, v)
	}
}

func (s *Values) swap(p, q int) {
	first, second := s.At(p), s.At(q)
	s.set(p, second)
	s.set(q, first)
}

// slice views the numbers from lo up to hi.
func (s *Values) slice(lo, hi int) Values {
	switch {
	case s.Double != nil:
		return Values{Double: s.Double[lo:hi]}
	case s.Single != nil:
		return Values{Single: s.Single[lo:hi]}
	}
	return Values{Counts: s.Counts[lo:hi]}
}

// reset makes room for that many numbers of the other list's type, in the memory that s has if it is enough.
func (s *Values) reset(length int, like *Values) {
	switch {
	case like.Double != nil:
		*s = Values{Double: resize(&s.Double, length)}
	case like.Single != nil:
		*s = Values{Single: resize(&s.Single, length)}
	default:
		*s = Values{Counts: resize(&s.Counts, length)}
	}
}

// write copies the numbers of a list of the same type, from lo up to hi, to the places from the given one on.
func (s *Values) write(from *Values, lo, hi, place int) {
	switch {
	case s.Double != nil:
		copy(s.Double[place:], from.Double[lo:hi])
	case s.Single != nil:
		copy(s.Single[place:], from.Single[lo:hi])
	default:
		copy(s.Counts[place:], from.Counts[lo:hi])
	}
}

// singlesFitCounts reports whether the list is of float32, and bytes would do.
func (s *Values) singlesFitCounts() bool {
	return s.Single != nil && !slices.ContainsFunc(s.Single, func(v float32) bool { return !fitsCount(float64(v)) })
}
