// Package hals is block coordinate descent on the Frobenius loss, with inner
// sweeps and extrapolation, in one pass over X for each iteration.
package hals

import (
	"math"
	"slices"

	"github.com/nmfkit/nmfkit/nmfkit/internal/fit"
	"github.com/nmfkit/nmfkit/nmfkit/internal/kernel"
	"github.com/nmfkit/nmfkit/nmfkit/internal/momentum"
	"github.com/nmfkit/nmfkit/nmfkit/internal/pass"
)

// Solver works on the problem turned so that W goes with the longer side. A block
// of W is updated, extrapolated and added to the sums while its rows of X are in
// the cache; H and the objective then come from the sums alone.
//
// A unimodal W couples its blocks, and takes two passes: one to state their problems,
// and one to add up the sums.
//
// A step that raises the objective is dropped, so the model never gets worse.
type Solver struct {
	p       fit.Problem
	flipped bool

	best, next fit.Factors
	previous   fit.Factors // The last updates, before extrapolation.
	ahead      kernel.Mat  // The extrapolated H that the next step starts from.
	momentum   momentum.Schedule
	residual   [1]float64 // Of best, weighted.

	forW, forH *quadratic
	walk       *pass.Pass
	visit      func(*pass.Block)
	revisit    func(*pass.Block) // The second pass, if the blocks of W are coupled.
	x          *pass.Product
	projected  pass.Scratch
	weightedW  pass.Scratch
	weightedH  kernel.Mat
	gramH      kernel.Mat
	gramW      pass.Sum
	penaltyW   pass.Sum

	// Under weights on cells, the Gram matrices are products of the weights with
	// the pairs of components.
	cellWeights *pass.Product
	pairsW      pass.Scratch
	pairsH      kernel.Mat
	// Where few cells are missing, they are filled instead.
	filler *filler
	// Each factor's part of the prior, if there is one.
	priorW, priorH *fit.PriorSums

	across       *pass.Pass // Over the columns of H.
	visitH       func(*pass.Block)
	sums, gramsH kernel.Mat // What H is solved from.
}

// New returns a solver that takes over the start.
func New(p fit.Problem, start fit.Factors) *Solver {
	s := &Solver{flipped: p.X.IsWide(), momentum: momentum.New(math.Inf(1))}
	if s.flipped {
		p, start = p.T(), start.T()
	}
	k := start.Rank()
	s.p, s.best, s.ahead = p, start, start.H.Clone()
	s.next, s.previous = fit.NewFactors(p.X, k), fit.Factors{W: kernel.NewMat(k, p.X.Rows), H: start.H.Clone()}
	s.walk, s.visit = pass.New(p.X, p.Threads), s.updateBlock
	s.x, s.projected = s.walk.NewProduct(p.WeightedX, k).Accumulating(), s.walk.NewScratch(k)
	s.gramH, s.gramW, s.penaltyW = kernel.NewMat(k, k), s.walk.NewSum(k, k), s.walk.NewSum(1, 1)
	if p.W.Weights != nil {
		s.weightedW = s.walk.NewScratch(k)
	}
	if p.H.Weights != nil {
		s.weightedH = kernel.NewMat(k, p.X.Cols)
	}
	if fillable(p, k) {
		s.filler = newFiller(p, k, s.walk)
	} else if p.Weights != nil {
		pairs := k * (k + 1) / 2
		s.cellWeights = s.walk.NewProduct(p.Weights, pairs).Accumulating()
		s.pairsW, s.pairsH = s.walk.NewScratch(pairs), kernel.NewMat(pairs, p.X.Cols)
	}
	rows, cols := p.X.WholeDims()
	sweepsW, sweepsH := sweepBudget(cols, k, 16), sweepBudget(rows, k, 48)
	if max(p.W.Fixed, p.H.Fixed) == k {
		sweepsW, sweepsH = kernel.MostSweeps, kernel.MostSweeps // One convex problem is left, and is best solved outright.
	}
	s.forW = newQuadratic(p.W, k, p.X.Rows, sweepsW, s.walk.Workers(), s.cellWeights != nil)
	s.across, s.visitH = pass.Over(p.X.Cols, p.Threads), s.updateColumns
	s.forH = newQuadratic(p.H, k, p.X.Cols, sweepsH, s.across.Workers(), s.cellWeights != nil)
	if s.forW.isCoupled() {
		s.visit, s.revisit = s.improveBlock, s.accumulateBlock
	}
	s.forW.constraints.project(s.best.W)
	if p.HasPrior() {
		s.priorW, s.priorH = fit.NewPriorSums(p.W.Prior, k, p.X.RowShard), fit.NewPriorSums(p.H.Prior, k, p.X.ColShard)
		s.forW.other, s.forH.other = s.priorH, s.priorW
	}
	return s
}

// sweepBudget returns the most sweeps for a factor whose columns each meet that many
// cells of X: about what the products with those cost.
func sweepBudget(cells, k int, most float64) float64 {
	return min(1+1.5*float64(cells)/float64(k), most)
}

// Step implements fit.Solver.
func (s *Solver) Step() fit.Status {
	s.x.SetRight(s.prepareH(s.ahead))
	if s.cellWeights != nil {
		s.cellWeights.SetRight(s.pairsH)
	}
	if s.filler != nil {
		s.filler.gaps.SetRight(s.ahead)
	}
	if s.p.HasPrior() {
		s.priorH.Set(s.ahead)
	}
	s.forW.share(s.gramH)
	s.walk.Run(s.visit)
	if s.forW.isCoupled() {
		s.forW.improveCoupled(s.next.W)
		kernel.Extrapolate(s.next.W, s.previous.W, s.momentum.Beta())
		s.forW.constraints.project(s.next.W)
		s.walk.Run(s.revisit)
	}

	residual := s.updateH()
	penalty := s.penaltyW.Total().Data[0] + s.p.X.ColShard.Total(s.p.H.Of(s.next.H))
	if s.p.HasPrior() {
		s.priorH.Set(s.next.H)
		penalty += s.priorW.Penalty(s.priorH)
	}
	if s.momentum.Accept(residual/2 + penalty) {
		s.best, s.next, s.residual[0] = s.next, s.best, residual
		s.ahead.Copy(s.best.H)
		kernel.Extrapolate(s.ahead, s.previous.H, s.momentum.Beta())
	} else {
		s.ahead.Copy(s.best.H)
		s.previous.H.Copy(s.best.H)
	}
	status := fit.Status{Objective: s.momentum.Objective(), SquaredError: s.residual[0]}
	if s.p.IsWeighted() {
		status.SquaredError = math.NaN()
	}
	return status
}

// prepareH forms the Gram matrix and the pairs of h, and returns h times the columns' weights.
func (s *Solver) prepareH(h kernel.Mat) kernel.Mat {
	weighted := h
	if s.p.H.Weights != nil {
		weighted = s.weightedH
		kernel.ScaleColumns(weighted, h, s.p.H.Weights)
	}
	if s.cellWeights != nil {
		multiplyPairs(s.pairsH, weighted, h)
	}
	kernel.Gram(s.gramH, weighted, h, false)
	s.p.X.ColShard.Sum(s.gramH)
	return weighted
}

// blockCells holds a block of X, and of the weights on its cells if there are any.
type blockCells struct{ x, weights kernel.Mat }

func (s *Solver) cellsOf(b *pass.Block) (cells blockCells) {
	cells.x = s.x.Operand(b)
	if s.cellWeights != nil {
		cells.weights = s.cellWeights.Cells(b)
	}
	return cells
}

func (s *Solver) updateBlock(b *pass.Block) {
	w, cells := b.Of(s.next.W), s.cellsOf(b)
	s.improveW(b, cells)
	kernel.Extrapolate(w, b.Of(s.previous.W), s.momentum.Beta())
	s.forW.constraints.projectColumns(b.Worker, w, b.Lo)
	s.accumulate(b, cells)
}

func (s *Solver) improveBlock(b *pass.Block)    { s.improveW(b, s.cellsOf(b)) }
func (s *Solver) accumulateBlock(b *pass.Block) { s.accumulate(b, s.cellsOf(b)) }

// improveW solves for a block of next.W.
func (s *Solver) improveW(b *pass.Block, cells blockCells) {
	w, projected := b.Of(s.next.W), s.projected.For(b)
	s.x.Project(b, projected, cells.x)
	var pairs kernel.Mat
	if s.cellWeights != nil {
		pairs = s.pairsW.For(b)
		s.cellWeights.Project(b, pairs, cells.weights)
	}
	w.Copy(b.Of(s.best.W))
	if s.filler != nil {
		s.filler.project(b, projected, w)
	}
	s.forW.improve(b, w, projected, pairs)
}

// accumulate adds a block of next.W to the sums that H is solved from.
func (s *Solver) accumulate(b *pass.Block, cells blockCells) {
	w := b.Of(s.next.W)
	weighted := w
	if s.p.W.Weights != nil {
		weighted = s.weightedW.For(b)
		kernel.ScaleColumns(weighted, w, b.Part(s.p.W.Weights))
	}
	s.x.Accumulate(b, weighted, cells.x)
	if s.cellWeights != nil {
		pairs := s.pairsW.For(b)
		multiplyPairs(pairs, weighted, w)
		s.cellWeights.Accumulate(b, pairs, cells.weights)
	}
	if s.filler != nil {
		s.filler.accumulate(b, w)
	}
	kernel.Gram(s.gramW.Part(b), weighted, w, true)
	s.penaltyW.Part(b).Data[0] += s.p.W.Of(w)
}

// updateH solves for next.H, and returns the weighted squared error of next.
func (s *Solver) updateH() float64 {
	h, observed, shard := s.next.H, s.x.Total(), s.p.X.ColShard
	s.sums = observed
	switch {
	case s.cellWeights != nil:
		s.gramsH = s.cellWeights.Total()
	case s.filler != nil:
		s.sums = s.filler.gaps.Total()
		kernel.AddScaled(s.sums, 1, observed)
	}
	if s.p.HasPrior() {
		s.priorW.Set(s.next.W)
	}
	s.forH.share(s.gramW.Total())
	s.across.Run(s.visitH)
	if s.forH.isCoupled() {
		s.forH.constraints.project(h)
		s.forH.improveCoupled(h)
	}

	residual := s.p.WeightedSumOfSquares - 2*shard.Total(kernel.Inner(observed, s.prepareH(h)))
	if s.cellWeights != nil {
		residual += shard.Total(innerPairs(s.gramsH, s.pairsH, h.Rows))
	} else {
		residual += kernel.Inner(s.gramW.Total(), s.gramH)
	}
	if s.filler != nil {
		residual -= shard.Total(s.filler.squaresOf(s.next))
	}
	if residual < fit.MinGramShare*s.p.WeightedSumOfSquares {
		return s.p.Residual(s.next, true, nil)
	}
	return residual
}

func (s *Solver) updateColumns(b *pass.Block) {
	h := b.Of(s.next.H)
	h.Copy(b.Of(s.ahead))
	s.forH.improve(b, h, b.Of(s.sums), b.Of(s.gramsH))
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
	own := []kernel.Mat{s.best.W, s.best.H, s.previous.W, s.previous.H, s.ahead, s.momentum.State(), kernel.Vector(s.residual[:])}
	return slices.Concat(own, s.forW.constraints.state(), s.forH.constraints.state())
}
