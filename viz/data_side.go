package viz

import (
	"cmp"
	"fmt"
	"math"
	"strconv"

	"github.com/nmfkit/nmfkit/internal/errkind"
	"github.com/nmfkit/nmfkit/nmfkit"
	"github.com/nmfkit/nmfkit/viz/internal/figure"
	"github.com/nmfkit/nmfkit/viz/internal/lists"
)

// maxNamed is the most rows or columns whose names go on an axis.
const maxNamed = 80

// side is the rows or the columns of a matrix, with only such descriptions as fit them.
type side struct {
	nmfkit.Dimension
	size int
	// isGeneric says that the data gave no noun, so that "sample" or "feature" stands in.
	isGeneric bool
}

func sidesOf(info nmfkit.Info, rows, cols int) (samples, features side) {
	return newSide(info.Rows, rows, "sample"), newSide(info.Columns, cols, "feature")
}

func newSide(d nmfkit.Dimension, size int, noun string) side {
	isGeneric := d.Noun == ""
	d.Noun = cmp.Or(d.Noun, noun)
	if len(d.Names) != size {
		d.Names = nil
	}
	if d.Axis != nil && len(d.Axis.Values) != size {
		d.Axis = nil
	}
	if im := d.Image; im != nil && (im.Height < 1 || size%im.Height != 0 || size/im.Height != im.Width) {
		d.Image = nil
	}
	return side{d, size, isGeneric}
}

// kind says what tells the rows or columns apart: the data's noun, or else the quantity along its axis.
func (s side) kind() string {
	if s.isGeneric && s.Axis != nil {
		return cmp.Or(s.Axis.Name, "position")
	}
	return s.Noun
}

// name returns the name of one row or column, or its number.
func (s side) name(i int) string {
	switch {
	case s.Names != nil:
		return figure.Shorten(s.Names[i], 100)
	case s.Axis != nil && s.Axis.Unit != "":
		return figure.Number(s.Axis.Values[i]) + " " + s.Axis.Unit
	case s.Axis != nil:
		return cmp.Or(s.Axis.Name, s.kind()) + " " + figure.Number(s.Axis.Values[i])
	}
	for _, label := range s.Labels {
		if label.Name == nmfkit.OriginalIndex && len(label.Numbers) == s.size && figure.Finite(label.Numbers[i]) {
			return s.Noun + " " + strconv.Itoa(int(label.Numbers[i]))
		}
	}
	return s.Noun + " " + strconv.Itoa(i)
}

func (s side) names(which []int) []string {
	names := make([]string, len(which))
	for at, i := range which {
		names[at] = s.name(i)
	}
	return names
}

// line returns the axis along which to draw a curve, and the position of each row or column on it.
func (s side) line() (figure.Axis, []float64) {
	if s.Axis == nil {
		return figure.Axis{Name: s.Noun, Integer: true}, lists.Counting(0, s.size)
	}
	name := cmp.Or(s.Axis.Name, s.kind())
	if s.Axis.Unit != "" {
		name = fmt.Sprintf("%s (%s)", name, s.Axis.Unit)
	}
	return figure.Axis{Name: name, Integer: lists.AllWhole(s.Axis.Values)}, s.Axis.Values
}

// band returns the axis along which to lay cells of equal width, and their outer edges.
// Positions that are not evenly spaced would be misread, so then each cell is labelled with its own.
func (s side) band() (figure.Axis, figure.Range) {
	places := figure.Range{Min: -0.5, Max: float64(s.size) - 0.5}
	if s.Axis != nil && s.size > 1 {
		axis, at := s.line()
		step := (at[s.size-1] - at[0]) / float64(s.size-1)
		even := step > 0 && figure.Finite(step)
		for i := 0; even && i < s.size; i++ {
			even = math.Abs(at[i]-at[0]-float64(i)*step) <= step/2
		}
		if even {
			return axis, figure.Range{Min: at[0] - step/2, Max: at[s.size-1] + step/2}
		}
		if s.Names == nil || s.size > maxNamed {
			axis.Numbered = true
			for _, position := range at {
				axis.Categories = append(axis.Categories, figure.Number(position))
			}
			return axis, places
		}
	}
	return s.namedAxis(), places
}

// namedAxis returns an axis that counts the rows or columns, and shows their names if there is room.
func (s side) namedAxis() figure.Axis {
	axis := figure.Axis{Name: s.Noun, Integer: true}
	if s.Names != nil && s.size <= maxNamed {
		axis.Categories, axis.Numbered = s.names(lists.Indices(s.size)), true
		if s.isGeneric {
			axis.Name = ""
		}
	}
	return axis
}

// curveAxis is the axis of line, with the names of a few rows or columns in place of their numbers.
func (s side) curveAxis() figure.Axis {
	if s.Axis == nil {
		return s.namedAxis()
	}
	axis, _ := s.line()
	return axis
}

// curve returns values along the side. Where the axis skips a stretch, as at
// bands that were removed, so does the line.
func (s side) curve(values []float64) figure.Series {
	_, x := s.line()
	out := figure.Series{Mark: lineMark(len(x)), X: x, Y: values}
	if s.Axis == nil || out.Mark != figure.Line {
		return out
	}
	out.X, out.Y = nil, nil
	step := func(i int) float64 { return math.Abs(x[i] - x[i-1]) }
	for i := range x {
		if i >= 2 && i+1 < len(x) && step(i) > 3.5*max(step(i-1), step(i+1)) && step(i-1) > 0 {
			out.X, out.Y = append(out.X, math.NaN()), append(out.Y, math.NaN())
		}
		out.X, out.Y = append(out.X, x[i]), append(out.Y, values[i])
	}
	return out
}

// picture lays values out as the side's image.
func (s side) picture(values []float64, scale figure.Scale) *figure.Panel {
	im := s.Image
	pixels := make([]float64, 0, s.size)
	for y := range im.Height {
		for x := range im.Width {
			pixels = append(pixels, values[im.Index(y, x)])
		}
	}
	raster := figure.NewRaster(im.Height, im.Width, pixels)
	raster.Scale, raster.Range.Min = scale, min(raster.Range.Min, 0)
	return &figure.Panel{
		X: figure.Axis{Name: "x", Integer: true, Hidden: true}, Y: figure.Axis{Name: "y", Integer: true, Hidden: true, Reverse: true},
		Raster: raster, Aspect: float64(im.Height) / float64(im.Width),
	}
}

var errNoImage = errkind.Errorf(errkind.ErrMismatch, "the rows are not the pixels of an image: set Rows.Image with Data.WithInfo")
