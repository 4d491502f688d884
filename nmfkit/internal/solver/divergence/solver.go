// Package divergence minimizes a β-divergence by multiplicative steps, plain or
// with extrapolation.
package divergence

import (
	"math"
	"slices"

	"github.com/nmfkit/nmfkit/internal/csr"
	"github.com/nmfkit/nmfkit/nmfkit/internal/fit"
	"github.com/nmfkit/nmfkit/nmfkit/internal/kernel"
	"github.com/nmfkit/nmfkit/nmfkit/internal/momentum"
	"github.com/nmfkit/nmfkit/nmfkit/internal/pass"
)

// Solver runs one step ahead of the model that it reports. Measuring a point needs
// WH, and so does the step from it, so one pass does both. A point that turns out
// worse than the last is dropped with its step, and the model never gets worse.
type Solver struct {
	p                    fit.Problem
	flipped, accelerated bool

	best, candidate, next fit.Factors
	previous              fit.Factors // The last updates, before extrapolation.
	momentum              momentum.Schedule
	residual              [1]float64 // Of best; negative before the first step.
	// growth holds the growthFloor of accelerated steps, and how many have been kept in a row.
	growth [2]float64

	forW, forH        update
	modelFloor, scale float64
	mass              float64 // Σ weight·x.

	walk                       *pass.Pass
	across                     *pass.Pass // Over the columns of H.
	visit, visitH              func(*pass.Block)
	from                       fit.Factors // What the pass measures and steps from.
	beta, growthFloor          float64     // Its extrapolation weight, and its growthFloor.
	numerator, denominator     *pass.Product
	weightedNumerator          *pass.Product // The same as numerator, where the columns have no weights.
	plainX, cellWeights        *pass.Product
	numerators, denominators   pass.Scratch
	spare                      []kernel.Mat
	numeratorsH, denominatorsH kernel.Mat
	weightedH, gramH           kernel.Mat
	gramW, sums                pass.Sum
	// Under Itakura–Saito with no weights: a row of ones, and a spare one for each worker.
	ones      []float64
	spareRows kernel.Mat
	// Each factor's part of the prior, if there is one.
	priorW, priorH *fit.PriorSums
}

// New returns a solver that takes over the start. If it is not accelerated it takes
// Lee and Seung's steps, W first, and zeros stay zero.
func New(p fit.Problem, start fit.Factors, accelerated bool) *Solver {
	s := &Solver{flipped: accelerated && p.X.IsWide(), accelerated: accelerated, momentum: momentum.New(math.Inf(1))}
	if s.flipped {
		p, start = p.T(), start.T()
	}
	k := start.Rank()
	s.p, s.best, s.residual[0], s.growth[0] = p, start, -1, 0.1
	s.candidate, s.next, s.previous = fit.NewFactors(p.X, k), fit.NewFactors(p.X, k), fit.NewFactors(p.X, k)
	s.forW = newUpdate(p.W, p.Beta, start.W, p.X.RowShard, accelerated)
	s.forH = newUpdate(p.H, p.Beta, start.H, p.X.ColShard, accelerated)
	if p.HasPrior() {
		s.priorW, s.priorH = fit.NewPriorSums(p.W.Prior, k, p.X.RowShard), fit.NewPriorSums(p.H.Prior, k, p.X.ColShard)
		s.forW.other, s.forH.other = s.priorH, s.priorW
	}
	s.measureData()

	s.walk, s.visit = pass.New(p.X, p.Threads), s.updateBlock
	s.across, s.visitH = pass.Over(p.X.Cols, p.Threads), s.updateColumns
	numeratorCells, denominatorCells := p.X, p.X
	switch {
	case p.Beta == fit.KL && p.Weights != nil:
		numeratorCells, denominatorCells = p.WeightedX, p.Weights
	case p.Beta == fit.KL:
		denominatorCells = pass.Complement(csr.Collect(p.X.Rows, p.X.Cols, func(func(int, int, float64)) {}))
		denominatorCells.ColShard = p.X.ColShard
	case p.Weights != nil:
		s.cellWeights = s.walk.NewProduct(p.CellWeights(), 0)
	case p.Beta == fit.ItakuraSaito && !p.IsWeighted():
		longest := max(p.X.Cols, s.walk.BlockRows())
		s.ones, s.spareRows = slices.Repeat([]float64{1}, longest), kernel.NewMat(s.walk.Workers(), longest)
	}
	s.numerator, s.denominator = s.walk.NewProduct(numeratorCells, k).Accumulating(), s.walk.NewProduct(denominatorCells, k).Accumulating()
	s.weightedNumerator = s.numerator
	if p.H.Weights != nil {
		s.weightedNumerator, s.weightedH = s.walk.NewProduct(numeratorCells, k), kernel.NewMat(k, p.X.Cols)
	}
	s.plainX, s.spare = s.walk.NewProduct(p.X, 0), make([]kernel.Mat, s.walk.Workers())
	s.numerators, s.denominators = s.walk.NewScratch(k), s.walk.NewScratch(k)
	s.gramH, s.gramW, s.sums = kernel.NewMat(k, k), s.walk.NewSum(k, k), s.walk.NewSum(1, sumCount)
	return s
}

// measureData sets the numbers that follow the scale of the data.
func (s *Solver) measureData() {
	p := s.p
	rows, cols := p.X.WholeDims()
	// Under Itakura–Saito the faintest cells count as much as any, so the floor is far down.
	s.modelFloor = 1e-30 * p.Mean
	s.mass = p.Mean * float64(rows) * float64(cols)
	if p.IsWeighted() || p.Weights != nil {
		mass := 0.0
		p.WeightedX.Each(func(i, j int, v float64) { mass += v * fit.WeightAt(p.W.Weights, i) * fit.WeightAt(p.H.Weights, j) })
		s.mass = p.Total(mass)
	}
	// Near an exact fit this loss cannot be computed directly, and has two digits fewer.
	s.scale = 100 * s.mass * pow(p.Mean, p.Beta-1)
}

// Step implements fit.Solver.
func (s *Solver) Step() fit.Status {
	if s.residual[0] < 0 {
		s.stepFrom(s.best, 0)
	}
	measured, beta := s.candidate, 0.0
	if s.accelerated {
		beta = s.momentum.Weight()
	}
	objective, residual := s.stepFrom(measured, beta)
	// Now candidate is the step from measured, and next is measured.
	if s.momentum.Accept(objective) {
		s.best, s.next, s.residual[0] = s.next, s.best, residual
		s.growth[1]++
	} else {
		if s.growth[1] < 4 { // Momentum takes longer to overshoot, so the growthFloor is to blame.
			s.growth[0] /= 10
		}
		s.growth[1] = 0
		s.stepFrom(s.best, 0)
	}
	if !s.accelerated {
		s.momentum = momentum.New(objective) // Paused again, so that every plain step is kept.
	}
	return fit.Status{Objective: s.momentum.Objective(), SquaredError: s.residual[0], Scale: s.scale}
}

// stepFrom measures a point and makes the step from it the candidate. The old
// candidate's memory becomes next.
func (s *Solver) stepFrom(f fit.Factors, beta float64) (objective, residual float64) {
	p := s.p
	growthFloor := 0.0
	if beta > 0 {
		growthFloor = s.growth[0]
	}
	s.from, s.beta, s.growthFloor = f, beta, growthFloor
	s.numerator.SetRight(f.H)
	if p.H.Weights != nil {
		kernel.ScaleColumns(s.weightedH, f.H, p.H.Weights)
		s.weightedNumerator.SetRight(s.weightedH)
		s.denominator.SetRight(s.weightedH)
	} else {
		s.denominator.SetRight(f.H)
	}
	prior := 0.0
	if p.HasPrior() {
		s.priorW.Set(f.W)
		s.priorH.Set(f.H)
		prior = s.priorW.Penalty(s.priorH)
	}
	s.walk.Run(s.visit)
	if p.HasPrior() {
		s.priorW.Set(s.next.W)
	}
	s.numeratorsH, s.denominatorsH = s.numerator.Total(), s.denominator.Total()
	s.across.Run(s.visitH)
	s.candidate, s.next = s.next, s.candidate

	sums, across := s.sums.Total().Data, p.X.ColShard
	across.Sum(kernel.Vector(sums[:sumMass]))
	objective = sums[sumLoss]
	if p.Beta == fit.KL {
		objective += sums[sumMass] - s.mass
	}
	objective = max(objective, 0) + sums[sumPenalty] + across.Total(p.H.Of(f.H)) + prior
	if p.IsWeighted() || p.Weights != nil {
		return objective, math.NaN()
	}
	kernel.Gram(s.gramH, f.H, f.H, false)
	across.Sum(s.gramH)
	return objective, max(0, p.SumOfSquares-2*sums[sumCross]+kernel.Inner(s.gramW.Total(), s.gramH))
}

func (s *Solver) updateBlock(b *pass.Block) {
	w, next, weights := b.Of(s.from.W), b.Of(s.next.W), b.Part(s.p.W.Weights)
	numerators, denominators, sums := s.numerators.For(b), s.denominators.For(b), s.sums.Part(b).Data
	var x kernel.Mat
	if s.isPlainSparseKL() {
		logs, cross := s.numerator.ProjectRatios(b, numerators, w, s.modelFloor)
		sums[sumLoss] += logs
		sums[sumCross] += cross
		s.denominator.Project(b, denominators, s.denominator.Operand(b))
	} else {
		x = s.numerator.Cells(b)
		numerator, denominator := s.gradient(b, w, x, sums)
		s.weightedNumerator.Project(b, numerators, numerator)
		s.denominator.Project(b, denominators, denominator)
	}

	kernel.Gram(s.gramW.Part(b), w, w, true)
	sums[sumPenalty] += s.p.W.Of(w)
	sums[sumMass] += kernel.Inner(weighted(next, w, weights), denominators)

	s.forW.apply(b, next, w, numerators, denominators, s.growthFloor)
	s.forW.extrapolate(next, b.Of(s.previous.W), s.beta)
	switch {
	case s.p.H.Fixed == w.Rows:
	case s.isPlainSparseKL():
		s.numerator.AccumulateRatios(b, next, s.modelFloor)
		s.denominator.Accumulate(b, next, s.denominator.Operand(b))
	default:
		numerator, denominator := s.gradient(b, next, x, nil)
		next = weighted(numerators, next, weights)
		s.numerator.Accumulate(b, next, numerator)
		s.denominator.Accumulate(b, next, denominator)
	}
}

// isPlainSparseKL reports whether the products can form the ratios x/model as they go.
func (s *Solver) isPlainSparseKL() bool {
	return s.p.Beta == fit.KL && s.p.X.IsSparse() && !s.p.IsWeighted()
}

func (s *Solver) updateColumns(b *pass.Block) {
	next := b.Of(s.next.H)
	s.forH.apply(b, next, b.Of(s.from.H), b.Of(s.numeratorsH), b.Of(s.denominatorsH), s.growthFloor)
	s.forH.extrapolate(next, b.Of(s.previous.H), s.beta)
}

// weighted returns w times the weights, in scratch if there are any.
func weighted(scratch, w kernel.Mat, weights []float64) kernel.Mat {
	if weights == nil {
		return w
	}
	kernel.ScaleColumns(scratch, w, weights)
	return scratch
}

// Factors implements fit.Solver.
func (s *Solver) Factors() fit.Factors {
	if s.flipped {
		return s.best.T()
	}
	return s.best
}

// State implements fit.Resumable.
func (s *Solver) State() []kernel.Mat {
	return []kernel.Mat{
		s.best.W, s.best.H, s.candidate.W, s.candidate.H, s.previous.W, s.previous.H,
		s.momentum.State(), kernel.Vector(s.residual[:]), kernel.Vector(s.growth[:]),
	}
}
