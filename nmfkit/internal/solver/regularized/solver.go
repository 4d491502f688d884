package regularized

import (
	"math"
	"slices"

	"github.com/nmfkit/nmfkit/nmfkit/internal/fit"
	"github.com/nmfkit/nmfkit/nmfkit/internal/kernel"
	"github.com/nmfkit/nmfkit/nmfkit/internal/pass"
)

// Solver is the loop of the paper's Algorithms 1 and 3: it updates W, the paper's L, and then H, its R.
// Each update of W also adds up WᵀAX and WᵀAW, from which H is updated without reading X.
type Solver struct {
	p    fit.Problem
	w, h *subproblem
	tau  [1]float64
	// sumOfSquares is twice the loss of WH = 0.
	sumOfSquares float64

	// The first pass forms X·B·Hᵀ, and the second the sums for H. A multiplicative step does both in the second.
	firstPass, secondPass *pass.Pass
	projecting, summing   *pass.Product
	xbh, weightedH        kernel.Mat
	weightedW             kernel.Mat
	gramW, penaltyW       pass.Sum
	// The parts of the line search on W, and the step length α that they give.
	lineSums  pass.Sum
	decreases []float64 // For each worker.
	alpha     float64

	// The methods of the same names, bound once so that an iteration allocates nothing.
	bound struct{ multiplyBlock, directBlock, moveBlock, projectBlock, sumBlock func(*pass.Block) }
}

// New returns a solver for the Frobenius loss, which takes over the start.
func New(p fit.Problem, start fit.Factors, rule Rule, w, h Form) *Solver {
	k := start.Rank()
	s := &Solver{
		p: p, w: newSubproblem(start.W, rule, p.W, w, p.Threads), h: newSubproblem(start.H, rule, p.H, h, p.Threads),
		tau: [1]float64{rule.Tau}, sumOfSquares: p.WeightedSumOfSquares,
		firstPass: pass.New(p.X, p.Threads), secondPass: pass.New(p.X, p.Threads),
		xbh: kernel.NewMat(k, p.X.Rows), weightedH: kernel.NewMat(k, p.X.Cols),
	}
	s.projecting, s.summing = s.firstPass.NewProduct(p.X, k), s.secondPass.NewProduct(p.X, k).Accumulating()
	s.lineSums, s.decreases = s.firstPass.NewSum(1, 2), make([]float64, s.firstPass.Workers())
	s.gramW, s.penaltyW = s.secondPass.NewSum(k, k), s.secondPass.NewSum(1, 1)
	s.bound.multiplyBlock, s.bound.directBlock, s.bound.moveBlock = s.multiplyBlock, s.directBlock, s.moveBlock
	s.bound.projectBlock, s.bound.sumBlock = s.projectBlock, s.sumBlock
	if s.hasFullWeights() {
		s.sumOfSquares = s.fullLoss(fit.NewFactors(p.X, 1))
	}
	return s
}

func (s *Solver) hasFullWeights() bool {
	return s.w.form.Weights.Cells != nil || s.h.form.Weights.Cells != nil
}

// Step implements fit.Solver.
func (s *Solver) Step() fit.Status {
	rule := s.w.rule
	s.tau[0] += rule.TauRate * (1 - s.tau[0])
	typicalEntry := math.Sqrt(math.Abs(s.p.Mean))
	s.w.setZeroThreshold(typicalEntry)
	s.h.setZeroThreshold(typicalEntry)

	switch weightedH := s.weighH(); {
	case !s.w.form.isZero():
		s.updateCoupledW(weightedH)
	case rule.Additive:
		s.updateWAdditively(weightedH)
	default:
		s.updateWMultiplicatively(weightedH)
	}

	wtAX := s.summing.Total()
	s.h.gram.Copy(s.gramW.Total())
	s.h.setNumerator(wtAX, s.h.whole())
	s.h.update(s.tau[0])

	if rule.Additive {
		s.w.zeroSmallEntries()
		s.h.zeroSmallEntries()
	}
	return s.status(wtAX)
}

// weighH returns H·B, and sets the Gram matrix H·B·Hᵀ of the subproblem in W.
func (s *Solver) weighH() kernel.Mat {
	weighted := s.h.weighted(s.weightedH, s.h.f, s.h.whole())
	kernel.Gram(s.w.gram, weighted, s.h.f, false)
	return weighted
}

// updateWMultiplicatively is Algorithm 1. The rows of W are independent, so it reads X once.
func (s *Solver) updateWMultiplicatively(weightedH kernel.Mat) {
	s.summing.SetRight(weightedH)
	s.secondPass.Run(s.bound.multiplyBlock)
}

func (s *Solver) multiplyBlock(b *pass.Block) {
	samples, cells, xbh := span{b.Lo, b.Hi}, s.summing.Cells(b), b.Of(s.xbh)
	s.summing.Project(b, xbh, cells)
	s.w.setNumerator(xbh, samples)
	s.w.multiply(samples)
	s.addSums(b, s.w.weighted(xbh, b.Of(s.w.f), samples), cells)
}

// updateWAdditively is Algorithm 3. One step length serves all of W, so it reads X twice:
// for the direction and the line search, and then for the move.
func (s *Solver) updateWAdditively(weightedH kernel.Mat) {
	s.projecting.SetRight(weightedH)
	clear(s.decreases)
	s.firstPass.Run(s.bound.directBlock)
	sums := s.lineSums.Total().Data
	s.alpha = line{slope: sums[0], curvature: sums[1], largestDecrease: slices.Max(s.decreases)}.stepLength(s.tau[0])
	s.secondPass.Run(s.bound.moveBlock)
}

func (s *Solver) directBlock(b *pass.Block) {
	samples := span{b.Lo, b.Hi}
	s.projectBlock(b)
	s.w.setNumerator(b.Of(s.xbh), samples)
	s.w.pickDirection(samples)
	part, sums := s.w.alongDirection(samples), s.lineSums.Part(b).Data
	sums[0] += part.slope
	sums[1] += part.curvature
	s.decreases[b.Worker] = max(s.decreases[b.Worker], part.largestDecrease)
}

func (s *Solver) moveBlock(b *pass.Block) {
	samples := span{b.Lo, b.Hi}
	s.w.move(s.alpha, samples)
	s.addSums(b, s.w.weighted(b.Of(s.xbh), b.Of(s.w.f), samples), s.summing.Cells(b))
}

// updateCoupledW is either algorithm under a general form that ties the samples together.
// W is then updated whole, between two readings of X.
func (s *Solver) updateCoupledW(weightedH kernel.Mat) {
	s.projecting.SetRight(weightedH)
	s.firstPass.Run(s.bound.projectBlock)
	s.w.setNumerator(s.xbh, s.w.whole())
	s.w.update(s.tau[0])
	s.weightedW = s.w.weighted(s.xbh, s.w.f, s.w.whole())
	s.secondPass.Run(s.bound.sumBlock)
}

func (s *Solver) projectBlock(b *pass.Block) {
	s.projecting.Project(b, b.Of(s.xbh), s.projecting.Cells(b))
}

func (s *Solver) sumBlock(b *pass.Block) { s.addSums(b, b.Of(s.weightedW), s.summing.Cells(b)) }

// addSums adds a block's part of WᵀAX, WᵀAW and the penalty on W.
func (s *Solver) addSums(b *pass.Block, weightedW, cells kernel.Mat) {
	w := b.Of(s.w.f)
	s.summing.Accumulate(b, weightedW, cells)
	// Under full weights only the total is symmetric, but its lower half is all that counts.
	kernel.Gram(s.gramW.Part(b), weightedW, w, true)
	s.penaltyW.Part(b).Data[0] += s.w.side.Of(w)
}

// status evaluates the objective from the sums, or directly where those have cancelled.
func (s *Solver) status(wtAX kernel.Mat) fit.Status {
	loss := s.sumOfSquares - 2*kernel.Inner(wtAX, s.weighH()) + kernel.Inner(s.h.gram, s.w.gram)
	if loss < fit.MinGramShare*s.sumOfSquares {
		if s.hasFullWeights() {
			loss = s.fullLoss(s.Factors())
		} else {
			loss = s.p.Residual(s.Factors(), true, nil)
		}
	}
	penalty := s.penaltyW.Total().Data[0] + s.w.formPenalty() + s.h.side.Of(s.h.f) + s.h.formPenalty()
	status := fit.Status{Objective: loss/2 + penalty, SquaredError: loss, Scale: s.sumOfSquares / 2}
	if s.p.IsWeighted() || s.hasFullWeights() {
		status.SquaredError = math.NaN()
	}
	return status
}

// Factors implements fit.Solver.
func (s *Solver) Factors() fit.Factors { return fit.Factors{W: s.w.f, H: s.h.f} }

// State implements fit.Resumable.
func (s *Solver) State() []kernel.Mat { return []kernel.Mat{s.w.f, s.h.f, kernel.Vector(s.tau[:])} }
