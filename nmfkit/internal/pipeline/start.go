package pipeline

import (
	"github.com/nmfkit/nmfkit/nmfkit/internal/fit"
	"github.com/nmfkit/nmfkit/nmfkit/internal/informed"
	"github.com/nmfkit/nmfkit/nmfkit/internal/solver/project"
	"github.com/nmfkit/nmfkit/nmfkit/internal/start"
)

// starter returns the maker of one run's start.
func (r *Run) starter(job fit.Job) func(k int) fit.Factors {
	return func(k int) fit.Factors {
		if job.Given {
			return r.Start.Clone()
		}
		if r.pilot.Rank() == k && job.Restart == 0 && !job.Chosen && !r.Traits.Multiplies {
			return r.pilot.Clone()
		}
		init := r.Init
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
func (r *Run) arrange(f fit.Factors) fit.Factors {
	if r.Fixed.Rows > 0 {
		f = start.Around(f, r.Fixed)
	}
	return start.Within(r.Job.Problem, f)
}

// needsInformedStart reports whether the first run starts from the best of several trials.
func (r *Run) needsInformedStart() bool {
	return !r.Job.Chosen && !r.Traits.Multiplies && informed.IsNeeded(r.Job.Problem, r.Job.Rank)
}

// firstStart returns the start of the first run of the job.
func (r *Run) firstStart(job fit.Job) (fit.Factors, error) {
	if r.needsInformedStart() {
		return informed.Start(job, r.arrange)
	}
	return r.starter(job)(job.Rank), nil
}

func (r *Run) multiplies() bool { return r.Traits.Multiplies || r.Job.Problem.Beta != fit.Frobenius }

// refitFromSurvey fits again from the survey's components if those are better than the fit's.
// The survey tried several starts, and a model must not contradict its own report.
func (r *Run) refitFromSurvey(result fit.Result) (fit.Result, error) {
	job, p := r.Job, r.Job.Problem
	if result.Constraint != fit.Free || r.Traits.Takes&fit.ChosenStart == 0 || job.Chosen || p.H.Fixed > 0 || p.IsPenalized() {
		return result, nil
	}
	w, err := project.Onto(job, r.Surveyed, fit.Free)
	f := fit.Factors{W: w, H: r.Surveyed}
	if err != nil || p.Residual(f, true, nil) >= 0.99*p.Residual(result.Factors, true, nil)-fit.MinGramShare*p.WeightedSumOfSquares {
		return result, job.Err()
	}
	if r.multiplies() {
		start.Lift(p, f)
	}
	job.Start, job.Given, job.Journal = func(int) fit.Factors { return f }, true, nil
	again, err := r.Algorithm.Fit(job)
	if again.Factors.Rank() > 0 && again.Objective < result.Objective {
		return again, err
	}
	return result, err
}
