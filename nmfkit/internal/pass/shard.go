package pass

import (
	"fmt"
	"slices"

	"github.com/nmfkit/nmfkit/internal/errkind"
	"github.com/nmfkit/nmfkit/nmfkit/internal/kernel"
)

// A Shard is one process's part of a side that is spread over a cluster. A nil
// *Shard is the whole side, on which every method does what is right for that.
//
// Its methods, but for First, wait for the other processes. So a branch that leads
// to one must depend only on what all of them know alike.
type Shard struct {
	// Offset is the place of this process's first row among all Whole of them.
	Offset, Whole int
	// Process counts from 0, of Processes in all, in the order of their rows.
	Process, Processes int
	// AllReduce replaces values with their sums over all processes.
	AllReduce func(values []float64)
}

func (s *Shard) whole(local int) int {
	if s == nil {
		return local
	}
	return s.Whole
}

// First returns the place of this process's first row among all.
func (s *Shard) First() int {
	if s == nil {
		return 0
	}
	return s.Offset
}

// Sum adds m up over all processes, in place.
func (s *Shard) Sum(m kernel.Mat) {
	switch {
	case s == nil || m.Rows == 0 || m.Cols == 0:
	case m.Rows == 1 || m.Stride == m.Cols:
		s.AllReduce(m.Data[:m.Rows*m.Cols])
	default:
		packed := kernel.Mat{Rows: m.Rows, Cols: m.Cols, Stride: m.Cols, Data: make([]float64, m.Rows*m.Cols)}
		packed.Copy(m)
		s.AllReduce(packed.Data)
		m.Copy(packed)
	}
}

// Total returns the sum of v over all processes.
func (s *Shard) Total(v float64) float64 {
	if s == nil {
		return v
	}
	values := []float64{v}
	s.AllReduce(values)
	return values[0]
}

// Count is Total for a count.
func (s *Shard) Count(n int) int { return int(s.Total(float64(n))) }

// Any reports whether the condition holds on some process.
func (s *Shard) Any(holds bool) bool {
	if holds {
		return s.Total(1) > 0
	}
	return s.Total(0) > 0
}

// Each returns every process's v, in their order.
func (s *Shard) Each(v float64) []float64 {
	if s == nil {
		return []float64{v}
	}
	all := make([]float64, s.Processes)
	all[s.Process] = v
	s.AllReduce(all)
	return all
}

// Least returns the least v of any process, and the text of the first that has it.
func (s *Shard) Least(v float64, text string) (float64, string) {
	if s == nil {
		return v, text
	}
	all := s.Each(v)
	least := slices.Min(all)
	if slices.Index(all, least) != s.Process {
		text = ""
	}
	letters := make([]float64, max(0, s.Count(len(text))))
	for i := range min(len(text), len(letters)) {
		letters[i] = float64(text[i])
	}
	s.Sum(kernel.Vector(letters))
	heard := make([]byte, len(letters))
	for i, letter := range letters {
		heard[i] = byte(letter)
	}
	return least, string(heard)
}

// Agree returns the error of the first process that has one, on all of them.
func (s *Shard) Agree(err error) error {
	if s == nil || !s.Any(err != nil) {
		return err
	}
	if err == nil {
		_, text := s.Least(1, "")
		return errkind.Decode(text)
	}
	err = fmt.Errorf("%w (on process %d)", err, s.Process)
	if _, text := s.Least(0, errkind.Encode(err)); text != errkind.Encode(err) {
		return errkind.Decode(text)
	}
	return err
}
