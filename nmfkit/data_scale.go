package nmfkit

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/mat"

	"github.com/nmfkit/nmfkit/internal/csr"
	"github.com/nmfkit/nmfkit/internal/errkind"
)

// ScaleRows multiplies each row so that its observed cells add up to sum, which removes
// differences in depth or dilution. An all-zero row stays zero. In a row with gaps, the other
// cells come out too large by the share that is missing.
func (d *Data) ScaleRows(sum float64) *Data {
	return d.step("ScaleRows", func() (*Data, error) {
		if !isNonNegative(sum) || sum == 0 {
			return nil, errkind.Errorf(errkind.ErrSetting, "nmfkit: a row cannot have the sum %v: give a positive number, such as 1", sum)
		}
		step := preparationStep{Name: "ScaleRows", Text: fmt.Sprintf("scaled each row to a sum of %v", sum), Rule: &cellRule{RowSum: sum}}
		return d.changedBy(step, goNumber(sum))
	})
}

// ScaleColumns divides each column by the root mean square of its observed cells, so that large
// columns do not lead the fit. Nothing is subtracted. The components are then in the scaled
// units; [Builder.ColumnWeights] evens out the columns and keeps their units.
func (d *Data) ScaleColumns() *Data {
	return d.step("ScaleColumns", func() (*Data, error) {
		columns := d.vectorsOf(columnSide)
		factors := columns.norms()
		for j, item := range columns.items() {
			factors[j] = reciprocalOrOne(factors[j] / math.Sqrt(max(columns.observed(item), 1)))
		}
		step := preparationStep{Name: "ScaleColumns", Text: "scaled each column to a root mean square of 1", Rule: &cellRule{Factors: factors}}
		return d.changedBy(step, "")
	})
}

// Log1p replaces each cell x with ln(1 + x), which damps the largest counts and leaves zeros
// as they are. Amounts then no longer add up in the data's own units.
func (d *Data) Log1p() *Data {
	return d.step("Log1p", func() (*Data, error) {
		return d.changedBy(preparationStep{Name: "Log1p", Text: "replaced each cell x with ln(1 + x)", Rule: &cellRule{Log: true}}, "")
	})
}

// TFIDF weights counts of words by their inverse document frequency, as scikit-learn does by
// default. A column that is observed in n rows, and not zero in f of them, is multiplied by
// 1 + ln((1 + n)/(1 + f)). Each row is then scaled to a Euclidean length of 1.
func (d *Data) TFIDF() *Data {
	return d.step("TFIDF", func() (*Data, error) {
		columns := d.vectorsOf(columnSide)
		factors := make([]float64, columns.count)
		for j, item := range columns.items() {
			factors[j] = 1 + math.Log((1+columns.observed(item))/float64(1+item.NonZero))
		}
		text := "weighted each column by its inverse document frequency, and scaled each row to a length of 1 (TF-IDF)"
		return d.changedBy(preparationStep{Name: "TFIDF", Text: text, Rule: &cellRule{Factors: factors, UnitRows: true}}, "")
	})
}

// A cellRule is a change of the cells that treats each row by itself, and leaves zeros and gaps
// as they are. Its fields are part of the saved format.
type cellRule struct {
	// Log takes ln(1 + x). A rule that has it has nothing else.
	Log bool
	// Factors multiply the columns. They come from the data that the step was first applied to.
	Factors []float64
	// The rows are then scaled to RowSum, unless it is 0, or to a length of 1 under UnitRows.
	RowSum   float64
	UnitRows bool
}

func (r *cellRule) equal(other *cellRule) bool {
	return r.Log == other.Log && r.RowSum == other.RowSum && r.UnitRows == other.UnitRows && slices.Equal(r.Factors, other.Factors)
}

func (r *cellRule) factor(column int) float64 {
	if r.Factors == nil {
		return 1
	}
	return r.Factors[column]
}

// changedBy applies the step's rule, and remembers the step.
func (d *Data) changedBy(step preparationStep, arguments string) (*Data, error) {
	rule := step.Rule
	if err := d.checkCellsFor(rule); err != nil {
		return nil, err
	}
	rowFactors, err := d.rowFactors(rule)
	if err != nil {
		return nil, err
	}
	change := func(i, j int, v float64) float64 {
		if rule.Log {
			return math.Log1p(v)
		}
		return v * rule.factor(j) * rowFactors[i]
	}
	step.Columns = d.columnLayout()
	next := &Data{info: d.info.changedBy(rule, rowFactors), steps: d.steps.then(step, arguments)}
	if sparse, ok := d.cells.(*csr.Matrix); ok {
		next.cells = sparse.Map(change) // It shares the pattern of non-zeros.
		return next, nil
	}
	rows, cols := d.Dims()
	next.cells, err = collectCells(rows, cols, d.IsSparse(), func(emit func(i, j int, v float64)) {
		d.DoNonZero(func(i, j int, v float64) { emit(i, j, change(i, j, v)) })
	})
	return next, err
}

// checkCellsFor refuses a cell that the rule would turn into NaN, which would pass for a gap.
func (d *Data) checkCellsFor(rule *cellRule) (err error) {
	d.DoNonZero(func(i, j int, v float64) {
		switch {
		case err != nil:
		case math.IsInf(v, 0):
			err = errkind.Errorf(errkind.ErrData, "nmfkit: the cell at %s is %v: correct it, or set it to NaN to leave it out", d.info.place(i, j), v)
		case rule.Log && v <= -1:
			err = errkind.Errorf(errkind.ErrNegative, "nmfkit: the cell at %s is %v, where ln(1 + x) is undefined: "+
				"if that marks a gap, open the file with datasets.Missing", d.info.place(i, j), v)
		}
	})
	return err
}

// rowFactors returns what the rule multiplies each row by.
func (d *Data) rowFactors(rule *cellRule) ([]float64, error) {
	rows := d.vectorsOf(rowSide)
	factors := slices.Repeat([]float64{1}, rows.count)
	switch {
	case rule.UnitRows:
		lengths := make([]float64, rows.count)
		d.DoNonZero(func(i, j int, v float64) {
			if !math.IsNaN(v) {
				lengths[i] = math.Hypot(lengths[i], v*rule.factor(j))
			}
		})
		for i, length := range lengths {
			factors[i] = reciprocalOrOne(length)
		}
	case rule.RowSum > 0:
		for i, item := range rows.items() {
			if item.NonZero > 0 && item.Sum <= 0 {
				return nil, errkind.Errorf(errkind.ErrNegative, "nmfkit: %s adds up to %.3g, so no positive factor gives it the sum %v: "+
					"drop such rows with DropRows and Where", d.info.Rows.name(rowSide, 0, i), item.Sum, rule.RowSum)
			}
			factors[i] = rule.RowSum * reciprocalOrOne(item.Sum)
		}
	}
	return factors, nil
}

func reciprocalOrOne(v float64) float64 {
	if v == 0 {
		return 1
	}
	return 1 / v
}

// norms returns the Euclidean length of the observed cells of each vector.
func (v vectors) norms() []float64 {
	norms := make([]float64, v.count)
	v.eachNonZero(func(i int, value float64) {
		if !math.IsNaN(value) {
			norms[i] = math.Hypot(norms[i], value)
		}
	})
	return norms
}

// changedBy describes the data after a rule. The true factors follow a scaling, but not a logarithm.
func (in Info) changedBy(rule *cellRule, rowFactors []float64) Info {
	switch {
	case in.Quantity == "":
	case rule.Log:
		in.Quantity = "ln(1 + " + in.Quantity + ")"
	case !strings.HasPrefix(in.Quantity, "scaled "):
		in.Quantity = "scaled " + in.Quantity
	}
	in.Sound = nil
	if in.Truth == nil {
		return in
	}
	truth := Truth{Names: in.Truth.Names, Classes: in.Truth.Classes}
	if in.Truth.W != nil && !rule.Log {
		truth.W = new(mat.Dense)
		truth.W.Apply(func(i, _ int, v float64) float64 { return v * rowFactors[i] }, in.Truth.W)
	}
	if in.Truth.H != nil && !rule.Log {
		truth.H = new(mat.Dense)
		truth.H.Apply(func(_, j int, v float64) float64 { return v * rule.factor(j) }, in.Truth.H)
	}
	in.Truth = &truth
	return in
}
