package rank

import (
	"cmp"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/nmfkit/nmfkit/nmfkit/internal/fit"
	"github.com/nmfkit/nmfkit/nmfkit/internal/kernel"
	"github.com/nmfkit/nmfkit/nmfkit/internal/linalg"
	"github.com/nmfkit/nmfkit/nmfkit/internal/pass"
	"github.com/nmfkit/nmfkit/nmfkit/internal/solver/unmix"
)

// The limits on the cost of describing the candidates.
const (
	// maxCandidates is the most ranks that are described. Those nearest the answer are taken.
	maxCandidates = 7
	// maxHalfRows is the most rows in each of the two halves that are compared.
	maxHalfRows = 750
	// maxUnmixedRank is the highest rank, and maxUnmixedColumns the widest table, that is unmixed.
	maxUnmixedRank, maxUnmixedColumns = 8, 1000
)

// Candidate is the model of the sample at one plausible rank.
type Candidate struct {
	// H has a row for each component, which sums to 1. They are in the order of their Shares.
	H      kernel.Mat
	Shares []float64
	// Unmixed says that the components are those of unmixing, and not of least squares.
	Unmixed bool
	// Reproducibility is each component's silhouette between two halves of the sample, or NaN.
	Reproducibility []float64
	// Links has a row for each component of the candidate before, with the shares in which this
	// one's components make it up. The first candidate has none.
	Links kernel.Mat
}

// describeCandidates describes the ranks in the answer's range or, if that is one rank, around it.
func (s *survey) describeCandidates(a Answer) {
	low, high := max(1, min(a.Low, a.Rank-1)), min(max(a.High, a.Rank+1), s.Top)
	for high-low >= maxCandidates {
		if high-a.Rank > a.Rank-low {
			high--
		} else {
			low++
		}
	}
	s.plain.fit(s.plain.lacking(span{low, high})...)
	// Unmixing costs more than the rest of the survey, so it is kept for where the user must choose.
	isOpen := a.Verdict == RangeOnly || a.Verdict == NoClearRank
	p := s.pool.job.Problem
	isLeastSquares := p.Beta == fit.Frobenius && !p.IsWeighted()
	unmixed := isOpen && isLeastSquares && high <= maxUnmixedRank && s.Cols <= maxUnmixedColumns
	s.pool.plan(4 * (high - low + 1))
	s.Candidates = make([]Candidate, high-low+1)
	s.pool.each(len(s.Candidates), func(i int) { s.Candidates[high-low-i] = s.candidateAt(high-i, unmixed) })

	_, colScales := meanScales(pass.Dense(s.plain.table.cells))
	for i := range s.Candidates {
		c := &s.Candidates[i]
		s.Stability[c.H.Rows] = slices.Min(c.Reproducibility)
		if i > 0 {
			c.Links = s.links(s.Candidates[i-1].H, c.H, colScales)
		}
	}
}

func (s *survey) candidateAt(k int, unmixed bool) Candidate {
	t, f := s.plain.table, s.plain.fits[k]
	find := func(t table, start fit.Factors) kernel.Mat {
		return s.pool.fit(t.problem(s.plain.problem.Beta), start, warm).Factors.H
	}
	if unmixed {
		var h kernel.Mat
		h, unmixed = s.unmix(t, f)
		if unmixed {
			f.H = h
			f.W = s.pool.amounts(t.problem(fit.Frobenius), h)
			find = func(t table, start fit.Factors) kernel.Mat {
				h, _ := s.unmix(t, start)
				return h
			}
		}
	}
	shares := make([]float64, k)
	for j := range shares {
		shares[j] = kernel.Sum(f.W.RowRange(j, j+1)) * kernel.Sum(f.H.RowRange(j, j+1))
	}
	toShares(shares)
	order := count(k)
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(shares[b], shares[a]) })
	f = f.Pick(order)
	c := Candidate{H: f.H, Shares: pick(shares, order), Unmixed: unmixed, Reproducibility: reproducibility(s.pool, t, f, find)}
	for j := range k {
		toShares(c.H.Row(j))
	}
	return c
}

// unmix returns the components that Unmix finds in the table. Where no cone describes it, it
// returns those of the least-squares fit, as Unmix does.
func (s *survey) unmix(t table, leastSquares fit.Factors) (h kernel.Mat, isUnmixed bool) {
	job := fit.Job{Context: s.pool.job.Context, Seed: s.pool.job.Seed, Problem: t.problem(fit.Frobenius)}
	if job.Problem.SumOfSquares == 0 || s.pool.failure() != nil {
		return leastSquares.H, false
	}
	result, obstacle, err := unmix.Solve(job, leastSquares, 0)
	s.pool.finished(err)
	if err != nil || obstacle != "" {
		return s.pool.fit(job.Problem, leastSquares.Clone(), warm).Factors.H, false
	}
	return result.Factors.H, true
}

// links writes each component of before as a non-negative mixture of those of after.
func (s *survey) links(before, after kernel.Mat, colScales []float64) kernel.Mat {
	before, after = before.Clone(), after.Clone()
	divide(before, linalg.Ones(before.Rows), colScales)
	divide(after, linalg.Ones(after.Rows), colScales)
	links := s.pool.amounts(fit.NewProblem(pass.Dense(before), 1), after).T()
	for j := range links.Rows {
		toShares(links.Row(j))
	}
	return links
}

// toShares scales the values to a sum of 1, unless they are all zero.
func toShares(values []float64) {
	if sum := kernel.Sum(kernel.Vector(values)); sum > 0 {
		floats.Scale(1/sum, values)
	}
}
