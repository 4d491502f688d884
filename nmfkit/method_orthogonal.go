package nmfkit

import (
	"fmt"

	"github.com/nmfkit/nmfkit/nmfkit/internal/archive"
	"github.com/nmfkit/nmfkit/nmfkit/internal/fit"
	"github.com/nmfkit/nmfkit/nmfkit/internal/solver/orthogonal"
)

// Orthogonal clusters the samples whatever their brightness: each is a multiple of
// one component, and [Model.Clusters] says which. It is the method of Liu, Shao and Ma,
// "A Homotopy Optimization Method for Orthogonal Non-negative Matrix Factorization".
//
// It minimizes ½‖X − WH‖² with WᵀW = I, which the model meets exactly: a row of W has
// at most one entry that is not zero, its columns have norm 1, and H is WᵀX, clipped
// at zero. The column of an empty cluster, and the row of an all-zero sample, are
// zero, and each gives a warning.
//
// An iteration is a stage of the homotopy, during which the error may rise, or a round
// of the polish that follows. The run ends when no label changes and the centroids, at
// norm 1, move by less than Tol (default 1e-9). Restarts defaults to 4. It takes no
// Init, Start, Fix, weights, penalties or missing cells.
type Orthogonal struct {
	// Schedule says how the homotopy's penalties grow.
	Schedule Schedule
	// NoPolish keeps the labels of the homotopy, as the paper does. Otherwise samples
	// then move to the centroid at the least angle, until none does. That lowers the
	// error, but on real scenes not always the number of wrong labels.
	// [Model.Transform] always takes the least angle, so without the polish it may
	// place a fitted sample in another cluster than [Model.W] does.
	NoPolish bool
	// NoCompression runs the homotopy on X itself, rather than on its leading rank + 10
	// singular directions. That is slower, and helps only under very heavy noise.
	NoCompression bool
}

// Schedule is a way for [Orthogonal] to raise its penalties.
type Schedule int

const (
	// ScaleFreeSchedule measures them against the data's singular values, and takes a few dozen stages.
	ScaleFreeSchedule Schedule = Schedule(orthogonal.ScaleFree)
	// PaperSchedule is the paper's Algorithm 2 with the constants of its experiments, on
	// X divided by its largest singular value. It makes one run, of up to 40,000 stages.
	PaperSchedule Schedule = Schedule(orthogonal.Paper)
	// UnscaledPaperSchedule is the same on X as it is. The result depends on the data's
	// units, and with large values the homotopy ends where it began.
	UnscaledPaperSchedule Schedule = Schedule(orthogonal.PaperUnscaled)
)

// Algorithm makes this a [Method]. Programs cannot call it.
func (m Orthogonal) Algorithm(fit.Seal) fit.Algorithm {
	a := &orthogonal.Algorithm{Schedule: orthogonal.Schedule(m.Schedule), Polish: !m.NoPolish, Compress: !m.NoCompression}
	if m.Schedule < ScaleFreeSchedule || m.Schedule > UnscaledPaperSchedule {
		a.Invalid = fmt.Errorf("nmfkit: unknown Schedule %d: use PaperSchedule or UnscaledPaperSchedule, or leave it unset", m.Schedule)
	}
	return a
}

// Saved models hold these names, so none may change.
var scheduleNames = archive.Names[Schedule]{
	ScaleFreeSchedule: "ScaleFreeSchedule", PaperSchedule: "PaperSchedule", UnscaledPaperSchedule: "UnscaledPaperSchedule",
}

// String returns the schedule as it is written in Go.
func (s Schedule) String() string { return scheduleNames.Of(s) }
