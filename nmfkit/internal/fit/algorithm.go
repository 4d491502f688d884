package fit

import (
	"github.com/nmfkit/nmfkit/nmfkit/internal/archive"
	"github.com/nmfkit/nmfkit/nmfkit/internal/kernel"
	"github.com/nmfkit/nmfkit/nmfkit/internal/warning"
)

// An Algorithm is a method with its parameters set.
type Algorithm interface {
	Traits() Traits
	// Fit makes one run. If the job is cancelled it returns the context's error, with
	// the latest usable factors if there are any.
	Fit(job Job) (Result, error)
}

// A Refiner is an Algorithm whose Fit is only a first fit, under the traits of First. Refine then
// starts from the best of those runs. With an error, it returns that run as it was.
type Refiner interface {
	First() Traits
	Refine(job Job, first Result) (Result, error)
}

// A Seal is the argument with which this module asks a public method for its Algorithm.
// No other can name one, so nothing here becomes part of the API.
type Seal struct{ _ struct{} }

// Traits says what an algorithm is and which settings it honours. The builder
// refuses any other.
type Traits struct {
	// Name is how the user wrote it, such as "HALS".
	Name  string
	Takes Feature
	// Ranking says how the number of components comes about.
	Ranking Ranking
	// Init is the start that is used unless the user names one.
	Init Init
	// Restarts is the number of runs unless the user sets it; 0 means 1.
	Restarts int
	// SingleRun says that restarts would not change the result.
	SingleRun bool
	// Multiplies says that an entry of the start that is zero stays zero.
	Multiplies bool
	// PenalizesW and PenalizesH say that the user set a penalty through the method's own fields.
	PenalizesW, PenalizesH bool
	// Invalid says what is wrong with the parameters, if anything.
	Invalid error
}

// Feature is a set of things that a fit may ask of an algorithm.
type Feature uint

// The features. Every algorithm takes dense data under the Frobenius loss.
const (
	OtherLosses Feature = 1 << iota
	DiagonalWeights
	CellWeights  // Missing cells too.
	MissingCells // Weights of 0 and 1 alone.
	Penalties
	SparseInput
	NegativeCells
	FixedComponents
	ChosenStart // Init and Start.
	Checkpoints
	Cluster
	FactorConstraints // SumToOne, Unimodal and FixAmounts.
	Reweighting       // Robust.
	Selection         // SelectComponents.
)

// Ranking says how the number of components comes about.
type Ranking int

const (
	// FixedRank fits Job.Rank components.
	FixedRank Ranking = iota
	// Pruning starts from Job.Bound components, and its given penalty decides how many stay.
	Pruning
	// Automatic follows a path from Job.Bound components, and takes Job.Rank from
	// it or, if that is 0, the rank that it judges best.
	Automatic
)

// Init names a way to start.
type Init int

// The starts.
const (
	NNDSVD Init = iota + 1
	SPA
	Random
)

// Constraint is what each sample's row of W must satisfy, beyond being non-negative.
type Constraint int

const (
	// Free rows have no further constraint, and the scale of a component is open.
	Free Constraint = iota
	// Simplex rows sum to 1.
	Simplex
	// OneNonZero rows have at most one entry that is not zero.
	OneNonZero
	// SubSimplex rows sum to at most 1.
	SubSimplex
	// Indicator rows have a single 1, and zeros.
	Indicator
)

// Saved models hold these names, so none may change.
var constraintNames = archive.Names[Constraint]{
	Free: "Free", Simplex: "Simplex", OneNonZero: "OneNonZero", SubSimplex: "SubSimplex", Indicator: "Indicator",
}

// MarshalText implements encoding.TextMarshaler.
func (c Constraint) MarshalText() ([]byte, error) { return []byte(constraintNames.Of(c)), nil }

// UnmarshalText implements encoding.TextUnmarshaler.
func (c *Constraint) UnmarshalText(text []byte) error { return constraintNames.Parse(text, c) }

// Result is the end of one run.
type Result struct {
	// Factors is the answer, in the units of X, in any order and at any scale.
	Factors Factors
	// Raw is where the solver ended, if that is not Factors: before merging, say.
	Raw Factors
	// Objective decides between restarts: the least wins.
	Objective float64
	Trace     []Step
	// Converged says that the stopping rule ended the run, and Drifting that it did so at
	// a tolerance that had loosened, while the components were still moving.
	Converged, Drifting bool
	Warnings            []warning.Warning
	Notes               []string
	// Method is set by a Refiner whose refinement this is.
	Method string
	// Uncertainty is nil unless the method gives it as it goes.
	Uncertainty *Uncertainty

	Constraint Constraint
	// KeepScale says that the method's constraint sets the scale of the components.
	KeepScale bool
	// Penalty is a penalty of the method's own on a row of W, for Transform. It holds
	// where component j of Factors.H is multiplied by Gauge[j], and that of W divided by it.
	Penalty Penalty
	Gauge   []float64
	// ColumnWeights are those under which W was solved, if the method chose its own.
	ColumnWeights []float64
	// NoTransform says why the model has no W for other samples, if it has none.
	NoTransform string
	// Path is what a rank-finding method saw on its way.
	Path *Path
}

// Path is the record of a penalty path.
type Path struct {
	// Parameter names the penalty, and Chosen is its value at the answer.
	Parameter  string
	Chosen     float64
	Points     []PathPoint
	Candidates []Candidate
	// Clear says that the chosen rank stood out.
	Clear bool
}

// PathPoint is the fit at one penalty.
type PathPoint struct {
	Penalty       float64
	Rank          int
	RelativeError float64
}

// Candidate is the path's best set of components of one rank, in the units of X.
type Candidate struct {
	H             kernel.Mat
	Constraint    Constraint
	RelativeError float64
	// Score is the method's evidence for this rank, or NaN.
	Score float64
}
