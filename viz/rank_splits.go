package viz

import (
	"cmp"
	"errors"
	"fmt"
	"image/color"
	"math"
	"slices"

	"github.com/nmfkit/nmfkit/nmfkit"
	"github.com/nmfkit/nmfkit/viz/internal/figure"
)

// Splits draws how the components split as the rank grows, to help choose between the plausible
// ranks. Each rank is a column of boxes, one for each component, with its share of the fit and
// how reproducible it is. Ribbons show which components of the next rank make up each one.
// As a table it has a sentence for each rank. [nmfkit.Model.AtRank] fits the one that you choose.
//
// Options: AsTable.
func Splits(report *nmfkit.RankReport) Chart {
	return newChart("Splits", func(r *request) (*figure.Figure, error) {
		if err := checkCandidates(report); err != nil {
			return nil, err
		}
		if r.has("AsTable") {
			return changeTable(report), nil
		}
		return &figure.Figure{
			Title: "How the components split as the rank grows", Panel: splitsPanel(report),
			Subtitle: "A box gives a component's number, its share of the fit and, in brackets, how closely " +
				"two halves of the data agree on it, where 1 is perfectly." + candidatesCaveat(report),
		}, nil
	})
}

// candidatesCaveat says why the components of the chosen rank may differ from a model's.
func candidatesCaveat(report *nmfkit.RankReport) string {
	switch {
	case report.Sampled && !report.Candidates[0].Unmixed:
		return " These are least-squares fits of a sample, so they can differ from a model of all the data."
	case report.Sampled:
		return " These are fits of a sample."
	}
	return ""
}

// choiceCharts returns the charts that help to choose a rank, if the report leaves that open. It may be nil.
func choiceCharts(report *nmfkit.RankReport) []Chart {
	if !report.IsOpen() {
		return nil
	}
	return []Chart{Splits(report), Splits(report).AsTable()}
}

func checkCandidates(report *nmfkit.RankReport) error {
	if report == nil {
		return errNilReport
	}
	if len(report.Candidates) == 0 {
		return errors.New("the rank report has no candidates, since it was made with Fix or by an earlier release: call EstimateRank without Fix")
	}
	for i, c := range report.Candidates {
		isWhole := c.Rank > 0 && len(c.Shares) == c.Rank && len(c.Reproducibility) == c.Rank
		if i > 0 {
			isWhole = isWhole && c.Links != nil && c.Links.RawMatrix().Rows == report.Candidates[i-1].Rank && c.Links.RawMatrix().Cols == c.Rank
		}
		if !isWhole {
			return fmt.Errorf("the candidate of rank %d does not have a share, a reproducibility and links for each component", c.Rank)
		}
	}
	return nil
}

func changeTable(report *nmfkit.RankReport) *figure.Figure {
	table := &figure.Table{}
	for _, c := range report.Candidates {
		table.Rows = append(table.Rows, []string{"rank " + candidateLabel(c, report), c.Change})
	}
	return &figure.Figure{Title: "What each rank adds", Table: table}
}

func candidateLabel(c nmfkit.RankCandidate, report *nmfkit.RankReport) string {
	if c.Rank == report.Rank {
		return fmt.Sprint(c.Rank, " (chosen)")
	}
	return fmt.Sprint(c.Rank)
}

// The geometry of the chart. Heights are in pixels, and the columns are 1 apart.
const (
	splitsHalfWidth   = 0.33
	splitsLabelHeight = 15
	splitsMaxHeight   = 640
)

// splitsGrey is the number of the grey among the colours.
const splitsGrey = 9

func splitsPanel(report *nmfkit.RankReport) *figure.Panel {
	candidates := report.Candidates
	height := float64(min(max(300, 2*splitsLabelHeight*candidates[len(candidates)-1].Rank), splitsMaxHeight))
	panel := &figure.Panel{
		X: figure.Axis{Name: "rank"}, Y: figure.Axis{Hidden: true, Range: &figure.Range{Max: height}}, Height: height,
	}
	found, lost := boxSeries("found again in each half of the data", figure.Color(0)), boxSeries("not found again", figure.Color(1))
	unchecked := boxSeries("not checked", figure.Color(splitsGrey))
	ribbons := figure.Series{Mark: figure.Band, Color: figure.Color(splitsGrey), Guide: true}
	var before []figure.Range
	for at, c := range candidates {
		panel.X.Categories = append(panel.X.Categories, candidateLabel(c, report))
		boxes := stackBoxes(c, before, height)
		for j, box := range boxes {
			series := &lost
			if c.IsFoundAgain(j) {
				series = &found
			} else if math.IsNaN(c.Reproducibility[j]) {
				series = &unchecked
			}
			addBox(series, float64(at), box)
			if size := box.Max - box.Min; size >= splitsLabelHeight-2 {
				panel.Notes = append(panel.Notes, figure.Note{X: float64(at), Y: middleOf(box), Height: size, Text: boxLabel(c, j), Behind: figure.Paper})
			}
		}
		if at > 0 {
			addRibbons(&ribbons, c, float64(at), before, boxes)
		}
		before = boxes
	}
	for _, boxes := range []figure.Series{found, lost, unchecked} {
		if boxes.X != nil {
			panel.Series = append(panel.Series, boxes, outlineOf(boxes))
		}
	}
	if ribbons.X != nil {
		panel.Series = append(panel.Series, ribbons)
	}
	return panel
}

func boxLabel(c nmfkit.RankCandidate, j int) string {
	label := fmt.Sprintf("%d: %.0f%%", j, 100*c.Shares[j])
	if math.IsNaN(c.Reproducibility[j]) {
		return label
	}
	return fmt.Sprintf("%s (%.2f)", label, max(c.Reproducibility[j], 0))
}

func middleOf(r figure.Range) float64 { return (r.Min + r.Max) / 2 }

// stackBoxes returns each component's stretch of the column. Each has room for its label if all
// can have, and the rest goes by share. They follow the boxes before them, so that ribbons seldom cross.
func stackBoxes(c nmfkit.RankCandidate, before []figure.Range, height float64) []figure.Range {
	order, levels := make([]int, c.Rank), make([]float64, c.Rank)
	for j := range order {
		order[j] = j
		total := 0.0
		for i, box := range before {
			flow := c.Links.At(i, j) * (box.Max - box.Min)
			levels[j], total = levels[j]+flow*middleOf(box), total+flow
		}
		if total > 0 {
			levels[j] /= total
		}
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(levels[b], levels[a]) })

	k := float64(c.Rank)
	gap, least := min(5, 0.15*height/k), min(splitsLabelHeight, 0.6*height/k)
	boxes, top := make([]figure.Range, c.Rank), height-gap/2
	for _, j := range order {
		size := least + c.Shares[j]*(height-k*(gap+least))
		boxes[j] = figure.Range{Min: top - size, Max: top}
		top -= size + gap
	}
	return boxes
}

func boxSeries(name string, hue color.NRGBA) figure.Series {
	return figure.Series{Name: name, Mark: figure.Band, Color: hue, Aside: true}
}

// addBox adds a rectangle to a band, and a gap after it.
func addBox(band *figure.Series, x float64, box figure.Range) {
	band.X = append(band.X, x-splitsHalfWidth, x+splitsHalfWidth, x+splitsHalfWidth)
	band.Y = append(band.Y, box.Max, box.Max, math.NaN())
	band.Lower = append(band.Lower, box.Min, box.Min, math.NaN())
}

// outlineOf returns a line round each rectangle that addBox added.
func outlineOf(boxes figure.Series) figure.Series {
	line := figure.Series{Color: boxes.Color, Weight: 0.6, Guide: true}
	for i := 0; i < len(boxes.X); i += 3 {
		left, right, top, bottom := boxes.X[i], boxes.X[i+1], boxes.Y[i], boxes.Lower[i]
		line.X = append(line.X, left, right, right, left, left, left)
		line.Y = append(line.Y, top, top, bottom, bottom, top, math.NaN())
	}
	return line
}

// addRibbons joins the boxes of the candidate at x to those before it. A ribbon leaves a box with
// the share of it that the other component makes up.
func addRibbons(band *figure.Series, c nmfkit.RankCandidate, x float64, before, after []figure.Range) {
	const minDrawnShare = 0.1
	type link struct {
		from, to int
		size     float64
	}
	var links []link
	arriving := make([]float64, len(after))
	for from, box := range before {
		for to, share := range c.Links.RawRowView(from) {
			if share >= minDrawnShare {
				links = append(links, link{from, to, share * (box.Max - box.Min)})
				arriving[to] += share * (box.Max - box.Min)
			}
		}
	}
	slices.SortFunc(links, func(a, b link) int {
		return cmp.Or(cmp.Compare(before[b.from].Max, before[a.from].Max), cmp.Compare(after[b.to].Max, after[a.to].Max))
	})
	usedBefore, usedAfter := make([]float64, len(before)), make([]float64, len(after))
	for _, l := range links {
		endSize := l.size * min(1, (after[l.to].Max-after[l.to].Min)/arriving[l.to])
		startTop, endTop := before[l.from].Max-usedBefore[l.from], after[l.to].Max-usedAfter[l.to]
		usedBefore[l.from], usedAfter[l.to] = usedBefore[l.from]+l.size, usedAfter[l.to]+endSize
		band.X = append(band.X, x-1+splitsHalfWidth, x-splitsHalfWidth, x-splitsHalfWidth)
		band.Y = append(band.Y, startTop, endTop, math.NaN())
		band.Lower = append(band.Lower, startTop-l.size, endTop-endSize, math.NaN())
	}
}
