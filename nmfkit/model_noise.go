package nmfkit

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/nmfkit/nmfkit/internal/errkind"
	"github.com/nmfkit/nmfkit/nmfkit/internal/fit"
	"github.com/nmfkit/nmfkit/nmfkit/internal/kernel"
	"github.com/nmfkit/nmfkit/nmfkit/internal/robust"
)

// GoodnessOfFit compares a model's residuals with the error bars of its data.
type GoodnessOfFit struct {
	// Q is Σ ((x − fit)/σ)² over the observed cells.
	Q float64
	// RobustQ is Q with no cell counted as more than 4 standard deviations off.
	RobustQ float64
	// Expected is what Q is near if the rank and the error bars are right: the observed cells, less
	// the entries of W and H that the fit was free to choose. It is 0 if those are as many.
	Expected float64
}

// String gives Q over its expected value.
func (g *GoodnessOfFit) String() string {
	const minOutlierPart = 0.05 // Of Q, for RobustQ to be worth a mention.
	switch {
	case g == nil:
		return "nmfkit: the model has no Q: fit it with StandardDeviations"
	case g.Expected == 0:
		return fmt.Sprintf("Q is %.6g, and has no expected value, since the model has as many parameters as there are cells", g.Q)
	}
	text := fmt.Sprintf("Q is %.0f, which is %.2f times the expected %.0f", g.Q, g.Q/g.Expected, g.Expected)
	if g.RobustQ < (1-minOutlierPart)*g.Q {
		text += fmt.Sprintf(", or %.2f times with residuals capped at %d standard deviations", g.RobustQ/g.Expected, robust.MaxScore)
	}
	return text
}

// GoodnessOfFit returns Q and its expected value, or nil unless the fit had [Builder.StandardDeviations].
// A ratio well above 1 means too few components, outliers, or error bars that are too small.
func (m *Model) GoodnessOfFit() *GoodnessOfFit {
	if m.saved().GoodnessOfFit == nil {
		return nil
	}
	goodness := *m.record.GoodnessOfFit
	return &goodness
}

func goodnessOf(p fit.Problem, f fit.Factors, parameters float64) *GoodnessOfFit {
	if !p.HasErrorBars {
		return nil
	}
	var q, capped float64
	p.EachObserved(func(i, j int, x, weight float64) {
		square := weight * robust.Deviance(x, f.At(i, j), fit.Frobenius)
		q, capped = q+square, capped+min(square, robust.MaxScore*robust.MaxScore)
	})
	return &GoodnessOfFit{p.Total(q), p.Total(capped), max(p.Observed()-parameters, 0)}
}

// StandardizedResiduals returns (x − fit)/σ for each cell, with the data's description, and NaN
// where a cell is missing. The model must have been fitted with [Builder.StandardDeviations], and
// needs its data, as [Model.Residuals] does.
func (m *Model) StandardizedResiduals() (*Data, error) {
	r, err := m.resume()
	if err != nil {
		return nil, err
	}
	p, f := r.Job.Problem, m.record.factors()
	if !p.HasErrorBars {
		return nil, errkind.Errorf(errkind.ErrUnsupported, "nmfkit: the model has no error bars to divide its residuals by: fit it with StandardDeviations")
	}
	scores := mat.NewDense(p.X.Rows, p.X.Cols, nil)
	viewOf(scores).Fill(math.NaN())
	p.EachObserved(func(i, j int, x, weight float64) { scores.Set(i, j, (x-f.At(i, j))*math.Sqrt(weight)) })
	info := m.Info()
	info.Quantity, info.Truth, info.Sound = "residual in standard deviations", nil, nil
	return NewData(scores).WithInfo(info), r.intact()
}

// Outlier is a cell that a robust fit discounted.
type Outlier struct {
	Row, Column int
	// Value is the cell, and Fitted is the model there.
	Value, Fitted float64
	// Score is the residual in standard deviations. It is negative if the cell is below the model.
	Score float64
	// Weight, below 1, is how much the cell counted.
	Weight float64
}

// Outliers returns the cells that a robust fit discounted, the worst first. See [Builder.Robust].
func (m *Model) Outliers() []Outlier {
	var outliers []Outlier
	for _, c := range m.saved().Outliers.cells() {
		outliers = append(outliers, Outlier(c))
	}
	slices.SortStableFunc(outliers, func(a, b Outlier) int { return cmp.Compare(a.Weight, b.Weight) })
	return outliers
}

// outlierTable holds the outliers by column, which is how they are saved.
type outlierTable struct {
	Rows, Columns          []int
	Values, Fitted, Scores []float64
}

func tabulateOutliers(cells []robust.Cell) *outlierTable {
	if len(cells) == 0 {
		return nil
	}
	t := new(outlierTable)
	for _, c := range cells {
		t.Rows, t.Columns = append(t.Rows, c.Row), append(t.Columns, c.Column)
		t.Values, t.Fitted, t.Scores = append(t.Values, c.Value), append(t.Fitted, c.Fitted), append(t.Scores, c.Score)
	}
	return t
}

func (t *outlierTable) cells() (cells []robust.Cell) {
	if t == nil {
		return nil
	}
	for n, score := range t.Scores {
		cells = append(cells, robust.Cell{
			Row: t.Rows[n], Column: t.Columns[n], Value: t.Values[n], Fitted: t.Fitted[n], Score: score, Weight: robust.Weight(score * score),
		})
	}
	return cells
}

// check makes sure that a loaded table belongs to data of that shape.
func (t *outlierTable) check(rows, cols int) error {
	if t == nil {
		return nil
	}
	n := len(t.Scores)
	if n == 0 || len(t.Rows) != n || len(t.Columns) != n || len(t.Values) != n || len(t.Fitted) != n {
		return errors.New("the lists of its outliers differ in length")
	}
	if min(slices.Min(t.Rows), slices.Min(t.Columns)) < 0 || slices.Max(t.Rows) >= rows || slices.Max(t.Columns) >= cols {
		return errors.New("an outlier lies outside its data")
	}
	return nil
}

// typicalWeights returns the weights of the columns for new samples, which come with no error
// bars: each column's own weight, times the median of the weights of its cells.
func typicalWeights(p fit.Problem) []float64 {
	byColumn := make([][]float64, p.X.Cols)
	p.EachObserved(func(_, j int, _, weight float64) { byColumn[j] = append(byColumn[j], weight) })
	typical, counted := make([]float64, p.X.Cols), make([]float64, p.X.Cols)
	for j, weights := range byColumn {
		if len(weights) > 0 {
			slices.Sort(weights)
			typical[j], counted[j] = weights[len(weights)/2]*fit.WeightAt(p.H.Weights, j), 1
		}
	}
	// The processes of a cluster take the mean of their medians.
	p.X.RowShard.Sum(kernel.Vector(typical))
	p.X.RowShard.Sum(kernel.Vector(counted))
	for j, count := range counted {
		typical[j] /= max(count, 1)
	}
	return typical
}
