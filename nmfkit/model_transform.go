package nmfkit

import (
	"cmp"
	"context"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/nmfkit/nmfkit/internal/errkind"
	"github.com/nmfkit/nmfkit/nmfkit/internal/fit"
	"github.com/nmfkit/nmfkit/nmfkit/internal/input"
	"github.com/nmfkit/nmfkit/nmfkit/internal/kernel"
	"github.com/nmfkit/nmfkit/nmfkit/internal/solver/project"
)

// Transform returns W for new samples, with H held as it is. The result is on the
// scale of [Model.W], under the model's loss, column weights, penalty on W and
// constraint on a row. NaN cells are left out. Where both x and the model have
// column names, columns are matched by name, and a name that only one has is an error.
//
// The samples must be on the scale of the data that was fitted. If steps such as [Data.Log1p] changed
// that data's cells, pass [Model.Prepare] of the samples: any that lack those steps are an error.
// [Model.AmountsOf] does both, and names the result.
//
// Each row is solved by itself, so its result does not depend on the other rows. SumToOne,
// Robust and SelectComponents hold for new rows too. Unimodal and FixAmounts concern the fitted
// samples alone, and of StandardDeviations each column keeps its median.
func (m *Model) Transform(x mat.Matrix) (*mat.Dense, error) {
	if m.Rank() == 0 {
		return nil, errNilModel
	}
	data, rule := NewData(x), m.record.Transform
	if rule.Refusal != "" {
		return nil, errkind.Errorf(errkind.ErrUnsupported, "nmfkit: this model cannot Transform, since %s: for plain coefficients on its components, "+
			"use New(x).Fix(model.H()).Rank(model.Rank())", rule.Refusal)
	}
	if err := cmp.Or(data.check(), m.checkPrepared(data)); err != nil {
		return nil, err
	}
	// A column that the model does not know is never taken for another.
	columns := reference{owner: "the model", side: "column", names: m.Info().Columns.Names, strict: true}
	order, err := columns.order("the data", data.Info().Columns.Names)
	if err != nil {
		return nil, err
	}
	order = inverse(order) // It is the model that is put in order, since the data may be large.
	h := viewOf(m.record.H).Clone()
	if _, cols := data.Dims(); cols != h.Cols {
		return nil, errkind.Errorf(errkind.ErrMismatch, "nmfkit: the data has %d columns, and the model %d: pass the same features, with a row for each sample", cols, h.Cols)
	}
	if order != nil {
		h = h.T().Pick(order).T()
	}
	for j, gauge := range rule.Gauge {
		floats.Scale(gauge, h.Row(j))
	}
	r, err := m.rowProblem(data, order)
	if err != nil {
		return nil, err
	}
	w, err := m.solveRows(r.Job, h, order)
	if err = cmp.Or(r.intact(), err); err != nil {
		return nil, err
	}
	for j, gauge := range rule.Gauge {
		floats.Scale(gauge, w.Row(j))
	}
	return denseOfT(w), nil
}

// solveRows solves the job's rows under the model's rule. Order is as for rowProblem.
func (m *Model) solveRows(job fit.Job, h kernel.Mat, order []int) (kernel.Mat, error) {
	rule, settings := m.record.Transform, m.record.Settings
	if rule.Constraint != fit.Free && !settings.SumToOne { // The constraint is a method's own.
		return project.EachRow(job, h, rule.Constraint)
	}
	job.Problem.W.Constraints.SumToOne = settings.SumToOne
	options := project.Options{Select: settings.SelectComponents}
	if rule.Noise != nil {
		noise := *rule.Noise
		noise.Columns = inOrder(noise.Columns, order)
		options.Noise = &noise
	}
	return project.EachRowWith(job, h, options)
}

// rowProblem states what the rows of the data solve. Order has the model's column for each
// of the data's, or is nil.
func (m *Model) rowProblem(data *Data, order []int) (*run, error) {
	rule := m.record.Transform
	b := New(data).Loss(m.Loss()).ColumnWeights(inOrder(rule.ColumnWeights, order))
	b.set.Floor, b.set.PenaltyW, b.rowByRow = m.record.Settings.Floor, rule.Penalty, true
	if m.source != nil {
		b.threads = m.source.threads
	}
	r, err := b.begin(context.Background())
	if err != nil {
		return nil, err
	}
	if rule.Shrinkage != nil {
		shrinkage := *rule.Shrinkage
		shrinkage.Levels = inOrder(shrinkage.Levels, order)
		r.Job.Problem = shrinkage.Apply(r.Job.Problem)
	}
	return r, m.checkNegativeRows(r.Job.Problem, data.Info())
}

// checkNegativeRows refuses a row whose negative cells are too large to be noise, both for
// the row and for the model's data. A blank sample is half negative, and passes.
func (m *Model) checkNegativeRows(p fit.Problem, info Info) error {
	if m.record.Transform.Noise != nil || !fit.MomentsOf(p.X, p.Threads).Signed { // A robust model discounts such cells.
		return nil
	}
	negative, all := make([]float64, p.X.Rows), make([]float64, p.X.Rows)
	p.X.Each(func(i, _ int, v float64) {
		negative[i] += min(v, 0) * min(v, 0)
		all[i] += v * v
	})
	limit := m.maxNegativeSquares()
	for i, squares := range negative {
		if squares > limit && squares >= input.MaxNegativeShare*all[i] {
			remedy := cmp.Or(input.SentinelAdvice(p.PickRows([]int{i})), "if the data was centred, pass it as it was measured")
			return errkind.Errorf(errkind.ErrNegative, "nmfkit: the negative cells of %s are too large to be noise in the model's data: %s", info.Rows.name("row", 0, i), remedy)
		}
	}
	return nil
}

// maxNegativeSquares returns a sum of squares that no fitted row's negative cells pass:
// that of the largest fitted row, or the share of the whole that a fit allows them.
func (m *Model) maxNegativeSquares() float64 {
	var gram, image mat.Dense
	gram.Mul(m.record.H, m.record.H.T())
	image.Mul(m.record.W, &gram)
	var largest, total float64
	for i := range image.RawMatrix().Rows {
		squares := floats.Dot(image.RawRowView(i), m.record.W.RawRowView(i))
		largest, total = max(largest, squares), total+squares
	}
	// A negative cell is missed by its whole size, so the squared error bounds them too.
	unexplained := min(m.RelativeError()*m.RelativeError(), 1-input.MaxNegativeShare)
	return max(largest, min(unexplained, input.MaxNegativeShare)*total/(1-unexplained))
}
