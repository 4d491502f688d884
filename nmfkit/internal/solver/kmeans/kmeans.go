// Package kmeans is Lloyd's algorithm, by distance or by angle.
package kmeans

import (
	"math"

	"github.com/nmfkit/nmfkit/nmfkit/internal/fit"
	"github.com/nmfkit/nmfkit/nmfkit/internal/kernel"
	"github.com/nmfkit/nmfkit/nmfkit/internal/linalg"
	"github.com/nmfkit/nmfkit/nmfkit/internal/pass"
	"github.com/nmfkit/nmfkit/nmfkit/internal/solver/project"
)

// Algorithm starts from samples drawn at random. Spherical takes samples and centroids at norm 1.
type Algorithm struct{ Spherical bool }

// Traits implements fit.Algorithm.
func (a Algorithm) Traits() fit.Traits {
	t := fit.Traits{Name: "KMeans", Takes: fit.SparseInput | fit.NegativeCells, Init: fit.Random}
	if a.Spherical {
		t.Name = "SphericalKMeans"
	}
	return t
}

// Fit implements fit.Algorithm.
func (a Algorithm) Fit(job fit.Job) (fit.Result, error) {
	p, k := job.Problem, job.Rank
	s := &solver{
		p: p, spherical: a.Spherical, f: fit.NewFactors(p.X, k), next: kernel.NewMat(k, p.X.Cols), squares: make([]float64, k),
		labels: make([]int, p.X.Rows), sampleSquares: p.RowSquares(), walk: pass.New(p.X, p.Threads),
	}
	var candidates []int
	for i, square := range s.sampleSquares {
		s.labels[i] = -1
		if square > 0 {
			candidates = append(candidates, i)
		}
	}
	for j, pick := range linalg.Sample(job.Random(1), len(candidates), k) {
		p.X.ReadRow(s.next.Row(j), candidates[pick])
	}
	s.x, s.scratch, s.visit = s.walk.NewProduct(p.X, k).Accumulating(), s.walk.NewScratch(k), s.assign
	s.counts, s.sums = s.walk.NewSum(1, k), s.walk.NewSum(1, sumCount)

	result, err := job.Run(s, fit.DefaultLimits)
	result.Constraint, result.KeepScale = fit.Indicator, true
	if a.Spherical {
		result.Constraint = fit.OneNonZero
	}
	return result, err
}

// The places of the numbers that a pass adds up.
const (
	sumExplained = iota
	sumCosineGaps
	sumChanges
	sumCount
)

// A solver's model is the centroids, and the samples' assignment to them.
type solver struct {
	p                      fit.Problem
	spherical              bool
	f                      fit.Factors
	next                   kernel.Mat
	labels                 []int
	sampleSquares, squares []float64 // The squared norms of the samples, and of the centroids.

	walk         *pass.Pass
	visit        func(*pass.Block)
	x            *pass.Product
	scratch      pass.Scratch
	counts, sums pass.Sum
}

// Step implements fit.Solver. An empty cluster keeps its centroid.
func (s *solver) Step() fit.Status {
	s.next.ClipNegatives()
	s.f.H.Copy(s.next)
	for j := range s.squares {
		h := s.f.H.RowRange(j, j+1)
		if s.spherical {
			linalg.Normalize(h)
		}
		s.squares[j] = kernel.Inner(h, h)
	}
	s.x.SetRight(s.f.H)
	s.walk.Run(s.visit)
	totals := s.x.Total()
	for j, count := range s.counts.Total().Row(0) {
		mean := s.next.RowRange(j, j+1)
		if count > 0 {
			mean.Copy(totals.RowRange(j, j+1))
			kernel.Scale(mean, 1/count)
		}
	}
	sums := s.sums.Total().Data
	squared := max(0, s.p.SumOfSquares-sums[sumExplained])
	if s.spherical {
		return fit.Status{Objective: sums[sumCosineGaps], SquaredError: squared}
	}
	return fit.Status{Objective: squared / 2, SquaredError: squared}
}

func (s *solver) assign(b *pass.Block) {
	w, scores, cells, sums := b.Of(s.f.W), s.scratch.For(b), s.x.Cells(b), s.sums.Part(b).Data
	s.x.Project(b, scores, cells)
	for j := 0; !s.spherical && j < scores.Rows; j++ {
		for i, v := range scores.Row(j) {
			scores.Set(j, i, 2*v-s.squares[j]) // ‖x‖² − ‖x − centroid‖²
		}
	}
	w.Fill(0)
	for i := range w.Cols {
		label := project.Largest(scores, i)
		if label != s.labels[b.Lo+i] {
			s.labels[b.Lo+i] = label
			sums[sumChanges]++
		}
		score, entry, share := scores.At(label, i), 1.0, 1.0
		switch norm := math.Sqrt(s.sampleSquares[b.Lo+i]); {
		case !s.spherical:
			sums[sumExplained] += score
		case norm > 0:
			entry, share = max(score, 0), 1/norm
			sums[sumExplained] += entry * entry
			sums[sumCosineGaps] += 1 - score/norm
		default:
			entry, share = 0, 0
		}
		// The scores make way for the sample's share in the next centroids.
		for j := range scores.Rows {
			scores.Set(j, i, 0)
		}
		scores.Set(label, i, share)
		w.Set(label, i, entry)
		s.counts.Part(b).Data[label] += share
	}
	s.x.Accumulate(b, scores, cells)
}

// Converged implements fit.Stopper: at most that share of the labels changed.
func (s *solver) Converged(_ []fit.Step, tol float64) bool {
	return s.sums.Total().Data[sumChanges] <= tol*float64(len(s.labels))
}

// Factors implements fit.Solver.
func (s *solver) Factors() fit.Factors { return s.f }
