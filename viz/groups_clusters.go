package viz

import (
	"cmp"
	"fmt"
	"image/color"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/nmfkit/nmfkit/nmfkit"
	"github.com/nmfkit/nmfkit/viz/internal/figure"
	"github.com/nmfkit/nmfkit/viz/internal/lists"
)

// maxGroups is the most values that a label may have and still count as classes.
const maxGroups = 30

// grouping puts each sample in a group. One with no group has -1.
type grouping struct {
	noun string
	// label is the name of the label that made the groups, if one did.
	label string
	names []string
	of    []int
}

func (p *parts) clusters() grouping {
	return grouping{noun: "cluster", names: p.names, of: p.model.Clusters()}
}

// classes returns the samples' known classes: the truth's, or else the first
// label of the rows that has a few values. Its noun is empty if there are none.
func (p *parts) classes() grouping {
	if t := p.info.Truth; t != nil && (len(t.Classes) == p.samples.size || t.W != nil) {
		g := grouping{noun: "class", of: slices.Clone(t.Classes)}
		for i := len(g.of); i < p.samples.size; i++ {
			g.of = append(g.of, floats.MaxIdx(t.W.RawRowView(i)))
		}
		for class := range min(slices.Max(g.of)+1, p.samples.size+len(t.Names)) {
			g.names = append(g.names, truthName(t.Names, class))
		}
		if g.names != nil {
			return g
		}
	}
	for _, labels := range p.samples.Labels {
		names := slices.Compact(slices.Sorted(slices.Values(labels.Text)))
		if len(names) < 2 || len(names) > min(maxGroups, p.samples.size/2) {
			continue
		}
		g := grouping{noun: figure.Shorten(labels.Name, 20), names: names}
		for _, text := range labels.Text {
			g.of = append(g.of, slices.Index(names, text))
		}
		return g
	}
	return grouping{}
}

func truthName(names []string, i int) string {
	if i < len(names) {
		return names[i]
	}
	return fmt.Sprint("truth ", i)
}

func (g grouping) has(i int) bool { return g.of[i] >= 0 && g.of[i] < len(g.names) }

// crossed counts the samples in each group of a and each of b, row by row.
func crossed(a, b grouping) []float64 {
	counts := make([]float64, len(a.names)*len(b.names))
	for i := range a.of {
		if a.has(i) && b.has(i) {
			counts[a.of[i]*len(b.names)+b.of[i]]++
		}
	}
	return counts
}

// partners pairs each group of a with one of b, largest overlap first, or with
// -1. It only chooses colours and an order: no score rests on it.
func partners(a, b grouping) []int {
	partner := slices.Repeat([]int{-1}, len(a.names))
	counts := crossed(a, b)
	for _, at := range lists.Largest(counts, len(counts)) {
		if i, j := at/len(b.names), at%len(b.names); partner[i] < 0 && !slices.Contains(partner, j) {
			partner[i] = j
		}
	}
	return partner
}

// colorsLike gives a group the colour of its partner among the clusters if the two largely
// coincide, and otherwise one that no cluster has. A shared colour is read as a shared meaning.
func (g grouping) colorsLike(clusters grouping) []color.NRGBA {
	// minCorrelation bounds the correlation (φ) between being in the group and being in the cluster.
	const minCorrelation = 0.5
	colors := make([]color.NRGBA, len(g.names))
	counts, groups, clustered := crossed(g, clusters), g.members(), clusters.members()
	n, unpaired := float64(len(g.of)), 0
	for i, partner := range partners(g, clusters) {
		if partner >= 0 {
			both, a, b := counts[i*len(clusters.names)+partner], float64(len(groups[i])), float64(len(clustered[partner]))
			if both == n || (n*both-a*b)/math.Sqrt(a*(n-a)*b*(n-b)) >= minCorrelation {
				colors[i] = figure.Color(partner)
				continue
			}
		}
		colors[i] = figure.GroupColor(unpaired)
		unpaired++
	}
	return colors
}

// values returns each sample's group as a raster holds it.
func (g grouping) values() []float64 {
	values := make([]float64, len(g.of))
	for i, group := range g.of {
		values[i] = float64(group)
		if !g.has(i) {
			values[i] = math.NaN()
		}
	}
	return values
}

// paint makes r a raster of the groups.
func (g grouping) paint(r *figure.Raster, colors []color.NRGBA) {
	r.Scale = figure.Classes
	for i, name := range g.names {
		r.Classes = append(r.Classes, figure.Class{Name: name, Color: colors[i]})
	}
}

// strip returns a band that shows the group of each sample, in the given order.
func (g grouping) strip(order []int, colors []color.NRGBA) *figure.Panel {
	r := figure.NewRaster(1, len(order), lists.Pick(g.values(), order))
	g.paint(r, colors)
	return &figure.Panel{Y: figure.Axis{Categories: []string{g.noun}}, Raster: r, Height: 12}
}

// accuracy scores clusters against the classes of the same samples.
func accuracy(clusters, classes grouping) string {
	share, _ := nmfkit.Accuracy(clusters.of, classes.of) // It fails only if their lengths differ.
	return fmt.Sprintf("%.1f%%", 100*share)
}

// byCluster orders the samples by cluster, and within one by how clearly they belong.
func byCluster(clusters []int, shares *mat.Dense) []int {
	own := func(i int) float64 { return shares.At(i, max(clusters[i], 0)) }
	order := lists.Indices(len(clusters))
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Or(clusters[a]-clusters[b], cmp.Compare(own(b), own(a))) })
	return order
}
