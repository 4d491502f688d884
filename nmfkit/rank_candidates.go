package nmfkit

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/nmfkit/nmfkit/nmfkit/internal/kernel"
	"github.com/nmfkit/nmfkit/nmfkit/internal/linalg"
	"github.com/nmfkit/nmfkit/nmfkit/internal/rank"
)

// RankCandidate is the model of the estimate's sample at one rank, and how it relates to the rank before.
type RankCandidate struct {
	Rank int
	// H has a row for each component, which sums to 1. They are in the order of their shares or, at a
	// model's own rank, in that model's. Columns holds the data's column for each of H's:
	// all that are not empty, or a sample of them.
	H       *mat.Dense
	Columns []int
	// Unmixed says that the components come from unmixing. Otherwise they come from least squares.
	Unmixed bool
	// Shares holds each component's share of the fit.
	Shares []float64
	// Reproducibility says how closely two halves of the sample agree on each component, beside
	// its distance from the others. It is at most 1, and NaN if the data is too small to halve.
	Reproducibility []float64
	// Links has a row for each component of the candidate before, with the shares in which this
	// one's components make it up. It is nil for the first candidate.
	Links *mat.Dense
	// Change says in a sentence what this rank adds, and whether its components are found again.
	Change string
}

// String returns Change.
func (c RankCandidate) String() string { return c.Change }

// IsFoundAgain reports whether both halves of the sample give component j: whether its
// reproducibility is 0.8 or more.
func (c RankCandidate) IsFoundAgain(j int) bool {
	return j >= 0 && j < len(c.Reproducibility) && c.Reproducibility[j] >= rank.MinReproducibility
}

func candidatesOf(e rank.Evidence) (all []RankCandidate) {
	for _, c := range e.Candidates {
		candidate := RankCandidate{
			Rank: c.H.Rows, H: denseOf(c.H), Columns: e.Columns, Unmixed: c.Unmixed,
			Shares: c.Shares, Reproducibility: c.Reproducibility,
		}
		if c.Links.Rows > 0 {
			candidate.Links = denseOf(c.Links)
		}
		candidate.Change = candidate.describeChange()
		all = append(all, candidate)
	}
	return all
}

// candidateAt returns the place of the candidate of rank k, or -1. The report may be nil.
func (r *RankReport) candidateAt(k int) int {
	if r == nil {
		return -1
	}
	return slices.IndexFunc(r.Candidates, func(c RankCandidate) bool { return c.Rank == k })
}

// numberAs gives the components of the candidate of h's rank the numbers of their partners in h,
// so that "component 2" means the same in a model and in its report. The report may be nil.
func (r *RankReport) numberAs(h *mat.Dense) {
	at := r.candidateAt(h.RawMatrix().Rows)
	if at < 0 {
		return
	}
	c := &r.Candidates[at]
	order, _ := linalg.Match(viewOf(h).T().Pick(c.Columns).T(), viewOf(c.H))
	reordered := func(values []float64) []float64 { return kernel.Vector(values).T().Pick(order).T().Row(0) }
	c.H, c.Shares, c.Reproducibility = denseOf(viewOf(c.H).Pick(order)), reordered(c.Shares), reordered(c.Reproducibility)
	if c.Links != nil {
		c.Links = denseOfT(viewOf(c.Links).T().Pick(order))
	}
	c.Change = c.describeChange()
	if at+1 < len(r.Candidates) {
		next := &r.Candidates[at+1]
		next.Links = denseOf(viewOf(next.Links).Pick(order))
		next.Change = next.describeChange()
	}
}

// describeChange pairs each earlier component with its successor. The component that is left over
// is new, or is half of the one that it takes most from.
func (c RankCandidate) describeChange() string {
	if c.Rank == 1 {
		return "At 1, the one component is the mean."
	}
	if c.Links == nil {
		return fmt.Sprintf("At %d, %s.", c.Rank, c.describeReproducibility())
	}
	successors, added := linalg.Assign(viewOf(c.Links)), 0
	for slices.Contains(successors, added) {
		added++
	}
	taken := mat.Col(nil, added, c.Links)
	parent := floats.MaxIdx(taken)
	change := fmt.Sprintf("component %d is new, with %.0f%% of the fit", added, 100*c.Shares[added])
	outcome := "it is found again"
	if taken[parent] >= rank.MinSplitShare {
		change = fmt.Sprintf("component %d of rank %d splits into %d and %d",
			parent, c.Rank-1, min(successors[parent], added), max(successors[parent], added))
		outcome = "both are found again"
	}
	lost := c.notFoundAgain()
	if len(lost) == 1 && !c.IsFoundAgain(added) && taken[parent] < rank.MinSplitShare && !math.IsNaN(c.Reproducibility[added]) {
		return fmt.Sprintf("At %d, %s, but it is not found again in each half of the data.", c.Rank, change)
	}
	if len(lost) > 0 {
		return fmt.Sprintf("At %d, %s, but %s.", c.Rank, change, c.describeReproducibility())
	}
	return fmt.Sprintf("At %d, %s, and %s in each half of the data.", c.Rank, change, outcome)
}

func (c RankCandidate) notFoundAgain() (numbers []string) {
	for j := range c.Rank {
		if !c.IsFoundAgain(j) {
			numbers = append(numbers, fmt.Sprint(j))
		}
	}
	return numbers
}

func (c RankCandidate) describeReproducibility() string {
	const maxListed = 5
	lost := c.notFoundAgain()
	var finding string
	switch n := len(lost); {
	case math.IsNaN(c.Reproducibility[0]):
		return "the data is too small to check in halves"
	case n == 0:
		finding = "every component is"
	case n == c.Rank:
		finding = "no component is"
	case n == 1:
		finding = "component " + lost[0] + " is not"
	case n <= maxListed:
		finding = "components " + strings.Join(lost[:n-1], ", ") + " and " + lost[n-1] + " are not"
	default:
		finding = fmt.Sprint(n, " components are not")
	}
	return finding + " found again in each half of the data"
}
