package nmfkit

import (
	"cmp"
	"slices"
	"strings"

	"github.com/nmfkit/nmfkit/internal/errkind"
	"github.com/nmfkit/nmfkit/nmfkit/internal/archive"
	"github.com/nmfkit/nmfkit/nmfkit/internal/cluster"
	"github.com/nmfkit/nmfkit/nmfkit/internal/fit"
	"github.com/nmfkit/nmfkit/nmfkit/internal/kernel"
)

// A Cluster is one process's view of several that fit a model together. The package
// nmfkit/mpi provides one. It serves one fit at a time.
type Cluster interface {
	// Process returns the number of this process, from 0, and how many there are.
	Process() (index, count int)
	// Sum is an all-reduce. It waits for every process to call it with as many values,
	// and replaces them with their sums, which must have the same bits on all. If it
	// cannot, it must fail on all.
	Sum(values []float64) error
}

// Across fits one model on all the processes of c. Each makes the same call on its own
// rows, at least one, and the data is those rows in the order of the processes.
// RowWeights, Weights, StandardDeviations and Start's w go with those rows; all other settings must agree.
// An error or a cancellation on one process ends the fit on all.
//
// Each gets a model with the same H, errors and warnings, and with its own rows of W.
// Its methods concern those rows, and involve no other process, but for [Model.Gather].
//
// It needs [HALS] and a Rank or Start, and does not take [SPA], Cached, Robust, SelectComponents
// or a constraint on a factor.
func (b Builder) Across(c Cluster) Builder {
	b.cluster = c
	if isNil(c) {
		b.cluster = nil
	}
	return b
}

var errClusterRank = errkind.Errorf(errkind.ErrUnsupported, "nmfkit: the rank cannot be estimated across processes: "+
	"call EstimateRank on one of them, without Across, and pass its answer to Rank on all")

func connect(c Cluster) (*cluster.Link, error) {
	process, processes := c.Process()
	return cluster.Connect(process, processes, c.Sum)
}

// join meets the other processes, if there are any, and makes sure that all are about
// to do the same. It takes what validate found, so that they learn of that too.
func (b Builder) join(invalid error) (*cluster.Link, error) {
	if b.cluster == nil {
		return nil, invalid
	}
	l, err := connect(b.cluster)
	if err != nil {
		return nil, err
	}
	if err := l.Rows().Agree(cmp.Or(invalid, b.validateCluster())); err != nil {
		return l, err
	}
	for _, term := range b.terms() {
		all := l.Rows().Each(term.digest)
		if odd := slices.IndexFunc(all, func(d float64) bool { return d != all[0] }); odd >= 0 {
			return l, errkind.Errorf(errkind.ErrMismatch, "nmfkit: processes 0 and %d differ in %s", odd, term.complaint)
		}
	}
	rows, _ := b.data.Dims()
	l.Place(rows)
	return l, l.Failure()
}

func (b Builder) validateCluster() error {
	switch {
	case b.cached:
		return errkind.Errorf(errkind.ErrUnsupported, "nmfkit: Cached does not work across processes: drop it, and Save the model")
	case valueOr(b.set.Init, NNDSVD) == SPA:
		return errkind.Errorf(errkind.ErrUnsupported, "nmfkit: the SPA start does not work across processes: use NNDSVD or Random")
	case b.constraintSetter() != "" || b.set.Robust || b.set.SelectComponents:
		return errkind.Errorf(errkind.ErrUnsupported, "nmfkit: SumToOne, Unimodal, FixAmounts, Robust and SelectComponents do not work across processes: "+
			"fit a sample of the rows in one process, and Transform the others")
	case !b.hasRank():
		return errClusterRank
	}
	return nil
}

// A term is something that the processes must have in common. With any difference they
// would solve different problems, or wait for each other at different places.
type term struct {
	digest    float64
	complaint string
}

func (b Builder) terms() []term {
	g := b.given
	_, cols := b.data.Dims()
	var written strings.Builder
	_ = archive.Write(&written, cacheFormat, &struct { // Memory takes any write.
		Settings      settings
		StartH, Fixed *Data
		ColumnWeights []float64
	}{b.set, g.StartH, g.Fixed, g.ColumnWeights})
	return []term{
		{cluster.Digest(cols, b.data.ColumnNames()), "the number or the names of their columns: give all the same features"},
		{cluster.Digest(b.data.IsSparse(), g.Weights.IsSparse()), "whether their matrices are sparse: store them alike"},
		{cluster.Digest(written.String(), b.method.Algorithm(fit.Seal{}).Traits().Name, g.RowWeights == nil, g.Weights == nil, g.Deviations == nil, b.checkpoint == nil),
			"their settings: make the same call on all"},
		{cluster.Digest(codeVersion(), kernel.Name()),
			"their build or their processor, and would round differently: run one program, with NMFKIT_KERNEL naming a kernel that all have"},
	}
}

// Gather joins the rows of W after a fit with [Builder.Across]. Every process must call
// it. Process 0 gets the whole model, and the others get nil. Like a loaded model it does
// not hold the data, which info describes: pass the Info of all the rows, or Info{}.
func (m *Model) Gather(info Info) (*Model, error) {
	if m.Rank() == 0 || m.source == nil || m.source.cluster == nil {
		return nil, errkind.Errorf(errkind.ErrUnsupported, "nmfkit: Gather needs a model that was fitted with Across: any other is whole already")
	}
	l, err := connect(m.source.cluster)
	if err != nil {
		return nil, err
	}
	l.Place(viewOf(m.record.W).Rows)
	first := l.Rows().Process == 0
	if first {
		err = info.check(l.Rows().Whole, viewOf(m.record.H).Cols)
	}
	if err = l.Rows().Agree(err); err != nil || l.Failure() != nil {
		return nil, cmp.Or(l.Failure(), err)
	}
	whole := &Model{record: m.record}
	whole.record.W, whole.record.RawW, whole.record.Info = l.Stack(m.record.W), l.Stack(m.record.RawW), info
	whole.record.Steps = m.record.Steps.beforeRowRange()
	if !first || l.Failure() != nil {
		return nil, l.Failure()
	}
	return whole, nil
}
