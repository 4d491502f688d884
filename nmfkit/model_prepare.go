package nmfkit

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"gonum.org/v1/gonum/mat"

	"github.com/nmfkit/nmfkit/internal/errkind"
)

// Steps describes the steps that prepared the model's data, as [Data.Steps] does.
func (m *Model) Steps() []string { return m.saved().Steps.texts() }

// Prepare readies new samples, as they were measured, for [Model.Transform]. It repeats the steps of
// the model's data: it keeps the same columns, matched by name, and scales them by the factors that
// came from that data. Steps that chose or stacked rows are passed over, so every row is kept.
// An error stays with the result, as after any step.
func (m *Model) Prepare(x mat.Matrix) *Data {
	data := NewData(x)
	return data.step("Prepare", func() (prepared *Data, err error) {
		steps := m.saved().Steps
		if m.Rank() == 0 {
			return nil, errNilModel
		}
		if len(steps.rules()) > 0 && data.steps.endsWithRulesOf(steps) {
			return nil, errkind.Errorf(errkind.ErrSetting, "nmfkit: the samples have been through the model's steps already: pass them as they were measured")
		}
		prepared = data
		for _, step := range steps {
			prepared, err = prepared.repeat(step)
			if err != nil {
				return nil, err
			}
		}
		return prepared, nil
	})
}

func (d *Data) repeat(step preparationStep) (*Data, error) {
	if step.Unrepeatable {
		return nil, errkind.Errorf(errkind.ErrUnsupported, "nmfkit: the model's steps cannot be repeated, since one of them %s: "+
			"prepare the samples yourself", step.Text)
	}
	if step.Columns == nil {
		return d, nil
	}
	columns, err := d.columnsFor(step)
	if err != nil {
		return nil, err
	}
	next, err := d.picked(nil, columns)
	if err != nil {
		return nil, err
	}
	step.Code = fmt.Sprintf("model.Prepare(%s)", d.steps.code())
	if strings.HasPrefix(d.steps.code(), "model.Prepare(") {
		step.Code = d.steps.code()
	}
	if step.Rule != nil {
		return next.changedBy(step, "")
	}
	next.steps = next.steps.then(step, "")
	return next, nil
}

// columnsFor returns the data's columns that a step keeps or changes, in the step's order. Nil stands
// for all. The data need not have a named column that the step drops.
func (d *Data) columnsFor(step preparationStep) ([]int, error) {
	own, wanted := d.columnLayout(), step.Columns
	if wanted.isSameAs(own) {
		return step.Kept, nil
	}
	if len(own.Names) == 0 || len(wanted.Names) == 0 {
		return nil, errkind.Errorf(errkind.ErrMismatch, "nmfkit: the %d columns of the samples are not the %d that %s was given, and have no names to match: "+
			"pass the same columns, along the same axis", own.Count, wanted.Count, step.Name)
	}
	names := inOrder(wanted.Names, step.Kept)
	isWanted, _ := placesOf(names)
	candidates := indicesBelow(own.Count)
	if step.Kept != nil {
		candidates = slices.DeleteFunc(candidates, func(j int) bool {
			_, found := isWanted[own.Names[j]]
			return !found
		})
	}
	if len(candidates) == 0 {
		return nil, errkind.Errorf(errkind.ErrMismatch, "nmfkit: the samples have none of the model's columns, such as %s: rename theirs", quotedList(names, maxListedNames))
	}
	order, err := reference{owner: "the model", side: columnSide, names: names, strict: true}.order("the data", inOrder(own.Names, candidates))
	return inOrder(candidates, order), err
}

// rules returns the changes that the steps made to the cells.
func (p preparation) rules() (rules []*cellRule) {
	for _, step := range p {
		if step.Rule != nil {
			rules = append(rules, step.Rule)
		}
	}
	return rules
}

// endsWithRulesOf reports whether the cells were last changed as the other's were.
func (p preparation) endsWithRulesOf(other preparation) bool {
	own, wanted := p.rules(), other.rules()
	return len(own) >= len(wanted) && slices.EqualFunc(own[len(own)-len(wanted):], wanted, (*cellRule).equal)
}

// ruleNames lists the steps that changed the cells, for a message.
func (p preparation) ruleNames() string {
	var names []string
	for _, step := range p {
		if step.Rule != nil {
			names = append(names, step.Name)
		}
	}
	return strings.Join(names, ", ")
}

// checkPrepared refuses samples that are not on the scale of the model's data.
func (m *Model) checkPrepared(data *Data) error {
	steps := m.saved().Steps
	if data.steps.endsWithRulesOf(steps) {
		return nil
	}
	if slices.ContainsFunc(steps, func(step preparationStep) bool { return step.Unrepeatable }) {
		return errkind.Errorf(errkind.ErrMismatch, "nmfkit: the model's data went through steps (%s) that these samples did not, and that Prepare cannot repeat: "+
			"prepare the samples yourself, and fit them with New(x).Fix(model.Components()).Rank(model.Rank())", steps.ruleNames())
	}
	return errkind.Errorf(errkind.ErrMismatch, "nmfkit: the model's data went through steps (%s) that these samples did not, or with other factors: "+
		"pass model.Prepare(x), where x is as it was measured", steps.ruleNames())
}

// check makes sure that the steps of a loaded model can be repeated without a panic.
func (p preparation) check() error {
	for _, step := range p {
		layout := step.Columns
		if layout == nil && step.Rule == nil && step.Kept == nil {
			continue
		}
		isOutside := func(j int) bool { return j < 0 || j >= layout.Count }
		if layout == nil || (step.Rule == nil) == (len(step.Kept) == 0) || slices.ContainsFunc(step.Kept, isOutside) ||
			step.Rule != nil && (step.Kept != nil || step.Rule.Factors != nil && len(step.Rule.Factors) != layout.Count) {
			return errors.New("a step of its preparation does not fit its columns")
		}
		if err := (Dimension{Names: layout.Names, Axis: layout.Axis}).check(layout.Count, columnSide); err != nil {
			return err
		}
	}
	return nil
}
