package nmfkit

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/nmfkit/nmfkit/internal/errkind"
	"github.com/nmfkit/nmfkit/nmfkit/internal/kernel"
	"github.com/nmfkit/nmfkit/nmfkit/internal/rank"
	"github.com/nmfkit/nmfkit/nmfkit/internal/warning"
)

// Extra names evidence that a rank estimate gathers only on request. It has no say in the answer.
type Extra int

const (
	// ConsensusScores adds the consensus matrices of 20 random restarts at each rank,
	// with their cophenetic correlation and dispersion, and the components' silhouette.
	ConsensusScores Extra = iota + 1
	// ShuffledBaseline adds the error curve of the data with each column shuffled.
	ShuffledBaseline
)

// Extras has the rank estimate gather that evidence too, whether [Builder.EstimateRank]
// or [Builder.Fit] makes it. It replaces an earlier call.
func (b Builder) Extras(extras ...Extra) Builder {
	b.extras = slices.Clone(extras)
	return b
}

// EstimateRank finds how many components the data has, and says how far to trust that.
//
// It follows the builder's loss, weights, floor and seed, and stays within MaxRank.
// The rank is a property of the data, so the method, the penalties, the start and the
// limits, which are the settings of the final fit, play no part. Large data is sampled, and
// the sample's model is checked on all rows. With Fix, the rank counts the known components,
// and free ones only as far as their residual calls for them.
func (b Builder) EstimateRank() (*RankReport, error) {
	return b.EstimateRankContext(context.Background())
}

// EstimateRankContext is EstimateRank until ctx ends. Half a survey is no evidence, so
// it then returns only the context's error.
func (b Builder) EstimateRankContext(ctx context.Context) (*RankReport, error) {
	if b.cluster != nil {
		return nil, errClusterRank
	}
	if b.set.Rank != nil {
		return nil, errkind.Errorf(errkind.ErrSetting, "nmfkit: Rank(%d) leaves nothing to estimate: drop it, or bound the answer with MaxRank", *b.set.Rank)
	}
	r, err := b.Method(nil).begin(ctx)
	if err != nil {
		return nil, err
	}
	defer r.finish()
	report, err := remember(r, "rank", r.estimate)
	if err != nil {
		return nil, err
	}
	report.Warnings = append(warning.Texts(r.warnings), report.Warnings...)
	return report, nil
}

func (r *run) estimate() (*RankReport, error) {
	options := rank.Options{
		Max:       valueOr(r.set.MaxRank, 0),
		Consensus: slices.Contains(r.extras, ConsensusScores),
		Shuffle:   slices.Contains(r.extras, ShuffledBaseline),
	}
	if r.given.Fixed != nil {
		options.Known = viewOf(r.given.Fixed)
	}
	evidence, answer, err := rank.Estimate(r.Job, options)
	err = cmp.Or(r.intact(), err)
	if err != nil {
		return nil, err
	}
	r.FoundOutliers = len(evidence.Outliers) > 0
	report := &RankReport{
		Rank: answer.Rank, Low: answer.Low, High: answer.High, Verdict: Verdict(answer.Verdict), Reason: answer.Reason,
		Tried: evidence.Top, Rows: evidence.Rows, Columns: evidence.Cols, Sampled: evidence.Sampled, Added: evidence.Added,
		Fixed: options.Known.Rows, Candidates: candidatesOf(evidence),
		Diagnostics: diagnosticsOf(evidence, r.set.Loss), Warnings: r.rankWarnings(evidence, answer),
	}
	for _, c := range evidence.Consensus {
		consensus := Consensus{Rank: c.Rank, Samples: c.Samples, Matrix: denseOf(c.Matrix), Order: c.Order}
		for _, merge := range c.Tree {
			consensus.Tree = append(consensus.Tree, Merge(merge))
		}
		report.Consensus = append(report.Consensus, consensus)
	}
	if evidence.Sampled && 2*evidence.Cols < r.Job.Problem.X.Cols { // The survey's components lack most columns.
		return report, nil
	}
	r.Surveyed = kernel.NewMat(evidence.H.Rows, r.Job.Problem.X.Cols)
	for j := range evidence.H.Rows {
		for from, to := range evidence.Columns {
			r.Surveyed.Set(j, to, evidence.H.At(j, from))
		}
	}
	return report, nil
}

func (r *run) rankWarnings(e rank.Evidence, a rank.Answer) (warnings []string) {
	switch {
	case r.given.Fixed != nil && a.Capped:
		warnings = append(warnings, fmt.Sprintf("rank %d is the bound, and the known components leave more than that explains: raise MaxRank", a.Rank))
	case r.given.Fixed != nil:
	case a.Rank == e.Short && e.Short > 1:
		warnings = append(warnings, fmt.Sprintf("any matrix with only %d distinct rows or columns fits exactly at that rank, "+
			"so the data can show no more than that", e.Short))
	case a.Capped && e.Bound < e.Short:
		warnings = append(warnings, fmt.Sprintf("rank %d is the end of the range tried, and there may be more: raise MaxRank", e.Bound))
	case a.Verdict == rank.OnlyNoise && e.HasFewSamples():
		warnings = append(warnings, fmt.Sprintf("with only %d distinct rows or columns, even plain structure can pass for noise: "+
			"look at the error curve too", e.Short))
	}
	for name, err := range e.FailedPaths() {
		warnings = append(warnings, fmt.Sprintf("the %s path failed, and has no vote on the rank: %v", name, err))
	}
	if len(e.Outliers) > 0 {
		var worst []string
		for _, cell := range e.Outliers[:min(3, len(e.Outliers))] {
			worst = append(worst, r.data.Info().place(cell.Row, cell.Col))
		}
		warnings = append(warnings, fmt.Sprintf("the estimate left out gross outliers (%d in all, the worst at %s): "+
			"a fit at a given Rank needs Robust to discount them too", len(e.Outliers), strings.Join(worst, "; ")))
	}
	return warnings
}
