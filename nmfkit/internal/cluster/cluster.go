// Package cluster connects the processes that fit one model together.
package cluster

import (
	"crypto/sha256"
	"encoding/binary"
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/nmfkit/nmfkit/internal/errkind"
	"github.com/nmfkit/nmfkit/nmfkit/internal/kernel"
	"github.com/nmfkit/nmfkit/nmfkit/internal/linalg"
	"github.com/nmfkit/nmfkit/nmfkit/internal/pass"
)

// A Link is one process's connection to the others. A nil one stands for a single process.
// Once an exchange has failed every sum is NaN, which ends a fit.
type Link struct {
	shard pass.Shard
	err   error
}

// Connect returns the link of that process of so many, whose exchanges go through sum.
func Connect(process, processes int, sum func([]float64) error) (*Link, error) {
	l := new(Link)
	l.shard.Process, l.shard.Processes = process, processes
	if l.shard.Process < 0 || l.shard.Process >= l.shard.Processes {
		return nil, errkind.Errorf(errkind.ErrSetting, "nmfkit: the cluster calls this process %d of %d: it must count from 0", l.shard.Process, l.shard.Processes)
	}
	l.shard.AllReduce = func(values []float64) {
		if l.err == nil {
			l.err = sum(values)
		}
		if l.err != nil {
			kernel.Vector(values).Fill(math.NaN())
		}
	}
	return l, nil
}

// Place finds where this process's rows lie among all.
func (l *Link) Place(rows int) {
	each := l.shard.Each(float64(rows))
	l.shard.Offset, l.shard.Whole = int(floats.Sum(each[:l.shard.Process])), int(floats.Sum(each))
}

// Rows returns this process's part of the rows.
func (l *Link) Rows() *pass.Shard {
	if l == nil {
		return nil
	}
	return &l.shard
}

// Failure returns the error of the first exchange that failed.
func (l *Link) Failure() error {
	if l == nil || l.err == nil {
		return nil
	}
	return fmt.Errorf("nmfkit: the processes have lost touch, so start them all again: %w", l.err)
}

// Digest hashes values into a whole number, which a sum with zeros leaves exact.
func Digest(values ...any) float64 {
	sum := sha256.Sum256(fmt.Appendf(nil, "%#v", values))
	return float64(binary.LittleEndian.Uint64(sum[:]) >> 11)
}

// Stack returns the rows of all processes on process 0. They travel in batches, so that
// the others need no room for them.
func (l *Link) Stack(own *mat.Dense) (whole *mat.Dense) {
	const batchRows = 1 << 14
	s, part := l.shard, linalg.View(own)
	if s.Process == 0 {
		whole = mat.NewDense(s.Whole, part.Cols, nil)
	}
	room := kernel.NewMat(min(batchRows, s.Whole), part.Cols)
	for lo := 0; lo < s.Whole; lo += batchRows {
		rows := room.RowRange(0, min(batchRows, s.Whole-lo))
		rows.Fill(0)
		for i := max(lo, s.Offset); i < min(lo+rows.Rows, s.Offset+part.Rows); i++ {
			copy(rows.Row(i-lo), part.Row(i-s.Offset))
		}
		s.Sum(rows)
		if whole != nil {
			linalg.View(whole).RowRange(lo, lo+rows.Rows).Copy(rows)
		}
	}
	return whole
}
