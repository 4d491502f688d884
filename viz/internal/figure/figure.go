// Package figure describes what to show, without saying how. The picture, the
// interactive chart, the page and the text form are all made from it.
package figure

import (
	"image/color"
	"iter"
	"math"

	"gonum.org/v1/plot"
)

// Figure is a titled node that holds one of: a panel, a table, a passage of
// text, a sound, a plot, or a grid of other figures.
type Figure struct {
	Title, Subtitle string
	// Swatch, unless transparent, is drawn before the title.
	Swatch color.NRGBA
	// Width and Height are in pixels; zero leaves them to the layout.
	Width, Height float64
	// ColorBar puts the scale of the first raster within beside the figure.
	ColorBar bool
	// SharedLegend gives one legend to all the panels within.
	SharedLegend bool
	// SharedAxes names the children's axes only along the left and bottom edges.
	SharedAxes bool

	Panel   *Panel
	Table   *Table
	Passage *Passage
	// WAV is a sound file.
	WAV []byte
	// Plot is a plot of the user's own, which has only a picture.
	Plot *plot.Plot

	Children []*Figure
	// Columns is the number of children in a row. With zero they are a
	// sequence, and each is an output of its own in a notebook.
	Columns int
}

// Panel is one pair of axes and what is drawn on them.
type Panel struct {
	X, Y   Axis
	Series []Series
	Raster *Raster
	Rules  []Rule
	Notes  []Note
	// Shade is a stretch of the x axis to highlight.
	Shade *Range
	// Stacked piles bars up, rather than setting them side by side.
	Stacked  bool
	NoLegend bool
	// Height is that of the plotting area in pixels; zero is the default.
	Height float64
	// Aspect, unless zero, fixes height ÷ width. Height is then an upper bound.
	Aspect float64
	// Above holds strips, nearest first, that share the panel's x axis.
	Above []*Panel
}

// Range is a closed interval.
type Range struct{ Min, Max float64 }

// Axis says how numbers map to one side of a panel.
type Axis struct {
	Name string
	// Categories names the positions 0, 1, 2 and so on.
	Categories []string
	// Numbered says that the categories only label a scale of whole numbers, so that an option
	// which needs that scale may drop them.
	Numbered bool
	// Range fixes the ends, which otherwise follow the data.
	Range *Range
	// Zero makes the range include 0, and Integer keeps ticks on whole numbers.
	Zero, Integer        bool
	Log, Reverse, Hidden bool
}

// DropLabels turns a Numbered axis into a plain one.
func (a *Axis) DropLabels() {
	if a.Numbered {
		a.Categories, a.Numbered, a.Name = nil, false, "index"
	}
}

// Mark is the way in which a series is drawn.
type Mark int

// The marks. Bars stand on whichever axis has categories. A Band is a translucent area round a curve.
const (
	Line Mark = iota
	DottedLine
	Dots
	Bars
	Band
)

// BandOpacity lets curves and other bands show through a band.
const BandOpacity = 0.2

// Series is a run of points. One that is not finite leaves a gap. Bars have no
// X: Y holds a length for each category.
type Series struct {
	Name string
	Mark Mark
	X, Y []float64
	// Lower is the lower edge of a Band, and Y its upper edge.
	Lower []float64
	// Color is for the whole series; Colors, if set, has one for each bar.
	Color  color.NRGBA
	Colors []color.NRGBA
	// Weight scales the line's width and the dots' size; zero means 1.
	Weight float64
	Dashed bool
	// Guide marks scaffolding, such as error bars, which answers no hover.
	Guide bool
	// Aside marks a series that has a key, but that the text form leaves out.
	Aside bool
}

// Rule is a dashed line across a panel, at a value of y or, if Vertical, of x.
type Rule struct {
	Name     string
	At       float64
	Vertical bool
	Color    color.NRGBA
}

// Note is text centred on a point, over a patch of the colour Behind.
type Note struct {
	X, Y float64
	// Height is that of the patch, along the y axis. The text is wrapped if it has room.
	Height float64
	Text   string
	Behind color.NRGBA
}

// Table is a grid of text. Without a header it is a list of facts, each a name and a value.
type Table struct {
	Header []string
	Rows   [][]string
	// Swatches, if set, has a colour to put before each row.
	Swatches []color.NRGBA
}

// Tone is the role of a passage.
type Tone int

// The tones.
const (
	Plain Tone = iota
	Heading
	Aside
	Warning
	Failure
	Code
)

// Passage is a paragraph of plain text.
type Passage struct {
	Text string
	Tone Tone
}

// Say returns a figure that holds one passage.
func Say(tone Tone, text string) *Figure { return &Figure{Passage: &Passage{Text: text, Tone: tone}} }

// Sequence returns the figures one after another.
func Sequence(figures ...*Figure) *Figure { return &Figure{Children: figures} }

// Leaves yields the figures within f, f included, that have no children.
func (f *Figure) Leaves() iter.Seq[*Figure] {
	return func(yield func(*Figure) bool) { f.walk(yield) }
}

func (f *Figure) walk(yield func(*Figure) bool) bool {
	for _, child := range f.Children {
		if !child.walk(yield) {
			return false
		}
	}
	return len(f.Children) > 0 || yield(f)
}

// Panels returns the panels within f, without their strips.
func (f *Figure) Panels() []*Panel {
	var panels []*Panel
	for leaf := range f.Leaves() {
		if leaf.Panel != nil {
			panels = append(panels, leaf.Panel)
		}
	}
	return panels
}

// IsSequence reports whether f only lists other figures.
func (f *Figure) IsSequence() bool { return len(f.Children) > 0 && f.Columns == 0 }

// IsDrawing reports whether f is one picture, made of panels and plots alone.
func (f *Figure) IsDrawing() bool {
	for leaf := range f.Leaves() {
		if leaf.Panel == nil && leaf.Plot == nil {
			return false
		}
	}
	return !f.IsSequence()
}

// Sideways reports whether the panel's bars lie along the x axis.
func (p *Panel) Sideways() bool { return p.Y.Categories != nil }

// Finite reports whether v can be drawn. The bound keeps differences from overflowing.
func Finite(v float64) bool { return math.Abs(v) <= 1e300 }

// Extent returns the range of the finite values. With none, Min is above Max.
func Extent(lists ...[]float64) Range {
	r := Range{math.Inf(1), math.Inf(-1)}
	for _, values := range lists {
		for _, v := range values {
			if Finite(v) {
				r = Range{min(r.Min, v), max(r.Max, v)}
			}
		}
	}
	return r
}
