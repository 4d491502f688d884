package orthogonal

import (
	"math"

	"github.com/nmfkit/nmfkit/nmfkit/internal/fit"
	"github.com/nmfkit/nmfkit/nmfkit/internal/kernel"
	"github.com/nmfkit/nmfkit/nmfkit/internal/linalg"
	"github.com/nmfkit/nmfkit/nmfkit/internal/pass"
	"github.com/nmfkit/nmfkit/nmfkit/internal/solver/project"
)

// clusters is a model that meets the constraints: a sample has at most one entry in
// W, a component of W has norm 1 unless its cluster is empty, and H is (WᵀX)₊.
type clusters struct {
	p            fit.Problem
	f            fit.Factors
	labels       []int
	squaredNorms []float64
	// centroids holds the rows of H at norm 1, and previousCentroids what they last were.
	centroids, previousCentroids kernel.Mat

	walk    *pass.Pass
	visit   func(*pass.Block)
	x       *pass.Product
	changes pass.Sum
	relaxed kernel.Mat // What a pass rounds, if it has any rows.
	relabel bool
}

func newClusters(p fit.Problem, k int, squaredNorms []float64) *clusters {
	c := &clusters{
		p: p, f: fit.NewFactors(p.X, k), labels: make([]int, p.X.Rows), squaredNorms: squaredNorms,
		centroids: kernel.NewMat(k, p.X.Cols), previousCentroids: kernel.NewMat(k, p.X.Cols), walk: pass.New(p.X, p.Threads),
	}
	c.x, c.changes, c.visit = c.walk.NewProduct(p.X, k).Accumulating(), c.walk.NewSum(1, 1), c.assign
	return c
}

// round keeps each sample's largest entry in a relaxed W.
func (c *clusters) round(relaxed kernel.Mat) {
	c.relaxed, c.relabel = relaxed, true
	c.update()
}

// refine is a step of the power method within each cluster. With relabel, it first
// gives each sample to the centroid at the least angle, which is scaled K-means, or
// EM-ONMF in Pompili, Gillis, Absil and Glineur. It returns 1 if a label changed, and
// otherwise how far the centroids moved.
func (c *clusters) refine(relabel bool) float64 {
	c.previousCentroids.Copy(c.centroids)
	c.relaxed, c.relabel = (kernel.Mat{}), relabel
	if relabel {
		c.reseed()
	}
	c.x.SetRight(c.centroids)
	c.update()
	if c.changes.Total().Data[0] > 0 {
		return 1
	}
	return math.Sqrt(kernel.SquaredDistance(c.centroids, c.previousCentroids))
}

func (c *clusters) update() {
	c.walk.Run(c.visit)
	c.f.H.Copy(c.x.Total())
	c.f.H.ClipNegatives()
	c.centroids.Copy(c.f.H)
	for j := range c.f.Rank() {
		if norm := linalg.Normalize(c.f.W.RowRange(j, j+1)); norm > 0 {
			kernel.Scale(c.f.H.RowRange(j, j+1), 1/norm)
		}
		linalg.Normalize(c.centroids.RowRange(j, j+1))
	}
}

func (c *clusters) assign(b *pass.Block) {
	w, cells, labels := b.Of(c.f.W), c.x.Cells(b), c.labels[b.Lo:b.Hi]
	if c.relaxed.Rows > 0 {
		w.Copy(b.Of(c.relaxed))
	} else {
		c.x.Project(b, w, cells)
	}
	for i, label := range labels {
		if c.relabel {
			labels[i] = project.Largest(w, i)
			if labels[i] != label {
				c.changes.Part(b).Data[0]++
			}
		}
		kept := w.At(labels[i], i)
		for j := range w.Rows {
			w.Set(j, i, 0)
		}
		if kept > 0 && c.squaredNorms[b.Lo+i] > 0 {
			w.Set(labels[i], i, kept)
		}
	}
	c.x.Accumulate(b, w, cells)
}

// reseed gives one empty cluster the sample that is fitted worst, unless all are fitted exactly.
func (c *clusters) reseed() {
	empty := -1
	for j := range c.f.Rank() {
		if kernel.Sum(c.centroids.RowRange(j, j+1)) == 0 {
			empty = j
		}
	}
	if empty < 0 {
		return
	}
	squaredErrors := make([]float64, len(c.labels))
	c.p.Residual(c.f, false, squaredErrors)
	worst, worstError := -1, 0.0
	for i, m := range squaredErrors {
		if m > worstError*(1+1e-9) && m > fit.MinGramShare*c.squaredNorms[i] {
			worst, worstError = i, m
		}
	}
	if worst >= 0 {
		seed := c.centroids.RowRange(empty, empty+1)
		c.p.X.ReadRow(seed.Row(0), worst)
		seed.ClipNegatives()
		linalg.Normalize(seed)
	}
}

func (c *clusters) squaredError() float64 {
	if squared := c.p.SumOfSquares - kernel.Inner(c.f.H, c.f.H); squared > fit.MinGramShare*c.p.SumOfSquares {
		return squared
	}
	return c.p.Residual(c.f, false, nil)
}
