package format

import (
	"cmp"
	"iter"

	"github.com/nmfkit/nmfkit/internal/packed"
)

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

// scanTogether passes the first n numbers of the vectors to visit, in batches of one length
// that start at the given place. The batches are valid only during the call.
func scanTogether(vectors []Vector, n int, visit func(first int, batches [][]float64) error) error {
	cursors := make([]*cursor, len(vectors))
	for k, v := range vectors {
		cursors[k] = newCursor(v)
		defer cursors[k].stop()
	}
	batches := make([][]float64, len(vectors))
	for first := 0; first < n; {
		length := n - first
		for _, c := range cursors {
			if !c.refill() {
				return cmp.Or(c.err, packed.ErrShort)
			}
			length = min(length, len(c.pending))
		}
		for k, c := range cursors {
			batches[k], c.pending = c.pending[:length], c.pending[length:]
		}
		if err := visit(first, batches); err != nil {
			return err
		}
		first += length
	}
	for _, c := range cursors {
		c.stop() // The scan runs to its end, where a checksum may be.
		if c.err != nil {
			return c.err
		}
	}
	return nil
}

// cursor turns the scan of a vector into batches that are asked for.
type cursor struct {
	pending []float64
	next    func() ([]float64, bool)
	stop    func()
	// err is set once the scan has ended.
	err error
}

func newCursor(v Vector) *cursor {
	c := &cursor{}
	c.next, c.stop = iter.Pull(func(yield func([]float64) bool) {
		isWanted := true
		c.err = v.Scan(func(values []float64) { isWanted = isWanted && yield(values) })
	})
	return c
}

// refill reports whether there are pending numbers.
func (c *cursor) refill() bool {
	for hasMore := true; hasMore && len(c.pending) == 0; {
		c.pending, hasMore = c.next()
	}
	return len(c.pending) > 0
}
