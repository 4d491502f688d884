package nmfkit

import (
	"slices"
	"time"

	"gonum.org/v1/gonum/mat"
)

// Builder describes a fit. It is a value: each setter returns a changed copy, so one
// base can branch into many fits. What is not set is chosen automatically, and
// errors surface at the end of the chain.
//
// Matrices that it is given are read when it fits, and must not change meanwhile.
//
// A matrix that goes with the data, as in Fix, FixAmounts, Start, Weights, StandardDeviations
// or a [GeneralForm], is lined up with it by name where both are a [Data] whose rows, or columns, have the same set of
// names. It goes by position if either has no names, or if the names that they share are in
// the same places. Any other mixture is an error that lists the odd names.
type Builder struct {
	data    *Data
	set     settings
	given   given
	method  Method
	extras  []Extra
	cluster Cluster
	// rowByRow says that the rows are to be solved each by itself, as Transform does.
	rowByRow bool
	// foundOutliers says that a rank estimate has found gross outliers, so that the fit turns robust.
	foundOutliers bool

	// These do not bear on the result.
	threads    *int
	observer   Observer
	cached     bool
	checkpoint *checkpointing
}

// settings holds the choices that are saved with a model. Nil means not set.
type settings struct {
	Rank, MaxRank     *int
	Loss              Loss
	Init              *Init
	Seed              uint64
	Restarts, MaxIter *int
	Tol, Floor        *float64
	PenaltyW          penalty
	PenaltyH          penalty
	Robust, SumToOne  bool
	Unimodal          factorChoice
	SelectComponents  bool
}

// checkpointing holds the arguments of Checkpoint.
type checkpointing struct {
	dir   string
	every time.Duration
}

type penalty struct{ L1, L2, Overlap float64 }

// given holds the arrays that a user passed. Nil means not set.
type given struct {
	StartW, StartH, Fixed, Weights *Data
	Deviations, Amounts            *Data
	RowWeights, ColumnWeights      []float64
}

// New begins a fit of x, whose rows are samples and whose columns are features.
// A matrix that has gonum's DoNonZero method is taken as sparse.
func New(x mat.Matrix) Builder {
	return Builder{}.On(x)
}

// On returns the same settings for other data.
func (b Builder) On(x mat.Matrix) Builder {
	b.data = NewData(x)
	return b
}

// Rank asks for exactly k components. It replaces an earlier MaxRank.
func (b Builder) Rank(k int) Builder {
	b.set.Rank, b.set.MaxRank = &k, nil
	return b
}

// MaxRank asks for at most k components. A rank-finding method prunes from there,
// and any other is preceded by EstimateRank. It replaces an earlier Rank.
func (b Builder) MaxRank(k int) Builder {
	b.set.Rank, b.set.MaxRank = nil, &k
	return b
}

// Method chooses the solver. With a Rank or a Start, the default is [HALS], which has the least
// error. With neither it is [Unmix], which looks for the true components, unless some other
// setting needs HALS.
func (b Builder) Method(m Method) Builder {
	b.method = m
	return b
}

// Loss chooses how the error of a cell is measured. The default is [Frobenius].
func (b Builder) Loss(l Loss) Builder {
	b.set.Loss = l
	return b
}

// Init chooses how the first run starts. Most methods default to [NNDSVD].
func (b Builder) Init(i Init) Builder {
	b.set.Init = &i
	return b
}

// Start begins from w (samples × k) and h (k × features) as they are, zeros too.
// It sets the rank, or a rank-finding method's bound, and conflicts with Init and Restarts.
func (b Builder) Start(w, h mat.Matrix) Builder {
	b.given.StartW, b.given.StartH = NewData(w), NewData(h)
	return b
}

// Fix takes the rows of h as known components. They stay as given, first in H and
// under their names, and the rest are learned. Rank and MaxRank count them.
func (b Builder) Fix(h mat.Matrix) Builder {
	b.given.Fixed = NewData(h)
	return b
}

// Seed governs all that is random: starts, samples and hold-outs. The default is 0.
func (b Builder) Seed(s uint64) Builder {
	b.set.Seed = s
	return b
}

// Restarts makes n runs in all, and keeps the one with the least objective. All but
// the first start at random.
func (b Builder) Restarts(n int) Builder {
	b.set.Restarts = &n
	return b
}

// Threads limits the goroutines at work. The default is GOMAXPROCS. It never changes a result.
func (b Builder) Threads(n int) Builder {
	b.threads = &n
	return b
}

// MaxIter limits the iterations of a run. The default is 2000, unless the method has its own.
func (b Builder) MaxIter(n int) Builder {
	b.set.MaxIter = &n
	return b
}

// Tol ends a run when the objective has fallen by less than that fraction over the
// last tenth of its iterations, and over 10 at least. The default is 1e-5, unless the
// method has its own rule; for HALS with no penalty, it loosens to 1e-3 between
// iterations 50 and 230 (sooner in a large KL fit), and such a run may end as [Stalled]. Tol(0) runs all MaxIter iterations.
func (b Builder) Tol(t float64) Builder {
	b.set.Tol = &t
	return b
}

// RowWeights weights each sample's part of the loss: 2 counts it twice.
func (b Builder) RowWeights(w []float64) Builder {
	b.given.RowWeights = slices.Clone(w)
	return b
}

// ColumnWeights weights each feature's part of the loss.
func (b Builder) ColumnWeights(w []float64) Builder {
	b.given.ColumnWeights = slices.Clone(w)
	return b
}

// Weights weights each cell's part of the loss; for error bars, see StandardDeviations. A weight of 0 makes
// the cell missing. For sparse data in which absent means unknown, pass a sparse
// matrix with a 1 at each known cell.
func (b Builder) Weights(cells mat.Matrix) Builder {
	b.given.Weights = NewData(cells)
	return b
}

// L1 adds w·Σ W + h·Σ H to the objective, which makes the factors sparse.
func (b Builder) L1(w, h float64) Builder {
	b.set.PenaltyW.L1, b.set.PenaltyH.L1 = w, h
	return b
}

// L2 adds ½·w·‖W‖² + ½·h·‖H‖² to the objective, which keeps the factors small.
func (b Builder) L2(w, h float64) Builder {
	b.set.PenaltyW.L2, b.set.PenaltyH.L2 = w, h
	return b
}

// NonOrthogonality adds the inner products between components to the objective,
// each pair once: those of W's columns times w, and those of H's rows times h. It
// pushes components apart.
func (b Builder) NonOrthogonality(w, h float64) Builder {
	b.set.PenaltyW.Overlap, b.set.PenaltyH.Overlap = w, h
	return b
}

// ClipNegatives reads negative cells as 0. It is Floor(0).
func (b Builder) ClipNegatives() Builder { return b.Floor(0) }

// Floor reads cells below least as least. The Itakura–Saito loss needs a positive
// floor where the data has zeros.
func (b Builder) Floor(least float64) Builder {
	b.set.Floor = &least
	return b
}

// Observe reports progress to o, such as viz.Live().
func (b Builder) Observe(o Observer) Builder {
	b.observer = o
	return b
}

// Cached keeps the result on disk, so that the same call in another process, such as
// the next cell of a notebook, is a file read. The key is the data, the settings and
// the source code of the solvers. Results live under $NMFKIT_CACHE, or else in the
// user's cache folder; the least recently used go once they pass 1 GiB in all.
func (b Builder) Cached() Builder {
	b.cached = true
	return b
}

// Checkpoint saves the solver's state in the folder dir, at that interval. If the
// process is killed, the same call resumes from there and ends with the same model
// as if it never had been. A checkpoint of other data or settings is refused. The
// files are removed when the fit has ended.
func (b Builder) Checkpoint(dir string, every time.Duration) Builder {
	b.checkpoint = &checkpointing{dir, every}
	return b
}
