package layout

import (
	"cmp"
	"math"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/nmfkit/nmfkit/viz/internal/figure"
	"github.com/nmfkit/nmfkit/viz/internal/typeface"
)

const (
	padding       = 12
	gap           = 14
	panelHeight   = 230
	imageHeight   = 340
	colorBarWidth = 10
	stripGap      = 3
)

// Arrange lays f out. A detail of 1 keeps as much data as suits a notebook.
func Arrange(f *figure.Figure, detail float64) *Sheet {
	a := arranger{keep: shareOf(f, detail), prepared: map[*figure.Panel]*Frame{}, root: f}
	height := a.arrange(a.stretchFor(f))
	a.sheet.Height = max(height, f.Height)
	return a.sheet
}

// stretchFor returns the factor on the panels' heights with which f fills its Height.
func (a *arranger) stretchFor(f *figure.Figure) float64 {
	if f.Height == 0 {
		return 1
	}
	trial := arranger{root: f, keep: a.keep, prepared: a.prepared}
	low, high := 0.05, 20.0
	for range 14 {
		if middle := math.Sqrt(low * high); trial.arrange(middle) > f.Height {
			high = middle
		} else {
			low = middle
		}
	}
	return low
}

type arranger struct {
	root     *figure.Figure
	keep     share
	prepared map[*figure.Panel]*Frame
	sheet    *Sheet
	stretch  float64
}

// spot is where a figure goes, and what it inherits from those around it.
type spot struct {
	x, y, width float64
	depth       int
	hasLegend   bool
	// indent is the least room for a y axis, which lines up the panels of a grid.
	indent float64
	// unnamedX and unnamedY leave an axis's name to a neighbour.
	unnamedX, unnamedY bool
}

// arrange fills a fresh sheet, with the panels' heights multiplied by stretch, and returns its height.
func (a *arranger) arrange(stretch float64) float64 {
	a.sheet, a.stretch = &Sheet{Width: cmp.Or(a.root.Width, DefaultWidth)}, stretch
	bottom := a.place(a.root, spot{x: padding, y: padding - 2, width: a.sheet.Width - 2*padding})
	a.sheet.Height = math.Ceil(bottom + padding - 2)
	return a.sheet.Height
}

// place lays f out from the top of a spot, and returns its bottom.
func (a *arranger) place(f *figure.Figure, at spot) float64 {
	at.y = a.placeTitles(f, at)
	if !at.hasLegend && (f.Panel != nil || f.SharedLegend) {
		at.y, at.hasLegend = a.placeLegend(f, at), true
	}
	if f.Title != "" && !f.IsSequence() {
		at.depth++
	}
	scale := firstScale(f)
	if scale != nil {
		at.width -= gap + colorBarWidth + newColorBar(scale, Box{Height: panelHeight}).YAxis.room()
	}
	first := len(a.sheet.Frames)
	bottom := a.placeContent(f, at)
	if scale != nil {
		a.placeColorBar(scale, a.sheet.Frames[first:])
	}
	return bottom
}

func (a *arranger) placeContent(f *figure.Figure, at spot) float64 {
	switch {
	case f.Panel != nil:
		return a.placePanel(f, at)
	case f.Plot != nil:
		box := Box{at.x, at.y, at.width, (panelHeight + 70) * a.stretch}
		a.sheet.Plots = append(a.sheet.Plots, Plot{box, f.Plot})
		return at.y + box.Height
	case f.Table != nil:
		return a.placeTable(f.Table, at)
	case f.Passage != nil:
		return a.placePassage(f.Passage, at)
	case f.WAV != nil:
		return a.placePassage(&figure.Passage{Text: "(sound)", Tone: figure.Aside}, at)
	}
	return a.placeChildren(f, at)
}

func (a *arranger) placeChildren(f *figure.Figure, at spot) float64 {
	columns := max(f.Columns, 1)
	spacing := float64(gap)
	if columns > 4 {
		spacing = gap / 2
	} else if f.IsSequence() {
		spacing = 1.5 * gap
	}
	cell := at
	cell.width = max((at.width-spacing*float64(columns-1))/float64(columns), 8)
	indents := make([]float64, columns)
	spotOf := func(i int) spot {
		s, column := cell, i%columns
		s.x, s.indent = at.x+float64(column)*(cell.width+spacing), indents[column]
		s.unnamedX, s.unnamedY = f.SharedAxes && i+columns < len(f.Children), f.SharedAxes && column > 0
		return s
	}
	for i, child := range f.Children {
		if child.Panel != nil && !f.IsSequence() {
			frame, _ := a.measure(child.Panel, spotOf(i))
			indents[i%columns] = max(indents[i%columns], frame.YAxis.room())
		}
	}
	bottom := at.y
	for i, child := range f.Children {
		if i > 0 && i%columns == 0 {
			cell.y = bottom + spacing
		}
		bottom = max(bottom, a.placeSized(child, spotOf(i)))
	}
	return bottom
}

// placeSized honours the size of a figure within another.
func (a *arranger) placeSized(f *figure.Figure, at spot) float64 {
	if f.Width > 0 {
		at.width = min(at.width, f.Width-2*padding)
	}
	if f.Height > 0 {
		defer func(outer float64) { a.stretch = outer }(a.stretch)
		a.stretch = a.stretchFor(f)
	}
	return a.place(f, at)
}

// measure returns a copy of the panel's frame with its y ticks chosen, and its height.
func (a *arranger) measure(p *figure.Panel, at spot) (*Frame, float64) {
	if a.prepared[p] == nil {
		a.prepared[p] = newFrame(p, a.keep)
	}
	frame := *a.prepared[p]
	if at.unnamedX {
		frame.XAxis.Name = ""
	}
	if at.unnamedY {
		frame.YAxis.Name = ""
	}
	height := cmp.Or(p.Height, panelHeight) * a.stretch
	if p.Aspect > 0 {
		height = min(cmp.Or(p.Height, imageHeight)*a.stretch, at.width*p.Aspect)
	}
	height = max(height, 4)
	frame.YAxis.tickAsY(height, min(0.45*at.width, 190))
	frame.YAxis.Name = strings.Join(wrapped(frame.YAxis.Name, textFont, height+14, 2), "\n")
	return &frame, height
}

func (a *arranger) placePanel(f *figure.Figure, at spot) float64 {
	p := f.Panel
	frame, height := a.measure(p, at)
	left, right, top := max(frame.YAxis.room(), at.indent), 0.0, at.y
	if !p.X.Hidden || !p.Y.Hidden {
		right, top = 8, top+4 // For the labels that overhang the corners.
	}
	strips := make([]*Frame, len(p.Above))
	for i, strip := range p.Above {
		strips[i], _ = a.measure(strip, at)
		left = max(left, strips[i].YAxis.room())
	}
	width := max(at.width-left-right, 4)
	if p.Aspect > 0 {
		width = max(min(width, height/p.Aspect), 4)
		height = max(width*p.Aspect, 4)
	}
	for i, strip := range slices.Backward(strips) {
		strip.Box = snapped(at.x+left, top, width, p.Above[i].Height)
		strip.XAxis = Axis{Axis: figure.Axis{Hidden: true}, Min: frame.XAxis.Min, Max: frame.XAxis.Max}
		a.sheet.Frames = append(a.sheet.Frames, strip)
		top += strip.Height + stripGap
	}
	frame.Title, frame.Box = f.Title, snapped(at.x+left, top, width, height)
	frame.XAxis.tickAsX(width)
	frame.XAxis.fitName(width + 2*right)
	frame.fitNotes()
	a.sheet.Frames = append(a.sheet.Frames, frame)
	return top + height + frame.XAxis.room()
}

// snapped returns a box on even pixels, whose edges stay sharp at 1.5 and 2 times the size.
func snapped(x, y, width, height float64) Box {
	even := func(v float64) float64 { return 2 * math.Round(v/2) }
	return Box{even(x), even(y), even(width), even(height)}
}

func (a *Axis) fitName(length float64) {
	a.Name = typeface.Fit(figure.OneLine(a.Name), textFont, length)
}

// fitNotes cuts each note to the width of one category, over as many lines as its patch has room for.
func (f *Frame) fitNotes() {
	width := f.Width / (f.XAxis.Max - f.XAxis.Min)
	if len(f.Series) > 0 && f.Series[0].Mark == figure.Bars {
		width *= f.Series[0].Across.Max - f.Series[0].Across.Min
	}
	leading := (TickSize + 2) * (f.YAxis.Max - f.YAxis.Min) / f.Height
	var fitted []figure.Note
	for _, note := range f.Notes {
		lines := wrapped(note.Text, tickFont, width-2, int(note.Height/leading))
		const minLettersShown = 8 // Fewer would not tell what was meant.
		if whole := strings.Join(lines, " "); strings.Contains(whole, "…") && utf8.RuneCountInString(whole) <= minLettersShown {
			continue
		}
		for i, line := range lines {
			y := note.Y + leading*(float64(len(lines)-1)/2-float64(i))
			fitted = append(fitted, figure.Note{X: note.X, Y: y, Text: line, Behind: note.Behind})
		}
	}
	f.Notes = fitted
}

// firstScale returns the raster whose scale goes beside f, or nil.
func firstScale(f *figure.Figure) *figure.Raster {
	if f.ColorBar {
		for _, p := range f.Panels() {
			if p.Raster != nil {
				return p.Raster
			}
		}
	}
	return nil
}

func (a *arranger) placeColorBar(scale *figure.Raster, frames []*Frame) {
	right, top, bottom := 0.0, math.Inf(1), 0.0
	for _, f := range frames {
		if f.Raster != nil && f.Raster.Continuous() {
			right, top, bottom = max(right, f.X+f.Width), min(top, f.Y), max(bottom, f.Y+f.Height)
		}
	}
	bar := newColorBar(scale, snapped(right+gap-2, top, colorBarWidth, min(bottom-top, imageHeight)))
	a.sheet.Frames = append(a.sheet.Frames, bar)
}
