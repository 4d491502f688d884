package nmfkit

import (
	"context"
	"hash/maphash"

	"gonum.org/v1/gonum/mat"

	"github.com/nmfkit/nmfkit/internal/csr"
	"github.com/nmfkit/nmfkit/internal/errkind"
)

// A source is the fit that made a model. It shares the user's cells, which may be far too
// many to copy, so it keeps a checksum to notice if they are overwritten.
type source struct {
	Builder
	checksum uint64
}

var checksumSeed = maphash.MakeSeed()

func newSource(b Builder) *source {
	// The start and the known factors are small, and are simply kept out of the user's reach.
	for _, d := range []**Data{&b.given.StartW, &b.given.StartH, &b.given.Fixed, &b.given.Amounts} {
		if *d != nil {
			*d = &Data{cells: mat.DenseCopyOf((*d).cells), info: (*d).info}
		}
	}
	return &source{b, checksumOf(b)}
}

func checksumOf(b Builder) uint64 {
	var sum maphash.Hash
	sum.SetSeed(checksumSeed)
	for _, d := range []*Data{b.data, b.given.Weights, b.given.Deviations} {
		if d.check() != nil {
			continue
		}
		stored, _ := untransposed(d.cells) // It is read fastest as it lies.
		if sparse, ok := stored.(*csr.Matrix); ok && !sparse.IsInFile() {
			maphash.WriteComparable(&sum, sparse) // Its cells never change.
		} else {
			hashCells(&sum, NewData(stored))
		}
	}
	return sum.Sum64()
}

// wasOverwritten reads every cell that can change, once. A file that was closed has an error of its own.
func (s *source) wasOverwritten() bool {
	return s.data.check() == nil && checksumOf(s.Builder) != s.checksum
}

// Data returns the data that was fitted. It is nil after [Load], since a saved model does
// not hold the cells, and once the matrix that was passed to [New] has been overwritten.
// To find that out, each call reads dense or mapped cells once.
func (m *Model) Data() *Data {
	if m == nil || m.source == nil || m.source.wasOverwritten() {
		return nil
	}
	return m.source.data
}

// resume states again the problem that the model solved.
func (m *Model) resume() (*run, error) {
	switch {
	case m.Rank() == 0:
		return nil, errNilModel
	case m.source == nil:
		return nil, errkind.Errorf(errkind.ErrNeedsData, "nmfkit: a loaded model does not hold its data, which this needs: fit again, with Cached() to make that quick")
	case m.source.wasOverwritten():
		return nil, errkind.Errorf(errkind.ErrNeedsData, "nmfkit: this needs the data, but its cells or Weights have changed since the fit: "+
			"give each fit a matrix of its own, such as mat.DenseCopyOf(x)")
	}
	return m.source.Observe(nil).Across(nil).begin(context.Background())
}
