package viz

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/nmfkit/nmfkit/internal/errkind"
	"github.com/nmfkit/nmfkit/nmfkit"
	"github.com/nmfkit/nmfkit/viz/internal/figure"
	"github.com/nmfkit/nmfkit/viz/internal/lists"
	"github.com/nmfkit/nmfkit/viz/internal/words"
)

// Amounts compares each component's amount between groups of samples: a dot for each sample, a bar
// for the group's mean, and a whisker for that mean's 95% confidence interval. By names the label
// of the rows that makes the groups; without it, they are the known classes. Against a label of
// many different numbers, the amounts are points. As a table it gives the means and their intervals.
//
// The intervals take the samples as independent, and the components as known.
//
// Options: By, Top, Only, Names, AsTable.
func Amounts(m *nmfkit.Model) Chart {
	return componentChart("Amounts", m, func(p *parts, r *request) (*figure.Figure, error) {
		groups := p.classes()
		if r.has("By") {
			label, err := p.samples.label(r.by)
			if err != nil {
				return nil, err
			}
			if isContinuous(label) && !r.asked["AsTable"] {
				return p.amountsAgainst(label), nil
			}
			groups, err = groupsOf(label)
			if err != nil {
				return nil, err
			}
		} else if labelled := p.samples.groupings(); len(labelled) > 0 && p.info.Truth == nil {
			groups = labelled[0]
		}
		if groups.of == nil {
			return nil, errkind.Errorf(errkind.ErrMismatch, "the rows have no label that groups them: name one with By, or add one with Data.WithRowLabels")
		}
		title := words.Title("Amounts by "+groups.noun, p.info.Name)
		if r.has("AsTable") {
			return p.meansTable(title, groups), nil
		}
		panels := p.each(func(j int) *figure.Panel { return p.amountsPanel(j, groups) })
		for at, j := range p.shown {
			panels[at].Subtitle = highestGroups(groups, groups.means(mat.Col(nil, j, p.w)))
		}
		f := tiled(title, 3, panels)
		f.Subtitle = fmt.Sprintf("Bars are means, with 95%% confidence intervals. Dots are %s", words.Plural(p.samples.Noun))
		if slices.ContainsFunc(groups.members(), func(members []int) bool { return len(members) > maxDotsInGroup }) {
			f.Subtitle += fmt.Sprintf(", up to %d of each %s", maxDotsInGroup, groups.noun)
		}
		f.Subtitle += "."
		return f, nil
	})
}

// maxDotsInGroup bounds the samples that are drawn of one group.
const maxDotsInGroup = 100

// A groupMean is the mean of a group, and half the width of its 95% confidence interval by
// Student's t. That is NaN for a group of one.
type groupMean struct{ mean, margin float64 }

func (g grouping) means(values []float64) []groupMean {
	means := make([]groupMean, len(g.names))
	for group, members := range g.members() {
		mean, deviation := stat.MeanStdDev(lists.Pick(values, members), nil)
		means[group] = groupMean{mean, math.NaN()}
		if n := float64(len(members)); n > 1 {
			means[group].margin = distuv.StudentsT{Sigma: 1, Nu: n - 1}.Quantile(0.975) * deviation / math.Sqrt(n)
		}
	}
	return means
}

// highestGroups names the groups, up to half of all, whose intervals lie farthest above those of the others.
func highestGroups(groups grouping, means []groupMean) string {
	order := slices.DeleteFunc(lists.Indices(len(means)), func(group int) bool { return math.IsNaN(means[group].mean) })
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(means[b].mean, means[a].mean) })
	verdict, lowest, widestGap := "None is clearly highest", math.Inf(1), 0.0
	for n := 1; 2*n <= len(order); n++ {
		lowest = min(lowest, means[order[n-1]].mean-means[order[n-1]].margin)
		highestOther := 0.0
		for _, other := range lists.Pick(means, order[n:]) {
			highestOther = max(highestOther, figure.Extent([]float64{other.mean, other.mean + other.margin}).Max)
		}
		if gap := lowest - highestOther; gap > widestGap {
			verdict, widestGap = "Highest in "+strings.Join(lists.Pick(groups.names, order[:n]), ", "), gap
		}
	}
	return figure.Shorten(verdict, 38)
}

func (p *parts) amountsPanel(j int, groups grouping) *figure.Panel {
	amounts := mat.Col(nil, j, p.w)
	bars := figure.Series{Mark: figure.Bars, Color: figure.Mix(figure.Color(j), figure.Paper, 0.6)}
	whiskers := figure.Series{Color: figure.Ink, Guide: true}
	for group, m := range groups.means(amounts) {
		bars.Y = append(bars.Y, m.mean)
		whiskers.X = append(whiskers.X, max(m.mean-m.margin, 0), m.mean+m.margin, math.NaN())
		whiskers.Y = append(whiskers.Y, float64(group), float64(group), math.NaN())
	}
	dots := figure.Series{Mark: figure.Dots, Color: figure.Color(j), Weight: 0.9 * dotWeight(p.samples.size), Guide: true}
	for group, members := range groups.members() {
		for at, i := range lists.Pick(members, lists.Spaced(len(members), maxDotsInGroup)) {
			// Multiples of the golden ratio spread the dots evenly across the bar.
			_, offset := math.Modf(float64(at)*math.Phi + 0.5)
			dots.X, dots.Y = append(dots.X, amounts[i]), append(dots.Y, float64(group)+0.6*(offset-0.5))
		}
	}
	panel := sidewaysBars(groups.names, "amount", bars, dots, whiskers)
	panel.Height = float64(len(groups.names) * max(17, min(30, 150/len(groups.names))))
	return panel
}

func (p *parts) meansTable(title string, groups grouping) *figure.Figure {
	table := &figure.Table{Header: []string{groups.noun, words.Plural(p.samples.Noun)}}
	for group, members := range groups.members() {
		table.Rows = append(table.Rows, []string{groups.names[group], fmt.Sprint(len(members))})
	}
	for _, j := range p.shown {
		table.Header = append(table.Header, p.names[j])
		for group, m := range groups.means(mat.Col(nil, j, p.w)) {
			table.Rows[group] = append(table.Rows[group], plusMinus(m.mean, m.margin))
		}
	}
	return &figure.Figure{Title: title, Subtitle: "Means, with 95% confidence intervals.", Table: table}
}

func (p *parts) amountsAgainst(label nmfkit.Labels) *figure.Figure {
	return curveGrid(words.Title("Amounts by "+label.Name, p.info.Name), p.each(func(j int) *figure.Panel {
		dots := figure.Series{Mark: figure.Dots, X: label.Numbers, Y: mat.Col(nil, j, p.w), Color: figure.Color(j), Weight: dotWeight(p.samples.size)}
		return &figure.Panel{X: figure.Axis{Name: label.Name}, Y: figure.Axis{Name: "amount", Zero: true}, Series: []figure.Series{dots}}
	}))
}
