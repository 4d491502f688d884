package nmfkit

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/nmfkit/nmfkit/internal/errkind"
)

// Model is a fitted factorization, X ≈ W·H. Its factors never change, and it is safe for
// concurrent use. On a nil Model, methods return zero values or an error.
type Model struct {
	record record
	// source is the fit that made the model, or nil if it was loaded.
	source *source
	late   *lateUncertainty
}

func newModel(r *record, s *source) *Model {
	return &Model{record: *r, source: s, late: new(lateUncertainty)}
}

// Step is the state of a fit after one iteration.
type Step struct {
	// Iteration counts from 1.
	Iteration int
	// Objective is what the method minimizes, at the factors that [Model.Raw] would return.
	Objective float64
	// RelativeError is that of the model which MaxIter(Iteration) returns.
	RelativeError float64
	// Rank counts the components that a pruning method has left.
	Rank int
	// Elapsed counts from the call of Fit.
	Elapsed time.Duration
}

var errNilModel = errkind.Errorf(errkind.ErrData, "nmfkit: the model is nil or empty: get one from Fit or Load; %s", otherCellHint)

func (m *Model) saved() *record {
	if m == nil {
		return &record{}
	}
	return &m.record
}

func copyOf(m *mat.Dense) *mat.Dense {
	if m == nil {
		return nil
	}
	return mat.DenseCopyOf(m)
}

// W returns a copy of the weights, samples × rank: how much of each component each sample has.
func (m *Model) W() *mat.Dense { return copyOf(m.saved().W) }

// H returns a copy of the components, rank × features, in order of their [Model.Shares].
// Each row sums to 1, unless the method's constraint or Fix sets its scale.
func (m *Model) H() *mat.Dense { return copyOf(m.saved().H) }

// Raw returns copies of the factors where the solver ended, in the data's units,
// before merging, ordering and scaling. The objective is evaluated at them.
func (m *Model) Raw() (w, h *mat.Dense) { return copyOf(m.saved().RawW), copyOf(m.saved().RawH) }

// Rank returns the number of components.
func (m *Model) Rank() int { return len(m.saved().Shares) }

// Shares returns each component's part of the sum of W·H over the observed cells. They
// fall, after any fixed components. The first three of six components are not the
// model of rank 3: for that, fit again.
func (m *Model) Shares() []float64 { return slices.Clone(m.saved().Shares) }

// RelativeError returns ‖X − WH‖/‖X‖ in the Frobenius norm, over the observed cells
// and with no weights, whatever the loss.
func (m *Model) RelativeError() float64 { return m.saved().RelativeError }

// Iterations returns the length of the run that gave the model.
func (m *Model) Iterations() int { return len(m.saved().Trace) }

// Trace returns a step for each iteration of the run that gave the model.
func (m *Model) Trace() []Step { return slices.Clone(m.saved().Trace) }

// Method returns the name of the method, such as "HALS".
func (m *Model) Method() string { return m.saved().Method }

// Loss returns the loss that was minimized.
func (m *Model) Loss() Loss { return m.saved().Settings.Loss }

// Info returns the description of the data that was fitted.
func (m *Model) Info() Info { return m.saved().Info }

// RankReport returns the evidence for the rank, or nil if it was not estimated.
// Treat it as read-only.
func (m *Model) RankReport() *RankReport { return m.saved().RankReport }

// Clusters returns each sample's largest component in W, or -1 for a sample that
// has none, such as an all-zero row.
func (m *Model) Clusters() []int {
	if m.Rank() == 0 {
		return nil
	}
	w := viewOf(m.record.W)
	labels := make([]int, w.Rows)
	for i := range labels {
		labels[i] = floats.MaxIdx(w.Row(i))
		if w.At(i, labels[i]) <= 0 {
			labels[i] = -1
		}
	}
	return labels
}

// String summarizes the model in a few lines.
func (m *Model) String() string {
	if m.Rank() == 0 {
		return errNilModel.Error()
	}
	r := m.record
	var s strings.Builder
	if r.Info.Name != "" {
		s.WriteString(r.Info.Name + ": ")
	}
	fmt.Fprintf(&s, "%d×%d at rank %d, by %s", viewOf(r.W).Rows, viewOf(r.H).Cols, m.Rank(), r.Method)
	if m.Loss() != Frobenius {
		fmt.Fprintf(&s, " under %v", m.Loss())
	}
	fmt.Fprintf(&s, "\n  relative error %.4g, %s\n  shares", r.RelativeError, m.Status().ending(len(r.Trace)))
	const maxListed = 12
	for j, share := range r.Shares[:min(maxListed, m.Rank())] {
		if r.ComponentNames != nil {
			if j > 0 {
				s.WriteByte(',')
			}
			s.WriteString(" " + r.ComponentNames[j])
		}
		fmt.Fprintf(&s, " %.1f%%", 100*share)
	}
	if m.Rank() > maxListed {
		fmt.Fprintf(&s, " and %d more", m.Rank()-maxListed)
	}
	if r.GoodnessOfFit != nil {
		s.WriteString("\n  " + r.GoodnessOfFit.String())
	}
	if r.RankReport != nil {
		s.WriteString("\n  " + r.RankReport.headline())
	}
	if u := m.knownUncertainty(); u != nil {
		s.WriteString("\n  " + u.describe(r.ComponentNames))
	}
	writeSteps(&s, m.Steps())
	for _, note := range m.Notes() {
		s.WriteString("\n  note: " + note)
	}
	writeWarnings(&s, r.Warnings)
	return s.String()
}

func writeWarnings(s *strings.Builder, warnings []string) {
	for _, w := range warnings {
		s.WriteString("\n  warning: " + w)
	}
}
