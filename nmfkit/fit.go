package nmfkit

import (
	"cmp"
	"context"
	"runtime"
	"slices"
	"time"

	"gonum.org/v1/gonum/floats"

	"github.com/nmfkit/nmfkit/internal/errkind"
	"github.com/nmfkit/nmfkit/nmfkit/internal/fit"
	"github.com/nmfkit/nmfkit/nmfkit/internal/informed"
	"github.com/nmfkit/nmfkit/nmfkit/internal/input"
	"github.com/nmfkit/nmfkit/nmfkit/internal/kernel"
	"github.com/nmfkit/nmfkit/nmfkit/internal/pass"
	"github.com/nmfkit/nmfkit/nmfkit/internal/robust"
	"github.com/nmfkit/nmfkit/nmfkit/internal/solver/project"
	"github.com/nmfkit/nmfkit/nmfkit/internal/solver/shrink"
	"github.com/nmfkit/nmfkit/nmfkit/internal/warning"
)

// Fit factors the data. With no Rank, it finds one first.
func (b Builder) Fit() (*Model, error) { return b.FitContext(context.Background()) }

// FitContext is Fit until ctx ends. It then returns the context's error, together
// with the latest usable model if there is one.
func (b Builder) FitContext(ctx context.Context) (*Model, error) {
	r, err := b.begin(ctx)
	if err != nil {
		return nil, cmp.Or(r.link.failure(), err)
	}
	defer r.finish()
	saved, err := remember(r, "model", r.fit)
	if broken := r.link.failure(); broken != nil {
		return nil, broken
	}
	if saved == nil {
		return nil, err
	}
	saved.describe(b)
	saved.setWarnings(r.warnings, saved.warnings())
	return newModel(saved, newSource(b)), err
}

// A run is a builder whose settings and data have been checked.
type run struct {
	Builder
	algorithm fit.Algorithm
	traits    fit.Traits
	// refiner is the second phase of a method that has one. The algorithm and its traits are then the first's.
	refiner fit.Refiner
	// notes say why the method is the one that runs.
	notes []string
	job   fit.Job
	link  *link // Nil for a single process.
	// warnings concern the data and this call, and are never cached.
	warnings []warning.Warning
	// surveyed holds the components that a rank estimate ended with.
	surveyed kernel.Mat
	// shrinkage is set once the fit is shrunk for its gaps, and pilot to the model that chose it.
	shrinkage *shrink.Shrinkage
	pilot     fit.Factors
	// reweighting is set for a robust fit, and outliers once it has run.
	reweighting *robust.Reweighting
	outliers    []robust.Cell
	finish      func()
}

func (b Builder) begin(ctx context.Context) (*run, error) {
	isAutomatic := isNil(b.method) && !b.hasRank()
	b.method = b.methodOrDefault()
	b, err := b.aligned()
	if err == nil {
		err = errkind.Default(errkind.Setting, b.validate())
	}
	if ctx == nil {
		err = errkind.Errorf(errkind.Setting, "nmfkit: the context is nil: pass context.Background(), or call the form without one")
	}
	r := &run{Builder: b, algorithm: b.method.Algorithm(fit.Seal{})}
	r.traits = r.algorithm.Traits()
	r.job = fit.Job{Context: ctx, Seed: b.set.Seed, MaxIter: b.set.MaxIter, Tol: b.set.Tol, Began: time.Now()}
	if r.link, err = b.join(err); err != nil {
		return r, err
	}
	if r.job.Problem, r.warnings, err = b.problem(r.traits, r.link.rows()); err != nil {
		return r, err
	}
	if isAutomatic {
		r.preferUnmix()
	}
	if refiner, ok := r.algorithm.(fit.Refiner); ok {
		r.refiner, r.traits = refiner, refiner.First()
	}
	r.finish = watch(b.observer, &r.job)
	return r, nil
}

// preferUnmix chooses Unmix for a user who asks what is in the data, if it takes their settings.
func (r *run) preferUnmix() {
	algorithm := Unmix{}.Algorithm(fit.Seal{})
	if refused := r.refusedSetting(algorithm.Traits(), r.job.Problem); refused != "" {
		r.notes = []string{"this is the fit of HALS, since Unmix does not take " + refused}
		return
	}
	r.method, r.algorithm = Unmix{}, algorithm
}

func (b Builder) methodOrDefault() Method {
	if isNil(b.method) {
		return HALS{}
	}
	return b.method
}

// problem states the objective for a builder that has passed validate.
func (b Builder) problem(traits fit.Traits, share *pass.Share) (fit.Problem, []warning.Warning, error) {
	fixed, _ := b.given.Fixed.Dims()
	p := fit.Problem{
		X: b.data.matrix(), Beta: b.set.Loss.beta(), Threads: valueOr(b.threads, runtime.GOMAXPROCS(0)),
		W: fit.Side{Penalty: fit.Penalty(b.set.PenaltyW), Weights: unlessOnes(b.given.RowWeights, share)},
		H: fit.Side{Penalty: fit.Penalty(b.set.PenaltyH), Weights: unlessOnes(b.given.ColumnWeights, nil), Fixed: fixed},
	}
	p.W.Constraints, p.H.Constraints = b.constraints()
	p.X.Spread(share)
	if b.given.Weights != nil {
		p.Weights = b.given.Weights.matrix()
		p.Weights.Spread(share)
	}
	if p.X.IsSparse() && p.Beta != fit.Frobenius && p.Beta != fit.KL && p.Weights == nil {
		return p, nil, errkind.Errorf(errkind.Unsupported, "nmfkit: %v needs every cell of WH, which would make sparse data dense: "+
			"use Frobenius or KL, or pass a dense matrix", Beta(p.Beta))
	}
	place := func(i, j int) string { return b.data.Info().placeAfter(share.First(), i, j) }
	request := input.Request{Problem: p, Robust: b.set.Robust, Floor: b.set.Floor, Method: traits, RowByRow: b.rowByRow, Place: place}
	if b.given.Deviations != nil {
		request.Deviations = b.given.Deviations.matrix()
		request.Deviations.Spread(share)
	}
	p, warnings, err := input.Prepare(request)
	if err == nil {
		err = b.honoured(traits, p)
	}
	return p, slices.Concat(warning.OfKind(warning.DoubtfulData, b.data.Info().Warnings), warnings), err
}

func unlessOnes(weights []float64, share *pass.Share) []float64 {
	if share.Any(slices.ContainsFunc(weights, func(w float64) bool { return w != 1 })) {
		return weights
	}
	return nil
}

func (r *run) fit() (*record, error) {
	report, err := r.settleRank()
	if err != nil {
		return nil, err
	}
	var kept *journal
	if r.checkpoint != nil {
		if kept, err = r.checkpoint.open(r); err != nil {
			return nil, err
		}
		r.job.Journal = &fit.Journal{Interval: r.checkpoint.every, Load: kept.load, Save: kept.save}
	}
	result, err := r.factorize(report)
	if result.Factors.Rank() == 0 {
		return nil, cmp.Or(r.intact(), err)
	}
	saved := r.record(result)
	if lost := r.intact(); lost != nil {
		return nil, lost
	}
	if kept != nil && err == nil {
		kept.remove()
	}
	report.numberAs(saved.H)
	saved.RankReport = report
	saved.setWarnings(r.settingWarnings(), warning.OfKind(warning.Rank, report.caveats()), saved.warnings())
	if err != nil {
		saved.setStatus(Interrupted)
		saved.addWarning(warning.New(warning.NotConverged, "the fit was cut short (%v): this is the model so far", err))
	}
	return saved, err
}

// factorize takes the job from its start to its factors. With an error, it returns the latest that are usable.
// The report is nil unless the rank was estimated.
func (r *run) factorize(report *RankReport) (result fit.Result, err error) {
	observed := r.job.Problem
	if err := r.preparePilot(); err != nil {
		return result, err
	}
	switch {
	case r.set.SelectComponents:
		r.job.Problem = observed
		result, err = r.selectComponents()
	case observed.Weights != nil && r.traits.Ranking == fit.FixedRank:
		result, err = r.solveWithGaps()
	default:
		result, err = r.solve()
	}
	// The survey's components are judged by the plain loss alone, which none of these fits minimizes.
	if err == nil && report != nil && r.shrinkage == nil && r.reweighting == nil && !observed.HasConstraints() {
		result, err = r.catchUp(result, report)
	}
	if r.reweighting != nil && result.Factors.Rank() > 0 {
		r.outliers = r.reweighting.Outliers(result.Factors)
		r.job.Problem = robust.Cleaned(observed, r.outliers)
	}
	if err == nil && r.seeksTruth(result) {
		result, err = informed.Refine(r.job, result, r.arrange)
	}
	if err == nil && r.refiner != nil {
		result, err = r.refine(result)
	}
	if r.reweighting != nil && result.Factors.Rank() > 0 {
		r.job.Problem = observed
		notes, warnings := r.outlierNotice(r.outliers, result.Factors)
		result.Notes, result.Warnings = append(result.Notes, notes...), append(result.Warnings, warnings...)
	}
	if err == nil && observed.W.Constraints.SumToOne && !sumsToOne(result.Factors.W) {
		return fit.Result{}, errkind.Errorf(errkind.Setting, "nmfkit: no amounts were found that satisfy SumToOne, Unimodal and FixAmounts together: drop one")
	}
	return result, err
}

// seeksTruth reports whether a constrained fit may give up the last of its objective for truer
// components. It may not if the user has said where to start or when to stop, or has added terms to the objective.
func (r *run) seeksTruth(first fit.Result) bool {
	p := r.job.Problem
	isCutShort := !first.Converged && r.set.MaxIter != nil
	return p.HasConstraints() && r.needsInformedStart() && r.set.Tol == nil && !isCutShort && !p.IsPenalized() && r.shrinkage == nil
}

func sumsToOne(w kernel.Mat) bool {
	sums := make([]float64, w.Cols)
	for j := range w.Rows {
		floats.Add(sums, w.Row(j))
	}
	return max(floats.Max(sums)-1, 1-floats.Min(sums)) <= 2*maxSumError
}

// preparePilot does the work that comes before the first run of a robust or a constrained fit.
func (r *run) preparePilot() (err error) {
	if !r.isRobust() && !r.needsInformedStart() {
		return nil
	}
	if err := r.checkMemory(); err != nil {
		return err
	}
	if r.isRobust() {
		return r.prepareReweighting()
	}
	r.pilot, err = r.firstStart(r.job)
	return err
}

func (r *run) selectComponents() (fit.Result, error) {
	if err := r.checkMemory(); err != nil {
		return fit.Result{}, err
	}
	algorithm := project.Rowwise{H: viewOf(r.given.Fixed), Options: project.Options{Select: true}}
	if r.reweighting != nil {
		algorithm.Options.Noise = r.reweighting.Scale()
	}
	return algorithm.Fit(r.job)
}

func (r *run) refine(first fit.Result) (fit.Result, error) {
	result, err := r.refiner.Refine(r.job, first)
	if result.Method != "" {
		r.shrinkage = nil // It served the first fit alone.
	}
	return result, err
}

// intact reports a mapped file that has shrunk, or a process that was lost, during the
// work. Either voids its result.
func (r *run) intact() error {
	err := r.link.rows().Agree(r.data.check())
	return cmp.Or(r.link.failure(), err)
}

// settleRank sets the job's rank and bound. It returns the report, if it took an estimate.
func (r *run) settleRank() (report *RankReport, err error) {
	rank, bound := valueOr(r.set.Rank, 0), valueOr(r.set.MaxRank, 0)
	_, started := r.given.StartW.Dims()
	if implied, _ := r.impliedRank(); implied > 0 {
		rank = implied
	}
	switch ranking := r.traits.Ranking; {
	case ranking == fit.Pruning && rank > 0:
		return nil, errkind.Errorf(errkind.Setting, "nmfkit: the penalty given to %s decides the rank, so Rank(%d) cannot: "+
			"use MaxRank, or leave the penalty unset", r.traits.Name, rank)
	case started > 0 && (bound > 0 && started > bound || rank > started || ranking == fit.FixedRank && rank > 0 && rank != started):
		return nil, errkind.Errorf(errkind.Setting, "nmfkit: Start has %d components, which conflicts with a rank of %d: drop Rank or MaxRank", started, rank+bound)
	case ranking != fit.FixedRank:
		bound = cmp.Or(started, bound)
	case started > 0:
		rank = started
	case rank == 0:
		if report, err = r.estimate(); err != nil {
			return nil, err
		}
		rank = report.Rank
	}
	if report == nil && len(r.extras) > 0 {
		return nil, errkind.Errorf(errkind.Setting, "nmfkit: Extras adds to a rank estimate, and this fit makes none: drop it, or call EstimateRank")
	}
	r.job.Rank, r.job.Bound = rank, bound
	r.job.Given, r.job.Chosen = started > 0, started > 0 || r.set.Init != nil
	return report, nil
}

// solve makes the runs. A rank-finding method that was given no bound gets a
// modest one, and wider ones for as long as its answer asks for that.
func (r *run) solve() (fit.Result, error) {
	best := func() (fit.Result, error) {
		if err := r.checkMemory(); err != nil {
			return fit.Result{}, err
		}
		runs := valueOr(r.set.Restarts, max(1, r.traits.Restarts))
		if r.job.Given {
			runs = 1
		}
		return fit.Best(r.algorithm, r.job, runs, r.starter)
	}
	if r.traits.Ranking == fit.FixedRank || r.job.Bound > 0 {
		return best()
	}
	const modest, widest = 20, 160
	side := min(r.job.Problem.X.WholeDims())
	r.job.Bound = max(min(modest, 2*side), 2*r.job.Rank)
	result, err := best()
	for wider := result; err == nil && r.job.Rank == 0 && r.job.Bound < min(side, widest); {
		crowded := wider.Factors.Rank() >= r.job.Bound-1
		if !crowded && (wider.Path == nil || wider.Path.Clear || r.job.Bound > modest) {
			break
		}
		r.job.Bound *= 2
		if wider, err = best(); err == nil && (crowded || wider.Path.Clear || wider.Factors.Rank() >= r.job.Bound-1) {
			result = wider
		}
	}
	return result, err
}
