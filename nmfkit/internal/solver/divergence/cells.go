package divergence

import (
	"math"

	"github.com/nmfkit/nmfkit/nmfkit/internal/fit"
	"github.com/nmfkit/nmfkit/nmfkit/internal/kernel"
	"github.com/nmfkit/nmfkit/nmfkit/internal/pass"
)

// The places of the numbers that a pass adds up.
const (
	sumLoss    = iota // Under KL, Σ weight·x·log(x/model) only.
	sumCross          // Σ x·model.
	sumMass           // Under KL, Σ weight·model.
	sumPenalty        // Of W.
	sumCount
)

// gradient returns the two parts of the loss's derivative at the block's cells:
// it is denominator − numerator, with numerator = weight·x·model^(β−2) and denominator = weight·model^(β−1).
// If sums is not nil, it also measures the loss.
func (s *Solver) gradient(b *pass.Block, w, x kernel.Mat, sums []float64) (numerator, denominator kernel.Mat) {
	numerator = s.numerator.Model(b, w)
	if s.p.Beta == fit.KL {
		s.klGradient(b, numerator, x, sums)
		return numerator, s.denominator.Cells(b)
	}
	denominator = s.numerator.Blank(b, &s.spare[b.Worker])
	if s.ones != nil {
		s.itakuraSaitoGradient(b, numerator, denominator, x, sums)
		return numerator, denominator
	}
	var weights kernel.Mat
	if s.cellWeights != nil {
		weights = s.cellWeights.Cells(b)
	}
	if sums != nil {
		s.measure(b, numerator, x, weights, sums)
	}
	for r := range x.Rows {
		numerators, denominators := numerator.Row(r), denominator.Row(r)
		for c, cell := range x.Row(r) {
			inverse := 1 / max(numerators[c], s.modelFloor)
			power := inverse
			if s.p.Beta != fit.ItakuraSaito {
				power = pow(inverse, 1-s.p.Beta)
			}
			if weights.Rows > 0 {
				power *= weights.At(r, c)
			}
			numerators[c], denominators[c] = cell*inverse*power, power
		}
	}
	return numerator, denominator
}

// klGradient turns the model into weight·x/model, on the vector kernels where it can.
func (s *Solver) klGradient(b *pass.Block, model, x kernel.Mat, sums []float64) {
	switch {
	case sums == nil:
	case !s.p.IsWeighted():
		logs, cross := kernel.RatioSums(model, x, s.modelFloor)
		sums[sumLoss] += logs
		sums[sumCross] += cross
		return
	default:
		plain := s.plainX.Cells(b)
		s.numerator.EachCell(b, func(r, c, i, j int) {
			if weighted := x.At(r, c); weighted > 0 {
				weighted *= fit.WeightAt(s.p.W.Weights, i) * fit.WeightAt(s.p.H.Weights, j)
				sums[sumLoss] += weighted * math.Log(plain.At(r, c)/max(model.At(r, c), s.modelFloor))
			}
		})
	}
	kernel.Ratio(model, x, s.modelFloor)
}

// itakuraSaitoGradient is gradient on the vector kernels, for cells with no weights.
// The model comes in as numerator.
func (s *Solver) itakuraSaitoGradient(b *pass.Block, numerator, denominator, x kernel.Mat, sums []float64) {
	ones, spare := kernel.Vector(s.ones[:x.Cols]), s.spareRows.RowRange(b.Worker, b.Worker+1).ColRange(0, x.Cols)
	for r := range x.Rows {
		cells, ratios, inverses := x.RowRange(r, r+1), numerator.RowRange(r, r+1), denominator.RowRange(r, r+1)
		if sums != nil {
			sums[sumCross] += kernel.Inner(cells, ratios)
		}
		inverses.Copy(ratios)
		kernel.Ratio(inverses, ones, s.modelFloor)
		kernel.ScaleColumns(ratios, cells, inverses.Row(0))
		if sums != nil {
			spare.Copy(ratios)
			logsOfInverses, sum := kernel.RatioSums(spare, ones, 0x1p-1000)
			sums[sumLoss] += sum - float64(x.Cols) + logsOfInverses
		}
		kernel.ScaleColumns(ratios, ratios, inverses.Row(0))
	}
}

// measure adds up the loss for a β other than 1.
func (s *Solver) measure(b *pass.Block, model, x, weights kernel.Mat, sums []float64) {
	beta, loss, cross := s.p.Beta, 0.0, 0.0
	s.numerator.EachCell(b, func(r, c, i, j int) {
		weight := fit.WeightAt(s.p.W.Weights, i) * fit.WeightAt(s.p.H.Weights, j)
		if weights.Rows > 0 {
			weight *= weights.At(r, c)
		}
		if weight > 0 {
			cell := x.At(r, c)
			loss += weight * between(cell, max(model.At(r, c), s.modelFloor), beta)
			cross += cell * model.At(r, c)
		}
	})
	sums[sumLoss] += loss
	sums[sumCross] += cross
}

// between returns the β-divergence of x from y, for β ≠ 1.
func between(x, y, beta float64) float64 {
	ratio := x / y
	switch {
	case beta == fit.ItakuraSaito:
		return ratio - math.Log(ratio) - 1
	case x == 0:
		return pow(y, beta) / beta
	}
	// Written with expm1, it keeps its digits as β nears 0 or 1.
	log := math.Log(ratio)
	if beta < 0.5 {
		return pow(y, beta) * (math.Expm1(beta*log)/beta - (ratio - 1)) / (beta - 1)
	}
	return pow(y, beta) * (ratio*math.Expm1((beta-1)*log)/(beta-1) - (ratio - 1)) / beta
}

// pow is math.Pow for x > 0, and several times faster.
func pow(x, y float64) float64 {
	switch y {
	case 0.5:
		return math.Sqrt(x)
	case -0.5:
		return 1 / math.Sqrt(x)
	}
	return math.Exp(y * math.Log(x))
}
