package nmfkit

import (
	"cmp"
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/nmfkit/nmfkit/internal/errkind"
	"github.com/nmfkit/nmfkit/nmfkit/internal/fit"
	"github.com/nmfkit/nmfkit/nmfkit/internal/isotonic"
)

// StandardDeviations gives each cell's error bar σ, and so weights it by 1/σ², as positive matrix
// factorization (PMF) does. Every σ must be positive, but may be NaN where the cell is.
// The model then has a [Model.GoodnessOfFit] and [Model.StandardizedResiduals].
func (b Builder) StandardDeviations(cells mat.Matrix) Builder {
	b.given.Deviations = NewData(cells)
	return b
}

// Robust makes cells that are far from the model count for less: one that misses by z > 4
// standard deviations gets a weight of (4/z)². The standard deviations are those given to
// StandardDeviations, or else are estimated from the residuals. [Model.Outliers] lists the cells.
//
// A fit with no Rank does this unasked if its rank estimate has found gross outliers.
func (b Builder) Robust() Builder {
	b.set.Robust = true
	return b
}

// SumToOne makes each row of W sum to 1, as shares or mole fractions do. H then has the data's
// units: each of its rows is a sample of that component alone.
func (b Builder) SumToOne() Builder {
	b.set.SumToOne = true
	return b
}

// Unimodal gives each column of W, or each learned row of H, one peak: in the order of the data,
// it rises and then falls. Either part may be empty. That suits elution profiles and the
// species of a reaction (w), and distributions of grain sizes (h).
func (b Builder) Unimodal(w, h bool) Builder {
	b.set.Unimodal = factorChoice{w, h}
	return b
}

// factorChoice says to which factors a setting applies.
type factorChoice struct{ W, H bool }

// FixAmounts gives known entries of W, such as those of calibration samples, or zeros where a
// component is known to be absent. An entry that is NaN is free.
//
// The matrix has a column for each component, and so sets the rank, their order and their names.
// A component with a known amount above zero keeps that scale. The rows of Fix are its first
// columns, or those of the same names. If its rows have names, it may leave samples out.
func (b Builder) FixAmounts(w mat.Matrix) Builder {
	b.given.Amounts = NewData(w)
	return b
}

// SelectComponents keeps, for each sample, only those of the components given to Fix that its cells
// need, and sets the other amounts to zero. Noise alone gets a component selected in about one
// sample of 50. No component is learned, so the rank is the number of rows of Fix.
func (b Builder) SelectComponents() Builder {
	b.set.SelectComponents = true
	return b
}

// impliedRank returns the rank that FixAmounts or SelectComponents sets, and which of them that
// is. It is 0 if neither does.
func (b Builder) impliedRank() (rank int, setter string) {
	if b.set.SelectComponents {
		rank, _ = b.given.Fixed.Dims()
		return rank, "SelectComponents"
	}
	_, rank = b.given.Amounts.Dims()
	return rank, "FixAmounts"
}

// hasRank reports whether some setting says how many components there are.
func (b Builder) hasRank() bool {
	implied, _ := b.impliedRank()
	return b.set.Rank != nil || b.given.StartW != nil || implied > 0
}

// constraints returns those of W and of H, for a builder that has passed validate.
func (b Builder) constraints() (w, h fit.Constraints) {
	w = fit.Constraints{SumToOne: b.set.SumToOne, Unimodal: b.set.Unimodal.W}
	if b.given.Amounts != nil {
		w.Known = viewOf(b.given.Amounts).T()
	}
	return w, fit.Constraints{Unimodal: b.set.Unimodal.H}
}

// constraintSetter names one of the setters of constraints on a factor that was called, if any was.
func (b Builder) constraintSetter() string {
	switch {
	case b.given.Amounts != nil:
		return "FixAmounts"
	case b.set.SumToOne:
		return "SumToOne"
	case b.set.Unimodal != factorChoice{}:
		return "Unimodal"
	}
	return ""
}

// validateConstraints reports the first of this file's settings that is wrong, or that cannot work with another.
func (b Builder) validateConstraints() error {
	s, g := b.set, b.given
	rows, cols := b.data.Dims()
	if err := cmp.Or(checkShape("StandardDeviations", g.Deviations, rows, cols), checkShape("FixAmounts", g.Amounts, rows, -1)); err != nil {
		return err
	}
	switch setter := b.constraintSetter(); {
	case g.Deviations != nil && g.Weights != nil:
		return errors.New("nmfkit: StandardDeviations and Weights both weight the cells: drop one")
	case g.Deviations != nil && s.Loss != Frobenius:
		return errkind.Errorf(errkind.ErrUnsupported, "nmfkit: StandardDeviations and the loss %v both say how large the noise is: drop one", s.Loss)
	case setter != "" && s.Loss != Frobenius:
		return errkind.Errorf(errkind.ErrUnsupported, "nmfkit: %s needs the Frobenius loss, and not %v: "+
			"for noise that grows with the signal, pass StandardDeviations, such as √(x+1) for counts", setter, s.Loss)
	case s.SelectComponents && g.Fixed == nil:
		return errors.New("nmfkit: SelectComponents chooses among known components: pass them to Fix")
	case s.SelectComponents && s.Unimodal != factorChoice{}:
		return errkind.Errorf(errkind.ErrUnsupported, "nmfkit: SelectComponents solves each sample by itself and learns no component, so Unimodal cannot hold: drop one")
	case s.SelectComponents && (s.PenaltyW != penalty{} || s.PenaltyH != penalty{} || s.Init != nil || g.StartW != nil || valueOr(s.Restarts, 1) > 1):
		return errkind.Errorf(errkind.ErrUnsupported, "nmfkit: SelectComponents solves each sample exactly, and takes no penalty, Init, Start or Restarts: drop them")
	}
	return cmp.Or(b.validateImpliedRank(), b.validateAmounts())
}

func (b Builder) validateImpliedRank() error {
	rank, setter := b.impliedRank()
	if rank == 0 {
		return nil
	}
	fixed, _ := b.given.Fixed.Dims()
	_, started := b.given.StartW.Dims()
	_, amounts := b.given.Amounts.Dims()
	for _, other := range []struct {
		conflicts bool
		what      string
	}{
		{valueOr(b.set.Rank, rank) != rank, fmt.Sprintf("Rank(%d)", valueOr(b.set.Rank, 0))},
		{valueOr(b.set.MaxRank, rank) < rank, fmt.Sprintf("MaxRank(%d)", valueOr(b.set.MaxRank, 0))},
		{started > 0 && started != rank, fmt.Sprintf("the %d components of Start", started)},
		{amounts > 0 && amounts != rank, fmt.Sprintf("the %d columns of FixAmounts", amounts)},
		{fixed > rank, fmt.Sprintf("the %d rows of Fix", fixed)},
	} {
		if other.conflicts {
			return fmt.Errorf("nmfkit: %s sets the rank to %d, which conflicts with %s: make them agree "+
				"(in FixAmounts, a component with no known amounts is a column of NaN)", setter, rank, other.what)
		}
	}
	return nil
}

func (b Builder) validateAmounts() error {
	if b.given.Amounts == nil {
		return nil
	}
	amounts, samples := viewOf(b.given.Amounts), b.data.Info().Rows
	for i := range amounts.Rows {
		sum, hasFree := 0.0, false
		for j, v := range amounts.Row(i) {
			switch {
			case math.IsNaN(v):
				hasFree = true
			case !isNonNegative(v):
				return fmt.Errorf("nmfkit: FixAmounts is %v at %s, column %d: an amount must be finite and not negative, or NaN if it is unknown",
					v, samples.name("row", 0, i), j)
			default:
				sum += v
			}
		}
		if b.set.SumToOne && (sum > 1+fit.MaxSumError || !hasFree && sum < 1-fit.MaxSumError) {
			return fmt.Errorf("nmfkit: the known amounts of %s sum to %.7g, so SumToOne cannot hold: "+
				"give them as shares of 1, or set one to NaN", samples.name("row", 0, i), sum)
		}
	}
	fixed, _ := b.given.Fixed.Dims()
	byComponent := amounts.T()
	for j := range byComponent.Rows {
		known := byComponent.Row(j)
		if i := isotonic.SecondPeak(known); i >= 0 && b.set.Unimodal.W {
			return fmt.Errorf("nmfkit: column %d of FixAmounts falls and then rises again at %s, so Unimodal cannot hold: "+
				"put the samples in order, or drop one of the settings", j, samples.name("row", 0, i))
		}
		if j >= fixed && isAllZero(known) {
			return fmt.Errorf("nmfkit: column %d of FixAmounts is 0 in every sample, so that component cannot be learned: "+
				"write NaN where an amount is unknown", j)
		}
	}
	return nil
}

func isAllZero(values []float64) bool {
	for _, v := range values {
		if v != 0 {
			return false
		}
	}
	return true
}
