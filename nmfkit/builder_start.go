package nmfkit

import (
	"github.com/nmfkit/nmfkit/nmfkit/internal/archive"
	"github.com/nmfkit/nmfkit/nmfkit/internal/fit"
	"github.com/nmfkit/nmfkit/nmfkit/internal/informed"
	"github.com/nmfkit/nmfkit/nmfkit/internal/start"
)

// Init is a way to start.
type Init int

const (
	// NNDSVD starts from the positive parts of the leading singular vectors.
	NNDSVD Init = Init(fit.NNDSVD)
	// SPA starts from the most extreme samples. It suits data in which each
	// component occurs nearly pure.
	SPA Init = Init(fit.SPA)
	// Random starts from uniform numbers, scaled to the data.
	Random Init = Init(fit.Random)
)

// Saved models hold these names, so none may change.
var initNames = archive.Names[Init]{NNDSVD: "NNDSVD", SPA: "SPA", Random: "Random"}

// String returns the start as it is written in Go.
func (i Init) String() string { return initNames.Of(i) }

// MarshalText returns the start as it is written in Go.
func (i Init) MarshalText() ([]byte, error) { return []byte(i.String()), nil }

// UnmarshalText reads what MarshalText wrote.
func (i *Init) UnmarshalText(text []byte) error { return initNames.Parse(text, i) }

// starter returns the maker of one run's start.
func (r *run) starter(job fit.Job) func(k int) fit.Factors {
	return func(k int) fit.Factors {
		if job.Given {
			return fit.Factors{W: viewOf(r.given.StartW).T(), H: viewOf(r.given.StartH).Clone()}
		}
		if r.pilot.Rank() == k && job.Restart == 0 && !job.Chosen && !r.traits.Multiplies {
			return r.pilot.Clone()
		}
		init := fit.Init(valueOr(r.set.Init, Init(r.traits.Init)))
		if job.Restart > 0 {
			init = fit.Random
		}
		f := start.Make(job.Problem, init, k, job.Seed)
		if r.multiplies() {
			start.Lift(job.Problem, f)
		}
		return r.arrange(f)
	}
}

// arrange makes a start suit the known components and the constraints.
func (r *run) arrange(f fit.Factors) fit.Factors {
	if r.given.Fixed != nil {
		f = start.Around(f, viewOf(r.given.Fixed))
	}
	return start.Within(r.job.Problem, f)
}

// needsInformedStart reports whether the first run starts from the best of several trials.
func (r *run) needsInformedStart() bool {
	return !r.job.Chosen && !r.traits.Multiplies && informed.IsNeeded(r.job.Problem, r.job.Rank)
}

// firstStart returns the start of the first run of the job.
func (r *run) firstStart(job fit.Job) (fit.Factors, error) {
	if r.needsInformedStart() {
		return informed.Start(job, r.arrange)
	}
	return r.starter(job)(job.Rank), nil
}

func (r *run) multiplies() bool { return r.traits.Multiplies || r.set.Loss != Frobenius }
