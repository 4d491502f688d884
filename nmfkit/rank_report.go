package nmfkit

import (
	"fmt"
	"strings"

	"gonum.org/v1/gonum/mat"

	"github.com/nmfkit/nmfkit/nmfkit/internal/archive"
	"github.com/nmfkit/nmfkit/nmfkit/internal/rank"
)

// RankReport says how many components the data has, how far to trust that, and why.
type RankReport struct {
	// Rank is the best suggestion, and always 1 or more.
	Rank int
	// Low and High bound the plausible ranks.
	Low, High int
	Verdict   Verdict
	// Reason is the evidence in one sentence.
	Reason string
	// Warnings says, among other things, when the answer is at the end of the range
	// tried, and when outliers were left out.
	Warnings []string
	// Tried is the highest rank that was fitted.
	Tried int
	// Rows and Columns count those that the estimate used, which leaves out empty ones.
	// Sampled says that they are a seeded sample of large data.
	Rows, Columns int
	Sampled       bool
	// Added counts the rows and columns that joined the sample because its first model missed them.
	Added int
	// Fixed counts the known components that Fix gave. Rank, Low and High include them, while the
	// diagnostics describe the data by itself.
	Fixed int
	// Candidates describes the plausible ranks, rising: at most seven, and the answer's
	// neighbours in any case. It is empty with Fix.
	Candidates []RankCandidate
	// Diagnostics holds each one's curve and vote.
	Diagnostics []Diagnostic
	// Consensus holds a matrix for each rank from 2, if [ConsensusScores] was asked for.
	Consensus []Consensus
}

// Verdict says how far to trust a rank.
type Verdict int

// The verdicts. The zero value is none of them.
const (
	// Exact: that many components leave no error at all.
	Exact Verdict = Verdict(rank.Exact)
	// Clear: they stand well above the noise, and what is left is noise.
	Clear Verdict = Verdict(rank.Clear)
	// Probable: what is left is noise, but weaker components may hide in it.
	Probable Verdict = Verdict(rank.Probable)
	// RangeOnly: what is left never becomes noise, or the data is too small or too incomplete to tell.
	// The rank then depends on how much detail is wanted.
	RangeOnly Verdict = Verdict(rank.RangeOnly)
	// NoClearRank: the error falls smoothly, and no rank stands out.
	NoClearRank Verdict = Verdict(rank.NoClearRank)
	// OnlyNoise: beyond one component, the mean, there is nothing but noise.
	OnlyNoise Verdict = Verdict(rank.OnlyNoise)
)

// String returns the verdict in words.
func (v Verdict) String() string {
	if v < Exact || v > OnlyNoise {
		return "no verdict"
	}
	return [...]string{"exact", "clear", "probable", "range only", "no clear rank", "nothing but noise"}[v-Exact]
}

// Diagnostic is one line of evidence: a curve over the ranks, and a vote.
type Diagnostic struct {
	// Name is short, such as "held-out error", and About says in a sentence how to read it.
	Name, About string
	// Measure names what Values are.
	Measure string
	// Values holds one for each of Ranks. It is NaN where the score is undefined.
	Ranks  []int
	Values []float64
	// Spread holds the standard error of each value, or is nil.
	Spread []float64
	// Baseline holds what each value is to be compared with, or is nil.
	Baseline []float64
	// Log says that the curve reads best on a logarithmic axis.
	Log bool
	// Vote is the rank that it points to, or 0 if it points to none.
	Vote int
}

// Consensus says how often restarts at one rank put two samples in the same cluster.
type Consensus struct {
	Rank int
	// Samples holds the data's row for each row of Matrix: a seeded sample, on large data.
	Samples []int
	// Matrix holds the share of restarts in which two samples agree.
	Matrix *mat.Dense
	// Tree joins the rows of Matrix by average linkage, and Order lists its leaves.
	Tree  []Merge
	Order []int
}

// Merge joins two branches of a tree. With n leaves, branch i < n is leaf i, and
// branch n+i is what merge i made.
type Merge struct {
	Left, Right int
	Height      float64
}

func (r *RankReport) headline() string {
	span := ""
	if r.Low != r.High {
		span = fmt.Sprintf(", range %d to %d", r.Low, r.High)
	}
	line := fmt.Sprintf("rank %d (%v%s): %s", r.Rank, r.Verdict, span, r.Reason)
	if r.Sampled {
		line += fmt.Sprintf("\n  from a seeded sample of %d rows and %d columns", r.Rows, r.Columns)
	}
	if r.Added > 0 {
		line += fmt.Sprintf(", with %d that a first sample missed", r.Added)
	}
	return line
}

// IsOpen reports whether the evidence leaves the user a choice between the ranks that Candidates
// describes: whether the verdict is [RangeOnly] or [NoClearRank].
func (r *RankReport) IsOpen() bool {
	return r != nil && (r.Verdict == RangeOnly || r.Verdict == NoClearRank) && len(r.Candidates) > 1
}

// String gives the verdict, the candidates if it is open, the votes and the warnings.
func (r *RankReport) String() string {
	if r == nil {
		return "nmfkit: the rank report is nil: get one from EstimateRank; " + otherCellHint
	}
	var s strings.Builder
	s.WriteString(r.headline())
	if r.IsOpen() {
		for _, c := range r.Candidates {
			s.WriteString("\n  " + c.Change)
		}
	}
	for _, d := range r.Diagnostics {
		vote := "no vote"
		if d.Vote > 0 {
			vote = fmt.Sprint(d.Vote)
		}
		fmt.Fprintf(&s, "\n  %-28s %s", d.Name, vote)
	}
	writeWarnings(&s, r.Warnings)
	return s.String()
}

// caveats returns what a model that rests on the report should warn of.
func (r *RankReport) caveats() []string {
	if r == nil {
		return nil
	}
	// A model of known components alone rests on no estimate.
	if r.Verdict == Exact || r.Verdict == Clear || r.Rank == r.Fixed {
		return r.Warnings
	}
	span := ""
	if r.Low != r.High {
		span = fmt.Sprintf(", with %d to %d plausible", r.Low, r.High)
	}
	return append([]string{fmt.Sprintf("rank %d rests on the verdict %q%s: read the rank report, or set Rank", r.Rank, r.Verdict, span)}, r.Warnings...)
}

// Saved models hold these names, so none may change.
var verdictNames = archive.Names[Verdict]{
	0: "", Exact: "Exact", Clear: "Clear", Probable: "Probable", RangeOnly: "RangeOnly", NoClearRank: "NoClearRank", OnlyNoise: "OnlyNoise",
}

// MarshalText returns the verdict as it is written in Go, such as "RangeOnly".
func (v Verdict) MarshalText() ([]byte, error) { return []byte(verdictNames.Of(v)), nil }

// UnmarshalText reads what MarshalText wrote.
func (v *Verdict) UnmarshalText(text []byte) error { return verdictNames.Parse(text, v) }
