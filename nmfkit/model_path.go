package nmfkit

import (
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/nmfkit/nmfkit/internal/errkind"
	"github.com/nmfkit/nmfkit/nmfkit/internal/fit"
	"github.com/nmfkit/nmfkit/nmfkit/internal/solver/project"
)

// Path is what a rank-finding method saw as it raised its penalty.
type Path struct {
	// Parameter names the penalty, and Chosen is its value at the answer.
	Parameter string
	Chosen    float64
	// Points holds the fit at each penalty, rising.
	Points []PathPoint
	// Ranks holds the ranks that [Model.AtRank] can return, rising.
	Ranks []PathRank
}

// PathPoint is the fit at one penalty.
type PathPoint struct {
	Penalty       float64
	Rank          int
	RelativeError float64
}

// PathRank is a path's best model of one rank.
type PathRank struct {
	Rank          int
	RelativeError float64
	// Score is what the last component gained, over the most that one more could: about 1
	// for noise, and 10 or more at a clear knee.
	Score float64
}

// candidate holds the components of a PathRank. Its W would take far more room, and
// is quickly solved for.
type candidate struct {
	H          *mat.Dense
	Constraint fit.Constraint
}

func pathOf(from *fit.Path) (path *Path, candidates []candidate) {
	if from == nil {
		return nil, nil
	}
	path = &Path{Parameter: from.Parameter, Chosen: from.Chosen}
	for _, point := range from.Points {
		path.Points = append(path.Points, PathPoint(point))
	}
	for _, c := range from.Candidates {
		path.Ranks = append(path.Ranks, PathRank{c.H.Rows, c.RelativeError, c.Score})
		candidates = append(candidates, candidate{denseOf(c.H), c.Constraint})
	}
	return path, candidates
}

// Path returns the penalty path of a method that chose its own penalty, or nil.
// Treat it as read-only.
func (m *Model) Path() *Path { return m.saved().Path }

// AtRank returns the model of rank k by the same method. It needs the data, so it is an error after [Load].
//
// A model by [Unmix], or one whose rank was estimated, is fitted again. One with a penalty path is
// not: its components are the path's, and only W is solved for.
func (m *Model) AtRank(k int) (*Model, error) {
	if k == m.Rank() && k > 0 && (m.Path() != nil || m.RankReport() != nil || m.Method() == "Unmix") {
		return m, nil
	}
	r, err := m.resume()
	if err != nil {
		return nil, err
	}
	if m.Path() == nil {
		return m.refitAt(k, r)
	}
	var ranks []int
	for _, on := range m.Path().Ranks {
		ranks = append(ranks, on.Rank)
	}
	place := slices.Index(ranks, k)
	if place < 0 {
		return nil, errkind.Errorf(errkind.ErrSetting, "nmfkit: rank %d is not on the path: choose one of %v, or fit again with a higher MaxRank", k, ranks)
	}
	c := m.record.Candidates[place]
	result := fit.Result{Factors: fit.Factors{H: viewOf(c.H)}, Constraint: c.Constraint, Converged: true}
	result.Factors.W, err = project.Onto(r.Job, result.Factors.H, c.Constraint)
	if err != nil {
		return nil, err
	}
	other := r.record(result)
	other.Info, other.Path, other.Candidates = m.Info(), m.Path(), m.record.Candidates
	other.Steps, other.Provenance = m.record.Steps, new(*m.record.Provenance)
	other.Provenance.AtRank = k
	other.setWarnings(r.warnings, other.warnings())
	return newModel(other, m.source), nil
}

func (m *Model) refitAt(k int, r *run) (*Model, error) {
	wasEstimated := r.Traits.Ranking == fit.FixedRank && !r.hasRank()
	if !wasEstimated && r.Refiner == nil {
		return nil, errkind.Errorf(errkind.ErrUnsupported, "nmfkit: the model was fitted at a given rank, and has no penalty path: "+
			"fit again with Rank, or fit with no Rank, SumOfNorms{} or GroupSparse{}")
	}
	b := m.source.Method(r.method).Rank(k).Extras()
	b.foundOutliers = m.record.Transform.Noise != nil
	b.checkpoint = nil // Its folder belongs to the first fit.
	other, err := b.Fit()
	if err != nil {
		return nil, err
	}
	other.source = m.source // So that it, too, can move to another rank.
	return other, nil
}
