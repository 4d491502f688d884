package nmfkit

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"
)

// An aligner lines up several matrices, and keeps the first error.
type aligner struct{ err error }

func (a *aligner) data(what string, d *Data, rows, columns reference) *Data {
	aligned, err := d.alignedWith(what, rows, columns)
	a.err = cmp.Or(a.err, err)
	return aligned
}

func (a *aligner) matrix(what string, m mat.Matrix, rows, columns reference) mat.Matrix {
	if isNil(m) {
		return m
	}
	return a.data(what, NewData(m), rows, columns)
}

// aligned returns the builder with every matrix that it was given in the order of the data.
func (b Builder) aligned() (Builder, error) {
	if err := b.data.check(); err != nil {
		return b, err
	}
	var a aligner
	g, samples, features := &b.given, b.data.rowReference(), b.data.columnReference()
	components := reference{owner: "Start's h", side: "component", names: g.StartH.Info().Rows.Names}
	g.Fixed = a.data("Fix", g.Fixed, reference{}, features)
	g.Weights = a.data("Weights", g.Weights, samples, features)
	g.Deviations = a.data("StandardDeviations", g.Deviations, samples, features)
	g.Amounts = a.amounts(g.Amounts, samples, g.Fixed.RowNames(), components)
	g.StartW = a.data("Start's w", g.StartW, samples, components)
	g.StartH = a.data("Start's h", g.StartH, reference{}, features)
	if method, ok := b.method.(generalMethod); ok {
		b.method = method.withGeneral(func(form GeneralForm) GeneralForm { return a.general(form, samples, features, components) })
	}
	return b, a.err
}

// amounts lines up the matrix of FixAmounts. Samples that it leaves out are free, and the columns
// that are named after the rows of Fix come first.
func (a *aligner) amounts(d *Data, samples reference, fixedNames []string, started reference) *Data {
	if d.check() != nil {
		return d
	}
	info, components := d.Info(), started
	if names := info.Columns.Names; started.names == nil && len(names) > 0 && len(fixedNames) > 0 {
		fixed, _ := placesOf(fixedNames)
		if learned := namesNotIn(fixed, names); len(learned) < len(names) {
			components = reference{owner: "Fix", side: "component", names: slices.Concat(fixedNames, learned)}
		}
	}
	given, _ := placesOf(info.Rows.Names)
	rows, k := d.Dims()
	if left := namesNotIn(given, samples.names); len(given) == rows && rows+len(left) == len(samples.names) && len(left) > 0 {
		padded := mat.NewDense(len(samples.names), k, nil)
		viewOf(padded).Fill(math.NaN())
		viewOf(padded).RowRange(0, rows).Copy(viewOf(d))
		d = &Data{cells: padded, info: Info{Rows: Dimension{Names: slices.Concat(info.Rows.Names, left)}, Columns: info.Columns}}
	}
	return a.data("FixAmounts", d, samples, components)
}

// A generalMethod has a GeneralForm, and returns a copy of itself with that changed.
type generalMethod interface {
	withGeneral(change func(GeneralForm) GeneralForm) Method
}

func (m Additive) withGeneral(change func(GeneralForm) GeneralForm) Method {
	m.General = change(m.General)
	return m
}

func (m Multiplicative) withGeneral(change func(GeneralForm) GeneralForm) Method {
	m.General = change(m.General)
	return m
}

func (a *aligner) general(g GeneralForm, samples, features, components reference) GeneralForm {
	g.RowWeights = a.matrix("General.RowWeights", g.RowWeights, samples, samples)
	g.ColumnWeights = a.matrix("General.ColumnWeights", g.ColumnWeights, features, features)
	g.W = a.penalty("General.W", g.W, samples, components)
	g.H = a.penalty("General.H", g.H, components, features)
	return g
}

func (a *aligner) penalty(what string, p FactorPenalty, rows, columns reference) FactorPenalty {
	p.L1, p.Terms = a.matrix(what+".L1", p.L1, rows, columns), slices.Clone(p.Terms)
	for i, term := range p.Terms {
		name := fmt.Sprintf("%s.Terms[%d].", what, i)
		p.Terms[i] = QuadraticTerm{a.matrix(name+"Left", term.Left, rows, rows), a.matrix(name+"Right", term.Right, columns, columns)}
	}
	return p
}
