package nmfkit

import (
	"cmp"
	"context"
	"fmt"
	"runtime"
	"slices"
	"time"

	"github.com/nmfkit/nmfkit/internal/errkind"
	"github.com/nmfkit/nmfkit/nmfkit/internal/checkpoint"
	"github.com/nmfkit/nmfkit/nmfkit/internal/cluster"
	"github.com/nmfkit/nmfkit/nmfkit/internal/fit"
	"github.com/nmfkit/nmfkit/nmfkit/internal/input"
	"github.com/nmfkit/nmfkit/nmfkit/internal/pass"
	"github.com/nmfkit/nmfkit/nmfkit/internal/pipeline"
	"github.com/nmfkit/nmfkit/nmfkit/internal/warning"
)

// Fit factors the data. With no Rank, it finds one first.
func (b Builder) Fit() (*Model, error) { return b.FitContext(context.Background()) }

// FitContext is Fit until ctx ends. It then returns the context's error, together
// with the latest usable model if there is one.
func (b Builder) FitContext(ctx context.Context) (*Model, error) {
	r, err := b.begin(ctx)
	if err != nil {
		return nil, cmp.Or(r.link.Failure(), err)
	}
	defer r.finish()
	saved, err := remember(r, "model", r.fit)
	if broken := r.link.Failure(); broken != nil {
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
	pipeline.Run
	// notes say why the method is the one that runs.
	notes []string
	link  *cluster.Link // Nil for a single process.
	// warnings concern the data and this call, and are never cached.
	warnings []warning.Warning
	finish   func()
}

func (b Builder) begin(ctx context.Context) (*run, error) {
	isAutomatic := isNil(b.method) && !b.hasRank()
	b.method = b.methodOrDefault()
	b, err := b.aligned()
	if err == nil {
		err = errkind.Default(errkind.ErrSetting, b.validate())
	}
	if ctx == nil {
		err = errkind.Errorf(errkind.ErrSetting, "nmfkit: the context is nil: pass context.Background(), or call the form without one")
	}
	r := &run{Builder: b}
	r.Algorithm = b.method.Algorithm(fit.Seal{})
	r.Traits = r.Algorithm.Traits()
	r.Job = fit.Job{Context: ctx, Seed: b.set.Seed, MaxIter: b.set.MaxIter, Tol: b.set.Tol, Began: time.Now()}
	r.link, err = b.join(err)
	if err != nil {
		return r, err
	}
	r.Job.Problem, r.warnings, err = b.problem(r.Traits, r.link.Rows())
	if err != nil {
		return r, err
	}
	if isAutomatic {
		r.preferUnmix()
	}
	if refiner, ok := r.Algorithm.(fit.Refiner); ok {
		r.Refiner, r.Traits = refiner, refiner.First()
	}
	r.passSettings()
	r.finish = watch(b.observer, &r.Job)
	return r, nil
}

// passSettings gives the pipeline those settings that are no part of the job.
func (r *run) passSettings() {
	s, g, to := r.set, r.given, &r.Run
	if g.StartW != nil {
		to.Start = fit.Factors{W: viewOf(g.StartW).T(), H: viewOf(g.StartH)}
	}
	if g.Fixed != nil {
		to.Fixed = viewOf(g.Fixed)
	}
	to.Init, to.Restarts = fit.Init(valueOr(s.Init, Init(to.Traits.Init))), valueOr(s.Restarts, 0)
	to.Robust, to.FoundOutliers, to.Select, to.Place = s.Robust, r.foundOutliers, s.SelectComponents, r.data.Info().place
}

// preferUnmix chooses Unmix for a user who asks what is in the data, if it takes their settings.
func (r *run) preferUnmix() {
	algorithm := Unmix{}.Algorithm(fit.Seal{})
	if refused := r.refusedSetting(algorithm.Traits(), r.Job.Problem); refused != "" {
		r.notes = []string{"this is the fit of HALS, since Unmix does not take " + refused}
		return
	}
	r.method, r.Algorithm = Unmix{}, algorithm
}

func (b Builder) methodOrDefault() Method {
	if isNil(b.method) {
		return HALS{}
	}
	return b.method
}

// problem states the objective for a builder that has passed validate.
func (b Builder) problem(traits fit.Traits, shard *pass.Shard) (fit.Problem, []warning.Warning, error) {
	fixed, _ := b.given.Fixed.Dims()
	p := fit.Problem{
		X: b.data.matrix(), Beta: b.set.Loss.beta(), Threads: valueOr(b.threads, runtime.GOMAXPROCS(0)),
		W: fit.Side{Penalty: fit.Penalty(b.set.PenaltyW), Weights: unlessOnes(b.given.RowWeights, shard)},
		H: fit.Side{Penalty: fit.Penalty(b.set.PenaltyH), Weights: unlessOnes(b.given.ColumnWeights, nil), Fixed: fixed},
	}
	p.W.Constraints, p.H.Constraints = b.constraints()
	p.X.Spread(shard)
	if b.given.Weights != nil {
		p.Weights = b.given.Weights.matrix()
		p.Weights.Spread(shard)
	}
	if p.X.IsSparse() && p.Beta != fit.Frobenius && p.Beta != fit.KL && p.Weights == nil {
		return p, nil, errkind.Errorf(errkind.ErrUnsupported, "nmfkit: %v needs every cell of WH, which would make sparse data dense: "+
			"use Frobenius or KL, or pass a dense matrix", Beta(p.Beta))
	}
	place := func(i, j int) string { return b.data.Info().placeAfter(shard.First(), i, j) }
	request := input.Request{Problem: p, Robust: b.set.Robust, Floor: b.set.Floor, Method: traits, RowByRow: b.rowByRow, Place: place}
	if b.given.Deviations != nil {
		request.Deviations = b.given.Deviations.matrix()
		request.Deviations.Spread(shard)
	}
	p, warnings, err := input.Prepare(request)
	if err == nil {
		err = b.honoured(traits, p)
	}
	return p, slices.Concat(warning.OfKind(warning.DoubtfulData, b.data.Info().Warnings), warnings), err
}

func unlessOnes(weights []float64, shard *pass.Shard) []float64 {
	if shard.Any(slices.ContainsFunc(weights, func(w float64) bool { return w != 1 })) {
		return weights
	}
	return nil
}

func (r *run) fit() (*record, error) {
	report, err := r.settleRank()
	if err != nil {
		return nil, err
	}
	var journal *checkpoint.Journal
	if r.checkpoint != nil {
		journal, err = r.openJournal()
		if err != nil {
			return nil, err
		}
		r.Job.Journal = &fit.Journal{Interval: r.checkpoint.every, Load: journal.Load, Save: journal.Save}
	}
	result, err := r.Factorize()
	if result.Factors.Rank() == 0 {
		return nil, cmp.Or(r.intact(), err)
	}
	saved := r.record(result)
	if lost := r.intact(); lost != nil {
		return nil, lost
	}
	if journal != nil && err == nil {
		journal.Remove(valueOr(r.set.Restarts, 1))
	}
	report.numberAs(saved.H)
	saved.RankReport = report
	saved.setWarnings(r.SettingWarnings(), warning.OfKind(warning.Rank, report.caveats()), saved.warnings())
	if err != nil {
		saved.setStatus(Interrupted)
		saved.addWarning(warning.New(warning.NotConverged, "the fit was cut short (%v): this is the model so far", err))
	}
	return saved, err
}

func (r *run) openJournal() (*checkpoint.Journal, error) {
	fingerprint, err := r.fingerprint("checkpoint")
	if err = r.link.Rows().Agree(err); err != nil {
		return nil, fmt.Errorf("nmfkit: cannot keep checkpoints: %w", err)
	}
	return checkpoint.Open(r.checkpoint.dir, fingerprint, r.link.Rows(), r.intact)
}

// intact reports a mapped file that has shrunk, or a process that was lost, during the
// work. Either voids its result.
func (r *run) intact() error {
	err := r.link.Rows().Agree(r.data.check())
	return cmp.Or(r.link.Failure(), err)
}

// settleRank sets the job's rank and bound. It returns the report, if it took an estimate.
func (r *run) settleRank() (report *RankReport, err error) {
	rank, bound := valueOr(r.set.Rank, 0), valueOr(r.set.MaxRank, 0)
	_, started := r.given.StartW.Dims()
	if implied, _ := r.impliedRank(); implied > 0 {
		rank = implied
	}
	switch ranking := r.Traits.Ranking; {
	case ranking == fit.Pruning && rank > 0:
		return nil, errkind.Errorf(errkind.ErrSetting, "nmfkit: the penalty given to %s decides the rank, so Rank(%d) cannot: "+
			"use MaxRank, or leave the penalty unset", r.Traits.Name, rank)
	case started > 0 && (bound > 0 && started > bound || rank > started || ranking == fit.FixedRank && rank > 0 && rank != started):
		return nil, errkind.Errorf(errkind.ErrSetting, "nmfkit: Start has %d components, which conflicts with a rank of %d: drop Rank or MaxRank", started, rank+bound)
	case ranking != fit.FixedRank:
		bound = cmp.Or(started, bound)
	case started > 0:
		rank = started
	case rank == 0:
		report, err = r.estimate()
		if err != nil {
			return nil, err
		}
		rank = report.Rank
	}
	if report == nil && len(r.extras) > 0 {
		return nil, errkind.Errorf(errkind.ErrSetting, "nmfkit: Extras adds to a rank estimate, and this fit makes none: drop it, or call EstimateRank")
	}
	r.Job.Rank, r.Job.Bound = rank, bound
	r.Job.Given, r.Job.Chosen = started > 0, started > 0 || r.set.Init != nil
	return report, nil
}
