package viz

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/nmfkit/nmfkit/viz/internal/figure"
)

// The limits of Size, in pixels.
const minSize, maxSize = 100, 8000

func (c Chart) edited(edit func(f *figure.Figure) error) Chart {
	c.edits = append(slices.Clip(c.edits), edit)
	return c
}

// head returns the figure that bears a chart's title: f, or the first of a sequence.
func head(f *figure.Figure) *figure.Figure {
	if f.IsSequence() {
		return head(f.Children[0])
	}
	return f
}

// Title replaces the chart's title. An empty one removes it.
func (c Chart) Title(title string) Chart {
	return c.edited(func(f *figure.Figure) error {
		head(f).Title = title
		return nil
	})
}

// Subtitle replaces the line under the title. An empty one removes it.
func (c Chart) Subtitle(subtitle string) Chart {
	return c.edited(func(f *figure.Figure) error {
		head(f).Subtitle = subtitle
		return nil
	})
}

// Size sets the chart's size in pixels, which are points in SVG and PDF. Zero
// leaves a side as it was: 760 wide, and as high as the content needs. Within a
// grid, the grid's size counts instead.
func (c Chart) Size(width, height int) Chart {
	return c.edited(func(f *figure.Figure) error {
		for _, side := range []int{width, height} {
			if side != 0 && (side < minSize || side > maxSize) {
				return fmt.Errorf("Size(%d, %d): each side must be 0, or from %d to %d pixels", width, height, minSize, maxSize)
			}
		}
		f.Width, f.Height = cmp.Or(float64(width), f.Width), cmp.Or(float64(height), f.Height)
		return nil
	})
}

// Columns sets how many panels, or items of a grid, go in a row.
func (c Chart) Columns(n int) Chart {
	c.request.apart = true
	return c.edited(func(f *figure.Figure) error {
		if n < 1 || n > 50 {
			return fmt.Errorf("Columns(%d): give a number from 1 to 50", n)
		}
		parts := []*figure.Figure{f}
		if f.IsSequence() {
			parts = f.Children
		}
		at := slices.IndexFunc(parts, func(part *figure.Figure) bool { return part.Columns > 0 })
		if at < 0 {
			return notApplicable("Columns")
		}
		parts[at].Columns = n
		return nil
	})
}

// Panel keeps only the i-th panel, counted from 0 in reading order.
func (c Chart) Panel(i int) Chart {
	c.request.picksPanel = true
	return c.edited(func(f *figure.Figure) error {
		panels := slices.DeleteFunc(slices.Collect(f.Leaves()), func(leaf *figure.Figure) bool { return leaf.Panel == nil })
		if i < 0 || i >= len(panels) {
			return fmt.Errorf("Panel(%d): the chart has %d panels, counted from 0", i, len(panels))
		}
		whole := *f
		*f = *panels[i]
		f.ColorBar, f.Width, f.Height = f.ColorBar || whole.ColorBar, whole.Width, whole.Height
		f.Panel.Height = 0
		return nil
	})
}

// XLabel names the x axis of every panel.
func (c Chart) XLabel(name string) Chart { return c.onAxes("XLabel", xAxis, named(name)) }

// YLabel names the y axis of every panel.
func (c Chart) YLabel(name string) Chart { return c.onAxes("YLabel", yAxis, named(name)) }

// XLog makes the x axis logarithmic, or linear. On a logarithmic axis, a value
// of zero or less is drawn on the edge.
func (c Chart) XLog(log bool) Chart { return c.onAxes("XLog", xAxis, logarithmic(log)) }

// YLog is XLog for the y axis.
func (c Chart) YLog(log bool) Chart { return c.onAxes("YLog", yAxis, logarithmic(log)) }

// XRange sets the ends of the x axis.
func (c Chart) XRange(low, high float64) Chart { return c.ranged("XRange", xAxis, low, high) }

// YRange sets the ends of the y axis.
func (c Chart) YRange(low, high float64) Chart { return c.ranged("YRange", yAxis, low, high) }

func xAxis(p *figure.Panel) *figure.Axis { return &p.X }
func yAxis(p *figure.Panel) *figure.Axis { return &p.Y }

// axisEdit changes an axis of a panel, and reports whether it could.
type axisEdit func(p *figure.Panel, a *figure.Axis) bool

func named(name string) axisEdit {
	return func(_ *figure.Panel, a *figure.Axis) bool {
		a.Name = name
		return !a.Hidden
	}
}

func logarithmic(log bool) axisEdit {
	return func(p *figure.Panel, a *figure.Axis) bool {
		if log && p.Raster == nil {
			a.DropLabels()
		}
		a.Log = log && p.Raster == nil && a.Categories == nil
		return a.Log == log
	}
}

func (c Chart) ranged(option string, side func(*figure.Panel) *figure.Axis, low, high float64) Chart {
	if !figure.Finite(low) || !figure.Finite(high) || high-low <= max(1e-12*max(high, -low), 1e-300) {
		return c.edited(func(*figure.Figure) error {
			return fmt.Errorf("%s(%g, %g): give two finite numbers, the lower first", option, low, high)
		})
	}
	return c.onAxes(option, side, func(_ *figure.Panel, a *figure.Axis) bool {
		a.DropLabels()
		if a.Categories == nil {
			a.Range = &figure.Range{Min: low, Max: high}
		}
		return a.Categories == nil
	})
}

func (c Chart) onAxes(option string, side func(*figure.Panel) *figure.Axis, edit axisEdit) Chart {
	return c.edited(func(f *figure.Figure) error {
		done := false
		for _, p := range f.Panels() {
			done = edit(p, side(p)) || done
		}
		if !done {
			return notApplicable(option)
		}
		return nil
	})
}
