package frame

import (
	"math"
	"regexp"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
)

// summaries pairs the names of a summary row or column with how it is computed.
var summaries = []struct {
	name    *regexp.Regexp
	compute func([]float64) float64
}{
	{summaryName(`(grand |row |column |all )?totals?|total[ _.].*|(?-i:All)|sum|summe|gesamt|somme|suma|totale|totaal`), floats.Sum},
	{summaryName(`mean|average|avg|mittelwert|moyenne|media`), func(x []float64) float64 { return stat.Mean(x, nil) }},
	{summaryName(`sd|std|st(an)?d(ard)?[ ._]*dev(iation)?|stdev`), func(x []float64) float64 { return stat.StdDev(x, nil) }},
	{summaryName(`min(imum)?`), floats.Min},
	{summaryName(`max(imum)?`), floats.Max},
	{summaryName(`median`), func(x []float64) float64 {
		slices.Sort(x)
		return (x[(len(x)-1)/2] + x[len(x)/2]) / 2
	}},
}

var (
	// otherStatistic matches the name of a row that is a summary only beside several of those above, as in
	// the output of pandas' describe. Alone, "25%" may be a concentration, and "SE" a country.
	otherStatistic = regexp.MustCompile(`^(n|SE|(?i:count|\d\d? ?%|q[13]|iqr|range|var(iance)?|sem|%? ?(cv|rsd)( ?\(?%\)?)?))$`)
	// limitRow matches the name of a row that holds a laboratory's limits, and no sample.
	limitRow = regexp.MustCompile(`^(LO[DQ]|Lo[DQ]|[MI]DL|LLOQ|(?i:.*(detection|reporting) limits?|limits? of (detection|quantif).*))\b`)
)

func summaryName(alternatives string) *regexp.Regexp {
	return regexp.MustCompile(`(?i)^(` + alternatives + `)[.:]?$`)
}

// summaryCalled returns how to compute the summary that any of the names stands for, or nil.
func summaryCalled(names ...string) func([]float64) float64 {
	for _, summary := range summaries {
		if slices.ContainsFunc(names, summary.name.MatchString) {
			return summary.compute
		}
	}
	return nil
}

const (
	// roundedTolerance allows for cells that were rounded after their summary was computed.
	roundedTolerance = 0.01
	// exactTolerance is for a sum that no name announces.
	exactTolerance = 1e-6
	// maxComparedLines is how many rows or columns are enough to check a summary on.
	maxComparedLines = 200
)

// agreement counts the lines whose stated value is the summary of their parts, and those whose is not.
// A line of zeros agrees with any summary, and so counts for neither.
func agreement(lines int, line func(n int) (stated float64, parts []float64), compute func([]float64) float64, tolerance float64) (agree, differ int) {
	for n := 0; n < lines && agree+differ < maxComparedLines; n++ {
		stated, parts := line(n)
		parts = slices.DeleteFunc(parts, math.IsNaN)
		if math.IsNaN(stated) || len(parts) == 0 {
			continue
		}
		switch computed := compute(parts); {
		case !(math.Abs(computed-stated) <= tolerance*math.Abs(stated)):
			differ++
		case stated != 0:
			agree++
		}
		if tolerance == exactTolerance && differ > 0 {
			break
		}
	}
	return agree, differ
}

// setSummaryColumnsAside looks for a total or a mean of the other columns, at either end of the table.
func (s *classifier) setSummaryColumnsAside() {
	const minParts = 2
	data := s.where((*column).isMeasured)
	from, to := 0, len(data)
	for from < to && summaryCalled(data[from].Name) != nil {
		from++
	}
	for from < to && summaryCalled(data[to-1].Name) != nil {
		to--
	}
	// An id or a year among the columns is no part of their total.
	parts := slices.DeleteFunc(slices.Clone(data[from:to]), func(c *column) bool { return c.hint.isStrong() && c.agreesWithHint() })
	if len(parts) < minParts || s.Rows < 2 {
		return
	}
	compare := func(c *column, parts []*column, compute func([]float64) float64, tolerance float64) (agree, differ int) {
		values := make([]float64, len(parts))
		return agreement(s.Rows, func(i int) (float64, []float64) {
			for n, part := range parts {
				values[n] = part.values.at(i)
			}
			return c.values.at(i), values
		}, compute, tolerance)
	}
	var found []*column
	for _, c := range slices.Concat(data[:from], data[to:]) {
		if agree, differ := compare(c, parts, summaryCalled(c.Name), roundedTolerance); agree > 1 && agree > 4*differ && !c.isExplicit {
			found = append(found, c)
		}
	}
	if len(found) > 0 {
		s.setAside(found, "the values summarise the other columns")
		return
	}
	last := parts[len(parts)-1]
	if agree, differ := compare(last, parts[:len(parts)-1], floats.Sum, exactTolerance); len(parts) > 3 && agree >= minRowsToWarn && differ == 0 && !last.isExplicit {
		s.warnOfColumns([]*column{last}, "the values are the sums of the other columns")
	}
}
