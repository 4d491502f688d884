package viz

import (
	"fmt"
	"slices"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/nmfkit/nmfkit/nmfkit"
	"github.com/nmfkit/nmfkit/viz/internal/figure"
	"github.com/nmfkit/nmfkit/viz/internal/lists"
	"github.com/nmfkit/nmfkit/viz/internal/words"
)

// Mixtures draws what each sample is made of, as a stacked bar. Samples on an axis
// keep their order; others are sorted by cluster. Many samples are averaged in groups.
//
// Options: Top, Only, Names.
func Mixtures(m *nmfkit.Model) Chart {
	return componentChart("Mixtures", m, func(p *parts, _ *request) (*figure.Figure, error) {
		const maxBars = 120
		shares, n := rowShares(p.w), p.samples.size
		x, _ := p.samples.line()
		order := lists.Indices(n)
		if p.samples.Axis == nil {
			order, x.Name = byCluster(m.Clusters(), shares), words.Plural(p.samples.Noun)+", sorted by cluster"
		}
		group := 1 // The samples in a bar: 1, 2, 5, 10, 20 and so on.
		for i := 0; group*maxBars < n; i++ {
			group = group * []int{4, 5, 4}[i%3] / 2
		}
		for at := 0; at < n; at += group {
			switch {
			case p.samples.Axis != nil:
				x.Categories = append(x.Categories, figure.Number(p.samples.Axis.Values[at]))
			case n <= maxBars && p.samples.Names != nil:
				x.Categories = append(x.Categories, p.samples.name(order[at]))
			case n <= maxBars:
				x.Categories = append(x.Categories, fmt.Sprint(order[at]))
			default:
				x.Categories = append(x.Categories, fmt.Sprint(at))
			}
		}
		f := &figure.Figure{
			Title: words.Title("What each "+p.samples.Noun+" is made of", p.info.Name),
			Panel: &figure.Panel{X: x, Y: figure.Axis{Name: "share", Range: &figure.Range{Max: 1}}, Stacked: true},
		}
		for _, j := range p.shown {
			var means []float64
			for members := range slices.Chunk(lists.Pick(mat.Col(nil, j, shares), order), group) {
				means = append(means, stat.Mean(members, nil))
			}
			f.Panel.Series = append(f.Panel.Series, figure.Series{Name: p.names[j], Mark: figure.Bars, Y: means, Color: figure.Color(j)})
		}
		if n > maxBars {
			f.Subtitle = fmt.Sprintf("Each bar is the mean of %s.", words.Counted(group, p.samples.Noun))
		}
		f.Subtitle = words.Sentences(f.Subtitle, p.shareUncertainty())
		return f, nil
	})
}
