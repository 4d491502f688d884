package input

import (
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"

	"github.com/nmfkit/nmfkit/internal/errkind"
	"github.com/nmfkit/nmfkit/nmfkit/internal/fit"
	"github.com/nmfkit/nmfkit/nmfkit/internal/warning"
)

// MaxNegativeShare bounds the part of the sum of squares that negative cells may hold and pass for noise.
const MaxNegativeShare = 0.05

// maxMinorNegativeShare bounds the part that they may hold with only a minor warning. Clipping
// them would then change the data by 1% of its norm at most.
const maxMinorNegativeShare = 1e-4

// signs describes the cells that are negative or, where the loss cannot take that, zero.
type signs struct {
	negatives, zeros      int
	squares, worst        float64
	worstPlace, zeroPlace string
}

func (r Request) signsOf(p fit.Problem) (s signs) {
	var worstAt, zeroAt [2]int
	observed := observedIn(p)
	p.X.Each(func(i, j int, v float64) {
		switch {
		case v < 0:
			s.negatives, s.squares = s.negatives+1, s.squares+v*v
			if v < s.worst {
				s.worst, worstAt = v, [2]int{i, j}
			}
		case v == 0 && p.Beta <= 0 && observed(i, j):
			s.zeros++
			if s.zeros == 1 {
				zeroAt = [2]int{i, j}
			}
		}
	})
	all := p.X.RowShard
	_, s.zeroPlace = all.Least(-float64(min(s.zeros, 1)), r.Place(zeroAt[0], zeroAt[1]))
	s.worst, s.worstPlace = all.Least(s.worst, r.Place(worstAt[0], worstAt[1]))
	s.negatives, s.zeros, s.squares = all.Count(s.negatives), all.Count(s.zeros), p.Total(s.squares)
	return s
}

// checkSigns judges the cells that are negative or, where the loss cannot take that, zero.
func (r Request) checkSigns(p fit.Problem) (warnings []warning.Warning, err error) {
	s := r.signsOf(p)
	switch {
	case s.negatives == 0 && s.zeros > 0:
		return nil, errkind.Errorf(errkind.ErrData, "nmfkit: %s zero, the first at %s, and a loss with β ≤ 0, such as ItakuraSaito, is undefined at zero: "+
			"set a floor below the faintest signal, such as Floor(%.0e)", cells(s.zeros), s.zeroPlace, 1e-9*p.Mean)
	case s.negatives == 0:
		return nil, nil
	}
	share, advice := s.squares/p.SumOfSquares, SentinelAdvice(p)
	remedy, question := "ClipNegatives() reads them as 0", " (was the data centred?)"
	if advice != "" {
		remedy, question = advice, ""
	}
	var obstacle string
	switch {
	case p.Beta != fit.Frobenius:
		obstacle = "only the Frobenius loss takes negative cells"
	case r.Method.Takes&fit.NegativeCells == 0:
		obstacle = r.Method.Name + " does not take negative cells"
	case share >= MaxNegativeShare && r.Robust:
		return []warning.Warning{warning.New(warning.NegativeCells, "%s negative, down to %.3g: Robust discounts those that are far from the model; %s",
			cells(s.negatives), s.worst, remedy)}, nil
	case share >= MaxNegativeShare && !r.RowByRow:
		obstacle = fmt.Sprintf("they hold %.0f%% of the sum of squares, too much to be noise%s", 100*share, question)
	default:
		if advice == "" {
			remedy = "ClipNegatives() would read them as 0"
		}
		counted := warning.New(warning.NegativeCells, "%s negative, down to %.3g, with %.2g%% of the sum of squares: they are fitted as they are; %s",
			cells(s.negatives), s.worst, 100*share, remedy)
		return []warning.Warning{counted.MinorIf(share <= maxMinorNegativeShare && advice == "")}, nil
	}
	return nil, errkind.Errorf(errkind.ErrNegative, "nmfkit: %s negative, the worst %.6g at %s, and %s: %s", cells(s.negatives), s.worst, s.worstPlace, obstacle, remedy)
}

// CheckCleanedSigns refuses negative cells that are still too large once the outliers are discounted.
func CheckCleanedSigns(p fit.Problem, place func(i, j int) string) error {
	if p.Beta != fit.Frobenius {
		return nil
	}
	_, err := Request{Method: fit.Traits{Takes: fit.NegativeCells}, Place: place}.checkSigns(p)
	return err
}

// nines matches the usual codes for a missing value, such as -99, -999.9 and -9999.
var nines = regexp.MustCompile(`^-99+(\.9+)?$`)

// SentinelAdvice says what to do if the least cell looks like a code for a missing value,
// and is empty otherwise. Noise does not repeat a value far from all others, as a code does.
func SentinelAdvice(p fit.Problem) string {
	const minIsolation = 5 // A code is that many times any other negative cell.
	all := p.X.RowShard
	var least, next, largest float64
	p.X.Each(func(_, _ int, v float64) { least, largest = min(least, v), max(largest, v) })
	least, largest = slices.Min(all.Each(least)), slices.Max(all.Each(largest))
	count := 0
	p.X.Each(func(_, _ int, v float64) {
		if v == least {
			count++
		} else {
			next = min(next, v)
		}
	})
	count, next = all.Count(count), slices.Min(all.Each(next))
	text := strconv.FormatFloat(least, 'g', -1, 64)
	if least > -1e15 {
		text = strconv.FormatFloat(least, 'f', -1, 64)
	}
	isolated := least <= minIsolation*next
	isCode := isolated && nines.MatchString(text) ||
		count > 1 && (nines.MatchString(text) || isolated && least == math.Round(least) || -least > minIsolation*largest && largest > 0)
	if least == 0 || !isCode {
		return ""
	}
	return fmt.Sprintf("%s exactly %s, which looks like a code for a missing value: open the file with datasets.Missing(%q), or set such cells to NaN",
		cells(count), text, text)
}
