package nmfkit

import (
	"cmp"
	"errors"
	"fmt"
	"math"

	"github.com/nmfkit/nmfkit/internal/errkind"
	"github.com/nmfkit/nmfkit/nmfkit/internal/fit"
	"github.com/nmfkit/nmfkit/nmfkit/internal/kernel"
)

// validate reports the first setting that is wrong in itself, or for the data's shape.
func (b Builder) validate() error {
	if err := cmp.Or(b.data.check(), kernel.Err()); err != nil {
		return err
	}
	s, g := b.set, b.given
	rows, cols := b.data.Dims()
	err := cmp.Or(
		atLeastOne("Rank", s.Rank), atLeastOne("MaxRank", s.MaxRank), atLeastOne("Restarts", s.Restarts),
		atLeastOne("MaxIter", s.MaxIter), atLeastOne("Threads", b.threads),
		nonNegative("Tol", valueOr(s.Tol, 0)), nonNegative("Floor", valueOr(s.Floor, 0)),
		nonNegative("L1", s.PenaltyW.L1, s.PenaltyH.L1), nonNegative("L2", s.PenaltyW.L2, s.PenaltyH.L2),
		nonNegative("NonOrthogonality", s.PenaltyW.Overlap, s.PenaltyH.Overlap),
		checkWeights("RowWeights", g.RowWeights, rows), checkWeights("ColumnWeights", g.ColumnWeights, cols),
		checkShape("Weights", g.Weights, rows, cols), checkFactor("Fix", g.Fixed, -1, cols),
		checkFactor("Start's w", g.StartW, rows, -1),
	)
	for _, extra := range b.extras {
		if extra != ConsensusScores && extra != ShuffledBaseline {
			return fmt.Errorf("nmfkit: Extra(%d) is unknown: use ConsensusScores or ShuffledBaseline", extra)
		}
	}
	switch init := valueOr(s.Init, NNDSVD); {
	case err != nil:
		return err
	case !isNonNegative(math.Abs(s.Loss.beta())):
		return fmt.Errorf("nmfkit: invalid loss %v: β must be finite, and is usually from 0 to 2", s.Loss)
	case init < NNDSVD || init > Random:
		return fmt.Errorf("nmfkit: unknown start %v: use NNDSVD, SPA or Random", init)
	case b.checkpoint != nil && (b.checkpoint.dir == "" || b.checkpoint.every < 0):
		return errors.New("nmfkit: Checkpoint needs a folder, and an interval of 0 or more")
	}
	return cmp.Or(b.validateStart(), b.validateFixed(), b.validateConstraints())
}

func (b Builder) validateStart() error {
	s, g := b.set, b.given
	if g.StartW == nil {
		return nil
	}
	_, cols := b.data.Dims()
	_, k := g.StartW.Dims()
	if err := checkFactor("Start's h", g.StartH, k, cols); err != nil {
		return err
	}
	switch {
	case s.Init != nil:
		return errors.New("nmfkit: Start and Init both say how to begin: drop one")
	case valueOr(s.Restarts, 1) > 1:
		return errors.New("nmfkit: Start allows one run only, so Restarts would ignore it: drop one")
	case kernel.Sum(viewOf(g.StartW)) == 0 && kernel.Sum(viewOf(g.StartH)) == 0:
		return errors.New("nmfkit: Start's w and h are both all zero, from which no method can move: give positive entries")
	}
	if fixed, _ := g.Fixed.Dims(); fixed > k || fixed > 0 && kernel.SquaredDistance(viewOf(g.Fixed), viewOf(g.StartH)) != 0 {
		return errors.New("nmfkit: Start's h does not begin with the rows of Fix: put them first in it")
	}
	return nil
}

func (b Builder) validateFixed() error {
	fixed, _ := b.given.Fixed.Dims()
	if k := valueOr(cmp.Or(b.set.Rank, b.set.MaxRank), fixed); k < fixed {
		return fmt.Errorf("nmfkit: a rank of %d is less than the %d rows of Fix, which it counts: raise it", k, fixed)
	}
	for j := range fixed {
		if kernel.Sum(viewOf(b.given.Fixed).RowRange(j, j+1)) == 0 {
			return fmt.Errorf("nmfkit: row %d of Fix is all zero: leave it out", j)
		}
	}
	return nil
}

// honoured reports the first thing asked for that the method does not take.
func (b Builder) honoured(traits fit.Traits, p fit.Problem) error {
	if traits.Invalid != nil {
		return errkind.Default(errkind.ErrSetting, traits.Invalid)
	}
	if refused := b.refusedSetting(traits, p); refused != "" {
		return errkind.Errorf(errkind.ErrUnsupported, "nmfkit: %s does not take %s: do without, or use Method(HALS{}), which does", traits.Name, refused)
	}
	return nil
}

// refusedSetting names the first thing asked for that the method does not take, if there is one.
func (b Builder) refusedSetting(traits fit.Traits, p fit.Problem) string {
	if traits.SingleRun && valueOr(b.set.Restarts, 1) > 1 {
		return "Restarts"
	}
	for _, want := range []struct {
		feature fit.Feature
		asked   bool
		what    string
	}{
		{fit.CellWeights, p.HasErrorBars, "StandardDeviations"},
		{fit.FactorConstraints, p.HasConstraints(), b.constraintSetter()},
		{fit.Reweighting, b.set.Robust, "Robust"},
		{fit.Selection, b.set.SelectComponents, "SelectComponents"},
		{fit.OtherLosses, p.Beta != fit.Frobenius, "the loss " + Beta(p.Beta).String()},
		{fit.DiagonalWeights, p.W.Weights != nil || p.H.Weights != nil, "RowWeights or ColumnWeights"},
		{fit.CellWeights | fit.MissingCells, p.Weights != nil, "missing cells (NaN) or Weights"},
		{fit.CellWeights, p.WeightedX != p.X, "Weights other than 0 and 1"},
		{fit.Penalties, p.IsPenalized(), "L1, L2 or NonOrthogonality"},
		{fit.SparseInput, p.X.IsSparse(), "sparse data"},
		{fit.FixedComponents, p.H.Fixed > 0, "Fix"},
		{fit.ChosenStart, b.set.Init != nil || b.given.StartW != nil, "Init or Start"},
		{fit.Checkpoints, b.checkpoint != nil, "Checkpoint"},
		{fit.Cluster, p.X.RowShard != nil, "data spread over processes"},
	} {
		if want.asked && traits.Takes&want.feature == 0 {
			return want.what
		}
	}
	return ""
}

func valueOr[T any](set *T, otherwise T) T {
	if set == nil {
		return otherwise
	}
	return *set
}

func atLeastOne(setter string, n *int) error {
	if valueOr(n, 1) < 1 {
		return errkind.Errorf(errkind.ErrSetting, "nmfkit: %s(%d) is too low: it must be at least 1, or left unset", setter, *n)
	}
	return nil
}

func isNonNegative(v float64) bool { return v >= 0 && v <= math.MaxFloat64 }

func nonNegative(setter string, values ...float64) error {
	for _, v := range values {
		if !isNonNegative(v) {
			return errkind.Errorf(errkind.ErrSetting, "nmfkit: %s got %v: it must be finite and not negative", setter, v)
		}
	}
	return nil
}

func checkWeights(setter string, weights []float64, want int) error {
	if weights != nil && len(weights) != want {
		return errkind.Errorf(errkind.ErrMismatch, "nmfkit: %s got %d weights: the data needs %d", setter, len(weights), want)
	}
	for i, w := range weights {
		if !isNonNegative(w) {
			return nonNegative(fmt.Sprintf("%s, at index %d,", setter, i), w)
		}
	}
	return nil
}

// checkShape passes a matrix that was not set. A size of -1 stands for any.
func checkShape(what string, m *Data, rows, cols int) error {
	if m == nil {
		return nil
	}
	if err := m.check(); err != nil {
		return fmt.Errorf("%w (this is %s)", err, what)
	}
	r, c := m.Dims()
	if rows < 0 {
		rows = r
	}
	if cols < 0 {
		cols = c
	}
	if r != rows || c != cols {
		return errkind.Errorf(errkind.ErrMismatch, "nmfkit: %s has the wrong shape, %d×%d: it must be %d×%d", what, r, c, rows, cols)
	}
	return nil
}

func checkFactor(what string, m *Data, rows, cols int) error {
	err := checkShape(what, m, rows, cols)
	if err != nil || m == nil {
		return err
	}
	if quick := fit.MomentsOf(m.matrix(), 1); !quick.Signed && isNonNegative(quick.Squares) {
		return nil
	}
	m.DoNonZero(func(i, j int, v float64) {
		if err == nil && !isNonNegative(v) {
			err = fmt.Errorf("nmfkit: %s is %v at row %d, column %d: a factor must be finite and not negative", what, v, i, j)
		}
	})
	return err
}
