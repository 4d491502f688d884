package main

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/nmfkit/nmfkit/nmfkit"
)

func (o outcome) hasRank() bool   { return o.low > 0 }
func (o outcome) hits(k int) bool { return o.low <= k && k <= o.high }
func (o outcome) width() float64  { return float64(o.report.High - o.report.Low) }

// covered reports whether the range holds the designed rank or, without one, any that counts as right.
func (o outcome) covered() bool {
	return o.report.Low <= cmp.Or(o.designed, o.high) && cmp.Or(o.designed, o.low) <= o.report.High
}

func from(all []outcome, sources ...source) []outcome {
	return where(all, func(o outcome) bool { return slices.Contains(sources, o.source) })
}

func (o outcome) isClear() bool {
	return o.report.Verdict == nmfkit.Clear || o.report.Verdict == nmfkit.Exact
}

// right, for data with no rank, means that the verdict claims none.
func (o outcome) right() bool {
	if !o.hasRank() {
		return o.report.Verdict == nmfkit.NoClearRank || o.report.Verdict == nmfkit.RangeOnly
	}
	return o.hits(o.report.Rank)
}

func (o outcome) namesOutliers() bool {
	return slices.ContainsFunc(o.report.Warnings, func(w string) bool { return strings.Contains(w, "outliers") })
}

func where(all []outcome, keep func(outcome) bool) []outcome {
	return slices.DeleteFunc(slices.Clone(all), func(o outcome) bool { return !keep(o) })
}

func share(all []outcome, passes func(outcome) bool) string {
	if len(all) == 0 {
		return "-"
	}
	n := len(where(all, passes))
	return fmt.Sprintf("%d/%d (%.1f%%)", n, len(all), 100*float64(n)/float64(len(all)))
}

func median(all []outcome, of func(outcome) float64) float64 {
	values := []float64{}
	for _, o := range all {
		values = append(values, of(o))
	}
	if len(values) == 0 {
		return 0
	}
	slices.Sort(values)
	return (values[len(values)/2] + values[(len(values)-1)/2]) / 2
}

// printSources counts every case, those that have no rank too.
func printSources(all []outcome) {
	fmt.Println("\n| Data | Right | Right, where the verdict is clear or exact | The range holds the truth | Median High − Low |\n|---|---|---|---|---|")
	for _, name := range []source{mixturesData, cellData, papersData, generatedData} {
		some := from(all, name)
		ranked := where(some, outcome.hasRank)
		fmt.Printf("| %s | %s | %s | %s | %g |\n", name, share(some, outcome.right), share(where(some, outcome.isClear), outcome.right),
			share(ranked, outcome.covered), median(ranked, outcome.width))
	}
}

func printSets(all []outcome) {
	fmt.Println("\n| Set | Designed | Accepted | Found | Range | Verdict |\n|---|---|---|---|---|---|")
	for _, o := range from(all, mixturesData, cellData) {
		found := fmt.Sprint(o.report.Rank)
		if !o.right() {
			found = "**" + found + "**"
		}
		fmt.Printf("| %s | %d | %d–%d | %s | %d–%d | %v |\n", o.family, o.designed, o.low, o.high, found, o.report.Low, o.report.High, o.report.Verdict)
	}
}

func printFamilies(all []outcome) {
	fmt.Println("\n| Data | Right | Right, above the noise | In range | Misses (found for true) |\n|---|---|---|---|---|")
	for rest := from(all, generatedData, papersData); len(rest) > 0; {
		family := where(rest, func(o outcome) bool { return o.family == rest[0].family })
		rest = rest[len(family):]
		var misses []string
		for _, o := range where(family, func(o outcome) bool { return !o.right() }) {
			if !o.hasRank() {
				misses = append(misses, fmt.Sprintf("%v %d", o.report.Verdict, o.report.Rank))
			} else {
				misses = append(misses, fmt.Sprintf("%d for %d", o.report.Rank, min(max(o.report.Rank, o.low), o.high)))
			}
		}
		count := func(some []outcome, passes func(outcome) bool) string { return strings.Fields(share(some, passes))[0] }
		fmt.Printf("| %s | %s | %s | %s | %s |\n", family[0].family, count(family, outcome.right),
			count(where(family, func(o outcome) bool { return o.easy }), outcome.right), count(where(family, outcome.hasRank), outcome.covered),
			strings.Join(misses, ", "))
	}
}

// printDiagnostics scores each diagnostic on the cases for which it was gathered.
func printDiagnostics(all []outcome) {
	all = where(all, outcome.hasRank)
	row := func(name string, all []outcome, right func(outcome) bool) {
		fmt.Printf("| %s | %s | %s | %s |\n", name, share(from(all, generatedData), right), share(from(all, papersData), right), share(from(all, mixturesData), right))
	}
	fmt.Println("\n| Vote | Generated | Papers' data | Mixtures |\n|---|---|---|---|")
	row("**the rule**", all, outcome.right)
	hits := map[string]int{}
	for _, o := range all {
		for name, vote := range o.votes {
			hits[name] += 0 // One that never hits is listed too.
			if o.hits(vote) {
				hits[name]++
			}
		}
	}
	names := slices.Sorted(maps.Keys(hits))
	slices.SortStableFunc(names, func(a, b string) int { return hits[b] - hits[a] })
	for _, name := range names {
		asked := where(all, func(o outcome) bool {
			_, ok := o.votes[name]
			return ok
		})
		row(name, asked, func(o outcome) bool { return o.hits(o.votes[name]) })
	}
}

func printTargets(all []outcome) {
	family := func(name string) []outcome { return where(all, func(o outcome) bool { return o.family == name }) }
	fmt.Println("\n| Measure | Result |\n|---|---|")
	for _, line := range [][2]string{
		{"Right: independent noise, no outliers, weakest component above the noise", share(where(all, func(o outcome) bool { return o.easy }), outcome.right)},
		{"Data with no rank is called clear or exact", share(family(noRank), outcome.isClear)},
		{"Pure noise is given rank 1", share(family(pureNoise), outcome.right)},
		{"Outliers are named", share(family(withOutliers), outcome.namesOutliers)},
		{"Outliers are named where none were added (generated data)", share(where(all, func(o outcome) bool { return o.family != withOutliers && o.source == generatedData }), outcome.namesOutliers)},
	} {
		fmt.Printf("| %s | %s |\n", line[0], line[1])
	}
}
