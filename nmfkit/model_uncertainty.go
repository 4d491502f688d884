package nmfkit

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"sync"

	"gonum.org/v1/gonum/mat"

	"github.com/nmfkit/nmfkit/internal/errkind"
	"github.com/nmfkit/nmfkit/nmfkit/internal/fit"
	"github.com/nmfkit/nmfkit/nmfkit/internal/robust"
	"github.com/nmfkit/nmfkit/nmfkit/internal/uncertainty"
)

// Uncertainty says how far a model's components may be from the true ones. It covers the noise,
// and the freedom to rotate the factors without changing their product. It assumes that the rank
// is right.
type Uncertainty struct {
	// Angles holds, for each row of [Model.H], the degrees within which the true component lies
	// about nine times in ten. At 90, nothing is known.
	Angles []float64
	// LowerH and UpperH are a band round [Model.H], on its scale.
	LowerH, UpperH *mat.Dense
	// LowerW and UpperW are a band round [Model.W], on its scale.
	LowerW, UpperW *mat.Dense
}

const maxWellDeterminedAngle = 5

// WellDetermined reports whether the angle of that component is 5° or less.
func (u *Uncertainty) WellDetermined(component int) bool {
	return u != nil && component >= 0 && component < len(u.Angles) && u.Angles[component] <= maxWellDeterminedAngle
}

// String says which components are well determined, with the angle of each.
func (u *Uncertainty) String() string { return u.describe(nil) }

// describe gives the components by number if there are no names.
func (u *Uncertainty) describe(names []string) string {
	if u == nil {
		return "nmfkit: the uncertainty is nil: get one from Model.Uncertainty; " + otherCellHint
	}
	const maxListed = 12
	var well, angles []string
	for j, angle := range u.Angles {
		if u.WellDetermined(j) && j < len(names) {
			well = append(well, strconv.Quote(names[j]))
		} else if u.WellDetermined(j) {
			well = append(well, strconv.Itoa(j))
		}
		if j < maxListed {
			angles = append(angles, fmt.Sprintf("%.1f°", angle))
		}
	}
	if more := len(u.Angles) - maxListed; more > 0 {
		angles[maxListed-1] += fmt.Sprintf(" and %d more", more)
	}
	var verdict string
	switch len(well) {
	case len(u.Angles):
		verdict = "every component is"
	case 0:
		verdict = "no component is"
	case 1:
		verdict = "only component " + well[0] + " is"
	default:
		verdict = "only components " + strings.Join(well, ", ") + " are"
	}
	return fmt.Sprintf("%s well determined (to %d°): the truth is likely within %s", verdict, maxWellDeterminedAngle, strings.Join(angles, ", "))
}

// Uncertainty returns how far the components and their amounts may be from the truth.
//
// A model by [Unmix] has it from the start. Any other works it out from its data on the first
// call, at the cost of several fits, and keeps it: from then on its summary and its charts show
// it, and [Model.Save] writes it. So it is an error only for a loaded model that was saved without.
func (m *Model) Uncertainty() (*Uncertainty, error) {
	if m.Rank() == 0 {
		return nil, errNilModel
	}
	if !m.HasUncertainty() {
		if err := m.workOutUncertainty(); err != nil {
			return nil, err
		}
	}
	u := m.knownUncertainty()
	return &Uncertainty{slices.Clone(u.Angles), copyOf(u.LowerH), copyOf(u.UpperH), copyOf(u.LowerW), copyOf(u.UpperW)}, nil
}

// HasUncertainty reports whether [Model.Uncertainty] has its answer ready.
func (m *Model) HasUncertainty() bool { return m.knownUncertainty() != nil }

// lateUncertainty is the uncertainty of a model whose fit gave none.
type lateUncertainty struct {
	sync.Mutex
	value *Uncertainty
}

func (m *Model) knownUncertainty() *Uncertainty {
	if m == nil || m.record.Uncertainty != nil || m.late == nil {
		return m.saved().Uncertainty
	}
	m.late.Lock()
	defer m.late.Unlock()
	return m.late.value
}

func (m *Model) workOutUncertainty() error {
	switch {
	case m.source == nil:
		return errkind.Errorf(errkind.ErrNeedsData, "nmfkit: the model was saved without its uncertainty, and a loaded model does not hold the data "+
			"to work it out from: call Uncertainty before Save")
	case m.source.cluster != nil:
		return errkind.Errorf(errkind.ErrUnsupported, "nmfkit: Uncertainty needs all the rows in one process: fit a sample of them without Across")
	}
	m.late.Lock()
	defer m.late.Unlock()
	if m.late.value != nil {
		return nil
	}
	r, err := m.resume()
	if err != nil {
		return err
	}
	rule := m.record.Transform
	r.Job.Problem = robust.Cleaned(r.Job.Problem, m.record.Outliers.cells())
	if rule.Shrinkage != nil {
		r.Job.Problem = rule.Shrinkage.Apply(r.Job.Problem)
	}
	f := m.record.factors().Clone()
	for j, gauge := range rule.Gauge { // The penalties hold on the solver's scale.
		f.Rescale(j, 1/gauge)
	}
	found, err := uncertainty.Of(r.Job, f)
	if err = cmp.Or(r.intact(), err); err != nil {
		return err
	}
	for j, gauge := range rule.Gauge {
		found.Rescale(j, gauge)
	}
	m.late.value = uncertaintyOf(found, m.record.factors())
	return nil
}

// uncertaintyOf makes sure that the bands hold f, which rescaling may have undone by rounding.
func uncertaintyOf(u *fit.Uncertainty, f fit.Factors) *Uncertainty {
	if u == nil {
		return nil
	}
	u.LimitToRowSums(f.H)
	u.Include(f)
	return &Uncertainty{u.Angles, denseOf(u.Lower.H), denseOf(u.Upper.H), denseOfT(u.Lower.W), denseOfT(u.Upper.W)}
}

// check makes sure that a loaded uncertainty belongs to a model of that shape.
func (u *Uncertainty) check(rows, k, cols int) error {
	if u == nil {
		return nil
	}
	if len(u.Angles) != k || slices.Contains([]*mat.Dense{u.LowerH, u.UpperH, u.LowerW, u.UpperW}, nil) {
		return errors.New("a part of its uncertainty is missing")
	}
	return errors.Join(nonNegative("angles", u.Angles...),
		checkFactor("lower_H", NewData(u.LowerH), k, cols), checkFactor("upper_H", NewData(u.UpperH), k, cols),
		checkFactor("lower_W", NewData(u.LowerW), rows, k), checkFactor("upper_W", NewData(u.UpperW), rows, k))
}
