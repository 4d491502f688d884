package viz

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/go-echarts/go-echarts/v2/charts"
	"gonum.org/v1/plot"

	"github.com/nmfkit/nmfkit/internal/errkind"
	"github.com/nmfkit/nmfkit/internal/memory"
	"github.com/nmfkit/nmfkit/viz/internal/figure"
	"github.com/nmfkit/nmfkit/viz/internal/interactive"
	"github.com/nmfkit/nmfkit/viz/internal/layout"
	"github.com/nmfkit/nmfkit/viz/internal/picture"
)

// fileDetail is how much more data a file keeps than a notebook's output.
const fileDetail = 8

// Chart is anything that can be shown or saved: a drawing, a table, text, a
// sound, or a grid of them. It is a value: each setter returns a changed copy.
// A setter that a chart cannot honour is an error.
type Chart struct {
	name  string
	build func(r *request) (*figure.Figure, error)
	// request is read while the figure is built; edits are made to the result.
	request request
	edits   []func(f *figure.Figure) error
}

// newChart is how every helper makes its Chart. build runs each time the chart
// is drawn, and must return a fresh figure.
func newChart(name string, build func(r *request) (*figure.Figure, error)) Chart {
	return Chart{name: name, build: build}
}

// figure builds the chart. Its errors carry no prefix, so that charts can nest.
func (c Chart) figure() (*figure.Figure, error) {
	if c.build == nil {
		return nil, errors.New("the Chart is empty: get one from a helper such as Components; " + otherCellHint)
	}
	memory.LimitGarbage() // The last chart's copies of the factors may be large.
	r := c.request
	r.unread = maps.Clone(r.asked)
	f, err := c.build(&r)
	if unread := slices.Sorted(maps.Keys(r.unread)); err == nil && len(unread) > 0 {
		err = notApplicable(unread[0])
	}
	for i := 0; err == nil && i < len(c.edits); i++ {
		err = c.edits[i](f)
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", c.name, err)
	}
	return f, nil
}

// otherCellHint explains the commonest way to come by a nil value in a notebook.
const otherCellHint = "in a notebook, a value assigned in one cell is gone in the next, so declare a function that returns it"

func notApplicable(option string) error {
	return errors.New(option + " does not apply to this chart: leave it out")
}

func prefixed(err error) error {
	if err == nil {
		return nil
	}
	return errkind.Default(errkind.ErrSetting, fmt.Errorf("viz: %w", err))
}

// unprefixed is an error of package nmfkit, without that name at its start.
type unprefixed struct{ error }

func (u unprefixed) Error() string { return strings.TrimPrefix(fmt.Sprint(u.error), "nmfkit: ") }
func (u unprefixed) Unwrap() error { return u.error }

// Err returns why the chart cannot be drawn, or nil.
func (c Chart) Err() error {
	_, err := c.figure()
	return prefixed(err)
}

// String returns the text form, which is what Show prints outside a notebook.
func (c Chart) String() string {
	f, err := c.figure()
	if err != nil {
		return prefixed(err).Error()
	}
	return f.String()
}

// Plot returns the chart as a gonum plot, to change or to add to. Show and Save
// accept the result. Of a chart with several panels, choose one with Panel first.
func (c Chart) Plot() (*plot.Plot, error) {
	c.request.onePanel = !c.request.picksPanel
	f, err := c.drawing()
	if err != nil {
		return nil, err
	}
	if n := len(f.Panels()); n > 1 {
		return nil, fmt.Errorf("viz: %s has %d panels, and a plot has one: choose it, as in Panel(0).Plot()", c.name, n)
	}
	sheet := layout.Arrange(f, fileDetail)
	frames := slices.DeleteFunc(sheet.Frames, func(frame *layout.Frame) bool { return frame.IsColorBar })
	main := frames[len(frames)-1] // Strips come before it.
	main.Title = f.Title
	return picture.Plot(main, sheet.Keys), nil
}

// ECharts returns the chart as a go-echarts chart, with a grid for each panel.
// Show accepts the result. Its own Render method does not escape labels, and
// numbers the rows and columns of a heat map instead of naming them.
func (c Chart) ECharts() (*charts.Line, error) {
	f, err := c.drawing()
	if err != nil {
		return nil, err
	}
	return interactive.Chart(layout.Arrange(f, 1)), nil
}

func (c Chart) drawing() (*figure.Figure, error) {
	f, err := c.figure()
	if err == nil && (!f.IsDrawing() || len(f.Panels()) == 0) {
		err = fmt.Errorf("%s is not one drawing: choose a panel of it, as in Panel(0)", c.name)
	}
	return f, prefixed(err)
}
