package nmfkit

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/nmfkit/nmfkit/nmfkit/internal/fit"
	"github.com/nmfkit/nmfkit/nmfkit/internal/kernel"
	"github.com/nmfkit/nmfkit/nmfkit/internal/pass"
)

// Reconstruction returns W·H, which also fills the missing cells, with the data's
// description. Each cell is computed when it is read, so it takes no memory.
func (m *Model) Reconstruction() *Data {
	if m.Rank() == 0 {
		return NewData(nil)
	}
	return &Data{cells: product{viewOf(m.record.W), viewOf(m.record.H).T()}, info: m.Info(), steps: m.record.Steps}
}

// product is left·rightᵀ.
type product struct{ left, right kernel.Mat }

func (p product) Dims() (rows, cols int) { return p.left.Rows, p.right.Rows }
func (p product) At(i, j int) float64    { return floats.Dot(p.left.Row(i), p.right.Row(j)) }
func (p product) T() mat.Matrix          { return product{p.right, p.left} }

// Residuals says where a model misses its data, over the observed cells and with no weights.
type Residuals struct {
	// Rows and Columns hold ‖x − fit‖/‖x‖ for each, or NaN where ‖x‖ is 0.
	Rows, Columns []float64
	// RowShares and ColumnShares hold each one's share of ‖X − WH‖², or zeros if the fit is exact.
	// Unlike a relative error, a share is not large merely because there is little signal.
	RowShares, ColumnShares []float64
	// RSquared is 1 − ‖X − WH‖²/‖X − column means‖², or NaN if all rows are the same.
	RSquared float64
}

// Residuals compares the model with the data that it was fitted to. That is an
// error after [Load], since a saved model does not hold the data, and if the matrix has
// been overwritten since the fit.
func (m *Model) Residuals() (Residuals, error) {
	r, err := m.resume()
	if err != nil {
		return Residuals{}, err
	}
	p, f := r.Job.Problem, m.record.factors()
	res := Residuals{RSquared: math.NaN()}
	res.Rows, res.Columns = p.Residuals(f)
	squaredError := max(kernel.Sum(kernel.Vector(res.Rows)), 0)
	res.RowShares, res.ColumnShares = sharesOfSum(res.Rows), sharesOfSum(res.Columns)
	rowSizes, columnSizes := p.Residuals(fit.NewFactors(p.X, 1))
	relate(res.Rows, rowSizes)
	relate(res.Columns, columnSizes)

	means := fit.NewFactors(p.X, 1)
	means.W.Fill(1)
	means.H.Copy(pass.NewMultiplier(p.X, 1, p.Threads).Accumulate(means.W))
	for j, count := range observedByColumn(p) {
		means.H.Row(0)[j] /= max(count, 1)
	}
	if spread := p.Residual(means, false, nil); spread > 1e-24*p.SumOfSquares {
		res.RSquared = 1 - squaredError/spread
	}
	return res, r.intact()
}

// sharesOfSum reads as 0 a squared error that rounding has made negative.
func sharesOfSum(squares []float64) []float64 {
	shares := make([]float64, len(squares))
	for i, v := range squares {
		shares[i] = max(v, 0)
	}
	floats.Scale(reciprocalOrOne(kernel.Sum(kernel.Vector(shares))), shares)
	return shares
}

// relate turns squared errors into relative ones.
func relate(errs, sizes []float64) {
	for i, size := range sizes {
		errs[i] = math.Sqrt(max(errs[i], 0) / size)
		if size == 0 {
			errs[i] = math.NaN()
		}
	}
}

func observedByColumn(p fit.Problem) []float64 {
	counts, sign := make([]float64, p.X.Cols), 1.0
	if p.Weights == nil || p.Weights.IsComplement() {
		floats.AddConst(float64(p.X.Rows), counts)
		sign = -1
	}
	if p.Weights != nil {
		p.Weights.Each(func(_, j int, v float64) {
			if v > 0 {
				counts[j] += sign
			}
		})
	}
	return counts
}
