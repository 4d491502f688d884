package unmix

import (
	"math"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/lapack/lapack64"

	"github.com/nmfkit/nmfkit/nmfkit/internal/kernel"
	"github.com/nmfkit/nmfkit/nmfkit/internal/linalg"
	"github.com/nmfkit/nmfkit/nmfkit/internal/pass"
)

// A stage is one smooth problem on the way to a cone. Its objective is
//
//	−ln |det F| + (Σ weight·(−ln p(amount)) + Σ penalty(edge)) / Σ weight,
//
// the negative log-likelihood of the points, whose first term is the cone's volume. The
// density p is in likelihood.go. The unknowns are the moves of the k normals and, if the
// points on the faces are modelled, the logits of the faces' thickness and shares.
type stage struct {
	*cone
	softness   float64
	modelFaces bool
	// unit holds the points divided by their sizes, which stay fixed during the stage, and
	// precision the factor that turns a variance into the squared logistic scale of each.
	unit      kernel.Mat
	precision []float64
	// Normal j moves by y_j·directions[j], which makes the objective's curvature about even.
	directions []kernel.Mat
	// edgeWeight undoes the sampling of the two sides.
	edgeWeight float64

	trial                       trial
	inverse, edges              kernel.Mat
	walk                        *pass.Pass
	amounts                     pass.Scratch
	normalSlopes, faceSlopes    pass.Sum
	edgeEntries                 kernel.Mat
	gradient, edgeSlopes, spare kernel.Mat
}

// A trial is the cone at one value of the unknowns.
type trial struct {
	normals kernel.Mat
	// variances holds the variance of the amounts on each face.
	variances []float64
	onFace    []float64
	// thicknessShare is (thickness/maxThickness)².
	thicknessShare float64
}

// maxOnFace keeps some of the points inside the cone.
const maxOnFace = 0.98

func newStage(c *cone, softness float64, modelFaces bool) *stage {
	// logisticVariance turns a variance into the squared scale of a logistic distribution: it is about 3/π².
	const logisticVariance = 0.3
	k, n := c.normals.Rows, c.own.count()
	square := func() kernel.Mat { return kernel.NewMat(k, k) }
	s := &stage{
		cone: c, softness: softness, modelFaces: modelFaces, unit: kernel.NewMat(k, n), precision: make([]float64, n),
		edgeWeight: c.own.share / c.other.share, edgeEntries: kernel.NewMat(k, c.other.count()),
		trial:   trial{normals: square(), variances: make([]float64, k), onFace: make([]float64, k)},
		inverse: square(), edges: square(), gradient: square(), edgeSlopes: square(), spare: square(),
		walk: pass.Over(n, c.job.Problem.Threads),
	}
	s.amounts, s.normalSlopes, s.faceSlopes = s.walk.NewScratch(k), s.walk.NewSum(k, k), s.walk.NewSum(slopeRows, k)
	s.setTrial(make([]float64, s.unknowns()))
	inverseSizes := s.sizes()
	for i, size := range inverseSizes {
		inverseSizes[i], s.precision[i] = 1/size, logisticVariance/(size*size)
	}
	kernel.ScaleColumns(s.unit, c.own.coordinates, inverseSizes)
	s.precondition()
	return s
}

func (s *stage) unknowns() int {
	k := s.normals.Rows
	if s.modelFaces {
		return k*k + 1 + k
	}
	return k * k
}

// sizes returns each point's total amount, scaled so that those which are not on a face have a mean of 1.
func (s *stage) sizes() []float64 {
	const minSize = 1e-3 // As a share of the mean.
	amounts := product(s.normals, s.own.coordinates)
	amounts.ClipNegatives()
	sizes, variance, present := make([]float64, amounts.Cols), 0.0, 0.0
	for j := range amounts.Rows {
		floats.Add(sizes, amounts.Row(j))
		variance, present = variance+s.trial.variances[j], present+1-s.onFace[j]
	}
	for i, total := range sizes {
		sizes[i] = math.Sqrt(total*total + variance)
	}
	floats.AddConst(minSize*kernel.Sum(kernel.Vector(sizes))/float64(len(sizes)), sizes)
	floats.Scale(1/present, sizes)
	return sizes
}

// precondition whitens each normal's move by the curvature that the points near its face
// give. Without that, L-BFGS stalls far from the minimum from about ten components up.
func (s *stage) precondition() {
	const stepLength = 0.3
	width := s.softness
	if s.modelFaces {
		width = s.thickness
	}
	amounts, total := product(s.normals, s.unit), kernel.Sum(kernel.Vector(s.own.emphasis))
	k, n := amounts.Rows, amounts.Cols
	curvatures, weighted, hessian := make([]float64, n), kernel.NewMat(k, n), kernel.NewMat(k, k)
	for j := range k {
		for i, w := range amounts.Row(j) {
			scale, _ := logisticScale(s.precision[i]*s.trial.variances[j] + width*width)
			tail := decay(w / scale)
			curvatures[i] = 2 * s.own.emphasis[i] / total * tail / ((1 + tail) * (1 + tail) * scale * scale)
		}
		kernel.ScaleColumns(weighted, amounts, curvatures)
		kernel.Gram(hessian, weighted, amounts, false)
		for a := range k {
			hessian.Row(a)[a]++
		}
		root, _ := lapack64.Potrf(blas64.Symmetric{Uplo: blas.Lower, N: k, Stride: hessian.Stride, Data: hessian.Data})
		direction := s.normals.Clone()
		blas64.Trsm(blas.Left, blas.NoTrans, stepLength, root, linalg.General(direction))
		s.directions = append(s.directions, direction)
	}
}

func (s *stage) setTrial(y []float64) {
	const minThicknessShare, maxThicknessShare = 1e-4, 0.9
	k, t := s.normals.Rows, &s.trial
	t.normals.Copy(s.normals)
	for j, direction := range s.directions {
		kernel.AddMul(t.normals.RowRange(j, j+1), kernel.Vector(y[j*k:][:k]), direction)
	}
	for j := range k {
		t.variances[j] = weightedSquares(t.normals.Row(j), s.scatter)
	}
	if s.modelFaces {
		share := s.thickness * s.thickness / (maxThickness * maxThickness)
		t.thicknessShare = logistic(logit(min(max(share, minThicknessShare), maxThicknessShare)) + y[k*k])
		for j, share := range s.onFace {
			t.onFace[j] = maxOnFace * logistic(logit(share/maxOnFace)+y[k*k+1+j])
		}
	}
}

// adopt moves the cone to y.
func (s *stage) adopt(y []float64) {
	const margin = 0.01 // A share that is kept off its bounds can still move in the next stage.
	s.setTrial(y)
	s.normals = s.trial.normals
	if s.modelFaces {
		s.thickness = maxThickness * math.Sqrt(s.trial.thicknessShare)
		for j, share := range s.trial.onFace {
			s.onFace[j] = min(max(share, margin), maxOnFace-margin)
		}
	}
}

// evaluate returns the objective at y, and writes its gradient.
func (s *stage) evaluate(y, gradient []float64) float64 {
	s.setTrial(y)
	k, t, total := s.normals.Rows, &s.trial, kernel.Sum(kernel.Vector(s.own.emphasis))
	kernel.Transpose(s.inverse, t.normals)
	logDeterminant := linalg.Invert(s.inverse)
	if math.IsInf(logDeterminant, 0) || math.IsNaN(logDeterminant) {
		return math.NaN()
	}
	s.walk.Run(s.addPoints)
	slopes := s.faceSlopes.Total()
	s.gradient.Copy(s.normalSlopes.Total())
	for j := range k {
		addSlopeOfSquares(s.gradient.Row(j), slopes.At(byVariance, j), t.normals.Row(j), s.scatter)
	}

	// With E = F⁻ᵀ·S, a slope D in E is a slope of −F⁻ᵀ·(D·S)ᵀ·F⁻ᵀ in F.
	kernel.ScaleColumns(s.edges, s.inverse, s.values)
	penalty := s.penalizeEdges()
	kernel.ScaleColumns(s.edgeSlopes, s.edgeSlopes, s.values)
	kernel.MulT(s.spare, s.inverse, s.edgeSlopes)
	kernel.Scale(s.spare, -s.edgeWeight)
	kernel.AddMul(s.gradient, s.spare, s.inverse)
	kernel.AddScaled(s.gradient, -total, s.inverse)

	for j, direction := range s.directions {
		kernel.MulT(kernel.Vector(gradient[j*k:][:k]), s.gradient.RowRange(j, j+1), direction)
	}
	if s.modelFaces {
		gradient[k*k] = slopes.At(byThickness, 0) * maxThickness * maxThickness * t.thicknessShare * (1 - t.thicknessShare)
		for j, share := range t.onFace {
			gradient[k*k+1+j] = slopes.At(byOnFace, j) * (1 - share/maxOnFace) / (1 - share)
		}
	}
	floats.Scale(1/total, gradient)
	return (slopes.At(valueRow, 0)+s.edgeWeight*penalty)/total - logDeterminant
}

func weightedSquares(v, weights []float64) (sum float64) {
	for a, weight := range weights {
		sum += weight * v[a] * v[a]
	}
	return sum
}

// addSlopeOfSquares adds the gradient of slope·weightedSquares(v, weights) to dst.
func addSlopeOfSquares(dst []float64, slope float64, v, weights []float64) {
	for a, weight := range weights {
		dst[a] += 2 * slope * weight * v[a]
	}
}

func logistic(x float64) float64 { return 1 / (1 + math.Exp(-x)) }

func logit(p float64) float64 { return math.Log(p / (1 - p)) }
